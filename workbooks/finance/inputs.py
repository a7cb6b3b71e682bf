"""The input sheets, in the order of the WindBANK manual's tabs."""

from __future__ import annotations

from windcore.finance.tables import ROW_TYPES
from workbooks.finance.financing_inputs import write_financing, write_tax
from workbooks.finance.form import Form
from workbooks.finance.operating_inputs import write_budget, write_costs, write_prices, write_yearly
from workbooks.finance.project_inputs import write_project, write_yield
from workbooks.kit import Book

TABLES = ",".join(["model_settings", *(f"in_{table}" for table in ROW_TYPES), "in_yearly"])
"""The arguments that describe the project to a worksheet function."""


def build(book: Book) -> Form:
    form = Form(book)
    for write in (
        write_project,
        write_yield,
        write_prices,
        write_budget,
        write_financing,
        write_costs,
        write_tax,
        write_yearly,
    ):
        write(form)
        book.workbook.worksheets()[-1].fit_to_pages(1, 1)
    form.write_presets()
    return form
