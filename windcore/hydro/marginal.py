"""What one more unit of capacity is worth (Crampes and Moreaux 2018, section 6).

A unit is the plant's own: energy and energy per period, or a million m³ and 1 m³/s. Money is valued at the start
of the first period.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from windcore import checks
from windcore.checks import Floats
from windcore.hydro.life import life_path
from windcore.hydro.path import MAX_YEARS, HotellingPath, priced
from windcore.hydro.plant import DEFAULT_LIFE, Plant
from windcore.hydro.schedule import cycle_schedule

_NUDGE = 1e-8
"""Marginal values are read this share past the present size, so that at a kink they value the next unit."""


@dataclass(frozen=True)
class MarginalValue:
    """The worth of one more unit of a limit.

    `undiscounted` adds up a year of the stationary cycle, each amount at its own period's prices; `per_year`
    discounts them, and `capitalised` repeats that over the life. `new_plant` is the same for a plant that opens
    empty, and equals `capitalised` if the cycle opens empty too.
    """

    undiscounted: float
    per_year: float
    capitalised: float
    new_plant: float


@dataclass(frozen=True)
class CapacityValues:
    """What one more unit of storage, and of turbine capacity, is worth."""

    storage: MarginalValue
    turbine: MarginalValue

    def table(self) -> pd.DataFrame:
        rows = [
            (name, value.undiscounted, value.per_year, value.capitalised, value.new_plant)
            for name, value in (("Storage", self.storage), ("Turbine", self.turbine))
        ]
        return pd.DataFrame(rows, columns=["Limit", "Undiscounted", "Per year", "Capitalised", "New plant"])


def _cycle(plant: Plant) -> HotellingPath:
    return priced(plant, cycle_schedule(plant, spill_freely=True), stationary=True)


def capacity_values(plant: Plant, life: int = DEFAULT_LIFE) -> CapacityValues:
    """The marginal values of storage (the toll) and of turbine capacity (Crampes and Moreaux, 2018, section 6).

    Capitalised = per year x (1 + b + ... + b ^ (life - 1)), with b = exp(-rate).

    Args:
        plant: From `hydro_plant`.
        life: Years.
    """
    life = checks.whole("life", life, 1, MAX_YEARS)
    cycle = _cycle(plant)
    annuity = float(np.exp(-plant.rate * np.arange(life)).sum())
    flow = float(cycle.output.max() or plant.inflows.max()) or 1.0
    stock = max(float(np.ptp(cycle.storage)), flow, 1e-5 * float(cycle.storage.max()))

    def marginal(
        larger: Plant, shadow_price: Callable[[HotellingPath], Floats], unit: float
    ) -> MarginalValue:
        path = _cycle(larger)
        prices = shadow_price(path) * unit
        per_year = path.present_value(prices)
        new_path, weights = life_path(larger, life)
        new_plant = float(weights @ shadow_price(new_path)) * unit
        return MarginalValue(float(prices.sum()), per_year, per_year * annuity, new_plant)

    more_storage = replace(plant, capacity=plant.capacity + _NUDGE * stock)
    more_turbine = replace(plant, turbine_limit=plant.turbine_limit + _NUDGE * flow)
    return CapacityValues(
        marginal(more_storage, lambda path: path.toll, plant.storage_unit),
        marginal(more_turbine, lambda path: path.turbine_value, plant.flow_unit),
    )
