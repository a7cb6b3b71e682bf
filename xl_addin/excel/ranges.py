"""Reading an xlwings range's values and formulas.

Nothing here uses `get_special_cells`, which raises on a protected sheet and, if Excel is not in English, when it
finds nothing.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any

from windcore.errors import InputError
from windcore.files import SHEET_COLUMNS, SHEET_ROWS
from xl_addin.cells import Grid, to_grid


def in_use(area: Any) -> Any:
    """The range, cut at the sheet's last used row or column where it runs to the sheet's edge."""
    rows, columns = area.shape
    to_bottom, to_side = area.row + rows > SHEET_ROWS, area.column + columns > SHEET_COLUMNS
    if not (to_bottom or to_side):
        return area
    last = area.sheet.used_range.last_cell
    if to_bottom:
        rows = max(1, last.row - area.row + 1)
    if to_side:
        columns = max(1, last.column - area.column + 1)
    return area[0:rows, 0:columns]


def read_com(area: Any) -> Grid:
    """On Windows. `Value2`, because `Value` rounds a currency-formatted cell to four places."""
    if area.api.Areas.Count > 1:
        raise InputError("a range must be one rectangle, not several joined by commas")
    return to_grid(in_use(area).api.Value2)


def formulas_in(area: Any, wanted: Callable[[str], bool] = bool) -> Iterator[tuple[Any, str]]:
    """Each cell that holds a wanted formula, with that formula."""
    for down, row in enumerate(to_grid(area.formula2)):
        for across, formula in enumerate(row):
            if isinstance(formula, str) and formula.startswith("=") and wanted(formula):
                cell = area[down, across]
                if cell.value != formula:  # Text that only looks like a formula is its own value.
                    yield cell, formula
