"""The plant on its river: water values, today's release, and the policy run through the record."""

from __future__ import annotations

from dataclasses import dataclass

from windcore.hydro.values import DEFAULT_LEVELS
from workbooks import style
from workbooks.hydro.inputs import WEEKS
from workbooks.kit import Book, Chart, Series, Sheet, Spill, reference, words
from workbooks.kit.sheet import LABEL

_YEAR_ROWS = 300
_SEASONS = ("This period", "3 months on", "6 months on", "9 months on")


@dataclass(frozen=True)
class River:
    periods: Spill
    inflows: Spill
    prices: Spill
    values: Spill
    today: Spill
    revenue: Spill
    storage: Spill
    years: Spill


def _call(function: str, *arguments: str) -> str:
    return f'=IF(uses_river,{function}({",".join(arguments)}),"Not run")'


def found(table: Spill, figure: str) -> str:
    """A figure from a table, or the table's own error, whose reason says more than a failed lookup's."""
    return f"IF(ISERROR({table.name}),{table.name},{figure})"


def write_river(book: Book) -> River:
    subtitle = words(
        "In {}. Periods down; storage at the period's start across, in {}. Generate when the price is higher.",
        "own_price",
        "own_storage",
    )
    curves = book.sheet("Water values", "What stored water is worth", subtitle, (11, *[7.5] * DEFAULT_LEVELS))
    subtitle = "The water-value policy run through the record. P90 is exceeded in nine years out of ten."
    spread = book.sheet("Percentiles", "Revenue and storage", subtitle, (20, *[14] * 5, 3, 8, 11, 8, 11))
    subtitle = words(
        "Water in {}; revenue and surplus in {}. A year is named after the one it ends in.",
        "own_energy",
        "in_currency",
    )
    yearly = book.sheet("Years", "Each year, with foresight and under the policy", subtitle, (8, *[14] * 8))

    subtitle = (
        "The river's whole years. The other sheets read this, so that an edit need not read every day again."
    )
    sheet = book.sheet("Periods", "Inflow by period", subtitle, (14, 14), prints=False)
    formula = _call("HYDRO_MEAN_YEAR", "data_river_dates,data_river_inflows,cutting_options")
    cut = sheet.spill(
        "river_by_period", formula, [style.DATE, style.TWO_PLACES], _YEAR_ROWS * WEEKS, header_lines=1
    )
    record = f"{cut.table},{cut.table}"

    spread.section("The mean year", 4, at=LABEL + 7)
    top = spread.row
    formula = _call("HYDRO_MEAN_YEAR", record, "mean_options")
    inflows = spread.spill("mean_inflows", formula, [style.WHOLE, style.ONE_PLACE], WEEKS, at=LABEL + 7)
    spread.row = top
    formula = _call("HYDRO_PRICE_YEAR", "data_price_dates,data_market_prices,calendar_options")
    prices = spread.spill("mean_prices", formula, [style.WHOLE, style.TWO_PLACES], WEEKS, at=LABEL + 9)
    plant = f"{record},{prices.table},river_slope,in_rate,in_capacity,in_turbine_limit"

    spread.row = 3
    spread.section('="Yearly revenue, "&in_currency', 6)
    formula = _call("HYDRO_RECORD_SPREAD", plant, "record_options")
    revenue = spread.spill("revenue_spread", formula, [style.WORDS, *[style.MONEY] * 3], 11)
    spread.section('="Storage at each period\'s end, "&own_storage', 6)
    formula = _call("HYDRO_RECORD_SPREAD", plant, "storage_options")
    storage = spread.spill(
        "storage_spread", formula, [style.WHOLE, *[style.ONE_PLACE] * 5], WEEKS, header_lines=1
    )
    spread.worksheet.set_portrait()
    spread.worksheet.fit_to_pages(1, 1)
    formula = _call("HYDRO_RECORD", plant, "record_options")
    years = yearly.spill("record_years", formula, [style.YEAR, *[style.WHOLE] * 8], _YEAR_ROWS)
    yearly.freeze(years.row + 1)
    yearly.worksheet.set_portrait()

    curves.section(
        words(
            "With this period's inflow in wetness class {} of {}, driest first",
            "river_wetness",
            "river_classes",
        )
    )
    chart_row, curves.row = curves.row, curves.row + 17
    formula = _call("WATER_VALUES", plant, "table_options")
    formats = [style.WHOLE, *[style.ONE_PLACE] * DEFAULT_LEVELS]
    values = curves.spill("value_table", formula, formats, WEEKS, header_lines=1)
    whole = {"type": "no_errors", "format": book.workbook.add_format({"num_format": style.ONE_PLACE})}
    curves.worksheet.conditional_format(values.row, LABEL + 1, values.row, LABEL + DEFAULT_LEVELS, whole)
    curves.worksheet.fit_to_pages(1, 1)

    sheet = book.sheet(
        "Today",
        "Today's decision",
        "Today's figures, and the curves that the charts draw.",
        (20, *[14] * 4),
        prints=False,
    )
    formula = _call("HYDRO_RELEASE", "in_today,in_storage_today", plant, "in_inflow_today,value_options")
    today = sheet.spill("decision", formula, [style.WORDS, style.TWO_PLACES], 11, header_lines=1)
    curves.chart(_by_storage(sheet, values, today), (chart_row, LABEL))
    curves.chart(by_period(values), (chart_row, LABEL + 10))
    return River(cut, inflows, prices, values, today, revenue, storage, years)


def by_period(values: Spill) -> Chart:
    """The water value through the year, at five of the table's levels."""
    series = [
        Series(f"{share:.0%} full", values.series(1 + round(share * (DEFAULT_LEVELS - 1))))
        for share in (0.1, 0.3, 0.5, 0.7, 0.9)
    ]
    return Chart(
        "line",
        "Water value, by share of live storage",
        "Period",
        "Per unit of energy",
        values.series(0),
        series,
        y_format=style.WHOLE,
    )


def _by_storage(sheet: Sheet, values: Spill, today: Spill) -> Chart:
    """Four rows of the table, laid out as columns."""
    sheet.section("Water value against storage")
    sheet.header(["Storage", *_SEASONS], [style.ONE_PLACE] * 5)
    sheet.put(sheet.row, LABEL, "Period")
    periods = [
        sheet.put(
            sheet.row,
            LABEL + 1 + season,
            f'=IFERROR(MOD({today.lookup("Period")}-1+ROUND(river_periods*{season}/{len(_SEASONS)},0),river_periods)+1,"")',
        )
        for season in range(len(_SEASONS))
    ]
    first = sheet.row + 1
    for level in range(1, DEFAULT_LEVELS + 1):
        cells = [values.cell(0, level), *(f"INDEX({values.column(level)},{period})" for period in periods)]
        for column, cell in enumerate(cells, start=LABEL):
            sheet.put(
                sheet.row + level,
                column,
                f'=IF(ISNUMBER({values.cell(0, level)}),{cell},"")',
                style.PLAIN.showing(style.ONE_PLACE),
            )
    storage, *seasons = (
        reference(sheet.name, first, column, first + DEFAULT_LEVELS - 1, column)
        for column in range(LABEL, LABEL + 5)
    )
    series = [Series(name, cells) for name, cells in zip(_SEASONS, seasons, strict=True)]
    return Chart(
        "curve",
        "Water value against storage",
        "Storage",
        "Per unit of energy",
        storage,
        series,
        style.WHOLE,
        style.WHOLE,
    )
