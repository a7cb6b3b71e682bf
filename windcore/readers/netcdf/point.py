"""The record at the grid node nearest to a point. Only that node is read from the files."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from windcore import checks
from windcore.checks import Floats
from windcore.errors import InputError
from windcore.readers.columns.kinds import Column
from windcore.readers.columns.meaning import ASSUMED
from windcore.readers.columns.screening import FILL_VALUES_FROM, screened
from windcore.readers.netcdf.layouts import Field, continuous_longitudes, merge_versions, open_field
from windcore.readers.options import ChoiceError, ImportOptions
from windcore.readers.reading import Node, Origin, Reading
from windcore.readers.spelling import units
from windcore.readers.spelling.dates import DAY_SECONDS
from windcore.records import MAX_ROWS

if TYPE_CHECKING:
    import xarray as xr

EARTH_RADIUS_KM = 6371.0088
LONE_NODE_REACH = 0.25
"""In degrees: how far from a grid that is one node wide a point may lie."""


def read_point(paths: Sequence[Path], options: ImportOptions) -> Reading:
    with open_field(paths, options.column, options.level) as field:
        arrays = [array for piece in field.components for array in piece]
        checks.within_limit("times in the files", sum(a["time"].size for a in field.components[0]), MAX_ROWS)
        point = _point(arrays[0], options)
        nodes = [_nearest_node(array, *point) for array in arrays]
        node = nodes[0][0]
        for array, (other, _) in zip(arrays, nodes, strict=True):
            if great_circle_km(node.latitude, node.longitude, other.latitude, other.longitude) > 0.01:
                raise InputError(
                    f"{arrays[0].attrs['file']} and {array.attrs['file']} are on different grids"
                )
        places = iter(place for _, place in nodes)
        series = [
            _joined([_read(array, next(places)) for array in piece], field) for piece in field.components
        ]
    if len(series) == 2:
        _refuse_unmatched(series, field)
    values = np.hypot(*(part.to_numpy() for part in series)) if len(series) == 2 else series[0].to_numpy()
    unit = units.stated_unit(options.unit) if options.unit else field.unit
    if options.unit and unit is None:
        raise ChoiceError("unit", f"{options.unit!r} is not a known unit", units.SPEED_UNITS)
    quantity = "speed" if field.is_speed else unit.quantity.replace("speed", "component") if unit else ""
    origin = Origin(
        tuple(path.name for path in paths),
        "NetCDF",
        f"grid of {arrays[0]['latitude'].size} x {arrays[0]['longitude'].size} nodes",
        field.name,
        quantity,
        "maximum" if field.is_maximum else "mean",
        unit.name if unit else "",
        unit.target if unit else "m/s" * field.is_speed,
        "UTC",
        True,
        height_m=field.height_m,
        node=node,
    )
    seconds = series[0].index.to_numpy().astype("datetime64[s]").view(np.int64)
    dropped = {"missing": int(np.isnan(values).sum())}
    if field.is_speed:
        column = Column(0, field.name, "maximum" * field.is_maximum, told_quantity="speed")
        values = screened(values.copy(), column, unit, np.ptp(seconds) / DAY_SECONDS, dropped)
    elif unit:
        values = unit.convert(values)
    return Reading(origin, seconds, seconds, values, None, values.size, dropped, _notes(field, origin))


def great_circle_km(
    latitude: float, longitude: float, other_latitude: float, other_longitude: float
) -> float:
    """The haversine distance on a sphere of the Earth's mean radius."""
    north, other_north, east = np.radians([latitude, other_latitude, other_longitude - longitude])
    haversine = (
        np.sin((other_north - north) / 2) ** 2 + np.cos(north) * np.cos(other_north) * np.sin(east / 2) ** 2
    )
    return float(2 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(min(haversine, 1))))


def _axes(array: xr.DataArray) -> tuple[Floats, Floats]:
    latitudes = np.atleast_1d(array["latitude"].values).astype(np.float64)
    return latitudes, continuous_longitudes(np.atleast_1d(array["longitude"].values))


