"""Checking a shared copy against itself: its inputs, its formulas and its audit, and then its prices afresh."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from windcore import __version__
from xl_addin.cells import Cell, CellError
from xl_addin.headless import pricing
from xl_addin.headless.add_in import AddInCalls
from xl_addin.sharing import audit, fingerprints, lineage, live, watch
from xl_addin.sharing.audit import Audit, DamagedAudit
from xl_addin.sharing.corrections import CORRECTED, CORRECTIONS
from xl_addin.sharing.watch import Watch
from xl_addin.spreadsheet.addresses import Place
from xl_addin.spreadsheet.calculation.coercion import as_text
from xl_addin.spreadsheet.calculation.run import Calculation
from xl_addin.spreadsheet.cell_values import at_15_digits
from xl_addin.spreadsheet.formulas.tree import Call
from xl_addin.spreadsheet.reporting import Progress
from xl_addin.spreadsheet.xlsx.document import Document
from xl_addin.spreadsheet.xlsx.worksheet import Worksheet

PRICE_TOLERANCE = 1e-4
"""How far a result may be from its re-derived value, as a share of it. Processors differ by up to 7e-6 on release
1's fits. A typed edit is found by the watch sheet and the fingerprints, which allow nothing.
"""
_SMALLEST = 0.01
"""A result nearer to zero than this is allowed as much as one of this size."""


@dataclass(frozen=True)
class Difference:
    """`where` is a cell, an input area, a name, or a part of the audit."""

    where: str
    what: str

    def __str__(self) -> str:
        return f"{self.where}: {self.what}"


def verify(path: Path | str, *, progress: Progress | None = None) -> list[Difference]:
    """What differs in a shared copy, causes first; nothing if it is consistent. It does not show who made it.

    A copy without its data is checked for edits, and has one difference more: that it cannot be re-derived.
    """
    document = pricing.open_document(Path(path))
    found: list[Difference] = []
    try:
        record = audit.read_audit(document)
        sheet, watches = watch.read_watch(document)
        if live.has_moved(document):
            what = (
                "cells have been moved, inserted or deleted, a sheet renamed, or the notice's formulas edited"
            )
            return [Difference("The layout", f"{what}, so the prices cannot be derived again")]
        found += _edited_inputs(document, sheet, watches)
        found += _edited_cells(document, sheet, watches)
        found += _edited_copies(record, sheet, watches)
        if not record.has_data:
            return [
                *found,
                Difference("The raw record", "it was left out, so the prices cannot be derived again"),
            ]
        named = {difference.where for difference in found}
        calculation, differing = _derived_again(document, record, progress)
        if not found:
            found += _take_corrected(calculation, record, differing)
        found += [each for cells in differing.values() for each in cells if each.where not in named]
    except DamagedAudit as damage:
        return [*found, Difference("The audit", str(damage))]
    if record.release != __version__ and any(each.where != CORRECTED for each in found):
        found.append(
            Difference(
                "The release", f"it was priced by windcore {record.release}, and this is {__version__}"
            )
        )
    return found


def _edited_inputs(document: Document, sheet: Worksheet, watches: Sequence[Watch]) -> Iterator[Difference]:
    for each in watches:
        if each.kind == watch.RESULT:
            continue
        area = each.area
        now = {place[1:]: value for place, value in document.sheets[area.sheet].cells(area)}
        then = {}
        if copy := each.copy:
            down, across = area.top - copy.top, area.left - copy.left
            then = {(place.row + down, place.column + across): value for place, value in sheet.cells(copy)}
        changes = [
            (Place(area.sheet, *cell), f"was {_shown(then.get(cell))}, is {_shown(now.get(cell))}")
            for cell in sorted(
                cell for cell in now.keys() | then.keys() if not _same(now.get(cell), then.get(cell), 0)
            )
        ]
        if each.kind == watch.FROZEN:
            yield from (Difference(str(place), f"the frozen value {change}") for place, change in changes)
        elif changes:
            more = f", and {len(changes) - 1:,} more cells" * (len(changes) > 1)
            yield Difference(
                each.label, f"the input has changed: {changes[0][0].address} {changes[0][1]}{more}"
            )


def _edited_cells(document: Document, sheet: Worksheet, watches: Sequence[Watch]) -> Iterator[Difference]:
    then, now = fingerprints.read_fingerprints(sheet), fingerprints.fingerprints(document, sheet, watches)
    for where, code in (now | then).items():
        if then.get(where) != now.get(where):
            thing = "formula" if code.startswith("f") else "value"
            event = "added" if where not in then else "changed" if where in now else "removed or typed over"
            yield Difference(where, f"the {thing} has been {event}")


def _edited_copies(record: Audit, sheet: Worksheet, watches: Sequence[Watch]) -> Iterator[Difference]:
    if watch.copies_digest(sheet, watches, [watch.INPUT]) != record.digest:
        yield Difference(
            "The input digest", f"it is not that of the inputs copied on the hidden sheet {sheet.name}"
        )
    if fingerprints.seal(sheet, watches) != sheet.get(2, watch.SEAL):
        yield Difference("The audit", f"the hidden sheet {sheet.name} has been changed")


def _derived_again(
    document: Document, record: Audit, progress: Progress | None
) -> tuple[Calculation, dict[Place, list[Difference]]]:
    """The cells of each formula, frozen or live, that differ from a calculation at the time of the first."""
    differing: dict[Place, list[Difference]] = {}
    live.restore(document, record)
    frozen = {entry.area.corner for entry in record.frozen}
    areas = {place: formula.area for place, formula in document.formulas().items()}
    stored = {
        cell: value for area in areas.values() for cell, value in document.sheets[area.sheet].cells(area)
    }
    calculation = Calculation(document, AddInCalls(), now=record.priced_on, progress=progress)
    drifting = calculation.volatile - frozen
    drifting |= lineage.resting_on(calculation, drifting)
    for place in sorted(areas, key=lambda place: (place not in frozen, place)):
        if place not in frozen and (place in drifting or place not in stored):
            continue  # It changes by itself, or was saved by a program that stores no results.
        sheet, area = document.sheets[place.sheet], calculation.formulas[place].area
        failed = isinstance(sheet.get(place.row, place.column), CellError)
        for cell in [place] if failed else sorted({*areas[place].places(), *area.places()}):
            shown, derived = (
                stored.get(cell),
                sheet.get(cell.row, cell.column) if area.meets(cell.area) else None,
            )
            if not _same(shown, derived, PRICE_TOLERANCE):
                what = f"it shows {_shown(shown)}, but the inputs give {_shown(derived)}"
                differing.setdefault(place, []).append(Difference(str(cell), what))
    return calculation, differing


def _take_corrected(
    calculation: Calculation, record: Audit, differing: dict[Place, list[Difference]]
) -> Iterator[Difference]:
    """One difference for each later correction, in place of those of its functions and of all that rests on them."""
    for correction in (each for each in CORRECTIONS if each.release == record.release):
        sources = {
            entry.area.corner
            for entry in record.frozen
            for part in lineage.parts_of(calculation, entry.formula, entry.sheet)
            if isinstance(part, Call) and part.name in correction.functions
        } & calculation.formulas.keys()
        cells = (cell for place in sources for cell in calculation.formulas[place].area.places())
        reached = sources | lineage.resting_on(calculation, cells)
        explained = [each for place in list(differing) if place in reached for each in differing.pop(place)]
        if explained:
            yield Difference(
                CORRECTED,
                f"since release {record.release}, {correction.what}. The copy has not been edited, and this can "
                f"explain the cells that differ ({len(explained):,}), such as {explained[0]}",
            )


def _same(first: Cell, second: Cell, tolerance: float) -> bool:
    if type(first) is float and type(second) is float:
        near = abs(first - second) <= tolerance * max(_SMALLEST, abs(second))
        return near or at_15_digits(first) == at_15_digits(second)
    if first in (None, "") or isinstance(first, CellError):
        return first in (None, "") and second in (None, "")
    return first == second and isinstance(first, bool) == isinstance(second, bool)


def _shown(cell: Cell) -> str:
    if isinstance(cell, CellError):
        return f"{cell.code} ({cell.reason})" if cell.reason else cell.code
    return "blank" if cell in (None, "") else repr(str(cell)[:60]) if isinstance(cell, str) else as_text(cell)
