"""The mean year's cash flows under each scheme, in cell formulas, so that a reader can trace the mean NPV."""

from __future__ import annotations

from windcore.market import SCHEMES
from workbooks import style
from workbooks.kit import Book, Sheet, Spill, reference
from workbooks.revenue.inputs import MONEY, MOST_LIFE, PER_MWH, SCHEME_LABELS

_BASE = "mean_revenue-total_opex+IF(B{row}<in_bonus_years,in_bonus*supported_mwh,0)"
_SUPPORT = {
    "none": "",
    "tariff": "+IF(B{row}<in_tariff_years,D{row}*supported_mwh-supported_revenue,0)",
    "premium": "+IF(B{row}<in_premium_years,in_premium*premium_mwh,0)",
    "cfd": "+IF(B{row}<in_cfd_years,in_strike*supported_mwh-supported_revenue,0)",
}


def write(book: Book, years: Spill) -> None:
    sheet = book.sheet(
        "Cash flows", "Cash flows", "If every year were the record's mean year.", (40, 16, 12, *[16] * 4)
    )
    _write_mean_year(sheet, years)
    annuity = sheet.line(None, "Present value of 1 a year", "=PV(in_rate,in_life,-1)", "", style.THREE_PLACES)
    level = f"=in_price_level*(total_capex/{annuity}+total_opex)/mean_revenue"
    sheet.line(
        "break_even_level", "Break-even price level, with no support", level, PER_MWH, style.TWO_PLACES
    )
    sheet.section("Net cash flow at each year's end, and its present value")
    formats = [style.WHOLE, style.FOUR_PLACES, style.TWO_PLACES, *[style.MONEY] * len(SCHEMES)]
    sheet.header(["Age", "Discount factor", "Tariff", *SCHEME_LABELS.values()], formats)
    total, first = sheet.row, sheet.row + 1
    last = first + MOST_LIFE - 1
    for column in (1, 2, 3):
        sheet.put(total, column, "NPV, after capex" if column == 1 else None, style.TOTAL)
    for column, scheme in enumerate(SCHEMES, start=4):
        discounts, flows = (reference(sheet.name, first, at, last, at) for at in (2, column))
        npv = f"=SUMPRODUCT({discounts},{flows})-total_capex"
        book.define(f"cash_npv_{scheme}", sheet.put(total, column, npv, style.TOTAL.showing(style.MONEY)))
    for age in range(MOST_LIFE):
        tariff = "MAX(in_tariff-in_tariff_decline*MAX(B{row}-in_tariff_flat_years,0),0)"
        formulas = [
            "=(1+in_rate)^-(B{row}+1)",
            f"=IF(B{{row}}<in_tariff_years,{tariff},0)",
            *(f"=IF(B{{row}}<in_life,{_BASE}{_SUPPORT[scheme]},0)" for scheme in SCHEMES),
        ]
        cells = [age, *(formula.format(row=first + age + 1) for formula in formulas)]
        for column, (cell, number_format) in enumerate(zip(cells, formats, strict=True), start=1):
            sheet.put(first + age, column, cell, style.PLAIN.showing(number_format))


def _write_mean_year(sheet: Sheet, years: Spill) -> None:
    def mean(column: int) -> str:
        return f"AVERAGE({years.column(column)})"

    def supported(total: str, negative_column: int) -> str:
        return f"={total}-IF(in_negative_price_support,0,{mean(negative_column)})"

    sheet.section("The mean year")
    sheet.line("mean_mwh", "Output", f"={mean(1)}", "MWh", style.WHOLE)
    sheet.line("mean_price", "Mean price", f"={mean(6)}", PER_MWH, style.TWO_PLACES)
    sheet.line("mean_revenue", "Market revenue", f"={mean(2)}", MONEY, style.WHOLE)
    sheet.line("supported_mwh", "Output that earns support", supported("mean_mwh", 4), "MWh", style.WHOLE)
    sheet.line("supported_revenue", "Its market revenue", supported("mean_revenue", 5), MONEY, style.WHOLE)
    sheet.line("premium_mwh", "Output that earns the premium", supported(mean(3), 4), "MWh", style.WHOLE)
