"""Sales, operating costs and provisions by year (EMD 2013, 6.2.4 and 6.2.7).

`production` is in MWh, with one row for each scenario and one column for each calendar year.
"""

from __future__ import annotations

import numpy as np

from windcore.checks import Floats
from windcore.finance.budget import Budget
from windcore.finance.fields import padded, too_short
from windcore.finance.project import Project

Lines = dict[str, Floats]


def operating_lines(project: Project, budget: Budget, production: Floats) -> Lines:
    """The accounts down to the operating result, before any financing or tax."""
    sales, exempt = np.zeros_like(production), np.zeros_like(production)
    for position, element in enumerate(project.prices):
        earned = element_sales(project, position, production)
        sales += earned
        if not element.taxable:
            exempt += earned
    costs = np.zeros_like(production)
    for position in range(len(project.costs)):
        costs += cost(project, position, budget, production, sales)
    saved = np.zeros(1) if project.owner.holds_shares else own_consumption(project, production, sales)
    provisions, repairs, repair_reserve = _provisions(project)
    prepaid = -np.diff(budget.prepaid, prepend=budget.total - budget.investment)
    depreciation = -np.diff(budget.fixed_assets, prepend=budget.investment)
    cash = sales + saved - costs - provisions
    return {
        "production": production,
        "sales": sales,
        "own_consumption": saved,
        "other_income": np.zeros(1),
        "operating_costs": costs,
        "provisions": provisions,
        "operating_cash": cash,
        "prepaid_costs": prepaid,
        "depreciation": depreciation,
        "operating_result": cash - prepaid - depreciation,
        "taxable_operating": cash - prepaid - exempt - saved,
        "repairs": repairs,
        "repair_reserve": repair_reserve,
        "fixed_assets": budget.fixed_assets,
        "prepaid": budget.prepaid,
        "project_flow": cash + provisions - repairs,
    }


def with_other_income(lines: Lines, income: Floats) -> Lines:
    """`operating_lines` with more taxable operating cash, such as a hedge's."""
    moved = ("other_income", "operating_cash", "operating_result", "taxable_operating", "project_flow")
    return lines | {name: lines[name] + income for name in moved}


def element_sales(project: Project, position: int, production: Floats) -> Floats:
    """What one element of the price stack earns."""
    element, years = project.prices[position], np.arange(project.timeline.size)
    last = years[-1] if element.last_year is None else min(element.last_year, years[-1])
    paid = production * ((years >= element.first_year) & (years <= last))
    if element.table is not None:
        if len(element.table) <= last:
            raise element.error("prices", position, too_short(element.table, last + 1))
        return paid * (element.share * padded(element.table, years.size))
    if element.hours is not None:
        before = np.cumsum(production, axis=-1) - production
        paid = np.clip(element.hours * project.capacity_kw / 1000 - before, 0, paid)
    index = project.index(None if element.profile == "inflation" else element.growth)
    return paid * (element.share * (element.price or 0) * index)


def cost(project: Project, position: int, budget: Budget, production: Floats, sales: Floats) -> Floats:
    """One row of the operating costs."""
    row, timeline = project.costs[position], project.timeline
    years = np.arange(timeline.size)
    values = np.where(years >= row.first_year, row.value, 0.0)
    if row.second_year is not None:
        values[row.second_year :] = row.second_value
    if row.basis == "share of sales":
        return values * np.maximum(sales, 0)
    if row.basis != "fixed amount":
        values *= project.index()
    if row.basis == "per MWh":
        return values * production
    sizes = {"share of investment": budget.investment, "per kW": project.capacity_kw}
    return values * timeline.fractions * sizes.get(row.basis, project.count(row.per))


def own_consumption(project: Project, production: Floats, sales: Floats) -> Floats:
    """The gain from using the owner's own output: MWh used × (retail price - mean selling price)."""
    owner = project.owner
    if not owner.own_consumption_mwh:
        return np.zeros(1)
    used = np.minimum(owner.own_consumption_mwh * project.timeline.fractions, project.stake * production)
    part = np.divide(used, production, out=np.zeros_like(used), where=production > 0)
    return used * (owner.retail_price or 0) * project.index() - part * sales


def _provisions(project: Project) -> tuple[Floats, Floats, Floats]:
    """What is set aside each year, what is spent on repairs, and what is held at the year's end."""
    timeline = project.timeline
    charges, repairs, held = np.zeros((3, timeline.size))
    for position, row in enumerate(project.provisions):
        year = timeline.size - 1 if row.year is None else row.year
        saving = slice(year if row.first_year is None else row.first_year, year + 1)
        if (latest := max(year, saving.start)) >= timeline.size or not timeline.fractions[year]:
            raise row.error("provisions", position, f"the farm does not operate in year {latest}")
        bill = row.amount * project.count(row.per) * project.index()[year]
        instalments = bill * timeline.fractions[saving] / timeline.fractions[saving].sum()
        charges[saving] += instalments
        held[saving.start : year] += np.cumsum(instalments[:-1])
        repairs[year] += bill
    return charges, repairs, held
