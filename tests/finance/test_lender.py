"""The lender's additions, each on a case worked on paper: 300 of sales a year for five years, on 1,000."""

from dataclasses import replace
from functools import partial

import numpy as np
import pytest
import pyxirr

from windcore.errors import InputError
from windcore.finance import (
    Cost,
    Downside,
    Energy,
    Financing,
    HedgeTerms,
    Loan,
    Price,
    Tax,
    break_even_table,
    case_table,
    finance_alerts,
    p_level_table,
    plan_project,
    run_case,
    run_model,
    yearly_table,
)

BANK = Loan("Bank", "annuity", 0, amount=800, years=4)
SCULPTED = Loan("Senior", "sculpted", 0, years=4)


@pytest.fixture
def farm(plain):
    return partial(plain, periods="years")


def line(project, name, *scenario):
    return run_model(project, *scenario).lines[name][0]


def test_gross_to_net_and_the_p_levels(farm):
    energy = Energy(
        0.1, 0.05, degradation=0.01, measurement_error=0.03, losses_error=0.04, wind_variability=0.1
    )
    table = p_level_table(farm(energy=energy)).set_index("Exceedance")
    scores = np.array([0, 0.6744898, 1.2815516, 2.3263479])
    assert list(table["One year"]) == pytest.approx(85.5 * (1 - scores * 0.0125**0.5))
    assert list(table["Ten years"]) == pytest.approx(85.5 * (1 - 0.99**10) / 0.1 * (1 - scores * 0.0035**0.5))
    with pytest.raises(InputError, match="takes no uncertainty"):
        farm(energy=energy, uncertainty=0.1)


def test_seasons_follow_the_calendar_and_years_sum_their_periods(farm):
    energy = Energy(season=[3] * 3 + [1] * 6 + [3] * 3, degradation=0.1)
    results = run_model(farm(periods="half-years", commissioning_month=3, energy=energy))
    assert results.lines["production"][0, :4] == pytest.approx([25, 75, 22.5, 67.5])
    assert yearly_table(results).loc[2, ["Year", "Production", "Fixed assets"]].tolist() == pytest.approx(
        [2022, 90, 600]
    )


@pytest.mark.parametrize(
    ("reference", "earned"), [(None, 4.5), ("capture", 3.2 + 1.8 * 0.9), ("baseload", 3.2 + 0.9)]
)
def test_a_contract_for_difference_is_not_paid_at_negative_prices(farm, reference, earned):
    contract = Price("", 5, 0.6, kind="contract for difference", reference=reference, negative_share=0.1)
    project = farm(prices=[Price("", 4, kind="merchant", capture=0.8), contract])
    assert (line(project, "difference_sales")[0], line(project, "merchant_sales")[0]) == pytest.approx(
        (60 * earned, 128)
    )


def test_the_hedge_pays_for_the_winds_part_of_a_downside_and_lifts_the_debt(farm):
    risky = farm(
        energy=Energy(wind_variability=0.08, losses_error=0.06),
        loans=[SCULPTED],
        financing=Financing(p_level=0.9),
    )
    plan = plan_project(replace(risky, hedging=HedgeTerms("put", hedge_premium=2, hedge_years=3)))
    lines, fall = run_case(plan, Downside("", 0.9)).lines, 0.64 * 12.815516
    assert lines["hedge_premium"][0] == pytest.approx([6, 6, 6, 0, 0])
    assert lines["hedge_settlement"][0] == pytest.approx([3 * fall] * 3 + [0, 0])
    assert plan.funding.debt - plan_project(risky).funding.debt == pytest.approx(3 * 3 * (fall - 2) / 1.3)


def test_the_tightest_test_binds_and_merchant_cash_has_its_own_dscr(farm):
    prices = [Price("", 3, 0.5, kind="fixed price"), Price("", 3, kind="merchant")]
    terms = Financing(target_dscr=1.25, merchant_dscr=2, p99_dscr=1.25)
    for uncertainty, binding in ((0.05, "P50 at 1.25x, merchant 2.00x"), (0.1, "P99 (1-year) at 1.25x")):
        plan = plan_project(farm(prices=prices, loans=[SCULPTED], financing=terms, uncertainty=uncertainty))
        allowed = [4 * (120 + 75), 4 * 240 * (1 - 2.3263479 * uncertainty), 1000]
        assert list(plan.sizing.allowed.values()) == pytest.approx(allowed)
        assert (plan.funding.debt, plan.sizing.binding) == (pytest.approx(min(allowed)), binding)


@pytest.mark.parametrize("seed", range(300, 312))
def test_loans_that_rank_behind_never_shrink_the_senior_one(random_deal, seed):
    project = random_deal(seed)
    senior = replace(SCULPTED, rate=0.05, years=project.life - 1, payments_a_year=2, arrangement_fee=0.01)
    behind = [Loan(rank, "annuity", 0.1, 0.3, years=4, rank=rank) for rank in ("junior", "shareholder")]
    alone, ranked = (
        plan_project(replace(project, loans=[senior, *each])).funding.debt for each in ([], behind)
    )
    assert ranked == pytest.approx(alone)


