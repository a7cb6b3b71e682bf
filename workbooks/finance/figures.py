"""The yield, the budget with its financing, and the assumptions and ratios."""

from __future__ import annotations

from windcore.finance.reports import P_LEVELS
from workbooks import style
from workbooks.finance import units
from workbooks.finance.report import PROJECT, Line, Report, figure_line, subtotal, words
from workbooks.finance.workings import Workings
from workbooks.kit import Book, Chart, Series, Sheet
from workbooks.kit.sheet import VALUE
from workbooks.style import FINE_PERCENT, MULTIPLE, ONE_PLACE, PERCENT, WHOLE, YEAR

_BUDGET_ROWS, _BUILDING_ROWS, _YIELD_ROWS = 30, 29, 21
_SIDES = {
    "Uses": (
        "Budget before grants",
        "Interest in construction",
        "Arrangement fees",
        "Commitment fees",
        "Debt service reserve",
        "Opening cash and guarantees",
    ),
    "Sources": ("Senior debt", "Junior debt", "Grants", "Shareholder loans", "Share capital"),
}


def _per(what: str) -> str:
    return f'=in_currency&"/{what}"'


_RATIOS = {
    "Production": [
        ("Capacity", "Capacity", "kW", WHOLE, ""),
        ("Yearly production, P50", "Yearly production", "energy", "", "In the first year."),
        ("Mean production in the sizing case", "Yearly production at the P-level", "energy", "", ""),
        ("Per kW", "Full-load hours", "kWh/kW", WHOLE, "Full-load hours."),
        ("Per m² of rotor", "Production per m2", "MWh/m²", style.THREE_PLACES, ""),
    ],
    "Costs": [
        ("Budget per kW", "Cost per kW", _per("kW"), WHOLE, ""),
        ("Budget per m² of rotor", "Cost per m2", _per("m²"), WHOLE, ""),
        ("Budget per MWh of a year", "Cost per MWh", _per("MWh"), WHOLE, ""),
        (
            "Mean operating cost a year",
            "Mean operating cost",
            "money",
            "",
            "With provisions, at current prices.",
        ),
        ("Per kW", "Operating cost per kW", _per("kW"), ONE_PLACE, ""),
        ("Per m² of rotor", "Operating cost per m2", _per("m²"), ONE_PLACE, ""),
        ("Per MWh", "Operating cost per MWh", _per("MWh"), ONE_PLACE, ""),
        (
            "Cost of energy",
            "Cost of energy",
            "price",
            "",
            "Discounted costs at constant prices over discounted production.",
        ),
        (
            "Cost over total production",
            "Cost over total production",
            "price",
            "",
            "The same costs over undiscounted production.",
        ),
    ],
    "The project's returns": [
        ("NPV", "Project NPV", "money", "", "Before financing and tax."),
        ("IRR", "Project IRR", "", FINE_PERCENT, "Before financing and tax."),
        ("Simple payback", "Simple payback", "years", ONE_PLACE, "Without financing, tax or inflation."),
        (
            "Payback",
            "Payback",
            "years",
            ONE_PLACE,
            "Until cash, held or distributed, exceeds the debt and the equity.",
        ),
        (
            "Payback of the debt",
            "Payback of the debt",
            "years",
            ONE_PLACE,
            "Until it exceeds the debt alone.",
        ),
        (
            "Final cash at constant prices",
            "Final cash at constant prices",
            "money",
            "",
            "Distributions and the closing cash, less any debt left.",
        ),
        (
            "Return on investment",
            "Return on investment",
            "of the budget",
            PERCENT,
            "Final cash less the equity, over the whole life.",
        ),
    ],
    "The owner's returns, after tax": [
        ("Stake", "Owner's stake", "of the project", "0.000%", ""),
        ("Own loans", "Owner's own loans", "owner_money", "", ""),
        ("Equity paid in", "Owner's equity", "owner_money", "", ""),
        ("Final cash at constant prices", "Owner's final cash at constant prices", "owner_money", "", ""),
        ("NPV", "Equity NPV", "owner_money", "", ""),
        ("IRR", "Equity IRR", "", FINE_PERCENT, ""),
        (
            "IRR in the sizing case",
            "Equity IRR at the P-level",
            "",
            FINE_PERCENT,
            "Every year at that production.",
        ),
    ],
    "Cover": [
        (
            "Mean DSCR",
            "Mean DSCR",
            "",
            MULTIPLE,
            "Cash after tax and provisions over interest and principal due.",
        ),
        ("Minimum DSCR", "Minimum DSCR", "", MULTIPLE, ""),
        ("Year of the minimum", "Year of the minimum DSCR", "", YEAR, ""),
        ("Minimum DSCR in the sizing case", "Minimum DSCR at the P-level", "", MULTIPLE, ""),
        ("LLCR", "LLCR", "", MULTIPLE, "At the start, without the reserve."),
        ("LLCR in the sizing case", "LLCR at the P-level", "", MULTIPLE, ""),
        (
            "Debt outstanding at the end",
            "Debt outstanding at the end",
            "money",
            "",
            "It is charged to the owners.",
        ),
    ],
}

