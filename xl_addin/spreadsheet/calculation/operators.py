"""Excel's operators on single values.

They are not left to formualizer, which compares and spells numbers at 17 digits where Excel uses 15.
"""

from __future__ import annotations

import math
import operator
from collections.abc import Callable
from itertools import zip_longest

from xl_addin.spreadsheet.calculation.coercion import as_number, as_text
from xl_addin.spreadsheet.calculation.values import Failed, Unknown, failed
from xl_addin.spreadsheet.cell_values import Cell, CellError, at_15_digits

Operator = Callable[[Cell, Cell], Cell]

MAX_TEXT = 32_767


def _arithmetic(work: Callable[[float, float], float]) -> Operator:
    def apply(left: Cell, right: Cell) -> Cell:
        try:
            result = work(as_number(left), as_number(right))
        except Failed as failure:
            return failure.error
        except ZeroDivisionError:
            return CellError("#DIV/0!", "a division by zero")
        except OverflowError:
            result = math.inf
        return result + 0.0 if math.isfinite(result) else CellError("#NUM!", "a number is too large")

    return apply


def power(base: float, exponent: float) -> float:
    if base == exponent == 0:
        raise failed("#NUM!", "0 to the power of 0")
    if base < 0 and not exponent.is_integer():
        if (1 / exponent) % 2 == 1:  # Excel takes odd roots of negative numbers.
            return -((-base) ** exponent)
        raise failed("#NUM!", "a fractional power of a negative number")
    return base**exponent


def _joined(left: Cell, right: Cell) -> Cell:
    try:
        text = as_text(left) + as_text(right)
    except Failed as failure:
        return failure.error
    return text if len(text) <= MAX_TEXT else CellError("#VALUE!", "the text is too long for a cell")


def _comparison(test: Callable[..., bool]) -> Operator:
    def apply(left: Cell, right: Cell) -> Cell:
        if type(left) is float and type(right) is float:
            if left != right and abs(left - right) < 1e-14 * abs(left):
                return test(at_15_digits(left), at_15_digits(right))
            return test(left, right)
        for side in (left, right):
            if isinstance(side, CellError):
                return side
        if isinstance(left, str) and isinstance(right, str) and test not in (operator.eq, operator.ne):
            return test(*_deciding(left.lower(), right.lower()))
        return test(_rank(left, right), _rank(right, left))

    return apply


def _deciding(left: str, right: str) -> list[tuple[bool, str]]:
    """The first characters in which two texts differ. Signs come before digits and letters."""
    pair = next((each for each in zip_longest(left, right, fillvalue="") if each[0] != each[1]), ("", ""))
    is_plain = all(each.isascii() and each not in ("-", "'") for each in pair)
    if all(pair) and not (is_plain and any(each.isalnum() or each == " " for each in pair)):
        raise Unknown(f"the order of {left[:20]!r} and {right[:20]!r} depends on Excel's region")
    return [(each.isalnum(), each) for each in pair]


def _rank(value: Cell, other: Cell) -> tuple[int, float | str]:
    """Numbers come before text, and text before TRUE and FALSE. A blank is the other side's nothing."""
    kind = other if value is None else value
    if isinstance(kind, str):
        return 1, as_text(value).lower()
    return 2 if isinstance(kind, bool) else 0, as_number(value)


OPERATORS: dict[str, Operator] = {
    "+": _arithmetic(operator.add),
    "-": _arithmetic(operator.sub),
    "*": _arithmetic(operator.mul),
    "/": _arithmetic(operator.truediv),
    "^": _arithmetic(power),
    "&": _joined,
    "=": _comparison(operator.eq),
    "<>": _comparison(operator.ne),
    "<": _comparison(operator.lt),
    ">": _comparison(operator.gt),
    "<=": _comparison(operator.le),
    ">=": _comparison(operator.ge),
}


def last_sum(sign: str, left: Cell, right: Cell) -> Cell:
    """A formula's last addition or subtraction, where Excel takes a result lost in rounding to be 0."""
    result = OPERATORS[sign](left, right)
    if type(result) is float and type(left) is float and abs(result) < abs(left) * 2**-50:
        return 0.0
    return result
