"""The kinds of argument that take one cell, and the base of every kind."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from windcore import checks
from windcore.errors import InputError, RowError
from windcore.records import Times, as_times
from xl_addin.spreadsheet.cell_values import Cell, CellError, Grid, from_serials, trimmed

_PLAIN_NUMBER = re.compile(r"[+-]?(\d+[.,]?\d*|\.\d+)([eE][+-]?\d+)?%?", re.ASCII)
_THOUSANDS_OR_DECIMALS = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}%?")
_FULL_YEAR = re.compile(r"\d{4}")
_FIRST_SERIAL = 61  # Before 1 March 1900 Excel's calendar is a day out.
_LAST_SERIAL = 2_958_465


@dataclass(frozen=True)
class Placement:
    """Where a column's values sit in the range that was passed, all counted from 0."""

    rows: Sequence[int]
    start: int = 0
    height: int = 0


@dataclass
class Call:
    """What reading one call's arguments has found so far."""

    placements: dict[str, Placement] = field(default_factory=dict)
    speed_units: dict[str, str] = field(default_factory=dict)
    """The unit of speed that an argument's header names."""

    def locate(self, error: RowError) -> RowError:
        """The same error, with its row counted as in the user's range."""
        found = self.placements.get(error.argument)
        if found is None or not 0 <= error.position < len(found.rows):
            return error
        return error.shifted(found.rows[error.position] - error.position)


class Kind:
    """How an argument's cells become a Python value. `help` is shown in the Function Wizard."""

    along: str | None = None
    takes_blank = False

    def __init__(self, help: str) -> None:
        self.help = help

    def read(self, name: str, grid: Grid, call: Call) -> Any:
        raise NotImplementedError


def described(cell: Cell) -> str:
    """A cell as a message names it."""
    if isinstance(cell, CellError):
        return f"the error {cell.code}"
    if isinstance(cell, bool):
        return str(cell).upper()
    if isinstance(cell, str):
        return f"the text {cell[:40]!r}"
    return "a blank" if cell is None else checks.exact(cell)


def text_number(text: str) -> float | None:
    """The number that text such as " 7.5", "7,5" or "5%" spells, if it spells one."""
    text = text.strip()
    if not _PLAIN_NUMBER.fullmatch(text):
        return None
    text = text.replace(",", ".")
    return float(text[:-1]) / 100 if text.endswith("%") else float(text)


def _plain_numbers(cells: Sequence[Cell]) -> checks.Floats | None:
    """The quick way with a long record, if it holds only finite numbers and blanks."""
    kinds = set(map(type, cells))
    if kinds == {float}:
        values, blanks = np.fromiter(cells, np.float64, len(cells)), 0
    elif kinds == {float, type(None)}:
        values, blanks = np.array(cells, np.float64), cells.count(None)
    else:
        return None
    return values if np.isfinite(values).sum() + blanks == values.size else None


def to_numbers(name: str, cells: Sequence[Cell], rows: Sequence[int]) -> checks.Floats:
    """Cells as numbers, a blank being NaN. Numbers stored as text count where they can mean only one thing."""
    if (plain := _plain_numbers(cells)) is not None:
        return plain
    values = np.full(len(cells), np.nan)
    doubtful: dict[str, int] = {}
    settled: set[str] = set()
    for position, cell in enumerate(cells):
        if cell is None:
            continue
        value = text_number(cell) if isinstance(cell, str) else cell
        if type(value) is not float or not math.isfinite(value):
            raise RowError(name, rows[position], f"expected a number, found {described(cell)}")
        values[position] = value
        if isinstance(cell, str) and (mark := "." if "." in cell else "," if "," in cell else ""):
            if _THOUSANDS_OR_DECIMALS.fullmatch(cell.strip()):
                doubtful.setdefault(mark, position)
            else:
                settled.add(mark)
    for mark, position in doubtful.items():
        if settled != {mark}:
            problem = (
                f"the {mark!r} in {described(cells[position])} may mark decimals or thousands; enter a number"
            )
            raise RowError(name, rows[position], problem)
    return values


def to_times(name: str, cells: Sequence[Cell], rows: Sequence[int]) -> Times:
    """Serial numbers and unambiguous text as times."""
    times = np.empty(len(cells), dtype="datetime64[s]")
    serials, is_text = _plain_numbers(cells), np.zeros(len(cells), bool)
    if serials is None:
        is_text = np.array([isinstance(cell, str) for cell in cells])
        serials = np.array([cell if type(cell) is float else np.nan for cell in cells])
    wrong = ~is_text & ~((serials >= _FIRST_SERIAL) & (serials <= _LAST_SERIAL))
    if wrong.any():
        position = int(wrong.argmax())
        raise RowError(name, rows[position], f"expected a date, found {described(cells[position])}")
    if ((serials >= 1900) & (serials <= 2200) & (serials % 1 == 0)).all():
        raise RowError(name, rows[0], f"expected a date, found {serials[0]:g}, which looks like a year")
    times[~is_text] = from_serials(serials[~is_text])
    if is_text.any():
        texts = [cell.strip() for cell in cells if isinstance(cell, str)]
        times[is_text] = _text_times(name, texts, np.asarray(rows)[is_text], alone=bool(is_text.all()))
    try:
        return as_times(name, times)
    except RowError as error:
        raise RowError(name, rows[error.position], error.problem) from None


