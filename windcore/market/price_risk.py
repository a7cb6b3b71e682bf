"""Ways to sell a farm's output, compared on the same years: simulated ones, or real ones replayed.

A scenario is a weather year, a multiple of its prices and a multiple of its output. Every structure but the
floor is linear in a few monthly totals, so the hours are read once, however many scenarios there are.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from windcore import checks, market
from windcore.checks import Floats
from windcore.errors import InputError, RowError
from windcore.market import ppa
from windcore.market.ppa import AS_PRODUCED, BASELOAD, FLOOR, MERCHANT, PROXY_SWAP, SHAPE
from windcore.market.regression import normal_scores, without_growth
from windcore.market.years import COMPLETE, align, is_complete, month_edges
from windcore.records import HOUR, year_of

WIND_PUT, MARKET_PUT = "wind put", "market-price put"
STRUCTURES = (*ppa.STRUCTURES, WIND_PUT, MARKET_PUT)
DEFAULT_PRICE_SPREAD = 0.3
DEFAULT_FLOOR = 0.8
"""Of the mean capture price."""
MAX_TERMS = 50
TERM_COLUMNS = ("Structure", "Price", "Volume", "Premium", "Share")
RESULT_COLUMNS = (
    "Fair fixed price",
    "Fair premium",
    "Least-risk volume",
    "Mean revenue",
    "P90",
    "P99",
    "Standard deviation",
)

_TAKES = {
    MERCHANT: (),
    AS_PRODUCED: ("price", "share"),
    BASELOAD: ("price", "volume"),
    SHAPE: ("price", "volume"),
    FLOOR: ("price", "premium", "share"),
    PROXY_SWAP: ("price", "volume"),
    WIND_PUT: ("price", "volume", "premium"),
    MARKET_PUT: ("volume", "premium"),
}
_LEVELS, _BINS = 251, 512


@dataclass(frozen=True)
class Terms:
    """One way to sell the output. A term that is left out is set from the years.

    Args:
        structure: One of `STRUCTURES`.
        price: Per MWh. A swap's fixed price (the fair one); the floor (80% of the mean capture price); or what
            a wind put pays for a missing MWh (the mean capture price).
        volume: The year's mean MWh an hour. Of a baseload or a monthly shape (that of least risk); or a proxy
            revenue swap's fixed volume, or a put's strike (the mean output).
        premium: What a floor or a put costs a year (its mean payout).
        share: The fraction of the output that is sold as produced or has the floor (all).
    """

    structure: str
    price: float | None = None
    volume: float | None = None
    premium: float | None = None
    share: float | None = None


class _Scenarios:
    """The complete years of a path, each month scaled up for its gaps. Results are years by price levels."""

    def __init__(self, path: market.FarmPath, price_spread: float = 0.0, output_spread: float = 0.0) -> None:
        edges = month_edges(path.hours[0].astype("datetime64[Y]"), path.hours.size // 8760 + 2)
        cuts = ((edges - path.hours[0]) // HOUR).clip(0, path.hours.size)
        lengths = (np.diff(edges) / HOUR).reshape(-1, 12)
        self._hours, years, months = [], [], []
        for number, length in enumerate(lengths):
            ends = cuts[12 * number : 12 * number + 13]
            output, price = path.output_mwh[ends[0] : ends[-1]], path.prices[ends[0] : ends[-1]]
            earned, ends, weights = output * price, ends - ends[0], None
            if ends[-1] < length.sum() or np.isnan(earned.sum()):
                known = ~np.isnan(earned)
                ends = np.concatenate([[0], np.cumsum(known)])[ends]
                if not is_complete(np.diff(ends), length):
                    continue
                weights, price = np.repeat(length / np.diff(ends), np.diff(ends)), price[known]
                output, earned = weights * output[known], weights * earned[known]
            sums = output, earned, price if weights is None else weights * price
            months.append([length, *(np.add.reduceat(x, ends[:-1]) for x in sums)])
            years.append(edges[12 * number])
            self._hours.append((output, price, earned))
        if not years:
            raise InputError(f"no calendar year has both output and prices for {COMPLETE}")
        self.years = year_of(np.array(years))
        self.month_hours, month_energy, month_earned, self.month_prices = np.moveaxis(np.array(months), 1, 0)
        self.hours, self.energy, earned = (
            x.sum(axis=1)[:, None] for x in (self.month_hours, month_energy, month_earned)
        )
        self.mean_output = checks.positive("the mean output", self.energy.sum() / self.hours.sum())
        self.shape = month_energy.sum(axis=0) / self.month_hours.sum(axis=0) / self.mean_output
        self.capture_price = float(earned.sum() / self.energy.sum())

        scores = normal_scores(_LEVELS) if price_spread or output_spread else np.zeros(1)
        self.levels = np.exp(price_spread * scores) / np.exp(price_spread * scores).mean()
        # A lattice pairs each level with an output error, evenly and with no sampling noise.
        paired = (97 * np.arange(scores.size) + 31 * np.arange(self.years.size)[:, None]) % scores.size
        self.metered = 1 + output_spread * scores[paired]
        self.proxy_revenue = earned * self.levels
        self.merchant = self.metered * self.proxy_revenue
        self.mean_prices = self.month_prices.sum(axis=1)[:, None] / self.hours * self.levels

    def floor_payout(self, floor: float) -> Floats:
        """Σ q (floor - level × p)⁺ = level × Σ q (floor / level - p)⁺, from a histogram of each year's prices."""
        if self.levels.size == 1 or floor == 0:
            sums = [[output @ np.maximum(floor - price, 0)] for output, price, _ in self._hours]
            return np.asarray(self.metered * self.levels * sums)
        strikes = floor / self.levels
        low, width = strikes.min(), max(np.ptp(strikes), abs(floor) * 1e-6) / _BINS
        edges, payouts = low + width * np.arange(_BINS + 1), []
        for output, price, earned in self._hours:
            bins = ((price - (low - width)) / width).clip(0, _BINS + 1).astype(np.int64)
            energy, value = (np.bincount(bins, x, _BINS + 2)[:-1].cumsum() for x in (output, earned))
            payouts.append(np.interp(strikes, edges, edges * energy - value))
        return np.asarray(self.metered * self.levels * payouts)

    def settle(self, terms: Terms, most_output: float) -> tuple[dict[str, Any], Floats]:
        """The terms as struck with their fair values, and the farm's revenue in each scenario."""
        kind = ppa.structure_name(terms.structure, STRUCTURES)
        given = {
            name: value for name, value in vars(terms).items() if value is not None and name != "structure"
        }
        for name, value in given.items():
            if name not in _TAKES[kind]:
                raise InputError(f"{kind} takes no {name}: leave it blank")
            checks.number(name, value, None if name == "price" and kind == FLOOR else 0)
        if given.get("volume", 0) > most_output:
            raise InputError(
                f"a volume of {checks.exact(given['volume'])} MWh an hour cannot be met: the farm makes "
                f"{checks.beside(most_output, given['volume'])} at most"
            )
        used = {"volume": self.mean_output, "price": self.capture_price, "share": 1.0} | given
        share, fair = checks.fraction("share", used["share"]), {}
        if kind == MERCHANT:
            settled = np.zeros(1)
        elif "premium" in _TAKES[kind]:
            if kind == FLOOR:
                used["price"] = given.get("price", DEFAULT_FLOOR * self.capture_price)
                payout = share * self.floor_payout(used["price"])
            else:
                shortfall = np.maximum(used["volume"] * self.hours - self.energy, 0)
                payout = shortfall * (used["price"] if kind == WIND_PUT else self.mean_prices)
            fair["Fair premium"] = float(payout.mean())
            settled = payout - used.setdefault("premium", fair["Fair premium"])
        else:
            size = 1.0
            if kind == AS_PRODUCED:
                size, mwh, floating = share, self.metered * self.energy, self.merchant
            elif kind == PROXY_SWAP:
                mwh, floating = checks.positive("volume", used["volume"]) * self.hours, self.proxy_revenue
            else:
                weights = self.shape if kind == SHAPE else np.ones(12)
                mwh = (self.month_hours @ weights)[:, None]
                floating = (self.month_prices @ weights)[:, None] * self.levels
            fair["Fair fixed price"] = float(floating.mean() / mwh.mean())
            used["price"] = given.get("price", fair["Fair fixed price"])
            swap = used["price"] * mwh - floating
            if kind in (BASELOAD, SHAPE):
                fair["Least-risk volume"] = self._least_risk(swap, most_output)
                size = used["volume"] = given.get("volume", fair["Least-risk volume"])
            settled = size * swap
        struck = {name.capitalize(): used[name] for name in _TAKES[kind]}
        return {"Structure": kind, **struck, **fair}, self.merchant + settled

    def _least_risk(self, swap: Floats, most_output: float) -> float:
        """The volume that leaves the least variance; the mean output where the scenarios cannot tell."""
        moves = swap - swap.mean()
        if moves.std() <= 1e-9 * np.abs(self.merchant).mean() / self.mean_output:
            return self.mean_output
        return float(np.clip(-(moves * self.merchant).mean() / moves.var(), 0, most_output))

    def settle_all(
        self, terms: Sequence[Terms] | None, most_output: float
    ) -> list[tuple[dict[str, Any], Floats]]:
        rows = [Terms(kind) for kind in STRUCTURES] if terms is None else terms
        checks.within_limit("rows in terms", len(rows), MAX_TERMS)
        if not rows:
            raise InputError("terms: the table has no rows")
        settled = []
        for position, row in enumerate(rows):
            try:
                settled.append(self.settle(row, most_output))
            except InputError as error:
                raise RowError("terms", position, str(error)) from None
        return settled


