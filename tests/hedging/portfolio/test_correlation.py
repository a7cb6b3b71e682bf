import numpy as np
import pandas as pd
import pytest
from hypothesis import given, strategies as st

from windcore.errors import InputError
from windcore.hedging.portfolio import Correlation, estimate_correlation


def records(years, farms, seed=0):
    generator = np.random.default_rng(seed)
    return 100 + 5 * generator.normal(size=(years, 1)) + 5 * generator.normal(size=(years, farms))


def test_long_equal_records_keep_their_sample_correlation():
    found = estimate_correlation(records(30, 5))
    assert found.shrinkage == 0
    np.testing.assert_allclose(found.matrix, np.corrcoef(records(30, 5).T), atol=1e-12)


def test_each_pair_uses_the_years_it_shares():
    table = records(30, 3)
    table[:8, 0] = table[25:, 1] = np.nan
    np.testing.assert_allclose(estimate_correlation(table, 0).matrix, pd.DataFrame(table).corr(), atol=1e-12)


def test_shrinkage_comes_closer_to_the_truth_and_keeps_the_mean():
    table, pairs = records(12, 40), ~np.eye(40, dtype=bool)
    found, sample = estimate_correlation(table), np.corrcoef(table.T)
    assert 0 < found.shrinkage <= 1
    assert found.matrix[pairs].mean() == pytest.approx(sample[pairs].mean())
    assert np.square(found.matrix - 0.5)[pairs].mean() < np.square(sample - 0.5)[pairs].mean()


def test_pairs_that_contradict_each_other_are_mended_even_at_no_shrinkage():
    rising, gap = np.arange(6.0), np.full(6, np.nan)
    table = np.array([[*rising, *gap, *rising], [*rising, *rising, *gap], [*gap, *rising, *-rising]]).T
    found = estimate_correlation(table, 0)
    assert found.shrinkage > 0
    assert np.linalg.eigvalsh(found.matrix)[0] == pytest.approx(0, abs=1e-5)


def test_a_pair_that_never_overlaps_takes_the_mean():
    table = records(20, 3)
    table[:10, 0] = table[10:, 1] = np.nan
    found = estimate_correlation(table)
    assert found.unobserved_pairs == 1
    assert found.matrix[0, 1] == pytest.approx((found.matrix[0, 2] + found.matrix[1, 2]) / 2, abs=0.02)
    with pytest.raises(InputError, match="shared years"):
        estimate_correlation(table[:, :2])


@given(years=st.integers(6, 30), farms=st.integers(2, 40), missing=st.floats(0, 0.6), seed=st.integers(0, 99))
def test_any_records_give_a_valid_matrix(years, farms, missing, seed):
    table = records(years, farms, seed)
    table[3:][np.random.default_rng(seed).random((years - 3, farms)) < missing] = np.nan
    matrix = estimate_correlation(table).matrix
    assert np.linalg.eigvalsh(matrix)[0] > -1e-9
    np.testing.assert_allclose(np.diag(matrix), 1)


def test_an_invalid_matrix_is_refused():
    with pytest.raises(InputError, match="semi-definite"):
        Correlation(np.array([[1, 0.9, -0.9], [0.9, 1, 0.9], [-0.9, 0.9, 1]]))
