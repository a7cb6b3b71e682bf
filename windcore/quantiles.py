"""Quantiles of many values. Sorting them once is several times quicker than NumPy's search for each."""

import numpy as np

from windcore.checks import Floats


def ranked_quantile(ranked: Floats, levels: Floats | float) -> Floats:
    """`np.quantile` along the last axis, which is sorted. Several `levels` take the place of that axis."""
    below, part = np.divmod(levels * (ranked.shape[-1] - 1), 1)
    low, high = (ranked.take(np.intp(below) + step, axis=-1, mode="clip") for step in (0, 1))
    return low + part * (high - low)
