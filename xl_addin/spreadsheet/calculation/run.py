"""One calculation of a whole workbook. A stored result is kept, bit for bit, unless there is a reason to doubt it.

Formulas are taken in order, so each reads stored values unless one has changed before it. That is the reason to doubt
it; the others are that it has no stored value, or that its stored value does not follow from what it reads.
"""

from __future__ import annotations

import datetime as dt
import math
from dataclasses import replace
from typing import NamedTuple

from windcore.errors import InputError
from xl_addin.spreadsheet.addresses import Place
from xl_addin.spreadsheet.calculation import rounding
from xl_addin.spreadsheet.calculation.data_tables import TOO_LARGE, DataTable
from xl_addin.spreadsheet.calculation.evaluator import AddIn
from xl_addin.spreadsheet.calculation.interpreter import Interpreter
from xl_addin.spreadsheet.calculation.mentions import read_mentioned
from xl_addin.spreadsheet.calculation.results import Results
from xl_addin.spreadsheet.calculation.stored import Stored, Trust, are_near, is_near, is_same, stored_results
from xl_addin.spreadsheet.calculation.sweep import as_unknown, first_values
from xl_addin.spreadsheet.calculation.values import Failure, Unknown, Value
from xl_addin.spreadsheet.cell_index import CellIndex
from xl_addin.spreadsheet.cell_values import Cell, CellError, date_system
from xl_addin.spreadsheet.formulas.tree import Node
from xl_addin.spreadsheet.limits import MAX_TABLE_CHECKS
from xl_addin.spreadsheet.reporting import Progress
from xl_addin.spreadsheet.xlsx.document import Document

_MOST_PASSES = 50
_NOISE, _PLAINLY_STALE = 1e-9, 1e-4
"""An add-in's result is listed if it moves by more than the first share. Past the second, an input was edited."""


class Mismatch(NamedTuple):
    """A cell whose stored value does not follow from what its formula reads."""

    cell: Place
    stored: Cell
    ours: Cell


