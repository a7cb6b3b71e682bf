"""The sheet Checks, and the list on the summary of what it finds."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from xlsxwriter.utility import xl_rowcol_to_cell

from workbooks import FORMAT_VERSION, style
from workbooks.kit.entry import FAILED, LOOK, Fault, Test
from workbooks.kit.registry import Registry
from workbooks.kit.sheet import LABEL, VALUE, Sheet
from workbooks.kit.spill import reference
from workbooks.kit.wording import expression, quoted, words

WIDTHS = (70, 16, 80, 8)
ERROR, UNTESTED = "ERROR", "UNTESTED"
"""The status of a check, and of an alert, that reads a cell in error."""

MASTER = replace(style.PLAIN, bold=True)
_SENTENCE, _ORDER = VALUE + 1, VALUE + 2
_TIER = 1000
_COLOURS = {style.GREEN: ["OK"], "#B36B00": ["OK, with alerts", LOOK, UNTESTED], style.RED: [FAILED, ERROR]}
_WRAPPED = replace(style.PLAIN, wrap=True)


def write_checks(book: Registry, sheet: Sheet) -> None:
    """Each test that fires takes a number, by which the summary lists it: the likeliest cause comes first."""
    groups = (("Checks", book.checks, ERROR), ("Alerts", book.alerts, UNTESTED))
    sheet.section("Master check", 3)
    master, first = sheet.row, sheet.row + 2
    sheet.row = first
    for heading, tests, in_error in groups:
        if tests:
            sheet.section(heading, 3)
            for test in tests:
                _write_test(sheet, test, in_error, tier=2 if in_error == ERROR else 4)
    sheet.section("About this workbook", 3)
    sheet.line("windcore_template", "Template", book.template)
    sheet.line("windcore_format", "Format version", FORMAT_VERSION)
    sheet.print_to(sheet.row - 1, _SENTENCE)
    sheet.section("Inputs", 3)
    for area, (label, condition) in book.samples.items():
        sheet.line(book.is_sample(area), label, f"=IFERROR({condition},FALSE)")
    for test in book.input_tests:
        _write_test(sheet, test, ERROR, tier=0)

    last = sheet.row
    labels, statuses = (reference(sheet.name, first, at, last, at) for at in (LABEL, VALUE))
    for name, column in (("check_sentences", _SENTENCE), ("check_order", _ORDER)):
        book.define(name, reference(sheet.name, master + 1, column, last, column))

    def count(*kinds: str) -> str:
        return "+".join(f'COUNTIF({statuses},"{kind}")' for kind in kinds)

    sheet.row = master
    verdict = f'=IF({count(FAILED, ERROR)}>0,"FAILED",IF({count(LOOK, UNTESTED)}>0,"OK, with alerts","OK"))'
    sheet.line("check_master", "All checks", verdict, look=MASTER)
    sentence = (
        'A cell in error stops some tests, such as "{}". '
        "Select the first cell in error and press Explain error, or run windcore price, for its cause."
    )
    faults = tuple(
        Fault(f"{count(kind)}>0", status, words(sentence, f'INDEX({labels},MATCH("{kind}",{statuses},0))'))
        for kind, status in ((ERROR, FAILED), (UNTESTED, LOOK))
    )
    _write_test(sheet, Test("No test reads a cell in error", faults), ERROR, tier=3)
    light(sheet, master, last)


def _write_test(sheet: Sheet, test: Test, in_error: str, tier: int) -> None:
    row = sheet.row
    here = xl_rowcol_to_cell(row, VALUE)
    status = _first_of([(fault.condition, quoted(fault.status)) for fault in test.faults], '"OK"')
    if test.when:
        status = f'IF({test.when},{status},"OK")'
    *others, last = ((fault.condition, expression(fault.sentence)) for fault in test.faults)
    fires = f'OR({here}="{FAILED}",{here}="{LOOK}")'
    plain = f'"This does not hold: "&{xl_rowcol_to_cell(row, LABEL)}'
    sheet.put(row, LABEL, test.label, _WRAPPED)
    sheet.put(row, VALUE, f'=IFERROR({status},"{in_error}")', style.PLAIN.showing(style.GENERAL))
    said = f'=IF({fires},IFERROR({_first_of(others, last[1])},{plain}),"")'
    sheet.put(row, _SENTENCE, said, replace(_WRAPPED, indent=1))
    order = tier * _TIER + row
    sheet.put(
        row, _ORDER, f'=IF({here}="{FAILED}",{order},IF({here}="{LOOK}",{order + _TIER},""))', style.NOTE
    )
    sheet.fit([(test.label, WIDTHS[0] * 1.1), *((fault.sentence, WIDTHS[2] * 1.1) for fault in test.faults)])
    sheet.row += 1


def _first_of(cases: Sequence[tuple[str, str]], otherwise: str) -> str:
    return "".join(f"IF({condition},{result}," for condition, result in cases) + otherwise + ")" * len(cases)


def list_alerts(sheet: Sheet, rows: int, columns: int | None) -> None:
    sheet.section("Checks and alerts", columns)
    for place in range(1, rows + 1):
        sentence = f"INDEX(check_sentences,MATCH(SMALL(check_order,{place}),check_order,0))"
        if place == rows:
            more = f'" And "&(COUNT(check_order)-{rows})&" more: see the sheet Checks."'
            sentence += f'&IF(COUNT(check_order)>{rows},{more},"")'
        none = "Every check passes, and there is no alert." * (place == 1)
        formula = f'=IF(COUNT(check_order)<{place},"{none}",{sentence})'
        sheet.note(formula, columns, style.PLAIN, length=240)
    sheet.book.define("check_list", reference(sheet.name, sheet.row - rows, LABEL, sheet.row - 1, LABEL))


def light(sheet: Sheet, first_row: int, last_row: int) -> None:
    """Colour the statuses in these rows. LibreOffice 7.4 can crash on printing a rule of the kind "begins with"."""
    cell = xl_rowcol_to_cell(first_row, VALUE)
    for colour, statuses in _COLOURS.items():
        tests = ",".join(f'{cell}="{status}"' for status in statuses)
        look = sheet.book.workbook.add_format({"font_color": colour})
        rule = {"type": "formula", "criteria": f"=OR({tests})", "format": look}
        sheet.worksheet.conditional_format(first_row, VALUE, last_row, VALUE, rule)
