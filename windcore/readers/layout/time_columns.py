"""Which columns of a table hold the time, and the stamps that they make together."""

from __future__ import annotations

import re
import time
from collections.abc import Callable, Mapping
from dataclasses import replace
from itertools import pairwise

import numpy as np

from windcore.checks import Floats, Integers
from windcore.errors import InputError
from windcore.readers.columns.kinds import Column, bare_name, words
from windcore.readers.layout.found import Layout
from windcore.readers.layout.time_of_day import counted_periods
from windcore.readers.options import NoDatesError
from windcore.readers.spelling import dates
from windcore.readers.spelling.date_spellings import (
    ZONE_HOURS,
    is_date,
    match_clock,
    match_date,
    month_number,
)
from windcore.readers.spelling.dates import DAY_SECONDS, NO_OFFSET, Stamps
from windcore.readers.spelling.numbers import is_number
from windcore.readers.spelling.shapes import Cells, Mask, by_shape, quoted

TimeColumns = dict[str, int]
"""The column of each part: `date`, `count` (a date as a number), `year_week`, `clock`, `zone`, or one of
`_PART_NAMES`."""

TYPICAL_YEAR = 2001
"""For a file that gives no year."""

_PART_NAMES = {
    "year": r"year|yr|yyyy|yy|jahr|jjjj|annee|an|ano|anno|jaar|ar|aar|aaaa",
    "month": r"month|mo|mon|mm|monat|mois|mes|mese|maand|maned|manad",
    "day": r"day|dy|dd|da|tag|tt|jour|jj|dia|giorno|dag|day of month",
    "day_of_year": r"doy|day of year|jday|julian day",
    "week": r"(?:iso |calendar )?(?:week|wk|kw|woche|uke|vecka|uge|viikko|semaine|semana|settimana)(?: n[or]| number)?",
    "hour_ending": r"he|hour ending",
    "hour": r"hours?|hr|hh|h|stunde|heure|hora|ora|uur|hour (?:beginning|of day)|time|uhrzeit|zeit|tijd"
    r"|tid|hhmm|hr mn|(?:delivery|trading) hour",
    "period": r"(?:settlement |sett |trading |delivery )?(?:period|interval)(?: id)?|sp|periodo",
    "minute": r"minutes?|min|mn|mi|mm|minuten?|minuto|minuut",
    "second": r"seconds?|sec|ss|sekunde",
}
_OF_DAY = ("hour_ending", "hour", "period")
_DATE_NAME = re.compile(
    r"\b(?:date|dates|datetime|time|timestamp|stamp|ts|dt|datum|dato|data|fecha|zeit|zeitpunkt|zeitstempel|tijd"
    r"|horodatage|horodate|period|periode|mtu|epoch|unix|(?:yyyy|aaaa)mm\w*)\b(?! ?zone)"
)
_THE_END = re.compile(r"\b(?:end|ende|bis|to|until|stop|fin)\b")
_CLERICAL = re.compile(
    r"\b(?:created|updated|modified|issued|exported|received|inserted|loaded|published|stmp)\b"
)
_YEAR_WEEK = re.compile(r"(?P<year>[0-9]{4})(?:[-/ ]?(?:K?W|U)|[-/ ]?)(?P<week>[0-9]{1,2})", re.I)
_WEEK_YEAR = re.compile(r"(?:K?W|week)? ?(?P<week>[0-9]{1,2}) ?[-/ ] ?(?P<year>[0-9]{4})", re.I)
_OF_AN_EVENT = re.compile(r"max|(?<!h )(?<!hr )min\b|gust|peak|sun|duration|dauer")


def is_time_name(name: str) -> bool:
    text = _plain(name)
    if len(text) > 40 or re.search(r"\d{4}", name) or name.endswith(":"):
        return False
    return bool(_DATE_NAME.search(text) or re.fullmatch("|".join(list(_PART_NAMES.values())[:3]), text))


