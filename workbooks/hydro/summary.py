"""The hydro template's first page."""

from __future__ import annotations

from workbooks import style
from workbooks.hydro.data import PRICES, RIVER
from workbooks.hydro.in_use import FLOW, MONEY, STORAGE
from workbooks.hydro.inputs import INVENTED_COSTS, OWN_ENERGY, OWN_FLOW, OWN_PRICE, OWN_STORAGE
from workbooks.hydro.river import River, by_period, found
from workbooks.kit import Book, Chart, Series, Sheet, Spill, day, words

_CHART_COLUMN = 5
_CHART_SIZE = (560, 270)
_CHART_ROWS = (3, 17, 31)


def start_summary(book: Book) -> Sheet:
    title = '="Hydro plant"&IF(AND(uses_river,in_site<>""),": "&in_site,"")&IF(is_invented," (an invented plant)","")'
    river = words("River from {} to {}", day("MIN(data_river_dates)"), day("MAX(data_river_dates)"))
    prices = words("Prices from {} to {}", day("MIN(data_price_dates)"), day("MAX(data_price_dates)"))
    credit = book.while_sample(" (U.S. Geological Survey)", RIVER)
    sources = f'{river[1:]}&{credit[1:]}&". "&IF({book.is_sample(PRICES)},"Invented prices",{prices[1:]})'
    typed = "A typed year, whose charts are on the sheet Known year"
    subtitle = f'=IF(uses_river,{sources},"{typed}")&". Amounts in "&in_currency&"."'
    return book.summary(title, subtitle, (43, 18, 16, 2, 80))


def write_summary(book: Book, sheet: Sheet, river: River) -> None:
    def answer(
        name: str, label: str, table: Spill, figure: str, unit: str, look: str = style.ONE_PLACE
    ) -> None:
        sheet.answer(f"out_{name}", label, f'=IF(uses_river,{found(table, figure)},"not run")', unit, look)

    today, revenue = river.today.lookup, river.revenue.lookup
    sheet.section(words("On {}", day("in_today")), 3)
    sheet.line(None, "Storage", "=in_storage_today", OWN_STORAGE, style.ONE_PLACE)
    inflow = f'=IF(uses_river,{found(river.today, today("Inflow"))},"not run")'
    label = '=IF(in_inflow_today="","Inflow, the median for the season","Inflow")'
    sheet.line(None, label, inflow, OWN_FLOW, style.ONE_PLACE)
    answer("water_value", "Water value", river.today, today("Water value"), OWN_PRICE, style.TWO_PLACES)
    answer("price", "Price this period", river.today, today("Price"), OWN_PRICE, style.TWO_PLACES)
    answer("release", "Release", river.today, today("Release"), OWN_FLOW)
    answer("release_spilled", "of which past the turbines", river.today, today("Spill"), OWN_FLOW)
    answer("closing_storage", "Storage one period on", river.today, today("Closing storage"), OWN_STORAGE)

    span = words("Yearly revenue, {} to {}", f"MIN({river.years.column(0)})", f"MAX({river.years.column(0)})")
    sheet.section(f'=IFERROR(IF(uses_river,{span[1:]},"Yearly revenue"),"Yearly revenue")', 3)
    for name in ("Mean", "P90", "P50", "P10"):
        answer(f"{name.lower()}_revenue", name, river.revenue, revenue(name, 2), "=in_currency", style.WHOLE)
    best = revenue("Level surplus")
    loss = f"IF({best}=0,0,{revenue('Level surplus', 3)}/{best})"
    answer(
        "foresight_gap",
        "Lost by not knowing the inflows",
        river.revenue,
        loss,
        "of present value",
        style.PERCENT,
    )

    sheet.section("The plant", 3)
    for label, name, unit in (
        ("Capacity", "in_capacity", OWN_STORAGE),
        ("Turbine limit", "in_turbine_limit", OWN_FLOW),
    ):
        sheet.line(None, label, f'=IF({name}="","no limit",{name})', unit, style.ONE_PLACE)
    sheet.line(None, "Head", '=IF(in_unit="m3/s",in_head,"not used")', "m", style.ONE_PLACE)
    sheet.line(None, "Rate of interest", "=in_rate", "a year", style.FINE_PERCENT)
    months = "JanFebMarAprMayJunJulAugSepOctNovDec"
    start = f'=IFERROR("counted from 1 "&MID("{months}",3*in_first_month-2,3),"")'
    sheet.line(None, "Period", "=in_period", start)
    answer("mean_inflow", "Mean inflow", river.inflows, f"AVERAGE({river.inflows.column(1)})", OWN_FLOW)
    answer(
        "mean_price",
        "Mean price",
        river.prices,
        f"AVERAGE({river.prices.column(1)})",
        OWN_PRICE,
        style.TWO_PLACES,
    )
    output = f"AVERAGE({river.years.column(1)})-AVERAGE({river.years.column(7)})"
    answer("mean_output", "Inflow less spill, a year", river.years, output, OWN_ENERGY, style.WHOLE)

    sheet.section('="A known year: "&known_year', 3)
    sheet.line(None, "Revenue a year", "=out_revenue", MONEY, style.WHOLE)
    invented = ",".join(f"{name}={cost}" for name, cost in INVENTED_COSTS.items())
    label = f'="Best capacity for a new plant"&IF(AND(own_plant,{invented}),", at invented costs","")'
    sheet.line(None, label, "=out_best_capacity", STORAGE, style.ONE_PLACE)
    sheet.line(None, "Best turbine limit", "=out_best_turbine_limit", FLOW, style.ONE_PLACE)
    book.list_alerts(5, 3)

    storage = [
        Series(name, river.storage.series(column)) for name, column in (("P10", 4), ("P50", 3), ("P90", 2))
    ]
    years = [Series("Revenue", river.years.series(3))]
    charts = [
        by_period(river.values),
        Chart(
            "line",
            "Storage percentiles",
            "Period",
            "At the period's end",
            river.storage.series(0),
            storage,
            y_format=style.WHOLE,
        ),
        Chart(
            "column",
            "Revenue under the policy",
            "Year",
            "Revenue",
            river.years.series(0),
            years,
            y_format=style.WHOLE,
        ),
    ]
    for row, chart in zip(_CHART_ROWS, charts, strict=True):
        sheet.chart(chart, (row, _CHART_COLUMN), _CHART_SIZE)
