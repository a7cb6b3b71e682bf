"""Checking a shared copy against itself: its inputs, its formulas and its audit, and then its prices afresh."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from windcore import __version__
from xl_addin.cells import Cell, CellError
from xl_addin.headless import findings, pricing
from xl_addin.headless.add_in import AddInCalls
from xl_addin.headless.findings import shown
from xl_addin.sharing import audit, fingerprints, lineage, live, watch
from xl_addin.sharing.audit import Audit, DamagedAudit
from xl_addin.sharing.corrections import CORRECTED, CORRECTIONS
from xl_addin.sharing.watch import Watch
from xl_addin.spreadsheet.addresses import Place
from xl_addin.spreadsheet.calculation.run import Calculation
from xl_addin.spreadsheet.calculation.stored import Trust, is_near, is_same
from xl_addin.spreadsheet.cell_values import at_15_digits
from xl_addin.spreadsheet.formulas.tree import Call
from xl_addin.spreadsheet.reporting import Progress
from xl_addin.spreadsheet.xlsx.document import Document
from xl_addin.spreadsheet.xlsx.worksheet import Worksheet

PRICE_TOLERANCE = 1e-4
"""How far a result may be from its re-derived value, as a share of it. Processors differ by up to 7e-6 on release
1's fits. A typed edit is found by the watch sheet and the fingerprints, which allow nothing.
"""


@dataclass(frozen=True)
class Difference:
    """`where` is a cell, an input area, a name, or a part of the audit."""

    where: str
    what: str

    def __str__(self) -> str:
        return f"{self.where}: {self.what}"


@dataclass
class Verdict:
    """`failed_check` is a sentence if the copy's own master check has failed; `notes` list what was not checked."""

    differences: list[Difference] = field(default_factory=list)
    failed_check: str = ""
    notes: list[str] = field(default_factory=list)


def verify(path: Path | str, *, progress: Progress | None = None) -> list[Difference]:
    """What differs in a shared copy, causes first; nothing if it is consistent. It does not show who made it.

    A copy without its data is checked for edits, and has one difference more: that it cannot be re-derived.

    Args:
        path: The shared copy.
        progress: Called with what is being done, and the share of the work that is behind.
    """
    return examine(Path(path), progress).differences


def examine(path: Path, progress: Progress | None = None) -> Verdict:
    document = pricing.open_document(path)
    verdict = Verdict(failed_check=findings.failed_check(document))
    try:
        _examine(document, verdict, progress)
    except DamagedAudit as damage:
        verdict.differences.append(Difference("The audit", str(damage)))
    return verdict


def _examine(document: Document, verdict: Verdict, progress: Progress | None) -> None:
    found, record = verdict.differences, audit.read_audit(document)
    verdict.failed_check = verdict.failed_check or record.failed_check
    sheet, watches = watch.read_watch(document)
    if live.has_moved(document):
        what = "cells have been moved, inserted or deleted, a sheet renamed, or the notice's formulas edited"
        found.append(Difference("The layout", f"{what}, so the prices cannot be derived again"))
        return
    found += _edited_inputs(document, sheet, watches)
    found += _edited_cells(document, sheet, watches)
    found += _edited_copies(record, sheet, watches)
    if not record.has_data:
        found.append(Difference("The raw record", "it was left out, so the prices cannot be derived again"))
        return
    named = {difference.where for difference in found}
    calculation, differing = _derived_again(document, record, progress)
    if not found:
        verdict.failed_check = verdict.failed_check or findings.failed_check(document, calculation)
        found += _take_corrected(calculation, record, differing)
    found += [each for cells in differing.values() for each in cells if each.where not in named]
    verdict.notes = findings.unchecked_notes(calculation) + record.notes_on_links()
    verdict.notes += [
        f"Do not read the data table {area}: LibreOffice saved it without its cases. Use the copy as it was sent."
        for area in document.emptied_tables
    ]
    found += [
        Difference(
            str(entry.area), "it cannot be derived again, as it was priced on another workbook's cells"
        )
        for entry in record.entries
        if entry.what == audit.LINKED_PRICE
    ]
    if record.release != __version__ and any(each.where != CORRECTED for each in found):
        found.append(
            Difference(
                "The release", f"it was priced by windcore {record.release}, and this is {__version__}"
            )
        )


