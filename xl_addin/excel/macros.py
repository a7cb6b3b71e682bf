"""Calling the add-in's own VBA, for what xlwings has no method for on both systems."""

from __future__ import annotations

from typing import Any

from xl_addin.excel import FILE_NAME


def run_macro(app: Any, name: str, *arguments: str) -> Any:
    """Run a procedure of vba/WindcoreHost.bas. Arguments go as values, never as code."""
    return app.macro(f"'{FILE_NAME}'!{name}")(*arguments)
