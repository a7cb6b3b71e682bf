"""Paths and names in what the author typed. A path loses its folders; a name may be meant, so it is only listed."""

from __future__ import annotations

import re
from collections.abc import Iterator

from lxml import etree

from xl_addin.spreadsheet.formulas.rewriting import with_texts_changed
from xl_addin.spreadsheet.links import rewrite_formulas
from xl_addin.spreadsheet.xlsx.document import Document
from xl_addin.spreadsheet.xlsx.markup import Element

_WINDOWS_FOLDER = r'[^\\/:*?"<>|\r\n]++\\++'
_FOLDER = r'(?:(?!\.\w{2,4}[ ,;])[^\\/:*?"<>|\r\n])++/'
"""It may hold spaces, but a file's ending with more words after it closes the path, as in "x.csv in m/s"."""
_START = r"(?:(?<![\w/.])|(?<=&[LCR])|file:/{0,3})"
"""A header's text follows the code of its alignment with no space."""
_FOLDERS = re.compile(
    rf"""{_START}(?:
        [A-Z]:\\++Users\\++(?:(?:{_WINDOWS_FOLDER})+|[\w.-]+)
        |[A-Z]:\\++(?=[^\\]{{2}})(?:{_WINDOWS_FOLDER})+
        |\\\\(?:{_WINDOWS_FOLDER})+
        |(?:[A-Z]:)?/(?:Users|home|Volumes|mnt)/(?:(?:{_FOLDER})+|[\w.-]+)
        |[A-Z]:/(?:{_FOLDER})+(?=[^/]+\.\w)
        |https://[\w-]+\.sharepoint\.com/(?:[^\s/"]+/)+
    )""",
    re.VERBOSE | re.IGNORECASE,
)
_WITH_TEXT = {
    **dict.fromkeys(("chart", "chartEx", "chartUserShapes", "chartsheet"), "a chart"),
    **dict.fromkeys(("diagramData", "diagramDrawing"), "a diagram"),
    "comments": "a note",
    "drawing": "a text box or picture",
    "table": "a table",
    "pivotCacheDefinition": "a pivot table",
    "core-properties": "the document's properties",
}


def without_folders(text: str) -> str:
    return _FOLDERS.sub("", text) if "\\" in text or "/" in text else text


def drop_folders_from_cells(document: Document) -> list[str]:
    """Done before pricing, so that results follow from what is left. Returns the cells and names changed.

    Stored results lose their folders too, since that of CELL("filename") is kept.
    """
    changed = []
    for sheet in document.sheets.values():
        for place, value in [cell for cell in sheet.cells() if isinstance(cell[1], str)]:
            if (text := without_folders(str(value))) != value:
                sheet.put(place.row, place.column, text or ("" if place in sheet.formulas else None))
                changed.append(str(place))

    def shortened(formula: str) -> str:
        return with_texts_changed(formula, without_folders) if _FOLDERS.search(formula) else formula

    texts = {str(place): formula.text for place, formula in document.formulas().items()}
    texts |= {f"the name {name.name}": name.text for name in document.names.values()}
    changed += [where for where, text in texts.items() if shortened(text) != text]
    rewrite_formulas(document, shortened)
    return list(dict.fromkeys(changed))


def drop_folders_elsewhere(document: Document) -> list[str]:
    """From headers, notes, text boxes, charts and properties. Returns the parts changed."""
    return [where for where, part in _parts(document) if document.edit(part, _shorten)]


def _shorten(root: Element) -> None:
    for element in root.iter(etree.Element):
        if element.text:
            element.text = without_folders(element.text)
        for name, value in element.items():
            element.set(name, without_folders(value))


def mentions(document: Document, people: re.Pattern[str]) -> list[str]:
    """The cells and parts that still name one of these people."""
    found = [
        str(place)
        for sheet in document.sheets.values()
        for place, value in sheet.cells()
        if isinstance(value, str) and people.search(value)
    ]
    for where, part in _parts(document):
        root = document.xml(part)
        values = (value for element in root.iter(etree.Element) for value in element.values())
        if any(map(people.search, (*root.itertext(), *values))):
            found.append(where)
    return found


def _parts(document: Document) -> Iterator[tuple[str, str]]:
    """Each part that can hold typed text outside cells, after what to call it."""
    package = document.package
    names = {sheet.part: sheet.name for sheet in document.sheets.values()}
    yield "the workbook's names", document.part
    for part, name in names.items():
        yield f"a header, footer or rule of {name}", part
    for source in sorted(package.reachable()):
        for link in package.relationships(source):
            if link.kind in _WITH_TEXT and link.target in package:
                yield _WITH_TEXT[link.kind] + (f" on {names[source]}" if source in names else ""), link.target
