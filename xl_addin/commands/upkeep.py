"""Reprice, and what helps when a formula fails: Explain error, Repair formulas, Help."""

from __future__ import annotations

import re
import tempfile
from pathlib import Path

from windcore.errors import InputError
from xl_addin.commands.command import Command, Outcome, Request
from xl_addin.headless.file_book import FileWorkbook
from xl_addin.headless.prefixes import new_names
from xl_addin.interface import copy_of
from xl_addin.spreadsheet.formulas.tokens import unquoted


def _reprice(request: Request) -> Outcome:
    host, workbook = request.host, request.workbook
    if host.has_functions:
        host.progress("Repricing", 0.1)
        problems, message = workbook.recalculate(), "Repriced."
    else:
        path = workbook.path
        stem = re.sub(r" priced( \d+)?$", "", path.stem)
        target = host.target(
            "Save the priced copy as", path.with_name(f"{stem} priced{path.suffix or '.xlsx'}")
        )
        host.progress("Repricing a copy", 0.1)
        with copy_of(workbook) as copy:
            priced = FileWorkbook(copy)
            problems = priced.recalculate()
            priced.save_copy(target)
        host.show(target)
        message = f"Priced a copy, {target.name}."
    return Outcome(message + (f" Cells in error: {len(problems):,}." if problems else ""), tuple(problems))


def _explain(request: Request) -> Outcome:
    """The chosen cell's reason; or, if it has none, those of the whole workbook."""
    request.host.progress("Looking for errors", 0.1)
    sheet, _, address = (request.host.setting("cell") or "").rpartition("!")
    chosen = f"{unquoted(sheet)}!{address.replace('$', '')}" if address else None
    if chosen and (problems := request.workbook.problems(chosen)):
        return Outcome("The cell shows an error:", tuple(problems))
    problems = request.workbook.problems()
    if not problems:
        return Outcome("No cell shows an error.")
    return Outcome(
        f"{'That cell shows no error. ' * bool(chosen)}Cells in error: {len(problems):,}.", tuple(problems)
    )


def _repair(request: Request) -> Outcome:
    if not request.host.has_functions:
        raise InputError("Excel for macOS cannot calculate add-in formulas, repaired or not; use Reprice")
    renamed = new_names(request.workbook.names())
    done = f"Re-entered {request.workbook.repair():,} add-in formulas, and dropped links to other copies."
    return Outcome(
        done + "".join(f" The name {old} hid a function, and is now {new}." for old, new in renamed.items())
    )


def _help(request: Request) -> Outcome:
    from xl_addin.commands.reference import reference_html

    page = Path(tempfile.mkdtemp(prefix="windcore-")) / "reference.html"
    page.write_text(reference_html(), encoding="utf-8")
    request.host.browse(page)
    return Outcome(f"The reference of functions and commands is at {page}.")


REPRICE = Command(
    "reprice",
    "Reprice",
    "Recalculate this workbook and list the cells in error. On macOS, price a copy and open it.",
    _reprice,
    group="Price",
    icon="CalculateNow",
    changes_workbook=True,
)
EXPLAIN = Command(
    "explain",
    "Explain error",
    "Say why the selected cell shows an error.",
    _explain,
    group="Help",
    icon="ErrorChecking",
    settings={"cell": "The cell to explain, as Sheet!A1; all of them if left out."},
)
REPAIR = Command(
    "repair",
    "Repair formulas",
    "Re-enter add-in calls, drop links to the add-in of another machine, and rename names that hide a function.",
    _repair,
    group="Help",
    icon="FunctionWizard",
    changes_workbook=True,
)
HELP = Command(
    "help", "Help", "Open the reference of functions and commands.", _help, group="Help", icon="Help"
)
