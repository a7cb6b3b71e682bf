"""The optimal policy of a reservoir, with the value of its water (Crampes and Moreaux 2018, section 2.2)."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from windcore import checks
from windcore.checks import Floats
from windcore.errors import InputError, NoSolutionError
from windcore.hydro.plant import Plant
from windcore.hydro.schedule import Schedule, cycle_schedule, horizon_schedule

MAX_YEARS = 1_000
REGIMES = ("minimum release", "spilling", "turbine-limited", "idle", "full", "empty", "Hotelling growth")
"""Where several apply to a period, the first is shown."""

_SAME_PRICE = 1e-10


@dataclass(frozen=True)
class HotellingPath:
    """A policy and its shadow prices, by period. Amounts are energy; prices are not discounted.

    `water_value` is what one more unit of inflow would add, `toll` one more unit of capacity at the period's
    end, and `turbine_value` one more unit of turbine limit. `release_cost` is what the last unit of minimum
    release takes away. Where output is positive, price = water_value + turbine_value - release_cost.
    """

    plant: Plant
    stationary: bool
    opening_storage: float
    output: Floats
    spill: Floats
    storage: Floats
    price: Floats
    water_value: Floats
    toll: Floats
    turbine_value: Floats
    release_cost: Floats
    regime: NDArray[np.str_]

    @property
    def turbine_rent(self) -> Floats:
        """Price less water value where output is positive; negative only under a minimum release."""
        return self.turbine_value - np.where(self.output > 0, self.release_cost, 0.0)

    @property
    def revenue(self) -> Floats:
        return self.price * self.output + 0.0

    @property
    def surplus(self) -> Floats:
        """The area under each period's demand curve: revenue, plus what users gain."""
        return self.plant.demand.surplus(self.output) + 0.0

    @property
    def cycle_start(self) -> int | None:
        """The period, from 1, that opens empty after the deepest fall in water value: the paper's t*."""
        empty = self.storage == self.plant.min_storage
        if not self.stationary or not empty.any():
            return None
        fall = np.where(empty, self.water_value - np.roll(self.water_value, -1), -np.inf)
        return int(np.roll(fall, 1).argmax()) + 1

    def present_value(self, amounts: Floats) -> float:
        """Amounts by period, each at its period's middle, valued at the start of the first."""
        return float(self.plant.discount_factors() @ amounts)

    def summary(self) -> dict[str, float | None]:
        """Totals over the path. None stands for a cycle start that it lacks, or a surplus that is infinite."""
        surplus = self.surplus if self.plant.demand.has_finite_surplus else None
        return {
            "Periods": self.output.size,
            "Periods per year": self.plant.periods_per_year,
            "Cycle start": self.cycle_start,
            "Opening storage": self.opening_storage,
            "Peak storage": float(self.storage.max()),
            "Inflow": float(self.plant.inflows.sum()),
            "Output": float(self.output.sum()),
            "Spill": float(self.spill.sum()),
            "Revenue": float(self.revenue.sum()),
            "Discounted revenue": self.present_value(self.revenue),
            "Surplus": None if surplus is None else float(surplus.sum()),
            "Discounted surplus": None if surplus is None else self.present_value(surplus),
            "Energy per unit of flow": self.plant.flow_unit,
            "Energy per unit of storage": self.plant.storage_unit,
        }

    def table(self) -> pd.DataFrame:
        return pd.DataFrame(
            {
                "Period": np.arange(1, self.output.size + 1),
                "Inflow": self.plant.inflows,
                "Output": self.output,
                "Spill": self.spill,
                "Storage": self.storage,
                "Price": self.price,
                "Water value": self.water_value,
                "Turbine rent": self.turbine_rent,
                "Regime": self.regime,
            }
        )


def hotelling_path(
    plant: Plant,
    *,
    start_storage: float | None = None,
    end_storage: float | None = None,
    years: int | None = None,
) -> HotellingPath:
    """The policy that maximises discounted surplus: problem P.1 of Crampes and Moreaux (2018).

    By default it is the stationary cycle of the infinite horizon, whichever period the year starts in.

    Water spills only when the reservoir is full, of two equally good uses the earlier is taken, and where
    several water values fit the policy the lowest is given.

    Args:
        plant: From `hydro_plant`.
        start_storage, end_storage: For a finite horizon, in the plant's unit of storage. The end is the start
            unless given.
        years: The length of a finite horizon; 1 unless given.
    """
    if start_storage is None:
        if end_storage is not None or years is not None:
            raise InputError("years and end_storage describe a finite horizon: give start_storage too")
        return priced(plant, cycle_schedule(plant), stationary=True)
    start = _level(plant, "start_storage", start_storage)
    end = start if end_storage is None else _level(plant, "end_storage", end_storage)
    plant = plant.repeated(1 if years is None else checks.whole("years", years, 1, MAX_YEARS))
    return priced(plant, horizon_schedule(plant, start, end), stationary=False)


