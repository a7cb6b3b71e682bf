"""A short digest of each formula, name and typed value of a shared copy, by which `verify` names one that is edited.

They do not change when Excel or LibreOffice saves the copy and spells its formulas another way.
"""

from __future__ import annotations

import json
from collections.abc import Iterator, Sequence

from xl_addin.cells import Grid, digest
from xl_addin.sharing import watch
from xl_addin.sharing.audit import DamagedAudit, text_rows
from xl_addin.sharing.watch import Watch
from xl_addin.spreadsheet.formulas.rewriting import canonical
from xl_addin.spreadsheet.xlsx.document import Document
from xl_addin.spreadsheet.xlsx.worksheet import Worksheet

Fingerprints = dict[str, str]
"""By `Sheet!B5`, or by `the name x`. Each starts with f for a formula or v for a value."""

_CHARACTERS_PER_CELL = 30_000
_DIGITS = 10
_FLAGS = ("TRUE", "FALSE", "TRUE()", "FALSE()")
"""LibreOffice saves these values as formulas."""


def fingerprints(document: Document, watch_sheet: Worksheet, watches: Sequence[Watch]) -> Fingerprints:
    """Values that the watch sheet holds a copy of are left out, as is that sheet but for its formulas."""
    found = {}
    for name in document.names.values():
        if not name.name.lower().startswith("_xl"):
            found[f"the name {f'{name.sheet}!' if name.sheet else ''}{name.key[1]}"] = _formula(name.text)
    for sheet in document.sheets.values():
        skipped: dict[int, set[int]] = {}
        for place, formula in sheet.formulas.items():
            if formula.text.upper() not in _FLAGS:
                found[str(place)] = _formula(formula.own_text)
                for cell in formula.area.places():
                    skipped.setdefault(cell.column, set()).add(cell.row)
        if sheet is not watch_sheet:
            found |= dict(_values(sheet, skipped, watches))
    return found


def _values(
    sheet: Worksheet, skipped: dict[int, set[int]], watches: Sequence[Watch]
) -> Iterator[tuple[str, str]]:
    for area in (each.area for each in watches if each.area.sheet == sheet.name and each.kind != watch.ERROR):
        for column in sheet.columns_in(area):
            rows = range(area.top, min(area.bottom, sheet.last_row) + 1)
            skipped.setdefault(column, set()).update(rows)
    for place, value in sheet.cells():
        if value != "" and place.row not in skipped.get(place.column, ()):
            yield str(place), "v" + digest([[value]])[:_DIGITS]


def _formula(text: str) -> str:
    return "f" + digest([[canonical(text)]])[:_DIGITS]


def write_fingerprints(sheet: Worksheet, found: Fingerprints, watches: Sequence[Watch]) -> None:
    text = json.dumps(found, separators=(",", ":")).replace(" ", "\\u0020")  # No cell may end in a space.
    for row, start in enumerate(range(0, len(text), _CHARACTERS_PER_CELL), start=2):
        sheet.put(row, watch.FINGERPRINTS, text[start : start + _CHARACTERS_PER_CELL])
    sheet.put(2, watch.SEAL, seal(sheet, watches))


def read_fingerprints(sheet: Worksheet) -> Fingerprints:
    try:
        found = json.loads("".join(row[0] for row in text_rows(sheet, 2, watch.FINGERPRINTS, 1)))
        return {str(where): str(code) for where, code in found.items()}
    except (ValueError, AttributeError, RecursionError):
        raise DamagedAudit(f"the fingerprints on the hidden sheet {sheet.name} have been changed") from None


def seal(sheet: Worksheet, watches: Sequence[Watch]) -> str:
    """A digest of the watch sheet's list, its fingerprints and its copies of frozen values."""
    rows: Grid = [
        [each.label, str(each.area), each.kind, each.copy and each.copy.address] for each in watches
    ]
    rows += [[text, None, None, None] for (text,) in text_rows(sheet, 2, watch.FINGERPRINTS, 1)]
    return digest(
        [*rows, [watch.copies_digest(sheet, watches, [watch.FROZEN, *watch.RESULTS]), None, None, None]]
    )
