"""A project small enough to work out on paper, and seeded random ones that use every input."""

from dataclasses import replace

import numpy as np
import pytest

from windcore.finance import (
    BudgetLine,
    Construction,
    Cost,
    Depreciation,
    Energy,
    Financing,
    HedgeTerms,
    Insurance,
    Loan,
    Owner,
    Price,
    Project,
    Provision,
    Tax,
)
from windcore.finance.project import DATINGS
from windcore.finance.rows import COST_BASES, DEPRECIATION_MODELS, LOAN_KINDS, PAYMENTS_A_YEAR
from windcore.finance.terms import LOSSES, OWNERS, SHORTFALLS
from windcore.finance.timeline import PERIODS


@pytest.fixture
def plain():
    """Costs 1,000 on 31 December 2020, and sells 100 MWh at 3 in each of five years. Takes changes."""
    project = Project(
        turbines=2,
        rating_kw=25,
        yield_mwh=100,
        commissioning_year=2020,
        life=5,
        prices=(Price("Sales", 3),),
        budget=(BudgetLine("Farm", 1000),),
    )
    return lambda **changes: replace(project, **changes)


@pytest.fixture(scope="session")
def random_project():
    return _random_project


@pytest.fixture(scope="session")
def random_deal():
    return _random_deal


def _random_deal(seed):
    """A random project with the lender's inputs added: periods, construction, ranks, the waterfall and tax limits."""
    project, rng = _random_project(seed), np.random.default_rng([seed, 1])

    def pick(*choices):
        return choices[rng.integers(len(choices))]

    def behind(rank, **terms):
        kind = pick("annuity", "constant principal", "sweep")
        terms |= {} if kind == "sweep" else {"years": pick(3, project.life), "payments_a_year": pick(1, 2, 4)}
        return Loan(rank, kind, rng.uniform(0, 0.12), rank=rank, **terms)

    loans = [
        replace(
            loan,
            payments_a_year=1 if loan.kind == "sweep" else pick(1, 2, 4, 12),
            base_rate=pick(None, tuple(rng.uniform(0, 0.03, 40))),
            **(
                {"arrangement_fee": pick(0, 0.02), "commitment_fee": pick(0, 0.01)}
                if loan.borrower == "project"
                else {}
            ),
        )
        for loan in project.loans
    ]
    loans += pick([], [behind("junior", share=0.15, arrangement_fee=0.03)])
    loans += pick([], [behind("shareholder", share=0.6)])
    limits = (
        {"loss_years": pick(None, 3), "loss_cap": pick(None, 0.6)} if project.tax.losses != "credited" else {}
    )
    return replace(
        project,
        periods=pick(*PERIODS),
        uncertainty=0,
        energy=Energy(
            0.05,
            degradation=0.004,
            season=pick(None, rng.uniform(1, 3, 12)),
            wind_variability=0.07,
            losses_error=0.05,
        ),
        construction=Construction(
            pick(0, 7, 18), pick("even", "s-curve"), None, pick("pro rata", "equity first"), pick(0, 0, 1)
        ),
        hedging=HedgeTerms(pick("none", "put", "swap"), hedge_premium=2, hedge_years=5),
        prices=(
            Price("Contract", 70, 0.5, kind="fixed price", term=pick(None, 2.5)),
            Price(
                "Auction",
                80,
                0.3,
                kind="contract for difference",
                reference=pick("hourly", "baseload"),
                negative_share=0.05,
            ),
            Price("Market", rng.uniform(30, 90), profile="inflation", kind="merchant", capture=0.85),
            Price("Credit", pick(0, 10), kind="credit", term=3),
        ),
        budget=(*project.budget, BudgetLine("Grant", pick(0, 1e5), "grant", depreciation_class=1)),
        loans=loans,
        depreciation=[
            replace(row, table=(*row.table, 0)) if row.table else row for row in project.depreciation
        ],
        financing=replace(
            project.financing,
            merchant_dscr=pick(None, 1.9),
            p99_dscr=pick(None, 1.1),
            lock_up_dscr=pick(0, 1.2),
            sweep_share=pick(0, 0.4),
            receivable_days=pick(0, 45),
            payable_days=pick(0, 30),
        ),
        tax=Tax(
            0.25,
            losses=project.tax.losses,
            tax_lag_months=pick(0, 6, 9),
            interest_cap=pick(None, 0.3),
            investment_credit=pick(0, 0.1),
            credits_in_cfads=pick(True, False),
            **limits,
        ),
    )


