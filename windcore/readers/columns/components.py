"""Pairs of columns that hold the wind's eastward and northward components, offered as one speed."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace

from windcore.readers.columns.kinds import Column, bare_name, before_bracket

_NORTHWARD = {"u": "v", "uwnd": "vwnd", "uwind": "vwind", "eastward": "northward", "zonal": "meridional"}
_OTHER_WORDS = re.compile(r"\d+|m|s|ms|at|of|wind|wnd|speed|velocity|comp|component|met(?:re|er)s?|avg|mean")


def with_speeds(columns: Sequence[Column]) -> list[Column]:
    """The columns, those of each pair marked as components, and then a column such as `u100,v100` for each pair."""
    by_name = {
        bare_name(column.name): column
        for column in columns
        if column.unit is None or column.unit.quantity == "speed"
    }
    speeds, paired = [], set()
    for name, east in by_name.items():
        telling = [word for word in name.split() if not _OTHER_WORDS.fullmatch(word)]
        if len(telling) != 1 or telling[0] not in _NORTHWARD:
            continue
        north = by_name.get(" ".join(_NORTHWARD.get(word, word) for word in name.split()))
        if north is None or north.unit != east.unit:
            continue
        paired |= {east.index, north.index}
        height = re.search(r"\d+", name)
        speeds.append(
            Column(
                east.index,
                ",".join(before_bracket(column.name).strip() for column in (east, north)),
                told_unit=east.unit,
                told_quantity="speed",
                told_height_m=float(height[0]) if height and int(height[0]) >= 10 else None,
                northward=north.index,
            )
        )
    return [replace(c, told_quantity="component") if c.index in paired else c for c in columns] + speeds
