"""What-if data tables: each case puts other values in the input cells, and recalculates what rests on them."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, field

from xl_addin.spreadsheet.addresses import Area, Place
from xl_addin.spreadsheet.calculation.interpreter import Interpreter
from xl_addin.spreadsheet.calculation.order import Order
from xl_addin.spreadsheet.calculation.stored import are_near
from xl_addin.spreadsheet.calculation.sweep import Sweep, first_values, laid_over
from xl_addin.spreadsheet.calculation.values import Array, Failure, Unknown
from xl_addin.spreadsheet.cell_values import Cell, CellError
from xl_addin.spreadsheet.xlsx.worksheet import Formula

TOO_LARGE = CellError("#N/A", "the data table is too large to check")

_CHAINS, _ITERATIONS = 1e-7, 1e-3
"""The share by which a case may differ from Excel's: after many formulas, and after a circular block."""


@dataclass
class DataTable:
    """One attempt at a table. It keeps its finished cases while it waits for a formula that a later one needs.

    `work` counts the formulas calculated for it, and `reads` are the ranges that they used.
    """

    base: Sweep
    formula: Formula
    reads: dict[Area, None] = field(default_factory=dict)
    work: int = 0
    is_circular: bool = False
    _cells: dict[Place, Cell] = field(default_factory=dict)

    def result(self, most_work: float = math.inf) -> Array:
        area = self.formula.area
        inputs = self._inputs()
        frame = Area(area.sheet, max(area.top - 1, 1), max(area.left - 1, 1), area.bottom, area.right)
        cases = list(self._cases(inputs))
        edges = {cell: None for given, shown in cases for cell in (*given.values(), *shown.values())}
        if not all(frame.meets(cell.area) for cell in edges):
            raise Unknown("the data table has no room for its row and column of values", "#REF!")
        evaluator = Interpreter(self.base, area.corner)
        for cell in (*edges, *inputs):
            self.reads[cell.area] = None
            evaluator.read(cell.area)
        resting = self.base.resting_on(inputs) - {*inputs, area.corner}
        if any(cell in resting or cell in inputs for given, _ in cases for cell in given.values()):
            raise Unknown("the values that the data table tries depend on its own input cell", "#N/A")
        areas = {place: self.base.formulas[place].area for place in resting}
        for number, (given, shown) in enumerate(cases, start=1):
            if not shown.keys() <= self._cells.keys():
                self._cells |= _Case(self, areas).results(given, shown)
                if self.work * len(cases) / number > most_work:
                    raise Unknown(TOO_LARGE)
        return self.base.as_kept(
            Array([self._cells[cell] for cell in area.places()], area.height, area.width), area
        )

    def follows(self, stored: list[Cell], ours: list[Cell]) -> bool:
        share = _ITERATIONS if self.is_circular else _CHAINS
        return are_near(
            stored,
            ours,
            share,
            self.base.iteration.change if self.is_circular and self.base.iteration else share,
        )

    def _inputs(self) -> list[Place]:
        try:
            return [
                Area.at(self.formula.area.sheet, each).corner for each in self.formula.table_inputs if each
            ]
        except ValueError:
            raise Unknown("the data table has lost its input cell", "#REF!") from None

    def _cases(self, inputs: list[Place]) -> Iterator[tuple[dict[Place, Place], dict[Place, Place]]]:
        """For each: the cell whose value each input takes, and the cell whose result each of the table's shows."""
        area, (across, down) = self.formula.area, self.formula.table_inputs
        cases: dict[tuple[Place, ...], dict[Place, Place]] = {}
        for cell in area.places():
            above, beside = cell._replace(row=area.top - 1), cell._replace(column=area.left - 1)
            if across and down:
                cases[above, beside] = {cell: above._replace(column=area.left - 1)}
            else:
                cases.setdefault((above if across else beside,), {})[cell] = beside if across else above
        return ((dict(zip(inputs, tried, strict=True)), shown) for tried, shown in cases.items())


class _Case(Sweep):
    """It works in the workbook's own cells, and puts back all that they held."""

    def __init__(self, table: DataTable, areas: dict[Place, Area]) -> None:
        vars(self).update(vars(table.base))
        self.begin(Order(self.document.sheets, areas, outer=table.base.order))
        self._table = table
        self._held: dict[Place, Cell] = {}

    def results(self, given: dict[Place, Place], shown: dict[Place, Place]) -> dict[Place, Cell]:
        self.report(f"Calculating the data table {self._table.formula.area}")
        try:
            for cell, source in given.items():
                self.put(cell, self.values_in(source.area)[0])
            self.order.run(self, shown.values())
            return {cell: _own(self.values_in(source.area)[0]) for cell, source in shown.items()}
        finally:
            for cell, value in self._held.items():
                super().put(cell, value)
            self.add_in.forget()

    def report(self, doing: str) -> None:
        self._table.base.report(doing)

    def put(self, cell: Place, value: Cell) -> None:
        self._held.setdefault(cell, self.document.sheets[cell.sheet].get(cell.row, cell.column))
        self.add_in.forget()
        if isinstance(value, CellError):
            self.failed.add(cell)
        super().put(cell, value)

    def recalculate(self, place: Place) -> None:
        formula, evaluator = self.formulas[place], Interpreter(self, place)
        if formula.kind == "data table":
            raise Unknown("one data table rests on another", "#N/A")
        array = self.evaluate(evaluator)
        if formula.kind == "dynamic" and place.area.sized(array.height, array.width) != formula.area:
            raise Unknown(f"{place} spills to another size in one case of the data table", "#N/A")
        self._fill(place, laid_over(array, formula.area))
        self.reads[place] = tuple(evaluator.reads)
        self._table.reads |= evaluator.reads
        self._table.work += 1
        if place in self.add_in.callers:
            self.add_in.callers.add(self._table.formula.area.corner)

    calculate = recalculate

    def assume(self, place: Place) -> None:
        self._fill(place, first_values(self.values_in(self.formulas[place].area)))

    def close(self, block: list[Place]) -> None:
        self._table.is_circular = True
        self.iterate(block)

    def give_up(self, place: Place, error: CellError) -> None:
        raise Unknown(f"in one case of the data table, {error.reason}", error.code)

    def _fill(self, place: Place, values: list[Cell]) -> None:
        for cell, value in zip(self.formulas[place].area.places(), values, strict=True):
            self.put(cell, value)


def _own(cell: Cell) -> Cell:
    """An error in a case is the table's, as the cell that it began in no longer shows it."""
    if not isinstance(cell, CellError):
        return cell
    cause = cell.cause if isinstance(cell, Failure) else cell.reason
    return CellError(cell.code, f"in this case of the data table: {cause or cell.code}")