def compare_structures(
    path: market.FarmPath,
    terms: Sequence[Terms] | None = None,
    price_spread: float = DEFAULT_PRICE_SPREAD,
    output_spread: float = 0.0,
) -> pd.DataFrame:
    """A row for each structure: its terms, their fair values, and a year's revenue after any premium.

    A fair value leaves the mean revenue at the merchant farm's. NaN marks what does not apply to a structure.

    Args:
        path: Hourly output in MWh and prices per MWh, from `simulate_farm`.
        terms: The structures; each of `STRUCTURES` if left out.
        price_spread: The standard deviation of the logarithm of a year's price level, whose mean is kept.
        output_spread: That of a year's metered output over the modelled one, on which puts and proxies settle.
    """
    spreads = checks.fraction("price_spread", price_spread), checks.fraction("output_spread", output_spread)
    checks.number("output_spread", output_spread, maximum=0.3)
    struck, revenues = zip(
        *_Scenarios(path, *spreads).settle_all(terms, float(np.fmax.reduce(path.output_mwh))), strict=True
    )
    ranked = np.sort(np.reshape(revenues, (len(revenues), -1)))
    figures = (
        ranked.mean(axis=1),
        *np.quantile(ranked, [0.1, 0.01], axis=1, method="hazen"),
        ranked.std(axis=1),
    )
    rows = [
        [*map(row.get, (*TERM_COLUMNS, *RESULT_COLUMNS[:3])), *rest]
        for row, *rest in zip(struck, *figures, strict=True)
    ]
    table = np.array([row[1:] for row in rows], dtype=np.float64)
    columns = dict(zip((*TERM_COLUMNS[1:], *RESULT_COLUMNS), table.T, strict=True))
    return pd.DataFrame({"Structure": [row[0] for row in rows], **columns})


