from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from windcore.bankability import (
    Basis,
    Hedge,
    Lender,
    Seller,
    breach_table,
    buy_cover,
    carried_debt,
    compare_hedges,
    comparison_table,
    law_table,
    sculpted_debt,
    simulate_lives,
    verdict,
    with_debt,
)
from windcore.bankability.choices import SIZINGS
from windcore.errors import InputError, LimitError
from windcore.finance import Energy, example_project, plan_project
from windcore.finance.terms import OWNERS
from windcore.hedging import METHODS, PURE, Charges, Normal, collar, fit_law, put, swap

LAW, NO_BASIS, FREE = Normal(100, 8), Basis(0), Seller(PURE, Charges(0, 0, 0))
ANNUITY = (1 - 1.05**-10) / 0.05
SERVICE = 6e6 / ANNUITY
SWAP_PREMIUM = stats.norm.ppf(0.65) * 8 / np.sqrt(10) / 0.75 * 1.09


def figures(cases):
    return comparison_table(cases).set_index("Measure")


def test_a_swap_with_no_basis_risk_makes_revenue_certain(plain):
    lives = simulate_lives(plain, LAW, NO_BASIS, 200)
    results = lives.run(buy_cover(lives, Hedge(swap(100))).cash_flows)
    revenue = results.lines["sales"] + results.lines["other_income"]
    np.testing.assert_allclose(revenue[:, 1:11], 1e6 - 1e4 * SWAP_PREMIUM)
    assert revenue[:, 11].std() == pytest.approx(8e4, rel=0.15)


def test_it_does_so_through_part_years_growth_and_tax():
    project = example_project()
    project = replace(project, commissioning_month=4, prices=project.prices[:3], costs=())
    cases = compare_hedges(simulate_lives(project, LAW, NO_BASIS, 200), [Hedge(swap(100), years=25)])
    assert np.ptp(cases[1].equity_npv) < 1e-4
    assert np.ptp(cases[1].equity_irr) < 1e-10 < np.ptp(cases[0].equity_irr)


@pytest.mark.parametrize("owner", OWNERS)
def test_zero_notional_equals_no_hedge(owner):
    unhedged, hedged = compare_hedges(
        simulate_lives(example_project(owner), LAW, paths=200), [Hedge(put(100), 0)]
    )
    for measure in ("equity_irr", "equity_npv", "minimum_dscr", "breaches"):
        np.testing.assert_array_equal(getattr(hedged, measure), getattr(unhedged, measure))
    for sizing in SIZINGS:
        assert hedged.capacity(sizing) == unhedged.capacity(sizing)
        assert verdict(hedged, unhedged, sizing).words == "Changes nothing"


def test_the_plain_case_against_its_closed_forms(plain):
    cases = compare_hedges(simulate_lives(plain, LAW, Basis(6), 8000), [Hedge(swap(100))])
    table = figures(cases)
    for name, output in (("Unhedged", stats.norm(100, 10)), ("Swap 100", stats.norm(100 - SWAP_PREMIUM, 6))):
        found, floor = table[name], output.isf(0.9**0.1) * 1e4
        chance = 1 - output.sf(1.1 * SERVICE / 1e4) ** 10
        assert found["Chance of a covenant breach"] == pytest.approx(chance, abs=0.017)
        assert found["Minimum DSCR, downside"] == pytest.approx(floor / SERVICE, rel=0.006)
        assert found["Debt carried at the confidence"] == pytest.approx(floor / 1.1 * ANNUITY, rel=0.006)
        assert found["Debt sculpted at the P-level"] == pytest.approx(
            output.ppf(0.25) * 1e4 / 1.25 * ANNUITY, rel=0.003
        )
    cost = SWAP_PREMIUM * 1e4 * (1 - 1.08**-10) / 0.08
    assert table.loc["Expected cost, present value", "Swap 100"] == pytest.approx(cost, rel=1e-3)
    assert np.mean(cases[0].equity_npv - cases[1].equity_npv) == pytest.approx(cost, abs=6000)
    # Each unit borrowed at 5% is worth this much to owners who discount at 8%.
    worth = 1 - (1 - 1.08**-10) / 0.08 / ANNUITY
    for sizing in ("Sculpted", "Carried"):
        gain = table.loc[f"{sizing}: extra debt from the hedge", "Swap 100"] * worth - cost
        assert table.loc[f"{sizing}: net gain in equity NPV", "Swap 100"] == pytest.approx(gain, abs=1000)


