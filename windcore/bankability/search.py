"""The cheapest strike and notional that meet a covenant."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache, lru_cache

import numpy as np
from numpy.typing import ArrayLike, NDArray

from windcore import checks
from windcore.bankability.cover import (
    DEFAULT_SELLER,
    Cover,
    Hedge,
    Seller,
    buy_cover,
    check_notional,
    offer_cover,
)
from windcore.bankability.debt import DEFAULT_LENDER, Lender
from windcore.bankability.lives import Lives
from windcore.checks import Floats
from windcore.errors import InputError
from windcore.hedging.tables import with_strike

MAX_WORK = 60_000_000
"""Strikes x scenarios x periods."""
_DEFAULT_STRIKES = 40
_ALWAYS_CHECKED = 3
_DOUBT = 0.005
_STRIDE = 3


@dataclass(frozen=True)
class Cheapest:
    """`hedge` is None if none is needed or none will do; `words` says which.

    `breach_chance` is that under the hedge or, if none will do, the lowest that was found.
    """

    met: bool
    words: str
    unhedged_breach_chance: float
    breach_chance: float
    hedge: Hedge | None = None
    premium: float | None = None
    yearly_premium: float | None = None
    expected_cost: float | None = None


def default_strikes(lives: Lives) -> Floats:
    """Whole points, from 2.5 deviations under the index's mean to 1 over it; at most 40, evenly spaced."""
    low, high = (
        math.floor(lives.law.mean - 2.5 * lives.law.deviation),
        math.ceil(lives.law.mean + lives.law.deviation),
    )
    return np.arange(low, high + 1, math.ceil((high - low + 1) / _DEFAULT_STRIKES), dtype=np.float64)


def cheapest_hedge(
    lives: Lives,
    hedge: Hedge,
    lender: Lender = DEFAULT_LENDER,
    seller: Seller = DEFAULT_SELLER,
    strikes: ArrayLike | None = None,
) -> Cheapest:
    """The strike and the notional, in whole percent up to the hedge's own, that meet the covenant at the least cost.

    The cost is the premiums less the expected settlements, the only measure that also suits a swap, whose fee
    can be traded for its strike. A collar keeps its width.

    The accounts are run once for each strike at the full notional, and interpolated between that and no hedge, which
    is exact but for tax. The best candidates are then settled by full runs.

    Args:
        lives: The scenarios.
        hedge: The kind of contract, its term and the largest notional.
        lender, seller: The covenant and its confidence, and how the hedges are priced.
        strikes: Those to try, in points; by default `default_strikes`.
    """
    if hedge.premium is not None:
        raise InputError("premium: a quote holds for one strike, so the search must calculate its own")
    levels = np.unique(default_strikes(lives) if strikes is None else checks.column("strikes", strikes))
    if hedge.contract.is_linear:
        # Strikes up to the mean give the same cash, net of the fee; higher ones cost more.
        levels = levels[[max(int(np.sum(levels <= lives.law.mean + 0.01)) - 1, 0)]]
    checks.within_limit("strikes x paths x periods", levels.size * lives.index.size, MAX_WORK)
    steps = math.floor(100 * check_notional("notional", hedge.notional) + 1e-9)
    if steps < 1:
        raise InputError("notional: the search needs a largest notional of 1% or more")
    covenant, allowed = lender.level(lives), lender.allowed_breaches(lives.paths)

    def headroom(cash_flows: Floats | None) -> Floats:
        """Cash above what the covenant asks for; 0 in a period with no debt service."""
        cash, service = lives.cover(cash_flows)
        return cash - (covenant - 1e-7) * service

    without = headroom(None)
    unhedged = int((without.min(axis=1) < 0).sum())
    chance = unhedged / lives.paths
    if unhedged <= allowed:
        why = "the covenant is met without one" if lives.loan_years else "the project has no loan"
        return Cheapest(True, f"No hedge is needed: {why}.", chance, chance)

    def hedge_at(strike: float, percent: int) -> Hedge:
        return replace(
            hedge, contract=with_strike(hedge.contract, float(strike)), notional=percent / 100, name=None
        )

    @cache
    def offer(strike: float) -> Callable[[], Cover]:
        return offer_cover(lives, hedge_at(strike, steps), seller)

    @lru_cache(maxsize=1)
    def full_cover(strike: float) -> Cover:
        return offer(strike)()

    estimates: dict[float, NDArray[np.int64]] = {}

    @cache
    def breaching(strike: float, percent: int) -> int:
        if percent == steps:
            return int(estimates[strike][steps])
        return int((headroom(full_cover(strike).cash_flows * (percent / steps)).min(axis=1) < 0).sum())

    @cache
    def candidate(strike: float) -> tuple[int, float, int, float]:
        """The breaches over those allowed, the cost of one percent, and the percent that is needed or does best."""
        cover = full_cover(strike)
        counts = estimates[strike] = _breach_counts(without, headroom(cover.cash_flows), steps)
        percent = max(1, int((counts <= max(allowed, counts.min())).argmax()))
        return max(counts[percent] - allowed, 0), cover.expected_cost / steps, percent, strike

    # Every third strike comes first. Those between are left out where both neighbours miss by far.
    marks = np.unique(np.append(levels[::_STRIDE], levels[-1]))
    excesses = np.array([candidate(strike)[0] for strike in marks])
    near = excesses <= max(0.25 * allowed, excesses.min())
    candidates = [
        candidate(strike)
        for strike in levels
        if strike in marks or near[marks.searchsorted(strike) - 1 :][:2].any()
    ]

    best: tuple[float, float, int] | None = None
    fewest = unhedged
    candidates.sort(key=lambda each: (each[0], each[1] * each[2]))
    for rank, (excess, unit_cost, percent, strike) in enumerate(candidates):
        too_dear = best is not None and unit_cost * (0.9 * percent - 1) > best[0]
        if too_dear or (excess > 0.25 * allowed and rank >= _ALWAYS_CHECKED):
            continue
        if best is not None and unit_cost > 0:
            cheaper = math.ceil(best[0] / unit_cost) - 1
            if cheaper < percent and (cheaper < 1 or breaching(strike, cheaper) > allowed):
                continue
        found = _least_percent(
            lambda trial, strike=strike: breaching(strike, trial), allowed, percent, estimates[strike]
        )
        fewest = min(fewest, breaching(strike, found))
        if breaching(strike, found) <= allowed and (best is None or unit_cost * found < best[0]):
            best = (unit_cost * found, strike, found)

    if best is None:
        lowest = fewest / lives.paths
        words = f"No {hedge.contract.kind} meets the covenant: the chance of a breach stays at {lowest:.1%} or more"
        cover_years = full_cover(levels[0]).years
        if cover_years < lives.loan_years:
            words += f", and the cover ends after {cover_years} of the loan's {lives.loan_years:.3g} years"
        return Cheapest(False, f"{words}.", chance, lowest)
    chosen = hedge_at(*best[1:])
    cover = buy_cover(lives, chosen, seller)
    words = f"{chosen.contract.describe()} on {chosen.notional:.0%} of the P50 sales meets the covenant."
    return Cheapest(
        True,
        words,
        chance,
        breaching(*best[1:]) / lives.paths,
        chosen,
        cover.premium,
        cover.yearly_premium,
        cover.expected_cost,
    )


