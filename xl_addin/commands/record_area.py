"""An imported record written into a workbook: over its `data_record`, or else on a sheet of its own."""

from __future__ import annotations

import numpy as np

from windcore.errors import InputError
from windcore.readers import ImportedRecord
from windcore.readers.columns import Column
from windcore.readers.imported import has_clock
from windcore.readers.writing import check_fits, headers
from windcore.readers.xlsx_source import SHEET_ROWS
from workbooks import check_format, style
from xl_addin.cells import Grid, date_system
from xl_addin.cells.values import to_serials
from xl_addin.workbook import Block, Fill, Page, Workbook

AREA = "data_record"
REPORT_SHEET = "Import"
RECORD_SHEET = "Imported record"


def fill_workbook(workbook: Workbook, record: ImportedRecord) -> str:
    """Write the record and its report, all or nothing, and return the report as text."""
    names = workbook.names()
    if "windcore_format" in names:
        check_format(workbook.read("windcore_format")[0][0])
    check_fits(record, SHEET_ROWS - 1, "a sheet")
    if workbook.from_1904 and record.times[0] < np.datetime64("1904-01-01"):
        raise InputError("the record starts before 1904, and this workbook counts its dates from then")
    with date_system(workbook.from_1904):
        columns = [
            to_serials(record.times),
            record.values,
            *([] if record.spread is None else [record.spread]),
        ]
    time_format = style.DATE_TIME if has_clock(record.times) else style.DATE
    changes: list[Page | Fill]
    if AREA in names:
        changes, notes = _over_record(workbook, record, columns, time_format)
    else:
        changes = [_record_page(record, columns, time_format)]
        notes = [f"The workbook has no record area, so the record is on the sheet {RECORD_SHEET}."]
    record = record.with_notes(*notes)
    workbook.write([*changes, _report_page(record)])
    return record.report_text()


def _over_record(
    workbook: Workbook, record: ImportedRecord, columns: list[np.ndarray], time_format: str
) -> tuple[list[Page | Fill], list[str]]:
    """The area keeps its header row, which the workbook's formulas may look their columns up by."""
    top = workbook.read(AREA)[0]
    held = [Column(index, cell if isinstance(cell, str) else "") for index, cell in enumerate(top)]
    if len(held) < 2:
        raise InputError(f"{AREA} must have a column for times and one for values")
    if not any(column.name for column in held):
        top = (
            [*headers(record), *top][: len(top)]
            if len(columns) == len(top)
            else [*headers(record)[:2], *top[2:]]
        )
    expected, found, notes = held[1].quantity, record.origin.quantity, []
    if expected and found and expected != found:
        raise InputError(
            f"{record.origin.column!r} holds a {found}, and this workbook's record holds a {expected}"
        )
    if len(columns) == 3 and not (len(held) > 2 and (held[2].statistic == "spread" or not held[2].name)):
        columns = columns[:2]
        notes.append("The workbook's record has no column for the spread, so only the means were written.")
    rows: Grid = np.column_stack(columns).tolist()
    if blanks := [None] * (len(top) - len(columns)):
        rows = [[*row, *blanks] for row in rows]
    changes: list[Page | Fill] = [Fill(AREA, [top, *rows], (time_format,))]
    if "speed" in (expected, found):
        if not found:
            notes.append("The file names no unit, so m/s was assumed.")
        changes += _matching_inputs(workbook, record, notes)
    return changes, notes


def _matching_inputs(workbook: Workbook, record: ImportedRecord, notes: list[str]) -> list[Fill]:
    """The inputs that described the old record would silently misprice the new one."""
    fills = []
    names, height = workbook.names(), record.origin.height_m
    if (
        "in_speed_unit" in names
        and record.origin.quantity
        and workbook.read("in_speed_unit")[0][0] not in ("m/s", None)
    ):
        fills.append(Fill("in_speed_unit", [["m/s"]]))
        notes.append("The speed unit on Inputs was set to m/s.")
    if "in_measured_height" in names:
        current = workbook.read("in_measured_height")[0][0]
        if height is None:
            shown = f"{current:g} m" if isinstance(current, float) else "blank"
            notes.append(
                f"CHECK the height of the record on Inputs: it is still {shown}, and the file states none. "
                "Weather stations usually measure at 10 m."
            )
        elif current != height:
            fills.append(Fill("in_measured_height", [[height]]))
            notes.append(f"The height of the record on Inputs was set to {height:g} m.")
    return fills


def _record_page(record: ImportedRecord, columns: list[np.ndarray], time_format: str) -> Page:
    blocks = (
        Block(0, 0, [list(headers(record))], style.HEADER),
        Block(1, 0, columns[0][:, None].tolist(), style.PLAIN.showing(time_format)),
        Block(1, 1, np.column_stack(columns[1:]).tolist(), style.PLAIN.showing(style.TWO_PLACES)),
    )
    return Page(RECORD_SHEET, blocks, (), (26,) * len(columns))


def _report_page(record: ImportedRecord) -> Page:
    blocks = (
        Block(0, 1, [["Import"]], style.TITLE),
        Block(
            1,
            1,
            [["What the last import found. A record pasted in since is not described here."]],
            style.NOTE,
        ),
        Block(3, 1, [[label, text] for label, text in record.report()], style.PLAIN),
    )
    return Page(REPORT_SHEET, blocks, (), (2, 12, 125))
