"""The two extra reports of a cooperative, which serve a company with a shareholder too."""

from __future__ import annotations

from workbooks import style
from workbooks.finance.report import Line, Report, subtotal, words, yearly_report
from workbooks.finance.statements import balances
from workbooks.finance.workings import Workings
from workbooks.kit import Book

_YEAR = words("Year", 'IF({Owner stake}="","",{Year})', style.YEAR)


def build(book: Book, model: Workings) -> Report:
    """Returns the member's report."""

    def remark(text: str) -> str:
        empty = "Empty unless the owner is a cooperative member or a shareholder."
        return f'IF(ISNUMBER({model.cell("Owner stake", 1)}),{text},"{empty}")'

    whole = '"In "&money_label&", for all the members or shareholders together."'
    yearly_report(
        book,
        model,
        "Cooperative",
        "Cooperative's result and balance",
        remark(whole),
        _whole(),
        first=1,
        prints=False,
    )
    one = '"In "&owner_money_label&", for the owner\'s shares alone."'
    return yearly_report(
        book, model, "Member", "Member's result", remark(one), _member(), first=1, prints=False
    )


def _whole() -> list[Line]:
    result = [
        Line("Sales and hedge", "{Sales}+{Other income}"),
        Line("Costs", "-{Operating costs}-{Provisions}-{Prepaid costs}"),
        Line("Depreciation", "-{Depreciation}"),
        Line("Net interest", "{Cash interest}-{Loan costs}"),
        Line("Company tax", "{Credits}-{Tax}"),
    ]
    assets = {
        "Fixed and prepaid assets": "{Fixed assets}+{Prepaid}+{Bond discount}",
        "Reserve accounts": "{Repair reserve}+{Debt reserve}+{Guarantee account}",
        "Net cash and working capital": "{Net cash}+{Working capital}-{Tax payable}",
    }
    claims = {
        "Its own loans": "{Debt}+{Junior debt}+{Shareholder debt}",
        "Provisions": "{Repair reserve}",
        "Members' equity": "{Book equity}",
    }
    return [
        _YEAR,
        *result,
        subtotal("Result", *(line.header for line in result)),
        Line("To (from) members", "{Equity flow}"),
        *balances(assets, "Total assets"),
        *balances(claims, "Total liabilities and equity"),
    ]


def _member() -> list[Line]:
    def line(header: str, formula: str) -> Line:
        return Line(header, formula, "owner_money")

    result = [
        line("Share of the result", "{Owner share of profit}"),
        line("Own consumption", "{Owner own consumption}"),
        line("Net interest", "{Owner cash interest}-{Owner loan costs}"),
        line("Tax", "-{Owner tax}"),
    ]
    assets = {"Stake": "{Owner stake}", "Other assets": "{Owner guarantee account}+{Owner bond discount}"}
    return [
        _YEAR,
        *result,
        subtotal("Result after tax", *(each.header for each in result), unit="owner_money"),
        line("Received from the project", "{Owner received}"),
        line("Paid on own loans", "-{Owner interest paid}-{Owner principal paid}-{Owner early repayment}"),
        line("Cash to the owner", "{Owner equity flow}"),
        *balances(assets, "Total assets", "owner_money"),
        Line("Own loans", "{Owner debt}", "owner_money", total=False),
    ]