_ASSUMPTIONS = [
    ("Owner", "in_owner", "", style.GENERAL),
    ("Turbines", "in_turbines", "", WHOLE),
    ("Life", "in_life", "years", YEAR),
    ("Inflation", "in_inflation", "a year", PERCENT),
    ("Tax on operating income", "used_operating_tax_rate", "", PERCENT),
    ("Tax on financial income and costs", "used_financial_tax_rate", "", PERCENT),
    ("Losses are", "used_losses", "", style.GENERAL),
    ("Sizing case", "sizing_case", "", style.GENERAL),
]


def build(book: Book, model: Workings, periods: Workings) -> None:
    _production(book.sheet("Production", "Yield, P50 and P90", f"={PROJECT}", (36, 22, 22, 40)), model)
    _funding(book.sheet("Funding", "Sources and uses", f"={PROJECT}", (40, 16, 14, 2, 80)), model)
    _construction(book, periods)
    sheet = book.sheet("Ratios", "Assumptions and ratios", f"={PROJECT}", (38, 20, 16, 62))
    sheet.worksheet.set_portrait()
    sheet.worksheet.fit_to_pages(1, 1)
    sheet.section("Assumptions")
    sheet.line(None, "Commissioning", f"={model.cell('Date', 1)}", "", style.DATE)
    for label, cell, unit, number_format in _ASSUMPTIONS:
        sheet.line(None, label, f'=IF({cell}="","default",{cell})', unit, number_format)
    figure_line(sheet, model, "Rate for the project's NPV", "Discount rate", "a year", PERCENT)
    figure_line(sheet, model, "Rate for the equity's NPV", "Equity discount rate", "a year", PERCENT)
    for heading, lines in _RATIOS.items():
        sheet.section(heading)
        for label, figure, unit, number_format, remark in lines:
            figure_line(sheet, model, label, figure, unit, number_format, remark=remark)


def _production(sheet: Sheet, model: Workings) -> None:
    sheet.worksheet.fit_to_pages(1, 1)
    levels = [words("Exceedance", "{Exceedance}")]
    levels += [words(f"{span}, MWh a year", f"{{{span}}}", WHOLE) for span in ("One year", "Ten years")]
    Report(sheet, model, levels, 1, len(P_LEVELS))
    sheet.note(
        "Ten years is the mean of the first ten: it bears their degradation, and yearly variation averages out."
    )
    sheet.row += 1
    lines = [words("Gross to net, and uncertainty", "{Yield line}"), words("Share", "{Share}", PERCENT)]
    Report(sheet, model, [*lines, words("MWh a year", "{MWh a year}", style.MONEY)], 1, _YIELD_ROWS)


def _construction(book: Book, periods: Workings) -> None:
    subtitle = (
        f'={PROJECT}&". In "&money_label&". Spending is net of grants, for the period that starts then."'
    )
    sheet = book.sheet("Construction", "Construction", subtitle, [13] * 12)
    uses = [
        Line(header, f"{{{header}}}")
        for header in (
            "Spending",
            "Arrangement fee",
            "Commitment fee",
            "Interest in construction",
            "Reserves funded",
        )
    ]
    sources = [Line(header, f"{{{header}}}") for header in ("Senior drawn", "Junior drawn", "Equity drawn")]
    lines = [
        words("Date", 'IF(ISNUMBER({Period}),IF({Period}>0,"",{Date}),"")', style.DATE),
        *uses,
        subtotal("Uses", *(line.header for line in uses)),
        *sources,
        subtotal("Sources", *(line.header for line in sources)),
        Line("Senior debt", "{Debt}", total=False),
    ]
    Report(sheet, periods, lines, 1, _BUILDING_ROWS)
    sheet.worksheet.fit_to_pages(1, 1)


def _funding(sheet: Sheet, model: Workings) -> None:
    sheet.worksheet.fit_to_pages(1, 1)
    for side, figures in _SIDES.items():
        sheet.section(side, 3)
        first = sheet.row + 1
        for figure in figures:
            figure_line(sheet, model, figure, figure, "money", term=True)
        total = f"=SUM(C{first}:C{sheet.row})"
        units.show_decimals(sheet, "money", (sheet.row, VALUE, sheet.row, VALUE))
        sheet.line(
            f"total_{side.lower()}", f"Total {side.lower()}", total, "=money_label", WHOLE, look=style.TOTAL
        )
    sheet.row += 1
    tests = [words("Sizing test", "{Sizing test}"), Line("Debt allowed", "{Debt allowed}", total=False)]
    Report(sheet, model, [*tests, words("Binds", "{Binds}", style.GENERAL)], 1, 5)
    sheet.row += 1
    lines = [
        words("Budget line", "{Budget line}"),
        Line("Amount", "{Amount}"),
        Line("Share", f"{{Amount}}/{model.figure('Budget')}", None, PERCENT),
    ]
    budget = Report(sheet, model, lines, 1, _BUDGET_ROWS)
    names, amounts = (budget.series(header, "Amount") for header in ("Budget line", "Amount"))
    sheet.chart(
        Chart(
            "bar",
            "Budget",
            "Line",
            units.MONEY_AXIS,
            names,
            [Series("Amount", amounts)],
            y_format=style.ANY_SIZE,
        ),
        (3, 5),
    )
    room = f"COUNT({model.column('Amount')})<={_BUDGET_ROWS}"
    sheet.book.alert(
        "The Funding sheet has room for every budget line",
        room,
        "The sheet Funding cannot show every budget line. Read them on Workings.",
    )
