"""The distribution of a mean of independent yearly payouts, by Fourier convolution on a lattice.

A payout has jumps, at 0 and at the cap, and a density between them. The lattice has a node on each jump and
one in the middle of each cell, which carries the cell's probability. Jumps therefore stay exact, and the
error elsewhere is of the second order in the width of a cell.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import scipy

from windcore.checks import Floats
from windcore.errors import LimitError
from windcore.hedging.distribution import PayoutLaw

MAX_NODES = 2**21
FEWEST_CELLS = 64
ROUNDING_NOISE = 2e-16  # Of a Fourier transform whose terms add up to 1.
_RARITY = -math.log(ROUNDING_NOISE)
_SHORT_TERM = 5
_CHUNK = 2**15
"""Terms transformed at once: few enough for the processor's cache."""


@dataclass(frozen=True)
class Lattice:
    """Cells of width `step`, from `first` to `last` steps. The cap is `cap_steps` steps from zero."""

    step: float
    first: int
    last: int
    cap_steps: int | None

    @property
    def edges(self) -> Floats:
        return np.arange(self.first, self.last + 1, dtype=np.float64) * self.step


@dataclass(frozen=True, eq=False)
class MeanPayout:
    """The continuous part of a distribution, as probability accumulated up to each node, and its jumps."""

    nodes: Floats
    accumulated: Floats
    jump_values: Floats
    jump_masses: Floats


def is_certain(low: float, high: float) -> bool:
    """Whether a payout's range is too narrow, beside its size, to tell from one value."""
    return high - low <= 1e-11 * max(abs(low), abs(high))


def certain(payout: float) -> MeanPayout:
    return MeanPayout(np.array([payout]), np.zeros(1), np.array([payout]), np.ones(1))


def lattice(low: float, high: float, cap: float, width: float, years: int) -> Lattice:
    """A lattice over a year's payouts from `low` to `high`, with cells of about `width` if they fit."""
    step = max(min(width, (high - low) / FEWEST_CELLS), (high - low) * 2 * years / MAX_NODES)
    if step > 20 * width:
        raise LimitError(
            "the index's distribution is too skewed to price this contract without a cap; give a cap"
        )
    cap_steps = None
    if max(-low, high) >= cap:
        cap_steps = math.ceil(cap / step)
        step = cap / cap_steps
    first, last = math.floor(low / step), math.ceil(high / step)
    if cap_steps is not None:
        first, last = max(first, -cap_steps), min(last, cap_steps)
    return Lattice(step, first, last, cap_steps)


def convolve(grid: Lattice, cells: Floats, jumps: Floats, weights: Floats, years: int) -> MeanPayout:
    """The mean of `years` payouts that all follow one row, drawn once with `weights`.

    A row of `cells` holds the probability of each cell, and a row of `jumps` those of exactly minus the cap,
    zero and the cap.
    """
    masses = np.zeros((len(cells), 2 * cells.shape[1] + 1))
    masses[:, 1::2] = cells
    cap_steps = grid.cap_steps or 0
    jumps = jumps * [grid.cap_steps is not None, 1, grid.cap_steps is not None]
    for column, steps in enumerate((-cap_steps, 0, cap_steps)):
        if grid.first <= steps <= grid.last:
            masses[:, 2 * (steps - grid.first)] += jumps[:, column]
        else:
            jumps[:, column] = 0

    start, stop = _likely_sums(masses, weights, years)
    length = scipy.fft.next_fast_len(max(stop - start, masses.shape[1]), real=True)
    step = 8 * max(_CHUNK // (8 * length), 1)  # SciPy transforms several rows side by side.
    spectrum = sum(
        weights[row : row + step] @ _power(scipy.fft.rfft(masses[row : row + step], length), years)
        for row in range(0, len(masses), step)
    )
    total = np.roll(scipy.fft.irfft(spectrum, length), -start)[: stop - start]  # The sums wrap around.

    # Outcomes in which every year falls on a jump are themselves jumps, at multiples of the cap.
    counts, pure = np.zeros(1, int), jumps[:, 1:2] ** years
    if cap_steps:
        counts, pure = np.arange(-years, years + 1), np.ones((len(cells), 1))
        for _ in range(years):
            longer = np.zeros((len(cells), pure.shape[1] + 2))
            for column in range(3):
                longer[:, column : column + pure.shape[1]] += pure * jumps[:, column, None]
            pure = longer
    jump_masses = weights @ pure
    positions = 2 * (counts * cap_steps - grid.first * years) - start
    present = (jump_masses > 0) & (positions >= 0) & (positions < total.size)
    positions, jump_masses = positions[present], jump_masses[present]
    total[positions] -= jump_masses
    total[total < ROUNDING_NOISE] = 0
    nodes = (2 * grid.first * years + np.arange(start, stop, dtype=np.float64)) * (grid.step / (2 * years))
    return MeanPayout(nodes, np.cumsum(total) - total / 2, nodes[positions], jump_masses)


def _likely_sums(masses: Floats, weights: Floats, years: int) -> tuple[int, int]:
    """The range of nodes outside which the years' sum has less chance than rounding, by Chernoff's bound.

    It grows as the root of the term, and all the sums as the term itself.
    """
    last = masses.shape[1] - 1
    if years <= _SHORT_TERM:
        return 0, last * years + 1
    rates = 2.0 ** np.arange(2, 9) / last / math.sqrt(years)
    growth = np.exp(np.outer(np.arange(last + 1), rates))
    below, above = (
        np.min(
            (np.logaddexp.reduce(np.log(weights)[:, None] + years * np.log(np.abs(masses) @ each)) + _RARITY)
            / rates
        )
        for each in (1 / growth, growth)
    )
    return max(math.floor(-below) - 2, 0), min(math.ceil(above) + 2, last * years) + 1


def _power(base: np.ndarray, exponent: int) -> np.ndarray:
    """By repeated squaring, several times faster than NumPy's complex power."""
    if exponent == 1:
        return base
    half = _power(base * base, exponent // 2)
    return half * base if exponent % 2 else half


def mix(parts: Sequence[MeanPayout], weights: Floats) -> MeanPayout:
    """The distribution of a draw from one of the parts, on a thinned union of their nodes."""
    jump_values = np.concatenate([part.jump_values for part in parts])
    every_node = np.sort(np.concatenate([part.nodes for part in parts]))
    nodes = np.union1d(every_node[:: max(1, len(parts) // 4)], np.append(jump_values, every_node[-1]))
    accumulated = np.zeros(nodes.size)
    for part, weight in zip(parts, weights, strict=True):
        accumulated += weight * np.interp(nodes, part.nodes, part.accumulated)
    masses = np.concatenate([weight * part.jump_masses for part, weight in zip(parts, weights, strict=True)])
    distinct, which = np.unique(jump_values, return_inverse=True)
    return MeanPayout(nodes, accumulated, distinct, np.bincount(which, masses).astype(np.float64))


def as_payout_law(mean: MeanPayout, expected: float, heavy_tailed: bool = False) -> PayoutLaw:
    positions = np.searchsorted(mean.nodes, mean.jump_values)
    jumps = np.bincount(positions, mean.jump_masses, mean.nodes.size)
    after = mean.accumulated + np.cumsum(jumps)
    levels = np.maximum.accumulate(np.insert(after, positions, (after - jumps)[positions]))
    values = np.insert(mean.nodes, positions, mean.nodes[positions])
    return PayoutLaw(expected, values, levels / levels[-1], heavy_tailed)
