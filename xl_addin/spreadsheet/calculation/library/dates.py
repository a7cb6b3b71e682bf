"""Dates and times. Excel's calendar starts on 0 January 1900 and has a 29 February 1900."""

from __future__ import annotations

import calendar
import datetime as dt
import re
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from xl_addin.spreadsheet.calculation.coercion import END_OF_DATES
from xl_addin.spreadsheet.calculation.evaluator import Evaluator
from xl_addin.spreadsheet.calculation.library.arguments import (
    borrowed,
    given,
    known,
    need,
    without_errors,
)
from xl_addin.spreadsheet.calculation.values import (
    Value,
)
from xl_addin.spreadsheet.cell_values import at_15_digits
from xl_addin.spreadsheet.formulas.tree import SKIPPED

_MARCH_1900 = 61


def _epoch(evaluator: Evaluator) -> int:
    return (dt.date(1904, 1, 1) if evaluator.document.from_1904 else dt.date(1899, 12, 30)).toordinal()


def _civil(evaluator: Evaluator, serial: Any) -> tuple[int, int, int]:
    """The year, month and day. A time that rounds to midnight is the next day's."""
    day = int(given(serial) + 0.5 / 86400)
    if day < _MARCH_1900 and not evaluator.document.from_1904:
        return (1900, 1, day) if day < 32 else (1900, 2, day - 31)
    need(day + _epoch(evaluator) <= dt.date.max.toordinal())
    return dt.date.fromordinal(day + _epoch(evaluator)).timetuple()[:3]


def _serial(evaluator: Evaluator, year: float, month: float, day: float) -> int:
    years, months = divmod(int(year * 12 + month - 1), 12)
    need(1900 <= years <= 9999)
    first = dt.date(years, months + 1, 1).toordinal() - _epoch(evaluator)
    serial = first - (years == 1900 and months < 2) + int(day) - 1
    return need(0 <= serial < END_OF_DATES) and serial


