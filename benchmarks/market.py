"""Virtual projects, contracts and the atlas.

Projects: from 111 years of hourly speeds and prices to the distribution of NPV of every 30-year project (82 of them)
under three schemes, the power curve included, against one `np.interp` of the curve over the same speeds. The
speeds are La Haute Borne's, repeated, and the prices are simulated beforehand.

Contracts: the table of all eight structures on 30 hourly years with an uncertain price level, and the six of
PPA_REVENUE settled one by one, each against the same baseline.

Atlas: 100 and 1,000 nodes of three hourly years, from a NetCDF file of u and v to the finished dataset, with
resampled 30-year projects. Memory is the peak that `tracemalloc` sees. One thread, so that neither figure
depends on the machine's cores.
"""

from __future__ import annotations

import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr

from benchmarks.timing import best_time, peak_megabytes, report
from windcore import market
from windcore.market.ppa import STRUCTURES
from windcore.samples import la_haute_borne_hourly
from windcore.samples.market import german_market, la_haute_borne_temperatures
from windcore.wind.curves import power_curve

COSTS = (1_350_000, 20_000)


def projects(speeds: np.ndarray, prices: np.ndarray) -> None:
    hours = len(pd.date_range("1900-01-01", "2010-12-31 23:00", freq="h"))
    speeds, prices, curve = np.resize(speeds, hours), np.resize(prices, hours), power_curve()

    def value() -> list[market.NpvLaw]:
        years = market.total_by_year("1900-01-01", market.LocalOutputModel().capacity_factor(speeds), prices)
        schemes = ("none", "tariff", "premium")
        return [market.virtual_projects(years, market.Project(*COSTS, scheme=scheme)) for scheme in schemes]

    ours, baseline = (
        best_time(value, 20),
        best_time(lambda: np.interp(speeds, curve.speeds, curve.power_kw), 20),
    )
    detail = (
        f"{value()[0].npvs.size} projects, 3 schemes: {1000 * ours:.1f} ms against {1000 * baseline:.1f} ms"
    )
    report(
        "Virtual projects over 111 hourly years, in passes of np.interp",
        ours / baseline,
        at_most=3,
        detail=detail,
    )


def contracts(speeds: np.ndarray, prices: np.ndarray) -> None:
    hours, curve = (
        pd.date_range("1990-01-01", "2019-12-31 23:00", freq="h", unit="s").to_numpy(),
        power_curve(),
    )
    speeds, prices = np.resize(speeds, hours.size), np.resize(prices, hours.size)
    output = market.LocalOutputModel().capacity_factor(speeds)
    baseline = best_time(lambda: np.interp(speeds, curve.speeds, curve.power_kw), 20)

    def settle() -> None:
        for name in STRUCTURES:
            volume = [0.2] * 12 if name == "monthly shape" else 0.2
            market.ppa_revenue(output, prices, name, 60, volume, start=hours[0])

    for what, work in (
        (
            "compared",
            lambda: market.compare_structures(market.FarmPath(hours, output, prices), None, 0.3, 0.03),
        ),
        ("settled one by one", settle),
    ):
        ours = best_time(work, 20)
        detail = f"{1000 * ours:.1f} ms against {1000 * baseline:.1f} ms"
        report(
            f"All structures {what} on 30 hourly years, in passes of np.interp",
            ours / baseline,
            at_most=10,
            detail=detail,
        )


def atlas_cost(speeds: pd.Series, prices: pd.Series, rows: int, columns: int) -> tuple[float, float]:
    multiples = np.linspace(0.55, 1, rows * columns, dtype=np.float32).reshape(rows, columns)
    component = (
        ("time", "latitude", "longitude"),
        speeds.to_numpy(np.float32)[:, None, None] * multiples,
        {"units": "m s**-1"},
    )
    axes = {"time": speeds.index, "latitude": 45 + np.arange(rows) / 4, "longitude": np.arange(columns) / 4}
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "grid.nc")
        xr.Dataset({"u100": component, "v100": component}, axes).to_netcdf(path)

        def run() -> None:
            with market.open_grid([path]) as grid:
                market.npv_atlas(grid, prices, market.Project(*COSTS), scheduler="synchronous")

        return best_time(run, 3), peak_megabytes(run)


def main() -> None:
    speeds, heat = la_haute_borne_hourly(), la_haute_borne_temperatures()
    weather = market.site_weather(speeds.index, speeds, heat.index, heat)
    prices = pd.Series(market.simulate_farm(german_market(), weather, 65).prices, speeds.index)
    projects(speeds.to_numpy(), prices.to_numpy())
    contracts(speeds.to_numpy(), prices.to_numpy())
    small, large = (atlas_cost(speeds["2017":], prices["2017":], *shape) for shape in ((10, 10), (25, 40)))
    detail = f"{small[0]:.2f} s and {large[0]:.2f} s"
    report("Atlas time a node, 1,000 nodes over 100", large[0] / small[0] / 10, at_most=1.25, detail=detail)
    detail = f"{small[1]:.0f} MB and {large[1]:.0f} MB"
    report("Atlas peak memory, 1,000 nodes over 100", large[1] / small[1], at_most=1.25, detail=detail)


if __name__ == "__main__":
    main()
