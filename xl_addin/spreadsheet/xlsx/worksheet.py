"""One sheet's cells, held by column, and the rest of its XML."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

from windcore import checks
from windcore.files import SHEET_COLUMNS, SHEET_ROWS
from xl_addin.spreadsheet.addresses import Area, Place
from xl_addin.spreadsheet.cell_values import Cell, Grid
from xl_addin.spreadsheet.formulas.rewriting import moved
from xl_addin.spreadsheet.limits import MAX_ARRAY_CELLS
from xl_addin.spreadsheet.xlsx import markup
from xl_addin.spreadsheet.xlsx.markup import Element, tag

FormulaKind = Literal["plain", "array", "dynamic", "data table"]
"""`array` is entered with Ctrl+Shift+Enter and has a fixed size; `dynamic` spills."""


class StoredText(str):
    """Text that remembers how the file held it: a shared string's number, or an inline string's XML."""

    stored: int | str


@dataclass(slots=True)
class Formula:
    """`text` is as written at `origin`, which for a shared formula is the first cell of its group.

    `area` holds the results. `attributes` are those of the `f` element that are written back as they came.
    """

    text: str
    origin: Place
    area: Area
    kind: FormulaKind = "plain"
    attributes: dict[str, str] = field(default_factory=dict)

    @classmethod
    def at(cls, place: Place, text: str, kind: FormulaKind = "plain") -> Formula:
        return cls(text, place, place.area, kind)

    @property
    def own_text(self) -> str:
        """The formula as its own cell shows it, without the `=`."""
        if self.kind == "data table":
            return f"TABLE({','.join(self.table_inputs)})"
        return moved(self.text, self.area.top - self.origin.row, self.area.left - self.origin.column)

    @classmethod
    def from_text(cls, text: str, area: Area, kind: FormulaKind) -> Formula:
        """The formula whose `own_text` this is."""
        if kind != "data table":
            return cls(text, area.corner, area, kind)
        across, down = text.removeprefix("TABLE(").removesuffix(")").split(",")
        attributes = {
            "dt2D": str(int(bool(across and down))),
            "dtr": str(int(bool(across))),
            "r1": across or down,
        }
        return cls("", area.corner, area, kind, attributes | ({"r2": down} if across and down else {}))

    @property
    def table_inputs(self) -> tuple[str, str]:
        """A data table's row and column input cells. One is empty if the table runs one way."""
        first, second = (
            "#REF!"
            if markup.is_on(self.attributes.get(f"del{n}"))
            else self.attributes.get(f"r{n}") or "#REF!"
            for n in "12"
        )
        if markup.is_on(self.attributes.get("dt2D")):
            return first, second
        return (first, "") if markup.is_on(self.attributes.get("dtr")) else ("", first)


