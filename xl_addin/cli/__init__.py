"""The `windcore` command."""

from __future__ import annotations

import io
import sys
from collections.abc import Sequence

_DONE, _REFUSED, _INTERRUPTED = 0, 2, 130


def main(arguments: Sequence[str] | None = None) -> int:
    """Run one command and return its exit status. No traceback reaches the user, even while it starts."""
    try:
        return _run(arguments)
    except KeyboardInterrupt:
        return _INTERRUPTED


def _run(arguments: Sequence[str] | None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # A Windows pipe cannot take every script.
    from xl_addin.failures import plain_message

    try:
        import typer

        from xl_addin.cli.app import app
        from xl_addin.discovery import declared_in

        declared_in(__name__, typer.Typer)  # Importing a module adds its commands.
        # On Windows, Typer would take the brackets of "mast [2020].csv" for a pattern, and read "mast 2.csv".
        app(args=arguments, prog_name="windcore", windows_expand_args=False)
    except SystemExit as end:
        return int(end.code or _DONE)
    except Exception as error:
        if _follows_interruption(error):
            return _INTERRUPTED
        print(f"windcore: {plain_message(error)}", file=sys.stderr)
        return _REFUSED
    return _DONE


def _follows_interruption(error: BaseException | None) -> bool:
    """Ctrl-C while a class or a compiled module is being made comes out as another error."""
    return error is not None and (
        isinstance(error, KeyboardInterrupt) or _follows_interruption(error.__context__)
    )
