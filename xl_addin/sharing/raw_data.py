"""Finding each cell that would give a raw record away."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from windcore.errors import InputError
from xl_addin.cells import Cell
from xl_addin.cells.columns import header_key, is_header
from xl_addin.interface import OWNER_MARK
from xl_addin.sharing import lineage
from xl_addin.sharing.records import (
    LONG_COLUMN,
    LONG_TABLE,
    around,
    body_of,
    count_numbers,
    find_records,
    length_of,
)
from xl_addin.spreadsheet.addresses import Area, Place
from xl_addin.spreadsheet.calculation.run import Calculation
from xl_addin.spreadsheet.cell_index import CellIndex
from xl_addin.spreadsheet.xlsx.document import Document
from xl_addin.spreadsheet.xlsx.worksheet import Worksheet

COPIED_RUN = 5
"""This many values in the record's own order are a copy of it."""

_MOST_SEASONS = 12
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
    records, typed = find_records(calculation, inputs, studies)
    cells = {place for area in records for place, _ in document.sheets[area.sheet].cells(area)}
    lines = [line for area in records for line in _lines(document.sheets[area.sheet], area)]
    resting = calculation.resting_on(cells)
    lengths, years = set(map(length_of, records)), _years(document, records)
    long_records = [area for area in records if length_of(area) >= 2 * LONG_COLUMN]
    on_long = calculation.resting_on(cell for cell in cells if any(map(cell.area.meets, long_records)))
    carriers = CellIndex(
        [*cells, *(cell for at in resting for cell in calculation.formulas[at].area.places())]
    )
    derived = [
        table.body
        for table in _tables(calculation, resting)
        if _lists_values(document, table.body, lines)
        or (
            _has_length(table.body, lengths)
            and not (table.formulas[0] in on_long and _sums_up(calculation, table, lines))
            and not _has_other_rows(calculation, table, years)
            and _is_row_by_row(calculation, table, carriers)
        )
    ]
    for area in derived:
        cells.update(area.places())
    for name in studies:
        cells.update(place for place, _ in document.sheets[name].cells())
    for area in _copies(document, lines, cells):
        derived.append(area)
        cells.update(area.places())
    doubtful = [area for area in typed if count_numbers(document, area, cells) > LONG_COLUMN]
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
        if (
            area.size > 1
            and sheet.grid(area.sized(1, 2)) != _MODEL_HEADERS
            and (body := body_of(sheet, area))
        ):
            yield _Table(body, [place])
    single = {place for place in places if formulas[place].area.size == 1}
    for down, across in ((1, 0), (0, 1)):
        starts: dict[Place, Place] = {}
        for place in sorted(single):
            before = Place(place.sheet, place.row - down, place.column - across)
            follows = before in single and calculation.patterns[before] == calculation.patterns[place]
            starts[place] = starts.pop(before) if follows else place
        runs = (around(ends) for ends in starts.items() if ends[0] != ends[1])
        yield from (_Table(run, list(run.places())) for run in runs)


def _has_length(table: Area, lengths: set[int]) -> bool:
    """Whether a table has about a row for each row of a record."""
    size = length_of(table)
    return any(
        size >= min(length / 2, LONG_TABLE)
        if length >= 2 * LONG_COLUMN
        else 0.9 * length <= size <= length + 1
        for length in lengths
    )


def _has_other_rows(calculation: Calculation, table: _Table, years: set[Cell]) -> bool:
    """Whether it is an add-in's table of named measures, of probabilities, or of years other than the record's."""
    body, first = table.body, table.formulas[0]
    if body.width == 1 or body.top == first.row or not calculation.is_add_in_call(first):
        return False
    sheet = calculation.document.sheets[body.sheet]
    header = header_key(sheet.get(first.row, first.column))
    labels = {cell for (cell,) in sheet.grid(body.sized(body.height, 1))}
    is_other_years = header == "year" and bool(years) and years.isdisjoint(labels)
    return is_other_years or "probability" in header or all(map(is_header, labels))


def _sums_up(calculation: Calculation, table: _Table, lines: Sequence[list[float]]) -> bool:
    """Whether an add-in's table made from a long record only happens to be as long as a short one.

    It gives that one away all the same if it shows half of its values, wherever they stand.
    """
    body, first = table.body, table.formulas[0]
    if length_of(body) > _MOST_SEASONS or first not in calculation.add_in.callers:
        return False
    cells = calculation.document.sheets[body.sheet].cells(body)
    shown = {round(value, 6) for _, value in cells if type(value) is float}
    return not any(2 * sum(round(value, 6) in shown for value in line) >= len(line) for line in lines)


def _years(document: Document, records: Sequence[Area]) -> set[Cell]:
    """The values of the records' columns that are headed Year."""
    return {
        value
        for area in records
        if area.top > 1 and header_key(document.sheets[area.sheet].get(area.top - 1, area.left)) == "year"
        for _, value in document.sheets[area.sheet].cells(area.sized(area.height, 1))
        if type(value) is float
    }


def _is_row_by_row(calculation: Calculation, table: _Table, carriers: CellIndex) -> bool:
    """Whether it reads enough `carriers`, the cells of the record and of all that rests on it, to repeat it."""
    body = table.body
    used: set[Place] = set()
    for area in {area for place in table.formulas for area in calculation.reads[place]}:
        used.update(cell for cell in carriers.within(area) if not body.meets(cell.area))
        if 2 * len(used) >= length_of(body):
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
                    found.append(around([places[starts[0]], places[starts[-1] + COPIED_RUN - 1]]))
    return found


def _windows(values: Sequence[float]) -> Iterator[tuple[float, ...]]:
    return zip(*(values[offset:] for offset in range(COPIED_RUN)), strict=False)
