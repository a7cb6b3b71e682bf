"""The hidden sheet that holds a copy of every cell behind a frozen value, and compares the two by native formulas.

A copy, and not a checksum, because any sum that Excel can work out misses some change.
"""

from __future__ import annotations

import itertools
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from windcore.errors import InputError
from windcore.files import SHEET_ROWS
from workbooks.charts import SERIES_PREFIXES
from xl_addin.cells import CellError, digest
from xl_addin.sharing.audit import DamagedAudit, free_sheet_name, marked_sheet, text_rows
from xl_addin.spreadsheet.addresses import Area, Place
from xl_addin.spreadsheet.cell_index import CellIndex
from xl_addin.spreadsheet.names import fixed_area
from xl_addin.spreadsheet.xlsx.document import DefinedName, Document
from xl_addin.spreadsheet.xlsx.worksheet import Formula, Worksheet

WATCH_NAME = "windcore_watch"
INPUT, FROZEN, RESULT, EMPTY = "input", "frozen", "result", "empty"
"""A `result` comes from a live formula, which another program may work out a little differently."""
FLEX, FLEX_FORMULA, FLEX_RESULT = "flex", "flex formula", "flex result"
"""A typed cell and a formula that the reader is invited to change, and a result that rests on one."""
ITERATED, ERROR = "iterated", "error"
"""A result that rests on a circular reference, and so moves with each recalculation; a cell that shows an error."""
INPUTS, FLEXES = (INPUT, FLEX), (FLEX, FLEX_FORMULA)
RESULTS = (RESULT, FLEX_FORMULA, FLEX_RESULT, ITERATED, ERROR)
_RANKS = {FROZEN: 1, FLEX: 2, FLEX_FORMULA: 2, FLEX_RESULT: 3}
"""The notice names the first change in the list, so one that is no flex comes before any that is."""
RESULT_TOLERANCE = 1e-6

FLAG, LABEL, SHEET, CELLS, KIND, COPY, FINGERPRINTS, SEAL, _FIRST_COPY = range(1, 10)
"""The sheet's columns."""
_HEADERS = ("Changed", "Area", "Sheet", "Cells", "Kind", "Copy", "Fingerprints", "Seal", "Copies")
_LONG_GAP = 200


@dataclass(frozen=True)
class Watch:
    """`copy` is where the watch sheet holds the area's values; an empty area needs none."""

    label: str
    area: Area
    kind: str
    copy: Area | None

    @property
    def test(self) -> str:
        """A formula that gives 1 if the area has changed or lost a cell, and 0 if not."""
        now, then = self.area.reference, self.copy.address if self.copy else ""
        if self.kind == EMPTY:
            changes = f"COUNTA({now})+(ROWS({now})<>{self.area.height})"
        elif self.kind == ERROR:
            changes = f"SUM(1-ISERROR({now}))"
        elif self.kind in RESULTS:
            far = f"ABS({now}-{then})>{RESULT_TOLERANCE:f}*(1+ABS({then}))" + "+0.001" * (
                self.kind == ITERATED
            )
            changes = f"SUM(IF(ISNUMBER({now})*ISNUMBER({then}),--({far}),--({now}<>{then})))"
        else:  # The first test tells 1 from "1"; the second tells a from A, and 0 from a blank.
            changes = f'SUMPRODUCT(({now}<>{then})+1-EXACT({now}&"",{then}&""))'
        return f"IFERROR(SIGN({changes}),1)"


def write_watch(
    document: Document, areas: Iterable[Area], frozen: Sequence[Area], known: Mapping[Place, str]
) -> tuple[Worksheet, list[Watch]]:
    """Add the sheet, for the cells of `areas` as they are now. Those in `frozen` are told apart from inputs.

    `known` gives the cells of the flex and iterated kinds.
    """
    flexed = (cell.area for cell, kind in known.items() if kind in FLEXES)
    pieces = sorted(
        _pieces(document, {*areas, *frozen, *flexed}, frozen, known),
        key=lambda piece: (_RANKS.get(piece[1], 0), piece),
    )
    sheet = document.add_sheet(free_sheet_name(document, "Watch"), hidden=True)
    document.define(DefinedName(WATCH_NAME, None, Place(sheet.name, 1, 1).area.reference))
    for column, header in enumerate(_HEADERS, start=1):
        sheet.put(1, column, header)
    named = _named_inputs(document)
    watches = []
    top, left, widest = 2, _FIRST_COPY, 0
    for row, (area, kind) in enumerate(pieces, start=2):
        copy = None
        if kind != EMPTY:
            if top + area.height - 1 > SHEET_ROWS:
                top, left, widest = 1, left + max(widest, 1), 0
            copy = Place(sheet.name, top, left).area.sized(area.height, area.width)
            if not copy.on_sheet:
                raise InputError("the workbook has too many inputs for a shared copy to watch")
            top, widest = copy.bottom + 1, max(widest, area.width)
            for cell, value in document.sheets[area.sheet].cells(area):
                sheet.put(copy.top + cell.row - area.top, copy.left + cell.column - area.left, value)
        name = next((name for name, range_ in named if range_.overlap(area) == area), None)
        watch = Watch(f"{name}, {area}" if name else str(area), area, kind, copy)
        for column, text in enumerate(
            (watch.label, area.sheet, area.address, kind, copy and copy.address), LABEL
        ):
            sheet.put(row, column, text)
        flag = Place(sheet.name, row, FLAG)
        sheet.set_formula(flag, Formula.at(flag, watch.test, "array" if kind in RESULTS else "plain"))
        sheet.put(row, FLAG, 0.0)
        watches.append(watch)
    return sheet, watches


