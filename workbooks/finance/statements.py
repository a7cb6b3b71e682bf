"""The project's income statement, cash flow and balance sheet. Subtotals are the sheets' own sums."""

from __future__ import annotations

from dataclasses import dataclass

from workbooks.finance.report import YEAR, Line, Report, subtotal, without_noise, yearly_report
from workbooks.finance.workings import Workings
from workbooks.kit import Book

IN_MONEY = '"In "&money_label&"."'
_HEDGE = [Line("Hedge settlement", "{Hedge settlement}"), Line("Hedge premium", "-{Hedge premium}")]


@dataclass(frozen=True)
class Statements:
    income: Report
    cash: Report
    balance: Report
    revenue: Report


def build(book: Book, model: Workings) -> Statements:
    in_units = '"In "&money_label&"; production in "&energy_label&", price in "&price_label&"."'
    year_ends = '"In "&money_label&", at commissioning and at the end of each year."'
    return Statements(
        revenue=yearly_report(book, model, "Revenue", "Revenue by line", in_units, _revenue()),
        cash=yearly_report(book, model, "Cash flow", "Cash flow and waterfall", IN_MONEY, _cash()),
        income=yearly_report(book, model, "Income", "Income statement", IN_MONEY, _income()),
        balance=yearly_report(book, model, "Balance", "Balance sheet", year_ends, _balance(), first=1),
    )


def _revenue() -> list[Line]:
    sales = [
        Line("Fixed price", "{Fixed price sales}"),
        Line("Contract for difference", "{Difference sales}"),
        Line("Merchant", "{Merchant sales}"),
        Line("Supplements", "{Supplements}+{Other sales}"),
    ]
    return [
        YEAR,
        Line("Production", "{Production}", "energy"),
        Line("Mean price", "IF({Production}>0,{Sales}/{Production},0)", "price", total=False),
        *sales,
        subtotal("Sales", *(line.header for line in sales)),
        *_HEDGE,
        subtotal("Hedged revenue", "Sales", *(line.header for line in _HEDGE)),
    ]


def _income() -> list[Line]:
    gross = [
        Line("Sales", "{Sales}"),
        *_HEDGE,
        Line("Own consumption", "{Own consumption}"),
        Line("Operating costs", "-{Operating costs}"),
        Line("Provisions", "-{Provisions}"),
    ]
    return [
        YEAR,
        *gross,
        subtotal("EBITDA", *(line.header for line in gross)),
        Line("Prepaid costs", "-{Prepaid costs}"),
        Line("Depreciation", "-{Depreciation}"),
        subtotal("Operating result", "EBITDA", "Prepaid costs", "Depreciation"),
        Line("Cost of loans", "-{Loan costs}"),
        Line("Interest on cash", "{Cash interest}"),
        Line("Tax", "{Credits}-{Tax}"),
        subtotal("Profit", "Operating result", "Cost of loans", "Interest on cash", "Tax"),
        Line("Memo: fiscal depreciation", "{Fiscal depreciation}"),
        Line("Losses carried forward", "{Tax losses}", total=False),
    ]


def _cash() -> list[Line]:
    above = [
        Line("Income", "{Sales}+{Own consumption}"),
        Line("Hedge, net", "{Other income}"),
        Line("Costs and provisions", "-{Operating costs}-{Provisions}"),
        Line("Working capital", "-{To working capital}"),
        Line("Tax", "{Credits}-{Credits kept out}-{Tax paid}"),
    ]
    below = [
        Line("Interest paid", "-{Interest paid}"),
        Line("Principal paid", "-{Principal paid}"),
        Line("Interest on cash, credits kept out", "{Cash interest}+{Credits kept out}"),
        Line("From (to) reserves", "-{To reserves}"),
        Line("Early repayment", "-{Early repayment}"),
        Line("Junior loans", "-{Junior paid}"),
        Line("Shareholder loans", "-{Shareholder paid}"),
        Line("Paid in by owners", "{Paid in}"),
        Line("Distributions", "-{Distributions}"),
    ]
    return [
        YEAR,
        *above,
        subtotal("Available for debt service", *(line.header for line in above)),
        *below,
        subtotal("Net cash flow", "Available for debt service", *(line.header for line in below), nets=True),
        Line("Closing cash", "{Net cash}", total=False),
    ]


def _balance() -> list[Line]:
    assets = {
        "Fixed assets": "{Fixed assets}",
        "Prepaid costs": "{Prepaid}",
        "Bond discount": "{Bond discount}",
        "Repair reserve": "{Repair reserve}",
        "Debt service reserve": "{Debt reserve}",
        "Guarantee account": "{Guarantee account}",
        "Working capital": "{Working capital}",
        "Cash": "MAX({Net cash},0)",
    }
    claims = {
        "Senior loans": "{Debt}",
        "Junior loans": "{Junior debt}",
        "Shareholder loans": "{Shareholder debt}",
        "Tax payable": "{Tax payable}",
        "Overdraft": "MAX(-{Net cash},0)",
        "Provisions": "{Repair reserve}",
        "Equity": "{Book equity}",
    }
    difference = Line(
        "Difference", without_noise("ABS([Total assets]-[Total liabilities and equity])"), total=False
    )
    return [
        YEAR,
        *balances(assets, "Total assets"),
        *balances(claims, "Total liabilities and equity"),
        difference,
    ]


def balances(parts: dict[str, str], total: str, unit: str = "money") -> list[Line]:
    """One side of a balance sheet."""
    lines = [Line(header, formula, unit, total=False) for header, formula in parts.items()]
    return [*lines, subtotal(total, *parts, unit=unit, total=False)]
