"""Hourly output and prices reduced to a few totals a year, from which every scheme can be valued."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from windcore import checks
from windcore.checks import Floats, Integers
from windcore.errors import InputError, RowError
from windcore.market import clock
from windcore.market.schemes import TOTALS, Scheme, totals_per_mwh
from windcore.records import HOUR, Times, year_of
from windcore.wind.periods import DEFAULT_COVERAGE, describe_step

COLUMNS = ("Year", *TOTALS, "Mean price", "Premium threshold")
COMPLETE = f"{DEFAULT_COVERAGE:.0%} of its hours and a quarter of each month's"


@dataclass(frozen=True, eq=False)
class FarmYears:
    """The complete years of a record. `totals` is years by `TOTALS`."""

    years: Integers
    totals: Floats
    mean_prices: Floats
    premium_threshold: float

    @property
    def capture_rate(self) -> float:
        """The mean price that the farm's output earns, over the mean price of all hours."""
        baseload = self.totals[:, 0].sum() * self.mean_prices.mean()
        if baseload < 1 / checks.LARGEST:
            raise InputError("a capture rate needs some output, and a mean price above 0")
        return float(self.totals[:, 1].sum() / baseload)

    def table(self) -> pd.DataFrame:
        threshold = np.full(self.years.size, self.premium_threshold)
        return pd.DataFrame(
            dict(zip(COLUMNS, [self.years, *self.totals.T, self.mean_prices, threshold], strict=True))
        )

    @classmethod
    def from_table(cls, table: pd.DataFrame) -> FarmYears:
        absent = [name for name in COLUMNS if name not in table]
        if absent:
            raise InputError(f"years: the table lacks the column {absent[0]!r}")
        columns = {
            name: checks.column(f"years, {name}", table[name], minimum=0 if "MWh" in name else None)
            for name in COLUMNS
        }
        checks.within_limit("rows in years", len(table), 5 * clock.MAX_YEARS)
        years = checks.column("years, Year", columns["Year"], minimum=0, maximum=9999).astype(np.int64)
        if (np.diff(years) <= 0).any():
            raise RowError(
                "years", int((np.diff(years) <= 0).argmax()) + 1, "the years must rise from row to row"
            )
        if np.ptp(columns["Premium threshold"]) > 0:
            raise InputError("years: the premium threshold must be the same in every row")
        totals = np.column_stack([columns[name] for name in TOTALS])
        return cls(years, totals, columns["Mean price"], float(columns["Premium threshold"][0]))

    def require_threshold(self, scheme: Scheme) -> None:
        if scheme.kind == "premium" and scheme.premium_threshold != self.premium_threshold:
            raise InputError(
                f"premium_threshold is {checks.exact(scheme.premium_threshold)}, but the years were totalled for "
                f"{checks.exact(self.premium_threshold)}: give both the same value"
            )


def month_edges(first: Any, years: int) -> Times:
    """The starts of the months of that many years from `first`, and the end of the last."""
    month = np.datetime64(first, "M")
    return (month + np.arange(12 * years + 1)).astype("datetime64[s]") + (np.datetime64(first, "s") - month)


def is_complete(known_hours: NDArray[Any], month_hours: NDArray[Any]) -> Any:
    """Whether a year counts, from the known hours of its months (the first axis).

    Each month is scaled up for its gaps, so without a floor one stormy day could stand for all of it.
    """
    each_month = (np.transpose(known_hours) / month_hours).min(axis=-1) >= 1 / 4
    return each_month & (known_hours.sum(axis=0) >= DEFAULT_COVERAGE * month_hours.sum())


def complete_years(hours: Times) -> dict[int, Floats]:
    """The calendar years that some sorted hours cover well enough, each with its months' lengths in hours."""
    first, last = year_of(hours[[0, -1]])
    edges = {year: month_edges(np.datetime64(year - 1970, "Y"), 1) for year in range(first, last + 1)}
    return {
        year: np.diff(ends) / HOUR
        for year, ends in edges.items()
        if is_complete(np.diff(np.searchsorted(hours, ends)), np.diff(ends) / HOUR)
    }


def year_totals(output: Floats, prices: Floats, edges: Integers, threshold: float) -> Floats | None:
    """One year's `TOTALS`, then its mean price; None if the year is not complete enough.

    The hours are consecutive, with NaN in the gaps, and `edges` are the positions of the 13 month ends among
    them, perhaps beyond either end. Each month is scaled up for its gaps.
    """
    cuts = edges.clip(0, output.size)
    output, prices = output[cuts[0] : cuts[-1]], prices[cuts[0] : cuts[-1]]
    if output.size == edges[-1] - edges[0]:
        totals = totals_per_mwh(prices, threshold) @ output
        if not np.isnan(totals[1]):
            return np.append(totals, prices.mean())
    known = ~np.isnan(output + prices)
    counts = np.diff(np.concatenate([[0], np.cumsum(known)])[cuts - cuts[0]])
    if not is_complete(counts, np.diff(edges)):
        return None
    weights = np.repeat(np.diff(edges) / counts, counts)
    totals = totals_per_mwh(prices[known], threshold) @ (weights * output[known])
    return np.append(totals, np.average(prices[known], weights=weights))


