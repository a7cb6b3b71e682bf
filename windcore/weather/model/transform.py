"""The Box-Cox transform, which makes daily wind speeds close to normal, and the choice of its power."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
import scipy
from numpy.typing import ArrayLike

from windcore.checks import Floats
from windcore.wind.speeds import MAX_SPEED

POWER_RANGE = (-0.5, 2.0)
LEAST_BOUNDED_SHIFT = 1e-4
POWER_RULES = ("zero skew", "maximum likelihood", "raw zero skew")


@dataclass(frozen=True)
class BoxCox:
    """y = ((v + shift)^power - 1) / power, or ln(v + shift) at power 0.

    The shift, in m/s, admits calm days. Going back, speeds are held from 0 to `MAX_SPEED`.
    A power of None leaves values as they are, which suits temperature. A `bounded` value, from 0 to 1, is
    first turned into the odds (v + shift) / (1 - v + shift), so that power 0 is the logit.
    """

    power: float | None = None
    shift: float = 0.0
    bounded: bool = False

    @property
    def highest(self) -> float:
        return 1.0 if self.bounded else MAX_SPEED

    def base(self, values: Floats) -> Floats:
        """What is raised to the power."""
        if not self.bounded:
            return values + self.shift
        held = np.minimum(values, 1)
        return (held + self.shift) / (1 - held + self.shift)

    def forward(self, values: ArrayLike) -> Floats:
        numbers = np.asarray(values, dtype=np.float64)
        return numbers if self.power is None else scipy.special.boxcox(self.base(numbers), self.power)

    def inverse(self, transformed: ArrayLike) -> Floats:
        numbers = np.asarray(transformed, dtype=np.float64)
        if self.power is None:
            return numbers
        calm, fastest = self.forward([0.0, self.highest])
        held = np.clip(numbers, calm, fastest)
        if self.power != 0:
            with np.errstate(divide="ignore"):
                held = np.log1p(np.maximum(self.power * held, -1)) / self.power
        if self.bounded:
            return np.clip((1 + 2 * self.shift) * scipy.special.expit(held) - self.shift, 0, 1) * (
                numbers > calm
            )
        return np.maximum(np.exp(held) - self.shift, 0) * (numbers > calm)


Standardise = Callable[[Floats], tuple[Floats, Floats]]
"""From transformed values to their anomalies in standard deviations, and each day's standard deviation."""


def choose_power(speeds: Floats, transform: BoxCox, rule: str, standardise: Standardise) -> float:
    """The power within `POWER_RANGE` that meets the rule.

    "zero skew" and "maximum likelihood" look at the anomalies from the seasons, which the model takes to be
    normal. "raw zero skew" looks at the whole series, seasons included (Aydin, 2019, 3.1.1).
    """
    low, high = POWER_RANGE
    mean_log = np.log(transform.base(speeds)).mean()

    def deviance(power: float) -> float:
        anomalies, deviations = standardise(replace(transform, power=power).forward(speeds))
        return np.log(deviations).mean() + np.log(anomalies.std()) - (power - 1) * mean_log

    def excess(power: float) -> float:
        """Rises through 0 at the power sought. A root can be found to twice the digits of a minimum."""
        if rule == "maximum likelihood":
            return deviance(power + 1e-3) - deviance(power - 1e-3)
        transformed = replace(transform, power=power).forward(speeds)
        return skewness(transformed if rule == "raw zero skew" else standardise(transformed)[0])

    if excess(low) >= 0:
        return low
    return high if excess(high) <= 0 else float(scipy.optimize.brentq(excess, low, high, xtol=1e-12))


def power_error(speeds: Floats, transform: BoxCox, standardise: Standardise, correlations: Floats) -> float:
    """The standard error of a fitted power: that of the skew, √(6 Σρ³ / n), over the skew's slope."""
    assert transform.power is not None
    step = 0.01
    below, above = (
        skewness(standardise(replace(transform, power=transform.power + change).forward(speeds))[0])
        for change in (-step, step)
    )
    variance = 6 * max(2 * np.sum(correlations**3) - 1, 1) / speeds.size
    return float(min(np.sqrt(variance) * 2 * step / max(abs(above - below), 1e-12), np.ptp(POWER_RANGE)))


def skewness(values: Floats) -> float:
    centred = values - values.mean()
    squares = centred * centred
    return float((squares * centred).mean() / squares.mean() ** 1.5)
