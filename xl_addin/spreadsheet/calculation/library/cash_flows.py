"""Present values of cash flows, and their rates of return."""

from __future__ import annotations

import math
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numpy as np
import scipy

from xl_addin.spreadsheet.calculation.coercion import END_OF_DATES
from xl_addin.spreadsheet.calculation.evaluator import Evaluator
from xl_addin.spreadsheet.calculation.library.arguments import (
    borrowed,
    given,
    known,
    need,
    numbers_in,
    without_errors,
)
from xl_addin.spreadsheet.calculation.library.loans import future_value
from xl_addin.spreadsheet.calculation.library.statistics import in_turn
from xl_addin.spreadsheet.calculation.values import (
    Unknown,
    Value,
    failed,
)
from xl_addin.spreadsheet.cell_values import from_serials

_FORCES = np.sinh(np.linspace(-2.65, 3.3, 240))
"""Where a rate of return is looked for, as log(1 + rate): from -99.9% up, and most finely near 0."""


@np.errstate(all="ignore")
def _net_present_value(evaluator: Evaluator, rate: Any, first: Any, *others: Any) -> float:
    flows = numbers_in(evaluator, first, *others)
    need(rate != -1, "#DIV/0!")
    return in_turn(flows / (1 + given(rate)) ** np.arange(1, len(flows) + 1))


def _newton(worth: Callable[[float], float], guess: float) -> float | None:
    """The rate that Newton's method reaches from the guess, if any."""
    rate = guess
    with suppress(ArithmeticError):
        for _ in range(100):
            step = worth(rate) * 2e-7 / (worth(rate + 1e-7) - worth(rate - 1e-7))
            rate -= step
            if not -0.999999 < rate < 1e9:
                break
            if abs(step) < 1e-13 * (1 + abs(rate)):
                return rate
    return None


@np.errstate(all="ignore")
def _rate_of_return(name: str, flows: Any, times: Any, guess: float) -> float:
    """Of several rates, the one nearest the guess, provided that a search from there ends on it too."""
    if not (flows.max(initial=0) > 0 > flows.min(initial=0)):
        raise failed("#NUM!", f"{name} needs both a payment and a receipt")
    flows, times = flows[flows != 0], times[flows != 0]

    def scaled(force: float) -> float:
        exponents = -force * times
        return float(flows @ np.exp(exponents - exponents.max()))

    signs = np.sign(flows[np.argsort(times, kind="stable")])
    is_unique = np.count_nonzero(np.diff(signs)) == 1
    forces = _FORCES[[0, -1]] if is_unique else _FORCES
    worths = np.array([scaled(force) for force in forces])
    crossings = np.flatnonzero(np.diff(np.sign(worths)))
    rates = [math.expm1(scipy.optimize.brentq(scaled, *forces[at : at + 2], xtol=1e-15)) for at in crossings]
    if not rates:
        is_clear = signs[0] == signs[-1] and abs(worths).min() > 1e-3 * abs(flows).min()
        known(is_clear and name == "IRR", name, "where the rate is extreme, or may not exist")
        raise failed("#NUM!", "no rate gives these cash flows a present value of 0")
    nearest = min(rates, key=lambda rate: abs(rate - guess))
    if len(rates) > 1:
        found = _newton(lambda rate: float(flows @ (1 + rate) ** -times), guess)
        known(
            found is not None and abs(found - nearest) < 1e-7,
            name,
            "where it is unclear which of several rates is meant",
        )
    return nearest


def _irr(evaluator: Evaluator, values: Any, guess: Any = 0.1) -> float:
    flows, guess = numbers_in(evaluator, values), given(guess, 0.1)
    need(guess > -1, "#VALUE!")
    return _rate_of_return("IRR", flows, np.arange(len(flows), dtype=float), guess)


@np.errstate(all="ignore")
def _mirr(evaluator: Evaluator, values: Any, finance_rate: Any, reinvestment_rate: Any) -> float:
    flows, rates = numbers_in(evaluator, values), (given(finance_rate), given(reinvestment_rate))
    known(min(rates) > -1, "MIRR", "at a rate of -100% or less")
    times = np.arange(len(flows))
    paid = -in_turn(np.minimum(flows, 0) / (1 + rates[0]) ** times)
    received = in_turn(np.maximum(flows, 0) * (1 + rates[1]) ** times[::-1])
    return float((received / paid) ** (1 / (len(flows) - 1)) - 1)


