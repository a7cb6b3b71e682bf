from dataclasses import replace

import numpy as np
import pytest
import pyxirr

from windcore.errors import InputError, RowError
from windcore.finance import Cost, Financing, Loan, Price, example_project, plan_project, run_model

SCULPTED = Loan("Senior", "sculpted", 0.05, years=4)


def with_terms(project, **terms):
    return replace(project, financing=replace(project.financing, **terms))


def test_sculpted_debt_is_the_present_value_of_the_cash_at_the_p_level(plain):
    project = plain(loans=[SCULPTED], uncertainty=0.1, financing=Financing(target_dscr=1.5, p_level=0.9))
    assert plan_project(project).funding.debt == pytest.approx(
        pyxirr.pv(0.05, 4, -300 * (1 - 0.128155157) / 1.5)
    )


def test_sculpting_meets_its_target_after_tax_and_beside_other_loans():
    project = example_project()
    project = replace(project, loans=(*project.loans, Loan("Vendor", "annuity", 0.06, share=0.05, years=6)))
    results = run_model(project, project.production(0.9))
    assert results.lines["tax"][0, :19].sum() > 0
    assert results.dscr[0].compressed() == pytest.approx([1.25] * 18, rel=1e-8)


def test_the_llcr_of_a_sculpted_loan_is_its_dscr():
    project = example_project()
    assert run_model(project, project.production(0.9)).llcr == pytest.approx([1.25])


@pytest.mark.parametrize("seed", range(25))
def test_a_sculpted_loan_never_takes_more_than_the_target_allows(random_project, seed):
    project = random_project(seed)
    loan = replace(SCULPTED, years=project.life - seed % 3, payments_a_year=[1, 2, 4, 12][seed % 4])
    project = with_terms(
        replace(project, loans=[loan]),
        tax_benefits_reduce_debt=False,
        tax_benefits_reduce_cooperative_debt=False,
    )
    terms = project.financing
    results = run_model(project, project.production(terms.p_level))
    funding = results.plan.funding
    paying = (results.lines["unpaid_interest"] == 0) & (results.cfads > 0)
    assert (results.dscr.filled(np.inf)[paying] >= terms.target_dscr - 1e-7).all()
    assert funding.debt <= terms.gearing_cap * funding.uses * (1 + 1e-12)
    if 0 < funding.debt < 0.999 * terms.gearing_cap * funding.uses:
        assert results.dscr[paying].min() == pytest.approx(terms.target_dscr)


def test_a_cap_that_does_not_bind_changes_nothing_and_one_that_does_is_met():
    free, loose, tight = (run_model(with_terms(example_project(), gearing_cap=cap)) for cap in (1, 0.8, 0.5))
    assert loose.equity_flows == pytest.approx(free.equity_flows, rel=1e-8)
    assert tight.plan.funding.debt == pytest.approx(0.5 * tight.plan.funding.uses)


def test_a_year_without_cash_carries_no_debt_service(plain):
    prices = [Price("", None, 1, "table", table=(0, 3, 0, 3, 3, 3))]
    project = plain(
        prices=prices,
        costs=[Cost("", "fixed amount", 50)],
        loans=[SCULPTED],
        financing=Financing(target_dscr=1.25),
    )
    results = run_model(project)
    assert results.debt_service[0] == pytest.approx([0, 200, 0, 200, 200, 0])
    assert results.lines["debt"][0, 2] == pytest.approx(1.05 * results.lines["debt"][0, 1])
    interest = 0.05 * results.lines["debt"][0, 1]
    assert results.dscr[0].tolist() == pytest.approx([None, 1.25, -50 / interest, 1.25, 1.25, None])


@pytest.mark.parametrize(("price", "debt", "equity"), [(300, 1000, 0), (0, 0, 1000)])
def test_equity_is_never_negative_however_rich_or_poor_the_farm(plain, price, debt, equity):
    funding = plan_project(plain(prices=[Price("", price)], loans=[SCULPTED])).funding
    assert (funding.debt, funding.equity) == (pytest.approx(debt), equity)


@pytest.mark.parametrize("seed", range(10))
def test_holding_the_debt_of_the_same_project_changes_nothing(random_project, seed):
    plan = plan_project(random_project(seed))
    again = plan_project(plan.project, debt_of=plan)
    assert run_model(again).equity_flows == pytest.approx(run_model(plan).equity_flows, abs=1e-4)


def test_stated_equity_must_complete_the_financing(plain):
    loans = [Loan("Bank", "annuity", 0.05, share=0.7, years=5)]
    assert plan_project(plain(loans=loans, financing=Financing(equity=300))).funding.equity == pytest.approx(
        300
    )
    with pytest.raises(InputError, match=r"equity: 250.00 and loans of 700.00 do not add up.*give 300.00"):
        plan_project(plain(loans=loans, financing=Financing(equity=250)))


@pytest.mark.parametrize(
    ("second", "message"),
    [
        (Loan("B", "sweep", 0.05, share=1.0), "the loans reach 1,100.00 here"),
        (Loan("B", "sweep", 0.05, share=0.1, borrower="owner"), "only a shareholder"),
        (Loan("B", "sculpted", 0.05, years=6), "outlast"),
        (
            Loan("B", "bond", 0.05, 0.1, years=3, guarantee=1, build_up_years=2, release_years=2),
            "pass the 3 years",
        ),
    ],
)
def test_financing_that_cannot_be_names_the_row(plain, second, message):
    with pytest.raises(RowError, match=f"loans, row 2: 'B': .*{message}"):
        plan_project(plain(loans=[Loan("A", "annuity", 0.05, amount=100, years=5), second]))
