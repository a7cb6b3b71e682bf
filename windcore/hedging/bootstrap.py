"""How far a price would move had the record been another draw from the same climate."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from windcore import DEFAULT_SEED, checks
from windcore.checks import Floats
from windcore.hedging.contracts import Contract
from windcore.hedging.drift import Drift, follow
from windcore.hedging.history import term, yearly_values
from windcore.hedging.laws import (
    History,
    Kernel,
    fit_law,
    fit_values,
    method_name,
)
from windcore.hedging.outlook import expected_level
from windcore.hedging.pricing import DEFAULT_YEARS, price
from windcore.hedging.rules import DEFAULT_RULE, Rule
from windcore.hedging.surface import PriceSurface
from windcore.hedging.workload import check_workload

MAX_DRAWS = 20_000_000


@dataclass(frozen=True, eq=False)
class PriceRange:
    """The price on the record, and the spread and percentile interval of the resampled `prices`."""

    price: float
    standard_error: float
    low: float
    high: float
    level: float
    prices: Floats


def bootstrap_price(
    index: ArrayLike,
    contract: Contract,
    method: str = "normal",
    rule: Rule = DEFAULT_RULE,
    years: int = DEFAULT_YEARS,
    *,
    level: float = 0.9,
    resamples: int | None = None,
    seed: int = DEFAULT_SEED,
) -> PriceRange:
    """Redraw the kept years with replacement, refit and reprice, the strikes staying put (Efron, 1979).

    Under "drift" the years' surprises are redrawn, and the forecast moves by what they would have added to it.

    Args:
        index, method: as in `fit_law`. Years left out keep their places.
        contract, rule, years: as in `price`.
        level: the share of the resampled prices between `low` and `high`.
        resamples: 1,000 by default, and 200 for "kernel" and "student".
        seed: of the draws.
    """
    method, level, years = method_name(method), checks.probability("level", level), term(years)
    law, record = fit_law(index, method), yearly_values(index).to_numpy()
    if resamples is None:
        resamples = 200 if method in ("kernel", "student") else 1_000
    resamples = checks.whole("resamples", resamples, minimum=20)
    check_workload("resamples", resamples, law, years)
    checks.within_limit("resamples x years", resamples * record.size, MAX_DRAWS)
    central, kept = price(contract, law, rule, years), ~np.isnan(record)
    generator, ends = np.random.default_rng(checks.seed(seed)), np.array([1 - level, 1 + level]) / 2

    pool = _noise(law, record) if isinstance(law, Drift) else record[kept]
    drawn = generator.choice(pool, (resamples, kept.sum()))
    records = np.full((resamples, record.size), np.nan)
    records[:, kept] = drawn
    means, varied = drawn.mean(axis=1), np.ptp(drawn, axis=1) > 1e-10 * np.abs(pool).max()
    if isinstance(law, Drift):
        levels, slopes, *_ = follow(records.T)
        run = expected_level(replace(law, level=0, slope=1), years)
        means = expected_level(law, years) + levels + run * slopes
    prices = contract.payout(means)  # Where one year was drawn every time, the payout is certain.
    if isinstance(law, History | Kernel):
        prices[varied] = [price(contract, fit_values(each, method), rule, years) for each in records[varied]]
    else:
        surface = PriceSurface(contract, law, rule, years)
        points = np.column_stack([means, drawn.std(axis=1, ddof=1)])
        prices[varied] = surface.prices(points[varied])
        # The interval's ends rest on four prices, which are worth having exactly.
        ranks = np.r_[np.floor(ends * (resamples - 1)), np.ceil(ends * (resamples - 1))].astype(int)
        for _ in range(3):
            for position in np.argsort(prices, kind="stable")[ranks]:
                if varied[position]:
                    prices[position], varied[position] = surface.exact(*points[position]), False
    low, high = np.quantile(prices, ends)
    return PriceRange(central, float(prices.std(ddof=1)), float(low), float(high), level, prices)


def _noise(law: Drift, record: Floats) -> Floats:
    """The record's surprises, with a mean of 0 and the fitted deviation."""
    surprises = follow(record)[3]
    surprises = surprises[~np.isnan(surprises)]
    centred = surprises - surprises.mean()
    return centred * law.deviation / (centred.std() or 1)
