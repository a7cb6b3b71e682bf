"""`windcore run` and `windcore new`: the ribbon's commands without Excel."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

import typer

from windcore import checks
from windcore.errors import InputError
from workbooks import BUILT, TEMPLATES
from xl_addin.cli.app import Inputs, Output, app
from xl_addin.cli.pricing import price
from xl_addin.cli.terminal import finish, progress_bar
from xl_addin.commands import find_command, run_command
from xl_addin.commands.command import Command, Outcome, Request
from xl_addin.spreadsheet.reporting import Progress


@dataclass(frozen=True)
class TerminalHost:
    """Flags stand in for dialogs."""

    report: Progress
    output: Path | None = None
    source_file: Path | None = None
    settings: Mapping[str, str] | None = None
    has_functions = True

    def progress(self, doing: str, done: float) -> None:
        self.report(doing, done)

    def source(self, prompt: str) -> Path:
        if self.source_file is None:
            raise InputError("this command needs a file to read: pass --source FILE")
        return self.source_file

    def target(self, prompt: str, suggestion: Path) -> Path:
        if self.output is None:
            raise InputError("this command writes a file: pass -o OUT")
        return self.output

    def setting(self, name: str) -> str | None:
        return (self.settings or {}).get(name)

    def ask(self, name: str, question: str) -> str | None:
        return self.setting(name)

    def confirm(self, question: str) -> bool:
        return True

    def show(self, path: Path) -> None:
        """A terminal opens nothing: the command's message names the file."""

    def browse(self, page: Path) -> None:
        """As `show`."""


@app.command()
def run(
    command: Annotated[
        str, typer.Argument(help="The command, such as calibrate; `windcore functions` lists them.")
    ],
    workbook: Annotated[Path | None, typer.Argument(metavar="IN", help="The workbook to work on.")] = None,
    output: Annotated[Path | None, typer.Option("--output", "-o", help="The file to write.")] = None,
    source: Annotated[Path | None, typer.Option(help="The file that the command would ask for.")] = None,
    settings: Annotated[
        list[str] | None,
        typer.Option("--set", metavar="NAME=VALUE", help="An answer to one of the command's questions."),
    ] = None,
) -> None:
    """Do what a ribbon button does, without Excel."""
    from xl_addin.commands.sharing import priced_outcome
    from xl_addin.headless.file_book import FileWorkbook

    found = find_command(command)
    with progress_bar() as progress:
        host = TerminalHost(progress, output, source, _settings(found, settings or []))
        target = host.target("", Path()) if found.changes_workbook else None
        opened = FileWorkbook(workbook) if workbook else None
        outcome = run_command(found.name, Request(host, opened))
        if opened and target:
            progress("Repricing", 0.95)
            priced = priced_outcome(opened.priced(), f"Wrote {target}.")  # Excel would do this by itself.
            opened.save_copy(target)
            outcome = Outcome(f"{outcome.message}\n{priced.message}", priced.problems, outcome.failed)
    finish(outcome)


@app.command()
def new(
    template: Annotated[str, typer.Argument(help=f"One of: {', '.join(TEMPLATES)}.")],
    output: Output,
    inputs: Inputs = None,
) -> None:
    """Write a template workbook, priced on sample data."""
    chosen = checks.choice("template", template, TEMPLATES)
    if inputs:
        price(BUILT / f"{chosen}.xlsx", output, inputs)
    else:
        run(f"new-{chosen}", output=output)


def _settings(command: Command, pairs: list[str]) -> dict[str, str]:
    settings = {}
    for pair in pairs:
        name, equals, value = pair.partition("=")
        if not equals or not command.settings:
            raise InputError(
                f"--set {pair}: " + ("expected NAME=VALUE" if command.settings else "it takes none")
            )
        settings[checks.choice("--set", name, command.settings)] = value
    return settings
