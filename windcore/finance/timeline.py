"""Calendar years of operation, and the dates on which their cash flows fall (EMD 2013, 6.1.2 and 6.2.3)."""

from __future__ import annotations

import calendar
import datetime as dt
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from windcore.checks import Floats

TIMINGS = ("middle", "end")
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


@dataclass(frozen=True)
class Timeline:
    """The model's columns: one for each calendar year, from year 0, that of commissioning.

    `start` is the first or last day of a month, and `life` is in whole years. A start on 31 December
    leaves year 0 with no month of operation.
    """

    start: dt.date
    life: int
    timing: str = "middle"

    @cached_property
    def _offset(self) -> int:
        return round(month_position(self.start)) - 12 * self.start.year

    @cached_property
    def size(self) -> int:
        return self.life + (self._offset > 0)

    @cached_property
    def years(self) -> NDArray[np.int64]:
        return self.start.year + np.arange(self.size)

    @cached_property
    def elapsed(self) -> NDArray[np.int64]:
        """Months of operation completed at the end of each year."""
        return np.minimum(12 * np.arange(1, self.size + 1) - self._offset, 12 * self.life)

    @cached_property
    def fractions(self) -> Floats:
        """The part of each year that is in operation."""
        return np.diff(self.elapsed, prepend=0) / 12

    @cached_property
    def dates(self) -> list[dt.date]:
        """The start, then the date of each year's cash flow."""
        years = range(self.start.year, self.start.year + self.size)
        end = month_position(self.start) + 12 * self.life
        return [self.start, *flow_dates(self.start, end, years, self.timing)]

    @cached_property
    def times(self) -> Floats:
        """`dates` in years from the start, actual/365."""
        return np.array([(day - self.start).days for day in self.dates]) / DAYS_A_YEAR

    def year_of(self, months: NDArray[np.int64]) -> NDArray[np.int64]:
        """The year, from 0, in which each month of operation, from 1, lies."""
        return (months - 1 + self._offset) // 12

    def by_year(self, monthly: Floats) -> Floats:
        """Yearly totals of amounts given for each month from the start. Months past the life are dropped."""
        kept = monthly[: 12 * self.life]
        return np.bincount(self.year_of(np.arange(1, kept.size + 1)), kept, self.size).astype(np.float64)

    def progress(self, years: float) -> Floats:
        """How much of a period of `years` from the start has passed at the end of each year, from 0 to 1."""
        return np.minimum(self.elapsed, 12 * years) / (12 * years) if years else np.ones(self.size)
