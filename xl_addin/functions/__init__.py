"""The worksheet functions: a folder per engine package, and no arithmetic."""

from __future__ import annotations

from functools import cache

from xl_addin.declaration import Sample, WorksheetFunction
from xl_addin.discovery import declared_in


@cache
def all_functions() -> dict[str, WorksheetFunction]:
    """Every worksheet function, by the name that a formula calls it."""
    functions: dict[str, WorksheetFunction] = {}
    for function in declared_in(__name__, WorksheetFunction):
        if functions.setdefault(function.name, function) is not function:
            raise TypeError(f"{function.name} is declared twice")
    return functions


def all_samples() -> list[Sample]:
    """The data that the functions' examples call by name."""
    return declared_in(__name__, Sample)
