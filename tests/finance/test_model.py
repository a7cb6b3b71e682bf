import numpy as np
import pytest
import pyxirr

from windcore.errors import InputError, LimitError, NoSolutionError
from windcore.finance import Financing, Loan, Owner, Tax, plan_project, run_model

BANK = Loan("Bank", "annuity", 0, amount=800, years=4)


@pytest.mark.parametrize("seed", range(15))
def test_scenarios_run_together_as_they_do_alone(random_project, seed):
    plan = plan_project(random_project(seed))
    rng = np.random.default_rng(seed)
    production = plan.production * rng.uniform(0.2, 1.6, (3, plan.timeline.size))
    extra = rng.normal(0, 5e4, production.shape)
    together = run_model(plan, production, extra)
    for scenario in range(3):
        alone = run_model(plan, production[scenario], extra[scenario])
        for name, line in together.lines.items():
            np.testing.assert_allclose(line[scenario], alone.lines[name][0], atol=1e-6, err_msg=name)
        assert together.equity_npv[scenario] == pytest.approx(alone.equity_npv[0])


def test_extra_cash_flows_are_taxed_and_count_for_the_lender(plain):
    project = plain(
        loans=[BANK], tax=Tax(0.25), financing=Financing(covenant_dscr=1.1), equity_discount_rate=0.1
    )
    results = run_model(project, [0, 100, 60, 100, 100, 100], [[0] * 6, [0, -4, 116, -4, -4, -4]])
    assert results.cfads == pytest.approx(np.array([[0, 225, 135, 225, 225, 225], [0] + [222] * 5]))
    assert results.minimum_dscr == pytest.approx([0.675, 1.11])
    assert results.minimum_dscr_year.tolist() == [2022, 2021]
    assert results.mean_dscr == pytest.approx([(3 * 225 + 135) / 800, 1.11])
    assert results.llcr == pytest.approx([810 / 800, 1.11])
    assert results.breaches().sum(axis=1).tolist() == [1, 0]
    dates, flows = (
        ["2020-12-31", *(f"{year}-07-01" for year in range(2021, 2026))],
        [-200, 22, 22, 22, 22, 222],
    )
    assert results.equity_irr[1] == pytest.approx(pyxirr.xirr(dates, flows))
    assert results.equity_npv[1] == pytest.approx(pyxirr.xnpv(0.1, dates, flows))


def test_a_total_loss_is_minus_one_and_no_debt_has_no_ratio(plain):
    results = run_model(plain(), np.zeros(6))
    assert results.equity_irr.tolist() == [-1]
    with pytest.raises(NoSolutionError, match="no debt service"):
        _ = results.minimum_dscr


def test_a_member_is_taxed_on_a_share_of_a_cooperative_whose_cash_is_never_negative(plain):
    project = plain(
        owner=Owner("cooperative member", 5, share_mwh=2, own_consumption_mwh=1, retail_price=10),
        loans=[BANK, Loan("Personal", "constant principal", 0.1, share=0.5, years=2, borrower="owner")],
        tax=Tax(0.4, 0.2),
    )
    results = run_model(project, [0, 100, 20, 100, 100, 100])
    assert not results.lines["tax"].any()
    assert results.lines["paid_in"][0] == pytest.approx([0, 0, 140, 0, 0, 0])
    assert not results.lines["net_cash"].any()
    first = 10 + 7 - (0.4 * 30 - 0.2 * 1) - 6
    second = -14 + 7 - (0.4 * 6 - 0.2 * 0.5) - 5.5
    assert results.equity_flows[0] == pytest.approx([-10, 0, first, second, 5, 5, 25])


def test_a_shareholder_pays_tax_on_dividends_but_not_on_capital_returned(plain):
    results = run_model(
        plain(owner=Owner("shareholder", 1, total_shares=10, dividend_tax_rate=0.5), tax=Tax(0.2))
    )
    assert results.lines["profit"][0, 1:] == pytest.approx([40] * 5)
    assert results.equity_flows[0] == pytest.approx([-100, 0] + [24 - 0.5 * 4] * 5)


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        (([100] * 5,), InputError, "each of 6 years"),
        (([0, 1, -1, 1, 1, 1],), InputError, "scenario 1, year 2, must be at least 0"),
        ((None, [0, np.nan, 0, 0, 0, 0]), InputError, "extra_cash_flows in scenario 1, year 1"),
        (([100] * 6,), InputError, "must be 0 in 2020"),
        ((np.zeros((2, 6)), np.zeros((3, 6))), InputError, "equally long"),
        ((np.broadcast_to(0.0, (400_000, 6)),), LimitError, "scenarios times years"),
    ],
)
def test_bad_scenarios_are_refused(plain, arguments, error, message):
    with pytest.raises(error, match=message):
        run_model(plain(), *arguments)


@pytest.mark.parametrize("month", [1, 4, 10])
@pytest.mark.parametrize(("years", "payments_a_year"), [(5, 1), (4, 2), (4, 12)])
def test_part_years_do_not_distort_the_dscr(plain, month, years, payments_a_year):
    loan = Loan("", "annuity", 0, amount=200 * years, years=years, payments_a_year=payments_a_year)
    results = run_model(plain(commissioning_month=month, loans=[loan]))
    assert results.dscr[0].compressed() == pytest.approx(1.5)
    assert results.llcr == pytest.approx([1.5])
