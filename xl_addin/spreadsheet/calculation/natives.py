"""A call of one of Excel's own functions: its arguments made ready, then its version in `library`."""

from __future__ import annotations

import inspect
import math
import sys
from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

from windcore.errors import LimitError
from xl_addin.spreadsheet.addresses import Area
from xl_addin.spreadsheet.calculation.coercion import END_OF_DATES, as_flag, as_number, as_text
from xl_addin.spreadsheet.calculation.evaluator import Evaluator, Scope
from xl_addin.spreadsheet.calculation.library import FORMULAS, VERSIONS
from xl_addin.spreadsheet.calculation.library.arguments import OutOfDomain
from xl_addin.spreadsheet.calculation.signatures import (
    CURRENT_NAMES,
    ONE_VALUE,
    SIGNATURES,
    TOOLPAK,
    letters_of,
)
from xl_addin.spreadsheet.calculation.values import (
    Areas,
    Array,
    Failed,
    Lambda,
    Unknown,
    Value,
    cell_by_cell,
    failed,
)
from xl_addin.spreadsheet.cell_values import Cell, CellError
from xl_addin.spreadsheet.formulas.tree import SKIPPED, Call, Cells, Name, TablePart


def is_native(name: str) -> bool:
    return name in SIGNATURES or name in CURRENT_NAMES


def call(evaluator: Evaluator, node: Call, scope: Scope) -> Value:
    name = CURRENT_NAMES.get(node.name, node.name)
    letters, arguments = _arguments(evaluator, name, node, scope)
    formula = FORMULAS.get(name)
    if not _takes(formula or VERSIONS[name], len(arguments) + (not formula)):
        raise Unknown(f"{name} is not calculated with {len(arguments)} arguments")

    def once(given: Sequence[Any]) -> Value:
        try:
            if name in TOOLPAK:
                _check_toolpak(name, letters, given)
            ready = list(map(_ready, letters, given))
            result = _worked(name, formula, ready) if formula else VERSIONS[name](evaluator, *ready)
            if isinstance(result, int | float) and not isinstance(result, bool):
                if not math.isfinite(result):
                    raise OverflowError
                return float(result) if abs(result) >= sys.float_info.min else 0.0
            return result
        except OutOfDomain as failure:
            return CellError(failure.error.code, f"{name} {failure.error.reason}")
        except Failed as failure:
            return failure.error
        except ZeroDivisionError:
            return CellError("#DIV/0!", f"{name} divides by zero, or has too few numbers")
        except OverflowError:
            return CellError("#NUM!", f"{name} gives a number that is too large")

    varying = [i for i, each in enumerate(arguments) if letters[i] in ONE_VALUE and isinstance(each, Array)]
    if not varying:
        return once(arguments)
    known: dict[Any, Cell] = {}

    def for_cell(*cells: Cell) -> Cell:
        key = (*cells, *map(type, cells))  # To Python, TRUE and 1 are the same key.
        if key not in known:
            given = list(arguments)
            for position, cell in zip(varying, cells, strict=True):
                given[position] = cell
            result = evaluator.contents(once(given))
            known[key] = result.cells[0] if isinstance(result, Array) else result
        return known[key]

    return cell_by_cell(for_cell, [arguments[position] for position in varying])


def _arguments(evaluator: Evaluator, name: str, node: Call, scope: Scope) -> tuple[list[str], list[Any]]:
    letters, arguments = [], []
    wanted = letters_of(name, len(node.arguments))
    if len(wanted) < len(node.arguments):
        raise Unknown(f"{name} is not calculated with {len(node.arguments)} arguments")
    for letter, argument in zip(wanted, node.arguments, strict=True):
        values: Sequence[Any]
        if argument is SKIPPED:
            values = [SKIPPED]
        elif letter in ONE_VALUE:
            values = [evaluator.operand(argument, scope)]
            if (
                name in TOOLPAK
                and isinstance(values[0], Array)
                and isinstance(argument, Cells | Name | TablePart)
            ):
                raise Unknown(f"{name} is not calculated on a range where one value is due", "#VALUE!")
        else:
            value = evaluator.value(argument, scope if letter == "r" else scope.forced())
            values = value.areas if isinstance(value, Areas) and SIGNATURES[name].endswith("*r") else [value]
        for each in values:
            if isinstance(each, Areas | Lambda):
                raise Unknown(f"{name} is not calculated with several ranges, or a function, as one argument")
            if isinstance(each, Area) and letter != "p":
                evaluator.read(each)
            letters.append(letter)
            arguments.append(each)
    return letters, arguments


def _check_toolpak(name: str, letters: Sequence[str], given: Sequence[Any]) -> None:
    if any(each is SKIPPED for each in given[:2]):
        raise Unknown(f"{name} is not calculated with an argument left out", "#N/A")
    for letter, each in zip(letters, given, strict=True):
        if isinstance(each, CellError):
            return
        if letter in "nid" and isinstance(each, bool):
            raise failed("#VALUE!", f"{name} does not take TRUE or FALSE for a number")


def _worked(name: str, formula: Callable[..., Value], arguments: Sequence[Any]) -> Value:
    try:
        return formula(*(0.0 if each is SKIPPED else each for each in arguments))
    except LimitError:
        raise
    except ValueError:
        raise failed("#NUM!", f"{name} has no result for these numbers") from None


def _ready(letter: str, value: Any) -> Any:
    if value is SKIPPED:
        return "" if letter == "t" else value
    if letter == "n":
        return as_number(value)
    if letter == "i":
        return float(math.trunc(as_number(value)))
    if letter == "d":
        if not 0 <= (day := as_number(value)) < END_OF_DATES:
            raise failed("#NUM!", f"{day:g} is not a date")
        return day
    if letter == "f":
        return as_flag(value)
    if letter == "t":
        return as_text(value)
    if letter in "va" and isinstance(value, CellError):
        raise Failed(value)
    return value


@cache
def _takes(function: Callable[..., Value], count: int) -> bool:
    try:
        inspect.signature(function).bind(*range(count))
    except TypeError:
        return False
    return True
