"""The portfolio template's inputs: the contract, the farms and their yearly indexes."""

from __future__ import annotations

from dataclasses import replace

import pandas as pd

from windcore import hedging
from windcore.hedging.portfolio.settlement import BASES
from windcore.samples.portfolio import portfolio_indexes
from workbooks import style
from workbooks.kit import (
    FRACTION,
    NOT_NEGATIVE,
    PROBABILITY,
    SEED,
    TERM,
    Between,
    Book,
    Column,
    SampleColumn,
    Sheet,
    reference,
)

FARM_ROOM, YEAR_ROOM = 30, 150
INDEX = NOT_NEGATIVE.usually(40, 180)
BARE_INPUT = replace(style.INPUT, border=None, fill=None)
IS_COLLAR = 'in_contract="collar"'
STAND_IN_REVENUE = 999_999
"""What Import data gives a farm whose revenue it is not told."""
FARMS = [
    ("Haute Borne ERA5", 1_200_000, 1_200_000, 91),
    ("Haute Borne MERRA-2", 1_200_000, 1_200_000, 86.4),
    ("Mast NE", 2_000_000, 2_000_000, 94.4),
    ("Mast NW", 1_500_000, 1_500_000, 94.9),
    ("Mast SE", 1_000_000, 1_000_000, 94.5),
    ("Mast SW", 1_600_000, 0, 94.9),
]
"""Name, P50 revenue, revenue after the change, and the index of 2016. The revenues are examples."""


def write_terms(book: Book) -> Sheet:
    subtitle = "Change the yellow cells. Import data fills the sheets Farms and Indexes from wind records."
    sheet = book.sheet("Inputs", "Inputs", subtitle, (30, 20, 16, 62))
    sheet.section("Contract on each farm")
    sheet.input("in_currency", "Currency", "EUR", remark="Of the revenues on Farms.")
    sheet.input("in_contract", "Contract", "collar", valid=hedging.KINDS)
    points, strikes = ("points", style.ONE_PLACE), NOT_NEGATIVE.usually(60, 140)
    with sheet.options("in_terms"):
        sheet.input(
            "in_strike", "Strike", 99.5, *points, valid=strikes, remark="For a collar, its put strike."
        )
        sheet.input(
            "in_call_strike",
            "Call strike",
            100.5,
            *points,
            valid=strikes,
            when=IS_COLLAR,
            remark="Collars only.",
        )
        caps = Between(0.01).usually(1, 100)
        sheet.input("in_cap", "Cap", None, "points a year", style.ONE_PLACE, valid=caps, blank="no cap")
        book.define("contract_terms", reference(sheet.name, sheet.row - 3, 1, sheet.row - 1, 2))
        sheet.section("Correlations and simulation")
        sheet.input(
            "in_shrinkage",
            "Shrinkage",
            None,
            "",
            style.PERCENT,
            valid=FRACTION.usually(0.02, 1, or_zero=True),
            blank="estimated",
            remark="Of the correlations, towards their mean. Not for burn.",
        )
        remark = "What the simulation aims for. Halving it makes each edit up to four times slower."
        errors = Between(0.0005, 1).usually(0.002, 0.1)
        sheet.input(
            "in_standard_error",
            "Standard error",
            0.03,
            "points",
            style.THREE_PLACES,
            valid=errors,
            remark=remark,
        )
        sheet.input("in_seed", "Seed", 1, "", style.YEAR, valid=SEED, remark="Of the simulation.")
    sheet.section("Pricing")
    remark = "Drift lets each farm's level wander; normal holds it steady; burn replays the record."
    sheet.input("in_method", "Method", "drift", valid=hedging.METHODS, remark=remark)
    sheet.input("in_years", "Term", 3, "years", style.YEAR, valid=TERM.usually(1, 20))
    remark, chances = (
        "The chance that the seller does not lose over the term.",
        PROBABILITY.usually(0.5, 0.999),
    )
    sheet.input("in_confidence", "Confidence", 0.65, "", style.PERCENT, valid=chances, remark=remark)
    sheet.input("in_level", "Level of the value at risk", 0.99, "", style.PERCENT, valid=chances)
    sheet.section("The year to settle")
    sheet.input("in_default", "Farm in default", None, blank="none", remark="Its name on the sheet Farms.")
    remark = "farms: what each is owed. pooled: the weighted index. See Settlement."
    sheet.input("in_basis", "The seller pays on", "farms", valid=BASES, remark=remark)
    return sheet


