"""Distribution functions read off tables, for millions of values at a time: SciPy's own take several times as long."""

from __future__ import annotations

from functools import cache, lru_cache

import numpy as np
import scipy

from windcore.checks import Floats

_FARTHEST_SCORE = 6.2


class _Table:
    """Straight lines between `levels`, which stand evenly from `first` to `last`."""

    def __init__(self, levels: Floats, first: float = 0, last: float = 1) -> None:
        self._first, self._density = first, (levels.size - 1) / (last - first)
        self._slopes = np.diff(levels, append=levels[-1]) * self._density
        self._intercepts = levels - self._slopes * np.linspace(first, last, levels.size)

    def __call__(self, places: Floats) -> Floats:
        steps = np.empty(places.shape, np.intp)
        np.multiply(
            places - self._first if self._first else places, self._density, out=steps, casting="unsafe"
        )
        values = self._slopes.take(steps, mode="clip")
        values *= places
        values += self._intercepts.take(steps, mode="clip")
        return values


def normal_scores(ranks: Floats) -> Floats:
    """The standard normal quantiles of `ranks`, within 3e-6."""
    scores = _normal_table()(ranks)
    tails = np.flatnonzero(np.isnan(scores))
    scores.put(tails, scipy.special.ndtri(ranks.take(tails)))
    return scores


@cache
def _normal_table() -> _Table:
    ranks = np.linspace(0, 1, 2**15 + 1)
    return _Table(np.where(np.minimum(ranks, 1 - ranks) < 1 / 256, np.nan, scipy.special.ndtri(ranks)))


def student_cdf(freedom: int, values: Floats) -> Floats:
    """Student's distribution function, within 1e-8."""
    return _student_table(freedom)(values / (2 + np.abs(values)))


@lru_cache(maxsize=32)
def _student_table(freedom: int) -> _Table:
    squeezed = np.linspace(-1, 1, 2**14 + 1)[1:-1]
    return _Table(np.r_[0, scipy.special.stdtr(freedom, 2 * squeezed / (1 - np.abs(squeezed))), 1], -1)


def spread_ratios(count: int, scores: Floats) -> Floats:
    """The true deviation over that of a record of `count` years, at the rank of each standard normal score."""
    return np.exp(_spread_table(count)(scores.clip(-_FARTHEST_SCORE, _FARTHEST_SCORE)))


@lru_cache(maxsize=256)
def _spread_table(count: int) -> _Table:
    ranks = scipy.special.ndtr(np.linspace(-_FARTHEST_SCORE, _FARTHEST_SCORE, 4001))
    return _Table(
        np.log((count - 1) / scipy.special.chdtri(count - 1, ranks)) / 2, -_FARTHEST_SCORE, _FARTHEST_SCORE
    )
