"""The outlay at the start, and how the books write it off (EMD 2013, 6.2.5 and 6.2.9)."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from windcore import checks
from windcore.checks import Floats
from windcore.errors import InputError
from windcore.finance.fields import padded
from windcore.finance.project import Project


@dataclass(frozen=True)
class Budget:
    """`amounts` holds each line's cost for the whole project. A grant's is negative, and every sum is net of it.

    `fixed_assets` and `prepaid` hold values at each period's end.
    """

    amounts: tuple[float, ...]
    total: float
    investment: float
    class_costs: dict[int, float]
    fixed_assets: Floats
    prepaid: Floats
    grants: float


def build_budget(project: Project) -> Budget:
    lines, timeline = project.budget, project.timeline
    amounts = _amounts(project)
    total = checks.positive("the budget's total", sum(amounts))
    investment, prepaid = 0.0, np.zeros(timeline.size)
    class_costs: dict[int, float] = {}
    described = {row.depreciation_class for row in project.depreciation}
    for position, (line, amount) in enumerate(zip(lines, amounts, strict=True)):
        if line.years is None:
            investment += amount
        elif line.years > project.life:
            raise line.error(
                "budget", position, f"{line.years} years is longer than the life, {project.life}"
            )
        else:
            prepaid += amount * (1 - timeline.progress(line.years))
        if (number := line.depreciation_class) is not None:
            if number not in described:
                raise line.error("budget", position, f"the depreciation table has no class {number}")
            class_costs[number] = class_costs.get(number, 0.0) + amount
    grants = -sum(amount for amount in amounts if amount < 0)
    if min([investment, *class_costs.values()]) < 0:
        raise InputError(
            "budget: a grant is larger than the investment, or the depreciation class, that it pays for"
        )
    book_values = _book_values(project, investment)
    return Budget(tuple(amounts), total, investment, class_costs, book_values, prepaid, grants)


def insurance_premium(project: Project) -> float:
    """A year's premium for one turbine."""
    premium = insured = 0.0
    for position, row in enumerate(project.insurance):
        if row.basis == "fixed":
            premium += row.amount or 0
            continue
        base = insured
        if row.basis == "yield":
            base = project.p50_mwh * (row.amount or 0) / project.turbines
        elif row.basis == "budget line":
            try:
                line = project.budget[_find(project, "the budget line", row.name)]
            except InputError as error:
                raise row.error("insurance", position, str(error)) from None
            if line.amount is None:
                raise row.error("insurance", position, "a calculated budget line cannot be insured")
            base = line.amount * project.count(line.per) / project.turbines
        elif not insured:
            raise row.error("insurance", position, "no line above it insures a sum")
        premium += (row.rate or 0) * base
        insured += 0 if row.basis == "lines above" else base
    return premium


def _find(project: Project, what: str, name: str) -> int:
    names = [checks.key(line.name) for line in project.budget]
    wanted = checks.key(checks.choice(what, name, [line.name for line in project.budget]))
    if names.count(wanted) > 1:
        raise InputError(f"{what}: the budget has {names.count(wanted)} lines named {name!r}")
    return names.index(wanted)


def _amounts(project: Project) -> list[float]:
    name = project.balancing_line
    balancing = None if name is None else _find(project, "balancing_line", name)
    amounts, insured = [], False
    for position, line in enumerate(project.budget):
        if position == balancing:
            if line.amount is not None or line.kind in ("insurance", "grant"):
                raise line.error("budget", position, "the balancing line takes what is left, and no amount")
            amounts.append(0.0)
        elif line.kind == "insurance":
            if insured or not project.insurance:
                problem = "the insurance is already budgeted" if insured else "the insurance table is empty"
                raise line.error("budget", position, problem)
            insured = True
            amounts.append(insurance_premium(project) * project.turbines * (line.years or 0))
        elif line.amount is None:
            raise line.error("budget", position, "amount is missing")
        else:
            amounts.append(line.amount * project.count(line.per) * (-1 if line.kind == "grant" else 1))
    if project.insurance and not insured:
        raise project.insurance[0].error("insurance", 0, "the budget has no line of the kind 'insurance'")
    if balancing is not None and project.budget_total is not None:
        left = project.budget_total - sum(amount for amount in amounts if amount > 0)
        if left < -1e-12 * project.budget_total:
            problem = f"the other lines already pass budget_total by {-left:,.2f}"
            raise project.budget[balancing].error("budget", balancing, problem)
        amounts[balancing] = max(left, 0.0)
    return amounts


def _book_values(project: Project, investment: float) -> Floats:
    table = project.tax.book_table
    if table is None:
        return investment * (1 - project.timeline.progress(project.tax.book_years or project.life))
    if sum(table) > investment * (1 + 1e-9):
        raise InputError(
            f"book_table adds up to {sum(table):,.12g}, more than the investment, {investment:,.12g}"
        )
    return investment - np.cumsum(project.timeline.shared_out(padded(table, project.timeline.year_count)))
