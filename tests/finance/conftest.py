"""A project small enough to work out on paper, and seeded random ones that use every input."""

from dataclasses import replace

import numpy as np
import pytest

from windcore.finance import (
    BudgetLine,
    Cost,
    Depreciation,
    Financing,
    Insurance,
    Loan,
    Owner,
    Price,
    Project,
    Provision,
    Tax,
)
from windcore.finance.project import DATINGS, LOSSES, OWNERS, SHORTFALLS
from windcore.finance.rows import COST_BASES, DEPRECIATION_MODELS, LOAN_KINDS, PAYMENTS_A_YEAR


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