def _date(evaluator: Evaluator, year: Any, month: Any, day: Any) -> int:
    known(
        all(given(each) >= 0 or each % 1 == 0 for each in (year, month, day)),
        "DATE",
        "for negative fractions",
    )
    year, month, day = (at_15_digits(given(each)) // 1 for each in (year, month, day))
    need(0 <= year < 10_000)
    known(max(abs(month), abs(day)) < 32_767, "DATE", "for so many months or days")
    return _serial(evaluator, year + 1900 * (year < 1900), month, day)


def _months_on(to_end: bool, evaluator: Evaluator, start: float, months: float) -> int:
    """EDATE and EOMONTH."""
    year, month, day = _civil(evaluator, start // 1)
    year, month = divmod(int(year * 12 + month - 1 + months), 12)
    need(1900 <= year <= 9999)
    length = calendar.monthrange(year, month + 1)[1]
    return _serial(evaluator, year, month + 1, length if to_end else min(day, length))


def _clock(seconds: int, most: int, _: Evaluator, serial: Any) -> int:
    return int(given(serial) % 1 * 86400 + 0.5) // seconds % most


def _time(_: Evaluator, hours: Any, minutes: Any, seconds: Any) -> float:
    parts = list(map(given, (hours, minutes, seconds)))
    total = parts[0] * 3600 + parts[1] * 60 + parts[2]
    return need(total >= 0 and max(parts) <= 32_767) and float(total % 86400 / 86400)


def _weekday(evaluator: Evaluator, serial: Any, kind: Any = 1.0) -> float:
    known(kind is not SKIPPED, "WEEKDAY", "with an argument left out")
    need(kind in (1, 2, 3, *range(11, 18)))
    first = {1: 6, 2: 0, 3: 0}.get(kind, kind - 11)
    return float((int(given(serial) + 0.5 / 86400) + _epoch(evaluator) - 1 - first) % 7 + (kind != 3))


def _days_360(evaluator: Evaluator, start: Any, end: Any, is_european: Any = False) -> int:
    (year, month, first), (end_year, end_month, last) = _civil(evaluator, start), _civil(evaluator, end)
    if given(is_european):
        first, last = min(first, 30), min(last, 30)
    elif first >= 30 or (month == 2 and first >= calendar.monthrange(year, 2)[1]):
        known(year > 1900 or month != 2, "DAYS360", "from the end of February 1900")
        first, last = 30, min(last, 30)
    return (end_year - year) * 360 + (end_month - month) * 30 + last - first


def _year_fraction(evaluator: Evaluator, start: float, end: float, basis: Any = 0.0) -> Value:
    """A blank date is 0 January 1900, for which formualizer has no place."""
    (start, end), basis = sorted((start // 1, end // 1)), given(basis)
    need(basis in range(5))
    if basis in (2, 3) or start == end:
        return (end - start) / (360 if basis == 2 else 365)
    if start < _MARCH_1900 and not evaluator.document.from_1904:
        known(start < 30 and basis != 1, "YEARFRAC", "from early 1900")
        return _days_360(evaluator, start, end, basis == 4) / 360
    return evaluator.engine_call("YEARFRAC", [start, end, basis])


def _difference(evaluator: Evaluator, start: Any, end: Any, unit: str) -> float:
    start, end, unit = given(start) // 1, given(end) // 1, unit.upper()
    need(start <= end and unit in ("Y", "M", "D", "YM", "YD", "MD"))
    known(unit not in ("YD", "MD"), "DATEDIF", f'for "{unit}", on which spreadsheets disagree')
    first, last = _civil(evaluator, start), _civil(evaluator, end)
    months = (last[0] - first[0]) * 12 + last[1] - first[1] - (last[2] < first[2])
    return float({"Y": months // 12, "M": months, "D": end - start, "YM": months % 12}[unit])


def _working_days(
    name: str, evaluator: Evaluator, start: float, other: float, weekend: Any = 1.0, holidays: Any = SKIPPED
) -> Value:
    """NETWORKDAYS and WORKDAY. The weekend is a code, or text such as "0000011"."""
    days = [cell for cell in without_errors(evaluator, holidays).cells if cell is not None]
    known(
        all(type(day) is float and 0 <= day < END_OF_DATES for day in days),
        name,
        "with holidays that are not dates",
    )
    weekend = given(weekend, 1.0)
    if type(weekend) is float:
        code = int(weekend)
        need(code in (*range(1, 8), *range(11, 18)))
        rest = {(code + 4) % 7, (code + 5) % 7} if code < 8 else {(code + 2) % 7}
        weekend = "".join(str(int(day in rest)) for day in range(7))
    known(isinstance(weekend, str) and re.fullmatch("(?!1{7})[01]{7}", weekend), name, "with this weekend")
    shift = _epoch(evaluator) - dt.date(1970, 1, 1).toordinal()
    dates = (np.array([start, other, *days]).clip(0, END_OF_DATES).astype(int) + shift).astype(
        "datetime64[D]"
    )
    week = np.busdaycalendar([day == "0" for day in weekend], dates[2:])
    if name == "NETWORKDAYS":
        count = np.busday_count(dates[:2].min(), dates[:2].max() + 1, busdaycal=week)
        return float(count if dates[0] <= dates[1] else -count)
    known(other >= 0 or other.is_integer(), name, "back by part of a day")
    need(abs(other) < END_OF_DATES)
    found = np.busday_offset(dates[0], int(other), "backward" if other > 0 else "forward", busdaycal=week)
    serial = float(found.astype(int) - shift) if int(other) else start // 1
    return need(0 <= serial < END_OF_DATES) and serial


def _weekdays(name: str, evaluator: Evaluator, start: float, other: float, holidays: Any = SKIPPED) -> Value:
    return _working_days(name, evaluator, start, other, 1.0, holidays)


VERSIONS: dict[str, Callable[..., Value]] = {
    "DATE": _date,
    "YEAR": lambda evaluator, serial: _civil(evaluator, serial)[0],
    "MONTH": lambda evaluator, serial: _civil(evaluator, serial)[1],
    "DAY": lambda evaluator, serial: _civil(evaluator, serial)[2],
    "EDATE": partial(_months_on, False),
    "EOMONTH": partial(_months_on, True),
    "TIME": _time,
    "HOUR": partial(_clock, 3600, 24),
    "MINUTE": partial(_clock, 60, 60),
    "SECOND": partial(_clock, 1, 60),
    "WEEKDAY": _weekday,
    "WEEKNUM": borrowed("WEEKNUM", lambda day, kind=1: day > 366 and kind in (1, 2, *range(11, 18), 21)),
    "ISOWEEKNUM": borrowed("ISOWEEKNUM", lambda day: day > 366),
    "DAYS": lambda _, end, start: given(end) // 1 - given(start) // 1,
    "DATEDIF": _difference,
    "DAYS360": _days_360,
    "YEARFRAC": _year_fraction,
    **{name: partial(_weekdays, name) for name in ("NETWORKDAYS", "WORKDAY")},
    **{f"{name}.INTL": partial(_working_days, name) for name in ("NETWORKDAYS", "WORKDAY")},
}