def _random_project(seed):
    rng = np.random.default_rng(seed)

    def pick(choices):
        return choices[rng.integers(len(choices))]

    def table(low, high):
        return tuple(rng.uniform(low, high, life + 1))

    def loan(kind, borrower):
        terms = {"borrower": borrower, "guarantee": pick([0, 2e4]) if borrower == "project" else 0}
        if terms["guarantee"]:
            terms |= {"build_up_years": pick([0, 1, 1.5]), "release_years": pick([0, 1])}
        if kind != "sweep":
            longest = life if kind == "sculpted" else life + 4
            terms |= {"years": int(rng.integers(3, longest + 1)), "payments_a_year": pick(PAYMENTS_A_YEAR)}
        if kind not in ("sweep", "sculpted"):
            terms["grace_years"] = pick([0, 1, 2])
        if kind != "sculpted":
            terms["share"] = rng.uniform(0, 0.3)
        if kind == "bond":
            terms["issue_price"] = rng.uniform(0.85, 1.1)
        return Loan(kind, kind, pick([0, rng.uniform(0, 0.1)]), **terms)

    def depreciation(number):
        model = pick(DEPRECIATION_MODELS)
        highest = {"rate table": 1 / (life + 1), "amount table": 1e5 / (life + 1), "tax table": 5e4}.get(
            model
        )
        given = {"table": table(0, highest)} if highest else {"rate": rng.uniform(0, 0.4)}
        return Depreciation(model, number, model, **given)

    life = int(rng.integers(4, 26))
    owner = Owner(pick(OWNERS), 50, 1, None, 0.3, pick([0, 5, 1e5]), 150)
    loans = [loan(str(kind), "project") for kind in rng.choice(LOAN_KINDS, rng.integers(4), replace=False)]
    if owner.holds_shares:
        loans += [loan(pick(LOAN_KINDS[:-1]), "owner") for _ in range(rng.integers(3))]
    sizes = dict(zip(COST_BASES, (2e4, 0.01, 0.05, 4, 10, 1e4), strict=True))
    return Project(
        turbines=3,
        rating_kw=1000,
        yield_mwh=rng.uniform(5000, 11000),
        margin=rng.uniform(0, 0.1),
        uncertainty=0.1,
        commissioning_year=2024,
        commissioning_month=pick([1, 12, int(rng.integers(1, 13))]),
        dating=pick(DATINGS),
        life=life,
        inflation=rng.uniform(-0.01, 0.06),
        inflation_first_year=int(rng.integers(3)),
        budget_total=4e6,
        balancing_line="Rest",
        prices=(
            Price("Grown", rng.uniform(0, 60), growth=rng.uniform(-0.03, 0.03)),
            Price("Indexed", rng.uniform(0, 40), rng.random(), "inflation", last_year=pick([None, 3])),
            Price("Tabled", None, rng.random(), "table", table=table(-5, 40)),
            Price("Limited", 20, 1, "full-load hours", hours=rng.uniform(1e3, 3e4), taxable=False),
        ),
        budget=(
            BudgetLine("Turbines", 9e5, per="turbine", depreciation_class=1),
            BudgetLine("Roads", 3e5, depreciation_class=2),
            BudgetLine("Grid", 2e5, depreciation_class=3),
            BudgetLine("Lease", 1e5, "prepaid", years=3),
            BudgetLine("Cover", kind="insurance", years=2),
            BudgetLine("Rest"),
        ),
        insurance=(Insurance("Turbines", "budget line", 0.004), Insurance("Liability", "fixed", amount=300)),
        loans=loans,
        costs=[
            Cost(basis, basis, size * rng.random(), pick([0, 2]), size, 4) for basis, size in sizes.items()
        ],
        provisions=(Provision("Gearbox", rng.uniform(0, 4e5), life - 1, pick([None, 0, 2])),),
        depreciation=[depreciation(number) for number in (1, 2, 3)],
        financing=Financing(
            opening_cash=pick([0, 1e5]),
            cash_rate=rng.uniform(-0.005, 0.03),
            overdraft_rate=rng.uniform(0, 0.1),
            payout=pick([0, 1, rng.random()]),
            shortfall=pick(SHORTFALLS),
            tax_benefits_reduce_debt=pick([True, False]),
            tax_benefits_reduce_cooperative_debt=seed % 2 == 0,
            reserve_months=pick([0, 6, 12]),
            target_dscr=rng.uniform(1, 1.6),
            p_level=pick([0.5, 0.9]),
            gearing_cap=pick([0.6, 1]),
        ),
        tax=Tax(
            pick([0, 0.3, table(0, 0.5)]),
            pick([None, 0.18, table(0, 0.5)]),
            pick(LOSSES),
            **pick([{}, {"book_years": int(rng.integers(1, 30))}, {"book_table": table(0, 1e5)}]),
        ),
        owner=owner,
    )
