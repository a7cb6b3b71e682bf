"""Run a financed project through any number of production scenarios at once."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

from windcore import checks
from windcore.checks import Floats
from windcore.errors import InputError, NoSolutionError
from windcore.finance.funding import Funding
from windcore.finance.ledger import Accounts, keep_accounts
from windcore.finance.loans import between_payments
from windcore.finance.operations import Lines, operating_lines, own_consumption, with_hedge, with_other_income
from windcore.finance.plan import Plan, plan_project
from windcore.finance.project import Project
from windcore.finance.returns import discount_factors, scenario_irr
from windcore.finance.timeline import Timeline

MAX_SCENARIO_PERIODS = 2_000_000


@dataclass(frozen=True)
class Results:
    """The accounts of every scenario. Arrays by period are scenarios × periods; the others have one value each.

    `accounts` are the project's, and `owner_accounts` those of a shareholder or a member. Returns on equity
    are the owner's, after tax; cover ratios are those of the project's senior loans.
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
        """Cash available for debt service: income less operating costs, provisions, tax paid and working capital."""
        return self.accounts.cfads

    @property
    def debt_service(self) -> Floats:
        """Interest and principal due. Early repayments do not count."""
        return self.lines["debt_service"]

    @property
    def service_to_cover(self) -> Floats:
        """`debt_service`, or the interest due if that is more, prorated to the months that the period operates."""
        return self._between_payments(self.accounts.service_to_cover)

    @property
    def cash_for_service(self) -> Floats:
        """`cfads`, averaged from one payment to the next where a loan is not paid in every period."""
        return self._between_payments(self.cfads)

    def _between_payments(self, amounts: Floats) -> Floats:
        return between_payments(self.plan.timeline, self.plan.funding.loans, amounts)

    @cached_property
    def project_flows(self) -> Floats:
        """The budget as it is spent, then each period's cash before financing and tax, on `plan.timeline.dates`."""
        operating = np.broadcast_to(self.accounts.operations["project_flow"], self.cfads.shape)
        return np.hstack([np.tile(0 - self.plan.funding.drawdown.spending, (len(operating), 1)), operating])

    @cached_property
    def equity_flows(self) -> Floats:
        """The owner's equity as it is paid in, then each period's cash to the owner, on `plan.timeline.dates`."""
        return (self.owner_accounts or self.accounts).equity_flows

    @cached_property
    def project_irr(self) -> Floats:
        """-1 where the flows make a loss at every rate."""
        return scenario_irr(self.project_flows, self.plan.timeline.times)

    @cached_property
    def equity_irr(self) -> Floats:
        """-1 where the owner makes a loss at every rate. An error if the owner puts nothing at stake."""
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
    def _ratios(self) -> Floats:
        """`dscr`, infinite where it is masked."""
        return cover_ratios(self.cash_for_service, service_due(self))

    @cached_property
    def dscr(self) -> np.ma.MaskedArray:
        """`cash_for_service` / `service_to_cover`, masked in the periods in which no senior loan runs."""
        idle = np.isinf(self._ratios)
        return np.ma.MaskedArray(np.where(idle, 0, self._ratios), idle)

    @cached_property
    def is_serviced(self) -> bool:
        """Whether every scenario has some debt service, and so a cover ratio."""
        return bool(np.isfinite(self._ratios.min(axis=1)).all())

    @property
    def minimum_dscr(self) -> Floats:
        self._require_service()
        return self._ratios.min(axis=1)

    @property
    def mean_dscr(self) -> Floats:
        self._require_service()
        return self.dscr.mean(axis=1).filled()

    @property
    def minimum_dscr_year(self) -> NDArray[np.int64]:
        """The first calendar year that has the lowest ratio, rounding apart."""
        lowest = (self.dscr <= self.minimum_dscr[:, None] + 1e-7).filled(False)
        return self.plan.timeline.years[lowest.argmax(axis=1)]

    @property
    def llcr(self) -> Floats:
        """The present value of the cash available until the last maturity / the debt, at the start."""
        self._require_service()
        return self.cfads @ self.plan.loan_life_weights / self.plan.funding.debt

    def breaches(self, covenant: float | None = None) -> NDArray[np.bool_]:
        """The periods in which the DSCR is under `covenant`, by default the project's own."""
        level = self.plan.project.financing.covenant_dscr if covenant is None else covenant
        return self._ratios < checks.number("covenant", level) - 1e-7

    def _require_service(self) -> None:
        if not self.is_serviced:
            raise NoSolutionError("the project has no debt service, so it has no cover ratio")


