"""Whether a stored result differs from ours only as two programs' rounding, or an iteration's last step, can."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import partial
from itertools import islice

from xl_addin.spreadsheet.addresses import Area, Place
from xl_addin.spreadsheet.calculation import natives
from xl_addin.spreadsheet.calculation.evaluator import Scope
from xl_addin.spreadsheet.calculation.interpreter import Interpreter
from xl_addin.spreadsheet.calculation.operators import OPERATORS
from xl_addin.spreadsheet.calculation.stored import are_near, is_near
from xl_addin.spreadsheet.calculation.sweep import Sweep, laid_over
from xl_addin.spreadsheet.calculation.values import Array, Unknown, Value
from xl_addin.spreadsheet.cell_values import Cell
from xl_addin.spreadsheet.formulas.tree import Call, Node

LAST_DIGITS = 2e-14
"""What is left of a number that was saved at 15 digits, or summed in another order."""
_ARITHMETIC, _FUNCTIONS, _SEARCHES = 1e-11, 1e-9, 1e-6
"""The share by which each kind of result may differ. Excel stops its search for a rate at 1e-7."""
_SEARCHING = {"IRR", "XIRR", "RATE", "YIELD"}
_ADDING = {
    *("SUM", "SUMIF", "SUMIFS", "SUMPRODUCT", "SUBTOTAL", "AGGREGATE", "AVERAGE", "AVERAGEIF", "AVERAGEIFS"),
    *("NPV", "XNPV", "PV", "FV", "IPMT", "PPMT", "MOD", "MMULT"),
}
_MOST_NUDGES, _MARGIN = 50, 5
_LAST_STEP = 1e-3
"""The most, as a share of a result. Excel's usual change of 0.001 would hide an edit to a rate in a loop."""


def follows(sweep: Sweep, place: Place, stored: list[Cell], ours: list[Cell]) -> bool:
    if stored == ours and type(stored[0]) is float and len(ours) == 1:
        return type(ours[0]) is float
    if are_near(stored, ours, _ARITHMETIC, 0):
        return True
    lenient = _Lenient(sweep, place)
    try:
        other = laid_over(sweep.evaluate(lenient), sweep.formulas[place].area)
        if any(are_near(stored, each, lenient.share, lenient.allowed(each)) for each in (ours, other)):
            return True
        return _is_last_step(sweep, place, stored, ours)
    except Unknown:
        return False


def _is_last_step(sweep: Sweep, place: Place, stored: list[Cell], ours: list[Cell]) -> bool:
    """When Excel stops iterating, a formula may have read cells that then moved a little more."""
    if not sweep.iteration or not are_near(stored, ours, 0, change := sweep.iteration.change):
        return False
    if not all(
        _is_residue(a, change) or is_near(a, b, _LAST_STEP) for a, b in zip(stored, ours, strict=True)
    ):
        return False
    moved = 0.0
    for cell in islice(sweep.iterated_in(sweep.reads[place]), _MOST_NUDGES):
        (value,) = sweep.values_in(cell.area)
        if type(value) is float:
            sweep.put(cell, value + change)
            try:
                nudged = laid_over(sweep.evaluate(Interpreter(sweep, place)), sweep.formulas[place].area)
            finally:
                sweep.put(cell, value)
            pairs = zip(nudged, ours, strict=True)
            moved += max((abs(a - b) for a, b in pairs if type(a) is float and type(b) is float), default=0)
    return are_near(stored, ours, 0, _MARGIN * moved)


def _is_residue(cell: Cell, change: float) -> bool:
    return type(cell) is float and abs(cell) <= _MARGIN * change


class _Lenient(Interpreter):
    """It takes a sum that is lost in rounding for 0, and numbers that close for equal, and notes what can be lost."""

    def __init__(self, sweep: Sweep, place: Place) -> None:
        super().__init__(sweep, place)
        self.share = _ARITHMETIC
        self._floor, self._largest, self._loss = 0.0, 0.0, 1.0
        self._areas: list[Area] = []
        self.operators = {
            **OPERATORS,
            **{sign: partial(self._add, OPERATORS[sign]) for sign in "+-"},
            **{sign: partial(_compare, OPERATORS[sign]) for sign in ("=", "<>", "<", ">", "<=", ">=")},
        }

    def allowed(self, results: list[Cell]) -> float:
        """The rounding of the largest sum, unless the result is on a smaller scale, as a ratio of sums is."""
        size = max((abs(cell) for cell in results if type(cell) is float), default=0)
        scale = min(self._largest, self._loss * size) if self._loss < math.inf else self._largest
        return max(self._floor, LAST_DIGITS * scale)

    def result(self, node: Node, scope: Scope) -> Cell | Array:
        return self.operand(node, scope)

    def read(self, area: Area, *, unknown_too: bool = False) -> None:
        super().read(area, unknown_too=unknown_too)
        self._areas.append(area)

    def value(self, node: Node, scope: Scope) -> Value:
        first = len(self._areas)
        result = super().value(node, scope)
        if not (isinstance(node, Call) and natives.is_native(node.name)):
            return result
        if node.name in _SEARCHING:
            self.share, self._floor = _SEARCHES, _SEARCHES / 5
        elif node.name != "SUM":
            self.share = max(self.share, _FUNCTIONS)
        if node.name in _ADDING and type(result) is float:
            cells = (
                cell
                for area in self._areas[first:]
                for _, cell in self.document.sheets[area.sheet].cells(area)
            )
            return self._sum(result, sum(abs(cell) for cell in cells if type(cell) is float))
        return result

    def _add(self, operator: Callable[[Cell, Cell], Cell], left: Cell, right: Cell) -> Cell:
        result = operator(left, right)
        if type(result) is float and type(left) is float and type(right) is float:
            return self._sum(result, abs(left) + abs(right))
        return result

    def _sum(self, result: float, size: float) -> float:
        self._largest = max(self._largest, size)
        if abs(result) > LAST_DIGITS * size:
            self._loss = max(self._loss, size / abs(result))
            return result
        self._loss = math.inf if size else self._loss
        return 0.0


def _compare(operator: Callable[[Cell, Cell], Cell], left: Cell, right: Cell) -> Cell:
    is_close = (
        type(left) is float and type(right) is float and abs(left - right) <= 2 * LAST_DIGITS * abs(left)
    )
    return operator(left, left if is_close else right)
