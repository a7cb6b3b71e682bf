import datetime as dt

import pytest

from xl_addin.cells import CellError
from xl_addin.functions.finance.project import (
    finance_cases,
    finance_model,
    finance_target_price,
    project_irr,
    project_npv,
)

FLOWS = [[-90], [24], [24], [24], [24], [24]]
SETTINGS = [["Turbines", 2], ["Rating kW", 25], ["Yield MWh", 100], ["Commissioning year", 2020], ["Life", 5]]
PRICES = [["Name", "Price (per MWh)", "Taxable"], ["Sales", 2.4, "yes"]]
BUDGET = [["Name", "Amount"], [None, None], ["Farm", 900]]


def test_flows_come_as_a_column_a_row_or_a_table():
    table = [["Date", "Cash flow"], [dt.date(2000, 12, 31), -90]]
    table += [[dt.date(year, 7, 1), 24] for year in range(2001, 2006)]
    assert project_irr([*FLOWS, [None]]) == [[pytest.approx(0.1042, abs=5e-5)]]
    assert project_irr([[-90, 24, 24, 24, 24, 24]], dt.date(2000, 12, 31)) == [
        [pytest.approx(0.1285, abs=5e-5)]
    ]
    assert project_irr(table, table) == [[pytest.approx(0.1285, abs=5e-5)]]
    assert project_irr(FLOWS, "2001-01-01", [["Timing", "end"]]) == [[pytest.approx(0.1043, abs=5e-5)]]
    assert project_npv(0.2, [[-90], [120]]) == [[pytest.approx(10)]]


def test_an_option_lists_every_root():
    roots = project_irr([[-5, 10.5, 1, -8, 1]], None, [["all roots", True]])
    assert [root for (root,) in roots] == pytest.approx([-0.8702012475, 0.0885983385, 0.7095595277])


@pytest.mark.parametrize(
    ("arguments", "code", "reason"),
    [
        (([["Flows"], [-90], [None], [120]],), "#VALUE!", "cash_flows, row 3"),
        (([[1], [2]],), "#NUM!", "never change sign"),
        ((FLOWS, [[dt.date(2001, 1, 1)], [None], [dt.date(2003, 1, 1)]]), "#VALUE!", "dates, row 2"),
        ((FLOWS, 0.1), "#VALUE!", "expected a date"),
    ],
)
def test_a_failure_is_an_excel_error_with_its_reason(arguments, code, reason):
    error = project_irr.evaluate(*arguments)
    assert (error.code, reason in error.reason) == (code, True)


def test_the_model_reads_typed_tables_and_gives_the_manuals_rate():
    figures = dict(finance_model(SETTINGS, PRICES, BUDGET, *[None] * 6, [["report", "figures"]]))
    assert figures["Project IRR"] == pytest.approx(0.1285, abs=5e-5)
    assert figures["Minimum DSCR"] == "n/a"
    assert finance_target_price(figures["Project IRR"], SETTINGS, PRICES, BUDGET) == [[pytest.approx(2.4)]]


@pytest.mark.parametrize(
    ("second", "reason"),
    [
        (["B", "annuity", 0.05, 0.6, 5], "loans, row 4: 'B': the loans reach 1,080.00"),
        (["B", "anuity", 0.05, 0.1, 5], "loans, row 4: 'B': kind: 'anuity' is not known"),
        (["B", "annuity", CellError("#REF!"), 0.1, 5], "loans, row 4: rate"),
    ],
)
def test_an_error_names_the_row_as_the_user_sees_it(second, reason):
    loans = [["Name", "Kind", "Rate", "Share", "Years"], ["A", "annuity", 0.05, 0.6, 5], [None] * 5, second]
    assert reason in finance_model.evaluate(SETTINGS, PRICES, BUDGET, loans).reason


def test_a_held_loan_its_periods_and_a_case():
    settings = [*SETTINGS, ["Periods", "half-years"], ["Repayment 1", 100], ["repayment_2", 200]]
    loans = [
        ["Name", "Kind", "Rate", "Years", "Payments a year", "Base rate"],
        ["A", "sculpted", 0.02, 1, 2, "Swap"],
    ]
    tables = (settings, PRICES, BUDGET, loans, *[None] * 4, [["Year", "Swap"], [2021, 0.08]])
    header, *rows = finance_model(*tables, [["report", "periods, repayments"]])
    assert [row[header.index("Debt service")] for row in rows[:4]] == pytest.approx([0, 115, 210, 0])
    cases = [["Name", "Price", "Rate"], ["Low", -0.5, 0.02]]
    assert {row[0]: row[1:] for row in finance_cases(cases, *tables)}["Minimum DSCR"] == pytest.approx(
        [120 / 210, 60 / 212]
    )
    header, *rows = finance_cases(cases, *tables, [["periods of", "low"]])
    assert rows[1][header.index("Sales")] == pytest.approx(60)
    assert "for -10% give -0.1" in finance_cases.evaluate([["Name", "Price"], ["Low", -10]], *tables).reason
    assert (
        "season_2 is missing"
        in finance_model.evaluate([*SETTINGS, ["season_1", 1], ["season_3", 1]], PRICES, BUDGET).reason
    )