def read_watch(document: Document) -> tuple[Worksheet, list[Watch]]:
    sheet = marked_sheet(document, WATCH_NAME)
    try:
        return sheet, [
            Watch(label, Area.at(name, cells), kind, Area.at(sheet.name, copy) if copy else None)
            for label, name, cells, kind, copy in text_rows(sheet, 2, LABEL, COPY - FLAG)
        ]
    except InputError:
        raise DamagedAudit(f"the list on the hidden sheet {sheet.name} has been changed") from None


def copies_digest(sheet: Worksheet, watches: Sequence[Watch], kinds: Sequence[str]) -> str:
    """One digest of the places and the copied values of the areas of these kinds."""
    copies = [(watch.area, watch.copy) for watch in watches if watch.kind in kinds and watch.copy]
    return digest([[str(area), digest(sheet.grid(copy))] for area, copy in copies] or [[None]])


def _named_inputs(document: Document) -> list[tuple[str, Area]]:
    """The workbook's named ranges, the smallest first."""
    names = [
        name
        for name in document.names.values()
        if not name.name.startswith(("_xl", "flex_", *SERIES_PREFIXES))
    ]
    named = [(name.name, area) for name in names if (area := fixed_area(document, name))]
    return sorted(named, key=lambda pair: pair[1].size)


def _pieces(
    document: Document, areas: set[Area], frozen: Sequence[Area], known: Mapping[Place, str]
) -> Iterator[tuple[Area, str]]:
    """The cells of the areas, each once, as rectangles of one kind."""
    kinds = {cell: RESULT for formula in document.formulas().values() for cell in formula.area.places()}
    kinds |= known
    for sheet in document.sheets.values():
        for column, values in sheet.values.items():
            kinds |= {
                Place(sheet.name, row, column): ERROR
                for row, value in values.items()
                if isinstance(value, CellError)
            }
    kinds |= {cell: FROZEN for area in frozen for cell in area.places()}
    special = CellIndex(kinds)
    spans: dict[tuple[str, int], list[tuple[int, int]]] = defaultdict(list)
    for area in areas:
        for column in range(area.left, area.right + 1):
            spans[area.sheet, column].append((area.top, area.bottom))
    columns_by_run: dict[tuple[str, int, int, str], list[int]] = defaultdict(list)
    for (name, column), rows in sorted(spans.items()):
        filled = document.sheets[name].values.get(column, {})
        for top, bottom in _merged(rows):
            cells = list(special.within(Area(name, top, column, bottom, column)))
            for first, last, kind in _runs(top, bottom, [(cell.row, kinds[cell]) for cell in cells]):
                if kind == INPUT and last - first > _LONG_GAP:
                    end = max((row for row in filled if first <= row <= last), default=first - 1)
                    if last - end > _LONG_GAP:
                        # A row inserted under the data must resize a piece: this one, or one at the sheet's foot.
                        end += last < SHEET_ROWS
                        columns_by_run[name, end + 1, last, EMPTY].append(column)
                        last = end
                if first <= last:
                    columns_by_run[name, first, last, kind].append(column)
    for (name, top, bottom, kind), columns in columns_by_run.items():
        for left, right in _merged([(column, column) for column in columns]):
            yield Area(name, top, left, bottom, right), kind


def _merged(spans: list[tuple[int, int]]) -> list[tuple[int, int]]:
    """Spans that overlap or adjoin, joined."""
    merged: list[tuple[int, int]] = []
    for first, last in sorted(spans):
        if merged and first <= merged[-1][1] + 1:
            merged[-1] = merged[-1][0], max(merged[-1][1], last)
        else:
            merged.append((first, last))
    return merged


def _runs(top: int, bottom: int, special: list[tuple[int, str]]) -> Iterator[tuple[int, int, str]]:
    """The rows from `top` to `bottom` in runs of one kind; those not in `special` are inputs."""
    for (_, kind), run in itertools.groupby(enumerate(special), key=lambda at: (at[1][0] - at[0], at[1][1])):
        rows = [row for _, (row, _) in run]
        if rows[0] > top:
            yield top, rows[0] - 1, INPUT
        yield rows[0], rows[-1], kind
        top = rows[-1] + 1
    if top <= bottom:
        yield top, bottom, INPUT
