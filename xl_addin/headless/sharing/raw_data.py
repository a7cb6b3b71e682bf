"""Finding the raw record, and each cell that would give it away."""

from __future__ import annotations

import itertools
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from windcore.errors import InputError
from xl_addin.cells.columns import is_header
from xl_addin.headless.addresses import Area, Place
from xl_addin.headless.calculation.run import Calculation
from xl_addin.headless.cell_index import CellIndex
from xl_addin.headless.sharing import lineage
from xl_addin.headless.xlsx.document import Document
from xl_addin.headless.xlsx.worksheet import Worksheet
from xl_addin.workbook import OWNER_MARK

LONG_COLUMN = 100
"""In a workbook with no `data_` names, a column of more typed values than this is a record."""
LONG_TABLE = 1000
"""A table made from a record is never a mere summary of it if it has this many rows."""
COPIED_RUN = 5
"""This many values in the record's own order are a copy of it."""

_MODEL_HEADERS = [["Name", "Value"]]
_HOLDS_COPIES = {"pivotCacheDefinition": "a pivot table", "package": "an embedded file"}


@dataclass(frozen=True)
class RawData:
    """`cells` are to be emptied: the `records`, what is `derived` from them row by row, and the `studies`."""

    records: Sequence[Area]
    derived: Sequence[Area]
    studies: Sequence[str]
    cells: frozenset[Place]


def find_raw_data(calculation: Calculation, inputs: set[Area]) -> RawData:
    """`inputs` are the ranges behind the frozen values."""
    document = calculation.document
    _refuse_copies(document)
    records = _named_records(calculation) or _long_columns(document, inputs)
    if not records:
        raise InputError(
            "no raw record was found to leave out: give its range a name that starts with data_, such as data_speeds"
        )
    studies = [name for name in document.sheets if (name, OWNER_MARK) in document.names]
    cells = {place for area in records for place, _ in document.sheets[area.sheet].cells(area)}
    lines = [line for area in records for line in _lines(document.sheets[area.sheet], area)]
    resting = lineage.resting_on(calculation, cells)
    lengths = set(map(_length, records))
    derived = [area for area in _tables(calculation, resting) if _gives_away(document, area, lengths, lines)]
    for area in derived:
        cells.update(area.places())
    for name in studies:
        cells.update(place for place, _ in document.sheets[name].cells())
    for area in _copies(document, lines, cells):
        derived.append(area)
        cells.update(area.places())
    return RawData(records, derived, studies, frozenset(cells))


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


def _long_columns(document: Document, inputs: set[Area]) -> list[Area]:
    """On each sheet where a long column of typed data feeds a price: every such column, used or not."""
    results = {cell for formula in document.formulas().values() for cell in formula.area.places()}
    records: list[Area] = []
    for sheet in document.sheets.values():
        columns: dict[int, list[Place]] = defaultdict(list)
        for place, value in sheet.cells():
            if value != "" and place not in results:
                columns[place.column].append(place)
        long = [_body(sheet, _around(places)) for places in columns.values() if len(places) > LONG_COLUMN]
        if any(area.meets(used) for area in filter(None, long) for used in inputs):
            records += filter(None, long)
    return records


def _lines(sheet: Worksheet, area: Area) -> Iterator[list[float]]:
    """The numbers in each column, or in the one row, leaving out a time axis, which only ever rises."""
    groups = itertools.groupby(sheet.cells(area), key=lambda cell: area.height > 1 and cell[0].column)
    for _, cells in groups:
        line = [value for _, value in cells if type(value) is float]
        if not all(before < after for before, after in itertools.pairwise(line)):
            yield line


def _tables(calculation: Calculation, places: set[Place]) -> Iterator[Area]:
    """The bodies of the tables among these formulas: spills, and runs of one formula filled down or across."""
    formulas = calculation.formulas
    for place in sorted(places):
        area, sheet = formulas[place].area, calculation.document.sheets[place.sheet]
        if area.size > 1 and sheet.grid(area.sized(1, 2)) != _MODEL_HEADERS and (body := _body(sheet, area)):
            yield body
    single = {place for place in places if formulas[place].area.size == 1}
    for down, across in ((1, 0), (0, 1)):
        starts: dict[Place, Place] = {}
        for place in sorted(single):
            before = Place(place.sheet, place.row - down, place.column - across)
            follows = before in single and calculation.patterns[before] == calculation.patterns[place]
            starts[place] = starts.pop(before) if follows else place
        yield from (_around(run) for run in starts.items() if run[0] != run[1])


def _gives_away(document: Document, table: Area, lengths: set[int], lines: Sequence[list[float]]) -> bool:
    """Whether a table has about a row for each row of a record, or lists its values in some other order."""
    size = _length(table)
    for length in lengths:
        if (
            size >= min(length / 2, LONG_TABLE)
            if length >= 2 * LONG_COLUMN
            else 0.9 * length <= size <= length + 1
        ):
            return True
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
