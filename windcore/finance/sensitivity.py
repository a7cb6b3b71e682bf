"""What moves the returns, and the price that gives a target return."""

from __future__ import annotations

from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np
import pandas as pd
import scipy

from windcore import checks
from windcore.errors import InputError, NoSolutionError
from windcore.finance.cases import run_case, run_scaled, scaled
from windcore.finance.figures import first, first_irr
from windcore.finance.model import Results, run_model
from windcore.finance.plan import Plan
from windcore.finance.project import Project
from windcore.finance.questions import TARGETS, Downside
from windcore.finance.returns import discount_factors
from windcore.finance.rows import Price

HIGHEST_PRICE = 1e12


def sensitivity_table(plan: Plan, swing: float = 0.1, rate_swing: float = 0.01) -> pd.DataFrame:
    """Returns and cover with one driver at a time moved down and up, the widest swing of equity IRR first.

    Amounts move by the share `swing` and rates by `rate_swing`. The loans keep their size, as they do after
    financial close, and equity takes up a change in the budget. None marks a figure that does not exist.

    Args:
        plan: The project at financial close.
        swing, rate_swing: The moves, as fractions.
    """
    swing = checks.number("swing", checks.fraction("swing", swing), maximum=0.9)
    rate_swing = checks.number("rate_swing", checks.fraction("rate_swing", rate_swing), maximum=0.05)
    # The three that leave the plan as it is are scenarios of one run.
    scaling = run_scaled(plan, 1 + swing * np.kron(np.eye(3), [[-1], [1]]))
    output, price, costs = ([_measures(scaling, at + side) for side in (0, 1)] for at in (0, 2, 4))

    def replanned(moved: str, change: float) -> list[dict[str, float | None]]:
        moves: list[dict[str, Any]] = [{moved: -change}, {moved: change}]
        return [_measures(run_case(plan, Downside(moved, **move))) for move in moves]

    drivers = {
        "Production": (swing, output),
        "Prices": (swing, price),
        "Budget": (swing, replanned("budget", swing)),
        "Operating costs": (swing, costs),
        "Interest rates": (rate_swing, replanned("rate", rate_swing)),
        "Inflation": (rate_swing, replanned("inflation", rate_swing)),
    }
    rows = []
    for driver, (change, (down, up)) in drivers.items():
        row: dict[str, Any] = {"Driver": driver, "Change": change}
        for name in down:
            row |= {f"{name} down": down[name], f"{name} up": up[name]}
        rows.append(row)
    rated = all(row[f"Equity IRR {side}"] is not None for row in rows for side in ("down", "up"))
    measure = "Equity IRR" if rated else "Equity NPV"
    rows.sort(key=lambda row: -abs(row[f"{measure} up"] - row[f"{measure} down"]))
    return pd.DataFrame(rows, dtype=object)


def _measures(results: Results, scenario: int = 0) -> dict[str, float | None]:
    return {
        "Equity IRR": first_irr(lambda: results.equity_irr, scenario),
        "Equity NPV": float(results.equity_npv[scenario]),
        "Project IRR": first_irr(lambda: results.project_irr, scenario),
        "Minimum DSCR": first(lambda: results.minimum_dscr, scenario),
    }


def target_price(
    project: Project, target_irr: float, price_element: str | None = None, on: str = "equity"
) -> float:
    """The price per MWh of one element of the stack, by default the first, that gives `target_irr`.

    A sculpted loan is sized again at each price, so
    that typing the answer in gives the target. An element priced by a table has the whole table scaled, and
    the answer is its price in the first year that it is paid.

    Args:
        project: The farm and its contracts.
        target_irr: The yearly rate wanted, as a fraction.
        price_element: The name of the row of prices to solve for.
        on: "equity", the owner's IRR after tax, or "project".
    """
    target_irr, on = checks.rate("target_irr", target_irr), checks.choice("on", on, TARGETS)
    names = [row.name for row in project.prices]
    position = (
        0 if price_element is None else names.index(checks.choice("price_element", price_element, names))
    )
    row = project.prices[position]
    quoted = _quoted(project, row)
    free = replace(project, financing=replace(project.financing, equity=None))
    factors = discount_factors(target_irr, project.timeline.times)

    @cache
    def at(price: float) -> Results:
        changed = replace(row, price=price) if row.table is None else scaled(row, price / quoted, "table")
        return run_model(
            replace(free, prices=(*free.prices[:position], changed, *free.prices[position + 1 :]))
        )

    def surplus(price: float) -> float:
        return float((at(price).equity_flows if on == "equity" else at(price).project_flows)[0] @ factors)

    failure = f"no price of {row.name!r} gives the {on} an IRR of {target_irr:.2%}"
    low = high = abs(quoted) or 1.0
    while surplus(high) < 0:
        low, high = high, high * (1.5 if high < 3 * abs(quoted) else 30)
        if high > HIGHEST_PRICE:
            raise NoSolutionError(f"{failure}: the return stays below it at any price")
    for lower in (0.7 * low, 0.3 * low, 0.0):
        if surplus(low) > 0:
            low, high = lower, low
    if surplus(low) > 0:
        raise NoSolutionError(f"{failure}: the return is above it even at a price of 0")
    price = float(scipy.optimize.brentq(surplus, low, high, xtol=1e-300, rtol=1e-10, disp=False))
    reached = first(lambda: at(price).equity_irr if on == "equity" else at(price).project_irr)
    if reached is None or abs(reached - target_irr) > 1e-6:
        raise NoSolutionError(f"{failure}: near {price:,.2f} the flows have several rates of return, or none")
    return price


def _quoted(project: Project, row: Price) -> float:
    """The price that the answer is compared with."""
    if row.table is None:
        return row.price or 0.0
    timeline = project.timeline
    begun = (timeline.elapsed > 12 * row.starts_after) & (timeline.numbers >= row.first_year)
    for year in timeline.numbers[begun & (timeline.numbers < len(row.table))]:
        if row.table[year] > 0:
            return row.table[year]
    raise InputError(f"the table of {row.name!r} holds no price above 0 to scale")
