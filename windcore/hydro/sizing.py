"""How much reservoir and turbine to build (Crampes and Moreaux 2018, section 6).

Sizes and unit costs are in the plant's own units: energy and energy per period, or million m³ and m³/s. Money is
valued at the start of the first period.
"""

from __future__ import annotations

from collections import deque
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from windcore import checks
from windcore.checks import Floats
from windcore.errors import InputError
from windcore.hydro.life import life_path
from windcore.hydro.path import MAX_YEARS
from windcore.hydro.plant import DEFAULT_LIFE, Plant
from windcore.hydro.schedule import least_storage
from windcore.hydro.search import most_profitable
from windcore.hydro.splitting import Limits, limits_reached

MAX_GRID_CELLS = 2_500
MAX_GRID_PERIODS = 1_000_000
"""The most that cells x periods in the year may be."""
QUICK_PERIODS = 366
"""Past this many periods in the year each step of the search is slow, so it stops sooner."""
COST_MULTIPLES = (0.5, 0.75, 1.0, 1.5, 2.0)

_GRID_POINTS = 7
_NEAR = 0.1
"""Sizes further apart than this share seldom fill and empty at the same dates."""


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


def best_sizes(
    plant: Plant,
    storage_cost: float,
    turbine_cost: float,
    *,
    fixed_cost: float = 0.0,
    life: int = DEFAULT_LIFE,
) -> Sizing:
    """The sizes that maximise a new plant's discounted surplus less its cost (Crampes and Moreaux, 2018).

    Cost = fixed_cost + storage_cost x capacity + turbine_cost x turbine_limit, paid as the plant opens, empty.
    The plant's own capacity and turbine limit, if it has them, are the most that the site allows. Of a size
    that costs nothing, the least that loses no surplus is taken.

    Args:
        plant: From `hydro_plant`.
        storage_cost, turbine_cost: The cost of a unit of capacity, and of turbine limit, in the plant's units.
        fixed_cost: The present value of all other costs.
        life: Years.
    """
    return _Site(plant, fixed_cost, life).best(_unit_costs(storage_cost, turbine_cost))


def cost_sensitivity(
    plant: Plant,
    storage_cost: float,
    turbine_cost: float,
    *,
    fixed_cost: float = 0.0,
    life: int = DEFAULT_LIFE,
) -> pd.DataFrame:
    """`best_sizes` with the storage cost, and then the turbine cost, at 50%, 75%, 100%, 150% and 200%.

    Args:
        plant: From `hydro_plant`.
        storage_cost, turbine_cost: The cost of a unit of capacity, and of turbine limit, in the plant's units.
        fixed_cost: The present value of all other costs.
        life: Years.
    """
    site, base = _Site(plant, fixed_cost, life), _unit_costs(storage_cost, turbine_cost)
    found = {tuple(base): site.best(base)}
    rows = []
    for position, varied in enumerate(("Storage cost", "Turbine cost")):
        for multiple in COST_MULTIPLES:
            costs = base.copy()
            costs[position] *= multiple
            if tuple(costs) not in found:
                found[tuple(costs)] = site.best(costs)
            case = {"Varied": varied, "Multiple": multiple, "Unit cost": costs[position]}
            rows.append(case | found[tuple(costs)].summary())
    return pd.DataFrame(rows)


def sizing_grid(
    plant: Plant,
    storage_cost: float,
    turbine_cost: float,
    *,
    fixed_cost: float = 0.0,
    life: int = DEFAULT_LIFE,
    capacities: ArrayLike | None = None,
    turbine_limits: ArrayLike | None = None,
    best: Sizing | None = None,
) -> pd.DataFrame:
    """The net value that `best_sizes` maximises, with a row per capacity and a column per turbine limit.

    Sizes that are not given run in seven steps from 25% to 175% of the best, within what the site allows. A cell
    is None if the site does not allow its sizes, or its capacity cannot keep the minimum storage and release.

    Args:
        plant: From `hydro_plant`.
        storage_cost, turbine_cost: The cost of a unit of capacity, and of turbine limit, in the plant's units.
        fixed_cost: The present value of all other costs.
        life: Years.
        capacities, turbine_limits: The rows and the columns, in the plant's units.
        best: The result of `best_sizes`, if it is known already.
    """
    site, costs = _Site(plant, fixed_cost, life), _unit_costs(storage_cost, turbine_cost)
    if capacities is None or turbine_limits is None:
        best = best or site.best(costs)
        if capacities is None:
            middle = best.capacity or plant.inflows.sum() / plant.storage_unit / 4
            capacities = _sizes_around(middle, site.smallest[0], site.largest[0])
        if turbine_limits is None:
            middle = best.turbine_limit or plant.inflows.mean() / plant.flow_unit
            turbine_limits = _sizes_around(middle, site.smallest[1], site.largest[1])
    rows = checks.column("capacities", capacities, minimum=0)
    columns = checks.column("turbine_limits", turbine_limits, minimum=0)
    checks.within_limit("cells in the grid", rows.size * columns.size, MAX_GRID_CELLS)
    checks.within_limit(
        "cells x periods", rows.size * columns.size * plant.periods_per_year, MAX_GRID_PERIODS
    )

    def net_value(sizes: Floats) -> float | None:
        return site.sizing(sizes, costs).net_value if site.allows(sizes) else None

    values = [[net_value(np.array([capacity, limit])) for limit in columns] for capacity in rows]
    kind = object if any(None in row for row in values) else float
    return pd.DataFrame(
        values, pd.Index(rows, name="Capacity"), pd.Index(columns, name="Turbine limit"), kind
    )


