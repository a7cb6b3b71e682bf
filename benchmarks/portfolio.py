"""A portfolio's loading against plain sampling to the same standard error, and the memory that 180 farms take.

The farms have normal indexes of deviation 5.5 to 7.7 points, placed at random on a map where correlation falls with
distance (mean about 0.4). The contract is the 99.5 / 100.5 collar over 5 years at 65%.

Speed: the baseline draws every farm and year with `Generator.multivariate_normal`, in blocks, and takes the quantile
of the mean payout. A pilot run gives the paths that it needs for a standard error of 0.002 points, from
sqrt(p (1 - p) / n) / density. Our own error is measured too, as the scatter of the premium over 20 seeds.

Memory: the peak that `tracemalloc` sees while 180 farms are fitted to 30 years, priced and allocated.
"""

from __future__ import annotations

import numpy as np

from benchmarks.timing import best_time, peak_megabytes, report
from windcore.hedging import Normal, collar
from windcore.hedging.portfolio import Correlation, Portfolio, PortfolioHedge, allocation, fit_portfolio

CONTRACT, YEARS, CONFIDENCE, ERROR, BLOCK = collar(99.5, 100.5), 5, 0.65, 0.002, 20_000


def farms(count: int) -> tuple[Portfolio, np.ndarray]:
    """A portfolio, and the covariance of its indexes."""
    generator = np.random.default_rng(0)
    places, deviations = generator.random((count, 2)), generator.uniform(5.5, 7.7, count)
    matrix = np.exp(-2 * np.linalg.norm(places[:, None] - places, axis=2))
    laws = tuple(Normal(100, deviation) for deviation in deviations)
    names = tuple(f"Farm {number + 1}" for number in range(count))
    portfolio = Portfolio(names, generator.uniform(5, 50, count), laws, Correlation(matrix))
    return portfolio, matrix * np.outer(deviations, deviations)


def plain_means(weights: np.ndarray, covariance: np.ndarray, paths: int) -> np.ndarray:
    generator, means = np.random.default_rng(1), []
    for _ in range(-(-paths // BLOCK)):
        indexes = generator.multivariate_normal(np.full(weights.size, 100.0), covariance, BLOCK * YEARS)
        means.append((CONTRACT.payout(indexes) @ weights).reshape(BLOCK, YEARS).mean(axis=1))
    return np.concatenate(means)


def main() -> None:
    portfolio, covariance = farms(18)

    def ours(seed: int = 1) -> float:
        return PortfolioHedge(portfolio, CONTRACT, years=YEARS, standard_error=ERROR, seed=seed).quote.premium

    low, high = np.quantile(
        plain_means(portfolio.weights, covariance, 200_000), [CONFIDENCE - 0.02, CONFIDENCE + 0.02]
    )
    paths = round(CONFIDENCE * (1 - CONFIDENCE) * ((high - low) / 0.04 / ERROR) ** 2)
    plain = []
    baseline = best_time(
        lambda: plain.append(np.quantile(plain_means(portfolio.weights, covariance, paths), CONFIDENCE)), 2
    )
    seconds = best_time(ours)
    report(
        "18 farms x 5 years to 0.002 points: times faster than plain sampling",
        baseline / seconds,
        at_least=3,
        detail=f"{ours():.4f} in {seconds * 1000:.0f} ms; {plain[0]:.4f} in {baseline:.1f} s ({paths:,} paths)",
    )
    report(
        "Scatter of that premium over 20 seeds, points",
        float(np.std([ours(seed) for seed in range(20)], ddof=1)),
        at_most=ERROR,
    )

    large, covariance = farms(180)
    records = np.random.default_rng(2).multivariate_normal(np.full(180, 100.0), covariance, 30)

    def allocate(error: float) -> None:
        allocation(
            PortfolioHedge(fit_portfolio(records, large.weights), CONTRACT, years=YEARS, standard_error=error)
        )

    detail = f"{best_time(lambda: allocate(ERROR), 1):.1f} s"
    report(
        "180 farms, priced and allocated: peak MB",
        peak_megabytes(lambda: allocate(ERROR)),
        at_most=500,
        detail=detail,
    )
    report(
        "The same with the most paths allowed: peak MB", peak_megabytes(lambda: allocate(1e-9)), at_most=500
    )


if __name__ == "__main__":
    main()
