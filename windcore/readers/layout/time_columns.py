"""Which columns of a table hold the time."""

from __future__ import annotations

import re
from collections.abc import Callable
from itertools import pairwise

from windcore.readers.columns.kinds import Column, bare_name, words
from windcore.readers.layout.found import Layout
from windcore.readers.options import NoDatesError
from windcore.readers.spelling.date_spellings import (
    ZONE_HOURS,
    is_date,
    match_clock,
    match_date,
    month_number,
)
from windcore.readers.spelling.numbers import is_number

TimeColumns = dict[str, int]
"""The column of each part: `date`, `count` (a date as a number), `year_week`, `clock`, `clock_ending`, `zone`,
or one of `_PART_NAMES`."""

TYPICAL_YEAR = 2001
"""For a file that gives no year."""

_PART_NAMES = {
    "year": r"year|yr|yyyy|yy|jahr|jjjj|annee|an|ano|anno|jaar|ar|aar|aaaa|vuosi|rok",
    "month": r"month|mo|mon|mm|monat|mois|mes|mese|maand|maned|manad|kk|miesiac",
    "day": r"day|dy|dd|da|tag|tt|jour|jj|dia|giorno|dag|pv|dzien|day of month",
    "day_of_year": r"doy|day of year|jday|julian day",
    "week": r"(?:iso |calendar )?(?:week|wk|kw|woche|uke|vecka|uge|viikko|semaine|semana|settimana)(?: n[or]| number)?",
    "hour_ending": r"he|hour ending",
    "hour": r"hours?|hr|hh|h|stunde|heure|hora|ora|uur|hour (?:beginning|of day)|time|uhrzeit|zeit|tijd"
    r"|tid|hhmm|hr mn|(?:delivery|trading) hour",
    "period": r"(?:settlement |sett |trading |delivery )?(?:period|interval)(?: id)?|sp|periodo",
    "minute": r"minutes?|min|mn|mi|mm|minuten?|minuto|minuut",
    "second": r"seconds?|sec|ss|sekunde",
}
OF_DAY = ("hour_ending", "hour", "period")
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
        if re.fullmatch(r"tz(?: cd)?|time ?zone|aikavyohyke", words(column.name)) and _mostly(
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
            is_ending = re.fullmatch(_PART_NAMES["hour_ending"], _plain(column.name))
            return {"clock_ending" if is_ending else "clock": column.index}
    for part in OF_DAY:
        if part in named and is_usable(layout.columns[named[part]]) and (repeats or part != "period"):
            further = ("minute", "second") if part == "hour" else ()
            return {each: named[each] for each in (part, *further) if each in named}
    return {}
