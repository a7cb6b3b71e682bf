"""The sizing study: how much reservoir and turbine to build, and how that moves with their costs.

It reads the template's `live_*` cells, which are native formulas, so that it sizes the very plant on the sheet.
"""

from __future__ import annotations

from collections.abc import Mapping
from functools import partial
from typing import cast

from windcore import checks, hydro
from workbooks import style
from xl_addin.cells import Grid, to_cells
from xl_addin.commands.study import Figure, Report, Section, Study
from xl_addin.functions.hydro.policy import (
    grid_around,
    hydro_capacity_value,
    hydro_cost_sensitivity,
    hydro_sizing_grid,
)
from xl_addin.functions.hydro.record import hydro_mean_year, hydro_price_year
from xl_addin.spreadsheet.reporting import Progress

_OWN_YEAR = ["data_inflows", "data_prices", "data_slopes"]
_CASE_YEAR = ["case_inflows", "case_prices", "case_slopes"]
_RIVER = ["data_river_dates", "data_river_inflows", "year_options"]
_PRICES = ["data_price_dates", "data_market_prices", "calendar_options"]
_COSTS = ["live_storage_cost", "live_turbine_cost", "live_fixed_cost"]
_SIZES = ["live_capacity", "live_turbine_limit"]
_CHOICES = ["in_case", "own_plant", "live_elasticity", "unit_storage", "unit_flow"]
_MONEY = ("Storage cost", "Turbine cost", "Surplus", "Revenue", "Cost", "Net value")
_SIZING = ("Capacity", "Turbine limit", "Surplus", "Revenue", "Cost")
_FORMATS = {"Capacity": style.ONE_PLACE, "Turbine limit": style.ONE_PLACE} | dict.fromkeys(
    _MONEY, style.MONEY
)


def _compute(inputs: Mapping[str, Grid], progress: Progress) -> Report:
    case, own_plant, elasticity, storage_unit, flow_unit = (inputs[name][0][0] for name in _CHOICES)
    inflows, prices, slopes = (inputs[name] for name in (_OWN_YEAR if own_plant else _CASE_YEAR))
    if own_plant and "uses_river" in inputs and inputs["uses_river"][0][0]:
        inflows = hydro_mean_year(*(inputs[name] for name in _RIVER))
        prices, slopes = hydro_price_year(*(inputs[name] for name in _PRICES)), inputs["river_slope"]
    year = inflows, prices, 0 if elasticity else slopes, inputs["live_rate"]
    life = inputs["in_life"]
    sizing = *year, *(inputs[name] for name in _COSTS), life

    progress("valuing the present sizes", 0.0)
    margins = hydro_capacity_value(*year, *(inputs[name] for name in _SIZES), life, inputs["plant_options"])
    progress("finding the best sizes at each cost", 0.05)
    (_, _, _, *figures), *by_cost = hydro_cost_sensitivity(*sizing, inputs["site_options"])
    best = next(dict(zip(figures, row, strict=True)) for _, multiple, _, *row in by_cost if multiple == 1)
    progress("filling the grid", 0.6)
    found = hydro.Sizing(**{checks.key(name): cast(float, best[name]) for name in _SIZING})
    table = hydro_sizing_grid.apply(partial(grid_around, found), *sizing, None, None, inputs["site_options"])
    grid = to_cells(table, hydro_sizing_grid.blank)

    units = f"Case: {case}. Capacity is in {storage_unit}, and the turbine limit in {flow_unit}."
    sections = [
        Section(
            "The best sizes for a new plant", [["Name", "Value"], *map(list, best.items())], _FORMATS, units
        ),
        Section(
            "One more unit, at the present sizes",
            margins,
            dict.fromkeys(map(str, margins[0][1:]), style.TWO_PLACES),
        ),
        _grid_section(grid),
    ]
    for cost, size, unit in (
        ("Storage cost", "Capacity", storage_unit),
        ("Turbine cost", "Turbine limit", flow_unit),
    ):
        varying: Grid = [[cost, *figures], *(row for varied, _, *row in by_cost if varied == cost)]
        figure = Figure("curve", f"Best {size.lower()} against its cost", cost, [size], f"{size}, {unit}")
        sections.append(
            Section(f"The best sizes as the {cost.lower()} changes", varying, _FORMATS, figure=figure)
        )
    verdict = "Build" if best["Build"] else "Do not build; the best is"
    summary = (
        f"{verdict} a capacity of {best['Capacity']:,.1f} ({storage_unit}) with a turbine limit of "
        f"{best['Turbine limit']:,.1f} ({flow_unit}), for a net value of {best['Net value']:,.0f}."
    )
    return Report(summary, sections)


def _grid_section(grid: Grid) -> Section:
    (corner, *turbine_limits), *rows = grid
    headers = [f"Turbine {limit:,.10g}" for limit in turbine_limits]
    return Section(
        "Net value by capacity and turbine limit",
        [[corner, *headers], *rows],
        _FORMATS | dict.fromkeys(headers, style.MONEY),
        figure=Figure("curve", "Net value against capacity", "Capacity", headers, "Net value"),
    )


STUDY = Study(
    "hydro",
    "Sizing study",
    "Find the best reservoir and turbine sizes, and how they move with their costs.",
    "hydro",
    [
        *_CHOICES,
        *_OWN_YEAR,
        *_CASE_YEAR,
        "in_life",
        "live_rate",
        *_SIZES,
        *_COSTS,
        "plant_options",
        "site_options",
    ],
    _compute,
    optional=["uses_river", "river_slope", *_RIVER, *_PRICES],
)
