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
from xl_addin.cli.headlines import Headline, headlines
from xl_addin.cli.terminal import finish, progress_bar
from xl_addin.commands.command import Outcome

_LEADING = {"site": "out_output", "options": "out_price", "revenue": "out_capture_price"}
"""The result for a workbook's one line, where that is not its first."""


@app.command()
def demo(
    folder: Annotated[Path, typer.Argument(help="Where to write the workbooks.")] = Path(),
    overwrite: Annotated[
        bool, typer.Option("--overwrite", help="Replace workbooks that you have changed.")
    ] = False,
) -> None:
    """Write every template, priced from real records, and print the deal's results and a line for each other."""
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
        typer.echo(_line(target, headlines(target)) if number else _page(target, headlines(target)))
    if problems:
        finish(Outcome("\nCells in error:", tuple(problems)))


def _page(target: Path, named: dict[str, Headline]) -> str:
    results = named.values()
    labels, values = (max(len(result[part]) for result in results) for part in (0, 1))
    lines = [f"  {label:<{labels}}  {value:>{values}}  {unit}".rstrip() for label, value, unit in results]
    sample = "The sample's wind is real, and its farm and commercial figures are invented."
    return "\n".join([f"{target}: {TEMPLATES[target.stem]}. {sample}", "", *lines, ""])


def _line(target: Path, results: dict[str, Headline]) -> str:
    label, value, unit = results.get(_LEADING.get(target.stem, ""), next(iter(results.values())))
    return f"{target}: {TEMPLATES[target.stem]}. {label}: {value} {unit}".rstrip()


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