def service_due(results: Results) -> Floats:
    """`service_to_cover`, 0 in a period with none to speak of. One row, unless loans are repaid early."""
    service = results.accounts.service_to_cover
    service = results._between_payments(service if service.strides[0] else service[:1])
    return service * (service > 1e-12 * results.plan.funding.uses)


def cover_ratios(cash: Floats, service: Floats) -> Floats:
    """Cash over `service_due`, infinite where none is due."""
    ratios = np.divide(cash, np.where(service > 0, service, 1), order="F")
    ratios += np.where(service > 0, 0, np.inf)
    return ratios


def run_model(
    project: Project | Plan,
    production: ArrayLike | None = None,
    extra_cash_flows: ArrayLike | None = None,
    index: ArrayLike | None = None,
) -> Results:
    """The accounts of a project, with its loans as sized at financial close.

    Each array is scenarios × periods, or a single row that all scenarios share.

    Args:
        project: The farm, or its `Plan`, to size the loans once for many runs.
        production: MWh; by default `plan.production`, the P50.
        extra_cash_flows: More taxable operating income, in the currency.
        index: The wind index that settles the project's hedge, in points; by default the level expected.
    """
    plan = project if isinstance(project, Plan) else plan_project(project)
    timeline, expected = plan.timeline, plan.project.hedging.hedge_index
    given = {
        "production": (plan.production if production is None else production, 0),
        "extra_cash_flows": (
            np.zeros(timeline.size) if extra_cash_flows is None else extra_cash_flows,
            -checks.LARGEST,
        ),
        "index": (np.full(timeline.size, expected) if index is None else index, 0),
    }
    tables = {name: _scenarios(name, values, timeline, least) for name, (values, least) in given.items()}
    checks.same_length(**{name: table for name, table in tables.items() if len(table) > 1})
    output, extra, index = tables.values()
    if output[:, timeline.months == 0].any():
        raise InputError(f"production must be 0 in {timeline.years[0]}, which has no month of operation")
    output = np.asfortranarray(np.broadcast_to(output, (max(map(len, tables.values())), timeline.size)))
    operations = with_hedge(plan.project, operating_lines(plan.project, plan.budget, output), index)
    return run_financing(
        plan, operations if extra_cash_flows is None else with_other_income(operations, extra)
    )


def run_financing(plan: Plan, operations: Lines) -> Results:
    """`run_model` from the operating lines down, to try several loans or hedges on the same scenarios."""
    return Results(plan, keep_accounts(plan.funding, operations))


def _scenarios(name: str, values: ArrayLike, timeline: Timeline, minimum: float) -> Floats:
    unit = "year" if timeline.step == 12 else "period"
    try:
        table = np.atleast_2d(np.asarray(values, dtype=np.float64))
    except (TypeError, ValueError):
        raise InputError(f"{name} must be a table of numbers") from None
    if table.ndim != 2 or table.shape[1] != timeline.size or not table.size:
        raise InputError(
            f"{name} must have one column for each of {timeline.size} {unit}s, not the shape {table.shape}"
        )
    checks.within_limit(f"scenarios times {unit}s", table.size, MAX_SCENARIO_PERIODS)
    wrong = ~((table >= minimum) & (table <= checks.LARGEST))
    if wrong.any():
        scenario, period = np.argwhere(wrong)[0]
        checks.number(
            f"{name} in scenario {scenario + 1}, {unit} {period},", table[scenario, period], minimum
        )
    return np.asfortranarray(table)  # The ledger reads one period at a time.


def _owner_accounts(project: Project, funding: Funding, whole: Lines) -> Accounts:
    """A holder's books, with the stake carried at cost plus its share of profits less what it has paid out.

    A cooperative is transparent: its members are taxed on their share of its income. A shareholder is taxed
    on distributions as far as profits cover them; the rest is a return of capital.
    """
    stake = project.stake
    received, profit = stake * whole["equity_flow"], stake * (whole["profit"] + whole["shareholder_interest"])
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
        lines["taxable_financial"] = stake * (
            whole["cash_interest"] - whole["loan_costs"] + whole["shareholder_interest"]
        )
        lines["credit_pledged"] = stake * whole["members_credit"]
    else:
        covered = np.minimum(np.cumsum(received, axis=1), np.cumsum(profit, axis=1))
        lines["taxable_operating"] = np.diff(np.maximum.accumulate(np.maximum(covered, 0), axis=1), prepend=0)
    return keep_accounts(funding, lines)
