"""One entity's accounts below the operating result: interest, tax and the cash waterfall, period by period.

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
from windcore.finance.funding import Funding
from windcore.finance.operations import Lines
from windcore.finance.servicing import Senior, Subordinated, repay_early
from windcore.finance.tax import TaxAccount, TaxRules, above_zero

_SENIOR_TOTALS = (  # noqa: SIM905
    "debt_service service_to_cover interest_paid principal_paid early_repayment debt bond_discount "
    "unpaid_interest accrued_service"
).split()
_READ = ("operating_cash", "taxable_operating", "taxable_financial", "credit_pledged", "credits",
         "to_working_capital", "repair_reserve")  # fmt: skip
_RANKED_TOTALS = {"interest": "interest", "paid": "debt_service", "debt": "debt", "overdue": "overdue"}
_NOTHING_DUE: dict[str, Any] = defaultdict(float)


@dataclass(frozen=True)
class Accounts:
    """Lines by name, each scenarios × periods, and the same for each loan, the senior ones first.

    The books are closed when first read: sizing a loan takes many runs that need only its cover.
    """

    funding: Funding
    operations: Lines
    history: dict[str, Any]
    loan_histories: tuple[dict[str, list[Any]], ...]

    @property
    def cfads(self) -> Floats:
        return self.history["cfads"].T

    @cached_property
    def service_to_cover(self) -> Floats:
        return np.broadcast_to(_stack(self.history["service_to_cover"]), self.cfads.shape)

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
        none, ranks = np.zeros(self.cfads.shape[1]), [each.loan.rank for each in self.funding.all_loans]

        def total(rank: str, name: str) -> Floats:
            return sum(
                (loan[name] for loan, its in zip(self._loans, ranks, strict=True) if its == rank), none
            )

        lines |= {name: total("senior", name) for name in _SENIOR_TOTALS}
        for rank in ("junior", "shareholder"):
            lines |= {f"{rank}_{line}": total(rank, name) for line, name in _RANKED_TOTALS.items()}
        _close_books(lines, self.funding)
        lines["equity_flow"] = self.equity_flows[:, -none.size :]
        return _spread(lines, self.cfads.shape)

    @cached_property
    def equity_flows(self) -> Floats:
        """What the owners pay in until commissioning, then what they take out in each period, their loans included."""
        history, calls = self.history, self.funding.equity_calls
        flows = np.empty((calls.size + self.cfads.shape[1], len(self.cfads)))
        flows[: calls.size] = 0 - calls[:, None]
        for period, paid in enumerate(history["to_owners"], calls.size):
            flows[period] = paid
        ranked = zip(self.funding.all_loans, self.loan_histories, strict=True)
        owed = sum(loan["debt"][-1] for each, loan in ranked if each.loan.rank != "shareholder")
        flows[-1] += history["net_cash"][-1] - owed  # The project is wound up.
        return flows.T


def keep_accounts(
    funding: Funding,
    operations: Lines,
    periods: int | None = None,
    *,
    brief: bool = False,
    income: Floats | None = None,
) -> Accounts:
    """Complete `operations`, which must hold operating_cash, operating_result and taxable_operating.

    Cash goes, in order, to tax, senior debt service, guarantee accounts, the debt service reserve and the service
    accrued, the opening float, early repayment, junior loans, shareholder loans and the owners. Interest on cash
    is earned on the period's opening balances. Books kept for only the first so many `periods` give the cover alone,
    and `brief` ones the cover and the owners' flows. Either may be given more taxable `income`, which the other
    lines would not show.
    """
    terms, timeline = funding.terms, funding.project.timeline
    tax_account, members = TaxAccount(_capitalising(funding.tax, funding, operations), timeline), None
    if funding.members_tax and terms.tax_benefits_reduce_debt:
        members = TaxAccount(_capitalising(funding.members_tax, funding, operations), timeline)
    debts = [Senior(schedule, timeline) for schedule in funding.loans]
    behind = [Subordinated(schedule, timeline) for schedule in funding.all_loans[len(debts) :]]
    prepays = terms.tax_benefits_reduce_debt or terms.sweep_share or any(debt.sweep for debt in debts)
    zeros = np.zeros(timeline.size)
    earned, taxable, passed_through, pledged, credits, tied_up, repair_reserve = (
        np.ascontiguousarray(operations.get(name, zeros).T) for name in _READ
    )
    cash: Any = terms.opening_cash
    reserve: Any = funding.reserve
    discount: Any = sum(loan.face - loan.proceeds for loan in funding.loans)
    history: dict[str, Any] = defaultdict(list)
    fractions = timeline.fractions[:periods].tolist()
    income = None if income is None else np.broadcast_to(income, earned.shape[::-1])
    history["cfads"] = cfads = np.empty((len(fractions), earned.shape[1]))

    for period, fraction in enumerate(fractions):
        made, taxed = earned[period], taxable[period]
        if income is not None:
            made, taxed = made + income[:, period], taxed + income[:, period]
        due = _added([debt.open(period) for debt in debts])
        loan_costs = due["interest"] + due["indexation"] + discount - due["bond_discount"]
        loan_costs = sum((loan.open(period) for loan in behind), loan_costs)
        blocked = funding.guarantees[period] + (repair_reserve[period - 1] if period else 0)
        held = above_zero(cash)
        cash_interest = (held + reserve + blocked) * (terms.cash_rate * fraction)
        cash_interest = cash_interest + (cash - held) * (terms.overdraft_rate * fraction)
        financial = cash_interest - (loan_costs - passed_through[period])
        tax, fiscal_depreciation = tax_account.assess(period, taxed, financial)
        tax_paid = tax_account.pay(period, tax)
        after_tax = made - tax_paid + (credits[period] - tied_up[period])
        kept_out = 0.0 if funding.tax.limits.credits_in_cfads else credits[period] + above_zero(-tax_paid)
        np.subtract(after_tax, kept_out, out=cfads[period])
        history["service_to_cover"].append(due["service_to_cover"])
        from_members: Any = 0.0
        if members:
            refund = -members.pay(period, members.assess(period, taxed, financial)[0])
            from_members = np.clip(refund, 0, due["owed"])

        guaranteed = funding.guarantees[period + 1] - funding.guarantees[period]
        pool = cash + reserve + after_tax + cash_interest - (due["debt_service"] + guaranteed - from_members)
        reserve = above_zero(np.minimum(pool, due["reserve_wanted"]))
        opening, cash = cash, pool - reserve
        if prepays:
            credit = (
                from_members if members else np.maximum(np.maximum(-tax_paid - pledged[period], 0), kept_out)
            )
            cash = cash - repay_early(
                debts, period, cash - np.maximum(opening, terms.opening_cash), credit, terms
            )
        else:
            for debt in debts:
                debt.close(period, None)
        paid_in = above_zero(-cash) if terms.shortfall == "owners" else 0.0

        locked = due["unpaid_interest"] > 0
        if terms.lock_up_dscr:
            year = slice(max(period + 1 - timeline.periods_a_year, 0), period + 1)
            wanted = (terms.lock_up_dscr - 1e-7) * sum(history["service_to_cover"][year])
            if np.any(owing := due["owed"] > 0):
                locked = locked | ((cfads[year].sum(axis=0) < wanted) & owing)
        spare = above_zero(cash - terms.opening_cash)
        if locked is not False:
            spare = spare * np.logical_not(locked)
        on_their_loans: Any = 0.0
        for loan in behind:
            paid = loan.pay(period, spare)
            cash, spare = cash - paid, above_zero(spare - paid - loan.schedule.accrued[period])
            if loan.schedule.loan.rank == "shareholder":
                on_their_loans = on_their_loans + paid
        distributed = spare if terms.payout == 1 else terms.payout * spare
        cash, discount = cash + paid_in - distributed, due["bond_discount"]
        if members:  # Their credit is withheld from what they are due, and only the rest is paid in.
            withheld = np.minimum(from_members, distributed)
            paid_in, distributed = paid_in + from_members - withheld, distributed - withheld

        if periods is not None:
            continue
        history["to_owners"].append(distributed + (on_their_loans - paid_in))
        if brief:
            history["net_cash"] = [cash]
            continue
        for name, value in (
            ("loan_costs", loan_costs),
            ("cash_interest", cash_interest),
            ("fiscal_depreciation", fiscal_depreciation),
            ("tax", tax),
            ("tax_paid", tax_paid),
            ("tax_payable", tax_account.payable(period)),
            ("tax_losses", tax_account.losses),
            ("interest_not_deducted", tax_account.interest_waiting),
            ("credits_kept_out", kept_out),
            ("debt_reserve", reserve),
            ("members_credit", from_members),
            ("locked_up", locked),
            ("paid_in", paid_in),
            ("distributions", distributed),
            ("net_cash", cash),
        ):
            history[name].append(value)

    histories = [debt.history for debt in debts] + [loan.history for loan in behind]
    return Accounts(funding, operations, history, tuple(histories))


def _added(dues: list[dict[str, Any]]) -> dict[str, Any]:
    if len(dues) < 2:
        return dues[0] if dues else _NOTHING_DUE
    return {name: sum(due[name] for due in dues) for name in dues[0]}


def _capitalising(rules: TaxRules, funding: Funding, operations: Lines) -> TaxRules:
    return rules.capitalising(funding.financing_costs) if "fixed_assets" in operations else rules


def _close_books(lines: Lines, funding: Funding) -> None:
    """Add the lines that follow from the others. The costs of financing the construction are part of the assets."""
    capital = funding.share_capital
    if "fixed_assets" not in lines:
        capital -= funding.financing_costs
    elif funding.financing_costs:
        lines["operating_result"] = lines["operating_result"] - (funding.write_up - 1) * lines["depreciation"]
        lines |= {name: funding.write_up * lines[name] for name in ("depreciation", "fixed_assets")}
    lines["guarantee_account"] = funding.guarantees[1:]
    held = lines["debt_reserve"] + lines["guarantee_account"]
    lines["to_reserves"] = np.diff(held, prepend=funding.reserve + funding.guarantees[0])
    financial = lines["cash_interest"] - lines["loan_costs"]
    lines["profit"] = lines["operating_result"] + financial - lines["tax"] + lines.get("credits", 0)
    lines["book_equity"] = capital + np.cumsum(
        lines["profit"] - lines["distributions"] + lines["paid_in"], axis=-1
    )


def _stack(values: list[Any] | Floats) -> Floats:
    """One column for each period; a single row if no period differs between scenarios."""
    if isinstance(values, np.ndarray):
        return values.T
    if np.ndarray not in set(map(type, values)):
        return np.array([values], dtype=np.float64)
    table = np.empty((len(values), max(getattr(value, "size", 1) for value in values)))
    for period, value in enumerate(values):
        table[period] = value
    return table.T


def _spread(lines: Lines, shape: tuple[int, ...]) -> Lines:
    return {name: np.broadcast_to(values, shape) for name, values in lines.items()}
