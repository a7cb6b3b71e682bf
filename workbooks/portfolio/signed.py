"""The portfolio template's book: signed contracts, the monthly record that they settle on, and their value."""

from __future__ import annotations

from windcore import hedging
from windcore.samples.portfolio import portfolio_months
from windcore.signed.positions import SIDES
from windcore.signed.sites import METHODS
from workbooks import style
from workbooks.kit import (
    DAY,
    MONTH,
    NOT_NEGATIVE,
    RATE,
    TERM,
    YEAR,
    Between,
    Book,
    Column,
    SampleColumn,
    Sheet,
    Spill,
    day,
    percent,
    reference,
    words,
)
from workbooks.portfolio.inputs import BARE_INPUT, FARM_ROOM, YEAR_ROOM, growing_header

CONTRACT_ROOM, YEAR_ROWS = 40, 1_200
CONTRACTS = [
    ("Borne put", "Haute Borne ERA5", "sold", "put", 97, None, 15, 2015, 5, 12_000, 3.1, 1999, 2014),
    ("Borne swap", "Haute Borne MERRA-2", "sold", "swap", 98, None, None, 2017, 3, 8_000, 1.2, 1997, 2016),
    ("NE collar", "Mast NE", "sold", "collar", 96, 104, 20, 2016, 4, 20_000, 1.4, 2000, 2015),
    ("NW put", "Mast NW", "sold", "put", 95, None, None, 2013, 3, 15_000, 1.9, 2000, 2012),
    ("SE cover", "Mast SE", "bought", "put", 92, None, 10, 2017, 2, 18_000, 1.1, 2000, 2016),
    ("SW call", "Mast SW", "sold", "call", 105, None, 10, 2018, 3, 16_000, 1.6, 2000, 2016),
]
"""Invented."""


def write_terms(sheet: Sheet) -> None:
    sheet.section("The signed book")
    valued = ("Valuation date", None, "", style.DATE)
    sheet.input(
        "in_valuation_date", *valued, valid=DAY, blank="the last month's end known for every open contract"
    )
    sheet.input("in_book_method", "Book's method", "drift", valid=METHODS)
    rates, remark = RATE.usually(0.005, 0.15, or_zero=True), "For the open years. Premiums are quoted at 0."
    sheet.input("in_discount", "Discount rate", 0.0, "a year", style.PERCENT, valid=rates, remark=remark)
    with sheet.options("book_year_option"):
        sheet.input("in_first_month", "First month", 1, "of contract years", style.WHOLE, valid=MONTH)


def write_contracts(book: Book) -> None:
    subtitle = "Your signed contracts, a row each. Copy the terms from each term sheet."
    sheet = book.sheet("Contracts", "Signed contracts", subtitle, (24, 22, *[10] * 11))
    sheet.worksheet.fit_to_pages(1, 1)
    when = "book_in_use"
    sheet.note(
        "Strikes, caps and premiums are in points a year, and the tick is the amount for a point. 100 points are the "
        "site's mean from Base from to Base to, so a longer record moves no strike."
    )
    sheet.note(book.while_sample("The sample's contracts are invented.", "in_contracts"))
    points, strikes = style.TWO_PLACES, NOT_NEGATIVE.usually(50, 150)
    columns = [
        Column("Name", style.WORDS),
        Column("Site", style.WORDS),
        Column("Side", style.WORDS, SIDES),
        Column("Contract", style.WORDS, hedging.KINDS),
        Column("Strike", points, strikes, "points"),
        Column("Call strike", points, strikes, "points", blank="not a collar"),
        Column("Cap", points, Between(0.01).usually(1, 100), "points", blank="no cap"),
        Column("First year", style.YEAR, YEAR),
        Column("Years", style.YEAR, TERM.usually(1, 25)),
        Column("Tick", style.WHOLE, Between(0.01).usually(10, 1e9, any_size=True), "=in_currency"),
        Column("Premium", points, Between().usually(-30, 30), "points a year"),
        Column("Base from", style.YEAR, YEAR),
        Column("Base to", style.YEAR, YEAR),
    ]
    sheet.input_table("in_contracts", columns, CONTRACTS, CONTRACT_ROOM - len(CONTRACTS), when=when)
    for name, at in (("contract_sites", -12), ("contract_starts", -6), ("contract_lengths", -5)):
        top, *rest = book.entries[at].area
        book.define(name, reference(sheet.name, top + 1, *rest))
    premiums, ticks = (book.entries[at].cells for at in (-3, -4))
    book.plausible(
        "The mean premium, by tick,",
        f'IF(SUM({ticks})>0,SUMPRODUCT({premiums},{ticks})/SUM({ticks}),"")',
        (0.1, 30),
        "points",
        style.TWO_PLACES,
        "Give each Premium on Contracts in points a year: 2.5 for 2.5% of P50 revenue.",
        when=f"AND({when},MAX({premiums})>0,MIN({premiums})>=0)",
    )


