"""Stand-ins for pywin32 and for Excel's COM ranges, so that xlwings' real Windows code runs anywhere."""

import ctypes
import datetime as dt
import importlib
import sys
from contextlib import contextmanager
from dataclasses import dataclass, field
from types import SimpleNamespace
from unittest import mock

import pytest
import xlwings as xw
from xlsxwriter.utility import xl_range_abs

MISSING = -2147352572
_RANGE_IID = "{00020846-0000-0000-C000-000000000046}"
_PYWIN32 = """
pythoncom pywintypes win32api win32con win32event win32gui win32process win32timezone win32com win32com.client
win32com.server win32com.server.dispatcher win32com.server.policy win32com.server.util
"""


class _ComError(Exception):
    pass


@contextmanager
def windows_xlwings():
    """Yield (xlwings.udfs, our UDF module), imported as they would be on Windows."""
    if sys.platform == "win32":
        pytest.skip("pywin32 is real here; the tests marked excel cover this")
    modules = {name: mock.MagicMock(name=name) for name in _PYWIN32.split()}
    modules["pythoncom"].configure_mock(__file__="", com_error=_ComError)
    modules["pywintypes"].configure_mock(TimeType=dt.datetime, IID=str, com_error=_ComError)
    bases = {name: type(name, (), {}) for name in ("CDispatch", "CoClassBaseClass", "DispatchBaseClass")}
    modules["win32com.client"].configure_mock(Dispatch=lambda given, **_: given, **bases)
    modules["win32com"].client = modules["win32com.client"]
    modules["xlwings.com_server"] = mock.MagicMock()
    ours = ("xlwings._xlwindows", "xlwings._win32patch", "xlwings.udfs", "xl_addin.excel.udfs")
    with pytest.MonkeyPatch.context() as patch:
        for name, module in modules.items():
            patch.setitem(sys.modules, name, module)
        for name in ("windll", "oledll", "PyDLL"):
            patch.setattr(ctypes, name, mock.MagicMock(), raising=False)
        patch.setattr(sys, "exec_prefix", ".")
        try:
            windows = importlib.import_module("xlwings._xlwindows")
            udfs = importlib.import_module("xlwings.udfs")
            for name, real in (("func", udfs.xlfunc), ("arg", udfs.xlarg), ("ret", udfs.xlret)):
                patch.setattr(xw, name, real)
            patch.setitem(xw.engines.engines_by_name, "excel", xw.Engine(impl=windows.engine))
            yield udfs, importlib.import_module("xl_addin.excel.udfs")
        finally:
            for name in ours:
                sys.modules.pop(name, None)


@dataclass
class ComSheet:
    """`values` by (row, column), from 1, as `Value2` gives them."""

    Name: str = "Sheet1"
    Date1904: bool = False
    values: dict = field(default_factory=dict)
    formulas: dict = field(default_factory=dict)
    cells_read: int = 0

    @property
    def Parent(self):
        return SimpleNamespace(Name="Book1.xlsx", Date1904=self.Date1904, Application=mock.MagicMock())

    @property
    def UsedRange(self):
        rows, columns = zip(*self.values or [(1, 1)], strict=True)
        return ComRange(self, min(rows), min(columns), max(rows), max(columns))

    def Cells(self, row, column):
        return ComRange(self, row, column, row, column)

    def Range(self, first, last):
        return ComRange(self, first.Row, first.Column, last.bottom, last.right)

    def put(self, grid, row=1, column=1):
        for down, cells in enumerate(grid):
            self.values |= {(row + down, column + across): cell for across, cell in enumerate(cells)}
        return ComRange(self, row, column, row + len(grid) - 1, column + len(grid[0]) - 1)


class ComRange:
    """It has no `Value`, so a read that would round currency cells fails."""

    def __init__(self, sheet, top, left, bottom, right, areas=1):
        self.Worksheet, self.Row, self.Column, self.bottom, self.right = sheet, top, left, bottom, right
        self.Rows = SimpleNamespace(Count=bottom - top + 1)
        self.Columns = SimpleNamespace(Count=right - left + 1)
        self.Areas = SimpleNamespace(Count=areas)
        self.Count = self.CountLarge = self.Rows.Count * self.Columns.Count
        self.Address = xl_range_abs(top - 1, left - 1, bottom - 1, right - 1)
        self.Formula2 = sheet.formulas.get((top, left), "")
        self._oleobj_ = mock.Mock(**{"GetTypeInfo.return_value.GetTypeAttr.return_value.iid": _RANGE_IID})

    def __call__(self, row, column):
        return self.Worksheet.Cells(self.Row + row - 1, self.Column + column - 1)

    @property
    def Value2(self):
        self.Worksheet.cells_read += self.Count
        rows = tuple(
            tuple(self.Worksheet.values.get((row, column)) for column in range(self.Column, self.right + 1))
            for row in range(self.Row, self.bottom + 1)
        )
        return rows if self.Count > 1 else rows[0][0]


def call_from_cell(udfs, name, arguments, caller):
    """What the VBA wrapper does: pad with Missing, add the caller, and go through xlwings' `call_udf`."""
    module = udfs.get_udf_module("xl_addin.excel.udfs", None)
    declared = len(getattr(module, name).__xlfunc__["args"]) - 1
    passed = (*arguments, *[MISSING] * (declared - len(arguments)), caller)
    return udfs.call_udf("xl_addin.excel.udfs", name, passed, None, caller)
