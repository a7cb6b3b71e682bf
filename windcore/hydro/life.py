"""A new plant over its whole life."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from windcore.checks import Floats
from windcore.hydro.path import HotellingPath, priced
from windcore.hydro.plant import Plant
from windcore.hydro.schedule import horizon_schedule, least_storage
from windcore.hydro.splitting import Limits


def life_path(plant: Plant, life: int, limits: Limits | None = None) -> tuple[HotellingPath, Floats]:
    """A life that opens and closes empty, and the weight of each of its periods.

    Every year but the first and last is the stationary cycle, so three years stand for any number. `limits` are
    as in `horizon_schedule`.
    """
    lowest = least_storage(replace(plant, min_release=np.zeros_like(plant.inflows)))
    opening = float(lowest[-1])
    years = plant.repeated(min(life, 3))
    releases = np.append(_first_releases(plant, lowest), years.min_release[lowest.size :])
    years = replace(years, min_release=releases)
    path = priced(
        years, horizon_schedule(years, opening, opening, spill_freely=True, limits=limits), stationary=False
    )
    factors = np.exp(-plant.rate * np.arange(life))
    if life > 3:
        factors = np.array([factors[0], factors[1:-1].sum(), factors[-1]])
    return path, np.outer(factors, plant.discount_factors()).ravel()


def _first_releases(plant: Plant, lowest: Floats) -> Floats:
    """As much of the minimum release as a reservoir that opens empty can make.

    Opening with the water for the rest would be a gift, and a stricter minimum would then seem to pay.
    """
    owed = plant.min_release
    lacking = lowest - lowest[-1] + np.cumsum(owed - plant.inflows)
    waived = np.diff(np.maximum.accumulate(np.append(0.0, lacking)))
    return np.where(waived < owed * (1 - 1e-9), owed - waived, 0.0)
