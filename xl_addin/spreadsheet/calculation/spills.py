"""Which formulas spill, and whether there is room."""

from __future__ import annotations

import re
from collections.abc import Callable

from xl_addin.spreadsheet.addresses import Area, Place
from xl_addin.spreadsheet.calculation.evaluator import AddIn
from xl_addin.spreadsheet.cell_index import CellIndex
from xl_addin.spreadsheet.cell_values import CellError
from xl_addin.spreadsheet.xlsx.document import Document

_SIZES_ITSELF = re.compile(
    r"_xl(?:fn|ws)\.(?:ANCHORARRAY|FILTER|SORT|SORTBY|UNIQUE|SEQUENCE|TAKE|DROP|[HV]STACK|TO(?:COL|ROW)|CHOOSE(?:COL|ROW)S)\(",
    re.IGNORECASE,
)
"""The functions that came with dynamic arrays."""


def anchors_of(document: Document, add_in: AddIn, is_add_in_call: Callable[[Place], bool]) -> list[Place]:
    """The formulas whose result takes as many cells as it needs, the likeliest tables first.

    Besides dynamic arrays, these are two kinds of formula that other programs cannot mark as one: an add-in call that
    has never had a value, and an array that has lost its mark, as it does when LibreOffice or openpyxl saves it.
    LibreOffice signs its files, and openpyxl stores no result.
    """
    formulas = document.formulas()
    lost_marks = document.setting("fileVersion", "appName") == "Calc" or (
        not any(formula.kind == "dynamic" for formula in formulas.values())
        and (
            document.find_name(add_in.stamp) is not None
            or any("ANCHORARRAY" in formula.text.upper() for formula in formulas.values())
        )
    )
    anchors = []
    for place, formula in formulas.items():
        stored = document.sheets[place.sheet].get(place.row, place.column)
        if (
            formula.kind == "array"
            and (lost_marks or stored is None)
            and (add_in.is_called_in(formula.text) or _SIZES_ITSELF.search(formula.text))
        ):
            formula.kind = "dynamic"
        is_new = formula.area.size == 1 and (stored in (None, "", 0) or isinstance(stored, CellError))
        if formula.kind == "dynamic" or (is_new and is_add_in_call(place)):
            anchors.append(place)
    return sorted(anchors, key=lambda at: formulas[at].area.size == 1 and not is_add_in_call(at))


def obstacle(document: Document, formula_cells: CellIndex, area: Area) -> str | None:
    """Why a result cannot fill this area, if it cannot."""
    if area.size == 1:
        return None
    if not area.on_sheet:
        return f"the result has {area.height:,} rows and {area.width:,} columns, and would run off the sheet"
    sheet = document.sheets[area.sheet]
    for places in ((place for place, _ in sheet.cells(area)), formula_cells.within(area)):
        if taken := next((place for place in places if place != area.corner), None):
            return f"the result needs {area.address}, but {taken.address} is not empty"
    if merged := next(filter(area.meets, sheet.merged), None):
        return f"the result needs {area.address}, but {merged.address} is merged"
    if any(area.meets(table.area) for table in document.tables.values()):
        return f"the result needs {area.address}, but cannot spill in an Excel table"
    return None
