"""Windows Python in Excel's place. It takes pickled requests on its standard input, and answers each in turn.

A formula runs the built add-in's VBA, whose `Declare`s reach xlwings' real DLL. That starts the server by the VBA's
own command line, and the server reads ranges back over COM from the stand-ins here.
"""

import contextlib
import ctypes
import io
import pickle
import sys
import tempfile
import time
import traceback
from pathlib import Path

import pythoncom
import pywintypes
from win32com.client import VARIANT
from win32com.server import policy, util
from win32com.server.exception import COMException

from tests.support.sheets import RANGE_IID, ComRange, ComSheet, Part
from tests.support.vba import MISSING, AddIn


def _describe_range():
    """xlwings knows a range by its type information."""
    library = pythoncom.CreateTypeLib2(pythoncom.SYS_WIN32, str(Path(tempfile.gettempdir(), "excel.tlb")))
    described = library.CreateTypeInfo("Range", pythoncom.TKIND_DISPATCH)
    described.SetGuid(pywintypes.IID(RANGE_IID))
    described.LayOut()
    return library, described.QueryInterface(pythoncom.IID_ITypeInfo)


_LIBRARY, _RANGE_TYPE = _describe_range()


class Served(policy.DynamicPolicy):
    def _GetTypeInfoCount_(self):
        return int(isinstance(self._obj_.part, ComRange))

    def _GetTypeInfo_(self, *_):
        if not self._GetTypeInfoCount_():
            raise COMException(scode=-2147467263)  # E_NOTIMPL
        return 0, _RANGE_TYPE


class Members:
    """A stand-in's members, as COM asks for them."""

    def __init__(self, part):
        self.part = part

    def _dynamic_(self, name, _locale, _flags, arguments):
        found = self.part if name == "_value_" else getattr(self.part, name)
        if arguments:
            found = found(*(each if isinstance(each, int) else util.unwrap(each).part for each in arguments))
        elif callable(found) and not isinstance(found, Part):
            raise COMException(
                scode=-2147352562
            )  # DISP_E_BADPARAMCOUNT, from which pywin32 learns of a method.
        return to_com(found)


def to_com(value):
    if isinstance(value, Part):
        return util.wrap(Members(value), usePolicy=Served)
    if type(value) is int and value == MISSING:
        return VARIANT(pythoncom.VT_ERROR, 0)
    return list(map(to_com, value)) if isinstance(value, tuple) else value


class Native(Part):
    """What the VBA's `Declare`s do."""

    def load(self, path):
        ctypes.windll.kernel32.LoadLibraryA(path.encode("mbcs"))

    def activate(self, library, command, mode):
        result = (ctypes.c_uint64 * 3)()  # A VARIANT: its type, then its value.
        dll = ctypes.WinDLL(library, winmode=0)
        dll.XLPyDLLActivateAuto(result, command.encode("mbcs"), int(mode))
        if result[0] & 0xFFFF != pythoncom.VT_DISPATCH:
            return None
        server = pythoncom.ObjectFromAddress(result[1], pythoncom.IID_IDispatch)

        def call(*arguments):
            member = server.GetIDsOfNames("CallUDF")
            try:
                return server.Invoke(member, 0, pythoncom.DISPATCH_METHOD, True, *map(to_com, arguments))
            except pythoncom.com_error as error:
                print(error, file=sys.stderr)
                raise OSError(error) from error

        return Part(CallUDF=call)


class Requests:
    def open(self, add_in):
        self.excel, self.sheet = AddIn(add_in, Native()), ComSheet()

    def enter(self, name, *arguments, row=1):
        """What a cell of column Z shows. A list of rows is a range on a sheet of its own, and a tuple an array."""
        given = [ComSheet().put(each) if isinstance(each, list) else each for each in arguments]
        self.sheet.formulas[row, 26] = f"={name}()"
        shown = self.excel.enter(name, *given, caller=self.sheet.Cells(row, 26))
        self.sheet.values[row, 26] = shown
        return shown

    def reason(self, row=1):
        return self.enter("WIND_ERROR", self.sheet.Cells(row, 26), row=99)

    def on_columns(self, name, cells, waiting=()):
        """A call on whole columns. The cells in `waiting` hold formulas that are not yet calculated."""
        sheet = ComSheet()
        sheet.put(cells)
        sheet.formulas |= dict.fromkeys(waiting, "=X1")
        return self.enter(
            name, *(ComRange(sheet, 1, at + 1, 1_048_576, at + 1) for at in range(len(cells[0])))
        )

    def measured(self, *request):
        """The answer, the seconds that it took, and the messages shown so far."""
        start = time.perf_counter()
        return self.enter(*request), time.perf_counter() - start, self.excel.messages

    def windcore(self, *arguments):
        """The command's exit status and all that it prints. Typer takes the arguments as it would from a shell."""
        from xl_addin.cli import main

        sys.argv[1:], printed = arguments, io.StringIO()
        with contextlib.redirect_stdout(printed), contextlib.redirect_stderr(printed):
            return main(), printed.getvalue()

    def differences(self, copy):
        from xl_addin.headless import verify

        return [difference.where for difference in verify(copy)]


def serve():
    requests, questions, answers = Requests(), sys.stdin.buffer, sys.stdout.buffer
    sys.stdout = sys.stderr
    while questions.peek(1):
        name, arguments, keywords = pickle.load(questions)
        try:
            answer = getattr(requests, name)(*arguments, **keywords)
        except Exception:
            answer = RuntimeError(traceback.format_exc())
        pickle.dump(answer, answers)
        answers.flush()


if __name__ == "__main__":
    serve()
