"""Loan schedules, worked out payment by payment and summed by period (EMD 2013, 6.2.6)."""

from __future__ import annotations

import dataclasses
from dataclasses import dataclass
from typing import Any

import numpy as np

from windcore.checks import Floats, Integers
from windcore.errors import InputError
from windcore.finance.fields import each_period
from windcore.finance.project import Project
from windcore.finance.returns import project_irr
from windcore.finance.rows import Loan
from windcore.finance.timeline import Timeline


@dataclass(frozen=True)
class Schedule:
    """A loan as contracted, before any early repayment.

    `balances` is the principal at the start and after each payment, before indexation. `reserve` is the debt service
    reserve that the loan calls for, at the start and at each period's end. The other arrays run by period. `owed`
    includes interest that has accrued since the last payment, `accrued` is the part of the next payment that is for
    months gone by, and `discount` is the part of a bond's issue discount not yet charged. `service_to_cover` is the
    service, or the interest due if that is more, prorated from the months that it is for to the months that the
    period operates, so that a DSCR compares like with like. A sweep has no payments here: they depend on the cash.
    """

    loan: Loan
    proceeds: float
    balances: Floats
    rates: Floats
    reserve: Floats
    accrued: Floats
    unpaid_interest: Floats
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
        amounts = {
            name: factor * value for name, value in vars(self).items() if name not in ("loan", "rates")
        }
        return dataclasses.replace(self, **amounts)


