"""Writing a shared copy."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from windcore import __version__
from windcore.errors import InputError
from workbooks import style
from xl_addin.headless import findings, pricing
from xl_addin.headless.add_in import AddInCalls
from xl_addin.headless.pages import DrawnPage
from xl_addin.interface import Block, Page
from xl_addin.sharing import (
    audit,
    errors,
    fingerprints,
    flex,
    freezing,
    lineage,
    notice,
    privacy,
    raw_data,
    typed_text,
    watch,
)
from xl_addin.sharing.audit import Audit, Entry
from xl_addin.sharing.raw_data import RawData
from xl_addin.spreadsheet.addresses import Area, Place
from xl_addin.spreadsheet.calculation.run import Calculation
from xl_addin.spreadsheet.calculation.stored import Trust
from xl_addin.spreadsheet.cell_index import CellIndex
from xl_addin.spreadsheet.charts import areas_of, edit_charts, refresh_charts, title_end
from xl_addin.spreadsheet.reporting import Progress, listed, summarised
from xl_addin.spreadsheet.xlsx import markup
from xl_addin.spreadsheet.xlsx.document import Document
from xl_addin.spreadsheet.xlsx.markup import tag
from xl_addin.spreadsheet.xlsx.styles import Styles
from xl_addin.spreadsheet.xlsx.worksheet import Worksheet

_SAME_MACHINE = 1e-9
"""The share by which the add-in's result may differ from the one that it has just given Excel."""


@dataclass(frozen=True)
class Shared:
    """How many formulas were frozen, the digest of their inputs, and the ranges and sheets left out.

    `failed_check` is a sentence if the workbook's own master check has failed.
    """

    frozen: int
    digest: str
    left_out: tuple[str, ...]
    notes: tuple[str, ...]
    failed_check: str = ""


def share(
    source: Path | str,
    target: Path | str,
    *,
    without_data: bool = False,
    progress: Progress | None = None,
    recalculate_all: bool = False,
    from_excel: bool = False,
    on_failed_check: Callable[[str], object] | None = None,
) -> Shared:
    """Price a workbook and write a plain .xlsx that needs no add-in. An error that touches a price is refused.

    Args:
        source, target: The workbook, and the copy to write.
        without_data: Leave out the raw record.
        progress: Called with what is being done, and the share of the work that is behind.
        recalculate_all: Keep no stored value. Otherwise one is kept unless there is a reason to doubt it.
        from_excel: Excel has just calculated the workbook, so its native values stand, even against windcore's.
        on_failed_check: Told of a failed master check before anything is written. It may raise, to stop there.
    """
    if without_data and Path(source).resolve() == Path(target).resolve():
        raise InputError(
            "a copy without the record cannot replace the workbook that holds it; choose another name"
        )
    document = _open(Path(source), Path(target))
    people = privacy.people_of(document)
    shortened = typed_text.drop_folders_from_cells(document)
    add_in = AddInCalls()
    trust = (
        Trust(excels=document.formulas(), add_in=_SAME_MACHINE, holds_volatile=True)
        if from_excel
        else Trust()
    )
    calculation = pricing.recalculate(
        document, add_in=add_in, progress=progress, trust=replace(trust, stored=not recalculate_all)
    )
    frozen = freezing.add_in_formulas(calculation)
    errors.refuse_errors(calculation, add_in, frozen)
    if (failed_check := findings.failed_check(document, calculation)) and on_failed_check:
        on_failed_check(failed_check)
    found = _found(calculation, set(shortened))
    linked = {
        place: audit.LINKED_PRICE if place in frozen else audit.LINKED
        for place in freezing.linked_formulas(calculation)
    }
    frozen |= linked.keys()
    kinds = {
        place: watch.ITERATED for place in calculation.formulas if calculation.iterated.first(place.area)
    }
    kinds |= flex.flex_cells(calculation)
    calculation.report("Writing the shared copy")
    styles = Styles(document)

    plan = freezing.plan_plain_ranges(calculation, frozen)
    raw = raw_data.find_raw_data(calculation, _inputs(calculation, frozen)) if without_data else None
    if raw:
        frozen |= raw_data.readers_of(calculation, raw.cells)
    # A live spill written as a plain range is frozen in size, so its inputs are watched too.
    behind = lineage.behind(calculation, frozen | plan.anchors)
    frozen |= calculation.volatile & behind
    inputs = {area for place in behind for area in calculation.reads.get(place, ())}
    inputs |= _rows_to_come(document, inputs)
    frozen_areas = [calculation.formulas[place].area for place in frozen]
    read = {area for areas in calculation.reads.values() for area in areas}
    in_sight = notice.place_for_notice(document, read | inputs | set(frozen_areas))

    entries = freezing.freeze(plan, frozen, linked) + _remarks(calculation, linked)
    if raw:
        entries = _leave_out(calculation, raw, entries, styles)
        inputs = {area for area in inputs if area.sheet not in raw.studies}
        frozen_areas = [area for area in frozen_areas if area.sheet not in raw.studies]
        in_sight = None if in_sight and in_sight.sheet in raw.studies else in_sight
    if in_sight:
        entries.append(Entry(in_sight.sheet, in_sight.address, audit.NOTICE))
    record = Audit(__version__, calculation.now, _seeds(add_in), "", raw is None, entries, failed_check)
    notes = [*record.notes_on_links(), *_notes(document, plan, raw)]
    digest = _add_audit(
        document, styles, record, watch.write_watch(document, inputs, frozen_areas, kinds), in_sight
    )

    privacy.make_anonymous(document, people)
    if shortened := shortened + typed_text.drop_folders_elsewhere(document):
        notes.append(f"Folders were taken out of the paths in: {listed(shortened)}.")
    if named := typed_text.mentions(document, people):
        notes.append(f"An author's name is typed, and so stays, in: {listed(named)}.")
    privacy.drop_unused_text(document)
    document.root.find(tag("calcPr")).attrib.pop("calcMode", None)  # The notice needs automatic calculation.
    document.save(Path(target))
    left_out = tuple(
        entry.sheet + f"!{entry.cells}" * bool(entry.cells)
        for entry in entries
        if entry.what == audit.LEFT_OUT
    )
    return Shared(len(frozen), digest, left_out, (*notes, *found), failed_check)


