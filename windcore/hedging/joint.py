"""The distribution of the mean yearly payout when the years move together, as under the "drift" method.

The years are split into their mean and their departures from it. Given the departures, the mean is Student, and the
payout is a rising, piecewise linear function of it, so the chance of any payout is exact. That chance is averaged
over a fixed set of departures: Sobol points, always the same.
"""

from __future__ import annotations

import math
from functools import lru_cache

import numpy as np
import scipy
from numpy.typing import NDArray

from windcore.checks import Floats
from windcore.hedging.contracts import Contract
from windcore.hedging.distribution import PayoutLaw
from windcore.hedging.drift import Drift, student_at_score
from windcore.hedging.lookup import student_cdf

FAR = 1e4
"""In Student scales: the mean is followed this far either way."""
FLAT = 1e-13
"""The slope given to a flat stretch of the payout, so that it has an inverse."""
NODES = 301
PAIRS = (256, 512, 4096)
"""Opposite pairs of departures, for a term of two years, of three, and of more."""
_AT_ONCE = 2**14


class JointPayouts:
    """The mean yearly payout of `contract` over `years`, under the distribution `law`."""

    def __init__(self, contract: Contract, law: Drift, years: int) -> None:
        self._contract, self._law, self._years = contract, law, years
        covariance, direction = law.covariance(years), 1 if contract.kind == "call" else -1
        loadings = covariance.mean(axis=1) / math.sqrt(covariance.mean())
        free = 0 if contract.is_linear else years - 1
        scores, self._spreads, self._weights = _departures(law.count - 1, free)
        self._freedom = law.count - 1 + free
        basis = scipy.linalg.helmert(years)[:free]
        root = np.linalg.cholesky(basis @ (covariance - np.outer(loadings, loadings)) @ basis.T).T @ basis
        self._means, self._moves = law.means(years), direction * law.deviation * loadings
        centres = self._means[:, None] + law.deviation * root.T @ scores.T

        # Each kink of each year is a knot, at which the mean payout's slope changes. A column is one departure's.
        kinks, slopes = _kinks(contract)
        shares, moves = law.deviation * loadings / years, self._moves[:, None]
        changes = np.outer(np.diff(slopes), shares).ravel()
        self._stretches = starts, paid, rates = [np.empty((changes.size + 1, len(scores))) for _ in range(3)]
        for kink, knots in zip(kinks, np.split(starts[1:], kinks.size), strict=True):
            np.divide(np.subtract(kink, centres, out=knots), moves, out=knots).clip(-FAR, FAR, out=knots)
        order, rate = _sort_columns(starts[1:]), np.full(len(scores), slopes[0] * shares.sum())
        starts[0], paid[0] = starts[1], contract.payout(centres + starts[1] * moves).mean(axis=0)
        flat = np.full(len(scores), FLAT * law.deviation)
        rates[0] = np.maximum(rate, flat)
        for at, knots in enumerate(order):
            rate += changes.take(knots)
            np.maximum(rate, flat, out=rates[at + 1])
            np.add(paid[at], rates[at] * (starts[at + 1] - starts[at]), out=paid[at + 1])
        self._hair = 1e-8 * law.deviation

    def at_most(self, payouts: Floats) -> Floats:
        """The chance of a mean payout no higher than each of the `payouts`."""
        at_knots, count, chances = self._stretches[1][1:, None], len(self._weights), []
        for some in np.array_split(payouts[:, None], math.ceil(payouts.size * count / _AT_ONCE)):
            passed = (at_knots <= some).view(np.uint8).sum(axis=0, dtype=np.uint8)
            places = passed * np.intp(count) + np.arange(count)
            start, paid, rate = (each.take(places) for each in self._stretches)
            scores = (start + (some - paid) / rate) / self._spreads
            chances.append(student_cdf(self._freedom, scores) @ self._weights)
        return np.concatenate(chances)

    def quantile(self, probability: float) -> float:
        """The mean payout that is not exceeded with this `probability`."""

        def excess(payout: float) -> float:
            return float(self.at_most(np.array([payout]))[0]) - probability

        score, stride = scipy.special.ndtri(probability), self._law.deviation / 4
        low = high = float(self._along_the_middle(np.array([score]))[0]) + self._hair
        if excess(low) < 0:
            while excess(high := low + stride) < 0:
                low, stride = high, 2 * stride
        else:
            while excess(low := high - stride) >= 0:
                high, stride = low, 2 * stride
        for jump in self._contract.jumps(self._years):
            if low <= jump <= high:
                if excess(jump + self._hair) < 0:
                    low = jump + self._hair
                elif excess(jump - self._hair) < 0:
                    return float(jump)
                else:
                    high = jump - self._hair
        return float(scipy.optimize.brentq(excess, low, high, xtol=1e-11 * self._law.deviation))

    def distribution(self, expected: float, heavy_tailed: bool) -> PayoutLaw:
        """The whole distribution, given its exact mean and whether it has no upper end."""
        ranks = np.sinh(np.linspace(-1, 1, NODES * (10 if len(self._weights) == 1 else 1)) * 2)
        nodes, jumps = (
            np.unique(self._along_the_middle(6 * ranks / ranks[-1])),
            self._contract.jumps(self._years),
        )
        jumps = jumps[(jumps >= nodes[0] - self._hair) & (jumps <= nodes[-1] + self._hair)]
        nodes = nodes[(np.abs(nodes[:, None] - jumps) > 2 * self._hair).all(axis=1)]
        asked = np.concatenate([nodes, jumps - self._hair, jumps + self._hair])
        levels = np.maximum.accumulate(self.at_most(np.sort(asked)))
        inside = slice(max(np.count_nonzero(levels < 1e-10) - 1, 0), np.count_nonzero(levels < 1 - 1e-10) + 1)
        values, levels = np.sort(np.concatenate([nodes, jumps, jumps]))[inside], levels[inside]
        return PayoutLaw(
            expected, np.r_[values[0], values, values[-1]], np.r_[0, levels.clip(0, 1), 1], heavy_tailed
        )

    def _along_the_middle(self, scores: Floats) -> Floats:
        """The mean payout with no departures, as the years' mean takes the rank of each normal score."""
        reach = student_at_score(self._law.count - 1, scores)
        return self._contract.payout(self._means + reach[:, None] * self._moves).mean(axis=1)