def _edited_inputs(document: Document, sheet: Worksheet, watches: Sequence[Watch]) -> Iterator[Difference]:
    for each in watches:
        if each.kind in watch.RESULTS:
            continue
        area = each.area
        now = {place[1:]: value for place, value in document.sheets[area.sheet].cells(area)}
        then = {}
        if copy := each.copy:
            down, across = area.top - copy.top, area.left - copy.left
            then = {(place.row + down, place.column + across): value for place, value in sheet.cells(copy)}
        changes = [
            (Place(area.sheet, *cell), f"was {shown(then.get(cell))}, is {shown(now.get(cell))}")
            for cell in sorted(
                cell for cell in now.keys() | then.keys() if not _same(now.get(cell), then.get(cell))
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
    if watch.copies_digest(sheet, watches, watch.INPUTS) != record.digest:
        yield Difference(
            "The input digest", f"it is not that of the inputs copied on the hidden sheet {sheet.name}"
        )
    if fingerprints.seal(sheet, watches) != sheet.get(2, watch.SEAL):
        yield Difference("The audit", f"the hidden sheet {sheet.name} has been changed")


def _derived_again(
    document: Document, record: Audit, progress: Progress | None
) -> tuple[Calculation, dict[Place, list[Difference]]]:
    """The cells of each formula, frozen or live, that differ from a calculation at the time of the first."""
    live.restore(document, record)
    frozen = {entry.area.corner for entry in record.frozen}
    vouched = (entry for entry in record.entries if entry.what == audit.EXCELS)
    excels = {each.area.corner for each in vouched if each == audit.excels_value(document, each.area.corner)}
    trust = Trust(excels=excels, add_in=PRICE_TOLERANCE, holds_volatile=True)
    calculation = Calculation(document, AddInCalls(), now=record.priced_on, progress=progress, trust=trust)
    differing: dict[Place, list[Difference]] = {}
    for place in sorted(frozen & calculation.unchecked.keys()):
        what = f"it cannot be derived again: {calculation.unchecked[place]}"
        differing[place] = [Difference(str(place), what)]
    for place in sorted(calculation.altered, key=lambda place: (place not in frozen, place)):
        stored = calculation.stored.get(place)
        if place not in frozen and not (stored and stored.is_real):
            continue  # It was saved by a program that stores no results.
        was, now = stored.by_cell if stored else {}, calculation.cells_of(place)
        tolerance = PRICE_TOLERANCE if place in frozen else watch.RESULT_TOLERANCE
        for cell in [place] if isinstance(now[place], CellError) else sorted(was | now):
            are_errors = isinstance(was.get(cell), CellError) and isinstance(now.get(cell), CellError)
            if not are_errors and not is_near(was.get(cell), now.get(cell), tolerance):
                what = f"it shows {shown(was.get(cell))}, but the inputs give {shown(now.get(cell))}"
                differing.setdefault(place, []).append(Difference(str(cell), what))
    return calculation, differing


def _take_corrected(
    calculation: Calculation, record: Audit, differing: dict[Place, list[Difference]]
) -> Iterator[Difference]:
    """One difference for each later correction, in place of those of its functions and of all that rests on them."""
    for correction in (each for each in CORRECTIONS if each.release == record.release):
        cells = (value for sheet in calculation.document.sheets.values() for _, value in sheet.cells())
        if correction.input and correction.input not in cells:
            continue
        sources = {
            entry.area.corner
            for entry in record.frozen
            for part in lineage.parts_of(calculation, entry.formula, entry.sheet)
            if isinstance(part, Call) and part.name in (correction.functions or calculation.add_in.names)
        } & calculation.formulas.keys()
        reached = sources | calculation.resting_on(
            cell for place in sources for cell in calculation.cells_of(place)
        )
        explained = [each for place in list(differing) if place in reached for each in differing.pop(place)]
        if explained:
            yield Difference(
                CORRECTED,
                f"since release {record.release}, {correction.what}. The copy has not been edited, and this can "
                f"explain the cells that differ ({len(explained):,}), such as {explained[0]}",
            )


def _same(first: Cell, second: Cell) -> bool:
    if type(first) is float and type(second) is float:
        return first == second or at_15_digits(first) == at_15_digits(second)
    return is_same(first, second)