def test_a_put_under_the_p_level_gains_nothing_on_the_term_sheet_whatever_the_covenant_allows(plain):
    """At P75 the index is 94.6, so a put at 90 pays nothing there and its premium comes off the debt."""
    cases = compare_hedges(simulate_lives(plain, LAW, NO_BASIS, 2000), [Hedge(put(90), premium=0.6)])
    found = figures(cases)["Put 90"]
    assert found["Sculpted: extra debt from the hedge"] == pytest.approx(-6000 / 1.25 * ANNUITY)
    assert found["Debt carried at the confidence"] == pytest.approx(894_000 / 1.1 * ANNUITY, rel=1e-4)
    assert found["Sculpted: verdict"] == "Costs more than it brings"
    assert found["Carried: verdict"] == "Brings more than it costs"


@pytest.mark.parametrize(("month", "payments"), [(12, 2), (3, 1), (9, 2)])
def test_with_no_risk_the_sculpted_debt_is_that_of_the_plan(month, payments):
    project = example_project()
    project = replace(
        project,
        commissioning_month=month,
        uncertainty=0,
        financing=replace(project.financing, gearing_cap=1),
        loans=[replace(project.loans[0], payments_a_year=payments)],
    )
    lives = simulate_lives(project, Normal(100, 1e-6), NO_BASIS, 100)
    assert sculpted_debt(lives).debt == pytest.approx(plan_project(project).funding.debt, rel=1e-6)


def test_the_standard_error_of_a_gain_covers_its_scatter_between_seeds(plain):
    runs = [
        compare_hedges(simulate_lives(plain, LAW, paths=400, seed=seed), [Hedge(put(95))])
        for seed in range(20)
    ]
    for sizing in SIZINGS:
        verdicts = [verdict(hedged, unhedged, sizing) for unhedged, hedged in runs]
        scatter = np.std([each.net_gain for each in verdicts], ddof=1)
        assert 0.4 < scatter / np.mean([each.standard_error for each in verdicts]) < 1.4


def test_a_free_perfect_swap_lifts_the_loan_from_p75_to_p50(plain):
    lives = simulate_lives(plain, LAW, NO_BASIS, 200)
    flows = buy_cover(lives, Hedge(swap(100)), FREE).cash_flows
    assert (sculpted_debt(lives, flows).debt, carried_debt(lives, flows).debt) == pytest.approx(
        (1e6 / 1.25 * ANNUITY, 1e6 / 1.1 * ANNUITY), rel=1e-4
    )


def test_the_debt_carried_meets_the_covenant_after_tax_and_a_little_more_does_not():
    lives = simulate_lives(example_project(), LAW, paths=1000)
    flows = buy_cover(lives, Hedge(put(92))).cash_flows
    debt = carried_debt(lives, flows, Lender(0.95)).debt
    under, over = (
        lives.run(flows, with_debt(lives.plan, debt * size)).breaches().any(axis=1).mean()
        for size in (0.9999, 1.001)
    )
    assert under <= 0.05 < over


def test_the_gearing_cap_can_leave_a_hedge_nothing_to_bring(plain):
    capped = replace(plain, financing=replace(plain.financing, gearing_cap=0.5, reserve_months=6))
    lives = simulate_lives(capped, LAW, paths=500)
    found = figures(compare_hedges(lives, [Hedge(swap(100))]))["Swap 100"]
    funding = with_debt(lives.plan, found["Debt carried at the confidence"]).funding
    assert funding.debt / funding.uses == pytest.approx(0.5)
    for sizing in ("Sculpted", "Carried"):
        assert found[f"{sizing}: limited by"] == "Gearing cap"
        assert found[f"{sizing}: extra debt from the hedge"] == pytest.approx(0, abs=1e-3 * funding.debt)
        assert found[f"{sizing}: verdict"] == "Costs more than it brings"