def find_time_columns(layout: Layout) -> TimeColumns:
    named = _named_parts(layout)
    for column in layout.columns[:60]:
        cells, name = layout.cells(column.index)[:30], _plain(column.name).removeprefix("year").strip()
        is_weeks = re.fullmatch(_PART_NAMES["week"], name) or any("w" in cell.lower() for cell in cells[:1])
        if is_weeks and _mostly(match_week, cells) and len(set(cells)) > len(cells) / 7:
            return {"year_week": column.index}
    dated = [c for c in layout.columns if _mostly(is_date, layout.cells(c.index)[:30])]
    dated = [c for c in dated if is_time_name(c.name) or not layout.cells(c.index)[0].isdigit()] or dated
    if dated and not ({"year", "month", "day"} <= set(named) and not is_time_name(dated[0].name)):
        column = min(
            dated,
            key=lambda c: (
                bool(_CLERICAL.search(words(c.name)) or _OF_AN_EVENT.search(words(c.name))),
                bool(_THE_END.search(words(c.name))),
                -len(set(layout.cells(c.index))) // 10,
                "utc" not in words(c.name),
                "local" in words(c.name),
            ),
        )
        found = {"date": column.index}
        parts_written = [m.groupdict() for m in map(match_date, layout.cells(column.index)) if m]
        if any(int(m.get(part) or 0) for m in parts_written for part in ("hour", "minute")):
            return found | _zone_column(layout)
        if "day" in named and not any("day" in m for m in parts_written):
            found["day"] = named["day"]
    elif "year" in named and "week" in named and "day" not in named and "day_of_year" not in named:
        return {part: named[part] for part in ("year", "week")}
    elif ("year" in named and ("month" in named or "day_of_year" in named)) or {"month", "day"} <= set(named):
        parts = ("year", "month", "day") if "month" in named else ("year", "day_of_year")
        found = {part: named[part] for part in parts if part in named}
    else:
        counts = [
            c.index for c in layout.columns if is_time_name(c.name) and _is_count(layout.cells(c.index))
        ]
        if not counts:
            raise NoDatesError(
                "no column holds dates: expected dates such as 2024-01-31, or columns named year, month and day"
            )
        found = {"count": counts[0]}
    return found | _time_of_day(layout, named, set(found.values())) | _zone_column(layout)


def match_week(cell: str) -> re.Match[str] | None:
    return _YEAR_WEEK.fullmatch(cell) or _WEEK_YEAR.fullmatch(cell)


def _zone_column(layout: Layout) -> TimeColumns:
    """A column that gives each row's zone, such as EST or EDT."""
    for column in layout.columns:
        cells = layout.cells(column.index)
        if re.fullmatch(r"tz(?: cd)?|time ?zone", words(column.name)) and _mostly(
            ZONE_HOURS.__contains__, cells
        ):
            return {"zone": column.index}
    return {}


def order_named_in(header: str) -> str | None:
    """The order that a header such as `Date (dd/mm/yyyy)` states."""
    for order, pattern in {
        "ymd": r"(yy|jj|aa)\Wmm\W",
        "dmy": r"(dd|tt|jj)\Wmm\W",
        "mdy": r"mm\Wdd\W",
    }.items():
        if re.search(pattern, header, re.I) and not (
            order == "ymd" and re.search(r"jj\Wmm\Waa", header, re.I)
        ):
            return order
    return None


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
        offsets = [ZONE_HOURS[name] * 3600 if name in ZONE_HOURS else NO_OFFSET for name in names.astype(str)]
        stamps = replace(stamps, offsets=np.array(offsets, np.int32)[codes])
    if "clock" in columns:
        clocks = dates.parse_clocks(cells[columns["clock"]])
        _require(clocks.found | ~stamps.found, cells[columns["clock"]], lines, "a time of day")
        offsets = np.where(clocks.offsets == NO_OFFSET, stamps.offsets, clocks.offsets)
        return replace(
            stamps, seconds=stamps.seconds // DAY_SECONDS * DAY_SECONDS + clocks.seconds, offsets=offsets
        )
    return _with_hours(stamps, columns, cells, lines, zone) if columns.keys() & _OF_DAY else stamps


