"""Downsides with the debt held: named cases side by side, and how far each driver can move before it breaks."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from windcore import checks
from windcore.checks import Floats
from windcore.errors import InputError
from windcore.finance.figures import first, first_irr
from windcore.finance.model import Results, run_financing
from windcore.finance.operations import operating_lines, with_hedge
from windcore.finance.plan import Plan, plan_project
from windcore.finance.project import Project
from windcore.finance.questions import BASE, Downside
from windcore.finance.sales import price_kinds
from windcore.finance.timeline import month_position, year_zero

MAX_CASES = 20
_DRIVERS = ("Output", "Price", "Operating costs")
_FACTORS = np.array([1e-3, 0.25, 0.5, 0.65, 0.8, 0.9, 1, 1.15, 1.3, 1.6, 2, 3, 5, 11])


def run_case(plan: Plan, case: Downside) -> Results:
    """The accounts of one case. The banks' loans keep their size and repayments, and the owners fund an overrun.

    Args:
        plan: The project at financial close.
        case: What changes.
    """
    if case.budget or case.rate or case.inflation or case.delay_months:
        plan = plan_project(_changed(plan.project, case), debt_of=plan)
    return run_scaled(plan, [[1 + case.output, 1 + case.price, 1 + case.costs]], case)


def run_scaled(plan: Plan, factors: Any, case: Downside | None = None) -> Results:
    """A scenario for each row of `factors`, which multiply the output, the prices and the operating costs."""
    level, project = (case.p_level, case.p_years) if case else (0.5, 1), plan.project
    output, price, cost = np.asarray(factors, dtype=np.float64).T[:, :, None]
    market = plan.project
    if case and case.merchant_price:  # The hedge's points keep the value that they had at financial close.
        kinds = price_kinds(project)
        prices = [
            replace(
                scaled(row, 1 + case.merchant_price, "price", "table") if kind == "merchant" else row,
                kind=kind,
            )
            for row, kind in zip(project.prices, kinds, strict=True)
        ]
        market = replace(project, prices=tuple(prices))
    lines = operating_lines(market, plan.budget, output * project.production(*level), price, cost)
    return run_financing(plan, with_hedge(project, lines, project.wind_index(*level)))


def scaled(inputs: Any, factor: float, *names: str) -> Any:
    """`inputs` with those of the fields `names` that are given multiplied by `factor`."""
    given = {name: getattr(inputs, name) for name in names if getattr(inputs, name) is not None}
    return replace(inputs, **{name: np.multiply(factor, value) for name, value in given.items()})


def _later(inputs: Any, years: int) -> Any:
    """`inputs` with its tables by calendar year read so many years later. Their last values run on."""
    tables = {name: table for name in inputs.dated if isinstance(table := getattr(inputs, name), tuple)}
    return replace(inputs, **{name: (table + table[-1:] * years)[years:] for name, table in tables.items()})


def _changed(project: Project, case: Downside) -> Project:
    if case.budget:
        factor = 1 + case.budget
        project = replace(
            scaled(project, factor, "budget_total"),
            budget=tuple(
                row if row.kind == "grant" else scaled(row, factor, "amount") for row in project.budget
            ),
            insurance=tuple(scaled(row, factor, "amount") for row in project.insurance),
            tax=scaled(project.tax, factor, "book_table"),
            depreciation=tuple(
                scaled(row, factor, "table") if row.model == "amount table" else row
                for row in project.depreciation
            ),
        )
    start = month_position(project.timeline.start)
    slip = year_zero(start + case.delay_months) - year_zero(start)
    return replace(
        project,
        prices=tuple(_later(row, slip) for row in project.prices),
        loans=tuple(replace(_later(row, slip), rate=row.rate + case.rate) for row in project.loans),
        tax=_later(project.tax, slip),
        inflation=project.inflation + case.inflation,
        construction=replace(
            project.construction, delay_months=project.construction.delay_months + case.delay_months
        ),
    )


def case_table(plan: Plan, cases: Sequence[Downside]) -> pd.DataFrame:
    """Measure, the base case, then each case, all with the debt of `plan`. None marks a figure that does not exist.

    Args:
        plan: The project at financial close.
        cases: The downsides, at most 20.
    """
    checks.within_limit("cases", len(cases), MAX_CASES)
    columns = [_measures(run_case(plan, Downside(BASE)))]
    for position, case in enumerate(cases):
        try:
            columns.append(_measures(run_case(plan, case)))
        except InputError as error:
            raise case.error("cases", position, str(error)) from None
    rows = [[measure, *(column[measure] for column in columns)] for measure in columns[0]]
    return pd.DataFrame(rows, columns=["Measure", BASE, *(case.name for case in cases)], dtype=object)


def _measures(results: Results) -> dict[str, float | None]:
    funding, lines = results.plan.funding, results.lines
    return {
        "Mean yearly production": float(lines["production"].sum()) / results.plan.project.life,
        "Senior debt": funding.debt,
        "Equity": funding.equity,
        "Minimum DSCR": first(lambda: results.minimum_dscr),
        "Mean DSCR": first(lambda: results.mean_dscr),
        "LLCR": first(lambda: results.llcr),
        "Periods under the covenant": int(results.breaches().sum()),
        "Periods in lock-up": int(lines["locked_up"].sum()),
        "Cash shortfall after reserves": float(lines["paid_in"].sum() - min(lines["net_cash"].min(), 0)),
        "Equity IRR": first_irr(lambda: results.equity_irr),
        "Equity NPV": float(results.equity_npv[0]),
    }


def break_even_table(plan: Plan) -> pd.DataFrame:
    """The lasting change in output, in all prices, or in operating costs at which each limit is just met.

    Changes are fractions of the P50 case, with the debt held. None means that no change from -100% to +1,000% does it.

    Args:
        plan: The project at financial close.
    """
    limits = {
        "To a DSCR of 1": 1.0,
        "To the covenant": plan.project.financing.covenant_dscr,
        "To an equity NPV of 0": 0,
    }

    def margins(factors: Floats) -> Floats:
        """drivers × trials × limits, for factors given as drivers × trials."""
        moved = np.where(np.eye(3, dtype=bool)[:, None, :], factors[:, :, None], 1)
        results = run_scaled(plan, moved.reshape(-1, 3))
        lowest = results.dscr.min(axis=1).filled(np.nan)
        return (np.column_stack([lowest, lowest, results.equity_npv]) - list(limits.values())).reshape(
            3, -1, 3
        )

    def narrowed(grid: Floats, margin: Floats) -> tuple[Floats, ...]:
        crossing = (margin[..., :-1] < 0) != (margin[..., 1:] < 0)
        at = np.where(crossing, np.abs(grid[..., :-1] - 1), np.inf).argmin(axis=-1)[..., None]
        ends = [
            np.take_along_axis(each, at + side, axis=-1)[..., 0] for each in (grid, margin) for side in (0, 1)
        ]
        return (*ends, crossing.any(axis=-1))

    grid = np.tile(_FACTORS, (3, 3, 1))
    low, high, below, above, found = narrowed(grid, margins(grid[:, 0]).swapaxes(1, 2))
    for _ in range(2):
        grid = np.linspace(low, high, 25, axis=-1)
        margin = np.einsum("dltl->dlt", margins(grid.reshape(3, -1)).reshape(3, 3, -1, 3))
        low, high, below, above, _ = narrowed(grid, margin)
    changes = low - 1 + (high - low) * below / np.where(below == above, 1, below - above)
    table = pd.DataFrame(np.where(found, changes.astype(object), None), columns=list(limits), dtype=object)  # type: ignore[call-overload]
    table.insert(0, "Break-even", _DRIVERS)
    return table
