"""A second optimiser, in floats and whole arrays, for the many long horizons of a search for sizes.

Between two known storages, give water one value. If storage then passes a limit, the best policy is on that limit
where it is passed furthest; so split the stretch there, and repeat. All open stretches are solved together.
Unlike `merit_order` it spreads spill evenly over a stretch, which changes no output and no value.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from windcore.checks import Floats
from windcore.hydro.merit_order import Problem

_MAX_ROUNDS = 200
_GUESSES = 2
_MAX_RATIO = 1e6
"""Floats serve while slopes differ by less than this, and a merit is less than this times its fall."""

Places = NDArray[np.intp]
Limits = NDArray[np.int8]
"""For each period: 1 if the storage closes on its ceiling alone, -1 if on its floor alone, and otherwise 0."""


def allocate(problem: Problem, limits: Limits | None = None) -> tuple[Floats, Floats, Floats] | None:
    """As `merit_order.allocate`, for one cycle with a fixed end; None if floats are not exact enough.

    `limits` are those that a similar problem's storage was on. Holding it on them saves most of the splitting, and
    is best if water is worth no less before each floor than after it, and no more before each ceiling.
    """
    ranked = _merit_order(problem)
    if ranked is None:
        return None
    for _ in range(_GUESSES):
        if limits is None or (found := _split(problem, *ranked, limits)) is None:
            break
        release, overflow, storage, value = found
        limits = limits_reached(storage, problem.floor, problem.ceiling)
        wrong = np.where(limits[:-1] > 0, value[:-1] > value[1:], value[:-1] < value[1:]) & (limits[:-1] != 0)
        if not wrong.any():
            return release, overflow, storage
        limits[:-1][wrong] = 0
    found = _split(problem, *ranked, np.zeros(problem.inflows.size, np.int8))
    return found and found[:3]


def limits_reached(storage: Floats, floor: Floats, ceiling: Floats) -> Limits:
    return (storage == ceiling).view(np.int8) - (storage == floor)


def _split(
    problem: Problem, owner: Places, steps: Floats, limits: Limits
) -> tuple[Floats, Floats, Floats, Floats] | None:
    """Release, overflow, storage and the merit of water, with the storage held on the `limits`."""
    count = problem.inflows.size
    net, floor, ceiling = problem.inflows - problem.base_release, problem.floor, problem.ceiling
    release, overflow, value = np.zeros((3, count))
    # The start is last, so that it comes before period 0.
    storage = np.append(np.where(limits > 0, ceiling, floor), problem.start)
    is_known = (floor == ceiling) | (limits != 0)
    short = np.int16 if count < 2**15 else np.int32  # Short integers sort fastest.
    stretch_of: NDArray[np.integer] = np.zeros(count, short)
    periods: Places = np.arange(count)
    order: Places = np.arange(owner.size)
    for _ in range(_MAX_ROUNDS):
        (lasts,) = is_known[periods].nonzero()
        firsts = _after(0, lasts[:-1] + 1)
        lengths = lasts - firsts + 1
        stretch_of[periods] = np.arange(lasts.size).repeat(lengths)
        order = order[stretch_of[owner[order]].argsort(kind="stable")]
        owners, arriving = owner[order], net[periods]
        opening, closing = storage[periods[firsts] - 1], storage[periods[lasts]]
        water = opening - closing + np.add.reduceat(arriving, firsts)
        shares, spare, merits = _share(steps.take(order, axis=1), np.bincount(stretch_of[owners]), water)

        release[periods] = released = np.bincount(owners, shares, count)[periods]
        value[periods] = merits.repeat(lengths)
        overflow[periods] = spilled = (spare / lengths).repeat(lengths)
        gained = (arriving - released - spilled).cumsum()
        levels = gained + (opening - _after(0, gained[lasts[:-1]])).repeat(lengths)
        noise = 1e-13 * (np.abs(arriving).sum() + closing.max() + opening.max())
        if np.abs(levels[lasts] - closing).max() > 100 * noise:
            return None
        levels[lasts], lowest, highest = closing, floor[periods], ceiling[periods]
        storage[periods] = np.minimum(np.maximum(levels, lowest), highest)

        is_split = np.zeros(lasts.size, bool)
        for excess in (levels - highest, lowest - levels):
            worst = np.maximum.reduceat(excess, firsts)
            is_known[periods[excess >= np.maximum(worst, noise or np.inf).repeat(lengths)]] = True
            is_split |= worst >= (noise or np.inf)
        if not is_split.any():
            return release, overflow, storage[:-1], value
        periods, order = periods[is_split.repeat(lengths)], order[is_split.take(stretch_of[owners])]
    return None


def _after(first: int, rest: np.ndarray) -> np.ndarray:
    """`np.append`, less its checks, which take longer than a short horizon's arithmetic."""
    return np.concatenate(((first,), rest))


