import datetime as dt
from dataclasses import replace

import pytest

from windcore.errors import InputError
from windcore.finance import (
    BudgetLine,
    Construction,
    Depreciation,
    Energy,
    Financing,
    Loan,
    Price,
    Project,
    Tax,
    plan_project,
    run_model,
)

REFERENCE = Project(
    turbines=10, rating_kw=4000, yield_mwh=100_000, commissioning_year=2027, periods="half-years", timing="end",
    day_count="30/360", energy=Energy(degradation=0.005), construction=Construction(18), prices=[Price("Sales", 72)],
    budget=[BudgetLine("Farm", 6e7)],
    loans=[Loan("Bank", "sculpted", 0.05, years=15, payments_a_year=2, arrangement_fee=0.02)],
)  # fmt: skip
FREE = Loan("Bank", "annuity", 0, amount=600, years=5)


@pytest.mark.parametrize(
    ("cap", "amounts", "dscr", "irr", "binding"),
    [
        (1, (56_232_001, 2_755_666, 1_124_640, 7_648_305), 1.3, 0.20270, "P50 at 1.30x"),
        (0.75, (47_461_415, 2_332_658, 949_228, 15_820_472), 1.5402, 0.14691, "Gearing cap"),
    ],
)
def test_the_reference_loan_with_a_construction_period(cap, amounts, dscr, irr, binding):
    results = run_model(replace(REFERENCE, financing=Financing(gearing_cap=cap)))
    funding = results.plan.funding
    found = (
        funding.debt,
        funding.drawdown.interest.sum(),
        funding.drawdown.arrangement_fees.sum(),
        funding.equity,
    )
    assert found == pytest.approx(amounts, abs=1)
    assert results.dscr[0].compressed() == pytest.approx([dscr] * 30, abs=5e-5)
    assert results.equity_irr == pytest.approx([irr], abs=5e-6)
    assert results.plan.sizing.binding == binding


def test_equity_goes_in_first_and_the_undrawn_loan_bears_a_fee(plain):
    loan, terms = (
        replace(FREE, commitment_fee=0.01),
        Construction(24, spending=(0.3, 0.7), drawing="equity first"),
    )
    funding = plan_project(plain(loans=[loan], construction=terms)).funding
    assert funding.drawdown.commitment_fees == pytest.approx([0, 6, 0], abs=1e-9)
    assert funding.equity_calls == pytest.approx([300, 106, 0])


def test_a_delay_moves_commissioning_and_interest_runs_on(plain):
    project = plain(
        loans=[replace(FREE, rate=0.1)], periods="years", construction=Construction(12, delay_months=6)
    )
    plan = plan_project(project)
    assert plan.timeline.dates[:3] == [dt.date(2019, 12, 31), dt.date(2020, 12, 31), dt.date(2021, 6, 30)]
    share = plan.funding.drawdown.debt_share
    assert plan.funding.drawdown.interest == pytest.approx(
        [0, 100 * share, 0.05 * share * (1000 + 100 * share)]
    )
    assert share * plan.funding.uses == pytest.approx(600)


def test_a_delay_past_new_year_keeps_the_calendar_of_the_tables(plain):
    prices = [Price("", None, 1, "table", table=(0, 1, 2, 3, 4, 5, 6))]
    results = run_model(plain(prices=prices, construction=Construction(delay_months=6)))
    assert results.lines["sales"][0] == pytest.approx([0, 50, 200, 300, 400, 500, 300])


def test_a_grant_lowers_the_funds_and_the_depreciation_and_a_fee_raises_them(plain):
    project = plain(
        budget=[
            BudgetLine("Farm", 1000, depreciation_class=1),
            BudgetLine("Aid", 200, "grant", depreciation_class=1),
        ],
        depreciation=[Depreciation("", 1, "straight line", 0.25)],
        loans=[replace(FREE, arrangement_fee=0.1)],
        periods="years",
        tax=Tax(0.5),
    )
    results = run_model(project)
    assert results.plan.funding.equity == pytest.approx(260)
    assert results.lines["fiscal_depreciation"][0] == pytest.approx([215] * 4 + [0])


def test_an_s_curve_and_shares_that_do_not_fit(plain):
    curved = plan_project(plain(periods="quarters", construction=Construction(12, "s-curve")))
    assert curved.funding.drawdown.spending == pytest.approx([156.25, 343.75, 343.75, 156.25, 0])
    with pytest.raises(InputError, match=r"add up to 90%"):
        Construction(24, spending=(0.2, 0.7))
    with pytest.raises(InputError, match="past the last of the 1 periods"):
        plan_project(plain(construction=Construction(12, spending=(0.3, 0.7))))
