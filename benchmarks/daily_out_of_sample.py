"""The daily model on years that it has not seen: `walk_forward` on every station with 30 full years.

Each is tested from its sixteenth year on, on the capacity factor of a V80 at 80 m, from speeds taken to be at 10 m.
It is fitted to all the earlier years, and then to the last 15 to 20 alone, as a shorter record would be.
The stations of `DEVELOPED_ON` were looked at while the model was built, and the others only here. It takes some
minutes, and needs the folder of test data: `python -m benchmarks.daily_out_of_sample FOLDER [TREND ...]`.
"""

from __future__ import annotations

import sys
from collections.abc import Iterator
from contextlib import suppress
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd

from windcore import weather
from windcore.errors import InputError
from windcore.weather.fitting.walk_forward import REFIT_YEARS
from windcore.weather.model.slow import period_means

FILES = {
    "Irish": "ie_wind_daily.csv.gz",
    "German": "de_dwd_wind_temperature_daily.csv",
    "North American": "na_airports_wind_daily.csv.gz",
}
DEVELOPED_ON = ("belmullet", "shannon", "dublin", "casement", "cork")
FITTED_YEARS, FEWEST_YEARS = 15, 30


def stations(folder: Path) -> Iterator[tuple[str, weather.DailySeries, int]]:
    """Each station's group, record, and first year to test."""
    for region, file in FILES.items():
        for name, speeds in pd.read_csv(folder / file, index_col=0, parse_dates=True).items():
            if "temp" not in str(name):
                series = weather.daily_series(speeds.index, speeds)
                years = period_means(series.days, series.values, "Y").index + 1970
                if years.size >= FEWEST_YEARS:
                    group = region + (", developed on" if name in DEVELOPED_ON else ", kept apart")
                    yield group, series, years[FITTED_YEARS]


def tested(series: weather.DailySeries, first: int, trend: str, is_short: bool) -> pd.DataFrame:
    index = weather.weather_index("capacity factor", hub_height=80, measured_height=10)
    if not is_short:
        return weather.walk_forward(series, weather.FitOptions(trend=trend), index, first)
    tables = []
    for year in range(first, series.days[-1].item().year, REFIT_YEARS):
        part = series.between(
            np.datetime64(f"{year - FITTED_YEARS}"), np.datetime64(f"{year + REFIT_YEARS}-03") - 1
        )
        with suppress(InputError):  # A gap may leave too few years.
            tables.append(tested(part, year, trend, is_short=False))
    return pd.concat(tables)


def main() -> None:
    if len(sys.argv) < 2:
        print("Skipped: give the folder of test data.")
        return
    for trend, is_short in product(sys.argv[2:] or ("none", "drift"), (True, False)):
        table = pd.concat(
            tested(series, first, trend, is_short).assign(Group=group)
            for group, series, first in stations(Path(sys.argv[1]))
        )
        table[["Paid", "Price"]] = table[["Paid", "Price"]].mul(table["Tested"], axis=0)
        groups = pd.concat([table, table.assign(Group="All")]).groupby(["Group", "Period"])
        sums = groups[["Tested", "Below", "Above", "Paid", "Price"]].sum()
        sums["In the 80% band"] = 1 - (sums["Below"] + sums["Above"]) / sums["Tested"]
        sums["Paid over price"] = sums.pop("Paid") / sums.pop("Price")
        print(f"trend {trend}, {'15 to 20' if is_short else 'all'} years\n{sums.round(2).to_string()}")


if __name__ == "__main__":
    main()
