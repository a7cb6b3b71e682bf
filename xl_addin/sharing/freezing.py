"""Turning what only the add-in, or only a recent Excel, can work out into values and plain ranges."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cache, partial

from windcore.errors import InputError
from workbooks.charts import SERIES_PREFIXES
from xl_addin.headless.prefixes import without_prefixes
from xl_addin.sharing import audit, lineage
from xl_addin.sharing.audit import Entry
from xl_addin.spreadsheet.addresses import Area, Place
from xl_addin.spreadsheet.calculation.run import Calculation
from xl_addin.spreadsheet.cell_index import CellIndex
from xl_addin.spreadsheet.charts import areas_of, edit_charts
from xl_addin.spreadsheet.formulas.rewriting import links_in, with_plain_ranges
from xl_addin.spreadsheet.formulas.tree import Call, Name
from xl_addin.spreadsheet.links import rule_formulas
from xl_addin.spreadsheet.xlsx import markup
from xl_addin.spreadsheet.xlsx.document import DefinedName
from xl_addin.spreadsheet.xlsx.markup import Element
from xl_addin.spreadsheet.xlsx.worksheet import Formula

_RULES = ("cfRule", "dataValidation", "sparkline")
_FOLDERS_OF_A_LINK = re.compile(r"""(?<![\w\]'])'(?:[^'"]|'')*[\\/](?=(?:[^'"\\/]|'')*'[!#])""")
"""Excel stores a link by its number, but other programs write its path into the formula."""


@dataclass
class PlainRanges:
    """What spills and names come to, worked out while their formulas are still there.

    `anchors` are the formulas whose spill has been written as a plain range. A name of None is to be dropped.
    """

    calculation: Calculation
    anchors: set[Place] = field(default_factory=set)
    formulas: dict[Place, str] = field(default_factory=dict)
    names: dict[DefinedName, str | None] = field(default_factory=dict)
    entries: list[Entry] = field(default_factory=list)
    dropped_rules: int = 0
    unlinked_series: int = 0

    def plain(self, text: str, place: Place | None, *, strictly: bool = False) -> str:
        def range_of(spill: str) -> str:
            area = self.calculation.value_of(spill, place)
            if isinstance(area, Area):
                self.anchors.add(area.corner)
                return area.reference
            if strictly:
                raise InputError(f"{place} cannot be shared: {spill} cannot be written as a plain range")
            return "#REF!"

        return with_plain_ranges(text, range_of)


def add_in_formulas(calculation: Calculation) -> set[Place]:
    """The formulas that call the add-in, themselves, through a name, or in the cases of a data table."""
    return _those_that(lineage.needs_add_in, calculation) | (
        calculation.add_in.callers & calculation.patterns.keys()
    )


def linked_formulas(calculation: Calculation) -> set[Place]:
    """The formulas that need another workbook or add-in, and the data tables whose cases need one of those."""
    linked, unchecked = _those_that(lineage.needs_another_file, calculation), calculation.unchecked
    reasons = {unchecked[place] for place in linked & unchecked.keys()}
    tables = (place for place in unchecked if calculation.formulas[place].kind == "data table")
    return linked | {place for place in tables if any(reason in unchecked[place] for reason in reasons)}


def _those_that(need: Callable[[Calculation, str, str], bool], calculation: Calculation) -> set[Place]:
    needs = cache(partial(need, calculation))
    return {place for place, pattern in calculation.patterns.items() if needs(pattern.text, place.sheet)}


def plan_plain_ranges(calculation: Calculation, frozen: set[Place]) -> PlainRanges:
    """Charts and rules are rewritten at once, as no calculation reads them."""
    plan = PlainRanges(calculation)
    for place, formula in calculation.formulas.items():
        if place not in frozen and ("#" in formula.text or "ANCHORARRAY" in formula.text.upper()):
            text = plan.plain(formula.own_text, place, strictly=True)
            if text != formula.own_text:
                plan.formulas[place] = text
    for name in calculation.document.names.values():
        _plan_name(plan, name)
    _rewrite_charts(plan)
    _rewrite_rules(plan)
    return plan


def _plan_name(plan: PlainRanges, name: DefinedName) -> None:
    calculation = plan.calculation
    is_foreign = lineage.needs_another_file(calculation, name.text, name.sheet) or links_in(
        without_prefixes(name.text)
    )
    if is_foreign or name.name.lower().startswith(("_xlfn.", "_xludf.", "_xll.")):
        plan.names[name] = None
        return
    place = Place(name.sheet, 1, 1) if name.sheet in calculation.document.sheets else None
    text: str | None = None
    if not lineage.needs_add_in(calculation, name.text, name.sheet):
        text = plan.plain(name.text, place)
    if name.name.lower().startswith(SERIES_PREFIXES) and isinstance(
        area := calculation.value_of(name.text, place), Area
    ):
        text = area.reference
    if text != name.text:
        plan.names[name] = text
        plan.entries.append(Entry(name.sheet or "", name.name, audit.NAME, without_prefixes(name.text)))


def _rewrite_charts(plan: PlainRanges) -> None:
    calculation = plan.calculation
    changed = {name.key[1] for name in plan.names}
    entries: dict[Entry, None] = {}

    def rewrite(reference: Element) -> None:
        parts = list(lineage.parts_of(calculation, reference.text, None))
        areas = areas_of(calculation, reference.text)
        if lineage.needs_another_file(calculation, reference.text, None):
            reference.text = "#REF!"  # As Excel leaves a series whose cells are gone.
            plan.unlinked_series += 1
        elif any(
            isinstance(part, Call | Name) and part.name.lower() in (*changed, "anchorarray") for part in parts
        ):
            if len(areas) != 1:
                raise InputError(
                    f"the workbook cannot be shared: a chart's series, {reference.text}, is not one range"
                )
            entries[Entry(areas[0].sheet, areas[0].address, audit.SERIES, reference.text)] = None
            reference.text = areas[0].reference

    edit_charts(calculation.document, rewrite)
    plan.entries += entries


def _rewrite_rules(plan: PlainRanges) -> None:
    calculation, document = plan.calculation, plan.calculation.document

    def rewrite(root: Element, sheet: str) -> None:
        for element in rule_formulas(root):
            if root not in element.iterancestors():
                continue  # It went with its rule.
            key = (calculation, element.text, sheet)
            if not (lineage.needs_add_in(*key) or lineage.needs_another_file(*key)):
                element.text = plan.plain(element.text, Place(sheet, 1, 1))
            elif rules := [each for each in element.iterancestors() if markup.local_name(each) in _RULES]:
                _drop_rule(rules[0])
                plan.dropped_rules += 1
            else:
                markup.remove(element)

    for part, sheet in document.rule_parts.items():
        document.edit(part, partial(rewrite, sheet=sheet))


def _drop_rule(rule: Element) -> None:
    is_last_sparkline = markup.local_name(rule) == "sparkline" and len(rule.getparent()) == 1
    markup.remove_with_emptied(rule.getparent().getparent() if is_last_sparkline else rule)


def freeze(plan: PlainRanges, frozen: Iterable[Place], linked: Mapping[Place, str]) -> list[Entry]:
    """Take out the formulas at `frozen`, leaving their values, and carry out the plan. Returns what was done.

    Those that are `linked` are listed as it says, and cannot be put back.
    """
    document, formulas = plan.calculation.document, plan.calculation.formulas
    order = {name: number for number, name in enumerate(document.sheets)}
    frozen = set(frozen)
    entries = []
    for place in sorted(frozen | plan.formulas.keys(), key=lambda place: (order[place.sheet], place)):
        sheet, formula = document.sheets[place.sheet], formulas[place]
        what = audit.FROZEN[formula.kind] if place in frozen else audit.PLAIN_RANGES
        written = without_prefixes(formula.own_text)
        if place in linked:
            what, written = linked[place], _FOLDERS_OF_A_LINK.sub("'", written)
        entries.append(Entry(place.sheet, formula.area.address, what, written))
        rewritten = (
            None
            if place in frozen
            else replace(formula, text=plan.formulas[place], origin=place, attributes={})
        )
        sheet.set_formula(place, rewritten)
    _keep_empty_text(plan.calculation, frozen)
    for name, text in plan.names.items():
        if text is None:
            document.undefine(name)
        else:
            document.define(replace(name, text=text))
    return entries + plan.entries


def _keep_empty_text(calculation: Calculation, frozen: set[Place]) -> None:
    """LibreOffice and openpyxl read typed empty text as a blank. Where a live formula would see that, it is `=""`."""
    sheets = calculation.document.sheets
    empty = CellIndex(
        cell
        for place in frozen
        for cell, value in sheets[place.sheet].cells(calculation.formulas[place].area)
        if value == ""
    )
    for area in {area for place, areas in calculation.reads.items() if place not in frozen for area in areas}:
        for cell in empty.within(area):
            empty.discard(cell)
            sheets[cell.sheet].set_formula(cell, Formula.at(cell, '""'))
