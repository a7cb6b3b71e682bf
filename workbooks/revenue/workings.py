"""The revenue template's sheets of results."""

from __future__ import annotations

from dataclasses import dataclass

from windcore.market import SCHEMES
from windcore.market.clock import MAX_YEARS
from workbooks import style
from workbooks.kit import Book, Chart, Series, Sheet, Spill, reference
from workbooks.revenue.inputs import MONEY, MOST_PATHS, MOST_TRENDS, PER_MWH, SCHEME_LABELS

COSTS = "total_capex,total_opex,in_rate"
THOUSANDS = "#,##0,"

_WEATHER = "in_market,data_dates,data_speeds,data_temperature_dates,data_temperatures"
_BINS, _POINTS = 11, 21


@dataclass(frozen=True)
class Law:
    schemes: Spill
    quantiles: Spill
    projects: Spill
    middles: str
    shares: str

    def chosen(self, column: int) -> str:
        return f"INDEX({self.schemes.column(column)},MATCH(in_scheme,{self.schemes.column(0)},0))"


def write_years(book: Book) -> Spill:
    site = book.sheet(
        "Site", "Site", "From the record's speeds to output, and the farm's totals.", (34, 18, 18, 40)
    )
    site.section("Local output model")
    heights = "in_hub_height,in_measured_height,in_shear"
    call = f"=LOCAL_OUTPUT_MODEL(data_speeds,in_target,in_curve,{heights},in_site_options)"
    shown = (
        [style.GENERAL] * 3
        + [style.THREE_PLACES] * 2
        + [style.PERCENT, style.WHOLE, style.TWO_PLACES, *[style.PERCENT] * 2]
    )
    model = site.spill(
        "site_model", call, [style.WORDS, style.GENERAL], 10, row_formats=shown, header_lines=1
    )
    book.define("site_table", reference(site.name, model.row, 1, model.row + model.rows, 2))
    site.section("The whole farm")
    fitted = f"={model.lookup('fit_capacity_factor')}"
    site.line("record_capacity_factor", "Capacity factor of the whole record", fitted, "", style.PERCENT)
    site.line("total_capex", "Capex", "=in_capex*in_capacity", MONEY, style.WHOLE)
    site.line("total_opex", "Opex", "=in_opex*in_capacity", '=in_currency&" a year"', style.WHOLE)
    first, last, dates = "MIN(data_dates)", "MAX(data_dates)", "data_temperature_dates"
    inside = f'COUNTIFS({dates},">="&({first}-1),{dates},"<="&{last})'
    spans = f"=AND(MIN({dates})<{first}+31,MAX({dates})>{last}-31,{inside}>=0.9*({last}-{first}))"
    site.line("same_weather", "Temperatures span the wind record", spans)
    site.section("Options of the simulation")
    with site.options("year_options"):
        site.line(None, "Capacity MW", "=in_capacity", "MW", style.ONE_PLACE)
        site.line(None, "Premium threshold", "=in_premium_threshold", PER_MWH, style.TWO_PLACES)
        with site.options("weather_options"):
            site.line(None, "Normal temperatures", "=in_normal_temperatures")
            site.line(None, "Seed", "=in_seed", "", style.YEAR)

    sheet = book.sheet(
        "Years", "Years", "The totals of each complete year's simulated hours.", (8, *[18] * 7, 2, 80)
    )
    formats = [
        style.YEAR,
        style.WHOLE,
        style.MONEY,
        style.WHOLE,
        style.WHOLE,
        style.MONEY,
        style.TWO_PLACES,
        style.TWO_PLACES,
    ]
    call = f"=MARKET_YEARS({_WEATHER},in_price_level,site_table,,year_options)"
    years = sheet.spill("years", call, formats, MAX_YEARS + 1)
    revenue = [Series("Market revenue", years.series(2))]
    chart = Chart(
        "column",
        "Market revenue by weather year",
        "Year",
        "Revenue, thousands",
        years.series(0),
        revenue,
        style.YEAR,
        THOUSANDS,
    )
    sheet.chart(chart, at=(4, 10))
    sheet.freeze(4)
    return years


