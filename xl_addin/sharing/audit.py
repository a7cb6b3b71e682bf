"""The audit sheet of a shared copy: how it was made, and each formula that was taken out, as text."""

from __future__ import annotations

import datetime as dt
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from windcore.errors import InputError
from workbooks import style
from xl_addin.cells import CellError, Grid
from xl_addin.headless.findings import MASTER_CHECK
from xl_addin.headless.pages import DrawnPage
from xl_addin.interface import Block, Page
from xl_addin.spreadsheet.addresses import Area, Place
from xl_addin.spreadsheet.calculation.coercion import as_text
from xl_addin.spreadsheet.formulas.rewriting import with_spill_marks, without_spill_marks
from xl_addin.spreadsheet.formulas.tokens import quoted
from xl_addin.spreadsheet.names import fixed_area
from xl_addin.spreadsheet.reporting import listed
from xl_addin.spreadsheet.xlsx.document import DefinedName, Document
from xl_addin.spreadsheet.xlsx.styles import Styles
from xl_addin.spreadsheet.xlsx.worksheet import FormulaKind, Worksheet

COPY_FORMAT = 2
AUDIT_NAME = "windcore_audit"
NOT_AUTHORSHIP = (
    "Verifying shows consistency, not authorship: anyone with windcore can make a consistent copy."
)

FROZEN: dict[FormulaKind, str] = {
    "plain": "Frozen value",
    "dynamic": "Frozen spill",
    "array": "Frozen array",
    "data table": "Frozen data table",
}
PLAIN_RANGES, NAME, SERIES, NOTICE, LEFT_OUT = "Plain ranges", "Name", "Chart series", "Notice", "Left out"
UNCHECKED, EXCELS, ERROR = "Unchecked", "Excel's value", "Author's error"
LINKED, LINKED_PRICE = "Linked value", "Linked price"
"""A formula that needs another file has become its stored value. The second also called the add-in."""
REMARKS = (LEFT_OUT, UNCHECKED, EXCELS, ERROR, LINKED, LINKED_PRICE)
"""There is nothing in these to put back."""
CHART_LEFT_OUT = " (left out with the raw record)"
"""It ends the title of a chart that has lost a series."""

_INCLUDED = "Included"
_WITHOUT_DATA = "Left out, so this copy cannot be re-derived"
_LABELS = ("Copy format", "windcore release", "Priced on", "Seeds", "Input digest", "Raw record")
_CHECK, _NO_FAILURE = "Master check", "No failure"
_HEADERS = ("Sheet", "Cells", "What", "Formula")
_NOTICE_ROW, _FACTS_ROW, _CHECK_ROW, _ENTRIES_ROW, _LEFT = 3, 5, 11, 14, 2
_WIDTHS = (2, 20, 30, 15, 100)
_TALLEST_ROW = 409


@dataclass(frozen=True)
class Entry:
    """One thing that sharing changed or found. A name is in `cells`, with a `sheet` only if it has one."""

    sheet: str
    cells: str
    what: str
    formula: str = ""

    @property
    def area(self) -> Area:
        return Area.at(self.sheet, self.cells)


@dataclass(frozen=True)
class Audit:
    release: str
    priced_on: dt.datetime
    seeds: str
    digest: str
    has_data: bool
    entries: Sequence[Entry]
    failed_check: str = ""

    @property
    def frozen(self) -> list[Entry]:
        return [entry for entry in self.entries if entry.what in FROZEN.values()]

    def notes_on_links(self) -> list[str]:
        cells = [str(entry.area) for entry in self.entries if entry.what in (LINKED, LINKED_PRICE)]
        said = "Formulas that needed another workbook or add-in are values in the copy, and are unchecked"
        return [f"{said}: {listed(cells)}."] if cells else []


def excels_value(document: Document, place: Place) -> Entry:
    """The entry that vouches for the value which this formula now shows."""
    value = document.sheets[place.sheet].get(place.row, place.column)
    text = (
        value.code
        if isinstance(value, CellError)
        else quoted(value[:200])
        if isinstance(value, str)
        else as_text(value)
    )
    return Entry(place.sheet, place.address, EXCELS, text)


def free_sheet_name(document: Document, name: str) -> str:
    taken = {tab.casefold() for tab in document.tab_names}
    names = (f"{name} {number}" if number > 1 else name for number in range(1, len(taken) + 2))
    return next(each for each in names if each.casefold() not in taken)


