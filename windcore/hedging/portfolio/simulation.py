"""Joint draws of the farms' payouts, and the distribution of their mean over a term.

Where years are independent only one year is drawn, and the term follows by convolution. Under "student" and
"drift" the years move together, so whole terms are drawn. The draws are scrambled Sobol points,
in independent batches whose scatter gives the standard error.
"""

from __future__ import annotations

import copy
import math
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from typing import cast

import numpy as np
import scipy

from windcore import checks
from windcore.checks import Floats
from windcore.hedging import convolution
from windcore.hedging.distribution import PayoutLaw
from windcore.hedging.drift import Drift
from windcore.hedging.laws import FittedLaw, Student

BATCHES = 16
FIRST_POINTS = 512
MAX_PATHS = 2**20
MAX_KEPT = 12_000_000
"""Paths x farms held in memory."""
MAX_DRAWN = 30_000_000
"""Paths x random numbers a path."""
CELLS_PER_DEVIATION = 64
_CHUNK = 2**17
"""Random numbers drawn at once: few enough for the processor's cache."""


def growing_draws(
    laws: Sequence[FittedLaw], correlation: Floats, settle: Callable[[Floats], Floats], years: int, seed: int
) -> Iterator[Floats]:
    """Ever larger samples of `settle(indexes)`, as batch x point x column, doubling up to the limits.

    `settle` maps farms, on the last axis, to columns. Where whole terms are drawn it is averaged over the term.
    """
    factors = _factors(correlation)
    student, drift = isinstance(laws[0], Student), isinstance(laws[0], Drift)
    dimensions = len(factors) * (years + student) + 1 if student or drift else len(factors)
    terms = None
    if student or drift:
        checks.within_limit(
            "(farms + 1) x "
            + ("years under the drift method" if drift else "(years + 1) under the student method"),
            dimensions - 1,
            MAX_DRAWN // (BATCHES * FIRST_POINTS) - 1,
        )
        terms = _whole_terms(cast("Sequence[Student | Drift]", laws), factors, years)
    most = min(MAX_PATHS, MAX_KEPT // len(laws), MAX_DRAWN // dimensions)
    engines = copy.deepcopy(_engines(dimensions, seed))
    chunk = 2 ** int(math.log2(_CHUNK / dimensions))

    def draw(engine: scipy.stats.qmc.Sobol, points: int) -> Floats:
        ranks = engine.random(points) + 2.0**-31  # The middle of each of Sobol's 2^30 steps, so never 0.
        if terms:
            return settle(terms(ranks)).mean(axis=1)
        scores = factors.T @ scipy.special.ndtri(ranks).T
        return settle(np.array([law.at_score(row) for law, row in zip(laws, scores, strict=True)]).T)

    sample, size = np.empty((BATCHES, 0, settle(np.zeros((1, len(laws)))).shape[1])), FIRST_POINTS
    while BATCHES * size <= most:
        done = sample.shape[1]
        sample, step = np.pad(sample, [(0, 0), (0, size - done), (0, 0)]), min(chunk, size - done)
        for batch, engine in enumerate(engines):
            for start in range(done, size, step):
                sample[batch, start : start + step] = draw(engine, step)
        yield sample
        size *= 2


@lru_cache(maxsize=6)
def _engines(dimensions: int, seed: int) -> list[scipy.stats.qmc.Sobol]:
    """To be copied before use. Scrambling them takes longer than their first draws."""
    generators = np.random.default_rng(seed).spawn(BATCHES)
    return [scipy.stats.qmc.Sobol(dimensions, seed=generator) for generator in generators]


def _factors(correlation: Floats) -> Floats:
    """Rows f with f'f = correlation. The first is the farms' common swing, which gets the best Sobol dimension.

    The rest is a symmetric square root: it exists for a singular matrix, and unlike eigenvectors it is unique, so
    every machine draws the same paths.
    """
    total = correlation.sum()
    common = correlation.sum(axis=0) / math.sqrt(total) if total > 1e-3 else np.zeros(len(correlation))
    roots, vectors = np.linalg.eigh(correlation - np.outer(common, common))
    return np.vstack([common, (vectors * np.sqrt(np.where(roots > 1e-10, roots, 0))) @ vectors.T])


def _whole_terms(laws: Sequence[Student | Drift], factors: Floats, years: int) -> Callable[[Floats], Floats]:
    """From ranks to indexes, as point x year x farm. The doubts about the farms' levels are correlated as their years
    are, and their true spreads share one rank, so each farm keeps its own distribution."""
    contrasts = scipy.linalg.helmert(years, full=True).T  # The term's mean comes first.
    drifting = [law for law in laws if isinstance(law, Drift)]
    if drifting:  # The means take the first Sobol dimensions, with the spread in second place.
        roots, vectors = np.linalg.eigh(np.array([law.covariance(years) for law in drifting]))
        mixing = (vectors * np.sqrt(roots)[:, None]) @ vectors.transpose(0, 2, 1) @ contrasts
        means, spread_at = np.array([law.means(years) for law in drifting]), 1
        order = np.delete(np.arange(years * len(factors) + 1), spread_at).reshape(years, -1)
    else:
        mixing = np.array([np.column_stack([np.full(years, law.count**-0.5), contrasts]) for law in laws])
        means, spread_at = np.array([[law.mean] for law in laws]), 0
        order = 1 + np.arange((years + 1) * len(factors)).reshape(len(factors), -1).T

    def indexes(ranks: Floats) -> Floats:
        normals = scipy.special.ndtri(ranks.T, order="C")
        counts = {law.count for law in laws}
        ratios = {count: np.exp(np.interp(normals[spread_at], *log_spreads(count))) for count in counts}
        found = mixing @ (factors.T @ normals[order]).transpose(1, 0, 2)
        found *= np.array([law.deviation * ratios[law.count] for law in laws])[:, None]
        found += means[:, :, None]
        return found.T

    return indexes


@lru_cache(maxsize=256)
def log_spreads(count: int) -> tuple[Floats, Floats]:
    """Normal scores, and the log of the true spread over the record's at each: SciPy's inverse is slow."""
    scores = np.linspace(-6.2, 6.2, 4001)
    return scores, np.log((count - 1) / scipy.special.chdtri(count - 1, scipy.special.ndtr(scores))) / 2


def convolved_sample(
    payouts: Floats, expected: float, cap: float, years: int, heavy_tailed: bool
) -> PayoutLaw:
    """The distribution of the mean of `years` independent draws from a sample of one year's payouts."""
    at_cap = np.abs(payouts) >= cap * (1 - 1e-12)
    payouts = np.where(at_cap, np.copysign(cap, payouts), payouts)
    low, high = float(payouts.min()), float(payouts.max())
    if convolution.is_certain(low, high):
        return convolution.as_payout_law(convolution.certain(expected), expected)
    width = max(float(payouts.std()) / CELLS_PER_DEVIATION, (high - low) / 4096)
    grid = convolution.lattice(low, high, cap, width, years)
    count = grid.last - grid.first
    spread = payouts[~at_cap & (payouts != 0)]
    cells = np.bincount(
        np.clip(np.floor(spread / grid.step) - grid.first, 0, count - 1).astype(int), minlength=count
    )
    jumps = np.array([np.count_nonzero(payouts == level) for level in (-cap, 0, cap)])
    mean = convolution.convolve(
        grid, cells[None] / payouts.size, jumps[None] / payouts.size, np.ones(1), years
    )
    return convolution.as_payout_law(mean, expected, heavy_tailed)
