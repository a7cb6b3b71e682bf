"""One calculation of a whole workbook, which leaves each result in its cell."""

from __future__ import annotations

import datetime as dt
from collections.abc import Iterator
from contextlib import contextmanager

from windcore import checks
from windcore.errors import InputError, LimitError
from xl_addin.spreadsheet.addresses import Area, Place
from xl_addin.spreadsheet.calculation import spills
from xl_addin.spreadsheet.calculation.engine import Engine
from xl_addin.spreadsheet.calculation.evaluator import AddIn, Mode, Scope
from xl_addin.spreadsheet.calculation.interpreter import Interpreter
from xl_addin.spreadsheet.calculation.order import Order
from xl_addin.spreadsheet.calculation.patterns import patterns_of
from xl_addin.spreadsheet.calculation.values import Array, Failure, Unknown, Value
from xl_addin.spreadsheet.cell_index import CellIndex
from xl_addin.spreadsheet.cell_values import Cell, CellError, date_system
from xl_addin.spreadsheet.formulas.tokens import FormulaError
from xl_addin.spreadsheet.formulas.tree import Call, Node, parse
from xl_addin.spreadsheet.limits import MAX_RESULT_CELLS
from xl_addin.spreadsheet.reporting import Problem, Progress
from xl_addin.spreadsheet.xlsx.document import Document
from xl_addin.spreadsheet.xlsx.worksheet import Formula

_MOST_PASSES = 50