def _extent(array: xr.DataArray) -> str:
    latitudes, longitudes = _axes(array)
    return (
        f"latitudes {latitudes.min():g} to {latitudes.max():g} and "
        f"longitudes {longitudes.min():g} to {longitudes.max():g}"
    )


def _point(array: xr.DataArray, options: ImportOptions) -> tuple[float, float]:
    latitudes, longitudes = _axes(array)
    if options.latitude is not None and options.longitude is not None:
        return options.latitude, options.longitude
    if options.latitude is None and options.longitude is None and latitudes.size == longitudes.size == 1:
        return latitudes[0], longitudes[0]
    raise ChoiceError(
        "latitude" if options.latitude is None else "longitude",
        f"the grid covers {_extent(array)}, and the site's latitude and longitude are needed",
    )


def _nearest_node(array: xr.DataArray, latitude: float, longitude: float) -> tuple[Node, dict[str, int]]:
    latitudes, longitudes = _axes(array)
    middle = (longitudes.min() + longitudes.max()) / 2
    east = (longitude - middle + 180) % 360 - 180 + middle
    if not (_covers(latitudes, latitude) and _covers(longitudes, east)):
        raise InputError(
            f"latitude {latitude:g}, longitude {longitude:g} is outside the grid of {array.attrs['file']}, which "
            f"covers {_extent(array)}"
        )
    column = int(np.abs(longitudes - east).argmin())
    rows = np.argsort(np.abs(latitudes - latitude), kind="stable")[:2]
    distance, row = min(
        (great_circle_km(latitude, east, latitudes[r], longitudes[column]), int(r)) for r in rows
    )
    node = Node(
        round(float(latitudes[row]), 4), round(float(longitudes[column] + 180) % 360 - 180, 4), distance
    )
    return node, {axis: at for axis, at in (("latitude", row), ("longitude", column)) if axis in array.dims}


def _covers(axis: Floats, position: float) -> bool:
    """A node stands for its cell, which reaches half way to the next node."""
    nodes = np.unique(axis)
    below, above = np.diff(nodes)[[0, -1]] / 2 if nodes.size > 1 else (LONE_NODE_REACH, LONE_NODE_REACH)
    return bool(nodes[0] - below - 1e-4 <= position <= nodes[-1] + above + 1e-4)


def _read(array: xr.DataArray, place: dict[str, int]) -> pd.Series:
    try:
        values = np.atleast_1d(merge_versions(array.isel(place).load()).values).astype(np.float64)
    except (OSError, RuntimeError) as error:
        raise InputError(f"{array.attrs['file']} is damaged ({error})") from None
    values[~(np.abs(values) < FILL_VALUES_FROM)] = (
        np.nan
    )  # Never written, in a file that declares no fill value.
    return pd.Series(values, pd.DatetimeIndex(np.atleast_1d(array["time"].values)).round("s"))


def _joined(pieces: list[pd.Series], field: Field) -> pd.Series:
    """Files may overlap where they agree, as far as two packings of the same value do."""
    series = pd.concat(pieces).sort_index(kind="stable")
    if series.index.is_unique:
        return series
    by_time = series.groupby(level=0)
    apart = by_time.max() - by_time.min()
    if (apart > 0.02).any():
        raise InputError(f"the files give different values of {field.name} for {apart.idxmax()}")
    return by_time.first()


def _refuse_unmatched(series: list[pd.Series], field: Field) -> None:
    for name, part, other in zip(field.name.split(","), series, series[::-1], strict=True):
        if (absent := other.index.difference(part.index)).size:
            raise InputError(
                f"{name} is not given from {absent[0]} to {absent[-1]}: is one of the files left out?"
            )


def _notes(field: Field, origin: Origin) -> tuple[str, ...]:
    notes = []
    if field.level:
        notes.append(f"The level is {field.level}, not a height above ground.")
    if origin.quantity == "component":
        notes.append(f"{field.name} is one component of the wind, not its speed.")
    if field.is_maximum:
        notes.append(f"{field.name} is a maximum, not a mean.")
    if field.is_speed and not origin.file_unit:
        notes.append(ASSUMED)
    return tuple(notes)
