"""The kinds of argument that take a column: or a row, or the table that holds the column."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from operator import itemgetter
from typing import Any

import numpy as np
import pandas as pd

from windcore import checks
from windcore.checks import Floats
from windcore.errors import InputError, RowError
from windcore.records import Times
from xl_addin.cells.scalars import Call, Kind, Placement, described, text_number, to_numbers, to_times
from xl_addin.cells.speed_units import header_unit
from xl_addin.spreadsheet.cell_values import Cell, Grid, Line, transposed, trimmed

DATE_HEADERS = ("Date", "Dates", "Time", "Time UTC", "Timestamp", "Datetime", "Day")
_LABEL_HEADERS = {checks.key(header) for header in (*DATE_HEADERS, "Year", "Month", "Week", "Period")}
_NOT_HEADERS = re.compile(
    r"n/?a|nan|null|none|nil|missing|tbd|true|false|[\W\d]*\d\s*[a-z/€$£]{1,4}|(eur|usd|gbp)[\W\d]*\d"
    r"|\d{4}-\d\d-\d\dt.*|\d{1,2}\W*[a-z]{3,9}\W*\d{2,4}\b.*|[a-z]{3,9}\W+\d{1,2}\W+\d{4}\b.*"
)
"""Text with letters in it that is data all the same: a missing code, a number with its unit, a date."""


def is_header(cell: Cell) -> bool:
    return (
        isinstance(cell, str)
        and any(character.isalpha() for character in cell)
        and text_number(cell) is None
        and not _NOT_HEADERS.fullmatch(cell.strip().casefold())
    )


def header_key(cell: Cell) -> str:
    """A header as it is compared: its `checks.key`, less a unit in brackets."""
    return checks.key(re.sub(r"[(\[].*", "", cell)) if isinstance(cell, str) else ""


def upright(grid: Grid) -> Grid:
    """A table with its headers on top, if it came with them down the side."""
    cells = trimmed(grid)
    if not all(map(is_header, cells[0])) and all(is_header(row[0]) for row in cells):
        return transposed(grid[: len(cells)])
    return grid


def pick_line(name: str, grid: Grid, headers: Sequence[str], *, labels: bool = False) -> list[Cell]:
    """The one column or row that `grid` is, or holds under one of `headers`. Its header stays on.

    Failing a named header, a table of one label column (dates, years) and one other gives that other, or the
    label column itself if `labels` is set.
    """
    cells = trimmed(grid)
    if len(cells[0]) == 1 and (len(cells) > 1 or len(grid) >= len(grid[0])):
        return list(map(itemgetter(0), grid))
    if len(cells) == 1:
        return grid[0]
    table = upright(grid)
    top = trimmed(table)[0]
    found = [header_key(cell) for cell in top]
    wanted = [checks.key(header) for header in (*headers, name)]
    matches = next(
        ([i for i, key in enumerate(found) if key == want] for want in wanted if want in found), []
    )
    if not matches and len(top) == 2 and found[0] in _LABEL_HEADERS:
        matches = [0 if labels else 1]
    if len(matches) != 1:
        raise InputError(
            f"{name}: expected one column, or a table with one column headed {(*headers, name)[0]!r}; "
            f"found {len(top)} columns starting with {', '.join(map(described, top[:6]))}"
        )
    return list(map(itemgetter(matches[0]), table))


def _filled_length(cells: Sequence[Cell]) -> int:
    length = len(cells)
    while length and cells[length - 1] is None:
        length -= 1
    return length


def _taken(line: list[Cell], rows: Sequence[int]) -> list[Cell]:
    if isinstance(rows, range) and rows.stop <= len(line):
        return line[rows.start : rows.stop]
    return [line[row] for row in rows]


def _data_start(line: Sequence[Cell], *, titles: bool) -> int:
    """The row after the header, or after every line of text on top if `titles` may be there."""
    start = 0
    for row, cell in enumerate(line):
        if is_header(cell):
            start = row + 1
            if not titles:
                break
        elif cell is not None:
            break
    return start


def _is_label(cell: Cell) -> bool:
    return isinstance(cell, str) and text_number(cell) is None


def _aligned_rows(name: str, line: list[Cell], leader_name: str, leader: Placement) -> Sequence[int]:
    """The rows of `line` that go with the leading column's values."""
    start = _data_start(line, titles=True)
    same_height = len(line) == leader.height
    if same_height and leader.start and start < leader.start and _is_label(line[leader.start - 1]):
        start = leader.start  # Beside the other's header, text such as "80m" is a header too.
    side_by_side = same_height and all(cell is None for cell in line[start : leader.start])
    if side_by_side and (leader.start or not start):
        start = leader.start
    if same_height and bool(start) != bool(leader.start):
        headed, bare = (name, leader_name) if start else (leader_name, name)
        row = max(start, leader.start) - 1
        raise RowError(
            name, row, f"the columns do not line up, as {headed} has a header here and {bare} a value"
        )
    shift = start - leader.start
    rows = [row + shift for row in leader.rows] if shift else leader.rows
    filled = _filled_length(line)
    if len(line) - shift != leader.height and filled != rows[-1] + 1:
        raise InputError(
            f"the columns must be equally long: {leader_name} has {rows[-1] + 1 - start:,} rows, "
            f"{name} has {max(filled - start, 0):,}"
        )
    if len(rows) != filled - start or rows[-1] + 1 != filled:
        taken = set(rows)
        for row in range(start, filled):
            if line[row] is not None and row not in taken:
                raise RowError(name, row, f"there is a value, but {leader_name} is blank in that row")
    return rows