def write_law(book: Book, years: Spill) -> Law:
    sheet = book.sheet(
        "Law",
        "The law of NPV",
        "Over virtual projects, on the same years for every scheme.",
        (12, *[14] * 7, 84),
    )
    terms = f"{years.table},{COSTS}"
    sheet.section("The schemes")
    formats = [
        style.WORDS,
        *[style.MONEY] * 3,
        style.PERCENT,
        style.TWO_PLACES,
        style.MONEY,
        style.MONEY,
        style.WORDS,
    ]
    schemes = sheet.spill("schemes", f"=NPV_LAW({terms},in_quantile,in_law_options)", formats, len(SCHEMES))
    sheet.section("The NPV not exceeded with each probability")
    formats = [style.PERCENT, *[style.MONEY] * len(SCHEMES)]
    quantiles = sheet.spill(
        "quantiles", f"=NPV_QUANTILES({terms},{_POINTS},in_law_options)", formats, _POINTS, header_lines=1
    )

    sheet = book.sheet(
        "Projects",
        "Virtual projects",
        "Each project's NPV under the chosen scheme.",
        (14, 16, 3, 16, 16, 16, 12),
    )
    top = sheet.row
    call = f"=VIRTUAL_NPVS({terms},in_scheme,in_law_options)"
    projects = sheet.spill("projects", call, [style.YEAR, style.MONEY], MOST_PATHS, header_lines=1)
    sheet.row = top
    middles, shares = _write_histogram(sheet, projects.column(1))
    sheet.freeze(top + 1)
    return Law(schemes, quantiles, projects, middles, shares)


def _write_histogram(sheet: Sheet, npvs: str) -> tuple[str, str]:
    formats = [*[style.MONEY] * 3, style.PERCENT]
    sheet.header(["From", "To", "Middle", "Share"], formats, at=4)
    first, last = sheet.row, sheet.row + _BINS - 1
    count = f"ROWS({reference(sheet.name, first, 4, last, 4)})"
    for row in range(first + 1, last + 2):
        start = f"=F{row - 1}" if row > first + 1 else f"=MIN({npvs})"
        # The end bins are open, since a bound that is joined to text keeps only 15 digits.
        bounds = [f'{npvs},">="&E{row}'] * (row > first + 1) + [f'{npvs},"<"&F{row}'] * (row <= last)
        share = f"=COUNTIFS({','.join(bounds)})/COUNT({npvs})"
        cells = [start, f"=E{row}+(MAX({npvs})-MIN({npvs}))/{count}", f"=AVERAGE(E{row}:F{row})", share]
        for column, (cell, number_format) in enumerate(zip(cells, formats, strict=True), start=4):
            sheet.put(row - 1, column, cell, style.PLAIN.showing(number_format))
    return reference(sheet.name, first, 6, last, 6), reference(sheet.name, first, 7, last, 7)


def write_risks(book: Book, years: Spill) -> Spill:
    sheet = book.sheet("Risks", "Risks", "Under the chosen scheme.", (*[14] * 13, 44))
    sheet.section("Correlation of price and output")
    call = f"=MARKET_CORRELATION({_WEATHER},site_table,,weather_options)"
    sheet.spill("correlations", call, [style.WORDS, style.TWO_PLACES, style.WHOLE], 3, header_lines=1)
    sheet.section("Error of judging a project from the years before it: judged less earned NPV")
    call = f"=NPV_JUDGEMENT_ERROR({years.table},{COSTS},in_scheme,,in_law_options)"
    sheet.spill("judgement", call, [style.WHOLE, style.MONEY, style.MONEY, style.WHOLE, style.WORDS], 3)

    sheet.section("Scenarios, for each MW")
    sheet.note(
        "One project, from the record's first year. Other plants do not answer to demand or wind, so the price moves "
        "more than it would. The record is the only climate series here, and so there is no spread: give "
        "FARM_SCENARIOS a column for each of your own projections."
    )
    trends = ",".join(f"IF(COUNT({name})=0,0,{name})" for name in ("in_demand_trends", "in_build_outs"))
    call = (
        f"=FARM_SCENARIOS({_WEATHER},in_capex,in_opex,in_rate,in_scheme,{trends},"
        "in_price_level,site_table,in_scenario_options)"
    )
    formats = [
        *[style.PERCENT] * 2,
        *[style.MONEY] * 4,
        *[style.TWO_PLACES] * 3,
        *[style.MONEY] * 2,
        style.PERCENT,
        style.WHOLE,
        style.WORDS,
    ]
    return sheet.spill("scenarios", call, formats, MOST_TRENDS**2)


def law_chart(law: Law) -> Chart:
    series = [
        Series(SCHEME_LABELS[scheme], law.quantiles.column(column))
        for column, scheme in enumerate(SCHEMES, 1)
    ]
    return Chart(
        "line",
        "The law of NPV under each scheme",
        "Chance of a lower NPV",
        "NPV, thousands",
        law.quantiles.column(0),
        series,
        "0%",
        THOUSANDS,
    )


def histogram_chart(law: Law) -> Chart:
    series = [Series("Share of projects", law.shares)]
    return Chart(
        "column",
        "NPV under the chosen scheme",
        "NPV, thousands",
        "Share of projects",
        law.middles,
        series,
        THOUSANDS,
        "0%",
    )
