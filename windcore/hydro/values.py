"""What water is worth, and how much to release, when future inflows are not known."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from windcore import checks
from windcore.checks import Floats
from windcore.errors import InputError, LimitError
from windcore.hydro.bellman import Stages, lay_out
from windcore.hydro.inflows import years_by_periods
from windcore.hydro.plant import Plant, hydro_plant
from windcore.hydro.schedule import least_storage
from windcore.hydro.wetness import fit_wetness
from windcore.remembering import remembers_last

SETTINGS = ("classes", "levels", "shortfall_cost")
DEFAULT_LEVELS = 21
LEAST_GRID = 201
"""The programme is solved on at least this many levels, however few the table shows."""
MAX_LEVELS = 5_001
MAX_CLASSES = 10
MAX_WORK = 20_000_000
"""The most that periods x levels x years may be."""
MAX_CELLS = 500_000
"""The most values in the table."""

Rule = Callable[[int, float, float], float]
"""The release wanted, from the period (counted from 0), the water at hand and the period's inflow; in energy."""


@dataclass(frozen=True)
class WaterValues:
    """The value of one more unit of water, per unit of energy, undiscounted. From `water_values`.

    `levels` are the table's storages, in the plant's unit. `kept` is the value of water carried out of each
    period, by class and by the closing levels of `stages`.
    """

    plant: Plant
    levels: Floats
    stages: Stages
    kept: Floats

    def at(self, period: int, storage: Floats | float) -> Floats:
        """The water value before a period's inflow is known, with a row per class and a column per storage.

        Args:
            period: Counted from 1.
            storage: At the period's start: energy, or million m³.
        """
        row = checks.whole("period", period, 1, len(self.kept)) - 1
        opening = checks.column("storage", storage, minimum=0) * self.plant.storage_unit
        return self.stages.expected(row, self.kept[row], opening)

    def table(self, wetness: int | None = None) -> pd.DataFrame:
        """A row per period and a column per opening storage; with several classes, a block of rows for each.

        Args:
            wetness: The one class to show, from 1 for the driest.
        """
        count, classes, _ = self.kept.shape
        values = np.stack([self.at(period + 1, self.levels) for period in range(count)], axis=1)
        values = np.minimum.accumulate(values, axis=2)  # Rounding alone could show a rise.
        periods = pd.RangeIndex(1, count + 1, name="Period")
        if wetness is not None or classes == 1:
            shown = 1 if wetness is None else checks.whole("wetness (at most classes)", wetness, 1, classes)
            return pd.DataFrame(values[shown - 1], periods, self.levels)
        rows = pd.MultiIndex.from_product([range(1, classes + 1), periods], names=["Wetness", "Period"])
        return pd.DataFrame(values.reshape(count * classes, -1), rows.swaplevel(), self.levels)

    def decision(self, period: int, storage: float, inflow: float | None = None) -> dict[str, float]:
        """What to release over one period's length from now, and what water is then worth.

        Flows and storage are in the plant's units, Output is energy, and Release = Through turbines + Spill.

        Args:
            period: Counted from 1.
            storage: The present storage: energy, or million m³.
            inflow: The inflow expected over the period: energy, or m³/s. By default the record's median.
        """
        plant, wetness = self.plant, self.stages.wetness
        row = checks.whole("period", period, 1, len(self.kept)) - 1
        largest = plant.capacity.max() / plant.storage_unit
        opening = checks.number("storage", storage, 0, largest * (1 + 1e-12)) * plant.storage_unit
        if inflow is None:
            arriving = float(np.median(wetness.inflows[row]))
        else:
            arriving = checks.number("inflow", inflow, minimum=0) * plant.flow_unit
        kind = wetness.class_of(row, arriving)
        wanted = self.rule()(row, opening + arriving, arriving)
        release, closing = let_out(wanted, opening, arriving, plant.min_storage[row], plant.capacity[row])
        output = float(min(release, plant.useful_output()[row]))
        value = self.stages.worth(row, self.kept[row, kind], np.array([opening]), np.array([arriving]))
        return {
            "Period": row + 1,
            "Wetness": kind + 1,
            "Inflow": arriving / plant.flow_unit,
            "Water value": float(value[0, 0]),
            "Price": float(plant.demand.price(np.full(len(self.kept), output))[row]),
            "Release": release / plant.flow_unit,
            "Through turbines": output / plant.flow_unit,
            "Spill": (release - output) / plant.flow_unit,
            "Shortfall": max(float(plant.min_release[row]) - release, 0.0) / plant.flow_unit,
            "Output": output,
            "Closing storage": closing / plant.storage_unit,
        }

    def rule(self) -> Rule:
        """The policy: release until the price falls to the value of the water kept."""
        curves: dict[tuple[int, int], tuple[Floats, Floats, Floats]] = {}

        def release(period: int, at_hand: float, inflow: float) -> float:
            state = period, self.stages.wetness.class_of(period, inflow)
            if state not in curves:
                curves[state] = self.stages.shares(period, self.kept[state])
            water, _, releases = curves[state]
            return float(np.interp(at_hand, water, releases))

        return release


