"""How much debt the simulated lives carry. The loans keep their shape and are scaled; interest and tax follow."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache

import numpy as np
import scipy

from windcore import checks
from windcore.bankability.lives import Lives
from windcore.checks import Floats
from windcore.errors import InputError
from windcore.finance import Plan, Results, plan_project

FEWEST_TAIL_PATHS = 10
_NEVER_SERVICED = 1e3  # The cover ratio of a loan so small that tax credits repay it before anything is due.


@dataclass(frozen=True)
class Lender:
    """No year's DSCR may be under `covenant`, by default the project's own, in `confidence` of the lives."""

    confidence: float = 0.9
    covenant: float | None = None

    def __post_init__(self) -> None:
        checks.probability("confidence", self.confidence)
        if self.covenant is not None:
            checks.number("covenant", self.covenant, 0, 10)

    def level(self, lives: Lives) -> float:
        return lives.plan.project.financing.covenant_dscr if self.covenant is None else self.covenant

    def allowed_breaches(self, paths: int) -> int:
        """How many of the lives may breach."""
        allowed = int((1 - self.confidence) * paths + 1e-9)
        if allowed < FEWEST_TAIL_PATHS:
            raise InputError(
                f"a confidence of {self.confidence:g} leaves under {FEWEST_TAIL_PATHS} of {paths:,} paths to judge by; "
                "give more paths"
            )
        return min(allowed, paths - 1)

    def downside(self, values: Floats) -> float:
        """The value that is reached or beaten in `confidence` of the lives."""
        allowed = self.allowed_breaches(values.size)
        return float(np.partition(values, allowed)[allowed])


DEFAULT_LENDER = Lender()


@dataclass(frozen=True)
class Capacity:
    """Both debts are held within the project's gearing cap; `capped` says that it limits the first.

    `debt` meets the covenant in every year with the lender's confidence. `sculpted_debt` is the usual term-sheet
    figure: each year's cash available, taken at the project's P-level, over its target DSCR, at present value.
    """

    debt: float
    standard_error: float
    capped: bool
    sculpted_debt: float


def debt_capacity(
    lives: Lives, cash_flows: Floats | None = None, lender: Lender = DEFAULT_LENDER
) -> Capacity:
    """The debt that the lives carry with a hedge's `cash_flows`."""
    plan, covenant = lives.plan, lender.level(lives)
    funding, terms, weights = plan.funding, plan.project.financing, plan.loan_life_weights
    spread = lives.share_error(lender.confidence)

    @cache
    def at(scale: float) -> tuple[float, float, float]:
        """The downside of the minimum DSCR, its standard error, and the sculpted debt, at this size of the loans."""
        results = lives.run(cash_flows, replace(_scaled(plan, scale), owner_funding=None))
        lowest = results.dscr.min(axis=1).filled(_NEVER_SERVICED)
        low, high = np.quantile(lowest, np.clip(1 - lender.confidence + np.array([-2, 2]) * spread, 0, 1))
        cash = np.quantile(results.cfads[:, weights > 0], 1 - terms.p_level, axis=0)
        sculpted = float(np.maximum(cash, 0) @ weights[weights > 0]) / terms.target_dscr
        return lender.downside(lowest), (high - low) / 4, sculpted

    # The reserve grows with the loans and is itself financed, so the cap is met at the root of a line.
    room = max(funding.debt - terms.gearing_cap * funding.reserve, 1e-9 * funding.debt)
    ceiling = terms.gearing_cap * (funding.uses - funding.reserve) / room
    scale = _largest(lambda trial: trial * (at(trial)[0] - covenant), ceiling)
    sculpted = _largest(lambda trial: at(trial)[2] / funding.debt - trial, ceiling)
    error = scale * at(scale)[1] / covenant if covenant and 0 < scale < ceiling else 0.0
    return Capacity(scale * funding.debt, error * funding.debt, scale == ceiling, sculpted * funding.debt)


def with_debt(lives: Lives, debt: float, cash_flows: Floats | None = None) -> Results:
    """The lives with the loans resized to `debt`, equity taking up the difference."""
    plan = lives.plan
    return lives.run(cash_flows, plan_project(plan.project, debt_of=_scaled(plan, debt / plan.funding.debt)))


def _scaled(plan: Plan, scale: float) -> Plan:
    return replace(
        plan, funding=replace(plan.funding, loans=tuple(each.scaled(scale) for each in plan.funding.loans))
    )


def _largest(headroom: Callable[[float], float], ceiling: float) -> float:
    """The largest scale of the loans, from 0 to `ceiling`, at which a falling `headroom` is not negative."""
    if ceiling == 0:
        return 0.0
    start = min(1.0, ceiling)
    low, high = (start, ceiling) if headroom(start) >= 0 else (1e-4 * start, start)
    if headroom(high) >= 0:
        return high
    return float(scipy.optimize.brentq(headroom, low, high, rtol=2e-5)) if headroom(low) >= 0 else 0.0
