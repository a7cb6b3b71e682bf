"""What capacity is worth, and how much to build (Crampes and Moreaux 2018, section 6).

Sizes, unit costs and marginal values are in the plant's own units: energy and energy per period, or million m³
and m³/s. Money is valued at the start of the first period.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from windcore import checks
from windcore.checks import Floats
from windcore.errors import InputError
from windcore.hydro.path import MAX_YEARS, HotellingPath, hotelling_path, priced
from windcore.hydro.plant import Plant
from windcore.hydro.schedule import horizon_schedule, least_storage
from windcore.hydro.search import most_profitable

DEFAULT_LIFE = 50
MAX_GRID_CELLS = 2_500
MAX_GRID_PERIODS = 1_000_000
"""The most that cells x periods in the year may be."""

_NUDGE = 1e-8
"""Marginal values are read this share past the present size, so that at a kink they value the next unit."""
_GRID_POINTS = 7


@dataclass(frozen=True)
class MarginalValue:
    """The worth of one more unit of a limit.

    `undiscounted` adds up a year of the stationary cycle, each amount in its own period's money; `per_year`
    discounts them, and `capitalised` repeats that over the life. `new_plant` is the same for a plant that opens
    empty, and equals `capitalised` if the cycle opens empty too.
    """

    undiscounted: float
    per_year: float
    capitalised: float
    new_plant: float


@dataclass(frozen=True)
class CapacityValues:
    storage: MarginalValue
    turbine: MarginalValue

    def table(self) -> pd.DataFrame:
        rows = [
            (name, value.undiscounted, value.per_year, value.capitalised, value.new_plant)
            for name, value in (("Storage", self.storage), ("Turbine", self.turbine))
        ]
        return pd.DataFrame(rows, columns=["Limit", "Undiscounted", "Per year", "Capitalised", "New plant"])


@dataclass(frozen=True)
class Sizing:
    """The best sizes if the plant is built, and the present values that say whether to build it."""

    capacity: float
    turbine_limit: float
    surplus: float
    revenue: float
    cost: float

    @property
    def net_value(self) -> float:
        return self.surplus - self.cost

    @property
    def build(self) -> bool:
        return self.net_value > 1e-9 * self.cost

    def summary(self) -> dict[str, float | bool]:
        return {
            "Capacity": self.capacity,
            "Turbine limit": self.turbine_limit,
            "Surplus": self.surplus,
            "Revenue": self.revenue,
            "Cost": self.cost,
            "Net value": self.net_value,
            "Build": self.build,
        }


def capacity_values(plant: Plant, life: int = DEFAULT_LIFE) -> CapacityValues:
    """The marginal values of storage (the toll) and of turbine capacity, over `life` whole years.

    Capitalised = per year x (1 + b + ... + b ^ (life - 1)), with b = exp(-rate).
    """
    life = checks.whole("life", life, 1, MAX_YEARS)
    cycle = hotelling_path(plant)
    annuity = float(np.exp(-plant.rate * np.arange(life)).sum())
    flow = float(cycle.output.max() or plant.inflows.max()) or 1.0
    stock = max(float(np.ptp(cycle.storage)), flow, 1e-5 * float(cycle.storage.max()))

    def marginal(
        larger: Plant, shadow_price: Callable[[HotellingPath], Floats], unit: float
    ) -> MarginalValue:
        path = hotelling_path(larger)
        prices = shadow_price(path) * unit
        per_year = path.present_value(prices)
        new_path, weights = _life_path(larger, life)
        new_plant = float(weights @ shadow_price(new_path)) * unit
        return MarginalValue(float(prices.sum()), per_year, per_year * annuity, new_plant)

    more_storage = replace(plant, capacity=plant.capacity + _NUDGE * stock)
    more_turbine = replace(plant, turbine_limit=plant.turbine_limit + _NUDGE * flow)
    return CapacityValues(
        marginal(more_storage, lambda path: path.toll, plant.storage_unit),
        marginal(more_turbine, lambda path: path.turbine_value, plant.flow_unit),
    )


def best_sizes(
    plant: Plant,
    storage_cost: float,
    turbine_cost: float,
    *,
    fixed_cost: float = 0.0,
    life: int = DEFAULT_LIFE,
) -> Sizing:
    """The sizes that maximise a new plant's discounted surplus over `life`, less what it costs.

    Cost = fixed_cost + storage_cost x capacity + turbine_cost x turbine_limit, paid as the plant opens, empty.
    The plant's own capacity and turbine limit, if it has them, are the most that the site allows.
    """
    costs = np.array(
        [checks.positive("storage_cost", storage_cost), checks.positive("turbine_cost", turbine_cost)]
    )
    fixed_cost = checks.number("fixed_cost", fixed_cost, minimum=0)
    life = checks.whole("life", life, 1, MAX_YEARS)
    if np.unique(plant.capacity).size > 1 or np.unique(plant.turbine_limit).size > 1:
        raise InputError("the largest capacity and turbine_limit must each be one number, not one per period")
    units = np.array([plant.storage_unit, plant.flow_unit])
    smallest = float(least_storage(plant).max())
    all_water = smallest + float(plant.inflows.sum())
    low = np.array([smallest, 0.0]) / units
    high = np.minimum([plant.capacity[0], plant.turbine_limit[0]], all_water) / units
    high[1] = min(high[1], plant.useful_output().max() / plant.flow_unit)

    def benefit(sizes: Floats) -> tuple[float, Floats]:
        path, weights = _life_path(_resized(plant, *sizes), life)
        return float(weights @ path.surplus), np.array(
            [weights @ path.toll, weights @ path.turbine_value]
        ) * units

    tolerance = 1e-13 if plant.periods_per_year <= 366 else 1e-8  # Each step of a fine year is slow.
    capacity, turbine_limit = most_profitable(benefit, costs, low, high, tolerance).tolist()
    path, weights = _life_path(_resized(plant, capacity, turbine_limit), life)
    cost = fixed_cost + float(costs @ [capacity, turbine_limit])
    return Sizing(capacity, turbine_limit, float(weights @ path.surplus), float(weights @ path.revenue), cost)


def sizing_grid(
    plant: Plant,
    storage_cost: float,
    turbine_cost: float,
    *,
    fixed_cost: float = 0.0,
    life: int = DEFAULT_LIFE,
    capacities: ArrayLike | None = None,
    turbine_limits: ArrayLike | None = None,
) -> pd.DataFrame:
    """The net value that `best_sizes` maximises, with a row per capacity and a column per turbine limit.

    Sizes that are not given run in seven steps from 25% to 175% of the best, within what the site allows. A
    capacity too small to keep the minimum storage and release has None in its row.
    """
    storage_cost = checks.number("storage_cost", storage_cost, minimum=0)
    turbine_cost = checks.number("turbine_cost", turbine_cost, minimum=0)
    fixed_cost = checks.number("fixed_cost", fixed_cost, minimum=0)
    life = checks.whole("life", life, 1, MAX_YEARS)
    smallest = least_storage(_resized(plant, np.inf, np.inf)).max() / plant.storage_unit
    if capacities is None or turbine_limits is None:
        best = best_sizes(plant, storage_cost, turbine_cost, life=life)
        if capacities is None:
            middle = best.capacity or plant.inflows.sum() / plant.storage_unit / 4
            capacities = _sizes_around(middle, smallest, plant.capacity[0] / plant.storage_unit)
        if turbine_limits is None:
            middle = best.turbine_limit or plant.inflows.mean() / plant.flow_unit
            turbine_limits = _sizes_around(middle, 0.0, plant.turbine_limit[0] / plant.flow_unit)
    rows = checks.column("capacities", capacities, minimum=0)
    columns = checks.column("turbine_limits", turbine_limits, minimum=0)
    checks.within_limit("cells in the grid", rows.size * columns.size, MAX_GRID_CELLS)
    checks.within_limit(
        "cells x periods", rows.size * columns.size * plant.periods_per_year, MAX_GRID_PERIODS
    )

    def net_value(capacity: float, turbine_limit: float) -> float | None:
        if capacity < smallest * (1 - 1e-13):
            return None
        path, weights = _life_path(_resized(plant, capacity, turbine_limit), life)
        return float(
            weights @ path.surplus - fixed_cost - storage_cost * capacity - turbine_cost * turbine_limit
        )

    values = [[net_value(capacity, limit) for limit in columns] for capacity in rows]
    kind = float if all(row[0] is not None for row in values) else object
    return pd.DataFrame(
        values, pd.Index(rows, name="Capacity"), pd.Index(columns, name="Turbine limit"), kind
    )


def _sizes_around(middle: float, smallest: float, largest: float) -> Floats:
    middle = min(middle, largest)
    sizes = np.linspace(max(middle / 4, smallest), min(middle * 1.75, largest), _GRID_POINTS)
    return np.clip([float(f"{size:.3g}") for size in sizes], smallest, largest)


def _resized(plant: Plant, capacity: float, turbine_limit: float) -> Plant:
    return replace(
        plant,
        capacity=np.maximum(capacity * plant.storage_unit, plant.minimum_storage),
        turbine_limit=np.full_like(plant.inflows, turbine_limit * plant.flow_unit),
    )


def _life_path(plant: Plant, life: int) -> tuple[HotellingPath, Floats]:
    """A life that opens and closes as empty as the minimums allow, and the weight of each of its periods.

    Every year but the first and last is the stationary cycle, so three years stand for any number.
    """
    opening = float(least_storage(plant)[-1])
    years = plant.repeated(min(life, 3))
    path = priced(years, horizon_schedule(years, opening, opening), stationary=False)
    factors = np.exp(-plant.rate * np.arange(life))
    if life > 3:
        factors = np.array([factors[0], factors[1:-1].sum(), factors[-1]])
    return path, np.outer(factors, plant.discount_factors()).ravel()