def struck_terms(comparison: pd.DataFrame) -> list[Terms]:
    """The terms of each contract that was compared, to replay them.

    Args:
        comparison: A table from `compare_structures`.
    """
    rows = comparison[list(TERM_COLUMNS)].itertuples(index=False)
    return [Terms(kind, *(None if np.isnan(value) else value for value in values)) for kind, *values in rows]


def replay_structures(
    times: Any,
    output: ArrayLike,
    prices: ArrayLike,
    terms: Sequence[Terms] | None = None,
    *,
    mean_output: float | None = None,
    zone: str = "UTC",
) -> pd.DataFrame:
    """A row for each complete UTC year of real hours, with the revenue under each structure after any premium.

    Args:
        times, zone: The start of each hour or part of one, and the time zone of that clock.
        output, prices: The MWh and the price per MWh of each row.
        terms: The structures; each of `STRUCTURES` if left out. A term left out is set in hindsight.
        mean_output: In MW. If given, the output is a nation's: its fleet's growth is removed, and it is scaled to this.
    """
    hours = align(times, output, zone, times, prices, zone)
    energy = hours["output"] if mean_output is None else without_growth(hours["output"])
    path = market.FarmPath(hours.index.to_numpy(), energy.to_numpy(), hours["price"].to_numpy())
    years = _Scenarios(path)
    if mean_output is not None:
        scale = checks.positive("mean_output", mean_output) / years.mean_output
        years = _Scenarios(market.FarmPath(path.hours, scale * path.output_mwh, path.prices))
    table = {"Year": years.years, "Mean price": years.mean_prices[:, 0], "MWh": years.energy[:, 0]}
    most_output = np.inf if mean_output else float(energy.max())
    for number, (struck, revenue) in enumerate(years.settle_all(terms, most_output), 1):
        label = struck["Structure"].capitalize()
        table[f"{label} ({number})" if label in table else label] = revenue[:, 0]
    return pd.DataFrame(table)
