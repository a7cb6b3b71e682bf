import pandas as pd
import pytest

from windcore.market import site_weather
from windcore.samples import la_haute_borne_hourly
from windcore.samples.market import la_haute_borne_temperatures


@pytest.fixture(scope="session")
def german_hours(shared_data):
    path = shared_data / "test-only" / "de_power_hourly.csv.gz"
    return pd.read_csv(path, index_col=0, parse_dates=True).dropna()


@pytest.fixture(scope="session")
def german_days(shared_data):
    return pd.read_csv(shared_data / "test-only" / "de_power_daily.csv", index_col=0, parse_dates=True)


@pytest.fixture(scope="session")
def weather_of():
    """The sample's weather over some years, with a site for each multiple of its speeds."""
    speeds, heat = la_haute_borne_hourly(), la_haute_borne_temperatures()

    def make(first, last, multiples=(1.0,)):
        part = speeds[str(first) : str(last)]
        return site_weather(part.index, part.to_numpy()[:, None] * multiples, heat.index, heat)

    return make
