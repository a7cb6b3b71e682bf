"""One entity's accounts below the operating result: interest, tax and the cash waterfall, year by year.

The same ledger keeps the project's books and those of a shareholder or a member. Each step of the loop works
on every scenario at once. Cash, debt and profit are each followed on their own, so the balance sheet is a
test of the three and holds no plug.
"""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from windcore.checks import Floats
from windcore.finance.loans import Schedule
from windcore.finance.operations import Lines
from windcore.finance.project import Financing
from windcore.finance.tax import TaxAccount, TaxRules
from windcore.finance.timeline import Timeline

_LOAN_TOTALS = (
    "debt_service",
    "service_to_cover",
    "interest_paid",
    "principal_paid",
    "early_repayment",
    "debt",
    "bond_discount",
)


@dataclass(frozen=True)
class Funding:
    """How an entity pays for its `outlay`, and the rules that its cash follows.

    `guarantees` is the blocked accounts' balance at the start and at the end of each year. A cooperative pays
    no tax; `members_tax` holds the rules of its members together, whose credits can repay its loans.
    """

    outlay: float
    loans: tuple[Schedule, ...]
    guarantees: Floats
    terms: Financing
    tax: TaxRules
    members_tax: TaxRules | None = None

    @property
    def debt(self) -> float:
        return float(sum(loan.proceeds for loan in self.loans))

    @property
    def reserve(self) -> float:
        """The debt service reserve at the start."""
        return self.terms.reserve_months / 12 * max(sum(loan.first_year_service for loan in self.loans), 0)

    @property
    def uses(self) -> float:
        return self.outlay + self.terms.opening_cash + self.reserve + float(self.guarantees[0])

    @property
    def equity(self) -> float:
        left = self.uses - self.debt
        return left if left > 1e-12 * self.uses else 0.0


@dataclass(frozen=True)
class Accounts:
    """Yearly lines by name, each scenarios × years, and the same for each loan.

    The books are closed when first read: sizing a loan takes many runs that need only its cover.
    """

    funding: Funding
    operations: Lines
    history: dict[str, list[Any]]
    loan_histories: tuple[dict[str, list[Any]], ...]

    @cached_property
    def cfads(self) -> Floats:
        return self.operations["operating_cash"] - _stack(self.history["tax"])

    @cached_property
    def service_to_cover(self) -> Floats:
        total = sum(_stack(loan["service_to_cover"]) for loan in self.loan_histories)
        return np.broadcast_to(np.asarray(total, dtype=np.float64), self.cfads.shape)

    @cached_property
    def _loans(self) -> list[Lines]:
        loans = [{name: _stack(values) for name, values in each.items()} for each in self.loan_histories]
        return [loan | {"principal_paid": loan["debt_service"] - loan["interest_paid"]} for loan in loans]

    @cached_property
    def loans(self) -> tuple[Lines, ...]:
        return tuple(_spread(loan, self.cfads.shape) for loan in self._loans)

    @cached_property
    def lines(self) -> Lines:
        lines = self.operations | {name: _stack(values) for name, values in self.history.items()}
        for name in _LOAN_TOTALS:
            lines[name] = sum((loan[name] for loan in self._loans), np.zeros(self.cfads.shape[1]))
        lines["cfads"] = self.cfads
        _close_books(lines, self.funding)
        return _spread(lines, self.cfads.shape)

    @property
    def equity_flows(self) -> Floats:
        """What the owners pay in at the start, then what they take out each year."""
        yearly = self.lines["equity_flow"]
        return np.hstack([np.full((len(yearly), 1), -self.funding.equity), yearly])


class _Debt:
    """A loan in the course of its life. `scale` is the part of it not repaid early, in each scenario."""

    def __init__(self, schedule: Schedule, timeline: Timeline) -> None:
        self.schedule, self.sweep = schedule, schedule.loan.kind == "sweep"
        self.scale: Any = 1.0
        self.history: dict[str, list[Any]] = defaultdict(list)
        flat = schedule.face * schedule.loan.rate * timeline.fractions
        self.contract = {
            "interest": flat if self.sweep else schedule.interest,
            "indexation": schedule.indexation,
            "interest_paid": flat if self.sweep else schedule.interest_paid,
            "debt_service": flat if self.sweep else schedule.service,
            "service_to_cover": flat if self.sweep else schedule.service_to_cover,
            "bond_discount": schedule.discount,
        }
        self.next_service = np.append(schedule.service[1:], 0)

    def open_year(self, year: int) -> None:
        for name, values in self.contract.items():
            self.history[name].append(self.scale * values[year] if values[year] else 0.0)

    def close_year(self, year: int, offered: Any) -> Any:
        """Repay early as much as is `offered`, if any is, and return what was taken."""
        contracted, taken = self.schedule.owed[year], 0.0
        owed = self.scale * contracted
        if offered is not None and contracted > 0:
            taken = np.minimum(offered, owed)
            owed = owed - taken
            self.scale = owed / contracted
        self.history["early_repayment"].append(taken)
        self.history["debt"].append(owed)
        return taken


