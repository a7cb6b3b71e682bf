"""Stochastic dynamic programming on the marginal value of water.

In each period the water at hand is shared between release and storage so that the last unit of each is worth the
same. Both uses are falling curves, so the best share is their sum, and no search over releases is needed.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from windcore import checks
from windcore.checks import Floats
from windcore.errors import NoSolutionError
from windcore.hydro.demand import ElasticDemand
from windcore.hydro.path import bounded_price
from windcore.hydro.plant import Plant
from windcore.hydro.schedule import storage_needed
from windcore.hydro.wetness import Wetness

SHORTFALL_MULTIPLE = 10
"""Unless it is given, a shortfall costs this many times the highest price."""
MAX_SWEEPS = 400

_CURVED_POINTS = 400
_TOLERANCE = 1e-10
_MEMORY = 12
_NUDGE = 1e-12
"""Values are read this share past the water at hand, so that at a step they value the next unit."""


@dataclass(frozen=True)
class Stages:
    """The two uses of water, in energy, with a row per period.

    `levels` are closing storages. `releases` rise from the minimum to the most that is useful, and `prices` are
    what the next unit fetches at each.
    """

    wetness: Wetness
    levels: Floats
    releases: Floats
    prices: Floats
    discount: float
    shortfall_cost: float
    nudge: float

    def shares(self, period: int, kept: Floats) -> tuple[Floats, Floats, Floats]:
        """Points of water at hand, its value, and the best release, if `kept` is the value at each closing level.

        Of two equal uses, release comes first.
        """
        levels, releases, prices = self.levels[period], self.releases[period], self.prices[period]
        released = np.concatenate([np.interp(-kept, -prices, releases), releases])
        at_hand = released + np.concatenate([levels, np.interp(prices, kept[::-1], levels[::-1])])
        values = np.concatenate([kept, prices])
        for each in (at_hand, values, released):  # They move together, so each can be sorted alone.
            each.sort()
        return at_hand, values[::-1], released

    def worth(self, period: int, kept: Floats, storage: Floats, inflows: Floats) -> Floats:
        """The value of one more unit, with a row per inflow and a column per opening storage."""
        at_hand, values, _ = self.shares(period, kept)
        return np.interp(inflows[:, None] + storage, at_hand - self.nudge, values, self.shortfall_cost, 0.0)

    def expected(self, period: int, kept: Floats, storage: Floats) -> Floats:
        """The mean of `worth` over each class's inflows, with a row per class."""
        inflows, spans = self.wetness.inflows[period], self.wetness.spans[period].tolist()
        return np.array(
            [
                self.worth(period, values, storage, inflows[first:last]).sum(axis=0) / (last - first)
                for values, (first, last) in zip(kept, spans, strict=True)
            ]
        )

    def sweep(self, closing: Floats) -> Floats:
        """The value of water kept, by period, class and level, back from that at the end of a year.

        One more row, the first, is for the end of the year before.
        """
        kept = [closing]
        for period in range(len(self.levels) - 1, -1, -1):
            opening = self.expected(period, kept[-1], self.levels[period - 1])
            kept.append(_falling(self.discount * self.wetness.onward[period - 1] @ opening))
        return np.array(kept[::-1])

    def settle(self) -> Floats:
        """The value of water kept, by period, class and level, once it is the same from year to year."""
        classes = self.wetness.onward.shape[1]
        guess = np.full((classes, self.levels.shape[1]), self.prices[:, -1].mean())
        return _fixed_point(self.sweep, guess)


def lay_out(plant: Plant, wetness: Wetness, levels: int, shortfall_cost: float | None) -> Stages:
    """Two more levels bracket the storage that the driest periods need, where the value of water steps up."""
    driest = replace(plant, inflows=wetness.inflows[:, 0])
    floor, ceiling = plant.min_storage, plant.capacity
    needed = storage_needed(driest, plant.min_release)[:, None] - np.array([1e-9 * ceiling.max(), 0])
    grid = np.hstack([np.linspace(floor, ceiling, levels).T, needed.clip(floor[:, None], ceiling[:, None])])

    low = plant.min_release
    high = np.minimum(plant.useful_release(), low + 2 * (ceiling.max() + wetness.inflows.max()))
    is_curved = isinstance(plant.demand, ElasticDemand)
    highest = max(
        float(bounded_price(plant, driest.inflows.clip(low, high) if is_curved else low).max()), 0.0
    )
    if shortfall_cost is None:
        shortfall_cost = SHORTFALL_MULTIPLE * highest
    shortfall_cost = checks.number("shortfall_cost", shortfall_cost, minimum=highest)
    releases = np.array([low, high])
    if isinstance(plant.demand, ElasticDemand):
        knee = plant.demand.output_at(min(plant.demand.price_cap, shortfall_cost)).clip(low, high)
        curve = np.geomspace(np.maximum(knee, 1e-300), np.maximum(high, 1e-300), _CURVED_POINTS)
        releases = np.vstack([low, curve.clip(low, high)])
    return Stages(
        wetness,
        np.sort(grid),
        releases.T.copy(),
        plant.demand.price(releases).clip(0, shortfall_cost).T.copy(),
        math.exp(-plant.rate / plant.periods_per_year) * (1 - _NUDGE),
        shortfall_cost,
        _NUDGE * (ceiling.max() + wetness.inflows.max()) or _NUDGE,
    )


def _falling(values: Floats) -> Floats:
    """Without the rises that rounding or extrapolation leaves."""
    return np.minimum.accumulate(values, axis=-1)


def _fixed_point(sweep: Callable[[Floats], Floats], guess: Floats) -> Floats:
    """Repeat the year, extrapolating from the last few (Anderson acceleration): a large reservoir forgets slowly."""
    results: list[Floats] = []
    changes: list[Floats] = []
    for _ in range(MAX_SWEEPS):
        kept = sweep(guess)
        result = kept[0]
        change = ((result - guess) / (result + (np.median(result) or result.max() or 1.0))).ravel()
        if np.abs(change).max() <= _TOLERANCE:
            return kept[1:]
        if changes and change @ change > changes[-1] @ changes[-1]:
            results, changes = [], []
        results, changes = [*results[-_MEMORY:], result], [*changes[-_MEMORY:], change]
        weights = np.linalg.lstsq(np.diff(changes, axis=0).T, change, rcond=1e-10)[0]
        guess = _falling(np.maximum(result - np.tensordot(weights, np.diff(results, axis=0), 1), 0.0))
    raise NoSolutionError(
        f"the water values have not settled after {MAX_SWEEPS} years: the reservoir holds too many years of "
        "inflow for so low a rate. Check the units of capacity and inflows, or raise the rate"
    )
