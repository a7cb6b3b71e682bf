"""Daily demand from temperature, for working days and for days off.

Tankov (2021), model Dn: D = base + heating × (Tc - T)⁺ + cooling × (T - Th)⁺ + ε, with one set of
coefficients for each kind of day and the thresholds Tc ≤ Th shared. The source writes the hot term with a
minus sign; here each slope is fitted freely, and is positive when it adds demand. A market with no
temperatures has a `SeasonalDemandModel`.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from windcore import checks
from windcore.checks import Floats
from windcore.errors import InputError
from windcore.market import clock, regression, tables
from windcore.market.tables import Report
from windcore.model_table import ModelTable, Value
from windcore.records import DAY, Times

KIND = "demand"
SEASONAL_KIND = "seasonal_demand"
MIN_DAYS = 300
THRESHOLD_STEP = 0.5
TAIL_SHARE = 0.05
"""At least this share of days lies beyond each threshold, so that no slope rests on a few days."""
TEMPERATE = ("AT", "BE", "CH", "CZ", "DE", "DK", "FR", "GB", "IE", "LU", "NL", "PL")
_SEASONAL_TERMS = ("base", "day_off", "cos_1", "sin_1", "cos_2", "sin_2", "wind", "wind_cos")


@dataclass(frozen=True)
class DemandModel:
    """Thresholds in °C; demand in the unit of the observed series. ε is AR(1), of deviation `noise`."""

    country: str
    cold_threshold: float
    hot_threshold: float
    working_base: float
    working_heating: float
    working_cooling: float
    off_base: float
    off_heating: float
    off_cooling: float
    noise: float
    noise_persistence: float
    fit: Report = field(default_factory=dict)

    def __post_init__(self) -> None:
        clock.country_code(self.country)
        cold = checks.number("cold_threshold", self.cold_threshold, -70, 60)
        checks.number("hot_threshold", self.hot_threshold, cold, 60)
        for kind in ("working", "off"):
            checks.positive(f"{kind}_base", getattr(self, f"{kind}_base"))
            for slope in (f"{kind}_heating", f"{kind}_cooling"):
                checks.number(slope, getattr(self, slope))
        checks.number("noise", self.noise, 0)
        checks.number("noise_persistence", self.noise_persistence, -0.999, 0.999)

    def expected(self, temperatures: Floats, off: NDArray[np.bool_]) -> Floats:
        terms = _terms(temperatures, self.cold_threshold, self.hot_threshold)
        working = terms @ [self.working_base, self.working_heating, self.working_cooling]
        return np.maximum(
            np.where(off, terms @ [self.off_base, self.off_heating, self.off_cooling], working), 0
        )

    def table(self) -> ModelTable:
        return tables.write_fields(KIND, self)

    @classmethod
    def from_table(cls, table: Mapping[str, Value]) -> DemandModel:
        return cls(**tables.read_fields(KIND, cls, table))


@dataclass(frozen=True)
class SeasonalDemandModel:
    """Demand by the time of year, the kind of day and the nation's wind, in the unit of the observed series.

    The wind stands in for the weather: a windy winter day is a mild one. ε is AR(1), of deviation `noise`.
    """

    country: str
    base: float
    day_off: float
    cos_1: float
    sin_1: float
    cos_2: float
    sin_2: float
    wind: float
    wind_cos: float
    noise: float
    noise_persistence: float
    fit: Report = field(default_factory=dict)

    def __post_init__(self) -> None:
        clock.country_code(self.country)
        checks.positive("base", self.base)
        for name in _SEASONAL_TERMS:
            checks.number(name, getattr(self, name))
        checks.number("noise", self.noise, 0)
        checks.number("noise_persistence", self.noise_persistence, -0.999, 0.999)

    def expected(self, dates: Times, wind: Floats) -> Floats:
        """For each day's national wind over its mean."""
        slopes = [getattr(self, name) for name in _SEASONAL_TERMS]
        return np.maximum(_seasonal_terms(dates, wind, self.country) @ slopes, 0)

    def table(self) -> ModelTable:
        return tables.write_fields(SEASONAL_KIND, self)

    @classmethod
    def from_table(cls, table: Mapping[str, Value]) -> SeasonalDemandModel:
        return cls(**tables.read_fields(SEASONAL_KIND, cls, table))