def keep_accounts(timeline: Timeline, funding: Funding, operations: Lines) -> Accounts:
    """Complete `operations`, which must hold operating_cash, operating_result and taxable_operating.

    Cash goes, in order, to tax, debt service, guarantee accounts, the debt service reserve, the opening
    float, early repayment and the owners. Interest on cash is earned on the year's opening balances.
    """
    terms, tax_account = funding.terms, TaxAccount(funding.tax)
    members = None
    if funding.members_tax and terms.tax_benefits_reduce_debt:
        members = TaxAccount(funding.members_tax)
    debts = [_Debt(schedule, timeline) for schedule in funding.loans]
    sweeps_first = sorted(debts, key=lambda debt: not debt.sweep)
    zeros = np.zeros(timeline.size)
    blocked = funding.guarantees[:-1] + np.append(0, operations.get("repair_reserve", zeros)[:-1])
    earned, taxable, passed_through, pledged = (
        np.ascontiguousarray(operations.get(name, zeros).T)
        for name in ("operating_cash", "taxable_operating", "taxable_financial", "credit_pledged")
    )
    cash: Any = terms.opening_cash
    reserve: Any = funding.reserve
    discount: Any = sum(loan.face - loan.proceeds for loan in funding.loans)
    history: dict[str, list[Any]] = defaultdict(list)

    for year, fraction in enumerate(timeline.fractions):
        for debt in debts:
            debt.open_year(year)
        service, interest, indexation, discount_left = (
            sum(debt.history[name][year] for debt in debts)
            for name in ("debt_service", "interest", "indexation", "bond_discount")
        )
        loan_costs = interest + indexation + discount - discount_left
        cash_interest = (np.maximum(cash, 0) + reserve + blocked[year]) * (terms.cash_rate * fraction)
        cash_interest = cash_interest + np.minimum(cash, 0) * (terms.overdraft_rate * fraction)
        financial = cash_interest - loan_costs + passed_through[year]
        tax, fiscal_depreciation = tax_account.assess(year, taxable[year], financial)
        credit: Any = np.maximum(-tax - pledged[year], 0)
        from_members: Any = 0.0
        if members:
            owed = sum(debt.scale * debt.schedule.owed[year] for debt in debts)
            credit = from_members = np.clip(-members.assess(year, taxable[year], financial)[0], 0, owed)

        guaranteed = funding.guarantees[year + 1] - funding.guarantees[year]
        pool = cash + reserve + earned[year] - tax + cash_interest - service - guaranteed + from_members
        wanted = terms.reserve_months / 12 * sum(debt.scale * debt.next_service[year] for debt in debts)
        reserve = np.maximum(np.minimum(pool, wanted), 0)
        surplus = pool - reserve - np.maximum(cash, terms.opening_cash)
        repaid = _repay_early(sweeps_first, year, surplus, credit, terms.tax_benefits_reduce_debt)
        cash = pool - reserve - repaid
        paid_in = np.maximum(-cash, 0) if terms.shortfall == "owners" else 0.0
        distributed = terms.payout * np.maximum(cash - terms.opening_cash, 0)
        cash, discount = cash + paid_in - distributed, discount_left
        if members:  # Their credit is withheld from what they are due, and only the rest is paid in.
            withheld = np.minimum(from_members, distributed)
            paid_in, distributed = paid_in + from_members - withheld, distributed - withheld

        for name, value in (
            ("loan_costs", loan_costs),
            ("cash_interest", cash_interest),
            ("fiscal_depreciation", fiscal_depreciation),
            ("tax", tax),
            ("tax_losses", tax_account.losses),
            ("debt_reserve", reserve),
            ("members_credit", from_members),
            ("paid_in", paid_in),
            ("distributions", distributed),
            ("net_cash", cash),
        ):
            history[name].append(value)

    return Accounts(funding, operations, history, tuple(debt.history for debt in debts))


def _repay_early(debts: list[_Debt], year: int, surplus: Floats, credit: Floats, with_credit: bool) -> Any:
    """A sweep takes the year's surplus. A tax credit within it repays any loan, or is left to the owners."""
    if not with_credit and not any(debt.sweep for debt in debts):
        return sum(debt.close_year(year, None) for debt in debts)
    free = np.maximum(surplus if with_credit else surplus - credit, 0)
    repaid: Any = 0.0
    for debt in debts:
        if debt.sweep:
            taken = debt.close_year(year, free)
        else:
            taken = debt.close_year(year, np.minimum(free, credit) if with_credit else None)
            credit = credit - taken
        free, repaid = free - taken, repaid + taken
    return repaid


def _close_books(lines: Lines, funding: Funding) -> None:
    """Add the lines that follow from the others."""
    lines["guarantee_account"] = funding.guarantees[1:]
    held = lines["debt_reserve"] + lines["guarantee_account"]
    lines["to_reserves"] = np.diff(held, prepend=funding.reserve + funding.guarantees[0])
    lines["profit"] = lines["operating_result"] + lines["cash_interest"] - lines["loan_costs"] - lines["tax"]
    taken_out = lines["distributions"] - lines["paid_in"]
    lines["book_equity"] = funding.equity + np.cumsum(lines["profit"] - taken_out, axis=-1)
    flow = np.array(np.broadcast_to(taken_out, lines["cfads"].shape))
    flow[:, -1] += lines["net_cash"][..., -1] - lines["debt"][..., -1]  # The project is wound up.
    lines["equity_flow"] = flow


def _stack(values: list[Any]) -> Floats:
    """One column for each year; a single row if no year differs between scenarios."""
    table = np.empty((len(values), max(getattr(value, "size", 1) for value in values)))
    for year, value in enumerate(values):
        table[year] = value
    return table.T


def _spread(lines: Lines, shape: tuple[int, ...]) -> Lines:
    return {name: np.broadcast_to(values, shape) for name, values in lines.items()}
