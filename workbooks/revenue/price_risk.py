"""The revenue template's contracts: compared on the simulated years, and replayed on real ones."""

from __future__ import annotations

from windcore.market.price_risk import STRUCTURES
from windcore.samples.market import REPLAY_CREDIT, REPLAY_LEVEL, real_years
from workbooks import style
from workbooks.kit import FRACTION, NOT_NEGATIVE, Between, Book, Chart, Column, Series, Sheet, Spill
from workbooks.revenue.workings import THOUSANDS, WEATHER, write_table

MOST_CONTRACTS = 12
_MOST_REAL_YEARS = 40


def write_contracts(book: Book) -> Spill:
    subtitle = "Ways to sell the output, on the same simulated years, with no support scheme."
    sheet = book.sheet("Price risk", "Price risk", subtitle, (24, *[12] * 11))
    sheet.section("Contracts: type the terms that you are offered in the yellow cells")
    sheet.note(
        "A blank price or premium is the fair one. A blank floor is 80% of the capture price. A blank volume is that "
        "of least risk for a baseload or a monthly shape, and the mean output for a proxy revenue swap or a put's "
        "strike. A wind put pays the year's shortfall at its price, and a market-price put at that year's mean price. "
        "Share goes with pay as produced and the floor."
    )
    per_mwh, amount = Between().usually(0, 1e6, any_size=True), NOT_NEGATIVE.usually(0, 1e12, any_size=True)
    columns = [
        Column("Structure", style.WORDS, STRUCTURES),
        Column("Price (a MWh)", style.TWO_PLACES, per_mwh, "a MWh", "the fair price"),
        Column("Volume (MWh an hour)", style.TWO_PLACES, amount, "MWh an hour", "set from the years"),
        Column("Premium (a year)", style.WHOLE, amount, "a year", "the fair premium"),
        Column("Share", style.PERCENT, FRACTION.usually(0.05, 1), blank="all of the output"),
    ]
    rows = [[name, None, None, None, None] for name in STRUCTURES]
    sheet.input_table("in_contracts", columns, rows, MOST_CONTRACTS - len(rows), pasted=False)

    sheet.section('="A year\'s revenue after any premium, in "&in_currency&"; volumes in MWh an hour"')
    price, money = style.TWO_PLACES, style.MONEY
    formats = [style.WORDS, price, price, money, style.PERCENT, price, money, price, *[money] * 4]
    call = f"=PPA_COMPARE({WEATHER},in_price_level,site_table,in_contracts,contract_options)"
    contracts = sheet.spill("contracts", call, formats, MOST_CONTRACTS)

    advice = "Check Price, Volume and Premium on the sheet Price risk."
    for label, pick in (("lowest", "MIN"), ("highest", "MAX")):
        ratio = f"{pick}({contracts.column(8)})/mean_revenue"
        book.plausible(
            f"The {label} contract revenue", ratio, (0.6, 1.6), "of the merchant's", style.PERCENT, advice
        )
    merchant = contracts.lookup("merchant", 8)
    book.check(
        "The merchant contract has the mean revenue of the sheet Years",
        f'IF(COUNTIF({contracts.column(0)},"merchant")=0,TRUE,ABS({merchant}/mean_revenue-1)<0.002)',
        "The contracts are not on the years of the valuation. Restore the formula on the sheet Price risk.",
    )
    _write_replay(
        book.sheet("Replay", "Replay", "The structures on real years.", (16, *[12] * 14)), contracts
    )
    return contracts


def _write_replay(sheet: Sheet, contracts: Spill) -> None:
    table = real_years()
    sheet.section("Germany, France and West Denmark, in euros for each MWh of expected output")
    sheet.note(
        f"Fixed results, which do not follow your inputs. Each contract is struck at fair terms for a V80 at La Haute "
        f"Borne at a price level of {REPLAY_LEVEL}, and settled on the nation's wind, less its fleet's growth, at the "
        f"real prices. {REPLAY_CREDIT}"
    )
    formats = [style.WORDS, style.YEAR, *[style.ONE_PLACE] * (table.shape[1] - 2)]
    write_table(sheet, list(table.columns), formats, table.to_numpy().tolist())
    sheet.section(
        '="Your contracts on the sheet Market record, in "&in_currency&", with its wind scaled to your farm"'
    )
    hours = "data_market_times,data_market_wind,data_market_prices"
    has_a_year = "YEAR(MAX(data_market_times)+20)-YEAR(MAX(MIN(data_market_times)-20,1))>1"
    replay = f"PPA_REPLAY({hours},{contracts.table},mean_mwh/hours_a_year)"
    formats = [style.YEAR, style.TWO_PLACES, *[style.MONEY] * (1 + MOST_CONTRACTS)]
    sheet.spill(
        "replay",
        f'=IF({has_a_year},{replay},"No whole year imported")',
        formats,
        _MOST_REAL_YEARS,
    )


def contract_chart(contracts: Spill) -> Chart:
    series = [
        Series(name, contracts.series(column)) for name, column in (("Mean", 8), ("P90", 9), ("P99", 10))
    ]
    title = "A year's revenue under each contract"
    return Chart(
        "column", title, "Structure", "Revenue, thousands", contracts.series(0), series, None, THOUSANDS
    )