class Calculation:
    """Making one calculates the document.

    `reads` are the ranges whose values each formula used. `unknown` holds the cells that could not be calculated, and
    `volatile` those that used the clock, which stands still at `now`, or drew a random number.
    """

    def __init__(
        self,
        document: Document,
        add_in: AddIn,
        *,
        now: dt.datetime | None = None,
        progress: Progress | None = None,
    ) -> None:
        self.document = document
        self.add_in = add_in
        self.now = now or dt.datetime.now().replace(microsecond=0)
        self.formulas = dict(sorted(document.formulas().items(), key=lambda item: item[0][1:]))
        self._check_size(sum(formula.area.size for formula in self.formulas.values()))
        self._progress = progress
        self._trees: dict[str, Node] = {}
        self.patterns = patterns_of(self.formulas)
        anchors = spills.anchors_of(document, add_in, self.is_add_in_call)
        self._anchors = set(anchors)
        self._reached: dict[Place, Area] = {}
        self._stored_areas = {place: self.formulas[place].area for place in anchors}
        areas = {
            place: place.area if place in self._anchors else each.area
            for place, each in self.formulas.items()
        }
        self._formula_cells = CellIndex(cell for area in areas.values() for cell in area.places())
        for _ in range(_MOST_PASSES):
            self._start(Order(document.sheets, areas, anchors))
            with date_system(document.from_1904):
                self.order.run(self._calculate, self._circular)
            if not self.order.missed:
                return
            areas |= self._reached
        raise InputError(f"the tables that spill in {document.package.name} do not settle on a size")

    def tree(self, text: str) -> Node:
        if text not in self._trees:
            self._trees[text] = parse(text)
        return self._trees[text]

    def report(self, doing: str) -> None:
        if self._progress:
            self._progress(doing, 1 - len(self.order.waiting) / max(len(self.formulas), 1))

    def value_of(self, formula: str | Node, place: Place | None = None) -> Value:
        """What a formula would come to now, at `place`. A reference stays one, and what is unknown is an error."""
        place = place or Place(next(iter(self.document.sheets)), 1, 1)
        try:
            with date_system(self.document.from_1904), _as_unknown():
                return Interpreter(self, place).where_typed(
                    self.tree(formula) if isinstance(formula, str) else formula
                )
        except Unknown as unknown:
            return unknown.error

    @property
    def problems(self) -> list[Problem]:
        """One for each formula or typed value in error: the causes first, then the cells that only follow them.

        The add-in's causes lead, since a table that fails leaves blanks on which native formulas fail in turn.
        """
        sheets = list(self.document.sheets)

        def rank(place: Place) -> tuple[bool, bool, int, Place]:
            cell, error = self._errors[place]
            is_ours = place in self.formulas and self.add_in.is_called_in(self.patterns[place].text)
            return error.origin != cell, not is_ours, sheets.index(cell.sheet), cell

        ordered = (self._errors[place] for place in sorted(self._errors, key=rank))
        return [Problem(cell.sheet, cell.address, error.code, error.reason) for cell, error in ordered]

    def is_add_in_call(self, place: Place) -> bool:
        """Whether the formula is one call of the add-in, with nothing round it."""
        try:
            node = self.tree(self.patterns[place].text)
        except FormulaError:
            return False
        return isinstance(node, Call) and node.name in self.add_in.names

    def _check_size(self, cells: int) -> None:
        checks.within_limit(
            f"cells that the formulas of {self.document.package.name} fill", cells, MAX_RESULT_CELLS
        )

    def _start(self, order: Order) -> None:
        self.order = order
        self._spilled_cells = 0
        self.engine = Engine(self.document)
        self.add_in.start()
        self.reads: dict[Place, tuple[Area, ...]] = {}
        self.volatile: set[Place] = set()
        self.notes: list[str] = []
        self.failed, self.unknown = CellIndex(), CellIndex()
        self.unknown_errors: dict[Place, CellError] = {}
        self._errors: dict[Place, tuple[Place, Failure]] = {}
        for place, formula in self.formulas.items():
            self.document.sheets[place.sheet].clear(formula.area)
        for sheet in self.document.sheets.values():
            for column, cells in sheet.values.items():
                for row in [row for row, cell in cells.items() if isinstance(cell, CellError)]:
                    place, typed = Place(sheet.name, row, column), cells[row]
                    assert isinstance(typed, CellError)
                    is_rich = "vm" in sheet.cell_attributes.get(place, ())
                    reason = (
                        "the cell holds a picture or linked data"
                        if is_rich
                        else "the error is typed in the cell"
                    )
                    cells[row] = self._record(place, place, CellError(typed.code, reason))
                    if is_rich:  # It is stored as an error, but shows as none.
                        del self._errors[place]

    def _calculate(self, place: Place) -> None:
        formula = self.formulas[place]
        evaluator = Interpreter(self, place)
        try:
            if formula.kind == "data table":
                raise Unknown("a what-if data table cannot be calculated without Excel", "#N/A")
            mode = Mode.PLAIN if formula.kind == "plain" else Mode.ARRAY
            text, origin = self.patterns[place]
            scope = Scope(mode, place.row - origin.row, place.column - origin.column, place.sheet)
            with _as_unknown():
                result = self._fitted(place, formula, evaluator.result(self.tree(text), scope))
        except Unknown as unknown:
            self._give_up(place, unknown.error)
        else:
            self._fill(place, formula, result)
        self.reads[place] = tuple(evaluator.reads)
        if len(self.reads) % 5000 == 0:
            self.report("Calculating formulas")

    def _fitted(self, place: Place, formula: Formula, result: Cell | Array) -> list[Cell]:
        """One value for each cell of the formula's area, which is set here if it spills."""
        array = result if isinstance(result, Array) else Array([result], 1, 1)
        if place in self._anchors:
            area = place.area.sized(array.height, array.width)
            if area.size > 1 and formula.kind != "dynamic":
                self.document.sheets[place.sheet].set_formula(place, formula)  # It can no longer be shared.
                formula.kind = "dynamic"
            if reason := spills.obstacle(self.document, self._formula_cells, area):
                formula.area = place.area
                return [CellError("#SPILL!", reason)]
            self._check_size(self._spilled_cells + area.size)
            self._spilled_cells += area.size
            formula.area = area
            self._reach(place, area)
        area = formula.area
        is_cut = array.height > area.height or array.width > area.width
        if is_cut and (area.size > 1 or self.is_add_in_call(place)):
            size = f"{array.height:,} rows by {array.width:,} columns"
            self.notes.append(
                f"{area} shows only part of a table of {size}: enter its formula again to spill it."
            )
        return array.stretched(area.height, area.height, area.width) if area.size > 1 else array.cells[:1]

    def _reach(self, anchor: Place, area: Area) -> None:
        """Note the cells that a spill has a say in. If the pass is repeated, they wait for it."""
        if area.size > 1:
            self._reached[anchor] = area
            self.order.spilled(area)

    def _fill(self, place: Place, formula: Formula, values: list[Cell]) -> None:
        sheet = self.document.sheets[place.sheet]
        for cell, value in zip(formula.area.places(), values, strict=True):
            if value is None:
                value = 0.0
            elif isinstance(value, CellError):
                value = self._record(place, cell, value)
            sheet.put(cell.row, cell.column, value)
            self.engine.changed(cell, value)

    def _record(self, place: Place, cell: Place, error: CellError) -> Failure:
        """Note an error in one cell of the formula at `place`."""
        if isinstance(error, Failure):
            failure = Failure(
                error.code, f"because of {error.origin}: {error.cause}", error.origin, error.cause
            )
        else:
            reason = error.reason or "the error is written in the formula"
            failure = Failure(error.code, reason, cell, reason)
        self.failed.add(cell)
        self._errors.setdefault(place, (cell, failure))
        return failure

    def _give_up(self, place: Place, error: CellError) -> None:
        """The old results are gone, and so is every formula that reads where they were."""
        formula = self.formulas[place]
        if place in self._anchors:
            formula.area = place.area
        self._fill(place, formula, [error] * formula.area.size)
        stored = self.document.sheets[place.sheet].get(place.row, place.column)
        assert isinstance(stored, CellError)
        area = self._reached.get(place) or self._stored_areas.get(place, formula.area)
        if place in self._anchors:
            self._reach(place, area)
        for cell in area.places():
            self.unknown.add(cell)
            self.unknown_errors[cell] = stored

    def _circular(self, loop: list[Place]) -> None:
        path = " > ".join(map(str, loop[:5])) + (" > ..." if len(loop) > 5 else f" > {loop[0]}")
        reason = f"a circular reference ({path}), which is not iterated without Excel"
        self._give_up(loop[0], CellError("#REF!", reason))
        for place in loop[1:]:
            self._give_up(place, self.unknown_errors[loop[0]])


@contextmanager
def _as_unknown() -> Iterator[None]:
    try:
        yield
    except (FormulaError, LimitError) as error:
        raise Unknown(str(error), "#NUM!" if isinstance(error, LimitError) else "#NAME?") from None
    except RecursionError:
        raise Unknown("the formula and the names in it are nested too deeply") from None
