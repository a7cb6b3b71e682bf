"""The financial functions that formualizer gets wrong: it takes a blank among cash flows for a period of nothing."""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable
from functools import partial
from typing import Any

import scipy

from xl_addin.spreadsheet.calculation.coercion import as_number
from xl_addin.spreadsheet.calculation.evaluator import Evaluator
from xl_addin.spreadsheet.calculation.library.arguments import column, given, numbers_in, without_errors
from xl_addin.spreadsheet.calculation.values import Array, Unknown, Value, failed
from xl_addin.spreadsheet.cell_values import Cell


def _irr(evaluator: Evaluator, flows: Any, guess: Any = 0.1) -> Value:
    return evaluator.engine_call("IRR", [column(numbers_in(evaluator, flows)), given(guess, 0.1)])


def _mirr(evaluator: Evaluator, flows: Any, finance_rate: Any, reinvestment_rate: Any) -> Value:
    return evaluator.engine_call(
        "MIRR", [column(numbers_in(evaluator, flows)), finance_rate, reinvestment_rate]
    )


def _dated(name: str, evaluator: Evaluator, flows: Any, dates: Any) -> list[Array]:
    """The flows and their whole days, less any blank rows at the end."""
    amounts, days = without_errors(evaluator, flows), without_errors(evaluator, dates)
    if amounts.height * amounts.width != days.height * days.width:
        raise failed("#NUM!", f"{name} needs one date for each cash flow")
    rows = max(amounts.given_rows, days.given_rows)
    lines = (each.stretched(min(rows, each.height), each.height, each.width) for each in (amounts, days))
    pairs: list[tuple[Cell, ...]] = list(zip(*lines, strict=False))
    while name == "XIRR" and len(pairs) > 1 and pairs[-1] == (None, None):
        pairs.pop()
    if any(isinstance(cell, str | bool) for pair in pairs for cell in pair):
        raise failed("#VALUE!", f"{name} is given text among its cash flows or dates")
    if any(day is None or (amount is None and name == "XNPV") for amount, day in pairs):
        raise Unknown(f"{name} is not calculated with blank cells, on which spreadsheets disagree", "#VALUE!")
    whole_days = [as_number(day) // 1 for _, day in pairs]
    if min(whole_days) < whole_days[0]:
        raise failed("#NUM!", f"{name} is given a date before its first")
    return [column([as_number(amount) for amount, _ in pairs]), column(whole_days)]


def _xirr(evaluator: Evaluator, flows: Any, dates: Any, guess: Any = 0.1) -> Value:
    return evaluator.engine_call("XIRR", [*_dated("XIRR", evaluator, flows, dates), given(guess, 0.1)])


def _xnpv(evaluator: Evaluator, rate: Any, flows: Any, dates: Any) -> Value:
    return evaluator.engine_call("XNPV", [rate, *_dated("XNPV", evaluator, flows, dates)])


def _rate(
    evaluator: Evaluator,
    periods: Any,
    payment: Any,
    present: Any,
    future: Any = 0.0,
    early: Any = 0.0,
    guess: Any = 0.1,
) -> Value:
    """RATE. formualizer's search gives up on high rates, so the root is then bracketed, nearest the guess first."""
    periods, payment, present, future, early = map(given, (periods, payment, present, future, early))
    guess = given(guess, 0.1)
    result = evaluator.engine_call("RATE", [periods, payment, present, future, early, guess])
    if type(result) is float and result > -0.999999:
        return result

    def worth(rate: float) -> float:
        discount = math.exp(min(-periods * math.log1p(rate), 600))
        return present + payment * (1 + rate * bool(early)) * (1 - discount) / rate + future * discount

    rates = [math.expm1(step / 20 + 0.001) for step in range(-60, 60)]
    for low, high in sorted(itertools.pairwise(rates), key=lambda pair: abs(pair[0] - guess)):
        if worth(low) * worth(high) < 0:
            return float(scipy.optimize.brentq(worth, low, high, xtol=1e-14))
    raise failed("#NUM!", "no rate pays this loan off")


def _payment_part(
    is_interest: bool,
    _: Evaluator,
    rate: Any,
    period: Any,
    periods: Any,
    present: Any,
    future: Any = 0.0,
    early: Any = 0.0,
) -> Value:
    """IPMT and PPMT: the interest in a level payment is that on the balance left by the one before."""
    rate, period, periods, present, future = map(given, (rate, period, periods, present, future))
    if not 1 <= period < periods + 1 or rate <= -1:
        raise failed("#NUM!", "the period is not one of the loan's, or the rate is -100% or less")
    advance = 1 + rate if given(early) else 1.0

    def accrued(count: float) -> float:
        return advance * ((1 + rate) ** count - 1) / rate if rate else count

    payment = -(present * (1 + rate) ** periods + future) / accrued(periods)
    balance = present * (1 + rate) ** (period - 1) + payment * accrued(period - 1)
    interest = 0.0 if given(early) and period == 1 else -balance * rate / advance
    return (interest if is_interest else payment - interest) + 0.0


def _declining_balance(
    evaluator: Evaluator, cost: Any, salvage: Any, life: Any, period: Any, months: Any = 12.0
) -> Value:
    """DB. formualizer is right up to the part year after the last whole one."""
    cost, salvage, life, period, months = *map(given, (cost, salvage, life, period)), given(months, 12.0) // 1
    if period != life + 1 or not (cost > 0 and life >= 1 and salvage >= 0 and 1 <= months <= 12):
        return evaluator.engine_call("DB", [cost, salvage, life, period, months])
    rate = round(1 - (salvage / cost) ** (1 / life), 3)
    return cost * (1 - rate * months / 12) * (1 - rate) ** (life - 1) * rate * (12 - months) / 12


VERSIONS: dict[str, Callable[..., Value]] = {
    "IRR": _irr,
    "MIRR": _mirr,
    "XIRR": _xirr,
    "XNPV": _xnpv,
    "RATE": _rate,
    "IPMT": partial(_payment_part, True),
    "PPMT": partial(_payment_part, False),
    "DB": _declining_balance,
}
