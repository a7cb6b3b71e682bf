"""Rates of return, present values and the project finance model."""

from functools import partial
from typing import Annotated, Any

import pandas as pd

from windcore import checks, finance
from windcore.checks import Floats
from windcore.finance.questions import BASE, TARGETS
from windcore.finance.tables import ROW_TYPES, inputs_of
from windcore.finance.timeline import TIMINGS
from windcore.model_table import ModelTable
from windcore.records import Times
from xl_addin.cells import (
    Choice,
    Date,
    Dates,
    Flag,
    Kind,
    Matrix,
    Number,
    Numbers,
    Pairs,
    Table,
    Text,
    TextOr,
    Whole,
)
from xl_addin.declaration import Sample, worksheet_function

CATEGORY = "Project finance"
_KINDS: dict[str, type[Kind]] = {"float": Number, "int": Whole, "bool": Flag}


def _kind(annotation: str) -> Kind:
    if annotation.startswith("float | tuple"):
        return TextOr(Number(""))
    return _KINDS.get(annotation.split()[0], Text)("")


def _table(name: str, help: str) -> Table:
    """The kind of an input table, with a column for each field of its rows."""
    fields = inputs_of(ROW_TYPES.get(name, finance.Downside))
    headers = ", ".join(["name", *fields]).replace("_", " ")
    kinds = {field: _kind(str(fields[field].type)) for field in fields}
    return Table(f"{help} Headers: {headers}.", {"name": Text(""), **kinds})


Rows = list[dict[str, Any]]
Settings = Annotated[
    ModelTable,
    Pairs(
        "Two columns of names and values: the farm, yield, periods, construction, owner, lender, tax and hedge."
    ),
]
Prices = Annotated[Rows, _table("prices", "The price stack, per MWh.")]
Budget = Annotated[Rows, _table("budget", "The outlays before commissioning, and grants.")]
Loans = Annotated[Rows | None, _table("loans", "Loans.")]
Costs = Annotated[Rows | None, _table("costs", "The yearly operating costs.")]
Depreciation = Annotated[Rows | None, _table("depreciation", "The classes of fiscal depreciation.")]
Provisions = Annotated[Rows | None, _table("provisions", "The major repairs.")]
Insurance = Annotated[Rows | None, _table("insurance", "The yearly premium for one turbine.")]
YearlyTables = Annotated[
    pd.DataFrame | None,
    Matrix("A Year column, then the year-by-year tables that other inputs name.", yearly=True),
]

CashFlows = Annotated[
    Floats,
    Numbers("Outlays negative, receipts positive; 0 for none.", ("Cash flow", "Flow", "Flows", "Amount")),
]
FlowDates = Annotated[
    Times | None,
    Dates("Blank for equal periods; a date for each flow; or one date, that of the investment.", gaps=False),
]
Timing = Annotated[
    str | None,
    Choice(
        "With one date: a year's total falls at the middle (default) or the end of its operation.", TIMINGS
    ),
]
LastDay = Annotated[
    pd.Timestamp | None, Date("With one date: the last day of operation. By default it lasts whole years.")
]
PriceElement = Annotated[
    str | None, Text("The name of the price element to solve for; by default the first.")
]


def _sample(table: str) -> Any:
    value = finance.example_tables()[table]
    if table == "yearly":
        value = value.reset_index()
    elif table != "settings":
        value = pd.DataFrame(value)
    return value if table == "settings" else value.astype(object).where(value.notna(), None)


SAMPLE_SETTINGS = Sample("farm_settings", "The settings of a 50 MW farm", partial(_sample, "settings"))
SAMPLE_PRICES = Sample("farm_prices", "Its price stack", partial(_sample, "prices"))
SAMPLE_BUDGET = Sample("farm_budget", "Its budget", partial(_sample, "budget"))
SAMPLE_LOANS = Sample("farm_loans", "Its sculpted loan", partial(_sample, "loans"))
SAMPLE_COSTS = Sample("farm_costs", "Its operating costs", partial(_sample, "costs"))
SAMPLE_DEPRECIATION = Sample("farm_depreciation", "Its fiscal depreciation", partial(_sample, "depreciation"))
SAMPLE_PROVISIONS = Sample("farm_provisions", "Its major repairs", partial(_sample, "provisions"))
SAMPLE_INSURANCE = Sample("farm_insurance", "Its insurance", partial(_sample, "insurance"))
SAMPLE_YEARLY = Sample("farm_yearly", "Its year-by-year tables", partial(_sample, "yearly"))
SAMPLE_CASES = Sample(
    "farm_cases",
    "Two downsides",
    lambda: pd.DataFrame(
        {"Name": ["Calm and dear", "Late"], "P level": [0.9, 0.5], "Costs": [0.1, 0], "Delay months": [0, 6]}
    ),
)
FARM = ", ".join(f"farm_{table}" for table in ("settings", *ROW_TYPES, "yearly"))
"""The sample farm, as the arguments of an example."""


