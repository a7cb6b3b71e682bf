"""Data tables as LibreOffice saves them: a formula in each cell, which neither it nor Excel reads back."""

from __future__ import annotations

import re
from collections import defaultdict

from xl_addin.spreadsheet.addresses import Area, Place
from xl_addin.spreadsheet.xlsx.worksheet import Formula, Worksheet

_CASE = re.compile(r"(?:TABLE|MULTIPLE\.OPERATIONS)\(((?:\$?[A-Z]{1,3}\$?[0-9]{1,7},?){3,5})\)")


def join_data_tables(sheet: Worksheet) -> list[Area]:
    """Make one data table of each whole block of such cells that is laid out as Excel's are.

    LibreOffice often stores nothing there, or the base case in every cell. Those tables are emptied, and returned.
    """
    emptied = []
    blocks: dict[tuple[int, int, str, str], list[Place]] = defaultdict(list)
    for place, formula in sheet.formulas.items():
        if (case := _CASE.fullmatch(formula.text)) and (table := _table_of(place, case[1])):
            blocks[table].append(place)
    for (top, left, across, down), places in blocks.items():
        area = Area(sheet.name, top, left, *max(places)[1:])
        if area.size == len(places) and set(area.places()) == set(places):
            if not any(_holds_a_case(sheet, place) for place in places):
                sheet.clear(area)
                emptied.append(area)
            for place in places:
                sheet.set_formula(place, None)
            sheet.set_formula(area.corner, Formula.from_text(f"TABLE({across},{down})", area, "data table"))
    return emptied


def _holds_a_case(sheet: Worksheet, place: Place) -> bool:
    shown = Area.at(sheet.name, re.split("[(,]", sheet.formulas[place].text)[1].replace("$", ""))
    return sheet.get(place.row, place.column) not in (None, "", sheet.get(shown.top, shown.left))


def _table_of(place: Place, arguments: str) -> tuple[int, int, str, str] | None:
    """The first row and column of the cell's table, and its row and column input cells.

    The arguments are the result shown, and then each input cell with the cell whose value it takes.
    """
    try:
        shown, *rest = (Area.at(place.sheet, each).corner for each in arguments.replace("$", "").split(","))
        pairs = list(zip(rest[::2], rest[1::2], strict=True))
    except ValueError:
        return None
    above = [(cell, tried) for cell, tried in pairs if tried.column == place.column and tried.row < place.row]
    beside = [
        (cell, tried) for cell, tried in pairs if tried.row == place.row and tried.column < place.column
    ]
    row = above[0][1].row if above else shown.row
    column = beside[0][1].column if beside else shown.column
    due = place._replace(row=row if beside else place.row, column=column if above else place.column)
    if shown != due or len(above[:1] + beside[:1]) != len(pairs):
        return None
    across, down = (side[0][0].address if side else "" for side in (above, beside))
    return row + 1, column + 1, across, down
