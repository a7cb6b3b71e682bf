"""The hourly price model: its table, and simulation from it.

Tankov (2021), model Pn. A day's state X is its mean price and three principal components of its shape. For
working days and for days off, each of the four follows

    X[j] = c + a D[j] + b D[j]² + Σ l_i D[j-i] + w W[j] + s sin(2πj/365) + t cos(2πj/365) + β X[j-1] + ε[j].

Prices are relative to a price level, and demand D and wind W to their means, less 1. Two terms are added
to the source's: the wind's departure from its daily mean moves that hour's price, and a last monotone map
gives the hours the distribution of real prices, which crowd at zero and have long tails.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import product
from typing import Any

import numpy as np
import pandas as pd
import scipy
from numpy.typing import ArrayLike, NDArray

from windcore import DEFAULT_SEED, checks
from windcore.checks import Floats
from windcore.errors import InputError
from windcore.market import clock, tables
from windcore.market.clock import LocalDays
from windcore.market.regression import MAX_PERSISTENCE
from windcore.market.tables import Report
from windcore.model_table import ModelTable, Value
from windcore.records import DAY, Times, as_times

KIND = "hourly_price"
DAY_KINDS = ("working", "off")
STATES = ("mean", "pc1", "pc2", "pc3")
DRIVERS = (
    "constant",
    "demand",
    "demand_squared",
    "demand_lag1",
    "demand_lag2",
    "demand_lag3",
    "wind",
    "sin",
    "cos",
)
LAW_EDGES = (0, 2, 3, 4, 5, 7, 10, 15, 20, 30, 40, 50, 60, 70, 80, 90, 95, 98, 99, 99.8, 100)
"""In percent: the bands of hours, by rank of price, whose means are the points of the last map."""

_HOURS = [f"{hour:02}" for hour in range(24)]
_NUMBERS = ("price_level", "mean_demand", "mean_wind", "highest_demand", "highest_wind", "within_day_wind")
_ARRAYS = {
    "coefficients": ("{}_{}_on_{}", DAY_KINDS, STATES, DRIVERS),
    "persistence": ("{}_{}_on_day_before", DAY_KINDS, STATES),
    "noise": ("{}_{}_noise_{}", DAY_KINDS, STATES, "1234"),
    "mean_shape": ("{}_shape_hour_{}", DAY_KINDS, _HOURS),
    "components": ("{}_{}_hour_{}", DAY_KINDS, STATES[1:], _HOURS),
    "law": ("law_{}_{}", ("from", "to"), [str(band) for band in range(1, len(LAW_EDGES))]),
}


@dataclass(frozen=True, eq=False)
class PriceModel:
    """The first axis of each array is the kind of day, except for `law`: its rows are from and to.

    `price_level` is the default level, per MWh. `noise` is a square root of the covariance of ε.
    `highest_demand` and `highest_wind` are the highest daily means that the fit saw.
    """

    zone: str
    country: str
    price_level: float
    mean_demand: float
    mean_wind: float
    highest_demand: float
    highest_wind: float
    within_day_wind: float
    coefficients: Floats
    persistence: Floats
    noise: Floats
    mean_shape: Floats
    components: Floats
    law: Floats
    fit: Report = field(default_factory=dict)

    def __post_init__(self) -> None:
        clock.zone_name("zone", self.zone)
        clock.country_code(self.country)
        for name in _NUMBERS[:-1]:
            checks.positive(name, getattr(self, name))
        checks.number("within_day_wind", self.within_day_wind)
        if np.abs(self.persistence).max() > MAX_PERSISTENCE:
            raise InputError(f"model: each on_day_before value must be within ±{MAX_PERSISTENCE}")
        if np.abs(self.components @ self.components.swapaxes(1, 2) - np.eye(3)).max() > 0.005:
            raise InputError("model: the principal components of a kind of day must be orthonormal")
        if (np.diff(self.law) < -1e-9).any():
            raise InputError("model: the law_from and law_to values must each rise")

    def table(self) -> ModelTable:
        values: ModelTable = {name: getattr(self, name) for name in ("zone", "country", *_NUMBERS)}
        for array in _ARRAYS:
            values |= zip(_names(array), getattr(self, array).ravel().tolist(), strict=True)
        return tables.write(KIND, values, self.fit)

    @classmethod
    def from_table(cls, table: Mapping[str, Value]) -> PriceModel:
        values, fit = tables.split(KIND, table)
        tables.require(KIND, values, ["zone", "country", *_NUMBERS, *(n for a in _ARRAYS for n in _names(a))])
        for array, (_, *axes) in _ARRAYS.items():
            numbers = [checks.number(name, values.pop(name)) for name in _names(array)]
            values[array] = np.reshape(numbers, [len(axis) for axis in axes])
        return cls(**values, fit=fit)

    def hourly(self, states: Floats, off: NDArray[np.bool_], days: LocalDays, wind: Floats) -> Floats:
        """Relative prices before the last map, from each day's state and each hour's wind over its mean."""
        profiles = np.empty((off.size, 24))
        for kind in (0, 1):
            rows = off == kind
            profiles[rows] = (
                states[rows, :1] + self.mean_shape[kind] + states[rows, 1:] @ self.components[kind]
            )
        profiles -= self.within_day_wind * days.means(wind)[:, None]
        return profiles[days.day, days.hour] + self.within_day_wind * wind

    def mapped(self, raw: Floats) -> Floats:
        return np.interp(raw, *self.law)


def _names(array: str) -> list[str]:
    pattern, *axes = _ARRAYS[array]
    return [str(pattern).format(*parts) for parts in product(*axes)]


def drivers(dates: Times, demand: Floats, wind: Floats) -> Floats:
    """Days by `DRIVERS`, from daily demand and wind over their means. The first day is its own past."""
    excess = demand - 1
    lags = [excess[np.maximum(np.arange(excess.size) - lag, 0)] for lag in (1, 2, 3)]
    angle = 2 * np.pi / 365 * ((dates - dates.astype("datetime64[Y]")) / DAY + 1)
    return np.column_stack(
        [np.ones(excess.size), excess, excess**2, *lags, wind - 1, np.sin(angle), np.cos(angle)]
    )


def carry_over(components: Floats, off: NDArray[np.bool_]) -> Floats:
    """For each day but the first, the matrix that expresses yesterday's state in today's components."""
    change = np.zeros((2, 2, 4, 4))
    change[..., 0, 0] = 1
    change[..., 1:, 1:] = np.einsum("aph,bqh->abpq", components, components)
    kinds = off.astype(np.int64)
    return change[kinds[1:], kinds[:-1]]


def raw_prices(
    model: PriceModel, days: LocalDays, demand: Floats, wind: Floats, random: np.random.Generator
) -> Floats:
    """One path of relative prices before the last map. Demand is by day, wind by hour, each over its mean."""
    off = clock.days_off(days.dates, model.country)
    kinds = off.astype(np.int64)
    given = drivers(days.dates, demand, np.nan_to_num(days.means(wind), nan=1))
    push = np.einsum("jsd,jd->js", model.coefficients[kinds], given)
    push += np.einsum("jsn,jn->js", model.noise[kinds], random.standard_normal((off.size, 4)))
    push[0] /= 1 - model.persistence[kinds[0]]
    # X[j] - A[j] X[j-1] = push[j] for all days at once is one lower-triangular banded system.
    memory = model.persistence[kinds[1:], :, None] * carry_over(model.components, off)
    bands = np.zeros((8, off.size, 4))
    bands[0] = 1
    for today, yesterday in product(range(4), repeat=2):
        bands[4 + today - yesterday, :-1, yesterday] = -memory[:, today, yesterday]
    states = scipy.linalg.lapack.dtbtrs(bands.reshape(8, -1), push.ravel(), uplo="L")[0]
    return model.hourly(states.reshape(-1, 4), off, days, wind)


def simulate_prices(
    model: PriceModel,
    times: Any,
    demand: ArrayLike,
    wind: ArrayLike,
    price_level: ArrayLike | None = None,
    *,
    times_zone: str = "UTC",
    seed: int = DEFAULT_SEED,
) -> pd.Series:
    """One path of prices by UTC hour, for demand and wind in the units of the fit.

    Args:
        model: From `fit_prices`.
        times, times_zone: Hours on the clock of that zone, or the market's local days.
        demand, wind: National load and wind output.
        price_level: The mean price per MWh at the fit's mean demand and wind, so more wind gives less: one value,
            or one for each calendar year or month.
        seed: Of the path.
    """
    random = np.random.default_rng(checks.seed(seed))
    load = _by_hour("demand", times, demand, times_zone, model.zone)
    output = _by_hour("wind", times, wind, times_zone, model.zone)
    known = load.index.intersection(output.index)
    if known.empty:
        raise InputError("demand and wind have no hour in common")
    for name, series, mean in (("demand", load, model.mean_demand), ("wind", output, model.mean_wind)):
        if series.mean() > 20 * mean or series.max() < mean / (20 if name == "demand" else 500):
            raise InputError(
                f"{name} averages {series.mean():g}, against {mean:g} in the fit: give it in the fit's unit"
            )
    hours = clock.every_hour("times", known.to_numpy())
    days = clock.local_days(hours, model.zone)
    daily_demand = np.nan_to_num(days.means(load.reindex(hours).to_numpy() / model.mean_demand), nan=1)
    relative = raw_prices(
        model, days, daily_demand, output.reindex(hours).to_numpy() / model.mean_wind, random
    )
    level = _daily_levels(model.price_level if price_level is None else price_level, days.dates)
    path = pd.Series(model.mapped(relative) * level[days.day], pd.DatetimeIndex(hours), name="price")
    return path.loc[known]


def _daily_levels(price_level: ArrayLike, dates: Times) -> Floats:
    """From one level, or one for each calendar year, or one for each month."""
    levels, counts = checks.column("price_level", price_level, minimum=0), []
    for unit in "YM":
        periods = dates.astype(f"datetime64[{unit}]").astype(np.int64)
        # The last UTC hours of a period are already the next one on a clock east of Greenwich, and the reverse.
        first, last = periods[[1, -2]] if dates.size > 2 else periods[[0, 0]]
        counts.append(last - first + 1)
        if levels.size in (1, counts[-1]):
            return levels[np.clip(periods - first, 0, levels.size - 1)]
    raise InputError(
        f"price_level needs one value, or one for each calendar year ({counts[0]}) or month ({counts[1]}); "
        f"found {levels.size}"
    )


def _by_hour(name: str, times: Any, values: ArrayLike, times_zone: str, market_zone: str) -> pd.Series:
    stamps = as_times("times", times)
    if (stamps != stamps.astype("datetime64[D]")).any():
        return clock.hourly_means(name, times, values, times_zone, minimum=0)
    daily = clock.daily_means(name, stamps, values, "times", minimum=0)
    hours = clock.every_hour("times", np.array([stamps.min() - DAY, stamps.max() + 2 * DAY]))
    days = clock.local_days(hours, market_zone)
    return pd.Series(daily.reindex(days.dates).to_numpy()[days.day], pd.DatetimeIndex(hours)).dropna()
