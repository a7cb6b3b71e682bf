"""Ranges as NumPy arrays, so that a sum or a search over a long column does not go through it cell by cell."""

from __future__ import annotations

from collections.abc import Callable, Collection, Sequence
from typing import Any, NamedTuple

import numpy as np

from windcore import checks
from xl_addin.spreadsheet.addresses import Area, Place
from xl_addin.spreadsheet.calculation.values import Array
from xl_addin.spreadsheet.cell_values import Cell, CellError
from xl_addin.spreadsheet.limits import MAX_ARRAY_CELLS
from xl_addin.spreadsheet.xlsx.document import Document

BLANK, NUMBER = 0, 1


class Block(NamedTuple):
    """Cells, row after row. `numbers` is 0 where there is none; `codes` is BLANK, NUMBER, or another value's own."""

    numbers: Any
    codes: Any


class Columns:
    """A column is copied when a call first needs it; `changed` keeps the copy up to date.

    Texts that differ only in case share a code, as they are equal to every search.
    """

    def __init__(self, document: Document) -> None:
        self._sheets = document.sheets
        self._copies: dict[str, dict[int, Block]] = {name: {} for name in document.sheets}
        self._codes: dict[Cell, int] = {}
        self._values: list[Cell] = [None, 0.0]

    def code(self, cell: Cell) -> int:
        if cell is None or type(cell) is float:
            return BLANK if cell is None else NUMBER
        if not isinstance(cell, bool):
            cell = CellError(cell.code) if isinstance(cell, CellError) else str(cell).lower()
        if cell not in self._codes:
            self._codes[cell] = len(self._values)
            self._values.append(cell)
        return self._codes[cell]

    def where(self, block: Block, test: Callable[[Any], object]) -> Any:
        """Which cells are text, TRUE, FALSE or an error, and pass the test. Each value is tested once."""
        others = set(block.codes[block.codes > NUMBER].tolist())
        passing = [code for code in others if test(self._values[code])]
        return np.isin(block.codes, passing) if passing else np.zeros(len(block.codes), bool)

    def changed(self, place: Place, value: Cell) -> None:
        copies = self._copies[place.sheet]
        if (copy := copies.get(place.column)) is not None:
            if place.row > len(copy.codes):
                copy = copies[place.column] = Block(*(np.pad(each, (0, place.row)) for each in copy))
            copy.numbers[place.row - 1] = value if type(value) is float else 0.0
            copy.codes[place.row - 1] = self.code(value)

    def blocks(self, *ranges: Area | Array) -> list[Block]:
        """Ranges of one shape, less the rows and columns at their end that are blank in all."""
        height = width = 1
        for each in ranges:
            if isinstance(each, Area):
                sheet = self._sheets[each.sheet]
                down = sheet.last_row - each.top + 1
                across = max(sheet.columns_in(each), default=0) - each.left + 1
            else:
                is_blank = all(cell is None for cell in each.row(each.height))
                down, across = each.given_rows if is_blank else each.height, each.width
            height, width = max(height, min(down, each.height)), max(width, across)
        checks.within_limit("cells in a range", height * width, MAX_ARRAY_CELLS)
        return [self._block(each, height, width) for each in ranges]

    def encoded(self, cells: Collection[Cell]) -> Block:
        return Block(
            np.array([cell if type(cell) is float else 0.0 for cell in cells]),
            np.array([NUMBER if type(cell) is float else self.code(cell) for cell in cells], np.int32),
        )

    def _block(self, source: Area | Array, height: int, width: int) -> Block:
        if isinstance(source, Array):
            rest = (0, height - source.given_rows), (0, 0)
            parts: Sequence[Any] = [each.reshape(-1, width) for each in self.encoded(source.cells)]
            return Block(*((np.pad(each, rest, "edge") if rest[0][1] else each).ravel() for each in parts))
        sheet, top = self._sheets[source.sheet], source.top - 1
        if height == 1:
            return self.encoded([sheet.get(source.top, source.left + each) for each in range(width)])
        numbers, codes = np.zeros((height, width)), np.zeros((height, width), np.int32)
        for column in sheet.columns_in(source):
            part = Block(*(each[top : top + height] for each in self._copy(source.sheet, column)))
            cells = slice(len(part.codes)), column - source.left
            numbers[cells], codes[cells] = part
        return Block(numbers.ravel(), codes.ravel())

    def _copy(self, sheet: str, column: int) -> Block:
        copies = self._copies[sheet]
        if column not in copies:
            cells = self._sheets[sheet].values[column]
            rows, size = np.fromiter(cells, int, len(cells)) - 1, max(cells, default=0)
            copy = copies[column] = Block(np.zeros(size), np.zeros(size, np.int32))
            copy.numbers[rows], copy.codes[rows] = self.encoded(cells.values())
        return copies[column]
