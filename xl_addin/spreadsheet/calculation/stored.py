"""The results that a file holds, and how far they are to be believed."""

from __future__ import annotations

from collections.abc import Collection, Container, Iterable
from dataclasses import dataclass
from typing import NamedTuple

from xl_addin.spreadsheet.addresses import Area, Place
from xl_addin.spreadsheet.cell_values import Cell, CellError
from xl_addin.spreadsheet.xlsx import markup
from xl_addin.spreadsheet.xlsx.document import Document
from xl_addin.spreadsheet.xlsx.sheet_writer import STORED_ERRORS

_NOT_CALCULATED_BY = (None, "0", "124519")
"""The `calcId` that XlsxWriter, openpyxl and their kin write."""
_SMALLEST = 0.01


@dataclass(frozen=True)
class Trust:
    """By default a stored result is kept if it follows from what it reads, or cannot be calculated.

    Args:
        stored: False recalculates everything.
        edited: Cells written since the results were stored.
        excels: Native formulas whose result Excel has just given, which is kept even if it does not follow.
        add_in: An add-in's result within this share of the stored one leaves that as it is, whatever has changed.
        holds_volatile: Whether the clock and random numbers stay as they were.
    """

    stored: bool = True
    edited: Collection[Place] = ()
    excels: Container[Place] = ()
    add_in: float | None = None
    holds_volatile: bool = False


class Stored(NamedTuple):
    """One formula's results, row after row. `is_real` is False for what may only stand in for a result."""

    area: Area
    cells: list[Cell]
    is_real: bool

    @property
    def by_cell(self) -> dict[Place, Cell]:
        return dict(zip(self.area.places(), self.cells, strict=True))


def stored_results(document: Document) -> dict[Place, Stored]:
    """A program that cannot calculate stores nothing, 0 or empty text, and asks Excel to calculate on opening.

    So does windcore when it has stored an error for want of a result.
    """
    has_stand_ins = markup.is_on(document.setting("calcPr", "fullCalcOnLoad")) or (
        document.setting("calcPr", "calcId") in _NOT_CALCULATED_BY
        and document.setting("fileVersion", "appName") != "Calc"
    )
    found = {}
    for place, formula in document.formulas().items():
        sheet, area = document.sheets[place.sheet], formula.area
        if sheet.get(place.row, place.column) is not None:
            cells = [sheet.get(row, column) for _, row, column in area.places()]
            found[place] = Stored(area, cells, not (has_stand_ins and all(map(_may_stand_in, cells))))
    return (
        found if any(_shows_calculation(each.cells) for each in found.values()) or not has_stand_ins else {}
    )


def _may_stand_in(cell: Cell) -> bool:
    return isinstance(cell, CellError) or (cell in (None, 0, "") and cell is not False)


def _shows_calculation(cells: Iterable[Cell]) -> bool:
    return any(isinstance(cell, CellError) or not _may_stand_in(cell) for cell in cells)


def is_same(first: Cell, second: Cell) -> bool:
    """As a file can tell: some programs drop empty text, and Excel stores its newer errors as #VALUE!."""
    if isinstance(first, CellError) and isinstance(second, CellError):
        return len({each.code if each.code in STORED_ERRORS else "#VALUE!" for each in (first, second)}) == 1
    if first in (None, "") and second in (None, ""):
        return True
    return first == second and isinstance(first, bool) == isinstance(second, bool)


def is_near(first: Cell, second: Cell, share: float, floor: float | None = None) -> bool:
    """Numbers may differ by a share of their size, or by `floor`, which is that share of 0.01 if not given."""
    if type(first) is float and type(second) is float:
        return abs(first - second) <= max(share * abs(second), share * _SMALLEST if floor is None else floor)
    return is_same(first, second)


def are_near(first: list[Cell], second: list[Cell], share: float, floor: float | None = None) -> bool:
    return len(first) == len(second) and all(
        is_near(one, other, share, floor) for one, other in zip(first, second, strict=True)
    )
