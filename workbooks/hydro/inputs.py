"""The hydro template's inputs: the plant and its year."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import pandas as pd
from xlsxwriter.utility import xl_rowcol_to_cell

from windcore.hydro.path import MAX_YEARS
from windcore.hydro.plant import MAX_PERIODS, UNITS
from windcore.hydro.sizing import QUICK_PERIODS
from workbooks import style
from workbooks.hydro.cases import CASES, OWN_PLANT
from workbooks.kit import FRACTION, NOT_NEGATIVE, Between, Book, Sheet
from workbooks.kit.sheet import VALUE

ELASTIC, FINITE = "constant elasticity", "finite"

_OWN_FLOW = '=IF(in_unit="m3/s","m³/s","energy a period")'
_OWN_STORAGE = '=IF(in_unit="m3/s","million m³","energy")'
_SITE_LIMIT = "The most that the site allows, for sizing. Blank for no limit."
_YEARS = Between(1, MAX_YEARS, whole=True)
_SAMPLE_YEAR = {
    "Inflow": [14, 13, 18, 42, 104, 122, 68, 33, 24, 22, 19, 16],
    "Choke price": [104, 99, 86, 72, 62, 60, 66, 70, 78, 86, 97, 103],
    "Slope": [0.0005, *[None] * 11],
}


def write_inputs(book: Book) -> None:
    sheet = book.sheet(
        "Inputs",
        "Inputs",
        "Change the blue cells. The year's inflows and prices are on the next sheet.",
        (26, 30, 19, 84),
    )
    sheet.section("What to run")
    sheet.input(
        "in_case",
        "Case",
        OWN_PLANT,
        valid=[OWN_PLANT, *CASES],
        remark="A case of the paper takes its figures from the sheet Cases, and only the life from here.",
    )
    sheet.input(
        "in_life", "Life", 50, "years", style.WHOLE, valid=_YEARS, remark="For capitalised values and sizing."
    )
    sheet.input(
        "in_sizing_periods",
        "Size on the sheet up to",
        QUICK_PERIODS,
        "periods a year",
        style.WHOLE,
        valid=Between(0, MAX_PERIODS, whole=True),
        remark="A finer year is slow to size at every change, so it waits for the Sizing study on the ribbon.",
    )
    sheet.section("Your plant")
    sheet.input(
        "in_rate",
        "Rate of interest",
        0.06,
        "a year",
        style.FINE_PERCENT,
        valid=Between(0, 0.99),
        remark="Compounded continuously.",
    )
    _amount(sheet, "in_capacity", "Capacity", 320, _OWN_STORAGE, "Blank for no limit.")
    _amount(sheet, "in_turbine_limit", "Turbine limit", 60, _OWN_FLOW, "Blank for no limit.")
    sheet.section("Building a new plant")
    for name, label, value, unit in (
        ("in_storage_cost", "Storage cost", 90_000, f'="per "&{_OWN_STORAGE[1:]}'),
        ("in_turbine_cost", "Turbine cost", 900_000, f'="per "&{_OWN_FLOW[1:]}'),
        ("in_fixed_cost", "Fixed cost", 180_000_000, "money"),
    ):
        remark = "Include the present value of upkeep." if name == "in_fixed_cost" else ""
        sheet.input(name, label, value, unit, style.WHOLE, valid=NOT_NEGATIVE, remark=remark)
    _write_options(sheet)
    sheet.worksheet.fit_to_pages(1, 1)
    notes = [
        "One row for each equal period of a year: 2 to 8,784 rows, starting in any month.",
        "Clear these columns and paste your own. The sample is a made-up snow-fed river, in m³/s, from January.",
        "Price = choke price - slope x output. With m3/s units, output is MWh a period and prices are per MWh.",
        "Give one choke price and one slope, or one for each period. A slope of 0 takes market prices.",
        "The slope is per unit of a period's output: for the same market, periods half as long need twice the slope.",
        "HYDRO_MEAN_YEAR makes such a year from a dated record, and HYDRO_RECORD runs the whole record.",
    ]
    names, formats = (
        ["data_inflows", "data_prices", "data_slopes"],
        [style.TWO_PLACES, style.TWO_PLACES, "0.00000"],
    )
    book.record(pd.DataFrame(_SAMPLE_YEAR), names, formats, notes, sheet_name="Year", area="data_year")


def _write_options(sheet: Sheet) -> None:
    _amount(sheet, "in_max_capacity", "Max capacity", None, _OWN_STORAGE, _SITE_LIMIT)
    _amount(sheet, "in_max_turbine_limit", "Max turbine limit", None, _OWN_FLOW, _SITE_LIMIT)
    sheet.section("Water")
    _amount(sheet, "in_min_storage", "Min storage", 30, _OWN_STORAGE, "Part of the capacity.")
    _amount(sheet, "in_min_release", "Min release", 8, _OWN_FLOW, "Output and spill together.")
    remark = "The unit of the inflows, limits and unit costs. Changing it converts none of them."
    with _choice(sheet, "in_unit", "Unit", "m3/s", UNITS, "m3/s", remark):
        _amount(sheet, "in_head", "Head", 120, "m", "Only with m3/s. Net of losses.")
        sheet.input(
            "in_efficiency", "Efficiency", 0.9, "", style.PERCENT, valid=FRACTION, remark="Only with m3/s."
        )

    sheet.section("Demand")
    remark = (
        "At a constant elasticity the slope is not used, and the reference output fetches the choke price."
    )
    with _choice(sheet, "in_demand", "Form of demand", "linear", ("linear", ELASTIC), ELASTIC, remark):
        only = "Only at a constant elasticity."
        sheet.input(
            "in_elasticity", "Elasticity", 0.5, "", style.TWO_PLACES, valid=Between(0.05, 10), remark=only
        )
        _amount(
            sheet,
            "in_reference_output",
            "Reference output",
            None,
            _OWN_FLOW,
            f"{only} Blank for the mean inflow.",
        )
        _amount(sheet, "in_price_cap", "Price cap", 500, "money", f"{only} At least the highest choke price.")

    sheet.section("Horizon")
    remark = "For the path alone: the value of capacity and sizing always take the life."
    with _choice(sheet, "in_horizon", "Horizon", "for ever", ("for ever", FINITE), FINITE, remark):
        only = "Only with a finite horizon."
        _amount(
            sheet,
            "in_start_storage",
            "Start storage",
            200,
            _OWN_STORAGE,
            f"{only} Blank for the minimum storage.",
        )
        _amount(
            sheet, "in_end_storage", "End storage", None, _OWN_STORAGE, f"{only} Blank for the start storage."
        )
        sheet.input("in_years", "Years", 2, "years", style.WHOLE, valid=_YEARS, remark=only)


@contextmanager
def _choice(
    sheet: Sheet, name: str, label: str, value: str, choices: Sequence[str], wakes: str, remark: str
) -> Iterator[None]:
    """A drop-down. The inputs written inside are grey unless it reads `wakes`."""
    sheet.input(name, label, value, valid=choices, remark=remark)
    first = sheet.row
    yield
    asleep = {
        "type": "formula",
        "criteria": f'={xl_rowcol_to_cell(first - 1, VALUE, True, True)}<>"{wakes}"',
        "format": sheet.book.workbook.add_format({"font_color": "#8C8C8C", "bg_color": "#F2F2F2"}),
    }
    sheet.worksheet.conditional_format(first, VALUE, sheet.row - 1, VALUE, asleep)


def _amount(sheet: Sheet, name: str, label: str, value: float | None, unit: str, remark: str) -> None:
    sheet.input(name, label, value, unit, style.ONE_PLACE, valid=NOT_NEGATIVE, remark=remark)
