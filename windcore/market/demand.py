"""Daily demand from temperature, for working days and for days off.

Tankov (2021), model Dn: D = base + heating × (Tc - T)⁺ + cooling × (T - Th)⁺ + ε, with one set of
coefficients for each kind of day and the thresholds Tc ≤ Th shared. The source writes the hot term with a
minus sign; here each slope is fitted freely, and is positive when it adds demand.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import combinations_with_replacement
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

KIND = "demand"
MIN_DAYS = 300
THRESHOLD_STEP = 0.5
TAIL_SHARE = 0.05
"""At least this share of days lies beyond each threshold, so that no slope rests on a few days."""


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


def daily_temperatures(dates: Any, temperatures: ArrayLike, times_name: str = "dates") -> pd.Series:
    """Daily means in °C. The bounds refuse kelvins, and most records in °F."""
    return clock.daily_means("temperatures", dates, temperatures, times_name, minimum=-70, maximum=60)


def fit_demand(
    dates: Any, temperatures: ArrayLike, demand: ArrayLike, country: str, *, demand_dates: Any = None
) -> DemandModel:
    """Least squares for each pair of thresholds on a grid of half a degree; the best pair is kept.

    The records are daily or finer. `demand_dates` is for a demand record with stamps of its own.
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

    def solve(cold: float, hot: float) -> tuple[Floats, Floats]:
        terms = _terms(heat, cold, hot)
        design = np.hstack([terms * ~off[:, None], terms * off[:, None]])
        coefficients = regression.least_squares(design.T @ design, design.T @ load)
        return coefficients, load - design @ coefficients

    low, high = np.quantile(heat, [TAIL_SHARE, 1 - TAIL_SHARE]) / THRESHOLD_STEP
    grid = THRESHOLD_STEP * np.arange(np.ceil(low), max(np.floor(high), np.ceil(low)) + 1)
    cold, hot = min(combinations_with_replacement(grid.tolist(), 2), key=lambda pair: solve(*pair)[1].var())
    coefficients, errors = solve(cold, hot)
    residuals = pd.Series(errors, days.index)
    report = regression.regression_report(days["demand"], residuals) | {"mean_demand": float(load.mean())}
    names = [f"{kind}_{term}" for kind in ("working", "off") for term in ("base", "heating", "cooling")]
    noise, persistence = regression.residual_law(residuals)
    slopes = dict(zip(names, coefficients.tolist(), strict=True))
    return DemandModel(code, cold, hot, **slopes, noise=noise, noise_persistence=persistence, fit=report)


def expected_demand(model: DemandModel, dates: Any, temperatures: ArrayLike) -> pd.Series:
    """Expected demand by day, from temperatures in °C."""
    daily = daily_temperatures(dates, temperatures)
    off = clock.days_off(daily.index.to_numpy(), model.country)
    return pd.Series(model.expected(daily.to_numpy(), off), daily.index, name="demand")


def _terms(temperatures: Floats, cold: float, hot: float) -> Floats:
    return np.column_stack(
        [np.ones(temperatures.size), np.maximum(cold - temperatures, 0), np.maximum(temperatures - hot, 0)]
    )
