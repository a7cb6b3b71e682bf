"""One attempt at one formula, as Excel's functions and an add-in's see it."""

from __future__ import annotations

import datetime as dt
import enum
from abc import ABC, abstractmethod
from collections.abc import Callable, Container, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Protocol

from windcore import checks
from xl_addin.spreadsheet.addresses import Area, Place
from xl_addin.spreadsheet.calculation.columns import Columns
from xl_addin.spreadsheet.calculation.engine import Engine
from xl_addin.spreadsheet.calculation.order import Order
from xl_addin.spreadsheet.calculation.values import (
    Areas,
    Array,
    Lambda,
    Unknown,
    Value,
    Variables,
)
from xl_addin.spreadsheet.cell_index import CellIndex
from xl_addin.spreadsheet.cell_values import Cell, CellError
from xl_addin.spreadsheet.formulas.tree import (
    Node,
)
from xl_addin.spreadsheet.limits import MAX_ARRAY_CELLS
from xl_addin.spreadsheet.xlsx.document import Document, NameKey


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


class AddIn(Protocol):
    """The functions that a calculation is handed, besides Excel's. `stamp` is a name that its workbooks define.

    `callers` are the formulas that have called one in this pass.
    """

    names: Container[str]
    callers: set[Place]
    stamp: str

    def start(self) -> None:
        """A pass over the workbook begins."""

    def forget(self) -> None:
        """Cells that a call has read may now hold other values."""

    def call(self, evaluator: Evaluator, name: str, arguments: Sequence[Value]) -> Value: ...

    def is_called_in(self, formula: str) -> bool: ...

    def no_such_function(self, name: str) -> str: ...


class Run(Protocol):
    """The calculation that an attempt is part of."""

    document: Document
    now: dt.datetime
    add_in: AddIn
    order: Order
    engine: Engine
    columns: Columns
    failed: CellIndex
    unknown: CellIndex
    unknown_errors: dict[Place, CellError]
    volatile: set[Place]

    def tree(self, text: str) -> Node: ...

    def report(self, doing: str) -> None: ...


class Evaluator(ABC):
    """One attempt at the formula in one cell. `reads` are the ranges whose values it has used."""

    def __init__(self, calculation: Run, place: Place) -> None:
        self.calculation = calculation
        self.document = calculation.document
        self.place = place
        self.reads: dict[Area, None] = {}
        self.draws = 0
        self._named: dict[NameKey, Value] = {}

    @abstractmethod
    def result(self, node: Node, scope: Scope) -> Cell | Array: ...

    @abstractmethod
    def value(self, node: Node, scope: Scope) -> Value: ...

    @abstractmethod
    def operand(self, node: Node, scope: Scope) -> Cell | Array: ...

    def where_typed(self, node: Node) -> Value:
        """A formula as if it had been typed in this cell."""
        return self.value(node, Scope(Mode.ARRAY, 0, 0, self.place.sheet))

    @property
    def own_area(self) -> Area:
        """The cells that the formula was entered in."""
        formula = self.document.sheets[self.place.sheet].formulas.get(self.place)
        return formula.area if formula and formula.kind == "array" else self.place.area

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
        """formualizer's answer. It is given neither references nor errors."""
        values = [self.contents(each) if isinstance(each, Area) else each for each in arguments]
        if any(map(self.error_in, values)):
            raise Unknown(f"{name} is not calculated on errors")
        return self.calculation.engine.call(name, values)
