"""The functions that choose which of their arguments to work out."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace

from xl_addin.spreadsheet.calculation import ranges
from xl_addin.spreadsheet.calculation.coercion import as_flag, as_number
from xl_addin.spreadsheet.calculation.evaluator import Evaluator, Scope
from xl_addin.spreadsheet.calculation.operators import OPERATORS
from xl_addin.spreadsheet.calculation.values import (
    Array,
    Failed,
    Lambda,
    Unknown,
    Value,
    cell_by_cell,
    failed,
)
from xl_addin.spreadsheet.cell_values import Cell, CellError
from xl_addin.spreadsheet.formulas.tokens import bare_name
from xl_addin.spreadsheet.formulas.tree import SKIPPED, Call, Constant, Name, Node


def _if(evaluator: Evaluator, call: Call, scope: Scope) -> Value:
    _count(call, 2, 3)
    branches = (*call.arguments[1:], Constant(False))[:2]
    return _choose(evaluator, call, scope, branches, lambda test: 0 if as_flag(test) else 1)


def _ifs(evaluator: Evaluator, call: Call, scope: Scope) -> Value:
    _count(call, 2, 254)
    test, branch, *rest = call.arguments
    otherwise = Call(call.name, tuple(rest)) if rest else Constant(CellError("#N/A", "no test of IFS is met"))
    return _if(evaluator, Call(call.name, (test, branch, otherwise)), scope)


def _numbered(evaluator: Evaluator, call: Call, scope: Scope) -> Value:
    _count(call, 2, 255)

    def position(number: Cell) -> int:
        if not 1 <= as_number(number) < len(call.arguments):
            raise failed("#VALUE!", f"CHOOSE has no choice {as_number(number):g}")
        return int(as_number(number)) - 1

    return _choose(evaluator, call, scope, call.arguments[1:], position)


def _switch(evaluator: Evaluator, call: Call, scope: Scope) -> Value:
    _count(call, 3, 254)
    rest = call.arguments[1:]
    cases = rest[: len(rest) // 2 * 2 : 2]
    otherwise = rest[-1] if len(rest) % 2 else Constant(CellError("#N/A", "no case of SWITCH is met"))

    def position(value: Cell) -> int:
        for number, case in enumerate(cases):
            wanted = evaluator.operand(case, scope)
            if isinstance(wanted, Array):
                raise Unknown("SWITCH is calculated only with single values as its cases")
            if as_flag(OPERATORS["="](value, wanted)):
                return number
        return len(cases)

    return _choose(evaluator, call, scope, [*rest[1::2], otherwise], position)


def _choose(
    evaluator: Evaluator, call: Call, scope: Scope, branches: Sequence[Node], position: Callable[[Cell], int]
) -> Value:
    test = _tested(evaluator, call, scope)
    branches = [Constant(0.0) if branch is SKIPPED else branch for branch in branches]

    def pick(value: Cell, *options: Cell) -> Cell:
        try:
            return options[position(value)]
        except Failed as failure:
            return failure.error

    if isinstance(test, Array):
        options = [evaluator.contents(evaluator.value(branch, scope)) for branch in branches]
        return cell_by_cell(pick, [test, *options])
    try:
        chosen = branches[position(test)]
    except Failed as failure:
        return failure.error
    return evaluator.value(chosen, scope)


def _if_error(evaluator: Evaluator, call: Call, scope: Scope) -> Value:
    _count(call, 2, 2)

    def is_caught(cell: Cell) -> bool:
        return isinstance(cell, CellError) and (call.name == "IFERROR" or cell.code == "#N/A")

    tried = _tested(evaluator, call, scope)
    if not any(map(is_caught, tried.cells if isinstance(tried, Array) else [tried])):
        return tried
    instead = evaluator.operand(call.arguments[1], scope)
    return cell_by_cell(lambda cell, other: other if is_caught(cell) else cell, [tried, instead])


def _tested(evaluator: Evaluator, call: Call, scope: Scope) -> Cell | Array:
    """The first argument. In a plain formula Excel does not work these functions as arrays, even in SUMPRODUCT."""
    test = evaluator.operand(call.arguments[0], scope)
    if isinstance(test, Array) and scope.is_forced:
        in_line = evaluator.operand(call.arguments[0], scope.unforced())
        if not isinstance(in_line, Array):
            raise Unknown(f"{call.name} over a range needs the formula to be entered as an array", "#VALUE!")
    return test


def _let(evaluator: Evaluator, call: Call, scope: Scope) -> Value:
    _count(call, 3, 253)
    for name, node in zip(call.arguments[:-1:2], call.arguments[1::2], strict=False):
        value = evaluator.value(node, scope.as_array())
        scope = replace(scope, variables={**scope.variables, _variable(name): value})
    return evaluator.value(call.arguments[-1], scope.as_array())


def _lambda(_evaluator: Evaluator, call: Call, scope: Scope) -> Value:
    _count(call, 1, 254)
    return Lambda(tuple(map(_variable, call.arguments[:-1])), call.arguments[-1], scope.as_array())


def _single(evaluator: Evaluator, call: Call, scope: Scope) -> Value:
    _count(call, 1, 1)
    value = ranges.in_line(evaluator.place, evaluator.value(call.arguments[0], scope))
    return value.cells[0] if isinstance(value, Array) else value


def _variable(node: Node) -> str:
    if not isinstance(node, Name):
        raise Unknown("LET and LAMBDA are calculated only with plain names for their variables")
    return bare_name(node.name)


def _count(call: Call, least: int, most: int) -> None:
    if not least <= len(call.arguments) <= most:
        raise Unknown(f"{call.name} cannot take {len(call.arguments)} arguments")


FORMS: dict[str, Callable[[Evaluator, Call, Scope], Value]] = {
    "IF": _if,
    "IFS": _ifs,
    "CHOOSE": _numbered,
    "SWITCH": _switch,
    "IFERROR": _if_error,
    "IFNA": _if_error,
    "LET": _let,
    "LAMBDA": _lambda,
    "SINGLE": _single,
}
