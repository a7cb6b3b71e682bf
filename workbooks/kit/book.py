"""A template workbook: a summary first, the builder's sheets, and the checks last."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import replace
from pathlib import Path

import pandas as pd
from xlsxwriter.utility import quote_sheetname, xl_col_to_name

from workbooks import style
from workbooks.kit import checks
from workbooks.kit.registry import Registry
from workbooks.kit.sample_rows import SampleColumn
from workbooks.kit.sheet import FORM_WIDTHS, LABEL, TIME_FORMATS, Sheet
from workbooks.kit.spill import reference
from workbooks.kit.wording import expression
from workbooks.records import WIND_RECORDS

_MOST_FORMATS = 200


class Book(Registry):
    def __init__(self, template: str, path: Path, reserved: Collection[str] = ()) -> None:
        super().__init__(template, path, reserved)
        self._sheets: list[Sheet] = []
        self._unprinted: dict[Sheet, int] = {}
        self._credits: dict[str, tuple[Sheet, int, int, list[str]]] = {}

    def summary(self, title: str, subtitle: str, widths: Sequence[float] = (40, 18, 14, 2, 80)) -> Sheet:
        """The first sheet, of one page, with the master check and the cell where a shared copy shows its notice."""
        sheet = self.sheet("Summary", title, subtitle, widths)
        sheet.worksheet.fit_to_pages(1, 1)
        self.define("share_notice", sheet.put(2, LABEL, None, style.WARNING))
        checks.light(sheet, sheet.row, sheet.row)
        count = '=IF(COUNT(check_order)=0,"",COUNT(check_order)&" listed below")'
        sheet.line(None, "Model checks", "=check_master", count, look=checks.MASTER)
        return sheet

    def list_alerts(self, rows: int = 6, columns: int | None = None) -> None:
        """List what fails and what alerts on the summary's next rows. If not called, it goes at the foot."""
        checks.list_alerts(self._sheets[0], rows, columns)

    def sheet(
        self,
        name: str,
        title: str,
        subtitle: str,
        widths: Sequence[float] = FORM_WIDTHS,
        *,
        prints: bool = True,
    ) -> Sheet:
        """A sheet under its title. `widths` are those of columns B, C and on. Workings do not print."""
        sheet = Sheet(self, name, widths)
        sheet.heading(title, subtitle)
        self._sheets.append(sheet)
        if not prints:
            self._unprinted[sheet] = 0
        return sheet

    def record(
        self,
        data: pd.DataFrame,
        names: Sequence[str],
        formats: Sequence[str],
        notes: Sequence[str],
        *,
        sheet_name: str = "Record",
        area: str = "data_record",
    ) -> Sheet:
        """A sheet of raw data under a header row, which a record of any length can be pasted over.

        `names` are given to the whole columns, and `area` to all of them; each starts with `data_`. Import data
        fills `data_record` with times, values and, if there is a third column, their spread. The notes from
        the one that starts "The sample is" leave with the sample. A short paste is an error. It does not print.
        """
        sheet = Sheet(self, sheet_name, ())
        worksheet, tab = sheet.worksheet, quote_sheetname(sheet_name)
        for column, (header, name, number_format) in enumerate(zip(data, names, formats, strict=True)):
            look = self.format(replace(style.INPUT, border=None, fill=None).showing(number_format))
            worksheet.set_column(column, column, 17, look)
            sheet.put(0, column, header, replace(style.HEADER, align="right"))
            for row, value in enumerate(data[header].tolist(), start=1):
                if not pd.isna(value):
                    worksheet.write(row, column, value, look)
            self.define(name, f"{tab}!${xl_col_to_name(column)}:${xl_col_to_name(column)}")
        self.define(area, f"{tab}!$A:${xl_col_to_name(len(names) - 1)}")
        beside = len(names) + 1
        worksheet.set_row(0, 28)
        worksheet.set_column(beside - 1, beside - 1, 3)
        worksheet.set_column(beside, beside, 100)
        credit = next((n for n, note in enumerate(notes) if note.startswith("The sample is")), len(notes))
        for row, note in enumerate(notes[:credit], start=1):
            sheet.put(row, beside, note, style.NOTE)
        self._credits[area] = (sheet, credit + 1, beside, list(notes[credit:]))
        columns = [
            SampleColumn(name, data[header].tolist()) for name, header in zip(names, data, strict=True)
        ]
        self.guard_sample(
            area, f"the record on the sheet {sheet_name}", columns, timed=formats[0] in TIME_FORMATS
        )
        sheet.freeze(1)
        self._unprinted[sheet] = beside - 1
        return sheet

    def close(self) -> None:
        if self.omissions:
            raise ValueError("\n".join(self.omissions))
        if "check_list" not in self._names:
            self._sheets[0].row = self._sheets[0].foot
            self.list_alerts()
        self._write_credits()
        subtitle = "A check must pass; an alert is a warning. Each says here what is wrong and what to do."
        checks.write_checks(self, self.sheet("Checks", "Checks", subtitle, checks.WIDTHS))
        if self._lists:
            subtitle, widths = "The choices of the longer drop-downs.", [45] * len(self._lists)
            sheet = self.sheet("Lists", "Lists", subtitle, widths, prints=False)
            for column, choices in enumerate(self._lists, start=LABEL):
                for row, choice in enumerate(choices, start=sheet.row):
                    sheet.put(row, column, choice)
        for sheet in self._sheets:
            sheet.paginate()
        for sheet, empty_column in self._unprinted.items():
            sheet.leave_unprinted(empty_column)
        for name, formula in self._names.items():
            self.workbook.define_name(name, f"={formula}")
        if len({look.num_format for look in self.workbook.formats}) > _MOST_FORMATS:
            raise ValueError("Excel cannot hold so many number formats: give fewer plain labels")
        self.workbook.close()

    def _write_credits(self) -> None:
        """What belongs to a record's sample stands beside it, in the range that Import data replaces."""

        def formula(area: str, value: str | float) -> str:
            return f'IF({self.is_sample(area)},{expression(value)},"")'

        for area, (sheet, top, column, notes) in self._credits.items():
            lines = [*((None, note) for note in notes), *self._sample_texts.pop(area, {}).items()]
            for row, (name, value) in enumerate(lines, start=top):
                cell = sheet.put(row, column, f"={formula(area, value)}", replace(style.NOTE, align="left"))
                if name:
                    self.define(name, cell)
            if lines:
                source = reference(sheet.name, top, column, top + len(lines) - 1, column)
                self.define(area.replace("data_", "source_", 1), source)
                if area in WIND_RECORDS:
                    self.alert_if_assumed(area.replace("data_", "source_", 1), sheet.name)
        for area, texts in self._sample_texts.items():
            for name, value in texts.items():
                self.define(name, formula(area, value))
