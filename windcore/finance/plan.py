"""Financial close: the budget, the size of each loan and the equity, fixed before any wind blows."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from windcore.checks import Floats
from windcore.errors import InputError
from windcore.finance import loans
from windcore.finance.budget import Budget, build_budget
from windcore.finance.fields import padded
from windcore.finance.funding import Funding, spending_shares
from windcore.finance.loans import Schedule
from windcore.finance.project import Project
from windcore.finance.rows import Loan
from windcore.finance.sizing import Sizing, share_within, size_loan
from windcore.finance.tax import TaxRules, tax_rules
from windcore.finance.terms import Tax
from windcore.finance.timeline import Timeline


@dataclass(frozen=True)
class Plan:
    """A financed project. `owner_funding` is that of a shareholder's or a member's own stake.

    `sizing` says what limits the sculpted loan, if one was sized.
    """

    project: Project
    budget: Budget
    funding: Funding
    owner_funding: Funding | None
    sizing: Sizing | None = None

    @property
    def timeline(self) -> Timeline:
        return self.project.timeline

    @property
    def production(self) -> Floats:
        """The P50 in MWh for each period, with its seasons and degradation."""
        return self.project.production()

    @property
    def loan_life_weights(self) -> Floats:
        """What one unit of each period's cash is worth to the lenders: cfads @ weights / debt is the LLCR."""
        return loans.loan_life_weights(self.timeline, self.funding.loans)


def plan_project(project: Project, *, debt_of: Plan | None = None) -> Plan:
    """Budget and finance a project, sizing its sculpted loan if it has one.

    Args:
        project: The farm and its contracts.
        debt_of: The plan of a project with the same loans. The banks' loans keep the size and the repayments
            that they have there, and the owners take up any difference: a stress after financial close.
    """
    return _closed(project) if debt_of is None else _plan(project, debt_of)


@lru_cache(maxsize=8)
def _closed(project: Project) -> Plan:
    """The calls of one workbook all ask for the same plan."""
    return _plan(project, None)


def _plan(project: Project, held: Plan | None) -> Plan:
    _check_loans(project)
    budget = build_budget(project)
    rules, terms = tax_rules(project, budget), project.financing
    none = np.zeros(project.timeline.size)
    members_tax = sizing = None
    if project.owner.cooperative:
        pledged = terms.tax_benefits_reduce_cooperative_debt
        terms = replace(terms, shortfall="owners", tax_benefits_reduce_debt=pledged)
        untaxed = TaxRules(none, none, False, none, limits=Tax(credits_in_cfads=project.tax.credits_in_cfads))
        rules, members_tax = untaxed, rules
    bare = Funding(
        project,
        budget.total,
        spending_shares(project),
        (),
        none,
        terms,
        rules,
        members_tax,
        investment=budget.investment,
    )
    funding = _borrow(bare, "project", held.funding if held else None)
    if held is None:
        if terms.repayment is None and any(each.loan.kind == "sculpted" for each in funding.loans):
            funding, sizing = size_loan(funding, budget)
        _check_equity(funding)
    if not project.owner.holds_shares:
        return Plan(project, budget, funding, None, sizing)

    rules = tax_rules(project, budget, project.stake).capitalising(funding.financing_costs)
    if not project.owner.cooperative:
        rates, limits = none + project.owner.dividend_tax_rate, Tax(tax_lag_months=project.tax.tax_lag_months)
        rules = replace(rules, operating_rates=rates, depreciation=none, steered=(), limits=limits)
    terms = replace(
        project.financing,
        equity=None,
        opening_cash=0.0,
        payout=1.0,
        shortfall="owners",
        lock_up_dscr=0.0,
        sweep_share=0.0,
        repayment=None,
        debt_share=None,
    )
    calls = funding.equity_calls / (funding.equity or 1)
    bare = Funding(project, project.stake * funding.equity, calls, (), none, terms, rules)
    return Plan(
        project, budget, funding, _borrow(bare, "owner", held.owner_funding if held else None), sizing
    )


