"""What our versions of Excel's functions share in reading their arguments."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from xl_addin.spreadsheet.addresses import Area
from xl_addin.spreadsheet.calculation.coercion import as_number
from xl_addin.spreadsheet.calculation.columns import NUMBER
from xl_addin.spreadsheet.calculation.evaluator import Evaluator
from xl_addin.spreadsheet.calculation.values import Array, Failed, Unknown, Value
from xl_addin.spreadsheet.cell_values import Cell, CellError
from xl_addin.spreadsheet.formulas.tree import SKIPPED


def given(value: Any, default: Any = 0.0) -> Any:
    """The argument, or `default` if it was skipped."""
    return default if value is SKIPPED else value


class OutOfDomain(Failed):
    """Its reason lacks the function's name, which the caller knows."""


def need(condition: object, code: str = "#NUM!") -> bool:
    """True, or else the function's result is this error. It reads `need(x > 0) and log(x)`."""
    if not condition:
        raise OutOfDomain(CellError(code, "has no result for these arguments"))
    return True


def known(condition: object, name: str, form: str = "for these arguments") -> bool:
    """As `need`, where Excel's result has not been established."""
    if not condition:
        raise Unknown(f"{name} is not calculated {form}")
    return True


def borrowed(name: str, is_proven: Callable[..., object]) -> Callable[..., Value]:
    """formualizer's version of a function, for the arguments on which it has been found right."""

    def version(evaluator: Evaluator, *arguments: Any) -> Value:
        try:
            known(is_proven(*arguments), name)
        except TypeError:  # An argument is missing or skipped.
            known(False, name)
        return evaluator.engine_call(name, arguments)

    return version


def as_table(evaluator: Evaluator, value: Any) -> Area | Array:
    if isinstance(value, CellError):
        raise Failed(value)
    return value if isinstance(value, Area) else as_array(evaluator, value)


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


def column(numbers: Sequence[Cell]) -> Array:
    """An array cannot be empty, so no numbers are one blank."""
    return Array([*numbers] or [None], max(len(numbers), 1), 1)


def check_errors(evaluator: Evaluator, value: Any) -> None:
    """The first error in a range, row by row, is the function's result."""
    if isinstance(value, Area):
        sheet = evaluator.document.sheets[value.sheet]
        cells = (
            sheet.get(row, column) for _, row, column in sorted(evaluator.calculation.failed.within(value))
        )
        value = next((cell for cell in cells if isinstance(cell, CellError)), None)
    if error := evaluator.error_in(value):
        raise Failed(error)


def numbers_in(evaluator: Evaluator, *arguments: Any) -> Any:
    """Text, TRUE, FALSE and blanks are passed over in a range or an array. Given directly, they are numbers."""
    parts: list[Any] = [()]
    for each in arguments:
        if isinstance(each, Area) and each.size == 1:
            cell = evaluator.contents(each)
            each = None if isinstance(cell, str | bool) else cell
        if isinstance(each, Area | Array):
            check_errors(evaluator, each)
            (block,) = evaluator.calculation.columns.blocks(each)
            parts.append(block.numbers[block.codes == NUMBER])
        elif each is not None:
            parts.append((as_number(given(each)),))
    return np.concatenate(parts)
