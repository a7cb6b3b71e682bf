import pytest

from windcore.finance import BudgetLine, Financing, Loan, Price, Project


@pytest.fixture(scope="session")
def plain():
    """Sales of 1,000,000 a year at P50, no costs or tax, and 6,000,000 of debt on a 10-year annuity at 5%."""
    return Project(
        turbines=1, rating_kw=5000, yield_mwh=10_000, commissioning_year=2030, life=15, timing="end",
        discount_rate=0.08,
        prices=(Price(name="Tariff", price=100),),
        budget=(BudgetLine(name="Farm", kind="investment", amount=9_000_000),),
        loans=(Loan(name="Bank", kind="annuity", rate=0.05, amount=6_000_000, years=10),),
        financing=Financing(covenant_dscr=1.1, target_dscr=1.25, p_level=0.75, shortfall="owners"),
    )  # fmt: skip
