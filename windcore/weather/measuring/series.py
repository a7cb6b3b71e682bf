"""A weather record as one value a day, on an unbroken calendar."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from windcore import checks
from windcore.checks import Floats
from windcore.errors import InputError, RowError
from windcore.records import DAY, Record, as_times, clean_record
from windcore.weather.measuring.days import Days
from windcore.wind.periods import durations, require_daily_or_finer
from windcore.wind.speeds import CAPACITY_FACTOR, checked_factors, checked_speeds, refuse_factors

DAY_COVERAGE = 0.75
"""The share of a day that finer data must cover for the day to count."""

TEMPERATURE_RANGE = {"C": (-90.0, 60.0), "F": (-130.0, 140.0)}
VARIABLES = ("wind", CAPACITY_FACTOR, "temperature", "precipitation", "humidity", "other")

_SPELLINGS = {"°c": "C", "celsius": "C", "°f": "F", "fahrenheit": "F"}
_GAP_CODES = (-9999.0, -999.0, -999.9, -99.9, -99.0, 99.99, 999.9, 9999.0, 9999.9)


@dataclass(frozen=True, eq=False)
class DailySeries:
    """Every day from the first valid one to the last. A gap is NaN, so neighbours are always a day apart.

    Args:
        days, values: NumPy days, and the weather on each: m/s, a fraction, degrees or mm.
    """

    days: Days
    values: Floats

    @property
    def valid(self) -> np.ndarray:
        return ~np.isnan(self.values)

    def between(self, first: np.datetime64, last: np.datetime64) -> DailySeries:
        kept = (self.days >= first) & (self.days <= last)
        return DailySeries(self.days[kept], self.values[kept])

    def on(self, days: Days) -> Floats:
        """The values on any days; NaN outside the record."""
        rows = (days - self.days[0]).astype(np.int64)
        inside = (rows >= 0) & (rows < self.days.size)
        return np.where(inside, self.values[np.where(inside, rows, 0)], np.nan)


def temperature_unit(unit: str | None) -> str:
    spelled = _SPELLINGS.get(checks.key(str(unit)), unit or "C")
    return checks.choice("unit", spelled, TEMPERATURE_RANGE)


def checked_values(name: str, values: ArrayLike, variable: str, unit: str | None = None) -> Floats:
    """Values that the variable can take, with speeds in m/s. Gaps are kept, and a code for one is refused."""
    if variable == "wind":
        return checked_speeds(values, unit or "m/s", name=name, at_least=1)
    if variable == CAPACITY_FACTOR:
        return checked_factors(values, unit, name=name)
    if variable == "temperature":
        low, high = TEMPERATURE_RANGE[temperature_unit(unit)]
    else:
        low, high = {"precipitation": (0.0, 3000.0), "humidity": (0.0, 105.0), "other": (-1e12, 1e12)}[
            variable
        ]
    numbers = checks.column(name, values, gaps=True, minimum=low, maximum=high)
    # 99.99 is a code among amounts, and a real reading of humidity or of degrees Fahrenheit.
    coded = np.isin(numbers, _GAP_CODES) & ((numbers != 99.99) | (variable == "precipitation"))
    if coded.any():
        problem = f"{numbers[coded.argmax()]:g} looks like a code for a missing value; leave the cell empty"
        raise RowError(name, int(coded.argmax()), problem)
    return numbers


def daily_series(
    dates: Any,
    values: ArrayLike,
    variable: str = "wind",
    unit: str | None = None,
    *,
    name: str = "values",
    statistic: str = "mean",
) -> DailySeries:
    """A record at a step of a day or less, as each day's `statistic`: "mean", "sum", "min" or "max".

    A day that finer data cover for less than `DAY_COVERAGE` is a gap.

    Args:
        dates, values: The time of each value. NaN is a gap.
        variable: One of `VARIABLES`.
        unit: Of the values: m/s, km/h, knots or mph, which become m/s; fraction or %; C or F.
        name: What messages call the values.
        statistic: What makes a day's value of finer data.
    """
    variable, times = checks.choice("variable", variable, VARIABLES), as_times("dates", _local_days(dates))
    if variable == "wind" and times.size:
        refuse_factors(
            name, checks.column(name, values, gaps=True, at_least=1), (times.max() - times.min()) / DAY + 1
        )
    numbers = checked_values(name, values, variable, unit)
    if times.size == numbers.size == 1:
        return DailySeries(times.astype("datetime64[D]"), numbers)
    record = clean_record(times, numbers, name=name)
    require_daily_or_finer(record)
    return _to_days(record, checks.choice("statistic", statistic, ("mean", "sum", "min", "max")))


def _local_days(dates: Any) -> Any:
    """Local midnights name their own day; in UTC they would fall on the day before."""
    if isinstance(getattr(dates, "dtype", None), pd.DatetimeTZDtype):
        local = pd.DatetimeIndex(dates).tz_localize(None)
        if local.is_normalized:
            return local
    return dates


def _to_days(record: Record, statistic: str) -> DailySeries:
    stamps = record.times.astype("datetime64[D]")
    rows = (stamps - stamps[0]).astype(np.int64)
    starts = np.flatnonzero(np.diff(rows, prepend=-1))
    seconds = durations(record)
    covered = np.add.reduceat(seconds, starts)
    if statistic in ("min", "max"):
        daily = (np.minimum if statistic == "min" else np.maximum).reduceat(record.values, starts)
    elif starts.size == rows.size and record.step == DAY:
        daily = record.values
    else:
        daily = np.add.reduceat(seconds * record.values, starts) / covered
        daily *= DAY / record.step if statistic == "sum" else 1
    enough = covered >= DAY_COVERAGE * 86_400
    if not enough.any():
        raise InputError(f"dates: no day is covered for {DAY_COVERAGE:.0%} of its hours")
    kept = rows[starts][enough]
    values = np.full(kept[-1] - kept[0] + 1, np.nan)
    values[kept - kept[0]] = daily[enough]
    return DailySeries(stamps[0] + np.arange(kept[0], kept[-1] + 1), values)
