"""The cheapest strike and notional that meet a covenant."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice

import numpy as np
from numpy.typing import ArrayLike, NDArray

from windcore import checks
from windcore.bankability.cover import (
    DEFAULT_SELLER,
    Cover,
    Hedge,
    Seller,
    check_notional,
    offer_cover,
)
from windcore.bankability.debt import DEFAULT_LENDER, Lender
from windcore.bankability.lives import Lives
from windcore.checks import Floats
from windcore.errors import InputError
from windcore.hedging import History
from windcore.hedging.tables import with_strike

MAX_WORK = 60_000_000
"""Strikes x scenarios x periods."""
_DEFAULT_STRIKES = 40
_ALWAYS_CHECKED = 3
_DOUBT = 0.005
_STRIDE = 3
_WITNESSES = 1.4
"""For each breach allowed."""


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

    Interpolation between no hedge and the full notional, which is exact but for tax, singles out the candidates. Full
    runs of the accounts then settle them.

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
    search = _Search(lives, hedge, lender, seller, steps)
    chance = search.unhedged / lives.paths
    if search.unhedged <= search.allowed:
        why = "the covenant is met without one" if lives.loan_years else "the project has no loan"
        return Cheapest(True, f"No hedge is needed: {why}.", chance, chance)
    search.run(levels)

    if search.best is None:
        lowest = search.fewest / lives.paths
        words = f"No {hedge.contract.kind} meets the covenant: the chance of a breach stays at {lowest:.1%} or more"
        cover_years = search.terms(levels[0]).years
        if cover_years < lives.loan_years:
            words += f", and the cover ends after {cover_years} of the loan's {lives.loan_years:.3g} years"
        return Cheapest(False, f"{words}.", chance, lowest)
    cost, strike, percent = search.best
    chosen, cover = search.hedge_at(strike, percent), search.terms(strike)
    words = f"{chosen.contract.describe()} on {chosen.notional:.0%} of the P50 sales meets the covenant."
    breaches, yearly = search.breaching(strike, percent), cover.yearly_premium * percent / steps
    return Cheapest(True, words, chance, breaches / lives.paths, chosen, cover.premium, yearly, cost)


class _Search:
    """Notionals are in percent, up to `steps`. `best` is the cost, strike and percent of the best hedge so far.

    Once some hedge will do, a strike is first tried on witnesses: the scenarios nearest to a breach. If too many of
    those alone breach at every cheaper notional, it needs no full run.
    """

    def __init__(self, lives: Lives, hedge: Hedge, lender: Lender, seller: Seller, steps: int) -> None:
        self._lives, self._hedge, self._seller, self._steps = lives, hedge, seller, steps
        self._covenant, self.allowed = lender.level(lives), lender.allowed_breaches(lives.paths)
        self._without = self._headroom(lives, None)
        self.unhedged = self.fewest = int((self._without.min(axis=1) < 0).sum())
        self.best: tuple[float, float, int] | None = None
        self._offers: dict[float, Callable[[Floats], Cover]] = {}
        self._estimates: dict[float, NDArray[np.int64]] = {}
        self._lowest: dict[tuple[float, int], Floats] = {}

    def run(self, levels: Floats) -> None:
        """Every third strike comes first. Those between are left out where both neighbours miss by far."""
        marks, law = np.unique(np.append(levels[::_STRIDE], levels[-1])), self._lives.law
        between = {
            strike: marks[marks.searchsorted(strike) - 1 :][:2] for strike in np.setdiff1d(levels, marks)
        }
        by_promise = sorted(marks, key=lambda strike: abs(strike - law.mean + law.deviation))
        self._settle(islice((strike for strike in by_promise if not self._candidate(strike)[0]), 1))
        if self._costs_something():
            close = self._improve(marks)
            ragged = isinstance(law, History)  # Its cost may dip between two dear neighbours.
            self._improve(
                strike
                for strike, ends in between.items()
                if ragged or close & set(ends) or np.ptp(ends) > law.deviation
            )
        if self._costs_something():
            return
        self.best, excesses = None, {strike: self._candidate(strike)[0] for strike in marks}
        near = max(0.25 * self.allowed, min(excesses.values()))
        self._settle(
            strike
            for strike in levels
            if strike in marks or min(excesses[end] for end in between[strike]) <= near
        )

    def hedge_at(self, strike: float, percent: int) -> Hedge:
        contract = with_strike(self._hedge.contract, float(strike))
        return replace(self._hedge, contract=contract, notional=percent / 100, name=None)

    def terms(self, strike: float, index: Floats | None = None) -> Cover:
        """The full notional's cover, with cash only for the scenarios of `index`."""
        if strike not in self._offers:
            self._offers[strike] = offer_cover(self._lives, self.hedge_at(strike, self._steps), self._seller)
        return self._offers[strike](self._lives.index[:0] if index is None else index)

    def breaching(self, strike: float, percent: int) -> int:
        if (strike, percent) not in self._lowest:
            self._lowest[strike, percent] = self._hedged(self._lives, strike, percent).min(axis=1)
        return int((self._lowest[strike, percent] < 0).sum())

    def _headroom(self, lives: Lives, cash_flows: Floats | None) -> Floats:
        """Cash above what the covenant asks for; 0 in a period with no debt service."""
        cash, service = lives.cover(cash_flows)
        cash -= (self._covenant - 1e-7) * service
        return cash

    def _hedged(self, lives: Lives, strike: float, percent: int) -> Floats:
        cash_flows = self.terms(strike, lives.index).cash_flows
        cash_flows *= percent / self._steps
        return self._headroom(lives, cash_flows)

    def _costs_something(self) -> bool:
        """Whether some hedge will do, at a cost to beat."""
        return self.best is not None and self.best[0] > 1e-9 * self._lives.point_values.sum()

    def _unit_cost(self, strike: float) -> float:
        return self.terms(strike).expected_cost / self._steps

    def _cheaper(self, strike: float) -> int:
        """The largest percent that costs less than the best so far."""
        if self.best is None or (unit_cost := self._unit_cost(strike)) <= 0:
            return self._steps
        return max(min(math.ceil(self.best[0] / unit_cost) - 1, self._steps), 0)

    def _candidate(self, strike: float) -> tuple[int, int]:
        """By interpolation: the breaches over those allowed, and the percent that is needed or does best."""
        if strike not in self._estimates:
            full = self._hedged(self._lives, strike, self._steps)
            self._lowest[strike, self._steps] = full.min(axis=1)
            self._estimates[strike] = _breach_counts(self._without, full, self._steps)
        counts = self._estimates[strike]
        percent = max(1, int((counts <= max(self.allowed, counts.min())).argmax()))
        return max(counts[percent] - self.allowed, 0), percent

    def _settle(self, strikes: Iterable[float]) -> None:
        candidates = [(*self._candidate(strike), self._unit_cost(strike), strike) for strike in strikes]
        candidates.sort(key=lambda each: (each[0], each[1] * each[2]))
        for rank, (excess, percent, unit_cost, strike) in enumerate(candidates):
            if excess > 0.25 * self.allowed and rank >= _ALWAYS_CHECKED:
                continue
            breaching, cheaper = partial(self.breaching, strike), self._cheaper(strike)
            if cheaper < percent and (cheaper < 1 or breaching(cheaper) > self.allowed):
                continue
            found = _least_percent(breaching, self.allowed, min(percent, cheaper), self._estimates[strike])
            self.fewest = min(self.fewest, breaching(found))
            if breaching(found) <= self.allowed and (self.best is None or unit_cost * found < self.best[0]):
                self.best = (unit_cost * found, strike, found)

    def _improve(self, strikes: Iterable[float]) -> set[float]:
        """Settle the strikes that the witnesses do not rule out, and return those that come close to the best."""
        assert self.best is not None
        count = min(math.ceil(_WITNESSES * self.allowed) + 10, self._lives.paths) - 1
        worst = (self._without.min(axis=1), self._lowest[self.best[1:]])
        rows = np.union1d(*(np.argpartition(lowest, count)[: count + 1] for lowest in worst))
        witnesses, without = self._lives.only(rows), np.asfortranarray(self._without[rows])
        seen, hopes = {}, []
        for strike in strikes:
            top = min(self._cheaper(strike) + 1, self._steps)
            seen[strike] = _breach_counts(without, self._hedged(witnesses, strike, top), top)
            shares = np.linspace(0, 1, top + 1)  # Tax bends the line most halfway.
            possible = seen[strike] <= self.allowed * (1 + _DOUBT + 0.2 * shares * (1 - shares)) + 2
            if possible.any():
                hopes.append((self._unit_cost(strike) * max(int(possible.argmax()), 1), strike))
        for least_cost, strike in sorted(hopes):
            if least_cost < self.best[0]:
                self._settle([strike])
        return {
            strike
            for strike, counts in seen.items()
            if counts[: self._cheaper(strike) + 2].min() <= 1.25 * self.allowed + 2
        }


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
