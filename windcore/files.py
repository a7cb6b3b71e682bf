"""What a file can hold, and writing one so that its target is always whole and no work is lost."""

from __future__ import annotations

import filecmp
import itertools
import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from dataclasses import dataclass, field
from pathlib import Path

from windcore.errors import InputError

SHEET_ROWS, SHEET_COLUMNS = 1_048_576, 16_384


@dataclass
class _Keeping:
    own: list[Path] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


_keeping: ContextVar[_Keeping | None] = ContextVar("keeping", default=None)


@contextmanager
def keeping_replaced() -> Iterator[list[str]]:
    """Within a command, `replacing` first keeps a file that is not the command's own. Yields what to tell the user.

    Inside another such block it yields nothing, since the outer one tells.
    """
    if _keeping.get() is not None:
        yield []
        return
    token = _keeping.set(keeping := _Keeping())
    try:
        yield keeping.notes
    finally:
        _keeping.reset(token)


def mark_own(path: Path) -> None:
    """Note a file as the running command's input or product, which it may replace outright."""
    if keeping := _keeping.get():
        keeping.own.append(path.resolve())


@contextmanager
def replacing(target: Path) -> Iterator[Path]:
    """Yield a path beside `target` to write to, and rename it into place if the block ends well."""
    if target.is_dir():
        raise InputError(f"cannot write {target}: it is a folder")
    if not target.parent.is_dir():
        raise InputError(f"cannot write {target}: the folder {target.parent} does not exist")
    target = target.resolve()
    draft = target.with_name(f".{target.stem[:40]}.{secrets.token_hex(4)}.part{target.suffix}")
    try:
        yield draft
        with draft.open("rb+") as written:
            os.fsync(written.fileno())
        _put_in_place(draft, target)
    except Exception as error:
        if isinstance(error, OSError) and (
            error.filename is None or draft.name in os.fsdecode(error.filename)
        ):
            is_locked = isinstance(error, PermissionError)
            reason = "it is open in another program, or read-only" if is_locked else error.strerror or error
            raise InputError(f"cannot write {target}: {reason}".replace(draft.name, target.name)) from error
        if draft.name in str(error):
            raise InputError(str(error).replace(draft.name, target.name)) from error
        raise
    finally:
        with suppress(OSError):
            draft.unlink()


def _put_in_place(draft: Path, target: Path) -> None:
    keeping, kept = _keeping.get(), None
    if target.exists():
        shutil.copymode(target, draft)
        is_own = keeping is None or any(own.exists() and own.samefile(target) for own in keeping.own)
        if not is_own and target.stat().st_size and not filecmp.cmp(draft, target, shallow=False):
            kept = _keep(target)
    try:
        draft.replace(target)
    except OSError:
        if kept:
            kept.unlink()
        raise
    mark_own(target)
    if keeping and kept:
        keeping.notes.append(f"{target.name} was replaced; the old one is kept beside it as {kept.name}.")


def _keep(target: Path) -> Path:
    names = (target.with_stem(f"{target.stem[:200]} (old {number})") for number in itertools.count(1))
    kept = next(name for name in names if not os.path.lexists(name))
    try:
        shutil.copy2(target, kept)
    except OSError as error:
        with suppress(OSError):
            kept.unlink()
        raise InputError(
            f"cannot write {target}: the old one could not be kept ({error.strerror})"
        ) from error
    return kept
