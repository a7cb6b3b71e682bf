"""Formulas wherever a workbook holds them, and its links to other files."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import replace
from functools import cache

from xl_addin.headless.charts import edit_charts
from xl_addin.headless.formulas import calls_add_in, without_prefixes
from xl_addin.headless.formulas.rewriting import links_in, with_links_renumbered
from xl_addin.headless.xlsx import markup
from xl_addin.headless.xlsx.document import Document
from xl_addin.headless.xlsx.markup import RELATION_ID, Element, tag

_ADD_IN_FILE = re.compile(r"\.xl(am|a|l)$", re.IGNORECASE)


def rule_formulas(root: Element) -> list[Element]:
    """The formulas of a sheet's conditional formats, validations and sparklines, or of a table's columns."""
    names = ("formula", "formula1", "formula2", "f", "calculatedColumnFormula", "totalsRowFormula")
    return [element for element in root.iter(*(f"{{*}}{name}" for name in names)) if element.text]


def rewrite_formulas(document: Document, rewrite: Callable[[str], str]) -> None:
    """Pass every formula through `rewrite`, which must not depend on where the formula is."""
    rewrite = cache(rewrite)

    def edit(element: Element) -> bool:
        old, element.text = element.text, rewrite(element.text)
        return old != element.text

    for sheet in document.sheets.values():
        for formula in sheet.formulas.values():
            if rewrite(formula.text) != formula.text:
                formula.text, sheet.changed = rewrite(formula.text), True
        sheet.changed |= sum(map(edit, rule_formulas(sheet.root))) > 0
    for name in list(document.names.values()):
        if rewrite(name.text) != name.text:
            document.define(replace(name, text=rewrite(name.text)))
    for table in document.tables.values():
        root = document.package.xml(table.part)
        if sum(map(edit, rule_formulas(root))):
            document.package.put(table.part, root)
    edit_charts(document, edit)


def repair(document: Document) -> int:
    """Write add-in calls by their bare names and drop the links that they no longer need. Returns how many cells."""
    before = _links_used(document)
    count = 0
    for place, formula in document.formulas().items():
        if calls_add_in(formula.text):
            count += 1
            if formula.kind == "plain":  # Like a formula just entered, it has no value yet, and so may spill.
                document.sheets[place.sheet].clear(place.area)
    rewrite_formulas(document, without_prefixes)
    after = _links_used(document)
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


def _links_used(document: Document) -> set[int]:
    found: set[int] = set()

    def note(text: str) -> str:
        found.update(links_in(text))
        return text

    rewrite_formulas(document, note)
    return found
