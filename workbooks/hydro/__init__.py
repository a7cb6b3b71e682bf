"""The hydro template: what a reservoir's water is worth, what to release today, and how much to build."""

from __future__ import annotations

from workbooks.hydro.cases import write_cases
from workbooks.hydro.checks import check_known_year, check_river
from workbooks.hydro.data import IMPORTS, write_records
from workbooks.hydro.inputs import write_inputs
from workbooks.hydro.known_year import write_known_year
from workbooks.hydro.river import write_river
from workbooks.hydro.summary import start_summary, write_summary
from workbooks.hydro.workings import write_workings
from workbooks.kit import Book

__all__ = ["IMPORTS", "build"]


def build(book: Book) -> None:
    summary = start_summary(book)
    write_inputs(book)
    write_records(book)
    river = write_river(book)
    known = book.sheet(
        "Known year", "A year whose inflows are known", '="Case: "&known_year', (38, 16, 24, 2, 80)
    )
    workings = write_workings(book, river)
    write_cases(book)
    check_river(book, river)
    check_known_year(book, workings)
    write_known_year(known, workings)
    write_summary(book, summary, river)
