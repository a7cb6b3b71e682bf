"""Reading a sheet's XML, a row at a time."""

from __future__ import annotations

import datetime as dt
import math
from collections.abc import Sequence

from lxml import etree

from windcore import checks
from windcore.files import SHEET_COLUMNS, SHEET_ROWS
from xl_addin.spreadsheet import limits
from xl_addin.spreadsheet.addresses import Area, Place, column_number
from xl_addin.spreadsheet.cell_values import ERROR_NUMBERS, Cell, CellError, to_serials
from xl_addin.spreadsheet.xlsx import markup
from xl_addin.spreadsheet.xlsx.markup import Element, tag
from xl_addin.spreadsheet.xlsx.package import Package
from xl_addin.spreadsheet.xlsx.worksheet import Formula, FormulaKind, StoredText, Worksheet

_VALUE, _FORMULA, _INLINE, _CELL = tag("v"), tag("f"), tag("is"), tag("c")


def check_size(package: Package, parts: Sequence[str]) -> None:
    """Refuse sheets and shared strings past the limits, by counting tags in a stream and keeping nothing."""
    size = sum(map(package.size, parts))
    checks.within_limit(f"bytes of sheets in {package.name}", size, limits.MAX_SHEET_BYTES)
    cells = formulas = tags = 0
    for part in parts:
        for chunk in package.chunks(part):
            cells += sum(map(chunk.count, (b"<c ", b"<c>", b"<c/", b":c ")))
            formulas += sum(map(chunk.count, (b"<f ", b"<f>", b":f ", b"<x:f>")))
            tags += chunk.count(b"<")
            checks.within_limit(f"cells in {package.name}", cells, limits.MAX_CELLS)
            checks.within_limit(f"formulas in {package.name}", formulas, limits.MAX_FORMULAS)
            checks.within_limit(f"XML tags in {package.name}", tags, 8 * cells + limits.MAX_SPARE_TAGS)


def read_strings(package: Package, part: str) -> list[StoredText]:
    strings: list[StoredText] = []
    with package.reading(part) as stream:
        for _, item in etree.iterparse(stream, tag=tag("si"), resolve_entities=False):
            text = StoredText(markup.string_item(item))
            text.stored = len(strings)
            strings.append(text)
            _release(item)
    return strings


def read_sheet(package: Package, name: str, part: str, strings: Sequence[str]) -> Worksheet:
    sheet = Worksheet(name, part, None)
    with package.reading(part) as stream:
        rows = etree.iterparse(stream, tag=tag("row"), resolve_entities=False, remove_comments=True)
        number = 0
        for _, row in rows:
            attributes = dict(row.attrib)
            number = int(attributes.pop("r", number + 1))
            attributes.pop("spans", None)
            if attributes:
                int(attributes.get("s", 0))
                sheet.row_attributes[number] = attributes
            _read_row(sheet, number, row, strings)
            _release(row)
        sheet.root = rows.root
        data = sheet.root.find(tag("sheetData"))
        if data is None:
            raise ValueError("it is not a worksheet")
        data.clear()
        _join_shared(sheet)
        sheet.inherited_style(1, 1)  # Damaged column settings are met here, where the part can be named.
    return sheet


def _release(element: Element) -> None:
    element.clear()
    while element.getprevious() is not None:
        del element.getparent()[0]


def _read_row(sheet: Worksheet, row: int, element: Element, strings: Sequence[str]) -> None:
    column = 0
    values, styles = sheet.values, sheet.styles
    for cell in element.iterchildren(_CELL):
        attributes = dict(cell.items())
        address = attributes.pop("r", None)
        column = column_number(address.rstrip("0123456789")) if address else column + 1
        if column > SHEET_COLUMNS or not 0 < row <= SHEET_ROWS:
            raise ValueError(f"row {row}, column {column} is off the sheet")
        if column not in styles:
            styles[column], values[column] = {}, {}
        styles[column][row] = int(attributes.pop("s", 0))
        kind = attributes.pop("t", "n")
        value: Cell = None
        for part in cell:
            if part.tag == _VALUE:
                value = _value(kind, part.text, strings)
            elif part.tag == _FORMULA:
                _read_formula(sheet, Place(sheet.name, row, column), part, attributes)
            elif part.tag == _INLINE:
                value = _inline(part)
        if value is not None:
            values[column][row] = value
        attributes.pop("cm", None)
        if attributes:
            sheet.cell_attributes[Place(sheet.name, row, column)] = attributes


def _value(kind: str, text: str | None, strings: Sequence[str]) -> Cell:
    if kind in ("str", "inlineStr"):
        return markup.decoded(text or "")
    if not text or text.isspace():
        return None
    if kind == "n":
        number = float(text)
        return number if math.isfinite(number) else CellError("#NUM!")
    if kind == "s" and int(text) >= 0:
        return strings[int(text)]
    if kind == "b":
        return markup.is_on(text.strip().lower())
    if kind == "e":
        return CellError(text if text in ERROR_NUMBERS else "#VALUE!")
    if kind == "d":
        return _serial(text.strip())
    raise ValueError(f"a cell of type {kind!r} holds {text!r}")


def _serial(text: str) -> float:
    if text[2:3] == ":" or text.startswith("T"):
        time = dt.time.fromisoformat(text)
        return (time.hour * 3600 + time.minute * 60 + time.second + time.microsecond / 1e6) / 86400
    moment = dt.datetime.fromisoformat(text).replace(tzinfo=None)
    return float(to_serials(moment)) + moment.microsecond / 86400e6


def _inline(item: Element) -> str:
    if len(item) == 1 and item[0].tag == tag("t"):
        return markup.decoded(item[0].text or "")
    text = StoredText(markup.string_item(item))
    text.stored = etree.tostring(item, encoding="unicode", with_tail=False)
    return text


def _read_formula(sheet: Worksheet, place: Place, element: Element, cell: dict[str, str]) -> None:
    attributes = dict(element.items())
    text, stated = markup.decoded(element.text or ""), attributes.get("t")
    kind: FormulaKind = "plain"
    area = place.area
    if stated in ("array", "dataTable"):
        kind = "data table" if stated == "dataTable" else "dynamic" if "cm" in cell else "array"
        stated_area = Area.at(sheet.name, attributes.pop("ref", place.address))
        area = stated_area if stated_area.corner == place else area
    elif stated != "shared":
        attributes.pop("si", None)
        if not text:  # Excel marks the cells of a volatile spill with an empty formula.
            return
    sheet.formulas[place] = Formula(text, place, area, kind, attributes)


def _join_shared(sheet: Worksheet) -> None:
    shared = [formula for formula in sheet.formulas.values() if formula.attributes.get("t") == "shared"]
    firsts = {formula.attributes.get("si"): formula for formula in shared if formula.text}
    for formula in shared:
        if not formula.text:
            first = firsts.get(formula.attributes.get("si"))
            if first is None:
                raise ValueError(f"{formula.origin.address} shares a formula that is not there")
            formula.text, formula.origin = first.text, first.origin
