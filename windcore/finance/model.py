"""Run a financed project through any number of production scenarios at once."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

from windcore import checks
from windcore.checks import Floats
from windcore.errors import InputError, NoSolutionError
from windcore.finance.ledger import Accounts, Funding, keep_accounts
from windcore.finance.operations import Lines, operating_lines, own_consumption, with_other_income
from windcore.finance.plan import Plan, plan_project
from windcore.finance.project import Project
from windcore.finance.returns import discount_factors, scenario_irr

MAX_SCENARIO_YEARS = 2_000_000


@dataclass(frozen=True)
class Results:
    """The accounts of every scenario. Yearly arrays are scenarios × years; the others have one value each.

    `accounts` are the project's, and `owner_accounts` those of a shareholder or a member. Returns on equity
    are the owner's, after tax; cover ratios are the project's.
    """

    plan: Plan
    accounts: Accounts

    @cached_property
    def owner_accounts(self) -> Accounts | None:
        funding = self.plan.owner_funding
        return _owner_accounts(self.plan.project, funding, self.lines) if funding else None

    @property
    def lines(self) -> Lines:
        return self.accounts.lines

    @property
    def cfads(self) -> Floats:
        """Cash available for debt service: income less operating costs, provisions and tax."""
        return self.accounts.cfads

    @property
    def debt_service(self) -> Floats:
        """Interest and principal due. Early repayments do not count."""
        return self.lines["debt_service"]

    @property
    def service_to_cover(self) -> Floats:
        """`debt_service`, prorated where a year's payments are for more or fewer months than it operates."""
        return self.accounts.service_to_cover

    @cached_property
    def project_flows(self) -> Floats:
        """The budget, then each year's cash before financing and tax, on `plan.timeline.dates`."""
        yearly = self.lines["project_flow"]
        return np.hstack([np.full((len(yearly), 1), -self.plan.budget.total), yearly])

    @cached_property
    def equity_flows(self) -> Floats:
        """The owner's equity, then each year's cash to the owner, on `plan.timeline.dates`."""
        return (self.owner_accounts or self.accounts).equity_flows

    @cached_property
    def project_irr(self) -> Floats:
        """-1 where the flows lose money at every rate."""
        return scenario_irr(self.project_flows, self.plan.timeline.times)

    @cached_property
    def equity_irr(self) -> Floats:
        """-1 where the owner loses money at every rate. An error if the owner puts nothing at stake."""
        return scenario_irr(self.equity_flows, self.plan.timeline.times)

    @property
    def project_npv(self) -> Floats:
        return self.project_flows @ discount_factors(
            self.plan.project.discount_rate, self.plan.timeline.times
        )

    @property
    def equity_npv(self) -> Floats:
        return self.equity_flows @ discount_factors(self.plan.project.equity_rate, self.plan.timeline.times)

    @cached_property
    def dscr(self) -> np.ma.MaskedArray:
        """`cfads` / `service_to_cover`, masked in the years that have no debt service."""
        due = self.service_to_cover > 1e-12 * self.plan.funding.uses
        ratios = np.divide(self.cfads, self.service_to_cover, out=np.zeros(due.shape), where=due)
        return np.ma.MaskedArray(ratios, ~due)

    @property
    def minimum_dscr(self) -> Floats:
        return self._serviced().min(axis=1).filled()

    @property
    def mean_dscr(self) -> Floats:
        return self._serviced().mean(axis=1).filled()

    @property
    def minimum_dscr_year(self) -> NDArray[np.int64]:
        """The first calendar year that has the lowest ratio, rounding apart."""
        lowest = (self.dscr <= self.minimum_dscr[:, None] + 1e-7).filled(False)
        return self.plan.timeline.years[lowest.argmax(axis=1)]

    @property
    def llcr(self) -> Floats:
        """The present value of the cash available until the last maturity / the debt, at the start."""
        self._serviced()
        return self.cfads @ self.plan.loan_life_weights / self.plan.funding.debt

    def breaches(self, covenant: float | None = None) -> NDArray[np.bool_]:
        """The years in which the DSCR is under `covenant`, by default the project's own."""
        level = self.plan.project.financing.covenant_dscr if covenant is None else covenant
        return (self.dscr < checks.number("covenant", level) - 1e-7).filled(False)

    def _serviced(self) -> np.ma.MaskedArray:
        if not self.dscr.count(axis=1).all():
            raise NoSolutionError("the project has no debt service, so it has no cover ratio")
        return self.dscr


