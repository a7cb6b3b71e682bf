"""The optimiser: dynamic programming on the curve of storage wanted against the value of water.

Going back from the horizon, each period adds its demand to the curve, and the limits of storage cut off its
two ends. Going forward, the discounted value of water then stays as it is, except where a cut moves it. The
curve is piecewise linear and its bends sit in two heaps, so n periods take O(n log n).

All of it is in Python's unbounded integers. Slopes of any size then cancel exactly, and a flat price becomes
a ramp far narrower than the gap between two floats, placed so that the earlier of two equal uses comes first.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from heapq import heappop, heappush

import numpy as np

from windcore.checks import Floats
from windcore.hydro.demand import Tranche

_GUARD_BITS = 80
"""Precision kept beyond the ratio of the largest amount to the smallest, for rounding places on a ramp."""

Ramp = tuple[int, int, int]
"""Release falls from one merit to a higher one, at a slope."""


@dataclass(frozen=True)
class Problem:
    """Share water among tranches by merit, in present value, with storage between `floor` and `ceiling`.

    The arrays are run through once for each of `cycle_factors`, which scales the merits exactly. The last
    storage must also be at least `end`.
    """

    inflows: Floats
    base_release: Floats
    tranches: Sequence[Tranche]
    floor: Floats
    ceiling: Floats
    start: float
    end: float
    cycle_factors: Sequence[float] = (1.0,)

    def amounts(self) -> list[Floats]:
        limits = [self.floor, self.ceiling, np.array([self.start, self.end])]
        return [self.inflows, self.base_release, *limits, *(tranche.size for tranche in self.tranches)]

    def amount_range(self) -> tuple[float, float]:
        """The smallest amount above 0, and the largest. Results are good to 1e-20 of the smallest."""
        amounts = np.concatenate(self.amounts())
        positive = amounts[amounts > 0]
        return (float(positive.min()), float(positive.max())) if positive.size else (1.0, 1.0)


def allocate(problem: Problem) -> tuple[Floats, Floats, Floats]:
    """Each period's release above the base, its overflow, and its closing storage.

    The problem must be feasible; a shortfall the size of a rounding error is forgiven.
    """
    exact = _Exact(problem)
    curve = _Curve(exact.end)
    cuts = [cut for _, cut in exact.backward(curve)]
    merit = curve.cut_above(exact.start)
    storage, unit = exact.start, exact.unit
    rows = []
    for ramps, net, floor, ceiling, (lowest, highest) in zip(
        exact.ramps, exact.net_inflows, exact.floor, exact.ceiling, reversed(cuts), strict=True
    ):
        release = _release(ramps, merit)
        storage += net - release
        overflow = 0.0
        if storage > ceiling:
            overflow, storage = (storage - ceiling) / unit, ceiling
        elif storage < floor:
            storage = floor
        rows.append((release / unit, overflow, storage / unit))
        if merit < lowest:
            merit = lowest
        if merit > highest:
            merit = highest
    releases, overflows, storages = np.array(rows).T
    return releases, overflows, storages


def release_rules(problem: Problem, periods: int) -> list[tuple[Floats, Floats]]:
    """For each of the first `periods`, points of the best release above the base against the water at hand.

    The water at hand is the opening storage plus that period's inflow, whatever they turn out to be.
    """
    exact = _Exact(problem)
    curve = _Curve(exact.end)
    rules = []
    for period, _ in exact.backward(curve):
        if period < periods:
            points = curve.points()[::-1]
            opening = np.array([storage / exact.unit for _, storage in points])
            releases = np.array([_release(exact.ramps[period], merit) / exact.unit for merit, _ in points])
            rules.append((opening + problem.inflows[period], releases))
    return rules[::-1]


def _release(ramps: Sequence[Ramp], merit: float) -> int:
    total = 0
    for low, high, slope in ramps:
        if merit < high:
            total += slope * (high - (low if merit < low else int(merit)))
    return total


def _integers(columns: Sequence[Floats], spare_bits: int) -> tuple[list[list[int]], int]:
    """Columns of floats as exact multiples of one unit, with zero bits to spare; and the integer for 1.0."""
    fractions, exponents = np.frexp(np.concatenate(columns))
    lowest = min(int(exponents.min()), 0)
    digits = np.ldexp(fractions, 53).astype(np.int64).tolist()
    whole = [
        each << shift
        for each, shift in zip(digits, (exponents + (spare_bits - lowest)).tolist(), strict=True)
    ]
    split, first = [], 0
    for column in columns:
        split.append(whole[first : first + len(column)])
        first += len(column)
    return split, 1 << (53 + spare_bits - lowest)


class _Exact:
    """A `Problem` in integers, laid out over all its cycles."""

    def __init__(self, problem: Problem) -> None:
        cycles, count = len(problem.cycle_factors), problem.inflows.size
        ratios = [factor.as_integer_ratio() for factor in problem.cycle_factors]
        common = max(denominator for _, denominator in ratios)
        factors = [numerator * common // denominator for numerator, denominator in ratios]
        smallest, largest = problem.amount_range()
        guard = (
            _GUARD_BITS + math.ceil(math.log2(largest) - math.log2(smallest)) + (cycles * count).bit_length()
        )
        merits, _ = _integers(
            [column for tranche in problem.tranches for column in (tranche.first, tranche.fall)],
            2 * guard - 53,
        )
        narrowest = 1 << guard
        widest = max(max(falls) for falls in merits[1::2]) * max(factors) + narrowest
        columns, self.unit = _integers(problem.amounts(), widest.bit_length() + guard)
        inflows, base, floor, ceiling, (self.start, self.end), *sizes = columns
        self.net_inflows = [inflow - release for inflow, release in zip(inflows, base, strict=True)] * cycles
        self.floor, self.ceiling = floor * cycles, ceiling * cycles
        by_tranche = []
        for firsts, falls, tranche_sizes in zip(merits[::2], merits[1::2], sizes, strict=True):
            ramps, lateness = [], 0
            for factor in factors:
                for first, fall, size in zip(firsts, falls, tranche_sizes, strict=True):
                    lateness += narrowest
                    high, width = first * factor - lateness, fall * factor + narrowest
                    ramps.append((high - width, high, size // width))
            by_tranche.append(ramps)
        self.ramps: list[tuple[Ramp, ...]] = list(zip(*by_tranche, strict=True))

    def backward(self, curve: _Curve) -> Iterator[tuple[int, tuple[float, float]]]:
        """Take the curve back to the start of each period; yield the range of merit that its close allows."""
        for period in range(len(self.ramps) - 1, -1, -1):
            cuts = curve.cut_above(self.ceiling[period]), curve.cut_below(self.floor[period])
            curve.add(self.ramps[period], self.net_inflows[period])
            yield period, cuts


class _Curve:
    """Storage wanted against merit: it falls from `most`, when water is free, to `least`.

    `bends` maps a merit to the rise in steepness there. The heaps order its keys from either end, and may
    still hold keys that have gone.
    """

    __slots__ = ("bends", "from_above", "from_below", "least", "most")

    def __init__(self, storage: int) -> None:
        self.most = self.least = storage
        self.bends: dict[int, int] = {}
        self.from_below: list[int] = []
        self.from_above: list[int] = []

    def add(self, ramps: Sequence[Ramp], net_inflow: int) -> None:
        self.most -= net_inflow
        self.least -= net_inflow
        for low, high, slope in ramps:
            if slope:
                self._bend(low, slope)
                self._bend(high, -slope)
                self.most += slope * (high - low)

    def cut_above(self, ceiling: int) -> float:
        """Flatten the curve at `ceiling`, and return the merit below which it was higher."""
        excess, self.most = self.most - ceiling, min(self.most, ceiling)
        if excess <= 0:
            return -math.inf
        merit = self._cut(self.from_below, 1, excess)
        if merit == math.inf:
            self.least = ceiling
        return merit

    def cut_below(self, floor: int) -> float:
        """Flatten the curve at `floor`, and return the merit above which it was lower."""
        excess, self.least = floor - self.least, max(self.least, floor)
        if excess <= 0:
            return math.inf
        merit = self._cut(self.from_above, -1, excess)
        if merit == -math.inf:
            self.most = floor
        return merit

    def points(self) -> list[tuple[float, int]]:
        """The corners of the curve, by rising merit."""
        corners: list[tuple[float, int]] = [(-math.inf, self.most)]
        storage, slope, last = self.most, 0, 0
        for merit in sorted(self.bends):
            storage -= slope * (merit - last)
            slope, last = slope + self.bends[merit], merit
            corners.append((merit, storage))
        return corners

    def _cut(self, heap: list[int], sign: int, excess: int) -> float:
        """Walk in from one end, dropping bends, until the curve has moved by `excess`."""
        bends, slope, place = self.bends, 0, 0
        while heap:
            ahead = heap[0]
            merit = sign * ahead
            if merit in bends:
                if slope:
                    moved = slope * (ahead - place)
                    if moved >= excess:
                        merit = sign * (place + excess // slope)
                        self._bend(merit, sign * slope)
                        return merit
                    excess -= moved
                slope += sign * bends.pop(merit)
                place = ahead
            heappop(heap)
        return sign * math.inf

    def _bend(self, merit: int, change: int) -> None:
        if merit in self.bends:
            self.bends[merit] += change
        else:
            self.bends[merit] = change
            heappush(self.from_below, merit)
            heappush(self.from_above, -merit)
