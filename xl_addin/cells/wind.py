"""The kinds of argument that take wind records: speeds with their spread, a mast's table, flagged periods."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from operator import itemgetter
from typing import Any

import numpy as np
import pandas as pd

from windcore import checks
from windcore.checks import Floats
from windcore.errors import InputError, RowError
from windcore.records import Times
from xl_addin.cells.columns import DATE_HEADERS, Dates, Numbers, header_key, is_header, pick_line, upright
from xl_addin.cells.scalars import (
    Call,
    Cells,
    Date,
    Kind,
    Placement,
    Text,
    described,
    text_number,
    to_numbers,
)
from xl_addin.cells.tables import Table
from xl_addin.spreadsheet.cell_values import Cell, Grid, transposed, trimmed

SPEED_HEADERS = ("Speed", "Speeds", "Wind speed", "speed_ms", "Mean speed", "Wind", "Value")
_SPREAD_WORDS = {"spread", "sd", "std", "stdev", "deviation"}
_PERIOD_HEADERS = (*DATE_HEADERS, "Year", "Period", "Month")
_SMALLEST_DATE = 10_000
_MOST_SENSORS = 9


class Speeds(Numbers):
    """A column of speeds beside a column of dates, NaN for a blank."""

    def __init__(self, help: str, along: str = "dates") -> None:
        super().__init__(help, SPEED_HEADERS, gaps=True, along=along)


class SpeedsAndSpread(Speeds):
    """(speeds, spread). The spread is the column headed so, or the second of two with no headers; else None."""

    def read(self, name: str, grid: Grid, call: Call) -> tuple[Floats, Floats | None]:
        table = upright(grid)
        cells = trimmed(table)
        top = cells[0] if len(cells) > 1 else []
        headed = [i for i, cell in enumerate(top) if _SPREAD_WORDS & set(header_key(cell).split("_"))]
        bare = (
            len(top) == 2
            and not any(map(is_header, top))
            and not _holds_dates(list(map(itemgetter(0), cells)))
        )
        if len(top) < 2 or not (len(headed) == 1 or bare):
            return super().read(name, grid, call), None
        column = 1 if bare else headed[0]
        lines = transposed(table)
        spread = lines.pop(column)
        line = lines[0] if len(lines) == 1 else pick_line(name, transposed(lines), self.headers)
        return self.from_line(name, line, call), self.from_line("spread", spread, call)


@dataclass(frozen=True, eq=False)
class MastTable:
    """`speeds` has a column for each sensor, and `times` is None for a table without dates."""

    times: Times | None
    speeds: Floats


class Mast(Kind):
    """A `MastTable`, from columns of speeds that may follow a column of dates. Empty last columns do not count."""

    def read(self, name: str, grid: Grid, call: Call) -> MastTable:
        cells = trimmed(upright(grid))
        in_rows = len(cells[0]) > max(len(cells), _MOST_SENSORS) and not is_header(cells[0][0])
        lines = cells if in_rows else transposed(cells)
        while len(lines) > 1 and _empty(lines[-1]):
            lines = lines[:-1]
        if len(lines) > 1 and _holds_dates(lines[0]):
            times = Dates("").read(name, lines[:1], call)
            reader = Numbers("", gaps=True, along="its first column")
            call.placements["its first column"] = call.placements[name]
            return MastTable(
                times, np.column_stack([reader.from_line(name, line, call) for line in lines[1:]])
            )
        start = int(any(is_header(line[0]) for line in lines))
        rows = range(start, len(lines[0]))
        call.placements[name] = Placement(rows)
        return MastTable(None, np.column_stack([to_numbers(name, line[start:], rows) for line in lines]))


class ByPeriod(Numbers):
    """A `pandas.Series`, labelled by its table's first column if that holds years, periods or dates."""

    def __init__(self, help: str, headers: Sequence[str], along: str | None = None) -> None:
        super().__init__(help, headers, gaps=True, along=along)

    def read(self, name: str, grid: Grid, call: Call) -> pd.Series:
        table = trimmed(upright(grid))
        if len(table[0]) < 2 or header_key(table[0][0]) not in map(checks.key, _PERIOD_HEADERS):
            return pd.Series(super().read(name, grid, call))
        values = Numbers("", self.headers, gaps=True).read(name, table, call)
        rows = call.placements[name].rows
        labels = [table[row][0] for row in rows]
        for row, label in zip(rows, labels, strict=True):
            if not isinstance(label, float | str):
                raise RowError(
                    name, row, f"expected a year or a period in the first column, found {described(label)}"
                )
        return pd.Series(values, pd.Index(labels, dtype=object))


class Periods(Table):
    """A list of dicts with "Start", "Stop" and perhaps "Sensor", from a headed table or two bare columns."""

    def __init__(self, help: str) -> None:
        columns = {"Start": Date(""), "Stop": Date(""), "Sensor": Text(""), "Reason": Cells("")}
        super().__init__(help, columns, required=("Start", "Stop"))

    def read(self, name: str, grid: Grid, call: Call) -> list[dict[str, Any]]:
        cells = trimmed(grid)
        if any(is_header(cell) for cell in cells[0]):
            return super().read(name, grid, call)
        if len(cells[0]) != 2:
            raise InputError(f"{name}: expected two columns, start and stop, or a table with those headers")
        try:
            periods = super().read(name, [["Start", "Stop"], *cells], call)
        except RowError as error:
            raise error.shifted(-1) from None
        call.placements[name] = Placement([row - 1 for row in call.placements[name].rows])
        return periods


def _empty(line: list[Cell]) -> bool:
    return is_header(line[0]) and all(cell is None for cell in line[1:])


def _holds_dates(line: list[Cell]) -> bool:
    """By its header, or else by its first value: text that is no number, or a number too large for a speed."""
    if header_key(line[0]) in map(checks.key, DATE_HEADERS):
        return True
    first = next((cell for cell in line if cell is not None and not is_header(cell)), None)
    if isinstance(first, str):
        return text_number(first) is None and any(character.isdigit() for character in first)
    return isinstance(first, float) and first >= _SMALLEST_DATE
