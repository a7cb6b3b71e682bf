"""The size of the sculpted loan: the tightest of the lender's tests in each period, within the gearing cap."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from windcore.checks import Floats
from windcore.errors import NoSolutionError
from windcore.finance import loans
from windcore.finance.budget import Budget
from windcore.finance.funding import Funding
from windcore.finance.ledger import keep_accounts
from windcore.finance.loans import Schedule
from windcore.finance.operations import Lines, operating_lines, with_hedge
from windcore.finance.project import Project

Cover = Callable[[Funding], tuple[Floats, Floats]]
"""The cash available and the service to cover under each of the lender's tests, as tests × periods."""
GEARING = "Gearing cap"
_ROUNDS = 200


@dataclass(frozen=True)
class Sizing:
    """The senior debt that each test would allow alone, with the tax of the loan as sized, and the one that binds.

    The debt can be under all of them, when different tests bind in different periods.
    """

    allowed: dict[str, float]
    binding: str


def operations_at(project: Project, budget: Budget, levels: list[tuple[float, int]]) -> Lines:
    """The operating lines, hedge included, with a scenario for each P-level and the years that it is measured over."""
    production = np.array([project.production(*level) for level in levels])
    index = np.array([[project.wind_index(*level)] for level in levels])
    return with_hedge(project, operating_lines(project, budget, production), index)


def size_loan(funding: Funding, budget: Budget) -> tuple[Funding, Sizing]:
    """Sculpt the loan with every year at each test's P-level."""
    project = funding.project
    operations = operations_at(project, budget, [(test.p_level, test.years) for test in funding.terms.tests])

    def cover(trial: Funding) -> tuple[Floats, Floats]:
        accounts = keep_accounts(trial, operations)
        return accounts.cfads, accounts.service_to_cover

    return sculpt(funding, cover, operations)


def sculpt(funding: Funding, cover: Cover, sales: Lines, tolerance: float = 1e-10) -> tuple[Funding, Sizing]:
    """service = the least over the tests of cash available / DSCR - the other senior loans' service.

    The cash is split into contracted and merchant in the proportion of the `sales`. Interest lowers tax and so
    raises the cash available; the two are iterated until they agree. Loans that rank behind are left out, and so
    is the tax that they save.
    """
    project, terms, timeline = funding.project, funding.terms, funding.project.timeline
    position = [each.loan.kind for each in funding.loans].index("sculpted")
    sizing_terms = replace(terms, tax_benefits_reduce_debt=False, sweep_share=0.0, lock_up_dscr=0.0)
    merchant = np.clip(sales["merchant_sales"] / np.maximum(sales["sales"], 1e-200), 0, 1)
    contracted_dscr, merchant_dscr = np.array(
        [[[test.dscr], [test.merchant_dscr]] for test in terms.tests]
    ).swapaxes(0, 1)
    payable = (1 - merchant) / contracted_dscr + merchant / merchant_dscr

    def including(loan: Schedule) -> Funding:
        return replace(
            funding, loans=(*funding.loans[:position], loan, *funding.loans[position + 1 :]), asked=()
        )

    loan, step, last_move = funding.loans[position], 1.0, np.inf
    service = np.zeros(timeline.size)
    for _ in range(_ROUNDS):
        cash, covered = cover(replace(including(loan), terms=sizing_terms))
        room = loans.between_payments(
            timeline, funding.loans, cash * payable - (covered - loan.service_to_cover)
        )
        wanted = np.maximum(room.min(axis=0), 0)
        move = np.abs(wanted - service).max()
        settled = move <= tolerance * wanted.max()
        step = step / 2 if move >= last_move else step
        service, last_move = wanted if settled else service + step * (wanted - service), move
        whole = loans.sculpted(project, loan.loan, service)
        part = share_within(lambda share, whole=whole: including(whole.scaled(share)), terms.gearing_cap)
        loan = whole.scaled(part)
        if settled:
            sized = replace(including(loan), asked=funding.asked)
            alone = [including(loans.sculpted(project, loan.loan, np.maximum(each, 0))).debt for each in room]
            allowed = dict(zip((test.name for test in terms.tests), alone, strict=True))
            binding = GEARING if part < 1 else min(allowed, key=allowed.__getitem__)
            return sized, Sizing(allowed | {GEARING: _debt_at_the_cap(including, whole)}, binding)
    raise NoSolutionError(
        f"the sculpted loan {loan.loan.name!r} and the tax that it saves do not settle on a size"
    )


def _debt_at_the_cap(including: Callable[[Schedule], Funding], loan: Schedule) -> float:
    bare = including(loan.scaled(0))
    if not loan.proceeds:
        return bare.terms.gearing_cap * bare.uses
    ample = loan.scaled(3 * bare.uses / loan.proceeds)
    return including(
        ample.scaled(share_within(lambda share: including(ample.scaled(share)), bare.terms.gearing_cap))
    ).debt


def share_within(funded: Callable[..., Funding], cap: float) -> float:
    """The largest share, up to all, of some added debt that keeps the gearing within `cap`.

    The debt's reserve, fees and interest add to the uses, almost in a straight line, so secants find it quickly.
    """

    def room(share: float) -> float:
        funding = funded(share)
        return cap * funding.uses - funding.debt

    if (last_room := room(1.0)) >= 0:
        return 1.0
    last, share, now = 1.0, 0.0, room(0.0)
    if (size := now) <= 0:
        return 0.0
    for _ in range(_ROUNDS):
        if abs(now) <= 1e-13 * size or now == last_room:
            break
        last, share = share, min(max(share - now * (share - last) / (now - last_room), 0), 1)
        last_room, now = now, room(share)
    return share
