"""How much debt the scenarios support, under each of a lender's two rules. Interest and tax follow its size."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cache

import numpy as np
import scipy

from windcore import checks
from windcore.bankability.lives import Lives, run_briefly
from windcore.checks import Floats
from windcore.errors import InputError
from windcore.finance import Loan, Plan, loans, plan_project, run_model
from windcore.finance.funding import Funding
from windcore.finance.model import cover_ratios
from windcore.finance.sizing import GEARING, operations_at, sculpt, share_within
from windcore.quantiles import ranked_quantile

FEWEST_TAIL_PATHS = 10
_BATCHES = 20
_KEPT_TERMS = ("payments_a_year", "arrangement_fee", "commitment_fee", "base_rate", "base_rate_by")
_NEVER_SERVICED = 1e3  # The cover ratio of a loan so small that tax credits repay it before anything is due.


@dataclass(frozen=True)
class Lender:
    """No year's DSCR may be under `covenant`, by default the project's own, in `confidence` of the scenarios."""

    confidence: float = 0.9
    covenant: float | None = None

    def __post_init__(self) -> None:
        checks.probability("confidence", self.confidence)
        if self.covenant is not None:
            checks.number("covenant", self.covenant, 0, 10)

    def level(self, lives: Lives) -> float:
        return lives.plan.project.financing.covenant_dscr if self.covenant is None else self.covenant

    def allowed_breaches(self, paths: int) -> int:
        """How many of the scenarios may breach."""
        allowed = int((1 - self.confidence) * paths + 1e-9)
        if allowed < FEWEST_TAIL_PATHS:
            raise InputError(
                f"a confidence of {self.confidence:g} leaves under {FEWEST_TAIL_PATHS} of {paths:,} paths to judge by; "
                "give more paths"
            )
        return min(allowed, paths - 1)

    def downside(self, values: Floats) -> float:
        """The value that is reached or beaten in `confidence` of the scenarios."""
        allowed = self.allowed_breaches(values.size)
        return float(np.partition(values, allowed)[allowed])


DEFAULT_LENDER = Lender()


@dataclass(frozen=True)
class Capacity:
    """The project financed with all the debt that a rule allows. `capped` says that the gearing cap limits it."""

    debt: float
    standard_error: float
    capped: bool
    plan: Plan = field(compare=False, repr=False)


def sculpted_debt(lives: Lives, cash_flows: Floats | None = None) -> Capacity:
    """The term sheet's debt: one loan sculpted on the project's own tests, each at its exceedance of the scenarios'
    cash.

    It has the calendar of the longest of the senior loans, and their mean rate.

    Args:
        lives: The scenarios.
        cash_flows: A hedge's settlements less its premium, scenarios x periods.
    """
    plan, loan = lives.plan, _single_loan(lives.plan)
    others = (each for each in plan.project.loans if each.borrower == "owner" or each.rank != "senior")
    terms = replace(plan.project.financing, repayment=None, debt_share=None)
    project = replace(plan.project, loans=(loan, *others), financing=terms)
    cash: Floats = np.empty((0, plan.timeline.size))

    def cover(funding: Funding) -> tuple[Floats, Floats]:
        nonlocal cash
        results = run_briefly(lives, cash_flows, replace(plan, funding=funding))
        cash = results.cfads
        ranked = np.sort(cash.T)
        tested = [
            _over_years(cash, test.p_level, test.years * plan.timeline.periods_a_year)
            if test.years > 1
            else ranked_quantile(ranked, 1 - test.p_level)
            for test in terms.tests
        ]
        return np.array(tested), results.accounts.service_to_cover[0]

    def financed(funding: Funding) -> Plan:
        return plan_project(project, debt_of=replace(plan, funding=funding))

    planned = sum((each.service_to_cover for each in plan.funding.loans), np.zeros(plan.timeline.size))
    start = financed(replace(plan.funding, loans=(loans.sculpted(project, loan, planned),))).funding
    sales = operations_at(project, plan.budget, [(0.5, 1)])
    funding, sizing = sculpt(replace(start, debt_share=None), cover, sales, tolerance=2e-3)
    capped = sizing.binding == GEARING
    batches = np.sort(cash.T[:, : len(cash) // _BATCHES * _BATCHES].reshape(cash.shape[1], _BATCHES, -1))
    test = next((test for test in terms.tests if test.name == sizing.binding), terms.tests[0])
    debts = plan.loan_life_weights @ ranked_quantile(batches, 1 - test.p_level) / test.dscr
    error = 0.0 if capped else float(debts.std(ddof=1)) / _BATCHES**0.5
    return Capacity(funding.debt, error, capped, financed(funding))


def _over_years(cash: Floats, p_level: float, periods: int) -> Floats:
    """Each period's cash at the exceedance of the mean of the first so many `periods`."""
    totals = cash[:, :periods].sum(axis=1)
    return cash.mean(axis=0) * np.quantile(totals, 1 - p_level) / totals.mean()


