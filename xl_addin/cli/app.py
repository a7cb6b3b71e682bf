"""The Typer application that each module of this package adds its commands to."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from windcore import __version__
from windcore.files import keeping_replaced

HAS_ERRORS = 1

app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False)

Output = Annotated[Path, typer.Option("--output", "-o", help="The file to write.")]
Inputs = Annotated[
    list[str] | None,
    typer.Option(
        "--set",
        metavar="NAME=VALUE",
        help="Set a named input first, as in turbines=12, losses=8% or site=Belmullet.",
    ),
]


def _show_version(wanted: bool) -> None:
    if wanted:
        typer.echo(f"windcore {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    context: typer.Context,
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the release.")
    ] = False,
) -> None:
    """Price wind hedges and value wind farms and hydro plants, in Excel or without it.

    Exit status: 0 done; 1 done, but cells hold errors or a verification failed; 2 refused.
    A file that a command replaces, unless it is its own input, is kept beside it as "NAME (old 1)".
    """
    notes = context.with_resource(keeping_replaced())
    context.call_on_close(lambda: typer.echo("\n".join(notes), nl=bool(notes)))
