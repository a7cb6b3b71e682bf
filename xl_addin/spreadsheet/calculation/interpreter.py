"""Walking a formula's tree: operators, names and calls."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

from windcore import checks
from xl_addin.spreadsheet.calculation import branching, natives, ranges
from xl_addin.spreadsheet.calculation.evaluator import Evaluator, Mode, Scope
from xl_addin.spreadsheet.calculation.operators import OPERATORS, last_sum
from xl_addin.spreadsheet.calculation.values import (
    Array,
    Lambda,
    Unknown,
    Value,
    cell_by_cell,
    from_grid,
)
from xl_addin.spreadsheet.cell_values import Cell, CellError
from xl_addin.spreadsheet.formulas.tokens import bare_name
from xl_addin.spreadsheet.formulas.tree import (
    Call,
    Cells,
    Chain,
    Constant,
    Matrix,
    Name,
    Node,
    TablePart,
    Unary,
)
from xl_addin.spreadsheet.limits import MAX_LAMBDA_CALLS, MAX_NESTING
from xl_addin.spreadsheet.xlsx.document import DefinedName


class Interpreter(Evaluator):
    operators = OPERATORS
    _lambda_calls = 0

    def result(self, node: Node, scope: Scope) -> Cell | Array:
        """What the whole formula comes to."""
        if isinstance(node, Chain) and node.rest[-1][0] in ("+", "-"):
            *earlier, (sign, last) = node.rest
            left = self.operand(Chain(node.first, tuple(earlier)) if earlier else node.first, scope)
            return cell_by_cell(partial(last_sum, sign), [left, self.operand(last, scope)])
        return self.operand(node, scope)

    def value(self, node: Node, scope: Scope) -> Value:
        """Part of a formula. A reference stays a reference, and its cells are not yet read."""
        if isinstance(node, Constant):
            return node.value
        if isinstance(node, Cells):
            return ranges.on_sheets(self, node.prefix, node.bounds(scope.down, scope.across))
        if isinstance(node, Call):
            return self._call(node, scope)
        if isinstance(node, Chain):
            return self._chain(node, scope)
        if isinstance(node, Name):
            return self._name(node, scope)
        if isinstance(node, Matrix):
            return from_grid(list(map(list, node.rows)))
        if isinstance(node, TablePart):
            return ranges.table_part(self, node)
        return self._unary(node, scope)

    def operand(self, node: Node, scope: Scope) -> Cell | Array:
        """Part of a formula, where one value is due."""
        value = self.value(node, scope)
        return self.contents(ranges.in_line(self.place, value) if scope.is_plain else value)

    def _unary(self, node: Unary, scope: Scope) -> Value:
        if node.sign == "(":
            return self.value(node.operand, scope)
        sign, number = ("*", -1.0) if node.sign == "-" else ("/", 100.0)
        return cell_by_cell(OPERATORS[sign], [self.operand(node.operand, scope), number])

    def _chain(self, node: Chain, scope: Scope) -> Value:
        if node.rest[0][0] not in OPERATORS:
            joined = self.value(node.first, scope)
            for sign, operand in node.rest:
                joined = ranges.combined(sign, joined, self.value(operand, scope))
            return joined
        result = self.operand(node.first, scope)
        for sign, operand in node.rest:
            result = cell_by_cell(self.operators[sign], [result, self.operand(operand, scope)])
        return result

    def _name(self, node: Name, scope: Scope) -> Value:
        if not node.prefix and bare_name(node.name) in scope.variables:
            return scope.variables[bare_name(node.name)]
        defined = self.document.find_name(node.name, ranges.home_of(self, node.prefix, scope.home))
        if defined is not None:
            return self._defined(defined, scope)
        if node.name.lower() in self.document.tables:
            return ranges.table_part(self, TablePart("", f"{node.name}[]"))
        if node.name.lower().startswith("_xl"):
            raise Unknown(f"{node.name} cannot be calculated without Excel")
        return CellError("#NAME?", f"the name {node.name} is not defined")

    def _defined(self, defined: DefinedName, scope: Scope) -> Value:
        """A name's relative references are stored as seen from A1, and it is always worked as an array."""
        if defined.key not in self._named:
            if scope.depth >= MAX_NESTING:
                raise Unknown(f"the name {defined.name} refers to itself, or names are nested too deeply")
            inner = Scope(
                Mode.ARRAY, self.place.row - 1, self.place.column - 1, defined.sheet, {}, scope.depth + 1
            )
            self._named[defined.key] = self.value(self.calculation.tree(defined.text), inner)
        return self._named[defined.key]

    def _call(self, node: Call, scope: Scope) -> Value:
        if node.name in self.calculation.add_in.names:
            arguments = [self.value(argument, scope.as_array()) for argument in node.arguments]
            return self.calculation.add_in.call(self, node.name, arguments)
        if node.foreign:
            raise Unknown(f"{node.name} belongs to another add-in or workbook")
        if form := branching.FORMS.get(node.name):
            return form(self, node, scope)
        if natives.is_native(node.name):
            return natives.call(self, node, scope)
        defined = self.document.find_name(node.name, scope.home)
        called = scope.variables.get(node.name) or (defined and self._defined(defined, scope))
        if isinstance(called, Lambda):
            return self._apply(called, node, scope)
        raise Unknown(self.calculation.add_in.no_such_function(node.name))

    def _apply(self, function: Lambda, node: Call, scope: Scope) -> Value:
        self._lambda_calls += 1
        checks.within_limit("calls of a LAMBDA in one formula", self._lambda_calls, MAX_LAMBDA_CALLS)
        if len(node.arguments) != len(function.parameters):
            raise Unknown(f"{node.name} is not given its {len(function.parameters)} arguments")
        given = [self.value(argument, scope) for argument in node.arguments]
        variables = {**function.scope.variables, **dict(zip(function.parameters, given, strict=True))}
        return self.value(function.body, replace(function.scope, variables=variables))
