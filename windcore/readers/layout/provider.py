"""What a provider documents but its files do not say. The known ones are listed in `providers`."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace

from windcore.readers.columns.kinds import Column

_NOTHING = r"(?!)"


@dataclass(frozen=True)
class Provider:
    name: str
    names: tuple[str, ...] = ()
    """It is recognised if each of these patterns is the name of a column, in any order."""
    titles: str = _NOTHING
    """A pattern that recognises it in the lines above the header."""
    defaults: tuple[str, ...] = ()
    """The columns to read unasked, best first."""
    legend: Mapping[str, str] = field(default_factory=dict)
    """What columns hold, for those that the file does not explain. Keys are patterns for whole names."""
    unit_varies: str = _NOTHING
    """The columns whose unit depends on how the file was ordered."""
    missing: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    """Missing-value codes, by a pattern for the column's name."""
    zeros: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    """Codes that stand for none or a trace, likewise."""
    only_rows: tuple[str, str] = (_NOTHING, "")
    """A column, and the value that it has in the rows to read."""
    hours_from_one: bool = False
    flag_name: str = ""
    """The name of a column's flag, such as `Q{}`."""
    flag_legend: str = ""
    """What the flags mean, as `0=valid 1=suspect`."""
    packed: str = _NOTHING
    """The columns whose cells hold more than a number."""
    unpack: Callable[[str], tuple[str, bool]] | None = None
    """The number in such a cell, and whether the cell marks it as suspect."""
    not_values: str = _NOTHING
    zone: str | None = None
    zone_in_titles: Callable[[str], str | None] | None = None
    height_in_titles: str = _NOTHING
    """A pattern whose group is the wind's height in metres."""
    date_order: str | None = None
    decimal: str | None = None
    note: str = ""

    def explain(self, column: Column, titles: str) -> Column:
        known = [text for pattern, text in self.legend.items() if is_named(column, pattern)]
        if known and (
            column.unit is None or (column.unit.quantity == "price" and "/" not in column.unit.name)
        ):
            column = replace(column, description=f"{column.description} {known[0]}".strip())
        height = re.search(self.height_in_titles, titles)
        return replace(column, told_height_m=float(height[1])) if height else column


def codes_for(column: Column, codes: Mapping[str, tuple[str, ...]]) -> list[str]:
    return list(next((listed for pattern, listed in codes.items() if is_named(column, pattern)), ()))


def is_named(column: Column, pattern: str) -> bool:
    """Case does not count, and a space is an underscore."""
    return bool(re.fullmatch(pattern, column.name.replace(" ", "_"), re.I))
