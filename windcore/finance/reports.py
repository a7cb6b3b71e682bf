"""One case as tables. None stands for an empty cell, and "n/a" for a figure that does not exist."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from windcore import checks
from windcore.errors import NoSolutionError
from windcore.finance.figures import downside, first, first_irr, key_figures
from windcore.finance.ledger import Accounts
from windcore.finance.model import Results, run_model
from windcore.finance.project import Project
from windcore.finance.sensitivity import sensitivity_table, target_price

REPORTS = ("all", "years", "figures", "budget", "loans", "schedules", "cover", "sensitivity")
NOT_AVAILABLE = "n/a"

_BELOW_OPERATIONS = (
    "own_consumption operating_cash operating_result loan_costs cash_interest fiscal_depreciation tax profit "
    "interest_paid principal_paid early_repayment to_reserves bond_discount guarantee_account debt book_equity "
    "equity_flow"
)
PROJECT_LINES = (
    f"production sales other_income operating_costs provisions prepaid_costs depreciation {_BELOW_OPERATIONS} "
    "tax_losses cfads debt_service paid_in distributions repairs fixed_assets prepaid repair_reserve "
    "debt_reserve net_cash project_flow"
).split()
OWNER_LINES = f"received share_of_profit stake {_BELOW_OPERATIONS}".split()
_SCHEDULE_LINES = ("interest", "indexation", "interest_paid", "principal_paid", "early_repayment", "debt")


def finance_report(
    project: Project,
    report: str = "all",
    *,
    target_irr: float | None = None,
    price_element: str | None = None,
    swing: float = 0.1,
    rate_swing: float = 0.01,
) -> pd.DataFrame:
    """One of the tables of the P50 case, or "all" of them side by side, from a single financial close.

    With `target_irr`, the figures include the price of `price_element` that gives the owner that return.
    """
    report = checks.choice("report", report, REPORTS)
    results = run_model(project)
    tables: dict[str, Callable[[], pd.DataFrame]] = {
        "years": lambda: yearly_table(results),
        "figures": lambda: _figures(results, target_irr, price_element),
        "budget": lambda: _budget(results),
        "loans": lambda: loan_table(results),
        "schedules": lambda: schedule_table(results),
        "cover": lambda: cover_table(results),
        "sensitivity": lambda: _or_not_available(sensitivity_table(results.plan, swing, rate_swing)),
    }
    made = [make().astype(object) for name, make in tables.items() if report in (name, "all")]
    length = max(len(table) for table in made)
    padded = {
        header: [*column, *[None] * (length - len(table))]
        for table in made
        for header, column in table.items()
    }
    return pd.DataFrame(padded, dtype=object)


def heading(line: str) -> str:
    """The header of a yearly line."""
    return "CFADS" if line == "cfads" else line.replace("_", " ").capitalize()


def yearly_table(results: Results) -> pd.DataFrame:
    """Every line of the first scenario's accounts: a row for the start, then one for each calendar year.

    Costs and payments are positive. The owner's columns are empty unless the owner holds shares.
    """
    plan = results.plan
    timeline, budget = plan.timeline, plan.budget
    opening = _opening(results.accounts) | {
        "fixed_assets": budget.investment,
        "prepaid": budget.total - budget.investment,
        "project_flow": -budget.total,
    }
    columns: dict[str, list[Any]] = {
        "Year": ["Start", *timeline.years.tolist()],
        "Date": list(timeline.dates),
        "Months": [0, *np.diff(timeline.elapsed, prepend=0).tolist()],
    }
    for line in PROJECT_LINES:
        columns[heading(line)] = [opening.get(line, 0.0), *results.lines[line][0].tolist()]
    columns["LLCR weight"] = [0.0, *plan.loan_life_weights.tolist()]
    owner = results.owner_accounts
    opening = _opening(owner) | {"stake": owner.funding.outlay} if owner else {}
    for line in OWNER_LINES:
        values = (
            [opening.get(line, 0.0), *owner.lines[line][0].tolist()]
            if owner
            else [None] * len(timeline.dates)
        )
        columns[f"Owner {line.replace('_', ' ')}"] = values
    return pd.DataFrame(columns, dtype=object)


def _opening(accounts: Accounts) -> dict[str, float]:
    funding = accounts.funding
    face = sum(loan.face for loan in funding.loans)
    return {
        "bond_discount": face - funding.debt,
        "guarantee_account": float(funding.guarantees[0]),
        "debt_reserve": funding.reserve,
        "net_cash": funding.terms.opening_cash,
        "debt": face,
        "book_equity": funding.equity,
        "equity_flow": -funding.equity,
    }


def _each_loan(results: Results) -> list[tuple[Any, dict[str, Any]]]:
    books = [accounts for accounts in (results.accounts, results.owner_accounts) if accounts]
    return [pair for accounts in books for pair in zip(accounts.funding.loans, accounts.loans, strict=True)]


def loan_table(results: Results) -> pd.DataFrame:
    """Each loan's size, and the year by which it is repaid or what is outstanding at the end of the life."""
    rows = []
    for schedule, lines in _each_loan(results):
        owed, loan = lines["debt"][0], schedule.loan
        repaid = "outstanding" if owed[-1] > 0 else int(results.plan.timeline.years[(owed > 0).sum()])
        rows.append((loan.name, loan.borrower, schedule.proceeds, schedule.face, repaid, float(owed[-1])))
    return pd.DataFrame(
        rows, columns=["Loan", "Borrower", "Proceeds", "Face value", "Repaid in", "Outstanding"]
    )


