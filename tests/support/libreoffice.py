"""LibreOffice as a second calculator. Mark the tests that use it `libreoffice`."""

import shutil
import subprocess
import tempfile
from pathlib import Path

import openpyxl

_ALWAYS_RECALCULATE = """<?xml version="1.0" encoding="UTF-8"?>
<oor:items xmlns:oor="http://openoffice.org/2001/registry">
<item oor:path="/org.openoffice.Office.Calc/Formula/Load">
<prop oor:name="OOXMLRecalcMode" oor:op="fuse"><value>0</value></prop></item>
<item oor:path="/org.openoffice.Setup/L10N">
<prop oor:name="ooSetupSystemLocale" oor:op="fuse"><value>en-US</value></prop></item>
</oor:items>
"""


def recalculated(paths, folder, kind="xlsx:Calc MS Excel 2007 XML"):
    """Hard-recalculate workbooks in one start of LibreOffice. Returns its copies, in `folder`, in the same order.

    Each call has a profile of its own, so that calls can run side by side.
    """
    folder = Path(folder)
    folder.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as scratch:
        profile = Path(scratch, "profile")
        (profile / "user").mkdir(parents=True)
        (profile / "user" / "registrymodifications.xcu").write_text(_ALWAYS_RECALCULATE, encoding="utf-8")
        sources = [
            shutil.copy(path, Path(scratch, f"{number}-{Path(path).name}"))
            for number, path in enumerate(paths)
        ]
        command = ["soffice", f"-env:UserInstallation={profile.as_uri()}", "--headless", "--convert-to"]
        command += [kind, "--outdir", str(folder), *map(str, sources)]
        run = subprocess.run(command, capture_output=True, timeout=400, check=True)
    copies = [folder / f"{source.stem}.{kind.partition(':')[0]}" for source in sources]
    missing = [copy.name for copy in copies if not copy.exists()]
    assert not missing, f"LibreOffice did not open {missing}: {run.stderr.decode(errors='replace')}"
    return copies


def printed(paths, folder):
    """The text of each page of each workbook, as LibreOffice prints it. It needs poppler's pdftotext."""
    texts = (
        subprocess.run(["pdftotext", "-layout", pdf, "-"], capture_output=True, check=True).stdout.decode()
        for pdf in recalculated(paths, folder, "pdf")
    )
    return [text.split("\f")[:-1] for text in texts]


def stored_values(path):
    """Each stored value by (sheet, address), as openpyxl reads it; dates stay numbers, empty text is left out."""
    book = openpyxl.load_workbook(path, data_only=True, read_only=True)
    book._date_formats, book._timedelta_formats = set(), set()
    try:
        return {
            (sheet.title, cell.coordinate): cell.value
            for sheet in book.worksheets
            for row in sheet.iter_rows()
            for cell in row
            if cell.value not in (None, "")
        }
    finally:
        book.close()


def differences(ours, theirs, tolerance=1e-9):
    """The cells of two workbooks that differ, and LibreOffice's error cells, as lines of text."""
    first, second = stored_values(ours), stored_values(theirs)
    return [
        f"{sheet}!{address}: {first.get((sheet, address))!r} here, {second.get((sheet, address))!r} in LibreOffice"
        for sheet, address in sorted(first.keys() | second.keys())
        if not agree(first.get((sheet, address)), second.get((sheet, address)), tolerance)
    ]


def agree(first, second, tolerance=1e-9):
    """Numbers agree to `tolerance`, as a share of their size if that is over 1. An error agrees with nothing."""
    if isinstance(first, int | float) and isinstance(second, int | float):
        return abs(first - second) <= tolerance * max(1, abs(first))
    return first == second and second not in openpyxl.cell.cell.ERROR_CODES
