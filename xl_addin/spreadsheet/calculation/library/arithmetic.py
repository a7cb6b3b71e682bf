"""Rounding to a multiple, which Excel does at 15 digits, and the matrix functions, which formualizer lacks."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from windcore import checks
from xl_addin.spreadsheet.calculation.evaluator import Evaluator
from xl_addin.spreadsheet.calculation.library.arguments import given, without_errors
from xl_addin.spreadsheet.calculation.values import Value, failed, from_grid
from xl_addin.spreadsheet.cell_values import at_15_digits
from xl_addin.spreadsheet.limits import MAX_ARRAY_CELLS

Rounding = Callable[[float], int]


def _multiple(rounding: Rounding, number: float, step: float) -> float:
    return at_15_digits(rounding(at_15_digits(number / step)) * step) + 0.0 if step else 0.0


def _classic(rounding: Rounding, _: Evaluator, number: Any, step: Any) -> float:
    """CEILING and FLOOR."""
    number, step = given(number), given(step)
    if step < 0 < number:
        raise failed("#NUM!", "a positive number cannot be rounded to a negative step")
    if rounding is math.floor and number and not step:
        raise ZeroDivisionError
    return _multiple(rounding, number, step)


def _signless(rounding: Rounding, _: Evaluator, number: Any, step: Any = 1.0, mirrored: Any = 0.0) -> float:
    """Their .MATH and .PRECISE forms."""
    sign = -1 if given(mirrored) and given(number) < 0 else 1
    return _multiple(rounding, given(number), sign * abs(given(step, 1.0)))


def _whole(_: Evaluator, number: Any) -> float:
    number = given(number)
    return float(math.floor(number if number.is_integer() else at_15_digits(number)))


def _matrix(evaluator: Evaluator, value: Any, *, square: bool = False) -> Any:
    array = without_errors(evaluator, value)
    if not all(type(cell) is float for cell in array.cells) or (square and array.height != array.width):
        raise failed("#VALUE!", f"a matrix must {'be square and ' * square}hold numbers only")
    return np.array(array.grid())


def _cells(matrix: Any) -> Value:
    if not np.isfinite(matrix).all():
        raise OverflowError
    return from_grid((matrix + 0.0).tolist())


@np.errstate(all="ignore")
def _product(evaluator: Evaluator, first: Any, second: Any) -> Value:
    left, right = _matrix(evaluator, first), _matrix(evaluator, second)
    if left.shape[1] != right.shape[0]:
        raise failed("#VALUE!", "the matrices of MMULT do not fit each other")
    checks.within_limit("cells in an array", left.shape[0] * right.shape[1], MAX_ARRAY_CELLS)
    return _cells(left @ right)


def _inverse(evaluator: Evaluator, matrix: Any) -> Value:
    try:
        return _cells(np.linalg.inv(_matrix(evaluator, matrix, square=True)))
    except np.linalg.LinAlgError:
        raise failed("#NUM!", "the matrix has no inverse") from None


@np.errstate(all="ignore")
def _determinant(evaluator: Evaluator, matrix: Any) -> Value:
    return _cells(np.atleast_2d(np.linalg.det(_matrix(evaluator, matrix, square=True))))


VERSIONS: dict[str, Callable[..., Value]] = {
    "ABS": lambda _, number: abs(given(number)),
    "INT": _whole,
    "CEILING": partial(_classic, math.ceil),
    "FLOOR": partial(_classic, math.floor),
    "CEILING.MATH": partial(_signless, math.ceil),
    "FLOOR.MATH": partial(_signless, math.floor),
    "CEILING.PRECISE": partial(_signless, math.ceil),
    "FLOOR.PRECISE": partial(_signless, math.floor),
    "MMULT": _product,
    "MINVERSE": _inverse,
    "MDETERM": _determinant,
}