def total_by_year(
    first_hour: Any,
    output_mwh: Floats,
    prices: Floats,
    premium_threshold: float = Scheme.premium_threshold,
    *,
    first_year_start: Any = None,
) -> FarmYears:
    """The years of consecutive UTC hours that are already checked and aligned, with NaN in their gaps.

    Args:
        first_hour: The UTC start of the first row.
        output_mwh, prices: The MWh and the price per MWh of each hour.
        premium_threshold: The price per MWh under which a feed-in premium is paid.
        first_year_start: When the first year starts; UTC calendar years if left out.
    """
    threshold = checks.number("premium_threshold", premium_threshold, 0)
    first = np.datetime64(first_hour, "s")
    start = first.astype("datetime64[Y]") if first_year_start is None else first_year_start
    edges = month_edges(start, output_mwh.size // 8760 + 2)
    positions = (edges - first) // HOUR
    labels = year_of(edges[:-1:12])
    found = {
        int(label): year_totals(output_mwh, prices, positions[begin : end + 1], threshold)
        for label, (begin, end) in zip(labels, pairwise(range(0, edges.size, 12)), strict=True)
    }
    kept = {year: totals for year, totals in found.items() if totals is not None}
    if not kept:
        kind = "calendar year" if first_year_start is None else "year"
        raise InputError(f"no {kind} has both output and prices for {COMPLETE}")
    rows = np.array(list(kept.values()))
    return FarmYears(np.array(list(kept)), rows[:, :-1], rows[:, -1], threshold)


def align(
    output_times: Any,
    output_mwh: ArrayLike,
    output_zone: str,
    price_times: Any,
    prices: ArrayLike,
    price_zone: str,
) -> pd.DataFrame:
    """`output` and `price` for every UTC hour from the first that both have to the last; NaN in the gaps.

    Each series is stamped at the start of its hours, on the clock of its zone. Finer prices are averaged, and
    finer output, being MWh, is summed.
    """
    record = clock.zoned_record(
        "output_mwh", output_times, output_mwh, output_zone, times_name="output_times"
    )
    output = clock.period_means("output_mwh", record, "h") * (HOUR / record.step)
    if (
        HOUR % record.step
        or np.diff(record.times).min() < record.step
        or _changes_step(record.times, record.step)
    ):
        raise InputError(
            f"output_mwh: the step is mostly {describe_step(record.step)}; it must be the same throughout, and "
            "divide an hour"
        )
    if output.mean() < 0:
        raise InputError(
            f"output_mwh averages {output.mean():g}: output must be positive, and only own use negative"
        )
    price = clock.hourly_means("prices", price_times, prices, price_zone, times_name="price_times")
    both = pd.concat({"output": output, "price": price}, axis=1, join="inner")
    if both.empty:
        raise InputError(
            f"output_mwh ({output.index[0]} to {output.index[-1]} UTC) and prices ({price.index[0]} to "
            f"{price.index[-1]} UTC) have no hour in common"
        )
    return both.reindex(clock.every_hour("times", both.index.to_numpy()))


def _changes_step(times: Times, step: np.timedelta64) -> bool:
    """Whether a finer record holds a day of hourly values, which would be read as parts of their hours."""
    hourly = np.concatenate([[0], np.cumsum(np.diff(times) == HOUR)])
    return bool(step < HOUR and (hourly[24:] - hourly[:-24] == 24).any())


def farm_years(
    output_times: Any,
    output_mwh: ArrayLike,
    output_zone: str,
    price_times: Any,
    prices: ArrayLike,
    price_zone: str,
    *,
    premium_threshold: float = Scheme.premium_threshold,
) -> FarmYears:
    """The totals of each complete calendar year of dated output and prices, on the prices' clock.

    Args:
        output_times, output_mwh, output_zone: The MWh of each hour or part of one, its start, and that clock's zone.
        price_times, prices, price_zone: The same for prices per MWh.
        premium_threshold: The price per MWh under which a feed-in premium is paid.
    """
    hours = align(output_times, output_mwh, output_zone, price_times, prices, price_zone)
    noon = np.array([f"{hours.index[0].year}-01-01T12"], dtype="datetime64[s]")
    offset = (noon - clock.to_utc("price_times", noon, price_zone, np.ones(1, bool)))[0]
    output, price = hours.to_numpy().T
    # Moving the hours onto the zone's clock of 1 January keeps them consecutive, and starts its years at midnight.
    return total_by_year(hours.index[0] + offset, output, price, premium_threshold)
