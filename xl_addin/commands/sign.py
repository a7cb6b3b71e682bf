"""Sign: the hedge template's draft terms become fixed values."""

from __future__ import annotations

from windcore import checks
from windcore.errors import InputError
from xl_addin.commands.command import Command, Outcome, Request
from xl_addin.interface import Fill, Workbook
from xl_addin.spreadsheet.cell_values import CellError, Grid


def _sign(request: Request) -> Outcome:
    workbook = request.workbook
    if not {"draft_terms", "signed_terms", "signed_curve"} <= workbook.names():
        raise InputError("this workbook has no term sheet: start from a new hedge template")
    before = workbook.read("signed_terms")
    if any(cell is not None for (cell,) in before):
        answer = request.host.ask(
            "replace", "This workbook holds signed terms. Replace them? Type yes or no."
        )
        if answer is None:
            raise InputError("the workbook holds signed terms, which stand; to replace them, set replace=yes")
        if checks.choice("replace", answer, ("yes", "no")) == "no":
            return Outcome("The signed terms stand.")
    workbook.write([Fill("signed_terms", [[None]])])  # So that the checks are those of the draft.
    fills = [Fill("signed_terms", before)]
    try:
        fills = [Fill("signed_terms", _draft(workbook)), Fill("signed_curve", workbook.read("in_own_curve"))]
    finally:
        workbook.write(fills)
    return Outcome("Signed: the sheet Term sheet is now fixed. Import a longer record to settle each year.")


def _draft(workbook: Workbook) -> Grid:
    workbook.recalculate()
    draft = workbook.read("draft_terms")
    if workbook.read("check_master") == [["FAILED"]] or any(isinstance(cell, CellError) for (cell,) in draft):
        raise InputError("a check fails, so nothing was signed: mend what the sheet Summary lists")
    return [[None if cell == "" else cell] for (cell,) in draft]


SIGN = Command(
    "sign",
    "Sign",
    "Fix the hedge's term sheet, so that no input or longer record moves its strike or base.",
    _sign,
    group="Price",
    icon="SignatureLineInsert",
    changes_workbook=True,
    settings={"replace": "yes, to replace terms that are already signed"},
)
