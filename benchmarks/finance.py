"""The finance model across 10,000 production scenarios, against one run of PySAM's Single Owner.

Both are given the same plain 25-year project with a loan, a reserve and tax. Our time covers financial close,
the accounts of every scenario, and each one's equity IRR, NPV and minimum DSCR; PySAM's is `execute` alone.
The same is then timed by half-years, and on the template's farm, which adds construction, three sizing tests, a
hedge, a lock-up, working capital and tax in arrears.
Each time is the shortest of several runs. Production varies by 9% a year, independently.
"""

from __future__ import annotations

import itertools
from dataclasses import replace
from typing import Any

import numpy as np
from PySAM import Singleowner

from benchmarks.timing import best_time, peak_megabytes, report
from windcore import finance
from workbooks.finance.sample import sample_tables

SCENARIOS = 10_000
MACRS_5 = (0.2, 0.32, 0.192, 0.1152, 0.1152, 0.0576)


def plain_project(*, sculpted: bool = False, tax_rate: float = 0.21) -> finance.Project:
    """A project under Single Owner's conventions: flows at year ends, nothing inflated or depreciated until year 1."""
    size: dict[str, Any] = {"kind": "sculpted"} if sculpted else {"kind": "annuity", "amount": 45e6}
    return finance.Project(
        turbines=10,
        rating_kw=5000,
        yield_mwh=148_920,
        commissioning_year=2025,
        life=25,
        timing="end",
        inflation=0.025,
        inflation_first_year=2,
        prices=(finance.Price("PPA", 62, growth=0.01),),
        budget=(finance.BudgetLine("Farm", 75e6, depreciation_class=1),),
        loans=(finance.Loan("Term loan", rate=0.05, years=18, **size),),
        costs=(finance.Cost("Capacity", "per kW", 40), finance.Cost("Production", "per MWh", 2)),
        depreciation=(finance.Depreciation("MACRS", 1, "rate table", table=(0, *MACRS_5)),),
        financing=finance.Financing(reserve_months=6, cash_rate=0.02, target_dscr=1.4),
        tax=finance.Tax(tax_rate),
    )


def single_owner(debt_share: float | None, tax_rate: float = 0.21) -> Any:
    """The same project in PySAM, ready to execute. With no `debt_share` of the total cost, the debt is sculpted."""
    model = Singleowner.default("WindPowerSingleOwner")
    values = {
        "gen": [17_000.0] * 8760,
        "degradation": [0],
        "system_capacity": 50_000,
        "total_installed_cost": 75e6,
        "ppa_price_input": [0.062],
        "ppa_escalation": 1,
        "inflation_rate": 2.5,
        "analysis_period": 25,
        "om_capacity": [40],
        "om_production": [2],
        "federal_tax_rate": [100 * tax_rate],
        "state_tax_rate": [0],
        "ptc_fed_amount": [0],
        "construction_financing_cost": 0,
        "cost_debt_fee": 0,
        "months_working_reserve": 0,
        "dscr_reserve_months": 6,
        "reserves_interest": 2,
        "debt_option": int(debt_share is None),
        "debt_percent": 100 * (debt_share or 0),
        "dscr": 1.4,
        "term_int_rate": 5,
        "term_tenor": 18,
        "depr_alloc_macrs_5_percent": 100,
        "depr_alloc_macrs_15_percent": 0,
        "depr_alloc_sl_15_percent": 0,
        "depr_alloc_sl_20_percent": 0,
        "depr_bonus_fed": 0,
        "depr_bonus_sta": 0,
    }
    for name, value in values.items():
        model.value(name, value)
    return model


def main() -> None:
    baseline = best_time(single_owner(0.6).execute, repeats=10)
    plain = plain_project()
    projects = {
        "plain project, yearly": plain,
        "plain project, half-yearly": replace(
            plain, periods="half-years", loans=(replace(plain.loans[0], payments_a_year=2),)
        ),
        "template's farm, half-yearly": finance.project_from_tables(**sample_tables()),
    }
    for name, project in projects.items():
        timeline = project.timeline
        factors = np.random.default_rng(1).normal(1, 0.09, (SCENARIOS, timeline.year_count))[
            :, timeline.numbers
        ]
        names = (f"run {number}" for number in itertools.count())

        def run(
            project: finance.Project = project, factors: np.ndarray = factors, names: Any = names
        ) -> object:
            # A new name makes it a new project, whose financial close is not remembered.
            fresh = replace(
                project, prices=(replace(project.prices[0], name=next(names)), *project.prices[1:])
            )
            results = finance.run_model(fresh, project.production() * factors, index=100 * factors)
            return results.equity_irr, results.equity_npv, results.minimum_dscr

        seconds = best_time(run)
        detail = f"{1e6 * seconds / SCENARIOS:.1f} µs a scenario; PySAM {1e3 * baseline:.1f} ms a run"
        report(
            f"Finance scenarios for one PySAM run, {name}",
            baseline * SCENARIOS / seconds,
            at_least=300,
            detail=detail,
        )
    report("Peak memory of 10,000 finance scenarios, MB", peak_megabytes(run))


if __name__ == "__main__":
    main()
