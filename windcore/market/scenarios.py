"""A farm or a fleet under every mix of climate series, demand trend and wind build-out (Tankov, 2021)."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from windcore import DEFAULT_SEED, checks
from windcore.checks import Floats, Integers
from windcore.errors import InputError, LimitError
from windcore.market.fleet import DEFAULT_SHARE, uniform_bonus
from windcore.market.simulation import Conditions, MarketModel, market_conditions
from windcore.market.value import Project, each_year
from windcore.market.weather import Weather
from windcore.market.years import COMPLETE, total_by_year
from windcore.records import year_of

MAX_SIMULATED_YEARS = 100_000
MAX_FACTOR = 100


@dataclass(frozen=True, eq=False)
class Scenarios:
    """`runs` has a row for each climate, trend and build-out; `summary` has their mean and spread over climates."""

    runs: pd.DataFrame
    summary: pd.DataFrame


def run_scenarios(
    market: MarketModel,
    climates: Mapping[str, Weather],
    project: Project,
    demand_trends: Mapping[str, ArrayLike] | ArrayLike = 0.0,
    build_outs: Mapping[str, ArrayLike] | ArrayLike = 0.0,
    price_level: ArrayLike | None = None,
    *,
    capacities_mw: ArrayLike = 1.0,
    share: float = DEFAULT_SHARE,
    seed: int = DEFAULT_SEED,
    limit: int = MAX_SIMULATED_YEARS,
) -> Scenarios:
    """Value a project that starts in the first complete year of each climate series.

    A series shorter than the life is followed by its own years again, in random order (Tankov, 2021).

    Args:
        market, climates: The market's models, and the weather of each climate series by name.
        project: The costs and terms. With several sites they are the whole fleet's, shared by capacity.
        demand_trends, build_outs: Yearly growth rates of demand and of national wind capacity, compounded from
            the first year; or, by name, paths of one rate or of a multiple of today's value for each year.
        price_level: The mean price per MWh with neither trend: one value, or one a year.
        capacities_mw, share: Each site's MW, and the fraction of the fleet that the bonus must bring to break even.
        seed, limit: Of the simulation; and the most site-years to simulate, of about half a millisecond each.
    """
    if not climates:
        raise InputError("climates: give at least one series")
    trends, builds = (
        _paths("demand_trends", demand_trends, project.life),
        _paths("build_outs", build_outs, project.life),
    )
    level = market.price.price_level if price_level is None else price_level
    levels = each_year("price_level", checks.column("price_level", level, minimum=0), project.life)
    years = sum(len(w.capacity_factors) * (project.life + w.hours.size // 8760) for w in climates.values())
    if (years := years * len(trends) * len(builds)) > limit:
        raise LimitError(
            f"site-years to simulate: {years:,} is past the limit of {limit:,}. Give fewer trends in each call, or cut "
            "each series to the project's life"
        )
    runs = []
    all_conditions = market_conditions(market, list(climates.values()), seed)
    for (climate, weather), conditions in zip(climates.items(), all_conditions, strict=True):
        capacities = _capacities(capacities_mw, len(weather.capacity_factors))
        passes = _passes(weather, project.life, np.random.default_rng([*conditions.seed, 0, 1]))
        basis = (
            "In order."
            if len(passes) == 1
            else f"Resampled by whole years from a record of {passes[0].size}."
        )
        for (trend, demand), (build, wind) in product(trends.items(), builds.items()):
            figures = _run(
                weather, conditions, passes, np.array([demand, wind, levels]), project, capacities, share
            )
            runs.append(
                {
                    "Climate": climate,
                    "Demand trend": trend,
                    "Wind build-out": build,
                    **figures,
                    "Basis": basis,
                }
            )
    table = pd.DataFrame(runs)
    return Scenarios(table, _summary(table))


def _paths(name: str, given: Mapping[str, ArrayLike] | ArrayLike, life: int) -> dict[Any, Floats]:
    """Each trend as a multiple of today's value at every age."""
    named: Mapping[Any, ArrayLike] = (
        given if isinstance(given, Mapping) else {rate: rate for rate in checks.column(name, given).tolist()}
    )
    if not named:
        raise InputError(f"{name}: give at least one")
    paths = {}
    for label, values in named.items():
        path = checks.column(name, values)
        if path.size == 1:
            path = np.power(1 + checks.rate(name, path[0]), np.arange(life), dtype=np.float64)
        elif path.size != life:
            raise InputError(
                f"{name}: {label!r} needs one rate, or a multiple for each of {life} years; found {path.size}"
            )
        if path.min() < 0 or path.max() > MAX_FACTOR:
            raise InputError(f"{name}: {label!r} must stay between 0 and {MAX_FACTOR} times today's value")
        paths[label] = path
    return paths


