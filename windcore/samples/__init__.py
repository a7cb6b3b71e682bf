"""The shipped data. `CREDITS.md`, beside this file, gives each file's source and licence."""

from __future__ import annotations

from importlib import resources
from typing import Any

import pandas as pd


def read_sample(file_name: str, **read_csv_options: Any) -> pd.DataFrame:
    """One of the CSV files in `samples/data`."""
    with resources.as_file(resources.files(__name__) / "data" / file_name) as path:
        return pd.read_csv(path, **read_csv_options)


def la_haute_borne_hourly() -> pd.Series:
    """ERA5 wind at 100 m over La Haute Borne, France: m/s by UTC hour, 1999 to 2019."""
    speeds = read_sample("la_haute_borne_era5_hourly.csv.gz")["speed_ms"].to_numpy()
    return pd.Series(speeds, pd.date_range("1999-01-01", periods=speeds.size, freq="h"), name="speed_ms")


def la_haute_borne_daily() -> pd.Series:
    """The daily means of `la_haute_borne_hourly`."""
    return la_haute_borne_hourly().resample("D").mean()
