"""The VBA that is generated from the declarations: a wrapper for each function, and its Function Wizard help."""

from __future__ import annotations

import itertools
from collections.abc import Iterable

from xl_addin.declaration import WorksheetFunction

UDF_MODULE = "xl_addin.excel.udfs"

_WRAPPER = """\
Function {name}({signature})
    Dim windcoreAnswer As Variant
    WindcoreCall windcoreAnswer, "{name}", Array({passed})
    {name} = windcoreAnswer
{more}End Function
"""

_SAY_FAULT = '    If WindcoreFault <> "" Then WIND_ERROR = WindcoreFault\n'

_HELP = """\
Option Explicit
Option Private Module

Public Function WindcoreIsOurs(ByVal functionName As String) As Boolean
    Select Case functionName
{cases}
    End Select
End Function

Public Sub WindcoreDescribe()
    On Error Resume Next
{calls}
    ThisWorkbook.Saved = True
End Sub
"""


def functions_module(functions: Iterable[WorksheetFunction]) -> str:
    """The arguments that xlwings' own wrappers pass, but a failure is an Excel error and not text."""
    wrappers = []
    for function in functions:
        names = [parameter.name for parameter in function.parameters]
        wrapper = _WRAPPER.format(
            name=function.name,
            signature=", ".join(f"Optional {name}" for name in names),
            passed=", ".join([*names, "Application.Caller"]),
            more=_SAY_FAULT if function.name == "WIND_ERROR" else "",
        )
        wrappers.append(wrapper)
    return "\n".join(["Option Explicit\n", *wrappers])


def help_module(functions: Iterable[WorksheetFunction]) -> str:
    """A procedure for each function, since VBA limits the size of one."""
    cases, calls, procedures = [], [], []
    for function in functions:
        cases.append(f'        Case "{function.name}": WindcoreIsOurs = True')
        calls.append(f"    Describe_{function.name}")
        helps = [parameter.kind.help for parameter in function.parameters]
        lines = [f"Private Sub Describe_{function.name}()"]
        texts = (function.name, function.help, function.wizard_category)
        register = f"    WindcoreRegister {', '.join(map(literal, texts))}"
        if helps:
            lines.append(f"    Dim helps(1 To {len(helps)}) As String")
            lines += [f"    helps({number}) = {literal(text)}" for number, text in enumerate(helps, start=1)]
            register += ", helps"
        procedures.append("\n".join([*lines, register, "End Sub\n"]))
    return "\n".join([_HELP.format(cases="\n".join(cases), calls="\n".join(calls)), *procedures])


def literal(text: str) -> str:
    """A VBA expression for any text, in ASCII, so that no code page can change it."""
    pieces = []
    for plain, characters in itertools.groupby(text, key=lambda character: " " <= character <= "~"):
        run = "".join(characters)
        if plain:
            pieces.append('"' + run.replace('"', '""') + '"')
        else:
            pieces += [f"ChrW({unit})" for unit in memoryview(run.encode("utf-16-le")).cast("H")]
    return " & ".join(pieces) or '""'
