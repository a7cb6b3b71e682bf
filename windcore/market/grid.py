"""A grid of winds as lazy blocks of bounded size, and where to compute them."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from windcore import checks
from windcore.checks import Floats, Integers
from windcore.errors import InputError
from windcore.market import clock
from windcore.market.hourly_wind import step_in_hours
from windcore.market.local_output import LocalOutputModel
from windcore.records import HOUR, Times
from windcore.wind.speeds import MAX_SPEED

if TYPE_CHECKING:
    import xarray as xr

BLOCK_VALUES = 1_000_000
TILE_NODES = 4_096
MAX_NODES = 1_100_000
MAX_VALUES = 1e11
THREADS = "threads"


@contextmanager
def open_grid(
    paths: Sequence[Path | str], column: str | None = None, level: float | None = None
) -> Iterator[xr.DataArray]:
    """NetCDF winds as lazy speeds in blocks for `npv_atlas`, with any stated height as the attribute `height_m`.

    Args:
        paths: The NetCDF files.
        column, level: The variable, and the pressure level in hPa, where the files hold several.
    """
    require_extra()
    from windcore.readers.netcdf.layouts import open_field, speed_grid

    with open_field(paths, column, level, chunks={"time": -1}) as found:
        _, rows, columns = speed_grid(found).shape
    width = math.ceil(columns / math.ceil(columns / TILE_NODES))
    height = math.ceil(rows / math.ceil(rows / max(TILE_NODES // width, 1)))
    chunks = {"time": BLOCK_VALUES // (height * width), "latitude": height, "longitude": width}
    with open_field(paths, column, level, chunks) as found:
        if found.is_maximum:
            raise InputError(f"{found.name} is a maximum or a gust, and the atlas needs mean speeds")
        yield speed_grid(found).assign_attrs(height_m=found.height_m)


def require_extra() -> None:
    try:
        import dask.array  # noqa: F401
        import matplotlib  # noqa: F401
        import xarray  # noqa: F401
    except ImportError:
        raise InputError('the atlas needs an extra: pip install "windcore[atlas]"') from None


@contextmanager
def scheduler_at(address: str = THREADS) -> Iterator[Any]:
    """What `npv_atlas` takes as its scheduler: local threads, or a client of the Dask cluster at that address.

    Args:
        address: "threads", or an address such as tcp://host:8786.
    """
    if address == THREADS:
        yield THREADS
        return
    if ":" not in address:
        raise InputError(
            f"scheduler: expected {THREADS!r} or an address such as tcp://host:8786, not {address!r}"
        )
    from distributed import Client

    try:
        client = Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"scheduler: no Dask cluster answers at {address} ({error})") from None
    with client:
        if not client.nthreads():
            raise InputError(f"scheduler: the cluster at {address} has no workers")
        yield client


@dataclass(frozen=True, eq=False)
class GridHours:
    """Every hour that has a speed within half a step, and the row of the grid that gives it."""

    times: Times
    rows: Integers


def grid_hours(speeds: xr.DataArray) -> GridHours:
    """A speed stands for the hours around it. Held so, instants give the right energy with no noise added."""
    if speeds.dims != ("time", "latitude", "longitude"):
        raise InputError(f"the speeds must be over time, latitude and longitude, not {speeds.dims}")
    checks.within_limit("nodes in the grid", speeds.shape[1] * speeds.shape[2], MAX_NODES)
    checks.within_limit("values in the grid", speeds.size, MAX_VALUES)
    stamps = speeds["time"].to_numpy().astype("datetime64[m]") + np.timedelta64(1, "m")
    stamps = stamps.astype("datetime64[h]").astype("datetime64[s]")
    if stamps.size < 2 or stamps[-1] - stamps[0] < 300 * 24 * HOUR:
        raise InputError(
            f"the grid runs from {stamps[0]} to {stamps[-1]}, and the atlas needs a year or more"
        )
    if (np.diff(stamps) < HOUR).any():
        raise InputError("the grid's times must rise, an hour or more apart")
    clock.within_span("the grid", stamps)
    step = step_in_hours("the grid", np.sort(np.diff(stamps))[stamps.size // 2 - 1])
    times = (stamps[:, None] + HOUR * (np.arange(step) - step // 2)).ravel()
    times, first = np.unique(times, return_index=True)
    return GridHours(times, first // step)


def lazy_blocks(speeds: xr.DataArray) -> tuple[Any, tuple[tuple[int, ...], ...]]:
    """The lazy blocks by time, latitude and longitude, and their sizes along each."""
    import dask.array

    data = dask.array.asarray(speeds.data)
    return data.to_delayed(), data.chunks


def capacity_factors(block: Floats, output: LocalOutputModel) -> Floats:
    """Times by nodes."""
    speeds = block.reshape(len(block), -1)
    low, high = np.fmin.reduce(speeds, axis=None), np.fmax.reduce(speeds, axis=None)
    if low < 0 or high > 2 * MAX_SPEED:
        raise InputError(f"the grid holds {low if low < 0 else high:g}, which is not a wind speed in m/s")
    return output.capacity_factor(speeds)
