"""The VBA as a second reader finds it in the built add-in: its limits, and a run in pyOpenVBA's interpreter."""

import io
import re
from types import SimpleNamespace

import pytest
from hypothesis import given, strategies as st
from pyopenvba.interpreter import MISSING, Interpreter, VBAErrorValue, parse_module
from pyopenvba.interpreter._inventory import member_exists

from tests.support.com import call_from_cell
from xl_addin.commands import all_commands
from xl_addin.excel.wrappers import UDF_MODULE, literal
from xl_addin.functions import all_functions

OURS = ("WindcoreHost", "WindcoreRibbon", "WindcoreFunctions", "WindcoreHelp", "ThisWorkbook")

# The reserved identifiers of [MS-VBAL] 3.3.5.2, then the names that a wrapper's own body uses.
RESERVED = """
call case close const declare defbool defbyte defcur defdate defdbl defint deflng deflnglng deflngptr defobj
defsng defstr defvar dim do else elseif end endif enum erase event exit for friend function get global gosub
goto if implements input let lock loop lset next on open option print private public put raiseevent redim
resume return rset seek select set static stop sub type unlock wend while with write rem any as byref byval
each in new shared until withevents optional paramarray preserve spc tab then to addressof and eqv imp is like
mod not or typeof xor abs cbool cbyte ccur cdate cdbl cdec cint clng clnglng clngptr csng cstr cvar cverr date
debug doevents fix int len lenb me pset scale sgn string array circle inputb lbound ubound boolean byte
currency double integer long longlong longptr single variant true false nothing empty null attribute lineinput
cdecl decimal defdec application activeworkbook xlpy err failed windcoreresult calling_cell caller
"""

EXCEL = """
Public Answer As Variant
Public Called As String
Public Passed As Variant
Public Function XLPy()
    Set XLPy = New Python
End Function
Public Function Application()
    Set Application = New Python
End Function
Public Function ActiveWorkbook()
    ActiveWorkbook = "book"
End Function
Public Sub Answers(value)
    Answer = value
End Sub
Public Sub AnswersArray(first)
    Answer = Array(first)
End Sub
Public Function Seen()
    Seen = Called & " " & Passed(0) & " " & UBound(Passed) & " " & Passed(UBound(Passed))
End Function
Public Const xlErrValue = 2015
"""
PYTHON = """
Public Function Caller()
    Caller = "cell"
End Function
Public Function CallUDF(script, fname, args, book, cell)
    Called = script & "." & fname
    Passed = args
    If IsEmpty(Answer) Then Err.Raise 1000, , "no Python"
    CallUDF = Answer
End Function
"""


@pytest.fixture
def excel(vba):
    interpreter = Interpreter()
    interpreter.add_module(EXCEL, name="Excel")
    interpreter.add_module(PYTHON, name="Python", kind="class")
    for name in ("WindcoreHost", "WindcoreFunctions"):
        interpreter.add_module(vba[name], name=name)
    return interpreter


def test_a_wrapper_passes_its_arguments_then_the_calling_cell(excel):
    excel.run("Answers", [2.5])
    assert excel.run("PUT_PREMIUM", ["index", MISSING, 7.0]) == 2.5
    assert excel.run("Seen") == f"{UDF_MODULE}.PUT_PREMIUM index 7 cell"


@pytest.mark.parametrize(("flows", "number"), [((1.0, 2.0), 2036), ("text", 2015)])
def test_a_failure_in_python_is_a_real_error(excel, on_windows, flows, number):
    ((failure,),) = call_from_cell(on_windows[0], "PROJECT_IRR", [flows], None)
    excel.run("AnswersArray", failure)
    assert excel.run("PROJECT_IRR", ["flows"]) == VBAErrorValue(number)


def test_a_failure_to_reach_python_is_a_real_error(excel):
    assert excel.run("PUT_PREMIUM", ["index"]) == VBAErrorValue(2015)


@pytest.mark.parametrize("first", [2036.5, "Error 2036: ".ljust(255)])
def test_a_table_is_not_taken_for_a_failure(excel, first):
    excel.run("AnswersArray", [first])
    assert not isinstance(excel.run("PUT_PREMIUM", ["index"]), VBAErrorValue)


def test_wind_error_says_when_python_cannot_start(excel):
    assert re.search("windcore doctor.*no Python", excel.run("WIND_ERROR", ["cell"]))


def test_each_wrapper_makes_the_call_that_xlwings_would_generate(vba, on_windows):
    udfs, module = on_windows
    generated = io.StringIO()
    udfs.generate_vba_wrapper(UDF_MODULE, module, generated, SimpleNamespace(Name="windcore.xlam"))

    def signatures_and_calls(code):
        calls = re.findall(r"XLPy\.CallUDF\(.*ActiveWorkbook, Application\.Caller\)(?=\)?$)", code, re.M)
        return sorted(re.findall("^Function .*", code, re.M)), sorted(call.rstrip(")") for call in calls)

    ours = signatures_and_calls(vba["WindcoreFunctions"])
    assert ours == signatures_and_calls(generated.getvalue())
    assert len(ours[0]) == len(ours[1]) == len(all_functions())


