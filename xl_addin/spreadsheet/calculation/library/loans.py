"""Level payments, rates of interest, and depreciation. `early` is not 0 if payments fall at the start of a period."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import partial
from typing import Any

from windcore import checks
from xl_addin.spreadsheet.calculation.library.arguments import (
    known,
    need,
)
from xl_addin.spreadsheet.calculation.operators import power

_MOST_PERIODS = 10_000


def _growth(rate: float, periods: float) -> float:
    return power(1 + rate, periods)


def _accrued(rate: float, periods: float, early: float) -> float:
    """What a payment of 1 in each period comes to by the end."""
    if not rate:
        return periods
    gain = math.expm1(periods * math.log1p(rate)) if abs(rate) < 1e-3 else _growth(rate, periods) - 1
    return (1 + rate * bool(early)) * gain / rate


def future_value(
    rate: float, periods: float, payment: float, present: float = 0.0, early: float = 0.0
) -> float:
    return -(present * _growth(rate, periods) + payment * _accrued(rate, periods, early))


def _present_value(
    rate: float, periods: float, payment: float, future: float = 0.0, early: float = 0.0
) -> float:
    return -(future + payment * _accrued(rate, periods, early)) / _growth(rate, periods)


def _payment(rate: float, periods: float, present: float, future: float = 0.0, early: float = 0.0) -> float:
    need(periods and rate > -1)
    return -(present * _growth(rate, periods) + future) / _accrued(rate, periods, early)


def _periods(rate: float, payment: float, present: float, future: float = 0.0, early: float = 0.0) -> float:
    if not rate:
        return -(present + future) / payment
    endless = payment * (1 + rate * bool(early)) / rate
    return need(endless + present) and math.log((endless - future) / (endless + present)) / math.log1p(rate)


def _payment_part(
    is_interest: bool,
    rate: float,
    period: float,
    periods: float,
    present: float,
    future: float = 0.0,
    early: float = 0.0,
) -> float:
    """IPMT and PPMT: the principal in a level payment grows at the rate, and the rest is interest."""
    need(1 <= period < periods + 1)
    payment = _payment(rate, periods, present, future, early)
    principal = -(present + future) * _growth(rate, period - 1) / _accrued(rate, periods, early)
    if early and period == 1:
        principal = payment
    return payment - principal if is_interest else principal


def _cumulative(
    is_interest: bool, rate: float, periods: float, present: float, first: float, last: float, early: float
) -> float:
    """CUMIPMT and CUMPRINC, over the whole periods from `first` to `last`."""
    need(min(rate, periods, present) > 0 and 1 <= first <= last <= periods and early in (0, 1))
    numbers = range(math.ceil(first), int(last) + 1)
    known(numbers, "CUMIPMT or CUMPRINC", "over no whole period")
    checks.within_limit("periods in CUMIPMT or CUMPRINC", int(last), _MOST_PERIODS)
    return math.fsum(_payment_part(is_interest, rate, each, periods, present, 0.0, early) for each in numbers)


def _fixed_declining(cost: float, salvage: float, life: float, period: float, months: float = 12.0) -> float:
    """DB. Its rate has three decimals, and the first year and the one after the last are part years."""
    months //= 1
    need(min(cost, salvage) >= 0 and min(life, period) > 0 and 1 <= months <= 12 and period <= life + 1)
    known(
        period >= 1 and (period <= life or (months < 12 and life.is_integer()) or period // 1 <= life),
        "DB",
        "for this period",
    )
    rate = round(1 - (salvage / cost) ** (1 / life), 3) if cost else 0.0
    first = cost * rate * months / 12
    if period < 2:
        return first
    return (
        (cost - first)
        * (1 - rate) ** (period // 1 - 2)
        * rate
        * (1 - months / 12 if period // 1 > life else 1)
    )


def _double_declining(cost: float, salvage: float, life: float, period: float, factor: float = 2.0) -> float:
    need(min(cost, salvage) >= 0 and min(period, factor) > 0 and period <= life)
    known(period >= 1, "DDB", "for a period before the first")
    rate = min(factor / life, 1)
    opening = cost * (1 - rate) ** (period - 1)
    return max(min(opening * rate, opening - salvage), 0)


def _variable_declining(
    cost: float,
    salvage: float,
    life: float,
    start: float,
    end: float,
    factor: float = 2.0,
    never_switches: object = False,
) -> float:
    """VDB: a declining balance, until a straight line over the rest of the life gives more."""
    need(cost >= 0 and 0 <= start <= end <= life)
    is_whole = start % 1 == end % 1 == life % 1 == 0 and end <= _MOST_PERIODS
    known(is_whole and factor > 0 and 0 <= salvage <= cost, "VDB", "for part periods, or these amounts")
    values = [cost]
    for period in range(int(end)):
        left = values[-1] - salvage
        straight = 0 if never_switches else left / (life - period)
        values.append(values[-1] - min(max(values[-1] * factor / life, straight), left))
    return values[int(start)] - values[-1]


FORMULAS: dict[str, Callable[..., Any]] = {
    "FV": future_value,
    "PV": _present_value,
    "PMT": _payment,
    "NPER": _periods,
    "IPMT": partial(_payment_part, True),
    "PPMT": partial(_payment_part, False),
    "CUMIPMT": partial(_cumulative, True),
    "CUMPRINC": partial(_cumulative, False),
    "ISPMT": lambda rate, period, periods, present: present * rate * (period / periods - 1),
    "EFFECT": lambda rate, times: need(rate > 0 and times >= 1) and (1 + rate / times) ** times - 1,
    "NOMINAL": lambda rate, times: need(rate > 0 and times >= 1) and ((1 + rate) ** (1 / times) - 1) * times,
    "RRI": lambda periods, present, future: (
        need(periods > 0)
        and known(present and future / present >= 0, "RRI", "from 0, or across it")
        and (future / present) ** (1 / periods) - 1
    ),
    "PDURATION": lambda rate, present, future: (
        need(min(rate, present, future) > 0) and math.log(future / present) / math.log1p(rate)
    ),
    "SLN": lambda cost, salvage, life: (cost - salvage) / life,
    "SYD": lambda cost, salvage, life, period: (
        need(0 < period <= life and salvage >= 0)
        and (cost - salvage) * (life - period + 1) * 2 / (life * (life + 1))
    ),
    "DB": _fixed_declining,
    "DDB": _double_declining,
    "VDB": _variable_declining,
}
