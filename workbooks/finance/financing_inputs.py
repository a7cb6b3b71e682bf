"""The input sheets of financing and tax."""

from __future__ import annotations

from windcore.finance import rows, terms
from workbooks.finance.form import (
    ADD_ROWS,
    AMOUNT,
    CLASS,
    CURRENCY,
    NAME,
    YES_NO,
    Form,
)
from workbooks.kit import FRACTION, NOT_NEGATIVE, PROBABILITY, RATE, Between, Column
from workbooks.style import FINE_PERCENT, GENERAL, MULTIPLE, PERCENT, WHOLE, WORDS, YEAR


def write_financing(form: Form) -> None:
    sheet = form.book.sheet(
        "Financing", "Financing", ADD_ROWS, (36, 18, 18, 10, 13, 8, 10, 8, 8, 12, 9, 9, 10)
    )
    sheet.section("Loans")
    years = Between(0, 100)
    columns = [
        NAME,
        Column("Kind", WORDS, rows.LOAN_KINDS),
        Column("Rate (a year)", FINE_PERCENT, RATE),
        Column("Share", PERCENT, FRACTION),
        AMOUNT,
        Column("Years (with grace)", GENERAL, years),
        Column("Payments a year", YEAR, [str(count) for count in rows.PAYMENTS_A_YEAR]),
        Column("Grace years", GENERAL, years),
        Column("Issue price", PERCENT, Between(0.5, 1.5)),
        Column("Guarantee", WHOLE, NOT_NEGATIVE),
        Column("Build-up years", GENERAL, years),
        Column("Release years", GENERAL, years),
        Column("Borrower", WORDS, rows.BORROWERS),
    ]
    form.table(sheet, "loans", columns, 5)
    sheet.note(
        "Give a Share of the budget or an Amount; a sculpted loan takes neither, and a sweep no Years."
    )
    sheet.note(
        "A cooperative borrows as the project. A member or shareholder borrows as the owner, for a Share of the stake."
    )
    sheet.section("The lender's terms")
    form.setting(
        sheet,
        "target_dscr",
        "Target DSCR",
        "",
        MULTIPLE,
        Between(1, 10),
        "Sizes a sculpted loan, on cash after tax.",
    )
    form.setting(sheet, "p_level", "At the P-level", "", "0%", PROBABILITY, "90% is the P90.")
    form.setting(
        sheet,
        "gearing_cap",
        "Gearing cap",
        "of funds raised",
        PERCENT,
        FRACTION,
        "Scales a sculpted loan down if all debt would pass it.",
    )
    form.setting(
        sheet, "covenant_dscr", "Covenant DSCR", "", MULTIPLE, Between(0, 10), "A year under it is a breach."
    )
    form.setting(
        sheet,
        "reserve_months",
        "Debt service reserve",
        "months",
        GENERAL,
        Between(0, 24),
        "Of the next year's debt service, funded at the start.",
    )
    sheet.section("Equity and cash")
    form.setting(
        sheet,
        "equity",
        "Equity",
        CURRENCY,
        WHOLE,
        NOT_NEGATIVE,
        "Blank takes whatever the loans leave. A figure must add up.",
    )
    form.setting(
        sheet,
        "opening_cash",
        "Opening cash",
        CURRENCY,
        WHOLE,
        NOT_NEGATIVE,
        "Raised at the start and kept as a float.",
    )
    form.setting(
        sheet,
        "payout",
        "Payout",
        "of spare cash",
        PERCENT,
        FRACTION,
        "0% lets cash build up until the end, as WindBANK does.",
    )
    form.setting(
        sheet,
        "cash_rate",
        "Interest on cash",
        "a year",
        FINE_PERCENT,
        RATE,
        "The reserve accounts earn it too.",
    )
    form.setting(
        sheet,
        "overdraft_rate",
        "Interest on an overdraft",
        "a year",
        FINE_PERCENT,
        FRACTION,
        "Only in a year that ends with no cash.",
    )
    form.preset(
        sheet,
        "shortfall",
        "A shortfall is met by",
        valid=terms.SHORTFALLS,
        remark="When a year is short of cash. A cooperative's members always pay in.",
    )
    form.preset(
        sheet,
        "tax_benefits_reduce_debt",
        "Tax benefits reduce debt",
        valid=YES_NO,
        remark="With losses credited, a credit repays the taxpayer's own loans early.",
    )
    form.setting(
        sheet,
        "tax_benefits_reduce_cooperative_debt",
        "And the cooperative's debt",
        valid=YES_NO,
        remark="For a cooperative member with losses credited: the members' credits repay its loans first.",
    )


def write_tax(form: Form) -> None:
    sheet = form.book.sheet("Tax", "Tax and depreciation", ADD_ROWS, (36, 18, 22, 12, 22, 48))
    sheet.section("Tax")
    by_year = "A rate, or the header of a column of Yearly."
    form.preset(sheet, "operating_tax_rate", "Tax on operating income", PERCENT, remark=by_year)
    form.preset(sheet, "financial_tax_rate", "Tax on financial income and costs", PERCENT, remark=by_year)
    form.preset(sheet, "dividend_tax_rate", "Tax on a shareholder's dividends", PERCENT, FRACTION)
    form.preset(
        sheet,
        "losses",
        "Losses are",
        valid=terms.LOSSES,
        remark="Credited: they cut tax on other income at once.",
    )
    sheet.section("Book depreciation")
    form.setting(
        sheet,
        "book_years",
        "Straight line over",
        "years",
        YEAR,
        Between(1, 100, whole=True),
        "Blank takes the life.",
    )
    form.setting(sheet, "book_table", "Or the amounts in", remark="The header of a column of Yearly.")
    sheet.section("Fiscal depreciation")
    columns = [
        NAME,
        Column("Depreciation class", YEAR, CLASS),
        Column("Model", WORDS, rows.DEPRECIATION_MODELS),
        Column("Rate (a year)", PERCENT, FRACTION),
        Column("Table", WORDS),
    ]
    form.table(sheet, "depreciation", columns, 0)
    sheet.note(
        "Declining takes Rate of the remaining value, and straight line Rate of the cost. Year 0 takes a full year."
    )
    sheet.note(
        "The other models name a column of Yearly: shares of the cost, amounts, or the tax to be left."
    )
