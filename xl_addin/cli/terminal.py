"""What the command line shows: progress, and how a command ended."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

import typer
from rich import progress
from rich.console import Console

from xl_addin.cli.app import HAS_ERRORS
from xl_addin.commands.command import Outcome
from xl_addin.spreadsheet.reporting import Progress, summarised


@contextmanager
def progress_bar() -> Iterator[Progress]:
    """A bar on standard error, which leaves no trace when it ends and is not drawn into a pipe."""
    console = Console(stderr=True)
    columns = (progress.TextColumn("{task.description}", markup=False), progress.BarColumn())
    with progress.Progress(
        *columns, console=console, transient=True, redirect_stdout=False, disable=not console.is_terminal
    ) as bar:
        task = bar.add_task("", total=1)
        yield lambda doing, done: bar.update(task, description=doing, completed=done)


def finish(outcome: Outcome) -> None:
    """Print the outcome and each cell in error, and exit with status 1 if there is anything wrong."""
    typer.echo(outcome.message)
    for line in summarised(outcome.problems):
        typer.echo(f"  {line}")
    if outcome.problems or outcome.failed:
        raise typer.Exit(HAS_ERRORS)
