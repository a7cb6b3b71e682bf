"""Imported records written into a workbook: over one of its record areas, or else on a sheet of their own."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import reduce

import numpy as np

from windcore import checks
from windcore.errors import InputError
from windcore.files import SHEET_ROWS
from windcore.readers import ChoiceError, ImportedRecord, ImportOptions
from windcore.readers.columns.kinds import HEIGHTS_M
from windcore.readers.record.imported import has_clock
from windcore.readers.record.writing import check_fits, headers
from windcore.readers.spelling.units import SPEED_UNITS
from windcore.wind.farm import OUTPUT_UNITS
from workbooks import style
from xl_addin.cells import Grid, date_system
from xl_addin.interface import Block, Fill, Page, Workbook, refuse_later_format
from xl_addin.spreadsheet.cell_values import to_serials

OWN_SHEET = "Imported record"


@dataclass(frozen=True)
class RecordArea:
    """A named range with a header row, times in its first column, and the inputs that describe its values."""

    name: str
    columns: tuple[tuple[str, str], ...]
    """The header and the quantity of each column of values."""
    heights: str = ""
    """The input that holds the height of each column of speeds."""
    speed_units: tuple[str, ...] = ()
    output_unit: str = ""
    reminder: str = ""

    @property
    def source(self) -> str:
        """The name of the notes beside the record that say where it came from."""
        return self.name.replace("data_", "source_", 1)

    def options_for(self, position: int, column: str, options: ImportOptions) -> ImportOptions:
        """A unit named for the first column holds only for further columns of its quantity."""
        is_alike = position < len(self.columns) and self.columns[position][1] == self.columns[0][1]
        return replace(options, column=column, unit=options.unit if is_alike else None)


_SPEED = ("Speed", "speed")
_UNITS = {"speed": SPEED_UNITS, "temperature": ("°C", "°F", "K")}
AREAS = {
    "wind": RecordArea("data_record", (_SPEED,), "in_measured_height", ("in_speed_unit", "in_unit")),
    "temperature": RecordArea("data_temperature_record", (("Temperature", "temperature"),)),
    "mast": RecordArea(
        "data_mast",
        (_SPEED, ("Second speed", "speed"), ("Third speed", "speed")),
        "in_heights",
        reminder="CHECK the bad periods on Tables: they are still those of the last mast.",
    ),
    "reference": RecordArea("data_reference", (_SPEED, ("Direction", "direction")), "in_reference_height"),
    "farm": RecordArea(
        "data_farm",
        (_SPEED, ("Output", ""), ("Direction", "direction")),
        output_unit="in_output_unit",
    ),
}


def choose_area(workbook: Workbook, record: ImportedRecord, asked: str | None) -> RecordArea | None:
    """The area asked for, or the only one that can hold the record. None for a workbook that has none."""
    present = _present(workbook)
    if asked is not None:
        if checks.key(asked) not in present:
            raise ChoiceError("area", f"the workbook has no record area {asked!r}", present)
        return present[checks.key(asked)]
    fitting = [label for label, area in present.items() if record.origin.quantity in ("", area.columns[0][1])]
    if len(fitting) > 1:
        raise ChoiceError("area", "the workbook has several records", fitting)
    return present[fitting[0]] if fitting else next(iter(present.values()), None)


def fill_workbook(
    workbook: Workbook,
    area: RecordArea | None,
    records: Sequence[ImportedRecord],
    heights: Sequence[float] = (),
) -> str:
    """Write a record to each column of the area, and their report, all or nothing. Returns the report.

    `heights` are those of the columns of speeds, in metres, and come before any that the file states.
    """
    if heights and not (area and area.heights in workbook.names()):
        raise InputError("the workbook has no input for the height of this record, so give none")
    refuse_later_format(workbook)
    if len(records) > (room := len(area.columns) if area else 1):
        raise InputError(f"{len(records)} columns were named, and the workbook's record takes {room}")
    times = reduce(np.union1d, (record.times for record in records))
    check_fits(times, SHEET_ROWS - 1)
    if workbook.from_1904 and times[0] < np.datetime64("1904-01-01"):
        raise InputError("the record starts before 1904, and this workbook counts its dates from then")
    with date_system(workbook.from_1904):
        columns = [to_serials(times), *(record.series().reindex(times).to_numpy() for record in records)]
    time_format = style.DATE_TIME if has_clock(times) else style.DATE
    changes: list[Page | Fill]
    if area is None:
        changes = [_record_page(records[0], columns, time_format)]
        notes = [f"The workbook has no record area, so the record is on the sheet {OWN_SHEET}."]
    else:
        notes = _check_quantities(area, records)
        changes = [_fill(workbook, area, records, columns, time_format, notes)]
        changes += _units(workbook, area, records, notes)
        changes += _heights(workbook, area, records, heights, notes)
        if others := [label for label, each in _present(workbook).items() if each is not area]:
            notes.append(f"CHECK that the workbook's other records go with this one: {', '.join(others)}.")
        if area.source in workbook.names():
            said = f"The record was imported from {records[0].origin.files[0]}: see the sheet {_title(area)}."
            changes.append(Fill(area.source, [[said]]))
    reported = [*records[:-1], records[-1].with_notes(*notes)]
    workbook.write([*changes, _report_page(area, reported)])
    return "\n\n".join(record.report_text() for record in reported)


def _present(workbook: Workbook) -> dict[str, RecordArea]:
    names = workbook.names()
    return {label: area for label, area in AREAS.items() if area.name in names}


def _check_quantities(area: RecordArea, records: Sequence[ImportedRecord]) -> list[str]:
    notes = []
    for record, (_, quantity) in zip(records, area.columns, strict=False):
        found = record.origin.quantity
        if quantity and found and found != quantity:
            raise InputError(
                f"{record.origin.column!r} holds {found}, and the workbook's record needs {quantity}"
            )
        if quantity in _UNITS and not found:
            raise ChoiceError(
                "unit",
                f"the file does not say that {record.origin.column!r} is a {quantity}, or in what unit",
                _UNITS[quantity],
            )
        if quantity and not found:
            notes.append(
                f"CHECK the unit of {record.origin.column}: the file names none, and it was taken for a {quantity}."
            )
    if emptied := [header for header, _ in area.columns[len(records) :]]:
        notes.append(f"Left empty, since no column was named for it: {', '.join(emptied)}.")
    return notes + [area.reminder] * bool(area.reminder)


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
        *(header for header, _ in area.columns),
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


def _units(
    workbook: Workbook, area: RecordArea, records: Sequence[ImportedRecord], notes: list[str]
) -> list[Fill]:
    """The inputs that described the last record would silently misprice this one."""
    fills, names = [], workbook.names()
    for name in names.intersection(area.speed_units):
        if (unit := workbook.read(name)[0][0]) in ("m/s", None):
            continue
        if records[0].origin.file_unit:
            fills.append(Fill(name, [["m/s"]]))
            notes.append("The speed unit on Inputs was set to m/s.")
        else:
            notes.append(f"CHECK the speed unit on Inputs: the workbook will take these values as {unit}.")
    if area.output_unit in names and len(records) > 1:
        fills += _output_unit(area.output_unit, records[1], notes)
    return fills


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


def _output_unit(name: str, output: ImportedRecord, notes: list[str]) -> list[Fill]:
    if output.origin.quantity == "energy" and output.spread is not None:
        raise InputError(
            f"{output.origin.column!r} is an energy, so its averages are not totals: do not average it"
        )
    if output.origin.quantity not in ("energy", "power"):
        notes.append("CHECK that the output unit on Inputs is that of the file.")
        return []
    unit = checks.choice("the unit of the output", output.origin.unit, OUTPUT_UNITS)
    notes.append(f"The output unit on Inputs was set to {unit}.")
    return [Fill(name, [[unit]])]


def _metres(heights: Sequence[float]) -> str:
    return ", ".join(f"{height:g} m" for height in heights)


def _title(area: RecordArea | None) -> str:
    return " ".join(["Import", *(label for label, each in AREAS.items() if each is area)])


def _record_page(record: ImportedRecord, columns: list[np.ndarray], time_format: str) -> Page:
    numbers = np.column_stack([record.values] if record.spread is None else [record.values, record.spread])
    blocks = (
        Block(0, 0, [list(headers(record))], style.HEADER),
        Block(1, 0, columns[0][:, None].tolist(), style.PLAIN.showing(time_format)),
        Block(1, 1, numbers.tolist(), style.PLAIN.showing(style.TWO_PLACES)),
    )
    return Page(OWN_SHEET, blocks, (), (26,) * (numbers.shape[1] + 1))


def _report_page(area: RecordArea | None, records: Sequence[ImportedRecord]) -> Page:
    title = _title(area)
    lines: Grid = [list(line) for record in records for line in [*record.report(), ("", "")]]
    blocks = (
        Block(0, 1, [[title]], style.TITLE),
        Block(
            1, 1, [["What the last import found. It does not describe a record pasted in since."]], style.NOTE
        ),
        Block(3, 1, lines[:-1], style.PLAIN),
    )
    return Page(title, blocks, (), (2, 12, 125))
