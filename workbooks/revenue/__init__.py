"""The revenue template: a farm's value in the power market, under each support scheme and each way to sell."""

from __future__ import annotations

from collections.abc import Sequence

from windcore.market import SCHEMES
from workbooks import style, turbine
from workbooks.kit import Book, Sheet, Spill, day, fixed, percent, reference, words
from workbooks.revenue import cash_flows, inputs, market, price_risk, workings
from workbooks.revenue.inputs import MONEY, PER_MWH, SCHEME_LABELS
from workbooks.revenue.workings import Values

IMPORTS = (market.HOURLY_FILE,)

_COLUMNS = 7


def build(book: Book) -> None:
    summary = book.summary(
        '="Market revenue"&IF(in_site="","",": "&in_site)',
        "The farm in today's market, under the weather of the record.",
        (40, *[15] * (_COLUMNS - 1), 2, 100),
    )
    inputs.write_inputs(book)
    contracts = price_risk.write_contracts(book)
    years = workings.write_years(book)
    values = workings.write_values(book, years)
    cash_flows.write(book, years)
    workings.write_risks(book, years)
    market.write(book)
    inputs.write_records(book)
    market.write_record(book)
    _summarise(summary, years, values, contracts)
    book.list_alerts(4, _COLUMNS)
    summary.chart(workings.distribution_chart(values), at=(3, _COLUMNS + 2), size=(800, 370))
    summary.chart(price_risk.contract_chart(contracts), at=(23, _COLUMNS + 2), size=(800, 470))
    _check(book, years, values)


def _summarise(sheet: Sheet, years: Spill, values: Values, contracts: Spill) -> None:
    sheet.section("Farm and market", _COLUMNS)
    farm = words(
        "{} MW, {} at {} m, for {} years at {}. Capex {} {}, opex {} a year. Market: {}, at a mean price of {} a MWh. "
        "Wind record: {} to {}, {}.",
        *(
            fixed("in_capacity", 1),
            turbine.CURVE_NAME,
            "in_hub_height",
            "in_life",
            percent("in_rate", 2),
            "in_currency",
        ),
        *(fixed("total_capex"), fixed("total_opex"), "market_name", fixed("in_price_level", 2)),
        *(day("MIN(data_dates)"), day("MAX(data_dates)"), 'IF(is_daily,"daily means","finer than daily")'),
    )
    sheet.note(farm, _COLUMNS, style.PLAIN, length=220)
    factor = "=mean_mwh/in_capacity/hours_a_year"
    sheet.answer("out_capacity_factor", "Capacity factor", factor, "after losses", style.PERCENT)
    sheet.answer("out_capture_price", "Capture price", "=mean_revenue/mean_mwh", PER_MWH, style.TWO_PLACES)
    sheet.answer(
        "out_capture_rate",
        "Capture rate",
        "=out_capture_price/mean_price",
        "of the mean price",
        style.PERCENT,
    )
    label = "Break-even price level, with no support"
    sheet.answer("out_break_even_level", label, "=break_even_level", PER_MWH, style.TWO_PLACES)

    sheet.section('="The chosen scheme: "&in_scheme', _COLUMNS)
    basis = (
        f'=IF(ISNUMBER({values.projects.cell(1, 0)}),"in the order of the record","resampled by whole years")'
    )
    sheet.answer(
        "out_projects", "Virtual projects", f"=COUNT({values.projects.column(1)})", basis, style.WHOLE
    )
    sheet.answer("out_mean_npv", "Mean NPV", f"={values.chosen(1)}", MONEY, style.MONEY)
    error = f'=IF(COUNT({years.column(0)})>1,{values.chosen(7)},"unknown")'
    sheet.answer("out_error", "Standard error of the mean NPV", error, MONEY, style.MONEY)
    unit = words("{}, {} quantile, with the mean's error", "in_currency", percent("in_quantile", 1))
    sheet.answer("out_lower_npv", "Lower quantile of NPV", f"={values.chosen(2)}", unit, style.MONEY)
    sheet.answer(
        "out_loss", "Chance of a loss", f"={values.chosen(4)}", "with the mean's error", style.PERCENT
    )
    unit = '=in_currency&"/MWh for "&in_bonus_years&" years"'
    sheet.answer("out_bonus", "Further bonus to break even", f"={values.chosen(5)}", unit, style.TWO_PLACES)
    sheet.answer("out_bonus_cost", "Total cost of that bonus", f"={values.chosen(6)}", MONEY, style.MONEY)

    sheet.section('="The schemes compared, in "&in_currency', _COLUMNS)
    rows = [
        [SCHEME_LABELS[scheme], *(f"={values.schemes.cell(row, column)}" for column in (1, 2, 4, 5))]
        for row, scheme in enumerate(SCHEMES, start=1)
    ]
    headers = ["Scheme", "Mean NPV", "Lower quantile", "Chance of loss", "Bonus per MWh"]
    _table(sheet, "out_schemes", headers, [style.MONEY, style.MONEY, style.PERCENT, style.TWO_PLACES], rows)

    heading = "A year's revenue by contract, in {}, with a price level uncertain by {}"
    sheet.section(words(heading, "in_currency", percent("in_price_spread")), _COLUMNS)
    cells = [
        [contracts.cell(row + 1, at) for at in (0, 1, 2, 3, 8, 9, 10)]
        for row in range(price_risk.MOST_CONTRACTS)
    ]
    rows = [[f'=IF({cell}="","",{cell})' for cell in row] for row in cells]
    headers = ["Structure", "Price per MWh", "MWh an hour", "Premium", "Mean", "P90", "P99"]
    _table(sheet, "out_contracts", headers, [*[style.TWO_PLACES] * 2, *[style.MONEY] * 4], rows)

    sheet.section("What the figures rest on", _COLUMNS)
    sheet.note(f"={values.schemes.cell(1, 8)}", _COLUMNS, length=120)
    sheet.note(
        "The spread of NPV is that of the weather, of day-to-day prices and of the record's mean. There the price "
        "level is your input, held for life, and matters far more. The site is sold as if it stood in the market.",
        _COLUMNS,
    )
    sheet.note(
        '=IF(has_temperatures,"","No temperature record is in use. ")&IF(is_daily,"Hours are simulated. ",'
        '"")&IF(ISNUMBER(fit_link),"The site\'s wind is mapped to the national output by rank.","")',
        _COLUMNS,
    )


