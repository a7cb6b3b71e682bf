"""The workbook interface over a workbook that is open in Excel."""

from __future__ import annotations

import secrets
import shutil
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack
from pathlib import Path, PurePosixPath
from typing import Any

from xlsxwriter.utility import quote_sheetname

from windcore.errors import InputError
from windcore.files import replacing
from xl_addin.cells import CellError, Grid, date_system
from xl_addin.excel.macros import run_macro
from xl_addin.excel.pages import area_of, draw_plot, write_block, write_values
from xl_addin.excel.ranges import in_use, read_applescript, read_com
from xl_addin.headless.formulas.add_in_calls import calls_add_in, without_prefixes
from xl_addin.headless.workbook import FileWorkbook
from xl_addin.workbook import OWNER_MARK, Fill, Page, Problem, copy_of

_EXPLAINED = 200
"""Each reason costs a round trip to Excel, so only this many cells are given one."""


class ExcelWorkbook:
    def __init__(self, book: Any, *, on_windows: bool) -> None:
        self._book = book
        self._on_windows = on_windows

    @property
    def path(self) -> Path:
        fullname = self._book.fullname
        return Path(PurePosixPath(fullname).name if "://" in fullname else fullname)

    @property
    def from_1904(self) -> bool:
        return bool(self._macro("WindcoreFrom1904"))

    def names(self) -> set[str]:
        return {name.name.lower() for name in self._book.names if "!" not in name.name}

    def read(self, name: str) -> Grid:
        area = self._area(name)
        if self._book.app.calculation == "manual":
            self._book.app.calculate()
        with date_system(self.from_1904):
            return self._cells(area)

    def write(self, changes: Sequence[Page | Fill]) -> None:
        """Each change leaves a way to undo it, and what cannot be undone waits until all have been made."""
        for change in changes:
            self._check(change)
        finishing: list[Callable[[], None]] = []
        with self._book.app.properties(screen_updating=False, calculation="manual", display_alerts=False):
            with ExitStack() as undo:
                for change in changes:
                    if isinstance(change, Page):
                        finishing.append(self._write_page(change, undo))
                    else:
                        finishing.append(self._fill(change, undo))
                undo.pop_all()
            for finish in finishing:
                finish()

    def recalculate(self) -> list[Problem]:
        if not self._on_windows:
            with copy_of(self) as copy:
                return FileWorkbook(copy).recalculate()
        run_macro(self._book.app, "WindcoreCalculate")
        problems: list[Problem] = []
        for sheet in self._book.sheets:
            for kind in ("formulas", "constants"):
                for cell, value in _each_cell(
                    sheet.used_range.get_special_cells(kind, "errors"), self._cells
                ):
                    address = cell.get_address(False, False)
                    reason = (
                        self._macro("WindcoreReason", sheet.name, address)
                        if len(problems) < _EXPLAINED
                        else ""
                    )
                    code = value.code if isinstance(value, CellError) else str(value)
                    problems.append(Problem(sheet.name, address, code, reason))
        return problems

    def repair(self) -> int:
        count = 0
        with self._book.app.properties(screen_updating=False, calculation="manual", display_alerts=False):
            calls = [
                (cell, formula)
                for sheet in self._book.sheets
                for cell, formula in _each_cell(sheet.used_range.get_special_cells("formulas"), _formulas)
                if calls_add_in(formula)
            ]
            for sheet_name in {cell.sheet.name for cell, _ in calls}:
                self._refuse_protected(sheet_name)
            for cell, formula in calls:
                if (
                    not cell.has_array
                ):  # One cell of a Ctrl+Shift+Enter array cannot be entered; relinking mends it.
                    cell.formula2 = without_prefixes(formula)
                    count += 1
            for name in self._book.names:
                if calls_add_in(name.refers_to):
                    name.refers_to = without_prefixes(name.refers_to)
            self._macro("WindcoreRelink")
        return count

    def save_copy(self, target: Path) -> None:
        copy = Path(
            self._macro("WindcoreSaveCopy", f"windcore-{secrets.token_hex(6)}{self.path.suffix or '.xlsx'}")
        )
        try:
            with replacing(target) as draft:
                shutil.copyfile(copy, draft)
        finally:
            copy.unlink(missing_ok=True)

    def _macro(self, name: str, *arguments: str) -> Any:
        return run_macro(self._book.app, name, self._book.name, *arguments)

    def _cells(self, area: Any) -> Grid:
        return read_com(area) if self._on_windows else read_applescript(area)

    def _area(self, name: str) -> Any:
        # Not `book.names[name]`, which prefers a name of the active sheet.
        found = next((each for each in self._book.names if each.name.lower() == name.lower()), None)
        if found is None:
            raise InputError(f"the workbook has no range named {name}")
        if "#REF!" in found.refers_to or "!" not in found.refers_to:
            raise InputError(f"the name {name} no longer refers to a range")
        return found.refers_to_range

    def _sheet(self, name: str) -> Any:
        return next((sheet for sheet in self._book.sheets if sheet.name.lower() == name.lower()), None)

    def _refuse_protected(self, sheet_name: str) -> None:
        if self._macro("WindcoreIsProtected", sheet_name):
            what = f"the sheet {sheet_name!r}" if sheet_name else "the workbook's structure"
            raise InputError(f"{what} is protected; unprotect it and try again")

    def _check(self, change: Page | Fill) -> None:
        if isinstance(change, Fill):
            area = self._area(change.name)
            change.check_fits(*area.shape)
            self._refuse_protected(area.sheet.name)
            return
        self._refuse_protected("")
        if (sheet := self._sheet(change.name)) is not None:
            if not any(name.name.endswith(f"!{OWNER_MARK}") for name in sheet.names):
                raise change.name_taken()
            self._refuse_protected(sheet.name)

    def _fill(self, fill: Fill, undo: ExitStack) -> Callable[[], None]:
        area = self._area(fill.name)
        used = in_use(area)
        values, formulas = self._cells(used), list(_each_cell(used.get_special_cells("formulas"), _formulas))

        def restore() -> None:
            area.clear_contents()
            write_values(used, values)
            for cell, formula in formulas:
                cell.formula2 = formula

        def finish() -> None:
            for column, number_format in enumerate(fill.number_formats):
                if number_format and len(fill.cells) > 1:
                    area[1 : len(fill.cells), column].number_format = number_format

        undo.callback(restore)
        area.clear_contents()
        write_values(area, fill.cells)
        return finish

    def _write_page(self, page: Page, undo: ExitStack) -> Callable[[], None]:
        """The sheet itself is kept, so that the user's references to it survive a rerun."""
        sheet = self._sheet(page.name)
        leftovers = []
        if sheet is None:
            sheet = self._book.sheets.add(page.name, after=self._book.sheets[len(self._book.sheets) - 1])
            undo.callback(sheet.delete)
            sheet.names.add(
                f"{quote_sheetname(page.name)}!{OWNER_MARK}", f"={quote_sheetname(page.name)}!$A$1"
            )
        else:
            backup = sheet.copy(name=f"windcore {secrets.token_hex(4)}")
            undo.callback(backup.delete)
            for chart in list(backup.charts):
                chart.delete()
            leftovers = [*sheet.charts, backup]
            undo.callback(_restore_sheet, sheet, backup, len(sheet.charts))
            sheet.clear()
        for block in page.blocks:
            write_block(sheet, block)
        for plot in page.plots:
            draw_plot(sheet, plot)

        def finish() -> None:
            for leftover in leftovers:
                leftover.delete()
            for column, width in enumerate(page.widths):
                area_of(sheet, 0, column, 1, 1).column_width = width
            sheet.activate()
            sheet.show_gridlines = False

        return finish


def _restore_sheet(sheet: Any, backup: Any, chart_count: int) -> None:
    for chart in list(sheet.charts)[chart_count:]:
        chart.delete()
    sheet.clear()
    backup.used_range.copy(sheet.range(backup.used_range.address))


def _formulas(area: Any) -> Any:
    formulas = area.formula2
    return [[formulas]] if isinstance(formulas, str) else formulas


def _each_cell(areas: Sequence[Any], read: Callable[[Any], Any]) -> Iterator[tuple[Any, Any]]:
    """Each cell of the areas, with what `read` gives for it, at one round trip an area."""
    for area in areas:
        for down, row in enumerate(read(area)):
            for across, value in enumerate(row):
                yield area[down, across], value
