"""One call of a worksheet function from Excel: ranges in, and cells or a real error out."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import xlwings as xw

from xl_addin.cells import CellError, Grid, to_grid
from xl_addin.declaration import WorksheetFunction
from xl_addin.excel.memory import Memory
from xl_addin.excel.ranges import read_calculated
from xl_addin.failures import plain_message
from xl_addin.spreadsheet.addresses import Area
from xl_addin.spreadsheet.cell_values import ERROR_NUMBERS

ARRAY_TEXT_LIMIT = 255
"""Longer text in an array makes Excel show #VALUE! for the whole result."""

_TOO_EARLY = CellError("#N/A", "a cell that this formula uses is not yet calculated")
"""Excel drops this, and calls again once the cell is done. Were it ever kept, an error is safer than a 0."""

Place = tuple[str, str, int, int]

_reasons: dict[Place, tuple[str, dict[str, str]]] = {}
"""For each cell where a call failed: its formula then, and the reason by function. WIND_ERROR reads them."""

_memory = Memory()


def call(function: WorksheetFunction, values: Sequence[Any], caller: Any) -> list[list[Any]]:
    """The rows to hand back to Excel. `caller` is a range unless the call comes from VBA."""
    cell = caller.api if isinstance(caller, xw.Range) else None
    try:
        grids = []
        for value in values:
            grid = read_calculated(value) if isinstance(value, xw.Range) else to_grid(value)
            if grid is None:
                return [[_as_failure(_TOO_EARLY)]]
            if function.name == "WIND_ERROR" and isinstance(value, xw.Range):
                _add_reasons(grid, value)
            grids.append(grid)
        result = _memory.evaluate(function, grids, cell is not None and bool(cell.Worksheet.Parent.Date1904))
    except Exception as error:
        result = CellError("#VALUE!", f"{function.name}: {plain_message(error)}")
    if cell is not None:
        _note(cell, function.name, result)
    if isinstance(result, CellError):
        return [[_as_failure(result)]]
    if len(result) == len(result[0]) == 1:
        return list(result)
    return [[each[:ARRAY_TEXT_LIMIT] if isinstance(each, str) else each for each in row] for row in result]


def _add_reasons(grid: Grid, area: Any) -> None:
    """Give each error among a range's cells the reason that is known for it."""
    if not any(isinstance(cell, CellError) for row in grid for cell in row):
        return
    book, sheet, top, left = _place(area.api)
    for (in_book, in_sheet, row, column), (formula, reasons) in _reasons.items():
        down, across = row - top, column - left
        if (in_book, in_sheet) == (book, sheet) and 0 <= down < len(grid) and 0 <= across < len(grid[0]):
            cell = grid[down][across]
            # Cells move when rows are inserted, so the reason must be for the formula that is there now.
            if isinstance(cell, CellError) and area[down, across].formula2 == formula:
                grid[down][across] = CellError(cell.code, "; ".join(reasons.values()))


def _note(cell: Any, name: str, result: Grid | CellError) -> None:
    """Keep a failure's reason under its cell, innermost call first, until that call succeeds."""
    if isinstance(result, CellError):
        place, formula = _place(cell), str(to_grid(cell.Formula2)[0][0] or "")
        known_formula, reasons = _reasons.get(place, (formula, {}))
        _reasons[place] = (formula, (reasons if known_formula == formula else {}) | {name: result.reason})
    elif any(name in reasons for _, reasons in _reasons.values()) and (place := _place(cell)) in _reasons:
        _reasons[place][1].pop(name, None)
        if not _reasons[place][1]:
            del _reasons[place]


def _place(cells: Any) -> Place:
    sheet, box = cells.Worksheet, Area.at("", cells.Address)
    return sheet.Parent.Name, sheet.Name, box.top, box.left


def _as_failure(error: CellError) -> list[str]:
    """An array that Excel refuses, and from which our wrapper takes the error's number.

    pywin32 cannot send an error value: it turns every VT_ERROR into "argument missing". A number would show as
    one under xlwings' own wrappers, whereas this gives #VALUE! there.
    """
    return [f"Error {ERROR_NUMBERS[error.code]}: {error.reason}".ljust(ARRAY_TEXT_LIMIT + 1)]
