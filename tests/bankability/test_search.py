from dataclasses import replace

import numpy as np
import pytest

from windcore.bankability import Basis, Hedge, Lender, Seller, buy_cover, cheapest_hedge, simulate_lives
from windcore.bankability.search import default_strikes
from windcore.finance import example_project
from windcore.hedging import Charges, Normal, collar, fit_law, put, swap
from windcore.hedging.tables import with_strike

LAW = Normal(100, 9)


def breach_chance(lives, hedge):
    return lives.run(buy_cover(lives, hedge).cash_flows).breaches().any(axis=1).mean()


@pytest.mark.parametrize(
    ("contract", "changes"),
    [(put(100), {}), (collar(95, 105), {}), (put(100), {"commissioning_month": 6, "life": 10})],
    ids=["put", "collar", "a last year with six months of cash for a whole year's payment"],
)
def test_against_trying_everything(plain, contract, changes):
    plain = replace(plain, **changes)
    lives, strikes = simulate_lives(plain, LAW, Basis(2), 300), [84, 88, 92, 96]
    found = cheapest_hedge(lives, Hedge(contract), strikes=strikes)
    every = [
        Hedge(with_strike(contract, strike), percent / 100) for strike in strikes for percent in range(1, 101)
    ]
    unit_costs = {hedge.contract: buy_cover(lives, hedge).expected_cost for hedge in every[99::100]}
    every.sort(key=lambda hedge: hedge.notional * unit_costs[hedge.contract])
    priced = {terms: buy_cover(lives, Hedge(terms)).premium for terms in unit_costs}
    assert found.hedge == next(
        each for each in every if breach_chance(lives, replace(each, premium=priced[each.contract])) <= 0.1
    )


def test_with_tax_the_answer_meets_the_covenant_and_one_percent_less_does_not():
    lives = simulate_lives(example_project(), LAW, paths=500)
    found = cheapest_hedge(lives, Hedge(put(100)), strikes=[86, 89, 92, 100])
    assert found.breach_chance == breach_chance(lives, found.hedge) <= 0.1 < found.unhedged_breach_chance
    assert breach_chance(lives, replace(found.hedge, notional=found.hedge.notional - 0.01)) > 0.1


def test_it_finds_a_part_hedge_where_a_full_one_would_overhedge(plain):
    lives = simulate_lives(plain, Normal(100, 20), Basis(1, 0, 0.4), 300)
    found = cheapest_hedge(lives, Hedge(swap(100)))
    assert breach_chance(lives, Hedge(swap(100))) > 0.5
    assert found.met
    assert found.hedge.contract == swap(100)
    assert found.hedge.notional < 0.4


def test_it_says_when_none_is_needed_and_when_none_will_do(plain):
    lives = simulate_lives(plain, LAW, paths=300)
    easy = cheapest_hedge(lives, Hedge(put(100)), Lender(covenant=0.8))
    assert (easy.met, easy.hedge, easy.words) == (
        True,
        None,
        "No hedge is needed: the covenant is met without one.",
    )
    assert not cheapest_hedge(lives, Hedge(swap(100)), Lender(covenant=1.3)).met
    short = cheapest_hedge(lives, Hedge(put(100), years=3))
    assert (short.met, short.hedge) == (False, None)
    assert "No put meets the covenant" in short.words
    assert "after 3 of the loan's 10 years" in short.words


@pytest.mark.parametrize("periods", ["calendar years", "quarters"])
@pytest.mark.parametrize("sweep", [0, 0.5])
def test_the_quick_cover_is_that_of_the_full_accounts(periods, sweep):
    farm = example_project()
    farm = replace(
        farm,
        periods=periods,
        commissioning_month=3,
        construction=replace(farm.construction, delay_months=14),
        financing=replace(farm.financing, sweep_share=sweep),
    )
    lives = simulate_lives(farm, LAW, paths=100)
    flows = buy_cover(lives, Hedge(put(95))).cash_flows
    (cash, service), dscr = lives.cover(flows), lives.run(flows).dscr
    assert dscr[:, cash.shape[1] :].count() == 0
    assert cash == pytest.approx(dscr[:, : cash.shape[1]].filled(0) * service)
    assert ((service > 0) != dscr.mask[:, : cash.shape[1]]).all()


@pytest.mark.parametrize("seed", range(6))
def test_no_strike_left_out_has_a_cheaper_notional_that_meets_the_covenant(seed):
    random, farm = np.random.default_rng(seed), example_project()
    law = fit_law(random.normal(100, 10, 25), ("normal", "burn", "lognormal")[seed % 3])
    lives = simulate_lives(farm, law, Basis(3, 2), 1000, seed)
    contract, seller = (
        (put(100), collar(95, 105))[seed % 2],
        Seller(charges=Charges(0.1 * (seed % 3 != 1), 0, 0)),
    )
    found = cheapest_hedge(lives, Hedge(contract), seller=seller)
    assert found.expected_cost == pytest.approx(buy_cover(lives, found.hedge, seller).expected_cost)
    for strike in default_strikes(lives):
        full = buy_cover(lives, Hedge(with_strike(contract, strike)), seller)
        percent = min(np.ceil(100 * found.expected_cost / max(full.expected_cost, 1e-9) - 1e-9) - 1, 100)
        assert lives.run(full.cash_flows * percent / 100).breaches().any(axis=1).mean() > 0.1
