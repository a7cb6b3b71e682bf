"""Finding declarations, so that adding one takes no entry in a list."""

from __future__ import annotations

import importlib
import pkgutil
from typing import TypeVar

Declared = TypeVar("Declared")


def declared_in(package: str, kind: type[Declared]) -> list[Declared]:
    """Every instance of `kind` at the top of the package's modules, once each, in the order of the source."""
    found: dict[int, Declared] = {}
    for module in pkgutil.walk_packages(importlib.import_module(package).__path__, f"{package}."):
        if not module.name.endswith("__main__"):
            values = vars(importlib.import_module(module.name)).values()
            found |= {id(value): value for value in values if isinstance(value, kind)}
    return list(found.values())
