"""The index of a signed contract: each month's output in points of a base that a longer record cannot move."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd

from windcore import checks
from windcore.errors import InputError
from windcore.wind.diagnostics import adjust_index
from windcore.wind.index import ProductionIndex

SHORT_YEARS = ("unsettled", "base mean")


def signed_index(
    production: ProductionIndex,
    base_from: int | None = None,
    base_to: int | None = None,
    base: float | None = None,
    short_year: str = "unsettled",
    break_date: Any = None,
    break_size: float | None = None,
) -> pd.DataFrame:
    """Month | Index | Capacity factor | Coverage | Year | Days. A year's index is the mean of its months, by Days.

    A missing day takes the mean of the rest of its month. A year that `production` leaves out has no index, nor has a
    month after the base period until the record reaches its end. The year that is still running keeps its months.

    Args:
        production: from `wind.production_index`, on the signed curve, heights and coverage.
        base_from, base_to: the base period's first and last year; by default, the record's. Earlier years are dropped.
        base: the capacity factor of 100 points, as signed. None takes the base period's mean.
        short_year: what becomes of a later year with too many gaps: "unsettled", or "base mean", under which each
            missing day takes the base period's mean for its calendar month.
        break_date, break_size: as in `wind.adjust_index`. Only the base period is used to estimate a size.
    """
    months, yearly = production.months, production.table.set_index("Year")["Capacity factor"]
    assert months is not None
    kept = yearly.dropna().index
    first = int(kept[0]) if base_from is None else checks.whole("base_from", base_from)
    last = int(kept[-1]) if base_to is None else checks.whole("base_to", base_to, first)
    if base is None:
        require_base(yearly, first, last)
    elif checks.fraction("base", base) == 0:
        raise InputError("base must be a capacity factor above 0")
    years = yearly.index.to_numpy()
    factors, in_base = np.ones(years.size), (years >= first) & (years <= last)
    if yearly[in_base].count() > 1 and (break_date is not None or break_size is not None):
        adjusted = adjust_index(yearly.where(in_base), first, break_date, break_size, months.index[0].month)
        factors[years >= first] = adjusted["Factor"]
    level = base or float((yearly * factors)[in_base].mean())

    coverage, is_short = months["coverage"].to_numpy().reshape(-1, 12), yearly.isna().to_numpy()[:, None]
    index = 100 * months["mean"].to_numpy().reshape(-1, 12) * factors[:, None] / level
    has_ended, is_later = months["ended"].to_numpy().reshape(-1, 12), (years > last)[:, None]
    is_running = is_later & ~has_ended[:, -1:]
    if checks.choice("short_year", short_year, SHORT_YEARS) == "base mean":
        require_base(yearly, first, last)
        usual = index[in_base & ~is_short[:, 0]].mean(axis=0)
        filled = coverage * np.nan_to_num(index) + (1 - coverage) * usual
        index = np.where(is_short & is_later & (~is_running | np.isnan(index)), filled, index)
        is_short = is_short & ~is_later
    index[(is_short & ~is_running) | (is_later & ~has_ended)] = np.nan
    table = pd.DataFrame(
        {
            "Month": months.index,
            "Index": index.ravel(),
            "Capacity factor": months["mean"].to_numpy(),
            "Coverage": coverage.ravel(),
            "Year": months["year"].to_numpy(),
            "Days": months["hours"].to_numpy() / 24,
        }
    )
    return table[table["Year"] >= first].reset_index(drop=True)


def require_base(yearly: pd.Series, first: int, last: int) -> None:
    """Refuse a base period whose first or last year `yearly` lacks: its mean would move when the year is added."""
    for year in (first, last):
        if np.isnan(yearly.get(year, np.nan)):
            raise InputError(
                f"the base period is {first} to {last}, and the record has no whole year {year}: "
                "give the record that was signed on"
            )
