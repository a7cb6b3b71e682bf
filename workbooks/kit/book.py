"""A template workbook: a summary first, the builder's sheets, and the checks last."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import pandas as pd
from xlsxwriter.utility import quote_sheetname, xl_col_to_name

from workbooks import FORMAT_VERSION, style
from workbooks.kit.registry import Registry
from workbooks.kit.sheet import FORM_WIDTHS, LABEL, VALUE, Sheet
from workbooks.kit.spill import reference


class Book(Registry):
    def summary(self, title: str, subtitle: str, widths: Sequence[float] = (40, 18, 14, 2, 80)) -> Sheet:
        """The first sheet, with the master check and the cell where a shared copy shows its notice."""
        sheet = self.sheet("Summary", title, subtitle, widths)
        self.define("share_notice", sheet.put(2, LABEL, None, style.WARNING))
        self._light(sheet, sheet.row, sheet.row)
        sheet.line(None, "Model checks", "=check_master", look=replace(style.PLAIN, bold=True))
        return sheet

    def sheet(self, name: str, title: str, subtitle: str, widths: Sequence[float] = FORM_WIDTHS) -> Sheet:
        """A sheet under its title. `widths` are those of columns B, C and on."""
        sheet = Sheet(self, name, widths)
        sheet.heading(title, subtitle)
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
        fills `data_record` with times, values and, if there is a third column, their spread. It also replaces
        the notes from the one that starts "The sample is".
        """
        sheet = Sheet(self, sheet_name, ())
        worksheet, quoted = sheet.worksheet, quote_sheetname(sheet_name)
        for column, (header, name, number_format) in enumerate(zip(data, names, formats, strict=True)):
            look = self.format(replace(style.INPUT, border=None, fill=None).showing(number_format))
            worksheet.set_column(column, column, 17, look)
            sheet.put(0, column, header, replace(style.HEADER, align="right"))
            for row, value in enumerate(data[header].tolist(), start=1):
                if not pd.isna(value):
                    worksheet.write(row, column, value, look)
            self.define(name, f"{quoted}!${xl_col_to_name(column)}:${xl_col_to_name(column)}")
        self.define(area, f"{quoted}!$A:${xl_col_to_name(len(names) - 1)}")
        beside = len(names) + 1
        worksheet.set_row(0, 28)
        worksheet.set_column(beside - 1, beside - 1, 3)
        worksheet.set_column(beside, beside, 100)
        for row, note in enumerate(notes, start=1):
            sheet.put(row, beside, note, style.NOTE)
        credit = next(
            (row for row, note in enumerate(notes, start=1) if note.startswith("The sample is")), None
        )
        if credit:
            self.define(
                area.replace("data_", "source_", 1), reference(sheet_name, credit, beside, len(notes), beside)
            )
        sheet.freeze(1)
        return sheet

    def close(self) -> None:
        self._write_checks()
        if self._lists:
            sheet = self.sheet(
                "Lists", "Lists", "The choices of the longer drop-downs.", [45] * len(self._lists)
            )
            for column, choices in enumerate(self._lists, start=LABEL):
                for row, choice in enumerate(choices, start=sheet.row):
                    sheet.put(row, column, choice)
        for name, formula in self._names.items():
            self.workbook.define_name(name, f"={formula}")
        self.workbook.close()

    def _write_checks(self) -> None:
        sheet = self.sheet("Checks", "Checks", "A check must pass. An alert asks for a look.", (90, 14, 4))
        counts = []
        for heading, must_pass, word in (("Checks", True, "FAILED"), ("Alerts", False, "LOOK")):
            conditions = [(label, condition) for label, condition, kind in self._checks if kind is must_pass]
            if not conditions:
                counts.append("0")
                continue
            sheet.section(heading)
            first = sheet.row
            for label, condition in conditions:
                sheet.line(None, label, f'=IF(IFERROR({condition},FALSE),"OK","{word}")')
            counts.append(f'COUNTIF({reference(sheet.name, first, VALUE, sheet.row - 1, VALUE)},"{word}")')
        sheet.section("Master check")
        master = f'=IF({counts[0]}>0,"FAILED",IF({counts[1]}>0,"OK, with alerts","OK"))'
        sheet.line("check_master", "All checks", master, look=replace(style.PLAIN, bold=True))
        self._light(sheet, 3, sheet.row - 1)
        sheet.section("About this workbook")
        sheet.line("windcore_template", "Template", self.template)
        sheet.line("windcore_format", "Format version", FORMAT_VERSION)

    def _light(self, sheet: Sheet, first_row: int, last_row: int) -> None:
        for text, colour in (
            ("OK,", "#B36B00"),
            ("LOOK", "#B36B00"),
            ("OK", style.GREEN),
            ("FAILED", style.RED),
        ):
            light = self.workbook.add_format({"font_color": colour})
            begins = {
                "type": "text",
                "criteria": "begins with",
                "value": text,
                "format": light,
                "stop_if_true": True,
            }
            sheet.worksheet.conditional_format(first_row, VALUE, last_row, VALUE, begins)
