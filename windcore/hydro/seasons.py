"""The transition delay and the type of the price path (Crampes and Moreaux 2018, section 5.1.2)."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from windcore.errors import InputError
from windcore.hydro.demand import Demand
from windcore.hydro.path import bounded_price
from windcore.hydro.plant import Plant

_NODES = (np.arange(2000) + 0.5) / 2000


@dataclass(frozen=True)
class Transition:
    """The paper's path in continuous time. Times are in years from the start of the low season.

    `low_price` and `high_price` are the prices at which each season takes just its inflow, and `delay` the
    time to grow from one to the other at the rate of interest: None at a rate of 0. Water is in store from
    `storing_starts` to `storage_ends`. The type is I if that is the whole year, II if storing starts late, III
    if storage ends early, and IV if both.
    """

    low_price: float
    high_price: float
    delay: float | None
    path_type: str
    storing_starts: float
    storage_ends: float

    def summary(self) -> dict[str, float | str]:
        return {
            "Low price": self.low_price,
            "High price": self.high_price,
            "Delay": "never" if self.delay is None else self.delay,
            "Type": self.path_type,
            "Storing starts": self.storing_starts,
            "Storage ends": self.storage_ends,
        }


def transition(plant: Plant) -> Transition:
    """The delay, ln(high_price / low_price) / rate, and the path's type (Crampes and Moreaux, 2018, equation 30).

    As in the paper, the inflow is steady, demand has two seasons, and there are no limits. The seasons may be
    of unequal length, and the year may start anywhere.

    Args:
        plant: From `hydro_plant`.
    """
    inflow = float(plant.inflows[0])
    low_period, high_period, split = _seasons(plant)
    prices = bounded_price(plant, plant.inflows)
    low, high, rate = float(prices[low_period]), float(prices[high_period]), plant.rate
    if low <= 0:
        raise InputError(f"the inflow must fetch a price above 0 in both seasons, not {low:g}")
    gap = math.log(high) - math.log(low)

    def time_to_grow(log_growth: float, at_most: float) -> float:
        return at_most if log_growth >= rate * at_most else log_growth / rate

    def draft(demand: Demand, log_price: float, duration: float) -> float:
        """Output less inflow, from the change of season over `duration`: backward if that is negative."""
        outputs = demand.output_at(np.exp(log_price + rate * duration * _NODES))
        return abs(duration) * (float(outputs.mean()) - inflow) if duration else 0.0

    low_season, high_season = (plant.demand.take(np.array([period])) for period in (low_period, high_period))
    least, most = 0.0, gap  # Bounds on ln(price at the change of season / low).
    for _ in range(45):
        middle = (least + most) / 2
        before, after = time_to_grow(middle, split), time_to_grow(gap - middle, 1 - split)
        log_price = math.log(low) + middle
        with np.errstate(over="ignore"):
            overdrawn = draft(low_season, log_price, -before) + draft(high_season, log_price, after) > 0
        least, most = (middle, most) if overdrawn else (least, middle)
    path_type = ("I", "II", "III", "IV")[(before < split) + 2 * (after < 1 - split)]
    delay = gap / rate if rate > 1e-30 else None
    return Transition(low, high, delay, path_type, split - before, round(split + after, 10))


def _seasons(plant: Plant) -> tuple[int, int, float]:
    """A period of the low season, one of the high season, and the low season's share of the year."""
    if np.ptp(plant.inflows) or not plant.inflows[0]:
        raise InputError(
            "the transition is defined for inflows that are above 0 and the same in every period"
        )
    if plant.rate < 0:
        raise InputError(f"rate must be at least 0, not {plant.rate:g}")
    limits = np.isfinite(plant.capacity).any() or np.isfinite(plant.turbine_limit).any()
    if limits or plant.min_release.any() or np.ptp(plant.min_storage):
        raise InputError("the transition is defined for a plant with no limit on storage or release")
    prices = plant.demand.price(plant.inflows)
    curves = np.array([prices, plant.demand.price(2 * plant.inflows)])
    changes = int((curves != np.roll(curves, 1, axis=1)).any(axis=0).sum())
    if changes != 2 or prices.min() == prices.max():
        raise InputError(
            "the transition is defined for two seasons of demand, one with a higher price than the other; "
            f"demand changes {changes} times round this year"
        )
    return int(prices.argmin()), int(prices.argmax()), float((prices == prices.min()).mean())
