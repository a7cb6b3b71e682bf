"""The portfolio template's summary, which stands alone."""

from __future__ import annotations

from workbooks import style
from workbooks.kit import Book, Chart, Series, Sheet, Spill, fixed, percent, words
from workbooks.portfolio.inputs import IS_COLLAR

POINTS, YEARLY = "points a year", '=in_currency&" a year"'


def write_summary(
    book: Book, sheet: Sheet, prices: Spill, shares: Spill, likeness: Spill, risk: Spill
) -> None:
    two, whole = style.TWO_PLACES, style.WHOLE
    sheet.section("The portfolio", 3)
    strikes = f'{fixed("in_strike", 1)}&IF({IS_COLLAR}," and "&{fixed("in_call_strike", 1)},"")'
    cap = f'IF(in_cap="","no cap","a cap of "&{fixed("in_cap", 1)}&" points")'
    terms = (
        "A {}-year {} on each farm from {}, struck at {} with {}, priced by the {} method at {} confidence."
    )
    sheet.note(
        words(
            terms,
            "in_years",
            "in_contract",
            "start_year",
            strikes,
            cap,
            "in_method",
            percent("in_confidence"),
        ),
        3,
        style.PLAIN,
    )
    overlap = words("All farms share {} years, {} to {}.", "shared_years", "shared_from", "shared_to")[1:]
    shared = f'IF(shared_years>0,{overlap},"No year is shared by all farms.")'
    span = words("The records run from {} to {}. {}", "record_from", "record_to", shared)
    sheet.note(span, 3, style.PLAIN, length=70)
    sheet.line(None, "Farms", f"={likeness.lookup('Farms')}", "", whole)
    sheet.line("portfolio_revenue", "P50 revenue of all farms", "=SUM(farm_revenues)", YEARLY, whole)

    sheet.section("Premium", 3)
    sheet.answer("out_portfolio_premium", "Portfolio premium", f"={prices.lookup('Premium')}", POINTS, two)
    sheet.line(None, "By the normal method, with a steady level", "=normal_premium", POINTS, two)
    sheet.line(
        None, words("By burn on the last {} shared years", "recent_years"), "=recent_burn", POINTS, two
    )
    sheet.line(None, "Simulation's standard error", f"={prices.lookup('Standard error')}", POINTS, two)
    sheet.line(None, "Technical premium", "=out_portfolio_premium%*portfolio_revenue", YEARLY, whole)
    alone = f"={prices.lookup('Farms hedged alone')}"
    sheet.answer("out_portfolio_alone", "Farms hedged one by one", alone, POINTS, two)
    saving = f"={prices.lookup('Saving')}%*portfolio_revenue"
    sheet.answer("out_portfolio_saving", "Saving from pooling", saving, YEARLY, whole)
    pooled = f"={prices.lookup('Premium on the pooled index')}"
    sheet.line(None, "The same contract on the pooled index", pooled, POINTS, two)

    sheet.section("How alike the farms are", 3)
    independent = f"={likeness.lookup('Worth in independent farms')}"
    sheet.answer(
        "out_independent_farms",
        "They diversify as much as",
        independent,
        "independent farms",
        style.ONE_PLACE,
    )
    sheet.line(None, "Mean correlation", f"={likeness.lookup('Mean correlation')}", "", two)
    sheet.line(None, "Highest correlation", f"={likeness.lookup('Its correlation')}", "", style.THREE_PLACES)
    about_sample = "The sample's six series describe only two places. Farms in more places would save more."
    sheet.note(book.while_sample(about_sample, "data_indexes"), 3, length=len(about_sample))

    sheet.section("The seller's risk in one year, net of premium", 3)
    for label, column in (("Value at risk at {}", 3), ("Expected shortfall beyond {}", 4)):
        loss = f"={risk.cell(1, column)}%*portfolio_revenue"
        sheet.line(None, words(label, percent("in_level", 1)), loss, "=in_currency", whole)
    series = [Series("Alone", shares.series(2)), Series("In the pool", shares.series(3))]
    chart = Chart(
        "column", "Each farm's premium", "Farm", "Points a year", shares.series(0), series, y_format="0.0"
    )
    sheet.chart(chart, at=(3, 5), size=(560, 400))
