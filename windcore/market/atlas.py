"""The distribution of NPV at every node of a grid of winds, on xarray and Dask.

The grid is read once, in blocks of a fixed number of values. Each block is reduced to monthly totals, those to
yearly ones, and those to three figures a node, so memory grows with neither the record nor the grid.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from itertools import pairwise, product
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from windcore import __version__, checks
from windcore.checks import Floats, Integers
from windcore.errors import InputError
from windcore.market import clock
from windcore.market.grid import THREADS, capacity_factors, grid_hours, lazy_blocks
from windcore.market.local_output import LocalOutputModel
from windcore.market.projects import DEFAULT_QUANTILE, DEFAULT_SAMPLING, Sampling, virtual_projects
from windcore.market.schemes import totals_per_mwh
from windcore.market.simulation import MarketModel, simulate_farm
from windcore.market.value import Project, bonus_needed
from windcore.market.weather import Weather
from windcore.market.years import COMPLETE, FarmYears, complete_years, is_complete

if TYPE_CHECKING:
    import xarray as xr

VARIABLES = {
    "mean_npv": ("Mean NPV", "currency per MW"),
    "lower_quantile_npv": ("Lower quantile of NPV", "currency per MW"),
    "break_even_bonus": ("Break-even bonus", "currency per MWh"),
    "capacity_factor": ("Capacity factor", "1"),
    "complete_years": ("Complete years in the record", "1"),
}


def _sum_over_nodes(block: Floats, output: LocalOutputModel) -> Floats:
    factors = capacity_factors(block, output)
    return np.array([np.nansum(factors, axis=1), (~np.isnan(factors)).sum(axis=1)])


def grid_prices(
    speeds: xr.DataArray,
    market: MarketModel,
    temperatures: pd.Series,
    price_level: float | None = None,
    output: LocalOutputModel | None = None,
    *,
    normal_temperatures: bool = False,
    seed: int = DEFAULT_SAMPLING.seed,
    scheduler: Any = THREADS,
) -> pd.Series:
    """Simulated prices by UTC hour, with the mean of all the nodes as the nation's wind.

    Args:
        speeds, output: The grid in m/s, from `open_grid`, and the model of its capacity factors.
        market, price_level: The market's models, and the mean price per MWh.
        temperatures, normal_temperatures: °C by day, and whether they may be of other years.
        seed, scheduler: Of the simulation; and where Dask computes, from `scheduler_at`.
    """
    import dask

    hours, model = grid_hours(speeds), output or LocalOutputModel()
    rows = [
        dask.delayed(sum)([dask.delayed(_sum_over_nodes)(block, model) for block in row.ravel()])
        for row in lazy_blocks(speeds)[0]
    ]
    total, count = np.concatenate(dask.compute(*rows, scheduler=scheduler), axis=1)
    mean = np.divide(total, count, out=np.full(total.size, np.nan), where=count > 0)
    every = clock.every_hour("the grid", hours.times)
    hourly = pd.Series(mean[hours.rows], hours.times).reindex(every).to_numpy()
    weather = Weather(every, hourly[None], temperatures, normal_temperatures)
    path = simulate_farm(market, weather, price_level, seed=seed)
    return pd.Series(path.prices, pd.DatetimeIndex(every), name="price")


def _month_sums(
    block: Floats,
    rows: Integers,
    months: Integers,
    prices: Floats,
    output: LocalOutputModel,
    threshold: float,
) -> dict[int, Floats]:
    """For each month that the block touches: the totals of one MW, then the known hours, by node."""
    factors = capacity_factors(block, output)
    missing = np.isnan(factors)
    factors[missing] = 0
    sums = {}
    for month in np.unique(months):
        hours = months == month
        own = rows[hours] - rows[hours][0]
        part = slice(rows[hours][0], rows[hours][-1] + 1)
        weights = np.array([np.bincount(own, total) for total in totals_per_mwh(prices[hours], threshold)])
        # The first total counts hours. Unlike @, einsum makes no copy of the mask as numbers.
        known = weights[0].sum() - np.einsum("t,tn->n", weights[0], missing[part])
        sums[int(month)] = np.vstack([weights @ factors[part], known])
    return sums


def _year_totals(parts: list[dict[int, Floats]], first_month: int, month_hours: Floats) -> Floats:
    """Totals by node, each month scaled up for its gaps; NaN where the year is not complete."""
    sums = np.zeros((12, *next(iter(parts[0].values())).shape))
    for part, month in product(parts, range(12)):
        sums[month] += part.get(first_month + month, 0)
    known = sums[:, -1]
    totals = np.einsum("mtn,mn->tn", sums[:, :-1], month_hours[:, None] / np.maximum(known, 1))
    return np.where(is_complete(known, month_hours), totals, np.nan)


@dataclass(frozen=True)
class _Valuation:
    project: Project
    quantile: float
    sampling: Sampling

    def of_tile(
        self, years: Integers, year_hours: Floats, totals: list[Floats], shape: tuple[int, int]
    ) -> Floats:
        """`VARIABLES` by latitude and longitude."""
        figures = np.full((len(VARIABLES), math.prod(shape)), np.nan)
        for node, rows in enumerate(np.moveaxis(np.array(totals), 2, 0)):
            kept = ~np.isnan(rows[:, 0])
            figures[-1, node] = kept.sum()
            if kept.any():
                record = FarmYears(
                    years[kept], rows[kept], np.zeros(kept.sum()), self.project.support.premium_threshold
                )
                law = virtual_projects(record, self.project, quantile=self.quantile, sampling=self.sampling)
                bonus = bonus_needed(law.mean, law.discounted_bonus_mwh)
                factor = rows[kept, 0].sum() / year_hours[kept].sum()
                figures[:-1, node] = (
                    law.mean,
                    law.lower_quantile,
                    np.where(np.isinf(bonus), np.nan, bonus),
                    factor,
                )
        return figures.reshape(-1, *shape)


def npv_atlas(
    speeds: xr.DataArray,
    prices: pd.Series | float,
    project: Project,
    output: LocalOutputModel | None = None,
    *,
    quantile: float = DEFAULT_QUANTILE,
    sampling: Sampling = DEFAULT_SAMPLING,
    scheduler: Any = THREADS,
) -> xr.Dataset:
    """The mean NPV of one MW at each node, its lower quantile and the break-even bonus (Tankov, 2021).

    A node with no complete year is missing (NaN), and so is the bonus of one with no output.

    Args:
        speeds, output: The grid, from `open_grid`, and the model of its capacity factors.
        prices: Per MWh: one price, or a series by UTC hour.
        project, quantile, sampling: As in `virtual_projects`, with costs per MW.
        scheduler: Where Dask computes, from `scheduler_at`.
    """
    import dask

    valuation = _Valuation(project, checks.probability("quantile", quantile), sampling)
    hours, model = grid_hours(speeds), output or LocalOutputModel()
    if isinstance(prices, pd.Series):
        price = clock.hourly_means("prices", prices.index, prices, "UTC").reindex(hours.times).to_numpy()
    else:
        price = np.full(hours.times.size, checks.number("price", prices))
    priced = ~np.isnan(price)
    times, rows, price = hours.times[priced], hours.rows[priced], price[priced]
    months = times.astype("datetime64[M]").astype(np.int64)
    month_hours = complete_years(times) if times.size else {}
    if not month_hours:
        raise InputError(f"no calendar year has both winds and prices for {COMPLETE}")
    years, year_hours = np.array(list(month_hours)), np.sum(list(month_hours.values()), axis=1)

    blocks, chunks = lazy_blocks(speeds)
    edges = np.cumsum([0, *chunks[0]])
    spans = {}
    for number, (begin, end) in enumerate(pairwise(np.searchsorted(rows, edges))):
        if end > begin:
            arrays = rows[begin:end] - edges[number], months[begin:end], price[begin:end]
            spans[number] = (
                months[begin] // 12 + 1970,
                months[end - 1] // 12 + 1970,
                [*map(dask.delayed, arrays)],
            )
    tiles = np.empty(blocks.shape[1:], dtype=object)
    for (row, height), (column, width) in product(enumerate(chunks[1]), enumerate(chunks[2])):
        parts: dict[int, list[Any]] = {year: [] for year in month_hours}
        for number, (first, last, inputs) in spans.items():
            sums = dask.delayed(_month_sums)(
                blocks[number, row, column], *inputs, model, project.support.premium_threshold
            )
            for year in parts.keys() & range(first, last + 1):
                parts[year].append(sums)
        totals = [
            dask.delayed(_year_totals)(parts[year], 12 * (year - 1970), month_hours[year]) for year in parts
        ]
        tiles[row, column] = dask.delayed(valuation.of_tile)(years, year_hours, totals, (height, width))
    figures = np.block(dask.compute(tiles.tolist(), scheduler=scheduler)[0])
    if not figures[-1].any():
        raise InputError("no node of the grid has a complete year of speeds")
    return _dataset(speeds, figures, valuation, model, years)


def _dataset(
    speeds: xr.DataArray, figures: Floats, valuation: _Valuation, output: LocalOutputModel, years: Integers
) -> xr.Dataset:
    import xarray as xr

    project = valuation.project
    variables = {
        name: (("latitude", "longitude"), values, {"long_name": label, "units": unit})
        for (name, (label, unit)), values in zip(VARIABLES.items(), figures, strict=True)
    }
    coordinates = {
        axis: (axis, speeds[axis].to_numpy(), {"units": unit, "standard_name": axis})
        for axis, unit in (("latitude", "degrees_north"), ("longitude", "degrees_east"))
    }
    terms = {
        "capex": project.capex,
        "opex": np.asarray(project.opex, dtype=np.float64),
        "rate": project.rate,
        "life": project.life,
        **{f"scheme_{name}": value for name, value in vars(project.support).items()},
        **output.parameters(),
        "quantile": valuation.quantile,
        "seed": valuation.sampling.seed,
        "basis": valuation.sampling.note(years, project.life),
        "source": f"windcore {__version__}",
    }
    attributes = {name: int(value) if isinstance(value, bool) else value for name, value in terms.items()}
    return xr.Dataset(variables, coordinates, attributes)
