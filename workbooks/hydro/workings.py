"""The calculations of the known year."""

from __future__ import annotations

from dataclasses import dataclass

from workbooks import style
from workbooks.hydro.in_use import write_values_in_use, year_in_use
from workbooks.hydro.inputs import ANY_AMOUNT
from workbooks.hydro.river import River
from workbooks.kit import Between, Book, Chart, Series, Spill, reference
from workbooks.kit.sheet import VALUE

PATH_ROWS = 20_000
NOT_SIZED = "The year has more periods than Inputs allows for sizing on the sheet: run the Sizing study."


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


def write_workings(book: Book, river: River) -> Workings:
    year = f"{year_in_use(river)},live_rate"
    plant = f"{year},live_capacity,live_turbine_limit"
    subtitle = (
        '="Amounts in "&unit_energy&"; storage at each period\'s end; values in each period\'s own prices."'
    )
    sheet = book.sheet("Path", "The known year's best policy", subtitle, (9, *[14] * 7, 20), prints=False)
    formats = [style.WHOLE, *[style.ONE_PLACE] * 4, *[style.TWO_PLACES] * 3, style.WORDS]
    path = sheet.spill("path", f"=HOTELLING_PATH({plant},path_options)", formats, PATH_ROWS, header_lines=1)
    sheet.freeze(path.row + 1)
    values, best, grid = _write_sizing(
        book, plant, f"{year},live_storage_cost,live_turbine_cost,live_fixed_cost,in_life"
    )
    transition = _write_transition(book)

    sheet = book.sheet(
        "Workings",
        "Workings",
        "The figures in use for the chosen case, and the path's totals.",
        (36, 24, 22),
        prints=False,
    )
    write_values_in_use(sheet, river)
    sheet.section("Checks")
    sheet.line("tolerance", "Tolerance", 1e-7, "relative", "0E+00")
    sheet.section("Totals of the path")
    totals = sheet.spill(
        "totals",
        f"=HOTELLING_SUMMARY({plant},path_options)",
        [style.WORDS, style.ONE_PLACE],
        14,
        row_formats=[style.WHOLE] * 3 + [style.ONE_PLACE] * 5 + [style.MONEY] * 4 + [style.THREE_PLACES] * 2,
        header_lines=1,
    )
    return Workings(path, totals, values, best, grid, transition)


def _write_sizing(book: Book, plant: str, sizing: str) -> tuple[Spill, Spill, Spill]:
    subtitle = '="Capacity in "&unit_storage&", turbine limit in "&unit_flow&"; present values in "&unit_currency&"."'
    sheet = book.sheet("Sizing", "What capacity is worth, and how much to build", subtitle, (16, *[15] * 7))
    sheet.section("One more unit, at the present sizes")
    sheet.note(
        "Capitalised repeats the yearly value over the life. New plant does so for a reservoir that opens empty."
    )
    formula = f"=HYDRO_CAPACITY_VALUE({plant},in_life,plant_options)"
    values = sheet.spill("marginal", formula, [style.WORDS, *[style.TWO_PLACES] * 4], 2, header_lines=1)
    sheet.section("The best sizes for a new plant")
    sheet.note(
        '=IF(is_sized,"Net value is discounted surplus less cost. Surplus includes what users gain; revenue is the '
        f"""owner's part.","{NOT_SIZED}")"""
    )
    formula = _if_sized(f"HYDRO_BEST_SIZE({sizing},site_options)")
    row_formats = [style.ONE_PLACE] * 2 + [style.MONEY] * 4 + [style.GENERAL]
    best = sheet.spill(
        "best", formula, [style.WORDS, style.MONEY], 7, row_formats=row_formats, header_lines=1
    )
    sheet.section("Net value: capacity down, turbine limit across")
    formula = _if_sized(f"HYDRO_SIZING_GRID({sizing},,,site_options)")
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
    subtitle = "A steady inflow, and half a year each of low and high demand. This sheet stands alone."
    sheet = book.sheet("Transition", "Transition delay and type of path", subtitle, (30, 14, 16, 66))
    sheet.section("Inputs")
    sheet.input("in_steady_inflow", "Inflow", 50, "energy a period", style.ONE_PLACE, valid=ANY_AMOUNT)
    first = sheet.row
    sheet.input(
        "in_low_choke_price", "Choke price, low season", 100, "per unit", style.TWO_PLACES, valid=ANY_AMOUNT
    )
    sheet.input(
        "in_high_choke_price", "Choke price, high season", 104, "per unit", style.TWO_PLACES, valid=ANY_AMOUNT
    )
    prices = reference(sheet.name, first, VALUE, first + 1, VALUE)
    sheet.input("in_transition_slope", "Slope", 1, "per unit", style.FOUR_PLACES, valid=ANY_AMOUNT)
    sheet.input(
        "in_transition_rate",
        "Rate of interest",
        0.3,
        "a year",
        style.FINE_PERCENT,
        valid=Between(0, 0.99).usually(0.01, 0.99, or_zero=True),
    )
    sheet.section("The path")
    sheet.note(
        "The delay and the dates are in years. Water is in store all year in type I; storing starts late in II, "
        "storage ends early in III, and both in IV."
    )
    formula = f"=HOTELLING_TRANSITION(in_steady_inflow,{prices},in_transition_slope,in_transition_rate)"
    return sheet.spill("out_transition", formula, [style.WORDS, style.THREE_PLACES], 6, header_lines=1)
