"""Who pays for what until commissioning: the loans, the owners, and the drawings that meet each outlay."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from windcore.checks import Floats
from windcore.errors import InputError, NoSolutionError
from windcore.finance.loans import Schedule, rates_in
from windcore.finance.project import Project
from windcore.finance.tax import TaxRules
from windcore.finance.terms import Financing


class Drawdown(NamedTuple):
    """Amounts at financial close and at the end of each period of construction. `drawn` is from the banks."""

    spending: Floats
    interest: Floats
    commitment_fees: Floats
    arrangement_fees: Floats
    reserves: Floats
    drawn: Floats
    debt_share: float

    @property
    def financing_costs(self) -> Floats:
        return self.interest + self.commitment_fees + self.arrangement_fees

    @property
    def uses(self) -> Floats:
        return self.spending + self.financing_costs + self.reserves


def spending_shares(project: Project) -> Floats:
    """The share of the budget that is spent on each date of construction, for the period that starts then."""
    plan, timeline = project.construction, project.timeline
    shares, periods = (
        np.zeros(timeline.building.size),
        max(math.ceil(plan.construction_months / timeline.step), 1),
    )
    if plan.spending is not None:
        if any(plan.spending[periods:]):
            raise InputError(
                f"spending has shares past the last of the {periods} periods of construction: "
                f"{plan.construction_months} months in steps of {timeline.step}"
            )
        given = plan.spending[:periods]
        shares[: len(given)] = np.array(given) / sum(given)
    else:
        done = np.minimum(timeline.step * np.arange(periods + 1) / max(plan.construction_months, 1), 1)
        shares[:periods] = np.diff(done if plan.spending_curve == "even" else done**2 * (3 - 2 * done))
    return shares


@dataclass(frozen=True)
class Funding:
    """How an entity pays for its `outlay`, and the rules that its cash follows.

    `loans` are the senior ones, and `asked` those behind them at the size asked for. `guarantees` is the blocked
    accounts' balance at the start and at the end of each period. A cooperative pays no tax; `members_tax` holds the
    rules of its members together, whose credits can repay its loans. A `debt_share` is held, and not solved for.
    `investment` is the part of the outlay that is fixed assets.
    """

    project: Project
    outlay: float
    spending_shares: Floats
    loans: tuple[Schedule, ...]
    guarantees: Floats
    terms: Financing
    tax: TaxRules
    members_tax: TaxRules | None = None
    asked: tuple[Schedule, ...] = ()
    debt_share: float | None = None
    investment: float = 0.0

    @property
    def debt(self) -> float:
        """The senior debt."""
        return float(sum(loan.proceeds for loan in self.loans))

    @property
    def reserve(self) -> float:
        """The debt service reserve at the start."""
        return max(float(sum(loan.reserve[0] for loan in self.loans)), 0)

    @property
    def reserves(self) -> float:
        """All the accounts that are filled at commissioning."""
        return self.terms.opening_cash + self.reserve + float(self.guarantees[0])

    @cached_property
    def uses(self) -> float:
        return self.outlay + self.reserves + self.financing_costs

    @cached_property
    def financing_costs(self) -> float:
        return float(self.drawdown.financing_costs.sum())

    @cached_property
    def juniors(self) -> tuple[Schedule, ...]:
        """As much of them as the senior loans leave room for."""
        return self._fitted("junior", self.outlay + self.reserves - self.debt)

    @property
    def bank_debt(self) -> float:
        return self.debt + sum(loan.proceeds for loan in self.juniors)

    @property
    def equity(self) -> float:
        """What the owners put in, their loans included."""
        left = self.uses - self.bank_debt
        return left if left > 1e-12 * self.uses else 0.0

    @cached_property
    def shareholder_loans(self) -> tuple[Schedule, ...]:
        return self._fitted("shareholder", self.equity)

    @property
    def share_capital(self) -> float:
        return self.equity - sum(loan.proceeds for loan in self.shareholder_loans)

    @property
    def all_loans(self) -> tuple[Schedule, ...]:
        """In the order of their rank."""
        return (*self.loans, *self.juniors, *self.shareholder_loans)

    @property
    def write_up(self) -> float:
        """The fixed assets with the costs of financing their construction, over the same without."""
        if self.financing_costs and not self.investment:
            raise InputError(
                "fees and interest before commissioning need an investment in the budget to be added to"
            )
        return 1 + self.financing_costs / (self.investment or 1)

    def _fitted(self, rank: str, room: float) -> tuple[Schedule, ...]:
        fitted, left = [], max(room, 0)
        for each in self.asked:
            if each.loan.rank == rank:
                share = each.loan.share if rank == "shareholder" else None
                size = min(each.proceeds if share is None else share * room, left)
                fitted.append(each.scaled(size / each.proceeds) if size else each.scaled(0))
                left -= size
        return tuple(fitted)

    @property
    def equity_calls(self) -> Floats:
        """What the owners pay in on each date of construction."""
        calls = self.drawdown.uses - self.drawdown.drawn
        return np.where(np.abs(calls) > 1e-11 * self.uses, calls, 0)

    @cached_property
    def drawdown(self) -> Drawdown:
        """The debt's share of the uses sets the interest, which is itself a use: the two are iterated."""
        if self.debt_share is not None:
            return self._draw(self.debt_share)
        share = 0.0
        for _ in range(500):
            drawdown = self._draw(share)
            last, share = share, min(self.bank_debt / max(float(drawdown.uses.sum()), 1e-300), 1)
            if abs(share - last) <= 1e-14 or drawdown.drawn.size == 1:
                return drawdown._replace(debt_share=share)
        raise NoSolutionError("the interest in construction does not settle: shorten it, or lower the rates")

    @cached_property
    def _schedule(self) -> tuple[Floats, Floats, Floats, float, float]:
        """Spending, arrangement fees and reserves by date; the banks' mean rates of interest and commitment fee."""
        timeline, lent = self.project.timeline, (*self.loans, *self.juniors)
        fees, reserves = np.zeros((2, timeline.building.size))
        fees[0], reserves[-1] = sum(each.proceeds * each.loan.arrangement_fee for each in lent), self.reserves
        interest = sum(each.face * rates_in(timeline, each.loan, np.zeros(1, np.int64))[0] for each in lent)
        commitment = sum(each.proceeds * each.loan.commitment_fee for each in lent)
        debt = self.bank_debt or 1
        return self.outlay * self.spending_shares, fees, reserves, float(interest / debt), commitment / debt

    def _draw(self, share: float) -> Drawdown:
        """The banks pay `share` of each use, or all that passes the owners' part; what is left is drawn at the end."""
        spending, fees, reserves, rate, commitment_rate = self._schedule
        months, facility = self.project.timeline.building.tolist(), self.bank_debt
        first = self.project.construction.drawing == "equity first"
        owners = facility * (1 - share) / share if share else math.inf
        balance, used, rows = 0.0, 0.0, []
        for date, outlay in enumerate((spending + fees + reserves).tolist()):
            years = (months[date] - months[max(date - 1, 0)]) / 12
            interest, commitment = balance * rate * years, (facility - balance) * commitment_rate * years
            used += outlay + interest + commitment
            wanted = max(used - owners, 0) if first else share * used
            drawn = (facility if date == len(months) - 1 else min(wanted, facility)) - balance
            balance += drawn
            rows.append((interest, commitment, drawn))
        interests, commitments, drawings = np.array(rows).T
        return Drawdown(spending, interests, commitments, fees, reserves, drawings, share)
