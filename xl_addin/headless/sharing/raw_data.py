"""Finding the raw record, and each cell that would give it away."""

from __future__ import annotations

import itertools
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from windcore.errors import InputError
from xl_addin.cells.columns import header_key, is_header
from xl_addin.headless.addresses import Area, Place
from xl_addin.headless.calculation.run import Calculation
from xl_addin.headless.cell_index import CellIndex
from xl_addin.headless.names import fixed_area
from xl_addin.headless.sharing import lineage
from xl_addin.headless.xlsx.document import Document
from xl_addin.headless.xlsx.worksheet import Worksheet
from xl_addin.workbook import OWNER_MARK

LONG_COLUMN = 100
"""A column or row of more typed values than this may be a record."""
LONG_TABLE = 1000
"""This many typed numbers are a record wherever they stand, and this many rows made from one are no summary."""
COPIED_RUN = 5
"""This many values in the record's own order are a copy of it."""

_MOST_TITLES = 20
_MODEL_HEADERS = [["Name", "Value"]]
_HOLDS_COPIES = {"pivotCacheDefinition": "a pivot table", "package": "an embedded file"}


@dataclass(frozen=True)
class RawData:
    """`cells` are to be emptied: the `records`, what is `derived` from them row by row, and the `studies`.

    What is `doubtful` stays, though it is long enough to be a record.
    """

    records: Sequence[Area]
    derived: Sequence[Area]
    studies: Sequence[str]
    cells: frozenset[Place]
    doubtful: Sequence[Area]


class _Table(NamedTuple):
    body: Area
    formulas: Sequence[Place]


def find_raw_data(calculation: Calculation, inputs: set[Area]) -> RawData:
    """`inputs` are the ranges behind the frozen values."""
    document = calculation.document
    _refuse_copies(document)
    studies = [name for name in document.sheets if (name, OWNER_MARK) in document.names]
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
    cells = {place for area in records for place, _ in document.sheets[area.sheet].cells(area)}
    lines = [line for area in records for line in _lines(document.sheets[area.sheet], area)]
    resting = lineage.resting_on(calculation, cells)
    lengths = set(map(_length, records))
    carriers = CellIndex(
        [*cells, *(cell for at in resting for cell in calculation.formulas[at].area.places())]
    )
    derived = [
        table.body
        for table in _tables(calculation, resting)
        if _lists_values(document, table.body, lines)
        or (_has_length(table.body, lengths) and _is_row_by_row(calculation, table, carriers))
    ]
    for area in derived:
        cells.update(area.places())
    for name in studies:
        cells.update(place for place, _ in document.sheets[name].cells())
    for area in _copies(document, lines, cells):
        derived.append(area)
        cells.update(area.places())
    doubtful = [area for area in typed if _count_numbers(document, area, cells) > LONG_COLUMN]
    headers = [
        table.area.sized(1, table.area.width) for table in document.tables.values() if table.header_rows
    ]
    cells.difference_update(*(area.places() for area in headers))  # Excel cannot open a table without them.
    return RawData(records, derived, studies, frozenset(cells), doubtful)


def readers_of(calculation: Calculation, cells: frozenset[Place]) -> set[Place]:
    """The formulas that would change if these cells were emptied, and those that fill one of them."""
    index = CellIndex(cells)
    return {
        place
        for place, formula in calculation.formulas.items()
        if index.first(formula.area) or any(map(index.first, lineage.mentioned(calculation, place)))
    }


def _refuse_copies(document: Document) -> None:
    for source in document.package.reachable():
        for link in document.package.relationships(source):
            if link.kind in _HOLDS_COPIES:
                raise InputError(
                    f"{_HOLDS_COPIES[link.kind]} may keep its own copy of the record: remove it first"
                )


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
    return [body for area in sorted(whole) if (body := _body(document.sheets[area.sheet], area))]


def _body(sheet: Worksheet, area: Area) -> Area | None:
    """The filled part of an area, less a row of headers."""
    cells = list(sheet.cells(area))
    if all(is_header(value) for place, value in cells if place.row == area.top):
        cells = [(place, value) for place, value in cells if place.row > area.top]
    return _around(place for place, _ in cells) if cells else None


def _length(area: Area) -> int:
    return area.width if area.height == 1 else area.height


def _around(places: Iterable[Place]) -> Area:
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
    return _around(line[min(start, _MOST_TITLES) :])


def _unnamed_records(document: Document, lines: Sequence[Area], inputs: set[Area]) -> list[Area]:
    """Every long line of each sheet where one of them feeds a price or is very long. Rows go only by themselves,
    since a model's months run across its sheets.
    """
    sure = [
        line
        for line in lines
        if any(map(line.meets, inputs)) or _count_numbers(document, line, set()) >= LONG_TABLE
    ]
    sheets = {line.sheet for line in sure if line.width == 1}
    return [line for line in lines if line in sure or (line.width == 1 and line.sheet in sheets)]


