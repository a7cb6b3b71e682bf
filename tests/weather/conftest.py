import numpy as np
import pandas as pd
import pytest
from scipy.signal import lfilter
from scipy.special import inv_boxcox

from windcore import weather
from windcore.samples import la_haute_borne_daily
from windcore.samples.new_york import new_york_model


@pytest.fixture
def new_york():
    return new_york_model()


@pytest.fixture
def mild():
    """A temperature model in °C."""
    return {
        "variable": "temperature",
        "mean_0": 11,
        "mean_cos_1": -8,
        "ar_1": 0.8,
        "var_0": 4,
        "var_cos_1": 1,
    }


@pytest.fixture(scope="session")
def record():
    return la_haute_borne_daily()


@pytest.fixture(scope="session")
def fitted(record):
    return weather.daily_model(record.index, record)


@pytest.fixture(scope="session")
def irish_wind(shared_data):
    wind = pd.read_csv(shared_data / "test-only" / "ie_wind_daily.csv.gz", index_col=0, parse_dates=True)
    return wind.loc["1968":"2024", ["belmullet", "shannon", "dublin", "casement", "cork"]]


@pytest.fixture(scope="session")
def plain_paths():
    """A model table simulated from its equations alone, with none of the package's code: days x paths."""

    def simulate(table, first, last, paths=1, seed=0):
        days = pd.date_range(pd.Timestamp(first) - pd.Timedelta(days=30), last)
        t = days.day_of_year.to_numpy() - 1.0 * (days.is_leap_year & (days.month > 2))
        t[(days.month == 2) & (days.day == 29)] = 59.5

        def waves(prefix):
            total = np.full(t.size, float(table[f"{prefix}_0"]))
            for k in range(1, 5):
                total += table.get(f"{prefix}_cos_{k}", 0) * np.cos(2 * np.pi * k * t / 365)
                total += table.get(f"{prefix}_sin_{k}", 0) * np.sin(2 * np.pi * k * t / 365)
            return total[:, None]

        random = np.random.default_rng(seed)
        ar, ma = ([table.get(f"{name}_{k}", 0) for k in (1, 2, 3)] for name in ("ar", "ma"))
        shocks = np.sqrt(waves("var")) * random.standard_normal((t.size, paths))
        y = waves("mean") + lfilter([1, *ma], [1, *(-a for a in ar)], shocks, axis=0)
        if "slow_sd" in table:
            keep = 0.5 ** (1 / table["slow_half_life"])
            steps = random.standard_normal((t.size, paths))
            steps[1:] *= np.sqrt(1 - keep**2)
            y += (
                table["slow_sd"]
                * np.sqrt(waves("var") / table["var_0"])
                * lfilter([1], [1, -keep], steps, axis=0)
            )
        return days[30:], (inv_boxcox(y, table["box_cox"]) if "box_cox" in table else y)[30:]

    return simulate
