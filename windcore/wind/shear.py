"""How the wind speed changes with height."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from windcore import checks
from windcore.checks import Floats
from windcore.errors import InputError
from windcore.wind.speeds import checked_speeds

DEFAULT_SHEAR = 1 / 7


def height(name: str, value: float) -> float:
    """A height above the ground, in m."""
    return checks.number(f"{name} in m", value, 1, 1000)


def shear_factor(
    hub_height: float | None = None,
    measured_height: float | None = None,
    shear: float | None = None,
    roughness: float | None = None,
) -> float:
    """Hub speed over measured speed. With no heights it is 1: the speeds are at hub height.

    Power law, (hub / measured)^shear; or log law, ln(hub / z₀) / ln(measured / z₀).

    Args:
        hub_height, measured_height: m. Give both or neither.
        shear: The exponent of the power law; 1/7 if None.
        roughness: The roughness length, m, to use the log law in its place.
    """
    if shear is not None and roughness is not None:
        raise InputError("give shear (the power law) or roughness (the log law), not both")
    exponent = DEFAULT_SHEAR if shear is None else checks.number("shear", shear, -0.5, 1)
    length = None if roughness is None else checks.positive("roughness", roughness)
    if hub_height is None and measured_height is None:
        return 1.0
    if hub_height is None or measured_height is None:
        missing = "hub_height" if hub_height is None else "measured_height"
        raise InputError(f"{missing} is missing: give both heights, or neither for speeds at hub height")
    hub, measured = height("hub_height", hub_height), height("measured_height", measured_height)
    if length is None:
        return float((hub / measured) ** exponent)
    if 2 * length > min(hub, measured):
        raise InputError(
            f"roughness must be at most half of the lower height, in m, not {checks.exact(length)}"
        )
    return math.log(hub / length) / math.log(measured / length)


def hub_speed(
    speeds: ArrayLike,
    hub_height: float | None = None,
    measured_height: float | None = None,
    shear: float | None = None,
    roughness: float | None = None,
) -> Floats:
    """Speeds of any shape moved to hub height by `shear_factor`. A gap (NaN) stays a gap.

    Args:
        speeds: In any unit, which the result keeps.
        hub_height, measured_height: m. Give both or neither.
        shear: The exponent of the power law; 1/7 if None.
        roughness: The roughness length, m, to use the log law in its place.
    """
    return np.asarray(speeds, dtype=np.float64) * shear_factor(hub_height, measured_height, shear, roughness)


@dataclass(frozen=True)
class ShearFit:
    """`roughness` is in m, and None where the speed does not rise enough with height for a log law."""

    shear: float
    roughness: float | None
    heights: tuple[float, ...]
    mean_speeds: tuple[float, ...]
    rows: int


def fit_shear(
    speeds: ArrayLike, heights: ArrayLike, *, min_speed: float = 3.0, speed_unit: str = "m/s"
) -> ShearFit:
    """The power law and the log law, by least squares on the means of the rows where all are above `min_speed`.

    Args:
        speeds: A column for each height. NaN is a gap.
        heights: Those of the columns, m.
        min_speed: m/s.
        speed_unit: That of the speeds: m/s, km/h, knots or mph.
    """
    table, levels = mast_speeds(speeds, heights, speed_unit)
    windy = table[(table > checks.number("min_speed", min_speed, minimum=0)).all(axis=1)]
    if not windy.size:
        raise InputError(f"speeds: no row is above the min_speed of {min_speed:g} m/s at every height")
    means = windy.mean(axis=0)
    shear = np.polyfit(np.log(levels), np.log(means), 1)[0]
    slope, intercept = np.polyfit(np.log(levels), means, 1)
    roughness = math.exp(-intercept / slope) if slope > 0.01 * means.mean() else None
    return ShearFit(float(shear), roughness, tuple(levels.tolist()), tuple(means.tolist()), len(windy))


def mast_speeds(speeds: ArrayLike, heights: ArrayLike, speed_unit: str = "m/s") -> tuple[Floats, Floats]:
    """The rows of a mast that have a speed at every height, in m/s, and the heights."""
    levels = checks.column("heights", heights, minimum=1, maximum=1000, at_least=2)
    if levels.max() < 1.05 * levels.min():
        raise InputError("heights: at least two heights, 5% or more apart, are needed")
    given = np.atleast_2d(np.asarray(speeds))
    if given.ndim != 2 or given.shape[1] != levels.size:
        raise InputError(
            f"speeds must have a column for each of the {levels.size} heights, not {given.shape[-1]}"
        )
    table = np.column_stack([checked_speeds(column, speed_unit, at_least=1) for column in given.T])
    table = table[~np.isnan(table).any(axis=1)]
    if not table.size:
        raise InputError("speeds: no row has a value at every height")
    return table, levels
