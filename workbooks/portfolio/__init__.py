"""The portfolio template: one contract on several farms, priced together and shared out."""

from __future__ import annotations

from workbooks.kit import Book, reference
from workbooks.portfolio import inputs, reports
from workbooks.portfolio.inputs import FARM_ROOM, YEAR_ROOM


def build(book: Book) -> None:
    summary = book.summary(
        "Portfolio of farms",
        "One contract on every farm, priced together and shared out.",
        (42, 16, 16, 2, 80),
    )
    inputs.write_terms(book)
    inputs.write_indexes(book)
    prices, shares = reports.write_pricing(book)
    likeness = reports.write_likeness(book)
    risk = reports.write_risk(book)
    statement = reports.write_settlement(book, shares)
    reports.write_summary(summary, prices, shares, likeness, risk)

    premium = prices.lookup("Premium")
    book.check("The farms' shares add up to the premium", f"ABS(SUM({shares.column(5)})-{premium})<0.000001")
    book.check(
        "The weighted savings add up to the portfolio's",
        f"ABS(SUMPRODUCT({shares.column(1)},{shares.column(4)})-{prices.lookup('Saving')})<0.000001",
    )
    book.check(
        "The year's statement balances",
        f"IF(COUNTA(farm_outcomes)>0,AND(COUNT({statement.column(4)})>2,ABS(SUM({statement.column(4)}))<0.01),TRUE)",
    )
    book.check(
        "The expected shortfall is at least the value at risk", f"{risk.cell(1, 4)}>={risk.cell(1, 3)}"
    )
    around = reference("Indexes", 4, 0, 10 * YEAR_ROOM, 4 * FARM_ROOM)
    book.check(
        f"The record fits its {YEAR_ROOM} years and {FARM_ROOM} farms", f"COUNT({around})=COUNT(data_indexes)"
    )
    book.alert("The farms share 15 years or more", f"{likeness.lookup('Years shared by all')}>=15")
    bias = likeness.lookup("Their mean less the records'")
    book.alert(
        "Burn prices on the shared years alone: their mean is within a point of the whole records'",
        f'IF(in_method="burn",ABS({bias})<=1,TRUE)',
    )
    book.alert(
        "The simulation's standard error is under 0.01 points", f"{prices.lookup('Standard error')}<0.01"
    )
