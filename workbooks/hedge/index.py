"""The hedge template's index, what is expected of the coming years, and its diagnostics."""

from __future__ import annotations

from dataclasses import dataclass

from windcore.hedging.history import MAX_TERM
from workbooks import style, turbine
from workbooks.kit import Book, Chart, Series, Spill, day, fixed, percent, words

MOST_YEARS, MOST_STUCK = 200, 50
ADJUSTED_FORMATS = [style.YEAR, style.ONE_PLACE, style.ONE_PLACE, style.THREE_PLACES]
TEST_LABELS: dict[str, str | tuple[str, str]] = {
    "Name": "Measure",
    "statistic": "W statistic",
    "p_value": "p-value",
    "slope": "Slope",
    "standard_error": "Standard error",
    "mean": ("Mean", style.ONE_PLACE),
    "mean_year": ("Middle year", style.YEAR),
    "years": ("Years", style.WHOLE),
}


@dataclass(frozen=True)
class Index:
    """`record` is WIND_INDEX's table, `used` the years that are priced, and `outlook` the contract's years."""

    record: Spill
    used: Spill
    outlook: Spill

    def reason(self, *later: Spill) -> str:
        """The expression that says why there is no index, or else why the first of the `later` tables fails."""
        *earlier, last = (table.cell(0, 0) for table in (self.record, self.used, *later))
        reason = f"WIND_ERROR({last})"
        for anchor in reversed(earlier):
            reason = f"IF(ISERROR({anchor}),WIND_ERROR({anchor}),{reason})"
        return reason

    def first_coming(self, column: int) -> str:
        """A figure of the contract's first year, or the outlook's error: its empty rows would read as 0."""
        anchor = self.outlook.cell(0, 0)
        return f"IF(ISERROR({anchor}),{anchor},{self.outlook.cell(1, column)})"

    def chart(self) -> Chart:
        """Columns, since a line would dive to zero at a year left out."""
        years, series = self.used.series(0), [Series("Index", self.used.series(1))]
        return Chart("column", "Production index by year", "Year", "Points", years, series, "0", "0")


def write_index(book: Book, output: str = "P50 output", options: str = "first_month_option") -> Index:
    """The sheets Index and Outlook, with their alerts. It needs `write_site`, `write_record` and `write_terms`.

    It names `years_priced`, `first_year`, `last_year`, `p50_output` (MWh, for 100 points), `capacity_factor`
    and `expected_level`.
    """
    subtitle = "The mean of the years in use is 100. A year with an empty index is left out of the prices."
    sheet = book.sheet(
        "Index", "Production index", subtitle, (8, 10, 10, 11, 10, 3, 8, 10, 10, 9, 3, 17, 17, 9)
    )
    sheet.worksheet.set_portrait()
    top = sheet.row
    sheet.section("The whole record", 5)
    heights = "in_hub_height,in_measured_height,in_shear"
    formula = f"=WIND_INDEX(data_dates,data_wind,{turbine.CURVE},{heights},in_index_options)"
    record = sheet.spill("index_table", formula, list(turbine.INDEX_FORMATS.values()), MOST_YEARS)
    sheet.row = top
    sheet.section("In use, with any break corrected", 4, at=7)
    formula = f"=INDEX_ADJUST({record.table},in_first_year,in_break_date,in_break_size,{options})"
    used = sheet.spill("index_in_use", formula, ADJUSTED_FORMATS, MOST_YEARS, at=7)
    sheet.row = top
    sheet.section("A stuck sensor: taken as a gap", 3, at=12)
    formula = "=STUCK_PERIODS(data_dates,data_speeds,speed_unit_option)"
    stuck = sheet.spill(
        "stuck", formula, [style.DATE_TIME, style.DATE_TIME, style.TWO_PLACES], MOST_STUCK, at=12
    )
    sheet.freeze(record.row + 1)

    subtitle = "What the chosen method expects of the contract's years, in points of the record's mean."
    sheet = book.sheet("Outlook", "The coming years", subtitle, (30, 12, 12, 12, 12, 3, 80))
    years, levels = used.column(0), used.column(1)
    sheet.line("years_priced", "Years priced", f"=COUNT({levels})", "years", style.WHOLE)
    sheet.line("first_year", "The first of them", f'=_xlfn.MINIFS({years},{levels},">0")', "", style.YEAR)
    sheet.line(
        "last_year", "The last of them", f"=SUMPRODUCT(MAX(ISNUMBER({levels})*{years}))", "", style.YEAR
    )
    formula = f"=SUMPRODUCT({used.column(2)},{used.column(3)})/SUM({levels})"
    sheet.line("used_share", "Their mean over the record's", formula, "", style.PERCENT)
    formula = f"=AVERAGE({record.column(3)})*used_share"
    sheet.line("p50_output", f"{output}, for 100 points", formula, "MWh a year", style.WHOLE)
    formula = f"=AVERAGE({record.column(2)})*used_share"
    sheet.line("capacity_factor", "Capacity factor", formula, "", style.PERCENT)
    level_row, sheet.row = sheet.row, sheet.row + 2
    formula = f"=INDEX_OUTLOOK({used.table},used_years,used_method)"
    formats = [style.YEAR] + [style.ONE_PLACE] * 4
    outlook = sheet.spill("outlook", formula, formats, MAX_TERM, header_lines=1)
    sheet.row = level_row
    formula = f"=AVERAGE({outlook.column(1)})"
    sheet.line("expected_level", "Expected level over the term", formula, "points", style.ONE_PLACE)
    index = Index(record, used, outlook)
    series = [Series(name, outlook.series(n)) for n, name in ((2, "P90"), (1, "Expected"), (3, "P10"))]
    chart = Chart("column", "The coming years", "Year", "Points", outlook.series(0), series, "0", "0")
    sheet.chart(chart, at=(3, 7))
    _watch(book, index, stuck)
    return index


