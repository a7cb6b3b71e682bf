"""The wait after an edit, in every template. `python -m benchmarks.edits hedge` runs one.

Excel calls again each formula that depends on the edited cells. The figure is the processor time of those calls in the
engine, less the ones whose inputs it remembers, in units of `import pandas`. Each edit is of values not seen before.
One input stands for all that reach the same calls. The slowest edit is reported, as the best of three.
"""

from __future__ import annotations

import re
import sys
import tempfile
import time
from collections import Counter, defaultdict
from functools import cache
from pathlib import Path
from unittest import mock

import workbooks
from benchmarks.timing import pandas_import_time, report
from tests.support.com import windows_xlwings
from tests.support.sheets import READS, ComRange, ComSheet, Part
from tests.support.vba import MISSING, AddIn
from xl_addin.declaration import WorksheetFunction
from xl_addin.excel.builder import build_add_in
from xl_addin.headless import pricing
from xl_addin.headless.add_in import AddInCalls
from xl_addin.spreadsheet.addresses import Area
from xl_addin.spreadsheet.calculation.values import Array
from xl_addin.spreadsheet.names import fixed_area

EDIT_LIMIT, RECORD_LIMIT = 1, 4
EDIT_LIMITS = {"deal": 2}
"""For a template that is allowed a longer wait after an edit."""

TERMS = re.compile(
    "strike|cap$|years|life|terms|confidence|commission|expenses|tax|tick|notional|ratio$|_day$|hedges|price|tariff|"
    "premium|bonus|cost|capex|opex|budget|rate$|inflation|loans|dscr|gearing|margin|volume|share"
)
"""The names of the inputs that are a term, a price or a cost."""


class Calls(AddInCalls):
    """`made` holds the cell, function and arguments of each call in the last calculation."""

    def start(self):
        super().start()
        self.made = []

    def call(self, evaluator, name, arguments):
        result = super().call(evaluator, name, arguments)
        self.made.append((evaluator.place, name, [_plain(evaluator, each) for each in arguments]))
        return result


def _plain(evaluator, argument):
    contents = argument if isinstance(argument, Area) else evaluator.contents(argument)
    return contents.grid() if isinstance(contents, Array) else contents


class Template:
    def __init__(self, name, folder):
        workbooks.build(name, folder / f"{name}.xlsx")
        self.document, self.calls = pricing.open_document(folder / f"{name}.xlsx"), Calls()
        self.calculation = pricing.recalculate(self.document, add_in=self.calls)
        self.made, self.steps = self.calls.made, Counter()
        areas = {key[1]: fixed_area(self.document, each) for key, each in self.document.names.items()}
        self.areas = {name: area for name, area in areas.items() if area}
        self.readers = defaultdict(lambda: defaultdict(list))
        for place, reads in self.calculation.reads.items():
            for area in reads:
                self.readers[area.sheet][area].append(place)
        self.spills = {place: formula.area for place, formula in self.calculation.formulas.items()}
        self.readers_of = cache(self._readers_of)

    def _readers_of(self, area):
        return {
            place for read, places in self.readers[area.sheet].items() if read.meets(area) for place in places
        }

    def calls_after(self, name):
        """Those of the formulas that depend on a name's cells."""
        changed, due = [self.areas[name]], set()
        while changed:
            more = self.readers_of(changed.pop()) - due
            due |= more
            changed += [self.spills[place] for place in more]
        return [call for call in self.made if call[0] in due]

    def numbers(self, name):
        """The typed numbers of a range, less the dates, years or labels in a table's first column."""
        area = self.areas[name]
        sheet = self.document.sheets[area.sheet]
        return {
            (row, column): value
            for column in range(area.left + (area.width > 1), area.right + 1)
            for row, value in sheet.values.get(column, {}).items()
            if area.top <= row <= area.bottom and type(value) is float and value
            if (area.sheet, row, column) not in sheet.formulas
        }

    def wait(self, name):
        """Seconds by function after a change of every number of a record, or of one of an input; None on an error."""
        self.steps[name] += 1
        sheet, step, before = (
            self.document.sheets[self.areas[name].sheet],
            self.steps[name],
            self.numbers(name),
        )
        if name.startswith("data_"):
            changed = {at: value * (1 - step / 1000) for at, value in before.items()}
        else:
            at, value = min(before.items())
            changed = {at: value + step if value.is_integer() else value * (1 - step / 1000)}
        seconds, evaluate = Counter(), WorksheetFunction.evaluate

        def timed(function, *values):
            start = time.process_time()
            result = evaluate(function, *values)
            seconds[function.name] += time.process_time() - start
            return result

        for at, value in changed.items():
            sheet.put(*at, value)
        with mock.patch.object(WorksheetFunction, "evaluate", timed):
            problems = pricing.recalculate(self.document, add_in=self.calls).problems
        for at in changed:
            sheet.put(*at, before[at])
        return None if problems else seconds

    def report_slowest(self, what, names, unit, limit):
        groups, waits = defaultdict(list), {}
        for name in filter(self.numbers, names):
            if reached := frozenset(place for place, *_ in self.calls_after(name)):
                groups[reached].append(name)
        for group in groups.values():
            for name in group:
                if (seconds := self.wait(name)) is not None:
                    waits[name] = seconds
                    break
            else:
                print(f"| {what} | | | NOT MEASURED, as the edit gives an error: {', '.join(group)} |")
        if not waits:
            print(f"| {what} | | | no call was timed |")
            return
        name = max(waits, key=lambda name: waits[name].total())
        runs = [waits[name], self.wait(name), self.wait(name)]
        seconds = min(filter(None, runs), key=Counter.total, default=Counter())
        most = ", ".join(f"{function} {spent / unit:.2f}" for function, spent in seconds.most_common(3))
        detail = f"{name}, {len(self.calls_after(name))} calls: {most}"
        report(what, seconds.total() / unit, at_most=limit, detail=detail)

    def records(self):
        """The names of raw data, less those of their parts."""
        data = {name: area for name, area in self.areas.items() if name.startswith("data_")}
        return [
            name
            for name, area in data.items()
            if all(area.size >= other.size for other in data.values() if area.meets(other))
        ]


