"""The site template: from a short mast record to a long-term index, and an index against real output."""

from __future__ import annotations

from workbooks import style
from workbooks.kit import Book, Chart, Series, Sheet
from workbooks.site import inputs, options, workings
from workbooks.site.workings import Basis, Indexes, LongTerm, MastFits


def build(book: Book) -> None:
    subtitle = "A mast corrected to the long term, and an index tested against a farm's real output."
    summary = book.summary("Site calibration", subtitle, (42, 20, 14, 2, 80))
    inputs.write_inputs(book)
    mast = workings.write_mast(book)
    widths = [18, 46, 3, 21, 12, 12, 12, 7, 3, 80]
    long_term = workings.write_long_term(
        book.sheet("Long term", "Long-term correction", "The mast against the reference.", widths)
    )
    widths = [8, 10, 10, 11, 10, 3, 8, 10, 10, 11, 10, 9, 9]
    index_sheet = book.sheet(
        "Index", "The site's index", "By two routes. A year with gaps has no index.", widths
    )
    widths = [20, 14, 3, 9, 10, 3, 12, 11, 11, 11, 3, 12, 11, 11, 11, 3, 12, 12, 12, 24]
    subtitle = "The farm's curve is fitted up to the last day of the fit. Both curves are tested after it."
    basis = workings.write_basis(book.sheet("Basis risk", "Basis risk", subtitle, widths))
    indexes = workings.write_indexes(index_sheet, long_term)
    options.write_options(book, mast, long_term)
    inputs.write_records(book)
    _summarise(summary, mast, long_term, indexes, basis)
    _check(book, mast, long_term, indexes, basis)


def _summarise(sheet: Sheet, mast: MastFits, long_term: LongTerm, indexes: Indexes, basis: Basis) -> None:
    fit, corrected, statistical = long_term.fit, indexes.corrected, indexes.statistical
    speed, points = ("m/s", style.TWO_PLACES), ("points", style.TWO_PLACES)
    sheet.section("The mast, over the long term", 3)
    sheet.answer("out_shear", "Shear in use", "=used_shear", "exponent", style.THREE_PLACES)
    sheet.answer("out_shape", "Weibull shape", f"={mast.weibull.lookup('shape')}", "", style.TWO_PLACES)
    sheet.answer("out_method", "Method of correction", f"={fit.lookup('method')}")
    sheet.answer(
        "out_overlap", "Overlap with the reference", f"={fit.lookup('overlap_days')}", "days", style.WHOLE
    )
    sheet.answer("out_correlation", "Correlation", f"={fit.lookup('correlation')}", "", style.THREE_PLACES)
    sheet.answer("out_measured_mean", "Mean speed in the overlap", f"={fit.lookup('site_mean')}", *speed)
    sheet.answer("out_long_term_mean", "Long-term mean speed", f"={fit.lookup('long_term_mean')}", *speed)
    anchor = fit.cell(0, 0)
    sheet.note(
        f'=IF(ISERROR({anchor}),WIND_ERROR({anchor}),"The reference: "&{fit.lookup("reference_check")})', 3
    )

    sheet.section("The site's index", 3)
    sheet.answer("out_output", "P50 output", f"=AVERAGE({corrected.column(3)})", "MWh a year", style.WHOLE)
    sheet.answer(
        "out_capacity_factor", "Capacity factor", f"=AVERAGE({corrected.column(2)})", "", style.PERCENT
    )
    deviation = f'=IF(COUNT({corrected.column(1)})=1,"One year only",STDEV({corrected.column(1)}))'
    sheet.answer("out_deviation", "Standard deviation", deviation, *points)
    label = "P50 output by the statistical index"
    sheet.answer(
        "out_statistical_output", label, f"=AVERAGE({statistical.column(3)})", "MWh a year", style.WHOLE
    )

    sheet.section('="Basis risk on the sheet Farm, by "&IF(in_period="","month",in_period)', 3)
    three = ("", style.THREE_PLACES)
    level = f"SUM({basis.months.column(1)})/SUM({basis.months.column(2)})-1"
    for name, label, formula, shown in (
        ("turbine_r_squared", "R² with the turbine's curve", basis.turbine.lookup("r_squared"), three),
        ("r_squared", "R² with the farm's own curve", basis.farm.lookup("r_squared"), three),
        ("level_error", "That curve's error in mean output", level, ("", style.PERCENT)),
        ("residual", "Spread left after hedging", basis.farm.lookup("residual_spread"), points),
        ("hedge_ratio", "Hedge ratio", basis.farm.lookup("hedge_ratio"), three),
        (
            "unpaid",
            "Farm short, contract pays nothing",
            basis.farm.lookup("unpaid_share"),
            ("of periods", style.PERCENT),
        ),
    ):
        sheet.answer(f"out_{name}", label, workings.with_farm(formula), *shown)

    series = [
        Series("Corrected record", corrected.series(1)),
        Series("Statistical", statistical.series(1), "line"),
    ]
    chart = Chart(
        "column", "The site's index by year", "Year", "Points", corrected.series(0), series, "0", "0"
    )
    sheet.chart(chart, at=(3, 5), size=(560, 270))
    months = basis.months
    series = [Series("Actual", months.series(2)), Series("By the farm's curve", months.series(1), "line")]
    title = "The farm's output in the periods tested"
    chart = Chart("column", title, "Period", "Mean kW", months.series(0), series, "mmm yy", style.WHOLE)
    sheet.chart(chart, at=(18, 5), size=(560, 270))


def _check(book: Book, mast: MastFits, long_term: LongTerm, indexes: Indexes, basis: Basis) -> None:
    fit, months = long_term.fit, basis.months
    for name, table in (("corrected", indexes.corrected), ("statistical", indexes.statistical)):
        book.check(
            f"The kept years of the {name} index average 100", f"ABS(AVERAGE({table.column(1)})-100)<1E-6"
        )
    book.check("The histogram holds all of the time", f"ABS(SUM({mast.histogram.column(2)})-1)<1E-9")
    line = f"{fit.lookup('slope')}*{fit.lookup('reference_mean')}+{fit.lookup('intercept')}"
    book.check(
        "The correction returns the mast's mean over the overlap", f"ABS({line}-out_measured_mean)<1E-6"
    )
    book.check(
        "R² is the one that Excel's RSQ gives",
        f"IF(has_farm,ABS(RSQ({months.column(2)},{months.column(1)})-out_r_squared)<1E-9,TRUE)",
    )
    book.alert(
        "The reference is tested, and shows no break or drift",
        f'LEFT({fit.lookup("reference_check")},3)="No "',
    )
    book.alert(
        "The mast's main sensor is never stuck: see the sheet Mast fits", f"COUNT({mast.stuck.column(0)})=0"
    )
    book.alert("The shear is measured or given", 'OR(has_profile,in_shear<>"")')
    book.alert("The overlap is a year or more", "out_overlap>=365")
    book.alert("The index has at least 15 years", f"COUNT({indexes.corrected.column(1)})>=15")
    book.alert(
        "The Weibull law gives the mast's energy within 5%",
        f"ABS({mast.weibull.lookup('energy_error')})<=0.05",
    )
    book.alert(
        "The two indexes agree on P50 output within 5%", "ABS(out_statistical_output/out_output-1)<=0.05"
    )
    book.alert(
        "Basis risk rests on at least 12 periods", f"IF(has_farm,{basis.farm.lookup('periods')}>=12,TRUE)"
    )
    book.alert(
        "The farm's curve gives its mean output within 5%", "IF(has_farm,ABS(out_level_error)<=0.05,TRUE)"
    )
