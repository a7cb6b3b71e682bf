"""The workbook interface of `xl_addin.interface` on a file, which stays in memory until `save_copy`."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from windcore.errors import InputError
from xl_addin.cells import Cell, Grid, date_system, to_grid
from xl_addin.headless import pricing
from xl_addin.headless.add_in import AddInCalls
from xl_addin.headless.pages import DrawnPage, storable
from xl_addin.headless.repair import repair
from xl_addin.interface import OWNER_MARK, Fill, Page
from xl_addin.spreadsheet.addresses import Area, Place, sheet_prefix
from xl_addin.spreadsheet.calculation.run import Calculation
from xl_addin.spreadsheet.calculation.stored import Trust, is_same
from xl_addin.spreadsheet.calculation.values import Areas, Array, Lambda, Value
from xl_addin.spreadsheet.names import fixed_area
from xl_addin.spreadsheet.reporting import Problem, Progress
from xl_addin.spreadsheet.xlsx.document import DefinedName, Document
from xl_addin.spreadsheet.xlsx.styles import Styles


class FileWorkbook:
    """Nothing is calculated until a result is needed, and no add-in call is then computed twice."""

    def __init__(self, path: Path | str, progress: Progress | None = None) -> None:
        self._path = Path(path)
        self._document = pricing.open_document(self._path)
        self._progress = progress
        self._add_in = AddInCalls()
        self._calculation: Calculation | None = None
        self._edited = False
        self._written: set[Place] = set()

    @property
    def path(self) -> Path:
        return self._path

    @property
    def from_1904(self) -> bool:
        return self._document.from_1904

    def names(self) -> set[str]:
        return {name for sheet, name in self._document.names if sheet is None}

    def read(self, name: str) -> Grid:
        value = self._named(name)
        if isinstance(value, Area):
            if self._may_hold_results(value):
                self._calculated()
            sheet = self._document.sheets[value.sheet]
            return to_grid(sheet.grid(sheet.used(value)))
        if isinstance(value, Areas | Lambda):
            raise InputError(f"the name {name} must stand for one range")
        return to_grid(value.grid() if isinstance(value, Array) else value)

    def stored(self, prefix: str) -> dict[str, Grid]:
        """The values last calculated for the ranges whose names start so. Nothing is calculated now."""
        document = self._document
        areas = {
            name: fixed_area(document, document.names[None, name])
            for name in self.names()
            if name.startswith(prefix)
        }
        return {name: to_grid(document.sheets[area.sheet].grid(area)) for name, area in areas.items() if area}

    def write(self, changes: Sequence[Page | Fill]) -> None:
        styles = Styles(self._document)
        with date_system(self.from_1904):
            steps = [
                self._page(change, styles) if isinstance(change, Page) else self._fill(change, styles)
                for change in changes
            ]
        for area, step in steps:
            before = self._cells(area)
            step()
            after = self._cells(area)
            self._written.update(at for at in before | after if not is_same(before.get(at), after.get(at)))
            self._calculation, self._edited = None, True

    def recalculate(self) -> list[Problem]:
        return self._calculated().problems

    def priced(self) -> pricing.Priced:
        """All that `price` would report."""
        return pricing.Priced.of(self._calculated())

    def is_read(self, sheet: str) -> bool:
        """Whether any formula reads that sheet."""
        return any(area.sheet == sheet for areas in self._calculated().reads.values() for area in areas)

    def problems(self, cell: str | None = None) -> list[Problem]:
        found = self.recalculate()
        return [each for each in found if not cell or f"{each.sheet}!{each.address}".lower() == cell.lower()]

    def repair(self) -> int:
        self._calculation, self._edited = None, True
        return repair(self._document)

    def save_copy(self, target: Path) -> None:
        """Results are brought up to date first if anything has been written."""
        pricing.check_suffix(self._document, target)
        if self._edited:
            self._calculated()
        self._document.save(target)

    def _calculated(self) -> Calculation:
        if self._calculation is None:
            self._calculation = pricing.recalculate(
                self._document,
                add_in=self._add_in,
                progress=self._progress,
                trust=Trust(edited=self._written),
            )
            self._written = set()
        return self._calculation

    def _cells(self, area: Area) -> dict[Place, Cell]:
        sheet = self._document.sheet(area.sheet)
        return dict(sheet.cells(area._replace(sheet=sheet.name))) if sheet else {}

    def _named(self, name: str) -> Value:
        defined = self._document.find_name(name)
        if defined is None:
            raise InputError(f"the workbook has no range named {name}")
        return fixed_area(self._document, defined) or self._calculated().value_of(f"[0]!{defined.name}")

    def _may_hold_results(self, area: Area) -> bool:
        """Whether a formula is in the area, or could spill into it."""
        formulas = self._document.sheets[area.sheet].formulas
        return any(place.row <= area.bottom and place.column <= area.right for place in formulas)

    def _page(self, page: Page, styles: Styles) -> tuple[Area, Callable[[], None]]:
        document = self._document
        sheet = document.sheet(page.name)
        is_ours = sheet is not None and (sheet.name, OWNER_MARK) in document.names
        if not is_ours and page.name.casefold() in map(str.casefold, document.tab_names):
            raise page.name_taken()
        drawn = DrawnPage(page)

        def write() -> None:
            name = drawn.put_in(document, styles).name
            document.define(DefinedName(OWNER_MARK, name, f"{sheet_prefix(name)}$A$1"))

        return Area.at(page.name, "A:XFD"), write

    def _fill(self, fill: Fill, styles: Styles) -> tuple[Area, Callable[[], None]]:
        area = self._named(fill.name)
        if not isinstance(area, Area):
            raise InputError(f"the name {fill.name} must stand for one range")
        fill.check_fits(area.height, area.width)
        for place, formula in self._document.sheets[area.sheet].formulas.items():
            if formula.area.meets(area) and not place.area.meets(area):
                raise InputError(f"{fill.name} cannot be filled, as it holds part of the array at {place}")
        cells = [list(map(storable, row)) for row in fill.cells]
        return area, partial(_write_fill, self._document, area, cells, fill.number_formats, styles)


def _write_fill(
    document: Document, area: Area, cells: Grid, number_formats: Sequence[str | None], styles: Styles
) -> None:
    sheet = document.sheets[area.sheet]
    inside: list[Place] = [place for place in sheet.formulas if place.area.meets(area)]
    for place in inside:
        sheet.clear(sheet.formulas[place].area)
        sheet.set_formula(place, None)
    sheet.clear(area)
    for row, values in enumerate(cells, start=area.top):
        for column, value in enumerate(values, start=area.left):
            sheet.put(row, column, value)
    for column, code in zip(range(area.left, area.right + 1), number_formats, strict=False):
        for row in range(area.top + 1, area.top + len(cells)) if code else ():
            sheet.set_style(row, column, styles.with_number_format(sheet.style(row, column), code or ""))
