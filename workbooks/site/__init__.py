"""The site template: from a short mast record to a long-term index, and an index against real output."""

from __future__ import annotations

from windcore.wind.correction import METHODS
from workbooks import style, turbine
from workbooks.kit import Book, Chart, Series, Sheet, day, percent, plain_labels, words
from workbooks.kit.sheet import VALUE
from workbooks.site import inputs, options, workings
from workbooks.site.checks import write_checks
from workbooks.site.workings import Basis, Indexes, LongTerm, MastFits


def build(book: Book) -> None:
    subtitle = "A mast corrected to the long term, and an index tested against a farm's real output."
    summary = book.summary(
        '="Site calibration"&IF(in_site="","",": "&in_site)', subtitle, (42, 20, 14, 2, 80)
    )
    inputs.write_inputs(book)
    mast = workings.write_mast(book)
    widths = [26, 46, 3, 21, 12, 12, 12, 7, 3, 80]
    long_term = workings.write_long_term(
        book.sheet("Long term", "Long-term correction", "The mast against the reference.", widths)
    )
    widths = [8, 10, 10, 11, 10, 3, 8, 10, 10, 11, 10, 9, 9]
    index_sheet = book.sheet(
        "Index", "The site's index", "By two routes. A year with gaps has no index.", widths
    )
    widths = [27, 12, 3, 9, 10, 3, 12, 11, 11, 11, 3, 12, 11, 11, 11, 3, 12, 12, 12, 24]
    subtitle = "The farm's curve is fitted up to the last day of the fit. Both curves are tested after it."
    basis = workings.write_basis(book.sheet("Basis risk", "Basis risk", subtitle, widths))
    indexes = workings.write_indexes(index_sheet, long_term)
    options.write_options(book, mast, long_term)
    inputs.write_records(book)
    _summarise(summary, mast, long_term, indexes, basis)
    write_checks(book, mast, long_term, indexes, basis)


def _summarise(sheet: Sheet, mast: MastFits, long_term: LongTerm, indexes: Indexes, basis: Basis) -> None:
    fit, corrected, statistical = long_term.fit, indexes.corrected, indexes.statistical
    speed, points = ("m/s", style.TWO_PLACES), ("points", style.TWO_PLACES)
    sheet.section("The mast, over the long term", 3)
    sheet.answer("out_shear", "Shear in use", "=used_shear", "exponent", style.THREE_PLACES)
    sheet.answer("out_shape", "Weibull shape", f"={mast.weibull.lookup('shape')}", "", style.TWO_PLACES)
    sheet.answer("out_method", "Method of correction", f"={fit.lookup('method')}")
    sheet.relabel((sheet.row - 1, VALUE, sheet.row - 1, VALUE), plain_labels(METHODS))
    sheet.answer(
        "out_overlap", "Overlap with the reference", f"={fit.lookup('overlap_days')}", "days", style.WHOLE
    )
    sheet.answer("out_correlation", "Correlation", f"={fit.lookup('correlation')}", "", style.THREE_PLACES)
    sheet.answer("out_measured_mean", "Mean speed in the overlap", f"={fit.lookup('site_mean')}", *speed)
    sheet.answer("out_long_term_mean", "Long-term mean speed", f"={fit.lookup('long_term_mean')}", *speed)
    anchor = fit.cell(0, 0)
    sheet.note(
        f'=IF(ISERROR({anchor}),WIND_ERROR({anchor}),"The reference: "&{fit.lookup("reference_check")})',
        3,
        length=150,
    )

    spans = (day(f"{end}(data_{name}_dates)") for name in ("mast", "reference") for end in ("MIN", "MAX"))
    sheet.note(words("The mast runs from {} to {}, and the reference from {} to {}.", *spans), 3)

    sheet.section("The site's index", 3)
    farm = ("in_turbines", turbine.CURVE_NAME, "hub_level", percent("in_losses", 1))
    sheet.note(words("{} turbines of the curve {}, at {} m, with losses of {}.", *farm), 3, length=80)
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
        Series("Statistical", statistical.series(1)),
    ]
    chart = Chart(
        "column", "The site's index by year", "Year", "Points", corrected.series(0), series, "0", "0"
    )
    sheet.chart(chart, at=(3, 5), size=(560, 270))
    months = basis.months
    series = [Series("Actual", months.series(2)), Series("By the farm's curve", months.series(1))]
    title = "The farm's output in the periods tested"
    chart = Chart("column", title, "Period", "Mean kW", months.series(0), series, "mmm yy", style.WHOLE)
    sheet.chart(chart, at=(18, 5), size=(560, 270))
