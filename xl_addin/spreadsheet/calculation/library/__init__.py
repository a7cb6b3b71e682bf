"""Our own versions of Excel's functions: those that need the workbook, and those that formualizer gets wrong.

Each module has a dict `VERSIONS`. A version takes the evaluator, then the arguments as `signatures` describes them.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cache

from xl_addin.spreadsheet.calculation.library import (
    aggregates,
    arithmetic,
    cash_flows,
    information,
    lookups,
    references,
    text,
)
from xl_addin.spreadsheet.calculation.values import Value


@cache
def own_versions() -> dict[str, Callable[..., Value]]:
    modules = (aggregates, arithmetic, cash_flows, information, lookups, references, text)
    return {name: version for module in modules for name, version in module.VERSIONS.items()}
