"""A climate series made ready for the market: hourly capacity factors by site, and daily temperatures."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from windcore import DEFAULT_SEED, checks
from windcore.checks import Floats, Integers
from windcore.errors import InputError
from windcore.market import clock
from windcore.market.demand import daily_temperatures
from windcore.market.hourly_wind import HourlyWindModel, bridge_to_hours
from windcore.market.local_output import LocalOutputModel
from windcore.market.national_wind import MAX_SITE_VALUES, site_columns
from windcore.market.years import complete_years
from windcore.records import Times, as_times
from windcore.wind.periods import DEFAULT_COVERAGE


@dataclass(frozen=True, eq=False)
class Weather:
    """`capacity_factors` is sites by consecutive UTC `hours`, with NaN in gaps; `temperatures` is °C by day.

    A day with no temperature takes its calendar month's mean. Over a tenth of days may do so only with
    `normal_temperatures`.
    """

    hours: Times
    capacity_factors: Floats
    temperatures: pd.Series
    normal_temperatures: bool = False

    def __post_init__(self) -> None:
        windy_days = np.unique(self.hours[self._known].astype("datetime64[D]"))
        if windy_days.size < 300:
            raise InputError(
                f"speeds must cover about a year or more at every site; found {windy_days.size} days"
            )
        covered = np.isin(windy_days, self.temperatures.index.to_numpy().astype("datetime64[D]")).mean()
        if covered < DEFAULT_COVERAGE and not self.normal_temperatures:
            raise InputError(
                f"temperatures cover {covered:.0%} of the days that have speeds ({windy_days[0]} to "
                f"{windy_days[-1]}), and {DEFAULT_COVERAGE:.0%} is needed unless the option normal_temperatures is set"
            )
        if covered < DEFAULT_COVERAGE and self.temperatures.index.month.nunique() < 12:
            raise InputError("normal_temperatures needs temperatures for each of the twelve months")

    @cached_property
    def _known(self) -> NDArray[np.bool_]:
        return ~np.isnan(self.capacity_factors.sum(axis=0))

    @cached_property
    def years(self) -> Integers:
        """The calendar years that are complete at all the sites together."""
        return np.array(list(complete_years(self.hours[self._known])), dtype=np.int64)

    @cached_property
    def valued(self) -> NDArray[np.bool_]:
        """The hours that a valuation rests on: the known ones of the complete years, if there is any."""
        if not self.years.size:
            return self._known
        edges = np.searchsorted(self.hours, (self.years[:, None] + [-1970, -1969]).astype("datetime64[Y]"))
        inside = np.zeros(self.hours.size, bool)
        for begin, end in edges:
            inside[begin:end] = True
        return inside & self._known

    def temperatures_on(self, dates: Times) -> Floats:
        days = pd.DatetimeIndex(dates)
        normal = (
            self.temperatures.groupby(self.temperatures.index.month).mean().reindex(days.month).to_numpy()
        )
        found = self.temperatures.reindex(days).to_numpy()
        return np.where(np.isnan(found), np.nan_to_num(normal, nan=self.temperatures.mean()), found)


def site_weather(
    dates: Any,
    speeds: ArrayLike,
    temperature_dates: Any,
    temperatures: ArrayLike,
    output: LocalOutputModel | None = None,
    *,
    hourly_model: HourlyWindModel | None = None,
    normal_temperatures: bool = False,
    seed: int = DEFAULT_SEED,
) -> Weather:
    """Weather from speeds in m/s at UTC times up to 12 hours apart, with a column for each site.

    Speeds coarser than an hour are bridged. Temperatures, in °C, are daily or finer.
    """
    times, model = as_times("dates", dates), output or LocalOutputModel()
    columns = site_columns(speeds)
    checks.same_length(dates=times, speeds=columns[0])
    hours = clock.every_hour("dates", np.array([times.min(), times.max()]))
    checks.within_limit("hours × sites", hours.size * len(columns), MAX_SITE_VALUES)
    seeds = np.random.default_rng(checks.seed(seed)).integers(2**53, size=len(columns))
    factors = [
        model.capacity_factor(bridge_to_hours(times, column, hourly_model, seed=site_seed).reindex(hours))
        for column, site_seed in zip(columns, seeds, strict=True)
    ]
    heat = daily_temperatures(temperature_dates, temperatures, "temperature_dates")
    return Weather(hours, np.array(factors), heat, normal_temperatures)
