"""Building windcore.xlam from the installed xlwings' blank add-in, whose VBA names that release's DLL."""

from __future__ import annotations

import json
import tempfile
import zipfile
from importlib import metadata, resources
from pathlib import Path

import pyopenvba
from lxml import etree

from windcore import __version__
from windcore.errors import InputError
from windcore.files import replacing
from xl_addin.cells import digest
from xl_addin.commands import all_commands
from xl_addin.excel import FILE_NAME, wrappers
from xl_addin.excel.ribbon import ribbon_xml
from xl_addin.functions import all_functions
from xl_addin.spreadsheet.xlsx.markup import parse, serialised, tag

_SETTINGS_PART = "xl/worksheets/sheet1.xml"
_XLWINGS_EDITS = {
    'PROJECT_NAME As String = "myaddin"': 'PROJECT_NAME As String = "windcore"',
    # A workbook that came by mail must not be able to choose the program that the add-in starts.
    'If SheetExists(ActiveWorkbook, PROJECT_NAME & ".conf") = True Then': "If False Then",
    # Unqualified, this fails while a chart sheet is active.
    'In Range(sht.Range("A1"), lastCell)': 'In sht.Range(sht.Range("A1"), lastCell)',
    # The DLL starts a Python for each distinct command, so the command must not name the active workbook. The
    # rest of the line becomes a comment. With -P, nothing is imported from Excel's current folder either.
    'PYTHONPATH = AddExcelDir & ";" & ActiveWorkbook.FullName': 'PYTHONPATH = "false" \'',
    'tail = " -B -c': 'tail = " -B -P -c',
}


def build_add_in(target: Path, interpreter: str) -> None:
    """Write an add-in that starts the Python at `interpreter`."""
    if target.suffix.lower() != ".xlam":
        raise InputError(f"the add-in's name must end in .xlam, not {target.name!r}")
    with tempfile.TemporaryDirectory() as folder, replacing(target) as draft:
        with_vba = Path(folder) / FILE_NAME
        _write_vba(with_vba)
        with zipfile.ZipFile(with_vba) as package:
            parts = {name: package.read(name) for name in package.namelist()}
        parts["customUI/customUI.xml"] = ribbon_xml(all_commands().values())
        parts[_SETTINGS_PART] = _settings_sheet(parts[_SETTINGS_PART], _settings(interpreter))
        parts["xl/workbook.xml"] = _workbook(parts["xl/workbook.xml"])
        parts["docProps/core.xml"] = _properties(parts["docProps/core.xml"])
        with zipfile.ZipFile(draft, "w", zipfile.ZIP_DEFLATED) as package:
            for name, content in parts.items():
                package.writestr(name, content)


def read_settings(add_in: Path) -> dict[str, str]:
    """The text settings of a built add-in."""
    with zipfile.ZipFile(add_in) as package:
        rows = parse(package.read(_SETTINGS_PART)).iter(tag("row"))
    return {"".join(row[0].itertext()): "".join(row[-1].itertext()) for row in rows if len(row) == 2}


def build_stamp() -> dict[str, str]:
    """What an add-in was built from. If any of it changes, the add-in must be built again."""
    signatures = {
        name: [each.name for each in function.parameters] for name, function in all_functions().items()
    }
    return {
        "windcore release": __version__,
        "xlwings release": metadata.version("xlwings"),
        "windcore contents": digest([[json.dumps([signatures, list(all_commands())])]]),
    }


def _settings(interpreter: str) -> dict[str, str | bool]:
    """xlwings looks beside the open workbook for any setting that is absent, so all of them are here."""
    return {
        "Interpreter_Win": interpreter,
        "Interpreter_Mac": interpreter,
        "UDF Modules": wrappers.UDF_MODULE,
        "ADD_WORKBOOK_TO_PYTHONPATH": "false",
        "Temp Dir": "%TEMP%",
        "SHOW_ERROR_POPUPS": "True",
        **dict.fromkeys(("Debug UDFs", "Use UDF Server", "Show Console"), False),
        **dict.fromkeys(("PYTHONPATH", "Conda Path", "Conda Env", "LICENSE_KEY"), ""),
        **{
            f"{service}_{system}": ""
            for service in ("ONEDRIVE_CONSUMER", "ONEDRIVE_COMMERCIAL", "SHAREPOINT")
            for system in ("WIN", "MAC")
        },
        **build_stamp(),
    }


def _write_vba(target: Path) -> None:
    blank = metadata.distribution("xlwings").locate_file("xlwings/quickstart_addin_ribbon.xlam")
    functions = list(all_functions().values())
    with pyopenvba.ExcelFile(str(blank)) as add_in:
        source = add_in.get_module("xlwings")
        for old, new in _XLWINGS_EDITS.items():
            if source.count(old) != 1:
                raise InputError(
                    f"the add-in of xlwings {metadata.version('xlwings')} is not laid out as windcore expects; "
                    'install the tested release with: pip install "xlwings==0.37.8"'
                )
            source = source.replace(old, new)
        add_in.set_module("xlwings", source)
        add_in.set_module(
            "ThisWorkbook", add_in.get_module("ThisWorkbook") + _crlf(_vba_file("ThisWorkbook"))
        )
        project = add_in.vba_project()
        project.delete_module("RibbonMyAddin")
        modules = {
            "WindcoreHost": _vba_file("WindcoreHost"),
            "WindcoreRibbon": _vba_file("WindcoreRibbon"),
            "WindcoreFunctions": wrappers.functions_module(functions),
            "WindcoreHelp": wrappers.help_module(functions),
        }
        for name, code in modules.items():
            project.add_module(name, _crlf(code))
        add_in.save(target)


def _vba_file(name: str) -> str:
    return (resources.files(__package__) / "vba" / f"{name}.bas").read_text(encoding="ascii")


def _crlf(code: str) -> str:
    return code.replace("\n", "\r\n")


def _settings_sheet(xml: bytes, settings: dict[str, str | bool]) -> bytes:
    """The settings go in cells, not in VBA, because cells hold any path in any script."""
    sheet = parse(xml)
    sheet.find(tag("dimension")).set("ref", f"A1:B{len(settings)}")
    rows = sheet.find(tag("sheetData"))
    rows.clear()
    for number, pair in enumerate(settings.items(), start=1):
        row = etree.SubElement(rows, tag("row"), r=str(number))
        for letter, value in zip("AB", pair, strict=True):
            if isinstance(value, bool):
                cell = etree.SubElement(row, tag("c"), r=f"{letter}{number}", t="b")
                etree.SubElement(cell, tag("v")).text = str(int(value))
            elif value:
                cell = etree.SubElement(row, tag("c"), r=f"{letter}{number}", t="inlineStr")
                etree.SubElement(etree.SubElement(cell, tag("is")), tag("t")).text = value
    return serialised(sheet)


def _workbook(xml: bytes) -> bytes:
    """Turn the settings sheet on, and drop the blank add-in's folder path and empty list of names."""
    workbook = parse(xml)
    next(workbook.iter(tag("sheet"))).set("name", "windcore.conf")
    etree.strip_elements(workbook, "{*}AlternateContent", tag("definedNames"))
    return serialised(workbook)


def _properties(xml: bytes) -> bytes:
    properties = parse(xml)
    for element in properties.iter("{*}title", "{*}creator", "{*}lastModifiedBy"):
        element.text = "windcore"
    return serialised(properties)
