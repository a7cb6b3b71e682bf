"""The stamps that a table's time columns make together."""

from __future__ import annotations

import re
import time
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from windcore.checks import Floats, Integers
from windcore.errors import InputError
from windcore.readers.layout.time_columns import OF_DAY, TYPICAL_YEAR, TimeColumns, match_week
from windcore.readers.options import ChoiceError
from windcore.readers.spelling import dates, zones
from windcore.readers.spelling.date_spellings import (
    ZONE_HOURS,
    month_number,
)
from windcore.readers.spelling.dates import DAY_SECONDS, NO_OFFSET, Stamps
from windcore.readers.spelling.shapes import Cells, Mask, by_shape, quoted

_PERIODS_A_DAY = (24, 48, 96, 288)


def read_stamps(
    columns: TimeColumns,
    cells: Mapping[int, Cells],
    lines: Integers,
    order: str | None,
    likely: str | None,
    from_1904: bool,
    zone: str | None = None,
) -> Stamps:
    """The stamp of each row. A row whose first time column holds no date is left to the caller."""
    if "date" in columns:
        stamps = dates.parse_dates(cells[columns["date"]], lines, order, likely)
        if "day" in columns:
            day = _whole(cells[columns["day"]], stamps.found, lines, "a day", 31)
            stamps = replace(stamps, seconds=stamps.seconds + (day - 1) * DAY_SECONDS)
    elif "year_week" in columns or "week" in columns:
        stamps = _from_weeks(columns, cells, lines)
    elif "count" in columns:
        stamps = _counted(cells[columns["count"]], lines, from_1904)
    else:
        stamps = _from_parts(columns, cells, lines)
    if "zone" in columns:
        names, codes = np.unique(cells[columns["zone"]], return_inverse=True)
        known = [ZONE_HOURS[name] * 3600 if name in ZONE_HOURS else NO_OFFSET for name in names.astype(str)]
        stamps = replace(stamps, offsets=np.array(known, np.int32)[codes])
    if (at := columns.get("clock", columns.get("clock_ending"))) is not None:
        clocks = dates.parse_clocks(cells[at])
        _require(clocks.found | ~stamps.found, cells[at], lines, "a time of day")
        if "clock_ending" in columns:
            note = "The file gives each hour's end, and its start was stamped."
            clocks = replace(clocks, seconds=clocks.seconds - 3600)
            stamps = replace(stamps, notes=(*stamps.notes, note))
        offsets = np.where(clocks.offsets == NO_OFFSET, stamps.offsets, clocks.offsets)
        return replace(
            stamps, seconds=stamps.seconds // DAY_SECONDS * DAY_SECONDS + clocks.seconds, offsets=offsets
        )
    return _with_hours(stamps, columns, cells, lines, zone) if columns.keys() & OF_DAY else stamps


def _plain_numbers(cells: Cells) -> Floats:
    """Numbers with no thousands mark, and names of months. Anything else is NaN."""
    values = np.full(cells.size, np.nan)
    for shape in by_shape(cells):
        if re.fullmatch(r"-?[0-9]{1,15}([.,][0-9]+)?(e-?[0-9]{1,2})?", shape.example):
            values[shape.rows] = np.strings.replace(cells[shape.rows], b",", b".").astype(np.float64)
        elif month := month_number(shape.example):
            values[shape.rows] = month
    return values


def _whole(cells: Cells, found: Mask, lines: Integers, what: str, highest: int) -> Integers:
    values = _plain_numbers(cells)
    _require(
        ~found | ((values == np.floor(values)) & (values >= 0) & (values <= highest)), cells, lines, what
    )
    return np.where(found, values, 1).astype(np.int64)


def _require(valid: Mask, cells: Cells, lines: Integers, what: str) -> None:
    if not valid.all():
        raise InputError(f"line {lines[valid.argmin()]}: {quoted(cells[valid.argmin()])} is not {what}")


def _stamps(seconds: Integers, found: Mask, *notes: str, offset: int = NO_OFFSET) -> Stamps:
    return Stamps(seconds, np.full(seconds.size, offset, np.int32), found, notes)


