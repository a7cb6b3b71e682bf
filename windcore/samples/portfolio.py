"""Production indexes of the six shipped wind series, for the portfolio template and examples."""

from __future__ import annotations

import pandas as pd

from windcore.shipped import read_sample


def portfolio_indexes() -> pd.DataFrame:
    """A column per series and a row per year, 1997-2019; NaN outside a series' complete years.

    Each is the index of a V80 at 100 m on hourly wind, the 50 m series raised with a shear of 1/7. They describe
    only two places: La Haute Borne in ERA5 and in MERRA-2, and the four MERRA-2 nodes around BrightWind's demo mast.
    """
    return read_sample("portfolio_indexes.csv", index_col="Year")


def portfolio_months() -> pd.DataFrame:
    """The same six indexes with a row per month, to the last whole month of each series."""
    return read_sample("portfolio_months.csv", index_col="Month", parse_dates=True)
