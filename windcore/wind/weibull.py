"""The Weibull distribution of wind speeds, with calms as a separate share."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd
import scipy
from numpy.typing import ArrayLike

from windcore import DEFAULT_SEED, checks
from windcore.checks import Floats
from windcore.errors import InputError, NoSolutionError
from windcore.wind.curves import PowerCurve
from windcore.wind.speeds import checked_speeds

MIN_VALUES = 10
MAX_BINS = 1_000
SHAPES = (0.3, 50.0)
_TEST_DRAWS = 1_999
_TEST_SIZE = 200


@dataclass(frozen=True)
class Weibull:
    """P(speed > v) = (1 − `calm_share`) exp(−(v / `scale`)^`shape`), with the scale in m/s."""

    shape: float
    scale: float
    calm_share: float = 0.0

    def __post_init__(self) -> None:
        checks.number("the Weibull shape", self.shape, *SHAPES)
        checks.number("the Weibull scale in m/s", self.scale, 0.01, 100)
        checks.fraction("calm_share", self.calm_share)

    def moment(self, order: int) -> float:
        return (1 - self.calm_share) * self.scale**order * math.gamma(1 + order / self.shape)

    @property
    def mean(self) -> float:
        return self.moment(1)

    def exceedance(self, speeds: ArrayLike) -> Floats:
        return (1 - self.calm_share) * np.exp(-((np.asarray(speeds, np.float64) / self.scale) ** self.shape))

    def mean_power(self, curve: PowerCurve) -> float:
        """Mean kW, by Gauss–Legendre quadrature of ∫ P′(v) S(v) dv on pieces of at most 0.25 m/s.

        Integrating by parts puts the smooth S in place of the density, which is unbounded for shapes under 1.
        """
        edges = np.union1d(curve.speeds, np.arange(curve.speeds[0], curve.speeds[-1], 0.25))
        nodes, weights = np.polynomial.legendre.leggauss(8)
        points = edges[:-1, None] + np.diff(edges)[:, None] * (nodes + 1) / 2
        ramps = np.diff(curve.power(edges)) @ (self.exceedance(points) @ weights / 2)
        first, last = curve.power_kw[[0, -1]] * self.exceedance(curve.speeds[[0, -1]])
        return max(float(ramps + first - last), 0.0)


@dataclass(frozen=True)
class WeibullTest:
    """The Kolmogorov–Smirnov distance of the speeds above calm from their fitted distribution.

    `p_value` allows for the fit being made on the same speeds; `plain_p_value` is the textbook limit,
    which does not. Both take the speeds as independent.
    `energy_error` is the fit's mean cube over the record's, less 1.
    """

    law: Weibull
    values: int
    distance: float
    p_value: float
    p_value_error: float
    plain_p_value: float
    energy_error: float


def fit_weibull(speeds: ArrayLike, *, calm: float = 0.0, speed_unit: str = "m/s") -> Weibull:
    """The maximum-likelihood Weibull distribution, with the share of calms beside it.

    Args:
        speeds: NaN is a gap.
        calm: Speeds at or under it, in m/s, are calms.
        speed_unit: That of the speeds: m/s, km/h, knots or mph.
    """
    return fit_weighted(_valid(speeds, speed_unit), None, calm)


def fit_weighted(speeds: Floats, weights: Floats | None, calm: float = 0.0) -> Weibull:
    """The maximum-likelihood fit of clean speeds in m/s, each counting for its weight."""
    blowing = speeds > checks.number("calm in m/s", calm, 0, 2)
    if blowing.sum() < MIN_VALUES:
        raise InputError(
            f"speeds: a Weibull fit needs at least {MIN_VALUES} above calm, found {blowing.sum()}"
        )
    shares = np.ones(speeds.size) if weights is None else weights
    calm_share = float(shares[~blowing].sum() / shares.sum())
    shares = shares[blowing] / shares[blowing].sum()
    highest = speeds.max()
    logs = np.log(speeds[blowing]) - math.log(highest)
    mean_log = shares @ logs

    def score(shape: float) -> float:
        powers = shares * np.exp(shape * logs)
        return float(powers @ logs / powers.sum() - 1 / shape - mean_log)

    if score(SHAPES[0]) > 0 or score(SHAPES[1]) < 0:
        raise NoSolutionError(
            f"speeds: no Weibull shape from {SHAPES[0]:g} to {SHAPES[1]:g} fits; they vary too little, or too much"
        )
    shape = scipy.optimize.brentq(score, *SHAPES, xtol=1e-12)
    return Weibull(shape, float(highest * (shares @ np.exp(shape * logs)) ** (1 / shape)), calm_share)


def weibull_test(
    speeds: ArrayLike, *, calm: float = 0.0, speed_unit: str = "m/s", seed: int = DEFAULT_SEED
) -> WeibullTest:
    """Fit the distribution and test it, by simulating the distance of samples from their own fits.

    The distance is Kolmogorov and Smirnov's, and its simulation follows Lilliefors (1967).

    Args:
        speeds: NaN is a gap.
        calm: Speeds at or under it, in m/s, are calms.
        speed_unit: That of the speeds: m/s, km/h, knots or mph.
        seed: Of the simulation.
    """
    values = _valid(speeds, speed_unit)
    law = fit_weighted(values, None, calm)
    blowing = np.sort(values[values > calm])
    distance = float(_distance((blowing / law.scale) ** law.shape))
    size = min(blowing.size, _TEST_SIZE)
    simulated = _scaled(_simulated_distances(size, checks.seed(seed)), size)
    p_value = (1 + int(np.sum(simulated >= _scaled(distance, blowing.size)))) / (1 + _TEST_DRAWS)
    return WeibullTest(
        law=law,
        values=values.size,
        distance=distance,
        p_value=p_value,
        p_value_error=math.sqrt(p_value * (1 - p_value) / _TEST_DRAWS),
        plain_p_value=float(scipy.special.kolmogorov(distance * math.sqrt(blowing.size))),
        energy_error=law.moment(3) / float(np.mean(values**3)) - 1,
    )


def weibull_histogram(
    speeds: ArrayLike, width: float = 1.0, *, calm: float = 0.0, speed_unit: str = "m/s"
) -> pd.DataFrame:
    """From | To | Observed | Weibull: the share of the time in each bin of m/s, calms in the first.

    Args:
        speeds: NaN is a gap.
        width: Of a bin, m/s.
        calm: Speeds at or under it, in m/s, are calms.
        speed_unit: That of the speeds: m/s, km/h, knots or mph.
    """
    values = _valid(speeds, speed_unit)
    law = fit_weighted(values, None, calm)
    checks.within_limit("bins in the histogram", values.max() / checks.positive("width", width), MAX_BINS)
    counts = np.bincount(np.floor(np.where(values > calm, values, 0) / width + 1e-9).astype(np.int64))
    edges = np.arange(counts.size + 1) * checks.number("width", width, maximum=100)
    fitted = -np.diff(law.exceedance(edges[1:]), prepend=1)
    return pd.DataFrame(
        {"From": edges[:-1], "To": edges[1:], "Observed": counts / values.size, "Weibull": fitted}
    )


def _valid(speeds: ArrayLike, speed_unit: str) -> Floats:
    values = checked_speeds(speeds, speed_unit, at_least=MIN_VALUES)
    return values[~np.isnan(values)]


def _distance(sorted_hazards: Floats) -> Floats:
    size = sorted_hazards.shape[-1]
    middles = (np.arange(size) + 0.5) / size
    return np.abs(-np.expm1(-sorted_hazards) - middles).max(axis=-1) + 0.5 / size


def _scaled(distance: Floats | float, size: int) -> Floats | float:
    """√n D with its first-order term, whose distribution hardly depends on n."""
    return distance * math.sqrt(size) + 1 / (6 * math.sqrt(size))


def _simulated_distances(size: int, seed: int) -> Floats:
    """The distance does not depend on the true shape or scale, so both are 1. Newton's method fits each sample."""
    logs = np.log(np.sort(np.random.default_rng(seed).exponential(size=(_TEST_DRAWS, size))))
    logs -= logs.mean(axis=1, keepdims=True)
    shapes = 1 / logs.std(axis=1, keepdims=True)
    for _ in range(6):
        powers = np.exp(shapes * logs)
        powers /= powers.sum(axis=1, keepdims=True)
        first = (powers * logs).sum(axis=1, keepdims=True)
        second = (powers * logs**2).sum(axis=1, keepdims=True)
        shapes -= (first - 1 / shapes) / (second - first**2 + 1 / shapes**2)
    powers = np.exp(shapes * logs)
    return _distance(powers / powers.mean(axis=1, keepdims=True))
