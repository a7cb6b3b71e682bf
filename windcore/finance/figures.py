"""The key figures of one case (EMD 2013, 6.1.1), and those that a lender adds."""

from __future__ import annotations

import dataclasses
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from windcore.checks import Floats
from windcore.errors import NoSolutionError
from windcore.finance.model import Results, run_financing
from windcore.finance.operations import operating_lines, with_other_income
from windcore.finance.plan import Plan
from windcore.finance.returns import discount_factors
from windcore.finance.sizing import operations_at


def _figure(label: str) -> Any:
    return dataclasses.field(metadata={"label": label})


@dataclass(frozen=True)
class KeyFigures:
    """None marks a figure that does not exist, such as a DSCR without debt or a payback never reached.

    Amounts are in whole units, energy in MWh and paybacks in years. The equity's IRR and NPV are the owner's;
    all else is the whole project's unless it says so. docs/methods/finance.md defines each.
    """

    capacity_kw: float = _figure("Capacity")
    p50_mwh: float = _figure("Yearly production")
    full_load_hours: float = _figure("Full-load hours")
    production_per_m2: float | None = _figure("Production per m2")
    budget: float = _figure("Budget")
    cost_per_kw: float = _figure("Cost per kW")
    cost_per_m2: float | None = _figure("Cost per m2")
    cost_per_mwh: float = _figure("Cost per MWh")
    mean_operating_cost: float = _figure("Mean operating cost")
    operating_cost_per_kw: float = _figure("Operating cost per kW")
    operating_cost_per_m2: float | None = _figure("Operating cost per m2")
    operating_cost_per_mwh: float | None = _figure("Operating cost per MWh")
    simple_payback: float | None = _figure("Simple payback")
    payback: float | None = _figure("Payback")
    debt_payback: float | None = _figure("Payback of the debt")
    final_cash: float = _figure("Final cash at constant prices")
    return_on_investment: float = _figure("Return on investment")
    project_npv: float = _figure("Project NPV")
    project_irr: float | None = _figure("Project IRR")
    cost_of_energy: float | None = _figure("Cost of energy")
    cost_over_total_production: float | None = _figure("Cost over total production")
    equity_npv: float = _figure("Equity NPV")
    equity_irr: float | None = _figure("Equity IRR")
    opening_cash: float = _figure("Opening cash")
    opening_reserve: float = _figure("Opening debt service reserve")
    opening_guarantees: float = _figure("Opening guarantee accounts")
    debt: float = _figure("Debt")
    equity: float = _figure("Equity")
    gearing: float = _figure("Gearing")
    mean_dscr: float | None = _figure("Mean DSCR")
    minimum_dscr: float | None = _figure("Minimum DSCR")
    minimum_dscr_year: float | None = _figure("Year of the minimum DSCR")
    llcr: float | None = _figure("LLCR")
    debt_outstanding: float = _figure("Debt outstanding at the end")
    owner_stake: float = _figure("Owner's stake")
    owner_debt: float = _figure("Owner's own loans")
    owner_equity: float = _figure("Owner's equity")
    owner_final_cash: float = _figure("Owner's final cash at constant prices")

    def labelled(self) -> dict[str, float | None]:
        return {field.metadata["label"]: getattr(self, field.name) for field in dataclasses.fields(self)}


