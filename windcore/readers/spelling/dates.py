"""Columns of dates and of times of day read into seconds, with the day-month order settled by the data."""

from __future__ import annotations

import datetime
import functools
import re
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from windcore.checks import Integers
from windcore.errors import InputError
from windcore.readers.options import ChoiceError
from windcore.readers.spelling.date_spellings import ZONE_HOURS, match_clock, match_date, month_number
from windcore.readers.spelling.shapes import Cells, Mask, Shape, by_shape, quoted

DAY_SECONDS = 86_400
NO_OFFSET = np.iinfo(np.int32).min
ORDER_WORDS = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}

Parts = NDArray[np.int32]

_FIRST_YEAR, _YEARS = 1800, 500


@dataclass(frozen=True)
class Stamps:
    """What the cells say. Rows that are not `found` hold nothing of meaning."""

    seconds: Integers
    """The clock's reading, counted from 1970-01-01 (or from midnight, for a column of times of day)."""
    offsets: Parts
    """Seconds ahead of UTC where the cell states them, else `NO_OFFSET`."""
    found: Mask
    notes: tuple[str, ...] = ()


def parse_dates(cells: Cells, lines: Integers, order: str | None = None, likely: str | None = None) -> Stamps:
    """Read a column of dates. `order` is the user's word, and `likely` the header's or the provider's."""
    year, month, day, clock = np.ones((4, cells.size), np.int32)
    offsets = np.full(cells.size, NO_OFFSET, np.int32)
    found, open_order, short_year, has_day = np.zeros((4, cells.size), bool)
    for shape in by_shape(cells):
        if not (match := match_date(shape.example)):
            continue
        parts, rows = match.groupdict(), slice(None) if shape.rows.size == cells.size else shape.rows
        found[rows], open_order[rows], short_year[rows] = True, "open_order" in parts, len(parts["year"]) == 2
        year[rows] = shape.integers(match, "year")
        month[rows] = (
            (month_number(parts["name"]) or 0) if "name" in parts else shape.integers(match, "month")
        )
        has_day[rows] = "day" in parts
        day[rows] = shape.integers(match, "day") if "day" in parts else 1
        clock[rows], offsets[rows] = _clock(shape, match), _offset(shape, match)

    if (behind := (offsets <= 0) & (offsets != NO_OFFSET)).any() and np.ptp(clock[behind]):
        lengths = (-offsets[behind] - clock[behind]) % DAY_SECONDS
        if not np.ptp(lengths) and lengths[0] <= 3 * 3600:  # 00:00-01:00 is a span, not an offset from UTC.
            offsets[behind] = NO_OFFSET
    if clock[found.argmax()] % 3600 == 1 and (clock[found] % 3600 == 1).all():
        clock -= 1  # A period that is written to start a second after the last one ends.
    bare = np.flatnonzero(short_year & ~has_day)
    if bare.size and 2 * np.count_nonzero(np.diff(month[bare])) < bare.size:
        raise InputError(
            f"line {lines[bare[0]]}: {quoted(cells[bare[0]])} may be a day with no year; write the year in full"
        )

    def read_as(order: str) -> tuple[Integers, Mask]:
        years, months, days = year, month, day
        if order == "mdy":
            months, days = np.where(open_order, day, month), np.where(open_order, month, day)
        elif order == "ymd":
            swap = open_order & short_year
            years, days = np.where(swap, day, year), np.where(swap, year, day)
        if short_year.any():
            years = np.where(short_year, _with_century(years), years)
        counted, valid = calendar_days(years, months, days)
        return counted, (valid & (clock >= 0)) | ~found

    orders = ["dmy", "mdy", *["ymd"] * bool(short_year[open_order].all())] if open_order.any() else ["dmy"]
    if order and order not in orders and open_order.any():
        raise ChoiceError(
            "date_order", f"{quoted(cells[open_order.argmax()])} does not start with a year", orders
        )
    readings = {name: read_as(name) for name in ([order] if order in orders else orders)}
    chosen = _settle_order(readings, likely, open_order, cells, lines)
    counted = readings[chosen][0]
    notes = []
    if open_order.any():
        _refuse_half_converted(counted, day, found & ~open_order, open_order, cells, lines)
        notes.append(f"Dates were read {ORDER_WORDS[chosen]}.")
    if short_year.any():
        notes.append(f"Two-digit years were read as {_latest_year() - 99} to {_latest_year()}.")
    return Stamps(counted * DAY_SECONDS + clock, offsets, found, tuple(notes))


def parse_clocks(cells: Cells) -> Stamps:
    """Read a column of times of day, such as 14:30 or 2:30 PM."""
    seconds = np.full(cells.size, -1, np.int64)
    offsets = np.full(cells.size, NO_OFFSET, np.int32)
    for shape in by_shape(cells):
        if match := match_clock(shape.example):
            seconds[shape.rows], offsets[shape.rows] = _clock(shape, match), _offset(shape, match)
    return Stamps(seconds, offsets, seconds >= 0)


