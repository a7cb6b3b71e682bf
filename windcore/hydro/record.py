"""Yearly revenue over a record of inflows: with perfect foresight, and under the mean-year policy."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from windcore import checks
from windcore.checks import Floats
from windcore.errors import InputError
from windcore.hydro import merit_order
from windcore.hydro.path import bounded_price, priced
from windcore.hydro.plant import Plant, hydro_plant
from windcore.hydro.schedule import cycle_schedule, fullest_storage, horizon_schedule, merit_problem

MAX_RECORD_PERIODS = 366
"""The most periods in a year of a record."""
LOOK_AHEAD_YEARS = 5
"""The mean-year policy plans to the end of the present year, and this many more."""


@dataclass(frozen=True)
class Operation:
    """One way of running the plant: a row per year and a column per period, in energy and current money.

    `shortfall` is the minimum release that could not be made. `level_surplus` is the steady yearly amount
    with the same present value as the record's surplus.
    """

    level_surplus: float
    output: Floats
    spill: Floats
    storage: Floats
    shortfall: Floats
    revenue: Floats
    surplus: Floats


@dataclass(frozen=True)
class RecordStudy:
    """`inflows` and `opening_storage` are in energy."""

    years: pd.Index
    inflows: Floats
    opening_storage: float
    foresight: Operation
    policy: Operation

    @property
    def cost_of_not_knowing(self) -> float:
        """The discounted surplus that foresight adds, as a level amount a year."""
        return self.foresight.level_surplus - self.policy.level_surplus

    @property
    def _years_left_out(self) -> int:
        is_dated = self.years.name == "Year" and pd.api.types.is_integer_dtype(self.years)
        return int(np.ptp(self.years.to_numpy())) + 1 - self.years.nunique() if is_dated else 0

    def table(self) -> pd.DataFrame:
        """A row per year."""
        return pd.DataFrame(
            {
                "Year": self.years,
                "Inflow": self.inflows.sum(axis=1),
                "Foresight revenue": self.foresight.revenue.sum(axis=1),
                "Policy revenue": self.policy.revenue.sum(axis=1),
                "Foresight surplus": self.foresight.surplus.sum(axis=1),
                "Policy surplus": self.policy.surplus.sum(axis=1),
                "Foresight spill": self.foresight.spill.sum(axis=1),
                "Policy spill": self.policy.spill.sum(axis=1),
                "Policy shortfall": self.policy.shortfall.sum(axis=1),
            }
        )

    def spread(self) -> pd.DataFrame:
        """Statistics of yearly revenue, in which P90 is passed in nine years out of ten; then of surplus.

        The last rows count the years used, and those between them that were left out.
        """
        counts = len(self.years), self._years_left_out
        columns = {}
        for name, operation in (("Foresight", self.foresight), ("Policy", self.policy)):
            revenue = operation.revenue.sum(axis=1)
            quantiles = np.quantile(revenue, [0, 0.1, 0.5, 0.9, 1])
            surpluses = operation.surplus.sum(axis=1).mean(), operation.level_surplus
            columns[name] = [revenue.mean(), revenue.std(ddof=1), *quantiles, *surpluses, *counts]
        names = ["Mean", "Standard deviation", "Lowest", "P90", "P50", "P10", "Highest"]
        names += ["Mean surplus", "Level surplus", "Years", "Years left out"]
        table = pd.DataFrame({"Statistic": names, **columns})
        return table.assign(Difference=table["Foresight"] - table["Policy"])


def record_study(inflows: Any, *plant_arguments: Any, **plant_options: Any) -> RecordStudy:
    """Run a plant through `inflows`: a row per year and a column per period, as from `inflow_years`.

    The other arguments are those of `hydro_plant` after its inflows. The mean-year policy sees the storage
    and the present period's inflow, and releases what would be best if every later period had its mean inflow.
    Both operations open with the storage of the mean year's cycle, and foresight closes with the policy's.
    """
    flows = _years_by_periods(inflows)
    mean_plant = hydro_plant(flows.mean(axis=0), *plant_arguments, **plant_options)
    plant = replace(mean_plant.repeated(len(flows)), inflows=flows.ravel() * mean_plant.flow_unit)
    opening = cycle_schedule(mean_plant).opening_storage
    release, storage = _follow_mean_year(mean_plant, plant, opening)
    closing = max(min(storage[-1], fullest_storage(plant, opening)[-1]), plant.min_storage[-1])
    best = priced(plant, horizon_schedule(plant, opening, float(closing)), stationary=False)

    def operation(output: Floats, spill: Floats, levels: Floats, shortfall: Floats) -> Operation:
        revenue, surplus = bounded_price(plant, output) * output, plant.demand.surplus(output)
        level = np.average(surplus, weights=plant.discount_factors()) * plant.periods_per_year
        by_year = [
            each.reshape(flows.shape) + 0.0 for each in (output, spill, levels, shortfall, revenue, surplus)
        ]
        return Operation(float(level), *by_year)

    output = np.minimum(release, plant.useful_output())
    noise = 1e-12 * (storage.max() + plant.inflows.max())
    spill, shortfall = (
        np.where(gap > noise, gap, 0.0) for gap in (release - output, plant.min_release - release)
    )
    policy = operation(output, spill, storage, shortfall)
    foresight = operation(best.output, best.spill, best.storage, np.zeros_like(output))
    years = inflows.index if isinstance(inflows, pd.DataFrame) else pd.RangeIndex(1, len(flows) + 1)
    return RecordStudy(years, plant.inflows.reshape(flows.shape), opening, foresight, policy)


def _years_by_periods(inflows: Any) -> Floats:
    try:
        flows = np.asarray(inflows, dtype=np.float64)
    except (TypeError, ValueError):
        raise InputError("inflows must be a table of numbers, with a row per year") from None
    if flows.ndim != 2 or min(flows.shape) < 2:
        raise InputError(
            f"inflows needs at least 2 years (rows) of at least 2 periods, not the shape {flows.shape}"
        )
    checks.within_limit("periods in a year of the record", flows.shape[1], MAX_RECORD_PERIODS)
    return checks.column("inflows", flows.ravel(), minimum=0).reshape(flows.shape)


def _follow_mean_year(mean_plant: Plant, plant: Plant, opening: float) -> tuple[Floats, Floats]:
    """Each period's whole release, spill included, and its closing storage."""
    count = mean_plant.periods_per_year
    plan = merit_problem(
        mean_plant.repeated(1 + LOOK_AHEAD_YEARS), opening, opening, float(plant.inflows.sum())
    )
    rules = merit_order.release_rules(plan, count)
    limits = list(zip(mean_plant.min_release, mean_plant.min_storage, mean_plant.capacity, strict=True))
    storage, rows = opening, []
    for position, inflow in enumerate(plant.inflows.tolist()):
        minimum, floor, capacity = limits[position % count]
        at_hand = storage + inflow
        release = min(minimum + np.interp(at_hand, *rules[position % count]), max(at_hand - floor, 0.0))
        overflow = max(storage - capacity + inflow - release, 0.0)
        storage = capacity if overflow else at_hand - release
        rows.append((release + overflow, storage))
    releases, storages = np.array(rows).T
    return releases, storages
