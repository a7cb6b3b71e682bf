"""The distribution of the mean yearly payout over a term: all that a pricing rule needs to know."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from windcore.checks import Floats


@dataclass(frozen=True, eq=False)
class PayoutLaw:
    """A distribution function that is linear between knots. A value given twice is a jump.

    `expected` is the exact mean. `heavy_tailed` says that the true distribution goes on above the last knot, and
    thins more slowly than any exponential.
    """

    expected: float
    values: Floats
    levels: Floats
    heavy_tailed: bool = False

    def quantile(self, probability: float) -> float:
        return float(np.interp(probability, self.levels, self.values))

    def steps(self) -> tuple[Floats, Floats]:
        """The distribution as rising points and their probabilities."""
        masses = np.diff(self.levels)
        return ((self.values[1:] + self.values[:-1]) / 2)[masses > 0], masses[masses > 0]

    @property
    def deviation(self) -> float:
        points, masses = self.steps()
        return math.sqrt(masses @ np.square(points - masses @ points))

    def probability_at_most(self, payout: float) -> float:
        return float(np.interp(payout, self.values, self.levels, left=0, right=1))

    def probability_covered(self, premium: float) -> float:
        """The chance that the payout does not exceed a premium. One that sits on a jump covers it, whatever the
        rounding."""
        return self.probability_at_most(premium + 1e-9 * (abs(premium) + self.deviation))

    def distorted_masses(self, distortion: Callable[[Floats], Floats]) -> Floats:
        """The probabilities of `steps` once the chance of reaching each point has been distorted."""
        reaching = np.minimum(np.cumsum(self.steps()[1][::-1])[::-1], 1)
        reaching[0] = 1
        return -np.diff(distortion(reaching), append=0)

    def tail_mean(self, probability: float) -> float:
        """The mean of the worst 1 - `probability` of outcomes: the expected shortfall."""
        masses = self.distorted_masses(lambda reaching: np.minimum(reaching / (1 - probability), 1))
        return max(float(masses @ self.steps()[0]), self.quantile(probability))


class ObservedPayouts(PayoutLaw):
    """Equally likely outcomes. Quantiles are Excel's PERCENTILE.INC, and the deviation its STDEV.S."""

    def steps(self) -> tuple[Floats, Floats]:
        return self.values, np.full(self.values.size, 1 / self.values.size)

    @property
    def deviation(self) -> float:
        return float(self.values.std(ddof=1))

    def probability_at_most(self, payout: float) -> float:
        return float(np.mean(self.values <= payout))


def observed(expected: float, outcomes: Floats, heavy_tailed: bool = False) -> ObservedPayouts:
    return ObservedPayouts(expected, np.sort(outcomes), np.linspace(0, 1, outcomes.size), heavy_tailed)
