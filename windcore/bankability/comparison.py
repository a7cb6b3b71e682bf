"""The project unhedged and under each hedge, on the same scenarios."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from windcore import checks
from windcore.bankability.choices import AS_PLANNED, SIZINGS
from windcore.bankability.cover import DEFAULT_SELLER, Cover, Hedge, Seller, buy_cover
from windcore.bankability.debt import (
    DEFAULT_LENDER,
    Capacity,
    Lender,
    carried_debt,
    sculpted_debt,
    worth_of_debt,
)
from windcore.bankability.lives import Lives, run_briefly
from windcore.checks import Floats
from windcore.errors import InputError, NoSolutionError, RowError
from windcore.finance import Plan
from windcore.finance.returns import discount_factors, scenario_irr

MAX_HEDGES = 12
MAX_WORK = 6_000_000
"""Cases x scenarios x periods."""
UNHEDGED = "Unhedged"
GAINS = "Brings more than it costs"


@dataclass(frozen=True, eq=False)
class Case:
    """One value for each scenario, with the loans as planned. What needs a loan, or equity, is None without one.

    `breaches` is scenarios x periods. Each debt is sized when first asked for.
    """

    name: str
    lives: Lives
    lender: Lender
    cover: Cover | None
    equity_flows: Floats
    equity_npv: Floats
    minimum_dscr: Floats | None
    breaches: NDArray[np.bool_]
    _sized: dict[str, tuple[Capacity, Case]] = field(default_factory=dict, init=False, repr=False)

    @cached_property
    def equity_irr(self) -> Floats | None:
        try:
            return scenario_irr(self.equity_flows, self.lives.plan.timeline.times)
        except NoSolutionError:
            return None

    @cached_property
    def debt_worth(self) -> float:
        return worth_of_debt(self.lives.plan)

    @property
    def cash_flows(self) -> Floats | None:
        return self.cover.cash_flows if self.cover else None

    @property
    def breach_chance(self) -> float:
        return float(self.breaches.any(axis=1).mean())

    def capacity(self, sizing: str) -> Capacity | None:
        """The debt under one of `SIZINGS`."""
        return self._geared(sizing)[0]

    def geared_npv(self, sizing: str) -> Floats:
        """The equity NPV if the project borrows all of that debt."""
        return self.geared(sizing).equity_npv

    def geared(self, sizing: str) -> Case:
        """The same case with all of that debt."""
        return self._geared(sizing)[1]

    def _geared(self, sizing: str) -> tuple[Capacity | None, Case]:
        sizing = checks.choice("sizing", sizing, (*SIZINGS, AS_PLANNED))
        if self.minimum_dscr is None or sizing == AS_PLANNED:
            return None, self
        if sizing not in self._sized:
            capacity = (
                sculpted_debt(self.lives, self.cash_flows)
                if sizing == "sculpted"
                else carried_debt(self.lives, self.cash_flows, self.lender)
            )
            self._sized[sizing] = (
                capacity,
                _case(self.name, self.lives, self.lender, self.cover, capacity.plan),
            )
        return self._sized[sizing]


def compare_hedges(
    lives: Lives, hedges: Sequence[Hedge], lender: Lender = DEFAULT_LENDER, seller: Seller = DEFAULT_SELLER
) -> list[Case]:
    """The unhedged case, then one for each hedge, all with the planned debt.

    Args:
        lives: The scenarios.
        hedges: At most 12.
        lender, seller: The covenant and its confidence, and how the hedges are priced.
    """
    checks.within_limit("hedges", len(hedges), MAX_HEDGES)
    checks.within_limit("cases x paths x periods", (len(hedges) + 1) * lives.index.size, MAX_WORK)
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


def _case(name: str, lives: Lives, lender: Lender, cover: Cover | None, plan: Plan | None = None) -> Case:
    results = run_briefly(lives, cover.cash_flows if cover else None, plan or lives.plan)
    lives = replace(lives, plan=plan) if plan else lives
    lowest = results.minimum_dscr if results.is_serviced else None
    breaches = results.breaches(lender.level(lives))
    return Case(name, lives, lender, cover, results.equity_flows, results.equity_npv, lowest, breaches)


@dataclass(frozen=True)
class Verdict:
    """What a hedge brings its owners, net of its cost: the change in mean equity NPV when both the hedged and the
    unhedged project borrow all that the same rule allows them."""

    net_gain: float
    standard_error: float

    @property
    def words(self) -> str:
        if self.net_gain == 0:
            return "Changes nothing"
        if abs(self.net_gain) < 2 * self.standard_error:
            return "Too close to call"
        return GAINS if self.net_gain > 0 else "Costs more than it brings"


def verdict(hedged: Case, unhedged: Case, sizing: str) -> Verdict:
    """The gain at one debt or under one rule. Its error is the simulation's alone.

    Args:
        hedged, unhedged: Two cases of one comparison.
        sizing: "none" for the planned debt, "carried" for the most debt at one risk, or "sculpted".
    """
    gains, plan = hedged.geared_npv(sizing) - unhedged.geared_npv(sizing), hedged.lives.plan
    if hedged.cover is None or not gains.any():
        return Verdict(0.0, 0.0)
    # The settlements' true mean is known, so their luck in these scenarios is taken out: a control variate.
    factors = discount_factors(plan.project.discount_rate, plan.timeline.operating_times)
    luck = hedged.cover.cash_flows @ factors + hedged.cover.expected_cost
    if luck.std() > 1e-9 * hedged.cover.ticks.sum():
        gains = gains - luck * np.cov(gains, luck)[0, 1] / luck.var(ddof=1)
    variance = float(gains.var(ddof=1)) / gains.size
    if errors := [each.standard_error for case in (hedged, unhedged) if (each := case.capacity(sizing))]:
        variance += (unhedged.debt_worth * math.hypot(*errors)) ** 2
    return Verdict(float(gains.mean()), math.sqrt(variance))
