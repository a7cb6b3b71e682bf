"""Imported records written into a workbook: over one of its record areas, or else on a sheet of their own."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from functools import reduce

import numpy as np

from windcore import checks
from windcore.errors import InputError
from windcore.files import SHEET_ROWS
from windcore.readers import ChoiceError, ImportedRecord
from windcore.readers.columns.kinds import HEIGHTS_M
from windcore.readers.record.imported import has_clock
from windcore.readers.record.writing import check_fits, headers
from windcore.wind.farm import OUTPUT_UNITS
from workbooks import style
from workbooks.records import ASSUMED_UNIT, Field, RecordArea
from xl_addin.cells import Grid, date_system
from xl_addin.commands.record_columns import Job, areas_in, read_for, template_of
from xl_addin.interface import Block, Fill, Page, Workbook
from xl_addin.spreadsheet.cell_values import to_serials

OWN_SHEET = "Imported record"
UNUSED = "WARNING: no result changed"
UNUSED_SHEET = f"{UNUSED}, unless formulas of your own read this record."

_SPEED_UNIT_INPUTS = ("in_speed_unit", "in_unit")


def import_record(workbook: Workbook, job: Job) -> str:
    """Write a record to each column of its area, with the report, all or nothing. Returns the report."""
    area, columns_read = read_for(workbook, job)
    records = [record for record in columns_read if record]
    if job.heights and not (area and area.heights in workbook.names()):
        raise InputError("the workbook has no input for the height of this record, so give none")
    if job.turbines:
        raise InputError(
            "a turbine is named only for a file of power curves, or a portfolio: choose it on Inputs"
        )
    if job.sites and not (area and area.site in workbook.names() and len(job.sites) == 1):
        raise InputError("the workbook takes no name for this record, or only one")
    times = reduce(np.union1d, (record.times for record in records))
    check_fits(times, SHEET_ROWS - 1)
    if workbook.from_1904 and times[0] < np.datetime64("1904-01-01"):
        raise InputError("the record starts before 1904, and this workbook counts its dates from then")
    with date_system(workbook.from_1904):
        columns = [to_serials(times)]
    columns += [
        r.series().reindex(times).to_numpy() if r else np.full(times.size, np.nan) for r in columns_read
    ]
    time_format = style.DATE_TIME if has_clock(times) else style.DATE
    title = f"Import {area.label}" if area else "Import"
    changes: list[Page | Fill]
    if area is None:
        changes, notes = [_record_page(records[0], columns, time_format)], [_unused(workbook)]
    else:
        notes = [area.reminder] * bool(area.reminder)
        if empty := [field.header for field, r in zip(area.columns, columns_read, strict=True) if not r]:
            notes.append(f"Left empty, since no column was named for it: {', '.join(empty)}.")
        changes = [_fill(workbook, area, records, columns, time_format, notes)]
        changes += _heights(workbook, area, records, job.heights, notes)
        for field, record in zip(area.columns, columns_read, strict=True):
            changes += _unit(workbook, area, field, record, notes) if record else []
        changes += _origin(workbook, area, records, job.sites, notes)
        changes += settings(workbook, area.sets, notes)
        if others := [label for label, other in areas_in(workbook).items() if other.name != area.name]:
            notes.append(f"CHECK that the workbook's other records go with this one: {', '.join(others)}.")
    reported = [*records[:-1], records[-1].with_notes(*notes)]
    workbook.write([*changes, report_page(title, [record.report() for record in reported])])
    return "\n\n".join(record.report_text() for record in reported)


def settings(workbook: Workbook, values: Mapping[str, str | float | None], notes: list[str]) -> list[Fill]:
    """Set those of the inputs that the workbook has. None clears one, and leaves a table its header."""
    fills = []
    for name in sorted(workbook.names().intersection(values)):
        rows, value = workbook.read(name), values[name]
        cells: Grid = rows[:1] if value is None and len(rows) > 1 else [[value]]
        if [row for row in rows if any(cell is not None for cell in row)] != [
            r for r in cells if r != [None]
        ]:
            fills.append(Fill(name, cells))
            label = name.removeprefix("in_").replace("_", " ")
            notes.append(f"The input '{label}' was {'cleared' if value is None else f'set to {value}'}.")
    return fills


def report_page(title: str, reports: Sequence[Sequence[tuple[str, str]]]) -> Page:
    lines: Grid = [list(line) for report in reports for line in [*report, ("", "")]]
    blocks = (
        Block(0, 1, [[title]], style.TITLE),
        Block(
            1, 1, [["What the last import found. It does not describe a record pasted in since."]], style.NOTE
        ),
        Block(3, 1, lines[:-1], style.PLAIN),
    )
    return Page(title, blocks, (), (2, 12, 125))


def _unused(workbook: Workbook) -> str:
    placed = f"The workbook has no record area, so the record is on the sheet {OWN_SHEET}."
    if not (template := template_of(workbook)):
        return placed
    cure = (
        "A new hydro workbook takes a river."
        if template == "hydro"
        else "The hedge template takes a wind record."
    )
    return f"{UNUSED_SHEET} {placed} {cure}"


def _origin(
    workbook: Workbook,
    area: RecordArea,
    records: Sequence[ImportedRecord],
    sites: Sequence[str],
    notes: list[str],
) -> list[Fill]:
    """The last record's name, credit and figures leave with it. A name that the user typed stays."""
    from workbooks.kit.sample_rows import sample_flag

    names, record = workbook.names(), records[0]
    fills = []
    for table in names.intersection(area.tables):
        if sample_flag(table) in names and workbook.read(sample_flag(table))[0][0] is True:
            fills += settings(workbook, {table: None}, notes)
        elif any(cell is not None for row in workbook.read(table)[1:] for cell in row):
            notes.append(
                "CHECK the periods to leave out, on Tables: they are still those of the last record."
            )
    said = f"The record was imported from {record.origin.files[0]}: see the sheet Import {area.label}."
    if area.site in names:
        old = str(workbook.read(area.site)[0][0] or "")
        credit = " ".join(str(row[0]) for row in workbook.read(area.source)) if area.source in names else old
        if imported := re.match(r"The record(?: of (.*))? was imported from", credit):
            credit = (
                imported[1] or ""
            )  # Only a name that a file gave: the user's own may be in the file's name.
        is_typed = old.casefold() not in credit.casefold() and not re.search("sample|invented", old, re.I)
        if is_typed and not sites:
            notes.append(f"CHECK the name on Inputs, which was left as {old!r}.")
        else:
            name = sites[0] if sites else record.origin.site
            fills += settings(workbook, {area.site: name}, notes)
            said = said if sites else said.replace("The record", f"The record of {name}", 1)
    return fills + [Fill(area.source, [[said + assumed_unit(records)]])] * (area.source in names)


