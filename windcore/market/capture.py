"""How a farm's output and the price move together."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from windcore import checks
from windcore.checks import Floats
from windcore.errors import InputError
from windcore.market.years import align
from windcore.records import HOUR
from windcore.variation import correlation
from windcore.wind.periods import DEFAULT_COVERAGE

UNDEFINED = "undefined"


def capture_rate(output: ArrayLike, prices: ArrayLike) -> float:
    """The output-weighted mean price over the plain mean price, for rows that already match.

    A row with a gap in either is left out.

    Args:
        output, prices: The output of each row in any one unit, and its price per MWh.
    """
    energy, price = checks.column("output", output, gaps=True), checks.column("prices", prices, gaps=True)
    checks.same_length(output=energy, prices=price)
    known = ~np.isnan(energy + price)
    energy, price = energy[known], price[known]
    if energy.sum() < 1 / checks.LARGEST or price.mean() < 1 / checks.LARGEST:
        raise InputError("a capture rate needs some output, and a mean price above 0")
    return float(energy @ price / energy.sum() / price.mean())


def correlation_table(first_hour: Any, output: Floats, prices: Floats) -> pd.DataFrame:
    """Pearson's correlation of hourly, monthly and yearly means, from consecutive UTC hours with NaN in gaps.

    A month or a year needs 90% of its hours. Under three periods, or with a constant side, the correlation
    is the text "undefined".
    """
    known = np.flatnonzero(~np.isnan(output + prices))
    times = np.datetime64(first_hour, "s") + HOUR * known
    rows = []
    for scale, unit in (("Hour", "h"), ("Month", "M"), ("Year", "Y")):
        periods, starts, counts = np.unique(
            times.astype(f"datetime64[{unit}]"), return_index=True, return_counts=True
        )
        lengths = ((periods + 1).astype("datetime64[s]") - periods) / HOUR
        full = counts >= DEFAULT_COVERAGE * lengths
        found = correlation(*((np.add.reduceat(x[known], starts) / counts)[full] for x in (output, prices)))
        rows.append((scale, UNDEFINED if found is None else found, int(full.sum())))
    return pd.DataFrame(rows, columns=["Scale", "Correlation", "Periods"])


def price_correlation(
    output_times: Any,
    output_mwh: ArrayLike,
    output_zone: str,
    price_times: Any,
    prices: ArrayLike,
    price_zone: str,
) -> pd.DataFrame:
    """`correlation_table` for dated series, each on the clock of its own zone.

    Args:
        output_times, output_mwh, output_zone: The MWh of each hour or part of one, its start, and that clock's zone.
        price_times, prices, price_zone: The same for prices per MWh.
    """
    hours = align(output_times, output_mwh, output_zone, price_times, prices, price_zone)
    return correlation_table(hours.index[0], *hours.to_numpy().T)