def key_figures(results: Results) -> KeyFigures:
    """The figures of the first scenario (EMD International, 2013).

    Args:
        results: The accounts, from `run_model`.
    """
    plan = results.plan
    project, funding, budget = plan.project, plan.funding, plan.budget.total
    lines = {name: values[0] for name, values in results.lines.items()}
    area, deflator = project.swept_area, 1 / project.index()
    mean_cost = float((lines["operating_costs"] + lines["provisions"]).sum()) / project.life
    produced = float(lines["production"].sum())
    factors = discount_factors(project.energy_cost_rate, plan.timeline.times)
    spent, factors = (
        float(funding.drawdown.spending @ factors[: -plan.timeline.size]),
        factors[-plan.timeline.size :],
    )
    lifetime_cost = spent + float((lines["operating_costs"] + lines["repairs"]) * deflator @ factors)
    final_cash = float(lines["equity_flow"] @ deflator)
    cash_over_debt = _cash_over_debt(results)
    owner = plan.owner_funding or funding
    return KeyFigures(
        capacity_kw=project.capacity_kw,
        p50_mwh=project.p50_mwh,
        full_load_hours=1000 * project.p50_mwh / project.capacity_kw,
        production_per_m2=_ratio(project.p50_mwh, area),
        budget=budget,
        cost_per_kw=budget / project.capacity_kw,
        cost_per_m2=_ratio(budget, area),
        cost_per_mwh=budget / project.p50_mwh,
        mean_operating_cost=mean_cost,
        operating_cost_per_kw=mean_cost / project.capacity_kw,
        operating_cost_per_m2=_ratio(mean_cost, area),
        operating_cost_per_mwh=_ratio(mean_cost * project.life, produced),
        simple_payback=_simple_payback(results),
        payback=_payback(plan, cash_over_debt - funding.equity),
        debt_payback=_payback(plan, cash_over_debt) if funding.bank_debt else None,
        final_cash=final_cash,
        return_on_investment=(final_cash - funding.equity) / budget,
        project_npv=float(results.project_npv[0]),
        project_irr=first_irr(lambda: results.project_irr),
        cost_of_energy=_ratio(lifetime_cost, float(lines["production"] @ factors)),
        cost_over_total_production=_ratio(lifetime_cost, produced),
        equity_npv=float(results.equity_npv[0]),
        equity_irr=first_irr(lambda: results.equity_irr),
        opening_cash=funding.terms.opening_cash,
        opening_reserve=funding.reserve,
        opening_guarantees=float(funding.guarantees[0]),
        debt=funding.debt,
        equity=funding.equity,
        gearing=funding.debt / funding.uses,
        mean_dscr=first(lambda: results.mean_dscr),
        minimum_dscr=first(lambda: results.minimum_dscr),
        minimum_dscr_year=first(lambda: results.minimum_dscr_year),
        llcr=first(lambda: results.llcr),
        debt_outstanding=float(lines["debt"][-1] + lines["junior_debt"][-1]),
        owner_stake=project.stake,
        owner_debt=plan.owner_funding.debt if plan.owner_funding else 0.0,
        owner_equity=owner.equity,
        owner_final_cash=float(results.equity_flows[0, -deflator.size :] @ deflator),
    )


def first(values: Callable[[], np.ndarray], scenario: int = 0) -> float | None:
    """A figure of the first scenario, or of another, or None if there is no such figure."""
    try:
        return float(values()[scenario])
    except NoSolutionError:
        return None


def first_irr(values: Callable[[], np.ndarray], scenario: int = 0) -> float | None:
    rate = first(values, scenario)
    return None if rate == -1 else rate


def downside(plan: Plan) -> Results:
    """The case in which every year produces the level of the main sizing test."""
    terms = plan.project.financing
    return run_financing(plan, operations_at(plan.project, plan.budget, [(terms.p_level, terms.p_years)]))


def _ratio(amount: float, size: float | None) -> float | None:
    return amount / size if size else None


def _cash_over_debt(results: Results) -> Floats:
    """Cash held or already distributed, less debt: at the start, then at the end of each period."""
    lines, funding = results.lines, results.plan.funding
    held = (
        lines["net_cash"]
        + lines["debt_reserve"]
        + lines["guarantee_account"]
        - lines["debt"]
        - lines["junior_debt"]
    )
    owed = sum(loan.face for loan in (*funding.loans, *funding.juniors))
    return np.append(funding.reserves - owed, held[0] + np.cumsum(lines["to_owners"][0]))


def _simple_payback(results: Results) -> float | None:
    plan, lines = results.plan, results.lines
    flat = replace(plan.project, inflation=0.0)
    cash = operating_lines(flat, plan.budget, lines["production"][:1])
    cash = with_other_income(cash, lines["other_income"][:1])
    return _payback(plan, np.cumsum(np.append(-plan.budget.total, cash["operating_cash"])))


def _payback(plan: Plan, position: Floats) -> float | None:
    """The time from which `position` stays at or above zero, taking it as straight within a period."""
    short = np.flatnonzero(position < -1e-12 * plan.budget.total)
    if not short.size:
        return 0.0
    if short[-1] == position.size - 1:
        return None
    around = slice(short[-1], short[-1] + 2)
    return float(np.interp(0, position[around], np.append(0, plan.timeline.elapsed / 12)[around]))