def _open(source: Path, target: Path) -> Document:
    if target.suffix.lower() != ".xlsx":
        raise InputError(f"cannot write {target.name}: a shared copy's name must end in .xlsx")
    document = pricing.open_document(source)
    if document.find_name(audit.AUDIT_NAME) or document.find_name(watch.WATCH_NAME):
        raise InputError(f"{source.name} is a shared copy already: send it as it is, or make it live first")
    privacy.refuse_active_content(document)
    return document


def _found(calculation: Calculation, shortened: set[str]) -> list[str]:
    """A value that does not follow only because a path has lost its folders is nobody's slip, and is not listed."""
    for place in list(calculation.stale):
        if not shortened.isdisjoint(map(str, (place, *calculation.reads[place]))):
            del calculation.stale[place]
    problems, document = calculation.problems, calculation.document
    notes = findings.notes_on(calculation)
    if calculation.unchecked and document.package.related(document.part, "vbaProject"):
        notes.append(
            "The copy has no macros: a formula that calls one shows #NAME? once the reader recalculates."
        )
    return notes + findings.headed(
        "The author's errors, which reach no price, stay", len(problems), summarised(problems)
    )


def _remarks(calculation: Calculation, linked: Iterable[Place]) -> list[Entry]:
    found = ((audit.UNCHECKED, calculation.unchecked.keys() - linked), (audit.ERROR, calculation.errors))
    return [
        *(Entry(place.sheet, place.address, what) for what, places in found for place in sorted(places)),
        *(audit.excels_value(calculation.document, place) for place in calculation.disputed),
    ]