def _once_for_a_line(read: Callable[[Any, str, Grid, Call], Any]) -> Callable[..., Any]:
    """A study hands one long `Line` to a dozen functions, and reading it takes longer than their work."""

    def remembering(kind: Any, name: str, grid: Grid, call: Call) -> Any:
        if not isinstance(grid, Line):
            return read(kind, name, grid, call)
        # Headers are no part of the manner: a line has only itself to pick.
        manner = (read, kind.gaps, call.placements.get(kind.along))
        found = next((each for each in grid.readings if each[0] == manner), None)
        if found is None:
            found = (manner, read(kind, name, grid, call), call.placements[name], call.speed_units.get(name))
            grid.readings.append(found)
        _, values, call.placements[name], unit = found
        if unit:
            call.speed_units[name] = unit
        return values.copy()

    return remembering


class Numbers(Kind):
    """A 1-D float array.

    `headers` find the column in a table. With `gaps` a blank is NaN, otherwise an error. `along` names the
    argument (dates, say) that this one runs beside: it then gives one value for each of that one's.
    """

    def __init__(
        self, help: str, headers: Sequence[str] = (), *, gaps: bool = False, along: str | None = None
    ) -> None:
        super().__init__(help)
        self.headers = tuple(headers)
        self.gaps = gaps
        self.along = along

    @_once_for_a_line
    def read(self, name: str, grid: Grid, call: Call) -> Any:
        return self.from_line(name, pick_line(name, grid, self.headers), call)

    def from_line(self, name: str, line: list[Cell], call: Call) -> Floats:
        rows: Sequence[int]
        if self.along in call.placements:
            rows = _aligned_rows(name, line, self.along, call.placements[self.along])
        else:
            rows = range(_data_start(line, titles=False), _filled_length(line))
        if not rows:
            raise InputError(
                f"{name}: expected numbers, found only {described(line[_filled_length(line) - 1])}"
            )
        values = to_numbers(name, _taken(line, rows), rows)
        if not self.gaps and np.isnan(values).any():
            raise RowError(name, rows[int(np.isnan(values).argmax())], "expected a number, found a blank")
        call.placements[name] = Placement(rows, rows[0], len(line))
        if unit := header_unit(line[: rows[0]]):
            call.speed_units[name] = unit
        return values


