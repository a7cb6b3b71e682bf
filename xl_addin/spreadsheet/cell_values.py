"""What a cell can hold, whichever host it comes from."""

from __future__ import annotations

import datetime as dt
import hashlib
import itertools
import numbers
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from decimal import ROUND_HALF_UP, Context, Decimal
from operator import itemgetter
from typing import Any

import numpy as np
import pandas as pd

from windcore.errors import InputError
from windcore.records import DAY

ERROR_NUMBERS = {
    "#NULL!": 2000,
    "#DIV/0!": 2007,
    "#VALUE!": 2015,
    "#REF!": 2023,
    "#NAME?": 2029,
    "#NUM!": 2036,
    "#N/A": 2042,
    "#GETTING_DATA": 2043,
    "#SPILL!": 2045,
    "#CONNECT!": 2046,
    "#BLOCKED!": 2047,
    "#UNKNOWN!": 2048,
    "#FIELD!": 2049,
    "#CALC!": 2050,
    "#BUSY!": 2051,
}
"""Excel's errors, and the number of each in VBA's `CVErr`."""

COM_ERROR_BASE = -2146828288
"""COM delivers an error cell as an int, this plus the error's number. Numbers in cells are always floats."""

_ERROR_CODES = {number: code for code, number in ERROR_NUMBERS.items()}
_EPOCH: ContextVar[np.datetime64] = ContextVar("epoch", default=np.datetime64("1899-12-30", "s"))  # noqa: B039
_HEAD, _LONG = 20, 500
_FIFTEEN_DIGITS = Context(15, ROUND_HALF_UP)


@dataclass(frozen=True)
class CellError:
    """An Excel error, with its reason where we know it."""

    code: str
    reason: str = ""


Cell = float | str | bool | CellError | None
Grid = list[list[Cell]]


@contextmanager
def date_system(from_1904: bool) -> Iterator[None]:
    """Count serial dates from 1904 inside the block, if the workbook does."""
    token = _EPOCH.set(np.datetime64("1904-01-01" if from_1904 else "1899-12-30", "s"))
    try:
        yield
    finally:
        _EPOCH.reset(token)


def to_serials(times: Any) -> Any:
    """Excel's serial numbers for a date or an array of them."""
    return (np.asarray(times, dtype="datetime64[s]") - _EPOCH.get()) / DAY


def from_serials(serials: Any) -> Any:
    """The times that serial numbers stand for, to the nearest second."""
    return _EPOCH.get() + np.rint(np.asarray(serials) * 86400).astype("timedelta64[s]")


def to_cell(value: Any) -> Cell:
    """One value as a cell. Empty text is a blank, a date is its serial number, an error's text is that error."""
    if value is None or type(value) is float or isinstance(value, CellError):
        return value
    if isinstance(value, str):
        if value in ERROR_NUMBERS:
            return CellError(value)
        return str(value) if value.strip() else None
    if isinstance(value, bool | np.bool_):
        return bool(value)
    if isinstance(value, int) and 2000 <= value - COM_ERROR_BASE < 2100:
        return CellError(_ERROR_CODES.get(value - COM_ERROR_BASE, "#UNKNOWN!"))
    if value is pd.NA or value is pd.NaT:
        return None
    if isinstance(value, dt.datetime):
        # COM labels the cell's own clock time as UTC, so the label is dropped, not converted.
        return float(to_serials(value.replace(tzinfo=None)))
    if isinstance(value, dt.date | np.datetime64):
        return float(to_serials(value))
    if isinstance(value, numbers.Real | Decimal):
        return float(value)
    raise InputError(f"a cell cannot hold a {type(value).__name__}")


class Line(list[list[Cell]]):
    """A record's column, laid out as one row, to hand to several functions. It keeps their `readings` of it, and so
    must not be changed."""

    def __init__(self, cells: list[Cell]) -> None:
        super().__init__(to_grid([cells]))
        self.readings: list[tuple[Any, ...]] = []


def to_grid(value: Any) -> Grid:
    """A value, a flat list (one row) or a list of rows, as a rectangle of cells."""
    if isinstance(value, Line):
        return value
    if isinstance(value, np.ndarray):
        value = list(value) if value.ndim else value[()]
    if not isinstance(value, list | tuple):
        return [[to_cell(value)]]
    if not value:
        return [[None]]
    rows = value if isinstance(value[0], list | tuple | np.ndarray) else [value]
    body: list[Any] = list(rows[_HEAD:]) if len(rows) > _LONG else []
    if not _is_plain(body):
        body = []
    head = rows[: len(rows) - len(body)]
    grid = [[cell if type(cell) is float else to_cell(cell) for cell in row] for row in head] + body
    widths = set(map(len, grid))
    width = max(1, *widths)
    return grid if widths == {width} else [row + [None] * (width - len(row)) for row in grid]


def _is_plain(rows: list[Any]) -> bool:
    """Under its header a record is mostly all numbers and blanks, and its rows then serve as they are."""
    cells = itertools.chain.from_iterable(rows)
    return set(map(type, rows)) == {list} and set(map(type, cells)) <= {float, type(None)}


def is_blank(grid: Grid) -> bool:
    return all(cell is None for row in grid for cell in row)


def transposed(grid: Grid) -> Grid:
    if len(grid) > _LONG:
        return [list(map(itemgetter(column), grid)) for column in range(len(grid[0]))]
    return [list(line) for line in zip(*grid, strict=True)]


def trimmed(grid: Grid) -> Grid:
    """The grid less its trailing blank rows and columns; at least one cell is kept."""
    height = len(grid)
    while height > 1 and all(cell is None for cell in grid[height - 1]):
        height -= 1
    rows = grid[:height]
    width = len(rows[0])
    while width > 1 and all(row[width - 1] is None for row in rows):
        width -= 1
    return rows if width == len(rows[0]) else [row[:width] for row in rows]


def at_15_digits(number: float) -> float:
    """The number as Excel shows and compares it, and as LibreOffice saves it."""
    shortest = repr(number)
    return (
        number
        if len(shortest) <= 16 and "e" not in shortest
        else float(_FIFTEEN_DIGITS.create_decimal(shortest))
    )


def digest(grid: Grid) -> str:
    """A short SHA-256 of the cells, at the 15 digits that Excel keeps. Trailing blanks do not count.

    It stays the same when a program saves 15 digits only, or drops empty text.
    Saved workbooks hold these digests, so the recipe is part of the file format.
    """
    cells = trimmed([[None if cell == "" else cell for cell in row] for row in grid])
    lines = ("\t".join(map(_spelled, row)) for row in cells)
    return hashlib.sha256("\n".join(lines).encode("utf-8", "replace")).hexdigest()[:16]


def _spelled(cell: Cell) -> str:
    if type(cell) is float:
        return f"{at_15_digits(cell) + 0.0:.15g}"
    if isinstance(cell, str):
        return f"{len(cell)}'{cell}"
    return cell.code if isinstance(cell, CellError) else "" if cell is None else str(cell)
