"""Putting a workbook's results in their cells: spills take their room, and each error is traced to its cause."""

from __future__ import annotations

from collections.abc import Iterable

from windcore import checks
from xl_addin.spreadsheet.addresses import Area, Place
from xl_addin.spreadsheet.calculation import spills
from xl_addin.spreadsheet.calculation.columns import Columns
from xl_addin.spreadsheet.calculation.engine import Engine
from xl_addin.spreadsheet.calculation.evaluator import AddIn
from xl_addin.spreadsheet.calculation.order import Order
from xl_addin.spreadsheet.calculation.patterns import patterns_of
from xl_addin.spreadsheet.calculation.precision import Precision
from xl_addin.spreadsheet.calculation.sweep import Iteration, Sweep, laid_over
from xl_addin.spreadsheet.calculation.values import Array, Failure
from xl_addin.spreadsheet.cell_index import CellIndex
from xl_addin.spreadsheet.cell_values import Cell, CellError
from xl_addin.spreadsheet.formulas.tokens import FormulaError
from xl_addin.spreadsheet.formulas.tree import Call
from xl_addin.spreadsheet.limits import MAX_RESULT_CELLS
from xl_addin.spreadsheet.reporting import Problem
from xl_addin.spreadsheet.xlsx.document import Document


class Results(Sweep):
    """`errors` holds, for each formula or typed value in error, its first such cell and the error."""

    def __init__(self, document: Document, add_in: AddIn) -> None:
        self.document, self.add_in, self.trees = document, add_in, {}
        self.iteration, self.precision = Iteration.of(document), Precision.of(document)
        self.formulas = dict(sorted(document.formulas().items(), key=lambda item: item[0][1:]))
        self._check_size(sum(formula.area.size for formula in self.formulas.values()))
        self.patterns = patterns_of(self.formulas)
        anchors = spills.anchors_of(document, add_in, self.is_add_in_call)
        self._anchors = {place: self.formulas[place].area for place in anchors}
        self._reached: dict[Place, Area] = {}
        tables_last = sorted(self.formulas.items(), key=lambda item: item[1].kind == "data table")
        self._areas = {
            place: place.area if place in self._anchors else each.area for place, each in tables_last
        }
        self._formula_cells = CellIndex(cell for area in self._areas.values() for cell in area.places())

    @property
    def problems(self) -> list[Problem]:
        return self.problems_at(self.errors)

    @property
    def notes(self) -> list[str]:
        return list(self._notes.values())

    def problems_at(self, places: Iterable[Place]) -> list[Problem]:
        """One for each formula or typed value in error: the causes first, then the cells that only follow them.

        The add-in's causes lead, since a table that fails leaves blanks on which native formulas fail in turn.
        """
        sheets = list(self.document.sheets)

        def rank(place: Place) -> tuple[bool, bool, int, Place]:
            cell, error = self.errors[place]
            is_ours = place in self.formulas and self.add_in.is_called_in(self.patterns[place].text)
            return error.origin != cell, not is_ours, sheets.index(cell.sheet), cell

        ordered = (self.errors[place] for place in sorted(places, key=rank))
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

    def _start(self) -> None:
        """Begin a pass, with every formula's cells empty."""
        self._areas |= self._reached
        self.begin(Order(self.document.sheets, self._areas, list(self._anchors)))
        self.engine, self.columns = Engine(self.document), Columns(self.document)
        self.add_in.start()
        self.failed, self.unknown, self.unknown_errors = CellIndex(), CellIndex(), {}
        self.errors: dict[Place, tuple[Place, Failure]] = {}
        self._notes: dict[Place, str] = {}
        self._spills: dict[Place, Area] = {}
        self._spilled_cells = 0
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
                        del self.errors[place]

    def _fitted(self, place: Place, array: Array) -> list[Cell]:
        """One value for each cell of the formula's area, which is set here if it spills."""
        formula = self.formulas[place]
        if place in self._anchors:
            area = place.area.sized(array.height, array.width)
            if area.size > 1 and formula.kind != "dynamic":
                self.document.sheets[place.sheet].set_formula(place, formula)  # It can no longer be shared.
                formula.kind = "dynamic"
            self._resize(place, place.area)
            if reason := spills.obstacle(self.document, self._formula_cells, area):
                return [CellError("#SPILL!", reason)]
            self._resize(place, area)
        area = formula.area
        is_cut = array.height > area.height or array.width > area.width
        if is_cut and (area.size > 1 or self.is_add_in_call(place)):
            size = f"{array.height:,} rows by {array.width:,} columns"
            self._notes[place] = (
                f"{area} shows only part of a table of {size}: enter its formula again to spill it."
            )
        return laid_over(array, area)

    def _resize(self, anchor: Place, area: Area) -> None:
        """Give a spill this area, emptying the one that it had in this pass."""
        if old := self._spills.pop(anchor, None):
            self._spilled_cells -= old.size
            for cell, _ in list(self.document.sheets[old.sheet].cells(old)):
                self.put(cell, None)
        self._check_size(self._spilled_cells + area.size)
        self._spilled_cells += area.size
        self.formulas[anchor].area = self._spills[anchor] = area
        self._reach(anchor, area)

    def _reach(self, anchor: Place, area: Area) -> None:
        """Note the cells that a spill has a say in. If the pass is repeated, they wait for it."""
        if area.size > 1:
            self._reached[anchor] = area
            self.order.spilled(area)

    def _fill(self, place: Place, values: list[Cell]) -> None:
        self.errors.pop(place, None)
        for cell, value in zip(self.formulas[place].area.places(), values, strict=True):
            self.put(cell, self._record(place, cell, value) if isinstance(value, CellError) else value)

    def _record(self, place: Place, cell: Place, error: CellError) -> Failure:
        """Note an error in one cell of the formula at `place`."""
        if isinstance(error, Failure) and error.origin != cell:
            failure = Failure(
                error.code, f"because of {error.origin}: {error.cause}", error.origin, error.cause
            )
        else:
            reason = error.cause if isinstance(error, Failure) else error.reason
            reason = reason or "the error is written in the formula"
            failure = Failure(error.code, reason, cell, reason)
        self.failed.add(cell)
        self.errors.setdefault(place, (cell, failure))
        return failure

    def give_up(self, place: Place, error: CellError) -> None:
        """The old results are gone, and so is every formula that reads where they were."""
        area = self._reached.get(place) or self._anchors.get(place, self.formulas[place].area)
        if place in self._anchors:
            self._resize(place, place.area)
            self._reach(place, area)
        self._fill(place, [error] * self.formulas[place].area.size)
        for cell in area.places():
            self.unknown.add(cell)
            self.unknown_errors[cell] = self.errors[place][1]
