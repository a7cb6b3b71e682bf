"""Stand-ins for pywin32 and for Excel's COM ranges, so that xlwings' real Windows code runs anywhere."""

import ctypes
import datetime as dt
import importlib
import sys
from contextlib import contextmanager
from unittest import mock

import pytest
import xlwings as xw

from tests.support.vba import MISSING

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
        pytest.skip("pywin32 is real here; the tests marked windows cover this")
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


def call_from_cell(udfs, name, arguments, caller):
    """What xlwings' own VBA wrapper does: pad with Missing, add the caller, and go through xlwings' `call_udf`."""
    module = udfs.get_udf_module("xl_addin.excel.udfs", None)
    declared = len(getattr(module, name).__xlfunc__["args"]) - 1
    passed = (*arguments, *[MISSING] * (declared - len(arguments)), caller)
    return udfs.call_udf("xl_addin.excel.udfs", name, passed, None, caller)
