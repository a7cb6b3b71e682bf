"""How the wind speed changes with height."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import ArrayLike

from windcore import checks
from windcore.checks import Floats
from windcore.errors import InputError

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

    Power law, (hub / measured)^shear, with a shear of 1/7 unless given; or, when the roughness length z₀ is
    given in m, the log law, ln(hub / z₀) / ln(measured / z₀).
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
        raise InputError(f"roughness must be at most half of the lower height, in m, not {length:g}")
    return math.log(hub / length) / math.log(measured / length)


def hub_speed(
    speeds: ArrayLike,
    hub_height: float | None = None,
    measured_height: float | None = None,
    shear: float | None = None,
    roughness: float | None = None,
) -> Floats:
    """Speeds of any shape moved to hub height by `shear_factor`. A gap (NaN) stays a gap."""
    return np.asarray(speeds, dtype=np.float64) * shear_factor(hub_height, measured_height, shear, roughness)
