"""The shipped data. `CREDITS.md`, beside this file, gives each file's source and licence."""

from __future__ import annotations

import pandas as pd

from windcore.shipped import read_sample


def la_haute_borne_hourly() -> pd.Series:
    """ERA5 wind at 100 m over La Haute Borne, France: m/s by UTC hour, 1999 to 2019."""
    speeds = read_sample("la_haute_borne_era5_hourly.csv.gz")["speed_ms"].to_numpy()
    return pd.Series(speeds, pd.date_range("1999-01-01", periods=speeds.size, freq="h"), name="speed_ms")


def la_haute_borne_daily() -> pd.Series:
    """The daily means of `la_haute_borne_hourly`."""
    return la_haute_borne_hourly().resample("D").mean()


def delaware_daily() -> pd.Series:
    """The Delaware River at Port Jervis, New York, USGS gauge 01434000: m³/s by day, 1945 to 2024."""
    flows = read_sample("delaware_flow_daily.csv.gz")["flow_m3s"].to_numpy()
    return pd.Series(flows, pd.date_range("1945-01-01", periods=flows.size), name="flow_m3s")
