"""One case as tables. None stands for an empty cell, and "n/a" for a figure that does not exist."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from windcore import checks
from windcore.errors import InputError, NoSolutionError
from windcore.finance.alerts import faults, finance_alerts
from windcore.finance.cases import break_even_table
from windcore.finance.energy import LASTING_ERRORS, NAMED_LOSSES
from windcore.finance.figures import downside, first, first_irr, key_figures
from windcore.finance.model import Results, run_model
from windcore.finance.project import Project
from windcore.finance.sensitivity import sensitivity_table, target_price
from windcore.finance.statements import by_year, heading, period_table, year_labels, yearly_table

_ALL = ("years", "figures", "budget", "loans", "schedules", "cover", "sensitivity")
REPORTS = (
    "all",
    *_ALL,
    "statements",
    "dscr",
    "periods",
    "facility",
    "repayments",
    "sizing",
    "yield",
    "p-levels",
    "break-even",
    "alerts",
)
NOT_AVAILABLE = "n/a"
P_LEVELS = (0.5, 0.75, 0.9, 0.99)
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
    """Tables of the P50 case, side by side, from a single financial close.

    Args:
        project: The farm and its contracts.
        report: One of `REPORTS`, or several with commas between. "all" is the seven from "years" to "sensitivity".
        target_irr, price_element: Add to the figures the price of that row which gives the owner that yearly return.
        swing, rate_swing: The moves of the sensitivities, as fractions.
    """
    names = [checks.choice("report", name, REPORTS) for name in str(report).split(",")]
    results = run_model(project)
    tables: dict[str, Callable[[], pd.DataFrame]] = {
        "years": lambda: yearly_table(results),
        "figures": lambda: _figures(results, target_irr, price_element),
        "budget": lambda: _budget(results),
        "loans": lambda: loan_table(results),
        "schedules": lambda: schedule_table(results),
        "cover": lambda: cover_table(results),
        "sensitivity": lambda: or_not_available(sensitivity_table(results.plan, swing, rate_swing)),
        "statements": lambda: yearly_table(results, detail=True),
        "dscr": lambda: _dated_cover(results),
        "periods": lambda: period_table(results),
        "facility": lambda: _facility(results),
        "repayments": lambda: _repayments(results),
        "sizing": lambda: _sizing(results),
        "yield": lambda: _yield(project),
        "p-levels": lambda: p_level_table(project),
        "break-even": lambda: or_not_available(break_even_table(results.plan)),
        "alerts": lambda: pd.DataFrame({"Alert": finance_alerts(results)}),
    }
    made = [tables[each]() for name in names for each in (_ALL if name == "all" else [name])]
    length, columns = max(1, *map(len, made)), {}
    for table in made:
        for header, column in zip(table.columns, table.to_numpy(dtype=object).T.tolist(), strict=True):
            if header in columns:
                raise InputError(
                    f"report: two of those tables have a column {header!r}; ask for them in two calls"
                )
            columns[header] = column + [None] * (length - len(table))
    return pd.DataFrame(np.array(list(columns.values()), dtype=object).T, columns=list(columns), dtype=object)


def p_level_table(project: Project) -> pd.DataFrame:
    """The P50, P75, P90 and P99 in MWh a year: of the first year, and of the mean of the first ten, which degrades.

    Args:
        project: The farm, with its uncertainty budget.
    """
    aged = float(np.mean((1 - project.energy.degradation) ** np.arange(10)))
    rows = [
        (
            f"P{100 * level:g}",
            project.p50_mwh * project.level(level),
            aged * project.p50_mwh * project.level(level, 10),
        )
        for level in P_LEVELS
    ]
    return pd.DataFrame(rows, columns=["Exceedance", "One year", "Ten years"])


def _yield(project: Project) -> pd.DataFrame:
    """From gross to net, each loss with the MWh left after it; then the uncertainty budget, in MWh too."""
    energy, left = project.energy, project.yield_mwh
    rows: list[tuple[str, float | None, float]] = [("Gross yield", None, left)]
    for name, share in (
        *((name, getattr(energy, name)) for name in NAMED_LOSSES),
        ("margin", project.margin),
    ):
        rows.append((heading(name), share, -share * left))
        left *= 1 - share
    deviations = {
        **{heading(name): getattr(energy, name) for name in LASTING_ERRORS},
        "Lasting errors together": energy.lasting,
        **{
            heading(name): getattr(energy, name)
            for name in ("wind_variability", "other_variability", "outages")
        },
        "Yearly variation together": energy.yearly,
        "Uncertainty of one year": project.deviation(),
        "Uncertainty of ten years": project.deviation(10),
    }
    rows += [
        ("Net yield, P50", None, left),
        *((name, share, share * left) for name, share in deviations.items()),
    ]
    return pd.DataFrame(rows, columns=["Yield line", "Share", "MWh a year"], dtype=object)


def _facility(results: Results) -> pd.DataFrame:
    """The uses and the sources of the funds, and what a model that holds the debt needs to know of it."""
    plan, funding, drawdown = results.plan, results.plan.funding, results.plan.funding.drawdown
    terms = {
        "Budget before grants": plan.budget.total + plan.budget.grants,
        "Interest in construction": float(drawdown.interest.sum()),
        "Arrangement fees": float(drawdown.arrangement_fees.sum()),
        "Commitment fees": float(drawdown.commitment_fees.sum()),
        "Debt service reserve": funding.reserve,
        "Opening cash and guarantees": funding.reserves - funding.reserve,
        "Senior debt": funding.debt,
        "Junior debt": funding.bank_debt - funding.debt,
        "Grants": plan.budget.grants,
        "Shareholder loans": funding.equity - funding.share_capital,
        "Share capital": funding.share_capital,
        "Debt share": drawdown.debt_share,
        "Binding test": plan.sizing.binding if plan.sizing else "None: the debt is given",
        "Financial close": plan.timeline.ends[0],
        "Commissioning": plan.timeline.start,
    }
    return pd.DataFrame({"Facility line": list(terms), "Facility value": list(terms.values())}, dtype=object)


def _repayments(results: Results) -> pd.DataFrame:
    """The principal of each payment of the sculpted loan, under the name of the setting that holds it."""
    sculpted = [each.balances for each in results.plan.funding.loans if each.loan.kind == "sculpted"]
    principal = (0 - np.diff(sculpted[0])).tolist() if sculpted else []
    return pd.DataFrame(
        {"Payment": [f"repayment_{n}" for n in range(1, len(principal) + 1)], "Repayment": principal}
    )


def _sizing(results: Results) -> pd.DataFrame:
    sizing = results.plan.sizing
    tests = sizing.allowed.items() if sizing else ()
    rows = [(name, debt, "yes" if sizing and name == sizing.binding else "no") for name, debt in tests]
    return pd.DataFrame(rows, columns=["Sizing test", "Debt allowed", "Binds"])


def _each_loan(results: Results) -> list[tuple[Any, dict[str, Any]]]:
    books = [accounts for accounts in (results.accounts, results.owner_accounts) if accounts]
    return [
        pair for accounts in books for pair in zip(accounts.funding.all_loans, accounts.loans, strict=True)
    ]


def loan_table(results: Results) -> pd.DataFrame:
    """Each loan's size, and the year by which it is repaid or what is outstanding at the end of the life.

    Args:
        results: The accounts, from `run_model`.
    """
    rows = []
    for schedule, lines in _each_loan(results):
        owed, loan = lines["debt"][0], schedule.loan
        repaid = "outstanding" if owed[-1] > 0 else int(results.plan.timeline.years[(owed > 0).sum()])
        rows.append((loan.name, loan.borrower, schedule.proceeds, schedule.face, repaid, float(owed[-1])))
    return pd.DataFrame(
        rows, columns=["Loan", "Borrower", "Proceeds", "Face value", "Repaid in", "Outstanding"]
    )


def schedule_table(results: Results) -> pd.DataFrame:
    """A row for each loan and each year in which it is owed. Balances include accrued interest.

    Args:
        results: The accounts, from `run_model`.
    """
    rows, years = [], year_labels(results)
    for schedule, lines in _each_loan(results):
        moves = np.array([by_year(results, line, lines[line][0]) for line in _SCHEDULE_LINES])
        opening = np.append(schedule.face, moves[-1, :-1])
        for year in np.flatnonzero(opening > 0):
            rows.append((schedule.loan.name, years[year], float(opening[year]), *moves[:, year].tolist()))
    moves_headers = ["Interest charged", "Indexation", "Paid as interest", "Paid as principal", "Paid early"]
    return pd.DataFrame(
        rows, columns=["Schedule", "Loan year", "Opening balance", *moves_headers, "Closing balance"]
    )


def cover_table(results: Results) -> pd.DataFrame:
    """The DSCR of each period in which a senior loan runs, in the first scenario and in the lender's sizing case.

    Args:
        results: The accounts, from `run_model`.
    """
    due = ~np.ma.getmaskarray(results.dscr)[0]
    columns = {
        "Service year": results.plan.timeline.years,
        "Cash for service": results.cash_for_service[0],
        "Service to cover": results.service_to_cover[0],
        "DSCR": results.dscr[0],
        "DSCR at the P-level": downside(results.plan).dscr[0],
    }
    return pd.DataFrame({header: values[due].tolist() for header, values in columns.items()}, dtype=object)


def _dated_cover(results: Results) -> pd.DataFrame:
    timeline, due = results.plan.timeline, ~np.ma.getmaskarray(results.dscr)[0]
    return cover_table(results).assign(**{"Service date": np.array(timeline.ends[-timeline.size :])[due]})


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
    remark = next(faults(results), remark)  # The one text that the first template's summary shows.
    figures |= {"Price for the target IRR": price, "Remark on the price": remark[:255]}
    return or_not_available(
        pd.DataFrame({"Figure": list(figures), "Value": list(figures.values())}, dtype=object)
    )


def or_not_available(table: pd.DataFrame) -> pd.DataFrame:
    return table.map(lambda value: NOT_AVAILABLE if value is None else value)
