"""From weather to prices: national wind and demand, then the price model (Tankov, 2021)."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from windcore import DEFAULT_SEED, checks, model_table
from windcore.checks import Floats
from windcore.errors import InputError
from windcore.market import clock
from windcore.market.capture import correlation_table
from windcore.market.clock import LocalDays
from windcore.market.demand import DemandModel, SeasonalDemandModel, read_demand_model, typical_temperatures
from windcore.market.local_output import LocalOutputModel
from windcore.market.national_wind import NationalWindModel, RankedWindModel, read_wind_model
from windcore.market.prices import PriceModel, raw_prices
from windcore.market.regression import persistent_noise, require_varying
from windcore.market.schemes import Scheme
from windcore.market.weather import Weather, site_weather
from windcore.market.years import FarmYears, total_by_year
from windcore.model_table import ModelTable, Value
from windcore.records import Times

KIND = "market"
_PARTS = ("wind", "demand", "price")


@dataclass(frozen=True)
class MarketModel:
    """A country's three models. Its table holds theirs, each name prefixed by `wind.`, `demand.` or `price.`."""

    wind: NationalWindModel | RankedWindModel
    demand: DemandModel | SeasonalDemandModel
    price: PriceModel

    def table(self) -> ModelTable:
        parts = {part: getattr(self, part).table() for part in _PARTS}
        stamp = ("model", "format_version")
        rows = {
            f"{part}.{name}": parts[part][name] for part in parts for name in parts[part] if name not in stamp
        }
        return model_table.stamp(KIND, rows)

    @classmethod
    def from_table(cls, table: Mapping[str, Value]) -> MarketModel:
        parts: dict[str, ModelTable] = {part: {} for part in _PARTS}
        for name, value in model_table.read(KIND, table).items():
            part, _, rest = name.partition(".")
            if part not in parts:
                raise InputError(f"model: {name!r} must start with wind., demand. or price.")
            parts[part][rest] = value
        return cls(
            read_wind_model(parts["wind"]),
            read_demand_model(parts["demand"]),
            PriceModel.from_table(parts["price"]),
        )

    def level(self, price_level: float | None) -> float:
        return self.price.price_level if price_level is None else checks.number("price_level", price_level, 0)


@dataclass(frozen=True, eq=False)
class Conditions:
    """One climate series as the price model sees it: daily demand and hourly wind, each over its mean."""

    model: PriceModel
    days: LocalDays
    demand: Floats
    wind: Floats
    seed: tuple[int, ...]
    mean_price: float = 1.0
    today: Floats = field(default_factory=lambda: np.empty(0))
    """`prices()` with no factors, kept by `market_conditions`."""

    def prices(
        self, demand_factor: Floats | float = 1.0, wind_factor: Floats | float = 1.0, draw: int = 0
    ) -> Floats:
        """Hourly prices for a level of 1, with each day's demand and wind multiplied by a factor.

        The same `draw` meets the same shocks whatever the factors, so that scenarios differ by them alone.
        """
        wind = self.wind * np.broadcast_to(wind_factor, self.demand.shape)[self.days.day]
        random = np.random.default_rng([*self.seed, 1 + draw])
        raw = raw_prices(self.model, self.days, self.demand * demand_factor, wind, random)
        return self.model.mapped(raw) / self.mean_price

    def beyond_fit(self, demand_factor: Floats, wind_factor: Floats) -> Floats:
        """For each day, 1 if its demand or wind is above any that the price model was fitted on."""
        model = self.model
        high_demand = self.demand * demand_factor > model.highest_demand / model.mean_demand
        high_wind = self.days.means(self.wind) * wind_factor > model.highest_wind / model.mean_wind
        return (high_demand | high_wind).astype(np.float64)


