"""The project unhedged and under each hedge, on the same simulated lives."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from windcore import checks
from windcore.bankability.cover import DEFAULT_SELLER, Cover, Hedge, Seller, buy_cover
from windcore.bankability.debt import DEFAULT_LENDER, Capacity, Lender, debt_capacity, with_debt
from windcore.bankability.lives import Lives
from windcore.checks import Floats
from windcore.errors import InputError, NoSolutionError, RowError
from windcore.finance.returns import scenario_irr

MAX_HEDGES = 12
MAX_WORK = 6_000_000
"""Cases x paths x years."""
UNHEDGED = "Unhedged"


@dataclass(frozen=True, eq=False)
class Case:
    """One value for each life, with the loans as planned. What needs a loan, or equity, is None without one.

    `breaches` is lives x calendar years. The debt capacity is worked out when first asked for.
    """

    name: str
    lives: Lives
    lender: Lender
    cover: Cover | None
    equity_flows: Floats
    equity_npv: Floats
    minimum_dscr: Floats | None
    breaches: NDArray[np.bool_]

    @cached_property
    def equity_irr(self) -> Floats | None:
        try:
            return scenario_irr(self.equity_flows, self.lives.plan.timeline.times)
        except NoSolutionError:
            return None

    @property
    def cash_flows(self) -> Floats | None:
        return self.cover.cash_flows if self.cover else None

    @property
    def breach_chance(self) -> float:
        return float(self.breaches.any(axis=1).mean())

    @cached_property
    def capacity(self) -> Capacity | None:
        if self.minimum_dscr is None:
            return None
        return debt_capacity(self.lives, self.cash_flows, self.lender)

    @cached_property
    def geared_npv(self) -> Floats:
        """The equity NPV if the project borrows all the debt that it carries."""
        if self.capacity is None:
            return self.equity_npv
        return with_debt(self.lives, self.capacity.debt, self.cash_flows).equity_npv


def compare_hedges(
    lives: Lives, hedges: Sequence[Hedge], lender: Lender = DEFAULT_LENDER, seller: Seller = DEFAULT_SELLER
) -> list[Case]:
    """The unhedged case, then one for each hedge."""
    checks.within_limit("hedges", len(hedges), MAX_HEDGES)
    checks.within_limit("cases x paths x years", (len(hedges) + 1) * lives.index.size, MAX_WORK)
    lender.allowed_breaches(lives.paths)
    cases = [_case(UNHEDGED, lives, lender, None)]
    for position, hedge in enumerate(hedges):
        name = hedge.label
        if name in [case.name for case in cases]:
            name += f" ({position + 1})"
        try:
            cover = buy_cover(lives, hedge, seller)
        except InputError as error:
            raise RowError("hedges", position, str(error)) from None
        cases.append(_case(name, lives, lender, cover))
    return cases


def _case(name: str, lives: Lives, lender: Lender, cover: Cover | None) -> Case:
    results = lives.run(cover.cash_flows if cover else None)
    lowest = results.minimum_dscr if results.dscr.count(axis=1).all() else None
    breaches = results.breaches(lender.level(lives))
    return Case(name, lives, lender, cover, results.equity_flows, results.equity_npv, lowest, breaches)


@dataclass(frozen=True)
class Verdict:
    """What a hedge brings its owners, net of its cost: the change in mean equity NPV when both the hedged and the
    unhedged project borrow what they carry, and so run the same risk of a breach."""

    net_gain: float
    standard_error: float

    @property
    def words(self) -> str:
        if self.net_gain == 0:
            return "Changes nothing"
        if abs(self.net_gain) < 2 * self.standard_error:
            return "Too close to call"
        return "Brings more than it costs" if self.net_gain > 0 else "Costs more than it brings"


def verdict(hedged: Case, unhedged: Case) -> Verdict:
    gains = hedged.geared_npv - unhedged.geared_npv
    variance = float(gains.var(ddof=1)) / gains.size
    for case in (
        hedged,
        unhedged,
    ):  # Each debt is an estimate too, and moves the NPV at the rate seen so far.
        if gains.any() and case.capacity and (moved := case.capacity.debt - case.lives.plan.funding.debt):
            variance += (
                case.capacity.standard_error * float(np.mean(case.geared_npv - case.equity_npv)) / moved
            ) ** 2
    return Verdict(float(gains.mean()), math.sqrt(variance))
