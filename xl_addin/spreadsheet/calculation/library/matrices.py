"""Matrices and regressions."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from windcore import checks
from xl_addin.spreadsheet.calculation.evaluator import Evaluator
from xl_addin.spreadsheet.calculation.library.arguments import (
    given,
    known,
    need,
    without_errors,
)
from xl_addin.spreadsheet.calculation.values import (
    Array,
    Value,
    failed,
    from_grid,
)
from xl_addin.spreadsheet.formulas.tree import SKIPPED
from xl_addin.spreadsheet.limits import MAX_ARRAY_CELLS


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


def _inverse(evaluator: Evaluator, value: Any) -> Value:
    matrix = _matrix(evaluator, value, square=True)
    try:
        inverse = np.linalg.inv(matrix)
    except np.linalg.LinAlgError:
        raise failed("#NUM!", "the matrix has no inverse") from None
    is_lost = np.linalg.cond(matrix) > 1e12 or matrix[abs(inverse) < 1e-13 * abs(inverse).max()].any()
    known(not is_lost, "MINVERSE", "where a part of the result is lost in rounding")
    return _cells(inverse)


@np.errstate(all="ignore")
def _determinant(evaluator: Evaluator, matrix: Any) -> Value:
    return _cells(np.atleast_2d(np.linalg.det(_matrix(evaluator, matrix, square=True))))


def _variables(evaluator: Evaluator, ys: Any, xs: Any) -> tuple[Any, Any]:
    """The known values as they are laid out, and a column for each variable, which must determine the fit."""
    values = _matrix(evaluator, ys)
    table = np.arange(1.0, values.size + 1).reshape(values.shape) if xs is SKIPPED else _matrix(evaluator, xs)
    lines = (
        table.reshape(-1, 1) if table.shape == values.shape else table if values.shape[1] == 1 else table.T
    )
    need(len(lines) == values.size and (table.shape == values.shape or 1 in values.shape), "#REF!")
    is_determined = np.linalg.matrix_rank(lines - lines.mean(axis=0)) == lines.shape[1]
    known(is_determined, "a regression", "on too few points, or on variables that depend on each other")
    return values, lines


def _fit(
    name: str, evaluator: Evaluator, ys: Any, xs: Any = SKIPPED, constant: Any = True, statistics: Any = False
) -> Value:
    """LINEST and LOGEST."""
    values, lines = _variables(evaluator, ys, xs)
    known(not given(statistics) or len(lines) > lines.shape[1] + 1, name, "with statistics on so few points")
    arrays = [Array.of(each.tolist()) for each in (values.reshape(-1, 1), lines)]
    return evaluator.engine_call(name, [*arrays, given(constant, True), given(statistics, False)])


@np.errstate(all="ignore")
def _trend(
    is_growth: bool,
    evaluator: Evaluator,
    ys: Any,
    xs: Any = SKIPPED,
    new: Any = SKIPPED,
    constant: Any = True,
) -> Value:
    """TREND and GROWTH."""
    values, lines = _variables(evaluator, ys, xs)
    need(not is_growth or values.min() > 0)
    targets = np.log(values.ravel()) if is_growth else values.ravel()
    centre, level = (lines.mean(axis=0), targets.mean()) if given(constant, True) else (0.0, 0.0)
    slopes = np.linalg.lstsq(lines - centre, targets - level)[0]
    shape = values.shape
    if new is not SKIPPED:
        table = _matrix(evaluator, new)
        if len(slopes) == 1:
            lines, shape = table.reshape(-1, 1), table.shape
        else:
            lines, shape = (table, (-1, 1)) if shape[1] == 1 else (table.T, (1, -1))
        need(lines.shape[1] == len(slopes), "#REF!")
    fitted = (level + (lines - centre) @ slopes).reshape(shape)
    return _cells(np.exp(fitted) if is_growth else fitted)


VERSIONS: dict[str, Callable[..., Value]] = {
    "MMULT": _product,
    "MINVERSE": _inverse,
    "MDETERM": _determinant,
    "LINEST": partial(_fit, "LINEST"),
    "LOGEST": partial(_fit, "LOGEST"),
    "TREND": partial(_trend, False),
    "GROWTH": partial(_trend, True),
}