def _from_parts(columns: TimeColumns, cells: Mapping[int, Cells], lines: Integers) -> Stamps:
    found = ~np.isnan(_plain_numbers(cells[columns.get("year", columns.get("month", 0))]))
    parts = {
        part: _whole(cells[columns[part]], found, lines, f"a {part.replace('_', ' ')}", highest)
        if part in columns
        else np.full(found.size, TYPICAL_YEAR if part == "year" else 1)
        for part, highest in {"year": 2299, "month": 12, "day": 31, "day_of_year": 366}.items()
    }
    _refuse_water_years(parts["year"][found], parts["month"][found])
    days, valid = dates.calendar_days(parts["year"], parts["month"], parts["day"])
    days = days + parts["day_of_year"] - 1
    last_days, _ = dates.calendar_days(parts["year"], np.array(12), np.array(31))
    valid = (valid & (days <= last_days) & (parts["day_of_year"] > 0)) | ~found
    if not valid.all():
        written = ", ".join(f"{part} {parts[part][valid.argmin()]}" for part in parts if part in columns)
        raise InputError(f"line {lines[valid.argmin()]}: {written} is not a date from 1800 to 2299")
    note = f"The file gives no year, so it was read as a typical one, stamped {TYPICAL_YEAR}."
    return _stamps(days * DAY_SECONDS, found, *[note] * ("year" not in columns))


def _refuse_water_years(year: Integers, month: Integers) -> None:
    """Countries name such a year by its start or by its end, so its months cannot be placed."""
    years, months = np.diff(year), np.diff(month)
    if ((years == 0) & (months == -11)).any() and (starts := (years == 1) & (months == 1)).any():
        raise InputError(
            f"the years start in month {month[1:][starts][0]}, as water years do: give each row its calendar year"
        )


def _from_weeks(columns: TimeColumns, cells: Mapping[int, Cells], lines: Integers) -> Stamps:
    """The Monday of each ISO week. Week 1 is that of 4 January."""
    written = cells[columns.get("year_week", columns.get("week", 0))]
    if "week" in columns:
        found = ~np.isnan(_plain_numbers(cells[columns["year"]]))
        year = _whole(cells[columns["year"]], found, lines, "a year", 2299)
        week = _whole(written, found, lines, "a week", 53)
    else:
        year, week = np.zeros((2, written.size), np.int64)
        for shape in by_shape(written):
            if match := match_week(shape.example):
                year[shape.rows], week[shape.rows] = (
                    shape.integers(match, part) for part in ("year", "week")
                )
        found = year > 0
    fourth, valid = dates.calendar_days(year, np.array(1), np.array(4))
    mondays = fourth - (fourth + 3) % 7 + 7 * (week - 1)
    valid &= (week > 0) & (mondays + 3 <= dates.calendar_days(year, np.array(12), np.array(31))[0])
    _require(valid | ~found, written, lines, "an ISO week of its year")
    return _stamps(mondays * DAY_SECONDS, found, "Each ISO week was stamped on its Monday.")


def _counted(cells: Cells, lines: Integers, from_1904: bool) -> Stamps:
    """Years, YYYYMM, Excel's serial days, or Unix seconds or milliseconds, told apart by their size."""
    values = _plain_numbers(cells)
    found = ~np.isnan(values)
    usual = np.median(np.abs(values[found])) if found.any() else 0
    if 1800 <= usual < 2300 or 180_000 <= usual < 230_000:
        whole = _whole(cells, found, lines, "a year or a month", 230_000)
        year, month = (whole, np.array(1)) if usual < 2300 else np.divmod(whole, 100)
        days, valid = dates.calendar_days(year, month, np.array(1))
        _require(valid | ~found, cells, lines, "a year or a month")
        return _stamps(days * DAY_SECONDS, found)
    if usual < 100_000:
        _require(~found | ~np.strings.startswith(cells, b"0"), cells, lines, "a date with its century")
        _require(~found | ((values > 60) & (values < 100_000)), cells, lines, "an Excel date")
        seconds = (np.where(found, values, 0) - (24_107 if from_1904 else 25_569)) * DAY_SECONDS
        rounded = np.round(seconds / 60) * 60  # Five decimals of a day are only good to half a second.
        seconds = rounded if (np.abs(rounded - seconds) < 5).all() else np.round(seconds)
        return _stamps(
            seconds.astype(np.int64),
            found,
            f"Dates were read as Excel's serial numbers, counted from {1904 if from_1904 else 1900}.",
        )
    seconds = np.round(np.where(found, values, 0) / (1000 if usual > 1e10 else 1))
    _require((np.abs(seconds) < time.time() + 366 * DAY_SECONDS) & (usual > 1e8), cells, lines, "a date")
    return _stamps(seconds.astype(np.int64), found, "Dates were read as Unix time.", offset=0)


