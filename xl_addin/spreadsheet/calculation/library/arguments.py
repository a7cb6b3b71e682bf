"""What our versions of Excel's functions share in reading their arguments."""

from __future__ import annotations

from typing import Any

from xl_addin.spreadsheet.calculation.evaluator import Evaluator
from xl_addin.spreadsheet.calculation.values import Array, Failed
from xl_addin.spreadsheet.cell_values import CellError
from xl_addin.spreadsheet.formulas.tree import SKIPPED


def given(value: Any, default: Any = 0.0) -> Any:
    """The argument, or `default` if it was skipped."""
    return default if value is SKIPPED else value


def as_array(evaluator: Evaluator, value: Any) -> Array:
    contents = evaluator.contents(given(value, None))
    return contents if isinstance(contents, Array) else Array([contents], 1, 1)


def without_errors(evaluator: Evaluator, value: Any) -> Array:
    """The cells of an argument; the first error among them is the function's result."""
    array = as_array(evaluator, value)
    for cell in array.cells:
        if isinstance(cell, CellError):
            raise Failed(cell)
    return array


def column(numbers: list[float]) -> Array:
    """An array cannot be empty, so no numbers are one blank."""
    return Array([*numbers] or [None], max(len(numbers), 1), 1)


def numbers_in(evaluator: Evaluator, value: Any) -> list[float]:
    """The numbers of a range or an array. Text, TRUE, FALSE and blanks are passed over."""
    array = without_errors(evaluator, value)
    numbers = [cell for cell in array.cells if type(cell) is float]
    last = [cell for cell in array.cells[-array.width :] if type(cell) is float]
    return numbers + last * (array.height - array.given_rows)
