"""The "drift" method: a yearly index whose level wanders, on a slope that is shrunk towards zero.

    index(t) = level(t) + noise(t)          level(t + 1) = level(t) + slope + step(t)

This is the local linear trend of Harvey (1989), with its variances fixed as shares of the noise's. The first level and
the noise's scale have flat priors, so the coming years follow a multivariate Student distribution. Ahead of the record,
the slope and each new step fade by `DAMPING` a year (Gardner and McKenzie, 1985), which bounds the wander.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import pairwise
from typing import Any

import numpy as np
import scipy

from windcore import checks
from windcore.checks import Floats

WANDER = 0.05
"""The variance of the level's yearly step, as a share of the noise's."""
SLOPE_DOUBT = 0.12
"""The standard deviation of the slope before any year is seen, in noise deviations a year."""
DAMPING = 0.95
FEWEST_YEARS = 4  # With fewer, the coming years have no variance.
MAX_YEARS = 5_000


@dataclass(frozen=True)
class Drift:
    """The distribution of the coming years, as `fit_law(index, "drift")` gives it.

    Args:
        level, slope: the level in the last year with a value, and its change a year, in the index's unit.
        deviation: the standard deviation of a year about its level, in the index's unit.
        count: the years with a value.
        doubt: the level's variance, its covariance with the slope, and the slope's variance, over `deviation` squared.
        lead: the years that pass between the last one with a value and the first of the coming years.
        wander: the variance of the level's yearly step, over `deviation` squared.
        is_positive: whether the index cannot be negative, as a record above 0 throughout is taken to be.
    """

    level: float
    slope: float
    deviation: float
    count: int
    doubt: tuple[float, float, float]
    lead: int = 0
    wander: float = WANDER
    is_positive: bool = False

    def __post_init__(self) -> None:
        checks.positive("deviation", self.deviation)
        checks.whole('years of record for the "drift" method', self.count, FEWEST_YEARS)

    @property
    def mean(self) -> float:
        """The expected index of the first coming year."""
        return float(self.means(1)[0])

    def later(self, years: int) -> Drift:
        """The same forecast, for a period that starts so many `years` later."""
        return replace(self, lead=self.lead + checks.whole("years", years, 0, MAX_YEARS))

    def means(self, years: int) -> Floats:
        """The expected index of each of the coming `years`."""
        return self.level + self.slope * _ahead(self.doubt, self.lead, self.wander, years)[0]

    def runs_out(self, years: int) -> bool:
        """Whether a positive index is expected to average 0 or less over `years`, which no price can rest on."""
        return self.is_positive and bool(self.means(years).mean() <= 0)

    def covariance(self, years: int, noise: bool = True) -> Floats:
        """Of the coming `years`, over the noise's variance. Without `noise`, that of their levels alone."""
        levels = _ahead(self.doubt, self.lead, self.wander, years)[1]
        return levels + noise * np.eye(years)

    def scale(self, years: int = 1) -> float:
        """The Student scale of the mean over `years`, which has `count` - 1 degrees of freedom."""
        return self.deviation * math.sqrt(self.covariance(years).mean())

    def at_score(self, scores: Floats, years: int = 1) -> Floats:
        """The mean index over `years` whose rank is that of each of the standard normal `scores`."""
        return self.means(years).mean() + self.scale(years) * student_at_score(self.count - 1, scores)

    def paths(self, scores: Floats, spread_scores: Floats | None = None, noise: bool = True) -> Floats:
        """Scenarios of the coming years, in the shape of `scores`. A year depends on no later draw.

        Args:
            scores: independent standard normal draws, a row per scenario and a column per year.
            spread_scores: one more such draw per scenario, for the doubt about `deviation`. None takes it as known.
            noise: False gives the level alone, for a model that makes each year's weather itself.
        """
        years, freedom = scores.shape[-1], self.count - 1
        swings = self.deviation * scores @ np.linalg.cholesky(self.covariance(years, noise)).T
        if spread_scores is not None:
            squares = scipy.special.chdtri(freedom, scipy.special.ndtr(np.clip(spread_scores, -7, 7)))
            swings *= np.sqrt(freedom / squares).reshape(*scores.shape[:-1], 1)
        return self.means(years) + swings


def student_at_score(freedom: int, scores: Floats) -> Floats:
    """Student's t at the rank of standard normal `scores`, with `freedom` degrees of freedom."""
    return -np.sign(scores) * scipy.special.stdtrit(freedom, scipy.special.ndtr(-np.abs(scores)))


@lru_cache(maxsize=256)
def _ahead(doubt: tuple[float, float, float], lead: int, wander: float, years: int) -> tuple[Floats, Floats]:
    """How many years of slope each coming year has run, and the covariance of their levels."""
    ahead = lead + np.arange(1, years + 1)
    run = (1 - DAMPING**ahead) / (1 - DAMPING) * DAMPING
    steps = (1 - DAMPING ** (2 * np.minimum.outer(ahead, ahead))) / (1 - DAMPING**2)
    steps *= DAMPING ** np.abs(ahead[:, None] - ahead)
    return run, doubt[0] + doubt[1] * (run[:, None] + run) + doubt[2] * np.outer(run, run) + wander * steps


def follow(values: Floats) -> tuple[Any, Any, tuple[float, float, float], Floats]:
    """Kalman's filter: the last level and slope, their `Drift.doubt`, and each year's surprise.

    A surprise is the error of the forecast from the earlier years, scaled to the noise's deviation. The first year with
    a value has none.

    Args:
        values: consecutive years, NaN for one left out. Columns are records that share their gaps.
    """
    checks.within_limit('years for the "drift" method', len(values), MAX_YEARS)
    kept = np.flatnonzero(~np.isnan(values.reshape(len(values), -1)[:, 0])).tolist()
    level, slope, surprises = values[kept[0]], 0.0, np.full(values.shape, np.nan)
    of_level, of_both, of_slope = 1.0, 0.0, SLOPE_DOUBT**2
    for before, year in pairwise(kept):
        gap = year - before
        of_level += gap * (2 * of_both + gap * of_slope + WANDER)
        of_both += gap * of_slope
        error, variance = values[year] - level - gap * slope, of_level + 1
        surprises[year] = error / math.sqrt(variance)
        level, slope = values[year] - error / variance, slope + error * (of_both / variance)
        of_level, of_both, of_slope = (
            of_level / variance,
            of_both / variance,
            of_slope - of_both**2 / variance,
        )
    return level, slope, (of_level, of_both, of_slope), surprises


def fit_drift(values: Floats) -> Drift:
    """The coming years are those after the last entry, with a value or not.

    Args:
        values: consecutive years in any unit, NaN for one left out.
    """
    kept = np.flatnonzero(~np.isnan(values))
    checks.whole('years of record for the "drift" method', kept.size, FEWEST_YEARS)
    level, slope, doubt, surprises = follow(values)
    deviation = math.sqrt(np.square(surprises[kept[1:]]).mean())
    lead, is_positive = int(values.size - 1 - kept[-1]), bool(values[kept].min() > 0)
    return Drift(float(level), float(slope), deviation, kept.size, doubt, lead, is_positive=is_positive)
