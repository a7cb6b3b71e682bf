"""Files as providers deliver them, against readings that were worked out separately in pandas."""

import re
import shlex

import numpy as np
import pandas as pd
import pytest

from tests.conftest import SHARED_DATA
from windcore.readers import ChoiceError, ImportOptions, read_power_curve, read_record

PROVIDERS = SHARED_DATA / "providers"
READING = re.compile(r"(\d+) rows; (\S+) at ([^;]+); mean (\S+) (\S+)")
UNSTATED = {"nordpool_hourly.csv", "nordpool_daily.csv"}
"""Their currency is on the publisher's page alone."""


def listed():
    """The README's table: the file, its flags and its right reading."""
    lines = (PROVIDERS / "README.md").read_text(encoding="utf-8").splitlines() if PROVIDERS.is_dir() else []
    rows = [[cell.strip(" `") for cell in line.split("|")] for line in lines if line.startswith("| `")]
    return [pytest.param(row[1], row[3], row[4], id=row[1]) for row in rows if READING.match(row[4])]


def read(name, flags=""):
    words = shlex.split(flags)
    options = {flag[2:].replace("-", "_"): value for flag, value in zip(words[::2], words[1::2], strict=True)}
    point = {axis: float(options.pop(axis[:3])) for axis in ("latitude", "longitude") if axis[:3] in options}
    return read_record(PROVIDERS / name, ImportOptions(**options, **point))


@pytest.mark.parametrize(("name", "flags", "reading"), listed())
def test_a_providers_file_reads_right(name, flags, reading):
    rows, first, time, mean, unit = READING.match(reading).groups()
    record = read(name, flags)
    times = record.local_times if "local clock" in reading else record.times
    assert (record.values.size, times[0]) == (int(rows), np.datetime64(time))
    assert [record.values[0], record.values.mean()] == pytest.approx([float(first), float(mean)], abs=6e-5)
    assert record.origin.unit.replace("³", "3") == ("" if name in UNSTATED else unit)


def test_every_file_has_a_reading(shared_data):
    tested = {case.id for case in listed()} | {"README.md", "V80.wtg", "oedb_power_curves.csv"}
    assert tested == {path.name for path in PROVIDERS.iterdir()}


def test_a_dry_day_is_no_rain(shared_data):
    rain = pd.read_csv(PROVIDERS / "geosphere.csv")["rr"]
    assert (rain == -1).any()
    assert read("geosphere.csv", "--column rr").values.tolist() == rain.clip(lower=0).dropna().tolist()


@pytest.mark.parametrize(
    ("name", "flags", "site", "is_utc"),
    [
        ("energinet_dk2.csv", "--column SpotPriceEUR", "Energinet DK2", True),
        ("era5_ts.csv", "--column u100", "era5_ts", True),
        ("midas_wind.csv", "", "bracknell-beaufort-park", True),
        ("usgs_rdb.txt", "", "CHATTOOGA RIVER NEAR CLAYTON, GA", False),
        ("ghcnd_sitka.csv", "--unit mph", "SITKA AIRPORT, AK US", False),
    ],
)
def test_its_site_and_clock(shared_data, name, flags, site, is_utc):
    origin = read(name, flags).origin
    assert (origin.site, origin.is_utc) == (site, is_utc)


@pytest.mark.parametrize("name", ["ghcnd_sitka.csv", "ghcn_nyc.csv"])
def test_a_unit_that_the_file_leaves_open_is_asked_for(shared_data, name):
    with pytest.raises(ChoiceError, match="--unit"):
        read(name)


def test_the_wtg_file_has_the_v80s_points_and_is_seen_to_be_cut_short(shared_data):
    imported = read_power_curve(PROVIDERS / "V80.wtg")
    published = pd.read_csv(shared_data / "shippable" / "power_curve_v80.csv", index_col=0)["power_kw"]
    assert imported.curve.power_kw == pytest.approx(published[4.0:8.0].to_numpy())
    assert "stop at 8 m/s, short of its cut-out of 25" in imported.notes[-1]


def test_each_curve_of_the_open_energy_database(shared_data):
    path = PROVIDERS / "oedb_power_curves.csv"
    with pytest.raises(ChoiceError, match="--turbine with one of 'AD116/5000'"):
        read_power_curve(path)
    for turbine, watts in pd.read_csv(path, index_col=0).iterrows():
        curve = read_power_curve(path, turbine).curve
        assert curve.speeds.tolist() == list(map(float, watts.dropna().index))
        assert curve.power_kw == pytest.approx(watts.dropna().to_numpy() / 1000)
