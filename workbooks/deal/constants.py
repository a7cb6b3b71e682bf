"""The single figures that the bank model's rows share."""

from __future__ import annotations

from workbooks import style
from workbooks.hedge.prices import payout
from workbooks.kit import Book, reference


def write_constants(book: Book) -> None:
    sheet = book.sheet(
        "Constants", "Constants", "What the bank model's rows share.", (52, 16, 16), prints=False
    )
    for name, label, value, number_format in (
        ("periods_a_year", "Periods in a year", 2, style.WHOLE),
        ("period_months", "Months in a period", 6, style.WHOLE),
        ("period_days", "Days in a period", 182.5, style.ONE_PLACE),
        ("mwh_a_kw", "MWh a year from a kW at full output", 8.766, style.THREE_PLACES),
        ("kw_a_mw", "kW in a MW", 1000, style.WHOLE),
        ("negligible", "An amount that is only rounding", "=budget*1E-11", style.GENERAL),
        ("ratio_rounding", "A difference of ratios that is only rounding", 1e-7, style.GENERAL),
        ("lowest_return", "The lowest IRR that is shown", -0.25, style.PERCENT),
        ("tolerance", "Largest relative difference from the engine", 1e-6, style.GENERAL),
        (
            "budget",
            "Capital cost, with contingency",
            "=capacity*in_capital_cost*(1+in_contingency)",
            style.MONEY,
        ),
        (
            "building_periods",
            "Periods of construction",
            "=ROUNDUP(in_construction_months/period_months,0)",
            style.WHOLE,
        ),
        ("equity_first", "Equity is drawn first", '=TRIM(in_drawing)="equity first"', style.GENERAL),
        (
            "owners_part",
            "The owners' part of the uses, as sized",
            "=IF(debt_share>0,facility/debt_share-facility,0)",
            style.MONEY,
        ),
        (
            "next_share",
            "Share of the next period's service in reserve",
            "=MIN(in_reserve_months/period_months,1)",
            style.PERCENT,
        ),
        (
            "later_share",
            "Share of the one after",
            "=in_reserve_months/period_months-next_share",
            style.PERCENT,
        ),
        (
            "p50_payout",
            "Hedge's payout at the expected index, in points",
            f"={payout('expected_level')}",
            style.TWO_PLACES,
        ),
    ):
        sheet.line(name, label, value, "", number_format)
    sheet.section("Seasons")
    sheet.header(["Month", "Share of output", "In the first period"], [style.GENERAL] * 3)
    top = sheet.row
    for month in range(1, 13):
        share = "(1-in_winter_share)" if 4 <= month <= 9 else "in_winter_share"
        cell = sheet.put(sheet.row, 1, month)
        sheet.put(sheet.row, 2, f"={share}/period_months", style.PLAIN.showing(style.PERCENT))
        since = f"MOD({cell}-in_commissioning_month-1,periods_a_year*period_months)"
        sheet.put(sheet.row, 3, f"=IF({since}<period_months,1,0)")
        sheet.row += 1
    shares, first = (reference(sheet.name, top, column, sheet.row - 1, column) for column in (2, 3))
    book.define("month_shares", shares)
    formula = f"=SUMPRODUCT(month_shares,{first})"
    sheet.line("first_half_share", "The first period's share", formula, "", style.PERCENT, look=style.TOTAL)
