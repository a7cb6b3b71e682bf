"""References as ranges: sheets, the range operators, and the parts of Excel tables."""

from __future__ import annotations

import re

from xl_addin.spreadsheet.addresses import Area, Place
from xl_addin.spreadsheet.calculation.evaluator import Evaluator
from xl_addin.spreadsheet.calculation.values import Areas, Unknown, Value
from xl_addin.spreadsheet.cell_values import CellError
from xl_addin.spreadsheet.formulas.tree import TablePart
from xl_addin.spreadsheet.xlsx.document import Table

_THIS_WORKBOOK = "[0]"
_ITEM = re.compile(r"\[((?:[^\[\]']|'.)*)\]|([^\[\],: ][^\[\],:]*)", re.DOTALL)
"""A column's brackets may be left out, as XlsxWriter leaves them in `[[#This Row],Price]`."""


def on_sheets(evaluator: Evaluator, prefix: str, bounds: tuple[int, int, int, int]) -> Value:
    if not prefix:
        return Area(evaluator.place.sheet, *bounds)
    document = evaluator.document
    sheets = [document.sheet(name) for name in _local(prefix).split(":")]
    first, last = sheets[0], sheets[-1]
    if first is None or last is None:
        return CellError("#REF!", f"there is no sheet named {prefix}")
    if first is last:
        return Area(first.name, *bounds)
    names = list(document.sheets)
    start, end = sorted((names.index(first.name), names.index(last.name)))
    return Areas(tuple(Area(name, *bounds) for name in names[start : end + 1]))


def home_of(evaluator: Evaluator, prefix: str, home: str | None) -> str | None:
    """The sheet in whose sight a name with this prefix is looked up."""
    if not prefix:
        return home
    name = _local(prefix)
    sheet = evaluator.document.sheet(name)
    if sheet is None and name and name.casefold() != evaluator.document.package.name.casefold():
        raise _elsewhere(prefix)
    return sheet.name if sheet else None


def _local(prefix: str) -> str:
    name = prefix.removeprefix(_THIS_WORKBOOK)
    if "[" in name:
        raise _elsewhere(prefix)
    return name


def _elsewhere(prefix: str) -> Unknown:
    return Unknown(f"it reads another workbook ({prefix}), whose stored values may be out of date", "#REF!")


def in_line(place: Place, value: Value) -> Value:
    """Excel's implicit intersection: the cell of a range that is in the formula's own row or column."""
    if not isinstance(value, Area) or (value.top == value.bottom and value.left == value.right):
        return value
    row = value.top if value.height == 1 else place.row
    column = value.left if value.width == 1 else place.column
    return value.overlap(Place(value.sheet, row, column).area) or CellError(
        "#VALUE!", f"one value is due, but {value} is a range, and the formula is not stored as an array"
    )


def combined(sign: str, left: Value, right: Value) -> Value:
    """The range from one to the other (`:`), their overlap (a space), or both (`,`)."""
    areas: list[Area] = []
    for side in (left, right):
        if isinstance(side, CellError):
            return side
        if not isinstance(side, Area | Areas):
            raise Unknown(f"the operator {sign!r} is calculated only between references, INDEX and OFFSET")
        areas += side.areas if isinstance(side, Areas) else [side]
    if sign == ",":
        return Areas(tuple(areas))
    if len(areas) > 2:
        raise Unknown(f"the operator {sign!r} is calculated only between two ranges")
    first, second = areas
    if first.sheet != second.sheet:
        return CellError("#VALUE!", "a range cannot run from one sheet to another")
    if sign == " ":
        return first.overlap(second) or CellError("#NULL!", f"{first} and {second} do not meet")
    top, start = min(first.top, second.top), min(first.left, second.left)
    return Area(first.sheet, top, start, max(first.bottom, second.bottom), max(first.right, second.right))


def table_part(evaluator: Evaluator, node: TablePart) -> Value:
    """The cells that a reference such as `Sales[[#This Row],[Price]]` names."""
    _local(node.prefix)
    name, _, rest = node.text.partition("[")
    tables, place = evaluator.document.tables, evaluator.place
    around = (table for table in tables.values() if table.area.meets(place.area))
    table = tables.get(name.lower()) if name else next(around, None)
    if table is None:
        return CellError("#REF!", f"there is no table for {node.text}")
    inside = rest[:-1].strip(" ") if rest.lstrip().startswith("[") else rest[:-1]
    items = ["#This Row"] if inside.startswith("@") else []
    inside = inside.removeprefix("@")
    if inside.startswith("["):
        items += [bracketed or bare.strip() for bracketed, bare in _ITEM.findall(inside)]
    elif inside:
        items.append(inside)
    headers = [column.casefold() for column in table.columns]
    rows, columns = [], []
    for item in items:
        header = re.sub("'(.)", r"\1", item).casefold()
        if item.startswith("#"):
            rows += _table_rows(table, header, place.row)
        elif header in headers:
            columns.append(table.area.left + headers.index(header))
        else:
            return CellError("#REF!", f"the table has no column {item}")
    if not any(item.startswith("#") for item in items):
        rows = _table_rows(table, "#data", place.row)
    if not rows:
        return CellError(
            "#VALUE!" if "#This Row" in items else "#REF!", f"{node.text} names no row of its table"
        )
    columns = columns or [table.area.left, table.area.right]
    return Area(table.area.sheet, min(rows), min(columns), max(rows), max(columns))


def _table_rows(table: Table, item: str, own_row: int) -> list[int]:
    area = table.area
    first, last = area.top + table.header_rows, area.bottom - table.totals_rows
    return {
        "#all": [area.top, area.bottom],
        "#data": [first, last],
        "#headers": [area.top] * table.header_rows,
        "#totals": [area.bottom] * table.totals_rows,
        "#this row": [own_row] * (first <= own_row <= last),
    }.get(item, [])
