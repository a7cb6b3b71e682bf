import numpy as np
import pytest
from hypothesis import given, strategies as st

from windcore.errors import InputError, NoSolutionError
from windcore.market import Scheme, break_even_bonus, farm_npv, fleet_bonus

COSTS = (1_350_000, 20_000)


def test_nine_farms_of_ten_break_even_and_all_are_paid():
    output = np.linspace(1500, 3300, 10)
    found = fleet_bonus([farm_npv(mwh, 40, *COSTS) for mwh in output], output)
    assert found.bonus == pytest.approx(break_even_bonus(1700, 40, *COSTS))
    assert found.total_cost == pytest.approx(found.bonus * 24_000 * 15)
    gain = sum(
        farm_npv(mwh, 40, *COSTS, scheme=Scheme(bonus=found.bonus)) - farm_npv(mwh, 40, *COSTS)
        for mwh in output
    )
    assert found.discounted_cost == pytest.approx(gain)
    assert found.share_breaking_even == 0.9


@given(
    st.lists(st.tuples(st.integers(-999, 99), st.integers(1, 50), st.integers(1, 9)), min_size=1),
    st.floats(0.01, 1),
)
def test_the_bonus_is_the_least_that_reaches_the_share(farms, share):
    npvs, output, capacities = np.array(farms, dtype=float).T
    bonus = fleet_bonus(npvs, output, capacities, share, 0, bonus_years=1).bonus

    def reached(level):
        return capacities[npvs + level * output >= 0].sum() / capacities.sum()

    assert reached(bonus + 1e-7) >= share - 1e-9
    assert bonus == 0 or reached(bonus - 1e-7) < share


def test_impossible_fleets_are_refused():
    with pytest.raises(NoSolutionError):
        fleet_bonus([-1, -1], [0, 5])
    with pytest.raises(InputError, match=r"give 0\.9"):
        fleet_bonus([-1], [5], share=90)
