"""A calibrated model as a flat table of names and values, stamped with a format version."""

from __future__ import annotations

from collections.abc import Mapping

from windcore import checks
from windcore.errors import InputError

Value = float | int | str | bool
ModelTable = dict[str, Value]

FORMAT_VERSION = 1


def stamp(kind: str, values: Mapping[str, Value], version: int = FORMAT_VERSION) -> ModelTable:
    """The table to save: what kind of model it is, its format version, then its values."""
    return {"model": kind, "format_version": version, **values}


def read(kind: str, table: Mapping[str, Value], newest: int = FORMAT_VERSION) -> ModelTable:
    """The values of a saved table under their `checks.key` names, less the stamp.

    A table with no stamp, as a user would type it, is read as version 1. `newest` is the last version of its kind.
    """
    values = {checks.key(name): value for name, value in table.items()}
    if len(values) != len(table):
        raise InputError("model: a name is given twice")
    found = values.pop("model", kind)
    if checks.key(str(found)) != checks.key(kind):
        raise InputError(f"model: expected the table of a {kind!r} model, found that of a {found!r} model")
    version = checks.whole("format_version", values.pop("format_version", 1), minimum=1)
    if version > newest:
        raise InputError(
            f"model: the table has format version {version}, and this release reads up to "
            f"{newest}; upgrade windcore"
        )
    return values
