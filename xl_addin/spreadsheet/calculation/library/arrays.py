"""The functions that filter, sort and reshape an array."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import cmp_to_key, partial
from itertools import compress
from typing import Any

import numpy as np

from windcore import checks
from xl_addin.spreadsheet.calculation.coercion import as_flag, as_number
from xl_addin.spreadsheet.calculation.evaluator import Evaluator
from xl_addin.spreadsheet.calculation.library.arguments import (
    as_array,
    given,
    known,
    need,
)
from xl_addin.spreadsheet.calculation.operators import OPERATORS
from xl_addin.spreadsheet.calculation.values import (
    Value,
    from_grid,
)
from xl_addin.spreadsheet.cell_values import Cell, CellError, Grid, transposed
from xl_addin.spreadsheet.formulas.tree import SKIPPED
from xl_addin.spreadsheet.limits import MAX_ARRAY_CELLS, MAX_RESULT_CELLS

_MOST_REPEATS = 20_000
"""Of an array's last row. A whole column has a million."""
_EMPTY = CellError("#CALC!", "the result is an array of no cells")


def _grid(evaluator: Evaluator, value: Any, *, turned: object = False) -> Grid:
    array = as_array(evaluator, value)
    checks.within_limit(
        "cells given to a function that reshapes them", array.height * array.width, MAX_ARRAY_CELLS
    )
    known(array.height - array.given_rows < _MOST_REPEATS, "an array function", "on whole columns")
    return transposed(array.grid()) if turned else array.grid()


def _result(rows: Grid, *, turned: object = False) -> Value:
    return from_grid(transposed(rows) if turned else rows) if rows and rows[0] else _EMPTY


def _filter(evaluator: Evaluator, value: Any, test: Any, otherwise: Any = SKIPPED) -> Value:
    array, tests = as_array(evaluator, value), as_array(evaluator, test)
    flags = list(map(as_flag, tests.cells))
    is_down = tests.width == 1 and tests.height == array.height
    need(is_down or (tests.height == 1 and tests.width == array.width), "#VALUE!")
    if not any(flags):
        return given(otherwise, _EMPTY)
    if is_down and not flags[-1]:  # So a whole column's blank rows are not gone through.
        return _result([array.row(number) for number, flag in enumerate(flags) if flag])
    rows = _grid(evaluator, array, turned=not is_down)
    return _result(list(compress(rows, flags + [True] * len(rows))), turned=not is_down)


def _sorted(rows: Grid, keys: list[Cell], order: float) -> Grid:
    """Equal keys keep their order, and blanks come last either way."""
    need(order in (1, -1), "#VALUE!")
    known(not any(isinstance(key, CellError) for key in keys), "a sort", "among errors")

    def compare(first: int, second: int) -> int:
        one, other = keys[first], keys[second]
        if one is None or other is None:
            return (one is None) - (other is None)
        return int(order) * (bool(OPERATORS[">"](one, other)) - bool(OPERATORS["<"](one, other)))

    return [rows[number] for number in sorted(range(len(rows)), key=cmp_to_key(compare))]


def _sort(evaluator: Evaluator, value: Any, by: Any = 1.0, order: Any = 1.0, across: Any = False) -> Value:
    known(all(len(as_array(evaluator, each).cells) == 1 for each in (by, order)), "SORT", "by several keys")
    by, order = (int(as_number(as_array(evaluator, given(each, 1.0)).cells[0])) for each in (by, order))
    rows = _grid(evaluator, value, turned=given(across))
    need(1 <= by <= len(rows[0]), "#VALUE!")
    return _result(_sorted(rows, [row[by - 1] for row in rows], order), turned=given(across))


def _sort_by(evaluator: Evaluator, value: Any, by: Any, order: Any = 1.0) -> Value:
    across = as_array(evaluator, by).width > 1
    rows, keys = (_grid(evaluator, each, turned=across) for each in (value, by))
    need(len(keys) == len(rows) and len(keys[0]) == 1, "#VALUE!")
    return _result(_sorted(rows, [key for (key,) in keys], given(order, 1.0)), turned=across)


