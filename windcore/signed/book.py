"""A book of signed contracts at a date: its value, its risk, and the swaps that hedge it."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from windcore import DEFAULT_SEED, checks
from windcore.checks import Floats
from windcore.errors import InputError
from windcore.hedging.drift import Drift
from windcore.hedging.lookup import spread_ratios
from windcore.hedging.portfolio.farms import farm_correlation
from windcore.hedging.pricing import price
from windcore.hedging.rules import DEFAULT_CONFIDENCE, confidence_rule, tail_probability
from windcore.signed.positions import Position
from windcore.signed.sensitivity import delta, deviations
from windcore.signed.sites import past_years
from windcore.signed.valuation import Standing, standings

SCENARIOS, BATCHES = 40_000, 20
MAX_DRAWN, MAX_KEPT = 200_000_000, 20_000_000
FEWEST_TAIL_SCENARIOS = 40
_AMOUNTS = ["Settled", "Accrued", "Rest", "Total"]
_RISKS = ["Value at risk", "Expected shortfall", "Value at risk, this year", "Standard error"]
POINTS = ("Index to date", "Expected payout", "Quote")


def book_value(
    contracts: Sequence[Position],
    indexes: pd.DataFrame,
    valuation_date: Any,
    method: str = "drift",
    level: float = 0.99,
    *,
    confidence: float = DEFAULT_CONFIDENCE,
    rate: float = 0.0,
    first_month: int = 1,
    shrinkage: float | None = None,
    scenarios: int = SCENARIOS,
    seed: int = DEFAULT_SEED,
) -> pd.DataFrame:
    """A row for the book, then one for each contract alone.

    Settled, Accrued, Rest and their Total are amounts received, net of premiums. Value at risk is how far the open
    years may fall short of today's Accrued + Rest, to expiry or in the running year's settlement; Standard error is
    that of the first. Index to date, and the Expected payout and Quote of an open year, are in points.

    Args:
        contracts, indexes, first_month: as in `settle`.
        valuation_date: the months that have ended by its close are known, and no later ones are read.
        method: "drift" or "normal".
        level: the probability of the value at risk.
        confidence: that of the Quote, as in `hedging.confidence_rule`.
        rate: a yearly fraction, at which each open year is discounted from its end.
        shrinkage: as in `portfolio.estimate_correlation`.
        scenarios, seed: of the simulation, which gives the risk, and the Quote once part of a year has run.
    """
    level, rule, rate = (
        tail_probability("level", level),
        confidence_rule(confidence),
        checks.rate("rate", rate),
    )
    size = checks.whole("scenarios", scenarios, 1_000) // BATCHES
    if BATCHES * size * min(level, 1 - level) < FEWEST_TAIL_SCENARIOS - 1e-6:
        raise InputError(f"a level of {checks.exact(level)} needs more scenarios than {scenarios:,}")
    book, months = standings(contracts, indexes, valuation_date, method, first_month)
    discounts = (1 + rate) ** (months / 12 - 1 - np.arange(max(each.ahead.stop for each in book)))
    points, losses = _simulate(book, discounts, method, shrinkage, size, checks.seed(seed))
    rows: list[list[Any]] = []
    for each, drawn, lost in zip(book, points, losses, strict=True):
        expected, value, mean, quote = each.expected, 0.0, np.nan, np.nan
        if each.ahead:
            value, mean = (
                each.held.size * float((expected - each.held.premium) @ discounts[each.ahead]),
                expected.mean(),
            )
            if (law := each.whole_law) is not None:
                quote = price(each.held.contract, law, rule, len(each.ahead))
            else:
                quote = max(float(np.quantile(drawn, confidence)), mean)
        amounts = (each.settled, each.accrued, value - each.accrued, each.settled + value)
        rows.append(
            [each.held.name, each.status, *amounts, *_risks(lost, level), each.index_to_date, mean, quote]
        )
    totals = np.sum([row[2:6] for row in rows], axis=0)
    whole = ["Book", "", *totals, *_risks(losses.sum(axis=0), level), *[np.nan] * len(POINTS)]
    return pd.DataFrame([whole, *rows], columns=["Name", "Status", *_AMOUNTS, *_RISKS, *POINTS])


def _simulate(
    book: list[Standing], discounts: Floats, method: str, shrinkage: float | None, size: int, seed: int
) -> tuple[Floats, Floats]:
    """Each contract's mean payout of an open year, and its loss against today's value to expiry and this year."""
    checks.within_limit("scenarios x contracts", BATCHES * size * len(book), MAX_KEPT)
    points, losses = np.zeros((len(book), BATCHES, size)), np.zeros((len(book), 2, BATCHES, size))
    sites = {each.site.name: each for each in sorted(book, key=lambda each: each.site.name) if each.ahead}
    if not sites:
        return points, losses
    records = pd.DataFrame({name: past_years(each.site, each.year) for name, each in sites.items()})
    mixing = _root(farm_correlation(records.sort_index(), shrinkage, method).matrix)
    years = max(each.ahead.stop for each in book)
    roots = {name: _root(each.forecast.covariance[:years, :years]) for name, each in sites.items()}
    open_years = max(years * len(sites), sum(len(each.ahead) for each in book))
    checks.within_limit("scenarios x open years", BATCHES * size * open_years, MAX_DRAWN)
    expected, generator = [each.expected for each in book], np.random.default_rng(seed)
    for batch in range(BATCHES):
        scores, spread = (
            mixing @ generator.standard_normal((years, len(sites), size)),
            generator.normal(size=size),
        )
        paths = {}
        for column, (name, each) in enumerate(sites.items()):
            swings, law = roots[name] @ scores[:, column], each.forecast.law
            if isinstance(law, Drift):
                swings *= spread_ratios(law.count, spread)
            paths[name] = each.forecast.means[:years, None] + swings
        for row, each in enumerate(book):
            if each.ahead:
                payouts = each.held.contract.payout(each.scale * paths[each.site.name][each.ahead])
                lost = (each.held.size * discounts[each.ahead])[:, None] * (expected[row][:, None] - payouts)
                points[row, batch] = payouts.mean(axis=0)
                losses[row, :, batch] = lost.sum(axis=0), lost[0] * (0 in each.ahead)
    return points, losses


def _root(matrix: Floats) -> Floats:
    """The symmetric square root, which a singular matrix has too."""
    roots, vectors = np.linalg.eigh(matrix)
    return (vectors * np.sqrt(np.maximum(roots, 0))) @ vectors.T


def _risks(losses: Floats, level: float) -> tuple[float, float, float, float]:
    """The standard error is half the gap between the quantiles one binomial deviation to each side."""
    to_expiry, this_year = np.sort(losses.reshape(2, -1))
    rank, reach = level * to_expiry.size, np.sqrt(level * (1 - level) * to_expiry.size)
    low, at_risk, high = to_expiry[[int(rank - reach), int(rank), int(rank + reach)]]
    return at_risk, to_expiry[int(rank) :].mean(), this_year[int(rank)], (high - low) / 2


def delta_hedge(
    contracts: Sequence[Position],
    indexes: pd.DataFrame,
    valuation_date: Any,
    method: str = "drift",
    first_month: int = 1,
) -> pd.DataFrame:
    """The swap that offsets each open year of each contract, struck at that year's expected index.

    Name | Year | Swap level | Expected payout, in points | Delta, of the buyer's payout | Swap, "buy" or "sell" |
    Swap tick | Risk alone | Risk hedged. The last two are the standard deviation of the year's amount, the swap being
    held to its end. A swap's buyer receives the level less the index. After Jewson and Brix (2005).

    Args:
        contracts, indexes, valuation_date, method, first_month: as in `book_value`.
    """
    rows = []
    for each in standings(contracts, indexes, valuation_date, method, first_month)[0]:
        held = each.held
        for ahead, law, expected in zip(each.ahead, each.laws, each.expected, strict=True):
            slope = delta(held.contract, law)
            swap = ("buy" if held.size * slope > 0 else "sell", held.tick * abs(slope))
            risks = (held.tick * deviation for deviation in deviations(held.contract, law))
            rows.append((held.name, each.year + ahead, law.mean, expected, slope, *swap, *risks))
    columns = ["Name", "Year", "Swap level", "Expected payout", "Delta", "Swap", "Swap tick"]
    return pd.DataFrame(rows, columns=[*columns, "Risk alone", "Risk hedged"])
