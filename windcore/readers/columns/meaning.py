"""The unit and statistic of the chosen column, from everything that the file and the user say about it."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace

from windcore.readers.columns.kinds import Column, words
from windcore.readers.options import ChoiceError, ImportOptions
from windcore.readers.spelling import units

_INITIALS = re.compile(r"((?:[(\[]|\bin |\bunits?\W+)\w\w\b)|\b(?:kt|kn|ms|mm|pa|ct)\b", re.I)
"""In a title, KT is more likely a name than knots, unless it stands where a unit would."""


_MEASURED_AT = re.compile(
    r"(?:anemometer|measure(?:d|ments?))(?: height)?(?: at|\W)+(\d{1,3}(?:\.\d+)?) ?m(?:et(?:re|er)s?)?(?![\w/])",
    re.I,
)


_TITLED = ("price", "energy", "power", "flow")
_IMPERIAL = ("°F", "inches", "mph", "knots", "km/h", "ft/s", "ft³/s")
_NO_UNIT = r"(?i:mean|av[eg]|daily|hourly|monthly|hub|raw|obs|meas|model|corr|max|min|gust|[NSEW]{1,2}\b)"
"""Any other lone word in brackets may be a unit in a language that is not known."""
_PLAIN_TITLES, _PLAIN_COLUMNS = 5, 8

ASSUMED = "WARNING: the file names no unit, so m/s was assumed. If that is wrong, so is every result: name the unit."


def is_plain(column: Column, columns: Sequence[Column], titles: Sequence[str]) -> bool:
    """Whether a table looks like someone's own, in metric units, and not like a weather service's export."""
    others = [other.unit for other in columns if other.index != column.index]
    if any(unit and unit.name in _IMPERIAL for unit in others):
        return False
    is_small = len(columns) <= _PLAIN_COLUMNS and sum(map(bool, titles)) <= _PLAIN_TITLES
    return is_small or column.height_m is not None or any(unit == units.METRES_A_SECOND for unit in others)


def _states(title: str, unit: units.Unit) -> bool:
    """Whether a title gives the unit of the table, as in `Prices (EUR/MWh)`, and not a figure such as `2 MW`."""
    stated = re.findall(r"[(\[]([^)\]]+)[)\]]|(?:\bin|\ben|,) ([^\s;,]+(?: per \w+)?)", title[:400])
    return any(units.is_unit(text) and units.find_unit(text) == unit for text in map("".join, stated))


def titled_height(titles: Sequence[str]) -> float | None:
    """The height in a title such as `Anemometer at 12 m`, if the titles give only one."""
    heights = {float(height) for line in titles for height in _MEASURED_AT.findall(line[:400])}
    return heights.pop() if len(heights) == 1 else None


def titles_about(column: Column, columns: Sequence[Column], titles: Sequence[str]) -> list[str]:
    """The titles, less the lines of a legend that explain other columns."""
    others = {other.name for other in columns if other.description} - {column.name}
    return [
        line
        for line in titles
        if others.isdisjoint(re.findall(r"\w+", line[:400].removeprefix("long_name"))[:1])
    ]


def with_context(
    column: Column, said: Sequence[str], titles: Sequence[str], is_alone: bool, options: ImportOptions
) -> Column:
    """Add to a column's description what its rows (`said`, as in a `unit` column) and the titles say of it."""
    told = " ".join([column.description, *said]).strip()
    titled = words(" ".join(titles))
    is_peak = re.search(r"\bgusts?\b|\bmax(?:imum)? (?:daily )?wind|daily max", titled)
    if (
        is_alone
        and not told
        and is_peak
        and not re.search(r"mean|average|avg", f"{titled} {words(column.name)}")
    ):
        told = "maximum wind"
    described = replace(column, description=told)
    if described.statistic != column.statistic and options.column is None and options.station is None:
        raise ChoiceError(
            "column",
            f"the file says that {column.name!r} is a {described.statistic}, not a mean, so it is read only if "
            "it is asked for",
            [column.name],
        )
    if described.unit is not None or options.unit is not None:
        return described
    found = {
        unit
        for line in titles
        if (
            unit := units.find_unit(
                _INITIALS.sub(r"\1", line), described.quantity * (described.quantity in units.OFFERED)
            )
        )
        and (
            (described.quantity == unit.quantity and (unit.quantity != "price" or "/" in unit.name))
            or (not described.quantity and unit.quantity in _TITLED and _states(line, unit))
            or (not described.quantity and re.search(r"\bunits?\b|einheit|unit[ée]", line, re.I))
            or (
                not described.quantity
                and unit.quantity == "speed"
                and Column(0, line).quantity == "speed"
                and (is_alone or "wind" in line.lower())
            )
        )
    }
    if len(found) > 1:
        raise ChoiceError(
            "unit", f"the titles name several units for {column.name!r}", sorted(u.name for u in found)
        )
    return replace(described, told_unit=found.pop()) if found else described