def _watch(book: Book, index: Index, stuck: Spill) -> None:
    record, used = index.record, index.used
    book.identity("The years in use average 100", f"ABS(AVERAGE({used.column(1)})-100)<1E-6")
    fits = f"ROWS({record.table})-1=COUNT({record.column(0)})"
    advice = f"The record spans over {MOST_YEARS} years. Look for a wrong date on the sheet Record."
    book.check("Every year of the record fits on the sheet Index", fits, advice)
    turbine.check_capacity_factor(book, "capacity_factor")
    advice = words("Only {} years are priced, which fix a price poorly. Add a longer record.", "years_priced")
    book.alert("At least 15 years are priced", "years_priced>=15", advice)
    # A record seldom starts and ends with a year, so its first and last may be partial.
    start, end = f"MIN({used.column(0)})", f"MIN(MAX({used.column(0)}),MAX({record.column(0)}))"
    listed = f"({end}-{start}+1-({start}<first_year)-({end}>last_year))"
    advice = "Years left out for their gaps: {}. See Coverage on the sheet Index; fill them, or lower Min coverage."
    book.alert(
        "No year is left out for its gaps", f"{listed}=years_priced", words(advice, f"{listed}-years_priced")
    )
    advice = "The sensor gave one reading for a week or more from {}, which is taken as a gap. See the sheet Index."
    book.alert(
        "The sensor is never stuck", f"COUNT({stuck.column(0)})=0", words(advice, day(stuck.cell(1, 0)))
    )
    advice = (
        "The break is estimated at {}, which includes the weather on each side of it. "
        "Give Break size if an overlap of the two sensors has measured it."
    )
    given = 'OR(in_break_date="",in_break_size<>"")'
    book.alert("A break's size is known", given, words(advice, percent(f"{used.cell(1, 3)}-1", 1)))
    advice = (
        "The coming years are expected at {} points, far from the record's mean. If the measurement changed, give a "
        "First year or a Break date; if not, set Strike basis to expected."
    )
    near = 'OR(used_strike_basis="expected",ABS(expected_level-100)<=10)'
    book.alert(
        "The expected level is near the record's mean", near, words(advice, fixed("expected_level", 1))
    )
    low, expected = (f"MIN({index.outlook.column(column)})" for column in (2, 1))
    advice = (
        "P90 falls to {} points within the term. The method lets the index go below 0, so it overprices a put or a "
        "swap: give a First year, a Break date or a Cap, or shorten the Term."
    )
    floored = 'OR(used_method="burn",used_method="lognormal")'
    book.alert(
        "The index stays well above 0", f"OR({floored},3*{low}>={expected})", words(advice, fixed(low, 1))
    )


def write_diagnostics(book: Book, index: Index) -> None:
    subtitle = "Whether a normal distribution with no trend describes the years."
    sheet = book.sheet("Diagnostics", "Diagnostics", subtitle, (24, 12, 12, 12, 15, 3, 80))
    table, pair = index.used.table, [style.WORDS, style.THREE_PLACES]
    method = sheet.line(None, "Method for P50 to P99", '=IF(used_method="burn","normal",used_method)')
    sheet.section("Index exceeded, from the wind's variability alone", 5)
    formats = [style.WORDS, style.ONE_PLACE, style.ONE_PLACE]
    sheet.spill("levels", f"=INDEX_EXCEEDANCE({table},,,{method})", formats, 4, header_lines=1)
    sheet.section("Shapiro-Wilk test of normality", 5)
    normality = sheet.spill(
        "normality", f"=INDEX_NORMALITY({table})", pair, 3, header_lines=1, labels=TEST_LABELS
    )
    sheet.section("Linear trend, in points a year", 5)
    trend = sheet.spill("trend_test", f"=INDEX_TREND({table})", pair, 6, header_lines=1, labels=TEST_LABELS)
    sheet.section("Bootstrap intervals, 95%", 5)
    with_seed = f"=INDEX_BOOTSTRAP({table},,seed_option)"
    sheet.spill("intervals", with_seed, [style.WORDS] + [style.TWO_PLACES] * 4, 2, header_lines=1)
    sheet.print_to(sheet.row)
    sheet.section("The years against the fitted normal distribution", 5)
    formats = [style.PERCENT, style.ONE_PLACE, style.ONE_PLACE]
    fit = sheet.spill("quantiles", f"=INDEX_QUANTILES({table})", formats, MOST_YEARS, header_lines=1)
    series = [Series("Years", fit.series(1)), Series("Normal distribution", fit.series(2), "curve")]
    title = "Empirical against fitted quantiles"
    sheet.chart(Chart("points", title, "Fitted", "Points", fit.series(2), series, "0", "0"), at=(3, 7))

    slope = trend.lookup("slope")
    moves = (f'IF({slope}<0,"falls","rises")', fixed(f"ABS({slope})", 2))
    advice = words("The index {} {} points a year. Price with the drift method.", *moves)
    book.alert("The method allows for the index's trend", f'OR(used_method="drift",ABS({slope})<0.1)', advice)
    advice = (
        "The years do not look normally distributed. Compare the premium with Method set to drift or kernel."
    )
    normal = f'OR(used_method<>"normal",{normality.lookup("p_value")}>=0.05)'
    book.alert("The years look normal, if they are priced so", normal, advice)