def priced(plant: Plant, schedule: Schedule, *, stationary: bool) -> HotellingPath:
    """An optimal schedule with the multipliers of conditions (5) to (9)."""
    release, storage = schedule.release, schedule.storage
    output = np.minimum(release, plant.useful_output())
    price = bounded_price(plant, output)
    empty, full = storage == plant.min_storage, storage == plant.capacity
    growth = math.exp(plant.rate / plant.periods_per_year)
    next_unit = np.where(release < plant.useful_release(), np.maximum(price, 0.0), 0.0)
    value = _least_water_values(next_unit, empty, full, growth, stationary)

    following = np.append(value[1:], value[0] if stationary else 0.0) / growth
    toll = np.where(full, _excess(following, value), 0.0)
    bypassed = release > output
    at_limit = output == plant.turbine_limit
    turbine_value = np.where(at_limit, _excess(price, np.where(bypassed, 0.0, value)), 0.0)
    forced = (release == plant.min_release) & (release > 0)
    release_cost = np.where(forced, _excess(value, np.where(bypassed, 0.0, price)), 0.0)

    unexplained = np.where(output > 0, value + turbine_value - release_cost - price, 0.0)
    _refuse_lost_precision(
        plant, output, np.maximum(unexplained, np.where(schedule.overflow > 0, value, 0.0))
    )

    has_no_water = empty & (price > 0) & (price >= value)
    reasons = [
        (release_cost > 0) | (bypassed & (schedule.overflow == 0)),
        schedule.overflow > 0,
        turbine_value > 0,
        (output == 0) & ~has_no_water,
        full & ~(empty & ((toll == 0) | (output == 0))),
        empty,
        np.ones_like(empty),
    ]
    return HotellingPath(
        plant=plant,
        stationary=stationary,
        opening_storage=schedule.opening_storage,
        output=output,
        spill=release - output + schedule.overflow,
        storage=storage,
        price=price,
        water_value=value,
        toll=toll,
        turbine_value=turbine_value,
        release_cost=release_cost,
        regime=np.array(REGIMES).take(np.select(reasons, range(len(REGIMES)))),
    )


def bounded_price(plant: Plant, output: Floats) -> Floats:
    price = plant.demand.price(output)
    unbounded = price > checks.LARGEST
    if unbounded.any():
        raise NoSolutionError(
            f"{plant.period_name(int(unbounded.argmax()))} has next to no output, so at a constant elasticity "
            "its price has no limit: give price_cap"
        )
    return price


def _refuse_lost_precision(plant: Plant, output: Floats, residual: Floats) -> None:
    """Conditions (5) and (6) fail only if an amount that matters is lost beside a far larger one."""
    if residual.any() and residual.max() > 1e-7 * np.abs(plant.demand.price(output / 2)).max():
        raise NoSolutionError(
            "the inputs differ too much in size for the water value of "
            f"{plant.period_name(int(residual.argmax()))} to be found; check their units"
        )


def _least_water_values(
    next_unit: Floats, empty: NDArray[np.bool_], full: NDArray[np.bool_], growth: float, stationary: bool
) -> Floats:
    """The best use that one more unit of water could reach from each period.

    It can wait for a later period unless the reservoir is full on the way, and stand in for water that an
    earlier period stored unless the reservoir is empty on the way.
    """
    lasts = np.append(np.flatnonzero((empty | full)[:-1]), next_unit.size - 1)  # Of each run between limits.
    lengths = np.diff(lasts, prepend=-1)
    firsts = lasts - lengths + 1
    grown = growth ** (np.arange(next_unit.size) - firsts.repeat(lengths))
    values, count = np.maximum.reduceat(next_unit / grown, firsts).tolist(), lasts.size
    is_empty, is_full, growths = empty[lasts].tolist(), full[lasts].tolist(), (growth**lengths).tolist()
    closings = range(-count, count - 1) if stationary else range(count - 1)  # Twice round a cycle.
    for run in closings:
        if not is_empty[run] and values[run] * growths[run] > values[run + 1]:
            values[run + 1] = values[run] * growths[run]
    for run in reversed(closings):
        if not is_full[run] and values[run + 1] / growths[run] > values[run]:
            values[run] = values[run + 1] / growths[run]
    least = np.repeat(values, lengths) * grown
    return np.where(_excess(least, next_unit) > 0, least, next_unit)


def _excess(higher: Floats, lower: Floats) -> Floats:
    """The amount by which one price passes another, and 0 where that is only rounding."""
    gap = higher - lower
    return np.where(gap > _SAME_PRICE * np.abs(higher), gap, 0.0)


def _level(plant: Plant, name: str, storage: float) -> float:
    level = checks.number(name, storage, minimum=0) * plant.storage_unit
    low, high = plant.min_storage[-1], plant.capacity[-1]
    if not low <= level <= high:
        limit, bound = ("below min_storage", low) if level < low else ("above capacity", high)
        raise InputError(
            f"{name}, {storage:.15g}, is {limit}, {bound / plant.storage_unit:.12g}, at the end of period "
            f"{plant.periods_per_year}, where each year opens and closes"
        )
    return level