def write_months(book: Book) -> None:
    subtitle = "The book's record. Import data fills it; or paste each site's capacity factor or index, a row a month."
    sheet = book.sheet("Months", "Monthly indexes", subtitle, [12] + [13] * FARM_ROOM, prints=False)
    table, top = portfolio_months().reset_index(), sheet.row
    growing_header(sheet, top, list(table.columns))
    for at in range(1, FARM_ROOM + 2):
        look = book.format(BARE_INPUT.showing(style.DATE if at == 1 else style.ONE_PLACE))
        sheet.worksheet.set_column(at, at, 13, look)
    for at, name in enumerate(table, start=1):
        for row, value in table[name].dropna().items():
            sheet.put(
                top + 1 + row, at, value, BARE_INPUT.showing(style.DATE if at == 1 else style.ONE_PLACE)
            )
    bottom = top + 12 * (YEAR_ROOM + 1)
    book.define("data_months", reference(sheet.name, top, 1, bottom, 1 + FARM_ROOM))
    book.define("month_dates", reference(sheet.name, top + 1, 1, bottom, 1))
    samples = [
        SampleColumn(reference(sheet.name, top, at, bottom, at), table[name].tolist())
        for at, name in enumerate(table, start=1)
    ]
    book.guard_sample("data_months", "the record on the sheet Months", samples, timed=True)
    sheet.freeze(top + 1, 2)


def write_book(book: Book) -> Spill:
    """The sheets Book, Swaps and Settled."""
    subtitle = '="Amounts received, in "&in_currency&", net of premiums. A payment is in brackets."'
    sheet = book.sheet("Book", "The book", subtitle, (26, 13, *[12] * 11))
    sheet.worksheet.fit_to_pages(1, 1)
    sheet.line(None, "Valued at the close of", "=book_date", "", style.DATE)
    sheet.line(None, "On the sheet", '=IF(book_by_month,"Months","Indexes")', look=style.Style(align="right"))
    sheet.note(
        "Accrued is what this year's months would settle for, with the terms cut to those months' share of a usual "
        "year. Rest is the remainder of the open years' value. Value at risk is how far they may fall short of it, "
        "to expiry or in this year's settlement; a contract's own row takes it alone. The last three columns are "
        "points: Quote is what the open years would be sold for today, at the Confidence on Inputs."
    )
    record = "in_contracts,IF(book_by_month,data_months,data_indexes)"
    valued = f"BOOK_VALUE({record},book_date,in_book_method,in_level"

    def table(sheet: Sheet, name: str, call: str, formats: list[str], rows: int) -> Spill:
        sheet.freeze(sheet.row + 1)
        return sheet.spill(name, f'=IF(book_in_use,{call},"No contracts")', formats, rows)

    money, two = [style.MONEY], [style.TWO_PLACES]
    formats = [style.WORDS] * 2 + money * 8 + two * 3
    values = table(sheet, "book_values", f"{valued},book_value_options)", formats, CONTRACT_ROOM + 1)
    for column, number_format in enumerate(formats, start=1):
        sheet.put(values.row + 1, column, None, style.ANSWER.showing(number_format))

    subtitle = (
        "The swap that offsets each open year: its buyer receives the level less the index, times the tick."
    )
    sheet = book.sheet("Swaps", "Delta hedge", subtitle, (26, *[13] * 8), prints=False)
    formats = [style.WORDS, style.YEAR, *two * 2, style.THREE_PLACES, style.GENERAL, *money * 3]
    table(sheet, "book_swaps", f"{valued},book_swap_options)", formats, YEAR_ROWS)
    subtitle = "Each contract's years, on all of the record, whatever the valuation date."
    sheet = book.sheet("Settled", "Year by year", subtitle, (26, *[13] * 7), prints=False)
    formats = [style.WORDS, style.YEAR, *two * 2, *money * 3, style.GENERAL]
    table(sheet, "book_years", f"BOOK_SETTLEMENT({record},book_year_option)", formats, YEAR_ROWS)
    _write_workings(book)
    anchor = values.cell(0, 0)
    reason = words("The book is not valued. Counting the header as row 1: {}", f"WIND_ERROR({anchor})")
    book.check("Every contract of the book can be valued", f"NOT(ISERROR({anchor}))", reason)
    left_out = f'COUNTIF({values.column(1)},"Not yet signed")'
    advice = (
        "Contracts left out of the book, as their base period had not ended by {}: {}. "
        "Check Valuation date and Base to."
    )
    book.alert("The book holds every contract", f"{left_out}=0", words(advice, day("book_date"), left_out))
    return values


