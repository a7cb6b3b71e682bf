import math

import pytest
import pyxirr

from windcore.finance import Cost, Financing, Loan, Price, key_figures, run_model

DATES = ["2020-12-31", *(f"{year}-07-01" for year in range(2021, 2026))]


def test_figures_of_a_case_worked_on_paper(plain):
    project = plain(
        rotor_diameter=10,
        inflation=0.1,
        prices=[Price("", 4, 1, "inflation")],
        costs=[Cost("", "yearly amount", 100)],
        loans=[Loan("", "constant principal", 0.1, amount=600, years=3)],
        financing=Financing(payout=0),
    )
    figures = key_figures(run_model(project))
    cash = [330, 363, 399.3, 439.23, 483.153]
    area, mean_cost = 50 * math.pi, sum(cash) / 3 / 5
    real_costs = pyxirr.xnpv(0.05, DATES, [1000] + [100] * 5)
    expected = {
        "cost_per_kw": 20,
        "cost_per_m2": 1000 / area,
        "cost_per_mwh": 10,
        "full_load_hours": 2000,
        "mean_operating_cost": mean_cost,
        "operating_cost_per_kw": mean_cost / 50,
        "operating_cost_per_m2": mean_cost / area,
        "operating_cost_per_mwh": mean_cost / 100,
        "simple_payback": 1000 / 300,
        "debt_payback": 2 + (600 - 270 - 323) / 379.3,
        "payback": 3 + (1000 - 270 - 323 - 379.3) / 439.23,
        "final_cash": (sum(cash) - 720) / 1.1**5,
        "return_on_investment": ((sum(cash) - 720) / 1.1**5 - 400) / 1000,
        "project_npv": pyxirr.xnpv(0.06, DATES, [-1000, *cash]),
        "project_irr": pyxirr.xirr(DATES, [-1000, *cash]),
        "cost_of_energy": real_costs / pyxirr.xnpv(0.05, DATES, [0] + [100] * 5),
        "cost_over_total_production": real_costs / 500,
        "gearing": 0.6,
        "minimum_dscr": 330 / 260,
        "minimum_dscr_year": 2021,
        "mean_dscr": (330 / 260 + 363 / 240 + 399.3 / 220) / 3,
        "llcr": pyxirr.npv(0.1, [0, *cash[:3]]) / 600,
    }
    assert {name: getattr(figures, name) for name in expected} == pytest.approx(expected)


def test_a_figure_that_does_not_exist_is_none(plain):
    figures = key_figures(run_model(plain(prices=[Price("", 0)])))
    for name in (
        "cost_per_m2",
        "payback",
        "simple_payback",
        "debt_payback",
        "project_irr",
        "equity_irr",
        "llcr",
    ):
        assert getattr(figures, name) is None


def test_a_project_without_equity_has_no_equity_irr(plain):
    figures = key_figures(run_model(plain(loans=[Loan("", "annuity", 0, share=1, years=5)])))
    assert figures.equity_irr is None
    assert figures.payback == figures.debt_payback == pytest.approx(1000 / 300)