def read_demand_model(table: Mapping[str, Value]) -> DemandModel | SeasonalDemandModel:
    """A model of demand from its table.

    Args:
        table: Names and values, as the model's `table` method gives them.
    """
    return (SeasonalDemandModel if "day_off" in map(checks.key, table) else DemandModel).from_table(table)


def fit_seasonal_demand(dates: Any, demand: ArrayLike, wind: ArrayLike, country: str) -> SeasonalDemandModel:
    """Regress daily demand on two yearly waves, days off and the wind.

    Args:
        dates: The date or time of each row, daily or finer, on the market's clock.
        demand, wind: National load and wind output, each in any one unit.
        country: The ISO code for public holidays.
    """
    code = clock.country_code(country)
    days = regression.shared_days(
        MIN_DAYS,
        demand=clock.daily_means("demand", dates, demand, minimum=0),
        wind=clock.daily_means("wind", dates, wind, minimum=0),
    )
    load, output = days["demand"], regression.without_growth(days["wind"]).to_numpy()
    design = _seasonal_terms(days.index.to_numpy(), output / output.mean(), code)
    slopes = regression.least_squares(design, load.to_numpy())
    residuals = load - design @ slopes
    noise, persistence = regression.residual_law(residuals)
    return SeasonalDemandModel(
        code,
        **dict(zip(_SEASONAL_TERMS, slopes.tolist(), strict=True)),
        noise=noise,
        noise_persistence=persistence,
        fit=regression.regression_report(load, residuals),
    )


def _year_angle(dates: Times) -> Floats:
    """0 on 20 January, the depth of the northern winter."""
    return 2 * np.pi / 365.25 * ((dates - dates.astype("datetime64[Y]")) / DAY - 19)


def _seasonal_terms(dates: Times, wind: Floats, country: str) -> Floats:
    angle = _year_angle(dates)
    waves = [wave(turns * angle) for turns in (1, 2) for wave in (np.cos, np.sin)]
    off = clock.days_off(dates, country)
    return np.column_stack([np.ones(dates.size), off, *waves, wind - 1, (wind - 1) * waves[0]])


def typical_temperatures(country: str, dates: Times, site: Floats, random: np.random.Generator) -> Floats:
    """°C for consecutive days of a site's capacity factors, where there is no temperature record.

    The figures are La Haute Borne's, from ERA5: a yearly wave, mild windy days in winter and cool ones in
    summer, and AR(1) noise. They are refused for a country of another climate.
    """
    if clock.country_code(country)[:2] not in TEMPERATE:
        raise InputError(
            f"temperatures are needed, since typical ones are known only for north-west Europe and the demand "
            f"model is for {country}; or fit the market from one hourly file, which needs none"
        )
    winter, windy = np.cos(_year_angle(dates)), np.nan_to_num((site - np.nanmean(site)) / np.nanstd(site))
    noise = regression.persistent_noise(dates.size, 3.4, 0.8, random)
    return np.asarray(10.1 - 8.7 * winter + (0.2 + 1.35 * winter) * windy + noise)


def daily_temperatures(dates: Any, temperatures: ArrayLike, times_name: str = "dates") -> pd.Series:
    """Daily means in °C. The bounds refuse kelvins, and most records in °F.

    Args:
        dates, temperatures: In °C, daily or finer.
        times_name: What an error calls the dates.
    """
    return clock.daily_means("temperatures", dates, temperatures, times_name, minimum=-70, maximum=60)


