"""The VBA as a second reader finds it in the built add-in: its limits, and a run in pyOpenVBA's interpreter."""

import io
import re
from types import SimpleNamespace

import pytest
from hypothesis import given, strategies as st
from pyopenvba.interpreter import Interpreter, parse_module
from pyopenvba.interpreter._inventory import member_exists
from pyopenvba.interpreter._preprocess import strip_directives

from tests.excel.conftest import AWKWARD_PYTHON
from tests.support.com import call_from_cell
from tests.support.sheets import ComRange, ComSheet, Part
from tests.support.vba import ERROR_BASE, MISSING, AddIn
from xl_addin.commands import all_commands
from xl_addin.excel.wrappers import UDF_MODULE, literal
from xl_addin.functions import all_functions

OURS = (
    "ThisWorkbook",
    *(f"Windcore{name}" for name in ["Python", "Host", "Binding", "Ribbon", "Functions", "Help"]),
)

WITHOUT_EFFECT = """
ServerCommand RunningCode PythonPath FolderOf ForPython IsPlain Shown LogPath WindcoreFrom1904
WindcoreIsProtected WindcoreReason WindcoreReply IsLinked ToEnter HasBareCall WindcoreIsOurs CanBePassed
"""
"""The helpers that only read. Any cell of a mailed workbook can call them."""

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
cdecl decimal defdec application windcorecall windcoreanswer windcorefault calling_cell caller
"""


def excel_with(add_in, answer=None, status=0.0):
    """The add-in's VBA, and all that it asks of the system. With no `answer`, Python does not start."""
    asked = []
    server = answer and Part(CallUDF=lambda *call: asked.append(call) or answer)
    native = Part(load=lambda _: None, activate=lambda _, command, __: asked.append(command) or server)
    return AddIn(add_in, native, Part(Run=lambda command, *_: asked.append(command) or status)), asked


def test_a_wrapper_sends_a_plain_range_as_its_values_and_any_other_as_it_is(add_in):
    (excel, asked), sheet = excel_with(add_in, 2.5), ComSheet()
    table, cell = sheet.put([[7.0, ERROR_BASE + 2042], [None, "x"]]), sheet.Cells(1, 1)
    sheet.formulas |= {(1, 1): "=3+4", (9, 1): "=B1"}
    plain = [cell, ComRange(sheet, 1, 1, 1, 2), ComRange(sheet, 2, 1, 2, 2)]
    others = [sheet.Cells(9, 1), ComRange(sheet, 1, 2, 1_048_576, 2), ComRange(sheet, 2, 2, 2, 2, areas=2)]
    assert excel.enter("PUT_PREMIUM", *plain, MISSING, *others, caller=cell) == 2.5
    values = (7.0, ((7.0, ERROR_BASE + 2042),), ((None, "x"),))
    assert asked[-1] == (UDF_MODULE, "PUT_PREMIUM", (*values, MISSING, *others, cell))
    excel.enter("WIND_ERROR", table(1, 2), caller=cell)
    assert asked[-1][2][0].Address == "$B$1"


def test_the_calling_cells_value_is_never_read(add_in):
    caller = ComSheet().Cells(1, 1)
    caller.sheet.formulas[1, 1] = "=WIND_VERSION()"
    assert excel_with(add_in, 2.5)[0].enter("WIND_VERSION", caller=caller) == 2.5
    assert caller.sheet.cells_read == 0


def test_one_python_serves_every_workbook_and_imports_nothing_from_beside_one(add_in):
    excel, asked = excel_with(add_in, 2.5)
    for excel.book.Name in ("one.xlsx", "other.xlsx"):
        excel.enter("WIND_VERSION")
    assert asked[0] == asked[2]
    assert asked[0].startswith(f'"{AWKWARD_PYTHON}" -P -c "import {UDF_MODULE}')


@pytest.mark.parametrize(("flows", "number"), [((1.0, 2.0), 2036), ("text", 2015)])
def test_a_failure_in_python_is_a_real_error(add_in, on_windows, flows, number):
    ((failure,),) = call_from_cell(on_windows[0], "PROJECT_IRR", [flows], None)
    assert excel_with(add_in, failure)[0].enter("PROJECT_IRR", "flows") == ERROR_BASE + number


@pytest.mark.parametrize("first", [2036.5, "Error 2036: ".ljust(255)])
def test_a_table_is_not_taken_for_a_failure(add_in, first):
    assert excel_with(add_in, (first, 1.0))[0].enter("PUT_PREMIUM", "index") == (first, 1.0)


def test_a_python_that_does_not_start_is_tried_and_reported_once_until_a_button_is_pressed(add_in):
    excel, asked = excel_with(add_in)
    assert [excel.enter("PUT_PREMIUM", "index") for _ in range(3)] == [ERROR_BASE + 2015] * 3
    assert (len(asked), excel.messages) == (1, [excel.enter("WIND_ERROR", "cell")])
    assert "windcore doctor" in excel.messages[0]
    excel.press("reprice")
    excel.enter("PUT_PREMIUM", "index")
    assert asked[2] == asked[0]


