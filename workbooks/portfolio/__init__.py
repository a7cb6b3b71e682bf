"""The portfolio template: one contract on several farms, priced together and shared out; and a signed book."""

from __future__ import annotations

from workbooks import style
from workbooks.kit import Book, Spill, fixed, reference, words
from workbooks.portfolio import inputs, reports, signed
from workbooks.portfolio.inputs import FARM_ROOM, INDEX, STAND_IN_REVENUE, YEAR_ROOM
from workbooks.portfolio.overlap import write_overlap
from workbooks.portfolio.summary import write_summary

FAR_OVER = 5
"""In points a year."""


def build(book: Book) -> None:
    subtitle = "One contract on every farm, priced together and shared out."
    summary = book.summary("Portfolio of farms", subtitle, (42, 16, 18, 2, 80))
    signed.write_terms(inputs.write_terms(book))
    inputs.write_farms(book)
    inputs.write_indexes(book)
    prices, shares = reports.write_pricing(book)
    likeness = reports.write_likeness(book)
    risk = reports.write_risk(book)
    statement = reports.write_settlement(book, shares)
    signed.write_contracts(book)
    signed.write_months(book)
    values = signed.write_book(book)
    write_overlap(book)
    write_summary(book, summary, prices, shares, likeness, risk)
    signed.summarise(summary, values)
    _check_sums(book, prices, shares, risk, statement)
    _check_record(book, prices, likeness)


def _check_sums(book: Book, prices: Spill, shares: Spill, risk: Spill, statement: Spill) -> None:
    savings = f"SUMPRODUCT({shares.column(1)},{shares.column(4)})"
    balances = f"AND(COUNT({statement.column(4)})>2,ABS(SUM({statement.column(4)}))<0.01)"
    for label, condition, sheet in (
        (
            "The farms' shares add up to the premium",
            f"ABS(SUM({shares.column(5)})-{prices.lookup('Premium')})<0.000001",
            "Pricing",
        ),
        (
            "The weighted savings add up to the portfolio's",
            f"ABS({savings}-{prices.lookup('Saving')})<0.000001",
            "Pricing",
        ),
        ("The year's statement balances", f"IF(COUNTA(farm_outcomes)>0,{balances},TRUE)", "Settlement"),
        (
            "The expected shortfall is at least the value at risk",
            f"{risk.cell(1, 4)}>={risk.cell(1, 3)}",
            "Seller",
        ),
    ):
        book.check(
            label,
            condition,
            f"The figures on the sheet {sheet} disagree. Undo any edit there, and press Reprice.",
        )


def _check_record(book: Book, prices: Spill, likeness: Spill) -> None:
    around = reference("Indexes", 4, 0, 10 * YEAR_ROOM, 4 * FARM_ROOM)
    room = f"{YEAR_ROOM} years and {FARM_ROOM} farms"
    book.check(
        f"The record fits its {room}",
        f"COUNT({around})=COUNT(data_indexes)",
        f"The sheet Indexes has numbers outside its room for {room}. Move or delete them.",
    )
    assert INDEX.usual
    advice = "Indexes are in points, with a long-term mean of 100: check the sheet Indexes."
    for label, figure in (
        ("The lowest index", "MIN(index_values)"),
        ("The highest index", "MAX(index_values)"),
    ):
        book.plausible(label, figure, INDEX.usual, "points", style.ONE_PLACE, advice)
    book.alert_if_assumed("source_indexes", "Indexes")
    book.check(
        "The revenues are the farms' own",
        f"COUNTIF(farm_revenues,{STAND_IN_REVENUE})=0",
        f"A revenue of {STAND_IN_REVENUE:,} is a placeholder from Import data, so no amount or weight here is real. "
        "Type each farm's own on Farms.",
    )
    book.alert(
        "The farms share 15 years or more",
        "shared_years>=15",
        words(
            "The farms share {} years, too few to fix their correlations. Import longer records.",
            "shared_years",
        ),
    )
    book.alert(
        "Every record reaches to within five years of the latest",
        "start_year-earliest_end<=6",
        words(
            "The record of {} ends in {}, and the contract starts in {}. Bring the older records up to date.",
            "earliest_farm",
            "earliest_end",
            "start_year",
        ),
    )
    bias = likeness.lookup("Their mean less the records'")
    book.alert(
        "Under burn, the shared years' mean is within a point of the whole records'",
        f'IF(in_method="burn",ABS({bias})<=1,TRUE)',
        words(
            "Burn uses only the shared years, whose mean is {} points off the records. Price with the drift method.",
            fixed(bias, 1),
        ),
    )
    book.alert(
        "The price is not far under what the last years would have paid",
        'OR(in_method="drift",N(recent_burn)-out_portfolio_premium<=MAX(1,ABS(out_portfolio_premium)/2))',
        words(
            "Burn on the last years gives {} points, against a premium of {}. Price with the drift method.",
            fixed("recent_burn", 2),
            fixed("out_portfolio_premium", 2),
        ),
    )
    book.alert(
        "The price is not far over the normal method's",
        f"out_portfolio_premium-normal_premium<={FAR_OVER}",
        words(
            "The premium is {} points, against {} for a steady level: the records have fallen below their long-term "
            "mean of 100. Lower the Strike, or check them for a change of instrument.",
            fixed("out_portfolio_premium", 2),
            fixed("normal_premium", 2),
        ),
    )
    book.alert(
        "The simulation reaches its standard error",
        f"{prices.lookup('Standard error')}<=in_standard_error",
        "The simulation stopped at its limit of size, short of the Standard error on Inputs. See Pricing for its own.",
    )
