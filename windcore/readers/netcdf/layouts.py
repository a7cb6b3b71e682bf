"""Reanalysis layouts (ERA5, NCEP/NCAR, MERRA-2), brought to one form without reading their data."""

from __future__ import annotations

import re
import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from windcore import checks
from windcore.checks import Floats
from windcore.errors import InputError, WindcoreError
from windcore.readers.options import ChoiceError
from windcore.readers.sources.xlsx_guard import first_bytes
from windcore.readers.spelling import units

if TYPE_CHECKING:
    import xarray as xr

MAX_FILES = 5_000
MAX_AXIS_LENGTH = 20_000_000

SIGNATURES = (b"CDF\x01", b"CDF\x02", b"CDF\x05", b"\x89HDF")

_AXIS_NAMES = {
    "time": ("valid_time", "time"),
    "latitude": ("latitude", "lat"),
    "longitude": ("longitude", "lon"),
    "level": (
        "level",
        "pressure_level",
        "plev",
        "lev",
        "model_level",
        "hybrid",
        "isobaricinhpa",
        "height",
        "heightaboveground",
    ),
}
_EASTWARD = re.compile(r"u(wnd|wind|a|as|grd|\d+[mn]?)?|\d+u|(10m_|100m_)?u_component_of_wind", re.I)
_SPEED = re.compile(r"si\d+|\d+si|ws\d*m?|wspd|sfcwind|wind_?speed\w*", re.I)
_NOT_A_MEAN = re.compile(r"gust|max", re.I)


@dataclass(frozen=True)
class Field:
    """One quantity across files. Nothing has been read but its coordinates."""

    name: str
    """A variable's name, or `u100,v100` for the speed made of two."""
    components: tuple[tuple[xr.DataArray, ...], ...]
    """The variable, or u and v: each as one array a file, over `time`, `latitude` and `longitude`. Older ERA5
    files add `expver`, which `merge_versions` removes."""
    unit: units.Unit | None
    is_speed: bool
    is_maximum: bool
    height_m: float | None
    """Above ground, where the files state it."""
    level: str
    """The pressure or model level in words, or empty."""


@contextmanager
def open_field(
    paths: Sequence[Path | str],
    column: str | None = None,
    level: float | None = None,
    chunks: Mapping[str, Any] | None = None,
) -> Iterator[Field]:
    """Open the files lazily and find in them the wind speed, or else the variable named by `column`.

    `chunks` makes the arrays Dask arrays; its keys are `time`, `latitude` and `longitude`, and `{}` keeps the
    chunks of the files. The files close when the block ends.
    """
    checks.within_limit("NetCDF files", len(paths), MAX_FILES)
    with ExitStack() as stack:
        variables: dict[str, list[xr.DataArray]] = {}
        for path in map(Path, paths):
            dataset = _standard_axes(stack.enter_context(_open(path, chunks)), path.name)
            for name, array in dataset.data_vars.items():
                if {"latitude", "longitude"} <= set(array.coords) and array.dtype.kind in "fiu":
                    array.attrs["file"] = path.name
                    variables.setdefault(str(name), []).append(array)
        names = _choose_variables(variables, column)
        pieces = [[_at_level(array, level) for array in variables[name]] for name in names]
        yield _describe(names, [[_on_standard_axes(array) for array in piece] for piece in pieces])


def speed_grid(field: Field) -> xr.DataArray:
    """The whole field as speeds in m/s over (`time`, `latitude`, `longitude`), each ascending.

    It stays lazy if the field was opened with `chunks`. Longitudes are those of `continuous_longitudes`.
    """
    import xarray as xr

    if not field.is_speed:
        raise InputError(f"{field.name} is not a wind speed")
    try:
        joined = [_join([_in_order(merge_versions(array)) for array in piece]) for piece in field.components]
        joined = xr.align(*joined, join="exact", copy=False)
    except ValueError:
        raise InputError(f"the files of {field.name} do not cover the same grid and times") from None
    if not joined[0].indexes["time"].is_unique:
        raise InputError(f"the files of {field.name} overlap in time")
    speed: Any = np.hypot(*joined) if len(joined) == 2 else joined[0]
    factor = field.unit.factor if field.unit else 1
    return (speed if factor == 1 else speed * factor).rename("speed_ms")


def merge_versions(array: xr.DataArray) -> xr.DataArray:
    """ERA5's final values, and its preliminary ones (ERA5T) at the times that have no final value."""
    if "expver" not in array.dims:
        return array
    first, *others = (array.isel(expver=index, drop=True) for index in np.argsort(array["expver"].values))
    for other in others:
        first = first.fillna(other)
    return first


