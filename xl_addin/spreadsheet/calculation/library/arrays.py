"""The functions that give an array: matrices, regressions, and those that filter, sort and reshape."""

from __future__ import annotations

import re
from collections.abc import Callable
from functools import partial
from itertools import compress
from typing import Any

import numpy as np

from windcore import checks
from xl_addin.spreadsheet.calculation.coercion import as_flag
from xl_addin.spreadsheet.calculation.evaluator import Evaluator
from xl_addin.spreadsheet.calculation.library.arguments import (
    as_array,
    given,
    known,
    need,
    without_errors,
)
from xl_addin.spreadsheet.calculation.values import (
    Value,
    failed,
    from_grid,
)
from xl_addin.spreadsheet.cell_values import CellError
from xl_addin.spreadsheet.formulas.tree import SKIPPED
from xl_addin.spreadsheet.limits import MAX_ARRAY_CELLS, MAX_RESULT_CELLS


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


def _regression(name: str, flag: int, evaluator: Evaluator, *arguments: Any) -> Value:
    """LINEST and its kin fit a constant if that argument is skipped, and take nothing but numbers."""
    known(arguments and arguments[0] is not SKIPPED, name)
    ys, *xs = (_matrix(evaluator, each) for each in arguments[:flag] if each is not SKIPPED)
    if xs and arguments[1] is not SKIPPED and xs[0].size != ys.size:
        lines = xs[0] if len(xs[0]) == ys.size else xs[0].T
    else:
        lines = xs[0].reshape(-1, 1) if xs and arguments[1] is not SKIPPED else np.arange(ys.size)[:, None]
    is_determined = np.linalg.matrix_rank(lines - lines.mean(axis=0)) == lines.shape[1] < ys.size - 1
    known(is_determined, name, "on too few points, or on variables that depend on each other")
    return evaluator.engine_call(
        name, [given(each, True) if at == flag else each for at, each in enumerate(arguments)]
    )


def _transposed(evaluator: Evaluator, value: Any) -> Value:
    array = as_array(evaluator, value)
    known(array.height - array.given_rows < 20_000, "TRANSPOSE", "on whole columns")
    return from_grid([list(line) for line in zip(*array.grid(), strict=True)])


def _filter(evaluator: Evaluator, value: Any, test: Any, otherwise: Any = SKIPPED) -> Value:
    array, tests = as_array(evaluator, value), as_array(evaluator, test)
    flags = list(map(as_flag, tests.cells))
    if tests.width == 1 and tests.height == array.height:
        known(not flags[-1] or tests.height - len(flags) < 20_000, "FILTER", "where it keeps a whole column")
        flags += [True] * (tests.height - len(flags)) * flags[-1]
        rows = [array.row(number) for number, flag in enumerate(flags) if flag]
    else:
        need(tests.height == 1 and tests.width == array.width, "#VALUE!")
        known(array.height - array.given_rows < 20_000, "FILTER", "where it keeps a whole column")
        rows = [list(compress(row, flags)) for row in array.grid()]
    return from_grid(rows) if any(flags) else given(otherwise, CellError("#CALC!", "FILTER keeps nothing"))


def _reshaped(name: str, evaluator: Evaluator, first: Any, *others: Any) -> Value:
    """Blanks, and text to be sorted or compared that is not plain, are left to Excel."""
    arguments, is_stack = (first, *others), name.endswith("STACK")
    count = len(arguments) if is_stack else 1 + (name == "SORTBY")
    arrays, options = [as_array(evaluator, each) for each in arguments[:count]], arguments[count:]
    cells = [cell for array in arrays for cell in array.cells]
    checks.within_limit(
        f"cells given to {name}", sum(each.height * each.width for each in arrays), MAX_ARRAY_CELLS
    )
    if name in ("SORT", "SORTBY", "UNIQUE"):
        known(None not in cells, name, "on blanks")
        known(not any(map(given, options[0 if name == "UNIQUE" else 2 :])), name, "with these options")
    if name.startswith("SORT"):
        key = arrays[-1]
        keys = (
            key.cells[int(given(options[0], 1)) - 1 :: key.width]
            if options and count == 1
            else key.cells[:: key.width]
        )
        is_plain = all(isinstance(cell, str) and re.fullmatch("[A-Za-z0-9 ]+", cell) for cell in keys)
        known(is_plain or all(type(cell) is float for cell in keys), name, "on mixed or accented values")
        known(all(given(each, 1) in (1, -1) for each in options[2 - count :][:1]), name, "in this order")
        known(1 <= given((*options, 1)[0], 1) <= key.width if count == 1 else key.width == 1, name)
    elif name in ("TAKE", "DROP", "CHOOSECOLS", "CHOOSEROWS"):
        known(options and 0 not in options[: 9 * (name != "DROP")], name)
    elif name in ("TOCOL", "TOROW"):
        known(given((*options, 0)[0]) in range(4), name)
    return evaluator.engine_call(name, [*arrays, *options])


def _sequence(_: Evaluator, rows: Any, columns: Any = 1.0, start: Any = 1.0, step: Any = 1.0) -> Value:
    rows, columns, start, step = (given(each, 1.0) for each in (rows, columns, start, step))
    need(min(rows, columns) > -1, "#VALUE!")
    need(min(rows, columns) >= 1, "#CALC!")
    height, width = int(min(rows, 1e9)), int(min(columns, 1e9))
    checks.within_limit("cells in a SEQUENCE", height * width, MAX_RESULT_CELLS)
    return _cells((start + step * np.arange(height * width)).reshape(height, width))


_RESHAPING = "SORT SORTBY UNIQUE HSTACK VSTACK TOCOL TOROW TAKE DROP CHOOSECOLS CHOOSEROWS"
VERSIONS: dict[str, Callable[..., Value]] = {
    "MMULT": _product,
    "MINVERSE": _inverse,
    "MDETERM": _determinant,
    "LINEST": partial(_regression, "LINEST", 2),
    "LOGEST": partial(_regression, "LOGEST", 2),
    "GROWTH": partial(_regression, "GROWTH", 3),
    "TREND": partial(_regression, "TREND", 3),
    "TRANSPOSE": _transposed,
    "FILTER": _filter,
    "SEQUENCE": _sequence,
    **{name: partial(_reshaped, name) for name in _RESHAPING.split()},
}
