"""Samples for calibrating an index to a site: a mast with its reference, and a farm's real output."""

from __future__ import annotations

import pandas as pd

from windcore.samples import la_haute_borne_hourly
from windcore.shipped import read_sample

MAST_HEIGHTS = (80.0, 60.0, 40.0)
REFERENCE_HEIGHT = 50.0


def demo_mast() -> pd.DataFrame:
    """BrightWind's demo mast at `MAST_HEIGHTS`: m/s by complete hour, January 2016 to June 2017, not cleaned."""
    return read_sample("demo_mast_hourly.csv.gz", index_col=0, parse_dates=True)


def demo_mast_flagged() -> pd.DataFrame:
    """Start | Stop | Reason: the periods in which that mast's speeds are not to be trusted."""
    return read_sample("demo_mast_flagged.csv", parse_dates=["Start", "Stop"])


def demo_reference() -> pd.DataFrame:
    """MERRA-2 at 50 m, north-east of that mast: daily mean m/s and direction of the mean wind, 2000 to June 2017."""
    return read_sample("demo_mast_reference_daily.csv.gz", index_col=0, parse_dates=True)


def la_haute_borne_farm() -> pd.DataFrame:
    """ERA5 m/s at 100 m, the four turbines' kW and ERA5's direction, by UTC hour of 2014-15. A gap is NaN."""
    farm = read_sample("la_haute_borne_output_hourly.csv.gz", index_col=0, parse_dates=True)
    return farm.assign(speed_ms=la_haute_borne_hourly())[["speed_ms", "output_kw", "direction_deg"]]
