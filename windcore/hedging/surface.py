"""Many prices from a few: a price by the index's mean over the term and its deviation, with all else held."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from windcore.checks import Floats
from windcore.hedging.contracts import Contract
from windcore.hedging.drift import Drift
from windcore.hedging.laws import LogNormal, Normal, Student
from windcore.hedging.outlook import expected_level
from windcore.hedging.payouts import chances_at_most, expected_payout, payout_quantile
from windcore.hedging.pricing import price
from windcore.hedging.rules import Rule

Shaped = Normal | LogNormal | Student | Drift

NODES = {(True, False): (41, 1), (True, True): (13, 1), (False, False): (12, 6), (False, True): (8, 4)}
"""The prices along each axis: by whether one axis is enough, and whether a price is slow."""
OUTERMOST = 2
ORDER = 6


class PriceSurface:
    """The price of `contract` under `rule` over `years`, as `law` is moved and stretched."""

    def __init__(self, contract: Contract, law: Shaped, rule: Rule, years: int) -> None:
        if isinstance(law, Student) and years > 5:  # The same distribution, ten times quicker to price.
            law = Drift(law.mean, 0, law.deviation, law.count, (1 / law.count, 0, 0), wander=0)
        self._contract, self._law, self._rule, self._years = contract, law, rule, years

    def exact(self, mean: float, deviation: float) -> float:
        """The price at one `mean` and `deviation`, in the index's unit."""
        return price(self._contract, self._moved(mean, deviation), self._rule, self._years)

    def prices(self, points: Floats) -> Floats:
        """At each of the `points`, rows of mean and deviation: interpolated, but exact at the outermost."""
        law, contract = self._law, self._contract
        slow = isinstance(law, Student) or (isinstance(law, Drift) and self._years > 3)
        # With no second length in it, a price over the deviation depends on the strike's standard score alone.
        scales = contract.cap is None and contract.giveback_strike in (None, contract.strike)
        scales &= not isinstance(law, LogNormal) and self._rule.name not in ("variance", "esscher")
        stretch = points[:, 1] / law.deviation if scales else np.ones(len(points))
        places = (
            ((points - [contract.strike, 0]) / stretch[:, None] + [contract.strike, 0]) if scales else points
        )
        counts, prices, inner = NODES[scales, slow], np.empty(len(points)), np.zeros(len(points), bool)
        if self._years > 1 and len(np.unique(points, axis=0)) > 1.5 * math.prod(counts):
            low, high = np.sort(places, axis=0)[[OUTERMOST, -1 - OUTERMOST]]
            if (
                np.all((high - low > 1e-6 * law.deviation) | [False, scales])
                and high[0] - low[0] < 8 * high[1]
            ):
                inner = (((places >= low) & (places <= high)) | [False, scales]).all(axis=1)
                axes = [np.linspace(*each) for each in zip(low, high, counts, strict=True)]
                laws = [self._moved(mean, deviation) for mean in axes[0] for deviation in axes[1]]
                along, across = (_weights(*each) for each in zip(axes, places[inner].T, strict=True))
                weights = (along[:, :, None] * across[:, None]).reshape(-1, len(laws))
                prices[inner] = stretch[inner] * self._between(laws, weights, counts[1])
        distinct, which = np.unique(points[~inner], axis=0, return_inverse=True)
        prices[~inner] = np.array([self.exact(*point) for point in distinct])[which.ravel()]
        return prices

    def _moved(self, mean: float, deviation: float) -> Shaped:
        law = self._law
        if isinstance(law, Drift):
            level = law.level + mean - expected_level(law, self._years)
            return replace(law, level=level, deviation=deviation, is_positive=False)
        return replace(law, mean=mean, deviation=deviation)

    def _between(self, laws: list[Shaped], weights: Floats, across: int) -> Floats:
        """Only what is smooth is interpolated: under the confidence rule, the quantile and its floor apart."""
        contract, years, chance = self._contract, self._years, self._rule.parameter
        if self._rule.name != "confidence":
            return weights @ [price(contract, law, self._rule, years) for law in laws]
        floor = weights @ [expected_payout(contract, law, years) for law in laws]
        if contract.cap is None and contract.giveback_strike in (None, contract.strike):
            return np.maximum(
                weights @ [payout_quantile(contract, law, years, chance) for law in laws], floor
            )

        # A cap or a collar's band makes the quantile stick on each jump, but the chance of a given payout stays smooth.
        corners = [payout_quantile(contract, laws[at], years, chance) for at in (0, across - 1, -across, -1)]
        margin, drifts = 0.02 * self._law.deviation, isinstance(self._law, Drift)
        payouts = np.linspace(min(corners) - margin, max(corners) + margin, 40 if drifts else 400)
        jumps = contract.jumps(years)
        jumps = jumps[(jumps > payouts[0]) & (jumps < payouts[-1])]
        payouts = np.sort(np.r_[payouts, jumps - 1e-6 * margin, jumps + 1e-6 * margin])
        chances = weights @ [chances_at_most(contract, law, years, payouts) for law in laws]
        quantiles = [np.interp(chance, row, payouts) for row in np.maximum.accumulate(chances, axis=1)]
        return np.maximum(np.clip(quantiles, -contract.limit, contract.limit), floor)


def _weights(nodes: Floats, places: Floats) -> Floats:
    """Of each of the evenly spaced `nodes`, in Lagrange's polynomial through those nearest to each place."""
    steps, near = np.interp(places, nodes, np.arange(nodes.size)), np.arange(min(ORDER, nodes.size))
    first = np.clip(steps.astype(int) - near.size // 2 + 1, 0, nodes.size - near.size)
    weights = np.zeros((places.size, nodes.size))
    for node in near:
        others = np.delete(near, node)
        factors = ((steps - first)[:, None] - others) / (node - others)
        weights[np.arange(places.size), first + node] = factors.prod(axis=1)
    return weights