def continuous_longitudes(longitudes: Floats) -> Floats:
    """Degrees east from -180 to 180, running on past 180 only for a region that straddles that meridian."""
    wrapped = (np.asarray(longitudes, dtype=np.float64) + 180) % 360 - 180
    ordered = np.unique(wrapped)
    gaps = np.diff(ordered, append=ordered[0] + 360)
    if gaps.max() > 1.5 * gaps[-1]:
        wrapped[wrapped <= ordered[gaps.argmax()]] += 360
    return wrapped


def _open(path: Path, chunks: Mapping[str, Any] | None) -> xr.Dataset:
    if not first_bytes(path, 4).startswith(SIGNATURES):
        raise InputError(f"{path.name} is not a NetCDF file")
    try:
        import netCDF4
        import xarray as xr
    except ImportError:
        raise InputError('reading NetCDF needs an extra: pip install "windcore[netcdf]"') from None
    try:
        with netCDF4.Dataset(path.resolve()) as raw:
            lengths = {name: len(dimension) for name, dimension in raw.dimensions.items()}
            if raw.data_model.startswith("NETCDF3"):
                _check_whole(path, raw)
        checks.within_limit(
            f"steps along an axis of {path.name}", max(lengths.values(), default=0), MAX_AXIS_LENGTH
        )
        if chunks is not None:
            chunks = {
                name: size
                for axis, size in chunks.items()
                for name in lengths
                if name.lower() in _AXIS_NAMES.get(axis, ())
            }
        with warnings.catch_warnings():
            warnings.simplefilter(
                "ignore"
            )  # On old epochs, two fill values, and chunks that split the file's.
            return xr.open_dataset(
                path.resolve(), engine="netcdf4", chunks=chunks, cache=False, decode_timedelta=False
            )
    except WindcoreError:
        raise
    except (OSError, RuntimeError, OverflowError, ValueError) as error:
        raise InputError(f"{path.name} is damaged or not in a known NetCDF layout ({error})") from None


def _check_whole(path: Path, raw: Any) -> None:
    """The library reads zeros past the end of a classic file whose download stopped."""
    declared = sum(int(variable.size) * variable.dtype.itemsize for variable in raw.variables.values())
    if path.stat().st_size < declared:
        raise InputError(f"{path.name} was cut short: download it again")


def _standard_axes(dataset: xr.Dataset, file_name: str) -> xr.Dataset:
    for axis, spellings in _AXIS_NAMES.items():
        present = {str(name).lower(): name for name in dataset.variables}
        found = next((present[name] for name in spellings if name in present), None)
        if found is None:
            if axis == "level":
                continue
            raise InputError(f"{file_name} has no {axis} coordinate (looked for {', '.join(spellings)})")
        if dataset[found].ndim > 1:
            raise InputError(f"{file_name}: {found} has several dimensions; only regular grids are read")
        dataset = dataset.set_coords(found)
        if dataset[found].dims not in ((), (found,)):
            dataset = dataset.swap_dims({dataset[found].dims[0]: found})
        if found != axis:
            dataset = dataset.drop_vars(axis, errors="ignore").rename({found: axis})
    if dataset["time"].dtype.kind != "M":
        raise InputError(f"{file_name}: its times are not dates of the ordinary calendar")
    for axis in ("time", "latitude", "longitude"):
        if dataset[axis].size == 0 or not np.isfinite(dataset[axis].values).all():
            raise InputError(f"{file_name}: its {axis} coordinate is empty or has gaps")
    return dataset


def _choose_variables(variables: Mapping[str, list[xr.DataArray]], column: str | None) -> tuple[str, ...]:
    if not variables:
        raise InputError("the NetCDF files hold no variable over latitude and longitude")
    partners = {name: name.replace("u", "v", 1).replace("U", "V", 1) for name in variables}
    eastward = [name for name in variables if _EASTWARD.fullmatch(name)]
    speeds: list[tuple[str, ...]] = [
        (name, partners[name]) for name in eastward if partners[name] in variables
    ]
    speeds += [
        (name,) for name in variables if _SPEED.fullmatch(name) and not _is_maximum(variables[name][0])
    ]
    offered = {",".join(names): names for names in [*speeds, *((name,) for name in variables)]}
    if column is not None:
        wanted = re.sub(r"\s", "", column).casefold()
        height = re.fullmatch(r"(?:ws|speed|wind)?_?(\d+)m?", wanted)
        matches = [names for label, names in offered.items() if label.casefold() == wanted] or [
            names for names in speeds if height and _height(variables[names[0]][0]) == float(height[1])
        ]
        if len(matches) != 1:
            raise ChoiceError("column", f"the files hold no variable {column!r}", offered)
        return matches[0]
    if len(speeds) == 1:
        return speeds[0]
    if speeds:
        raise ChoiceError("column", "the files hold several winds", map(",".join, speeds))
    lone = [name for name in variables if _EASTWARD.fullmatch(name.lower().replace("v", "u", 1))]
    if lone:
        raise InputError(
            f"the files hold only one component of the wind, {lone[0]}: give the other's file too"
        )
    raise ChoiceError("column", "the files hold no mean wind", offered)