def _merit_order(problem: Problem) -> tuple[Places, Floats] | None:
    """Each merit at which a tranche starts or ends, highest first: its period, and the rows of `_share`'s steps."""
    size, first, fall = (
        np.column_stack(columns).ravel()
        for columns in zip(*((each.size, each.first, each.fall) for each in problem.tranches), strict=True)
    )
    period = np.arange(size.size) // len(problem.tranches)
    sloped = (fall > 0) & (size > 0)
    slope = np.divide(size, fall, out=np.zeros_like(size), where=sloped)
    slopes = slope[sloped]
    if slopes.size and (
        slopes.max() > _MAX_RATIO * slopes.min() or (np.abs(first) > _MAX_RATIO * fall)[sloped].any()
    ):
        return None
    none = np.zeros_like(slopes)
    steps = np.hstack([[first, slope, size, size * ~sloped], [(first - fall)[sloped], -slopes, none, none]])
    order = (-steps[0]).argsort(kind="stable")
    return np.append(period, period[sloped])[order], steps[:, order]


def _share(steps: Floats, counts: Places, water: Floats) -> tuple[Floats, Floats, Floats]:
    """Share each stretch's water by merit: what each step's tranche gets, what no tranche wants, and its merit.

    A stretch has `counts` steps. Their rows are the merit, the change of slope, the size of a tranche that starts
    there, and that size again if the tranche is flat.
    """
    merit, bend, size, flat = steps
    lasts = counts.cumsum() - 1
    firsts = lasts - counts + 1
    spare = np.maximum(water - np.add.reduceat(size, firsts), 0.0)
    slope = np.maximum(bend.cumsum(), 0.0)
    slope[lasts] = 0.0
    taken = flat.copy()
    taken[:-1] += slope[:-1] * (merit[:-1] - merit[1:])  # Down to the next step.
    taken = _after(0, taken.cumsum())
    wanted = taken[firsts] + np.maximum(water, 0.0)
    margin = np.where(spare > 0, lasts, np.minimum(np.maximum(taken[1:].searchsorted(wanted), firsts), lasts))
    past_flat = wanted - taken[margin] - flat[margin]
    on_slope = (past_flat > 0) & (slope[margin] > 0)
    value = merit[margin] - np.divide(past_flat, slope[margin], out=np.zeros(water.size), where=on_slope)

    reached = np.arange(merit.size) <= margin.repeat(counts)
    shares = flat * reached + np.minimum(np.maximum((merit - value.repeat(counts)) * bend, 0.0), size)
    # The running totals round off; the marginal tranches take up the difference.
    give = bend * (reached & (shares < size))
    at_flat = margin[~on_slope & (flat[margin] > 0)]
    give[at_flat] = 1e30 * (bend.max() or 1.0)
    total = np.add.reduceat(give, firsts)
    left = water - spare - np.add.reduceat(shares, firsts)
    shares += give * np.divide(left, total, out=np.zeros(left.size), where=total > 0).repeat(counts)
    shares = np.where((spare > 0).repeat(counts), size, np.minimum(np.maximum(shares, 0.0), size))
    return shares, spare, np.where(spare > 0, -np.inf, value)
