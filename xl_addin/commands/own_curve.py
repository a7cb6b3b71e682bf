"""An imported power curve written over a workbook's own curve, and chosen."""

from __future__ import annotations

import numpy as np

from windcore.errors import InputError
from windcore.readers.curves import ImportedCurve
from windcore.readers.record.imported import as_text
from workbooks.turbine import OWN_CURVE, TABLE_ROOM
from xl_addin.cells import Grid
from xl_addin.commands.record_area import report_page, settings
from xl_addin.interface import Fill, Workbook

TABLE = "in_own_curve"


def import_curve(workbook: Workbook, imported: ImportedCurve) -> str:
    """Returns the report."""
    if TABLE not in workbook.names():
        raise InputError(
            f"{imported.file} is a power curve, and this workbook has no table for one of your own. The hedge "
            "template has one; a portfolio takes the file as a farm's turbine"
        )
    speeds, power = imported.curve.speeds, imported.curve.power_kw
    notes = [f"The table holds {TABLE_ROOM} points, so those nearest to a straight line were left out."] * (
        speeds.size > TABLE_ROOM
    )
    while speeds.size > TABLE_ROOM:
        areas = np.abs(np.diff(np.diff(power) / np.diff(speeds))) * np.diff(speeds)[:-1] * np.diff(speeds)[1:]
        speeds, power = (np.delete(values, areas.argmin() + 1) for values in (speeds, power))
    rows: Grid = [["Speed (m/s)", "kW"], *np.column_stack([speeds, power]).tolist()]
    fills = [Fill(TABLE, rows), *settings(workbook, {"in_curve": OWN_CURVE}, notes)]
    report = imported.report() + [("Note", note) for note in notes]
    workbook.write([*fills, report_page("Import curve", [report])])
    return as_text(report)
