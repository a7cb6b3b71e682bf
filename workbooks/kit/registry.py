"""What the sheets of a template share: its formats, names, drop-down lists, inputs and tests."""

from __future__ import annotations

import datetime as dt
from collections import defaultdict
from collections.abc import Collection, Sequence
from pathlib import Path
from typing import Any

import xlsxwriter

from workbooks import style
from workbooks.kit.entry import FAILED, LOOK, Entry, Fault, Test, shown
from workbooks.kit.sample_rows import SampleColumn, is_mixed, sample_flag
from workbooks.kit.spill import reference
from workbooks.kit.validation import Between
from workbooks.kit.wording import expression, fixed, percent, quoted, words
from workbooks.records import ASSUMED_UNIT
from workbooks.style import Style

_CREATED = dt.datetime(2026, 1, 1)  # Fixed, so that a builder always writes the same bytes.
_INLINE_LIST_LIMIT = 255


class Registry:
    """`reserved` are the names of functions, which a defined name would shadow."""

    def __init__(self, template: str, path: Path, reserved: Collection[str] = ()) -> None:
        self.template = template
        defaults = {"font_name": style.FONT, "font_size": 10}
        self.workbook = xlsxwriter.Workbook(path, {"default_format_properties": defaults, "in_memory": True})
        self.workbook.set_properties({"title": f"windcore {template} template", "created": _CREATED})
        self.entries: list[Entry] = []
        self.input_tests: list[Test] = []
        self.checks: list[Test] = []
        self.alerts: list[Test] = []
        self.samples: dict[str, tuple[str, str]] = {}
        self.omissions: list[str] = []
        self._reserved = {name.upper() for name in reserved}
        self._sample_texts: dict[str, dict[str, str | float]] = defaultdict(dict)
        self._formats: dict[Style, Any] = {}
        self._names: dict[str, str] = {}
        self._lists: list[Sequence[str]] = []

    def check(self, label: str, condition: str, otherwise: str) -> None:
        """A native `condition`, without its `=`, that must be TRUE for the model to be trusted.

        `label` says what then holds. `otherwise` says what is wrong and what to do; it may be a formula.
        """
        self.checks.append(self._test(label, condition, FAILED, otherwise))

    def alert(self, label: str, condition: str, otherwise: str) -> None:
        """Like `check`, for a condition that deserves a look when FALSE but does not fail the master check."""
        self.alerts.append(self._test(label, condition, LOOK, otherwise))

    def identity(self, label: str, condition: str) -> None:
        """A check that no input can fail, such as two routes to one figure."""
        cure = "A formula may have been typed over: restore it from a new copy of the template."
        self.check(label, condition, f"This should always hold, and does not: {label}. {cure}")

    def _test(self, label: str, condition: str, status: str, otherwise: str) -> Test:
        return Test(label, (Fault(f"NOT({condition})", status, otherwise),))

    def plausible(
        self,
        label: str,
        figure: str,
        usual: tuple[float | str, float | str],
        unit: str,
        number_format: str,
        advice: str,
        *,
        when: str = "",
    ) -> None:
        """Alert when a derived `figure` is a number outside `usual`, whose ends may be expressions too.

        `advice` is a sentence that names, by their labels, the inputs to look at.
        """
        places = len(number_format.partition(".")[2].rstrip('%"x'))
        say = percent if "%" in number_format else fixed
        ends = [
            say(end, places) if isinstance(end, str) else quoted(shown(end, number_format)) for end in usual
        ]
        unit = f" {unit}" if unit else ""
        outside = f"OR({figure}<{usual[0]},{figure}>{usual[1]})"
        same = ",".join(f"{say(figure, places)}={say(str(end), places)}" for end in usual)
        value = f"IF(OR({same}),{say(figure, places + 4)},{say(figure, places)})"
        sentence = words(f"{label} is {{}}{unit}, where {{}} to {{}} is usual. {advice}", value, *ends)
        fault = Fault(f"IF(ISTEXT({figure}),FALSE,{outside})", LOOK, sentence)
        self.alerts.append(Test(words(f"{label} is from {{}} to {{}}{unit}", *ends), (fault,), when))

    def alert_if_assumed(self, source: str, sheet: str) -> None:
        """`source` names the notes beside a wind record. Knots at a calm site look like m/s at a windy one."""
        sentence = (
            f"The wind on {sheet} came from a file with no unit, and m/s was assumed. If that is wrong, so is every "
            "result. Import it again with its unit, or delete the note there."
        )
        fault = Fault(f"ISNUMBER(FIND({quoted(ASSUMED_UNIT)},INDEX({source},1,1)))", LOOK, sentence)
        # As a test of an input, it is listed before the alerts that it may cause.
        self.input_tests.append(Test(f"The wind on {sheet} was not imported with an assumed unit", (fault,)))

    def is_sample(self, area: str = "data_record") -> str:
        """The name of a cell that is TRUE while a record or an input table starts as its sample does."""
        return sample_flag(area)

    def while_sample(self, value: str | float, area: str = "data_record", otherwise: str = "") -> str:
        """A formula for the sample's name, credit or error figure, which leaves with the sample.

        It may be an input's value, to be typed over. Import data erases `value` itself, with the credit.
        """
        texts = self._sample_texts[area]
        name = f"{area.partition('_')[2]}_sample_{len(texts) + 1}"
        texts[name] = value
        return f'=IF({name}="",{expression(otherwise)},{name})'

    def declare(self, entry: Entry) -> None:
        """Validate and test an input. `Sheet.input` and `Sheet.input_table` do this for theirs."""
        self.entries.append(entry)
        source: str | list[str] | None = None
        choices = None
        if entry.valid and not isinstance(entry.valid, Between):
            source, choices = list(entry.valid), f"{{{','.join(map(quoted, entry.valid))}}}"
            if len(",".join(source)) > _INLINE_LIST_LIMIT or any("," in choice for choice in source):
                self._lists.append(source)
                choices = reference("Lists", 3, len(self._lists), 2 + len(source), len(self._lists))
                source = f"={choices}"
        top, *rest = entry.area
        worksheet = self.workbook.get_worksheet_by_name(entry.sheet)
        worksheet.data_validation(top + bool(entry.in_use), *rest, entry.validation(source))
        if entry.lacks:
            self.omissions.append(f"{entry.title} lacks {entry.lacks}")
        elif (test := entry.test(choices)).faults:
            self.input_tests.append(test)

    def guard_sample(
        self, area: str, title: str, columns: Sequence[SampleColumn], *, timed: bool, when: str = ""
    ) -> None:
        """Fail if own rows were pasted over only part of a sample. With `timed`, the first column holds its times.

        `Book.record` and `Sheet.input_table` do this for theirs. `title` names the range in a sentence.
        """
        values = [column for column in columns[timed:] if column]
        if not values:
            return
        self.samples[area] = (f"{title[0].upper()}{title[1:]} is the sample", values[0].starts_as_sample)
        sentence = (
            f"Part of the sample is left in {title}, under or beside your own rows. "
            "Clear all of its rows, then paste yours again."
        )
        fault = Fault(is_mixed(values, columns[0] if timed else None), FAILED, sentence)
        self.input_tests.append(Test(f"Nothing of the sample is mixed into {title}", (fault,), when))

    def define(self, name: str, formula: str) -> None:
        if name.rpartition("!")[2].upper() in self._reserved:
            raise ValueError(f"the name {name} would shadow the function {name.upper()}")
        if self._names.setdefault(name, formula) != formula:
            raise ValueError(f"the name {name} is defined twice")

    def format(self, look: Style) -> Any:
        if look not in self._formats:
            self._formats[look] = self.workbook.add_format(style.xlsxwriter_properties(look))
        return self._formats[look]
