"""The `live_*` cells: the inputs that apply under the choices made, which the functions and the study read."""

from __future__ import annotations

from workbooks import style
from workbooks.hydro.cases import OWN_PLANT, chosen
from workbooks.hydro.inputs import ELASTIC, FINITE
from workbooks.kit import Sheet, reference
from workbooks.kit.sheet import LABEL, VALUE

ENERGY, FLOW, STORAGE = "=unit_energy", "=unit_flow", "=unit_storage"

YEAR = (
    "IF(own_plant,data_inflows,case_inflows),IF(own_plant,data_prices,case_prices),"
    "IF(own_plant,IF(ISNUMBER(live_elasticity),0,data_slopes),case_slopes)"
)
"""The first three arguments of the hydro functions."""


def write_values_in_use(sheet: Sheet) -> None:
    """A blank stays blank, as it means no limit or the default."""
    _write_switches(sheet)
    sheet.section("In use: your plant's figures, or the chosen case's")
    for header, unit, number_format in (
        ("Rate", "a year", style.FINE_PERCENT),
        ("Capacity", STORAGE, style.ONE_PLACE),
        ("Turbine limit", FLOW, style.ONE_PLACE),
        ("Storage cost", '="per "&unit_storage', style.WHOLE),
        ("Turbine cost", '="per "&unit_flow', style.WHOLE),
        ("Fixed cost", "money", style.WHOLE),
    ):
        name = _name(header)
        own, case = (f'IF({cell}="","",{cell})' for cell in (f"in_{name}", chosen(header)))
        sheet.line(f"live_{name}", header, f"=IF(own_plant,{own},{case})", unit, number_format)
    _write_options(sheet)


def _write_switches(sheet: Sheet) -> None:
    sheet.section("Choices")
    sheet.line("own_plant", "Running your plant", f'=in_case="{OWN_PLANT}"')
    sheet.line("is_water", "Flows are in m³/s", '=AND(own_plant,in_unit="m3/s")')
    sheet.line("is_elastic", "Demand has a constant elasticity", f'=AND(own_plant,in_demand="{ELASTIC}")')
    sheet.line("is_finite", "The horizon is finite", f'=AND(own_plant,in_horizon="{FINITE}")')
    periods = "IF(own_plant,COUNT(data_inflows),COUNT(case_inflows))"
    sheet.line("is_sized", "Sizing runs on the sheet", f"={periods}<=in_sizing_periods")
    sheet.line("unit_energy", "Unit of the path", '=IF(is_water,"MWh","energy")')
    sheet.line("unit_storage", "Unit of capacity", '=IF(is_water,"million m³","energy")')
    sheet.line("unit_flow", "Unit of the turbine limit", '=IF(is_water,"m³/s","energy a period")')


def _write_options(sheet: Sheet) -> None:
    """Three overlapping blocks of options: the plant's, those with the site's, and those with the horizon's."""

    def option(label: str, applies: str, unit: str = "", number_format: str = style.ONE_PLACE) -> None:
        name = _name(label)
        formula = f'=IF(AND({applies},in_{name}<>""),in_{name},"")'
        sheet.line(f"live_{name}", label, formula, unit, number_format)

    sheet.section("Options in use: blank where they do not apply")
    first = sheet.row
    option("Max capacity", "own_plant", STORAGE)
    option("Max turbine limit", "own_plant", FLOW)
    with sheet.options("path_options"):
        with sheet.options("plant_options"):
            option("Unit", "own_plant", number_format=style.GENERAL)
            option("Head", "is_water", "m")
            option("Efficiency", "is_water", number_format=style.PERCENT)
            option("Min storage", "own_plant", STORAGE)
            option("Min release", "own_plant", FLOW)
            option("Elasticity", "is_elastic", number_format=style.TWO_PLACES)
            option("Reference output", "is_elastic", FLOW)
            option("Price cap", "is_elastic", "money", style.TWO_PLACES)
        sheet.book.define("site_options", reference(sheet.name, first, LABEL, sheet.row - 1, VALUE))
        start = '=IF(is_finite,IF(in_start_storage="",N(in_min_storage),in_start_storage),"")'
        sheet.line("live_start_storage", "Start storage", start, STORAGE, style.ONE_PLACE)
        option("End storage", "is_finite", STORAGE)
        option("Years", "is_finite", "years", style.WHOLE)


def _name(label: str) -> str:
    return label.lower().replace(" ", "_")
