"""The hedge template's prices: the chosen contract beside others, the grid, the record's payouts and the back-test.

A new strike costs three calls: the premiums, the record's payouts and the back-test.
"""

from __future__ import annotations

from dataclasses import dataclass

from xlsxwriter.utility import xl_rowcol_to_cell

from workbooks import style
from workbooks.charts import CHART_ROWS
from workbooks.hedge.index import MOST_YEARS, Index
from workbooks.hedge.inputs import MOST_STRIKES, MOST_TERMS
from workbooks.kit import Book, Chart, Series, Sheet, Spill, fixed, reference, words

POINTS = ("points a year", style.TWO_PLACES)
CURRENCY = '=in_currency&" a year"'
CHOSEN, STEADY = "Chosen contract", "The same, by the normal method"
BACKTEST_FORMATS = {
    "Method": style.WORDS,
    "Cases": style.WHOLE,
    "Seller safe": "0%",
    "Paid / pure": style.MULTIPLE,
    "Years under P90": "0%",
    "Independent cases": style.ONE_PLACE,
    "Seller safe, low": "0%",
    "Seller safe, high": "0%",
    "Mean premium": style.TWO_PLACES,
    "Mean payout": style.TWO_PLACES,
}
_RULE = "in_cap,used_method,used_years,used_confidence"
_CHARGES = "used_commission,used_expenses,used_tax,used_convention"
_PAYOFF_REACH = 30


@dataclass(frozen=True)
class Prices:
    """`premiums` has the rows `CHOSEN`, `STEADY`, Put, Swap and Collar. `burn` is BURN_TABLE's."""

    premiums: Spill
    burn: Spill
    payoff_chart: Chart


def payout(index: str) -> str:
    """The native expression for what the chosen contract pays at an `index`, in points."""
    below, above = f"MAX(chosen_points-{index},0)", f"MAX({index}-upper_points,0)"
    return f"pays_below*MIN({below},in_cap)+pays_above*MIN({above},in_cap)"


def write_prices(book: Book, index: Index, revenue: str = "p50_output*in_power_price") -> Prices:
    """The sheets Prices, Burn and Payoff, with their checks. It needs `write_contract`, `write_charges` and
    `write_terms`, and names `premium`, `expected_payout`, `recent_payout`, `p50_revenue` and `billed_premium`."""
    sheet = book.sheet("Prices", "Prices", "A point is 1% of P50 revenue.", (40, 16, 16, 16, 16, 3, 80))
    table = index.used.table
    sheet.section("The contracts", 5)
    top = sheet.row
    sheet.header(["Name", "Contract", "Strike", "Call strike", "Method"], [style.WORDS] + [style.GENERAL] * 4)
    for name, contract, strike, method in (
        (CHOSEN, "=used_contract", "chosen", "=used_method"),
        (STEADY, "=used_contract", "chosen", "normal"),
        ("Put", "put", "strike", "=used_method"),
        ("Swap", "swap", "strike", "=used_method"),
        ("Collar", "collar", "put", "=used_method"),
    ):
        call_strike = f'=IF({xl_rowcol_to_cell(sheet.row, 2)}="collar",call_points,"")'
        sheet.put(sheet.row, 1, name)
        for column, cell in enumerate((contract, f"={strike}_points", call_strike, method), start=2):
            sheet.put(sheet.row, column, cell, style.PLAIN.showing(style.TWO_PLACES))
        sheet.row += 1
    contracts = reference(sheet.name, top, 1, sheet.row - 1, 5)
    sheet.section("Their premiums, in points a year", 5)
    formula, formats = f"=PREMIUM_TABLE({table},{contracts},{_RULE})", [style.WORDS] + [style.TWO_PLACES] * 3
    premiums = sheet.spill("premiums", formula, formats, 5, header_lines=1)
    sheet.row += 1
    sheet.line("premium", "Premium of the chosen contract", f"={premiums.lookup(CHOSEN)}", *POINTS)
    sheet.line("expected_payout", "Its expected payout", f"={premiums.lookup(CHOSEN, 2)}", *POINTS)
    formula = f"=COLLAR_PUT_STRIKE({table},call_points,{_RULE})"
    sheet.line("free_put_strike", "Put strike of a collar with no fee", formula, "points", style.TWO_PLACES)
    _write_bill(sheet, revenue)

    burn = _write_burn(book, index)
    prices = Prices(premiums, burn, _write_payoff(book))
    sheet.chart(prices.payoff_chart, at=(3, 7))
    _watch(book, index, prices)
    return prices


