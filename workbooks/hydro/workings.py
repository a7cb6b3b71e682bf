"""The hydro template's calculations."""

from __future__ import annotations

from dataclasses import dataclass

from workbooks import style
from workbooks.hydro.in_use import YEAR, write_values_in_use
from workbooks.kit import NOT_NEGATIVE, Between, Book, Chart, Series, Spill, reference
from workbooks.kit.sheet import VALUE

PATH_ROWS = 20_000
NOT_SIZED = "The year has more periods than Inputs allows for sizing on the sheet: run the Sizing study."

_PLANT = f"{YEAR},live_rate,live_capacity,live_turbine_limit"
_SIZING = f"{YEAR},live_rate,live_storage_cost,live_turbine_cost,live_fixed_cost,in_life"


@dataclass(frozen=True)
class Workings:
    path: Spill
    totals: Spill
    values: Spill
    best: Spill
    grid: Spill
    transition: Spill


def _if_sized(call: str) -> str:
    return f'=IF(is_sized,{call},"Not sized")'


def write_workings(book: Book) -> Workings:
    subtitle = (
        '="Amounts in "&unit_energy&"; storage at each period\'s end; values in each period\'s own money."'
    )
    sheet = book.sheet("Path", "The best policy", subtitle, (9, *[14] * 7, 20))
    formats = [style.WHOLE, *[style.ONE_PLACE] * 4, *[style.TWO_PLACES] * 3, style.WORDS]
    path = sheet.spill("path", f"=HOTELLING_PATH({_PLANT},path_options)", formats, PATH_ROWS, header_lines=1)
    sheet.freeze(path.row + 1)
    values, best, grid = _write_sizing(book)
    transition = _write_transition(book)

    sheet = book.sheet(
        "Workings", "Workings", "The figures in use for the chosen case, and the path's totals.", (34, 20, 22)
    )
    write_values_in_use(sheet)
    sheet.section("Checks")
    sheet.line("tolerance", "Tolerance", 1e-7, "relative", "0E+00")
    sheet.section("Totals of the path")
    totals = sheet.spill(
        "totals",
        f"=HOTELLING_SUMMARY({_PLANT},path_options)",
        [style.WORDS, style.ONE_PLACE],
        14,
        row_formats=[style.WHOLE] * 3 + [style.ONE_PLACE] * 5 + [style.MONEY] * 4 + [style.THREE_PLACES] * 2,
        header_lines=1,
    )
    sheet.worksheet.set_portrait()
    sheet.worksheet.fit_to_pages(1, 1)
    return Workings(path, totals, values, best, grid, transition)


def _write_sizing(book: Book) -> tuple[Spill, Spill, Spill]:
    subtitle = '="Capacity in "&unit_storage&", turbine limit in "&unit_flow&"; money in present value."'
    sheet = book.sheet("Sizing", "What capacity is worth, and how much to build", subtitle, (16, *[15] * 7))
    sheet.section("One more unit, at the present sizes")
    sheet.note(
        "Capitalised repeats the yearly value over the life. New plant does so for a reservoir that opens empty."
    )
    formula = f"=HYDRO_CAPACITY_VALUE({_PLANT},in_life,plant_options)"
    values = sheet.spill("marginal", formula, [style.WORDS, *[style.TWO_PLACES] * 4], 2, header_lines=1)
    sheet.section("The best sizes for a new plant")
    sheet.note(
        '=IF(is_sized,"Net value is discounted surplus less cost. Surplus includes what users gain; revenue is the '
        f"""owner's part.","{NOT_SIZED}")"""
    )
    formula = _if_sized(f"HYDRO_BEST_SIZE({_SIZING},site_options)")
    row_formats = [style.ONE_PLACE] * 2 + [style.MONEY] * 4 + [style.GENERAL]
    best = sheet.spill(
        "best", formula, [style.WORDS, style.MONEY], 7, row_formats=row_formats, header_lines=1
    )
    sheet.section("Net value: capacity down, turbine limit across")
    formula = _if_sized(f"HYDRO_SIZING_GRID({_SIZING},,,site_options)")
    grid = sheet.spill("grid", formula, [style.ONE_PLACE, *[style.MONEY] * 7], 7, header_lines=1)
    shades = {"type": "2_color_scale", "min_color": "#FFFFFF", "max_color": "#9FD5CD"}
    sheet.worksheet.conditional_format(
        grid.row + 1, grid.first_column + 1, grid.row + 7, grid.first_column + 7, shades
    )
    lines = [
        Series(f"{size} turbines", grid.series(column))
        for size, column in (("Smallest", 1), ("Middle", 4), ("Largest", 7))
    ]
    sheet.row += 1
    sheet.chart(
        Chart(
            "curve",
            "Net value against capacity",
            "Capacity",
            "Net value",
            grid.series(0),
            lines,
            style.WHOLE,
            style.WHOLE,
        )
    )
    sheet.worksheet.fit_to_pages(1, 1)
    return values, best, grid


def _write_transition(book: Book) -> Spill:
    subtitle = "Section 5.1.2: a steady inflow, and half a year each of low and high demand. This sheet stands alone."
    sheet = book.sheet("Transition", "Transition delay and type of path", subtitle, (30, 14, 16, 66))
    sheet.section("Inputs")
    sheet.input("in_steady_inflow", "Inflow", 50, "energy a period", style.ONE_PLACE, valid=NOT_NEGATIVE)
    first = sheet.row
    sheet.input("in_low_choke_price", "Choke price, low season", 100, "money", style.TWO_PLACES)
    sheet.input("in_high_choke_price", "Choke price, high season", 104, "money", style.TWO_PLACES)
    prices = reference(sheet.name, first, VALUE, first + 1, VALUE)
    sheet.input("in_transition_slope", "Slope", 1, "", style.FOUR_PLACES, valid=NOT_NEGATIVE)
    sheet.input(
        "in_transition_rate", "Rate of interest", 0.3, "a year", style.FINE_PERCENT, valid=Between(0, 0.99)
    )
    sheet.section("The path")
    sheet.note(
        "The delay and the dates are in years. Water is in store all year in type I; storing starts late in II, "
        "storage ends early in III, and both in IV."
    )
    formula = f"=HOTELLING_TRANSITION(in_steady_inflow,{prices},in_transition_slope,in_transition_rate)"
    return sheet.spill("out_transition", formula, [style.WORDS, style.THREE_PLACES], 6, header_lines=1)