@pytest.mark.parametrize("name", OURS)
def test_each_module_parses_within_vbas_limits(vba, name):
    assert parse_module(vba[name].replace(" WithEvents ", " ")).procedures  # The parser lacks that keyword.
    assert vba[name].isascii()
    assert max(map(len, vba[name].splitlines())) <= 1023


def test_no_procedure_name_is_taken_twice(vba):
    public = r"^(?:Public )?(?:Sub|Function) (\w+)"
    names = [found.lower() for name in OURS for found in re.findall(public, vba[name], re.M)]
    theirs = {found.lower() for found in re.findall(public, vba["xlwings"], re.M)}
    assert len(set(names)) == len(names)
    assert not theirs & set(names)


@pytest.mark.parametrize("function", all_functions().values(), ids=lambda function: function.name)
def test_names_and_help_fit_excel(function):
    names = [parameter.name for parameter in function.parameters]
    assert not set(RESERVED.split()) & {*names, function.name.lower()}
    assert function.name.lower() not in names
    assert re.fullmatch("[A-Z]+(_[A-Z]+)+|[A-Z]{4,}", function.name), "it could be read as a cell's address"
    assert not member_exists("WorksheetFunction", function.name, "excel")
    assert len(",".join(names)) <= 254
    for text in (function.help, *(parameter.kind.help for parameter in function.parameters)):
        assert 0 < len(text) <= 255, text


def test_the_members_of_excel_that_the_vba_uses_exist(vba):
    code = "\n".join(vba[name] for name in OURS)
    used = {
        "Application": re.findall(r"Application\.(\w+)", code),
        "Workbook": re.findall(r"(?:ThisWorkbook|Workbooks\(bookName\))\.(\w+)", code),
        "Range": re.findall(r"(?:^ +|Then )\.(\w+)", code, re.M),
        "Worksheet": re.findall(r"Worksheets\(sheetName\)\.(\w+)", code),
    }
    assert all(used.values())
    assert [
        name for kind, names in used.items() for name in names if not member_exists(kind, name, "excel")
    ] == []


def test_the_wizard_is_given_every_function_and_argument(vba):
    assert "WindcoreDescribe" in vba["ThisWorkbook"]
    for name, function in all_functions().items():
        body = re.search(rf"Private Sub Describe_{name}\(\)(.*?)End Sub", vba["WindcoreHelp"], re.S)[1]
        assert f"\n    Describe_{name}\n" in vba["WindcoreHelp"]
        assert len(re.findall(r"helps\(\d+\) = ", body)) == len(function.parameters)


@given(st.text(st.characters(exclude_categories=["Cs"]), max_size=30))
def test_any_text_stays_text_in_vba(text):
    interpreter = Interpreter()
    interpreter.add_module(f"Function Said()\nSaid = {literal(text)}\nEnd Function", name="Module1")
    assert interpreter.run("Said").encode("utf-16", "surrogatepass").decode("utf-16") == text


def pressed_in_vba(vba, name, book):
    """The Python that a button runs, or else its message."""
    interpreter = Interpreter()
    stand_in = """
        Public Ran As String
        Public Sub RunPython(command)
            Ran = command
        End Sub
        Public Sub MsgBox(text, icon, title)
            Ran = text
        End Sub
        Public Function ActiveWorkbook()
            Set ActiveWorkbook = New IRibbonControl
        End Function
        Public Function Pressed()
            WindcorePress New IRibbonControl
            Pressed = Ran
        End Function"""
    interpreter.add_module(stand_in, name="Excel")
    members = f'Public Function Tag()\nTag = "{name}"\nEnd Function\n'
    members += f'Public Function Name()\nName = "{book}"\nEnd Function'
    interpreter.add_module(members, name="IRibbonControl", kind="class")
    interpreter.add_module(vba["WindcoreRibbon"], name="WindcoreRibbon")
    return interpreter.run("Pressed")


def test_a_name_that_xlwings_would_cut_short_is_refused(vba):
    assert "Save it without" in pressed_in_vba(vba, "reprice", "P50=100.xlsx")


@pytest.mark.parametrize("name", all_commands())
def test_a_button_runs_its_command(vba, name, monkeypatch):
    python, pressed = pressed_in_vba(vba, name, "Book1"), []
    assert not re.search(r'["|&^%$`\\<>]', python), "it passes through cmd.exe and a POSIX shell"
    monkeypatch.setattr("xl_addin.excel.host.press", pressed.append)
    exec(python, {})
    assert pressed == [name]
