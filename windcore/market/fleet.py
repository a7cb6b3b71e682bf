"""The one bonus that lets a share of a fleet break even, and what it costs (Tankov, 2021)."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from windcore import checks
from windcore.checks import Floats
from windcore.errors import InputError, NoSolutionError
from windcore.market.schemes import MAX_LIFE, Scheme
from windcore.market.value import DEFAULT_RATE, Project, bonus_needed

DEFAULT_SHARE = 0.9


@dataclass(frozen=True)
class FleetBonus:
    """The bonus is per MWh. Every farm receives it, whether it needs less or would need more."""

    bonus: float
    total_cost: float
    discounted_cost: float
    share_breaking_even: float


def fleet_bonus(
    npvs: ArrayLike,
    yearly_mwh: ArrayLike,
    capacities: ArrayLike | None = None,
    share: float = DEFAULT_SHARE,
    rate: float = DEFAULT_RATE,
    *,
    bonus_years: int = Scheme.bonus_years,
) -> FleetBonus:
    """The least bonus per MWh at which a share of a fleet breaks even (Tankov, 2021).

    Args:
        npvs, yearly_mwh: Each farm's NPV without the bonus, and its MWh a year.
        capacities, share: Each farm's MW, and the fraction that must break even: of the farms, with no capacities.
        rate, bonus_years: The discount rate, a fraction a year, and the years that the bonus lasts.
    """
    values, output = checks.column("npvs", npvs), checks.column("yearly_mwh", yearly_mwh, minimum=0)
    weights = (
        np.ones(values.size) if capacities is None else checks.column("capacities", capacities, minimum=0)
    )
    checks.same_length(npvs=values, yearly_mwh=output, capacities=weights)
    years = checks.whole("bonus_years", bonus_years, 1, MAX_LIFE)
    annuity = Project(0, 0, rate, life=years).discounts.sum()
    return uniform_bonus(values, output * annuity, output * years, weights, share)


def uniform_bonus(
    npvs: Floats, discounted_mwh: Floats, mwh: Floats, weights: Floats, share: float
) -> FleetBonus:
    """The least bonus at which farms with at least `share` of the weight have an NPV of 0 or more."""
    target = checks.positive("share", checks.fraction("share", share))
    if weights.sum() <= 0:
        raise InputError("capacities: the fleet has no capacity")
    needed = bonus_needed(npvs, discounted_mwh)
    order = np.argsort(needed)
    reached = np.cumsum(weights[order])
    bonus = float(needed[order][np.searchsorted(reached / reached[-1], target * (1 - 1e-12))])
    if np.isinf(bonus):
        raise NoSolutionError(
            f"no bonus can make {target:.0%} of the fleet break even: too much of it has no output"
        )
    covered = float(weights[needed <= bonus].sum() / weights.sum())
    return FleetBonus(bonus, bonus * float(mwh.sum()), bonus * float(discounted_mwh.sum()), covered)
