"""A recording stand-in for an Excel that xlwings drives.

Every public attribute that the product touches must exist on xlwings' real class, be settable there if it is
set, be called with arguments that its real signature takes, and be implemented for Windows and for macOS. Cells
live in an openpyxl workbook, and formulas are calculated by the headless host.
"""

import ast
import datetime as dt
import inspect
import itertools
import re
import tempfile
from contextlib import contextmanager
from copy import copy
from functools import cache
from pathlib import Path
from types import SimpleNamespace

import openpyxl
import xlwings as xw
from openpyxl.utils import get_column_letter, range_boundaries
from openpyxl.utils.datetime import CALENDAR_MAC_1904, to_excel
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.formula import ArrayFormula

from xl_addin.headless.file_book import FileWorkbook
from xl_addin.spreadsheet.cell_values import COM_ERROR_BASE, ERROR_NUMBERS

HOST_VBA = (Path(__file__).parents[2] / "xl_addin/excel/vba/WindcoreHost.bas").read_text()


@cache
def _unimplemented():
    """(class, member) for what xlwings declares, but leaves out of one of its two desktop back ends."""

    def members(module):
        tree = ast.parse((Path(xw.__file__).parent / f"{module}.py").read_text(encoding="utf-8"))
        classes = [each for each in tree.body if isinstance(each, ast.ClassDef)]
        return {(each.name, getattr(member, "name", "")) for each in classes for member in each.body}

    return members("base_classes") - (members("_xlwindows") & members("_xlmac")) - {("App", "api")}


@cache
def _declared(real, name):
    assert (real.__name__, name) not in _unimplemented(), f"{real.__name__}.{name} is not in desktop xlwings"
    return inspect.getattr_static(real, name)


_signature = cache(inspect.signature)


class Checked:
    """`real` is the xlwings class that it stands in for."""

    real = None

    def __init__(self, app, /, **state):
        self.__dict__.update(_app=app, **state)

    def __getattribute__(self, name):
        value = object.__getattribute__(self, name)
        if name.startswith("_") or name == "real":
            return value
        declared = _declared(self.real, name)
        assert inspect.isfunction(declared) == inspect.ismethod(value), f"{self.real.__name__}.{name}"
        if not inspect.ismethod(value):
            return value

        def recorded(*arguments, **keywords):
            _signature(declared).bind(self, *arguments, **keywords)
            self._app._record(f"{self.real.__name__}.{name}")
            return value(*arguments, **keywords)

        return recorded

    def __setattr__(self, name, value):
        if not name.startswith("_"):
            assert _declared(self.real, name).fset, f"{self.real.__name__}.{name} is read-only"
            self._app._record(f"{self.real.__name__}.{name}=")
        object.__setattr__(self, name, value)


def plain(real, **methods):
    """A stand-in class that only holds what it is given."""
    return type(real.__name__, (Checked,), {"real": real, **methods})


class Listed(Checked):
    def __iter__(self):
        return iter(list(self._items()))

    def __len__(self):
        return len(self._items())

    def __getitem__(self, index):
        return self._items()[index]


Font = plain(xw.main.Font, set=lambda self, **_: None)
Borders = plain(xw.main.Borders, set=lambda self, *_, **__: None)
Axis, Legend = plain(xw.main.ChartAxis), plain(xw.main.ChartLegend)


class App(Checked):
    """`_calls` is the record, `_fail_on` a call that fails once, and `_answers` what the user replies."""

    real = xw.App

    def __init__(self, folder):
        super().__init__(self, _calls=[], _fail_on=None, _answers=[], _alerts=[], _books=[], _folder=folder)
        self.__dict__.update(
            calculation="automatic", screen_updating=True, display_alerts=True, selection=None
        )
        self.__dict__.update(status_bar=False, books=Books(self), api=SimpleNamespace(run_VB_macro=self._run))

    def _record(self, call):
        self._calls.append(call)
        if call == self._fail_on:
            self._fail_on = None
            raise RuntimeError("Excel is busy")

    @contextmanager
    def properties(self, **settings):
        before = {name: getattr(self, name) for name in settings}
        try:
            for name, value in settings.items():
                setattr(self, name, value)
            yield self
        finally:
            self.__dict__.update(before)

    def alert(self, prompt, title=None, buttons="ok", mode=None):
        self._alerts.append((prompt, mode))
        return self._answers.pop(0) if buttons != "ok" else "ok"

    def calculate(self):
        """Values are always fresh here."""

    def _run(self, name, timeout, **numbered):
        """As appscript takes it, on macOS."""
        assert (timeout, list(numbered)) == (-1, [f"arg{number + 1}" for number in range(len(numbered))])
        return self.macro(name)(*numbered.values())

    def macro(self, name):
        procedure = re.fullmatch(r"'windcore\.xlam'!(\w+)", name)[1]
        declared = re.search(rf"Public (?:Sub|Function) {procedure}\((.*?)\)", HOST_VBA)[1]

        def run(*arguments):
            assert len(arguments) == declared.count("ByVal")
            self._record(procedure)
            if procedure == "WindcoreReply":
                return self._reply
            if procedure == "WindcoreForget":
                self._reply = ""
            elif procedure.startswith("WindcoreAsk"):
                self._asked, self._reply = arguments, self._answers.pop(0)
            else:
                book = next(book for book in self._books if book.name == arguments[0])
                answer = getattr(book, f"_{procedure}")(*arguments[1:])
                assert answer is None or f"Function {procedure}(" in HOST_VBA
                return answer
            return None

        return run


