"""`windcore install`, `uninstall`, `doctor` and `functions`."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from windcore import checks
from xl_addin.cli.app import HAS_ERRORS, app
from xl_addin.cli.terminal import finish
from xl_addin.commands.command import Outcome


@app.command()
def install(
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", help="Build the add-in here instead; works on any system."),
    ] = None,
) -> None:
    """Build the Excel add-in for this Python, and put it where Excel loads it."""
    from xl_addin.excel import FILE_NAME, install as installer

    if output is not None and output.is_dir():
        output /= FILE_NAME
    target = installer.install(output)
    typer.echo(f"Wrote {target}.")
    if output is None:
        typer.echo("Start Excel again and look for the windcore tab. `windcore doctor` checks the set-up.")
    elif target.name != FILE_NAME:
        typer.echo(f"Name it {FILE_NAME} before Excel opens it: the ribbon finds it by that name.")
    for fault, cure in installer.store_faults():
        typer.echo(f"Warning: {fault}: {cure}.")


@app.command()
def uninstall() -> None:
    """Remove the Excel add-in."""
    from xl_addin.excel import install as installer

    removed = installer.uninstall()
    typer.echo(f"Removed {removed}." if removed else "The add-in was not installed.")


@app.command()
def doctor() -> None:
    """Check the set-up, and name the cure for anything wrong."""
    from xl_addin.excel.doctor import examine

    healthy = True
    for finding in examine():
        typer.echo(
            f"FAULT {finding.what}\n      Cure: {finding.cure}" if finding.cure else f"ok    {finding.what}"
        )
        healthy &= not finding.cure
    if not healthy:
        raise typer.Exit(HAS_ERRORS)


@app.command()
def functions(
    name: Annotated[str | None, typer.Argument(help="Describe this function in full.")] = None,
    examples: Annotated[
        Path | None, typer.Option(help="Write a workbook of every function's example.")
    ] = None,
) -> None:
    """Say which worksheet function does which job, and list them all with the ribbon's commands."""
    from xl_addin.commands import reference
    from xl_addin.functions import all_functions

    if examples:
        from xl_addin.examples import build_examples
        from xl_addin.templates import write_priced

        finish(Outcome(f"Wrote {examples}.", tuple(write_priced(build_examples, examples))))
    elif name:
        typer.echo(reference.function_text(all_functions()[checks.choice("function", name, all_functions())]))
    else:
        typer.echo(reference.reference_text())