def market_conditions(
    market: MarketModel, climates: Sequence[Weather], seed: int = DEFAULT_SEED
) -> list[Conditions]:
    """Demand and national wind for each climate series, with the noise that the weather leaves unexplained.

    The series need not be of the sites that the models were fitted on. Taken together they are given the
    fit's mean and spread of daily capacity factor, its mean demand, and a mean price of 1; the differences
    between series, years and days remain. Those means are over complete years, so that an odd winter at the
    end of a record does not move the prices of the years that are valued.
    """
    seed = checks.seed(seed)
    days = [clock.local_days(weather.hours, market.price.zone) for weather in climates]
    hourly = [weather.capacity_factors.mean(axis=0) for weather in climates]
    daily = [calendar.means(values) for calendar, values in zip(days, hourly, strict=True)]
    valued = np.concatenate([weather.valued for weather in climates])
    valued_days = np.concatenate(
        [
            calendar.means(weather.valued.astype(np.float64)) >= 0.5
            for calendar, weather in zip(days, climates, strict=True)
        ]
    )
    pooled = np.concatenate(daily)[valued_days]
    require_varying("the daily output from speeds", pooled)
    national, demand = market.wind, market.demand

    winds, loads = [], []
    for number, (weather, calendar) in enumerate(zip(climates, days, strict=True)):
        random, size = np.random.default_rng([seed, number, 0]), calendar.dates.size
        site = daily[number]
        wind, slope = national.follow(site, pooled, random)
        within_day = slope * np.nan_to_num(hourly[number] - site[calendar.day])
        winds.append(np.maximum(wind[calendar.day] + within_day, 0) / national.mean)
        if isinstance(demand, SeasonalDemandModel):
            load = demand.expected(calendar.dates, wind / national.mean)
        else:
            heat = (
                typical_temperatures(demand.country, calendar.dates, site, random.spawn(1)[0])
                if weather.temperatures is None
                else weather.temperatures_on(calendar.dates)
            )
            load = demand.expected(heat, clock.days_off(calendar.dates, demand.country))
        loads.append(
            np.maximum(load + persistent_noise(size, demand.noise, demand.noise_persistence, random), 0)
        )

    mean_load = checks.positive("the mean of the modelled demand", np.concatenate(loads)[valued_days].mean())
    parts = [
        (market.price, calendar, load / mean_load, wind, (seed, number))
        for number, (calendar, load, wind) in enumerate(zip(days, loads, winds, strict=True))
    ]
    paths = [Conditions(*part).prices() for part in parts]
    mean_price = checks.positive("the mean of the modelled prices", np.concatenate(paths)[valued].mean())
    return [Conditions(*part, mean_price, path / mean_price) for part, path in zip(parts, paths, strict=True)]


@dataclass(frozen=True, eq=False)
class FarmPath:
    """A farm's output in MWh, NaN in its gaps, and the price, for consecutive UTC hours."""

    hours: Times
    output_mwh: Floats
    prices: Floats

    def years(self, premium_threshold: float = Scheme.premium_threshold) -> FarmYears:
        return total_by_year(self.hours[0], self.output_mwh, self.prices, premium_threshold)

    def correlations(self) -> pd.DataFrame:
        return correlation_table(self.hours[0], self.output_mwh, self.prices)


def simulate_farm(
    market: MarketModel,
    weather: Weather,
    price_level: float | None = None,
    *,
    capacity_mw: float = 1.0,
    seed: int = DEFAULT_SEED,
) -> FarmPath:
    """Today's market under the record's weather (Tankov, 2021).

    Args:
        market, weather: The market's models, and the record from `site_weather`.
        price_level: The mean price per MWh of the complete years; the model's if left out.
        capacity_mw: The farm's capacity, MW.
        seed: Of the noise in national wind, demand and prices.
    """
    output = checks.positive("capacity_mw", capacity_mw) * weather.capacity_factors.mean(axis=0)
    prices = market_conditions(market, [weather], seed)[0].today
    return FarmPath(weather.hours, output, market.level(price_level) * prices)


@dataclass(frozen=True)
class Capture:
    """Means over a record's complete years. Prices are per MWh; the standard error is the capture rate's."""

    capture_rate: float
    mean_price: float
    capture_price: float
    capacity_factor: float
    years: int
    standard_error: float


def market_capture(
    market: MarketModel,
    dates: Any,
    speeds: ArrayLike,
    output: LocalOutputModel | None = None,
    price_level: float | None = None,
    *,
    seed: int = DEFAULT_SEED,
) -> Capture:
    """What a MWh of a site's output earns in a market, from its wind alone. One year gives no standard error (NaN).

    Args:
        market: The market's models.
        dates, speeds: Wind speeds in m/s at UTC times up to 12 hours apart, or daily means.
        output: From speeds to capacity factors; a V80 at the record's height if left out.
        price_level: The mean price per MWh; the model's if left out. It does not move the capture rate.
        seed: Of the simulation.
    """
    weather = site_weather(dates, speeds, output=output, seed=seed, zone=market.price.zone)
    years, level = simulate_farm(market, weather, 1, seed=seed).years(), market.level(price_level)
    energy, revenue = years.totals[:, :2].T
    rate, count = years.capture_rate, energy.size
    error = (revenue - rate * energy * years.mean_prices).std(ddof=1) if count > 1 else np.nan
    factor = float(np.mean(weather.capacity_factors.mean(axis=0)[weather.valued]))
    return Capture(rate, level, rate * level, factor, count, float(error / energy.mean() / np.sqrt(count)))
