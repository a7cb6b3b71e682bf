"""A valid correlation matrix from short records of unequal length."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from windcore import checks
from windcore.checks import Floats
from windcore.errors import InputError

FEWEST_SHARED_YEARS = 3
ENOUGH_SHARED_YEARS = 5
_ROUNDING = 1e-10


@dataclass(frozen=True, eq=False)
class Correlation:
    """`matrix` is (1 - shrinkage) x the records' correlations + shrinkage x their mean.

    `unobserved_pairs` counts the pairs of farms that share too few years, and were given that mean.
    """

    matrix: Floats
    shrinkage: float = 0.0
    unobserved_pairs: int = 0

    def __post_init__(self) -> None:
        matrix = np.atleast_2d(np.asarray(self.matrix, dtype=np.float64))
        object.__setattr__(self, "matrix", matrix)
        if not (
            matrix.shape == (len(matrix), len(matrix))
            and np.allclose(matrix, matrix.T)
            and np.allclose(np.diag(matrix), 1)
            and _is_valid(matrix)
        ):
            raise InputError(
                "correlation must be symmetric and positive semi-definite, with 1 on its diagonal"
            )


def estimate_correlation(records: Floats, shrinkage: float | None = None) -> Correlation:
    """From a row per year and a column per farm, NaN for a gap. Each pair uses the years that it shares.

    Shrinkage draws every pair towards the mean correlation: towards zero, it
    would invent diversification and underprice the hedge. It starts at 0 where every pair shares more years than there
    are farms, and otherwise at the share of the pairs' scatter that sampling noise explains. From there, or from a
    given value, it is raised until the matrix is positive semi-definite.

    Args:
        records: the farms' indexes, in any unit.
        shrinkage: from 0 to 1; None estimates it.
    """
    if shrinkage is not None:
        shrinkage = checks.fraction("shrinkage", shrinkage)
    farms = records.shape[1]
    if farms == 1:
        return Correlation(np.ones((1, 1)))
    sample, shared = _pairwise(records)
    pairs = ~np.eye(farms, dtype=bool)
    longest = shared[pairs].max()
    if longest < FEWEST_SHARED_YEARS:
        raise InputError(
            f"indexes: a correlation needs two farms that both vary over {FEWEST_SHARED_YEARS} or more shared years"
        )
    seen = pairs & (shared >= min(longest, ENOUGH_SHARED_YEARS))
    mean = max(float(np.average(sample[seen], weights=shared[seen] - 1)), -1 / (farms - 1))
    target = np.where(pairs, mean, 1.0)
    departure = np.where(seen, sample - mean, 0.0)

    if shrinkage is None:
        noise, scatter = np.sum((1 - mean**2) ** 2 / (shared[seen] - 1)), np.sum(departure**2)
        shrinkage = (
            0.0 if shared[pairs].min() > farms or scatter < 1e-20 else min(1.0, float(noise / scatter))
        )
    if not _is_valid(target + (1 - shrinkage) * departure):
        invalid, shrinkage = shrinkage, 1.0
        while shrinkage - invalid > 1e-6:
            middle = (invalid + shrinkage) / 2
            valid = _is_valid(target + (1 - middle) * departure)
            invalid, shrinkage = (invalid, middle) if valid else (middle, shrinkage)
    return Correlation(target + (1 - shrinkage) * departure, shrinkage, int((pairs & ~seen).sum()) // 2)


def _pairwise(records: Floats) -> tuple[Floats, Floats]:
    """Each pair's correlation, and its count of shared years: 0 where either farm is constant over them."""
    present = (~np.isnan(records)).astype(np.float64)
    centred = np.nan_to_num(records - np.nanmean(records, axis=0))
    reach = np.abs(centred).max(axis=0)
    centred /= np.where(reach > 1e-11 * np.nanmax(np.abs(records), axis=0), reach, np.inf)
    shared, sums = present.T @ present, centred.T @ present
    counts = np.maximum(shared, 1)
    squares = np.square(centred).T @ present - sums**2 / counts
    varying = (squares > 1e-12) & (squares.T > 1e-12)
    products = centred.T @ centred - sums * sums.T / counts
    correlations = products / np.sqrt(np.where(varying, squares * squares.T, 1))
    return np.clip(correlations, -1, 1), shared * varying


def _is_valid(matrix: Floats) -> bool:
    return bool(np.linalg.eigvalsh(matrix)[0] >= -_ROUNDING)
