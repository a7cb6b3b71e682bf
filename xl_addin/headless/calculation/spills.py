"""Which formulas spill, and whether there is room."""

from __future__ import annotations

from collections.abc import Callable

from xl_addin.cells import CellError
from xl_addin.headless.addresses import Area, Place
from xl_addin.headless.cell_index import CellIndex
from xl_addin.headless.formulas import calls_add_in
from xl_addin.headless.xlsx.document import Document


def anchors_of(document: Document, is_add_in_call: Callable[[Place], bool]) -> list[Place]:
    """The formulas whose result takes as many cells as it needs, the likeliest tables first.

    Besides dynamic arrays, these are two kinds of add-in call that other programs cannot mark as one: a call that has
    never had a value, and any array in a workbook that has lost its dynamic-array metadata, as it does when
    LibreOffice or openpyxl saves it. Such a workbook is known by being a template or by referring to a spill.
    """
    formulas = document.formulas()
    lost_metadata = not any(formula.kind == "dynamic" for formula in formulas.values()) and (
        document.find_name("windcore_format") is not None
        or any(_uses_spill(formula.text) for formula in formulas.values())
    )
    anchors = []
    for place, formula in formulas.items():
        if (
            formula.kind == "array"
            and lost_metadata
            and (calls_add_in(formula.text) or _uses_spill(formula.text))
        ):
            formula.kind = "dynamic"
        stored = document.sheets[place.sheet].get(place.row, place.column)
        is_new = formula.area.size == 1 and (stored in (None, "", 0) or isinstance(stored, CellError))
        if formula.kind == "dynamic" or (is_new and is_add_in_call(place)):
            anchors.append(place)
    return sorted(anchors, key=lambda at: formulas[at].area.size == 1 and not is_add_in_call(at))


def _uses_spill(text: str) -> bool:
    return "ANCHORARRAY" in text.upper()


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