def assumed_unit(records: Sequence[ImportedRecord]) -> str:
    """The end of the note beside a record, by which the template raises an alert."""
    is_assumed = any(each.origin.quantity == "speed" and not each.origin.file_unit for each in records)
    return f" {ASSUMED_UNIT}" * is_assumed


def _fill(
    workbook: Workbook,
    area: RecordArea,
    records: Sequence[ImportedRecord],
    columns: list[np.ndarray],
    time_format: str,
    notes: list[str],
) -> Fill:
    """A column beyond those of the values is the spread's. The headers are written too, in case they were cleared."""
    width = len(workbook.read(area.name)[0])
    top = [
        "Time UTC" if records[0].origin.is_utc else "Date",
        *(field.header for field in area.columns),
        "Spread",
    ]
    if records[0].spread is not None:
        if len(area.columns) == 1 and width > 2:
            columns = [*columns, records[0].spread]
        else:
            notes.append(
                "The workbook's record has no column for the spread, so only the means were written."
            )
    table = np.full((columns[0].size, max(min(width, len(top)), len(columns))), None, object)
    for index, column in enumerate(columns):
        table[:, index] = np.where(np.isnan(column), None, column)  # type: ignore[call-overload]
    return Fill(area.name, [list(top[: table.shape[1]]), *table.tolist()], (time_format,))