def _count_numbers(document: Document, area: Area, gone: set[Place]) -> int:
    cells = document.sheets[area.sheet].cells(area)
    return sum(type(value) is float and place not in gone for place, value in cells)


def _lines(sheet: Worksheet, area: Area) -> Iterator[list[float]]:
    """The numbers in each column, or in the one row, leaving out a time axis, which only ever rises."""
    groups = itertools.groupby(sheet.cells(area), key=lambda cell: area.height > 1 and cell[0].column)
    for _, cells in groups:
        line = [value for _, value in cells if type(value) is float]
        if not all(before < after for before, after in itertools.pairwise(line)):
            yield line


def _tables(calculation: Calculation, places: set[Place]) -> Iterator[_Table]:
    """The tables among these formulas: spills, and runs of one formula filled down or across."""
    formulas = calculation.formulas
    for place in sorted(places):
        area, sheet = formulas[place].area, calculation.document.sheets[place.sheet]
        if area.size > 1 and sheet.grid(area.sized(1, 2)) != _MODEL_HEADERS and (body := _body(sheet, area)):
            yield _Table(body, [place])
    single = {place for place in places if formulas[place].area.size == 1}
    for down, across in ((1, 0), (0, 1)):
        starts: dict[Place, Place] = {}
        for place in sorted(single):
            before = Place(place.sheet, place.row - down, place.column - across)
            follows = before in single and calculation.patterns[before] == calculation.patterns[place]
            starts[place] = starts.pop(before) if follows else place
        runs = (_around(ends) for ends in starts.items() if ends[0] != ends[1])
        yield from (_Table(run, list(run.places())) for run in runs)


def _has_length(table: Area, lengths: set[int]) -> bool:
    """Whether a table has about a row for each row of a record."""
    size = _length(table)
    return any(
        size >= min(length / 2, LONG_TABLE)
        if length >= 2 * LONG_COLUMN
        else 0.9 * length <= size <= length + 1
        for length in lengths
    )


def _is_row_by_row(calculation: Calculation, table: _Table, carriers: CellIndex) -> bool:
    """Not if the add-in lists measures or probabilities, nor if too few cells lead from the record to the table.

    `carriers` are the cells of the record and of all that rests on it.
    """
    body, first = table.body, table.formulas[0]
    sheet = calculation.document.sheets[body.sheet]
    if body.width > 1 and body.top > first.row and calculation.is_add_in_call(first):
        labels = sheet.grid(body.sized(body.height, 1))
        if header_key(sheet.get(*first[1:])) == "probability" or all(is_header(cell) for (cell,) in labels):
            return False
    used: set[Place] = set()
    for area in {area for place in table.formulas for area in calculation.reads[place]}:
        used.update(cell for cell in carriers.within(area) if not body.meets(cell.area))
        if 2 * len(used) >= _length(body):
            return True
    return False


def _lists_values(document: Document, table: Area, lines: Sequence[list[float]]) -> bool:
    """Whether a table lists a record's values, in any order."""
    for column in _lines_of_any_order(document.sheets[table.sheet], table):
        steps = {round(after - before, 9) for before, after in itertools.pairwise(sorted(column))}
        if (
            len(column) >= 10
            and len(steps) > 2
            and any(len(column.intersection(line)) >= 0.8 * len(column) for line in lines)
        ):
            return True
    return False


def _lines_of_any_order(sheet: Worksheet, area: Area) -> Iterator[set[float]]:
    """Whole numbers are left out: counts would match a record of directions by chance."""
    for _, cells in itertools.groupby(sheet.cells(area), key=lambda cell: area.height > 1 and cell[0].column):
        yield {value for _, value in cells if type(value) is float and not value.is_integer()}


def _copies(document: Document, lines: Sequence[list[float]], gone: set[Place]) -> list[Area]:
    """Stretches of the record that stand elsewhere, typed or calculated, down a column or along a row."""
    runs = {run for line in lines for run in _windows(line) if len(set(run)) > 2}
    found = []
    for sheet in document.sheets.values():
        numbers = {
            place: value for place, value in sheet.cells() if type(value) is float and place not in gone
        }
        for along, order in ((lambda at: at.column, list(numbers)), (lambda at: at.row, sorted(numbers))):
            for _, group in itertools.groupby(order, key=along):
                places = list(group)
                matches = [i for i, run in enumerate(_windows([numbers[at] for at in places])) if run in runs]
                for _, stretch in itertools.groupby(enumerate(matches), key=lambda pair: pair[1] - pair[0]):
                    starts = [start for _, start in stretch]
                    found.append(_around([places[starts[0]], places[starts[-1] + COPIED_RUN - 1]]))
    return found


def _windows(values: Sequence[float]) -> Iterator[tuple[float, ...]]:
    return zip(*(values[offset:] for offset in range(COPIED_RUN)), strict=False)
