import pytest

from windcore.errors import InputError, RowError
from windcore.finance import BudgetLine, Depreciation, Loan, Tax, run_model


@pytest.fixture
def taxed(plain):
    def run(tax, *, model="rate table", loans=(), **how):
        project = plain(
            budget=[BudgetLine("Farm", 1000, depreciation_class=2)],
            depreciation=[Depreciation("Plant", 2, model, **how)],
            tax=tax,
            loans=loans,
        )
        return {name: line[0] for name, line in run_model(project).lines.items()}

    return run


@pytest.mark.parametrize(
    ("model", "how", "expected"),
    [
        ("declining", {"rate": 0.3}, [300, 210, 147, 102.9, 72.03, 168.07]),
        ("declining", {"rate": 1}, [1000, 0, 0, 0, 0, 0]),
        ("declining", {"rate": 0}, [0] * 6),
        ("straight line", {"rate": 0.3}, [300, 300, 300, 100, 0, 0]),
        ("rate table", {"table": (0, 0.5, 0.2)}, [0, 500, 200, 0, 0, 0]),
        ("amount table", {"table": (10, 990)}, [10, 990, 0, 0, 0, 0]),
        ("tax table", {"table": (0, 0, 25, 200, 0, 0)}, [0, 300, 250, 0, 300, 150]),
    ],
)
def test_fiscal_depreciation_models(taxed, model, how, expected):
    lines = taxed(Tax(0.5), model=model, **how)
    assert lines["fiscal_depreciation"] == pytest.approx(expected)
    assert lines["tax"] == pytest.approx(0.5 * (lines["sales"] - expected))


def test_losses_are_credited_at_once_or_relieved_at_the_later_rate(taxed):
    rates = (0.1, 0.1, 0.2, 0.2, 0.4, 0.4)
    assert taxed(Tax(rates), table=(1,))["tax"] == pytest.approx([-100, 30, 60, 60, 120, 120])
    carried = taxed(Tax(rates, losses="carried forward"), table=(1,))
    assert carried["tax"] == pytest.approx([0, 0, 0, 0, 80, 120])
    assert carried["tax_losses"] == pytest.approx([1000, 700, 400, 100, 0, 0])


@pytest.mark.parametrize(
    ("tax", "expected"),
    [
        (Tax(0.33, 0.18), 0.33 * 300 - 0.18 * 50),
        (Tax(0.33, 0.18, "carried forward"), 0.33 * 300 - 0.18 * 50),
        (Tax(0.33), 0.33 * 250),
        (Tax(0, 0.18), -0.18 * 50),
        (Tax(0, 0.18, "carried forward"), 0),
    ],
)
def test_interest_is_relieved_at_the_financial_rate(taxed, tax, expected):
    loans = [Loan("", "annuity", 0.1, amount=500, years=5)]
    assert taxed(tax, loans=loans, table=(0,))["tax"][1] == pytest.approx(expected)


def test_refusals(taxed, plain):
    with pytest.raises(RowError, match=r"depreciation, row 1: 'Plant'.*more than the class's cost"):
        taxed(Tax(0.3), model="amount table", table=(600, 600))
    with pytest.raises(InputError, match=r"operating_tax_rate.*must reach year 5"):
        taxed(Tax((0.3, 0.3)), table=(1,))
    with pytest.raises(RowError, match=r"budget, row 1.*no class 1"):
        run_model(plain(budget=[BudgetLine("Farm", 1, depreciation_class=1)]))
    with pytest.raises(RowError, match=r"depreciation, row 2.*given twice"):
        run_model(plain(depreciation=[Depreciation("", 1, "declining", 0.1)] * 2))
