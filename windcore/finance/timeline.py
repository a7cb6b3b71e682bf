"""The periods of construction and operation, and the dates of their cash flows (EMD 2013, 6.1.2 and 6.2.3)."""

from __future__ import annotations

import calendar
import datetime as dt
import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from windcore.checks import Floats, Integers

TIMINGS = ("middle", "end")
PERIODS = {"calendar years": 12, "years": 12, "half-years": 6, "quarters": 3}
"""Months in each kind of period. All but calendar years count from commissioning."""
DAY_COUNTS = ("actual/365", "30/360")
DAYS_A_YEAR = 365


def month_position(day: dt.date) -> float:
    """Months since the start of year 0. The last day of a month stands for that month's end."""
    length = calendar.monthrange(day.year, day.month)[1]
    return 12 * day.year + day.month - 1 + (1 if day.day == length else (day.day - 1) / length)


def _day_at(position: float) -> dt.date:
    year, month = divmod(int(position), 12)
    length = calendar.monthrange(year, month + 1)[1]
    return dt.date(year, month + 1, 1 + int(position % 1 * length + 1e-6) % length)


def flow_dates(start: dt.date, end: float, years: range, timing: str) -> list[dt.date]:
    """The date of each calendar year's total, for operation from `start` to the month position `end`.

    It is the middle, counted in months, or the last day, of the part of that year in operation.
    """
    dates = []
    for year in years:
        first, last = max(month_position(start), 12 * year), min(end, 12 * year + 12)
        if last <= first:
            dates.append(start)
        elif timing == "middle":
            dates.append(_day_at((first + last) / 2))
        else:
            dates.append(_day_at(last) - dt.timedelta(days=1))
    return dates


def year_zero(position: float) -> int:
    """The calendar year before the one that holds most of the twelve months from a `month_position`."""
    return (round(position) - 7) // 12


def day_in(year: int, month: int, first: bool) -> dt.date:
    """The first or the last day of a month, which may be counted past either end of `year`."""
    year, month = divmod(12 * year + month - 1, 12)
    return dt.date(year, month + 1, 1 if first else calendar.monthrange(year, month + 1)[1])


@dataclass(frozen=True)
class Timeline:
    """The model's columns, one for each period of operation, and the dates of construction before them.

    `start`, the day of commissioning after any delay, is the first or last day of a month, and `life` is in
    whole years. Calendar years are numbered from 0, the year planned for commissioning, which a start on
    31 December leaves with no month of operation. Other periods are all equally long, and the first twelve
    months are year 1.
    """

    start: dt.date
    life: int
    timing: str = "middle"
    periods: str = "calendar years"
    construction_months: int = 0
    delay_months: int = 0
    day_count: str = "actual/365"

    @property
    def by_calendar(self) -> bool:
        return self.periods == "calendar years"

    @property
    def step(self) -> int:
        """The months in a whole period."""
        return PERIODS[self.periods]

    @property
    def periods_a_year(self) -> int:
        return 12 // self.step

    @cached_property
    def _year_zero(self) -> int:
        return day_in(self.start.year, self.start.month - self.delay_months, True).year

    @property
    def years_late(self) -> int:
        """The calendar years, and so the columns, that a delay puts before the year of commissioning."""
        return self.start.year - self._year_zero if self.by_calendar else 0

    @cached_property
    def _offset(self) -> int:
        """The months of the first column that come before the start."""
        return round(month_position(self.start)) - 12 * self._year_zero if self.by_calendar else 0

    @cached_property
    def size(self) -> int:
        return math.ceil((12 * self.life + self._offset) / self.step)

    @cached_property
    def elapsed(self) -> Integers:
        """Months of operation completed at the end of each period."""
        return np.clip(self.step * np.arange(1, self.size + 1) - self._offset, 0, 12 * self.life)

    @cached_property
    def months(self) -> Integers:
        return np.diff(self.elapsed, prepend=0)

    @cached_property
    def fractions(self) -> Floats:
        """The operation of each period, in years."""
        return self.months / 12

    @cached_property
    def numbers(self) -> Integers:
        """The year of each period, as the inputs count them."""
        return np.arange(self.size) if self.by_calendar else self.year_of(self.elapsed)

    @property
    def year_count(self) -> int:
        """How long a year-by-year table must be."""
        return int(self.numbers[-1]) + 1

    @cached_property
    def years(self) -> Integers:
        """The calendar year in which each period ends."""
        if self.by_calendar:
            return self._year_zero + self.numbers
        return (round(month_position(self.start)) + self.elapsed - 1) // 12

    @cached_property
    def building(self) -> Integers:
        """Months from financial close to itself, and to the end of each period of construction."""
        total = self.construction_months + self.delay_months
        return np.append(np.arange(0, total, self.step), total)

    @cached_property
    def _positions(self) -> Floats:
        """The months from financial close to each of `dates`."""
        operating = self.elapsed - (self.months / 2 if self.timing == "middle" else 0)
        return np.append(self.building, self.building[-1] + operating).astype(np.float64)

    @cached_property
    def ends(self) -> list[dt.date]:
        """Financial close, then the end of each period: of construction, then of operation."""
        start = self.start
        built = (self.building - self.building[-1]).tolist()
        return [
            *(day_in(start.year, start.month + month, start.day == 1) for month in built),
            *(
                day_in(start.year, start.month + month - (start.day == 1), False)
                for month in self.elapsed.tolist()
            ),
        ]

    @cached_property
    def dates(self) -> list[dt.date]:
        """The dates of the cash flows: those of construction, which end at the start, then each period's."""
        if self.timing == "end":
            return self.ends
        lead, close = self.building.size, month_position(self.ends[0])
        middles = zip(self._positions[lead:], self.months, strict=True)
        return [*self.ends[:lead], *(_day_at(close + at) if months else self.start for at, months in middles)]

    @cached_property
    def times(self) -> Floats:
        """`dates` in years from financial close."""
        if self.day_count == "30/360":
            return self._positions / 12
        return np.array([(day - self.dates[0]).days for day in self.dates]) / DAYS_A_YEAR

    @property
    def operating_times(self) -> Floats:
        return self.times[-self.size :]

    def year_of(self, months: Integers) -> Integers:
        """The year in which each month of operation, from 1, lies."""
        return (months - 1 + (self._offset if self.by_calendar else 12)) // 12

    def period_of(self, months: Integers) -> Integers:
        """The column in which each month of operation, from 1, lies."""
        return (months - 1 + self._offset) // self.step

    def by_period(self, monthly: Floats) -> Floats:
        """Each period's total of amounts given for each month from the start, up to the end of the life."""
        kept = monthly[: 12 * self.life]
        return np.bincount(self.period_of(np.arange(1, kept.size + 1)), kept, self.size).astype(np.float64)

    def shared_out(self, yearly: Floats) -> Floats:
        """Each year's depreciation in equal parts among its periods, from the year of commissioning after any delay.

        A year 0 that has no period joins year 1.
        """
        if self.by_calendar:
            return np.append(np.zeros(self.years_late), yearly)[: self.size]
        return (yearly[self.numbers] + yearly[0] * (self.numbers == 1)) / self.periods_a_year

    def progress(self, years: float) -> Floats:
        """How much of a term of `years` from the start has passed at the end of each period, from 0 to 1."""
        return np.minimum(self.elapsed, 12 * years) / (12 * years) if years else np.ones(self.size)
