"""Share, Verify and Make live. Each works on a copy, so the open workbook is never changed."""

from __future__ import annotations

from functools import partial
from pathlib import Path

from windcore.errors import InputError
from xl_addin.commands.command import Command, Outcome, Request
from xl_addin.interface import copy_of
from xl_addin.sharing.audit import NOT_AUTHORSHIP
from xl_addin.sharing.live import make_live
from xl_addin.sharing.share import share
from xl_addin.sharing.verify import verify
from xl_addin.spreadsheet.reporting import Progress


def share_file(source: Path, target: Path, progress: Progress, *, without_data: bool) -> Outcome:
    shared = share(source, target, without_data=without_data, progress=progress)
    lines = [f"Wrote {target}. Formulas frozen: {shared.frozen:,}; input digest {shared.digest}."]
    if shared.left_out:
        lines.append(f"It cannot be re-derived, as these are left out: {', '.join(shared.left_out)}.")
    return Outcome("\n".join([*lines, *shared.notes]))


def verify_file(path: Path, progress: Progress) -> Outcome:
    differences = verify(path, progress=progress)
    if not differences:
        return Outcome(f"{path.name} is consistent: its prices follow from its inputs. {NOT_AUTHORSHIP}")
    lines = [f"{path.name} is not verified. {NOT_AUTHORSHIP}", *(f"  {each}" for each in differences)]
    return Outcome("\n".join(lines), failed=True)


def make_file_live(source: Path, target: Path, progress: Progress) -> Outcome:
    priced = make_live(source, target, progress=progress)
    errors = f" Cells in error: {len(priced.problems):,}." if priced.problems else ""
    return Outcome(
        "\n".join([f"Wrote {target}, with its add-in formulas.{errors}", *priced.notes]), priced.problems
    )


def _target(request: Request, prompt: str, word: str) -> Path:
    path = request.workbook.path
    target = request.host.target(prompt, path.with_name(f"{path.stem.removesuffix(' shared')} {word}.xlsx"))
    if target.resolve() == path.resolve():
        raise InputError("the copy cannot replace the workbook that it is made from; choose another name")
    return target


def _share(request: Request, *, without_data: bool) -> Outcome:
    target = _target(request, "Save the shared copy as", "shared without data" if without_data else "shared")
    with copy_of(request.workbook) as copy:
        return share_file(copy, target, request.host.progress, without_data=without_data)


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
