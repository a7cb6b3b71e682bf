import tracemalloc
import zipfile

import netCDF4
import numpy as np
import pandas as pd
import pytest
import xarray as xr

from windcore.errors import InputError
from windcore.readers import ChoiceError, ImportOptions, read_record
from windcore.readers.netcdf.layouts import continuous_longitudes, open_field, speed_grid

WORLD = np.arange(0, 360, 2.5)


def speed(latitude, longitude):
    """Different at every node, so that a value shows where it was read."""
    return 5 + latitude / 10 + longitude % 360 / 1000


def grid(
    longitudes=(-2.5, 0, 2.5),
    latitudes=(52.5, 50, 47.5),
    year=2020,
    names=("u100", "v100"),
    axes="time lat lon",
):
    axes = axes.split()
    times = pd.date_range(f"{year}-01-01", periods=4, freq="6h")
    speeds = speed(np.array(latitudes)[:, None], np.array(longitudes)) + np.arange(4)[:, None, None]
    variables = {
        name: (axes, speeds * share, {"units": "m s**-1"})
        for name, share in zip(names, (0.6, -0.8), strict=False)
    }
    return xr.Dataset(variables, dict(zip(axes, [times, list(latitudes), list(longitudes)], strict=True)))


@pytest.fixture
def save(tmp_path):
    def save(*datasets, **how):
        paths = [tmp_path / f"{number}.nc" for number in range(len(datasets))]
        for dataset, path in zip(datasets, paths, strict=True):
            dataset.to_netcdf(path, **how)
        return paths

    return save


def at(paths, latitude=50, longitude=0, **options):
    return read_record(paths, ImportOptions(latitude=latitude, longitude=longitude, **options))


@pytest.mark.parametrize("axes", ["valid_time latitude longitude", "time lat lon"])
def test_the_nearest_node_and_its_distance(save, axes):
    record = at(save(grid(axes=axes).transpose()), 51, 0)
    assert record.values == pytest.approx([10, 11, 12, 13])
    assert (record.origin.node.latitude, record.origin.height_m, record.step) == (
        50,
        100,
        np.timedelta64(6, "h"),
    )
    assert record.origin.node.distance_km == pytest.approx(111.195, abs=1e-3)  # A degree of a meridian.
    assert "111.2 km" in record.report_text()


@pytest.mark.parametrize(
    ("longitudes", "asked", "node"),
    [
        (WORLD, -0.4, 0), (WORLD, 359.5, 0), (WORLD, -2, -2.5), (WORLD - 180, 179.9, -180), (WORLD - 180, 350, -10),
        ((355, 357.5, 0, 2.5), -3, -2.5), ((0, 2.5, 355, 357.5), 1.5, 2.5), ((177.5, -180, -177.5), 183, -177.5),
        ((175, 180, 185), -174, -175),
    ],
)  # fmt: skip
def test_either_longitude_convention(save, longitudes, asked, node):
    record = at(save(grid(longitudes)), 50, asked)
    assert (record.origin.node.longitude, record.values[0]) == pytest.approx((node, speed(50, node)))
    assert record.origin.node.distance_km < 75


@pytest.mark.parametrize(
    ("longitudes", "point"),
    [
        ((355, 357.5, 0, 2.5), (50, 100)),
        ((0, 2.5), (50, 3.8)),
        ((0, 2.5), (54, 0)),
        ((177.5, -180), (50, 0)),
        ((0,), (50, 1)),
    ],
)
def test_a_point_outside_the_grid(save, longitudes, point):
    with pytest.raises(InputError, match="outside the grid"):
        at(save(grid(longitudes)), *point)


def test_the_point_is_needed_unless_there_is_one_node(save):
    with pytest.raises(ChoiceError, match="--latitude and --longitude"):
        read_record(save(grid()))
    assert read_record(save(grid().isel(lat=1, lon=1))).values[0] == pytest.approx(10)


def test_a_file_for_each_year_and_component_each_packed_its_own_way(tmp_path):
    paths = []
    for year, scale in ((2021, 0.001), (2020, 0.01)):
        for name in ("uwnd", "vwnd"):
            paths.append(tmp_path / f"{name}.{year}.nc")
            packing = {"dtype": "int16", "scale_factor": scale, "add_offset": 2.0, "_FillValue": 32766}
            dataset = grid(WORLD, year=year, names=("uwnd", "vwnd"))[[name]]
            dataset[name][3] = np.nan
            encoding = {name: packing, "time": {"units": "hours since 1800-01-01"}}
            dataset.to_netcdf(paths[-1], format="NETCDF3_CLASSIC", encoding=encoding)
    record = at(paths)
    assert record.values == pytest.approx([10, 11, 12] * 2, abs=0.01)
    assert (str(record.times[3]), record.dropped) == ("2021-01-01T00:00:00", {"missing": 2})
    with open_field(paths, chunks={"latitude": 1}) as field:
        speeds = speed_grid(field)
        assert speeds.chunksizes["latitude"] == (1, 1, 1)
        assert speeds["longitude"].values.tolist() == (WORLD - 180).tolist()
        assert float(speeds.sel(latitude=47.5, longitude=-10)[4]) == pytest.approx(speed(47.5, 350), abs=0.01)
    with pytest.raises(InputError, match="vwnd is not given from 2020"):
        at(paths[:3])
    with pytest.raises(InputError, match="only one component"):
        at(paths[0])
    paths[0].write_bytes(paths[0].read_bytes()[:2500])
    with pytest.raises(InputError, match="cut short"):
        at(paths)