@worksheet_function(CATEGORY, "=PROJECT_IRR({-90;24;24;24;24;24}, DATE(2000,12,31))")
def project_irr(
    cash_flows: CashFlows,
    dates: FlowDates = None,
    *,
    timing: Timing = None,
    last_day: LastDay = None,
    all_roots: Annotated[bool, Flag("List every rate of return, in rising order.")] = False,
) -> float | Floats:
    """The internal rate of return, with no guess: as IRR with no dates, as XIRR with a date for each flow.

    With a single date the first flow is the investment on that date, and each later one is a calendar
    year's total, falling at the middle of the part of that year in operation. Of several rates it gives the
    smallest that is not negative, else the largest.
    """
    solve = finance.project_irrs if all_roots else finance.project_irr
    return solve(cash_flows, dates, timing=timing, last_day=last_day)


@worksheet_function(CATEGORY, "=PROJECT_NPV(0.1, {-90;24;24;24;24;24}, DATE(2000,12,31))")
def project_npv(
    rate: Annotated[float, Number("The discount rate: a year's with dates, a period's without.")],
    cash_flows: CashFlows,
    dates: FlowDates = None,
    *,
    timing: Timing = None,
    last_day: LastDay = None,
) -> float:
    """The net present value, with flows timed as in PROJECT_IRR.

    The earliest flow is not discounted, as in XNPV and unlike Excel's NPV.
    """
    return finance.project_npv(rate, cash_flows, dates, timing=timing, last_day=last_day)


@worksheet_function(CATEGORY, f'=FINANCE_MODEL({FARM}, {{"report","figures"}})')
def finance_model(
    settings: Settings,
    prices: Prices,
    budget: Budget,
    loans: Loans = None,
    costs: Costs = None,
    depreciation: Depreciation = None,
    provisions: Provisions = None,
    insurance: Insurance = None,
    yearly: YearlyTables = None,
    *,
    report: Annotated[
        str,
        Text(
            "Tables to set side by side, with commas between: years, figures, budget, loans, schedules, cover, "
            "sensitivity (these seven are all, the default), statements, periods, dscr, facility, repayments, sizing, "
            "yield, p-levels, break-even, alerts."
        ),
    ] = "all",
    target_irr: Annotated[float | None, Number("Add the price that gives the owner this IRR.")] = None,
    price_element: PriceElement = None,
    swing: Annotated[float, Number("The share by which the sensitivities move amounts.")] = 0.1,
    rate_swing: Annotated[float, Number("The step by which the sensitivities move rates.")] = 0.01,
) -> pd.DataFrame:
    """A wind farm's accounts by year or period, key figures, debt sizing, P90, break-evens and alerts, in one call.

    The finance template holds every input. Amounts are in whole units of the currency and energy in MWh. A
    figure that does not exist, such as a DSCR without debt, reads n/a.
    """
    project = finance.project_from_tables(
        settings, prices, budget, loans, costs, depreciation, provisions, insurance, yearly
    )
    return finance.finance_report(
        project,
        report,
        target_irr=target_irr,
        price_element=price_element,
        swing=swing,
        rate_swing=rate_swing,
    )


@worksheet_function(CATEGORY, f"=FINANCE_CASES(farm_cases, {FARM})")
def finance_cases(
    cases: Annotated[Rows, _table("cases", "A row for each downside; changes are fractions, such as -0.1.")],
    settings: Settings,
    prices: Prices,
    budget: Budget,
    loans: Loans = None,
    costs: Costs = None,
    depreciation: Depreciation = None,
    provisions: Provisions = None,
    insurance: Insurance = None,
    yearly: YearlyTables = None,
    *,
    periods_of: Annotated[
        str | None, Text("The name of a case: give its accounts by period instead.")
    ] = None,
) -> pd.DataFrame:
    """Named downsides beside the base case, with the debt and its repayments held: cover, lock-ups and returns.

    All the changes of a row happen together, and last for life. The other tables are those of FINANCE_MODEL.
    """
    plan = finance.plan_project(
        finance.project_from_tables(
            settings, prices, budget, loans, costs, depreciation, provisions, insurance, yearly
        )
    )
    downsides = finance.cases_from_table(cases)
    if periods_of is None:
        from windcore.finance.reports import or_not_available

        return or_not_available(finance.case_table(plan, downsides))
    named = {case.name: case for case in (finance.Downside(BASE), *downsides)}
    return finance.period_table(finance.run_case(plan, named[checks.choice("periods_of", periods_of, named)]))


@worksheet_function(CATEGORY, f"=FINANCE_TARGET_PRICE(0.1, {FARM})")
def finance_target_price(
    target_irr: Annotated[float, Number("The rate of return wanted.")],
    settings: Settings,
    prices: Prices,
    budget: Budget,
    loans: Loans = None,
    costs: Costs = None,
    depreciation: Depreciation = None,
    provisions: Provisions = None,
    insurance: Insurance = None,
    yearly: YearlyTables = None,
    *,
    price_element: PriceElement = None,
    on: Annotated[
        str, Choice("Whose IRR: the owner's after tax, or the project's before.", TARGETS)
    ] = "equity",
) -> float:
    """The price per MWh, for one element of the stack, that gives a target IRR.

    A sculpted loan is sized again at that price. The tables are those of FINANCE_MODEL.
    """
    project = finance.project_from_tables(
        settings, prices, budget, loans, costs, depreciation, provisions, insurance, yearly
    )
    return finance.target_price(project, target_irr, price_element, on)
