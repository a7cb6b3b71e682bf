"""The accounts down to the operating result (EMD 2013, 6.2.4 and 6.2.7).

`production` is in MWh, with one row for each scenario and one column for each period.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from windcore.checks import Floats
from windcore.finance.budget import Budget
from windcore.finance.project import Project
from windcore.finance.sales import LINES, sales_lines
from windcore.finance.timeline import DAYS_A_YEAR

Lines = dict[str, Floats]


def operating_lines(
    project: Project, budget: Budget, production: Floats, price_factor: Any = None, cost_factor: Any = 1.0
) -> Lines:
    """The lines before any hedge, financing or tax. The factors, one for each scenario, scale all prices and costs."""
    lines = sales_lines(project, production)
    if price_factor is not None:
        lines |= {name: price_factor * lines[name] for name in (*LINES.values(), "sales", "exempt")}
    sales, exempt = lines["sales"], lines.pop("exempt")
    fixed, per_mwh, of_sales = _cost_rates(project, budget)
    costs = cost_factor * (fixed + per_mwh * production + of_sales * np.maximum(sales, 0))
    saved = np.zeros(1) if project.owner.holds_shares else own_consumption(project, production, sales)
    provisions, repairs, repair_reserve = (cost_factor * line for line in _provisions(project))
    prepaid = -np.diff(budget.prepaid, prepend=budget.total - budget.investment)
    depreciation = -np.diff(budget.fixed_assets, prepend=budget.investment)
    working_capital = _working_capital(project, sales, costs)
    tied_up = np.diff(working_capital, prepend=0)
    opens = np.arange(project.timeline.size) == (project.timeline.months > 0).argmax()
    cash = sales + saved - costs - provisions
    return lines | {
        "production": production,
        "own_consumption": saved,
        "other_income": np.zeros(1),
        "hedge_premium": np.zeros(1),
        "hedge_settlement": np.zeros(1),
        "operating_costs": costs,
        "provisions": provisions,
        "operating_cash": cash,
        "prepaid_costs": prepaid,
        "depreciation": depreciation,
        "operating_result": cash - (prepaid + depreciation),
        "taxable_operating": cash - (prepaid + exempt + saved),
        "credits": lines["credits"] + opens * project.tax.investment_credit * budget.investment,
        "working_capital": working_capital,
        "to_working_capital": tied_up,
        "repairs": repairs,
        "repair_reserve": repair_reserve,
        "fixed_assets": budget.fixed_assets,
        "prepaid": budget.prepaid,
        "project_flow": cash + (provisions - repairs - tied_up),
    }


def with_other_income(lines: Lines, income: Floats) -> Lines:
    """`operating_lines` with more taxable operating cash, such as a hedge's."""
    moved = ("other_income", "operating_cash", "operating_result", "taxable_operating", "project_flow")
    return lines | {name: lines[name] + income for name in moved}


def with_hedge(project: Project, lines: Lines, index: Any) -> Lines:
    """`operating_lines` with the project's own hedge, settled on `index`. A year's cash is spread as its output is."""
    terms, timeline = project.hedging, project.timeline
    if (contract := terms.contract) is None:
        return lines
    seasons = project.energy.seasons(timeline)
    ticks = timeline.by_period(seasons[: 12 * (terms.hedge_years or 0)])
    if terms.hedge_tick is not None:
        ticks = ticks * terms.hedge_tick
    else:
        sales = np.maximum(sales_lines(project, project.production()[None])["sales"][0], 0)
        ticks = ticks / np.maximum(timeline.by_period(seasons), 1e-300) * terms.hedge_notional * sales / 100
    premium, settlement = ticks * (terms.hedge_premium or 0), ticks * contract.payout(index)
    return with_other_income(lines, settlement - premium) | {
        "hedge_premium": premium,
        "hedge_settlement": settlement,
    }


def _cost_rates(project: Project, budget: Budget) -> Floats:
    """The operating costs of each period: a fixed sum, a rate per MWh, and a share of the sales."""
    timeline, index = project.timeline, project.index()
    rates = np.zeros((3, timeline.size))
    sizes = {"share of investment": budget.investment + budget.grants, "per kW": project.capacity_kw}
    for row in project.costs:
        values = np.where(timeline.numbers >= row.first_year, row.value, 0.0)
        if row.second_year is not None:
            values[timeline.numbers >= row.second_year] = row.second_value
        if row.basis == "share of sales":
            rates[2] += values
        elif row.basis == "per MWh":
            rates[1] += values * index
        else:
            size = sizes.get(row.basis, project.count(row.per))
            rates[0] += values * timeline.fractions * size * (1 if row.basis == "fixed amount" else index)
    return rates


def _working_capital(project: Project, sales: Floats, costs: Floats) -> Floats:
    """Sales not yet received less costs not yet paid, at each period's end. All is settled in the last."""
    terms, timeline = project.financing, project.timeline
    if not terms.receivable_days and not terms.payable_days:
        return np.zeros(timeline.size)
    days = np.maximum(DAYS_A_YEAR * timeline.fractions, 1)
    days[-1] = np.inf
    return sales * np.minimum(terms.receivable_days / days, 1) - costs * np.minimum(
        terms.payable_days / days, 1
    )


def own_consumption(project: Project, production: Floats, sales: Floats) -> Floats:
    """The gain from using the owner's own output: MWh used × (retail price - mean selling price)."""
    owner = project.owner
    if not owner.own_consumption_mwh:
        return np.zeros(1)
    used = np.minimum(owner.own_consumption_mwh * project.timeline.fractions, project.stake * production)
    part = np.divide(used, production, out=np.zeros_like(used), where=production > 0)
    return used * (owner.retail_price or 0) * project.index() - part * sales


def _provisions(project: Project) -> Floats:
    """What is set aside in each period, what is spent on repairs, and what is held at the period's end."""
    timeline = project.timeline
    charges, repairs, held = lines = np.zeros((3, timeline.size))
    for position, row in enumerate(project.provisions):
        year = timeline.year_count - 1 if row.year is None else row.year
        first = year if row.first_year is None else row.first_year
        if not timeline.months[timeline.numbers == max(year, first)].any():
            raise row.error("provisions", position, f"the farm does not operate in year {max(year, first)}")
        due = np.flatnonzero(timeline.numbers == year)[-1]
        saving = timeline.fractions * ((timeline.numbers >= first) & (timeline.numbers <= year))
        bill = row.amount * project.count(row.per) * project.index()[due]
        instalments = bill * saving / saving.sum()
        charges += instalments
        held[:due] += np.cumsum(instalments[:due])
        repairs[due] += bill
    return lines
