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
    TERM,
    Between,
    Book,
    Column,
    Sheet,
    reference,
)
from workbooks.kit.sample_rows import no_sample_left

FARM_ROOM, YEAR_ROOM = 30, 150
STAND_IN_REVENUE = 1_000_000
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


def write_terms(book: Book) -> None:
    sheet = book.sheet(
        "Inputs",
        "Inputs",
        "Change the blue cells. Each farm's yearly index goes on the Indexes sheet.",
        (30, 20, 16, 62),
    )
    sheet.section("Contract on each farm")
    sheet.input("in_contract", "Contract", "collar", valid=hedging.KINDS)
    with sheet.options("in_terms"):
        sheet.input(
            "in_strike", "Strike", 99.5, "points", style.ONE_PLACE, remark="For a collar, its put strike."
        )
        sheet.input("in_call_strike", "Call strike", 100.5, "points", style.ONE_PLACE, remark="Collars only.")
        sheet.input(
            "in_cap",
            "Cap",
            None,
            "points a year",
            style.ONE_PLACE,
            valid=NOT_NEGATIVE,
            remark="Blank: no limit.",
        )
        book.define("contract_terms", reference(sheet.name, sheet.row - 3, 1, sheet.row - 1, 2))
        sheet.section("Correlations and simulation")
        sheet.input(
            "in_shrinkage",
            "Shrinkage",
            None,
            "",
            style.PERCENT,
            valid=FRACTION,
            remark="Of the correlations, towards their mean. Blank: estimated. Not for burn.",
        )
        sheet.input(
            "in_seed",
            "Seed",
            1,
            "",
            style.YEAR,
            valid=Between(0, whole=True),
            remark="Of the simulation, where the price needs one.",
        )
    sheet.section("Pricing")
    sheet.input(
        "in_method",
        "Method",
        "normal",
        valid=hedging.METHODS,
        remark="The law of each farm's index; burn replays the record.",
    )
    sheet.input("in_years", "Term", 3, "years", style.YEAR, valid=TERM)
    sheet.input(
        "in_confidence",
        "Confidence",
        0.65,
        "",
        style.PERCENT,
        valid=FRACTION,
        remark="The chance that the seller does not lose over the term.",
    )
    sheet.input("in_level", "Level of the value at risk", 0.99, "", style.PERCENT, valid=FRACTION)
    sheet.section("The year to settle")
    sheet.input(
        "in_default", "Farm in default", None, remark="Its name on the sheet Farms, or blank for none."
    )
    sheet.input(
        "in_basis",
        "The seller pays on",
        "farms",
        valid=BASES,
        remark="farms: what each is owed. pooled: the weighted index. See Settlement.",
    )

    sheet = book.sheet(
        "Farms",
        "Farms",
        "One row for each column of the Indexes sheet, under the same name.",
        (30, 22, 22, 22),
    )
    sheet.note(
        "Revenue is the farm's weight, and 0 leaves it out. New revenue tries a farm in or out: the Seller sheet "
        "gives the effect. Either of the last two columns may be left empty. "
        "The sample revenues are examples, and the year to settle is 2016."
    )
    columns = [
        Column("Farm", style.WORDS),
        Column("Revenue (P50, a year)", style.WHOLE, NOT_NEGATIVE),
        Column("New revenue", style.WHOLE, NOT_NEGATIVE),
        Column("Index (year to settle)", style.ONE_PLACE, NOT_NEGATIVE),
    ]
    sheet.freeze(sheet.row + 1)
    for column, name in enumerate(("farm_revenues", "farm_new_revenues", "farm_outcomes"), start=2):
        book.define(name, reference(sheet.name, sheet.row + 1, column, sheet.row + FARM_ROOM, column))
    sheet.worksheet.set_portrait()
    sheet.input_table("in_farms", columns, FARMS, FARM_ROOM - len(FARMS))


def write_indexes(book: Book) -> None:
    subtitle = (
        f"Clear these, then paste yours: up to {FARM_ROOM} farms and {YEAR_ROOM} years, with gaps left blank."
    )
    sheet = book.sheet("Indexes", "Yearly indexes", subtitle, [8] + [13] * FARM_ROOM)
    sheet.put(
        2,
        1,
        "Sample: a V80 at 100 m on ERA5 (Copernicus Climate Change Service) and MERRA-2 (NASA) wind, at two places.",
        style.NOTE,
    )
    table, top = portfolio_indexes().reset_index(), sheet.row
    look = replace(style.INPUT, border=None, fill=None)
    growing_header(sheet, top, list(table.columns))
    for column in range(FARM_ROOM + 1):
        values = table.iloc[:, column].tolist() if column < table.shape[1] else []
        for row in range(YEAR_ROOM):
            value = values[row] if row < len(values) and not pd.isna(values[row]) else None
            sheet.put(
                top + 1 + row, 1 + column, value, look.showing(style.ONE_PLACE if column else style.YEAR)
            )
    book.define("data_indexes", reference(sheet.name, top, 1, top + YEAR_ROOM, 1 + FARM_ROOM))
    first_farm = reference(sheet.name, top, 2, top + YEAR_ROOM, 2)
    book.check("No row of the sample is left under your record", no_sample_left(first_farm, table.iloc[:, 1]))
    sheet.freeze(top + 1, 2)


def growing_header(sheet: Sheet, row: int, headers: list[str], first: int = 0) -> None:
    """A header with room for every farm, which is coloured only where it holds a name."""
    for column in range(first, FARM_ROOM + 1):
        header = headers[column] if column < len(headers) else None
        sheet.put(row, 1 + column, header, replace(style.HEADER, fill=None, colour=style.NAVY, align="right"))
    filled = sheet.book.workbook.add_format({"bg_color": style.NAVY, "font_color": "#FFFFFF"})
    sheet.worksheet.conditional_format(row, 1, row, 1 + FARM_ROOM, {"type": "no_blanks", "format": filled})
    sheet.worksheet.set_row(row, 28)