def _at_level(array: xr.DataArray, level: float | None) -> xr.DataArray:
    if "level" not in array.coords:
        if level is not None:
            raise InputError(f"{array.attrs['file']}: {array.name} has no levels, so leave out --level")
        return array
    levels = np.atleast_1d(array["level"].values).astype(np.float64)
    if array["level"].attrs.get("units") == "Pa":
        levels = levels / 100
    labels = [f"{value:g}" for value in levels]
    if level is None and levels.size > 1:
        raise ChoiceError("level", f"{array.attrs['file']} holds {levels.size} levels", labels)
    matches = np.flatnonzero(np.isclose(levels, levels[0] if level is None else level))
    if not matches.size:
        raise ChoiceError("level", f"{array.attrs['file']} has no level {level:.15g}", labels)
    return array.isel(level=matches[0]) if "level" in array.dims else array


def _on_standard_axes(array: xr.DataArray) -> xr.DataArray:
    axes = ("time", "latitude", "longitude")
    for dimension in set(array.dims) - {*axes, "expver"}:
        if array.sizes[dimension] > 1:
            raise InputError(
                f"{array.attrs['file']}: {array.name} also varies along {dimension}; keep only one"
            )
        array = array.isel({dimension: 0}, drop=True)
    if "time" not in array.coords:
        raise InputError(f"{array.attrs['file']}: {array.name} does not vary in time")
    return array


def _describe(names: tuple[str, ...], components: list[list[xr.DataArray]]) -> Field:
    arrays = [array for piece in components for array in piece]
    found = {
        (units.stated_unit(str(array.attrs.get("units", ""))), _height(array), _level(array))
        for array in arrays
    }
    if len(found) > 1:
        raise InputError(f"the files of {','.join(names)} differ in their unit, height or level")
    unit, height, level = found.pop()
    maximum = _is_maximum(arrays[0])
    speed = len(names) == 2 or bool(_SPEED.fullmatch(names[0]))
    speed |= maximum and unit is not None and unit.quantity == "speed"
    return Field(",".join(names), tuple(map(tuple, components)), unit, speed, maximum, height, level)


def _is_maximum(array: xr.DataArray) -> bool:
    return bool(_NOT_A_MEAN.search(f"{array.name} {array.attrs.get('long_name', '')}"))


def _height(array: xr.DataArray) -> float | None:
    if "level" in array.coords and array["level"].attrs.get("units") == "m":
        return float(array["level"])
    words = f"{array.attrs.get('long_name', '')} {array.attrs.get('level_desc', '')}"
    match = re.search(r"(\d+)[ _-]?(?:m|met(?:re|er)s?)(?![a-z])", words) or re.fullmatch(
        r"(?:[uv]|si|ws)(\d+)m?", str(array.name), re.I
    )
    return float(match[1]) if match and float(match[1]) <= 300 and not _level(array) else None


def _level(array: xr.DataArray) -> str:
    if "level" in array.coords:
        unit = array["level"].attrs.get("units", "")
        return "" if unit == "m" else f"{float(array['level']):g} {unit}".removesuffix(" 1").strip()
    if sigma := re.search(r"sigma level [\d.]+", str(array.attrs.get("long_name", ""))):
        return sigma[0]
    words = str(array.attrs.get("level_desc", "")).strip()
    return words if re.search(r"mb|hpa|pressure|sigma", words, re.I) else ""


def _in_order(array: xr.DataArray) -> xr.DataArray:
    axes = ["time", "latitude", "longitude"]
    array = array.drop_vars([name for name in array.coords if name not in axes])
    array = array.expand_dims([axis for axis in axes if axis not in array.dims])
    array = array.assign_coords(longitude=continuous_longitudes(array["longitude"].values))
    if not array.indexes["longitude"].is_unique:
        array = array.drop_duplicates("longitude")
    for axis in axes:
        if array.indexes[axis].is_monotonic_decreasing:
            array = array.isel({axis: slice(None, None, -1)})
        elif not array.indexes[axis].is_monotonic_increasing:
            array = array.sortby(axis)
    return array.transpose(*axes)


def _join(arrays: list[xr.DataArray]) -> xr.DataArray:
    import xarray as xr

    arrays = sorted(arrays, key=lambda array: array["time"].values[0])
    return xr.concat(arrays, "time", join="exact", coords="minimal", compat="override")
