"""The production index of 30 years of hourly wind, against windpowerlib plus pandas.

The record is La Haute Borne's, repeated to fill 1990-2019. Both sides start from the same pandas Series, move it
from 100 m to 80 m by the power law, apply the V80 curve, and take each year's day-weighted mean of monthly means and
its coverage. Only ours checks the speeds and the stamps. The two indexes must agree before anything is timed. Each
time is the best of 15 runs. The second row drops 2% of the hours and shuffles the rest.
"""

from __future__ import annotations

import numpy as np
import pandas as pd
from windpowerlib import power_output, wind_speed

from benchmarks.timing import best_time, pandas_import_time, report
from windcore.samples import la_haute_borne_hourly
from windcore.wind import power_curve, production_index
from xl_addin.cells import to_cells
from xl_addin.functions.wind.index import wind_index
from xl_addin.functions.wind.long_term import long_term_fit


def ours(speeds: pd.Series) -> pd.Series:
    return production_index(speeds.index, speeds, "V80", 80, 100).index


def baseline(speeds: pd.Series) -> pd.Series:
    curve = power_curve()
    power = power_output.power_curve(wind_speed.hellman(speeds, 100, 80), curve.speeds, curve.power_kw)
    months = power.resample("MS")
    means, hours = months.mean(), months.count()
    days = pd.Series(means.index.days_in_month, means.index)
    year_days = days.groupby(days.index.year).sum()
    yearly = (means * days).groupby(days.index.year).sum() / year_days
    kept = yearly[hours.groupby(days.index.year).sum() >= 0.9 * 24 * year_days]
    return 100 * kept / kept.mean()


def compare(what: str, speeds: pd.Series, at_least: float | None) -> None:
    np.testing.assert_allclose(ours(speeds), baseline(speeds))
    own, peer = best_time(lambda: ours(speeds), 15), best_time(lambda: baseline(speeds), 15)
    report(what, peer / own, at_least=at_least, detail=f"{1000 * own:.1f} ms against {1000 * peer:.1f} ms")


def formulas() -> None:
    """From cells to cells: 21 hourly years, and for the slowest wind formula two years of a ten-minute mast too."""
    hourly, rng, unit = la_haute_borne_hourly(), np.random.default_rng(1), pandas_import_time()
    mast = hourly["2015":"2016"].resample("10min").interpolate()
    mast *= np.exp(0.15 * rng.standard_normal(mast.size))
    columns = (mast.index, mast, hourly.index, hourly, rng.uniform(0, 360, hourly.size))
    cells = [to_cells(pd.Series(column)) for column in columns]
    for name, work in (
        ("WIND_INDEX", lambda: wind_index(*cells[2:4])),
        ("LONG_TERM_FIT", lambda: long_term_fit(*cells)),
    ):
        report(f"{name} on 21 hourly years, in imports of pandas", best_time(work) / unit)


def main() -> None:
    hours = pd.date_range("1990-01-01", "2019-12-31 23:00", freq="h")
    speeds = pd.Series(np.resize(la_haute_borne_hourly().to_numpy(), hours.size), hours)
    compare("Index of 30 hourly years: times as fast as windpowerlib plus pandas", speeds, 1)
    compare("The same, shuffled and with gaps", speeds.sample(frac=0.98, random_state=1), None)
    formulas()


if __name__ == "__main__":
    main()
