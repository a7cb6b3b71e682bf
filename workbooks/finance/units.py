"""The units in which the reports are shown. Inputs and workings are always in whole currency and MWh."""

from __future__ import annotations

from workbooks import style
from workbooks.kit import Book, Sheet, reference
from workbooks.kit.sheet import LABEL

_MONEY = {
    "units": (1, "=in_currency"),
    "thousands": (1e3, '="k"&in_currency'),
    "millions": (1e6, '="M"&in_currency'),
}
_ENERGY = {"kWh": (1e-3, "kWh"), "MWh": (1, "MWh"), "GWh": (1e3, "GWh")}
_PRICE = {
    "per MWh": (1, '=in_currency&"/MWh"'),
    "per kWh": (1e3, '=in_currency&"/kWh"'),
    "cents per kWh": (10, '=in_currency&" cent/kWh"'),
}
_CHOICES = {
    "money": ("Amounts in the project's reports", "thousands", _MONEY),
    "owner_money": ("Amounts in a shareholder's or member's", "units", _MONEY),
    "energy": ("Energy", "MWh", _ENERGY),
    "price": ("Prices", "per MWh", _PRICE),
}
_FINER = {
    "money": ("money_scale>1000", "#,##0.00_);(#,##0.00);0_)"),
    "owner_money": ("owner_money_scale>1000", "#,##0.00_);(#,##0.00);0_)"),
    "energy": ("energy_scale>1", style.ONE_PLACE),
    "price": ("price_scale>10", style.FOUR_PLACES),
}
FORMATS = {"money": style.MONEY, "owner_money": style.MONEY, "energy": style.WHOLE, "price": style.TWO_PLACES}
MONEY_AXIS = "=Units!$D$8"
"""The cell of `money_label`: a chart's title can follow a cell, but not a name."""


def write_inputs(sheet: Sheet) -> None:
    sheet.input("in_currency", "Currency", "EUR", remark="A label: nothing is converted.")
    for unit, (label, default, choices) in _CHOICES.items():
        sheet.input(f"in_{unit}_unit", label, default, valid=list(choices))


def write_scales(book: Book, holds_shares: str) -> None:
    """Define `<unit>_scale`, which the reports divide by, and `<unit>_label`.

    Unless the condition `holds_shares` is met, the owner's money is shown as the project's is.
    """
    sheet = book.sheet(
        "Units", "Units", "What the reports divide by, for each choice of unit.", (40, 14, 18), prints=False
    )
    for unit, (label, _, choices) in _CHOICES.items():
        sheet.section(label)
        first = sheet.row
        for choice, (scale, shown) in choices.items():
            sheet.line(None, choice, scale, shown)
        names, scales, labels = (reference(sheet.name, first, at, sheet.row - 1, at) for at in (1, 2, 3))
        found = f"MATCH(TRIM(in_{unit}_unit),{names},0)"
        size, text = f"INDEX({scales},{found})", f"INDEX({labels},{found})"
        if unit == "owner_money":
            size, text = f"IF({holds_shares},{size},money_scale)", f"IF({holds_shares},{text},money_label)"
        sheet.line(f"{unit}_scale", "In use", f"={size}", f"={text}", look=style.TOTAL)
        book.define(f"{unit}_label", reference(sheet.name, sheet.row - 1, LABEL + 2))


def show_decimals(sheet: Sheet, unit: str, area: tuple[int, int, int, int]) -> None:
    """Give the cells of `area` more decimals whenever their unit is a large one."""
    condition, number_format = _FINER[unit]
    finer = sheet.book.workbook.add_format({"num_format": number_format})
    sheet.worksheet.conditional_format(
        *area, {"type": "formula", "criteria": f"={condition}", "format": finer}
    )