def _write_bill(sheet: Sheet, revenue: str) -> None:
    """The charges come per unit of premium, so that a new premium or power price costs no call."""
    sheet.section("Billed each year", 5)
    sheet.line("p50_revenue", "P50 revenue", f"={revenue}", CURRENCY, style.MONEY)
    sheet.line("technical_premium", "Technical premium", "=premium%*p50_revenue", CURRENCY, style.MONEY)
    sheet.row += 1
    formula, labels = f"=PREMIUM_BREAKDOWN(100,1,{_CHARGES})", {"Name": "Part", "Value": "Per unit"}
    parts = sheet.spill("bill", formula, [style.WORDS, style.THREE_PLACES], 5, header_lines=1, labels=labels)
    sheet.put(parts.row, 3, '=in_currency&""', style.HEADER.showing(style.GENERAL))
    for row in range(1, 6):
        uncharged = "technical_premium" if row in (1, 5) else "0"
        formula = f"=IF(technical_premium>0,technical_premium*{parts.cell(row, 1)},{uncharged})"
        billed = sheet.put(parts.row + row, 3, formula, style.PLAIN.showing(style.MONEY))
    sheet.book.define("billed_premium", billed)
    sheet.book.define("charge_factor", parts.cell(5, 1))


def _write_burn(book: Book, index: Index) -> Spill:
    subtitle = "What the chosen contract would have paid in each year of the record, in points."
    sheet = book.sheet("Burn", "Year by year", subtitle, (22, 12, 12, 12, 12, 12, 3, 80))
    recent_row, sheet.row = sheet.row, sheet.row + 2
    terms = "used_contract,chosen_points,in_cap,used_years,premium,call_strike_option"
    formats = [style.YEAR] + [style.TWO_PLACES] * 5
    burn = sheet.spill("burn", f"=BURN_TABLE({index.used.table},{terms})", formats, MOST_YEARS)
    sheet.row = recent_row
    formula = f'=AVERAGEIF({burn.column(0)},">"&(last_year-recent_years),{burn.column(2)})'
    sheet.line("recent_payout", '="Mean of the last "&recent_years', formula, *POINTS)
    series = [Series("Net of premium", burn.series(3))]
    chart = Chart("column", "Payout less premium", "Year", "Points", burn.series(0), series, "0", "0")
    sheet.chart(chart, at=(burn.row + 1, 8))
    sheet.freeze(burn.row + 1)
    return burn


def _write_payoff(book: Book) -> Chart:
    subtitle = "What the chosen contract pays its buyer at each level of the index, in points."
    sheet = book.sheet("Payoff", "Payoff", subtitle, (30, 14, 14, 14), prints=False)
    sheet.line("pays_below", "Paid for a point under the strike", '=IF(used_contract="call",0,1)')
    formula = '=IF(used_contract="call",1,IF(used_contract="put",0,-1))'
    sheet.line("pays_above", "Paid for a point over the upper one", formula)
    formula = '=IF(used_contract="collar",call_points,chosen_points)'
    sheet.line("upper_points", "Upper strike", formula, "points", style.TWO_PLACES)
    sheet.row += 1
    sheet.header(["From the strike", "Index", "Payout", "Net of premium"], [style.GENERAL] * 4)
    top = sheet.row
    for row, offset in enumerate(range(-_PAYOFF_REACH, _PAYOFF_REACH + 1), start=top):
        away, level, paid = (xl_rowcol_to_cell(row, column) for column in (1, 2, 3))
        cells = (offset, f"=chosen_points+{away}", f"={payout(level)}", f"={paid}-premium")
        for column, cell in enumerate(cells, start=1):
            sheet.put(row, column, cell, style.PLAIN.showing(style.TWO_PLACES))
    levels, payouts, net = (reference(sheet.name, top, column, row, column) for column in (2, 3, 4))
    series = [Series("Net of premium", net), Series("Payout", payouts)]
    return Chart("curve", "Payoff of the chosen contract", "Index", "Points", levels, series, "0", "0")


