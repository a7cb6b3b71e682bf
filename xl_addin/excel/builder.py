"""Building windcore.xlam from the installed xlwings' blank add-in, with our VBA in place of its own."""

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
from xl_addin.excel.ribbon import RELATIONSHIP, ribbon_xml
from xl_addin.functions import all_functions
from xl_addin.spreadsheet.xlsx.markup import parse, serialised, tag

_SETTINGS_PART = "xl/worksheets/sheet1.xml"
_RIBBON_PART = "customUI/customUI.xml"
_MODULES = ("WindcorePython", "WindcoreHost", "WindcoreBinding", "WindcoreRibbon")

XLWINGS = "0.37.8"
"""The release whose DLL and AppleScript the VBA is written for."""


def build_add_in(target: Path, interpreter: str) -> None:
    """Write an add-in that starts the Python at `interpreter`."""
    if target.suffix.lower() != ".xlam":
        raise InputError(f"the add-in's name must end in .xlam, not {target.name!r}")
    if (installed := metadata.version("xlwings")) != XLWINGS:
        raise InputError(
            f'the add-in cannot work with xlwings {installed}; run: pip install "xlwings=={XLWINGS}"'
        )
    with tempfile.TemporaryDirectory() as folder, replacing(target) as draft:
        with_vba = Path(folder) / FILE_NAME
        _write_vba(with_vba)
        with zipfile.ZipFile(with_vba) as package:
            parts = {name: package.read(name) for name in package.namelist()}
        parts[_RIBBON_PART] = ribbon_xml(all_commands().values())
        parts["_rels/.rels"] = _relationships(parts["_rels/.rels"])
        settings = {"Python": interpreter, **build_stamp()}  # The VBA reads the first.
        parts[_SETTINGS_PART] = _settings_sheet(parts[_SETTINGS_PART], settings)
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
    vba = [_vba_file(name) for name in (*_MODULES, "ThisWorkbook")]
    return {
        "windcore release": __version__,
        "xlwings release": metadata.version("xlwings"),
        "windcore contents": digest([[json.dumps([signatures, list(all_commands()), vba])]]),
    }


def _write_vba(target: Path) -> None:
    blank = metadata.distribution("xlwings").locate_file("xlwings/quickstart_addin_ribbon.xlam")
    functions = list(all_functions().values())
    with pyopenvba.ExcelFile(str(blank)) as add_in:
        add_in.set_module(
            "ThisWorkbook", add_in.get_module("ThisWorkbook") + _crlf(_vba_file("ThisWorkbook"))
        )
        project = add_in.vba_project()
        for name in (
            "xlwings",
            "Dictionary",
            "RibbonMyAddin",
        ):  # A cell could run programs through the first.
            project.delete_module(name)
        modules = {
            **{name: _vba_file(name) for name in _MODULES},
            "WindcoreFunctions": wrappers.functions_module(functions),
            "WindcoreHelp": wrappers.help_module(functions),
        }
        for name, code in modules.items():
            project.add_module(name, _crlf(code))
        add_in.save(target)


def _vba_file(name: str) -> str:
    code = (resources.files(__package__) / "vba" / f"{name}.bas").read_text(encoding="ascii")
    return code.replace("{xlwings}", XLWINGS).replace("{module}", wrappers.UDF_MODULE)


def _crlf(code: str) -> str:
    return code.replace("\n", "\r\n")


def _settings_sheet(xml: bytes, settings: dict[str, str]) -> bytes:
    """The settings go in cells, not in VBA, because cells hold any path in any script."""
    sheet = parse(xml)
    sheet.find(tag("dimension")).set("ref", f"A1:B{len(settings)}")
    rows = sheet.find(tag("sheetData"))
    rows.clear()
    for number, pair in enumerate(settings.items(), start=1):
        row = etree.SubElement(rows, tag("row"), r=str(number))
        for letter, value in zip("AB", pair, strict=True):
            cell = etree.SubElement(row, tag("c"), r=f"{letter}{number}", t="inlineStr")
            etree.SubElement(etree.SubElement(cell, tag("is")), tag("t")).text = value
    return serialised(sheet)


def _workbook(xml: bytes) -> bytes:
    """Name the settings sheet, and drop the blank add-in's folder path and empty list of names."""
    workbook = parse(xml)
    next(workbook.iter(tag("sheet"))).set("name", "windcore.conf")
    etree.strip_elements(workbook, "{*}AlternateContent", tag("definedNames"))
    return serialised(workbook)


def _relationships(xml: bytes) -> bytes:
    relationships = parse(xml)
    relationships.find(f"*[@Target='{_RIBBON_PART}']").set("Type", RELATIONSHIP)
    return serialised(relationships)


def _properties(xml: bytes) -> bytes:
    properties = parse(xml)
    for element in properties.iter("{*}title", "{*}creator", "{*}lastModifiedBy"):
        element.text = "windcore"
    return serialised(properties)
