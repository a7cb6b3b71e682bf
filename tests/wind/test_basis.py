import numpy as np
import pytest
from hypothesis import given, strategies as st
from scipy import stats

from windcore.errors import InputError
from windcore.wind import basis_risk


def test_against_scipy_and_a_count():
    index, output = np.array([90, 95, 100, 105, 110.0]), np.array([88, 103, 97, 99, 113.0])
    risk, line = basis_risk([*index, np.nan], [*output * 240, 5]), stats.linregress(index, output)
    assert (risk.r_squared, risk.hedge_ratio) == pytest.approx((line.rvalue**2, line.slope))
    assert risk.residual_spread == pytest.approx(line.stderr * 250**0.5)
    assert (risk.periods, risk.short, risk.short_unpaid, risk.paid_not_short) == (5, 3, 2, 1)
    assert risk.unpaid_share == 0.4


def test_bases_keep_an_index_in_its_own_points():
    risk = basis_risk([101, 103, 108], [95, 98, 104], index_base=100, output_base=100)
    assert (risk.short, risk.short_unpaid) == (2, 2)


@given(st.integers(0, 1000), st.floats(-0.5, 0.5))
def test_no_other_ratio_leaves_less_variance(seed, change):
    random = np.random.default_rng(seed)
    index = random.normal(100, 8, 20)
    output = 20 + 0.8 * index + random.normal(0, 4, 20)
    ratio = basis_risk(index, output, index_base=100, output_base=100).hedge_ratio
    assert np.var(output - ratio * index) <= np.var(output - (ratio + change) * index) + 1e-9


@pytest.mark.parametrize(
    ("index", "output", "message"),
    [
        ([100, 100, 100], [1, 2, 3], "index is the same"),
        ([90, 100, np.nan], [1, 2, 3], "found 2"),
        ([90, 100, 110], [1, 2], "equally long"),
        ([90, 100, 110], [900, -999, 1100], "output, row 2"),
    ],
)
def test_refusals(index, output, message):
    with pytest.raises(InputError, match=message):
        basis_risk(index, output)
