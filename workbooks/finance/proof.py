"""The spreadsheet's own SUM, XNPV and XIRR, set against the engine's results."""

from __future__ import annotations

from workbooks import style
from workbooks.finance.report import ENGINE_FAULT, Report
from workbooks.finance.statements import Statements
from workbooks.finance.workings import PERIOD_ROWS, Workings
from workbooks.kit import Book, Sheet, reference
from workbooks.kit.sheet import LABEL

_FLOWS_AT = 7


def build(book: Book, model: Workings, periods: Workings, accounts: Statements, member: Report) -> None:
    subtitle = "The spreadsheet's own functions work out the engine's results again, in whole currency."
    sheet = book.sheet("Proof", "Proof", subtitle, (52, 17, 17, 12, 8, 3, 12, 8, 15, 15))
    fits = ",".join(f"COUNT({each.column('Date')})=COUNT({each.line('Date')})" for each in (model, periods))
    advice = "The life or the construction is too long for the reports. Shorten it."
    book.check("The reports have a row for every period", f"AND({fits})", advice)
    dates, times, project, equity = _flows(sheet, periods)
    actual = 'in_day_count="actual/365"'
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
        book.check(label, f'{cell}<>"NO"', ENGINE_FAULT)
        sheet.row += 1

    def ratio(label: str, figure: str, native: str, shown: str) -> None:
        engine = model.figure(figure)
        compare(label, engine, f'IF(ISTEXT({engine}),"n/a",{native})', shown, "ratio_tolerance")

    for owner, flows, rate in (
        ("Project", project, "Discount rate"),
        ("Equity", equity, "Equity discount rate"),
    ):
        rate = model.figure(rate)
        # Excel's XNPV needs a positive rate.
        at_any_rate = f"SUMPRODUCT({flows}/(1+{rate})^{times})"
        npv = f"IF(AND({rate}>0,{actual}),XNPV({rate},{flows},{dates}),{at_any_rate})"
        compare(f"{owner} NPV is XNPV of the flows", model.figure(f"{owner} NPV"), npv)
        guess = f"ROUNDUP({model.figure(f'{owner} IRR')},2)"
        # XIRR fails on a first flow of 0.
        irr = f'IF(AND(INDEX({flows},1)<>0,{actual}),XIRR({flows},{dates},{guess}),"n/a")'
        ratio(f"{owner} IRR is XIRR of the flows", f"{owner} IRR", irr, "0.0000%")

    ratio("Minimum DSCR is the lowest ratio", "Minimum DSCR", f"MIN({periods.line('DSCR')})", "0.0000")
    ratio("Mean DSCR is the mean of the ratios", "Mean DSCR", f"AVERAGE({periods.line('DSCR')})", "0.0000")
    present = f"SUMPRODUCT({periods.line('CFADS')},{periods.line('LLCR weight')})/{model.figure('Debt')}"
    ratio("LLCR is the discounted cash over the debt", "LLCR", present, "0.0000")

    compare("The budget is the SUM of its lines", model.figure("Budget"), f"SUM({model.column('Amount')})")
    compare("Sources equal uses", "total_sources*money_scale", "total_uses*money_scale")
    compare(
        "Sales are the SUM of their lines",
        f"SUM({periods.line('Sales')})",
        f"{accounts.revenue.total('Sales')}*money_scale",
    )
    profit = f"{accounts.income.total('Profit')}*money_scale"
    compare("Profit is the SUM of the income statement", f"SUM({model.line('Profit')})", profit)
    closing = f"INDEX({model.line('Net cash')},COUNT({model.line('Net cash')}))"
    moved = f"{model.cell('Net cash', 1)}+{accounts.cash.total('Net cash flow')}*money_scale"
    compare("Closing cash is the SUM of the cash flows", closing, moved)
    gap = f"MAX({accounts.balance.column('Difference')})*money_scale"
    compare("The balance sheet balances in every year", "0", gap)
    result = f"{member.total('Result after tax')}*owner_money_scale"
    compare("The member's result is the SUM of its lines", f"SUM({model.line('Owner profit')})", result)

    sheet.section("Constants", 5)
    share = sheet.line(None, "Tolerance on amounts, as a share of the budget", 1e-8, number_format="0E+00")
    sheet.line(
        "tolerance", "Tolerance on amounts", f"={share}*{model.figure('Budget')}", number_format="0.000000"
    )
    sheet.line("ratio_tolerance", "Tolerance on rates and ratios", 1e-6, number_format="0.000000")
    sheet.line("decimals", "Decimals kept in a sum that nets to nothing", 6)
    sheet.print_to(sheet.row, _FLOWS_AT - 2)


def _flows(sheet: Sheet, periods: Workings) -> list[str]:
    """The dated flows, completed with zeros, since XNPV and XIRR take no empty rows."""
    sheet.header(["Date", "Years", "Project flow", "Equity flow"], [style.GENERAL] * 4, at=_FLOWS_AT)
    top = sheet.row
    for row in range(1, PERIOD_ROWS + 1):
        date, time, project, owner = (
            periods.cell(header, row) for header in ("Date", "Time", "Project flow", "Owner's flow")
        )
        cells = (
            (f"=IF(ISNUMBER({date}),{date},MAX({periods.line('Date')}))", style.DATE),
            (f"=N({time})", style.TWO_PLACES),
            (f"=N({project})", style.MONEY),
            (f"=N({owner})", style.MONEY),
        )
        for column, (formula, shown) in enumerate(cells, start=_FLOWS_AT):
            sheet.put(top + row - 1, column, formula, style.PLAIN.showing(shown))
    return [
        reference(sheet.name, top, at, top + PERIOD_ROWS - 1, at) for at in range(_FLOWS_AT, _FLOWS_AT + 4)
    ]