def _plain(name: str) -> str:
    return re.sub(r" (?:utc|gmt|cet|mez|local|lst|ut)\b.*", "", bare_name(name))


def _mostly(test: Callable[[str], object], cells: list[str]) -> bool:
    return 2 * sum(bool(test(cell)) for cell in cells) >= len(cells) > 0


def _is_count(cells: list[str]) -> bool:
    return _mostly(lambda cell: re.fullmatch(r"\d{4,6}|\d{5}[.,]\d+(e0)?|-?\d{9,13}(\.0+)?", cell), cells)


def _named_parts(layout: Layout) -> TimeColumns:
    """The first `mm` is the month, and one that follows the hour is the minute."""
    named: TimeColumns = {}
    for column in layout.columns:
        name = _plain(column.name)
        for part, pattern in _PART_NAMES.items():
            if part in named or not re.fullmatch(pattern, name):
                continue
            after = {"minute": "hour", "second": "minute"}.get(part)
            if after and named.get(after) != column.index - 1:
                continue
            if _mostly(lambda cell: is_number(cell) or month_number(cell), layout.cells(column.index)[:30]):
                named[part] = column.index
                break
    return named


def _time_of_day(layout: Layout, named: TimeColumns, taken: set[int]) -> TimeColumns:
    """Only beside the date, or where dates repeat: elsewhere in a daily table it is the time of some event."""
    days = [tuple(row[index] for index in taken) for row in layout.sample]
    repeats = any(day == following for day, following in pairwise(days))

    def is_usable(column: Column) -> bool:
        name = words(column.name)
        is_event = (
            _OF_AN_EVENT.search(bare_name(column.name)) or _THE_END.search(name) or _CLERICAL.search(name)
        )
        is_placed = repeats or min(taken) - 1 <= column.index <= max(taken) + 1
        return column.index not in taken and is_placed and not is_event

    for column in layout.columns:
        if is_usable(column) and _mostly(match_clock, layout.cells(column.index)[:30]):
            return {"clock": column.index}
    for part in _OF_DAY:
        if part in named and is_usable(layout.columns[named[part]]) and (repeats or part != "period"):
            further = ("minute", "second") if part == "hour" else ()
            return {each: named[each] for each in (part, *further) if each in named}
    return {}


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
    days, valid = dates.calendar_days(parts["year"], parts["month"], parts["day"])
    days = days + parts["day_of_year"] - 1
    last_days, _ = dates.calendar_days(parts["year"], np.array(12), np.array(31))
    valid = (valid & (days <= last_days) & (parts["day_of_year"] > 0)) | ~found
    if not valid.all():
        written = ", ".join(f"{part} {parts[part][valid.argmin()]}" for part in parts if part in columns)
        raise InputError(f"line {lines[valid.argmin()]}: {written} is not a date from 1800 to 2299")
    note = f"The file gives no year, so it was read as a typical one, stamped {TYPICAL_YEAR}."
    return _stamps(days * DAY_SECONDS, found, *[note] * ("year" not in columns))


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
    kind = next(part for part in _OF_DAY if part in columns)
    found, notes, written = stamps.found, stamps.notes, cells[columns[kind]]
    midnights = stamps.seconds // DAY_SECONDS * DAY_SECONDS
    hours = np.where(found, _plain_numbers(written), 0)
    _require((hours >= 0) & (hours <= 2400), written, lines, "a time of day")
    is_from_one = found.any() and hours[found].min() > 0 and "minute" not in columns and not (hours % 1).any()
    if kind == "period" or (is_from_one and (24 if kind == "hour" else 1) <= hours.max() <= 25):
        seconds = np.zeros(hours.size)
        seconds[found] = counted_periods(midnights[found], hours[found], lines[found], zone, kind != "period")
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
