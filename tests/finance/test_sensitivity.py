from dataclasses import replace

import pytest
import pyxirr

from windcore.errors import NoSolutionError
from windcore.finance import (
    Cost,
    Downside,
    Loan,
    Price,
    case_table,
    example_project,
    finance_report,
    plan_project,
    run_model,
    sensitivity_table,
    target_price,
)

DATES = ["2020-12-31", *(f"{year}-07-01" for year in range(2021, 2026))]


def test_each_driver_moves_alone_and_the_loan_keeps_its_size(plain):
    project = plain(costs=[Cost("", "per MWh", 0.5)], loans=[Loan("", "annuity", 0.04, share=0.5, years=5)])
    table = sensitivity_table(plan_project(project)).set_index("Driver")
    payment = pyxirr.pmt(0.04, 5, -500)
    up = {
        "Production": [-500] + [275 - payment] * 5,
        "Prices": [-500] + [280 - payment] * 5,
        "Budget": [-600] + [250 - payment] * 5,
        "Operating costs": [-500] + [245 - payment] * 5,
        "Interest rates": [-500] + [250 - pyxirr.pmt(0.05, 5, -500)] * 5,
        "Inflation": [-500] + [300 - 50 * 1.01**year - payment for year in range(1, 6)],
    }
    assert table["Equity IRR up"].to_dict() == pytest.approx(
        {name: pyxirr.xirr(DATES, up[name]) for name in up}
    )
    assert table.loc["Prices", "Minimum DSCR down"] == pytest.approx(220 / payment)
    assert (table["Equity IRR up"] - table["Equity IRR down"]).abs().is_monotonic_decreasing


@pytest.mark.parametrize("seed", range(200, 212))
def test_any_valid_project_gives_a_whole_report(random_project, seed):
    report = finance_report(random_project(seed), target_irr=0.08)
    assert report["Driver"].notna().sum() == 6
    assert all(cell == cell for cell in report.to_numpy().ravel())


@pytest.mark.parametrize("seed", range(400, 412))
def test_and_so_does_one_with_the_lenders_inputs(random_deal, seed):
    project = random_deal(seed)
    report = finance_report(
        project, "statements, figures, loans, dscr, facility, sizing, yield, break-even, alerts"
    )
    assert all(cell == cell for cell in report.to_numpy().ravel())
    late = Downside("Late", 0.9, merchant_price=-0.2, budget=0.1, rate=0.01, delay_months=5)
    assert len(set(case_table(plan_project(project), [late]).set_index("Measure").loc["Senior debt"])) == 1


def test_the_price_for_a_project_irr_has_a_closed_form(plain):
    expected = 1000 / pyxirr.xnpv(0.08, DATES, [0] + [100] * 5)
    assert target_price(plain(), 0.08, on="project") == pytest.approx(expected)
    tabled = plain(prices=[Price("Base", 1), Price("Top-up", None, 1, "table", table=(9, 5, 5, 5, 5, 5))])
    assert target_price(tabled, 0.08, "top up") == pytest.approx(expected - 1)


@pytest.mark.parametrize(
    ("owner", "target"), [("company", 0.07), ("company", 0.2), ("cooperative member", 0.1)]
)
def test_typing_the_price_in_gives_the_target(owner, target):
    project = example_project(owner)
    solved = replace(project.prices[0], price=target_price(project, target))
    assert run_model(replace(project, prices=(solved, *project.prices[1:]))).equity_irr == pytest.approx(
        [target]
    )


def test_a_target_out_of_reach_says_so(plain):
    with pytest.raises(NoSolutionError, match="even at a price of 0"):
        target_price(plain(prices=[Price("Small", 1), Price("Large", 9)]), 0.05)
    with pytest.raises(NoSolutionError, match="at any price"):
        target_price(plain(prices=[Price("Unsold", 1, share=0)]), 0.05)
