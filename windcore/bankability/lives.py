"""Scenarios of a farm's life: its index, and the output that strays from it."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from windcore import DEFAULT_SEED, checks
from windcore.bankability.choices import DEFAULT_PATHS
from windcore.checks import Floats
from windcore.errors import InputError
from windcore.finance import Plan, Project, Results, loans, plan_project
from windcore.finance.ledger import keep_accounts
from windcore.finance.model import MAX_SCENARIO_PERIODS, run_financing, service_due
from windcore.finance.operations import Lines, operating_lines, with_other_income
from windcore.finance.sales import sales_lines
from windcore.hedging import Drift, Law, simulate_index
from windcore.hedging.history import require_points

MAX_PATHS = 50_000


@dataclass(frozen=True)
class Basis:
    """How a year's output, in points of the P50, follows the index:

        output = 100 + hedge_ratio x (index - its expected value) + yearly error + lasting error

    Both errors are normal. `basis_risk` is the deviation of the one drawn each year, and `yield_error` that of the one
    drawn once for the whole life: the P50 itself being wrong. With `outage_chance` a year, an outage takes
    `outage_share` of that year's output, the P50 allowing for its mean. No contract on the index covers any of them.
    """

    basis_risk: float = 3.0
    yield_error: float = 0.0
    hedge_ratio: float = 1.0
    outage_chance: float = 0.0
    outage_share: float = 0.0

    @classmethod
    def of(cls, project: Project) -> Basis:
        """The errors and outages of the project's uncertainty budget, or the defaults if it has none."""
        energy = project.energy
        if not energy.deviation():
            return cls()
        return cls(
            100 * energy.other_variability,
            100 * energy.lasting,
            1.0,
            energy.outage_chance,
            energy.outage_share,
        )

    def __post_init__(self) -> None:
        checks.number("basis_risk, in points,", self.basis_risk, 0, 50)
        checks.number("yield_error, in points,", self.yield_error, 0, 50)
        checks.number("hedge_ratio", self.hedge_ratio, 0, 5)
        if (
            checks.fraction("outage_chance", self.outage_chance)
            * checks.fraction("outage_share", self.outage_share)
            == 1
        ):
            raise InputError("outages cannot take all the output of every year")


@dataclass(frozen=True, eq=False)
class Lives:
    """Scenarios x periods of the year's index and of MWh. Every hedge is tried on them, in place of the project's own.

    `point_values` is what one point is worth in each period: 1% of that period's sales at the P50.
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

    def only(self, scenarios: NDArray[np.intp]) -> Lives:
        """Some of the scenarios."""
        index, production = (each.T.take(scenarios, axis=1).T for each in (self.index, self.production))
        return replace(self, index=index, production=production)

    @cached_property
    def _operations(self) -> Lines:
        return operating_lines(self.plan.project, self.plan.budget, self.production)

    def run(self, cash_flows: Floats | None = None, plan: Plan | None = None) -> Results:
        """The accounts with a hedge's `cash_flows`, under another `plan` for the same farm if one is given."""
        operations = self._operations
        if cash_flows is not None:
            operations = with_other_income(operations, cash_flows)
        return run_financing(plan or self.plan, operations)

    def cover(self, cash_flows: Floats | None = None, plan: Plan | None = None) -> tuple[Floats, Floats]:
        """`run`'s cash for service and service to cover, until the last maturity. A search needs no more, and this
        is quicker. Both are 0 in a period with no service, and the cash is the caller's to overwrite."""
        plan, timeline = plan or self.plan, self.plan.timeline
        periods = min(
            math.ceil(self.loan_years + timeline.by_calendar) * timeline.periods_a_year, timeline.size
        )
        periods = max(min(periods + timeline.years_late, timeline.size), timeline.periods_a_year)
        results = Results(plan, keep_accounts(plan.funding, self._operations, periods, income=cash_flows))
        cash, service = results.cash_for_service, service_due(results)
        return cash if service.all() else np.multiply(cash, service > 0, out=cash), service

    def share_error(self, share: float) -> float:
        """The standard error of a share of the paths."""
        return math.sqrt(share * (1 - share) / self.paths)


def run_briefly(lives: Lives, cash_flows: Floats | None, plan: Plan) -> Results:
    """`lives.run`, but quicker, and good only for the cover ratios and the returns on equity."""
    if plan.owner_funding:  # The owner's books follow from all the lines of the project's.
        return lives.run(cash_flows, plan)
    return Results(plan, keep_accounts(plan.funding, lives._operations, brief=True, income=cash_flows))


def simulate_lives(
    project: Project | Plan,
    law: Law,
    basis: Basis | None = None,
    paths: int = DEFAULT_PATHS,
    seed: int = DEFAULT_SEED,
) -> Lives:
    """Draw each year's index, and the output that strays from it. Each of a year's periods takes its share.

    The P50 stays the project's own in every year, also where the index is expected to rise or fall.

    Args:
        project: The farm, or its `Plan`.
        law: The distribution of the index in points, from `fit_law`.
        basis: The errors that the index leaves; by default those of the project's uncertainty budget.
        paths, seed: How many scenarios, and the seed of their draws.
    """
    plan = project if isinstance(project, Plan) else plan_project(project)
    require_points([law.mean], "the scenarios are drawn from", "use WIND_INDEX, or divide by the mean")
    timeline = plan.timeline
    paths, years = checks.whole("paths", paths, minimum=100), timeline.size // timeline.periods_a_year
    checks.within_limit("paths", paths, min(MAX_PATHS, MAX_SCENARIO_PERIODS // timeline.size))
    basis = basis or Basis.of(plan.project)
    wind, yearly, lasting, outages = np.random.default_rng(checks.seed(seed)).spawn(4)
    index, expected = np.maximum(simulate_index(law, paths, years, wind), 0), np.full(years, law.mean)
    if isinstance(law, Drift):  # Its first coming year is the first with any operation.
        idle = int((timeline.months > 0).argmax())
        index, expected = (np.roll(each, idle, axis=-1) for each in (index, law.means(years)))
    output = 100 + basis.hedge_ratio * (index - expected)
    output += basis.basis_risk * yearly.standard_normal((paths, years))
    output += basis.yield_error * lasting.standard_normal((paths, 1))
    if chance := basis.outage_chance:
        output *= (1 - basis.outage_share * (outages.random((paths, years)) < chance)) / (
            1 - basis.outage_share * chance
        )
    index, output = (np.repeat(each, timeline.periods_a_year, axis=1) for each in (index, output))
    production = np.asfortranarray(np.maximum(output, 0) / 100 * plan.production)
    return Lives(
        plan,
        law,
        np.asfortranarray(index),
        production,
        np.maximum(sales_lines(plan.project, plan.production[None])["sales"][0], 0) / 100,
    )