def _notes(document: Document, plan: freezing.PlainRanges, raw: RawData | None) -> Iterator[str]:
    if plan.dropped_rules:
        yield f"Formats and validations dropped, as they need the add-in or another file: {plan.dropped_rules}."
    if plan.unlinked_series:
        yield f"References from charts to another workbook, now broken: {plan.unlinked_series}."
    if hidden := document.hidden_sheets:
        yield f"The reader can open these hidden sheets: {listed(hidden)}."
    if raw and raw.doubtful:
        yield (
            f"These long runs of typed numbers stay: {listed(list(map(str, raw.doubtful)))}. "
            "To leave one out, give it a name that starts with data_."
        )


def _rows_to_come(document: Document, inputs: set[Area]) -> set[Area]:
    """The row under each Excel table that is read to its end, as the table's references grow to take it in."""
    return {
        table.next_row
        for table in document.tables.values()
        if table.next_row
        and any(
            area.meets(table.area)
            and area.height > 1
            and area.bottom >= table.area.bottom - table.totals_rows
            for area in inputs
        )
    }


def _inputs(calculation: Calculation, frozen: set[Place]) -> set[Area]:
    return {area for place in lineage.behind(calculation, frozen) for area in calculation.reads[place]}


def _leave_out(calculation: Calculation, raw: RawData, entries: list[Entry], styles: Styles) -> list[Entry]:
    """Empty the raw data. The audit lists no formula from inside a record, as its text may hold the data."""
    document = calculation.document
    for place in raw.cells:
        document.sheets[place.sheet].put(place.row, place.column, None)
    for name in raw.studies:
        why = "This study is left out with the raw record, which its tables and charts may show."
        blocks = (Block(0, 1, [[name]], style.TITLE), Block(1, 1, [[why]], style.NOTE))
        DrawnPage(Page(name, blocks, (), (2, 80))).put_in(document, styles)
    for part in document.rule_parts:
        document.edit(part, _drop_filters)
    refresh_charts(calculation)
    edit_charts(document, partial(_say_if_emptied, calculation, CellIndex(raw.cells)))

    def is_listed(entry: Entry) -> bool:
        is_cell = entry.what in (*audit.FROZEN.values(), audit.PLAIN_RANGES, audit.LINKED)
        if entry.what == audit.EXCELS:
            return False
        return not is_cell or not (
            entry.sheet in raw.studies or any(map(entry.area.corner.area.meets, raw.records))
        )

    return [
        *(Entry(area.sheet, area.address, audit.LEFT_OUT) for area in (*raw.records, *raw.derived)),
        *(Entry(name, "", audit.LEFT_OUT) for name in raw.studies),
        *filter(is_listed, entries),
    ]


def _say_if_emptied(calculation: Calculation, emptied: CellIndex, reference: markup.Element) -> None:
    end = title_end(reference)
    if end is not None and any(map(emptied.first, areas_of(calculation, reference.text))):
        end.text = (end.text or "").removesuffix(audit.CHART_LEFT_OUT) + audit.CHART_LEFT_OUT


def _drop_filters(root: markup.Element) -> None:
    """A filter lists the values that it lets through."""
    for each in list(root.iter(tag("filterColumn"))):
        markup.remove(each)


def _seeds(add_in: AddInCalls) -> str:
    used = sorted(add_in.seeds.items())
    return "; ".join(f"{name}: {', '.join(sorted(seeds))}" for name, seeds in used)[:30_000] or "none needed"


def _add_audit(
    document: Document,
    styles: Styles,
    record: Audit,
    watched: tuple[Worksheet, list[watch.Watch]],
    in_sight: Place | None,
) -> str:
    """Add the audit sheet and the notices, and seal the watch sheet. Returns the digest of the inputs."""
    sheet, watches = watched
    digest = watch.copies_digest(sheet, watches, watch.INPUTS)
    flexes = flex.flex_flags(sheet.name, watches)
    entries = [*record.entries, *flex.define_flexed(document, flexes)]
    on_audit = audit.write_audit(document, styles, replace(record, digest=digest, entries=entries))
    if in_sight is None:
        document.activate(on_audit.sheet)
    places = [place for place in (in_sight, on_audit) if place]
    notice.write_notices(document, places, styles.of(style.WARNING), sheet.name, len(watches), flexes)
    fingerprints.write_fingerprints(sheet, fingerprints.fingerprints(document, sheet, watches), watches)
    return digest