def _watch(book: Book, index: Index, prices: Prices) -> None:
    levels, close = index.used.column(1), "<1E-6"
    priced = f"NOT(ISERROR({prices.premiums.cell(0, 0)}))"
    reason = words("The contract has no price. {}", index.reason(index.outlook, prices.premiums))
    book.check("The contract can be priced", priced, reason)
    book.identity("The premium covers the expected payout", f"expected_payout-premium{close}")
    z = f"((chosen_points-100)/STDEV({levels}))"
    shortfall = f"STDEV({levels})*({z}*NORMSDIST({z})+NORMDIST({z},0,1,FALSE))"
    book.identity(
        "With no cap, the normal method's pure put is the one that Excel's NORMDIST gives",
        f'IF(AND(used_contract="put",in_cap=""),ABS({shortfall}-{prices.premiums.lookup(STEADY, 2)}){close},TRUE)',
    )
    calmest = f"INDEX({prices.burn.column(2)},MATCH(MIN({levels}),{levels},0))"
    book.identity(
        "The payoff's formula gives the calmest year's payout",
        f"IF({priced},ABS({payout(f'MIN({levels})')}-{calmest}){close},TRUE)",
    )
    paid = "In the last {} years this contract would have paid {} points a year, "
    figures = ("MIN(recent_years,years_priced)", fixed("recent_payout", 2), fixed("premium", 2))
    cure = (
        'IF(used_method="drift","Look at those years on the sheet Burn before selling at this price.",'
        '"Price with the drift method.")'
    )
    advice = words(paid + "more than its premium of {}. {}", *figures, cure)
    book.alert("The premium covers the recent payouts", "recent_payout-premium<0.005", advice)
    advice = words(
        paid + "far under its premium of {}. See the sheets Outlook and Burn before buying.", *figures
    )
    book.alert(
        "The premium is not far over the recent payouts", f"premium-recent_payout<STDEV({levels})/2", advice
    )


def write_backtest(book: Book, index: Index) -> Spill:
    """A record too short for it leaves a sentence in place of the table."""
    subtitle = "How each method's price for this contract would have fared on the years that followed."
    sheet = book.sheet("Back-test", "Back-test", subtitle, (12,) + (14,) * 9 + (44,))
    how = (
        "Each case fits {} years, rebased to 100, sells the contract, settles it on the next {}, and moves on a year. "
        "A right price leaves the seller safe in {}% of cases or more, pays 1.00x its pure premium, and has 10% of "
        "years under P90. Overlapping cases share their years, so a few of them tell little."
    )
    sheet.note(words(how, "used_window", "used_years", "100*used_confidence"), 10)
    sheet.row += 1
    terms = "used_contract,chosen_strike,in_cap,used_years,used_confidence,backtest_options"
    formula = f'=IFERROR(INDEX_BACKTEST({index.used.table},{terms}),"No back-test")'
    found = sheet.spill("backtest", formula, [*BACKTEST_FORMATS.values(), style.WORDS], 4)
    for row in range(found.row + 1, sheet.row):
        sheet.put(row, 11, None, style.Style(wrap=True, indent=1, align="left"))
        sheet.worksheet.set_row(row, 42)
    short = "The record is too short for a back-test: shorten the Back-test window or the Term on Inputs."
    sheet.note(f'=IF(COUNT({found.column(1)})=0,"{short}","")', 10, style.WARNING)
    for at, title, unit, number_format, columns in (
        (1, "How often the seller was safe, with its 90% range", "Of cases", "0%", (6, 2, 7)),
        (7, "What was charged, and what was paid", "Points a year", "0.0", (8, 9)),
    ):
        series = [Series(list(BACKTEST_FORMATS)[column], found.series(column)) for column in columns]
        top = 1 if "%" in number_format else None
        chart = Chart(
            "column", title, "Method", unit, found.series(0), series, None, number_format, y_max=top
        )
        sheet.chart(chart, at=(sheet.row, at))
    sheet.print_to(sheet.row + CHART_ROWS)
    return found


def write_grid(book: Book, index: Index) -> None:
    subtitle = (
        "The chosen contract's yearly premium by strike and term. A collar's row is its put strike. "
        "A term too long for the record is left out."
    )
    widths = (10,) + (10,) * MOST_TERMS
    sheet, beside = book.sheet("Grid", "Contract grid", subtitle, (*widths, 3, *widths)), len(widths) + 2
    for method in ("method", "other_method"):
        top = sheet.row
        sheet.section(f'="By the "&used_{method}&" method, billed in "&in_currency', len(widths), at=beside)
        sheet.row = top
        sheet.section(f'="By the "&used_{method}&" method, in points"', len(widths))
        terms = f"used_contract,in_cap,used_{method},used_confidence,grid_options"
        formula = f"=CONTRACT_GRID({index.used.table},in_strikes,in_terms,{terms})"
        formats = [style.ONE_PLACE] + [style.TWO_PLACES] * MOST_TERMS
        grid = sheet.spill(f"grid_{method}_points", formula, formats, MOST_STRIKES, header_lines=1)
        for row in range(MOST_STRIKES + 1):
            for column in range(len(widths)):
                cell = xl_rowcol_to_cell(grid.row + row, 1 + column)
                shown, look = (
                    f"{cell}%*p50_revenue*IF({cell}>0,charge_factor,1)",
                    style.PLAIN.showing(style.MONEY),
                )
                if not (row and column):
                    shown, look = cell, (style.PLAIN if row else style.HEADER).showing(style.ONE_PLACE)
                sheet.put(grid.row + row, beside + column, f'=IF({cell}="","",{shown})', look)