def _table(
    sheet: Sheet, name: str, headers: list[str], numbers: list[str], rows: Sequence[Sequence[str]]
) -> None:
    formats = [style.WORDS, *numbers]
    sheet.book.define(name, reference(sheet.name, sheet.row, 1))
    workings.write_table(sheet, headers, formats, rows)


def _check(book: Book, years: Spill, values: Values) -> None:
    npvs, close = values.projects.column(1), "<1E-6*total_capex+0.01"
    restore = "A formula has been typed over. Restore it from a new copy of the template."
    book.check(
        "The years' prices average the price level, within 2%",
        "ABS(mean_price/in_price_level-1)<0.02",
        restore,
    )
    book.check("The projects average the mean NPV", f"ABS(AVERAGE({npvs})-out_mean_npv){close}", restore)
    drawn = f"{values.projects.cell(1, 1)}:INDEX({npvs},out_projects)"
    below = f"SUMPRODUCT(NORMSDIST((out_lower_npv-{drawn})/out_error))"
    book.check(
        "The right share of projects lies under the lower quantile",
        f"IF(N(out_error)=0,TRUE,ABS({below}/out_projects-in_quantile)<0.001)",
        restore,
    )
    book.check("The histogram holds every project", f"ABS(SUM({values.shares})-1)<1E-9", restore)
    for row, scheme in enumerate(SCHEMES, start=1):
        # Drawn projects miss the mean year by sampling error; projects in order weigh the record's years unevenly.
        mean, error = values.schemes.cell(row, 1), f"{values.schemes.cell(row, 3)}/SQRT(COUNT({npvs}))"
        book.check(
            f"{SCHEME_LABELS[scheme]}: resampled projects average the NPV of the sheet Cash flows",
            f"OR(ISNUMBER({values.projects.cell(1, 0)}),ABS(cash_npv_{scheme}-{mean})-5*{error}{close})",
            restore,
        )
    count = f"COUNT({years.column(0)})"
    book.alert(
        "The record holds at least 10 complete years",
        f"{count}>=10",
        words("The record holds {} complete years, too few to show the spread. Import 10 or more.", count),
    )
    book.alert(
        "The complete years have the capacity factor of the whole record, within 3% of it",
        "ABS(out_capacity_factor/record_capacity_factor-1)<0.03",
        words(
            "The complete years have a capacity factor of {}, and the whole record {}. Cut the record to whole years.",
            *(percent(name, 1) for name in ("out_capacity_factor", "record_capacity_factor")),
        ),
    )
    book.alert(
        "The temperatures, if any, span the wind record",
        "OR(same_weather,NOT(has_temperatures))",
        "Some temperatures are monthly means of other years, which overstates revenue a little. Import the wind "
        "record's years, or clear the sheet Temperature record.",
    )
    absent = f"MAX({years.column(0)})-MIN({years.column(0)})+1-{count}"
    book.alert(
        "No year inside the record is left out for its gaps",
        f"{absent}=0",
        words(
            "Years left out for their gaps: {}. See the sheet Years, and fill the gaps if you can.", absent
        ),
    )
    book.alert(
        "The projects do not overlap so much as to hide the spread",
        f'ISERROR(FIND("overlap",{values.schemes.cell(1, 8)}))',
        "The projects share most of their years, which hides the spread. Set Resample to TRUE on Inputs.",
    )
    turbine.check_wind(book, "data_speeds", "in_measured_height")
    turbine.check_capacity_factor(book, "out_capacity_factor")
    advice = "Check Capex, Opex and Price level on Inputs."
    book.plausible(
        "Capex", "total_capex/mean_revenue", (2, 40), "years of market revenue", style.ONE_PLACE, advice
    )
    book.plausible("Opex", "total_opex/mean_revenue", (0.02, 0.8), "of market revenue", style.PERCENT, advice)