def com_reads(template, name, folder):
    """Of Excel's members, by Python: through our VBA, and through xlwings' own wrappers, which send every range."""
    sheets = {title: ComSheet() for title in template.document.sheets}
    for title, sheet in template.document.sheets.items():
        sheets[title].values = {
            (row, at): cell for at, cells in sheet.values.items() for row, cell in cells.items()
        }
        sheets[title].formulas = {place[1:]: formula.text for place, formula in sheet.formulas.items()}
    build_add_in(folder / "windcore.xlam", "C:\\env\\python.exe")
    ours = theirs = 0
    with windows_xlwings() as (udfs, _):

        def reads(*call):
            READS.clear()
            udfs.call_udf(*call)
            return float(READS.total())

        excel = AddIn(folder / "windcore.xlam", Part(load=str, activate=lambda *_: Part(CallUDF=reads)))
        for place, function, arguments in template.calls_after(name):
            given = [
                ComRange(sheets[each.sheet], *each[1:]) if isinstance(each, Area) else each
                for each in arguments
            ]
            caller = sheets[place.sheet].Cells(*place[1:])
            ours += excel.enter(function, *given, caller=caller)
            given += [MISSING] * (len(template.calls.names[function].parameters) - len(given))
            theirs += reads("xl_addin.excel.udfs", function, (*given, caller))
    return ours, theirs


def main() -> None:
    unit = pandas_import_time()
    for name in sys.argv[1:] or workbooks.TEMPLATES:
        with tempfile.TemporaryDirectory() as folder:
            template = Template(name, Path(folder))
            if name == "hedge":
                ours, theirs = com_reads(template, "in_strike", Path(folder))
                detail = f"{len(template.calls_after('in_strike'))} calls; {theirs:.0f} through xlwings' own wrappers"
                report("hedge: COM reads after a new strike", ours, at_most=199, detail=detail)
        inputs = [each for each in template.areas if each.startswith("in_") and TERMS.search(each)]
        template.report_slowest(f"{name}: an edit", inputs, unit, EDIT_LIMITS.get(name, EDIT_LIMIT))
        template.report_slowest(f"{name}: a new record", template.records(), unit, RECORD_LIMIT)


if __name__ == "__main__":
    main()
