"""How far a price would move had the record been another draw from the same climate."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from windcore import DEFAULT_SEED, checks
from windcore.checks import Floats
from windcore.hedging.contracts import Contract
from windcore.hedging.history import term, yearly_values
from windcore.hedging.laws import fit_law, method_name, varies
from windcore.hedging.pricing import DEFAULT_YEARS, price
from windcore.hedging.rules import DEFAULT_RULE, Rule
from windcore.hedging.workload import check_workload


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
    """Redraw the kept years with replacement, refit and reprice, the strikes staying put.

    Years left out keep their places. The default is 1,000 resamples, and 200 for the slower "kernel" and "student".
    """
    method, level, years = method_name(method), checks.probability("level", level), term(years)
    law = fit_law(index, method)
    if resamples is None:
        resamples = 200 if method in ("kernel", "student") else 1_000
    resamples = checks.whole("resamples", resamples, minimum=20)
    check_workload("resamples", resamples, law, years)
    central = price(contract, law, rule, years)
    record = yearly_values(index).to_numpy()
    kept = ~np.isnan(record)
    generator = np.random.default_rng(checks.seed(seed))
    prices, resampled = np.empty(resamples), record.copy()
    for position in range(resamples):
        resampled[kept] = drawn = generator.choice(record[kept], kept.sum())
        if varies(drawn):
            prices[position] = price(contract, fit_law(resampled, method), rule, years)
        else:  # One year drawn every time: the payout is certain.
            prices[position] = contract.payout(drawn[0])
    low, high = np.quantile(prices, [(1 - level) / 2, (1 + level) / 2])
    return PriceRange(central, float(prices.std(ddof=1)), float(low), float(high), level, prices)
