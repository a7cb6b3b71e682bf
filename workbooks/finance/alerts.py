"""The engine's alerts, and the ranges of the figures that a slip in an amount or a count would move."""

from __future__ import annotations

from workbooks.finance.workings import Workings
from workbooks.kit import Book, fixed, words
from workbooks.style import PERCENT, WHOLE

_ENGINE_ALERTS = 8


def build(book: Book, model: Workings) -> None:
    book.check("The model computes", 'IFERROR(model="Year",FALSE)', "=model_refusal")
    for number in range(1, _ENGINE_ALERTS + 1):
        alert = model.cell("Alert", number)
        book.alert(f"The model has no remark number {number}", f'{alert}=""', f'={alert}&""')
    lowest, covenant = (model.figure(label) for label in ("Minimum DSCR at the P-level", "Covenant DSCR"))
    book.alert(
        "The covenant holds in the sizing case",
        f"IF(ISTEXT({lowest}),TRUE,{lowest}>={covenant}-ratio_tolerance)",
        words(
            "At {} the DSCR falls to {}, under the covenant. See the sheet Cover, and borrow less.",
            "sizing_case",
            fixed(lowest, 2),
        ),
    )
    sales, budget = f"SUM({model.line('Sales')})/in_life", model.figure("Budget")
    for label, figure, usual, shown, advice in (
        (
            "The capacity factor",
            f"{model.figure('Full-load hours')}/8760",
            (0.12, 0.58),
            PERCENT,
            "Check Turbines, Rating of one turbine and Gross yield of the whole farm.",
        ),
        (
            "The equity IRR",
            model.figure("Equity IRR"),
            (0, 0.3),
            PERCENT,
            "Check the Prices, the Budget and the Costs.",
        ),
        (
            "A year's sales over the budget",
            f"{sales}/{budget}",
            (0.04, 0.4),
            PERCENT,
            "Check the Prices and the Budget.",
        ),
        (
            "A year's operating cost over the budget",
            f"{model.figure('Mean operating cost')}/{budget}",
            (0.01, 0.12),
            PERCENT,
            "Check the Costs and the Budget.",
        ),
    ):
        book.plausible(label, figure, usual, "", shown, advice)
    western = 'OR(in_currency="EUR",in_currency="USD",in_currency="GBP",in_currency="CHF")'
    advice = "Check the Budget, Turbines and Rating of one turbine."
    book.plausible(
        "The budget", model.figure("Cost per kW"), (500, 7000), "a kW", WHOLE, advice, when=western
    )