def test_a_junior_loan_waits_and_the_owners_wait_for_it(farm):
    behind = [
        Loan("Mezzanine", "annuity", 0, amount=100, years=2, rank="junior"),
        Loan("Own", "sweep", 0.1, 0.5, rank="shareholder"),
    ]
    results = run_model(farm(loans=[*behind, BANK]), [70, 100, 100, 100, 100])
    assert results.lines["junior_paid"][0] == pytest.approx([10, 90, 0, 0, 0])
    assert results.lines["shareholder_paid"][0] == pytest.approx([0, 10, 55.55, 0, 0])
    assert results.equity_flows[0] == pytest.approx([-100, 0, 10, 100, 100, 300])
    assert results.minimum_dscr == pytest.approx([1.05])
    assert any("overdue in 2021" in alert for alert in finance_alerts(results))


@pytest.mark.parametrize(
    ("by", "rates"), [("year", [0.02, 0.02, 0.04, 0.04]), ("payment", [0.02, 0.04, 0.06, 0.08])]
)
def test_rates_by_period(farm, by, rates):
    loan = Loan("", "constant principal", 0.01, amount=800, years=2, payments_a_year=2, base_rate_by=by)
    project = farm(periods="half-years", loans=[replace(loan, base_rate=(0, 0.01, 0.03, 0.05, 0.07))])
    assert line(project, "interest_paid")[:4] == pytest.approx(np.array(rates) / 2 * [800, 600, 400, 200])


def test_a_lock_up_on_the_trailing_dscr_and_a_sweep(farm):
    locking = farm(
        periods="half-years", loans=[replace(BANK, payments_a_year=2)], financing=Financing(lock_up_dscr=1.4)
    )
    assert line(locking, "distributions", [50, 40, 50, 50, *[50] * 6])[:5] == pytest.approx(
        [50, 0, 0, 120, 50]
    )
    sweeping = farm(loans=[BANK], financing=Financing(sweep_share=0.6))
    assert line(sweeping, "debt")[:2] == pytest.approx([540, 540 - 180 - 72])


def test_working_capital_and_tax_in_arrears(farm):
    assert line(farm(financing=Financing(receivable_days=73)), "cfads") == pytest.approx(
        [240, 300, 300, 300, 360]
    )
    assert line(farm(tax=Tax(0.2, tax_lag_months=3)), "tax_paid") == pytest.approx([45, 60, 60, 60, 75])


@pytest.mark.parametrize(
    ("limits", "taxable"),
    [({}, [0, 0, 0, 200, 300]), ({"loss_years": 1}, [0, 0, 300, 300, 300]),
     ({"loss_cap": 0.5, "loss_allowance": 100}, [0, 100, 100, 100, 200])],
)  # fmt: skip
def test_limits_on_losses(farm, limits, taxable):
    project = farm(tax=Tax(0.5, losses="carried forward", **limits))
    assert line(project, "tax", None, [-1000, 0, 0, 0, 0]) == pytest.approx(np.array(taxable) / 2)


def test_a_limit_on_interest_carries_the_rest_forward(farm):
    project = farm(
        loans=[Loan("", "constant principal", 0.1, amount=800, years=2)], tax=Tax(0.5, interest_cap=0.15)
    )
    assert line(project, "tax") == pytest.approx((300 - np.array([45, 45, 30, 0, 0])) / 2)


@pytest.mark.parametrize(("counted", "cash"), [(True, [500, 400, 300]), (False, [300, 300, 300])])
def test_credits_can_be_kept_out_of_the_cash_for_debt_service(farm, counted, cash):
    prices = [Price("", 3), Price("", 1, kind="credit", term=2)]
    results = run_model(farm(prices=prices, tax=Tax(investment_credit=0.1, credits_in_cfads=counted)))
    assert results.cfads[0, :3] == pytest.approx(cash)
    assert results.equity_flows[0, 1:4] == pytest.approx([500, 400, 300])


def test_cases_hold_the_debt_and_break_evens_have_closed_forms(farm):
    project = farm(loans=[SCULPTED], costs=[Cost("", "fixed amount", 40)], timing="end", day_count="30/360")
    plan = plan_project(project)
    table = case_table(plan, [Downside("All", output=-0.1, price=-0.1, costs=0.5, budget=0.2)]).set_index(
        "Measure"
    )
    assert table.loc[["Senior debt", "Equity", "Minimum DSCR"], "All"].tolist() == pytest.approx(
        [800, 400, 183 / 200]
    )
    spare = pyxirr.npv(0.06, [-200, 60, 60, 60, 60, 260]) / pyxirr.pv(0.06, 5, -1)
    margins = np.array([60, 40, spare])
    found = break_even_table(
        plan_project(replace(project, financing=Financing(shortfall="owners")))
    ).set_index("Break-even")
    assert found.to_numpy(float) == pytest.approx(np.array([-margins / 300, -margins / 300, margins / 40]))
    assert break_even_table(plan_project(farm())).iloc[0, 1] is None
