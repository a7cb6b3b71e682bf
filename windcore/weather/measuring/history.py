"""A weather index measured from data: over one run of days, or over the same season of every year."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from windcore import checks
from windcore.checks import Floats
from windcore.errors import InputError, RowError
from windcore.records import year_of
from windcore.weather.measuring.days import Days, Period, period
from windcore.weather.measuring.indexes import WeatherIndex
from windcore.weather.measuring.series import DailySeries, checked_values, daily_series
from windcore.wind.periods import DEFAULT_COVERAGE
from windcore.wind.speeds import refuse_factors


def index_value(values: ArrayLike, index: WeatherIndex, maxima: ArrayLike | None = None) -> float:
    """The index of a run of days, none missing. With `maxima`, `values` are the days' lowest temperatures.

    Args:
        values, maxima: One a day, in the index's `unit`.
        index: From `weather_index`.
    """
    days = checks.column(
        "values", checked_values("values", _day_values(values, maxima, index), index.variable, index.unit)
    )
    if index.variable == "wind":
        refuse_factors("values", np.asarray(values, dtype=float), days.size)
    return float(index.daily(days).sum() * index.share(days.size))


def index_history(
    dates: Any,
    values: ArrayLike,
    index: WeatherIndex,
    first_day: Any = None,
    last_day: Any = None,
    *,
    maxima: ArrayLike | None = None,
    min_coverage: float = DEFAULT_COVERAGE,
) -> pd.DataFrame:
    """Year | Index | Coverage over the season from `first_day` to `last_day` of each year; all of it by default.

    A season is named after the year in which it starts, and a leap year's has its 29 February. A missing day
    counts as the mean of its month's others. A season under the coverage, or with an empty month, is NaN.

    Args:
        dates, values: The record, at a step of a day or less, in the index's `unit`. NaN is a gap.
        index: From `weather_index`.
        first_day, last_day: The season's ends, both included, in any year.
        maxima: Each day's highest temperature; `values` are then the lowest.
        min_coverage: The fraction of its days that a season needs.
    """
    if (first_day is None) != (last_day is None):
        raise InputError("give both first_day and last_day, or neither for calendar years")
    season = period("2001-01-01", "2001-12-31") if first_day is None else period(first_day, last_day)
    minimum = checks.fraction("min_coverage", min_coverage)
    readings = _day_values(values, maxima, index)
    series = daily_series(dates, readings, index.variable, index.unit, statistic=index.statistic)
    rows = []
    for shift in year_shifts(series, season):
        # Moving the day after the end keeps a season that ends with February whole in a leap year.
        first, after = moved(np.array([season.first, season.last + 1]), shift)
        if str(season.last + 1).endswith("02-29"):
            after = moved(np.array([season.last]), shift)[0] + 1
        days = Period(first, max(after - 1, first)).days
        daily = index.of(series.on(days))
        value = filled(days, daily, minimum).sum() * index.share(days.size)
        rows.append((int(year_of(first)), value, 1 - np.isnan(daily).mean()))
    table = pd.DataFrame(rows, columns=["Year", "Index", "Coverage"])
    if table["Index"].isna().all():
        raise InputError(
            f"no year has {minimum:.0%} of the season's days, and data in each of its months; the record runs "
            f"from {series.days[0]} to {series.days[-1]}"
        )
    return table


def year_shifts(series: DailySeries, season: Period) -> list[int]:
    """The numbers of years by which the season can be moved to touch the record."""
    ends = np.array([season.first, season.last])
    earliest, latest = year_of(series.days[[0, -1]]) - year_of(ends)[::-1]
    shifts = [(shift, moved(ends, shift)) for shift in range(earliest, latest + 1)]
    return [shift for shift, (first, last) in shifts if last >= series.days[0] and first <= series.days[-1]]


def moved(days: Days, years: int | np.ndarray) -> Days:
    """The same dates that many years later. 29 February becomes the 28th where there is none."""
    months = days.astype("datetime64[M]")
    starts, ends = ((months + 12 * years + offset).astype("datetime64[D]") for offset in (0, 1))
    return np.minimum(starts + (days - months), ends - 1)


def filled(days: Days, daily: Floats, min_coverage: float) -> Floats:
    """Each gap set to the mean of its month. All NaN if too many days are missing, or all of a month's."""
    missing = np.isnan(daily)
    if not missing.any():
        return daily
    months = (days.astype("datetime64[M]") - days[0].astype("datetime64[M]")).astype(np.intp)
    counts = np.bincount(months, ~missing)
    if 1 - missing.mean() < min_coverage - 1e-12 or counts.min() == 0:
        return np.full(daily.size, np.nan)
    return np.where(missing, (np.bincount(months, np.nan_to_num(daily)) / counts)[months], daily)


def _day_values(values: ArrayLike, maxima: ArrayLike | None, index: WeatherIndex) -> ArrayLike:
    """The values, or (minimum + maximum) / 2. Frost goes by the minimum alone."""
    if maxima is None:
        return values
    if index.variable != "temperature":
        raise InputError(
            f"maxima are daily highest temperatures, which the index {index.name!r} does not use"
        )
    lows = checked_values("values", values, index.variable, index.unit)
    highs = checked_values("maxima", maxima, index.variable, index.unit)
    checks.same_length(values=lows, maxima=highs)
    if (highs < lows).any():
        row = int((highs < lows).argmax())
        raise RowError(
            "maxima", row, f"the maximum, {highs[row]:.15g}, is under the day's minimum, {lows[row]:.15g}"
        )
    return lows if index.statistic == "min" else (lows + highs) / 2
