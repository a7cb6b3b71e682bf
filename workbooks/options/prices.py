"""The options template's sheets of prices."""

from __future__ import annotations

from dataclasses import dataclass

from workbooks import style, turbine
from workbooks.charts import Chart, Series
from workbooks.kit import Book, Sheet, Spill, percent, words
from workbooks.kit.spill import reference
from workbooks.options.inputs import FIT_OPTIONS, IS_FIXED, IS_WIND
from workbooks.options.model import INDEX, RECORD

DAYS = "in_first_day,in_last_day"
TERMS = f"strike,{turbine.CURVE},in_tick,in_rate"
BURN, INDEX_LAW, DAILY_MODEL = 6, 8, 9
"""Columns of a grid."""

_CHANGES = "+0%;-0%;0%"
_CHECK_PATHS = 2_000
_DRIFT_DAYS = 5 * 365


@dataclass(frozen=True)
class Prices:
    daily_quote: Spill
    quote: Spill
    daily_grid: Spill
    grid: Spill


def write_terms(book: Book, model: Spill) -> None:
    """The inputs, gathered as the functions take them."""
    subtitle = "The inputs as the functions take them. Change them on the sheet Inputs."
    sheet = book.sheet("Terms", "Terms", subtitle, prints=False)
    sheet.line("strike", "Strike", f'=IF({IS_FIXED},in_fixed_strike,in_strike_rule&"")', "", style.PERCENT)
    is_short = f"IFERROR({model.lookup('days')}<{_DRIFT_DAYS},FALSE)"
    method = f'=IF(AND(TRIM(in_method)="drift",{is_short}),"normal",in_method&"")'
    sheet.line("used_method", "Fitted distribution", method, remark="A drift needs five years.")

    def given(names: dict[str, str], when: str = "TRUE") -> dict[str, str]:
        return {label: f'=IF(AND({when},{name}<>""),{name},"")' for label, name in names.items()}

    heights = {"Hub height": "in_hub_height", "Measured height": "in_measured_height", "Shear": "in_shear"}
    heights, unit = given(heights, IS_WIND), given({"Unit": "in_unit"}, IS_WIND)
    daily = heights | given({"Discounting": "in_discounting"})
    shares = {"Strike share": "in_strike_share", "Call share": "in_call_share", "Cap": "in_cap"}
    period = heights | given({"Paths": "in_paths", "Seed": "in_seed", **shares})
    fit, weight = unit | given({"Variable": "in_variable", **FIT_OPTIONS}), given({"Weight": "in_match"})
    checked = {"Paths": f"=MIN(in_paths,{_CHECK_PATHS})", "Seed": period["Seed"], "Settlement": "day"}
    blocks = {
        "fit_options": ("The model", fit),
        "put_options": ("The daily put", daily),
        "simulated_put_options": ("The daily put, simulated", daily | checked),
        "put_grid_options": ("The daily put's grid", daily | unit | {"Settlement": "day"}),
        "period_options": ("The period contract", period),
        "period_grid_options": ("The period contract's grid", period | unit | {"Method": "=used_method"}),
        "match_options": ("The match to the record", heights | unit | weight),
        "walk_options": ("The back-test", fit | heights | weight),
        "record_options": ("The diagnostics", unit),
    }
    for name, (heading, lines) in blocks.items():
        sheet.section(heading)
        with sheet.options(name):
            for label, value in lines.items():
                sheet.line(None, label, value)


