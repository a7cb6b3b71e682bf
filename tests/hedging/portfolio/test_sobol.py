import numpy as np
import pytest
from scipy.stats import qmc

from windcore.hedging.portfolio.sobol import SobolPoints


@pytest.mark.parametrize(("dimensions", "step"), [(1, 512), (7, 1), (148, 256)])
def test_they_are_scipys_points(dimensions, step):
    points = SobolPoints(dimensions, 3, 3000, seed=5)
    for batch, generator in enumerate(np.random.default_rng(5).spawn(3)):
        theirs = qmc.Sobol(dimensions, seed=generator).random(2048) + 2.0**-31
        runs = [
            run for first, count in ((0, 512), (512, 1536)) for run in points.runs(batch, first, count, step)
        ]
        assert np.array_equal(np.hstack(runs).T, theirs)
