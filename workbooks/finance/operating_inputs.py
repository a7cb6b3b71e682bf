"""The input sheets of prices, the budget and operating costs, and the year-by-year tables."""

from __future__ import annotations

from windcore.finance import rows, terms
from workbooks import style
from workbooks.finance.form import (
    ADD_ROWS,
    AMOUNT,
    ANY_SIZE,
    CLASS,
    CURRENCY,
    DURATION,
    LONGEST_LIFE,
    MONEY,
    NAME,
    PER,
    PROJECT_YEAR,
    YEARS_NOTE,
    YES_NO,
    Form,
    share,
)
from workbooks.kit import FRACTION, NOT_NEGATIVE, RATE, Between, Column, SampleColumn, reference
from workbooks.style import FINE_PERCENT, GENERAL, PERCENT, TWO_PLACES, WHOLE, WORDS, YEAR

_SPENDING_PERIODS = 8
_ANY = Between().usually(-1e13, 1e13, any_size=True)


def write_prices(form: Form) -> None:
    widths = (26, 21, 10, 10, 14, 9, 14, 8, 8, 9, 10, 10, 8, 7, 7, 8)
    sheet = form.book.sheet("Prices", "Prices", ADD_ROWS, widths)
    columns = [
        NAME,
        Column("Kind", WORDS, rows.PRICE_KINDS),
        Column("Price (per MWh)", TWO_PLACES, _ANY, CURRENCY, "taken from Table"),
        Column("Share (of output)", PERCENT, FRACTION.usually(0.02, 1), blank="all"),
        Column("Profile", WORDS, rows.PROFILES, blank="growth"),
        Column("Growth (a year)", FINE_PERCENT, RATE.usually(0.002, 0.15, or_zero=True), blank="none"),
        Column("Table", WORDS, blank="none"),
        Column("Starts after (years)", GENERAL, DURATION, "years", "at commissioning"),
        Column("Term (years)", GENERAL, DURATION, "years", "for life"),
        Column("Capture (rate)", PERCENT, Between(0, 2).usually(0.4, 1.3), blank="100%"),
        Column("Reference", WORDS, rows.REFERENCES, blank="hourly"),
        Column("Negative share", PERCENT, share(0.003, 0.4), blank="paid in all hours"),
        Column("Hours", WHOLE, NOT_NEGATIVE.usually(1000, 90_000), "full-load hours", "no limit"),
        Column("First year", YEAR, PROJECT_YEAR, blank="the first"),
        Column("Last year", YEAR, PROJECT_YEAR, blank="the last"),
        Column("Taxable", WORDS, YES_NO, blank="yes"),
    ]
    form.table(sheet, "prices", columns, 8)
    for note in (
        "A fixed price and a contract for difference each take their Share of the output. A merchant row sells "
        "what they leave, at its price times Capture. A supplement is paid on top; a credit is a tax credit.",
        "A contract for difference pays its Price less the market's: each hour's, the capture price or the "
        "baseload price, as Reference says. It pays nothing on the Negative share, made at negative prices.",
        "Growth and inflation start from Price. The profile table takes no Price, and Table names a column of "
        "Yearly. Full-load hours pays Price, unindexed, for that many Hours.",
        f"Starts after and Term count from commissioning. First year and Last year are whole years. {YEARS_NOTE}",
    ):
        sheet.note(note)


