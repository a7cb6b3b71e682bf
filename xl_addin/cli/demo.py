"""`windcore demo`: every template, priced, and its headline results."""

from __future__ import annotations

import shutil
import zipfile
import zlib
from pathlib import Path
from typing import Annotated

import typer

from windcore.errors import InputError
from windcore.files import mark_own, replacing
from workbooks import TEMPLATES
from xl_addin.cli.app import app
from xl_addin.cli.terminal import finish, progress_bar
from xl_addin.commands.command import Outcome


@app.command()
def demo(
    folder: Annotated[Path, typer.Argument(help="Where to write the workbooks.")] = Path(),
    overwrite: Annotated[
        bool, typer.Option("--overwrite", help="Replace workbooks that you have changed.")
    ] = False,
) -> None:
    """Write every template, priced from real records, and print the headline results."""
    from xl_addin.cli.headlines import headlines
    from xl_addin.templates import write_template

    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file, not a folder")
    folder.mkdir(parents=True, exist_ok=True)
    targets = {template: folder / f"{template}.xlsx" for template in TEMPLATES}
    changed = [str(target) for target in targets.values() if target.exists() and not _untouched(target)]
    if changed and not overwrite:
        raise InputError(
            f"your work in {', '.join(changed)} would be lost; name another folder, or pass --overwrite"
        )
    for target in targets.values():
        if str(target) not in changed:
            mark_own(target)
    problems = []
    for number, (template, target) in enumerate(targets.items()):
        with progress_bar() as progress:
            progress(f"Pricing {target.name}", number / len(targets))
            problems += write_template(template, target)
            _mark(target)
        typer.echo(f"\n[{number + 1}/{len(targets)}] {target}: {TEMPLATES[template]}")
        for line in headlines(target):
            typer.echo(f"  {line}".rstrip())
    if problems:
        finish(Outcome("\nCells in error:", tuple(problems)))


def _fingerprint(path: Path) -> bytes:
    with zipfile.ZipFile(path) as package:
        return (
            f"windcore demo {zlib.crc32(repr([part.CRC for part in package.infolist()]).encode()):x}".encode()
        )


def _mark(path: Path) -> None:
    """Note the content in the zip's comment, so that a later demo can tell its own file from someone's work."""
    fingerprint = _fingerprint(path)
    with replacing(path) as draft:
        shutil.copyfile(path, draft)
        with zipfile.ZipFile(draft, "a") as package:
            package.comment = fingerprint


def _untouched(path: Path) -> bool:
    if not zipfile.is_zipfile(path):
        return False
    with zipfile.ZipFile(path) as package:
        return package.comment == _fingerprint(path)
