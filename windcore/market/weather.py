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
from windcore.market.daily_wind import fill_days
from windcore.market.demand import daily_temperatures
from windcore.market.hourly_wind import HourlyWindModel, on_hours
from windcore.market.local_output import LocalOutputModel
from windcore.market.national_wind import MAX_SITE_VALUES, site_columns
from windcore.market.years import complete_years
from windcore.records import DAY, HOUR, Times, as_times
from windcore.wind.periods import DEFAULT_COVERAGE, describe_step
from windcore.wind.speeds import speed_record


@dataclass(frozen=True, eq=False)
class Weather:
    """`capacity_factors` is sites by consecutive UTC `hours`, with NaN in gaps; `temperatures` is °C by day.

    A day with no temperature takes its calendar month's mean. Over a tenth of days may do so only with
    `normal_temperatures`. With no temperatures at all, the market simulates typical ones.
    """

    hours: Times
    capacity_factors: Floats
    temperatures: pd.Series | None
    normal_temperatures: bool = False

    def __post_init__(self) -> None:
        days = self.hours[self._known].astype("datetime64[D]")
        windy_days = days[np.diff(days.view(np.int64), prepend=np.iinfo(np.int32).min) > 0]
        if windy_days.size < 300:
            raise InputError(
                f"speeds must cover about a year or more at every site; found {windy_days.size} days"
            )
        if self.temperatures is None:
            return
        covered = np.isin(windy_days, self.temperatures.index.to_numpy().astype("datetime64[D]")).mean()
        if covered < DEFAULT_COVERAGE and not self.normal_temperatures:
            raise InputError(
                f"temperatures cover {covered * 1000 // 1 / 10:g}% of the days that have speeds ({windy_days[0]} to "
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
        if self.temperatures is None:
            raise InputError("the weather has no temperatures")
        days = pd.DatetimeIndex(dates)
        normal = (
            self.temperatures.groupby(self.temperatures.index.month).mean().reindex(days.month).to_numpy()
        )
        found = self.temperatures.reindex(days).to_numpy()
        return np.where(np.isnan(found), np.nan_to_num(normal, nan=self.temperatures.mean()), found)


def site_weather(
    dates: Any,
    speeds: ArrayLike,
    temperature_dates: Any = None,
    temperatures: ArrayLike | None = None,
    output: LocalOutputModel | None = None,
    *,
    hourly_model: HourlyWindModel | None = None,
    normal_temperatures: bool = False,
    seed: int = DEFAULT_SEED,
    zone: str = "UTC",
) -> Weather:
    """A record as hourly capacity factors. Speeds up to 12 hours apart are bridged, and daily means filled in.

    Args:
        dates, speeds: Wind speeds in m/s at UTC times, or daily means, with a column for each site.
        temperature_dates, temperatures: In °C, daily or finer. Optional.
        output: From speeds to capacity factors; a V80 at the record's height if left out.
        hourly_model: The bridge; fitted to these speeds if left out.
        normal_temperatures: Whether the temperatures may be of other years.
        seed: Of the hours that are filled in.
        zone: The site's time zone, which places the daily shape of a daily record.
    """
    times, model = as_times("dates", dates), output or LocalOutputModel()
    columns = site_columns(speeds)
    checks.same_length(dates=times, speeds=columns[0])
    if (temperature_dates is None) != (temperatures is None):
        raise InputError("give both temperature_dates and temperatures, or neither")
    span = np.array([times.min(), times.max()])
    clock.within_span("dates", span)
    checks.within_limit("hours × sites", (np.ptp(span) / HOUR + 1) * len(columns), MAX_SITE_VALUES)
    records = [speed_record(times, column) for column in columns]
    if (step := max(record.step for record in records)) > DAY:
        raise InputError(
            f"dates: the step is {describe_step(step)}, and the market needs daily means or finer"
        )
    if any(record.step == DAY for record in records):
        span = span.astype("datetime64[D]") + HOUR * np.array([0, 23])
    hours = clock.every_hour("dates", span)
    factors = np.full((len(columns), hours.size), np.nan)
    seeds = np.random.default_rng(checks.seed(seed)).integers(2**53, size=len(columns))
    for row, record, site_seed in zip(factors, records, seeds, strict=True):
        random = np.random.default_rng(site_seed)
        first, hourly = (
            fill_days(record, model.height_factor * model.scale, zone, random)
            if record.step == DAY
            else on_hours(times, record, hourly_model, random)
        )
        row[(first - hours[0]) // HOUR :][: hourly.size] = model.capacity_factor(hourly)
    heat = (
        None
        if temperatures is None
        else daily_temperatures(temperature_dates, temperatures, "temperature_dates")
    )
    return Weather(hours, factors, heat, normal_temperatures)
