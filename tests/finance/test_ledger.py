import numpy as np
import pytest

from windcore.finance import (
    BudgetLine,
    Depreciation,
    Financing,
    Loan,
    Owner,
    Tax,
    loan_table,
    period_table,
    plan_project,
    run_model,
)
from windcore.finance.statements import heading

BANK = Loan("Bank", "annuity", 0, amount=800, years=4)
CALM_SECOND_YEAR = [0, 100, 20, 100, 100, 100]
ASSETS = (
    "fixed_assets",
    "prepaid",
    "stake",
    "bond_discount",
    "debt_reserve",
    "guarantee_account",
    "net_cash",
    "working_capital",
)
CLAIMS = ("debt", "junior_debt", "shareholder_debt", "tax_payable", "book_equity")


@pytest.mark.parametrize("seed", range(200))
def test_the_books_of_a_random_project_hold_together(random_project, random_deal, seed):
    project = (random_project if seed < 80 else random_deal)(seed)
    plan = plan_project(project)
    rng = np.random.default_rng(seed)
    production = plan.production * rng.uniform(0, 1.8, (4, plan.timeline.size))
    results = run_model(
        plan,
        production,
        rng.normal(0, 1e5, production.shape) * plan.timeline.fractions,
        rng.normal(100, 9, production.shape),
    )

    for accounts in filter(None, (results.accounts, results.owner_accounts)):
        lines, funding = accounts.lines, accounts.funding
        assert all(np.isfinite(line).all() for line in lines.values())

        def close(left, right, size=funding.uses):
            np.testing.assert_allclose(left, right, rtol=0, atol=1e-9 * size + 1e-7)

        close(sum(lines.get(name, 0) for name in ASSETS), sum(lines[name] for name in CLAIMS))
        moved = (
            lines["cfads"] + lines["credits_kept_out"] + lines["cash_interest"] + lines["paid_in"]
            - lines["junior_paid"] - lines["shareholder_paid"]
            - lines["debt_service"] - lines["early_repayment"] - lines["to_reserves"] - lines["distributions"]
        )  # fmt: skip
        close(funding.terms.opening_cash + np.cumsum(moved, axis=1), lines["net_cash"])
        assert funding.equity >= 0
        overdue = lines["junior_overdue"] + lines["unpaid_interest"] - np.minimum(lines["net_cash"], 0)
        close(lines["shareholder_paid"][overdue > 1e-6], 0)
        close(
            lines["distributions"][
                (overdue + lines["shareholder_overdue"] > 1e-6) | (lines["locked_up"] > 0)
            ],
            0,
        )
        close(lines["distributions"][lines["debt_reserve"] < lines["accrued_service"] - 1e-6], 0)
        for schedule, loan in zip(funding.all_loans, accounts.loans, strict=True):
            change = loan["interest"] + loan["indexation"] - loan["debt_service"] - loan["early_repayment"]
            close(schedule.face + np.cumsum(change, axis=1), loan["debt"])
            assert loan["debt"].min() >= 0
            if (
                schedule.loan.kind != "sweep"
                and schedule.loan.years <= project.life
                and schedule.loan.rank == "senior"
            ):
                assert not loan["debt"][:, -1].any()
        if project.owner.cooperative or project.financing.shortfall == "owners":
            assert lines["net_cash"].min() >= 0

    saved = np.cumsum(results.lines["provisions"] - results.lines["repairs"], axis=1)
    np.testing.assert_allclose(results.lines["repair_reserve"], saved, atol=1e-6)
    funding = plan.funding
    blocked = sum(loan.guarantee for loan in project.loans if not loan.build_up_years)
    table = period_table(results)
    building = table[table["Period"] <= 0].drop(columns=["Period end", "Date"]).astype(float)
    uses = building[
        ["Spending", "Arrangement fee", "Commitment fee", "Interest in construction", "Reserves funded"]
    ]
    sources = building[["Senior drawn", "Junior drawn", "Equity drawn"]]
    np.testing.assert_allclose(sources.sum(axis=1), uses.sum(axis=1), atol=1e-4)
    assert sources.min(axis=None) > -1e-4
    assert uses["Spending"].sum() + plan.budget.grants == pytest.approx(4e6)
    assert uses["Reserves funded"].sum() == pytest.approx(
        project.financing.opening_cash + funding.reserve + blocked
    )
    np.testing.assert_allclose(
        sum(building[heading(name)] for name in ASSETS if name != "stake"),
        sum(building[heading(name)] for name in CLAIMS),
        atol=1e-4,
    )
    loans = loan_table(results)
    lent = loans.loc[(loans["Borrower"] == "project") & (loans["Loan"] != "shareholder"), "Proceeds"].sum()
    assert lent - results.accounts.equity_flows[0, : len(building)].sum() == pytest.approx(
        uses.to_numpy().sum()
    )
    assert ((loans["Repaid in"] == "outstanding") == (loans["Outstanding"] > 0)).all()