def _unit(
    workbook: Workbook, area: RecordArea, field: Field, record: ImportedRecord, notes: list[str]
) -> list[Fill]:
    """The inputs that described the last record would silently misprice this one."""
    origin, names = record.origin, workbook.names()
    if area.name == "data_record":
        held = {name: workbook.read(name)[0][0] for name in names.intersection(_SPEED_UNIT_INPUTS)}
        if origin.file_unit or set(held.values()) <= {"m/s", None}:
            return settings(workbook, dict.fromkeys(held, "m/s"), notes)
        notes.append(
            f"CHECK the speed unit on Inputs: the workbook will take these values as {held.popitem()[1]}."
        )
    if field.unit_input not in names:
        return []
    unit = origin.unit.replace("³", "3")
    if field.quantity == "price":
        unit = unit[:3] if re.match("[A-Z]{3}/", unit) else ""
        if unit and (old := workbook.read(field.unit_input)[0][0]) not in (unit, None):
            notes.append(f"CHECK the workbook's other amounts: they were in {old}, and are not converted.")
    elif not field.quantity:
        unit = _output_unit(record)
    if not unit:
        notes.append(f"CHECK that the unit or currency on Inputs is that of {origin.column}.")
    return settings(workbook, {field.unit_input: unit} if unit else {}, notes)


def _heights(
    workbook: Workbook,
    area: RecordArea,
    records: Sequence[ImportedRecord],
    given: Sequence[float],
    notes: list[str],
) -> list[Fill]:
    """A station's 10 m wind left under the last record's 100 m would lose about half its energy."""
    if area.heights not in workbook.names():
        return []
    speeds = [record.origin for record in records if record.origin.quantity == "speed"]
    stated = [origin.height_m for origin in speeds if origin.height_m]
    heights = [checks.number("height", height, *HEIGHTS_M) for height in given] or stated
    if len(heights) != len(speeds):
        names = " and ".join(repr(origin.column) for origin in speeds)
        raise ChoiceError(
            "height",
            f"the workbook needs the height in metres of {names}{', in that order' * (len(speeds) > 1)}"
            + " (the file does not say; weather stations usually measure at 10 m)" * (not given),
        )
    if len(stated) == len(speeds) and stated != heights:
        notes.append(f"The file says {_metres(stated)}.")
    notes.append(f"The height on Inputs was set to {_metres(heights)}.")
    return [Fill(area.heights, [[height] for height in heights])]


def _output_unit(output: ImportedRecord) -> str:
    if output.origin.quantity == "energy" and output.spread is not None:
        raise InputError(
            f"{output.origin.column!r} is an energy, so its averages are not totals: do not average it"
        )
    if output.origin.quantity not in ("energy", "power"):
        return ""
    return checks.choice("the unit of the output", output.origin.unit, OUTPUT_UNITS)


def _metres(heights: Sequence[float]) -> str:
    return ", ".join(f"{height:g} m" for height in heights)


def _record_page(record: ImportedRecord, columns: list[np.ndarray], time_format: str) -> Page:
    numbers = np.column_stack([record.values] if record.spread is None else [record.values, record.spread])
    blocks = (
        Block(0, 0, [list(headers(record))], style.HEADER),
        Block(1, 0, columns[0][:, None].tolist(), style.PLAIN.showing(time_format)),
        Block(1, 1, numbers.tolist(), style.PLAIN.showing(style.TWO_PLACES)),
    )
    return Page(OWN_SHEET, blocks, (), (26,) * (numbers.shape[1] + 1))
