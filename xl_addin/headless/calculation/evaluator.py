"""Working out one formula from its tree."""

from __future__ import annotations

import enum
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import TYPE_CHECKING

from windcore import checks
from xl_addin.cells import Cell, CellError
from xl_addin.functions import all_functions
from xl_addin.headless.addresses import Area, Place
from xl_addin.headless.calculation import branching, natives, ranges
from xl_addin.headless.calculation.operators import OPERATORS, last_sum
from xl_addin.headless.calculation.values import (
    Areas,
    Array,
    Lambda,
    Unknown,
    Value,
    Variables,
    cell_by_cell,
    from_grid,
)
from xl_addin.headless.formulas.tokens import bare_name
from xl_addin.headless.formulas.tree import Call, Cells, Chain, Constant, Matrix, Name, Node, TablePart, Unary
from xl_addin.headless.limits import MAX_ARRAY_CELLS, MAX_LAMBDA_CALLS, MAX_NESTING
from xl_addin.headless.xlsx.document import DefinedName, NameKey

if TYPE_CHECKING:
    from xl_addin.headless.calculation.run import Calculation


class Mode(enum.Enum):
    """What becomes of a range where one value is due."""

    PLAIN = enum.auto()
    """The cell in line with the formula is taken, as in any formula not stored as an array."""
    FORCED = enum.auto()
    """In a plain formula, but inside an argument that is always an array, as SUMPRODUCT's are."""
    ARRAY = enum.auto()


@dataclass(frozen=True, slots=True)
class Scope:
    """Relative references move `down` and `across`. `home` is the sheet whose own names are in sight."""

    mode: Mode
    down: int
    across: int
    home: str | None
    variables: Variables = field(default_factory=dict)
    depth: int = 0

    def forced(self) -> Scope:
        return self._in(Mode.FORCED) if self.is_plain else self

    def unforced(self) -> Scope:
        return self._in(Mode.PLAIN)

    def as_array(self) -> Scope:
        return self._in(Mode.ARRAY)

    def _in(self, mode: Mode) -> Scope:
        return Scope(mode, self.down, self.across, self.home, self.variables, self.depth)

    @property
    def is_plain(self) -> bool:
        return self.mode is Mode.PLAIN

    @property
    def is_forced(self) -> bool:
        return self.mode is Mode.FORCED


class Evaluator:
    """One attempt at the formula in one cell. `reads` are the ranges whose values it has used."""

    def __init__(self, calculation: Calculation, place: Place) -> None:
        self.calculation = calculation
        self.document = calculation.document
        self.place = place
        self.reads: dict[Area, None] = {}
        self.draws = 0
        self._named: dict[NameKey, Value] = {}
        self._lambda_calls = 0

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

    def where_typed(self, node: Node) -> Value:
        """A formula as if it had been typed in this cell."""
        return self.value(node, Scope(Mode.ARRAY, 0, 0, self.place.sheet))

    @property
    def own_area(self) -> Area:
        """The cells that the formula was entered in."""
        formula = self.document.sheets[self.place.sheet].formulas.get(self.place)
        return formula.area if formula and formula.kind == "array" else self.place.area

    def operand(self, node: Node, scope: Scope) -> Cell | Array:
        """Part of a formula, where one value is due."""
        value = self.value(node, scope)
        return self.contents(ranges.in_line(self.place, value) if scope.is_plain else value)

    def contents(self, value: Value) -> Cell | Array:
        """The cells of a range, read; anything else as it is."""
        if isinstance(value, Areas | Lambda):
            return CellError("#VALUE!", "several ranges, or a function, stand where a value is due")
        if not isinstance(value, Area):
            return value
        self.read(value)
        sheet = self.document.sheets[value.sheet]
        if value.top == value.bottom and value.left == value.right:
            return sheet.get(value.top, value.left)
        rows = range(value.top, max(value.top, min(value.bottom, sheet.last_row + 1)) + 1)
        checks.within_limit(f"cells in {value}", len(rows) * value.width, MAX_ARRAY_CELLS)
        cells: list[Cell] = [None] * (len(rows) * value.width)
        for column in sheet.columns_in(value):
            cells[column - value.left :: value.width] = map(sheet.values[column].get, rows)
        return Array(cells, value.height, value.width)

    def read(self, area: Area, *, unknown_too: bool = False) -> None:
        """Make sure that the area is up to date, or give up this attempt until it is."""
        if area not in self.reads:
            self.calculation.order.require(area)
            self.reads[area] = None
        if not unknown_too and (place := self.calculation.unknown.first(area)):
            raise Unknown(self.calculation.unknown_errors[place])

    def error_in(self, value: object, wanted: Callable[[CellError], bool] = bool) -> CellError | None:
        """The first error in a value that has been read."""
        cells: Iterable[object] = [value]
        if isinstance(value, Area):
            sheet = self.document.sheets[value.sheet]
            cells = (sheet.get(row, column) for _, row, column in self.calculation.failed.within(value))
        elif isinstance(value, Array):
            cells = value.cells
        return next((cell for cell in cells if isinstance(cell, CellError) and wanted(cell)), None)

    def engine_call(self, name: str, arguments: Sequence[object]) -> Cell | Array:
        """formualizer's answer. An error that it only passes on keeps its own reason."""
        result = self.calculation.engine.call(name, arguments)
        if isinstance(result, CellError):
            errors = (self.error_in(each, lambda error: error.code == result.code) for each in arguments)
            return next(filter(None, errors), result)
        return result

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
            result = cell_by_cell(OPERATORS[sign], [result, self.operand(operand, scope)])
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
        if function := all_functions().get(node.name):
            arguments = [self.value(argument, scope.as_array()) for argument in node.arguments]
            return self.calculation.add_in.call(self, function, arguments)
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
