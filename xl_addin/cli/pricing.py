"""The commands that need no Excel: price, share, verify and live."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from xl_addin.cli.app import Output, app

Source = Annotated[Path, typer.Argument(metavar="IN", help="An .xlsx or .xlsm workbook.")]


@app.command()
def price(source: Source, output: Output) -> None:
    """Recalculate a workbook without Excel, and store the results."""
    from xl_addin.cli.terminal import finish, progress_bar
    from xl_addin.commands.command import Outcome
    from xl_addin.headless import pricing

    with progress_bar() as progress:
        priced = pricing.price(source, output, progress=progress)
    errors = f"; cells in error: {len(priced.problems):,}" if priced.problems else ""
    summary = f"Wrote {output}. Formulas calculated: {priced.formulas:,}{errors}."
    finish(Outcome("\n".join([summary, *priced.notes]), priced.problems))
