"""The input sheets of financing and tax."""

from __future__ import annotations

from windcore.finance import rows, terms
from workbooks.finance.form import (
    ADD_ROWS,
    AMOUNT,
    CLASS,
    CURRENCY,
    DURATION,
    MONEY,
    NAME,
    YES_NO,
    Form,
    share,
)
from workbooks.kit import FRACTION, PROBABILITY, RATE, Between, Column, Sheet
from workbooks.style import FINE_PERCENT, GENERAL, MULTIPLE, PERCENT, WHOLE, WORDS, YEAR

_DSCR = Between(1, 10).usually(1, 3)
_TRIGGER = Between(0, 10).usually(1, 2, or_zero=True)
_YEARS = Between(1, 100, whole=True).usually(1, 50)
_FEE = Between(0, 0.2).usually(0.001, 0.05, or_zero=True)


def write_financing(form: Form) -> None:
    widths = (36, 17, 14, 9, 12, 7, 9, 7, 11, 12, 12, 12, 9, 7, 10, 8, 8, 11)
    sheet = form.book.sheet("Financing", "Financing", ADD_ROWS, widths)
    sheet.section("Loans")
    columns = [
        NAME,
        Column("Kind", WORDS, rows.LOAN_KINDS),
        Column("Rate (a year)", FINE_PERCENT, RATE.usually(0.003, 0.2, or_zero=True)),
        Column("Share", PERCENT, FRACTION.usually(0.01, 1), blank="Amount, or sculpted"),
        AMOUNT,
        Column("Years (with grace)", GENERAL, DURATION, "years", "a sweep"),
        Column("Payments a year", YEAR, Between(1, 12, whole=True).usually(1, 12), blank="1"),
        Column("Grace years", GENERAL, DURATION, "years", "none"),
        Column("Rank", WORDS, rows.RANKS, blank="senior"),
        Column("Arrangement fee", FINE_PERCENT, _FEE, blank="none"),
        Column("Commitment fee (a year)", FINE_PERCENT, _FEE, blank="none"),
        Column("Base rate", FINE_PERCENT, blank="a fixed rate"),
        Column("Base rate by", WORDS, rows.RATE_STEPS, blank="year"),
        Column("Issue price", PERCENT, Between(0.5, 1.5).usually(0.8, 1.2), blank="par"),
        Column("Guarantee", WHOLE, MONEY, CURRENCY, "none"),
        Column("Build-up years", GENERAL, DURATION, "years", "funded at the start"),
        Column("Release years", GENERAL, DURATION, "years", "released at the end"),
        Column("Borrower", WORDS, rows.BORROWERS, blank="project"),
    ]
    form.table(sheet, "loans", columns, 4)
    sheet.note(
        "Give a Share of the budget or an Amount; a sculpted loan takes neither, and a sweep no Years. The Share of a "
        "shareholder loan, or of a loan whose Borrower is the owner, is of what the owners put in."
    )
    sheet.note(
        "Base rate names a column of Yearly, read by year or by the number of the payment. Rate is then the margin."
    )
    _lender(form, sheet)
    _cash(form, sheet)


def _lender(form: Form, sheet: Sheet) -> None:
    sheet.section("Sizing: a sculpted loan meets the tightest test in each period")
    form.setting(sheet, "target_dscr", "Target DSCR", "times", MULTIPLE, _DSCR, "On cash after tax.")
    same = "the same as on contracted revenue"
    form.setting(
        sheet, "merchant_dscr", "Target DSCR on merchant revenue", "times", MULTIPLE, _DSCR, blank=same
    )
    level = PROBABILITY.usually(0.5, 0.99)
    form.setting(sheet, "p_level", "Exceedance of the sizing case", "", "0%", level, "90% is the P90.")
    years, remark = (
        Between(1, 30, whole=True).usually(1, 20),
        "1 or 10, as the term sheet says. The P99 is one year's.",
    )
    form.setting(sheet, "p_years", "Measured over", "years", WHOLE, years, remark)
    for test in ("p50", "p90", "p99"):
        label = f"DSCR at {test.upper()}"
        form.setting(sheet, f"{test}_dscr", label, "times", MULTIPLE, _DSCR, blank="no such test")
        merchant = f"{test}_merchant_dscr", f"{label} on merchant revenue"
        form.setting(sheet, *merchant, "times", MULTIPLE, _DSCR, blank=same, when=f'in_{test}_dscr<>""')
    cap, remark = FRACTION.usually(0.2, 1), "On the senior loans. Only a sculpted one is cut to fit."
    form.setting(sheet, "gearing_cap", "Gearing cap", "of funds raised", PERCENT, cap, remark)
    sheet.section("Waterfall")
    form.setting(
        sheet, "covenant_dscr", "Covenant DSCR", "times", MULTIPLE, _TRIGGER, "A period under it is a breach."
    )
    remark = "Under it over twelve months, nothing is paid behind the senior loans."
    form.setting(sheet, "lock_up_dscr", "Lock-up DSCR", "times", MULTIPLE, _TRIGGER, remark)
    months, remark = (
        Between(0, 24).usually(1, 12, or_zero=True),
        "Of the coming debt service, funded at commissioning.",
    )
    form.setting(sheet, "reserve_months", "Debt service reserve", "months", GENERAL, months, remark)
    form.setting(
        sheet,
        "sweep_share",
        "Cash sweep",
        "of spare cash",
        PERCENT,
        share(0.05, 1),
        "Repays the senior loans early.",
    )
    days = Between(0, 90).usually(5, 90, or_zero=True)
    form.setting(sheet, "receivable_days", "Sales are received after", "days", GENERAL, days)
    form.setting(sheet, "payable_days", "Costs are paid after", "days", GENERAL, days)


