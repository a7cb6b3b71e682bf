"""Writing a shared copy."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from windcore import __version__
from windcore.errors import InputError
from workbooks import style
from xl_addin.headless import pricing
from xl_addin.headless.add_in import AddInCalls
from xl_addin.headless.pages import DrawnPage
from xl_addin.interface import Block, Page
from xl_addin.sharing import (
    audit,
    fingerprints,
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
from xl_addin.spreadsheet.cell_index import CellIndex
from xl_addin.spreadsheet.charts import areas_of, edit_charts, refresh_charts, title_end
from xl_addin.spreadsheet.reporting import Problem, Progress
from xl_addin.spreadsheet.xlsx import markup
from xl_addin.spreadsheet.xlsx.document import Document
from xl_addin.spreadsheet.xlsx.markup import tag
from xl_addin.spreadsheet.xlsx.styles import Styles

_ERRORS_NAMED = 10


@dataclass(frozen=True)
class Shared:
    """How many formulas were frozen, the digest of their inputs, and the ranges and sheets left out."""

    frozen: int
    digest: str
    left_out: tuple[str, ...]
    notes: tuple[str, ...]


def share(
    source: Path | str, target: Path | str, *, without_data: bool = False, progress: Progress | None = None
) -> Shared:
    """Price a workbook and write a plain .xlsx that needs no add-in. One that holds errors is refused."""
    if without_data and Path(source).resolve() == Path(target).resolve():
        raise InputError(
            "a copy without the record cannot replace the workbook that holds it; choose another name"
        )
    document = _open(Path(source), Path(target))
    people = privacy.people_of(document)
    shortened = typed_text.drop_folders_from_cells(document)
    add_in = AddInCalls()
    calculation = pricing.recalculate(document, add_in=add_in, progress=progress)
    _refuse_errors(document, calculation.problems)
    calculation.report("Writing the shared copy")
    styles = Styles(document)

    frozen = freezing.add_in_formulas(calculation)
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

    entries = freezing.freeze(plan, frozen)
    if raw:
        entries = _leave_out(calculation, raw, entries, styles)
        inputs = {area for area in inputs if area.sheet not in raw.studies}
        frozen_areas = [area for area in frozen_areas if area.sheet not in raw.studies]
        in_sight = None if in_sight and in_sight.sheet in raw.studies else in_sight
    if in_sight:
        entries.append(Entry(in_sight.sheet, in_sight.address, audit.NOTICE))
    notes = [*calculation.notes, *pricing.pivot_notes(document), *_notes(document, plan, raw)]
    digest = _add_audit(
        calculation, add_in, styles, entries, inputs, frozen_areas, in_sight, has_data=raw is None
    )

    privacy.make_anonymous(document, people)
    if shortened := shortened + typed_text.drop_folders_elsewhere(document):
        notes.append(f"Folders were taken out of the paths in: {typed_text.listed(shortened)}.")
    if named := typed_text.mentions(document, people):
        notes.append(f"An author's name is typed, and so stays, in: {typed_text.listed(named)}.")
    privacy.drop_unused_text(document)
    document.root.find(tag("calcPr")).attrib.pop("calcMode", None)  # The notice needs automatic calculation.
    document.save(Path(target))
    left_out = tuple(
        entry.sheet + f"!{entry.cells}" * bool(entry.cells)
        for entry in entries
        if entry.what == audit.LEFT_OUT
    )
    return Shared(len(frozen), digest, left_out, tuple(notes))


def _open(source: Path, target: Path) -> Document:
    if target.suffix.lower() != ".xlsx":
        raise InputError(f"cannot write {target.name}: a shared copy's name must end in .xlsx")
    document = pricing.open_document(source)
    if document.find_name(audit.AUDIT_NAME) or document.find_name(watch.WATCH_NAME):
        raise InputError(f"{source.name} is a shared copy already: send it as it is, or make it live first")
    privacy.refuse_active_content(document)
    return document


def _refuse_errors(document: Document, problems: Sequence[Problem]) -> None:
    if problems:
        lines = [f"  {problem}" for problem in problems[:_ERRORS_NAMED]]
        if len(problems) > _ERRORS_NAMED:
            lines.append(f"  and {len(problems) - _ERRORS_NAMED:,} more, which pricing it lists")
        raise InputError("\n".join([f"{document.package.name} is not shared, as it holds errors:", *lines]))


def _notes(document: Document, plan: freezing.PlainRanges, raw: RawData | None) -> Iterator[str]:
    if plan.dropped_rules:
        yield f"Conditional formats and validations dropped, as they need the add-in: {plan.dropped_rules}."
    if hidden := document.hidden_sheets:
        yield f"The reader can open these hidden sheets: {typed_text.listed(hidden)}."
    if raw and raw.doubtful:
        yield (
            f"These long runs of typed numbers stay: {typed_text.listed(list(map(str, raw.doubtful)))}. "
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
        is_cell = entry.what in (*audit.FROZEN.values(), audit.PLAIN_RANGES)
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


def _add_audit(
    calculation: Calculation,
    add_in: AddInCalls,
    styles: Styles,
    entries: list[Entry],
    inputs: set[Area],
    frozen: list[Area],
    in_sight: Place | None,
    *,
    has_data: bool,
) -> str:
    """Add the watch sheet, the audit sheet and the notices. Returns the digest of the inputs."""
    document = calculation.document
    watch_sheet, watches = watch.write_watch(document, inputs, frozen)
    digest = watch.copies_digest(watch_sheet, watches, [watch.INPUT])
    used = sorted(add_in.seeds.items())
    seeds = "; ".join(f"{name}: {', '.join(sorted(seeds))}" for name, seeds in used)[:30_000] or "none needed"
    on_audit = audit.write_audit(
        document, styles, Audit(__version__, calculation.now, seeds, digest, has_data, entries)
    )
    if in_sight is None:
        document.activate(on_audit.sheet)
    places = [place for place in (in_sight, on_audit) if place]
    notice.write_notices(document, places, styles.of(style.WARNING), watch_sheet.name, len(watches))
    fingerprints.write_fingerprints(
        watch_sheet, fingerprints.fingerprints(document, watch_sheet, watches), watches
    )
    return digest