def _capacities(capacities_mw: ArrayLike, sites: int) -> Floats:
    values = checks.column("capacities_mw", capacities_mw, minimum=1 / checks.LARGEST)
    if values.size not in (1, sites):
        raise InputError(
            f"capacities_mw needs one value, or one for each site ({sites}); found {values.size}"
        )
    return np.broadcast_to(values, sites)


def _passes(weather: Weather, life: int, random: np.random.Generator) -> list[Integers]:
    """The calendar year met at each age, in runs within which no year comes twice."""
    years = weather.years
    if not years.size:
        raise InputError(f"no calendar year has speeds at every site for {COMPLETE}")
    order = np.concatenate([years, *(random.permutation(years) for _ in range((life - 1) // years.size))])
    return np.split(order[:life], range(years.size, life, years.size))


def _run(
    weather: Weather,
    conditions: Conditions,
    passes: list[Integers],
    by_age: Floats,
    project: Project,
    capacities: Floats,
    share: float,
) -> dict[str, float]:
    """`by_age` has a row each for the demand factor, the wind factor and the price level."""
    day_years, threshold = year_of(conditions.days.dates), project.support.premium_threshold
    totals, mean_prices, beyond, age = [], [], [], 0
    for draw, years in enumerate(passes):
        order = np.argsort(years)
        ages = age + order[np.searchsorted(years[order], day_years).clip(max=years.size - 1)]
        demand, wind, level = by_age[:, ages]
        prices = conditions.prices(demand, wind, draw) * level[conditions.days.day]
        sites = [
            total_by_year(weather.hours[0], site, prices, threshold) for site in weather.capacity_factors
        ]
        totals.append([site.totals[np.searchsorted(site.years, years)] for site in sites])
        mean_prices.append(sites[0].mean_prices[np.searchsorted(sites[0].years, years)])
        beyond.append(conditions.beyond_fit(demand, wind)[np.isin(day_years, years)])
        age += years.size
    lives = np.concatenate(totals, axis=1) * capacities[:, None, None]
    npvs = (lives * project.revenue_weights).sum(
        axis=(1, 2)
    ) - project.present_cost * capacities / capacities.sum()
    bonus_mwh = (lives * project.support.bonus_weights(project.life)).sum(axis=2)
    bonus = uniform_bonus(npvs, bonus_mwh @ project.discounts, bonus_mwh.sum(axis=1), capacities, share)
    return {
        "NPV": float(npvs.sum()),
        "Mean price": float(np.concatenate(mean_prices).mean()),
        "Capture price": float(lives[..., 1].sum() / max(lives[..., 0].sum(), 1 / checks.LARGEST)),
        "Break-even bonus": bonus.bonus,
        "Bonus cost": bonus.total_cost,
        "Days beyond the fit": float(np.concatenate(beyond).mean()),
    }


def _summary(runs: pd.DataFrame) -> pd.DataFrame:
    """With one climate series there is no spread, and the deviations are 0."""
    columns = {
        "Mean NPV": ("NPV", "mean"),
        "NPV deviation": ("NPV", "std"),
        "Lowest NPV": ("NPV", "min"),
        "Highest NPV": ("NPV", "max"),
        **{
            name: (name, "mean") for name in ("Mean price", "Capture price", "Break-even bonus", "Bonus cost")
        },
        "Cost deviation": ("Bonus cost", "std"),
        "Days beyond the fit": ("Days beyond the fit", "mean"),
        "Climates": ("NPV", "size"),
        "Basis": ("Basis", "max"),
    }
    return (
        runs.groupby(["Demand trend", "Wind build-out"], sort=False).agg(**columns).fillna(0.0).reset_index()
    )