def rates_in(timeline: Timeline, loan: Loan, months: Integers) -> Floats:
    """The yearly rate of the payments that fall due after `months`. Month 0 stands for construction."""
    if loan.base_rate is None:
        return np.full(months.size, loan.rate)
    rows = -(-months // loan.months_apart) if loan.base_rate_by == "payment" else timeline.year_of(months)
    try:
        return loan.rate + each_period("base_rate", loan.base_rate, np.where(months > 0, rows, 0))
    except InputError as error:
        raise InputError(f"the loan {loan.name!r}: {error}") from None


def _payment_rates(timeline: Timeline, loan: Loan) -> Floats:
    return (
        rates_in(timeline, loan, loan.months_apart * np.arange(1, loan.payments + 1)) / loan.payments_a_year
    )


def _period_rates(timeline: Timeline, loan: Loan) -> Floats:
    return rates_in(timeline, loan, np.minimum(timeline.elapsed, round(12 * term(timeline, loan))))


def schedule(project: Project, loan: Loan, proceeds: float) -> Schedule:
    """The schedule of any loan but a sculpted one.

    With i the rate of a payment, an annuity that has k to go repays i / ((1 + i)^k - 1) of its balance, so it
    is worked out anew when the rate moves. Bonds and indexed loans are annuities too.
    """
    face, timeline = proceeds / (loan.issue_price or 1), project.timeline
    if loan.kind == "sweep":
        none = np.zeros(timeline.size)
        lines = {field.name: none for field in dataclasses.fields(Schedule)[3:]}
        lines |= {"rates": _period_rates(timeline, loan), "reserve": np.append(0, none), "owed": none + face}
        return Schedule(loan, proceeds, np.array([face]), **lines)
    to_go, rates = np.arange(loan.payments, 0, -1), _payment_rates(timeline, loan)
    repaid = 1 / to_go
    if loan.kind != "constant principal":
        np.divide(
            rates, np.expm1(to_go * np.log1p(rates)), out=repaid, where=(np.abs(rates) > 1e-15) & (to_go > 1)
        )
    repaid[: loan.grace_payments] = 0
    return from_balances(project, loan, face * np.cumprod(np.append(1, 1 - repaid)))


def sculpted(project: Project, loan: Loan, service: Floats) -> Schedule:
    """The loan that each period's debt `service` repays: its present value at the loan's rates.

    A period's service is spread over its months, and a payment is that of the months that it is for. In calendar
    years it is that of the year in which it falls, and no more than a year before it with no payment can set aside.
    """
    timeline, step = project.timeline, loan.months_apart
    periods = timeline.period_of(np.arange(1, step * loan.payments + 1)).reshape(-1, step)
    if timeline.by_calendar:
        paying = np.bincount(periods[:, -1], minlength=timeline.size)
        monthly = service / np.maximum(np.maximum(timeline.months, step * paying), 1)
        payments = step * monthly[np.where(paying[periods] > 0, periods[:, -1:], periods)].min(axis=1)
    else:
        payments = (service / timeline.step)[periods].sum(axis=1)
    return from_balances(project, loan, _present_values(payments, _payment_rates(timeline, loan)))


def from_balances(project: Project, loan: Loan, balances: Floats) -> Schedule:
    """The schedule of a loan whose principal follows `balances`. Interest left unpaid is added to it."""
    timeline, step = project.timeline, loan.months_apart
    due = step * np.arange(loan.payments + 1)
    index = np.ones(due.size)
    if loan.kind == "indexed":
        index[1:] = project.index(years=timeline.year_of(due[1:]))
    interest = balances[:-1] * index[1:] * _payment_rates(timeline, loan)
    payments = interest - np.diff(balances) * index[1:]
    payments[np.abs(payments) < 1e-13 * balances[:-1]] = 0
    periods = np.minimum(timeline.period_of(due[1:]), timeline.size)
    periods[due[1:] > 12 * timeline.life] = timeline.size

    def when_due(amounts: Floats) -> Floats:
        return np.bincount(periods, amounts, timeline.size + 1)[:-1].astype(np.float64)

    def accruing(amounts: Floats) -> Floats:
        return timeline.by_period(np.repeat(amounts / step, step))

    service, lengths, wanted = (
        when_due(payments),
        np.full(loan.payments, float(step)),
        np.maximum(payments, interest),
    )
    to_cover = accruing(wanted) * timeline.months / np.maximum(accruing(lengths), 1)
    reserve_months = project.financing.reserve_months if loan.borrower == "project" else 0
    if timeline.by_calendar:
        paid_for = when_due(lengths)
        to_cover = np.where(
            paid_for > 0, when_due(wanted) * timeline.months / np.maximum(paid_for, 1), to_cover
        )
        reserve = (
            reserve_months / 12 * np.concatenate([[payments[: loan.payments_a_year].sum()], service[1:], [0]])
        )
    else:
        paid, ends = np.append(0, np.cumsum(payments)), np.append(0, timeline.elapsed)
        reserve = np.interp(np.minimum(ends + reserve_months, ends[-1]), due, paid) - np.interp(
            ends, due, paid
        )
    made, months_since = np.divmod(np.minimum(timeline.elapsed, due[-1]), step)
    proceeds = float(balances[0]) * (loan.issue_price or 1)
    discount = np.zeros(timeline.size)
    if proceeds != balances[0]:  # The effective interest method: the debt is carried at its yield at issue.
        carried = _present_values(
            payments, np.full(payments.size, project_irr(np.append(-proceeds, payments)))
        )
        discount = np.interp(timeline.elapsed, due, balances - carried)
    return Schedule(
        loan,
        proceeds,
        balances,
        rates=_period_rates(timeline, loan),
        reserve=reserve,
        accrued=np.append(payments, 0)[made] * months_since / step * (timeline.elapsed < 12 * timeline.life),
        unpaid_interest=when_due(np.where(wanted - payments > 1e-12 * balances[0], wanted - payments, 0)),
        interest=accruing(interest),
        indexation=when_due(balances[:-1] * np.diff(index)),
        interest_paid=when_due(np.minimum(interest, payments)),
        service=service,
        service_to_cover=to_cover,
        owed=(balances * index)[made] + np.append(interest, 0)[made] * months_since / step,
        discount=discount,
    )


def _present_values(payments: Floats, rates: Floats) -> Floats:
    """The value of the payments still to come, at the start and after each one."""
    values = [0.0]
    for payment, rate in zip(payments[::-1].tolist(), rates[::-1].tolist(), strict=True):
        values.append((values[-1] + payment) / (1 + rate))
    return np.array(values[::-1])


def term(timeline: Timeline, loan: Loan) -> float:
    """The years for which a loan runs within the project's life."""
    return min(loan.payments / loan.payments_a_year or timeline.life, timeline.life)


def guarantee_account(timeline: Timeline, loan: Loan) -> Floats:
    """The blocked account at the start, then at the end of each period."""
    age = np.append(0, timeline.elapsed) / 12
    left = np.maximum(term(timeline, loan) - age, 0)
    built = np.minimum(age, loan.build_up_years) / loan.build_up_years if loan.build_up_years else 1.0
    kept = np.minimum(left, loan.release_years) / loan.release_years if loan.release_years else left > 0
    return loan.guarantee * np.minimum(built, kept)


def loan_life_weights(timeline: Timeline, schedules: tuple[Schedule, ...]) -> Floats:
    """What one unit of each period's cash is worth to the lenders at the start.

    Each month's cash up to the last maturity is discounted from the next payment date, at the loans' mean
    effective rate, weighted by their proceeds.
    """
    drawn = [each for each in schedules if each.proceeds > 0]
    if not drawn:
        return np.zeros(timeline.size)
    step = min(each.loan.months_apart if each.loan.payments else timeline.step for each in drawn)
    lasts = [round(12 * term(timeline, each.loan)) for each in drawn]
    paid = step * -(-np.arange(1, max(lasts) + 1) // step)
    months = np.arange(1, paid[-1] + 1)
    rates = [
        (1 + rates_in(timeline, each.loan, np.minimum(months, last)) / each.loan.payments_a_year)
        ** each.loan.payments_a_year
        for each, last in zip(drawn, lasts, strict=True)
    ]
    growth: Any = np.average(rates, axis=0, weights=[each.proceeds for each in drawn])
    return timeline.by_period(np.cumprod(growth ** (-1 / 12))[paid - 1]) / np.maximum(timeline.months, 1)


def between_payments(timeline: Timeline, schedules: tuple[Schedule, ...], amounts: Floats) -> Floats:
    """`amounts` averaged over the periods from one payment to the next, where a loan is not paid in every period."""
    periods = max(
        (each.loan.months_apart // timeline.step for each in schedules if each.loan.payments), default=1
    )
    if periods <= 1:
        return amounts
    return np.repeat(amounts.reshape(*amounts.shape[:-1], -1, periods).mean(axis=-1), periods, axis=-1)