def test_a_cover_shorter_than_the_loan(plain):
    lives = simulate_lives(plain, LAW, NO_BASIS, 4000)
    cases = compare_hedges(
        lives, [Hedge(swap(100), years=3, name="Short"), Hedge(swap(100), years=3, renew=True)]
    )
    table, by_year = figures(cases), breach_table(cases).set_index("Year")
    exposed = 1 - stats.norm.sf(1.1 * SERVICE / 1e4, 100, 8) ** 7
    assert table.loc["Chance of a breach after it ends", "Short"] == pytest.approx(exposed, abs=0.02)
    assert list(table.loc["Cover"]) == [None, "Ends 7 years before the loan", "Lasts as long as the loan"]
    assert table.loc["Carried: verdict", "Short"] == "Costs more than it brings"
    assert by_year.loc[2033, "Short"] == 0 < by_year.loc[2034, "Short"]
    assert list(by_year.loc[2040]) == list(table.loc["Chance of a covenant breach"])
    assert cases[2].cover.years == 12


def test_a_cover_that_starts_in_mid_year_is_prorated(plain):
    lives = simulate_lives(replace(plain, commissioning_month=3), LAW, paths=100)
    assert buy_cover(lives, Hedge(put(100), 0.5, 2)).ticks[:4] == pytest.approx([3750, 5000, 1250, 0])


def test_a_lasting_error_in_the_p50_is_not_hedged(plain):
    lives = simulate_lives(plain, LAW, Basis(0, 5, 0.5), 2000)
    cash = lives.run(buy_cover(lives, Hedge(swap(100), 0.5), FREE).cash_flows).cfads[:, 1:11]
    assert np.ptp(cash, axis=1).max() < 1e-6
    assert cash[:, 0].std() == pytest.approx(5e4, rel=0.05)


def test_a_low_strike_does_not_escape_the_charges_and_a_quote_replaces_them(plain):
    lives = simulate_lives(plain, LAW, paths=100)
    np.testing.assert_allclose(
        *(buy_cover(lives, Hedge(swap(strike))).cash_flows for strike in (90, 100)), atol=1e-6
    )
    assert buy_cover(lives, Hedge(put(100), premium=4)).yearly_premium == pytest.approx(40_000)


@pytest.mark.parametrize("method", METHODS)
def test_every_law_gives_ordered_quantiles_about_the_p50(plain, method):
    lives = simulate_lives(plain, fit_law(np.random.default_rng(0).normal(103, 8, 25), method), paths=1000)
    assert lives.production[:, 1:].mean() == pytest.approx(10_000, rel=0.008 if method == "drift" else 0.003)
    law = law_table(compare_hedges(lives, [Hedge(collar(95, 105))]), "equity IRR")
    assert law.iloc[:, 1].is_monotonic_increasing
    assert np.ptp(law.iloc[:, 2]) < np.ptp(law.iloc[:, 1])


@pytest.mark.parametrize("quote", [None, 1.5])
def test_under_drift_a_renewal_is_not_given_away(plain, quote):
    law = fit_law(np.linspace(115, 85, 20) + np.resize([4, -4], 20), "drift")
    lives, hedge = (
        simulate_lives(plain, law, paths=20_000),
        Hedge(put(100), years=2, premium=quote, on_expected=True),
    )
    margins = [
        -(cover.cash_flows.sum(axis=1) / cover.ticks.sum()).mean()
        for cover in (buy_cover(lives, replace(hedge, renew=renew), FREE) for renew in (False, True))
    ]
    assert margins[1] == pytest.approx(margins[0], abs=0.25)


def test_a_project_with_no_loan(plain):
    found = figures(
        compare_hedges(simulate_lives(replace(plain, loans=()), LAW, paths=500), [Hedge(put(100))])
    )["Put 100"]
    assert found["Minimum DSCR, median"] is found["Debt carried at the confidence"] is None
    assert (found["Cover"], found["Sculpted: verdict"]) == (
        "15 years; there is no loan",
        "Costs more than it brings",
    )


