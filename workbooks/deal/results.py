"""What the bank model comes to: its ratios, its statements by year and the loan's schedule."""

from __future__ import annotations

from xlsxwriter.utility import xl_rowcol_to_cell

from workbooks import style
from workbooks.deal.engine import PAYMENTS
from workbooks.deal.inputs import MOST_LIFE
from workbooks.deal.model import STATEMENTS
from workbooks.deal.rows import AMOUNT, Row
from workbooks.kit import Book, Chart, Series, fixed, reference, words

_YEARS_A_PAGE = 12


def with_debt(figure: str) -> str:
    return f'IF(facility>negligible,{figure},"n/a")'


def write_ratios(book: Book) -> None:
    subtitle = "Of the base case, from the bank model's rows. They follow a flex."
    sheet = book.sheet("Ratios", "Ratios and returns", subtitle, (52, 16, 16), prints=False)
    for name, label, formula, number_format in (
        ("total_uses", "Uses of funds", "SUM(row_uses)", style.MONEY),
        ("gearing", "Gearing", "facility/total_uses", style.PERCENT),
        ("minimum_dscr", "Minimum DSCR", with_debt("MIN(row_dscr)"), style.MULTIPLE),
        ("mean_dscr", "Mean DSCR", with_debt("AVERAGE(row_dscr)"), style.MULTIPLE),
        ("loan_life_cover", "LLCR", with_debt("SUM(row_loan_life)/facility"), style.MULTIPLE),
        (
            "market_value",
            "Value at market prices, at commissioning and before tax",
            "SUM(row_merchant_value)",
            style.MONEY,
        ),
        (
            "equity_npv",
            "Equity NPV, at financial close",
            "XNPV(in_discount_rate,row_equity_flow,row_date)",
            style.MONEY,
        ),
    ):
        sheet.line(name, label, f"={formula}", "", number_format)
    for name, label in (("equity", "Equity IRR, after tax"), ("project", "Project IRR, before tax")):
        flows = f"row_{name}_flow"
        sheet.section(label)
        formula = f'=-SUMIF({flows},">0")/SUMIF({flows},"<0")'
        multiple = sheet.line(None, "Received over paid", formula, "", style.MULTIPLE)
        formula = f"={multiple}^(periods_a_year/in_life)-1"
        guess = sheet.line(None, "A first guess, which XIRR needs for a loss", formula, "", style.PERCENT)
        formula = f"=MAX(SUM({flows}),SUMPRODUCT({flows}/(1+lowest_return)^row_year))>0"
        exists = sheet.line(None, "There is a rate above the lowest that is shown", formula)
        formula = f'=IF({exists},IFERROR(XIRR({flows},row_date,{guess}),"n/a"),"n/a")'
        sheet.line(f"{name}_return", "IRR", formula, "a year", style.FINE_PERCENT)

    advice = "Check Contract price, Capital cost and the P50."
    book.plausible("The equity IRR", "equity_return", (0.04, 0.25), "", style.PERCENT, advice)
    book.alert(
        "The owners have a return",
        "NOT(ISTEXT(equity_return))",
        f"The owners do not get their equity back. {advice}",
    )
    advice = "The farm's cash carries no debt. Check Contract price, Gearing cap, the costs and the P50."
    book.alert("The farm carries debt", "facility>negligible", advice)
    advice = words(
        "The DSCR falls to {}, under the covenant of {}.",
        fixed("minimum_dscr", 2),
        fixed("in_covenant_dscr", 2),
    )
    book.alert(
        "The DSCR keeps the covenant",
        "IF(ISTEXT(minimum_dscr),TRUE,minimum_dscr>=in_covenant_dscr-ratio_rounding)",
        advice,
    )
    advice = words(
        "Cash is locked up, and the owners get nothing, in {} of the half-years.", "SUM(row_locked)"
    )
    book.alert("Cash is never locked up", "SUM(row_locked)=0", advice)
    advice = words(
        "The project needs an overdraft of up to {} {}, after its reserve.",
        "in_currency",
        fixed("-MIN(row_pool)"),
    )
    book.alert("The project needs no overdraft", "MIN(row_pool)>-negligible", advice)
    advice = "In some half-years the cash does not cover the interest, which is added to the loan. Shorten the Tenor."
    book.alert("Interest is paid when due", "MIN(row_principal)>-negligible", advice)