def _single_loan(plan: Plan) -> Loan:
    drawn = [each for each in plan.funding.loans if each.proceeds > 0]
    longest = max((each.loan for each in drawn), key=lambda loan: loans.term(plan.timeline, loan))
    rate = float(np.average([each.loan.rate for each in drawn], weights=[each.proceeds for each in drawn]))
    years = loans.term(plan.timeline, longest)
    kept = {name: getattr(longest, name) for name in _KEPT_TERMS}
    return Loan(longest.name, "sculpted", round(rate, 12), years=years, **kept)


def carried_debt(lives: Lives, cash_flows: Floats | None = None, lender: Lender = DEFAULT_LENDER) -> Capacity:
    """The debt capacity at one risk: the most that meets the covenant in every period with the lender's confidence.

    Args:
        lives: The scenarios. The project's senior loans keep their shape and are scaled.
        cash_flows: A hedge's settlements less its premium, scenarios x periods.
        lender: The covenant and the confidence.
    """
    plan, covenant = lives.plan, lender.level(lives)
    funding, cap = plan.funding, plan.project.financing.gearing_cap
    around = np.clip(1 - lender.confidence + np.array([-2, 2]) * lives.share_error(lender.confidence), 0, 1)

    @cache
    def lowest(scale: float) -> Floats:
        ratios = cover_ratios(*lives.cover(cash_flows, _scaled(plan, scale))).min(axis=1)
        return np.where(np.isinf(ratios), _NEVER_SERVICED, ratios)

    ample = 3 * funding.uses / funding.debt
    ceiling = ample * share_within(lambda share: _scaled(plan, ample * share).funding, cap)
    scale = _largest(lambda trial: trial * (lender.downside(lowest(trial)) - covenant), ceiling)
    debt, error = scale * funding.debt, 0.0
    if covenant and 0 < scale < ceiling:
        error = debt * float(np.ptp(np.quantile(lowest(scale), around))) / 4 / covenant
    return Capacity(debt, error, scale == ceiling, with_debt(plan, debt))


def with_debt(plan: Plan, debt: float) -> Plan:
    """The plan with its senior loans scaled, equity taking up the difference.

    Args:
        plan: The project at financial close.
        debt: The new senior debt, in the currency.
    """
    return plan_project(plan.project, debt_of=_scaled(plan, debt / plan.funding.debt))


def worth_of_debt(plan: Plan) -> float:
    """What each unit borrowed adds to the equity NPV at the P50."""
    gain = run_model(plan).equity_npv - run_model(with_debt(plan, 0)).equity_npv
    return float(gain[0]) / plan.funding.debt


def _scaled(plan: Plan, scale: float) -> Plan:
    scaled = tuple(each.scaled(scale) for each in plan.funding.loans)
    return replace(plan, funding=replace(plan.funding, loans=scaled, debt_share=None))


def _largest(headroom: Callable[[float], float], ceiling: float) -> float:
    """The largest scale of the loans, from 0 to `ceiling`, at which a falling `headroom` is not negative."""
    if ceiling == 0:
        return 0.0
    start = min(1.0, ceiling)
    low, high = (start, ceiling) if headroom(start) >= 0 else (1e-4 * start, start)
    if headroom(high) >= 0:
        return high
    return float(scipy.optimize.brentq(headroom, low, high, rtol=2e-5)) if headroom(low) >= 0 else 0.0