def write_farms(book: Book) -> None:
    subtitle = "One row for each column of the sheet Indexes, under the same name."
    sheet = book.sheet("Farms", "Farms", subtitle, (30, 22, 22, 22))
    sheet.note(
        "Revenue is the farm's weight, and 0 leaves it out. New revenue tries a farm in or out: the sheet Seller "
        "gives the effect. Either of the last two columns may be left empty."
    )
    sheet.note(
        book.while_sample("The sample's revenues are invented, and its year to settle is 2016.", "in_farms")
    )
    revenues, money = NOT_NEGATIVE.usually(1e4, 1e12, or_zero=True, any_size=True), "=in_currency"
    columns = [
        Column("Farm", style.WORDS),
        Column("Revenue (P50, a year)", style.WHOLE, revenues, money),
        Column("New revenue", style.WHOLE, revenues, money, blank="no change is tried"),
        Column("Index (year to settle)", style.ONE_PLACE, INDEX, "points", blank="no year is settled"),
    ]
    sheet.freeze(sheet.row + 1)
    for column, name in enumerate(("farm_revenues", "farm_new_revenues", "farm_outcomes"), start=2):
        book.define(name, reference(sheet.name, sheet.row + 1, column, sheet.row + FARM_ROOM + 1, column))
    sheet.worksheet.set_portrait()
    sheet.input_table("in_farms", columns, FARMS, FARM_ROOM - len(FARMS))


def write_indexes(book: Book) -> None:
    subtitle = (
        f"Import yours, or clear these and paste: up to {FARM_ROOM} farms and {YEAR_ROOM} years, gaps blank."
    )
    sheet = book.sheet("Indexes", "Yearly indexes", subtitle, [8] + [13] * FARM_ROOM, prints=False)
    credit = "Sample: a V80 at 100 m on ERA5 (Copernicus Climate Change Service) and MERRA-2 (NASA) wind."
    said = f'=IF({book.is_sample("data_indexes")},"{credit}","")'
    book.define("source_indexes", sheet.put(2, 1, said, style.NOTE))
    table, top = portfolio_indexes().reset_index(), sheet.row
    growing_header(sheet, top, list(table.columns))
    for column in range(FARM_ROOM + 1):
        values = table.iloc[:, column].tolist() if column < table.shape[1] else []
        for row in range(YEAR_ROOM):
            value = values[row] if row < len(values) and not pd.isna(values[row]) else None
            sheet.put(
                top + 1 + row,
                1 + column,
                value,
                BARE_INPUT.showing(style.ONE_PLACE if column else style.YEAR),
            )
    book.define("data_indexes", reference(sheet.name, top, 1, top + YEAR_ROOM, 1 + FARM_ROOM))
    book.define("index_values", reference(sheet.name, top + 1, 2, top + YEAR_ROOM, 1 + FARM_ROOM))
    samples = [
        SampleColumn(reference(sheet.name, top, at, top + YEAR_ROOM, at), table[name].tolist())
        for at, name in enumerate(table, start=1)
    ]
    book.guard_sample("data_indexes", "the record on the sheet Indexes", samples, timed=True)
    sheet.freeze(top + 1, 2)


def growing_header(sheet: Sheet, row: int, headers: list[str], first: int = 0) -> None:
    """A header with room for every farm, which is coloured only where it holds a name."""
    for column in range(first, FARM_ROOM + 1):
        header = headers[column] if column < len(headers) else None
        sheet.put(row, 1 + column, header, replace(style.HEADER, fill=None, colour=style.NAVY, align="right"))
    filled = sheet.book.workbook.add_format({"bg_color": style.NAVY, "font_color": "#FFFFFF"})
    sheet.worksheet.conditional_format(row, 1, row, 1 + FARM_ROOM, {"type": "no_blanks", "format": filled})
    sheet.worksheet.set_row(row, 28)