def write_audit(document: Document, styles: Styles, audit: Audit) -> Place:
    """Add the sheet, of which only the facts are printed. Returns the cell on it that is kept for the notice."""
    record = _INCLUDED if audit.has_data else _WITHOUT_DATA
    facts = (
        str(COPY_FORMAT),
        audit.release,
        audit.priced_on.isoformat(" "),
        audit.seeds,
        audit.digest,
        record,
        audit.failed_check or (_NO_FAILURE if document.find_name(MASTER_CHECK) else "The workbook has none"),
    )
    entries: Grid = [
        [each.sheet, each.cells, each.what, each.formula and f"={with_spill_marks(each.formula)}"]
        for each in audit.entries
    ]
    left, words = _LEFT - 1, replace(style.PLAIN, align="left")
    blocks = (
        Block(0, left, [["Audit"]], style.TITLE),
        Block(
            1,
            left,
            [[f"The prices in this copy are frozen; windcore verify checks them. {NOT_AUTHORSHIP}"]],
            style.NOTE,
        ),
        Block(_FACTS_ROW - 2, left, [["This copy", None, None, None]], style.SECTION),
        Block(
            _FACTS_ROW - 1, left, [list(pair) for pair in zip((*_LABELS, _CHECK), facts, strict=True)], words
        ),
        Block(_CHECK_ROW - 1, left + 1, [[facts[-1]]], style.WARNING if audit.failed_check else words),
        Block(
            _ENTRIES_ROW - 3, left, [["What was frozen, changed or found", None, None, None]], style.SECTION
        ),
        Block(_ENTRIES_ROW - 2, left, [list(_HEADERS)], replace(style.HEADER, align="left")),
        Block(_ENTRIES_ROW - 1, left, [row[:3] for row in entries], words),
        Block(
            _ENTRIES_ROW - 1,
            left + 3,
            [row[3:] for row in entries],
            replace(words, wrap=True),
        ),
    )
    sheet = DrawnPage(Page(free_sheet_name(document, "Audit"), blocks, (), _WIDTHS)).put_in(document, styles)
    for row, cells in enumerate(entries, start=_ENTRIES_ROW):
        if (lines := math.ceil(len(str(cells[-1])) / (0.9 * _WIDTHS[-1]))) > 1:
            sheet.row_attributes[row] = {"ht": str(min(2 + 13 * lines, _TALLEST_ROW)), "customHeight": "1"}
    document.define(DefinedName(AUDIT_NAME, None, Place(sheet.name, 1, _LEFT).area.reference))
    printed = Area(sheet.name, 1, 1, _CHECK_ROW, len(_WIDTHS))
    document.define(DefinedName("_xlnm.Print_Area", sheet.name, printed.reference))
    return Place(sheet.name, _NOTICE_ROW, _LEFT)


def marked_sheet(document: Document, name: str) -> Worksheet:
    """The sheet that one of a shared copy's own names points to."""
    defined = document.find_name(name)
    if document.find_name(AUDIT_NAME) is None and defined is None:
        raise InputError(f"{document.package.name} is not a shared copy: it has no audit sheet")
    area = fixed_area(document, defined) if defined else None
    if area is None:
        raise DamagedAudit(f"the sheet marked {name} has been removed")
    return document.sheets[area.sheet]


class DamagedAudit(InputError):
    """The audit or the watch sheet can no longer be made sense of."""


def text_rows(sheet: Worksheet, top: int, left: int, width: int) -> list[list[str]]:
    """The rows of a list, down to its first empty one."""
    rows: list[list[str]] = []
    while any(row := [sheet.get(top + len(rows), left + offset) for offset in range(width)]):
        rows.append(["" if cell is None else str(cell) for cell in row])
    return rows


def read_audit(document: Document) -> Audit:
    sheet = marked_sheet(document, AUDIT_NAME)
    facts = dict(map(tuple, text_rows(sheet, _FACTS_ROW, _LEFT, 2)))  # type: ignore[arg-type, var-annotated]
    try:
        copy_format, release, priced_on, seeds, digest, record = (facts[label] for label in _LABELS)
        is_later, time = float(copy_format) > COPY_FORMAT, dt.datetime.fromisoformat(priced_on)
    except (KeyError, ValueError):
        raise DamagedAudit(f"the facts at the top of the sheet {sheet.name} have been changed") from None
    if is_later:
        raise InputError(
            f"{document.package.name} was shared by a later release ({release}); upgrade windcore"
        )
    entries = [
        Entry(its_sheet, cells, what, without_spill_marks(formula.removeprefix("=")))
        for its_sheet, cells, what, formula in text_rows(sheet, _ENTRIES_ROW, _LEFT, len(_HEADERS))
    ]
    failure = check if "FAILED" in (check := facts.get(_CHECK, "")) else ""
    return Audit(release, time.replace(tzinfo=None), seeds, digest, record == _INCLUDED, entries, failure)
