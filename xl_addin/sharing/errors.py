"""Which errors stop a workbook from being shared, and which are its author's own."""

from __future__ import annotations

from collections.abc import Collection

from windcore.errors import InputError
from xl_addin.headless.add_in import AddInCalls
from xl_addin.spreadsheet.addresses import Place
from xl_addin.spreadsheet.calculation.run import Calculation
from xl_addin.spreadsheet.cell_values import CellError
from xl_addin.spreadsheet.reporting import first_lines, summarised


def refuse_errors(calculation: Calculation, add_in: AddInCalls, frozen: Collection[Place]) -> None:
    """Refuse for an error that feeds an add-in call, comes from one, or arises in our own recalculation."""
    given = set(add_in.given_errors.values())
    blocking = [
        place
        for place, (_, error) in calculation.errors.items()
        if place in frozen or error.origin in given or not _is_authors(calculation, place)
    ]
    problems = calculation.problems_at(blocking)
    lines = summarised(problems) or [f"{place} gives the add-in an error" for place in add_in.given_errors]
    if lines:
        name = calculation.document.package.name
        raise InputError("\n  ".join([f"{name} is not shared, as it holds errors:", *first_lines(lines)]))


def _is_authors(calculation: Calculation, place: Place) -> bool:
    """It was there before, or the author wrote it: as `#REF!` in a formula, or `NA()` for a gap in a chart."""
    if place in calculation.unknown_errors:
        return False
    if place not in calculation.altered:
        return True
    error, stored = calculation.errors[place][1], calculation.stored.get(place)
    if stored and stored.is_real and all(isinstance(cell, CellError) for cell in stored.cells):
        return True  # Programs differ on which error it is.
    origin = calculation.formulas.get(error.origin or place)
    text = origin.text.upper() if origin else ""
    if error.code == "#N/A" and "NA()" in text:
        return True
    return not (stored and stored.is_real) and (error.origin not in calculation.altered or error.code in text)
