"""The notice that a shared copy shows once something behind a frozen value has changed."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from xl_addin.sharing.watch import FLAG, LABEL
from xl_addin.spreadsheet.addresses import Area, Place
from xl_addin.spreadsheet.cell_index import CellIndex
from xl_addin.spreadsheet.formulas.tokens import quoted
from xl_addin.spreadsheet.names import fixed_area
from xl_addin.spreadsheet.xlsx import markup
from xl_addin.spreadsheet.xlsx.document import Document
from xl_addin.spreadsheet.xlsx.markup import tag
from xl_addin.spreadsheet.xlsx.worksheet import Formula, Worksheet

NOTICE = "CHANGED since pricing, so the frozen prices no longer hold"
FLEXED = "FLEXED since pricing: live formulas follow, while sizing and simulations stay as priced"

_FIRST_SCREEN = (20, 8)
"""The rows and columns that are taken to be in sight when a workbook opens."""
_ROOM = 6
"""Empty columns that the notice's text needs to run across."""


def place_for_notice(document: Document, read: Iterable[Area]) -> Place | None:
    """The cell named share_notice, or else a free one in sight on opening. No formula may read it."""
    read = set(read)
    formulas = CellIndex(cell for formula in document.formulas().values() for cell in formula.area.places())

    def is_free(area: Area) -> bool:
        sheet = document.sheets[area.sheet]
        taken = any(value != "" for _, value in sheet.cells(area)) or formulas.first(area)
        return not taken and not any(map(area.corner.area.meets, read))

    name = document.find_name("share_notice")
    if name and (area := fixed_area(document, name)) and is_free(area.corner.area):
        return area.corner
    sheet = document.sheet(document.active_sheet)
    if sheet is None or any(
        view.get("topLeftCell", "A1") != "A1" for view in sheet.root.iter(tag("sheetView"))
    ):
        return None
    covered = [
        *sheet.merged,
        *(table.area for table in document.tables.values()),
        *_under_drawings(document, sheet),
    ]
    for place in Area(sheet.name, 1, 1, *_FIRST_SCREEN).places():
        room = place.area.sized(1, _ROOM)
        if _in_sight(sheet, place) and is_free(room) and not any(map(room.meets, covered)):
            return place
    return None


def _in_sight(sheet: Worksheet, place: Place) -> bool:
    hidden = sheet.is_hidden(place.row) or markup.is_on(
        sheet.column_attributes.get(place.column, {}).get("hidden")
    )
    pane = sheet.root.find(f".//{tag('pane')}")
    if pane is None or hidden:
        return not hidden
    scrolled = Area.at(sheet.name, pane.get("topLeftCell", "A1"))
    fixed_rows, fixed_columns = float(pane.get("ySplit", 0)), float(pane.get("xSplit", 0))
    return not (fixed_rows < place.row < scrolled.top or fixed_columns < place.column < scrolled.left)


def _under_drawings(document: Document, sheet: Worksheet) -> list[Area]:
    areas = []
    for part in document.package.related(sheet.part, "drawing"):
        for start in document.package.xml(part).iter("{*}from"):
            top, left = (int(start.findtext(f"{{*}}{side}") or 0) + 1 for side in ("row", "col"))
            end = start.getparent().find("{*}to")
            sides = (
                [int(end.findtext(f"{{*}}{side}") or 0) + 1 for side in ("row", "col")]
                if end is not None
                else None
            )
            areas.append(Area(sheet.name, top, left, *(sides or _FIRST_SCREEN)))
    return areas


def write_notices(
    document: Document, places: Sequence[Place], style: int, watch_sheet: str, count: int, flexes: Area | None
) -> None:
    """Each notice is empty text until one of the `count` tests on the watch sheet gives 1.

    It tells of a flex if the first to do so is among `flexes`.
    """
    flags, labels = (Area(watch_sheet, 1, column, count + 1, column).reference for column in (FLAG, LABEL))
    first, words = f"MATCH(1,{flags},0)", quoted(NOTICE + ": ")
    if flexes:
        words = f"IF(AND({first}>={flexes.top},{first}<={flexes.bottom}),{quoted(FLEXED + ': ')},{words})"
    text = f'IFERROR(IF(SUM({flags})=0,"",{words}&INDEX({labels},{first})),{quoted(NOTICE)})'
    for place in places:
        sheet = document.sheets[place.sheet]
        sheet.set_formula(place, Formula.at(place, text))
        sheet.put(place.row, place.column, "")
        sheet.set_style(place.row, place.column, style)
