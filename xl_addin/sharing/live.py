"""Putting a shared copy's formulas back."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path

from windcore import checks
from windcore.errors import InputError
from xl_addin.headless import pricing
from xl_addin.headless.pricing import Priced
from xl_addin.sharing import audit, fingerprints, notice, watch
from xl_addin.sharing.audit import Audit, DamagedAudit, Entry
from xl_addin.spreadsheet.addresses import Place
from xl_addin.spreadsheet.charts import edit_charts, title_end
from xl_addin.spreadsheet.formulas.rewriting import canonical
from xl_addin.spreadsheet.limits import MAX_RESULT_CELLS
from xl_addin.spreadsheet.reporting import Progress
from xl_addin.spreadsheet.xlsx.document import DefinedName, Document
from xl_addin.spreadsheet.xlsx.markup import Element
from xl_addin.spreadsheet.xlsx.worksheet import Formula

_KINDS = {what: kind for kind, what in audit.FROZEN.items()}


def make_live(source: Path | str, target: Path | str, *, progress: Progress | None = None) -> Priced:
    """Write a shared copy as a working, priced workbook. The reader's changes to inputs and live formulas stay.

    Args:
        source, target: The shared copy, and the file to write.
        progress: Called with what is being done, and the share of the work that is behind.
    """
    document = pricing.open_document(Path(source))
    pricing.check_suffix(document, Path(target))
    record = audit.read_audit(document)
    if has_moved(document):
        raise InputError(
            f"{document.package.name} cannot be made live: cells have been moved, inserted or deleted, or a sheet "
            "renamed, so its audit no longer says where the formulas go. Start from the copy as it was sent"
        )
    sheet, watches = watch.read_watch(document)
    then, now = fingerprints.read_fingerprints(sheet), fingerprints.fingerprints(document, sheet, watches)
    edited = [
        entry
        for entry in record.entries
        if entry.what == audit.PLAIN_RANGES
        and then.get(str(entry.area.corner)) != now.get(str(entry.area.corner))
    ]
    restore(document, replace(record, entries=[entry for entry in record.entries if entry not in edited]))
    calculation = pricing.recalculate(document, progress=progress)
    document.save(Path(target))
    notes = [
        f"{entry.area} was edited, so it keeps its plain ranges and does not follow a spill."
        for entry in edited
    ]
    if not record.has_data:
        notes.append("The copy was shared without its raw record: paste one in, and price it again.")
    return Priced.of(calculation, notes + record.notes_on_links())


def has_moved(document: Document) -> bool:
    """Excel keeps the watch sheet's formulas pointing at their cells, so they show whether any cell has moved."""
    sheet, watches = watch.read_watch(document)
    for row, each in enumerate(watches, start=2):
        formula = sheet.formulas.get(Place(sheet.name, row, watch.FLAG))
        if (
            each.area.sheet not in document.sheets
            or not formula
            or canonical(formula.own_text) != canonical(each.test)
        ):
            return True
    return False


def restore(document: Document, record: Audit) -> None:
    """Undo what the audit lists, and remove the audit and the watch sheet. Nothing is calculated."""
    own_sheets = {audit.marked_sheet(document, name).name for name in (audit.AUDIT_NAME, watch.WATCH_NAME)}
    series = {}
    for entry in record.entries:
        is_global_name = entry.what == audit.NAME and not entry.sheet
        if not is_global_name and entry.sheet not in document.sheets.keys() - own_sheets:
            raise DamagedAudit(f"the audit names a sheet {entry.sheet!r}, which is not among the workbook's")
        try:
            if entry.what == audit.NAME:
                document.define(DefinedName(entry.cells, entry.sheet or None, entry.formula))
            elif entry.what == audit.SERIES:
                series[canonical(entry.area.reference)] = entry.formula
            elif entry.what not in audit.REMARKS:
                _restore_cells(document, entry)
        except ValueError as error:
            raise DamagedAudit(f"the audit has been changed: {error}") from None

    def restore_series(reference: Element) -> None:
        reference.text = series.get(canonical(reference.text), reference.text)
        if (end := title_end(reference)) is not None and end.text:
            end.text = end.text.removesuffix(audit.CHART_LEFT_OUT)

    edit_charts(document, restore_series)
    for name in (audit.AUDIT_NAME, watch.WATCH_NAME):
        document.undefine(document.names[None, name])
    for name in own_sheets:
        document.remove_sheet(name)


def _restore_cells(document: Document, entry: Entry) -> None:
    sheet, area = document.sheets[entry.sheet], entry.area
    checks.within_limit(f"cells in {area}", area.size, MAX_RESULT_CELLS)
    place, present = area.corner, sheet.formulas.get(area.corner)
    if entry.what == audit.NOTICE:
        if present and notice.NOTICE in present.text:
            sheet.set_formula(place, None)
            sheet.clear(area)
    elif entry.what == audit.PLAIN_RANGES:
        if present:
            sheet.set_formula(place, replace(present, text=entry.formula, origin=place, attributes={}))
    elif entry.what in _KINDS:
        for cell in area.places():
            if cell in sheet.formulas:
                sheet.set_formula(cell, None)
        sheet.set_formula(place, Formula.from_text(entry.formula, area, _KINDS[entry.what]))
    else:
        raise InputError(f"{entry.what!r} is not an entry that sharing writes")
