"""A 20-strike x 5-term grid of loaded put premiums, against a million-draw simulation per cell.

The index is normal with mean 100 and deviation 6.6; strikes run from 91 to 110 and terms from 1 to 5 years.
The baseline draws a million terms with NumPy for each cell and takes the 65% quantile of the mean payout.
Both sides price all 100 cells.
"""

from __future__ import annotations

import time

import numpy as np

from benchmarks.timing import best_time, report
from windcore.hedging import Normal, price_grid, put

STRIKES, TERMS, DRAWS = np.arange(91.0, 111.0), [1, 2, 3, 4, 5], 1_000_000


def simulated_premium(strike: float, years: int, generator: np.random.Generator) -> float:
    means = np.maximum(strike - generator.normal(100, 6.6, (years, DRAWS)), 0).mean(axis=0)
    return float(max(np.quantile(means, 0.65), means.mean()))


def main() -> None:
    def grid() -> np.ndarray:
        return price_grid(put(100), Normal(100, 6.6), STRIKES, TERMS).to_numpy()

    ours = best_time(grid)
    generator, start = np.random.default_rng(1), time.perf_counter()
    simulated = [[simulated_premium(strike, years, generator) for years in TERMS] for strike in STRIKES]
    baseline = time.perf_counter() - start
    gap = np.abs(grid() - simulated).max()
    report(
        "Loaded 20 x 5 contract grid: times faster than a million draws a cell",
        baseline / ours,
        at_least=20,
        detail=f"{ours * 1000:.0f} ms against {baseline:.1f} s; they differ by at most {gap:.3f} points",
    )


if __name__ == "__main__":
    main()
