"""A workbook of every function's example, with the data that they use."""

from __future__ import annotations

from pathlib import Path

import xlsxwriter

from workbooks import style
from workbooks.kit import reference
from xl_addin.cells import to_cells
from xl_addin.commands.reference import signature
from xl_addin.functions import all_functions, all_samples

EXAMPLE_CELL = "A4"


def build_examples(path: Path) -> None:
    """A sheet for each function, named after it, then one for each sample. It holds no results until priced."""
    with xlsxwriter.Workbook(path, {"strings_to_formulas": False, "strings_to_urls": False}) as workbook:
        title, note = (
            workbook.add_format(style.xlsxwriter_properties(look)) for look in (style.SECTION, style.NOTE)
        )
        for name, function in all_functions().items():
            sheet = workbook.add_worksheet(name)
            sheet.set_column(0, 0, 32)
            sheet.set_column(1, 60, 15)
            sheet.write("A1", signature(function), title)
            sheet.write("A2", function.help, note)
            sheet.write_dynamic_array_formula(f"{EXAMPLE_CELL}:{EXAMPLE_CELL}", function.example, None, "")
        for sample in all_samples():
            sheet, cells = workbook.add_worksheet(sample.name), to_cells(sample.make(), blank=True)
            sheet.set_column(0, len(cells[0]), 18)
            for row, values in enumerate(cells):
                sheet.write_row(row, 0, values)
            workbook.define_name(
                sample.name, f"={reference(sample.name, 0, 0, len(cells) - 1, len(cells[0]) - 1)}"
            )