def with_footnotes(
    column: Column, columns: Sequence[Column], lines: Sequence[str], options: ImportOptions
) -> Column:
    """A wind with no unit so far takes the one that the notes under the table give."""
    if column.unit or column.quantity != "speed":
        return column
    return with_context(column, (), titles_about(column, columns, lines), False, options)


def settle_unit(
    column: Column, in_cells: units.Unit | None, asked: str | None, varies: bool, may_assume: bool
) -> tuple[Column, units.Unit | None, list[str]]:
    """The column in its final unit, that unit, and the notes that the choice calls for.

    `varies` says that the provider delivers this column in several units, and `may_assume` that a wind
    with no unit may be taken as m/s.
    """
    unit, notes = column.unit or in_cells, []
    if asked is not None:
        named = units.stated_unit(asked)
        if named is None:
            offered = units.OFFERED.get(column.quantity, [*units.SPEED_UNITS, "°C", "m3/s", "MW", "EUR/MWh"])
            raise ChoiceError("unit", f"{asked!r} is not a known unit", offered)
        if column.quantity in ("flow", "price") and named.quantity == "speed":
            problem = f"{column.name!r} is a {column.quantity}, and {named.name} is a unit of speed"
            raise ChoiceError("unit", problem, units.OFFERED[column.quantity])
        if unit and unit != named:
            notes.append(f"The file says {unit.name}; {named.name} was used, as asked.")
        unit = named
    elif unit and in_cells and (unit.quantity, unit.factor) != (in_cells.quantity, in_cells.factor):
        raise ChoiceError(
            "unit", f"the header says {unit.name} and the cells {in_cells.name}", [unit.name, in_cells.name]
        )
    if unit and unit.quantity == "force":
        raise ChoiceError(
            "unit", f"{column.name!r} is in Beaufort, whose classes are too wide to give a speed"
        )
    if unit is None and varies:
        raise ChoiceError(
            "unit",
            f"the provider gives {column.name!r} in several units, and the file does not say which",
            ("°C", "°F", "0.1 °C") if column.quantity == "temperature" else units.SPEED_UNITS,
        )
    if unit is None and column.quantity == "speed":
        if unknown := re.search(
            rf"[(\[](?:[^)\]]*(?:[^\W\d]/[^\W\d]| per |km|mile)[^)\]]*|(?!{_NO_UNIT})[^\W\d_]+)[)\]]",
            f"{column.name} {column.description}",
        ):
            raise ChoiceError("unit", f"the unit {unknown[0]} is not known", units.SPEED_UNITS)
        if not may_assume:
            raise ChoiceError(
                "unit", f"the file does not give the unit of {column.name!r}", units.SPEED_UNITS
            )
        notes.append(ASSUMED)
    elif unit is None:
        notes.append(f"CHECK: the file names no unit for {column.name}, so nothing was converted.")
    if unit and unit.quantity == "direction" and column.quantity == "temperature":
        unit = None
    if column.northward is not None:
        notes.append(
            "The speed is the root of u² + v². If u and v are means over a day or more, it is too low."
        )
    if column.quantity == "component":
        notes.append(f"{column.name} is one component of the wind, not its speed.")
    if column.statistic != "mean":
        notes.append(f"{column.name} is a {column.statistic}, not a mean.")
    return replace(column, told_unit=unit), unit, notes
