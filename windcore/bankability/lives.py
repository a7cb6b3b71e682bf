"""Simulated lives of a farm: its index, and the output that strays from it."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from windcore import DEFAULT_SEED, checks
from windcore.checks import Floats
from windcore.finance import Plan, Project, Results, loans, plan_project, run_model
from windcore.finance.model import MAX_SCENARIO_PERIODS, run_financing
from windcore.finance.operations import Lines, operating_lines, with_other_income
from windcore.hedging import Law, simulate_index
from windcore.hedging.history import require_points

DEFAULT_PATHS = 5_000
MAX_PATHS = 50_000


@dataclass(frozen=True)
class Basis:
    """How a year's output, in points of the P50, follows the index:

        output = 100 + hedge_ratio x (index - its mean) + yearly error + lasting error

    Both errors are normal. `basis_risk` is the deviation of the one drawn each year, and `yield_error` that of the one
    drawn once for the whole life: the P50 itself being wrong. No contract on the index covers either.
    """

    basis_risk: float = 3.0
    yield_error: float = 0.0
    hedge_ratio: float = 1.0

    def __post_init__(self) -> None:
        checks.number("basis_risk, in points,", self.basis_risk, 0, 50)
        checks.number("yield_error, in points,", self.yield_error, 0, 50)
        checks.number("hedge_ratio", self.hedge_ratio, 0, 5)


DEFAULT_BASIS = Basis()


@dataclass(frozen=True, eq=False)
class Lives:
    """Paths x calendar years of the index and of MWh. Every hedge is tried on the same ones.

    `point_values` is the money that one point is worth in each year: 1% of that year's sales at the P50.
    """

    plan: Plan
    law: Law
    index: Floats
    production: Floats
    point_values: Floats

    @property
    def paths(self) -> int:
        return len(self.index)

    @property
    def loan_years(self) -> float:
        """Years to the last maturity of the project's loans; 0 if it has no debt service."""
        drawn = [each for each in self.plan.funding.loans if each.proceeds > 0]
        if not any(each.service.any() or each.loan.rate > 0 for each in drawn):
            return 0.0
        return max(loans.term(self.plan.timeline, each.loan) for each in drawn)

    @cached_property
    def _operations(self) -> Lines:
        return operating_lines(self.plan.project, self.plan.budget, self.production)

    def run(self, cash_flows: Floats | None = None, plan: Plan | None = None) -> Results:
        """The accounts with a hedge's `cash_flows`, under another `plan` for the same farm if one is given."""
        operations = self._operations
        if cash_flows is not None:
            operations = with_other_income(operations, cash_flows)
        return run_financing(plan or self.plan, operations)

    def share_error(self, share: float) -> float:
        """The standard error of a share of the paths."""
        return math.sqrt(share * (1 - share) / self.paths)


def simulate_lives(
    project: Project | Plan,
    law: Law,
    basis: Basis = DEFAULT_BASIS,
    paths: int = DEFAULT_PATHS,
    seed: int = DEFAULT_SEED,
) -> Lives:
    """Draw each calendar year's index from `law`, which is in points, and the output from `basis`.

    The project's own `uncertainty` sizes its loan and plays no part here. A part year takes its year's index, pro rata.
    """
    plan = project if isinstance(project, Plan) else plan_project(project)
    require_points([law.mean], "a farm's life is simulated from", "use WIND_INDEX, or divide by the mean")
    timeline = plan.timeline
    paths, years = checks.whole("paths", paths, minimum=100), timeline.size // timeline.periods_a_year
    checks.within_limit("paths", paths, min(MAX_PATHS, MAX_SCENARIO_PERIODS // timeline.size))
    wind, yearly, lasting = np.random.default_rng(checks.seed(seed)).spawn(3)
    index = np.maximum(simulate_index(law, paths, years, wind), 0)
    output = 100 + basis.hedge_ratio * (index - law.mean)
    output += basis.basis_risk * yearly.standard_normal((paths, years))
    output += basis.yield_error * lasting.standard_normal((paths, 1))
    index, output = (np.repeat(each, timeline.periods_a_year, axis=1) for each in (index, output))
    production = np.asfortranarray(np.maximum(output, 0) / 100 * plan.production)
    return Lives(
        plan,
        law,
        np.asfortranarray(index),
        production,
        np.maximum(run_model(plan).lines["sales"][0], 0) / 100,
    )
