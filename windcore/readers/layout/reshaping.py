"""Tables that do not have a row for each time, rewritten so that they do."""

from __future__ import annotations

import datetime
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, groupby, islice

import numpy as np

from windcore.readers.layout.found import Row
from windcore.readers.layout.header import HEAD_ROWS, is_filler, padded
from windcore.readers.layout.time_columns import TYPICAL_YEAR, is_time_name
from windcore.readers.spelling import units
from windcore.readers.spelling.date_spellings import is_date, match_clock, match_date, month_number
from windcore.readers.spelling.numbers import is_gap, is_number
from windcore.readers.spelling.shapes import tidy

TITLE_ROWS = 100
"""A header of hours, days or months must come within this many rows."""
TYPICAL_HOURS = 8760

_NUMBERED = re.compile(r"(?:[^\W\d_]{1,12}[ _.]?){0,2}(\d{1,3}) ?(?:[abh]|:00 ?[ab])?", re.I)
_COUNTER = re.compile(
    r"\d|(?:h|he|hr|hour(?: ending)?|hora|heure|stunde|ora|uur|sp|period|d|day|value)[ _.]?\d", re.I
)
_COUNTS = {"hour ending": range(23, 27), "period": (48, 50, 96, 100), "day": (31,)}


@dataclass(frozen=True)
class Reshaped:
    rows: Iterator[Row]
    header_line: int
    """The line of the header, counted from 1. The rows above it are the file's own."""
    rows_a_line: float
    """How many of the rows below the header each line of the file made."""
    note: str


def times_across(head: Sequence[Row], rest: Iterable[Row]) -> Reshaped | None:
    """A table whose columns are the hours of a day, the days of a month or the months of a year."""
    for at, row in enumerate(head[:TITLE_ROWS]):
        if len(row) < 13 or not (found := _labels([tidy(cell) for cell in row])):
            continue
        part, start, labels = found
        first = next(([tidy(c) for c in below] for below in head[at + 1 :] if not is_filler(below)), [])
        dates = [match for cell in first[:start] if is_date(cell) and (match := match_date(cell))]
        is_serial = any(map(is_time_name, row[:start])) and any(
            re.fullmatch(r"\d{5}", cell) for cell in first[:start]
        )
        has_year = any(re.fullmatch(r"(?:18|19|20)\d\d", cell) for cell in first[:start])
        if part in ("day", "month") and not (has_year or any("day" not in d.groupdict() for d in dates)):
            continue
        if _has_clock(head[at + 1 :], start):
            continue
        body = chain(head[at + 1 :], rest)
        note = (
            f"The {part.split()[0].replace('time', 'hour')}s run across the columns, and were read in turn."
        )
        if dates or has_year or is_serial:
            names = [
                tidy(cell) or "date" * is_date(value) for cell, value in zip(row[:start], first, strict=False)
            ]
            names = [name or "year" * (has_year and start == 1) for name in names]
            header = [*names, part, "value"]
            return Reshaped(
                chain(head[:at], [header], _stacked(body, row, start, labels)), at + 1, len(labels), note
            )
        titled = {cell for title in head[:at] for cell in map(tidy, title) if is_date(cell)}
        if len(titled) == 1 and start:
            series = [padded(line, len(row)) for line in islice(body, HEAD_ROWS) if not is_filler(line)]
            header = ["date", part, *(" ".join(line[:start]) for line in series)]
            rows = [[*titled, label, *(line[i] for line in series)] for i, label in enumerate(labels, start)]
            return Reshaped(
                chain(head[:at], [header], (r for r in rows if any(r[2:]))), at + 1, float("inf"), note
            )
    return None


def typical_year(head: Sequence[Row], rest: Iterable[Row]) -> Reshaped | None:
    """Rows of numbers with no dates: 8,760 of them, or fewer under titles that give that number."""
    numeric = [
        len(cells := [c for c in map(tidy, row) if c]) > 0 and all(map(is_number, cells)) for row in head[:60]
    ]
    first = next((at for at in range(1, len(numeric) - 2) if all(numeric[at : at + 3])), None)
    if first is None:
        return None
    above = [at for at in range(first) if not is_filler(head[at])]
    has_units = bool(above) and 2 * sum(map(units.is_unit, head[above[-1]])) >= len(head[above[-1]])
    if len(above) < 1 + has_units:
        return None
    names_at = above[-1 - has_units]
    # SAM's wind files put a row of heights, each of them repeated, under the units.
    cells = [tidy(cell) for cell in head[first]]
    has_heights = has_units and all(map(str.isdigit, cells)) and len(set(cells)) <= len(cells) / 2
    first += has_heights
    body = list(islice((row for row in chain(head[first:], rest) if not is_filler(row)), TYPICAL_HOURS + 1))
    is_declared = any(str(TYPICAL_HOURS) in map(tidy, row) for row in head[:names_at])
    if len(body) != TYPICAL_HOURS and not (len(body) < TYPICAL_HOURS and (is_declared or has_heights)):
        return None
    leads = ["time", *[""] * (first - names_at - 1 - has_heights), *["height"] * has_heights]
    header = [[lead, *row] for lead, row in zip(leads, head[names_at:first], strict=True)]
    start = datetime.datetime(TYPICAL_YEAR, 1, 1)
    dated = ([str(start + datetime.timedelta(hours=hour)), *row] for hour, row in enumerate(body))
    note = f"The file has no dates, so it was read as the hours of a typical year, stamped {TYPICAL_YEAR}."
    return Reshaped(chain(head[:names_at], header, dated), first, 1, note)


def _labels(row: Row) -> tuple[str, int, list[str]] | None:
    """What a run of the header's cells count, where it starts, and each cell as a value of that column."""
    for kind, run in groupby(enumerate(row), lambda pair: _kind(pair[1])):
        (start, *_), cells = zip(*run, strict=True)
        if kind == "month" and [month_number(cell) for cell in cells] == list(range(1, 13)):
            return kind, start, [str(month) for month in range(1, 13)]
        if kind == "time" and len(set(cells)) >= 23:
            return kind, start, list(cells)
        if kind == "number":
            counts = [int(match[1]) for cell in cells if (match := _NUMBERED.fullmatch(cell))]
            part = next((part for part, sizes in _COUNTS.items() if len(counts) in sizes), None)
            is_counted = (
                set(np.diff(counts)) <= {0, 1} and counts[0] <= 1 and len(set(counts)) >= len(counts) - 1
            )
            if (
                part
                and is_counted
                and all(map(_COUNTER.match, cells))
                and (counts[0] or part == "hour ending")
            ):
                return part if counts[0] else "hour", start, list(map(str, counts))
    return None


def _kind(cell: str) -> str:
    if len(cell) > 30:
        return ""
    return (
        "time"
        if match_clock(cell)
        else "number"
        if _NUMBERED.fullmatch(cell)
        else "month" * bool(month_number(cell))
    )


def _has_clock(rows: Sequence[Row], start: int) -> bool:
    """Whether the rows carry times of day of their own, so that the numbered columns are something else."""
    return any(
        match_clock(tidy(cell)) or re.search(r" 0?[1-9]\d?:\d\d", cell)
        for row in rows[:5]
        for cell in row[:start]
    )


def _stacked(rows: Iterable[Row], header: Row, start: int, labels: Sequence[str]) -> Iterator[Row]:
    """As many rows for each line as there are labels. An empty cell makes an empty row: its day may not exist."""
    for row in rows:
        cells = padded(row, start + len(labels))
        for label, cell in zip(labels, cells[start:], strict=True):
            yield [] if is_gap(tidy(cell)) or row == header else [*cells[:start], label, cell]