def run_model(
    project: Project | Plan, production: ArrayLike | None = None, extra_cash_flows: ArrayLike | None = None
) -> Results:
    """The accounts of a project, with its loans as sized at financial close.

    `production` is the MWh of each calendar year, scenarios × years; the default is `plan.production`, the
    P50, which is prorated in the first and last years. `extra_cash_flows`, such as a hedge's settlements
    less its premium, are taxable operating income. Either may be a single row, shared by all scenarios.
    Pass a `Plan` to size the loans once for many runs.
    """
    plan = project if isinstance(project, Plan) else plan_project(project)
    size = plan.timeline.size
    output = _scenarios("production", plan.production if production is None else production, size, 0)
    extra = np.zeros((1, size))
    if extra_cash_flows is not None:
        extra = _scenarios("extra_cash_flows", extra_cash_flows, size, -checks.LARGEST)
    if len(output) > 1 and len(extra) > 1:
        checks.same_length(production=output, extra_cash_flows=extra)
    if output[:, plan.timeline.fractions == 0].any():
        raise InputError(f"production must be 0 in {plan.timeline.years[0]}, which has no month of operation")
    output = np.asfortranarray(np.broadcast_to(output, (max(len(output), len(extra)), size)))
    return run_financing(plan, with_other_income(operating_lines(plan.project, plan.budget, output), extra))


def run_financing(plan: Plan, operations: Lines) -> Results:
    """`run_model` from the operating lines down, to try several loans or hedges on the same scenarios."""
    return Results(plan, keep_accounts(plan.timeline, plan.funding, operations))


def _scenarios(name: str, values: ArrayLike, years: int, minimum: float) -> Floats:
    try:
        table = np.atleast_2d(np.asarray(values, dtype=np.float64))
    except (TypeError, ValueError):
        raise InputError(f"{name} must be a table of numbers") from None
    if table.ndim != 2 or table.shape[1] != years or not table.size:
        raise InputError(
            f"{name} must have one column for each of {years} years, not the shape {table.shape}"
        )
    checks.within_limit("scenarios times years", table.size, MAX_SCENARIO_YEARS)
    wrong = ~((table >= minimum) & (table <= checks.LARGEST))
    if wrong.any():
        scenario, year = np.argwhere(wrong)[0]
        checks.number(f"{name} in scenario {scenario + 1}, year {year},", table[scenario, year], minimum)
    return np.asfortranarray(table)  # The ledger reads one year at a time.


def _owner_accounts(project: Project, funding: Funding, whole: Lines) -> Accounts:
    """A holder's books, with the stake carried at cost plus its share of profits less what it has paid out.

    A cooperative is transparent: its members are taxed on their share of its income. A shareholder is taxed
    on distributions as far as profits cover them; the rest is a return of capital.
    """
    stake = project.stake
    received, profit = stake * whole["equity_flow"], stake * whole["profit"]
    saved = own_consumption(project, whole["production"], whole["sales"])
    lines = {
        "received": received,
        "share_of_profit": profit,
        "own_consumption": saved,
        "operating_cash": received + saved,
        "operating_result": profit + saved,
        "stake": funding.outlay + np.cumsum(profit - received, axis=1),
    }
    if project.owner.cooperative:
        lines["taxable_operating"] = stake * whole["taxable_operating"]
        lines["taxable_financial"] = stake * (whole["cash_interest"] - whole["loan_costs"])
        lines["credit_pledged"] = stake * whole["members_credit"]
    else:
        covered = np.minimum(np.cumsum(received, axis=1), np.cumsum(profit, axis=1))
        lines["taxable_operating"] = np.diff(np.maximum.accumulate(np.maximum(covered, 0), axis=1), prepend=0)
    return keep_accounts(project.timeline, funding, lines)
