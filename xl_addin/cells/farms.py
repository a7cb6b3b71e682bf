"""The kinds of argument that give something for each farm of a portfolio."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from windcore.errors import InputError, RowError
from xl_addin.cells.columns import Numbers, header_key, is_header, pick_line, upright
from xl_addin.cells.scalars import Call, Kind, Placement, described, to_numbers, to_times
from xl_addin.cells.tables import Matrix
from xl_addin.spreadsheet.cell_values import Grid, transposed, trimmed

_NAME_HEADERS = ("farm", "name", "site")


class ByFarm(Numbers):
    """A number for each farm: an array or, where the farms' names stand beside the numbers, a Series by name.

    The names may be in the first column of a table, or in the first of two rows. Beside a name, an empty cell reads
    as `blank` if that is given.
    """

    def __init__(self, help: str, headers: Sequence[str], *, blank: float | None = None) -> None:
        super().__init__(help, headers)
        self.blank = blank

    def read(self, name: str, grid: Grid, call: Call) -> Any:
        cells = trimmed(grid)
        if len(cells) == 2 and all(map(is_header, cells[0])) and not self._has_farm_column(cells):
            if any(header_key(cell) in map(header_key, self.headers) for cell in cells[0]):
                return super().read(name, grid, call)
            cells = transposed(cells)
        if len(cells[0]) > 1 and self._has_farm_column(cells):
            line, start = (
                pick_line(name, cells, self.headers) if len(cells[0]) > 2 else [row[1] for row in cells],
                1,
            )
        elif len(cells) > 1 and len(cells[0]) == 2 and all(is_header(row[0]) for row in cells):
            line, start = [row[1] for row in cells], int(is_header(cells[0][1]))
        else:
            return super().read(name, grid, call)
        rows = [row for row in range(start, len(cells)) if cells[row][0] is not None or line[row] is not None]
        values = to_numbers(name, [line[row] for row in rows], rows)
        for row in rows:
            if not isinstance(cells[row][0], str):
                raise RowError(name, row, f"expected a farm's name, found {described(cells[row][0])}")
        call.placements[name] = Placement(rows)
        if self.blank is not None:
            values = np.nan_to_num(values, nan=self.blank)
        return pd.Series(values, [str(cells[row][0]).strip() for row in rows])

    @staticmethod
    def _has_farm_column(cells: Grid) -> bool:
        return len(cells) > 1 and header_key(cells[0][0]) in _NAME_HEADERS


class FarmNames(Kind):
    """A tuple of the cells that are filled: text for a farm's name, an int for its position from 1."""

    def read(self, name: str, grid: Grid, call: Call) -> tuple[str | int, ...]:
        farms: list[str | int] = []
        for row, cells in enumerate(grid):
            for cell in cells:
                if isinstance(cell, str):
                    farms.append(cell.strip())
                elif type(cell) is float and cell.is_integer():
                    farms.append(int(cell))
                elif cell is not None:
                    raise RowError(name, row, f"expected a farm's name or position, found {described(cell)}")
        return tuple(farms)


class SiteIndexes(Matrix):
    """A `pandas.DataFrame` with a column for each site, labelled by its first column: months, or years."""

    def __init__(self, help: str) -> None:
        super().__init__(help, yearly=True)

    def read(self, name: str, grid: Grid, call: Call) -> pd.DataFrame:
        cells = trimmed(upright(grid))
        if header_key(cells[0][0]) not in ("month", "date") or len(cells[0]) < 2:
            frame = super().read(name, grid, call)
            if frame.index.name != "Year":
                raise InputError(f"{name}: expected a first column headed Month or Year")
            return frame
        frame = Matrix("").read(name, [["Row", *cells[0][1:]], *([0.0, *row[1:]] for row in cells[1:])], call)
        rows = [row for row in range(1, len(cells)) if any(cell is not None for cell in cells[row])]
        call.placements[name] = Placement(rows)
        months = to_times(name, [cells[row][0] for row in rows], rows)
        return frame.iloc[[row - 1 for row in rows], 1:].set_axis(pd.DatetimeIndex(months))