def _write_workings(book: Book) -> None:
    subtitle = (
        "What the book's calls take. The sample's contracts and months are ignored beside your own farms."
    )
    sheet = book.sheet("Book terms", "The book's terms in use", subtitle, (40, 16, 14), prints=False)
    years, months, contracts = map(book.is_sample, ("data_indexes", "data_months", "in_contracts"))
    formula = f"=AND(COUNT(month_dates)>0,OR({years},NOT({months})))"
    sheet.line("book_by_month", "It reads the sheet Months", formula)
    formula = f"=AND(COUNT(in_contracts)>0,OR(NOT({contracts}),AND({years},{months})))"
    sheet.line("book_in_use", "It has contracts on these sites", formula)
    with sheet.options("book_value_options"):
        for label, name in (("Confidence", "confidence"), ("Rate", "discount"), ("Seed", "seed")):
            sheet.line(None, label, f"=in_{name}")
        sheet.line(None, "Shrinkage", '=IF(in_shrinkage="","",in_shrinkage)')
        sheet.line(None, "First month", "=in_first_month")
    with sheet.options("book_swap_options"):
        sheet.line(None, "Part", "hedge")
        sheet.line(None, "First month", "=in_first_month")
    sheet.section("Each site's last month; and again, if a contract is then open")
    top = sheet.row
    for row, at in enumerate(range(2, FARM_ROOM + 2), start=top):
        site, name, last = f"INDEX(data_months,0,{at})", f"B{row + 1}", f"C{row + 1}"
        formula = f'=IF(COUNT({site})>0,INDEX(data_months,MATCH(1E+99,{site}),1),"")'
        sheet.put(row, 1, f"=TRIM(INDEX(data_months,1,{at}))")
        sheet.put(row, 2, formula, style.PLAIN.showing(style.DATE))
        ends_later = f"12*(contract_starts+contract_lengths-YEAR({last}))+in_first_month-1>MONTH({last})"
        is_open = f"SUMPRODUCT((TRIM(contract_sites)={name})*({ends_later}))>0"
        sheet.put(row, 3, f'=IF({last}="","",IF({is_open},{last},""))', style.PLAIN.showing(style.DATE))
    sheet.row += FARM_ROOM
    every, held = (reference(sheet.name, top, at, sheet.row - 1, at) for at in (2, 3))
    month = f"IF(COUNT({held})>0,MIN({held}),MAX({every}))"
    latest = f"IF(book_by_month,EOMONTH({month},0),DATE(earliest_end+1,in_first_month,0))"
    formula = f'=IF(in_valuation_date="",{latest},in_valuation_date)'
    sheet.line("book_date", "Valuation date", formula, "", style.DATE)


def summarise(sheet: Sheet, values: Spill) -> None:
    sheet.section("The signed book", 3)
    said = words(
        "{} contracts at {}, by the {} method.",
        f"COUNTA({values.column(0)})-1",
        day("book_date"),
        "in_book_method",
    )
    none = "None yet: list your signed contracts on the sheet Contracts."
    sheet.note(f'=IF(book_in_use,{said[1:]},"{none}")', 3, style.PLAIN, length=100)
    for name, label, column in (
        ("settled", "Settled", 2),
        ("accrued", "Accrued this year", 3),
        ("rest", "Value of the rest", 4),
        ("risk", words("Value at risk to expiry, at {}", percent("in_level", 1)), 6),
    ):
        formula = f'=IF(book_in_use,{values.cell(1, column)},"")'
        sheet.answer(f"out_book_{name}", label, formula, "=in_currency", style.MONEY)