def fit_demand(
    dates: Any, temperatures: ArrayLike, demand: ArrayLike, country: str, *, demand_dates: Any = None
) -> DemandModel:
    """Least squares for each pair of thresholds on a grid of half a degree; the best pair is kept (Tankov, 2021).

    Args:
        dates, temperatures: In °C, daily or finer.
        demand, demand_dates: National load in any one unit, and its stamps if they are not `dates`.
        country: The ISO code for public holidays.
    """
    code = clock.country_code(country)
    stamps, stamps_name = (dates, "dates") if demand_dates is None else (demand_dates, "demand_dates")
    days = regression.shared_days(
        MIN_DAYS,
        temperatures=daily_temperatures(dates, temperatures),
        demand=clock.daily_means("demand", stamps, demand, stamps_name, minimum=0),
    )
    heat, load = days["temperatures"].to_numpy(), days["demand"].to_numpy()
    off = clock.days_off(days.index.to_numpy(), code)
    if min(off.sum(), (~off).sum()) < 30:
        raise InputError("demand needs at least 30 working days and 30 days off")

    low, high = np.quantile(heat, [TAIL_SHARE, 1 - TAIL_SHARE]) / THRESHOLD_STEP
    grid = THRESHOLD_STEP * np.arange(np.ceil(low), max(np.floor(high), np.ceil(low)) + 1)
    cold, hot = _best_thresholds(grid, heat, load, off)
    terms = _terms(heat, cold, hot)
    design = np.hstack([terms * ~off[:, None], terms * off[:, None]])
    coefficients = regression.least_squares(design, load)
    errors = load - design @ coefficients
    residuals = pd.Series(errors, days.index)
    report = regression.regression_report(days["demand"], residuals) | {"mean_demand": float(load.mean())}
    names = [f"{kind}_{term}" for kind in ("working", "off") for term in ("base", "heating", "cooling")]
    noise, persistence = regression.residual_law(residuals)
    slopes = dict(zip(names, coefficients.tolist(), strict=True))
    return DemandModel(code, cold, hot, **slopes, noise=noise, noise_persistence=persistence, fit=report)


def _best_thresholds(grid: Floats, heat: Floats, load: Floats, off: NDArray[np.bool_]) -> tuple[float, float]:
    """Every pair's regression at once, from the cross products of all the grid's terms."""
    cold, hot = np.triu_indices(grid.size)
    picked = np.column_stack([0 * cold, 1 + cold, 1 + grid.size + hot])
    excess = heat[:, None] - grid
    terms = np.column_stack([np.ones(heat.size), np.maximum(-excess, 0), np.maximum(excess, 0)])
    explained = np.zeros(cold.size)
    for rows in (off, ~off):
        products = (terms[rows].T @ terms[rows])[picked[:, :, None], picked[:, None, :]]
        moments = (terms[rows].T @ (load[rows] - load[rows].mean()))[picked]
        explained += np.einsum("pi,pij,pj->p", moments, np.linalg.pinv(products, hermitian=True), moments)
    # Of pairs that tie, the first is taken whatever the processor's rounding.
    best = np.argmax(explained >= explained.max() * (1 - 1e-9))
    return float(grid[cold[best]]), float(grid[hot[best]])


def expected_demand(
    model: DemandModel | SeasonalDemandModel, dates: Any, temperatures: ArrayLike
) -> pd.Series:
    """Expected demand by day, in the unit of the fit.

    Args:
        model: By temperature; or by season, which ignores the temperatures and takes an average wind.
        dates, temperatures: In °C, daily or finer.
    """
    daily = daily_temperatures(dates, temperatures)
    if isinstance(model, SeasonalDemandModel):
        return pd.Series(
            model.expected(daily.index.to_numpy(), np.ones(daily.size)), daily.index, name="demand"
        )
    off = clock.days_off(daily.index.to_numpy(), model.country)
    return pd.Series(model.expected(daily.to_numpy(), off), daily.index, name="demand")


def _terms(temperatures: Floats, cold: float, hot: float) -> Floats:
    return np.column_stack(
        [np.ones(temperatures.size), np.maximum(cold - temperatures, 0), np.maximum(temperatures - hot, 0)]
    )
