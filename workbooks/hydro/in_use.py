"""The inputs that apply under the choices made: `river_*` for the record, and `live_*` for the known year."""

from __future__ import annotations

from workbooks import style
from workbooks.hydro.cases import OWN_PLANT, chosen
from workbooks.hydro.inputs import ELASTIC, FINITE, INVENTED, OWN_FLOW, OWN_PRICE, OWN_STORAGE, PERIODS
from workbooks.hydro.river import River, found
from workbooks.kit import Sheet, reference
from workbooks.kit.sheet import LABEL, VALUE

ENERGY, FLOW, STORAGE, MONEY = "=unit_energy", "=unit_flow", "=unit_storage", "=unit_currency"

_WATER, _ELASTIC = 'in_unit="m3/s"', f'in_demand="{ELASTIC}"'
_PLANT_OPTIONS = (
    ("Unit", "TRUE", "", style.GENERAL),
    ("Head", _WATER, "m", style.ONE_PLACE),
    ("Efficiency", _WATER, "", style.PERCENT),
    ("Min storage", "TRUE", OWN_STORAGE, style.ONE_PLACE),
    ("Min release", "TRUE", OWN_FLOW, style.ONE_PLACE),
    ("Elasticity", _ELASTIC, "", style.TWO_PLACES),
    ("Reference output", _ELASTIC, OWN_FLOW, style.ONE_PLACE),
    ("Price cap", _ELASTIC, OWN_PRICE, style.TWO_PLACES),
)


def year_in_use(river: River) -> str:
    """The first three arguments of the known year's functions."""
    return ",".join(
        f"IF(own_plant,IF(uses_river,{mean},{typed}),case_{name})"
        for name, mean, typed in (
            ("inflows", river.inflows.table, "data_inflows"),
            ("prices", river.prices.table, "data_prices"),
            ("slopes", "river_slope", "IF(ISNUMBER(live_elasticity),0,data_slopes)"),
        )
    )


def write_values_in_use(sheet: Sheet, river: River) -> None:
    """A blank stays blank, as it means no limit or the default."""
    _write_switches(sheet)
    _write_river_options(sheet, river)
    sheet.section("The known year: your plant's figures, or the chosen case's")
    for header, unit, number_format in (
        ("Rate", "a year", style.FINE_PERCENT),
        ("Capacity", STORAGE, style.ONE_PLACE),
        ("Turbine limit", FLOW, style.ONE_PLACE),
        ("Storage cost", '="per "&unit_storage', style.WHOLE),
        ("Turbine cost", '="per "&unit_flow', style.WHOLE),
        ("Fixed cost", MONEY, style.WHOLE),
    ):
        name = _name(header)
        own, case = (f'IF({cell}="","",{cell})' for cell in (f"in_{name}", chosen(header)))
        sheet.line(f"live_{name}", header, f"=IF(own_plant,{own},{case})", unit, number_format)
    _write_year_options(sheet)


def _write_switches(sheet: Sheet) -> None:
    sheet.section("Choices")
    sheet.line("uses_river", "No year is typed", "=COUNT(data_inflows)=0")
    sheet.line("own_plant", "The known year is your plant's", f'=in_case="{OWN_PLANT}"')
    own = 'IF(uses_river,"the river\'s mean year","your typed year")'
    sheet.line("known_year", "The known year", f"=IF(own_plant,{own},in_case)")
    invented = ",".join(f"{name}={value}" for name, value in INVENTED.items())
    sheet.line("is_invented", "The plant is the sample's", f"=AND({invented})")
    sheet.line("is_finite", "The horizon is finite", f'=AND(own_plant,in_horizon="{FINITE}")')
    periods = "IF(own_plant,IF(uses_river,river_periods,COUNT(data_inflows)),COUNT(case_inflows))"
    sheet.line("is_sized", "Sizing runs on the sheet", f"={periods}<=in_sizing_periods")
    for name, water, energy in (
        ("energy", "MWh", "energy"),
        ("storage", "million m³", "energy"),
        ("flow", "m³/s", "energy a period"),
    ):
        sheet.line(f"own_{name}", f"Your unit of {name}", f'=IF({_WATER},"{water}","{energy}")')
        sheet.line(
            f"unit_{name}", f"The known year's unit of {name}", f'=IF(own_plant,own_{name},"{energy}")'
        )
    sheet.line("own_price", "Your unit of price", f'=in_currency&IF({_WATER},"/MWh"," a unit")')
    sheet.line("unit_currency", "The known year's currency", '=IF(own_plant,in_currency,"any currency")')


