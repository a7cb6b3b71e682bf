"""The revenue template's sheets of results."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from windcore.market import SCHEMES
from windcore.market.clock import MAX_YEARS
from workbooks import style, turbine
from workbooks.kit import Book, Chart, Series, Sheet, Spill, reference
from workbooks.revenue.inputs import MONEY, MOST_PATHS, PER_MWH, SCHEME_LABELS
from workbooks.revenue.market import MARKET

COSTS = "total_capex,total_opex,in_rate"
THOUSANDS = "#,##0,"

WEATHER = f"{MARKET},data_dates,data_speeds," + ",".join(
    f'IF(has_temperatures,{name},"")' for name in ("data_temperature_dates", "data_temperatures")
)
_PRINTED_YEARS = 85
_BINS, _POINTS, _MOST_MODEL_ROWS = 11, 21, 600


@dataclass(frozen=True)
class Values:
    schemes: Spill
    quantiles: Spill
    projects: Spill
    shares: str

    def chosen(self, column: int) -> str:
        return f"INDEX({self.schemes.column(column)},MATCH(in_scheme,{self.schemes.column(0)},0))"


def write_table(
    sheet: Sheet, headers: Sequence[str], formats: Sequence[str], rows: Sequence[Sequence[Any]], at: int = 1
) -> None:
    sheet.header(headers, formats, at=at)
    for cells in rows:
        for column, (cell, number_format) in enumerate(zip(cells, formats, strict=True), start=at):
            sheet.put(sheet.row, column, cell, style.PLAIN.showing(number_format))
        sheet.row += 1


def _write_site(book: Book) -> None:
    site = book.sheet("Site", "Site", "From the record's speeds to output.", (40, 18, 18, 40), prints=False)
    site.section("The whole farm")
    site.line("total_capex", "Capex", "=in_capex*in_capacity", MONEY, style.WHOLE)
    site.line("total_opex", "Opex", "=in_opex*in_capacity", '=in_currency&" a year"', style.WHOLE)
    site.line("hours_a_year", "Hours in a year", 8766, "", style.WHOLE)
    fitted = '=VLOOKUP("fit_capacity_factor",site_table,2,FALSE)'
    site.line("record_capacity_factor", "Capacity factor of the whole record", fitted, "", style.PERCENT)
    own = f"OR({book.is_sample()},NOT({book.is_sample('data_temperature_record')}))"
    site.line("has_temperatures", "Temperatures are in use", f"=AND(COUNT(data_temperatures)>0,{own})")
    first, last, dates = "MIN(data_dates)", "MAX(data_dates)", "data_temperature_dates"
    inside = f'COUNTIFS({dates},">="&({first}-1),{dates},"<="&{last})'
    spans = f"=AND(MIN({dates})<{first}+31,MAX({dates})>{last}-31,{inside}>=0.9*({last}-{first}))"
    site.line("same_weather", "Temperatures span the wind record", spans)

    site.section("Options of the formulas")
    with site.options("site_options"):
        site.line(None, "Losses", "=in_losses", "", style.PERCENT)
        site.line("is_daily", "Daily means", f"=COUNT(data_dates)<1.1*({last}-{first})")
    with site.options("year_options"):
        site.line(None, "Premium threshold", "=in_premium_threshold", PER_MWH, style.TWO_PLACES)
        shared = site.row
        site.line(None, "Capacity MW", "=in_capacity", "MW", style.ONE_PLACE)
        with site.options("weather_options"):
            site.line(None, "Normal temperatures", "=in_normal_temperatures")
            site.line(None, "Seed", "=in_seed", "", style.YEAR)
    site.line(None, "Price spread", "=in_price_spread", "", style.PERCENT)
    site.line(None, "Output spread", "=in_output_spread", "", style.PERCENT)
    book.define("contract_options", reference(site.name, shared, 1, site.row - 1, 2))

    site.section("Local output model")
    heights = "in_hub_height,in_measured_height,in_shear"
    call = f"=LOCAL_OUTPUT_MODEL(data_speeds,in_target,{turbine.CURVE},{heights},site_options)"
    model = site.spill("site_model", call, [style.WORDS, style.GENERAL], _MOST_MODEL_ROWS, header_lines=1)
    book.define("site_table", reference(site.name, model.row, 1, model.row + model.rows, 2))


def write_years(book: Book) -> Spill:
    _write_site(book)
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
    call = f"=MARKET_YEARS({WEATHER},in_price_level,site_table,,year_options)"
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
    sheet.print_to(years.row + _PRINTED_YEARS)
    return years


def write_values(book: Book, years: Spill) -> Values:
    sheet = book.sheet(
        "NPV",
        "The distribution of NPV",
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
    call = f"=NPV_LAW({terms},in_quantile,in_law_options)"
    schemes = sheet.spill("schemes", call, formats, len(SCHEMES))
    sheet.section("The NPV not exceeded with each probability")
    formats = [style.PERCENT, *[style.MONEY] * len(SCHEMES)]
    quantiles = sheet.spill(
        "quantiles", f"=NPV_QUANTILES({terms},{_POINTS},in_law_options)", formats, _POINTS, header_lines=1
    )

    sheet = book.sheet(
        "Projects",
        "Virtual projects",
        "Each project's NPV under the chosen scheme, without the error of the mean.",
        (14, 16, 3, 16, 16, 16, 12),
    )
    top = sheet.row
    call = f"=VIRTUAL_NPVS({terms},in_scheme,in_law_options)"
    projects = sheet.spill("projects", call, [style.YEAR, style.MONEY], MOST_PATHS, header_lines=1)
    sheet.row = top
    middles, shares = _write_histogram(sheet, projects.column(1))
    series = [Series("Share of projects", shares)]
    chart = Chart(
        "column",
        "NPV under the chosen scheme",
        "NPV, thousands",
        "Share of projects",
        middles,
        series,
        THOUSANDS,
        "0%",
    )
    sheet.chart(chart, at=(sheet.row + 1, 4), size=(450, 300))
    sheet.print_to(sheet.foot)
    sheet.freeze(top + 1)
    return Values(schemes, quantiles, projects, shares)


def _write_histogram(sheet: Sheet, npvs: str) -> tuple[str, str]:
    formats = [*[style.MONEY] * 3, style.PERCENT]
    first, last, rows = sheet.row + 1, sheet.row + _BINS, []
    count = f"ROWS({reference(sheet.name, first, 4, last, 4)})"
    for row in range(first + 1, last + 2):
        start = f"=F{row - 1}" if row > first + 1 else f"=MIN({npvs})"
        # The end bins are open, since a bound that is joined to text keeps only 15 digits.
        bounds = [f'{npvs},">="&E{row}'] * (row > first + 1) + [f'{npvs},"<"&F{row}'] * (row <= last)
        share = f"=COUNTIFS({','.join(bounds)})/COUNT({npvs})"
        rows.append([start, f"=E{row}+(MAX({npvs})-MIN({npvs}))/{count}", f"=AVERAGE(E{row}:F{row})", share])
    write_table(sheet, ["From", "To", "Middle", "Share"], formats, rows, at=4)
    return reference(sheet.name, first, 6, last, 6), reference(sheet.name, first, 7, last, 7)


def write_risks(book: Book, years: Spill) -> None:
    sheet = book.sheet("Risks", "Risks", "Under the chosen scheme.", (*[14] * 4, 84))
    sheet.section("Correlation of price and output")
    call = f"=MARKET_CORRELATION({WEATHER},site_table,,weather_options)"
    sheet.spill("correlations", call, [style.WORDS, style.TWO_PLACES, style.WHOLE], 3, header_lines=1)
    sheet.section("NPV judged from the years before a project, less the NPV that it earned")
    call = f"=NPV_JUDGEMENT_ERROR({years.table},{COSTS},in_scheme,,in_law_options)"
    sheet.spill("judgement", call, [style.WHOLE, style.MONEY, style.MONEY, style.WHOLE, style.WORDS], 3)
    sheet.section("Scenarios")
    sheet.note(
        "More national wind lowers the capture price. Set the trends on Tables, and run Calibrate > Scenario study."
    )


def distribution_chart(values: Values) -> Chart:
    series = [
        Series(SCHEME_LABELS[scheme], values.quantiles.column(column))
        for column, scheme in enumerate(SCHEMES, 1)
    ]
    return Chart(
        "line",
        "The distribution of NPV under each scheme",
        "Chance of a lower NPV",
        "NPV, thousands",
        values.quantiles.column(0),
        series,
        "0%",
        THOUSANDS,
    )