class Dates(Kind):
    """A 1-D `datetime64[s]` array. Title lines and empty rows are passed over, unless `gaps` is off."""

    def __init__(self, help: str, headers: Sequence[str] = DATE_HEADERS, *, gaps: bool = True) -> None:
        super().__init__(help)
        self.headers = tuple(headers)
        self.gaps = gaps

    @_once_for_a_line
    def read(self, name: str, grid: Grid, call: Call) -> Times:
        line = pick_line(name, grid, self.headers, labels=True)
        start = _data_start(line, titles=self.gaps)
        rows: Sequence[int] = range(start, _filled_length(line))
        if self.gaps and not all(_taken(line, rows)):
            rows = [row for row in rows if line[row] is not None]
        if not rows:
            raise InputError(f"{name}: expected dates, found only {described(line[max(start - 1, 0)])}")
        times = to_times(name, _taken(line, rows), rows)
        call.placements[name] = Placement(rows, start, len(line))
        return times


class Yearly(Numbers):
    """A `pandas.Series` with one entry for each year in turn, NaN for a year left out.

    A table's Year column puts the rows in order and shows the years that are absent. Without one, the
    rows are taken as consecutive years, numbered from 1. With `to_last_year`, years that the table lists after its
    last value keep their place too, as a forecast needs.
    """

    def __init__(self, help: str, headers: Sequence[str] = ("Index",), *, to_last_year: bool = False) -> None:
        super().__init__(help, headers, gaps=True)
        self.to_last_year = to_last_year

    def read(self, name: str, grid: Grid, call: Call) -> pd.Series:
        table = upright(grid)
        cells = trimmed(table)
        if len(cells) > 1 and len(cells[0]) == 2 and all(_is_year(row[0]) for row in cells):
            year_line, line = transposed(cells)
        else:
            line = pick_line(name, grid, self.headers)
            keys = [header_key(cell) for cell in cells[0]] if len(cells) > 1 and len(cells[0]) > 1 else []
            first = [row[0] for row in table]
            if "year" in keys:
                year_line = [row[keys.index("year")] for row in table]
            else:
                year_line = first if keys and first != line and looks_like_years(first[1:]) else []
        values = self.from_line(name, line, call)
        if not year_line:
            return pd.Series(values, index=pd.RangeIndex(1, values.size + 1, name="Year"))
        rows = call.placements.pop(name).rows
        if self.to_last_year:
            rows = [*rows, *(row for row in range(rows[-1] + 1, len(year_line)) if _is_year(year_line[row]))]
        record = pd.Series(values).reindex(range(len(rows)))
        return by_year(name, record, [year_line[row] for row in rows], rows, call)


def _is_year(cell: Cell) -> bool:
    return type(cell) is float and cell.is_integer() and 1800 <= cell < 2300


def looks_like_years(cells: Sequence[Cell]) -> bool:
    """Whether a column under another header, or none, runs as years do. Full-load hours near 2000 do not."""
    filled = [cell for cell in cells if cell is not None]
    if len(filled) < 2 or not all(map(_is_year, filled)):
        return False
    years = np.array(filled)
    return np.unique(years).size == years.size and bool(np.ptp(years) < 2 * years.size)


def by_year(name: str, data: Any, years: Sequence[Cell], rows: Sequence[int], call: Call) -> Any:
    """A Series or frame put on every year from its first to its last."""
    row_of: dict[int, int] = {}
    blank = np.isnan(data.to_numpy()).reshape(len(data), -1).all(axis=1)
    kept = [i for i, year in enumerate(years) if year is not None or not blank[i]]
    kept_rows = [rows[i] for i in kept]
    for year, row in zip(to_numbers(name, [years[i] for i in kept], kept_rows), kept_rows, strict=True):
        if not (year.is_integer() and 0 <= year < 3000):
            raise RowError(
                name, row, f"expected a year, found {'a blank' if np.isnan(year) else checks.exact(year)}"
            )
        if int(year) in row_of:
            raise RowError(name, row, f"the year {year:g} is given twice")
        row_of[int(year)] = row
    if not row_of:
        raise InputError(f"{name}: the table has no rows")
    every_year = pd.RangeIndex(min(row_of), max(row_of) + 1, name="Year")
    call.placements[name] = Placement([row_of.get(year, 0) for year in every_year])
    return data.iloc[kept].set_axis(list(row_of)).reindex(every_year)