def test_each_wrapper_takes_and_passes_the_arguments_that_xlwings_would(vba, on_windows):
    udfs, module = on_windows
    generated = io.StringIO()
    udfs.generate_vba_wrapper(UDF_MODULE, module, generated, SimpleNamespace(Name="windcore.xlam"))

    def signatures_and_calls(code):
        calls = re.findall(r'"\w+", Array\([^)]*Application\.Caller\)', code)
        return set(re.findall("^Function .*", code, re.M)), set(calls)

    ours = signatures_and_calls(vba["WindcoreFunctions"])
    assert ours == signatures_and_calls(generated.getvalue())
    assert len(ours[0]) == len(ours[1]) == len(all_functions())


def test_a_cell_can_call_only_the_wrappers_and_helpers_with_no_effect(vba):
    code = "\n".join(vba.values())
    callable_ = r"^\s*(?:(?:Public|Private|Friend|Static|Declare|PtrSafe) )*(?:Function|Property Get) (\w+)"
    assert sorted(re.findall(callable_, code, re.M)) == sorted([*all_functions(), *WITHOUT_EFFECT.split()])
    subs = "|".join(re.findall(r"\bSub (\w+)", code))
    effects = rf"\b({subs}|Shell|CreateObject|MacScript|AppleScriptTask|Open|Kill|Dir|MsgBox|InputBox|Run)\b"
    for name in WITHOUT_EFFECT.split():
        body = re.search(rf"Function {name}\(.*?End Function", code, re.S)[0]
        assert not re.search(effects, re.sub(r'"[^"]*"|\'.*', "", body)), name


def test_no_setting_comes_from_a_workbook_or_a_file(vba):
    assert not re.search(r"\.conf|GetConfig", "\n".join(vba.values()))


@pytest.mark.parametrize("name", OURS)
def test_each_module_parses_within_vbas_limits(vba, name):
    code = vba[name].replace(" WithEvents ", " ")  # The parser lacks that keyword.
    for system in ({}, {"Win64": False}, {"Mac": True}):
        assert parse_module(strip_directives(code, constants=system)).procedures
    assert vba[name].isascii()
    assert max(map(len, vba[name].splitlines())) <= 1023


def test_no_procedure_name_is_taken_twice(vba):
    public = r"^(?:Public )?(?:Sub|Function) (\w+)"
    names = [found.lower() for name in OURS for found in re.findall(public, vba[name], re.M)]
    assert len(set(names)) == len(names)


@pytest.mark.parametrize("function", all_functions().values(), ids=lambda function: function.name)
def test_names_and_help_fit_excel(function):
    names = [parameter.name for parameter in function.parameters]
    assert not set(RESERVED.split()) & {*names, function.name.lower()}
    assert function.name.lower() not in names
    assert "_" in function.name, "WindcoreBinding looks only at formulas with an underscore"
    assert not member_exists("WorksheetFunction", function.name, "excel")
    assert len(",".join(names)) <= 254
    for text in (function.help, *(parameter.kind.help for parameter in function.parameters)):
        assert 0 < len(text) <= 255, text


def test_the_members_of_excel_that_the_vba_uses_exist(vba):
    code = "\n".join(vba[name] for name in OURS)
    used = {
        "Application": re.findall(r"Application\.(\w+)", code),
        "Workbook": re.findall(r"(?:ThisWorkbook|Workbooks\(bookName\)|\bbook|Wb)\.(\w+)", code),
        "Range": re.findall(r"(?:^ +|Then )\.(\w+)", code, re.M),
        "PageSetup": re.findall(r"layout\.(\w+)", code),
        "Worksheet": re.findall(r"(?:Worksheets\(sheetName\)|\bsheet)\.(\w+)", code),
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


def test_a_name_that_xlwings_would_cut_short_is_refused(add_in):
    excel, asked = excel_with(add_in)
    excel.book.Name = "P50=100.xlsx"
    excel.press("reprice")
    assert ("Save it without" in excel.messages[0], asked) == (True, [])


def test_a_button_whose_python_fails_names_the_cure(add_in):
    excel, _ = excel_with(add_in, status=1.0)
    excel.press("reprice")
    assert "windcore doctor" in excel.messages[0]


def test_each_button_runs_its_command_on_the_active_workbook(add_in, monkeypatch):
    (excel, asked), pressed = excel_with(add_in), []
    excel.book.Name = "R&D farm.xlsx"
    monkeypatch.setattr("xl_addin.excel.host.press", pressed.append)
    for name in all_commands():
        excel.press(name)
        python = re.fullmatch(r'".*" -P -c "(.*)" "--wb=R&D farm.xlsx" --from_xl=1 --hwnd=7', asked[-1])[1]
        assert not re.search(r'["|&^%$`\\<>]', python), "on macOS it passes through a shell"
        exec(python, {})
    assert (pressed, excel.messages) == (list(all_commands()), [])
