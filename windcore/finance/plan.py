"""Financial close: the budget, the size of each loan and the equity, fixed before any wind blows."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from windcore.checks import Floats
from windcore.errors import InputError, NoSolutionError
from windcore.finance import loans
from windcore.finance.budget import Budget, build_budget
from windcore.finance.ledger import Funding, keep_accounts
from windcore.finance.loans import Schedule
from windcore.finance.operations import operating_lines
from windcore.finance.project import Financing, Project
from windcore.finance.rows import Loan
from windcore.finance.tax import TaxRules, tax_rules
from windcore.finance.timeline import Timeline

_SCULPTING_ROUNDS = 200


@dataclass(frozen=True)
class Plan:
    """A financed project. `owner_funding` is that of a shareholder's or a member's own stake."""

    project: Project
    budget: Budget
    funding: Funding
    owner_funding: Funding | None

    @property
    def timeline(self) -> Timeline:
        return self.project.timeline

    @property
    def production(self) -> Floats:
        """The P50 in MWh for each calendar year, prorated in the first and the last."""
        return self.project.production()

    @property
    def loan_life_weights(self) -> Floats:
        """What one unit of each year's cash is worth to the lenders: cfads @ weights / debt is the LLCR."""
        return loans.loan_life_weights(self.timeline, self.funding.loans)


def plan_project(project: Project, *, debt_of: Plan | None = None) -> Plan:
    """Budget and finance a project, sizing its sculpted loan if it has one.

    With `debt_of`, the plan of a project with the same loans and calendar, the loans keep the size they have
    there and equity takes up any difference: a stress after financial close.
    """
    _check_loans(project)
    budget = build_budget(project)
    rules, terms = tax_rules(project, budget), project.financing
    none = np.zeros(project.timeline.size)
    untaxed = TaxRules(none, none, False, none)
    members_tax = None
    if project.owner.cooperative:
        pledged = terms.tax_benefits_reduce_cooperative_debt
        terms = replace(terms, shortfall="owners", tax_benefits_reduce_debt=pledged)
        rules, members_tax = untaxed, rules
    funding = _fund(project, "project", budget.total, terms, rules, debt_of.funding if debt_of else None)
    funding = replace(funding, members_tax=members_tax)
    if debt_of is None:
        if any(each.loan.kind == "sculpted" for each in funding.loans):
            funding = sculpt(project, funding, _cover_at_the_p_level(project, budget))
        _check_equity(funding)
    if not project.owner.holds_shares:
        return Plan(project, budget, funding, None)

    rules = tax_rules(project, budget, project.stake)
    if not project.owner.cooperative:
        rules = replace(
            rules, operating_rates=none + project.owner.dividend_tax_rate, depreciation=none, steered=()
        )
    terms = replace(
        project.financing, equity=None, opening_cash=0.0, reserve_months=0.0, payout=1.0, shortfall="owners"
    )
    stake = project.stake * funding.equity
    return Plan(
        project,
        budget,
        funding,
        _fund(project, "owner", stake, terms, rules, debt_of.owner_funding if debt_of else None),
    )


def _check_loans(project: Project) -> None:
    sculpted = False
    for position, loan in enumerate(project.loans):
        term, problem = loans.term(project.timeline, loan), None
        if loan.borrower == "owner" and not project.owner.holds_shares:
            problem = "only a shareholder or a cooperative member borrows apart from the project"
        elif loan.guarantee and loan.build_up_years + loan.release_years > term:
            problem = f"build_up_years and release_years together pass the {term:g} years that the loan runs"
        elif loan.kind == "sculpted" and sculpted:
            problem = "only one loan can be sculpted"
        elif loan.kind == "sculpted" and (loan.years or 0) > project.life:
            problem = f"a sculpted loan cannot outlast the life, {project.life} years"
        if problem:
            raise loan.error("loans", position, problem)
        sculpted |= loan.kind == "sculpted"