def _cash(form: Form, sheet: Sheet) -> None:
    sheet.section("Equity and cash")
    form.setting(
        sheet, "equity", "Equity", CURRENCY, WHOLE, MONEY, "A figure must add up.", "whatever the loans leave"
    )
    form.setting(sheet, "opening_cash", "Opening cash", CURRENCY, WHOLE, MONEY, "Kept as a float.", "none")
    form.setting(
        sheet,
        "payout",
        "Payout",
        "of spare cash",
        PERCENT,
        share(0.05, 1),
        "0% lets cash build up until the end.",
    )
    rate = RATE.usually(0.001, 0.1, or_zero=True)
    form.setting(
        sheet,
        "cash_rate",
        "Interest on cash",
        "a year",
        FINE_PERCENT,
        rate,
        "The reserve accounts earn it too.",
    )
    form.setting(
        sheet, "overdraft_rate", "Interest on an overdraft", "a year", FINE_PERCENT, share(0.01, 0.3)
    )
    remark = "A cooperative's members always pay in."
    form.preset(sheet, "shortfall", "A shortfall is met by", valid=terms.SHORTFALLS, remark=remark)
    remark = "With losses credited, a refund repays the taxpayer's own loans early."
    form.preset(sheet, "tax_benefits_reduce_debt", "Tax benefits reduce debt", valid=YES_NO, remark=remark)
    name, remark = "tax_benefits_reduce_cooperative_debt", "The members' refunds repay its loans first."
    form.setting(sheet, name, "And the cooperative's debt", valid=YES_NO, remark=remark)


def write_tax(form: Form) -> None:
    sheet = form.book.sheet("Tax", "Tax and depreciation", ADD_ROWS, (36, 18, 22, 12, 22, 58))
    sheet.section("Tax")
    by_year = "A rate, or the header of a column of Yearly."
    form.preset(sheet, "operating_tax_rate", "Tax on operating income", PERCENT, remark=by_year)
    form.preset(
        sheet,
        "financial_tax_rate",
        "Tax on financial income and costs",
        PERCENT,
        remark="It follows an operating rate that is typed.",
        unless="in_operating_tax_rate",
        instead="in_operating_tax_rate",
    )
    for name, label in (
        ("operating", "Tax on operating income"),
        ("financial", "Tax on financial income and costs"),
    ):
        used, advice = f"used_{name}_tax_rate", "Check it on Tax, and on Presets."
        form.book.plausible(label, used, (0.02, 0.6), "", PERCENT, advice, when=f"N({used})<>0")
    form.preset(sheet, "dividend_tax_rate", "Tax on a shareholder's dividends", PERCENT, share(0.02, 0.6))
    lag = Between(0, 24, whole=True).usually(0, 24)
    form.setting(sheet, "tax_lag_months", "Tax is paid after", "months", WHOLE, lag)
    remark = "Credited: they cut tax on other income at once."
    form.preset(sheet, "losses", "Losses are", valid=terms.LOSSES, remark=remark)
    sheet.section("Limits and credits")
    form.setting(sheet, "loss_years", "Losses lapse after", "years", YEAR, _YEARS, blank="never")
    form.setting(
        sheet, "loss_cap", "Losses offset at most", "of the profit", PERCENT, share(0.1, 1), blank="all of it"
    )
    form.setting(sheet, "loss_allowance", "Above a yearly profit of", CURRENCY, WHOLE, MONEY, blank="none")
    cap = share(0.1, 1)
    form.setting(
        sheet,
        "interest_cap",
        "Interest is deducted up to",
        "of EBITDA",
        PERCENT,
        cap,
        "The rest waits.",
        "no limit",
    )
    form.setting(sheet, "interest_allowance", "Or a yearly interest of", CURRENCY, WHOLE, MONEY, blank="none")
    remark = "A credit per MWh is a row of Prices."
    form.setting(
        sheet,
        "investment_credit",
        "Investment tax credit",
        "of the investment",
        PERCENT,
        share(0.02, 0.6),
        remark,
    )
    remark = "No keeps credits and refunds out of the DSCR and the sizing."
    form.setting(sheet, "credits_in_cfads", "Credits count for debt service", valid=YES_NO, remark=remark)
    sheet.section("Book depreciation")
    form.setting(sheet, "book_years", "Straight line over", "years", YEAR, _YEARS, blank="the life")
    form.setting(
        sheet, "book_table", "Or the amounts in", remark="The header of a column of Yearly.", blank="none"
    )
    sheet.section("Fiscal depreciation")
    columns = [
        NAME,
        CLASS,
        Column("Model", WORDS, rows.DEPRECIATION_MODELS),
        Column("Rate (a year)", PERCENT, share(0.01, 1), blank="from Table"),
        Column("Table", WORDS, blank="none"),
    ]
    form.table(sheet, "depreciation", columns, 0)
    sheet.note(
        "Declining takes Rate of the remaining value, and straight line Rate of the cost, from a full first year."
    )
    sheet.note(
        "The other models name a column of Yearly: shares of the cost, amounts, or the tax to be left."
    )
