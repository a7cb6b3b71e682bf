"""One column of a text file or worksheet, read with its dates."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace

import numpy as np

from windcore.checks import Floats
from windcore.errors import InputError
from windcore.readers import numbers, screening, stations, time_columns, units, zones
from windcore.readers.body import count_text_lines, cut_rows, load_body
from windcore.readers.columns import Column, bare_name, choose_column
from windcore.readers.date_spellings import is_date
from windcore.readers.layout import Layout
from windcore.readers.meaning import settle_unit, with_context
from windcore.readers.options import ImportOptions
from windcore.readers.providers import Provider, is_named, recognise
from windcore.readers.reading import Origin, Reading
from windcore.readers.shapes import Cells, Integers, Mask
from windcore.readers.sources import Source

SPREAD_PREFIX = "spread_within_"
"""How the name starts of the third column of an averaged record."""

_NOT_A_VALUE = re.compile(
    r"(?:record|rec|row|line|no|nr|n|number|count|index|idx|unnamed 0|logger ?id|serial|elevation|altitude|week"
    r"|weekday|quarter|year|month|day|hour|minute|doy|comments?|notes?|remarks?|bemerkung(?:en)?|source|coverage|)"
)
_MAX_KEYS = 8


@dataclass(frozen=True)
class _Plan:
    """The columns to gather, decided from the first rows."""

    provider: Provider
    time: time_columns.TimeColumns
    value: Column
    is_alone: bool
    keys: list[Column]
    flag: Column | None
    spread: Column | None

    def indexes(self) -> set[int]:
        others = [self.value, *self.keys, self.flag, self.spread]
        return {*self.time.values(), *(column.index for column in others if column)}


def read_table(source: Source, file_name: str, options: ImportOptions) -> Reading:
    layout = source.layout
    plan = _plan(layout, options)
    time_index = next(iter(plan.time.values()))
    time_header = " ".join(
        f"{c.name} {c.description}" for c in layout.columns if c.index in plan.time.values()
    )
    body = load_body(source, plan.indexes(), time_index)
    likely_order = time_columns.order_named_in(time_header) or plan.provider.date_order
    stamps = time_columns.read_stamps(
        plan.time, body.cells, body.lines, options.date_order, likely_order, source.from_1904
    )
    text_lines = count_text_lines(body, stamps.found, time_index, plan.value.index, layout)
    if not stamps.found.any():
        raise InputError("no row has a date")
    wanted, station, series_count = stations.select_station(
        body, plan.keys, stamps.found, stamps.seconds, options.station
    )
    cut = cut_rows(body, wanted, plan.value.index, source.separator == " ")
    kept = _rows(wanted)
    lines, local, cut = body.lines[kept], stamps.seconds[kept], cut[kept]
    cells = {index: body.cells[index][kept] for index in plan.indexes() - set(plan.time.values())}
    cells[plan.value.index][cut] = b""

    said = [cells[key.index][0].decode() for key in plan.keys if stations.gives_meaning(key)]
    column = with_context(plan.value, said, layout.preamble, plan.is_alone, options)
    parsed = _numbers(source, plan, column, cells[column.index], lines, options)
    column, unit, notes = settle_unit(column, parsed.unit, options.unit)
    dropped = {"in a last line that is cut short": int(cut.sum())}
    dropped["missing"] = int(np.count_nonzero(np.isnan(parsed.values) & ~cut))
    values = _screened(parsed.values, column, unit, dropped)
    if plan.flag:
        bad, unknown = screening.flagged_rows(plan.flag, cells[plan.flag.index])
        _drop(values, bad, f"flagged in {plan.flag.name}", dropped)
        if unknown:
            notes.append(
                f"{plan.flag.name} holds flags of unknown meaning, not applied: {', '.join(unknown[:8])}."
            )

    zone = options.time_zone or zones.zone_named_in(time_header) or plan.provider.zone or _titled_zone(layout)
    clock = zones.to_utc(local, stamps.offsets[kept], ~np.isnan(values), lines, zone)
    dropped["empty in the hour that the clocks skip"] = skipped = int((~clock.exists).sum())
    dropped["missing"] = max(dropped["missing"] - skipped, 0)
    if series_count > 1:
        notes.append(f"The file holds {series_count:,} stations or series; only {station} was read.")
    if text_lines:
        notes.append(f"{text_lines:,} line{'s' * (text_lines > 1)} without a date (notes, totals) left out.")
    spread = None
    if plan.spread:
        spread = _numbers(source, plan, column, cells[plan.spread.index], lines, options).values
        spread = spread[clock.exists] * (unit.factor if unit else 1)
    origin = Origin(
        (file_name,),
        plan.provider.name,
        source.kind,
        column.name,
        column.quantity,
        column.statistic,
        unit.name if unit else "",
        unit.target if unit else "m/s" * (column.quantity == "speed"),
        clock.zone,
        clock.is_utc,
        station,
        column.height_m,
    )
    all_notes = tuple(filter(None, [*notes, *stamps.notes, *clock.notes, plan.provider.note]))
    here = _rows(clock.exists)
    return Reading(
        origin,
        clock.seconds[here],
        local[here],
        values[here],
        lines[here],
        lines.size,
        dropped,
        all_notes,
        spread,
    )


def _rows(mask: Mask) -> Mask | slice:
    """An index that copies nothing when every row is kept."""
    return slice(None) if mask.all() else mask


def _plan(layout: Layout, options: ImportOptions) -> _Plan:
    provider = recognise(layout)
    time = time_columns.find_time_columns(layout)
    columns = [provider.explain(column) for column in layout.columns]
    others = [column for column in columns if column.index not in time.values()]
    candidates = [column for column in others if _holds_values(column, layout, provider)]
    if not candidates and options.column is None:
        raise InputError("no column holds numbers beside the dates")
    value = choose_column(columns, candidates, options.column, provider.defaults)
    if value.index in time.values():
        raise InputError(f"{value.name!r} holds the dates, not values")
    others.remove(value)
    valued = {column.index for column in candidates}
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
    is_ours = value.index == 1 and len(columns) == 3 and columns[2].name.startswith(SPREAD_PREFIX)
    flag = screening.flag_column(others, value)
    if flag and provider.name == "ECA&D":
        flag = replace(flag, description="0=valid 1=suspect 9=missing")
    return _Plan(
        provider, time, value, len(candidates) <= 1, keys[:_MAX_KEYS], flag, columns[2] if is_ours else None
    )


def _holds_words(cells: list[str]) -> bool:
    cells = [cell for cell in cells[:40] if not numbers.is_gap(cell)]
    return 2 * sum(map(numbers.is_number, cells)) < len(cells)


def _holds_values(column: Column, layout: Layout, provider: Provider) -> bool:
    cells = layout.cells(column.index)
    if is_named(column, provider.not_values) or _NOT_A_VALUE.fullmatch(bare_name(column.name)):
        return False
    if stations.names_series(column) or stations.may_name_series(column) or screening.is_flag(column):
        # A column named like a station may hold that station's values.
        return column.unit is not None and column.unit.quantity != "direction" and not _holds_words(cells)
    if column.name.startswith("column ") and (
        not cells or (column.index == 0 and all(map(str.isdigit, cells)))
    ):
        return False
    return not _holds_words(cells) and not (cells and all(map(is_date, cells[:10])))


def _numbers(
    source: Source, plan: _Plan, column: Column, cells: Cells, lines: Integers, options: ImportOptions
) -> numbers.Numbers:
    unit = units.stated_unit(options.unit) if options.unit else column.unit
    if (unit.quantity if unit else column.quantity) in ("speed", "temperature") and (
        not unit or unit.factor > 0.1
    ):
        likely: str | None = "either"
    else:
        sample = (row[c.index] for row in source.layout.sample[:40] for c in source.layout.columns[:60])
        likely = numbers.decimal_mark(cell for cell in sample if not is_date(cell)) or plan.provider.decimal
        if likely is None and source.separator == "," and not (np.strings.find(cells, b",") >= 0).any():
            likely = "."
    return numbers.parse_numbers(
        cells,
        lines,
        decimal=numbers.MARKS.get(options.decimal or ""),
        likely=likely,
        missing=[*options.missing, *plan.provider.codes(column)],
    )


def _screened(values: Floats, column: Column, unit: units.Unit | None, dropped: dict[str, int]) -> Floats:
    """The values in their target unit, less the codes and impossible speeds, which are counted in `dropped`."""
    if "-1 for <" in column.description:  # KNMI's mark for a trace of rain or sunshine.
        values[values == -1] = 0
    coded = screening.coded_rows(values, column.quantity, unit.factor if unit else 1)
    _drop(values, coded, f"coded as missing ({_examples(values[coded])})", dropped)
    converted = unit.convert(values) if unit else values
    if column.quantity == "speed":
        if unit is None:
            screening.refuse_unlikely_unit(values, column)
        impossible = screening.impossible_speeds(converted, column, unit or units.METRES_A_SECOND)
        _drop(converted, impossible, f"impossible as a speed ({_examples(values[impossible])})", dropped)
    return converted


def _examples(values: Floats) -> str:
    distinct = np.unique(values)
    return ", ".join(f"{value:g}" for value in distinct[:3]) + ", ..." * (distinct.size > 3)


def _drop(values: Floats, rows: Mask, reason: str, dropped: dict[str, int]) -> None:
    dropped[reason] = int((rows & ~np.isnan(values)).sum())
    values[rows] = np.nan


def _titled_zone(layout: Layout) -> str | None:
    titles = (
        line
        for line in layout.preamble
        if re.search(r"time ?zone|\btimes\b|time ?stamps|zeitzone", line, re.I)
    )
    return next(filter(None, map(zones.zone_named_in, titles)), None)
