"""A call of one of Excel's own functions: its arguments made ready, then formualizer or our own version."""

from __future__ import annotations

import inspect
import math
from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

from xl_addin.spreadsheet.addresses import Area
from xl_addin.spreadsheet.calculation.coercion import as_number, as_text
from xl_addin.spreadsheet.calculation.evaluator import Evaluator, Scope
from xl_addin.spreadsheet.calculation.library import own_versions
from xl_addin.spreadsheet.calculation.signatures import CURRENT_NAMES, ONE_VALUE, SIGNATURES, letters_of
from xl_addin.spreadsheet.calculation.values import Areas, Array, Failed, Lambda, Unknown, Value, cell_by_cell
from xl_addin.spreadsheet.cell_values import Cell, CellError
from xl_addin.spreadsheet.formulas.tree import SKIPPED, Call


def is_native(name: str) -> bool:
    return name in SIGNATURES or name in CURRENT_NAMES


def call(evaluator: Evaluator, node: Call, scope: Scope) -> Value:
    name = CURRENT_NAMES.get(node.name, node.name)
    letters, arguments = _arguments(evaluator, name, node, scope)
    own = own_versions().get(name)
    if own and not _takes(own, len(arguments)):
        raise Unknown(f"{name} is not calculated with {len(arguments)} arguments")

    def once(given: Sequence[Any]) -> Value:
        try:
            ready = list(map(_ready, letters, given))
            result = own(evaluator, *ready) if own else evaluator.engine_call(name, ready)
            if type(result) is float and not math.isfinite(result):
                raise OverflowError
            return result
        except Failed as failure:
            return failure.error
        except ZeroDivisionError:
            return CellError("#DIV/0!", f"{name} divides by zero")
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


def _ready(letter: str, value: Any) -> Any:
    if value is SKIPPED:
        return "" if letter == "t" else value
    if letter == "n":
        return as_number(value)
    if letter == "t":
        return as_text(value)
    if letter in "va" and isinstance(value, CellError):
        raise Failed(value)
    return value


@cache
def _takes(function: Callable[..., Value], count: int) -> bool:
    try:
        inspect.signature(function).bind(*range(count + 1))
    except TypeError:
        return False
    return True
