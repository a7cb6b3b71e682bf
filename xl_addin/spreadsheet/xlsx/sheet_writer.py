"""Writing a sheet's cells back into its XML."""

from __future__ import annotations

import re
from collections.abc import Iterator
from xml.sax.saxutils import quoteattr

from xl_addin.spreadsheet.addresses import Area, Place, column_letters
from xl_addin.spreadsheet.cell_values import Cell, CellError
from xl_addin.spreadsheet.xlsx import markup
from xl_addin.spreadsheet.xlsx.markup import MAIN, escaped, tag
from xl_addin.spreadsheet.xlsx.worksheet import Formula, StoredText, Worksheet

STORED_ERRORS = frozenset(("#NULL!", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#N/A"))
"""The errors that the format has. Excel stores a newer one, such as #SPILL!, as #VALUE!, and so do we."""

_EMPTY_DATA = re.compile(rb"<([\w.-]+:)?sheetData\b[^>]*/>")


def sheet_xml(sheet: Worksheet, dynamic_mark: int) -> bytes:
    """`dynamic_mark` is the number of the cell metadata that marks a dynamic array."""
    columns_by_row = _columns_by_row(sheet)
    dimension = sheet.root.find(tag("dimension"))
    if dimension is not None:
        rows = [row for row, columns in columns_by_row.items() if columns] or [1]
        columns = [
            column for columns in columns_by_row.values() for column in columns[:1] + columns[-1:]
        ] or [1]
        dimension.set("ref", Area(sheet.name, min(rows), min(columns), max(rows), max(columns)).address)
    frame = markup.serialised(sheet.root)
    gap = _EMPTY_DATA.search(frame)
    assert gap is not None
    opening = f'<sheetData xmlns="{MAIN}">' if gap[1] else "<sheetData>"
    data = "".join([opening, *_rows(sheet, columns_by_row, dynamic_mark), "</sheetData>"])
    return frame[: gap.start()] + data.encode() + frame[gap.end() :]


def _columns_by_row(sheet: Worksheet) -> dict[int, list[int]]:
    """The cells to write: those with a value, a formula, or a format that they would not inherit."""
    rows_by_column = {column: set(cells) for column, cells in sheet.values.items()}
    for column, styles in sheet.styles.items():
        rows = rows_by_column.setdefault(column, set())
        rows |= {row for row in styles.keys() - rows if styles[row] != sheet.inherited_style(row, column)}
    for place in sheet.formulas:
        rows_by_column.setdefault(place.column, set()).add(place.row)
    found: dict[int, list[int]] = {row: [] for row in sheet.row_attributes}
    for column in sorted(rows_by_column):
        for row in rows_by_column[column]:
            found.setdefault(row, []).append(column)
    return found


def _rows(sheet: Worksheet, columns_by_row: dict[int, list[int]], dynamic_mark: int) -> Iterator[str]:
    prefixes = {f"{{{uri}": f"{prefix}:" for prefix, uri in sheet.root.nsmap.items() if prefix}
    arrays: dict[int, list[range]] = {}
    for formula in sheet.formulas.values():
        if formula.area.size > 1:
            for column in range(formula.area.left, formula.area.right + 1):
                arrays.setdefault(column, []).append(range(formula.area.top, formula.area.bottom + 1))
    special_rows = {place.row for place in (*sheet.formulas, *sheet.cell_attributes)}
    for row in sorted(columns_by_row):
        cells = []
        for column in columns_by_row[row]:
            value, style = sheet.get(row, column), sheet.style(row, column)
            opening = f'<c r="{column_letters(column)}{row}"' + (f' s="{style}"' if style else "")
            formula_xml = ""
            if row in special_rows:
                place = Place(sheet.name, row, column)
                opening += _attributes(sheet.cell_attributes.get(place), prefixes)
                if own := sheet.formulas.get(place):
                    formula_xml = _formula(own, prefixes)
                    opening += f' cm="{dynamic_mark}"' if own.kind == "dynamic" else ""
            is_result = isinstance(value, str) and (
                bool(formula_xml) or any(row in rows for rows in arrays.get(column, ()))
            )
            kind, value_xml = _value(value, is_result)
            cells.append(f"{opening}{kind}>{formula_xml}{value_xml}</c>")
        yield f'<row r="{row}"{_attributes(sheet.row_attributes.get(row), prefixes)}>{"".join(cells)}</row>'


def _attributes(attributes: dict[str, str] | None, prefixes: dict[str, str]) -> str:
    if not attributes:
        return ""
    written = []
    for name, value in attributes.items():
        namespace, _, local = name.rpartition("}")
        if not namespace or namespace in prefixes:
            written.append(f" {prefixes.get(namespace, '')}{local}={quoteattr(value)}")
    return "".join(written)


def _formula(formula: Formula, prefixes: dict[str, str]) -> str:
    attributes = formula.attributes
    if formula.kind != "plain":
        kind = "dataTable" if formula.kind == "data table" else "array"
        attributes = attributes | {"t": kind, "ref": formula.area.address}
    text = escaped(formula.text) if formula.origin == formula.area.corner else ""
    return f"<f{_attributes(attributes, prefixes)}>{text}</f>"


def _value(value: Cell, is_result: bool) -> tuple[str, str]:
    """The cell's type attribute and its content."""
    if type(value) is float:
        return "", f"<v>{value!r}</v>".replace(".0<", "<")
    if isinstance(value, str):
        if is_result:
            space = "" if value == value.strip() else ' xml:space="preserve"'
            return ' t="str"', f"<v{space}>{escaped(value)}</v>"
        if not isinstance(value, StoredText):
            return ' t="inlineStr"', f'<is><t xml:space="preserve">{escaped(value)}</t></is>'
        if isinstance(value.stored, str):
            return ' t="inlineStr"', value.stored
        return ' t="s"', f"<v>{value.stored}</v>"
    if isinstance(value, CellError):
        return ' t="e"', f"<v>{value.code if value.code in STORED_ERRORS else '#VALUE!'}</v>"
    if isinstance(value, bool):
        return ' t="b"', f"<v>{int(value)}</v>"
    if value is not None:
        raise TypeError(f"a cell cannot hold a {type(value).__name__}")
    return "", ""