def _sort_columns(table: Floats) -> NDArray[np.uint8]:
    """Sort each column in place, and return the row that each value came from.

    The row travels in the value's last byte, which moves it by 6e-14 of itself and is five times quicker than argsort.
    """
    assert len(table) <= 0xFF
    origins = np.empty(table.shape, np.uint8)
    step = 4 * _AT_ONCE // len(table)
    for first in range(0, table.shape[1], step):
        part = table[:, first : first + step].T.copy()
        bits = part.view(np.int64)
        bits &= ~0xFF
        bits |= np.arange(len(table))
        part.sort()
        table[:, first : first + step], origins[:, first : first + step] = part.T, bits.T
    return origins


def _kinks(contract: Contract) -> tuple[Floats, Floats]:
    """Where the payout bends, in the direction in which it rises, and its slope before and after each."""
    strike, giveback, cap = contract.strike, contract.giveback_strike, contract.cap
    kinks, slopes = ([strike], [0, 1]) if giveback is None else ([giveback, strike], [1, 0, 1])
    if cap is not None:
        kinks, slopes = [*kinks, strike + (cap if contract.kind == "call" else -cap)], [*slopes, 0]
        if giveback is not None:
            kinks, slopes = [giveback + cap, *kinks], [0, *slopes]
    return np.array(kinks), np.array(slopes, dtype=np.float64)


@lru_cache(maxsize=16)
def _departures(freedom: int, dimensions: int) -> tuple[Floats, Floats, Floats]:
    """Points of a standard multivariate Student distribution, the scale that each leaves to one more coordinate, and
    their weights."""
    if not dimensions:
        return np.zeros((1, 0)), np.ones(1), np.ones(1)
    pairs = PAIRS[min(dimensions, len(PAIRS)) - 1]
    ranks = scipy.stats.qmc.Sobol(dimensions + 1, seed=1).random(pairs) + 2.0**-31
    # Large departures, which make the payout's tail, are drawn more often and weigh less.
    weights = ranks[:, 0] / ranks[:, 0].sum()
    squares = freedom * (1 / scipy.special.betaincinv(freedom / 2, dimensions / 2, ranks[:, 0] ** 2) - 1)
    directions = scipy.special.ndtri(ranks[:, 1:])
    if dimensions == 2:
        directions = np.column_stack([np.cos(np.pi * ranks[:, 1]), np.sin(np.pi * ranks[:, 1])])
    for _ in range(4):  # Evens out the directions' second moments.
        moments = (directions.T * weights * np.sqrt(squares)) @ directions
        directions = directions @ np.linalg.inv(np.linalg.cholesky(moments)).T
        directions /= np.linalg.norm(directions, axis=1, keepdims=True)
    points, spreads = (
        directions * np.sqrt(squares)[:, None],
        np.sqrt((freedom + squares) / (freedom + dimensions)),
    )
    return np.vstack([points, -points]), np.tile(spreads, 2), np.tile(weights / 2, 2)