def _with_hours(
    stamps: Stamps, columns: TimeColumns, cells: Mapping[int, Cells], lines: Integers, zone: str | None
) -> Stamps:
    """Add a numeric time of day: hours, HHMM, Excel's fraction of a day, or periods counted from 1."""
    kind = next(part for part in OF_DAY if part in columns)
    found, notes, written = stamps.found, stamps.notes, cells[columns[kind]]
    midnights = stamps.seconds // DAY_SECONDS * DAY_SECONDS
    hours = np.where(found, _plain_numbers(written), 0)
    _require((hours >= 0) & (hours <= 2400), written, lines, "a time of day")
    is_from_one = found.any() and hours[found].min() > 0 and "minute" not in columns and not (hours % 1).any()
    if kind == "period" or (is_from_one and (24 if kind == "hour" else 1) <= hours.max() <= 25):
        seconds = np.zeros(hours.size)
        seconds[found] = _counted_periods(
            midnights[found], hours[found], lines[found], zone, kind != "period"
        )
        what = "period" if kind == "period" else "hour"
        notes += (f"{what.title()}s are numbered from 1, so {what} 1 was stamped 00:00, its start.",)
    elif (hours % 1).any():
        _require(hours <= 24, written, lines, "a time of day")
        seconds = np.round(hours * (1440 if hours.max() <= 1 else 60)) * 60
    elif hours.max() >= 100 or (np.strings.str_len(written[found]) == 4).all():
        _require(hours % 100 < 60, written, lines, "a time of day")
        seconds = hours // 100 * 3600 + hours % 100 * 60
    else:
        _require(hours <= 24, written, lines, "an hour from 0 to 24")
        seconds = hours * 3600
    for part, length in {"minute": 60, "second": 1}.items():
        if part in columns:
            seconds += _whole(cells[columns[part]], found, lines, f"a {part}", 59) * length
    return replace(stamps, seconds=midnights + seconds.astype(np.int64), notes=notes)


def _counted_periods(
    days: Integers, counts: Floats, lines: Integers, zone: str | None, hours: bool
) -> Integers:
    """The clock's seconds since midnight at the start of periods that are numbered from 1 in each day.

    A market counts 23 or 25 hours on the days when the clocks change, so from then on its count is not the clock's.
    """
    per_day = 24 if hours else next((n for n in _PERIODS_A_DAY if abs(counts.max() - n) <= n / 24), 0)
    if not per_day or counts.min() < 1 or (counts % 1).any():
        raise InputError(
            f"the periods run from {counts.min():g} to {counts.max():g}, and a day has 24, 48, 96 or 288, from 1"
        )
    length = DAY_SECONDS // per_day
    seconds = (counts.astype(np.int64) - 1) * length
    distinct, day = np.unique(days, return_inverse=True)
    ends = np.zeros(distinct.size, np.int64)
    np.maximum.at(ends, day, seconds + length)
    for odd in np.flatnonzero(np.abs(ends - DAY_SECONDS) == 3600) if zone else ():
        assert zone
        if zones.clock_after(distinct[odd], ends[odd : odd + 1], zone)[0] == DAY_SECONDS:
            seconds[day == odd] = zones.clock_after(distinct[odd], seconds[day == odd], zone)
    if (beyond := seconds >= DAY_SECONDS).any():
        problem = f"line {lines[beyond.argmax()]} counts {counts[beyond.argmax()]:g} periods in a day"
        if zone is None:
            raise ChoiceError("time_zone", f"{problem}; if the clocks went back then, name their zone")
        raise InputError(f"{problem} on which {zone} has {per_day}")
    return seconds
