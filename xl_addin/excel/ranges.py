"""Reading an xlwings range's values and formulas.

Nothing here uses `get_special_cells`, which raises on a protected sheet and, if Excel is not in English, when it
finds nothing.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import chain
from typing import Any

from windcore.errors import InputError
from windcore.files import SHEET_COLUMNS, SHEET_ROWS
from xl_addin.cells import Grid, to_grid
from xl_addin.spreadsheet.addresses import Area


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
    return to_grid(_used_com(area).Value2)


def read_calculated(area: Any) -> Grid | None:
    """As `read_com`, but None if a formula in the range awaits its turn, which Excel shows by an empty value."""
    cells = _used_com(area)
    rows = _rows(cells.Value2)
    if (
        any(None in row for row in rows) and cells.HasFormula is not False
    ):  # It is None if only some have one.
        pairs = zip(chain(*rows), chain(*_rows(cells.Formula)), strict=True)
        if any(formula and value is None for value, formula in pairs):
            return None
    return to_grid(rows)


def _used_com(area: Any) -> Any:
    """Each property is a round trip to Excel, and the address tells all that is needed."""
    address = area.api.Address
    if "," in address or ";" in address:
        raise InputError("a range must be one rectangle, not several joined by commas")
    box = Area.at("", address)
    return (in_use(area) if box.bottom == SHEET_ROWS or box.right == SHEET_COLUMNS else area).api


def _rows(value: Any) -> Any:
    return value if isinstance(value, tuple) else ((value,),)


def formulas_in(area: Any, wanted: Callable[[str], bool] = bool) -> Iterator[tuple[Any, str]]:
    """Each cell that holds a wanted formula, with that formula."""
    for down, row in enumerate(to_grid(area.formula2)):
        for across, formula in enumerate(row):
            if isinstance(formula, str) and formula.startswith("=") and wanted(formula):
                cell = area[down, across]
                if cell.value != formula:  # Text that only looks like a formula is its own value.
                    yield cell, formula
