"""Direction sectors: equal, and counted clockwise from the one centred on north."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike, NDArray

from windcore import checks
from windcore.checks import Floats
from windcore.errors import InputError

DEFAULT_SECTORS = 12
MAX_SECTORS = 36
MIN_SECTOR_PERIODS = 20
FACTORS = (0.5, 2.0)
"""The least and the most that a direction may multiply a speed by."""


def sector_of(directions: Floats, sectors: int) -> NDArray[np.int64]:
    """From 0, and `sectors` itself where there is no direction."""
    return np.nan_to_num(np.floor(directions * sectors / 360 + 0.5) % sectors, nan=sectors).astype(np.int64)


def sector_speeds(speeds: ArrayLike, directions: ArrayLike | None, factors: ArrayLike) -> Floats:
    """Each speed times the factor of its direction, in degrees. A speed with no direction stays as it is.

    Args:
        speeds: In any unit, which the result keeps.
        directions: Degrees from north, beside the speeds.
        factors: One for each of equal sectors, the first centred on north.
    """
    scales = checks.column("factors", factors, minimum=FACTORS[0], maximum=FACTORS[1])
    checks.within_limit("sectors in factors", scales.size, MAX_SECTORS)
    given = np.asarray(speeds, dtype=np.float64)
    if scales.size == 1:
        return given * scales[0]
    if directions is None:
        raise InputError("directions are needed to apply factors by sector")
    bearings = checks.column("directions", directions, gaps=True, minimum=0, maximum=360)
    checks.same_length(speeds=given, directions=bearings)
    return given * np.append(scales, 1)[sector_of(bearings, scales.size)]
