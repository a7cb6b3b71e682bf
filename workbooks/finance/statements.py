"""The project's income statement, cash flow and balance sheet. Subtotals are the sheets' own sums."""

from __future__ import annotations

from dataclasses import dataclass

from workbooks import style
from workbooks.finance.report import YEAR, Line, Report, subtotal, without_noise, words, yearly_report
from workbooks.finance.workings import Workings
from workbooks.kit import Book

IN_MONEY = '"In "&money_label&"."'


@dataclass(frozen=True)
class Statements:
    income: Report
    cash: Report
    balance: Report


def build(book: Book, model: Workings) -> Statements:
    in_units = '"In "&money_label&"; production in "&energy_label&", price in "&price_label&"."'
    year_ends = '"In "&money_label&", at the start and at the end of each year."'
    return Statements(
        cash=yearly_report(book, model, "Cash flow", "Gross result and cash flow", IN_MONEY, _cash()),
        income=yearly_report(book, model, "Income", "Income statement", in_units, _income(model)),
        balance=yearly_report(book, model, "Balance", "Balance sheet", year_ends, _balance(), first=1),
    )


def _income(model: Workings) -> list[Line]:
    investment = model.cell("Fixed assets", 1)
    return [
        YEAR,
        Line("Production", "{Production}", "energy"),
        Line("Mean price", "IF({Production}>0,{Sales}/{Production},0)", "price", total=False),
        Line("Sales", "{Sales}"),
        Line("Own consumption", "{Own consumption}"),
        Line("Operating costs", "-{Operating costs}"),
        Line("Provisions", "-{Provisions}"),
        subtotal("Gross result", "Sales", "Own consumption", "Operating costs", "Provisions"),
        Line("Prepaid costs", "-{Prepaid costs}"),
        Line("Depreciation", "-{Depreciation}"),
        subtotal("Operating result", "Gross result", "Prepaid costs", "Depreciation"),
        Line("Cost of loans", "-{Loan costs}"),
        Line("Interest on cash", "{Cash interest}"),
        Line("Tax", "-{Tax}"),
        subtotal("Profit", "Operating result", "Cost of loans", "Interest on cash", "Tax"),
        Line("Memo: fiscal depreciation", "{Fiscal depreciation}"),
        words(
            "As a share of investment",
            f"IF({investment}>0,{{Fiscal depreciation}}/{investment},0)",
            style.PERCENT,
        ),
        Line("Losses carried forward", "{Tax losses}", total=False),
    ]


def _cash() -> list[Line]:
    below = [
        Line("Interest paid", "-{Interest paid}"),
        Line("Principal paid", "-{Principal paid}"),
        Line("Early repayment", "-{Early repayment}"),
        Line("Interest on cash", "{Cash interest}"),
        Line("From (to) reserves", "-{To reserves}"),
        Line("Paid in by owners", "{Paid in}"),
        Line("Distributions", "-{Distributions}"),
    ]
    return [
        YEAR,
        Line("Income", "{Sales}+{Own consumption}"),
        Line("Costs and provisions", "-{Operating costs}-{Provisions}"),
        subtotal("Gross result", "Income", "Costs and provisions"),
        Line("Tax", "-{Tax}"),
        subtotal("Available for debt service", "Gross result", "Tax"),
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
        "Cash": "MAX({Net cash},0)",
    }
    claims = {
        "Loans": "{Debt}",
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
