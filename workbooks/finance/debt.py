"""The lender's pages: cover ratios by year, and each loan's schedule."""

from __future__ import annotations

from workbooks import style
from workbooks.finance.report import PROJECT, Line, Report, subtotal, words, yearly_report
from workbooks.finance.statements import IN_MONEY
from workbooks.finance.workings import Workings
from workbooks.kit import Book, Chart, Series

_LOANS_SHOWN = 6
_SCHEDULE_ROWS = 120


def build(book: Book, model: Workings) -> Report:
    _schedules(book, model)
    lines = [
        words("Year", "{Service year}", style.YEAR),
        Line("Available for debt service", "{Cash for service}"),
        Line("Debt service", "{Service to cover}", total=False),
        words("DSCR at P50", "{DSCR}", style.MULTIPLE),
        words(
            "DSCR at the P-level", 'IF({DSCR at the P-level}="","n/a",{DSCR at the P-level})', style.MULTIPLE
        ),
        words("Covenant", model.figure("Covenant DSCR"), style.MULTIPLE),
    ]
    remark = f'{IN_MONEY}&" The service of a part-year is prorated to its months of operation."'
    cover = yearly_report(book, model, "Cover", "Debt service cover", remark, lines, first=1)
    cover.sheet.chart(cover_chart(cover), (3, len(lines) + 2))
    return cover


def cover_chart(cover: Report) -> Chart:
    series = [Series(name, cover.series(name)) for name in ("DSCR at P50", "DSCR at the P-level", "Covenant")]
    return Chart(
        "line", "Debt service cover", "Year", "DSCR", cover.series("Year"), series, y_format=style.MULTIPLE
    )


def _schedules(book: Book, model: Workings) -> None:
    subtitle = f'={PROJECT}&". "&{IN_MONEY}&" Balances include interest accrued since the last payment."'
    sheet = book.sheet("Loans", "Loan schedules", subtitle, (26, *[13] * 8))
    sheet.worksheet.set_portrait()
    loans = [
        words("Loan", "{Loan}"),
        words("Borrower", "{Borrower}", style.GENERAL),
        Line("Proceeds", "{Proceeds}", total=False),
        Line("Face value", "{Face value}", total=False),
        words("Repaid in", "{Repaid in}", style.YEAR),
        Line("Outstanding at the end", "{Outstanding}", total=False),
    ]
    Report(sheet, model, loans, 1, _LOANS_SHOWN)
    sheet.row += 1
    schedule = [
        words("Loan", "{Schedule}"),
        words("Year", "{Loan year}", style.YEAR),
        Line("Opening balance", "{Opening balance}", total=False),
        Line("Interest charged", "{Interest charged}"),
        Line("Indexation", "{Indexation}"),
        Line("Interest paid", "-{Paid as interest}"),
        Line("Principal paid", "-{Paid as principal}"),
        Line("Early repayment", "-{Paid early}"),
    ]
    closing = subtotal("Closing balance", *(line.header for line in schedule[2:]), total=False, nets=True)
    report = Report(sheet, model, [*schedule, closing], 1, _SCHEDULE_ROWS)
    closed = f"SUM({report.column('Closing balance')})*money_scale-SUM({model.column('Closing balance')})"
    fits = f"COUNT({model.column('Loan year')})<={_SCHEDULE_ROWS},COUNT({model.column('Proceeds')})<={_LOANS_SHOWN}"
    book.check(
        "Each loan's movements add up to its closing balance", f"IF(AND({fits}),ABS({closed})<tolerance,TRUE)"
    )
    book.alert("The Loans sheet has room for every loan and year; Workings lists them all", f"AND({fits})")
