"""Loan schedules, worked out payment by payment and summed by calendar year (EMD 2013, 6.2.6)."""

from __future__ import annotations

import dataclasses
import math
from dataclasses import dataclass

import numpy as np

from windcore.checks import Floats
from windcore.finance.project import Project
from windcore.finance.returns import project_irr
from windcore.finance.rows import Loan
from windcore.finance.timeline import Timeline


@dataclass(frozen=True)
class Schedule:
    """A loan as contracted, before any early repayment.

    `balances` is the principal at the start and after each payment, before indexation. The other arrays run
    by year. `owed` includes interest that has accrued since the last payment, and `discount` is the part of
    a bond's issue discount not yet charged. `service_to_cover` is the service prorated from the months that
    the year's payments are for to the months that it operates, so that a part-year's DSCR compares like with
    like. A sweep has no payments here: they depend on the year's cash.
    """

    loan: Loan
    proceeds: float
    balances: Floats
    first_year_service: float
    interest: Floats
    indexation: Floats
    interest_paid: Floats
    service: Floats
    service_to_cover: Floats
    owed: Floats
    discount: Floats

    @property
    def face(self) -> float:
        return float(self.balances[0])

    def scaled(self, factor: float) -> Schedule:
        """The same loan for `factor` times the amount."""
        names = [field.name for field in dataclasses.fields(self) if field.name != "loan"]
        return Schedule(self.loan, **{name: factor * getattr(self, name) for name in names})


def schedule(project: Project, loan: Loan, proceeds: float) -> Schedule:
    """The schedule of any loan but a sculpted one.

    With i = rate / payments a year and n repayments, an annuity that has k to go owes
    face × (1 - (1 + i)^-k) / (1 - (1 + i)^-n). Bonds and indexed loans are annuities too.
    """
    face = proceeds / (loan.issue_price or 1)
    if loan.kind == "sweep":
        none = np.zeros(project.timeline.size)
        return Schedule(
            loan, proceeds, np.array([face]), 0.0, none, none, none, none, none, none + face, none
        )
    repayments = loan.payments - loan.grace_payments
    to_go = np.minimum(np.arange(loan.payments, -1, -1), repayments)
    growth = math.log1p(loan.rate / loan.payments_a_year)
    if loan.kind == "constant principal" or abs(growth) < 1e-15:
        return from_balances(project, loan, face * to_go / repayments)
    return from_balances(project, loan, face * np.expm1(-growth * to_go) / np.expm1(-growth * repayments))


def sculpted(project: Project, loan: Loan, service: Floats) -> Schedule:
    """The loan that a yearly debt `service` repays: its present value at the loan's rate.

    A year's service is split equally among its payments. If they cover fewer months than the year operates,
    as when the loan ends in June, only that part of the service is taken.
    """
    timeline = project.timeline
    years = timeline.year_of(loan.months_apart * np.arange(1, loan.payments + 1))
    parts = np.maximum(np.bincount(years)[years], timeline.fractions[years] * loan.payments_a_year)
    return from_balances(
        project, loan, _present_values(service[years] / parts, loan.rate / loan.payments_a_year)
    )


def from_balances(project: Project, loan: Loan, balances: Floats) -> Schedule:
    """The schedule of a loan whose principal follows `balances`. Interest left unpaid is added to it."""
    timeline, step = project.timeline, loan.months_apart
    due = step * np.arange(loan.payments + 1)
    index = np.ones(due.size)
    if loan.kind == "indexed":
        index[1:] = project.index(years=timeline.year_of(due[1:]))
    interest = balances[:-1] * index[1:] * loan.rate / loan.payments_a_year
    payments = interest - np.diff(balances) * index[1:]
    payments[np.abs(payments) < 1e-13 * balances[:-1]] = 0

    def when_due(amounts: Floats) -> Floats:
        monthly = np.zeros(due[-1])
        monthly[step - 1 :: step] = amounts
        return timeline.by_year(monthly)

    service, months_paid_for = when_due(payments), when_due(np.full(loan.payments, float(step)))
    made, months_since = np.divmod(np.minimum(timeline.elapsed, due[-1]), step)
    proceeds = float(balances[0]) * (loan.issue_price or 1)
    discount = np.zeros(timeline.size)
    if proceeds != balances[0]:  # The effective interest method: the debt is carried at its yield at issue.
        carried = _present_values(payments, project_irr(np.append(-proceeds, payments)))
        discount = np.interp(timeline.elapsed, due, balances - carried)
    return Schedule(
        loan,
        proceeds,
        balances,
        first_year_service=float(payments[: loan.payments_a_year].sum()),
        interest=timeline.by_year(np.repeat(interest / step, step)),
        indexation=when_due(balances[:-1] * np.diff(index)),
        interest_paid=when_due(np.minimum(interest, payments)),
        service=service,
        service_to_cover=service * 12 * timeline.fractions / np.maximum(months_paid_for, 1),
        owed=(balances * index)[made] + np.append(interest, 0)[made] * months_since / step,
        discount=discount,
    )


def _present_values(payments: Floats, rate: float) -> Floats:
    """The value of the payments still to come, at the start and after each one."""
    values = [0.0]
    for payment in reversed(payments.tolist()):
        values.append((values[-1] + payment) / (1 + rate))
    return np.array(values[::-1])


def term(timeline: Timeline, loan: Loan) -> float:
    """The years for which a loan runs within the project's life."""
    return min(loan.payments / loan.payments_a_year or timeline.life, timeline.life)


def guarantee_account(timeline: Timeline, loan: Loan) -> Floats:
    """The blocked account at the start, then at the end of each year."""
    age = np.append(0, timeline.elapsed) / 12
    left = np.maximum(term(timeline, loan) - age, 0)
    built = np.minimum(age, loan.build_up_years) / loan.build_up_years if loan.build_up_years else 1.0
    kept = np.minimum(left, loan.release_years) / loan.release_years if loan.release_years else left > 0
    return loan.guarantee * np.minimum(built, kept)


def loan_life_weights(timeline: Timeline, schedules: tuple[Schedule, ...]) -> Floats:
    """What one unit of each year's cash is worth to the lenders at the start.

    Each month's cash up to the last maturity is discounted from the next payment date, at the loans' mean
    effective rate, weighted by their proceeds.
    """
    drawn = [each for each in schedules if each.proceeds > 0]
    if not drawn:
        return np.zeros(timeline.size)
    rates = [(1 + each.loan.rate / each.loan.payments_a_year) ** each.loan.payments_a_year for each in drawn]
    growth = np.average(rates, weights=[each.proceeds for each in drawn])
    step = min(each.loan.months_apart for each in drawn)
    months = np.arange(1, round(12 * max(term(timeline, each.loan) for each in drawn)) + 1)
    values = timeline.by_year(growth ** (-step * np.ceil(months / step) / 12))
    return values / np.maximum(12 * timeline.fractions, 1)
