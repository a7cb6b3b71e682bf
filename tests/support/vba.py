"""A built add-in's own VBA in pyOpenVBA's interpreter, with stand-ins for Excel. Windows Python runs it too."""

import zipfile
from xml.etree import ElementTree

import pyopenvba
from pyopenvba import interpreter as vba
from pyopenvba.apps.excel import ExcelApplication

from tests.support.sheets import ComRange, Part

MISSING = -2147352572
ERROR_BASE = -2146828288
"""COM gives Python an error value as this plus the error's number."""

_DECLARED = """
Public Sub LoadLibraryA(ByVal fileName As String)
    Native.load fileName
End Sub
Public Sub XLPyDLLActivateAuto(ByRef result As Variant, ByVal commandLine As String, ByVal mode As Long)
    Dim made As Object
    Set made = Native.activate("{library}", commandLine, mode)
    If made Is Nothing Then result = "failed" Else Set result = made
End Sub
"""
"""The interpreter cannot call a `Declare`, so these pass its two on to Python."""

_NONE = {"activate": vba.NOTHING, "HasFormula": vba.NULL}


def to_vba(value):
    if value is None:
        return vba.EMPTY
    if type(value) is int and value < -(2**30):
        return vba.MISSING if value == MISSING else vba.VBAErrorValue(value - ERROR_BASE)
    if isinstance(value, tuple | list):
        if not isinstance(value[0], tuple | list):
            return vba.VBAArray([(0, len(value) - 1)], items=list(map(to_vba, value)))
        by_column = [to_vba(cell) for column in zip(*value, strict=True) for cell in column]
        return vba.VBAArray([(1, len(value)), (1, len(value[0]))], items=by_column)
    return Held(value) if isinstance(value, Part) else value


def from_vba(value):
    if isinstance(value, vba.VBAArray):
        items = tuple(map(from_vba, value.items))
        height = value.bounds[0][1] - value.bounds[0][0] + 1
        return items if value.dimensions == 1 else tuple(items[row::height] for row in range(height))
    if isinstance(value, vba.VBAErrorValue):
        return ERROR_BASE + value.number
    if isinstance(value, Held):
        return value.part
    return None if value is vba.EMPTY else MISSING if value is vba.MISSING else value


class Held(vba.VBAObject):
    """A stand-in as an object of VBA's."""

    def __init__(self, part):
        self.part = part

    def vba_get(self, name, args=(), named=None):
        found = getattr(self.part, name)
        if callable(found) and not isinstance(found, Part):
            try:
                found = found(*map(from_vba, args))
            except OSError as error:
                raise vba.VBARuntimeError(1000, str(error)) from error
        return _NONE.get(name, vba.EMPTY) if found is None else to_vba(found)

    def vba_set(self, name, value, *_, **__):
        setattr(self.part, name, from_vba(value))


class AddIn(vba.HostBridge):
    """`native` has `load(path)` and `activate(library, command, mode)`, which gives the server or None."""

    def __init__(self, path, native, shell=None):
        with zipfile.ZipFile(path) as package:
            settings = ElementTree.fromstring(package.read("xl/worksheets/sheet1.xml"))
        sheet = Part(Range=lambda at: Part(Value2="".join(settings.find(f".//*[@r='{at}']").itertext())))
        self.application, self.book = Part(Visible=True, Hwnd=7.0), Part(Name="Book1")
        self.application.WorksheetFunction = Part(CountA=ComRange.filled)
        self._globals = {
            "application": self.application,
            "activeworkbook": self.book,
            "thisworkbook": Part(Worksheets=lambda _: sheet),
            "native": native,
        }
        self._shell, self.constant = shell, ExcelApplication().interpreter.host.constant
        self.interpreter = vba.Interpreter(self)
        with pyopenvba.ExcelFile(str(path)) as built:
            for name in ("WindcorePython", "WindcoreFunctions", "WindcoreRibbon"):
                self.interpreter.add_module(built.get_module(name), name=name)
        declares = self.interpreter.module("WindcorePython").parsed.declares
        self.interpreter.add_module(_DECLARED.format(library=declares[-1].library), name="Declared")
        declares.clear()

    def global_object(self, name):
        return Held(self._globals[name]) if name in self._globals else super().global_object(name)

    def create(self, kind):
        assert kind == "WScript.Shell"
        return Held(self._shell)

    @property
    def messages(self):
        return [text for _, text, *_ in self.interpreter.dialogs]

    def enter(self, name, *arguments, caller=ERROR_BASE + 2023):
        """What the wrapper gives the cell. With no cell, Excel names #REF! as the caller."""
        self.application.Caller = caller
        return from_vba(self.interpreter.run(name, list(map(to_vba, arguments))))

    def press(self, tag):
        self.interpreter.run("WindcorePress", [Held(Part(Tag=tag))])
