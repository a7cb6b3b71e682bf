"""The most profitable pair of sizes, for a benefit that is concave but may have kinks."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from windcore.checks import Floats
from windcore.errors import NoSolutionError

_MAX_CUTS = 200

Benefit = Callable[[Floats], tuple[float, Floats]]
"""A value and its gradient, at a pair of sizes."""


def most_profitable(
    benefit: Benefit, costs: Floats, low: Floats, high: Floats, tolerance: float, hints: Sequence[Floats]
) -> Floats:
    """The two sizes between `low` and `high` that maximise benefit - costs . sizes.

    This is the centre-of-gravity method: profit lies under each of its tangent planes, so the one at a polygon's
    centre rules out at least 4/9 of it. The planes at the `hints`, which are within the bounds, are taken first.
    The search ends when no point left can gain more than `tolerance` times benefit plus cost.
    """
    span = high - low
    polygon = np.array([[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]])
    best, best_profit, scale = low, -np.inf, 0.0
    planes, batch = [], hints
    for _ in range(_MAX_CUTS):
        for sizes in batch:
            value, gradient = benefit(sizes)
            cost = float(costs @ sizes)
            if value - cost > best_profit:
                best, best_profit, scale = sizes, value - cost, value + cost
            planes.append([*sizes, *(gradient - costs), value - cost])
        points, slopes, profits = np.split(np.array(planes), [2, 4], axis=1)
        heights = ((low - points) * slopes).sum(axis=1, keepdims=True) + (profits - best_profit)
        polygon, most_to_gain = _cut(polygon, heights, slopes * span)
        nothing_pays = best_profit <= 0 and not low.any() and polygon.max() < 10 * tolerance
        if most_to_gain <= tolerance * scale or nothing_pays:
            break
        batch = [low + _centroid(polygon) * span]

    def is_as_good(sizes: Floats, slack: float = 1e-10) -> bool:
        try:
            return bool(benefit(sizes)[0] - costs @ sizes >= best_profit - slack * scale)
        except NoSolutionError:  # Uncapped elastic demand has no price at a size of 0.
            return False

    # The first free size uses up its slack, so a second needs more, or rounding would decide it.
    for free, slack in zip(np.flatnonzero(costs == 0), (1e-13, 1e-12), strict=False):
        bound = np.where(np.arange(2) == free, low, best)
        best = _least(partial(is_as_good, slack=slack), best, bound, tolerance)
    # The centres only approach a bound or a round kink; land on it if that is as good.
    rounded = np.clip([float(f"{size:.7g}") for size in best], low, high)
    near = np.sqrt(tolerance) * span
    on_bounds = np.where(best - low <= near, low, np.where(high - best <= near, high, rounded))
    return next(filter(is_as_good, (on_bounds, rounded)), best)


def _cut(polygon: Floats, heights: Floats, slopes: Floats) -> tuple[Floats, float]:
    """The part of the polygon where every plane shows a gain, and a bound on that gain. A row is a plane."""
    most_to_gain = np.inf
    while len(heights):
        gains = heights + slopes @ polygon.T
        tops = gains.max(axis=1)
        crossing = np.flatnonzero((gains.min(axis=1) < 0) & (tops > 0))
        done = crossing[0] + 1 if crossing.size else len(heights)
        most_to_gain = min(most_to_gain, tops[:done].min())
        if crossing.size:
            polygon = _part_with_gain(polygon, gains[done - 1])
        heights, slopes = heights[done:], slopes[done:]
    return polygon, most_to_gain


def _least(is_as_good: Callable[[Floats], bool], good: Floats, bound: Floats, tolerance: float) -> Floats:
    """The point nearest to `bound`, on the line from `good`, that is as good."""
    if is_as_good(bound):
        return bound
    for _ in range(round(-np.log2(tolerance))):
        middle = (good + bound) / 2
        good, bound = (middle, bound) if is_as_good(middle) else (good, middle)
    return good


def _centroid(polygon: Floats) -> Floats:
    spokes = polygon[1:] - polygon[0]
    areas = np.abs(spokes[:-1, 0] * spokes[1:, 1] - spokes[:-1, 1] * spokes[1:, 0])
    if not areas.sum():
        return polygon.mean(axis=0)
    return polygon[0] + areas @ (spokes[:-1] + spokes[1:]) / (3 * areas.sum())


def _part_with_gain(polygon: Floats, gains: Floats) -> Floats:
    corners = []
    for this in range(-1, len(polygon) - 1):
        if gains[this] >= 0:
            corners.append(polygon[this])
        if np.sign(gains[this]) * np.sign(gains[this + 1]) < 0:
            share = gains[this] / (gains[this] - gains[this + 1])
            corners.append(polygon[this] + share * (polygon[this + 1] - polygon[this]))
    return np.array(corners)