def water_values(
    inflows: Any,
    *plant_arguments: Any,
    classes: int = 1,
    levels: int = DEFAULT_LEVELS,
    shortfall_cost: float | None = None,
    **plant_options: Any,
) -> WaterValues:
    """Water values for ever, by stochastic dynamic programming on a record (Bellman, 1957).

    Each period's inflow is drawn from the record's for that period, and is seen before the release is chosen.

    Args:
        inflows: A row per year and a column per period, as from `inflow_years`, in the plant's unit of flow.
        plant_arguments, plant_options: Those of `hydro_plant` after its inflows. A capacity is needed.
        classes: Classes of a period's inflow, 1 to 10, on which the next period's depends. 1 makes periods
            independent.
        levels: How many evenly spaced storages the table shows, from the minimum to the capacity.
        shortfall_cost: The cost of a unit of energy by which a minimum is missed, lost sales included. By
            default ten times the highest price.
    """
    record = years_by_periods(inflows)
    flows = record.to_numpy()
    classes = checks.whole("classes", classes, 1, MAX_CLASSES)
    levels = checks.whole("levels", levels, 2, MAX_LEVELS)
    grid = max(levels, LEAST_GRID)
    for what, size, limit in (
        ("years", flows.size * grid, MAX_WORK),
        ("classes", flows.shape[1] * classes * levels, MAX_CELLS),
    ):
        if size > limit:
            raise LimitError(
                f"periods x levels x {what}: {size:,} is past the limit of {limit:,}. Ask for fewer levels or periods"
            )
    if len(flows) < 2 * classes:
        raise InputError(
            f"classes: {classes} need at least {2 * classes} years, and the record has {len(flows)}; "
            f"ask for {len(flows) // 2} or fewer"
        )
    plant = hydro_plant(flows.mean(axis=0), *plant_arguments, **plant_options)
    if np.isinf(plant.capacity).any():
        raise InputError("capacity is missing: water values are found for each level up to it")
    least_storage(plant)  # Refuses a negative rate, and minimums that even the mean year cannot keep.
    is_dated = pd.api.types.is_integer_dtype(record.index)
    follows = np.diff(record.index) == 1 if is_dated else np.ones(len(flows) - 1, bool)
    stages = lay_out(plant, fit_wetness(flows * plant.flow_unit, classes, follows), grid, shortfall_cost)
    shown = np.linspace(plant.min_storage.min(), plant.capacity.max(), levels) / plant.storage_unit
    return WaterValues(
        plant, np.unique([float(f"{level:.14g}") for level in shown]), stages, _settled(stages).copy()
    )


_settled = remembers_last(Stages.settle)
"""A sheet asks for the table, today's release and the record's years under one policy."""


def let_out(
    wanted: float, storage: float, inflow: float, floor: float, capacity: float
) -> tuple[float, float]:
    """A period's whole release, overflow included, and its closing storage; all in energy."""
    at_hand = storage + inflow
    release = min(wanted, max(at_hand - floor, 0.0))
    overflow = max(storage - capacity + inflow - release, 0.0)
    return float(release + overflow), float(capacity if overflow else min(at_hand - release, capacity))