def has_time_of_day(seconds: Integers) -> bool:
    return bool((seconds[:100] % DAY_SECONDS).any() or (seconds % DAY_SECONDS).any())


def calendar_days(year: NDArray, month: NDArray, day: NDArray) -> tuple[Integers, Mask]:
    """Days since 1970-01-01, and whether each date exists and lies from 1800 to 2299."""
    valid = (year >= _FIRST_YEAR) & (year < _FIRST_YEAR + _YEARS) & (month >= 1) & (month <= 12) & (day >= 1)
    months = np.where(valid, (year - _FIRST_YEAR) * 12 + month - 1, 0)
    lengths = np.diff(_month_starts()).astype(np.uint8)
    return _month_starts().take(months) + (day - 1), valid & (day <= lengths.take(months))


@functools.cache
def _month_starts() -> Integers:
    months = np.datetime64(f"{_FIRST_YEAR}-01") + np.arange(_YEARS * 12 + 1)
    return months.astype("datetime64[D]").astype(np.int64)


def _latest_year() -> int:
    """Records are of the past, so a two-digit year is never later than next year."""
    return datetime.date.today().year + 1


def _with_century(years: Parts) -> Parts:
    return _latest_year() - (_latest_year() - years) % 100


def _clock(shape: Shape, match: re.Match[str]) -> NDArray | int:
    """Seconds since midnight, 24:00 included, and -1 for a time that does not exist."""
    parts = match.groupdict()
    if not parts.get("hour"):
        return 0
    hour, minute, second, tenth = (
        shape.integers(match, name) if parts.get(name) else 0
        for name in ("hour", "minute", "second", "tenth")
    )
    valid = np.logical_and(minute < 60, second <= 60)
    if parts.get("half"):
        valid = valid & (hour <= 12)
        hour = hour % 12 + 12 * (parts["half"].lower() == "p")
    seconds = hour * 3600 + minute * 60 + second + (tenth >= 5)
    return np.where(valid & (seconds <= DAY_SECONDS), seconds, -1)


def _offset(shape: Shape, match: re.Match[str]) -> NDArray | int:
    parts = match.groupdict()
    if parts.get("sign"):
        minutes = shape.integers(match, "zone_minute") if parts["zone_minute"] else 0
        return (shape.integers(match, "zone_hour") * 3600 + minutes * 60) * (
            1 if parts["sign"] == "+" else -1
        )
    return ZONE_HOURS[parts["zone"].upper()] * 3600 if parts.get("zone") else NO_OFFSET


def _settle_order(
    readings: dict[str, tuple[Integers, Mask]],
    likely: str | None,
    open_order: Mask,
    cells: Cells,
    lines: Integers,
) -> str:
    possible = [order for order, (_, valid) in readings.items() if valid.all()]
    if "ymd" in readings and len(readings) > 1 and likely != "ymd":
        # Nearly any dd/mm/yy is a yy/mm/dd too, but read so, a record leaps a year from one row to the next.
        best = max(("dmy", "mdy"), key=lambda order: readings[order][1].sum())
        if _usual_leap(readings["ymd"][0][open_order]) >= max(
            _usual_leap(readings[best][0][open_order & readings[best][1]]), 300
        ):
            readings = {order: readings[order] for order in ("dmy", "mdy")}
            possible = [order for order in possible if order != "ymd"]
    if not possible:
        order = max(readings, key=lambda order: readings[order][1].sum())
        row = readings[order][1].argmin()
        how = f", read {ORDER_WORDS[order]} like the others," if open_order[row] else ""
        raise InputError(
            f"line {lines[row]}: {quoted(cells[row])}{how} is not a date and time from 1800 to 2299"
        )
    if likely in possible:
        return likely
    differ = (
        np.any([readings[order][0] != readings[possible[0]][0] for order in possible], axis=0) & open_order
    )
    if differ.any():
        row = differ.argmax()
        ways = " or ".join(
            f"{np.datetime64(int(readings[order][0][row]), 'D')} ({order})" for order in possible
        )
        raise ChoiceError(
            "date_order",
            f"line {lines[row]}: {quoted(cells[row])} may be {ways}, and no date settles the day-month order",
            possible,
        )
    return possible[0]


def _usual_leap(days: Integers) -> float:
    leaps = np.abs(np.diff(days))
    return float(np.median(leaps[leaps > 0])) if leaps.any() else 0.0


def _refuse_half_converted(
    counted: Integers, day: Parts, settled: Mask, open_order: Mask, cells: Cells, lines: Integers
) -> None:
    """A spreadsheet set to the other order swaps the dates that it can read, and leaves the rest as text."""
    if not settled.any() or day[settled].max() > 12:
        return
    steps = np.diff(counted[settled | open_order])
    if (steps > 0).any() and (steps < 0).any():
        row = open_order.argmax()
        raise InputError(
            f"line {lines[row]}: {quoted(cells[row])} is text among real dates that are out of order, so a "
            "spreadsheet has probably swapped their days and months; import the original file"
        )
