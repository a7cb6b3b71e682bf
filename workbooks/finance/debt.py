"""The lender's pages: cover ratios by period, and each loan's schedule."""

from __future__ import annotations

from workbooks import style
from workbooks.finance.form import LONGEST_LIFE
from workbooks.finance.report import ENGINE_FAULT, PROJECT, Line, Report, subtotal, words
from workbooks.finance.statements import IN_MONEY
from workbooks.finance.workings import Workings
from workbooks.kit import Book, Chart, Series, Sheet
from workbooks.kit.sheet import LABEL

_SIZING_CASE = "DSCR in the sizing case"
_LOANS_SHOWN, _PRINTED_ROWS = 6, 80
_SCHEDULE_ROWS = 120


def build(book: Book, model: Workings) -> Report:
    _schedules(book, model)
    lines = [
        words("Year", "{Service year}", style.YEAR),
        words("Period ends", "{Service date}", style.DATE),
        Line("Available for debt service", "{Cash for service}"),
        Line("Debt service", "{Service to cover}", total=False),
        words("DSCR at P50", "{DSCR}", style.MULTIPLE),
        words(_SIZING_CASE, 'IF({DSCR at the P-level}="","n/a",{DSCR at the P-level})', style.MULTIPLE),
        words("Covenant", model.figure("Covenant DSCR"), style.MULTIPLE),
    ]
    subtitle = f'={PROJECT}&". "&{IN_MONEY}&" The sizing case is "&sizing_case&" in every year."'
    sheet = book.sheet("Cover", "Debt service cover", subtitle, (8, *[15] * 6))
    sheet.worksheet.set_portrait()
    sheet.note(
        "Debt service is at least the interest due, and is prorated to the months that the period operates."
    )
    cover = Report(sheet, model, lines, 1, 4 * LONGEST_LIFE)
    sheet.freeze(cover.top)
    _one_page(sheet, cover)
    return cover


def _one_page(sheet: Sheet, report: Report) -> None:
    """Rows that are empty would print too, so only the first are printed, and a note says so when there are more."""
    last = report.top + _PRINTED_ROWS
    more = (
        f'=IF(COUNT({report.column("Year")})>{_PRINTED_ROWS},"Only the first {_PRINTED_ROWS} rows print.","")'
    )
    sheet.put(2, LABEL, more, style.WARNING)
    sheet.print_to(last - 1)
    sheet.worksheet.fit_to_pages(1, 1)


def cover_chart(cover: Report) -> Chart:
    series = [Series(name, cover.series(name)) for name in ("DSCR at P50", _SIZING_CASE, "Covenant")]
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
    _one_page(sheet, report)
    closed = f"SUM({report.column('Closing balance')})*money_scale-SUM({model.column('Closing balance')})"
    fits = f"COUNT({model.column('Loan year')})<={_SCHEDULE_ROWS},COUNT({model.column('Proceeds')})<={_LOANS_SHOWN}"
    book.check(
        "Each loan's movements add up to its closing balance",
        f"IF(AND({fits}),ABS({closed})<tolerance,TRUE)",
        ENGINE_FAULT,
    )
    book.alert(
        "The Loans sheet has room for every loan and year",
        f"AND({fits})",
        "The sheet Loans cannot show every loan and year. Read them on Workings.",
    )
