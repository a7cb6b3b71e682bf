import distributed
import numpy as np
import pandas as pd
import pytest
import xarray as xr

from windcore.market import farm_npv, grid
from windcore.samples import la_haute_borne_hourly
from windcore.samples.market import german_market, la_haute_borne_temperatures
from windcore.wind.curves import power_curve
from workbooks import style
from workbooks.kit import Book, Column
from xl_addin.cli import main

SPEEDS = la_haute_borne_hourly()["2013":"2014"]
SIMULATED = "--temperatures heat.csv --normal-temperatures"
MULTIPLES = np.linspace(0.6, 1.1, 12).reshape(3, 4)
OUTPUT = power_curve().capacity_factor(SPEEDS.to_numpy()[:, None, None] * MULTIPLES * 10 ** (1 / 7))


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """A file a year, laid out as ERA5's: u and v at 10 m, north first."""
    folder = tmp_path_factory.mktemp("atlas")
    for year in ("2013", "2014"):
        speeds = SPEEDS[year].to_numpy()[:, None, None] * MULTIPLES[::-1]
        axes = {"valid_time": SPEEDS[year].index, "latitude": [50.0, 49, 48], "longitude": [4.0, 5, 6, 7]}
        parts = {
            name: (list(axes), share * speeds, {"units": "m s**-1"})
            for name, share in (("u10", 0.6), ("v10", -0.8))
        }
        xr.Dataset(parts, axes).to_netcdf(folder / f"{year}.nc")
    la_haute_borne_temperatures()["2013"].rename_axis("date").to_csv(folder / "heat.csv")
    local = SPEEDS.index.tz_localize("UTC").tz_convert("Europe/Paris").tz_localize(None)
    pd.DataFrame({"time": local, "price": (90 - 7 * SPEEDS).round(2)}).to_csv(
        folder / "prices.csv", index=False
    )
    return folder


@pytest.fixture
def run(folder, tmp_path, monkeypatch):
    monkeypatch.chdir(folder)

    def run(flags, status=0):
        target = tmp_path / "atlas.nc"
        assert (
            main(
                ["atlas", str(folder / "2013.nc"), str(folder / "2014.nc"), "-o", str(target), *flags.split()]
            )
            == status
        )
        return xr.load_dataset(target) if status == 0 else None

    return run


def test_it_writes_the_netcdf_and_the_map(run, tmp_path, capsys):
    atlas = run("--price 40 --capex 90000 --scheme tariff --set life=2 --set tariff=60 --rate 0.07")
    yearly = np.stack([OUTPUT[:8760].sum(axis=0), OUTPUT[8760:].sum(axis=0)], axis=-1)
    expected = [farm_npv(node, 60, 90_000, 20_000, 0.07) for node in yearly.reshape(12, 2)]
    assert atlas["mean_npv"].to_numpy().ravel() == pytest.approx(expected)
    assert atlas["latitude"].to_numpy().tolist() == [48, 49, 50]
    assert (tmp_path / "atlas.png").read_bytes().startswith(b"\x89PNG")
    assert (
        f"12 of 12; with a mean NPV of 0 or more: {sum(npv >= 0 for npv in expected)}."
        in capsys.readouterr().out
    )


def test_a_price_file_on_a_local_clock(run):
    atlas = run("--prices prices.csv --time-zone Europe/Paris --capex 0 --opex 0 --rate 0 --set life=2")
    assert atlas["mean_npv"].to_numpy() == pytest.approx(np.tensordot((90 - 7 * SPEEDS).round(2), OUTPUT, 1))


def test_the_market_of_a_workbook_is_simulated(run, folder):
    book = Book("revenue", folder / "own.xlsx")
    rows = list((german_market().table() | {"price.price_level": 33.0}).items())
    book.sheet("Market", "", "").input_table(
        "in_market", [Column("Name", style.WORDS), Column("Value")], rows, 0
    )
    book.close()
    xr.testing.assert_allclose(run(f"{SIMULATED} --model own.xlsx"), run(f"{SIMULATED} --price 33"))


@pytest.mark.parametrize("processes", [False, pytest.param(True, marks=pytest.mark.exhaustive)])
def test_a_cluster_gives_what_threads_give(run, monkeypatch, processes):
    monkeypatch.setattr(grid, "TILE_NODES", 4)
    monkeypatch.setattr(grid, "BLOCK_VALUES", 40_000)
    flags = f"{SIMULATED} --price 60 --scheme premium"
    with distributed.LocalCluster(
        n_workers=1,
        threads_per_worker=2,
        processes=processes,
        protocol="tcp://",
        host="127.0.0.1",
        dashboard_address=None,
    ) as cluster:
        remote = run(f"{flags} --scheduler {cluster.scheduler_address}")
        assert cluster.scheduler.n_tasks > 20
    xr.testing.assert_identical(remote, run(flags))


def test_a_cluster_that_does_not_answer_is_refused(run, monkeypatch, capsys):
    def silent(address, **settings):
        raise OSError("Timed out")

    monkeypatch.setattr(distributed, "Client", silent)
    run("--price 40 --scheduler tcp://127.0.0.1:8786", status=2)
    assert "no Dask cluster answers" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("", "give the prices"),
        ("--prices prices.csv --price 40", "neither"),
        ("--temperatures heat.csv", "temperatures cover 50%"),
        ("--prices prices.csv", "--time-zone"),
        ("--price 40 --rate 5", "give 0.05"),
        ("--price 40 --set lifes=3", "Did you mean 'life'"),
        ("--price 40 --scheduler cloud", "an address such as"),
        ("--price 40 --map map.txt", ".png"),
        ("--price 40 -o 2013.nc", "is an input"),
        ("--price 40 --curve V08", "Did you mean 'V80'"),
    ],
)
def test_a_refusal_says_why_and_writes_nothing(run, tmp_path, capsys, flags, message):
    run(flags, status=2)
    assert message in capsys.readouterr().err
    assert not list(tmp_path.iterdir())
