"""The most profitable pair of sizes, for a benefit that is concave but may have kinks."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from windcore.checks import Floats
from windcore.errors import NoSolutionError

_MAX_CUTS = 200


def most_profitable(
    benefit: Callable[[Floats], tuple[float, Floats]],
    costs: Floats,
    low: Floats,
    high: Floats,
    tolerance: float,
) -> Floats:
    """The two sizes between `low` and `high` that maximise benefit - costs . sizes.

    `benefit` gives its value and a gradient. This is the centre-of-gravity method: profit lies under each of its
    tangent planes, so the one at a polygon's centre rules out at least 4/9 of it. The search ends when no point
    left can gain more than `tolerance` times benefit plus cost.
    """
    span = high - low
    polygon = np.array([[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]])
    best, best_profit, scale = low, -np.inf, 0.0
    planes = []
    for _ in range(_MAX_CUTS):
        centre = _centroid(polygon)
        sizes = low + centre * span
        value, gradient = benefit(sizes)
        cost = float(costs @ sizes)
        if value - cost > best_profit:
            best, best_profit, scale = sizes, value - cost, value + cost
        planes.append((centre, (gradient - costs) * span, value - cost))
        most_to_gain = np.inf
        for point, slopes, profit in planes:
            gains = (polygon - point) @ slopes + (profit - best_profit)
            most_to_gain = min(most_to_gain, gains.max())
            if gains.min() < 0 < gains.max():
                polygon = _part_with_gain(polygon, gains)
        nothing_pays = best_profit <= 0 and not low.any() and polygon.max() < 1e-12
        if most_to_gain <= tolerance * scale or nothing_pays:
            break
    # The centres only approach a bound or a round kink; land on it if that is as good.
    rounded = np.clip([float(f"{size:.7g}") for size in best], low, high)
    for sizes in (np.where(best - low <= np.sqrt(tolerance) * span, low, rounded), rounded):
        try:
            if benefit(sizes)[0] - costs @ sizes >= best_profit - 1e-10 * scale:
                return sizes
        except NoSolutionError:  # Uncapped elastic demand has no price at a size of 0.
            continue
    return best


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