def write_budget(form: Form) -> None:
    sheet = form.book.sheet("Budget", "Budget and construction", ADD_ROWS, (34, 18, 14, 14, 14, 10, 40))
    sheet.section("Outlays before commissioning")
    columns = [
        NAME,
        Column("Kind", WORDS, rows.BUDGET_KINDS, blank="investment"),
        AMOUNT,
        PER,
        CLASS,
        Column(
            "Years",
            YEAR,
            Between(1, LONGEST_LIFE, whole=True).usually(1, LONGEST_LIFE),
            blank="an investment",
        ),
        Column("Note", WORDS, blank="none"),
    ]
    form.table(sheet, "budget", columns, 6)
    sheet.note(
        "Prepaid costs and insurance are charged over their Years. An investment with no class earns no tax relief. "
        "Enter a grant as a positive amount, and leave out the loans' fees and interest."
    )
    form.setting(
        sheet, "budget_total", "Total to reach", CURRENCY, WHOLE, MONEY, blank="the sum of the lines"
    )
    remark = "Its own amount stays empty."
    form.setting(sheet, "balancing_line", "Line that takes the rest", remark=remark, blank="none")
    sheet.section("Construction")
    months = Between(0, 60, whole=True).usually(0, 48)
    remark = "From financial close to commissioning."
    form.setting(sheet, "construction_months", "Construction", "months", WHOLE, months, remark)
    remark = "Commissioning slips, and interest runs on."
    form.setting(
        sheet, "delay_months", "Delay", "months", WHOLE, Between(0, 24, whole=True).usually(0, 24), remark
    )
    form.setting(sheet, "drawing", "Loans and equity are drawn", valid=terms.DRAWINGS)
    remark = "A period's spending falls at its start."
    form.setting(sheet, "spending_curve", "Spending curve", valid=terms.CURVES, remark=remark)
    for period in range(1, _SPENDING_PERIODS + 1):
        label = f"Or spending in period {period}"
        form.setting(
            sheet, f"spending_{period}", label, "of the budget", PERCENT, share(0.01, 1), blank="the curve"
        )
    sheet.section("Insurance: a year's premium for one turbine")
    columns = [
        NAME,
        Column("Basis", WORDS, rows.INSURANCE_BASES),
        Column("Rate", "0.000%", share(1e-4, 0.06), blank="fixed"),
        AMOUNT,
    ]
    form.table(sheet, "insurance", columns, 2)
    sheet.note(
        "Budget line: Rate of the outlay of the same name. Lines above: Rate of the sums that they insure. "
        "Yield: Rate of a year's production, valued at Amount a MWh. Fixed: Amount."
    )


def write_costs(form: Form) -> None:
    sheet = form.book.sheet("Costs", "Operating costs", ADD_ROWS, (34, 22, 14, 12, 14, 12, 12))
    sheet.section("Yearly costs")
    columns = [
        NAME,
        Column("Basis", WORDS, rows.COST_BASES),
        Column("Value", ANY_SIZE, MONEY, CURRENCY),
        Column("First year", YEAR, PROJECT_YEAR, blank="the first"),
        Column("Second value", ANY_SIZE, MONEY, CURRENCY, "no change"),
        Column("Second year", YEAR, PROJECT_YEAR, blank="no change"),
        PER,
    ]
    form.table(sheet, "costs", columns, 8)
    sheet.note("A share is a fraction: 0.04 is 4%. The second value applies from the second year on.")
    sheet.note(f"Values follow inflation, except a share of sales and a fixed amount. {YEARS_NOTE}")
    sheet.section("Provisions for major repairs")
    columns = [
        NAME,
        PER,
        AMOUNT,
        Column("First year (of saving)", YEAR, PROJECT_YEAR, blank="no saving"),
        Column("Year (of the repair)", YEAR, PROJECT_YEAR, blank="the last of the life"),
    ]
    form.table(sheet, "provisions", columns, 4)
    sheet.note(
        "The amount is inflated to the year of the repair, and set aside evenly from the first year to that one. "
        "With no year of repair it is paid in the last of the life."
    )


def write_yearly(form: Form) -> None:
    subtitle = "Other inputs name a column by its header. Years are the project's, or calendar years."
    sheet = form.book.sheet("Yearly", "Year-by-year tables", subtitle, (10, *[18] * 6))
    table = form.example["yearly"].loc[:LONGEST_LIFE].reset_index()
    headers = [*table, *(f"Table {number}" for number in range(3, 7))]
    values = table.astype(object).where(table.notna(), None).values.tolist()
    top = sheet.row
    columns = [
        Column("Year", YEAR, Between(0, 2300, whole=True).usually(0, 2300, any_size=True)),
        *(Column(header, ANY_SIZE, _ANY, "its own unit", "the table ends") for header in headers[1:]),
    ]
    sheet.input_table("in_yearly", columns, [[*row, *[None] * 4] for row in values], 0, pasted=False)
    prices = SampleColumn(reference(sheet.name, top, 2, top + len(values) + 1, 2), [row[1] for row in values])
    form.book.guard_sample("in_yearly", "the first table of the sheet Yearly", [prices], timed=False)
    for column, header in enumerate(headers[1:], start=2):
        sheet.put(top, column, header, style.INPUT.showing(GENERAL))
    sheet.freeze(top + 1)
