"""The hydro template's inputs: the plant, its year, and the values in use for the chosen case."""

from __future__ import annotations

import pandas as pd

from windcore.hydro.path import MAX_YEARS
from windcore.hydro.plant import UNITS
from workbooks import style
from workbooks.hydro.cases import CASES, OWN_PLANT, chosen
from workbooks.kit import FRACTION, NOT_NEGATIVE, Between, Book, Sheet, reference
from workbooks.kit.sheet import LABEL, VALUE

ENERGY, FLOW, STORAGE = "=unit_energy", "=unit_flow", "=unit_storage"

_OWN_FLOW = '=IF(in_units="m3/s","m³/s","energy a period")'
_OWN_STORAGE = '=IF(in_units="m3/s","million m³","energy")'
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
        (26, 30, 17, 72),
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
    sheet.section("Costs of building")
    for name, label, value, unit in (
        ("in_storage_cost", "Storage cost", 90_000, f'="per "&{_OWN_STORAGE[1:]}'),
        ("in_turbine_cost", "Turbine cost", 900_000, f'="per "&{_OWN_FLOW[1:]}'),
        ("in_fixed_cost", "Fixed cost", 180_000_000, "money"),
    ):
        remark = "Include the present value of upkeep." if name == "in_fixed_cost" else "Above 0."
        sheet.input(name, label, value, unit, style.WHOLE, valid=NOT_NEGATIVE, remark=remark)
    _write_options(sheet)
    sheet.worksheet.fit_to_pages(1, 1)
    notes = [
        "One row for each equal period of a year: 2 to 8,784 rows, starting in any month.",
        "Clear these columns and paste your own. The sample is a made-up snow-fed river, in m³/s, from January.",
        "Price = choke price - slope x output. With m3/s units, output is MWh a period and prices are per MWh.",
        "Give one choke price and one slope, or one for each period. A slope of 0 takes market prices.",
        "Sizing solves the year many times over: months, weeks or days are quick, and hours take about a minute.",
        "HYDRO_MEAN_YEAR makes such a year from a dated record, and HYDRO_RECORD runs the whole record.",
    ]
    names, formats = (
        ["data_inflows", "data_prices", "data_slopes"],
        [style.TWO_PLACES, style.TWO_PLACES, "0.00000"],
    )
    book.record(pd.DataFrame(_SAMPLE_YEAR), names, formats, notes, sheet_name="Year", area="data_year")


def _write_options(sheet: Sheet) -> None:
    """Three overlapping blocks of options: the plant's, those with the site's, and those with the horizon's."""
    first = sheet.row + 2
    sheet.section("The most that the site allows")
    _amount(sheet, "in_max_capacity", "Max capacity", None, _OWN_STORAGE, "For sizing. Blank for no limit.")
    _amount(
        sheet, "in_max_turbine_limit", "Max turbine limit", None, _OWN_FLOW, "For sizing. Blank for no limit."
    )
    sheet.section("Water")
    with sheet.options("path_options"):
        with sheet.options("in_options"):
            _write_plant_options(sheet)
        last = sheet.row - 1
        sheet.section("Finite horizon")
        _amount(
            sheet,
            "in_start_storage",
            "Start storage",
            None,
            _OWN_STORAGE,
            "Blank for the cycle that repeats for ever.",
        )
        _amount(sheet, "in_end_storage", "End storage", None, _OWN_STORAGE, "Blank for the start storage.")
        sheet.input(
            "in_years", "Years", None, "years", style.WHOLE, valid=_YEARS, remark="Blank for one year."
        )
    sheet.book.define("in_sizing_options", reference(sheet.name, first, LABEL, last, VALUE))


def _write_plant_options(sheet: Sheet) -> None:
    sheet.input(
        "in_units", "Units", "m3/s", valid=UNITS, remark="For energy, clear the head and the efficiency."
    )
    _amount(sheet, "in_head", "Head", 120, "m", "Net of losses.")
    sheet.input("in_efficiency", "Efficiency", 0.9, "", style.PERCENT, valid=FRACTION)
    _amount(sheet, "in_minimum_storage", "Minimum storage", 30, _OWN_STORAGE, "Part of the capacity.")
    _amount(sheet, "in_minimum_release", "Minimum release", 8, _OWN_FLOW, "Output and spill together.")
    sheet.section("Constant-elasticity demand")
    remark = (
        "Blank for linear demand. Otherwise set the slope to 0: the reference output fetches the choke price."
    )
    sheet.input(
        "in_elasticity", "Elasticity", None, "", style.TWO_PLACES, valid=Between(0.05, 10), remark=remark
    )
    _amount(sheet, "in_reference_output", "Reference output", None, _OWN_FLOW, "Blank for the mean inflow.")
    _amount(
        sheet, "in_price_cap", "Price cap", None, "money", "Sizing needs one at an elasticity of 1 or less."
    )


def _amount(sheet: Sheet, name: str, label: str, value: float | None, unit: str, remark: str) -> None:
    sheet.input(name, label, value, unit, style.ONE_PLACE, valid=NOT_NEGATIVE, remark=remark)


def write_values_in_use(sheet: Sheet) -> None:
    """The `live_*` cells: your plant's input or the chosen case's. A blank stays blank, as it means no limit."""
    sheet.section("In use")
    sheet.line("own_plant", "Running your plant", f'=in_case="{OWN_PLANT}"')
    for header, unit, number_format in (
        ("Rate", "a year", style.FINE_PERCENT),
        ("Capacity", STORAGE, style.ONE_PLACE),
        ("Turbine limit", FLOW, style.ONE_PLACE),
        ("Storage cost", '="per "&unit_storage', style.WHOLE),
        ("Turbine cost", '="per "&unit_flow', style.WHOLE),
        ("Fixed cost", "money", style.WHOLE),
    ):
        name = header.lower().replace(" ", "_")
        own, case = (f'IF({cell}="","",{cell})' for cell in (f"in_{name}", chosen(header)))
        sheet.line(f"live_{name}", header, f"=IF(own_plant,{own},{case})", unit, number_format)
    in_water = 'AND(own_plant,in_units="m3/s")'
    sheet.line("unit_energy", "Unit of the path", f'=IF({in_water},"MWh","energy")')
    sheet.line("unit_storage", "Unit of capacity", f'=IF({in_water},"million m³","energy")')
    sheet.line("unit_flow", "Unit of the turbine limit", f'=IF({in_water},"m³/s","energy a period")')
