"""One call of a worksheet function from Excel: ranges in, and cells or a real error out."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import xlwings as xw

from xl_addin.cells import CellError, Grid, date_system, to_grid
from xl_addin.declaration import WorksheetFunction
from xl_addin.excel.ranges import read_com
from xl_addin.failures import plain_message
from xl_addin.spreadsheet.cell_values import ERROR_NUMBERS

ARRAY_TEXT_LIMIT = 255
"""Longer text in an array makes Excel show #VALUE! for the whole result."""

Place = tuple[str, str, int, int]

_reasons: dict[Place, tuple[str, dict[str, str]]] = {}
"""For each cell where a call failed: its formula then, and the reason by function. WIND_ERROR reads them."""


def call(function: WorksheetFunction, values: Sequence[Any], caller: Any) -> list[list[Any]]:
    """The rows to hand back to Excel. `caller` is a range unless the call comes from VBA."""
    from_cell = isinstance(caller, xw.Range)
    try:
        with date_system(from_cell and bool(caller.sheet.book.api.Date1904)):
            result = function.evaluate(*map(_cells, values))
    except Exception as error:
        result = CellError("#VALUE!", f"{function.name}: {plain_message(error)}")
    if from_cell:
        _remember(caller, function.name, result)
    if isinstance(result, CellError):
        return [[_as_failure(result)]]
    if len(result) == len(result[0]) == 1:
        return list(result)
    return [[cell[:ARRAY_TEXT_LIMIT] if isinstance(cell, str) else cell for cell in row] for row in result]


def _cells(value: Any) -> Grid:
    """An argument's cells, each error among them with the reason that is known for it."""
    if not isinstance(value, xw.Range):
        return to_grid(value)
    grid = read_com(value)
    if _reasons:
        book, sheet, top, left = _place(value)
        for (in_book, in_sheet, row, column), (formula, reasons) in _reasons.items():
            down, across = row - top, column - left
            if (in_book, in_sheet) == (book, sheet) and 0 <= down < len(grid) and 0 <= across < len(grid[0]):
                cell = grid[down][across]
                # Cells move when rows are inserted, so the reason must be for the formula that is there now.
                if isinstance(cell, CellError) and value[down, across].formula2 == formula:
                    grid[down][across] = CellError(cell.code, "; ".join(reasons.values()))
    return grid


def _remember(caller: Any, name: str, result: Grid | CellError) -> None:
    """Keep a failure's reason under its cell, innermost call first, until that call succeeds."""
    if isinstance(result, CellError):
        place, formula = _place(caller), caller[0, 0].formula2
        known_formula, reasons = _reasons.get(place, (formula, {}))
        _reasons[place] = (formula, (reasons if known_formula == formula else {}) | {name: result.reason})
    elif _reasons and (place := _place(caller)) in _reasons:
        _reasons[place][1].pop(name, None)
        if not _reasons[place][1]:
            del _reasons[place]


def _place(area: Any) -> Place:
    return area.sheet.book.name, area.sheet.name, area.row, area.column


def _as_failure(error: CellError) -> list[str]:
    """An array that Excel refuses, and from which our wrapper takes the error's number.

    pywin32 cannot send an error value: it turns every VT_ERROR into "argument missing". A number would show as
    one under xlwings' own wrappers, whereas this gives #VALUE! there.
    """
    return [f"Error {ERROR_NUMBERS[error.code]}: {error.reason}".ljust(ARRAY_TEXT_LIMIT + 1)]