def schedule_table(results: Results) -> pd.DataFrame:
    """A row for each loan and each year in which it is owed. Balances include accrued interest."""
    rows = []
    for schedule, lines in _each_loan(results):
        opening = np.append(schedule.face, lines["debt"][0, :-1])
        for year in np.flatnonzero(opening > 0):
            moves = [float(lines[line][0, year]) for line in _SCHEDULE_LINES]
            rows.append(
                (schedule.loan.name, int(results.plan.timeline.years[year]), float(opening[year]), *moves)
            )
    moves_headers = ["Interest charged", "Indexation", "Paid as interest", "Paid as principal", "Paid early"]
    return pd.DataFrame(
        rows, columns=["Schedule", "Loan year", "Opening balance", *moves_headers, "Closing balance"]
    )


def cover_table(results: Results) -> pd.DataFrame:
    """The DSCR of each year that has debt service, in the first scenario and at the lender's P-level."""
    due = ~np.ma.getmaskarray(results.dscr)[0]
    columns = {
        "Service year": results.plan.timeline.years,
        "Cash for service": results.cfads[0],
        "Service to cover": results.service_to_cover[0],
        "DSCR": results.dscr[0],
        "DSCR at the P-level": downside(results.plan).dscr[0],
    }
    return pd.DataFrame({header: values[due].tolist() for header, values in columns.items()}, dtype=object)


def _budget(results: Results) -> pd.DataFrame:
    plan = results.plan
    return pd.DataFrame(
        {"Budget line": [line.name for line in plan.project.budget], "Amount": plan.budget.amounts}
    )


def _figures(results: Results, target_irr: float | None, price_element: str | None) -> pd.DataFrame:
    project, low = results.plan.project, downside(results.plan)
    figures: dict[str, Any] = key_figures(results).labelled()
    figures["Yearly production at the P-level"] = float(low.lines["production"].sum()) / project.life
    figures["Equity IRR at the P-level"] = first_irr(lambda: low.equity_irr)
    figures["Minimum DSCR at the P-level"] = first(lambda: low.minimum_dscr)
    figures["LLCR at the P-level"] = first(lambda: low.llcr)
    figures["Discount rate"] = project.discount_rate
    figures["Equity discount rate"] = project.equity_rate
    figures["Covenant DSCR"] = project.financing.covenant_dscr
    price, remark = None, "No target IRR is given."
    if target_irr is not None:
        try:
            price = target_price(project, target_irr, price_element)
            element = price_element or project.prices[0].name
            remark = f"That price of {element!r} gives an equity IRR of {target_irr:.2%}."
        except NoSolutionError as error:
            remark = f"There is {error}."
    figures |= {"Price for the target IRR": price, "Remark on the price": remark[:255]}
    return _or_not_available(
        pd.DataFrame({"Figure": list(figures), "Value": list(figures.values())}, dtype=object)
    )


def _or_not_available(table: pd.DataFrame) -> pd.DataFrame:
    return table.map(lambda value: NOT_AVAILABLE if value is None else value)
