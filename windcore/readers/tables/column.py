"""One column of a text file or worksheet, read with its dates."""

from __future__ import annotations

import numpy as np

from windcore.checks import Floats, Integers
from windcore.errors import InputError
from windcore.readers.columns import screening
from windcore.readers.columns.kinds import Column
from windcore.readers.columns.meaning import is_plain, settle_unit, titles_about, with_context, with_footnotes
from windcore.readers.layout import time_columns
from windcore.readers.layout.provider import Provider, codes_for, is_named
from windcore.readers.layout.providers import GENERAL
from windcore.readers.layout.stamps import read_stamps
from windcore.readers.options import ImportOptions
from windcore.readers.reading import Origin, Reading
from windcore.readers.sources.text import Source
from windcore.readers.spelling import numbers, units, zones
from windcore.readers.spelling.date_spellings import is_date
from windcore.readers.spelling.dates import DAY_SECONDS
from windcore.readers.spelling.shapes import Cells, Mask, as_cells
from windcore.readers.tables import stations
from windcore.readers.tables.body import count_text_lines, cut_rows, footer, load_body
from windcore.readers.tables.plan import Plan, plan_table


def read_table(source: Source, file_name: str, options: ImportOptions) -> Reading:
    layout = source.layout
    plan = plan_table(layout, options)
    time_index = next(iter(plan.time.values()))
    time_header = " ".join(
        f"{c.name} {c.description}" for c in layout.columns if c.index in plan.time.values()
    )
    body = load_body(source, plan.indexes(), time_index)
    likely_order = time_columns.order_named_in(time_header) or plan.provider.date_order
    zone = options.time_zone or zones.zone_of(time_header, plan.provider.zone, layout.preamble)
    stamps = read_stamps(
        plan.time, body.cells, body.lines, options.date_order, likely_order, source.from_1904, zone
    )
    text_lines = count_text_lines(body, stamps.found, time_index, plan.value.index, layout)
    dated, filtered = stamps.found, []
    if plan.row_filter:
        dated = dated & (body.cells[plan.row_filter.index] == plan.provider.only_rows[1].encode())
        filtered = [f"Only the rows whose {plan.row_filter.name} is {plan.provider.only_rows[1]} were read."]
    if not dated.any():
        raise InputError("no row has a date")
    wanted, station, series_count = stations.select_station(
        body, plan.keys, dated, stamps.seconds, options.station
    )
    cut = cut_rows(body, wanted, max(plan.value_indexes()), source.separator == " ")
    kept = _rows(wanted)
    lines, local, cut = body.lines[kept], stamps.seconds[kept], cut[kept]
    cells = {index: body.cells[index][kept] for index in plan.indexes() - set(plan.time.values())}
    cells[plan.value.index][cut] = b""

    said = [cells[key.index][0].decode() for key in plan.keys if stations.gives_meaning(key)]
    titles = titles_about(plan.value, layout.columns, layout.preamble)
    column = with_context(plan.value, said, titles, plan.is_alone, options)
    column = with_footnotes(column, layout.columns, footer(body, stamps.found, time_index), options)
    cells[column.index], suspect = _unpacked(plan.provider, column, cells[column.index])
    parsed = [_numbers(source, plan, column, cells[index], lines, options) for index in plan.value_indexes()]
    varies = is_named(column, plan.provider.unit_varies)
    may_assume = plan.provider is GENERAL and is_plain(column, layout.columns, layout.preamble)
    column, unit, notes = settle_unit(column, parsed[0].unit, options.unit, varies, may_assume)
    written = parsed[0].values if len(parsed) == 1 else _speed(parsed[0].values, parsed[1].values)
    dropped = {"in a last line that is cut short": int(cut.sum())}
    dropped["missing"] = int(np.count_nonzero(np.isnan(written) & ~cut))
    values = screening.screened(written, column, unit, np.ptp(local) / DAY_SECONDS, dropped)
    screening.drop(values, suspect, "marked as suspect", dropped)
    if plan.flag:
        bad, unknown = screening.flagged_rows(plan.flag, cells[plan.flag.index])
        screening.drop(values, bad, f"flagged in {plan.flag.name}", dropped)
        if unknown:
            notes.append(
                f"{plan.flag.name} holds flags of unknown meaning, not applied: {', '.join(unknown[:8])}."
            )

    clock = zones.to_utc(local, stamps.offsets[kept], ~np.isnan(values), lines, zone)
    dropped["empty in the hour that the clocks skip"] = skipped = int((~clock.exists).sum())
    dropped["missing"] = max(dropped["missing"] - skipped, 0)
    if series_count > 1:
        notes.append(f"The file holds {series_count:,} stations or series; only {station} was read.")
    if text_lines:
        notes.append(f"{text_lines:,} line{'s' * (text_lines > 1)} without a date (notes, totals) left out.")
    notes += [source.reshaped.note] if source.reshaped else []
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
        place=stations.place_name(plan.value, plan.keys, cells, layout.preamble),
    )
    all_notes = tuple(
        filter(
            None,
            [
                *notes,
                *filtered,
                *stamps.notes,
                *clock.notes,
                plan.provider.note,
            ],
        )
    )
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


def _numbers(
    source: Source, plan: Plan, column: Column, cells: Cells, lines: Integers, options: ImportOptions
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
    zeros = codes_for(column, plan.provider.zeros) + ["-1"] * ("-1 for <" in column.description)
    zero_words = {"speed": numbers.CALMS, "depth": ("t", "tr", "trace")}.get(column.quantity, ())
    zeros += [form(word) for word in zero_words for form in (str, str.title, str.upper)]
    zeros = [code for code in zeros if code.lower() not in map(str.lower, options.missing)]
    if spellings := [f"{code}{end}".encode() for code in zeros for end in ("", ".0", ",0")]:
        unusual = np.flatnonzero((cells >= b"A") | (cells < b"0"))
        cells[unusual[np.isin(cells[unusual], spellings)]] = b"0"
    return numbers.parse_numbers(
        cells,
        lines,
        decimal=numbers.MARKS.get(options.decimal or ""),
        likely=likely,
        missing=[*options.missing, *codes_for(column, plan.provider.missing)],
    )


def _unpacked(provider: Provider, column: Column, cells: Cells) -> tuple[Cells, Mask]:
    """The numbers in cells that also hold a quality code, and the rows that the code rejects."""
    if provider.unpack is None or not is_named(column, provider.packed):
        return cells, np.zeros(cells.size, bool)
    distinct, codes = np.unique(cells, return_inverse=True)
    values, suspect = zip(*(provider.unpack(cell.decode()) for cell in distinct), strict=True)
    return as_cells(list(values))[codes], np.array(suspect)[codes]


def _speed(eastward: Floats, northward: Floats) -> Floats:
    """A code in either component makes a gap, which it would no longer look like once squared."""
    coded = screening.coded_rows(np.abs(eastward), "", 1) | screening.coded_rows(np.abs(northward), "", 1)
    return np.where(coded, np.nan, np.hypot(eastward, northward))
