"""Whether series vary, and whether they vary together."""

from __future__ import annotations

import numpy as np

from windcore import checks
from windcore.checks import Floats


def varies(values: Floats) -> bool:
    """Whether the values differ by more than a billionth of the largest."""
    return bool(values.size > 1 and np.ptp(values) > max(1e-9 * np.abs(values).max(), 1 / checks.LARGEST))


def correlation(first: Floats, second: Floats) -> float | None:
    """Pearson's correlation over the pairs with no gap; None under three pairs, or if a side is constant."""
    known = ~(np.isnan(first) | np.isnan(second))
    first, second = first[known], second[known]
    if first.size < 3 or not (varies(first) and varies(second)):
        return None
    return float(np.corrcoef(first, second)[0, 1])
