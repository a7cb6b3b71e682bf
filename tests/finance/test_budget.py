from dataclasses import replace

import pytest

from windcore.errors import InputError, RowError
from windcore.finance import BudgetLine, Insurance, Loan, Tax, key_figures, plan_project, run_model
from windcore.finance.budget import insurance_premium


@pytest.fixture
def published(plain):
    return plain(
        turbines=12,
        rating_kw=21_250 / 12,
        yield_mwh=69_562,
        life=20,
        budget_total=31_073_000,
        balancing_line="studies",
        budget=(
            BudgetLine("Turbines", 2_000_000, per="turbine"),
            BudgetLine("Foundations", 150_000, per="turbine"),
            BudgetLine("Roads", 150_000, per="turbine"),
            BudgetLine("Electrical", 20_000, per="turbine"),
            BudgetLine("Studies"),
            BudgetLine("Leases", 25_000, "prepaid", "turbine", years=1),
            BudgetLine("Insurance", kind="insurance", years=1),
        ),
        insurance=(
            Insurance("Turbines", "budget line", 0.05),
            Insurance("Electrical", "budget line", 0.05),
            Insurance("Foundations", "lines above", 0.01),
            Insurance("Liability", "fixed", amount=500),
        ),
    )


def test_the_manuals_budget(published):
    assert insurance_premium(published) == pytest.approx(121_700)
    results = run_model(published)
    assert [round(amount / 1000) for amount in results.plan.budget.amounts] == [
        24_000,
        1800,
        1800,
        240,
        1473,
        300,
        1460,
    ]
    figures = key_figures(results)
    assert (round(figures.cost_per_mwh), round(figures.cost_per_kw)) == (447, 1462)


def test_the_manuals_loan(published):
    by_share = plan_project(replace(published, loans=[Loan("Bank", "annuity", 0.04, share=0.4, years=10)]))
    assert round(by_share.funding.debt / 1000) == 12_429
    results = run_model(replace(published, loans=[Loan("Bank", "annuity", 0.04, amount=12_429, years=10)]))
    assert results.debt_service[0] == pytest.approx([0] + [1532.383] * 10 + [0] * 10, abs=5e-4)


def test_insurance_on_the_yield_is_prepaid_over_the_years_covered(plain):
    project = plain(
        budget=(BudgetLine("Farm", 1000), BudgetLine("Cover", kind="insurance", years=2)),
        insurance=(Insurance("Income", "yield", 0.1, 3),),
    )
    results = run_model(project)
    assert results.plan.budget.total == pytest.approx(1000 + 2 * 30)
    assert results.lines["prepaid_costs"][0] == pytest.approx([0, 30, 30, 0, 0, 0])


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({}, [0, 200, 200, 200, 200, 200]),
        ({"commissioning_month": 6, "tax": Tax(book_years=2)}, [250, 500, 250, 0, 0, 0]),
        ({"tax": Tax(book_years=10)}, [0, 100, 100, 100, 100, 100]),
        ({"tax": Tax(book_table=(100, 600, 300))}, [100, 600, 300, 0, 0, 0]),
    ],
)
def test_book_depreciation(plain, changes, expected):
    assert run_model(plain(**changes)).lines["depreciation"][0] == pytest.approx(expected)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        (
            {"budget_total": 29_000_000},
            "budget, row 5: 'Studies': the other lines already pass budget_total by 600,400",
        ),
        ({"balancing_line": "Roads"}, "budget, row 3: 'Roads': the balancing line"),
        ({"balancing_line": None, "budget_total": None}, "budget, row 5: 'Studies': amount is missing"),
        ({"insurance": ()}, "budget, row 7: 'Insurance': the insurance table is empty"),
        (
            {"insurance": [Insurance("Turbnes", "budget line", 0.1)]},
            "insurance, row 1.*Did you mean 'Turbines'",
        ),
        ({"insurance": [Insurance("Studies", "budget line", 0.1)]}, "insurance, row 1.*calculated"),
        ({"insurance": [Insurance("Sum", "lines above", 0.1)]}, "insurance, row 1.*no line above"),
    ],
)
def test_an_impossible_row_is_named(published, changes, message):
    with pytest.raises(RowError, match=message):
        plan_project(replace(published, **changes))


def test_more_book_depreciation_than_cost_is_refused(plain):
    with pytest.raises(InputError, match="book_table adds up to 1,200"):
        plan_project(plain(tax=Tax(book_table=(600, 600))))
