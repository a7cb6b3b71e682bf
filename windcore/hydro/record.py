"""Yearly revenue over a record of inflows: with perfect foresight, and under a policy."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from windcore import checks
from windcore.checks import Floats
from windcore.errors import InputError
from windcore.hydro import merit_order
from windcore.hydro.inflows import years_by_periods
from windcore.hydro.path import bounded_price, priced
from windcore.hydro.plant import POLICIES, Plant, hydro_plant
from windcore.hydro.schedule import cycle_schedule, fullest_storage, horizon_schedule, merit_problem
from windcore.hydro.values import SETTINGS, Rule, let_out, water_values

LOOK_AHEAD_YEARS = 5
"""The mean-year policy plans to the end of the present year, and this many more."""

_QUANTILES = {"Lowest": 0, "P90": 0.1, "P50": 0.5, "P10": 0.9, "Highest": 1}


@dataclass(frozen=True)
class Operation:
    """One way of running the plant: a row per year and a column per period, in energy and undiscounted currency.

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
    """`inflows` and `opening_storage` are in energy; `storage_unit` is the energy in the user's unit of storage."""

    years: pd.Index
    inflows: Floats
    opening_storage: float
    foresight: Operation
    policy: Operation
    storage_unit: float = 1.0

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
            quantiles = np.quantile(revenue, list(_QUANTILES.values()))
            surpluses = operation.surplus.sum(axis=1).mean(), operation.level_surplus
            columns[name] = [revenue.mean(), revenue.std(ddof=1), *quantiles, *surpluses, *counts]
        names = ["Mean", "Standard deviation", *_QUANTILES]
        names += ["Mean surplus", "Level surplus", "Years", "Years left out"]
        table = pd.DataFrame({"Statistic": names, **columns})
        return table.assign(Difference=table["Foresight"] - table["Policy"])

    def storage_spread(self) -> pd.DataFrame:
        """The policy's closing storage by period, in the user's unit. P90 is passed in nine years out of ten."""
        levels = np.quantile(self.policy.storage, list(_QUANTILES.values()), axis=0) / self.storage_unit
        periods = np.arange(1, levels.shape[1] + 1)
        return pd.DataFrame({"Period": periods, **dict(zip(_QUANTILES, levels, strict=True))})


def record_study(inflows: Any, *plant_arguments: Any, **plant_options: Any) -> RecordStudy:
    """Run a plant through a record, with perfect foresight and under a policy that does not know the future.

    Either policy sees the storage and the present period's inflow. Both operations open with the storage of the
    mean year's cycle, and foresight closes with the policy's.

    Args:
        inflows: A row per year and a column per period, as from `inflow_years`, in the plant's unit of flow.
        plant_arguments, plant_options: Those of `hydro_plant` after its inflows; the two below; and for the
            policy "water values", the `classes`, `levels` and `shortfall_cost` of `water_values`.
        policy: "mean year", the default, releases what would be best if every later period had its mean inflow.
            "water values" releases until the price falls to the value of the water kept.
        fit_until: The last year that the policy learns from; only later years are then run. By default it
            learns from every year and runs them all.
    """
    record = years_by_periods(inflows)
    fitted, run = _split(record, plant_options.pop("fit_until", None))
    policy = checks.choice("policy", plant_options.pop("policy", POLICIES[0]), POLICIES)
    years, flows = run.index, run.to_numpy()
    settings = {name: plant_options.pop(name) for name in SETTINGS if name in plant_options}
    mean_plant = hydro_plant(fitted.to_numpy().mean(axis=0), *plant_arguments, **plant_options)
    plant = replace(mean_plant.repeated(len(flows)), inflows=flows.ravel() * mean_plant.flow_unit)
    opening = cycle_schedule(mean_plant).opening_storage
    if policy == "water values":
        rule = water_values(fitted, *plant_arguments, **settings, **plant_options).rule()
    elif settings:
        raise InputError(f"{next(iter(settings))} belongs to the policy 'water values': set policy too")
    else:
        rule = _mean_year_rule(mean_plant, opening, float(plant.inflows.sum()))
    release, storage = _follow(rule, plant, opening)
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
    followed = operation(output, spill, storage, shortfall)
    foresight = operation(best.output, best.spill, best.storage, np.zeros_like(output))
    return RecordStudy(
        years, plant.inflows.reshape(flows.shape), opening, foresight, followed, plant.storage_unit
    )


def _split(record: pd.DataFrame, fit_until: int | None) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The years to learn from, and those to run."""
    if fit_until is None:
        return record, record
    is_early = record.index <= checks.whole("fit_until", fit_until)
    if min(is_early.sum(), (~is_early).sum()) < 2:
        raise InputError(
            f"fit_until, {fit_until}, must leave at least 2 years on each side; the record runs from "
            f"{record.index[0]} to {record.index[-1]}"
        )
    return record[is_early], record[~is_early]


def _mean_year_rule(mean_plant: Plant, opening: float, spare_water: float) -> Rule:
    plan = merit_problem(mean_plant.repeated(1 + LOOK_AHEAD_YEARS), opening, opening, spare_water)
    rules = merit_order.release_rules(plan, mean_plant.periods_per_year)
    minimums = mean_plant.min_release.tolist()
    return lambda period, at_hand, _: minimums[period] + float(np.interp(at_hand, *rules[period]))


def _follow(rule: Rule, plant: Plant, opening: float) -> tuple[Floats, Floats]:
    """Each period's whole release, spill included, and its closing storage."""
    storage, rows = opening, []
    columns = (each.tolist() for each in (plant.inflows, plant.min_storage, plant.capacity))
    for position, (inflow, floor, capacity) in enumerate(zip(*columns, strict=True)):
        wanted = rule(position % plant.periods_per_year, storage + inflow, inflow)
        release, storage = let_out(wanted, storage, inflow, floor, capacity)
        rows.append((release, storage))
    releases, storages = np.array(rows).T
    return releases, storages
