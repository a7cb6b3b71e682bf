"""Which columns of a table to gather, decided from its first rows."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace

from windcore.errors import InputError
from windcore.readers.columns import screening
from windcore.readers.columns.components import with_speeds
from windcore.readers.columns.kinds import Column, bare_name, choose_column, labels
from windcore.readers.columns.meaning import titled_height
from windcore.readers.layout import time_columns
from windcore.readers.layout.found import Layout
from windcore.readers.layout.provider import Provider, is_named
from windcore.readers.layout.providers import recognise
from windcore.readers.options import ImportOptions
from windcore.readers.spelling import numbers
from windcore.readers.spelling.date_spellings import is_date
from windcore.readers.tables import stations

SPREAD_PREFIX = "spread_within_"
"""How the name starts of the third column of an averaged record."""

_NOT_A_VALUE = re.compile(
    r"(?:record|rec|row|line|no|nr|n|number|count|index|idx|unnamed(?: 0)?|logger ?id|serial|elevation|altitude|week"
    r"|hh mm|weekday|quarter|year|month|day|hour|minute|doy|comments?|notes?|remarks?|bemerkung(?:en)?"
    r"|source|coverage|)"
)
_MAX_KEYS = 8


@dataclass(frozen=True)
class Plan:
    provider: Provider
    time: time_columns.TimeColumns
    value: Column
    is_alone: bool
    keys: list[Column]
    flag: Column | None
    spread: Column | None
    row_filter: Column | None
    """The column of `provider.only_rows`."""

    def indexes(self) -> set[int]:
        others = [*self.keys, self.flag, self.spread, self.row_filter]
        return {*self.time.values(), *self.value_indexes(), *(column.index for column in others if column)}

    def value_indexes(self) -> list[int]:
        return [self.value.index] + ([] if self.value.northward is None else [self.value.northward])


def offered_columns(layout: Layout) -> dict[str, Column]:
    """The columns of mean values, by the shortest names that choose them."""
    named, candidates = _columns(layout, recognise(layout), time_columns.find_time_columns(layout))
    means = [column for column in candidates if column.statistic == "mean"]
    return dict(zip(labels(means, named), means, strict=True))


def _columns(
    layout: Layout, provider: Provider, time: time_columns.TimeColumns
) -> tuple[list[Column], list[Column]]:
    """Every column that can be named, and those that hold values."""
    columns = [provider.explain(column, "\n".join(layout.preamble)) for column in layout.columns]
    candidates = with_speeds(
        [c for c in columns if c.index not in time.values() and _holds_values(c, layout, provider)]
    )
    valued = {column.index: column for column in candidates if column.northward is None}
    return [valued.get(column.index, column) for column in columns] + candidates[len(valued) :], candidates


def plan_table(layout: Layout, options: ImportOptions) -> Plan:
    provider, time = recognise(layout), time_columns.find_time_columns(layout)
    named, candidates = _columns(layout, provider, time)
    if not candidates and options.column is None:
        raise InputError("no column holds numbers beside the dates")
    columns, valued = named[: len(layout.columns)], {column.index for column in candidates}
    value = choose_column(named, candidates, options.column, provider.defaults)
    if value.index in time.values():
        raise InputError(f"{value.name!r} holds the dates, not values")
    if (
        value.height_m is None
        and sum(c.quantity == "speed" and c.statistic == "mean" for c in candidates) == 1
    ):
        value = replace(value, told_height_m=titled_height(layout.preamble))
    others = [
        column for column in columns if column.index not in (*time.values(), value.index, value.northward)
    ]
    keys = [
        column
        for column in others
        if column.index not in valued
        and (
            stations.names_series(column)
            or stations.may_name_series(column)
            or _holds_words(layout.cells(column.index))
        )
    ]
    keys.sort(key=stations.names_series, reverse=True)
    row_filter = next((column for column in others if is_named(column, provider.only_rows[0])), None)
    keys = keys[:_MAX_KEYS] + _numbered_keys(layout, time, keys, [c for c in others if c is not row_filter])
    if provider.hours_from_one:
        time = {
            part.replace("hour", "hour_ending") if part == "hour" else part: at for part, at in time.items()
        }
    is_ours = value.index == 1 and len(columns) == 3 and columns[2].name.startswith(SPREAD_PREFIX)
    own = (
        column for column in others if column.name.lower() == provider.flag_name.format(value.name).lower()
    )
    flag = next(own, None) or screening.flag_column(others, value)
    if flag and provider.flag_legend:
        flag = replace(flag, description=provider.flag_legend)
    spread = columns[2] if is_ours else None
    return Plan(provider, time, value, len(candidates) <= 1, keys, flag, spread, row_filter)


def _numbered_keys(
    layout: Layout, time: time_columns.TimeColumns, keys: list[Column], others: list[Column]
) -> list[Column]:
    """A column of a few whole numbers, such as a run or a version, that tells apart rows with the same time."""
    rows = [tuple(row[at] for at in (*time.values(), *(key.index for key in keys))) for row in layout.sample]
    if len(set(rows)) > 0.8 * len(rows):
        return []
    for column in others[:60]:
        cells = [row[column.index] for row in layout.sample]
        is_code = column.unit is None and not column.quantity and all(map(str.isdigit, cells))
        if (
            is_code
            and len(set(cells)) <= len(cells) / 3
            and len(set(zip(rows, cells, strict=True))) == len(rows)
        ):
            return [column]
    return []


def _holds_words(cells: list[str]) -> bool:
    cells = [cell for cell in cells[:40] if not numbers.is_gap(cell) and cell.lower() not in numbers.CALMS]
    return 2 * sum(map(numbers.is_number, cells)) < len(cells)


def _holds_values(column: Column, layout: Layout, provider: Provider) -> bool:
    cells = layout.cells(column.index)
    if is_named(column, provider.not_values) or _NOT_A_VALUE.fullmatch(bare_name(column.name)):
        return False
    if is_named(column, provider.packed):
        return True
    if stations.names_series(column) or stations.may_name_series(column) or screening.is_flag(column):
        # A column named like a station may hold that station's values.
        return column.unit is not None and column.unit.quantity != "direction" and not _holds_words(cells)
    if column.name.startswith("column ") and (
        not cells or (column.index == 0 and all(map(str.isdigit, cells)))
    ):
        return False
    return not _holds_words(cells) and not (cells and all(map(is_date, cells[:10])))