def _check_loans(project: Project) -> None:
    sculpted = False
    for position, loan in enumerate(project.loans):
        term, problem = loans.term(project.timeline, loan), None
        steps = loan.months_apart, project.timeline.step
        if loan.borrower == "owner" and not project.owner.holds_shares:
            problem = "only a shareholder or a cooperative member borrows apart from the project"
        elif loan.guarantee and loan.build_up_years + loan.release_years > term:
            problem = f"build_up_years and release_years together pass the {term:g} years that the loan runs"
        elif loan.kind == "sculpted" and sculpted:
            problem = "only one loan can be sculpted"
        elif loan.kind == "sculpted" and (loan.years or 0) > project.life:
            problem = f"a sculpted loan cannot outlast the life, {project.life} years"
        elif loan.payments and not project.timeline.by_calendar and max(steps) % min(steps):
            problem = f"{loan.payments_a_year} payments a year do not fit periods of {project.periods}"
        if problem:
            raise loan.error("loans", position, problem)
        sculpted |= loan.kind == "sculpted"
    if project.financing.repayment is not None and not sculpted:
        raise InputError("repayment holds a sculpted loan, and there is none among the loans")


def _borrow(bare: Funding, borrower: str, held: Funding | None) -> Funding:
    """`bare` with that borrower's loans. A sculpted one is left at nothing, unless it is held."""
    project, timeline = bare.project, bare.project.timeline
    own = [(position, loan) for position, loan in enumerate(project.loans) if loan.borrower == borrower]
    rows = [(position, loan) for position, loan in own if loan.rank == "senior"]
    guarantees = sum(
        (loans.guarantee_account(timeline, loan) for _, loan in rows), np.zeros(timeline.size + 1)
    )
    behind = [loan for _, loan in own if loan.rank != "senior"]
    sizes = (
        [_size(loan, bare.outlay) for loan in behind]
        if held is None
        else [each.proceeds for each in held.asked]
    )
    asked = tuple(loans.schedule(project, loan, size) for loan, size in zip(behind, sizes, strict=True))
    funding = replace(bare, guarantees=guarantees, asked=asked)
    if held is not None:
        kept = tuple(_resigned(project, loan, old) for (_, loan), old in zip(rows, held.loans, strict=True))

        def scaled(share: float) -> Funding:
            return replace(funding, loans=tuple(each.scaled(share) for each in kept))

        whole = replace(funding, loans=kept, debt_share=held.drawdown.debt_share)
        return whole if whole.debt <= whole.uses else scaled(share_within(scaled, 1.0))
    schedules = tuple(
        _held(project, position)
        if loan.kind == "sculpted"
        else loans.schedule(project, loan, _size(loan, bare.outlay))
        for position, loan in rows
    )
    funding = replace(funding, loans=schedules, debt_share=bare.terms.debt_share)
    raised = 0.0
    for (position, loan), each in zip(rows, schedules, strict=True):
        raised += each.proceeds
        if raised > funding.uses * (1 + 1e-12):
            problem = f"the loans reach {raised:,.2f} here, more than the {funding.uses:,.2f} to be financed"
            raise loan.error("loans", position, problem)
    return funding


def _size(loan: Loan, outlay: float) -> float:
    return loan.amount or (loan.share or 0) * outlay


def _held(project: Project, position: int) -> Schedule:
    """The sculpted loan that the settings' repayments pay off."""
    loan, given = project.loans[position], project.financing.repayment or ()
    if any(given[loan.payments :]):
        raise loan.error("loans", position, f"it has {loan.payments} payments, and repayment gives more")
    balances = np.append(np.cumsum(padded(given, loan.payments)[::-1])[::-1], 0)
    if balances.min() < 0:
        raise loan.error("loans", position, "repayment leaves it with a negative balance")
    return loans.from_balances(project, loan, balances)


def _resigned(project: Project, loan: Loan, old: Schedule) -> Schedule:
    """A loan of the old size on the project's present terms."""
    if loan.kind == "sculpted":
        return loans.from_balances(project, loan, old.balances)
    return loans.schedule(project, loan, old.proceeds)


def _check_equity(funding: Funding) -> None:
    given = funding.terms.equity
    if given is not None and abs(given - funding.equity) > min(1.0, 1e-6 * funding.uses):
        raise InputError(
            f"equity: {given:,.2f} and loans of {funding.bank_debt:,.2f} do not add up to the {funding.uses:,.2f} "
            f"to be financed; give {funding.equity:,.2f}, or leave equity blank"
        )
