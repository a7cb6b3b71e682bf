"""What a calculation has found that the user should know, in words."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator

from xl_addin.spreadsheet.addresses import Area
from xl_addin.spreadsheet.calculation.coercion import as_text
from xl_addin.spreadsheet.calculation.run import Calculation
from xl_addin.spreadsheet.cell_values import Cell, CellError
from xl_addin.spreadsheet.names import fixed_area
from xl_addin.spreadsheet.reporting import first_lines, listed
from xl_addin.spreadsheet.xlsx.document import Document

MASTER_CHECK = "check_master"
_FAILURE = re.compile(r"\b(?<!no )(?:fail|error|not ok)", re.IGNORECASE)


def failed_check(document: Document, calculation: Calculation | None = None) -> str:
    """A sentence if the workbook's own master check is FALSE, an error, a count above 0, or a word for failure."""
    name = document.find_name(MASTER_CHECK)
    value = name and (calculation.value_of(name.text) if calculation else fixed_area(document, name))
    cell = document.sheets[value.sheet].get(value.top, value.left) if isinstance(value, Area) else value
    if isinstance(cell, str):
        has_failed = not cell.upper().startswith("OK") and bool(_FAILURE.search(cell))
    else:
        has_failed = cell is False or isinstance(cell, CellError) or (type(cell) is float and cell != 0)
    if not has_failed:
        return ""
    where = value.corner if isinstance(value, Area) else MASTER_CHECK
    unmet = list(_unmet(document, value)) if isinstance(value, Area) else []
    return (
        f"The workbook's own master check has FAILED ({where})."
        + f" Not met: {listed(unmet, '; ')}." * bool(unmet)
    )


def _unmet(document: Document, master: Area) -> Iterator[str]:
    """The labels of the failed checks in its column, as the templates lay them out."""
    sheet = document.sheets[master.sheet]
    for place, value in sheet.cells(master._replace(top=1, bottom=sheet.last_row)):
        label = sheet.get(place.row, place.column - 1)
        if value in ("FAILED", "ERROR") and place != master.corner and isinstance(label, str):
            yield label.partition(". ")[0].removesuffix(".")


def notes_on(calculation: Calculation) -> list[str]:
    """Each note is a sentence, or a heading with lines under it."""
    notes = _alerts(calculation.document) + _stale_preset(calculation.document) + calculation.notes
    for heading, mismatches in (
        ("Stored values that did not follow from their inputs, and were recalculated", calculation.stale),
        ("Excel's values that were kept, though windcore calculates others", calculation.disputed),
    ):
        lines = [
            f"{cell}: stored {shown(was)}, calculated {getattr(now, 'code', None) or shown(now)}"
            for cell, was, now in mismatches.values()
        ]
        notes += headed(heading, len(lines), lines)
    return notes + unchecked_notes(calculation) + list(_pivot_notes(calculation.document))


def _alerts(document: Document) -> list[str]:
    """What a template's summary lists. The number beside each puts the likeliest cause first."""
    name = document.find_name("check_sentences")
    if not (area := fixed_area(document, name) if name else None):
        return []
    sheet = document.sheets[area.sheet]
    fired = [(sheet.get(at.row, at.column + 1), str(cell)) for at, cell in sheet.cells(area) if cell]
    said = [text for _, text in sorted(fired, key=lambda each: each[0] if type(each[0]) is float else 0)]
    return headed("Checks and alerts", len(said), said)


def _stale_preset(document: Document) -> list[str]:
    """Release 1's finance template keeps the preset's financial tax rate beside a typed operating rate.

    Its formulas pass that rate as if it were typed too, so the model cannot tell.
    """

    def cell(name: str) -> Cell:
        area = (found := document.find_name(f"{name}_tax_rate")) and fixed_area(document, found)
        return document.sheets[area.sheet].get(area.top, area.left) if area else None

    typed, used = cell("in_operating"), cell("used_financial")
    if typed in (None, "", used) or used is None or cell("in_financial") not in (None, ""):
        return []
    return [
        f"CHECK the sheet Tax: operating income is taxed at {shown(typed)}, but interest is relieved at the "
        f"preset's {shown(used)}, which misstates the equity's return. Type the rate of Tax on financial income "
        "and costs too."
    ]


def unchecked_notes(calculation: Calculation) -> list[str]:
    cells_by_reason = defaultdict(list)
    for place, reason in calculation.unchecked.items():
        cells_by_reason[reason].append(str(calculation.formulas[place].area))
    lines = [f"{listed(cells)}: {reason}" for reason, cells in cells_by_reason.items()]
    return headed("Unchecked formulas, which keep their stored values", len(calculation.unchecked), lines)


def headed(heading: str, count: int, lines: Iterable[str]) -> list[str]:
    return ["\n  ".join([f"{heading} ({count:,}):", *first_lines(lines)])] if count else []


def shown(cell: Cell) -> str:
    if isinstance(cell, CellError):
        return f"{cell.code} ({cell.reason})" if cell.reason else cell.code
    return "blank" if cell in (None, "") else repr(str(cell)[:60]) if isinstance(cell, str) else as_text(cell)


def _pivot_notes(document: Document) -> Iterator[str]:
    for sheet in document.sheets.values():
        if document.package.related(sheet.part, "pivotTable"):
            yield f"The pivot tables on {sheet.name} were not refreshed: only Excel can."