def write_prices(book: Book, model: Spill) -> Prices:
    sheet = book.sheet(
        "Quotes",
        "Quotes for the chosen days",
        '="One contract, in "&in_currency&", discounted to the eve of its first day."',
        (30, 16, 4, 30, 16),
    )
    rows = [
        style.MONEY,
        style.ONE_PLACE,
        style.MONEY,
        style.PERCENT,
        *[style.MONEY] * 7,
        *[style.FINE_PERCENT] * 3,
        style.WHOLE,
        style.YEAR,
    ]

    def quote(name: str, heading: str, contract: str, options: str, at: int) -> Spill:
        sheet.row = 3
        sheet.section(heading, 2, at=at)
        formula = f"=WEATHER_OPTION({model.table},{DAYS},{contract},{INDEX},{TERMS},,,{options})"
        return sheet.spill(
            name, formula, [style.WORDS, style.MONEY], len(rows), at=at, row_formats=rows, header_lines=1
        )

    daily_quote = quote("daily_quote", "The daily put, simulated", '"put"', "simulated_put_options", 1)
    period_quote = quote("quote", '="The period "&in_contract', "in_contract", "period_options", 4)
    sheet.section("The daily put, exact", 2)
    sheet.line("put_price", "Price", f"=DAILY_PUT({model.table},{DAYS},{TERMS},put_options)", "", style.MONEY)
    sheet.row += 1
    sheet.note(
        "A standard error measures the simulation's noise alone, not how well the record fixes the model."
    )

    subtitle = words(
        "One contract, {}, in {}. History is at the model's level.", "YEAR(in_first_day)", "in_currency"
    )
    sheet = book.sheet(
        "Grid", "Burn, fitted distribution and daily model", subtitle, (10, 7, *[12] * 9, 2, 80)
    )
    sheet.worksheet.fit_to_pages(1, 1)
    period_grid = _grid(
        sheet, "grid", '="The period "&in_contract', model, "in_contract", "period_grid_options"
    )
    sheet.chart(period_chart(period_grid), at=(3, 13))
    daily_grid = _grid(
        sheet,
        "daily_prices",
        "The daily put: exact, and with no fitted distribution",
        model,
        '"put"',
        "put_grid_options",
    )
    sheet.chart(daily_chart(daily_grid), at=(daily_grid.row - 1, 13))
    sheet.row += 1
    sheet.note(
        "The drift method fits each period on its own, so its months are far less steady than its year.", 11
    )
    return Prices(daily_quote, period_quote, daily_grid, period_grid)


def _grid(sheet: Sheet, name: str, heading: str, model: Spill, contract: str, options: str) -> Spill:
    sheet.section(heading, 11)
    formula = (
        f"=WEATHER_COMPARE({model.table},{RECORD},YEAR(in_first_day),{contract},{INDEX},{TERMS},{options})"
    )
    formats = [
        style.WORDS,
        style.WHOLE,
        style.PERCENT,
        style.PERCENT,
        style.WHOLE,
        style.PERCENT,
        *[style.MONEY] * 5,
    ]
    return sheet.spill(
        name, formula, formats, 17, header_lines=3, labels={"Index law": "Fitted distribution"}
    )


def write_sensitivities(book: Book, model: Spill) -> Spill:
    subtitle = "One change at a time. The rate's is added; the others are relative."
    sheet = book.sheet("Sensitivities", "Sensitivities", subtitle, (24, 10, 12, 12, 15, 2, 80))
    sheet.worksheet.fit_to_pages(1, 1)
    sheet.section('="The daily put, in "&in_currency', 5)
    formula = f'=WEATHER_SENSITIVITY({model.table},{DAYS},"put",{INDEX},{TERMS},,,simulated_put_options)'
    table = sheet.spill("daily_sensitivity", formula, [style.WORDS, _CHANGES, *[style.MONEY] * 3], 19)
    for row in range(2, 20):
        change = f'IF({table.cell(row, 1)}>0," +"," ")&{percent(table.cell(row, 1))}'
        sheet.put(table.row + row, 7, f"={table.cell(row, 0)}&{change}", style.NOTE)
    labels, differences = (reference(sheet.name, table.row + 2, at, table.row + 19, at) for at in (7, 4))
    bars, title = [Series("Difference", differences)], "Daily put: change in price"
    chart = Chart("bar", title, "Change", "Price of one contract", labels, bars, y_format=style.WHOLE)
    sheet.chart(chart, at=(table.row - 1, 7), size=(560, 430))
    sheet.row += 1
    sheet.note(
        "Volatility keeps the strike as far from the expected index as it was. With the strike fixed, a put can get "
        "cheaper, because a more variable wind also gives more power. The period contract's sensitivities take nine "
        "simulations, so Calibrate, on the ribbon, gives them.",
        5,
    )
    return table


def period_chart(grid: Spill) -> Chart:
    return _by_month(
        grid,
        "The period contract, month by month",
        {"Daily model": DAILY_MODEL, "Burn": BURN, "Fitted distribution": INDEX_LAW},
    )


def daily_chart(grid: Spill) -> Chart:
    return _by_month(grid, "The daily put, month by month", {"Daily model": DAILY_MODEL, "Burn": BURN})


def _months(grid: Spill, column: int) -> str:
    at = grid.first_column + column
    return reference(grid.sheet, grid.row + 1, at, grid.row + 12, at)


def _by_month(grid: Spill, title: str, columns: dict[str, int]) -> Chart:
    bars = [Series(name, _months(grid, column)) for name, column in columns.items()]
    return Chart(
        "column", title, "Month", "Price of one contract", _months(grid, 0), bars, y_format=style.WHOLE
    )
