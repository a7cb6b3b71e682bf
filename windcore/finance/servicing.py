"""Loans in the course of their lives, in every scenario at once: early repayment, and payments that wait."""

from __future__ import annotations

from collections import defaultdict
from typing import Any

import numpy as np

from windcore.checks import Floats
from windcore.finance.loans import Schedule
from windcore.finance.terms import Financing
from windcore.finance.timeline import Timeline


class Senior:
    """A loan that is always paid when due. `scale` is the part of it not repaid early."""

    def __init__(self, schedule: Schedule, timeline: Timeline) -> None:
        self.schedule, self.sweep = schedule, schedule.loan.kind == "sweep"
        self.scale: Any = 1.0
        self.history: dict[str, list[Any]] = defaultdict(list)
        flat = schedule.face * schedule.rates * timeline.fractions
        contract = {
            "interest": flat if self.sweep else schedule.interest,
            "indexation": schedule.indexation,
            "interest_paid": flat if self.sweep else schedule.interest_paid,
            "debt_service": flat if self.sweep else schedule.service,
            "service_to_cover": flat if self.sweep else schedule.service_to_cover,
            "bond_discount": schedule.discount,
            "unpaid_interest": schedule.unpaid_interest,
            "accrued_service": schedule.accrued,
            "reserve_wanted": schedule.reserve[1:] + schedule.accrued,
            "owed": schedule.owed,
        }
        self._contract = {name: values.tolist() for name, values in contract.items()}

    def open(self, period: int) -> dict[str, Any]:
        """What the contract calls for in this period."""
        due = {
            name: self.scale * values[period] if values[period] else 0.0
            for name, values in self._contract.items()
        }
        for name, value in due.items():
            self.history[name].append(value)
        return due

    def close(self, period: int, offered: Any) -> Any:
        """Repay early as much as is `offered`, if any is, and return what was taken."""
        contracted, owed, taken = self._contract["owed"][period], self.history["owed"][period], 0.0
        if offered is not None and contracted > 0:
            taken = np.minimum(offered, owed)
            owed = owed - taken
            self.scale = owed / contracted
        self.history["early_repayment"].append(taken)
        self.history["debt"].append(owed)
        return taken


def repay_early(debts: list[Senior], period: int, surplus: Floats, credit: Any, terms: Financing) -> Any:
    """A sweep loan takes the period's surplus, and the others `sweep_share` of what is left, pro rata.

    A tax credit within the surplus repays any loan, or is left to the owners.
    """
    with_credit = terms.tax_benefits_reduce_debt
    free = np.maximum(surplus if with_credit else surplus - credit, 0)
    repaid: Any = 0.0
    for debt in debts:
        if debt.sweep:
            taken = debt.close(period, free)
            free, repaid = free - taken, repaid + taken
    scheduled = [debt for debt in debts if not debt.sweep]
    credit = np.minimum(free, credit) if with_credit else 0.0
    owed = sum(debt.history["owed"][period] for debt in scheduled)
    part = terms.sweep_share * (free - credit) / np.maximum(owed, 1e-200)
    for debt in scheduled:
        swept = part * debt.history["owed"][period]
        taken = debt.close(period, swept + credit)
        credit, repaid = credit - np.clip(taken - swept, 0, credit), repaid + taken
    return repaid


class Subordinated:
    """A loan that is paid only from spare cash. What is due and not paid waits, and bears the loan's rate.

    A sweep is all due from the start, without being overdue.
    """

    def __init__(self, schedule: Schedule, timeline: Timeline) -> None:
        self.schedule, self.sweep = schedule, schedule.loan.kind == "sweep"
        self._rates = schedule.rates * timeline.fractions
        self._waiting: Any = schedule.face if self.sweep else 0.0
        self.history: dict[str, list[Any]] = defaultdict(list)

    def open(self, period: int) -> Any:
        """The period's interest."""
        late = self._waiting * self._rates[period]
        self._waiting = self._waiting + late + self.schedule.service[period]
        self.history["interest"].append(late + self.schedule.interest[period])
        return self.history["interest"][period]

    def pay(self, period: int, spare: Floats) -> Any:
        """Take what is due, as far as the `spare` cash goes, and return it. Interest is paid first."""
        paid = np.minimum(spare, self._waiting)
        self._waiting = self._waiting - paid
        for name, value in (
            ("debt_service", paid),
            ("interest_paid", np.minimum(paid, self.history["interest"][period])),
            ("overdue", 0.0 if self.sweep else self._waiting),
            ("debt", self._waiting + (0 if self.sweep else self.schedule.owed[period])),
            ("indexation", 0.0),
            ("early_repayment", 0.0),
        ):
            self.history[name].append(value)
        return paid
