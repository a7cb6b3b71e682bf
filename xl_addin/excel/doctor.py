"""Checking the set-up, and naming the cure for each fault."""

from __future__ import annotations

import locale
import math
import sys
import tempfile
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass
from importlib import import_module, metadata
from pathlib import Path
from typing import Any

import xlsxwriter

from xl_addin.excel import install
from xl_addin.excel.builder import build_stamp, read_settings
from xl_addin.excel.wrappers import UDF_MODULE
from xl_addin.failures import plain_message

KNOWN_ANSWERS: dict[str, float | bool] = {
    "=PROJECT_IRR({-100;110})": 0.1,
    '=PUT_PREMIUM({90;100;110},,,"burn")': 10 / 3,
    "=PUT_PREMIUM({90;100;110})": 10 / math.sqrt(2 * math.pi),
    "=ROWS(HOTELLING_PATH({100;0},120,1,0.1))": 3,
    '=ISERROR(PUT_PREMIUM("text"))': True,
}
"""Formulas whose answers can be worked out by hand: a plain call, skipped arguments, a table, a real error."""

_PACKAGES = ("numpy", "scipy", "pandas", "statsmodels", "xlwings", "formualizer", "pyopenvba", "openpyxl")
_REINSTALL = "close Excel and run: windcore install"


@dataclass(frozen=True)
class Finding:
    """`cure` is empty if all is well."""

    what: str
    cure: str = ""


def examine() -> Iterator[Finding]:
    yield Finding(f"Python {sys.version.split()[0]} at {sys.executable}")
    yield from map(_package, _PACKAGES)
    yield from _headless()
    if install.system() not in (install.WINDOWS, install.MACOS):
        yield Finding("There is no Excel for this system; the windcore command does the same work")
        return
    add_in = list(examine_add_in(install.installed_path()))
    yield from add_in
    if install.system() == install.MACOS:
        script = install.applescript_path()
        yield Finding(f"xlwings' AppleScript at {script}", "" if script.exists() else _REINSTALL)
        yield Finding(
            "Excel for macOS has the ribbon but no worksheet functions; its Reprice button prices a copy"
        )
    else:
        windows = [*_windows_paths(), _server(), *(Finding(*fault) for fault in install.store_faults())]
        yield from windows
        if not any(finding.cure for finding in add_in + windows):
            yield from in_excel(install.installed_path())


def examine_add_in(path: Path) -> Iterator[Finding]:
    try:
        settings = read_settings(path)
    except FileNotFoundError:
        yield Finding(f"There is no add-in at {path}", _REINSTALL)
        return
    except (zipfile.BadZipFile, KeyError, SyntaxError):
        yield Finding(f"The add-in at {path} is damaged", _REINSTALL)
        return
    yield Finding(f"The add-in is at {path}")
    if "Python" not in settings:
        yield Finding("The add-in is from an earlier release", _REINSTALL)
        return
    for name, current in {"Python": install.interpreter(), **build_stamp()}.items():
        if settings.get(name) != current:
            yield Finding(f"The add-in was built for {name} {settings.get(name)}, not {current}", _REINSTALL)


def in_excel(add_in: Path) -> Iterator[Finding]:
    """Evaluate the known formulas in an Excel of our own, which leaves the user's alone."""
    import xlwings as xw

    try:
        with xw.App(visible=False) as app:
            app.books.open(add_in)  # An Excel started through COM does not load its start-up folder.
            sheet = app.books.add().sheets[0]
            found = []
            for row, formula in enumerate(KNOWN_ANSWERS, start=1):
                sheet.range(f"A{row}").formula2 = formula
                found.append(sheet.range(f"A{row}").options(err_to_str=True).value)
    except Exception as error:
        cure = "windcore needs Excel 2021 or Microsoft 365, on the desktop; without it, use windcore price"
        yield Finding(f"Excel could not evaluate a formula ({error})", cure)
        return
    yield from _compared(
        "Excel", found, "allow macros in the Trust Center, and let antivirus software start Python"
    )


def _package(name: str) -> Finding:
    try:
        import_module(name)
        return Finding(f"{name} {metadata.version(name)}")
    except Exception as error:
        return Finding(f"{name} does not load ({error})", f"run: pip install --force-reinstall {name}")


def _headless() -> Iterator[Finding]:
    cure = "install windcore again, in a new virtual environment"
    try:
        from xl_addin.headless.file_book import FileWorkbook

        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder) / "doctor.xlsx"
            with xlsxwriter.Workbook(path) as workbook:
                workbook.add_worksheet("Known").write_column("A1", list(KNOWN_ANSWERS))
                workbook.define_name("answers", f"=Known!$A$1:$A${len(KNOWN_ANSWERS)}")
            found = [row[0] for row in FileWorkbook(path).read("answers")]
    except Exception as error:
        yield Finding(f"A workbook could not be priced without Excel: {plain_message(error)}", cure)
        return
    yield from _compared("The headless host", found, cure)


def _compared(host: str, found: list[Any], cure: str) -> Iterator[Finding]:
    wrong = [
        Finding(f"{host} gives {value!r} for {formula}, not {answer}", cure)
        for (formula, answer), value in zip(KNOWN_ANSWERS.items(), found, strict=True)
        if not (isinstance(value, float | bool) and math.isclose(value, answer, rel_tol=1e-9))
    ]
    yield from wrong or [Finding(f"{host} gives the known answers to {len(found)} formulas")]


def _server() -> Finding:
    """What the add-in's command imports before it serves."""
    try:
        for module in ("xlwings.com_server", UDF_MODULE):
            import_module(module)
    except Exception as error:
        cure = "run: pip install --force-reinstall pywin32; or install windcore in a new virtual environment"
        return Finding(f"The server of the worksheet functions does not load ({error})", cure)
    return Finding("The server of the worksheet functions loads")


def _windows_paths() -> Iterator[Finding]:
    """The add-in loads xlwings' DLL from Python's folder or the one above, by a path in the system's code page."""
    python = Path(sys.executable)
    dll = f"xlwings64-{metadata.version('xlwings')}.dll"
    cure = "install windcore into a virtual environment (python -m venv), then run: windcore install"
    found = any((folder / dll).exists() for folder in python.parents[:2])
    yield Finding(f"xlwings' {dll} is {'' if found else 'not '}beside Python", "" if found else cure)
    try:
        sys.executable.encode(locale.getencoding())
    except UnicodeEncodeError:
        yield Finding(
            "Python's path has letters outside this system's code page", f"in a plainer folder, {cure}"
        )
