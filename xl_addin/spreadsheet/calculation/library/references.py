"""The functions that take a reference for what it is, or give one."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

from xl_addin.spreadsheet.addresses import Area
from xl_addin.spreadsheet.calculation.coercion import as_flag
from xl_addin.spreadsheet.calculation.evaluator import Evaluator
from xl_addin.spreadsheet.calculation.library.arguments import as_array, given, known
from xl_addin.spreadsheet.calculation.values import Array, Failed, Unknown, Value, failed
from xl_addin.spreadsheet.cell_values import Cell, CellError
from xl_addin.spreadsheet.formulas.tokens import FormulaError
from xl_addin.spreadsheet.formulas.tree import SKIPPED, Cells, Name, TablePart, parse


def index(evaluator: Evaluator, table: Any, row: Any, column: Any = SKIPPED, area_number: Any = 1.0) -> Value:
    if isinstance(table, CellError):
        return table
    source = table if isinstance(table, Area) else as_array(evaluator, table)
    if source.height == 1 and column is SKIPPED:
        row, column = 1.0, row
    down, across = int(given(row)), int(given(column))
    if min(down, across) < 0:
        raise failed("#VALUE!", "INDEX is given a negative position")
    if down > source.height or across > source.width or given(area_number, 1) != 1:
        raise failed("#REF!", "INDEX points outside its range")
    if isinstance(source, Area):
        corner = source._replace(top=source.top + max(down - 1, 0), left=source.left + max(across - 1, 0))
        return corner.sized(1 if down else source.height, 1 if across else source.width)
    if down:
        source = Array(source.row(down - 1), 1, source.width)
    if across:
        source = Array(source.cells[across - 1 :: source.width], source.height, 1)
    return source.cells[0] if source.height == source.width == 1 else source


def _offset(
    _evaluator: Evaluator, start: Any, down: Any, across: Any, height: Any = SKIPPED, width: Any = SKIPPED
) -> Value:
    area = _reference("OFFSET", start)
    moves, sizes = [given(down), given(across)], [given(height, 1), given(width, 1)]
    is_plain = all(each >= 0 or each % 1 == 0 for each in moves) and all(
        each >= 1 or each % 1 == 0 for each in sizes
    )
    known(is_plain, "OFFSET", "for a negative fraction, or a size below 1")
    rows, columns = int(given(height, area.height)), int(given(width, area.width))
    top = area.top + int(given(down)) + min(rows + 1, 0)  # A negative size counts backwards.
    left = area.left + int(given(across)) + min(columns + 1, 0)
    result = area._replace(top=top, left=left).sized(abs(rows), abs(columns))
    return result if result.on_sheet else CellError("#REF!", "OFFSET points off the sheet")


def _indirect(evaluator: Evaluator, text: str, is_a1: Any = True) -> Value:
    if not as_flag(given(is_a1, False)):
        raise Unknown("INDIRECT is not calculated for R1C1 references")
    try:
        node = parse(text)
    except FormulaError:
        node = None
    target = evaluator.where_typed(node) if isinstance(node, Cells | Name | TablePart) else None
    return target if isinstance(target, Area) else CellError("#REF!", f"{text[:60]!r} is not a reference")


def _spill(evaluator: Evaluator, anchor: Any) -> Value:
    place = _reference("#", anchor).corner
    first = evaluator.contents(place.area)
    formula = evaluator.document.sheets[place.sheet].formulas.get(place)
    if formula is None:
        return CellError("#REF!", f"{place} holds no formula that spills")
    return first if isinstance(first, CellError) and formula.area.size == 1 else formula.area


def _numbers(down: bool, evaluator: Evaluator, reference: Any = None) -> Value:
    """ROW and COLUMN."""
    area = evaluator.own_area if reference is None else _reference("ROW or COLUMN", reference)
    numbers: list[Cell] = list(
        map(float, range(area.top, area.bottom + 1) if down else range(area.left, area.right + 1))
    )
    if len(numbers) == 1:
        return numbers[0]
    return Array(numbers, area.height, 1) if down else Array(numbers, 1, area.width)


def _size(side: str, _evaluator: Evaluator, table: Any) -> Value:
    return table if isinstance(table, CellError) else float(getattr(table, side, 1))


def _reference(function: str, value: Any) -> Area:
    if isinstance(value, CellError):
        raise Failed(value)
    if not isinstance(value, Area):
        raise Unknown(f"{function} is calculated only on references, INDEX and OFFSET")
    return value


VERSIONS: dict[str, Callable[..., Value]] = {
    "INDEX": index,
    "OFFSET": _offset,
    "INDIRECT": _indirect,
    "ANCHORARRAY": _spill,
    "ROW": partial(_numbers, True),
    "COLUMN": partial(_numbers, False),
    "ROWS": partial(_size, "height"),
    "COLUMNS": partial(_size, "width"),
    "ISREF": lambda _, value: isinstance(value, Area),
}
