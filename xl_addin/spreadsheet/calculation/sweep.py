"""Working formulas out and leaving their results in their cells: what a whole calculation and a what-if case share."""

from __future__ import annotations

import datetime as dt
import math
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple

from windcore.errors import LimitError
from xl_addin.spreadsheet.addresses import Area, Place
from xl_addin.spreadsheet.calculation.columns import Columns
from xl_addin.spreadsheet.calculation.engine import Engine
from xl_addin.spreadsheet.calculation.evaluator import AddIn, Evaluator, Mode, Scope
from xl_addin.spreadsheet.calculation.order import Order
from xl_addin.spreadsheet.calculation.patterns import Pattern
from xl_addin.spreadsheet.calculation.precision import Precision
from xl_addin.spreadsheet.calculation.stored import is_same
from xl_addin.spreadsheet.calculation.values import Array, Unknown
from xl_addin.spreadsheet.cell_index import CellIndex
from xl_addin.spreadsheet.cell_values import Cell, CellError
from xl_addin.spreadsheet.formulas.tokens import FormulaError
from xl_addin.spreadsheet.formulas.tree import Node, parse
from xl_addin.spreadsheet.xlsx import markup
from xl_addin.spreadsheet.xlsx.document import Document
from xl_addin.spreadsheet.xlsx.worksheet import Formula

_MOST_ITERATIONS = 32_767
"""Excel's own limit."""


class Iteration(NamedTuple):
    """Excel's settings for circular references: the most iterations, and the change at which they may stop."""

    most: int
    change: float

    @classmethod
    def of(cls, document: Document) -> Iteration | None:
        if not markup.is_on(document.setting("calcPr", "iterate")):
            return None
        with document.package.reading(document.part):
            most = min(int(document.setting("calcPr", "iterateCount") or 100), _MOST_ITERATIONS)
            return cls(max(most, 1), float(document.setting("calcPr", "iterateDelta") or 0.001))


class Sweep(ABC):
    """`reads` are the ranges whose values each formula used, in the order of calculation.

    `blocks` gives each formula of a circular block all of them. `unknown` holds the cells that could not be
    calculated, and `volatile` those that used the clock, which stands still at `now`, or drew a random number.
    """

    document: Document
    add_in: AddIn
    now: dt.datetime
    formulas: dict[Place, Formula]
    patterns: dict[Place, Pattern]
    trees: dict[str, Node]
    iteration: Iteration | None
    precision: Precision | None
    engine: Engine
    columns: Columns
    failed: CellIndex
    unknown: CellIndex
    unknown_errors: dict[Place, CellError]

    def begin(self, order: Order) -> None:
        self.order = order
        self.reads: dict[Place, tuple[Area, ...]] = {}
        self.blocks: dict[Place, list[Place]] = {}
        self.volatile: set[Place] = set()
        self.iterated = CellIndex()

    @abstractmethod
    def report(self, doing: str) -> None: ...

    @abstractmethod
    def recalculate(self, place: Place) -> None:
        """Calculate a formula, whatever it held."""

    @abstractmethod
    def give_up(self, place: Place, error: CellError) -> None: ...

    def tree(self, text: str) -> Node:
        if text not in self.trees:
            self.trees[text] = parse(text)
        return self.trees[text]

    def scope_of(self, place: Place) -> Scope:
        origin = self.patterns[place].origin
        mode = Mode.PLAIN if self.formulas[place].kind == "plain" else Mode.ARRAY
        return Scope(mode, place.row - origin.row, place.column - origin.column, place.sheet)

    def evaluate(self, evaluator: Evaluator) -> Array:
        """What the evaluator's formula comes to on the cells as they are. Nothing is stored."""
        place = evaluator.place
        with as_unknown():
            result = evaluator.result(self.tree(self.patterns[place].text), self.scope_of(place))
        return self.as_kept(result if isinstance(result, Array) else Array([result], 1, 1), place.area)

    def as_kept(self, array: Array, area: Area) -> Array:
        return self.precision.applied(array, area) if self.precision else array

    def values_in(self, area: Area) -> list[Cell]:
        return [cell for row in self.document.sheets[area.sheet].grid(area) for cell in row]

    def cells_of(self, place: Place) -> dict[Place, Cell]:
        """What the cells of a formula now hold."""
        sheet = self.document.sheets[place.sheet]
        return {cell: sheet.get(cell.row, cell.column) for cell in self.formulas[place].area.places()}

    def put(self, cell: Place, value: Cell) -> None:
        self.document.sheets[cell.sheet].put(cell.row, cell.column, value)
        self.columns.changed(cell, value)

    def resting_on(self, cells: Iterable[Place]) -> set[Place]:
        """Every formula that used one of these cells, however indirectly."""
        reached, found = CellIndex(cells), set()
        for place, areas in self.reads.items():  # In the order of calculation, so one sweep finds all.
            if place not in found and any(map(reached.first, areas)):
                for member in self.blocks.get(place, (place,)):
                    found.add(member)
                    for cell in self.formulas[member].area.places():
                        reached.add(cell)
        return found

    def iterated_in(self, areas: Iterable[Area]) -> Iterator[Place]:
        """The cells there that Excel iterates: those of circular blocks, and all that rests on them."""
        return (
            cell
            for area in areas
            for index in (self.order.open, self.iterated)
            for cell in index.within(area)
        )

    def note_block(self, block: list[Place]) -> None:
        for place in block:
            self.blocks[place], self.reads[place] = block, self.reads.pop(place)

    def iterate(self, block: list[Place]) -> None:
        """Past the change that the settings allow, it goes on while iterations remain and still gain something."""
        path = " > ".join(map(str, block[:-6:-1])) + (" > ..." if len(block) > 5 else f" > {block[-1]}")
        error = CellError(
            "#REF!", f"a circular reference ({path}), and the workbook has iteration turned off"
        )
        if self.iteration:
            most, allowed = self.iteration
            change = math.inf
            for _ in range(most):
                last, change = change, max(map(self._step, block))
                if change <= allowed * 1e-9 or last <= change <= allowed:
                    break
                self.report("Iterating a circular reference")
            if change <= allowed:
                return
            reason = f"a circular reference ({path}) does not settle to {allowed:g} in {most:,} iterations"
            error = CellError("#NUM!", reason)
        for place in reversed(block):
            self.give_up(place, self.unknown_errors.get(block[-1], error))

    def _step(self, place: Place) -> float:
        before = self.values_in(self.formulas[place].area)
        self.recalculate(place)
        after = self.values_in(self.formulas[place].area)
        return max(map(_distance, before, after)) if len(before) == len(after) else math.inf


def _distance(first: Cell, second: Cell) -> float:
    if type(first) is float and type(second) is float:
        return abs(first - second)
    return 0.0 if is_same(first, second) else math.inf


def laid_over(array: Array, area: Area) -> list[Cell]:
    """One value for each cell of a formula's area. A blank result shows as 0."""
    cells = array.stretched(area.height, area.height, area.width) if area.size > 1 else array.cells[:1]
    return [0.0 if cell is None else cell for cell in cells]


def first_values(cells: Sequence[Cell]) -> list[Cell]:
    """Where iteration starts: from what the cells held, but an error would go round for ever."""
    return [0.0 if cell is None or isinstance(cell, CellError) else cell for cell in cells]


@contextmanager
def as_unknown() -> Iterator[None]:
    try:
        yield
    except (FormulaError, LimitError) as error:
        raise Unknown(str(error), "#NUM!" if isinstance(error, LimitError) else "#NAME?") from None
    except RecursionError:
        raise Unknown("the formula and the names in it are nested too deeply") from None