def _unique(evaluator: Evaluator, value: Any, across: Any = False, only_once: Any = False) -> Value:
    rows, code = _grid(evaluator, value, turned=given(across)), evaluator.calculation.columns.code
    groups: dict[tuple[Any, ...], Grid] = {}
    for row in rows:
        groups.setdefault(tuple((cell,) if type(cell) is float else code(cell) for cell in row), []).append(
            row
        )
    return _result(
        [same[0] for same in groups.values() if len(same) == 1 or not given(only_once)], turned=given(across)
    )


def _stack(across: bool, evaluator: Evaluator, first: Any, *others: Any) -> Value:
    rows = [row for each in (first, *others) for row in _grid(evaluator, each, turned=across)]
    width, missing = max(map(len, rows)), CellError("#N/A", "the stacked arrays are not the same size")
    checks.within_limit("cells in an array", len(rows) * width, MAX_ARRAY_CELLS)
    return _result([row + [missing] * (width - len(row)) for row in rows], turned=across)


def _cut(keeps: bool, evaluator: Evaluator, value: Any, down: Any, across: Any = SKIPPED) -> Value:
    """TAKE and DROP count from the end if negative."""

    def part(count: Any) -> slice:
        if count is SKIPPED:
            return slice(None)
        return slice(None, int(count)) if keeps == (count >= 0) else slice(int(count), None)

    return _result([row[part(across)] for row in _grid(evaluator, value)[part(down)]])


def _chosen(across: bool, evaluator: Evaluator, value: Any, first: Any, *others: Any) -> Value:
    rows = _grid(evaluator, value, turned=across)
    numbers = [int(as_number(cell)) for each in (first, *others) for cell in as_array(evaluator, each).cells]
    need(all(0 < abs(number) <= len(rows) for number in numbers), "#VALUE!")
    checks.within_limit("cells in an array", len(numbers) * len(rows[0]), MAX_ARRAY_CELLS)
    return _result([rows[number - (number > 0)] for number in numbers], turned=across)


def _in_line(
    across: bool, evaluator: Evaluator, value: Any, ignored: Any = 0.0, by_column: Any = False
) -> Value:
    """TOCOL and TOROW. The bits of `ignored` leave out blanks and errors."""
    need((bits := int(given(ignored))) in range(4), "#VALUE!")
    cells = (cell for row in _grid(evaluator, value, turned=given(by_column)) for cell in row)
    kept = [[cell] for cell in cells if not bits & (1 if cell is None else 2 * isinstance(cell, CellError))]
    return _result(kept, turned=across)


def _sequence(_: Evaluator, rows: Any, columns: Any = 1.0, start: Any = 1.0, step: Any = 1.0) -> Value:
    rows, columns, start, step = (given(each, 1.0) for each in (rows, columns, start, step))
    need(min(rows, columns) > -1, "#VALUE!")
    need(min(rows, columns) >= 1, "#CALC!")
    height, width = int(min(rows, 1e9)), int(min(columns, 1e9))
    checks.within_limit("cells in a SEQUENCE", height * width, MAX_RESULT_CELLS)
    return need(math.isfinite(start + step * height * width)) and from_grid(
        (start + step * np.arange(height * width)).reshape(height, width).tolist()
    )


VERSIONS: dict[str, Callable[..., Value]] = {
    "TRANSPOSE": lambda evaluator, value: _result(_grid(evaluator, value, turned=True)),
    "FILTER": _filter,
    "SORT": _sort,
    "SORTBY": _sort_by,
    "UNIQUE": _unique,
    "SEQUENCE": _sequence,
    "VSTACK": partial(_stack, False),
    "HSTACK": partial(_stack, True),
    "TAKE": partial(_cut, True),
    "DROP": partial(_cut, False),
    "CHOOSEROWS": partial(_chosen, False),
    "CHOOSECOLS": partial(_chosen, True),
    "TOCOL": partial(_in_line, False),
    "TOROW": partial(_in_line, True),
}