class Books(Listed):
    real = xw.main.Books

    def _items(self):
        return self._app._books

    def open(self, fullname, update_links=None):
        self._app._books.append(Book(self._app, Path(fullname)))
        return self._app._books[-1]


class Book(Checked):
    real = xw.Book

    def __init__(self, app, path):
        super().__init__(app, _file=openpyxl.load_workbook(path), _priced=None, _charts={}, app=app)
        self.__dict__.update(name=path.name, fullname=str(path), sheets=Sheets(app, _book=self))
        self.__dict__.update(names=Names(app, _book=self, _scope=self._file))

    def _calculated(self):
        """The workbook with its formulas' values, and its cells in error."""
        if self._priced is None:
            with tempfile.TemporaryDirectory() as folder:
                path = Path(folder) / self.name
                self._file.save(path)
                priced = FileWorkbook(path)
                problems = {(each.sheet, each.address): each for each in priced.recalculate()}
                priced.save_copy(path)
                self._priced = openpyxl.load_workbook(path, data_only=True), problems
        return self._priced

    def _WindcoreSaveCopy(self, file_name):
        self._file.save(self._app._folder / file_name)
        self._app._reply = str(self._app._folder / file_name)

    def _WindcoreCalculate(self, *_):
        """Values are always fresh here."""

    _WindcoreCalculateCell = _WindcoreCalculate

    def _WindcoreFormat(self, sheet, address, code, indent):
        for row in self._file[sheet][address.replace("$", "")]:
            for cell in row:
                cell.number_format = code

    def _WindcoreFitPage(self, sheet):
        self._file[sheet].page_setup.orientation = "landscape"

    def _WindcoreFrom1904(self):
        return self._file.epoch == CALENDAR_MAC_1904

    def _WindcoreIsProtected(self, sheet):
        return bool(
            self._file[sheet].protection.sheet if sheet else getattr(self._file.security, "lockStructure", 0)
        )

    def _WindcoreReason(self, sheet, address):
        return getattr(self._calculated()[1].get((sheet, address)), "reason", "")

    def _WindcoreRelink(self):
        self._file._external_links = []


class Names(Listed):
    real = xw.main.Names

    def _items(self):
        prefix = "" if self._scope is self._book._file else f"'{self._scope.title}'!"
        return [
            Name(self._app, _book=self._book, _scope=self._scope, _defined=defined, _prefix=prefix)
            for defined in self._scope.defined_names.values()
        ]

    def add(self, name, refers_to):
        name = name.rpartition("!")[2]
        self._scope.defined_names[name] = DefinedName(name, attr_text=refers_to.removeprefix("="))


class Name(Checked):
    real = xw.Name

    @property
    def name(self):
        return self._prefix + self._defined.name

    @name.setter
    def name(self, name):
        """Excel carries the new name into every formula, even where the old one hid a function."""
        old, self._defined.name = self._defined.name, name.rpartition("!")[2]
        self._scope.defined_names[self._defined.name] = self._scope.defined_names.pop(old)
        self._book._priced = None
        for sheet in self._book._file:
            for cell in sheet._cells.values():
                if cell.data_type == "f" and isinstance(cell.value, str):
                    cell.value = re.sub(rf'(?i)(?<!")\b{old}\b', self._defined.name, cell.value)

    @property
    def refers_to(self):
        return f"={self._defined.attr_text}"

    @refers_to.setter
    def refers_to(self, formula):
        self._defined.attr_text = formula.removeprefix("=")

    @property
    def refers_to_range(self):
        sheet, _, address = self._defined.attr_text.rpartition("!")
        return Sheet(self._app, _book=self._book, _cells=self._book._file[sheet.strip("'")]).range(address)


class Sheets(Listed):
    real = xw.main.Sheets

    def _items(self):
        return [Sheet(self._app, _book=self._book, _cells=cells) for cells in self._book._file.worksheets]

    def add(self, name=None, before=None, after=None):
        return Sheet(self._app, _book=self._book, _cells=self._book._file.create_sheet(name))


class Sheet(Checked):
    real = xw.Sheet

    name = property(lambda self: self._cells.title)
    book = property(lambda self: self._book)
    names = property(lambda self: Names(self._app, _book=self._book, _scope=self._cells))
    charts = property(
        lambda self: Charts(self._app, _all=self._book._charts.setdefault(self._cells.title, []))
    )
    used_range = property(lambda self: self.range((1, 1), (self._cells.max_row, self._cells.max_column)))

    def range(self, cell1, cell2=None):
        if isinstance(cell1, str):
            left, top, right, bottom = range_boundaries(cell1.replace("$", ""))
            cell1, cell2 = (top or 1, left), (bottom or 1_048_576, right)
        shape = (cell2[0] - cell1[0] + 1, cell2[1] - cell1[1] + 1)
        return Range(self._app, sheet=self, row=cell1[0], column=cell1[1], shape=shape)

    def activate(self):
        self._book._file.active = self._cells

    def clear(self):
        self._cells._cells.clear()
        self._book._priced = None

    def copy(self, name):
        twin = self._book._file.copy_worksheet(self._cells)
        twin.title = name
        return Sheet(self._app, _book=self._book, _cells=twin)

    def delete(self):
        self._book._file.remove(self._cells)
        self._book._charts.pop(self._cells.title, None)
        self._book._priced = None