class _Site:
    """A new plant's worth at any pair of sizes. It does not depend on the costs, so each pair is solved once."""

    def __init__(self, plant: Plant, fixed_cost: float, life: int) -> None:
        if np.unique(plant.capacity).size > 1 or np.unique(plant.turbine_limit).size > 1:
            raise InputError(
                "the largest capacity and turbine_limit must each be one number, not one per period"
            )
        self.plant = plant
        self.fixed_cost = checks.number("fixed_cost", fixed_cost, minimum=0)
        self.life = checks.whole("life", life, 1, MAX_YEARS)
        self.units = np.array([plant.storage_unit, plant.flow_unit])
        self.smallest = np.array([least_storage(plant).max(), 0.0]) / self.units
        self.largest = np.array([plant.capacity[0], plant.turbine_limit[0]]) / self.units
        self._recent: deque[tuple[Floats, Limits]] = deque(maxlen=64)
        self._solved: dict[tuple[float, ...], tuple[float, float, Floats]] = {}

    def allows(self, sizes: Floats) -> bool:
        return bool(((sizes >= self.smallest * (1 - 1e-13)) & (sizes <= self.largest * (1 + 1e-13))).all())

    def sizing(self, sizes: Floats, costs: Floats) -> Sizing:
        surplus, revenue, _ = self._solve(sizes)
        capacity, turbine_limit = sizes.tolist()
        return Sizing(capacity, turbine_limit, surplus, revenue, self.fixed_cost + float(costs @ sizes))

    def best(self, costs: Floats) -> Sizing:
        plant = self.plant
        all_water = self.smallest[0] * plant.storage_unit + plant.inflows.sum()
        useful = np.array([all_water, min(all_water, plant.useful_output().max())]) / self.units
        high = np.minimum(self.largest, useful)
        tolerance = 1e-13 if plant.periods_per_year <= QUICK_PERIODS else 1e-7
        usual = self.smallest + np.array([plant.inflows.sum() / 4, 2 * plant.inflows.mean()]) / self.units
        tried = [np.minimum(usual, high), *map(np.array, self._solved)]
        sizes = most_profitable(self._benefit, costs, self.smallest, high, tolerance, tried)
        return self.sizing(sizes, costs)

    def _benefit(self, sizes: Floats) -> tuple[float, Floats]:
        surplus, _, margins = self._solve(sizes)
        return surplus, margins

    def _nearest_limits(self, sizes: Floats) -> Limits | None:
        if not self._recent:
            return None
        gaps = (np.abs([tried - sizes for tried, _ in self._recent]) / np.where(sizes, sizes, 1)).sum(axis=1)
        return self._recent[int(gaps.argmin())][1] if gaps.min() < _NEAR else None

    def _solve(self, sizes: Floats) -> tuple[float, float, Floats]:
        """Surplus, revenue and the two marginal values, over the life."""
        key = tuple(sizes.tolist())
        if key not in self._solved:
            capacity, turbine_limit = sizes * self.units
            sized = replace(
                self.plant,
                capacity=np.maximum(capacity, self.plant.min_storage),
                turbine_limit=np.full_like(self.plant.inflows, turbine_limit),
            )
            path, weights = life_path(sized, self.life, self._nearest_limits(sizes))
            self._recent.append(
                (sizes, limits_reached(path.storage, path.plant.min_storage, path.plant.capacity))
            )
            margins = np.array([weights @ path.toll, weights @ path.turbine_value]) * self.units
            self._solved[key] = float(weights @ path.surplus), float(weights @ path.revenue), margins
        return self._solved[key]


def _unit_costs(storage_cost: float, turbine_cost: float) -> Floats:
    given = {"storage_cost": storage_cost, "turbine_cost": turbine_cost}
    return np.array([checks.number(name, cost, minimum=0) for name, cost in given.items()])


def _sizes_around(middle: float, smallest: float, largest: float) -> Floats:
    middle = min(middle, largest)
    sizes = np.linspace(max(middle / 4, smallest), min(middle * 1.75, largest), _GRID_POINTS)
    return np.unique(np.clip([float(f"{size:.3g}") for size in sizes], smallest, largest))