def test_retained_cash_earns_interest_and_an_overdraft_costs_it(plain):
    project = plain(loans=[BANK], financing=Financing(payout=0, cash_rate=0.1, overdraft_rate=0.2))
    results = run_model(project, CALM_SECOND_YEAR)
    assert results.lines["net_cash"][0] == pytest.approx([0, 100, -30, 64, 170.4, 487.44])
    assert results.equity_flows[0] == pytest.approx([-200, 0, 0, 0, 0, 0, 487.44])


def test_opening_cash_is_a_float_and_owners_can_meet_a_shortfall(plain):
    project = plain(loans=[BANK], financing=Financing(opening_cash=50, shortfall="owners"))
    results = run_model(project, CALM_SECOND_YEAR)
    assert results.lines["net_cash"][0] == pytest.approx([50, 50, 0, 50, 50, 50])
    assert results.equity_flows[0] == pytest.approx([-250, 0, 100, -90, 50, 100, 350])


def test_the_reserve_is_funded_drawn_refilled_and_released(plain):
    results = run_model(plain(loans=[BANK], financing=Financing(reserve_months=9)), CALM_SECOND_YEAR)
    assert results.lines["debt_reserve"][0] == pytest.approx([150, 150, 10, 110, 0, 0])
    assert results.equity_flows[0] == pytest.approx([-350, 0, 100, 0, 0, 210, 300])
    assert results.dscr[0].tolist() == pytest.approx([None, 1.5, 0.3, 1.5, 1.5, None])


@pytest.mark.parametrize("loan", [BANK, Loan("", "sweep", 0, amount=800)])
@pytest.mark.parametrize(("reduce", "debt", "distributed"), [(True, 400, 0), (False, 800, 400)])
def test_a_tax_credit_repays_debt_or_goes_to_the_owners(plain, loan, reduce, debt, distributed):
    project = plain(
        budget=[BudgetLine("Farm", 1000, depreciation_class=1)],
        depreciation=[Depreciation("", 1, "declining", 1)],
        tax=Tax(0.4),
        loans=[loan],
        financing=Financing(tax_benefits_reduce_debt=reduce),
    )
    lines = run_model(project).lines
    assert (lines["debt"][0, 0], lines["distributions"][0, 0]) == pytest.approx((debt, distributed))
    assert lines["debt_service"][0, 1] == pytest.approx(debt / 4 if loan is BANK else 0)


@pytest.mark.parametrize(
    ("share", "cooperative", "own", "debts", "to_member"),
    [
        (0.8, False, False, (800, 15), 40),
        (0.8, False, True, (800, 0), 25),
        (0.8, True, False, (400, 15), 0),
        (0.8, True, True, (400, 15), 0),  # The credit is spent once.
        (0.3, True, True, (0, 5), 0),  # The cooperative owes 300, and the rest of the credit is the member's.
    ],
)
def test_a_members_tax_credit_repays_the_cooperatives_loan(plain, share, cooperative, own, debts, to_member):
    """Writing off 1,000 in year 0 at 40% is a credit of 400, of which this member has a tenth."""
    results = run_model(
        plain(
            owner=Owner("cooperative member", 1, total_shares=10),
            budget=[BudgetLine("Farm", 1000, depreciation_class=1)],
            depreciation=[Depreciation("", 1, "declining", 1)],
            tax=Tax(0.4),
            loans=[
                Loan("Bank", "annuity", 0, share, years=4),
                Loan("Personal", "annuity", 0, amount=15, years=3, borrower="owner"),
            ],
            financing=Financing(
                tax_benefits_reduce_debt=own, tax_benefits_reduce_cooperative_debt=cooperative
            ),
        )
    )
    assert (results.lines["debt"][0, 0], results.owner_accounts.lines["debt"][0, 0]) == pytest.approx(debts)
    assert results.equity_flows[0, 1] == pytest.approx(to_member)
    assert not results.lines["tax"].any()
