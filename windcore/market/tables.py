"""Reading and writing the market models' tables: parameters first, then the fit report as `fit_` rows."""

from __future__ import annotations

import dataclasses
from collections.abc import Iterable, Mapping
from typing import Any

from windcore import checks, model_table
from windcore.errors import InputError
from windcore.model_table import ModelTable, Value

Report = dict[str, float]

_FIT = "fit_"


def write(kind: str, parameters: Mapping[str, Value], fit: Report) -> ModelTable:
    return model_table.stamp(kind, {**parameters, **{_FIT + name: float(fit[name]) for name in fit}})


def split(kind: str, table: Mapping[str, Value]) -> tuple[dict[str, Any], Report]:
    """A table's parameters and its fit report."""
    values = model_table.read(kind, table)
    names = [name for name in values if name.startswith(_FIT)]
    return values, {name.removeprefix(_FIT): checks.number(name, values.pop(name)) for name in names}


def require(kind: str, parameters: Mapping[str, Value], expected: Iterable[str]) -> None:
    """Refuse an unknown or an absent parameter."""
    names = list(expected)
    for name in parameters:
        if name not in names:
            checks.choice(f"a name in the {kind} model", name, names)
    absent = [name for name in names if name not in parameters]
    if absent:
        more = f" and {len(absent) - 3} more" if len(absent) > 3 else ""
        raise InputError(f"model: the {kind} table lacks {', '.join(absent[:3])}{more}")


def write_fields(kind: str, model: Any) -> ModelTable:
    """The table of a dataclass whose fields are plain values and a `fit`."""
    return write(kind, {name: getattr(model, name) for name in _parameters(model)}, model.fit)


def read_fields(kind: str, model_class: type, table: Mapping[str, Value]) -> dict[str, Any]:
    """The constructor's arguments from a table made by `write_fields`."""
    parameters, fit = split(kind, table)
    require(kind, parameters, _parameters(model_class))
    return {**parameters, "fit": fit}


def _parameters(model: Any) -> list[str]:
    return [field.name for field in dataclasses.fields(model) if field.name != "fit"]