def _breach_counts(without: Floats, full: Floats, steps: int) -> NDArray[np.int64]:
    """The scenarios that breach at each of 0..steps, if headroom runs straight from `without` to `full`.

    Each scenario is safe over one range of notionals: too little leaves a calm year short, too much a windy one.
    """
    cells = np.flatnonzero(((without < 0) | (full < 0)).T)  # The others are safe all the way.
    scenarios, start = cells % len(without), without.T.take(cells)
    rise = (full.T.take(cells) - start) / steps
    crossing = np.divide(-start, rise, out=np.zeros_like(rise), where=rise != 0)
    first, last = np.zeros(len(without)), np.full(len(without), float(steps))
    np.maximum.at(first, scenarios, np.ceil(np.where(start < 0, np.where(rise > 0, crossing, np.inf), 0)))
    np.minimum.at(last, scenarios, np.floor(np.where(rise < 0, crossing, steps)))
    safe = first <= last
    starts, ends = (
        np.bincount(edge[safe].astype(np.int64), minlength=steps + 2) for edge in (first, last + 1)
    )
    return len(without) - np.cumsum(starts - ends)[:-1]


def _least_percent(breaching: Callable[..., int], allowed: int, start: int, counts: NDArray[np.int64]) -> int:
    """From an estimate, the least percent that is allowed; failing one nearby, the one that comes closest.

    The interpolated `counts` err by much the same at each percent, so those that they put out of reach are not run.
    """
    if breaching(start) <= allowed:
        while start > 1 and breaching(start - 1) <= allowed:
            start -= 1
        return start
    reach = allowed + _DOUBT * allowed + 2 - (breaching(start) - counts[start])
    nearby = [start, *(start + 1 + np.flatnonzero(counts[start + 1 : start + 11] <= reach)).tolist()]
    return next((percent for percent in nearby if breaching(percent) <= allowed), None) or min(
        nearby, key=breaching
    )