def _fund(
    project: Project, borrower: str, outlay: float, terms: Financing, rules: TaxRules, held: Funding | None
) -> Funding:
    rows = [(position, loan) for position, loan in enumerate(project.loans) if loan.borrower == borrower]
    timeline = project.timeline
    guarantees = sum(
        (loans.guarantee_account(timeline, loan) for _, loan in rows), np.zeros(timeline.size + 1)
    )
    funding = Funding(outlay, (), guarantees, terms, rules)
    if held is not None:
        kept = tuple(_resigned(project, loan, old) for (_, loan), old in zip(rows, held.loans, strict=True))
        factor = _room(funding, replace(funding, loans=kept), 1.0)
        return replace(funding, loans=tuple(each.scaled(factor) for each in kept))
    schedules = tuple(
        loans.sculpted(project, loan, np.zeros(timeline.size))
        if loan.kind == "sculpted"
        else loans.schedule(project, loan, loan.amount or (loan.share or 0) * outlay)
        for _, loan in rows
    )
    funding = replace(funding, loans=schedules)
    raised = 0.0
    for (position, loan), each in zip(rows, schedules, strict=True):
        raised += each.proceeds
        if raised > funding.uses * (1 + 1e-12):
            problem = f"the loans reach {raised:,.2f} here, more than the {funding.uses:,.2f} to be financed"
            raise loan.error("loans", position, problem)
    return funding


def _resigned(project: Project, loan: Loan, old: Schedule) -> Schedule:
    """A loan of the old size on the project's present terms."""
    if loan.kind == "sculpted":
        return loans.from_balances(project, loan, old.balances)
    return loans.schedule(project, loan, old.proceeds)


def _room(without: Funding, with_all: Funding, cap: float) -> float:
    """The part, up to all, of the added debt that keeps gearing within `cap`. Its reserve adds to the uses."""
    before, after = (cap * each.uses - each.debt for each in (without, with_all))
    if after >= 0:
        return 1.0
    return before / (before - after) if before > 0 else 0.0


def _cover_at_the_p_level(project: Project, budget: Budget) -> Callable[[Funding], tuple[Floats, Floats]]:
    operations = operating_lines(project, budget, project.production(project.financing.p_level)[None])

    def cover(funding: Funding) -> tuple[Floats, Floats]:
        accounts = keep_accounts(project.timeline, funding, operations)
        return accounts.cfads[0], accounts.service_to_cover[0]

    return cover


def sculpt(
    project: Project,
    funding: Funding,
    cover: Callable[[Funding], tuple[Floats, Floats]],
    tolerance: float = 1e-10,
) -> Funding:
    """Size the sculpted loan: service = cash available / target DSCR - the other loans' service.

    `cover` gives each year's cash available and service to cover, in the lender's case. Interest lowers tax and
    so raises the cash available; the two are iterated until they agree.
    """
    position, terms = [each.loan.kind for each in funding.loans].index("sculpted"), funding.terms
    sizing_terms = replace(terms, tax_benefits_reduce_debt=False)

    def including(loan: Schedule) -> Funding:
        return replace(funding, loans=(*funding.loans[:position], loan, *funding.loans[position + 1 :]))

    loan, step, last_move = funding.loans[position], 1.0, np.inf
    service = np.zeros(project.timeline.size)
    for _ in range(_SCULPTING_ROUNDS):
        cash, covered = cover(replace(including(loan), terms=sizing_terms))
        wanted = np.maximum(cash / terms.target_dscr - (covered - loan.service_to_cover), 0)
        move = np.abs(wanted - service).max()
        settled = move <= tolerance * wanted.max()
        step = step / 2 if move >= last_move else step
        service, last_move = wanted if settled else service + step * (wanted - service), move
        loan = loans.sculpted(project, loan.loan, service)
        loan = loan.scaled(_room(including(loan.scaled(0)), including(loan), terms.gearing_cap))
        if settled:
            return including(loan)
    raise NoSolutionError(
        f"the sculpted loan {loan.loan.name!r} and the tax that it saves do not settle on a size"
    )


def _check_equity(funding: Funding) -> None:
    given = funding.terms.equity
    if given is not None and abs(given - funding.equity) > min(1.0, 1e-6 * funding.uses):
        raise InputError(
            f"equity: {given:,.2f} and loans of {funding.debt:,.2f} do not add up to the {funding.uses:,.2f} "
            f"to be financed; give {funding.equity:,.2f}, or leave equity blank"
        )
