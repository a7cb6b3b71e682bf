"""The `windcore` command."""

from __future__ import annotations

import io
import sys
from collections.abc import Sequence


def main(arguments: Sequence[str] | None = None) -> int:
    """Run one command and return its exit status. No traceback reaches the user."""
    import typer

    from xl_addin.cli.app import DONE, REFUSED, app
    from xl_addin.discovery import declared_in
    from xl_addin.failures import plain_message

    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # A Windows pipe cannot take every script.
    declared_in(__name__, typer.Typer)  # Importing a module adds its commands.
    try:
        app(args=arguments, prog_name="windcore")
    except SystemExit as end:
        return int(end.code or DONE)
    except Exception as error:
        typer.echo(f"windcore: {plain_message(error)}", err=True)
        return REFUSED
    return DONE
