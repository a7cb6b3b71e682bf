"""Reading an xlwings range as cells."""

from __future__ import annotations

from typing import Any

from windcore.errors import InputError
from xl_addin.cells import Grid, to_grid

SHEET_ROWS, SHEET_COLUMNS = 1_048_576, 16_384


def in_use(area: Any) -> Any:
    """The range, cut at the sheet's last used row or column where it runs to the sheet's edge."""
    rows, columns = area.shape
    to_bottom, to_side = area.row + rows > SHEET_ROWS, area.column + columns > SHEET_COLUMNS
    if not (to_bottom or to_side):
        return area
    last = area.sheet.used_range.last_cell
    return area.resize(
        max(1, last.row - area.row + 1) if to_bottom else rows,
        max(1, last.column - area.column + 1) if to_side else columns,
    )


def read_com(area: Any) -> Grid:
    """On Windows. `Value2`, because `Value` rounds a currency-formatted cell to four places."""
    if area.api.Areas.Count > 1:
        raise InputError("a range must be one rectangle, not several joined by commas")
    return to_grid(in_use(area).api.Value2)


def read_applescript(area: Any) -> Grid:
    """On macOS, where an error cell looks blank unless its text is asked for."""
    return to_grid(in_use(area).options(ndim=2, err_to_str=True).value)