def _write_river_options(sheet: Sheet, river: River) -> None:
    """One column of options, of which each function takes the run that it knows."""
    sheet.section("The river's options: blank where they do not apply")
    sheet.line("river_slope", "Slope", f"=IF({_ELASTIC},0,in_slope)", "", "0.00000")
    sheet.line("years_per_class", "Years of record for each class", 8, "years", style.WHOLE)
    sheet.line("most_classes", "Classes at most", 5, "", style.WHOLE)
    rows = {"wetness": sheet.row}
    sheet.line(
        "river_wetness",
        "Wetness",
        f'=IF(uses_river,{found(river.today, river.today.lookup("Wetness"))},"")',
        "",
        style.WHOLE,
    )
    rows["classes"] = sheet.row
    years = "YEAR(MAX(data_river_dates))-YEAR(MIN(data_river_dates))+1"
    classes = f'=IF(in_classes="",MAX(1,MIN(most_classes,INT(({years})/years_per_class))),in_classes)'
    sheet.line("river_classes", "Classes", classes, "", style.WHOLE)
    _option(sheet, "river", "Shortfall cost", "TRUE", OWN_PRICE, style.TWO_PLACES)
    rows["periods"] = sheet.row
    periods = f'=IF(in_period="week",{PERIODS["week"]},{PERIODS["month"]})'
    sheet.line("river_periods", "Periods", periods, "a year", style.WHOLE)
    for label, applies, unit, number_format in (
        ("First month", "TRUE", "", style.WHOLE),
        *_PLANT_OPTIONS,
        ("Fit until", "TRUE", "", style.YEAR),
    ):
        rows[_name(label)] = sheet.row
        _option(sheet, "river", label, applies, unit, number_format)
    for label, choice in (("Policy", "water values"), ("Part", "storage")):
        rows[_name(label)] = sheet.row
        sheet.line(None, label, choice)
    for name, first, last in (
        ("calendar", "periods", "first_month"),
        ("mean", "periods", "unit"),
        ("value", "classes", "price_cap"),
        ("table", "wetness", "price_cap"),
        ("record", "classes", "policy"),
        ("storage", "classes", "part"),
    ):
        sheet.book.define(f"{name}_options", reference(sheet.name, rows[first], LABEL, rows[last], VALUE))
    sheet.section("Options for cutting the record into periods")
    with sheet.options("cutting_options"):
        sheet.line(None, "Part", "record")
        with sheet.options("year_options"):
            for label in ("Periods", "First month", "Unit"):
                sheet.line(None, label, f"=river_{_name(label)}")
            _option(sheet, "river", "Min coverage", "TRUE", "", style.PERCENT)


def _write_year_options(sheet: Sheet) -> None:
    """Three overlapping blocks of options: the plant's, those with the site's, and those with the horizon's."""
    sheet.section("The known year's options: blank where they do not apply")
    first = sheet.row
    _option(sheet, "live", "Max capacity", "own_plant", STORAGE)
    _option(sheet, "live", "Max turbine limit", "own_plant", FLOW)
    with sheet.options("path_options"):
        with sheet.options("plant_options"):
            for label, _, unit, number_format in _PLANT_OPTIONS:
                name = _name(label)
                sheet.line(f"live_{name}", label, f'=IF(own_plant,river_{name},"")', unit, number_format)
        sheet.book.define("site_options", reference(sheet.name, first, LABEL, sheet.row - 1, VALUE))
        start = '=IF(is_finite,IF(in_start_storage="",N(in_min_storage),in_start_storage),"")'
        sheet.line("live_start_storage", "Start storage", start, STORAGE, style.ONE_PLACE)
        _option(sheet, "live", "End storage", "is_finite", STORAGE)
        _option(sheet, "live", "Years", "is_finite", "years", style.WHOLE)


def _option(
    sheet: Sheet, prefix: str, label: str, applies: str, unit: str, number_format: str = style.ONE_PLACE
) -> None:
    name = _name(label)
    is_used = f'in_{name}<>""' if applies == "TRUE" else f'AND({applies},in_{name}<>"")'
    sheet.line(f"{prefix}_{name}", label, f'=IF({is_used},in_{name},"")', unit, number_format)


def _name(label: str) -> str:
    return label.lower().replace(" ", "_")
