"""Joint draws of the farms' payouts, and the distribution of their mean over a term.

Where years are independent only one year is drawn, and the term follows by convolution. Under "student" and
"drift" the years move together, so whole terms are drawn. The draws are scrambled Sobol points,
in independent batches whose scatter gives the standard error.
"""

from __future__ import annotations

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
from windcore.hedging.lookup import normal_scores, spread_ratios
from windcore.hedging.portfolio.sobol import SobolPoints

BATCHES = 16
FIRST_POINTS = 512
MAX_PATHS = 2**20
MAX_KEPT = 12_000_000
"""Paths x farms held in memory."""
MAX_DRAWN = 30_000_000
"""Paths x random numbers a path."""
CELLS_PER_DEVIATION = 64
_CHUNK = 2**16
"""Random numbers drawn at once: few enough for the processor's cache."""
_points = lru_cache(maxsize=6)(SobolPoints)


class Draws:
    """A sample of `settle(indexes)` in pieces, each batch x point x column. A piece is drawn when it is first reached,
    and doubles the sample, up to the limits.

    `settle` maps farms, on the last axis, to columns. Where whole terms are drawn it is averaged over the term.
    """

    def __init__(
        self,
        laws: Sequence[FittedLaw],
        correlation: Floats,
        settle: Callable[[Floats], Floats],
        years: int,
        seed: int,
    ) -> None:
        self._laws, self._factors, self._settle = laws, _factors(correlation), settle
        student, drift = isinstance(laws[0], Student), isinstance(laws[0], Drift)
        self._dimensions, self._terms = len(self._factors), None
        if student or drift:
            self._dimensions = len(self._factors) * (years + student) + 1
            checks.within_limit(
                "(farms + 1) x "
                + ("years under the drift method" if drift else "(years + 1) under the student method"),
                self._dimensions - 1,
                MAX_DRAWN // (BATCHES * FIRST_POINTS) - 1,
            )
            self._terms = _whole_terms(cast("Sequence[Student | Drift]", laws), self._factors, years)
        self._pieces: list[Floats] = []
        most = min(MAX_PATHS, MAX_KEPT // len(laws), MAX_DRAWN // self._dimensions) // BATCHES
        self._points, self._count = (
            _points(self._dimensions, BATCHES, most, seed),
            (most // FIRST_POINTS).bit_length(),
        )

    def __iter__(self) -> Iterator[Floats]:
        for number in range(self._count):
            if number == len(self._pieces):
                self._pieces.append(self._piece(sum(piece.shape[1] for piece in self._pieces)))
            yield self._pieces[number]

    def _piece(self, done: int) -> Floats:
        size, columns = done or FIRST_POINTS, self._settle(np.zeros((1, len(self._laws)))).shape[1]
        step = min(size, 2 ** int(math.log2(_CHUNK / self._dimensions)))
        piece = np.empty((BATCHES, columns, size)).transpose(0, 2, 1)
        for batch in range(BATCHES):
            for number, ranks in enumerate(self._points.runs(batch, done, size, step)):
                piece[batch, number * step : (number + 1) * step] = self._settled(ranks)
        return piece

    def _settled(self, ranks: Floats) -> Floats:
        if self._terms:
            return self._settle(self._terms(normal_scores(ranks))).mean(axis=1)
        scores = self._factors.T @ scipy.special.ndtri(ranks)
        return self._settle(
            np.array([law.at_score(row) for law, row in zip(self._laws, scores, strict=True)]).T
        )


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
    """From normal scores to indexes, as point x year x farm. The doubts about the farms' levels are correlated as
    their years are, and their true spreads share one rank, so each farm keeps its own distribution."""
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

    deviations, counts = np.array([[[law.deviation]] for law in laws]), [law.count for law in laws]
    mixing = deviations * mixing

    def indexes(normals: Floats) -> Floats:
        ratios = {count: spread_ratios(count, normals[spread_at]) for count in set(counts)}
        # With the spread in first place, the student method's scores need no copying into order.
        ordered = (
            normals[order] if drifting else normals[1:].reshape(len(factors), years + 1, -1).swapaxes(0, 1)
        )
        found = mixing @ (factors.T @ ordered).transpose(1, 0, 2)
        found *= np.array([ratios[count] for count in counts])[:, None]
        found += means[:, :, None]
        return found.T

    return indexes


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
