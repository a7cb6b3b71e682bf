"""The first sheet: the main results, the terms that they rest on, and the hedge."""

from __future__ import annotations

from workbooks import style
from workbooks.charts import CHART_ROWS
from workbooks.finance.debt import cover_chart
from workbooks.finance.graphs import cash_chart
from workbooks.finance.hedge import BREACH
from workbooks.finance.hedge_inputs import HEDGED
from workbooks.finance.report import PROJECT, Report, figure_line
from workbooks.finance.statements import Statements
from workbooks.finance.workings import Workings
from workbooks.kit import Book, Sheet, Spill, day, fixed, percent, words
from workbooks.style import FINE_PERCENT, MULTIPLE, ONE_PLACE, PERCENT

_SECTIONS: dict[str, list[tuple[str | None, str, str, str, str]]] = {
    "The farm": [
        (None, "Capacity", "Capacity", "kW", style.WHOLE),
        (None, "Production in the first year, P50", "Yearly production", "energy", ""),
        (None, "Budget", "Budget", "money", ""),
        (None, "Equity, with its part of fees and reserves", "Equity", "money", ""),
    ],
    "Returns": [
        ("out_equity_irr", "Equity IRR, after tax", "Equity IRR", "", FINE_PERCENT),
        ("out_equity_npv", "Equity NPV, after tax", "Equity NPV", "owner_money", ""),
        ("out_project_irr", "Project IRR, before financing and tax", "Project IRR", "", FINE_PERCENT),
        ("out_project_npv", "Project NPV", "Project NPV", "money", ""),
        (None, "Payback", "Payback", "years", ONE_PLACE),
        ("out_cost_of_energy", "Cost of energy", "Cost of energy", "price", ""),
        ("out_target_price", "Price that gives the target IRR", "Price for the target IRR", "price", ""),
    ],
    "The senior loan": [
        ("out_debt", "Debt", "Debt", "money", ""),
        ("out_gearing", "Gearing", "Gearing", "of funds raised", PERCENT),
        (None, "Mean DSCR", "Mean DSCR", "at P50", MULTIPLE),
        ("out_minimum_dscr", "Minimum DSCR", "Minimum DSCR", "at P50", MULTIPLE),
        (None, "Minimum DSCR", "Minimum DSCR at the P-level", '="at "&sizing_case', MULTIPLE),
        ("out_llcr", "LLCR", "LLCR", "at P50", MULTIPLE),
    ],
}


def start(book: Book) -> Sheet:
    return book.summary("Project finance", f"={PROJECT}", (38, 16, 18, 2, 81))


def write_settings(sheet: Sheet) -> None:
    sheet.row += 1
    sheet.line(
        "sizing_case", "Sizing case", '="P"&100*in_p_level&IF(in_p_level=0.5,""," ("&in_p_years&"-year)")'
    )
    reason = '=IF(ISERROR(model),"The model refuses its inputs: "&WIND_ERROR(model),"")'
    sheet.line("model_refusal", "Refusal", reason)


def fill(
    book: Book, sheet: Sheet, model: Workings, accounts: Statements, cover: Report, hedge: Spill
) -> None:
    notes = {
        "The farm": words(
            "{} turbines, commissioned on {} for {} years, and modelled in {}. The one-year P90 is {} MWh, and the "
            "mean price over the life {} {} a MWh.",
            "in_turbines",
            day(model.term("Commissioning")),
            "in_life",
            "in_periods",
            fixed(model.cell("One year", 3)),
            fixed(f"SUM({model.line('Sales')})/SUM({model.line('Production')})", 1),
            "in_currency",
        ),
        "Returns": f'=IF(in_target_irr="","",{model.figure("Remark on the price")})',
        "The senior loan": words("The test that binds: {}.", model.term("Binding test")),
    }
    for heading, lines in _SECTIONS.items():
        sheet.section(heading, 3)
        for name, label, figure, unit, number_format in lines:
            figure_line(sheet, model, label, figure, unit, number_format, name=name)
        sheet.note(notes[heading], 3)
    _hedge(book, sheet, model, hedge)
    sheet.chart(cash_chart(accounts), (3, 5))
    sheet.chart(cover_chart(cover), (3 + CHART_ROWS, 5))


def _hedge(book: Book, sheet: Sheet, model: Workings, hedge: Spill) -> None:
    sheet.section("The hedge", 3)
    terms = words(
        "A {} at {}% of the expected index{}, on {} of the P50 sales for {} years, at {} points or {} {} a year.",
        "in_hedge",
        'in_hedge_strike&IF(in_hedge="collar"," and "&in_hedge_call_strike,"")',
        'IF(in_hedge_cap="","",", capped at "&in_hedge_cap&" points")',
        percent("in_hedge_notional"),
        "MIN(in_hedge_years,in_life)",
        fixed("in_hedge_premium", 2),
        fixed(f"SUM({model.line('Hedge premium')})/MIN(in_hedge_years,in_life)"),
        "in_currency",
    )
    sheet.note(
        f'=IF({HEDGED},{terms[1:]},"The project has no hedge. The sheet Hedge compares some.")', 3, length=140
    )
    sheet.answer(
        "out_breach_unhedged",
        "Chance of a covenant breach, unhedged",
        f"={hedge.lookup(BREACH)}",
        "at this debt",
        PERCENT,
    )
    sheet.answer(
        "out_breach_hedged",
        "With the hedge",
        f'=IF({HEDGED},{hedge.lookup(BREACH, 2)},"n/a")',
        "at this debt",
        PERCENT,
    )
    basis = words(
        "From {} scenarios by the {} method, on the index of {} to {}{}. Standard error: {}.",
        fixed("in_hedge_paths"),
        "in_hedge_method",
        "MIN(hedge_index_years)",
        "MAX(hedge_index_years)",
        book.while_sample(" of the sample, La Haute Borne", "data_hedge_index")[1:],
        percent(f"N({hedge.lookup('Standard error of that chance')})", 1),
    )
    sheet.note(basis, 3, length=130)
