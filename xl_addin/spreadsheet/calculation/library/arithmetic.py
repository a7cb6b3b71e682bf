"""Arithmetic on single numbers. Excel rounds the 15 digits that it shows, not the 17 that it holds."""

from __future__ import annotations

import math
from collections.abc import Callable
from decimal import ROUND_DOWN, ROUND_HALF_UP, ROUND_UP, Decimal
from fractions import Fraction
from functools import partial
from typing import Any

from xl_addin.spreadsheet.calculation.library.arguments import known, need
from xl_addin.spreadsheet.calculation.operators import power
from xl_addin.spreadsheet.cell_values import at_15_digits

Rounding = Callable[[float], int]

_QUARTER_TURN = Fraction(0xC90FDAA22168C235, 2**63)
"""Excel reduces an angle by pi at 64 bits, which shows where a sine is nearly 0."""


def _multiple(rounding: Rounding, number: float, step: float) -> float:
    return at_15_digits(rounding(at_15_digits(number / step)) * step) + 0.0 if step else 0.0


def _classic(rounding: Rounding, number: float, step: float) -> float:
    """CEILING and FLOOR."""
    need(not step < 0 < number)
    if rounding is math.floor and number and not step:
        raise ZeroDivisionError
    return _multiple(rounding, number, step)


def _signless(rounding: Rounding, number: float, step: float = 1.0, mirrored: float = 0.0) -> float:
    """Their .MATH and .PRECISE forms."""
    return _multiple(rounding, number, (-1 if mirrored and number < 0 else 1) * abs(step))


def _rounded(way: str, number: float, places: float = 0.0) -> float:
    shown, digits = Decimal(repr(at_15_digits(number))), int(max(-400, min(places, 400)))
    return float(shown.scaleb(digits).to_integral_value(way).scaleb(-digits))


def _nearest_multiple(number: float, step: float) -> float:
    need(number * step >= 0)
    return step and _rounded(ROUND_HALF_UP, number / step) * step


def _remainder(number: float, divisor: float) -> float:
    known(abs(number / divisor) < 1e12, "MOD", "for so large a quotient")
    return number % divisor


def _away(parity: int, number: float) -> float:
    """EVEN and ODD."""
    whole = math.ceil(abs(number))
    return (whole + (whole + parity) % 2) * (-1 if number < 0 else 1)


def _sine(quarters: int, angle: float) -> float:
    """Of the angle and so many quarter turns."""
    known(abs(angle) < 2**27, "a sine, cosine or tangent", "for so large an angle")
    turns = round(angle / (math.pi / 2))
    rest, quarter = float(Fraction(angle) - turns * _QUARTER_TURN), (turns + quarters) % 4
    return (math.cos(rest) if quarter % 2 else math.sin(rest)) * (-1 if quarter > 1 else 1)


def _ways(count: Callable[[int, int], int], items: float, chosen: float) -> int:
    need(chosen >= 0 and items >= chosen // 1)
    known(items <= 10_000, "COMBIN or PERMUT", "for over 10,000 items")
    return count(int(items), int(chosen))


def _of_one(work: Callable[[float], float]) -> Callable[[float], float]:
    return lambda number: work(number)


_AS_IN_PYTHON = "acos acosh asin asinh atan atanh cosh sinh tanh degrees radians exp log10 sqrt erfc"
FORMULAS: dict[str, Callable[..., Any]] = {
    **{name.upper(): _of_one(getattr(math, name)) for name in _AS_IN_PYTHON.split()},
    "ABS": abs,
    "SIGN": lambda number: (number > 0) - (number < 0),
    "PI": lambda: math.pi,
    "SQRTPI": lambda number: math.sqrt(number * math.pi),
    "POWER": power,
    "LN": _of_one(math.log),
    "LOG": lambda number, base=10.0: math.log10(number) if base == 10 else math.log(number, base),
    "ERF": lambda low, high=None: math.erf(low) if high is None else math.erf(high) - math.erf(low),
    "SIN": partial(_sine, 0),
    "COS": partial(_sine, 1),
    "TAN": lambda angle: _sine(0, angle) / _sine(1, angle),
    "ATAN2": lambda x, y: need(x or y, "#DIV/0!") and math.atan2(y, x),
    "FACT": lambda number: need(0 <= number < 171) and math.factorial(int(number)),
    "COMBIN": partial(_ways, math.comb),
    "PERMUT": partial(_ways, math.perm),
    "MOD": _remainder,
    "QUOTIENT": lambda number, divisor: math.trunc(number / divisor),
    "ISEVEN": lambda number: number % 2 == 0,
    "ISODD": lambda number: number % 2 == 1,
    "EVEN": partial(_away, 0),
    "ODD": partial(_away, 1),
    "INT": lambda number: math.floor(number if number.is_integer() else at_15_digits(number)),
    "ROUND": partial(_rounded, ROUND_HALF_UP),
    "ROUNDUP": partial(_rounded, ROUND_UP),
    "ROUNDDOWN": partial(_rounded, ROUND_DOWN),
    "TRUNC": partial(_rounded, ROUND_DOWN),
    "MROUND": _nearest_multiple,
    "CEILING": partial(_classic, math.ceil),
    "FLOOR": partial(_classic, math.floor),
    **{f"CEILING.{kind}": partial(_signless, math.ceil) for kind in ("MATH", "PRECISE")},
    **{f"FLOOR.{kind}": partial(_signless, math.floor) for kind in ("MATH", "PRECISE")},
}