def write_years(book: Book) -> Chart:
    """The statements by year, for printing. Returns the chart of the cash and the debt service."""
    subtitle = '="In "&in_currency&". Year 0 is the construction, and the others end on its anniversaries."'
    sheet = book.sheet("Years", "Statements by year", subtitle, (34, *[12.5] * (MOST_LIFE + 1)))
    columns, top = range(2, MOST_LIFE + 3), sheet.row
    for row, label in enumerate(("Year of operation", "Ending in"), start=top):
        sheet.put(row, 1, label, style.HEADER)
    for year, column in enumerate(columns):
        sheet.put(top, column, year, style.HEADER.showing(style.YEAR))
        sheet.put(
            top + 1,
            column,
            f"=in_commissioning_year+{xl_rowcol_to_cell(top, column)}",
            style.HEADER.showing(style.YEAR),
        )
    sheet.row += 2
    placed = {}
    others = (Row("output", "Output, MWh", ""), Row("cfads", "CFADS", ""), Row("service", "Debt service", ""))
    for heading, rows in {**STATEMENTS, "Output and cover": others}.items():
        sheet.section(heading)
        for line in rows:
            look = style.TOTAL if line.result else style.PLAIN
            sheet.put(sheet.row, 1, line.label, look)
            for column in columns:
                year = xl_rowcol_to_cell(top, column, row_abs=True)  # type: ignore[assignment]
                periods = f"row_year,{year}" if line.is_flow else f"row_period,{year}*periods_a_year"
                formula = f"=ROUND(SUMIF({periods},row_{line.name}),2)*({year}<=in_life)"
                sheet.put(sheet.row, column, formula, look.showing(AMOUNT))
            placed[line.name] = sheet.row
            sheet.row += 1
    sheet.freeze(top + 2, 2)
    sheet.worksheet.repeat_columns(0, 1)
    sheet.worksheet.fit_to_pages(len(columns) // _YEARS_A_PAGE, 1)

    def series(name: str, row: int) -> str:
        years = reference(sheet.name, row, 3, row, columns[-1])
        book.define(f"{sheet.name}!series_{name}", f"{reference(sheet.name, row, 3)}:INDEX({years},in_life)")
        return f"{sheet.name}!series_{name}"

    drawn = [
        Series("Debt service", series("service", placed["service"])),
        Series("CFADS at P50", series("cfads", placed["cfads"]), "line"),
    ]
    return Chart(
        "column",
        "Cash and debt service",
        "Year",
        "Millions",
        series("years", top + 1),
        drawn,
        "0",
        "#,##0.0,,",
    )


def write_repayments(book: Book) -> None:
    sheet = book.sheet(
        "Loan", "The loan by half-year", '="In "&in_currency&", at P50."', (9, 12, *[14] * 6, 9)
    )
    sheet.worksheet.set_portrait()
    shown = {
        "date": "Date",
        "cfads": "CFADS",
        "interest": "Interest",
        "principal": "Principal",
        "service": "Debt service",
        "owed": "Still owed",
        "reserve": "Reserve",
        "dscr": "DSCR",
    }
    sheet.header(["Payment", *shown.values()], [style.GENERAL] * (len(shown) + 1))
    sheet.freeze(sheet.row)
    for row in range(sheet.row, sheet.row + PAYMENTS):
        number, above = (
            xl_rowcol_to_cell(row, 1, col_abs=True),
            f"ROWS({xl_rowcol_to_cell(sheet.row, 0, True)}:A{row + 1})",
        )
        sheet.put(
            row, 1, f'=IF({above}<=in_tenor*periods_a_year,{above},"")', style.PLAIN.showing(style.WHOLE)
        )
        for column, name in enumerate(shown, start=2):
            look = style.PLAIN.showing({"date": style.DATE, "dscr": style.MULTIPLE}.get(name, style.WHOLE))
            sheet.put(
                row, column, f'=IF({number}="","",INDEX(row_{name},MATCH({number},row_period,0)))', look
            )
    sheet.worksheet.fit_to_pages(1, 1)
