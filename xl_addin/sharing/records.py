"""Finding the raw records of a workbook, named or not."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence

from windcore.errors import InputError
from xl_addin.cells.columns import is_header
from xl_addin.spreadsheet.addresses import Area, Place
from xl_addin.spreadsheet.calculation.run import Calculation
from xl_addin.spreadsheet.names import fixed_area
from xl_addin.spreadsheet.xlsx.document import Document
from xl_addin.spreadsheet.xlsx.worksheet import Worksheet

LONG_COLUMN = 100
"""A column or row of more typed values than this may be a record."""
LONG_TABLE = 1000
"""This many typed numbers are a record wherever they stand, and this many rows made from one are no summary."""

_MOST_TITLES = 20


def find_records(
    calculation: Calculation, inputs: set[Area], studies: Sequence[str]
) -> tuple[list[Area], list[Area]]:
    """The records, and every long column or row of typed values that has no name to say what it is."""
    document = calculation.document
    records = _named_records(calculation)
    inputs_named = [name for name in document.names.values() if name.key[1].startswith("in_")]
    named = [*records, *filter(None, (fixed_area(document, name) for name in inputs_named))]
    typed = [
        line for name in document.sheets if name not in studies for line in _long_lines(document, name, named)
    ]
    records += _unnamed_records(document, typed, set() if records else inputs)
    if not records:
        raise InputError(
            "no raw record was found to leave out: give its range a name that starts with data_, such as data_speeds"
        )
    return records, typed


def _named_records(calculation: Calculation) -> list[Area]:
    document = calculation.document
    areas: set[Area] = set()
    names = [name for name in document.names.values() if name.key[1].startswith("data_")]
    for name in names:
        area = calculation.value_of(
            name.text, Place(name.sheet, 1, 1) if name.sheet in document.sheets else None
        )
        if not isinstance(area, Area):
            raise InputError(
                f"the record cannot be left out: the name {name.name} does not stand for one range"
            )
        areas.add(area)
    areas |= {table.area for name, table in document.tables.items() if name.startswith("data_")}
    whole = [area for area in areas if not any(other != area == other.overlap(area) for other in areas)]
    return [body for area in sorted(whole) if (body := body_of(document.sheets[area.sheet], area))]


def body_of(sheet: Worksheet, area: Area) -> Area | None:
    """The filled part of an area, less a row of headers."""
    cells = list(sheet.cells(area))
    if all(is_header(value) for place, value in cells if place.row == area.top):
        cells = [(place, value) for place, value in cells if place.row > area.top]
    return around(place for place, _ in cells) if cells else None


def length_of(area: Area) -> int:
    return area.width if area.height == 1 else area.height


def around(places: Iterable[Place]) -> Area:
    sheets, rows, columns = zip(*places, strict=True)
    return Area(sheets[0], min(rows), min(columns), max(rows), max(columns))


def _long_lines(document: Document, name: str, named: Sequence[Area]) -> list[Area]:
    """The sheet's long columns of typed values outside the `named` ranges, and then its long rows."""
    sheet = document.sheets[name]
    taken = {cell for formula in sheet.formulas.values() for cell in formula.area.places()}
    taken.update(place for area in named if area.sheet == name for place, _ in sheet.cells(area))
    places = [place for place, value in sheet.cells() if value != "" and place not in taken]
    found = []
    for side in ("column", "row"):
        lines: dict[int, list[Place]] = defaultdict(list)
        for place in places:
            lines[getattr(place, side)].append(place)
        places = [place for line in lines.values() if len(line) <= LONG_COLUMN for place in line]
        found += [_less_titles(sheet, line) for line in lines.values() if len(line) > LONG_COLUMN]
    return found


def _less_titles(sheet: Worksheet, line: Sequence[Place]) -> Area:
    """From the first value that is not a word. A line of words alone loses only the first."""
    start = next((at for at, place in enumerate(line) if not is_header(sheet.get(*place[1:]))), 1)
    return around(line[min(start, _MOST_TITLES) :])


def _unnamed_records(document: Document, lines: Sequence[Area], inputs: set[Area]) -> list[Area]:
    """Every long line of each sheet where one of them feeds a price or is very long. Rows go only by themselves,
    since a model's months run across its sheets.
    """
    sure = [
        line
        for line in lines
        if any(map(line.meets, inputs)) or count_numbers(document, line, set()) >= LONG_TABLE
    ]
    sheets = {line.sheet for line in sure if line.width == 1}
    return [line for line in lines if line in sure or (line.width == 1 and line.sheet in sheets)]


def count_numbers(document: Document, area: Area, gone: set[Place]) -> int:
    cells = document.sheets[area.sheet].cells(area)
    return sum(type(value) is float and place not in gone for place, value in cells)
