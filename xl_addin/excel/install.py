"""Putting the add-in where Excel loads it, and taking it away."""

from __future__ import annotations

import os
import re
import shlex
import shutil
import sys
from importlib import metadata
from pathlib import Path

from windcore.errors import InputError
from windcore.files import mark_own
from xl_addin.excel import FILE_NAME
from xl_addin.excel.builder import build_add_in

WINDOWS, MACOS = "win32", "darwin"


STORE_PYTHON = (
    "This Python is from the Microsoft Store, which keeps the files that it writes where Excel cannot see them",
    "install Python from python.org, make a new virtual environment with it, and install windcore there",
)
STORE_OFFICE = (
    "Office is from the Microsoft Store, and its Excel cannot start the server of the worksheet functions",
    "remove that Office, and install it from your account at office.com under the same licence",
)


def system() -> str:
    return sys.platform


def store_faults() -> list[tuple[str, str]]:
    """What comes from the Microsoft Store, each with its cure. Windows keeps such programs apart from all others."""
    if system() != WINDOWS:
        return []
    packages = Path(os.environ.get("LOCALAPPDATA") or Path.home() / "AppData" / "Local") / "Packages"
    found = {
        STORE_PYTHON: "\\windowsapps\\pythonsoftwarefoundation.python." in sys.base_prefix.lower(),
        STORE_OFFICE: (packages / "Microsoft.Office.Desktop_8wekyb3d8bbwe").is_dir(),
    }
    return [fault for fault, is_found in found.items() if is_found]


def installed_path() -> Path:
    """The add-in's place in Excel's start-up folder, which Excel loads from with no setting changed."""
    if system() == WINDOWS:
        roaming = Path(os.environ.get("APPDATA") or Path.home() / "AppData" / "Roaming")
        return roaming / "Microsoft" / "Excel" / "XLSTART" / FILE_NAME
    if system() == MACOS:
        office = Path.home() / "Library" / "Group Containers" / "UBF8T346G9.Office"
        return office / "User Content.localized" / "Startup.localized" / "Excel" / FILE_NAME
    raise InputError(
        "Excel runs on Windows and macOS only. Here, `windcore install --output windcore.xlam` builds the "
        "add-in, and `windcore price` recalculates a workbook without Excel"
    )


def applescript_path() -> Path:
    """Where Excel for macOS looks for the script through which xlwings starts Python."""
    name = f"xlwings-{metadata.version('xlwings')}.applescript"
    return Path.home() / "Library" / "Application Scripts" / "com.microsoft.Excel" / name


def launcher_path() -> Path:
    return Path.home() / ".windcore" / "python"


def interpreter() -> str:
    """This Python, by a path that xlwings can start it with.

    On macOS xlwings hands the path to a shell unquoted, so one with spaces or accents goes through a launcher.
    """
    if system() == MACOS and not re.fullmatch(r"[\w@+./-]+", sys.executable, re.ASCII):
        return str(launcher_path())
    return sys.executable


def install(output: Path | None = None) -> Path:
    """Build the add-in at `output`, or else in Excel's start-up folder. Returns where it is."""
    target = output or installed_path()
    if output is None:
        if STORE_PYTHON in store_faults():
            raise InputError("nothing was installed. {}: {}".format(*STORE_PYTHON))
        target.parent.mkdir(parents=True, exist_ok=True)
        mark_own(target)  # Excel would load a kept copy too.
    build_add_in(target, interpreter())
    if system() == MACOS:
        script = applescript_path()
        script.parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(str(metadata.distribution("xlwings").locate_file(f"xlwings/{script.name}")), script)
    if interpreter() != sys.executable:
        launcher = launcher_path()
        launcher.parent.mkdir(exist_ok=True)
        launcher.write_text(f'#!/bin/sh\nexec {shlex.quote(sys.executable)} "$@"\n', encoding="utf-8")
        launcher.chmod(0o755)
    return target


def uninstall() -> Path | None:
    """Remove the add-in, and return where it was. xlwings' AppleScript stays: other add-ins may use it."""
    target = installed_path()
    found = target.exists()
    try:
        target.unlink(missing_ok=True)
    except PermissionError as error:
        raise InputError(f"cannot remove {target}: close Excel and try again") from error
    launcher_path().unlink(missing_ok=True)
    return target if found else None
