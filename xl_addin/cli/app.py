"""The Typer application that each module of this package adds its commands to."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from windcore import __version__

HAS_ERRORS = 1

app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False)

Output = Annotated[Path, typer.Option("--output", "-o", help="The file to write.")]


def _show_version(wanted: bool) -> None:
    if wanted:
        typer.echo(f"windcore {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the release.")
    ] = False,
) -> None:
    """Price wind hedges and value wind farms and hydro plants, in Excel or without it.

    Exit status: 0 done; 1 done, but cells hold errors or a verification failed; 2 refused.
    """