def _dated(name: str, evaluator: Evaluator, flows: Any, dates: Any) -> tuple[Any, Any]:
    """The flows and their years from the first, by whole days. XIRR leaves off blank rows at the end."""
    amounts, days = without_errors(evaluator, flows), without_errors(evaluator, dates)
    if amounts.height * amounts.width != days.height * days.width:
        raise failed("#NUM!", f"{name} needs one date for each cash flow")
    rows = max(amounts.given_rows, days.given_rows)
    lines = (each.stretched(min(rows, each.height), each.height, each.width) for each in (amounts, days))
    pairs: list[tuple[Any, ...]] = list(zip(*lines, strict=False))
    while name == "XIRR" and len(pairs) > 1 and pairs[-1] == (None, None):
        pairs.pop()
    if name == "XNPV" and any(type(amount) is not float for amount, _ in pairs):
        raise failed("#NUM!", "XNPV is given a cash flow that is blank or text")
    if any(isinstance(cell, str | bool) for pair in pairs for cell in pair):
        raise failed("#VALUE!", f"{name} is given text among its cash flows or dates")
    known(all(day is not None for _, day in pairs), name, "with blank dates")
    numbers, whole_days = np.array([(amount or 0.0, day // 1) for amount, day in pairs]).T
    if not 0 <= whole_days[0] <= whole_days.min() or whole_days.max() >= END_OF_DATES:
        raise failed("#NUM!", f"{name} is given a date before its first, or one that does not exist")
    return numbers, (whole_days - whole_days[0]) / 365


def _xirr(evaluator: Evaluator, values: Any, dates: Any, guess: Any = 0.1) -> float:
    flows, years = _dated("XIRR", evaluator, values, dates)
    need(given(guess) > -1)
    known(len(flows) > 1, "XIRR", "on one cash flow")
    known(
        flows[0] or not flows.max() > 0 > flows.min(),
        "XIRR",
        "where the first cash flow is 0, as Excel then finds no rate",
    )
    return _rate_of_return("XIRR", flows, years, given(guess, 0.1))


@np.errstate(all="ignore")
def _xnpv(evaluator: Evaluator, rate: Any, values: Any, dates: Any) -> float:
    flows, years = _dated("XNPV", evaluator, values, dates)
    if rate <= 0:
        raise failed("#NUM!", "XNPV takes only a rate above 0")
    return in_turn(flows / (1 + rate) ** years)


def _rate(
    _: Evaluator,
    periods: Any,
    payment: Any,
    present: Any,
    future: Any = 0.0,
    early: Any = 0.0,
    guess: Any = 0.1,
) -> float:
    """Excel's search from the guess can miss a rate that exists. Where ours does, the result is left to Excel."""
    periods, payment, present, future, early = map(given, (periods, payment, present, future, early))
    guess, amounts = given(guess, 0.1), (payment, present, future)
    known(guess > -0.999, "RATE", "from a guess of -100% or less")
    if periods <= 0 or not max(amounts) > 0 > min(amounts):
        raise failed("#NUM!", "no rate pays this loan off")
    rate = _newton(lambda rate: future_value(rate, periods, payment, present, early) - future, guess)
    if rate is None:
        raise Unknown("RATE is not calculated where a search from its guess finds no rate", "#NUM!")
    return rate


def _is_plain_bond(
    start: float, end: float, coupon: float, quote: float, redemption: float, times: float, basis: float = 0.0
) -> bool:
    """Spreadsheets disagree on the last coupon, on the ends of months, and on actual days over a fixed year."""
    days = (from_serials(each // 1).item().day for each in (start, end))
    is_plain = 60 < start < end - 366 and times in (1, 2, 4) and basis in (0, 1, 4)
    return is_plain and min(coupon, quote, redemption) > 0 and max(days) < 28


VERSIONS: dict[str, Callable[..., Value]] = {
    "NPV": _net_present_value,
    "IRR": _irr,
    "MIRR": _mirr,
    "XIRR": _xirr,
    "XNPV": _xnpv,
    "RATE": _rate,
    **{name: borrowed(name, _is_plain_bond) for name in ("PRICE", "YIELD")},
}
