import numpy as np
import pytest
import pyxirr

from windcore.finance import Loan, loan_table, run_model


@pytest.fixture
def lines_of(plain):
    def run(loan, **changes):
        return {name: line[0] for name, line in run_model(plain(loans=[loan], **changes)).lines.items()}

    return run


@pytest.mark.parametrize("payments_a_year", [1, 2, 4, 12])
def test_annuity_agrees_with_pyxirr(lines_of, payments_a_year):
    lines = lines_of(Loan("", "annuity", 0.06, amount=600, years=5, payments_a_year=payments_a_year))
    rate, count = 0.06 / payments_a_year, 5 * payments_a_year
    interest = np.reshape(pyxirr.ipmt(rate, np.arange(1, count + 1), count, -600), (5, -1)).sum(axis=1)
    assert lines["debt_service"][1:] == pytest.approx([payments_a_year * pyxirr.pmt(rate, count, -600)] * 5)
    assert lines["loan_costs"][1:] == pytest.approx(interest)


def test_constant_principal_after_a_grace_period(lines_of):
    lines = lines_of(Loan("", "constant principal", 0.1, share=0.6, years=4, grace_years=1))
    assert lines["principal_paid"] == pytest.approx([0, 0, 200, 200, 200, 0])
    assert lines["interest_paid"] == pytest.approx([0, 60, 60, 40, 20, 0])


def test_a_free_loan_is_repaid_in_equal_parts(lines_of):
    assert lines_of(Loan("", "annuity", 0, amount=600, years=3))["debt_service"] == pytest.approx(
        [0, 200, 200, 200, 0, 0]
    )


def test_an_indexed_loan_is_an_annuity_in_real_terms(lines_of):
    lines = lines_of(Loan("", "indexed", 0.03, amount=600, years=5), inflation=0.1)
    assert lines["debt_service"][1:] == pytest.approx(pyxirr.pmt(0.03, 5, -600) * 1.1 ** np.arange(1, 6))
    assert lines["loan_costs"][1] == pytest.approx(600 * (1.03 * 1.1 - 1))


def test_a_bond_repays_its_face_value_and_is_charged_at_its_yield(lines_of):
    lines = lines_of(Loan("", "bond", 0.03, amount=570, years=5, issue_price=0.95))
    payment = pyxirr.pmt(0.03, 5, -600)
    assert lines["debt_service"][1:] == pytest.approx([payment] * 5)
    assert lines["loan_costs"][1] == pytest.approx(570 * pyxirr.irr([-570] + [payment] * 5))
    assert lines["loan_costs"].sum() == pytest.approx(5 * payment - 570)


def test_interest_accrues_between_payments(lines_of):
    lines = lines_of(Loan("", "constant principal", 0.1, amount=600, years=2), commissioning_month=6)
    assert lines["loan_costs"] == pytest.approx([30, 45, 15, 0, 0, 0])
    assert lines["debt_service"] == pytest.approx([0, 360, 330, 0, 0, 0])
    assert lines["debt"] == pytest.approx([630, 315, 0, 0, 0, 0])


def test_a_sweep_takes_all_the_cash_until_it_is_repaid(lines_of):
    lines = lines_of(Loan("", "sweep", 0.1, amount=600))
    assert lines["debt"] == pytest.approx([600, 360, 96, 0, 0, 0])
    assert lines["distributions"] == pytest.approx([0, 0, 0, 300 - 105.6, 300, 300])


@pytest.mark.parametrize(
    ("build", "release", "account", "equity"),
    [(2, 2, [0, 20, 40, 20, 0, 0], 400), (0, 0, [40, 40, 40, 40, 0, 0], 440)],
)
def test_a_guarantee_account_is_built_up_and_released(lines_of, build, release, account, equity):
    lines = lines_of(
        Loan("", "annuity", 0, amount=600, years=4, guarantee=40, build_up_years=build, release_years=release)
    )
    assert lines["guarantee_account"] == pytest.approx(account)
    assert lines["book_equity"][0] == pytest.approx(equity)


def test_a_loan_that_outlasts_the_farm_is_reported_and_charged_to_the_owners(plain):
    loans = [
        Loan("Long", "annuity", 0, amount=600, years=10),
        Loan("Short", "annuity", 0, amount=100, years=2),
    ]
    results = run_model(plain(loans=loans))
    assert loan_table(results)[["Repaid in", "Outstanding"]].values.tolist() == [
        ["outstanding", 300],
        [2022, 0],
    ]
    assert results.equity_flows[0, -1] == pytest.approx(300 - 60 - 300)
