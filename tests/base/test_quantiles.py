import numpy as np
import pytest

from windcore.quantiles import ranked_quantile


@pytest.mark.parametrize("count", [1, 2, 11, 1000])
@pytest.mark.parametrize("levels", [0.0, 0.1, 1.0, np.array([0.1, 0.25, 0.9])])
def test_against_numpy(count, levels):
    values = np.random.default_rng(count).normal(size=(4, count))
    assert ranked_quantile(np.sort(values), levels) == pytest.approx(np.quantile(values, levels, axis=1).T)
