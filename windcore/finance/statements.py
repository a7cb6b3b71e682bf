"""The first scenario's accounts as tables, by period and by year. Costs and payments are positive."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd

from windcore.checks import Floats
from windcore.finance.ledger import Accounts
from windcore.finance.model import Results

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
DETAIL_LINES = (  # noqa: SIM905
    "fixed_price_sales difference_sales merchant_sales supplements other_sales hedge_premium hedge_settlement "
    "credits credits_kept_out to_working_capital working_capital tax_paid tax_payable interest_not_deducted "
    "unpaid_interest accrued_service locked_up junior_interest junior_paid junior_overdue junior_debt "
    "shareholder_interest shareholder_paid shareholder_overdue shareholder_debt"
).split()
OWNER_LINES = f"received share_of_profit stake {_BELOW_OPERATIONS}".split()
_BALANCES = (  # noqa: SIM905
    "bond_discount guarantee_account debt book_equity tax_losses fixed_assets prepaid repair_reserve "
    "debt_reserve net_cash stake working_capital tax_payable interest_not_deducted accrued_service "
    "junior_overdue junior_debt shareholder_overdue shareholder_debt"
).split()


def heading(line: str) -> str:
    """The header of a line."""
    return "CFADS" if line == "cfads" else line.replace("_", " ").capitalize()


def by_year(results: Results, line: str, values: np.ndarray) -> np.ndarray:
    """A line's sum over each year's periods or, for a balance, its value in the last."""
    periods = values.reshape(-1, results.plan.timeline.periods_a_year)
    return periods[:, -1] if line in _BALANCES else periods.sum(axis=1)


def year_labels(results: Results) -> list[int]:
    """The calendar year in which each year of the project ends."""
    timeline = results.plan.timeline
    return timeline.years[timeline.periods_a_year - 1 :: timeline.periods_a_year].tolist()


def yearly_table(results: Results, detail: bool = False) -> pd.DataFrame:
    """The first scenario's accounts: a row for the start, which sums up the construction, then one for each year.

    The owner's columns are empty unless the owner holds shares.

    Args:
        results: The accounts, from `run_model`.
        detail: Add revenue by line, the hedge, working capital, tax unpaid and the loans behind the senior ones.
    """
    plan, timeline, owner = results.plan, results.plan.timeline, results.owner_accounts

    def columns(accounts: Accounts, lines: list[str]) -> dict[str, list[Any]]:
        built = _construction(results, accounts)
        opening = {line: values[-1] if line in _BALANCES else values.sum() for line, values in built.items()}
        return {
            line: [float(opening.get(line, 0)), *by_year(results, line, accounts.lines[line][0]).tolist()]
            for line in lines
        }

    table: dict[str, list[Any]] = {
        "Year": ["Start", *year_labels(results)],
        "Date": timeline.dates[timeline.building.size - 1 :: timeline.periods_a_year],
        "Months": [0, *by_year(results, "months", timeline.months).tolist()],
        **{heading(line): values for line, values in columns(results.accounts, PROJECT_LINES).items()},
        "LLCR weight": [
            0.0,
            *(by_year(results, "weight", plan.loan_life_weights) / timeline.periods_a_year).tolist(),
        ],
    }
    owners = columns(owner, OWNER_LINES) if owner else dict.fromkeys(OWNER_LINES, [None] * len(table["Year"]))
    table |= {f"Owner {line.replace('_', ' ')}": values for line, values in owners.items()}
    if detail:
        table |= {heading(line): values for line, values in columns(results.accounts, DETAIL_LINES).items()}
    return pd.DataFrame(table, dtype=object)


def period_table(results: Results) -> pd.DataFrame:
    """The first scenario's accounts: a row for financial close, then one for the end of each period.

    Period 0 ends on the day of commissioning, and those of construction count up to it. Flows fall on `Date`, and
    balances are those at `Period end`. A DSCR that does not exist is None.

    Args:
        results: The accounts, from `run_model`.
    """
    timeline, funding = results.plan.timeline, results.plan.funding
    lead, drawdown = timeline.building.size, funding.drawdown
    built, before, after = _construction(results, results.accounts), np.zeros(lead), np.zeros(timeline.size)
    senior = funding.debt / (funding.bank_debt or 1)
    funded = {
        "Spending": drawdown.spending,
        "Arrangement fee": drawdown.arrangement_fees,
        "Commitment fee": drawdown.commitment_fees,
        "Interest in construction": drawdown.interest,
        "Reserves funded": drawdown.reserves,
        "Senior drawn": senior * drawdown.drawn,
        "Junior drawn": (1 - senior) * drawdown.drawn,
        "Equity drawn": funding.equity_calls,
    }
    table: dict[str, Any] = {
        "Period": np.arange(1 - lead, timeline.size + 1),
        "Period end": timeline.ends,
        "Date": timeline.dates,
        "Time": timeline.times,
        "Months": np.append(np.diff(timeline.building, prepend=0), timeline.months),
        "Project year": np.append(before, timeline.numbers),
        **{header: np.append(values, after) for header, values in funded.items()},
        **{
            heading(line): np.append(built.get(line, before), results.lines[line][0])
            for line in (*PROJECT_LINES, *DETAIL_LINES)
        },
        "Owner's flow": results.equity_flows[0],
        "LLCR weight": np.append(before, results.plan.loan_life_weights),
        "DSCR": [None] * lead + results.dscr[0].tolist(),
    }
    return pd.DataFrame(
        {header: np.asarray(values, dtype=object) for header, values in table.items()}, dtype=object
    )


def _construction(results: Results, accounts: Accounts) -> dict[str, Floats]:
    """The lines that are not nothing before commissioning. Until then all that is spent is a fixed asset."""
    funding, budget = accounts.funding, results.plan.budget
    drawdown, calls = funding.drawdown, funding.equity_calls
    lent, paid_in = (
        np.cumsum(drawdown.drawn) / (funding.bank_debt or 1),
        np.cumsum(calls) / (funding.equity or 1),
    )
    last = (np.arange(calls.size) == calls.size - 1).astype(np.float64)
    face, prepaid = sum(loan.face for loan in funding.loans), budget.total - budget.investment
    expensed = 0 if accounts is results.accounts else funding.financing_costs
    return {
        "fixed_assets": np.cumsum(drawdown.spending + drawdown.financing_costs) - last * prepaid,
        "prepaid": last * prepaid,
        "stake": np.cumsum(drawdown.spending),
        "bond_discount": lent * (face - funding.debt),
        "guarantee_account": last * funding.guarantees[0],
        "debt_reserve": last * funding.reserve,
        "net_cash": last * funding.terms.opening_cash,
        "debt": lent * face,
        "junior_debt": lent * (funding.bank_debt - funding.debt),
        "shareholder_debt": paid_in * (funding.equity - funding.share_capital),
        "book_equity": np.cumsum(calls)
        - paid_in * (funding.equity - funding.share_capital)
        - last * expensed,
        "equity_flow": 0 - calls,
        "project_flow": 0 - drawdown.spending,
    }
