"""The commands that need no Excel: price, share, verify and live."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from xl_addin.cli.app import Inputs, Output, app

Source = Annotated[Path, typer.Argument(metavar="IN", help="An .xlsx or .xlsm workbook.")]
Recalculate = Annotated[
    bool, typer.Option("--recalculate", help="Recalculate every formula, and keep no stored value.")
]


@app.command()
def price(source: Source, output: Output, inputs: Inputs = None, recalculate: Recalculate = False) -> None:
    """Bring a workbook's results up to date without Excel, and store them."""
    from xl_addin.cli.terminal import finish, progress_bar
    from xl_addin.commands.sharing import priced_outcome
    from xl_addin.headless import pricing
    from xl_addin.headless.typed_inputs import with_inputs

    with progress_bar() as progress, with_inputs(source, inputs or ()) as edited:
        priced = pricing.price(edited, output, progress=progress, recalculate_all=recalculate)
    finish(priced_outcome(priced, f"Wrote {output}. Formulas: {priced.formulas:,}."))


@app.command()
def share(
    source: Source,
    output: Output,
    without_data: Annotated[
        bool, typer.Option("--without-data", help="Leave out the raw record, which is often licensed.")
    ] = False,
    recalculate: Recalculate = False,
) -> None:
    """Price a workbook and write a plain .xlsx copy that needs no add-in."""
    from xl_addin.cli.terminal import finish, progress_bar
    from xl_addin.commands.sharing import shared_outcome
    from xl_addin.sharing.share import share

    with progress_bar() as progress:
        shared = share(
            source, output, without_data=without_data, progress=progress, recalculate_all=recalculate
        )
    finish(shared_outcome(shared, output))


@app.command()
def verify(file: Annotated[Path, typer.Argument(help="A shared copy.")]) -> None:
    """Derive a shared copy's prices again, and name what differs. It shows consistency, not authorship."""
    from xl_addin.cli.terminal import finish, progress_bar
    from xl_addin.commands.sharing import verify_file

    with progress_bar() as progress:
        outcome = verify_file(file, progress)
    finish(outcome)


@app.command()
def live(
    source: Annotated[Path, typer.Argument(metavar="IN", help="A shared copy.")], output: Output
) -> None:
    """Put a shared copy's add-in formulas back, and price it."""
    from xl_addin.cli.terminal import finish, progress_bar
    from xl_addin.commands.sharing import make_file_live

    with progress_bar() as progress:
        outcome = make_file_live(source, output, progress)
    finish(outcome)
