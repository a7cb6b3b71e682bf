"""The input sheets of prices, the budget and operating costs, and the year-by-year tables."""

from __future__ import annotations

from windcore.finance import rows
from workbooks import style
from workbooks.finance.form import (
    ADD_ROWS,
    AMOUNT,
    ANY_SIZE,
    CLASS,
    CURRENCY,
    LONGEST_LIFE,
    NAME,
    PER,
    PROJECT_YEAR,
    YEARS_NOTE,
    YES_NO,
    Form,
)
from workbooks.kit import FRACTION, NOT_NEGATIVE, RATE, Between, Column
from workbooks.style import FINE_PERCENT, GENERAL, PERCENT, TWO_PLACES, WHOLE, WORDS, YEAR


def write_prices(form: Form) -> None:
    sheet = form.book.sheet("Prices", "Price stack", ADD_ROWS, (32, 12, 12, 18, 12, 12, 20, 10, 10, 10))
    columns = [
        NAME,
        Column("Price (per MWh)", TWO_PLACES, Between()),
        Column("Share (of output)", PERCENT, FRACTION),
        Column("Profile", WORDS, rows.PROFILES),
        Column("Growth (a year)", FINE_PERCENT, RATE),
        Column("Hours", WHOLE, NOT_NEGATIVE),
        Column("Table", WORDS),
        Column("First year", YEAR, PROJECT_YEAR),
        Column("Last year", YEAR, PROJECT_YEAR),
        Column("Taxable", WORDS, YES_NO),
    ]
    form.table(sheet, "prices", columns, 8)
    sheet.row += 1
    sheet.note(f"The elements add up: shares need not total 100%. {YEARS_NOTE} Blank means all years.")
    sheet.note(
        "Growth and inflation start from Price. Table takes the header of a column of the Yearly sheet, and no Price."
    )
    sheet.note(
        "Full-load hours pays Price, unindexed, until the farm has produced that many hours since commissioning."
    )


def write_budget(form: Form) -> None:
    sheet = form.book.sheet("Budget", "Budget", ADD_ROWS, (34, 18, 14, 14, 14, 10, 30))
    sheet.section("Outlays at the start")
    columns = [
        NAME,
        Column("Kind", WORDS, rows.BUDGET_KINDS),
        AMOUNT,
        PER,
        Column("Depreciation class", YEAR, CLASS),
        Column("Years", YEAR, Between(1, LONGEST_LIFE, whole=True)),
        Column("Note", WORDS),
    ]
    form.table(sheet, "budget", columns, 8)
    sheet.note(
        "Prepaid costs and insurance are charged over their Years. An investment with no class earns no tax relief."
    )
    sheet.section("Balancing line")
    form.setting(
        sheet,
        "budget_total",
        "Total to reach",
        CURRENCY,
        WHOLE,
        NOT_NEGATIVE,
        "Optional: fill both cells for a round total.",
    )
    form.setting(
        sheet, "balancing_line", "Line that takes the rest", remark="Leave that line's amount blank."
    )
    sheet.section("Insurance: a year's premium for one turbine")
    columns = [
        NAME,
        Column("Basis", WORDS, rows.INSURANCE_BASES),
        Column("Rate", "0.000%", FRACTION),
        AMOUNT,
    ]
    form.table(sheet, "insurance", columns, 4)
    sheet.note(
        "Budget line: Rate of the outlay of the same name. Lines above: Rate of the sums that they insure."
    )
    sheet.note("Yield: Rate of a year's production, valued at Amount a MWh. Fixed: Amount.")


def write_costs(form: Form) -> None:
    sheet = form.book.sheet("Costs", "Operating costs", ADD_ROWS, (34, 22, 14, 12, 14, 12, 12))
    sheet.section("Yearly costs")
    columns = [
        NAME,
        Column("Basis", WORDS, rows.COST_BASES),
        Column("Value", ANY_SIZE, NOT_NEGATIVE),
        Column("First year", YEAR, PROJECT_YEAR),
        Column("Second value", ANY_SIZE, NOT_NEGATIVE),
        Column("Second year", YEAR, PROJECT_YEAR),
        PER,
    ]
    form.table(sheet, "costs", columns, 8)
    sheet.note("A share is a fraction: 0.04 is 4%. The second value applies from the second year on.")
    sheet.note(f"{YEARS_NOTE} Values follow inflation, except a share of sales and a fixed amount.")
    sheet.section("Provisions for major repairs")
    columns = [
        NAME,
        PER,
        AMOUNT,
        Column("First year (of saving)", YEAR, PROJECT_YEAR),
        Column("Year (of the repair)", YEAR, PROJECT_YEAR),
    ]
    form.table(sheet, "provisions", columns, 4)
    sheet.note(
        "The amount is inflated to the year of the repair, and set aside evenly from the first year to that one. "
        "With no year of repair it is paid in the last of the life."
    )


def write_yearly(form: Form) -> None:
    subtitle = "Other inputs name a column by its header. Years count from 0, or may be calendar years."
    sheet = form.book.sheet("Yearly", "Year-by-year tables", subtitle, (10, *[18] * 6))
    table = form.example["yearly"].loc[:LONGEST_LIFE].reset_index()
    headers = [*table, *(f"Table {number}" for number in range(3, 7))]
    values = table.astype(object).where(table.notna(), None).values.tolist()
    top = sheet.row
    columns = [Column("Year", YEAR), *(Column(header, ANY_SIZE, Between()) for header in headers[1:])]
    sheet.input_table("in_yearly", columns, [[*row, *[None] * 4] for row in values], 0)
    for column, header in enumerate(headers[1:], start=2):
        sheet.put(top, column, header, style.INPUT.showing(GENERAL))
    sheet.freeze(top + 1)
