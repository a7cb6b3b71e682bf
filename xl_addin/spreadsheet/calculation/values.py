"""What part of a formula can come to, and how it can fail."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain, repeat
from typing import Any

from windcore import checks
from xl_addin.spreadsheet.addresses import Area, Place
from xl_addin.spreadsheet.cell_values import Cell, CellError, Grid
from xl_addin.spreadsheet.limits import MAX_ARRAY_CELLS


@dataclass(frozen=True)
class Failure(CellError):
    """An error in a cell. It began at `origin`, for the reason `cause`."""

    origin: Place | None = None
    cause: str = ""


class Unknown(Exception):
    """Excel has a value here, but we cannot say what it is. Unlike an error, IFERROR does not catch this."""

    def __init__(self, reason: str | CellError, code: str = "#NAME?") -> None:
        super().__init__(reason)
        self.error = CellError(code, reason) if isinstance(reason, str) else reason


class Failed(Exception):
    """A shortcut out of one function or operator, whose result is this error."""

    def __init__(self, error: CellError) -> None:
        super().__init__(error)
        self.error = error


def failed(code: str, reason: str) -> Failed:
    return Failed(CellError(code, reason))


@dataclass(frozen=True, slots=True)
class Array:
    """Cells, row after row. The last row given stands for all the rest, so a whole column costs only its data."""

    cells: list[Cell]
    height: int
    width: int

    @classmethod
    def of(cls, rows: Sequence[Sequence[Cell]]) -> Array:
        return cls(list(chain.from_iterable(rows)), len(rows), len(rows[0]))

    @property
    def given_rows(self) -> int:
        return len(self.cells) // self.width

    def row(self, number: int) -> list[Cell]:
        """Counted from 0."""
        start = min(number, self.given_rows - 1) * self.width
        return self.cells[start : start + self.width]

    def grid(self) -> Grid:
        checks.within_limit("cells in an array", self.height * self.width, MAX_ARRAY_CELLS)
        cells = self.stretched(self.height, self.height, self.width)
        return [cells[start : start + self.width] for start in range(0, len(cells), self.width)]

    def stretched(self, rows: int, height: int, width: int) -> list[Cell]:
        """The first `rows` rows when it is made `height` by `width`: one row or column repeats, others pad."""
        if self.width == width and self.height in (1, height):
            return self.cells[: rows * width] + self.cells[-width:] * (rows - self.given_rows)
        missing = CellError("#N/A", "the arrays in the formula are not the same size")
        cells: list[Cell] = []
        for number in range(rows):
            row = self.row(number) if number < self.height or self.height == 1 else [missing] * self.width
            cells += row * width if self.width == 1 else (row + [missing] * width)[:width]
        return cells


@dataclass(frozen=True)
class Areas:
    """Several ranges as one argument: `(A1,B2)`, or the same cells on a run of sheets."""

    areas: tuple[Area, ...]


@dataclass(frozen=True)
class Lambda:
    parameters: tuple[str, ...]
    body: Any
    scope: Any


Value = Cell | Array | Area | Areas | Lambda
Variables = Mapping[str, Value]


def cell_by_cell(work: Callable[..., Cell], operands: Sequence[Cell | Array]) -> Cell | Array:
    """`work` on single values, or on each cell of arrays laid over one another."""
    arrays = [operand for operand in operands if isinstance(operand, Array)]
    if not arrays:
        return work(*operands)
    height, width = max(array.height for array in arrays), max(array.width for array in arrays)
    rows = max(array.height + 1 if 1 < array.height < height else array.given_rows for array in arrays)
    checks.within_limit("cells in an array", rows * width, MAX_ARRAY_CELLS)
    lines = [
        each.stretched(rows, height, width) if isinstance(each, Array) else repeat(each) for each in operands
    ]
    return Array(list(map(work, *lines)), height, width)


def from_grid(grid: Grid) -> Cell | Array:
    return grid[0][0] if len(grid) == len(grid[0]) == 1 else Array.of(grid)
