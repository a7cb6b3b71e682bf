"""The workbook interface over a workbook that is open in Excel."""

from __future__ import annotations

import secrets
import shutil
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from xlsxwriter.utility import quote_sheetname, xl_rowcol_to_cell
from xlwings import XlwingsError

from windcore.errors import InputError
from windcore.files import replacing
from xl_addin.cells import CellError, Grid, to_grid
from xl_addin.excel.macros import reply_to, run_macro
from xl_addin.excel.pages import area_of, draw_plot, set_format, write_block, write_values
from xl_addin.excel.ranges import formulas_in, in_use, read_com
from xl_addin.headless.file_book import FileWorkbook
from xl_addin.headless.prefixes import calls_add_in, new_names, with_names_changed, without_prefixes
from xl_addin.interface import OWNER_MARK, Fill, Page, copy_of
from xl_addin.spreadsheet.reporting import Problem

_EXPLAINED = 200
"""Each reason costs a round trip to Excel, so only this many cells are given one."""

_PASSES = 12
"""Under manual calculation, how often a workbook's sheets are calculated in turn before it must have settled."""


class ExcelWorkbook:
    """On macOS it is read from a saved copy: add-in formulas have no values there, and errors look like blanks."""

    def __init__(self, book: Any, *, on_windows: bool) -> None:
        self._book = book
        self._on_windows = on_windows
        self._copy: FileWorkbook | None = None
        self._calculated = False

    @property
    def path(self) -> Path:
        try:
            return Path(self._book.fullname)
        except XlwingsError:  # It is on SharePoint or OneDrive, with no folder here.
            return Path(self._book.name)

    @property
    def from_1904(self) -> bool:
        return bool(self._macro("WindcoreFrom1904"))

    def names(self) -> set[str]:
        if not self._on_windows:
            return self._as_file().names()
        return {name.name.lower() for name in self._book.names if "!" not in name.name}

    def read(self, name: str) -> Grid:
        if not self._on_windows:
            return self._as_file().read(name)
        area = self._area(name)
        if self._book.app.calculation == "manual" and not self._calculated:
            self._calculate()
        return read_com(area)

    def write(self, changes: Sequence[Page | Fill]) -> None:
        """Each change leaves a way to undo it, and what cannot be undone waits until all have been made."""
        for change in changes:
            self._check(change)
        before = {change.name: self.read(change.name) for change in changes if isinstance(change, Fill)}
        self._copy, self._calculated = None, False
        finishing: list[Callable[[], None]] = []
        with self._book.app.properties(screen_updating=False, calculation="manual", display_alerts=False):
            with ExitStack() as undo:
                for change in changes:
                    if isinstance(change, Page):
                        finishing.append(self._write_page(change, undo))
                    else:
                        finishing.append(self._fill(change, before[change.name], undo))
                undo.pop_all()
            for finish in finishing:
                finish()

    def recalculate(self) -> list[Problem]:
        if self._on_windows:
            self._calculate()
        return self.problems()

    def problems(self, cell: str | None = None) -> list[Problem]:
        """Add-in calls come first, since the other errors mostly follow from them."""
        if not self._on_windows:
            return self._as_file().problems(cell)
        if cell is None:
            found = [error for sheet in self._book.sheets for error in _errors_in(sheet.used_range)]
        else:
            name, _, address = cell.rpartition("!")
            if (sheet := self._sheet(name)) is None:
                return []
            area = sheet.range(address)
            if found := _errors_in(area):  # The reason is known only once the call has failed since opening.
                self._macro("WindcoreCalculateCell", sheet.name, address)
                found = _errors_in(area)
        found.sort(key=lambda error: not calls_add_in(error[0]))
        return [
            Problem(
                sheet,
                address,
                code,
                self._macro("WindcoreReason", sheet, address) if number < _EXPLAINED else "",
            )
            for number, (_, sheet, address, code) in enumerate(found)
        ]

    def repair(self) -> int:
        count, self._copy, self._calculated = 0, None, False
        with self._book.app.properties(screen_updating=False, calculation="manual", display_alerts=False):
            # Read first: Excel carries a name's new spelling into the calls that the name was hiding.
            calls = [
                call for sheet in self._book.sheets for call in formulas_in(sheet.used_range, calls_add_in)
            ]
            names = [(name, *name.name.rpartition("!"), name.refers_to) for name in self._book.names]
            for sheet_name in {cell.sheet.name for cell, _ in calls}:
                self._refuse_protected(sheet_name)
            renamed = new_names(own for *_, own, _ in names)
            for name, sheet_name, mark, own, _ in names:
                if own.lower() in renamed:
                    name.name = sheet_name + mark + renamed[own.lower()]
            for cell, formula in calls:
                # One cell of a Ctrl+Shift+Enter array cannot be entered; relinking mends it.
                if not cell.has_array:
                    cell.formula2 = with_names_changed(without_prefixes(formula), renamed)
                    count += 1
            for name, *_, formula in names:
                if calls_add_in(formula):
                    name.refers_to = with_names_changed(without_prefixes(formula), renamed)
            self._macro("WindcoreRelink")
        return count

    def save_copy(self, target: Path) -> None:
        file_name = f"windcore-{secrets.token_hex(6)}{self.path.suffix or '.xlsx'}"
        copy = Path(reply_to(self._book.app, "WindcoreSaveCopy", self._book.name, file_name))
        try:
            with replacing(target) as draft:
                shutil.copyfile(copy, draft)
        finally:
            copy.unlink(missing_ok=True)

    def _calculate(self) -> None:
        """This workbook alone. Under manual calculation Excel does not follow a change from sheet to sheet."""
        self._macro("WindcoreCalculate")
        if self._book.app.calculation == "manual":
            values = self._values()
            for _ in range(_PASSES):
                self._macro("WindcoreCalculate")
                before, values = values, self._values()
                if values == before:
                    break
            else:  # As with RAND. This is F9: of other workbooks, it calculates only what is already due.
                self._book.app.calculate()
        self._calculated = True

    def _values(self) -> list[Grid]:
        return [read_com(sheet.used_range) for sheet in self._book.sheets]

    def _macro(self, name: str, *arguments: str) -> Any:
        return run_macro(self._book.app, name, self._book.name, *arguments)

    def _as_file(self) -> FileWorkbook:
        if self._copy is None:
            with copy_of(self) as copy:
                self._copy = FileWorkbook(copy)
        return self._copy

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

    def _fill(self, fill: Fill, values: Grid, undo: ExitStack) -> Callable[[], None]:
        area = self._area(fill.name)
        formulas = list(formulas_in(in_use(area)))

        def restore() -> None:
            area.clear_contents()
            write_values(area, values)
            for cell, formula in formulas:
                cell.formula2 = formula

        def finish() -> None:
            for column, number_format in enumerate(fill.number_formats):
                if number_format and len(fill.cells) > 1:
                    set_format(area[1 : len(fill.cells), column], number_format)

        undo.callback(restore)
        area.clear_contents()
        write_values(area, fill.cells)
        return finish

    def _write_page(self, page: Page, undo: ExitStack) -> Callable[[], None]:
        """The sheet itself is kept, so that the user's references to it survive a rerun."""
        sheet = self._sheet(page.name)
        backup, old_charts = None, 0
        if sheet is None:
            sheet = self._book.sheets.add(page.name, after=self._book.sheets[len(self._book.sheets) - 1])
            undo.callback(sheet.delete)
            sheet.names.add(
                f"{quote_sheetname(page.name)}!{OWNER_MARK}", f"={quote_sheetname(page.name)}!$A$1"
            )
        else:
            backup = sheet.copy(name=f"windcore {secrets.token_hex(4)}")
            undo.callback(backup.delete)
            old_charts = len(sheet.charts)
            undo.callback(_restore_sheet, sheet, backup, old_charts, len(page.widths))
            sheet.clear()
        for column, width in enumerate(
            page.widths
        ):  # Before the charts, which would stretch with the columns.
            area_of(sheet, 0, column, 1, 1).column_width = width
        for block in page.blocks:
            write_block(sheet, block)
        for plot in page.plots:
            draw_plot(sheet, plot)

        def finish() -> None:
            _delete(list(sheet.charts)[:old_charts])
            if backup is not None:
                backup.delete()
            self._macro("WindcoreFitPage", page.name)
            sheet.activate()
            sheet.show_gridlines = False

        return finish


def _restore_sheet(sheet: Any, backup: Any, charts: int, columns: int) -> None:
    _delete(list(sheet.charts)[charts:])
    sheet.clear()
    backup.used_range.copy(sheet.range(backup.used_range.address))
    for column in range(columns):
        area_of(sheet, 0, column, 1, 1).column_width = area_of(backup, 0, column, 1, 1).column_width


def _delete(charts: list[Any]) -> None:
    """The last one first: on macOS a chart is known by its position, which deleting an earlier one shifts."""
    for chart in reversed(charts):
        chart.delete()


def _errors_in(area: Any) -> list[tuple[str, str, str, str]]:
    """The formula, sheet, address and code of each cell that shows an error."""
    errors = [
        (down, across, cell.code)
        for down, row in enumerate(read_com(area))
        for across, cell in enumerate(row)
        if isinstance(cell, CellError)
    ]
    formulas = to_grid(area.formula2) if errors else []
    name, top, left = area.sheet.name, area.row - 1, area.column - 1
    return [
        (str(formulas[down][across]), name, xl_rowcol_to_cell(top + down, left + across), code)
        for down, across, code in errors
    ]
