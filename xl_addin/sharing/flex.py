"""The inputs that a reader may change in a shared copy, which then stays a live model with its sizing held.

A workbook opts in by giving each a name that starts with `flex_`. Its name `share_flexed` says whether one has changed.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from windcore.errors import InputError
from xl_addin.sharing import audit, watch
from xl_addin.sharing.audit import Entry
from xl_addin.spreadsheet.addresses import Area, Place
from xl_addin.spreadsheet.calculation.run import Calculation
from xl_addin.spreadsheet.names import fixed_area
from xl_addin.spreadsheet.xlsx.document import Document

FLEXED_NAME = "share_flexed"


def flex_cells(calculation: Calculation) -> dict[Place, str]:
    """Each such input, and each result that rests on one, with its kind on the watch sheet."""
    document = calculation.document
    cells: set[Place] = set()
    for name in (each for each in document.names.values() if each.key[1].startswith("flex_")):
        if (area := fixed_area(document, name)) is None:
            raise InputError(
                f"the name {name.name} must stand for one range, of inputs that a reader may change"
            )
        cells.update(document.sheets[area.sheet].used(area).places())
    resting = calculation.resting_on(cells) if cells else ()
    kinds = {
        cell: watch.FLEX_RESULT for place in resting for cell in calculation.formulas[place].area.places()
    }
    return kinds | {
        cell: watch.FLEX_FORMULA if cell in calculation.formulas else watch.FLEX for cell in cells
    }


def flex_flags(sheet: str, watches: Sequence[watch.Watch]) -> Area | None:
    """The tests of those inputs on the watch sheet, where they stand together."""
    rows = [row for row, each in enumerate(watches, start=2) if each.kind in watch.FLEXES]
    return Area(sheet, rows[0], watch.FLAG, rows[-1], watch.FLAG) if rows else None


def define_flexed(document: Document, flags: Area | None) -> list[Entry]:
    name = document.find_name(FLEXED_NAME)
    if name is None or flags is None:
        return []
    document.define(replace(name, text=f"SUM({flags.reference})>0"))
    return [Entry("", name.name, audit.NAME, name.text)]