def _text_times(name: str, texts: list[str], rows: NDArray[np.int64], *, alone: bool) -> Times:
    """Read as a file's dates are. Text that states its zone becomes UTC."""
    from windcore.readers.options import ChoiceError
    from windcore.readers.spelling.dates import NO_OFFSET, parse_dates
    from windcore.readers.spelling.shapes import MAX_CELL_BYTES

    cure = "enter real dates, or text such as 2020-12-31"
    try:
        stamps = parse_dates(
            np.array([text.encode(errors="replace")[:MAX_CELL_BYTES] for text in texts]), rows + 1
        )
    except InputError as error:
        problem = error.problem if isinstance(error, ChoiceError) else str(error)
        raise InputError(f"{name}, {problem.replace('line', 'row', 1)}; {cure}") from None
    for text, row, found in zip(texts, rows, stamps.found, strict=True):
        if not (found and _FULL_YEAR.search(text)):
            raise RowError(name, row, f"expected a date with its full year, found {described(text)}")
    if stamps.notes and not alone:
        # An Excel set to the other order turns some dates into numbers, swapped, and leaves the rest as text.
        problem = (
            f"{described(texts[0])} stands among real dates, whose days and months may be swapped; {cure}"
        )
        raise RowError(name, rows[0], problem)
    return (stamps.seconds - np.where(stamps.offsets == NO_OFFSET, 0, stamps.offsets)).astype("datetime64[s]")


class Scalar(Kind):
    def read(self, name: str, grid: Grid, call: Call) -> Any:
        cells = trimmed(grid)
        if len(cells) > 1 or len(cells[0]) > 1:
            raise InputError(f"{name} takes one value, not a range of {len(cells)} x {len(cells[0])} cells")
        try:
            return self.convert(name, cells[0][0])
        except RowError as error:
            raise InputError(f"{name}: {error.problem}") from None

    def convert(self, name: str, cell: Cell) -> Any:
        raise NotImplementedError


class Number(Scalar):
    """A float. Its bounds are the engine's to check."""

    def convert(self, name: str, cell: Cell) -> Any:
        return checks.number(name, to_numbers(name, [cell], [0])[0])


class Whole(Number):
    """An int."""

    def convert(self, name: str, cell: Cell) -> int:
        return checks.whole(name, super().convert(name, cell))


class Text(Scalar):
    """A str, less its outer spaces."""

    def convert(self, name: str, cell: Cell) -> str:
        if not isinstance(cell, str):
            raise InputError(f"{name}: expected text, found {described(cell)}")
        return cell.strip()


class Choice(Text):
    """One of `choices`, spelt as the list spells it."""

    def __init__(self, help: str, choices: Sequence[str]) -> None:
        super().__init__(help)
        self.choices = tuple(choices)

    def convert(self, name: str, cell: Cell) -> str:
        return checks.choice(name, super().convert(name, cell), self.choices)


class Flag(Scalar):
    """A bool, from TRUE or FALSE, yes or no, on or off, 1 or 0."""

    def convert(self, name: str, cell: Cell) -> bool:
        value = checks.key(cell) if isinstance(cell, str) else cell
        if value in (True, "true", "yes", "on"):
            return True
        if value in (False, "false", "no", "off"):
            return False
        raise InputError(f"{name}: expected TRUE or FALSE, found {described(cell)}")


class Date(Scalar):
    """A `pandas.Timestamp`."""

    def convert(self, name: str, cell: Cell) -> pd.Timestamp:
        return pd.Timestamp(to_times(name, [cell], [0])[0])


class TextOr(Kind):
    """A str if the argument is one cell of text that is not a number; otherwise whatever `other` reads."""

    def __init__(self, other: Kind) -> None:
        super().__init__(other.help)
        self.other = other
        self.along = other.along

    def read(self, name: str, grid: Grid, call: Call) -> Any:
        cells = trimmed(grid)
        first = cells[0][0]
        if cells == [[first]] and isinstance(first, str) and text_number(first) is None:
            return first.strip()
        return self.other.read(name, grid, call)


class Cells(Kind):
    """The grid itself, blanks and errors included."""

    takes_blank = True

    def read(self, name: str, grid: Grid, call: Call) -> Grid:
        return grid
