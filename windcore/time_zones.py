"""Names of time zones, read alike on every system."""

from __future__ import annotations

import functools
from importlib import resources


@functools.cache
def zone_names() -> dict[str, str]:
    """The IANA database's names, by their lower case.

    `ZoneInfo` alone opens a file of the name given, so Windows would also take `utc` or `Europe\\Berlin` as typed.
    """
    return {
        name.lower(): name for name in resources.files("tzdata").joinpath("zones").read_text("utf-8").split()
    }