def test_bad_input(plain):
    lives = simulate_lives(plain, LAW, paths=100)
    with pytest.raises(InputError, match="index in points"):
        simulate_lives(plain, Normal(0.3, 0.02))
    with pytest.raises(InputError, match=r"for 80% give 0\.8"):
        Hedge(put(100), 80)
    with pytest.raises(InputError, match=r"hedges, row 2.*outlasts"):
        compare_hedges(lives, [Hedge(put(100)), Hedge(put(100), years=16)])
    with pytest.raises(InputError, match="more paths"):
        compare_hedges(lives, [], Lender(0.99))
    with pytest.raises(LimitError):
        simulate_lives(plain, LAW, paths=10**6)


def test_a_small_loan_that_tax_credits_repay_at_once_does_not_stop_the_sizing():
    lives = simulate_lives(example_project("individual"), LAW, paths=100)
    assert 0 <= carried_debt(lives, lender=Lender(covenant=5)).debt < 0.4 * lives.plan.funding.debt


def test_errors_and_outages_come_from_the_uncertainty_budget(plain):
    energy = Energy(
        measurement_error=0.03,
        flow_model_error=0.04,
        other_variability=0.02,
        outage_chance=0.1,
        outage_share=0.3,
    )
    lives = simulate_lives(replace(plain, energy=energy, periods="half-years"), Normal(100, 1e-6), paths=4000)
    years = lives.production.reshape(4000, -1, 2).sum(axis=2) / 10_000
    yearly = 0.02**2 + 0.1 * 0.9 * (0.3 / 0.97) ** 2
    assert years.mean() == pytest.approx(1, abs=0.003)
    assert years.var(axis=1, ddof=1).mean() == pytest.approx(yearly, rel=0.04)
    assert years.mean(axis=1).var() == pytest.approx(0.05**2 + yearly / 15, rel=0.06)
    assert stats.skew(years.ravel()) < -1


def test_a_comparison_is_at_one_debt_or_at_one_risk(plain):
    cases = compare_hedges(
        simulate_lives(replace(plain, periods="quarters"), LAW, paths=1000), [Hedge(swap(100))]
    )
    one_debt, one_risk = (
        comparison_table(cases, sizing).set_index("Measure") for sizing in ("none", "carried")
    )
    assert list(one_debt.loc["Senior debt"]) == [6e6, 6e6]
    assert one_debt.loc["Net gain in equity NPV", "Swap 100"] == pytest.approx(
        -cases[1].cover.expected_cost, rel=1e-3
    )
    assert list(one_risk.loc["Chance of a covenant breach"]) == pytest.approx([0.1, 0.1], abs=0.002)
    assert one_risk.loc["Senior debt"].is_monotonic_increasing


@pytest.mark.parametrize("periods", ["calendar years", "half-years"])
def test_under_drift_the_p50_holds_and_a_hedge_costs_what_it_is_expected_to(plain, periods):
    law = fit_law(np.linspace(115, 85, 20) + np.resize([4, -4], 20), "drift")
    lives = simulate_lives(replace(plain, periods=periods), law, paths=6000)
    np.testing.assert_allclose(lives.production.mean(axis=0), lives.plan.production, rtol=0.008)
    cover = buy_cover(lives, Hedge(put(100), years=3, renew=True, on_expected=True))
    paid = cover.cash_flows @ 1.08**-lives.plan.timeline.operating_times
    assert -paid.mean() == pytest.approx(cover.expected_cost, abs=3 * stats.sem(paid))


@pytest.mark.parametrize("sizing", [sculpted_debt, carried_debt])
def test_cash_that_all_scenarios_share_is_spread_and_a_table_of_another_shape_is_refused(plain, sizing):
    lives = simulate_lives(plain, Normal(100, 9), paths=200)
    paths, periods = lives.index.shape
    whole = sizing(lives, np.full((paths, periods), 1e4)).debt
    assert sizing(lives, np.full(periods, 1e4)).debt == sizing(lives, np.full((paths, 1), 1e4)).debt == whole
    assert whole > sizing(lives).debt
    with pytest.raises(ValueError, match="shape"):
        sizing(lives, np.full((paths, periods + 3), 1e4))
