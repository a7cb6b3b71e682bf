"""The hydro template's calculations and their checks."""

from __future__ import annotations

from dataclasses import dataclass

from workbooks import style
from workbooks.hydro.inputs import write_values_in_use
from workbooks.kit import NOT_NEGATIVE, Between, Book, Chart, Series, Spill, reference
from workbooks.kit.sheet import VALUE

PATH_ROWS = 20_000

_YEAR = ",".join(f"IF(own_plant,data_{name},case_{name})" for name in ("inflows", "prices", "slopes"))
_PLANT = f"{_YEAR},live_rate,live_capacity,live_turbine_limit"
_SIZING = f"{_YEAR},live_rate,live_storage_cost,live_turbine_cost,live_fixed_cost,in_life"


@dataclass(frozen=True)
class Workings:
    path: Spill
    totals: Spill
    values: Spill
    best: Spill
    grid: Spill


def _options(name: str) -> str:
    return f'IF(own_plant,{name},"")'


def write_workings(book: Book) -> Workings:
    subtitle = (
        '="Amounts in "&unit_energy&"; storage at each period\'s end; values in each period\'s own money."'
    )
    sheet = book.sheet("Path", "The best policy", subtitle, (9, *[14] * 7, 20))
    formats = [style.WHOLE, *[style.ONE_PLACE] * 4, *[style.TWO_PLACES] * 3, style.WORDS]
    path = sheet.spill(
        "path", f"=HOTELLING_PATH({_PLANT},{_options('path_options')})", formats, PATH_ROWS, header_lines=1
    )
    sheet.freeze(path.row + 1)
    values, best, grid = _write_sizing(book)
    _write_transition(book)

    sheet = book.sheet(
        "Workings", "Workings", "The figures in use for the chosen case, and the path's totals.", (34, 20, 22)
    )
    write_values_in_use(sheet)
    sheet.line("tolerance", "Tolerance of the checks", 1e-7, "relative", "0E+00")
    sheet.section("Totals of the path")
    totals = sheet.spill(
        "totals",
        f"=HOTELLING_SUMMARY({_PLANT},{_options('path_options')})",
        [style.WORDS, style.ONE_PLACE],
        14,
        row_formats=[style.WHOLE] * 3 + [style.ONE_PLACE] * 5 + [style.MONEY] * 4 + [style.THREE_PLACES] * 2,
        header_lines=1,
    )
    return Workings(path, totals, values, best, grid)


def _write_sizing(book: Book) -> tuple[Spill, Spill, Spill]:
    subtitle = '="Capacity in "&unit_storage&", turbine limit in "&unit_flow&"; money in present value."'
    sheet = book.sheet("Sizing", "What capacity is worth, and how much to build", subtitle, (16, *[15] * 7))
    sheet.section("One more unit, at the present sizes")
    sheet.note(
        "Capitalised repeats the yearly value over the life. New plant does so for a reservoir that opens empty."
    )
    formula = f"=HYDRO_CAPACITY_VALUE({_PLANT},in_life,{_options('in_options')})"
    values = sheet.spill("marginal", formula, [style.WORDS, *[style.TWO_PLACES] * 4], 2, header_lines=1)
    sheet.section("The best sizes for a new plant")
    sheet.note(
        "Net value is discounted surplus less cost. Surplus includes what users gain; revenue is the owner's part."
    )
    formula = f"=HYDRO_BEST_SIZE({_SIZING},{_options('in_sizing_options')})"
    row_formats = [style.ONE_PLACE] * 2 + [style.MONEY] * 4 + [style.GENERAL]
    best = sheet.spill(
        "best", formula, [style.WORDS, style.MONEY], 7, row_formats=row_formats, header_lines=1
    )
    sheet.section("Net value: capacity down, turbine limit across")
    formula = f"=HYDRO_SIZING_GRID({_SIZING},,,{_options('in_sizing_options')})"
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


def _write_transition(book: Book) -> None:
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
    sheet.spill("out_transition", formula, [style.WORDS, style.THREE_PLACES], 6, header_lines=1)


def write_checks(book: Book, workings: Workings) -> None:
    """Native formulas that test the path against the paper's optimality conditions."""
    path, total = workings.path, workings.totals.lookup
    period, inflow, output, _, storage, price, value, rent, regime = (path.column(i) for i in range(9))
    water = f"tolerance*(SUM({inflow})+MAX({storage}))"
    money = f"tolerance*MAX(MAX({price}),MAX({value}),0)"

    def following(column: int) -> str:
        """A column of the path, one row down."""
        at = path.first_column + column
        return reference(path.sheet, path.row + 2, at, path.row + path.rows + 1, at)

    def none(condition: str) -> str:
        return f"AND(COUNT({period})>0,SUMPRODUCT({condition})=0)"

    book.check("The whole path fits its sheet", f"COUNT({period})={total('Periods')}")
    first = (
        f"{total('Opening storage')}+{path.cell(1, 1)}-{path.cell(1, 2)}-{path.cell(1, 3)}-{path.cell(1, 4)}"
    )
    later = f"{storage}+{following(1)}-{following(2)}-{following(3)}-{following(4)}"
    book.check(
        "Water balances in every period",
        f"AND(ABS({first})<={water},{none(f'({following(0)}>0)*(ABS({later})>{water})')})",
    )
    for label, column, limit, unit in (
        ("Storage stays within the capacity", storage, "live_capacity", "storage"),
        ("Output stays within the turbine limit", output, "live_turbine_limit", "flow"),
    ):
        within = f"MAX({column})<={limit}*{total(f'Energy per unit of {unit}')}+{water}"
        book.check(label, f'AND(MIN({column})>=0,IF({limit}="",TRUE,{within}))')
    book.check(
        "Price = water value + turbine rent wherever output is positive",
        none(f"({output}>0)*(ABS({price}-{value}-{rent})>{money})"),
    )
    grown = f"{value}*EXP(live_rate/{total('Periods per year')})"
    book.check(
        "In Hotelling growth, water value rises at the rate of interest",
        none(f'({regime}="Hotelling growth")*({following(0)}>0)*(ABS({following(6)}-{grown})>{money})'),
    )
    book.check("Water that overflows has no value", none(f'({regime}="spilling")*({value}>{money})'))
    grid, best = workings.grid, workings.best.lookup
    cells = reference(
        grid.sheet, grid.row + 1, grid.first_column + 1, grid.row + grid.rows, grid.first_column + 7
    )
    book.check(
        "No cell of the sizing grid beats the best sizes",
        f"AND(COUNT({cells})>0,MAX({cells})<={best('Net value')}+tolerance*{best('Surplus')})",
    )
    book.alert("Water has a value at some time of the year", f"MAX({value})>0")
