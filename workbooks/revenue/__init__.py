"""The revenue template: a farm's value in the power market, under each support scheme."""

from __future__ import annotations

from windcore.market import SCHEMES
from workbooks import style
from workbooks.kit import Book, Sheet, Spill, reference
from workbooks.revenue import cash_flows, inputs, workings
from workbooks.revenue.inputs import MONEY, PER_MWH, SCHEME_LABELS
from workbooks.revenue.workings import Law

_QUANTILE = 'TEXT(in_quantile,"0.0%")&" quantile"'


def build(book: Book) -> None:
    summary = book.summary(
        '="Market revenue: "&in_site',
        "Virtual projects in today's market, under the weather of the record.",
        (38, 16, 16, 16, 16, 2, 110),
    )
    inputs.write_inputs(book)
    years = workings.write_years(book)
    law = workings.write_law(book, years)
    cash_flows.write(book, years)
    scenarios = workings.write_risks(book, years)
    inputs.write_model(book)
    inputs.write_records(book)
    _summarise(summary, years, law)
    _check(book, years, law, scenarios)


def _summarise(sheet: Sheet, years: Spill, law: Law) -> None:
    sheet.section("Farm and market", 5)
    factor = "=mean_mwh/in_capacity/(24*365.25)"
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

    sheet.section('="The chosen scheme: "&in_scheme', 5)
    basis = (
        f'=IF(ISNUMBER({law.projects.cell(1, 0)}),"in the order of the record","resampled by whole years")'
    )
    sheet.answer("out_projects", "Virtual projects", f"=COUNT({law.projects.column(1)})", basis, style.WHOLE)
    sheet.answer("out_mean_npv", "Mean NPV", f"={law.chosen(1)}", MONEY, style.MONEY)
    sheet.answer(
        "out_lower_npv",
        "Lower quantile of NPV",
        f"={law.chosen(2)}",
        f'=in_currency&", "&{_QUANTILE}',
        style.MONEY,
    )
    error = f'=IF(COUNT({years.column(0)})>1,{law.chosen(7)},"unknown")'
    sheet.answer("out_error", "Standard error of the mean NPV", error, MONEY, style.MONEY)
    sheet.answer("out_loss", "Chance of a loss", f"={law.chosen(4)}", "", style.PERCENT)
    unit = '=in_currency&"/MWh for "&in_bonus_years&" years"'
    sheet.answer("out_bonus", "Further bonus to break even", f"={law.chosen(5)}", unit, style.TWO_PLACES)
    sheet.answer("out_bonus_cost", "Total cost of that bonus", f"={law.chosen(6)}", MONEY, style.MONEY)

    sheet.section('="The schemes compared, in "&in_currency', 5)
    formats = [style.WORDS, style.MONEY, style.MONEY, style.PERCENT, style.TWO_PLACES]
    sheet.book.define("out_schemes", reference(sheet.name, sheet.row, 1))
    sheet.header(["Scheme", "Mean NPV", "Lower quantile", "Chance of loss", "Bonus per MWh"], formats)
    for row, scheme in enumerate(SCHEMES, start=1):
        cells = [SCHEME_LABELS[scheme], *(f"={law.schemes.cell(row, column)}" for column in (1, 2, 4, 5))]
        for column, (cell, number_format) in enumerate(zip(cells, formats, strict=True), start=1):
            sheet.put(sheet.row, column, cell, style.PLAIN.showing(number_format))
        sheet.row += 1

    sheet.section("What the figures rest on", 5)
    sheet.note(f"={law.schemes.cell(1, 8)}", 5)
    sheet.worksheet.set_row(sheet.row - 1, 28)
    sheet.note(
        "The spread of NPV is that of the weather and of day-to-day prices. The price level is your input, held "
        "for the whole life, and matters far more. More wind on the system lowers the capture price: see Risks.",
        5,
    )
    warning = "Some temperatures are monthly means of other years, which overstates revenue a little."
    sheet.note(f'=IF(same_weather,"","{warning}")', 5, style.WARNING)
    sheet.note("The standard error, which comes from the record's length, is not part of that spread.", 5)
    sheet.note(
        "As shipped, this sells a French site's wind into a model of the German market, as an illustration.",
        5,
    )
    sheet.chart(workings.law_chart(law), at=(3, 7), size=(770, 370))
    sheet.chart(workings.histogram_chart(law), at=(22, 7), size=(770, 290))


def _check(book: Book, years: Spill, law: Law, scenarios: Spill) -> None:
    npvs, close = law.projects.column(1), "<1E-6*total_capex+0.01"
    book.check(
        "The years' prices average the price level, within 2%", "ABS(mean_price/in_price_level-1)<0.02"
    )
    book.check("The projects average the mean NPV", f"ABS(AVERAGE({npvs})-out_mean_npv){close}")
    book.check(
        "The lower quantile is the one that Excel's PERCENTILE gives",
        f"ABS(PERCENTILE({npvs},in_quantile)-out_lower_npv){close}",
    )
    book.check("The histogram holds every project", f"ABS(SUM({law.shares})-1)<1E-9")
    for row, scheme in enumerate(SCHEMES, start=1):
        # Drawn projects miss the mean year by sampling error; projects in order weigh the record's years unevenly.
        mean, error = law.schemes.cell(row, 1), f"{law.schemes.cell(row, 3)}/SQRT(COUNT({npvs}))"
        gap = f"ABS(cash_npv_{scheme}-{mean})"
        book.check(
            f"{SCHEME_LABELS[scheme]}: resampled projects average the NPV of the sheet Cash flows",
            f"OR(ISNUMBER({law.projects.cell(1, 0)}),{gap}-5*{error}{close})",
        )
    book.check("Every scenario has a value", f"COUNT({scenarios.column(2)})=ROWS({scenarios.table})-1")
    book.alert("The record holds at least 10 complete years", f"COUNT({years.column(0)})>=10")
    book.alert(
        "The complete years have the capacity factor of the whole record, within 2% of it",
        "ABS(out_capacity_factor/record_capacity_factor-1)<0.02",
    )
    book.alert(
        "The temperatures span the wind record, so that demand follows the same weather", "same_weather"
    )
    book.alert(
        "No year inside the record is left out for its gaps",
        f"MAX({years.column(0)})-MIN({years.column(0)})+1=COUNT({years.column(0)})",
    )
    book.alert(
        "The projects do not overlap so much as to hide the spread",
        f'ISERROR(FIND("overlap",{law.schemes.cell(1, 8)}))',
    )
    book.alert(
        "The capacity factor is usual, from 12% to 60%",
        "AND(out_capacity_factor>=0.12,out_capacity_factor<=0.6)",
    )
    book.alert(
        "The demand model and the price model are of the same country",
        'VLOOKUP("demand.country",in_market,2,FALSE)=VLOOKUP("price.country",in_market,2,FALSE)',
    )
    book.alert("The price model beats last week's price on held-out days", "fit_error<fit_naive_error")
    book.alert(
        "The price model's capture rate is within 0.05 of the real one",
        "ABS(fit_capture-fit_real_capture)<=0.05",
    )
    book.alert(
        "In every scenario, under a fifth of days lie beyond the price model's fit",
        f"MAX({scenarios.column(11)})<0.2",
    )
