"""The spreadsheet's own SUM, XNPV and XIRR, set against the engine's results."""

from __future__ import annotations

from workbooks import style
from workbooks.finance.report import Report
from workbooks.finance.statements import Statements
from workbooks.finance.workings import YEAR_ROWS, Workings
from workbooks.kit import Book, Sheet, reference
from workbooks.kit.sheet import LABEL

_FLOWS_AT = 7


def build(book: Book, model: Workings, accounts: Statements, member: Report) -> None:
    subtitle = "The spreadsheet's own functions work out the engine's results again, in whole currency."
    sheet = book.sheet("Proof", "Proof", subtitle, (52, 17, 17, 12, 8, 3, 12, 15, 15))
    book.check(
        "The reports have a row for every year", f"COUNT({model.column('Date')})=COUNT({model.years('Date')})"
    )
    dates, project, equity = _flows(sheet, model)
    sheet.worksheet.fit_to_pages(1, 1)
    sheet.row = 3
    sheet.header(
        ["Result", "Engine", "Spreadsheet", "Tolerance", "Agree"], [style.WORDS] + [style.GENERAL] * 4
    )

    def compare(
        label: str, engine: str, native: str, shown: str = style.MONEY, within: str = "tolerance"
    ) -> None:
        row = sheet.row + 1
        agree = f'=IF(ISTEXT(D{row}),"n/a",IF(ABS(C{row}-D{row})<=E{row},"yes","NO"))'
        cells = (label, f"={engine}", f"={native}", f"={within}", agree)
        formats = (style.WORDS, shown, shown, "0.000000", style.GENERAL)
        for column, (value, number_format) in enumerate(zip(cells, formats, strict=True), start=LABEL):
            cell = sheet.put(sheet.row, column, value, style.PLAIN.showing(number_format))
        book.check(label, f'{cell}<>"NO"')
        sheet.row += 1

    def ratio(label: str, figure: str, native: str, shown: str) -> None:
        engine = model.figure(figure)
        compare(label, engine, f'IF(ISTEXT({engine}),"n/a",{native})', shown, "ratio_tolerance")

    for owner, flows, rate in (
        ("Project", project, "Discount rate"),
        ("Equity", equity, "Equity discount rate"),
    ):
        rate = model.figure(rate)
        at_any_rate = f"SUMPRODUCT({flows}/(1+{rate})^(({dates}-MIN({dates}))/days_a_year))"
        npv = (
            f"IF({rate}>0,XNPV({rate},{flows},{dates}),{at_any_rate})"  # Excel's XNPV needs a positive rate.
        )
        compare(f"{owner} NPV is XNPV of the flows", model.figure(f"{owner} NPV"), npv)
        guess = f"ROUNDUP({model.figure(f'{owner} IRR')},2)"
        irr = (
            f'IF(INDEX({flows},1)=0,"n/a",XIRR({flows},{dates},{guess}))'  # XIRR fails on a first flow of 0.
        )
        ratio(f"{owner} IRR is XIRR of the flows", f"{owner} IRR", irr, "0.0000%")

    ratio("Minimum DSCR is the lowest yearly ratio", "Minimum DSCR", f"MIN({model.years('DSCR')})", "0.0000")
    ratio(
        "Mean DSCR is the mean of the yearly ratios", "Mean DSCR", f"AVERAGE({model.years('DSCR')})", "0.0000"
    )
    present = f"SUMPRODUCT({model.years('CFADS')},{model.years('LLCR weight')})/{model.figure('Debt')}"
    ratio("LLCR is the discounted cash over the debt", "LLCR", present, "0.0000")

    compare("The budget is the SUM of its lines", model.figure("Budget"), f"SUM({model.column('Amount')})")
    lent = f'SUMIF({model.column("Borrower")},"project",{model.column("Proceeds")})'
    compare("Sources equal uses", f"{lent}+{model.figure('Equity')}", "total_uses*money_scale")
    profit = f"{accounts.income.total('Profit')}*money_scale"
    compare("Profit is the SUM of the income statement", f"SUM({model.years('Profit')})", profit)
    closing = f"INDEX({model.years('Net cash')},COUNT({model.years('Net cash')}))"
    moved = f"{model.cell('Net cash', 1)}+{accounts.cash.total('Net cash flow')}*money_scale"
    compare("Closing cash is the SUM of the cash flows", closing, moved)
    gap = f"MAX({accounts.balance.column('Difference')})*money_scale"
    compare("The balance sheet balances in every year", "0", gap)
    result = f"{member.total('Result after tax')}*owner_money_scale"
    compare("The member's result is the SUM of its lines", f"SUM({model.years('Owner profit')})", result)

    sheet.section("Constants", 5)
    share = sheet.line(None, "Tolerance on money, as a share of the budget", 1e-8, number_format="0E+00")
    sheet.line(
        "tolerance", "Tolerance on money", f"={share}*{model.figure('Budget')}", number_format="0.000000"
    )
    sheet.line("ratio_tolerance", "Tolerance on rates and ratios", 1e-6, number_format="0.000000")
    sheet.line("decimals", "Decimals kept in a sum that nets to nothing", 6)
    sheet.line("days_a_year", "Days in a year", 365)
    _alerts(book, model)


def _flows(sheet: Sheet, model: Workings) -> tuple[str, str, str]:
    """The dated flows, completed with zeros, since XNPV and XIRR take no empty rows."""
    sheet.header(["Date", "Project flow", "Equity flow"], [style.GENERAL] * 3, at=_FLOWS_AT)
    top = sheet.row
    for row in range(1, YEAR_ROWS + 1):
        date, project, whole, owner = (
            model.cell(header, row) for header in ("Date", "Project flow", "Equity flow", "Owner equity flow")
        )
        cells = (
            (f"=IF(ISNUMBER({date}),{date},MAX({model.years('Date')}))", style.DATE),
            (f"=N({project})", style.MONEY),
            (f"=IF(ISNUMBER({owner}),{owner},N({whole}))", style.MONEY),
        )
        for column, (formula, shown) in enumerate(cells, start=_FLOWS_AT):
            sheet.put(top + row - 1, column, formula, style.PLAIN.showing(shown))
    dates, project, equity = (
        reference(sheet.name, top, column, top + YEAR_ROWS - 1, column)
        for column in range(_FLOWS_AT, _FLOWS_AT + 3)
    )
    return dates, project, equity


def _alerts(book: Book, model: Workings) -> None:
    covenant = f"{model.figure('Covenant DSCR')}-ratio_tolerance"
    for case, figure in (("P50", "Minimum DSCR"), ("the lender's P-level", "Minimum DSCR at the P-level")):
        lowest = model.figure(figure)
        book.alert(
            f"The covenant holds in every year at {case}", f"IF(ISTEXT({lowest}),TRUE,{lowest}>={covenant})"
        )
    book.alert("Every loan is repaid within the life", f"SUM({model.column('Outstanding')})<tolerance")
    short = f"SUM({model.years('Paid in')})-MIN(0,{model.years('Net cash')})"
    book.alert("No year needs an overdraft or more money from the owners", f"{short}<tolerance")