class Calculation(Results):
    """Making one calculates the document.

    Of the formulas, `altered` have another value than they had, and `stale` are those of them that did not follow.
    `unchecked` kept a value that cannot be calculated, for the reason given. `disputed` kept Excel's against ours.
    """

    def __init__(
        self,
        document: Document,
        add_in: AddIn,
        *,
        now: dt.datetime | None = None,
        progress: Progress | None = None,
        trust: Trust | None = None,
    ) -> None:
        super().__init__(document, add_in)
        self.now = now or dt.datetime.now().replace(microsecond=0)
        self.stored = stored_results(document)
        self._progress, self._trust = progress, trust or Trust()
        self._marks = {name: dict(sheet.cell_attributes) for name, sheet in document.sheets.items()}
        self._doubted: set[Place] = set()
        self._spares_unchecked = False
        for _ in range(_MOST_PASSES):
            self._start()
            with date_system(document.from_1904):
                self.order.run(self)
            if not self.order.missed and not self._has_second_thoughts():
                return
        raise InputError(f"the tables that spill in {document.package.name} do not settle on a size")

    def report(self, doing: str) -> None:
        if self._progress:
            self._progress(doing, 1 - len(self.order.waiting) / max(len(self.formulas), 1))

    def value_of(self, formula: str | Node, place: Place | None = None) -> Value:
        """What a formula would come to now, at `place`. A reference stays one, and what is unknown is an error."""
        place = place or Place(next(iter(self.document.sheets)), 1, 1)
        try:
            with date_system(self.document.from_1904), as_unknown():
                return Interpreter(self, place).where_typed(
                    self.tree(formula) if isinstance(formula, str) else formula
                )
        except Unknown as unknown:
            return unknown.error

    def calculate(self, place: Place) -> None:
        self._settle(place, self.stored.get(place) if self._trust.stored else None)
        if self.iteration and any(self.iterated_in(self.reads[place])):
            for cell in self.formulas[place].area.places():
                self.iterated.add(cell)
        if len(self.reads) % 5000 == 0:
            self.report("Calculating formulas")

    def recalculate(self, place: Place) -> None:
        self._settle(place, None)

    def assume(self, place: Place) -> None:
        stored = self.stored.get(place) if self._trust.stored else None
        if place in self._anchors:
            self._resize(place, stored.area if stored else place.area)
        self._fill(place, stored.cells if stored else [0.0] * self.formulas[place].area.size)

    def close(self, block: list[Place]) -> None:
        if not self._trust.stored or not self.altered.isdisjoint(block):
            for place in block:
                if place in self.errors and place not in self.unknown_errors:
                    self._fill(place, first_values(self.values_in(self.formulas[place].area)))
            self.iterate(block)
            for place in self.stale.keys() & block:
                cell = self.stale[place].cell
                self.stale[place] = self.stale[place]._replace(ours=self.values_in(cell.area)[0])
        self.note_block(block)

    def give_up(self, place: Place, error: CellError) -> None:
        super().give_up(place, error)
        self.unchecked.pop(place, None)
        self._note_changes(place, is_lost=True)

    def _start(self) -> None:
        super()._start()
        self.altered: set[Place] = set()
        self.stale: dict[Place, Mismatch] = {}
        self.disputed: dict[Place, Mismatch] = {}
        self.unchecked: dict[Place, str] = {}
        self._changed = CellIndex(self._trust.edited)
        self._unseen: set[Place] = set()
        self._tables: dict[Place, DataTable] = {}
        self._table_work = 0

    def _settle(self, place: Place, stored: Stored | None) -> None:
        """Give a formula its stored result if that stands, and otherwise ours."""
        formula, evaluator = self.formulas[place], Interpreter(self, place)
        may_stay = stored is not None and (stored.is_real or place in self._trust.excels)
        may_stay &= place not in self._doubted
        table = (
            self._tables.setdefault(place, DataTable(self, formula)) if formula.kind == "data table" else None
        )
        try:
            if table:
                array = table.result(MAX_TABLE_CHECKS - self._table_work if may_stay else math.inf)
            else:
                array = self.evaluate(evaluator)
            with as_unknown():
                outcome: list[Cell] | CellError = self._fitted(place, array)
        except Unknown as unknown:
            outcome = unknown.error
            if may_stay and (
                table or not read_mentioned(evaluator, self.patterns[place].text, self.scope_of(place))
            ):
                self._unseen.add(place)
        self.reads.pop(place, None)  # An earlier attempt had another turn.
        self.reads[place] = tuple((table or evaluator).reads)
        is_reached = stored is None or any(map(self._changed.first, self.reads[place]))
        if table:
            self._table_work += self._tables.pop(place).work
        if not isinstance(outcome, CellError):
            if stored and self._stands(place, stored, outcome, table, is_reached=is_reached):
                self._keep(place, stored, outcome)
            else:
                self._fill(place, outcome)
                self._note_changes(place)
        elif stored and may_stay and not is_reached:
            self.unchecked[place] = outcome.reason
            self._keep(
                place, stored, [CellError("", f"it cannot be checked: {outcome.reason}")] * len(stored.cells)
            )
        elif outcome is TOO_LARGE:
            self.recalculate(place)
        else:
            if stored and stored.is_real and not isinstance(outcome, Failure):
                outcome = replace(outcome, reason=f"its stored value is out of date, and {outcome.reason}")
            self.give_up(place, outcome)

    def _stands(
        self, place: Place, stored: Stored, ours: list[Cell], table: DataTable | None, *, is_reached: bool
    ) -> bool:
        """Whether the stored result is to be kept. If it does not follow, that is noted."""
        trust, is_add_in = self._trust, place in self.add_in.callers
        fits = stored.area == self.formulas[place].area
        if is_add_in and trust.add_in and fits and are_near(stored.cells, ours, trust.add_in):
            return True
        if is_reached:
            return False
        if place in self.volatile:
            may_hold = stored.is_real and fits and not is_add_in
            if may_hold and self._spares_unchecked:
                self.unchecked[place] = (
                    "a new time or random number would reach a formula that cannot be calculated"
                )
            return may_hold and (trust.holds_volatile or self._spares_unchecked)
        if fits and table and table.follows(stored.cells, ours):
            return True
        if is_add_in:
            if fits and are_near(stored.cells, ours, rounding.LAST_DIGITS, 0):
                return True
        elif fits and not table and rounding.follows(self, place, stored.cells, ours):
            return True
        was, now = stored.by_cell, dict(zip(self.formulas[place].area.places(), ours, strict=True))
        cells = (Mismatch(cell, was.get(cell), now.get(cell)) for cell in was | now)
        mismatch = next((each for each in cells if not is_near(*each[1:], _NOISE * is_add_in, 0)), None)
        if mismatch and stored.is_real and not (is_add_in and isinstance(mismatch.stored, CellError)):
            is_excels = place in trust.excels and not is_add_in
            (self.disputed if is_excels else self.stale)[place] = mismatch
            return is_excels
        return False

    def _keep(self, place: Place, stored: Stored, ours: list[Cell]) -> None:
        """A stored error takes its reason from ours, and empty text that the file has dropped comes back."""
        if place in self._anchors:
            self._resize(place, stored.area)
        cells = list(stored.cells)
        for number, (cell, own) in enumerate(zip(cells, ours, strict=False)):
            if isinstance(cell, CellError):
                is_explained = isinstance(own, CellError) and (not own.code or is_same(cell, own))
                error = (
                    own
                    if isinstance(own, CellError) and is_explained
                    else CellError("", "Excel gives this error")
                )
                cells[number] = replace(error, code=error.code or cell.code)
            elif cell is None and own == "":
                cells[number] = own
        self._fill(place, cells)
        if marks := self._marks[place.sheet].get(place):
            self.document.sheets[place.sheet].cell_attributes[place] = marks

    def _note_changes(self, place: Place, *, is_lost: bool = False) -> None:
        """Mark the cells that no longer hold what was stored, so that all that reads them is recalculated."""
        area, stored = self.formulas[place].area, self.stored.get(place)
        was, now = stored.by_cell if stored else {}, self.cells_of(place)
        changed = [cell for cell in was | now if is_lost or not is_same(was.get(cell), now.get(cell))]
        if stored and stored.area != area:
            changed.append(place)
            self._reach(
                place, area.sized(max(area.height, stored.area.height), max(area.width, stored.area.width))
            )
        for cell in changed:
            self._changed.add(cell)
        if changed:
            self.altered.add(place)

    def _has_second_thoughts(self) -> bool:
        """Whether the pass has shown that it must be repeated with another trust."""
        moved = [place for place in self.altered if place in self.stored and self.stored[place].is_real]
        is_loss = any(place in self.unknown_errors for place in moved)
        if is_loss and not self._spares_unchecked and self._trust.stored and self.volatile & self.altered:
            # The time of day is no reason to lose a result.
            self._spares_unchecked, self._doubted = True, set()
            return True
        doubted = set(self._unseen) if moved or self._trust.edited else set()
        if self.unchecked:
            # Any of the typed cells under a stale result may be the one that was edited.
            stale = (place for place, each in self.stale.items() if not is_near(*each[1:], _PLAINLY_STALE))
            areas = {area for place in stale for area in self.reads[place]}
            cells = {cell for area in areas for cell, _ in self.document.sheets[area.sheet].cells(area)}
            typed = CellIndex(cell for cell in cells if not self._formula_cells.first(cell.area))
            doubted |= {place for place in self.unchecked if any(map(typed.first, self.reads[place]))}
        doubted &= self.unchecked.keys() - self._doubted
        self._doubted |= doubted
        return bool(doubted)