class Worksheet:
    """`root` is the sheet's XML with an empty `sheetData`. Set `changed` after editing it."""

    def __init__(self, name: str, part: str, root: Element) -> None:
        self.name = name
        self.part = part
        self.root = root
        self.values: dict[int, dict[int, Cell]] = {}
        self.styles: dict[int, dict[int, int]] = {}
        self.formulas: dict[Place, Formula] = {}
        self.row_attributes: dict[int, dict[str, str]] = {}
        self.cell_attributes: dict[Place, dict[str, str]] = {}
        self.changed = False
        self._last_row: int | None = None

    def get(self, row: int, column: int) -> Cell:
        cells = self.values.get(column)
        return cells.get(row) if cells else None

    def put(self, row: int, column: int, value: Cell) -> None:
        """Set a value and keep the cell's format; a new cell takes its row's or its column's."""
        if value is None:
            if self.values.get(column, {}).pop(row, None) is not None:
                self._last_row = None
        else:
            self.values.setdefault(column, {})[row] = value
            if self._last_row is not None and row > self._last_row:
                self._last_row = row
        if self.cell_attributes:
            self.cell_attributes.pop(Place(self.name, row, column), None)
        self.changed = True

    def clear(self, area: Area) -> None:
        """Empty the values of an area. Its formats and formulas stay."""
        for place, _ in list(self.cells(area)):
            self.put(place.row, place.column, None)

    def cells(self, area: Area | None = None) -> Iterator[tuple[Place, Cell]]:
        """The cells that hold a value, column by column."""
        area = area or Area(self.name, 1, 1, SHEET_ROWS, SHEET_COLUMNS)
        for column in self.columns_in(area):
            cells = self.values[column]
            rows: Iterable[int] = range(area.top, area.bottom + 1)
            if area.height > len(cells):
                rows = sorted(row for row in cells if area.top <= row <= area.bottom)
            yield from ((Place(self.name, row, column), cells[row]) for row in rows if row in cells)

    def columns_in(self, area: Area) -> list[int]:
        """The columns of the area that hold a value somewhere on the sheet."""
        numbers = range(area.left, area.right + 1)
        if len(numbers) > len(self.values):
            return sorted(number for number in self.values if number in numbers)
        return [number for number in numbers if number in self.values]

    @property
    def last_row(self) -> int:
        if self._last_row is None:
            self._last_row = max((max(cells) for cells in self.values.values() if cells), default=1)
        return self._last_row

    @property
    def last_column(self) -> int:
        return max((column for column, cells in self.values.items() if cells), default=1)

    def used(self, area: Area) -> Area:
        """The area, ending at the last used row or column if it runs to the edge of the sheet."""
        if area.bottom == SHEET_ROWS:
            area = area._replace(bottom=max(area.top, self.last_row))
        if area.right == SHEET_COLUMNS:
            area = area._replace(right=max(area.left, self.last_column))
        return area

    def grid(self, area: Area) -> Grid:
        checks.within_limit(f"cells in {area}", area.size, MAX_ARRAY_CELLS)
        rows = range(area.top, area.bottom + 1)
        columns = [map(self.values.get(column, {}).get, rows) for column in range(area.left, area.right + 1)]
        return list(map(list, zip(*columns, strict=True)))

    def set_formula(self, place: Place, formula: Formula | None) -> None:
        """Add, replace or remove a formula. Any that shared its text get their own."""
        old = self.formulas.get(place)
        if old and "si" in old.attributes:
            self._unshare()
        if formula:
            self.formulas[place] = formula
        elif old:
            del self.formulas[place]
        self.changed = True

    def _unshare(self) -> None:
        for place, formula in self.formulas.items():
            if "si" in formula.attributes:
                formula.text, formula.origin, formula.attributes = formula.own_text, place, {}

    def style(self, row: int, column: int) -> int:
        own = self.styles.get(column, {}).get(row)
        return self.inherited_style(row, column) if own is None else own

    def set_style(self, row: int, column: int, style: int) -> None:
        self.styles.setdefault(column, {})[row] = style
        self.changed = True

    def inherited_style(self, row: int, column: int) -> int:
        attributes = self.row_attributes.get(row)
        if attributes and markup.is_on(attributes.get("customFormat")):
            return int(attributes.get("s", 0))
        return int(self.column_attributes.get(column, {}).get("style", 0))

    @cached_property
    def column_attributes(self) -> dict[int, dict[str, str]]:
        found: dict[int, dict[str, str]] = {}
        for entry in self.root.iterfind(f"{tag('cols')}/{tag('col')}"):
            numbers = range(
                max(int(entry.get("min", 1)), 1), min(int(entry.get("max", 1)), SHEET_COLUMNS) + 1
            )
            attributes = dict(entry.attrib)
            found |= dict.fromkeys(numbers, attributes)
        return found

    @cached_property
    def merged(self) -> list[Area]:
        return [Area.at(self.name, merge.get("ref", "")) for merge in self.root.iter(tag("mergeCell"))]

    def is_hidden(self, row: int) -> bool:
        return markup.is_on(self.row_attributes.get(row, {}).get("hidden"))
