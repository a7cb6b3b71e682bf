"""Share, Verify and Make live. Each works on a copy, so the open workbook is never changed."""

from __future__ import annotations

from functools import partial
from pathlib import Path

from windcore.errors import InputError
from xl_addin.commands.command import Cancelled, Command, Outcome, Request
from xl_addin.headless.file_book import FileWorkbook
from xl_addin.headless.pricing import Priced
from xl_addin.interface import copy_of
from xl_addin.sharing.audit import NOT_AUTHORSHIP
from xl_addin.sharing.live import make_live
from xl_addin.sharing.share import Shared, share
from xl_addin.sharing.verify import examine
from xl_addin.spreadsheet.reporting import Progress, first_lines


def _lines(*lines: str) -> str:
    return "\n".join(filter(None, lines))


def shared_outcome(shared: Shared, target: Path) -> Outcome:
    wrote = f"Wrote {target}. Formulas frozen: {shared.frozen:,}; input digest {shared.digest}."
    left_out = f"It cannot be re-derived, as these are left out: {', '.join(shared.left_out)}."
    return Outcome(_lines(shared.failed_check, wrote, left_out * bool(shared.left_out), *shared.notes))


def priced_outcome(priced: Priced, wrote: str) -> Outcome:
    errors = f"Cells in error: {len(priced.problems):,}." * bool(priced.problems)
    return Outcome(_lines(priced.failed_check, wrote, *priced.notes, errors), priced.problems)


def verify_file(path: Path, progress: Progress) -> Outcome:
    verdict = examine(path, progress)
    differences = [f"  {line}" for line in first_lines(map(str, verdict.differences))]
    finding = "is not verified." if differences else "is consistent: its prices follow from its inputs."
    said = f"{path.name} {finding} {NOT_AUTHORSHIP}"
    return Outcome(_lines(verdict.failed_check, said, *differences, *verdict.notes), failed=bool(differences))


def make_file_live(source: Path, target: Path, progress: Progress) -> Outcome:
    return priced_outcome(
        make_live(source, target, progress=progress), f"Wrote {target}, with its add-in formulas."
    )


def _target(request: Request, prompt: str, word: str) -> Path:
    path = request.workbook.path
    target = request.host.target(prompt, path.with_name(f"{path.stem.removesuffix(' shared')} {word}.xlsx"))
    if target.resolve() == path.resolve():
        raise InputError("the copy cannot replace the workbook that it is made from; choose another name")
    return target


def _share(request: Request, *, without_data: bool) -> Outcome:
    target = _target(request, "Save the shared copy as", "shared without data" if without_data else "shared")
    host, workbook = request.host, request.workbook
    from_excel = host.has_functions and not isinstance(workbook, FileWorkbook)
    if from_excel:
        workbook.recalculate()  # It may be set to calculate by hand.

    def ask(failure: str) -> None:
        if not host.confirm(f"{failure}\nShare it all the same?"):
            raise Cancelled

    with copy_of(workbook) as copy:
        shared = share(
            copy,
            target,
            without_data=without_data,
            progress=host.progress,
            from_excel=from_excel,
            on_failed_check=ask,
        )
    return shared_outcome(shared, target)


def _verify(request: Request) -> Outcome:
    with copy_of(request.workbook) as copy:
        return verify_file(copy, request.host.progress)


def _make_live(request: Request) -> Outcome:
    target = _target(request, "Save the live copy as", "live")
    with copy_of(request.workbook) as copy:
        outcome = make_file_live(copy, target, request.host.progress)
    if (opened := request.host.show(target)) and request.host.has_functions:
        opened.repair()
    return outcome


SHARE = Command(
    "share",
    "Share",
    "Price the workbook and save a plain copy that opens with no add-in.",
    partial(_share, without_data=False),
    group="Share",
    icon="FileSendAsAttachment",
)
SHARE_WITHOUT_DATA = Command(
    "share-without-data",
    "Share without data",
    "Save a plain copy that leaves out the raw record. It cannot be re-derived.",
    partial(_share, without_data=True),
    group="Share",
    icon="ProtectDocument",
)
VERIFY = Command(
    "verify",
    "Verify",
    "Derive this shared copy's prices again, and name what differs.",
    _verify,
    group="Share",
    icon="AcceptInvitation",
)
MAKE_LIVE = Command(
    "make-live",
    "Make live",
    "Save this shared copy with its add-in formulas back, and open it.",
    _make_live,
    group="Share",
    icon="Refresh",
)
