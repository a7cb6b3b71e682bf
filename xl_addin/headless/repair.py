"""Freeing a workbook's add-in calls from the author's copy of the add-in, and from names that hide them."""

from __future__ import annotations

import re
from dataclasses import replace

from xl_addin.headless.prefixes import calls_add_in, new_names, with_names_changed, without_prefixes
from xl_addin.spreadsheet.formulas.rewriting import with_links_renumbered
from xl_addin.spreadsheet.links import links_used, rewrite_formulas
from xl_addin.spreadsheet.xlsx import markup
from xl_addin.spreadsheet.xlsx.document import Document
from xl_addin.spreadsheet.xlsx.markup import RELATION_ID, tag

_ADD_IN_FILE = re.compile(r"\.xl(am|a|l)$", re.IGNORECASE)


def shadow_notes(document: Document) -> list[str]:
    return [
        f"The name {name} hides the function {name.upper()} in Excel. Repair formulas renames it {new}."
        for name, new in _renamed(document).items()
    ]


def _renamed(document: Document) -> dict[str, str]:
    return new_names(name for _, name in document.names)


def _rename(document: Document) -> None:
    renamed = _renamed(document)
    if not renamed:
        return
    rewrite_formulas(document, lambda text: with_names_changed(text, renamed))
    for entry in document.root.iter(tag("definedName")):  # In place, so that it keeps its other attributes.
        entry.set("name", renamed.get(entry.get("name", "").lower(), entry.get("name", "")))
    for sheet, name in [key for key in document.names if key[1] in renamed]:
        document.names[sheet, renamed[name]] = replace(document.names.pop((sheet, name)), name=renamed[name])


def repair(document: Document) -> int:
    """Write add-in calls by their bare names and drop the links that they no longer need. Returns how many cells."""
    _rename(document)
    before = links_used(document)
    count = 0
    for place, formula in document.formulas().items():
        if calls_add_in(formula.text):
            count += 1
            if formula.kind == "plain":  # Like a formula just entered, it has no value yet, and so may spill.
                document.sheets[place.sheet].clear(place.area)
    rewrite_formulas(document, without_prefixes)
    after = links_used(document)
    package = document.package
    links = {link.id: link for link in package.relationships(document.part, "externalLink")}
    numbers: dict[int, int] = {}
    for number, entry in enumerate(list(document.root.iter(tag("externalReference"))), start=1):
        link = links.get(entry.get(RELATION_ID))
        paths = [path.target for path in package.relationships(link.target)] if link else []
        if link and number not in after and (number in before or any(map(_ADD_IN_FILE.search, paths))):
            markup.remove_with_emptied(entry)
            package.unrelate(link)
        else:
            numbers[number] = len(numbers) + 1
    if any(old != new for old, new in numbers.items()):
        rewrite_formulas(document, lambda text: with_links_renumbered(text, numbers))
    return count
