"""The model's calendar: days, their place in the year, and the periods that contracts cover."""

from __future__ import annotations

import calendar
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from windcore import checks
from windcore.checks import Floats
from windcore.errors import InputError, RowError
from windcore.records import as_times, year_of

Days = NDArray[np.datetime64]

YEAR = 365
LEAP_DAY = 59.5
_CYCLE = 146_097  # Days in 400 years, after which the calendar repeats.
_MONTHS = calendar.month_abbr[1:]
MAX_DAYS = 11_000
"""The longest contract: a little over 30 years."""


def as_day(name: str, value: Any) -> np.datetime64:
    """One date, or ISO text, without its time of day."""
    try:
        (time,) = as_times(name, value)
    except (RowError, ValueError):
        raise InputError(f"{name} must be one date from 1800 to 2299, not {value!r}") from None
    return time.astype("datetime64[D]")


def day_of_year(days: Days) -> Floats:
    """1 on 1 January to 365 on 31 December, in every year. 29 February is 59.5, between its neighbours."""
    return _day_numbers().take(days.astype("datetime64[D]").astype(np.int64) % _CYCLE)


@cache
def _day_numbers() -> Floats:
    """For a whole cycle from 1970: NumPy is slow to find a day's year."""
    common = np.arange(1.0, YEAR + 1)
    leap = np.insert(common, 59, LEAP_DAY)
    return np.concatenate([leap if calendar.isleap(year) else common for year in range(1970, 2370)])


def month_of(days: Days) -> NDArray[np.int64]:
    """0 for January to 11 for December."""
    return days.astype("datetime64[M]").astype(np.int64) % 12


def decimal_year(days: Days) -> Floats:
    """The end of each day as a year with a fraction: 31 December 2019 is 2020.0."""
    return year_of(days) + day_of_year(days) / YEAR


def fourier_terms(day_numbers: Floats, harmonics: int) -> Floats:
    """The columns 1, cos wt, sin wt, cos 2wt, sin 2wt, ..., with w = 2π/365, for values of `day_of_year`."""
    return _half_days(harmonics).take((2 * day_numbers).astype(np.intp), axis=0)


@cache
def _half_days(harmonics: int) -> Floats:
    angles = np.outer(np.arange(2 * YEAR + 1) / 2, np.arange(1, harmonics + 1)) * (2 * np.pi / YEAR)
    terms = np.ones((len(angles), 2 * harmonics + 1))
    terms[:, 1::2], terms[:, 2::2] = np.cos(angles), np.sin(angles)
    return terms


@dataclass(frozen=True)
class Period:
    """The days from `first` to `last`, both included.

    Args:
        first, last: NumPy days.
        name: Its label in a grid.
    """

    first: np.datetime64
    last: np.datetime64
    name: str = ""

    def __len__(self) -> int:
        return int((self.last - self.first).astype(np.int64)) + 1

    @property
    def days(self) -> Days:
        return self.first + np.arange(len(self))

    def rows(self, within: Period) -> slice:
        """Where this period's days lie among those of a longer one."""
        start = int((self.first - within.first).astype(np.int64))
        return slice(start, start + len(self))


def period(first_day: Any, last_day: Any, name: str = "") -> Period:
    """A checked `Period` of at most `MAX_DAYS`.

    Args:
        first_day, last_day: Dates or ISO text, both included.
        name: Its label in a grid.
    """
    result = Period(as_day("first_day", first_day), as_day("last_day", last_day), name)
    if result.last < result.first:
        raise InputError(f"last_day, {result.last}, is before first_day, {result.first}")
    checks.within_limit("days from first_day to last_day", len(result), MAX_DAYS)
    return result


def span(periods: list[Period]) -> Period:
    """The shortest period that holds them all."""
    return Period(min(each.first for each in periods), max(each.last for each in periods))


def standard_periods(year: int) -> list[Period]:
    """The 12 months, the 4 quarters and the whole of a calendar year.

    Args:
        year: From 1801 to 2298.
    """
    january = np.datetime64(f"{checks.whole('year', year, 1801, 2298)}-01")

    def months(start: int, count: int, name: str) -> Period:
        first, after = (january + np.array([start, start + count])).astype("datetime64[D]")
        return Period(first, after - 1, name)

    return [
        *(months(month, 1, _MONTHS[month]) for month in range(12)),
        *(months(3 * quarter, 3, f"Q{quarter + 1}") for quarter in range(4)),
        months(0, 12, "Year"),
    ]


def split(whole: Period, every: str) -> list[Period]:
    """A period cut into weeks counted from its first day, into calendar months, or not at all."""
    if every == "period":
        return [whole]
    days = whole.days
    labels = np.arange(days.size) // 7 if every == "week" else month_of(days)
    return [Period(part[0], part[-1]) for part in np.split(days, np.flatnonzero(np.diff(labels)) + 1)]
