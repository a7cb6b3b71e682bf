"""Amounts that are out of scale with the rest of the project, as one typed in thousands or per kWh is.

Every test is a ratio, so it holds in any currency. The totals can look usual with one row a thousand times too small.
"""

from __future__ import annotations

from collections.abc import Iterator

from windcore.finance.plan import Plan
from windcore.finance.sales import mean_price, sales_lines

_LEAST_ROW = 2e-4
"""Of the budget, or of a year's sales. A row of up to a fifth falls under it when divided by 1,000."""
_LEAST_PRICE, _LEAST_SUPPLEMENT = 0.1, 1 / 600
_Ratio = tuple[str, float, float, float, str]
"""What is measured, its ratio, the least and the most that are usual, and what it is a ratio to."""


def slips(plan: Plan) -> Iterator[str]:
    """A sentence for each amount whose ratio to the project's size is unusual."""
    for name, ratio, low, high, base in (*_prices(plan), *_outlays(plan), *_costs(plan)):
        if ratio and not low <= ratio <= high:
            size = f"only {100 * ratio:.2g}%" if ratio < low else f"{ratio:,.0%}"
            yield f"{name} is {size} of {base}. Check the units: amounts are in whole currency, and prices per MWh."


def _prices(plan: Plan) -> Iterator[_Ratio]:
    project = plan.project
    means = [abs(mean_price(project, position)) for position in range(len(project.prices))]
    if highest := max(means):
        base = f"that of {project.prices[means.index(highest)].name!r}"
        for row, mean in zip(project.prices, means, strict=True):
            least = _LEAST_SUPPLEMENT if row.kind in (None, "supplement", "credit") else _LEAST_PRICE
            yield f"The price of {row.name!r}", mean / highest, least, 1, base
        if project.owner.own_consumption_mwh:
            yield (
                "The retail price",
                (project.owner.retail_price or 0) / highest,
                0.2,
                50,
                base,
            )


def _outlays(plan: Plan) -> Iterator[_Ratio]:
    project, total = plan.project, plan.budget.total + plan.budget.grants
    for line, amount in zip(project.budget, plan.budget.amounts, strict=True):
        most = 0.02 * (line.years or 1) if line.kind == "insurance" else 2
        yield f"The budget line {line.name!r}", abs(amount) / total, _LEAST_ROW, most, "the budget"
    for repair in project.provisions:
        amount = repair.amount * project.count(repair.per)
        yield f"The provision {repair.name!r}", amount / total, _LEAST_ROW, 5, "the budget"
    for loan in project.loans:
        if loan.borrower == "project":
            yield f"The loan {loan.name!r}", (loan.amount or 0) / total, 2e-3, 2, "the budget"
    yield (
        "The opening cash, with the reserves and guarantees,",
        plan.funding.reserves / total,
        0,
        0.25,
        "the budget",
    )


def _costs(plan: Plan) -> Iterator[_Ratio]:
    project = plan.project
    sales = float(sales_lines(project, plan.production[None])["sales"].sum()) / project.life
    sizes = {
        "share of investment": plan.budget.investment + plan.budget.grants,
        "share of sales": sales,
        "per MWh": project.p50_mwh,
        "per kW": project.capacity_kw,
    }
    for row in project.costs if sales > 0 else ():
        for value in (row.value, row.second_value or 0):
            cost = value * sizes.get(row.basis, project.count(row.per))
            yield f"The cost {row.name!r}", cost / sales, _LEAST_ROW, 1, "a year's sales"