def test_the_old_ncep_epoch_counts_julian_days(save):
    dataset = grid().assign_coords(
        time=("time", 17_067_072.0 + np.arange(4), {"units": "hours since 1-1-1 00:00:0.0"})
    )
    assert str(at(save(dataset)).times[0]) == "1948-01-01T00:00:00"


@pytest.mark.parametrize(
    ("name", "unit", "scale"), [("level", "millibar", 1), ("pressure_level", "hPa", 1), ("plev", "Pa", 100)]
)
def test_pressure_levels(save, name, unit, scale):
    low = grid(names=("u", "v"))
    levels = xr.DataArray([1000.0 * scale, 850 * scale], dims=name, attrs={"units": unit})
    paths = save(xr.concat([low, low * 2], name).assign_coords({name: levels}))
    with pytest.raises(ChoiceError, match="--level with one of '1000', '850'"):
        at(paths)
    assert at(paths, level=850).values[0] == pytest.approx(20)
    with pytest.raises(ChoiceError, match="no level 925"):
        at(paths, level=925)


def test_final_and_preliminary_era5_are_merged(save):
    whole = grid()
    early = whole["time"] < whole["time"][2]
    paths = save(xr.concat([whole.where(early), whole.where(~early)], pd.Index([1, 5], name="expver")))
    assert at(paths).values == pytest.approx([10, 11, 12, 13])


def test_several_winds_and_a_gust(save):
    gust = grid(names=("i10fg",))
    gust["i10fg"].attrs["long_name"] = "Instantaneous 10 metre wind gust"
    paths = save(grid(), grid(names=("u10", "v10")), gust)
    with pytest.raises(ChoiceError, match=r"one of 'u100,v100', 'u10,v10'\.$"):
        at(paths)
    assert [at(paths, column=name).origin.column for name in ("10", "100m", "u10, v10")] == [
        "u10,v10",
        "u100,v100",
        "u10,v10",
    ]
    assert at(paths, column="v10").origin.quantity == "component"
    with pytest.raises(ChoiceError, match="no mean wind"):
        at(paths[2])
    assert at(paths[2], column="i10fg").origin.statistic == "maximum"


def test_files_that_disagree(save):
    assert at(save(grid(), grid())).values.size == 4
    other = grid()
    other["u100"][:] = 1
    with pytest.raises(InputError, match="different values"):
        at(save(grid(), other))
    with pytest.raises(InputError, match="different grids"):
        at(save(grid(), grid((-1, 0.5, 2), year=2021)))
    with pytest.raises(InputError, match="also varies along number"):
        at(save(xr.concat([grid(), grid()], "number")))
    with pytest.raises(InputError, match="no latitude"):
        at(save(grid(axes="time y x")))


def test_a_damaged_file(read):
    with pytest.raises(InputError, match="damaged"):
        read(b"\x89HDF\r\n\x1a\n and no more")


def test_only_the_point_is_read(tmp_path):
    with netCDF4.Dataset(tmp_path / "world.nc", "w") as file:
        for name, values in {
            "time": np.arange(2000),
            "lat": np.arange(-90, 90, 0.25),
            "lon": np.arange(0, 360, 0.25),
        }.items():
            file.createDimension(name, values.size)
            file.createVariable(name, "f8", name)[:] = values
        file["time"].units = "hours since 2000-01-01"
        for name, value in {"u10": 3, "v10": 4}.items():  # 8 GB each, of which one chunk is stored.
            file.createVariable(name, "f4", ("time", "lat", "lon"), chunksizes=(2000, 4, 4))[:, 560, 0] = (
                value
            )
    tracemalloc.start()
    record = at(tmp_path / "world.nc")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert record.values.tolist() == [5] * 2000
    assert peak < 20e6
    with pytest.raises(InputError, match="no valid value"):
        at(tmp_path / "world.nc", 10, 10)


def test_continuous_longitudes():
    assert continuous_longitudes([0, 5, 350, 355]).tolist() == [0, 5, -10, -5]
    assert continuous_longitudes([175, -180, -175]).tolist() == [175, 180, 185]


def test_model_levels_and_a_code_that_the_file_does_not_declare(tmp_path):
    axes = {
        "valid_time": np.array(["2020-01-01", "2020-01-02"], "datetime64[ns]"),
        "model_level": [133, 134],
        "latitude": [54.0],
        "longitude": [0.0],
    }
    speeds = np.array([[7.0, 6.0], [-999, -999]]).reshape(2, 2, 1, 1)
    xr.DataArray(speeds, axes, name="ws").to_netcdf(tmp_path / "levels.nc")
    record = read_record(tmp_path / "levels.nc", ImportOptions(level=134))
    assert (record.values.tolist(), record.dropped) == ([6], {"coded as missing (-999)": 1})


def test_a_damaged_file_in_a_zip_is_named_by_the_zip(tmp_path):
    with zipfile.ZipFile(tmp_path / "download.zip", "w") as archive:
        archive.writestr("../data_stream-oper.nc", b"\x89HDF")
    with pytest.raises(InputError, match=r"download.zip \(part 1\) is damaged"):
        read_record(tmp_path / "download.zip", ImportOptions(latitude=54, longitude=0))
