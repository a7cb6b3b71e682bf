import pandas as pd
import pytest

from windcore import samples


@pytest.fixture(scope="session")
def hourly():
    return samples.la_haute_borne_hourly()


@pytest.fixture(scope="session")
def daily(hourly):
    return hourly.resample("D").mean()


@pytest.fixture(scope="session")
def real(shared_data):
    """Reads one of the real data files, once."""
    frames = {}

    def read(name):
        if name not in frames:
            frames[name] = pd.read_csv(
                next(shared_data.glob(f"*/{name}.csv*")), index_col=0, parse_dates=True
            )
        return frames[name]

    return read


@pytest.fixture(scope="session")
def mast_log(shared_data):
    """The flagged periods of the 80 m north anemometer."""
    log = pd.read_csv(shared_data / "shippable" / "brightwind_mast_bad_periods.csv")
    log = log[log["Sensor"].isin(["All", "Spd"])]
    return list(zip(log["Start"], log["Stop"], strict=True))
