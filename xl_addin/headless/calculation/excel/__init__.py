"""Our own versions of Excel's functions: those that need the workbook, and those that formualizer gets wrong.

Each module has a dict `VERSIONS`. A version takes the evaluator, then the arguments as `signatures` describes them.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cache

from xl_addin.headless.calculation.excel import aggregates, information, references
from xl_addin.headless.calculation.values import Value


@cache
def own_versions() -> dict[str, Callable[..., Value]]:
    return aggregates.VERSIONS | information.VERSIONS | references.VERSIONS
