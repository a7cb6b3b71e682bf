"""Calling the add-in's own VBA, for what xlwings has no method for on both systems."""

from __future__ import annotations

from typing import Any

from xl_addin.excel import FILE_NAME, install


def run_macro(app: Any, name: str, *arguments: str | int) -> Any:
    """Run a procedure of vba/WindcoreHost.bas. Arguments go as values, never as code."""
    macro = f"'{FILE_NAME}'!{name}"
    if install.system() == install.MACOS:
        # `app.macro` gives up after a minute or two, which a dialog may well outlast.
        numbered = {f"arg{number}": argument for number, argument in enumerate(arguments, start=1)}
        return app.api.run_VB_macro(macro, **numbered, timeout=-1)
    return app.macro(macro)(*arguments)


def reply_to(app: Any, name: str, *arguments: str) -> str:
    """Run a procedure that has both an effect and an answer. It is a Sub, so that no cell can call it."""
    run_macro(app, name, *arguments)
    reply = run_macro(app, "WindcoreReply")
    run_macro(app, "WindcoreForget")
    return reply or ""