class Charts(Listed):
    real = xw.main.Charts

    def _items(self):
        return [Chart(self._app, _all=self._all, _position=position) for position in range(len(self._all))]

    def add(self, source, **_):
        parts = {"category_axis": Axis(self._app), "value_axis": Axis(self._app), "legend": Legend(self._app)}
        self._all.append(source.address)
        return Chart(self._app, _all=self._all, _position=len(self._all) - 1, **parts)


class Chart(Checked):
    """Known by its position, as on macOS. The sheet keeps each chart's source address."""

    real = xw.Chart

    def __setattr__(self, name, value):
        assert name != "chart_type" or value in xw.base_classes.CHART_TYPES
        super().__setattr__(name, value)

    def set_x_axis_values(self, source):
        self._x = source.address

    def delete(self):
        del self._all[self._position]


class RangeApi:
    Address = property(lambda self: self._area.address)
    Value2 = property(lambda self: self._area._value2())

    def __init__(self, area):
        self._area = area


class Range(Checked):
    real = xw.Range

    font = property(lambda self: Font(self._app))
    borders = property(lambda self: Borders(self._app))
    last_cell = property(lambda self: self[self.shape[0] - 1, self.shape[1] - 1])
    address = property(lambda self: f"{self.get_address()}:{self.last_cell.get_address()}")
    has_array = False
    column_width = 8.43

    def __getitem__(self, key):
        (top, bottom), (left, right) = (
            (at.start, at.stop - 1) if isinstance(at, slice) else (at, at) for at in key
        )
        return self.sheet.range(
            (self.row + top, self.column + left), (self.row + bottom, self.column + right)
        )

    def _grid(self, cells=None):
        cells = cells or self.sheet._cells
        rows, columns = (
            range(self.row, self.row + self.shape[0]),
            range(self.column, self.column + self.shape[1]),
        )
        return [[cells.cell(row, column) for column in columns] for row in rows]

    def _stored(self):
        (top, left), (rows, columns) = (self.row, self.column), self.shape
        inside = self.sheet._cells._cells.items()
        return [
            cell for (row, column), cell in inside if 0 <= row - top < rows and 0 <= column - left < columns
        ]

    def _shown(self):
        grid = self._grid()
        if any(cell.data_type == "f" for cell in itertools.chain(*grid)):
            return self._grid(self.sheet._book._calculated()[0][self.sheet.name])
        return grid

    def _enter(self, rows):
        """As Excel takes typed text: a formula, a number, or text after an apostrophe."""
        self.sheet._book._priced = None
        for cells, values in zip(self._grid(), [[rows]] if isinstance(rows, str) else rows, strict=True):
            for cell, value in zip(cells, values, strict=True):
                if isinstance(cell.value, ArrayFormula) and str(value).startswith("="):
                    cell.value.text = value
                elif isinstance(value, str) and value.startswith("'"):
                    cell.value, cell.data_type = value[1:], "s"
                else:
                    cell.value = float(value) if re.fullmatch(r"-?\d+(\.\d+)?(e\d+)?", str(value)) else value

    api = property(lambda self: RangeApi(self))

    def _value2(self):
        def value2(cell):
            if cell.data_type == "e":
                return COM_ERROR_BASE + ERROR_NUMBERS[cell.value]
            if isinstance(cell.value, dt.date):
                return float(to_excel(cell.value, self.sheet._book._file.epoch))
            return float(cell.value) if type(cell.value) is int else cell.value

        rows = tuple(tuple(map(value2, row)) for row in self._shown())
        return rows[0][0] if self.shape == (1, 1) else rows

    value = property(_value2, _enter)

    def _formulas(self):
        rows = [[getattr(cell.value, "text", cell.value) for cell in row] for row in self._grid()]
        return rows[0][0] if self.shape == (1, 1) else rows

    formula2 = property(_formulas, _enter)

    def resize(self, row_size, column_size):
        return self[0:row_size, 0:column_size]

    def get_address(self, row_absolute=True, column_absolute=True):
        return f"{'$' * column_absolute}{get_column_letter(self.column)}{'$' * row_absolute}{self.row}"

    def clear_contents(self):
        self.sheet._book._priced = None
        for cell in self._stored():
            cell.value = None

    def copy(self, destination):
        self.sheet._book._priced = None
        for source, target in zip(
            itertools.chain(*self._grid()), itertools.chain(*destination._grid()), strict=True
        ):
            target._value, target.data_type, target._style = (
                source._value,
                source.data_type,
                copy(source._style),
            )
