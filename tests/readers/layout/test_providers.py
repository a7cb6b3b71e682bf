"""Each provider's layout on invented figures, and the real files where they are at hand."""

import io
import zipfile

import numpy as np
import pytest

from windcore.readers import ChoiceError, ImportOptions, read_record

KNOT = 0.514444444

KNMI = """Station records, invented for this test (KNMI layout)
YYYYMMDD  = day
FHVEC     = speed of the mean vector (in 0.1 m/s)
FG        = mean wind speed of the day (in 0.1 m/s)
FXX       = strongest gust, a maximum (in 0.1 m/s)
RH        = rain (in 0.1 mm) (-1 for <0.05 mm)

# STN,YYYYMMDD,FHVEC,   FG,  FXX,   RH

  901,20210301,   50,   57,  140,   -1
  901,20210302,     ,     ,     ,     
  901,20210303,   90,   99,  210,   32
"""  # noqa: W291


def test_knmi(read, holds):
    record = read(KNMI)
    holds(record, ["2021-03-01", "2021-03-03"], [5.7, 9.9])
    assert (record.origin.provider, record.origin.station, record.dropped) == ("KNMI", "901", {"missing": 1})
    assert record.coverage == pytest.approx(2 / 3)
    assert read(KNMI, column="fxx").origin.statistic == "maximum"
    assert read(KNMI, column="RH").values.tolist() == [0, 3.2]


def test_knmi_hours_end_at_their_number_and_need_no_legend(read):
    record = read(
        "# STN,YYYYMMDD,HH,FH,FF,FX\n" + "".join(f"901,20210301,{h},{h + 10},1,99\n" for h in range(1, 25))
    )
    assert (str(record.times[0]), str(record.times[-1])) == ("2021-03-01T00:00:00", "2021-03-01T23:00:00")
    assert record.values[[0, -1]] == pytest.approx([1.1, 3.4])


DWD = """STATIONS_ID;MESS_DATUM;QN_3;   F;   D;eor
      90001;2022063022;    3;   1.5;  20;eor
      90001;2022063023;    3;  -999;-999;eor
      90001;2022070100;    3;  12.0; 310;eor
"""


def test_dwd_plain_zipped_and_with_its_columns_reversed(read, holds):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        archive.writestr("Metadaten_Geographie.txt", "x")
        archive.writestr("produkt_ff_stunde.txt", DWD)
    reversed_columns = "\n".join(";".join(line.split(";")[::-1]) for line in DWD.splitlines())
    for content in (DWD, packed.getvalue(), reversed_columns):
        record = read(content)
        holds(record, ["2022-06-30T22", "2022-07-01T00"], [1.5, 12])
        assert (record.origin.provider, record.origin.zone) == ("DWD", "UTC")


def test_ecad_leaves_out_suspect_values(read, holds):
    record = read(
        "17-21 FG   : wind speed in 0.1 m/s\n\n SOUID,    DATE,   FG, Q_FG\n"
        "900001,19800101,-9999,    9\n900001,19800102,   44,    0\n900002,19800103,  301,    1\n"
        "900002,19800104,   12,    0\n"
    )
    holds(record, ["1980-01-02", "1980-01-04"], [4.4, 1.2])
    assert record.dropped == {"missing": 1, "flagged in Q_FG": 1}


def test_gsod(read, holds):
    text = (
        '"STATION","DATE","NAME","TEMP","WDSP","WDSP_ATTRIBUTES","MXSPD","GUST"\n'
        '"09999999999","2010-05-01","NOWHERE, XX","  50.0"," 10.0","24"," 18.1","999.9"\n'
        '"09999999999","2010-05-02","NOWHERE, XX","9999.9","999.9"," 0","999.9","999.9"\n'
        '"09999999999","2010-05-05","NOWHERE AIRPORT, XX","  32.0","  3.0","24","  8.0"," 20.0"\n'
    )
    holds(read(text), ["2010-05-01", "2010-05-05"], [10 * KNOT, 3 * KNOT])
    assert read(text, column="TEMP").values == pytest.approx([10, 0])


def test_met_eireann(read, holds):
    text = (
        "Station Name: NOWHERE\nLatitude:50.000  ,Longitude: -9.000\n\ndate:   -  days in utc\n"
        "wdsp:   -  Mean Wind Speed (knot)\nhg:     -  Highest Gust (knot)\n\n"
        "date,ind,maxtp,ind,wdsp,ind,hg\n30-sep-1961,0,14.1,0,20.0,0,44\n01-oct-1961,0,13.0,0, ,0,31\n"
        "02-oct-1961,0,12.5,2,7.5,0,19\n"
    )
    holds(read(text), ["1961-09-30", "1961-10-02"], [20 * KNOT, 7.5 * KNOT])
    assert read(text).origin.station == "NOWHERE"
    with pytest.raises(ChoiceError, match="'2: ind', '4: ind'"):
        read(text, column="ind")


OPEN_METEO = """latitude,longitude,elevation,utc_offset_seconds,timezone,timezone_abbreviation
40.0,-100.0,700.0,-21600,America/Chicago,CST

time,temperature_2m (°C),{} (km/h)
2023-07-01T00:00,21.0,18.0
2023-07-01T01:00,20.5,36.0
"""


def test_open_meteo_keeps_one_offset_all_year(read, holds):
    record = read(OPEN_METEO.format("wind_speed_100m"))
    holds(record, ["2023-07-01T06", "2023-07-01T07"], [5, 10])
    assert record.origin.height_m == 100


@pytest.mark.parametrize("name", ["wind_speed_10m_max", "wind_gusts_10m"])
def test_open_meteo_maxima_are_read_only_by_their_own_name(read, name):
    for column in (None, "wind", "10m"):
        with pytest.raises(ChoiceError, match="--column"):
            read(OPEN_METEO.format(name), column=column)
    assert "is a maximum, not a mean" in read(OPEN_METEO.format(name), column=name).report_text()


@pytest.mark.parametrize("gap", ["", "\n"])
def test_toa5_tells_means_by_its_fourth_line(read, holds, gap):
    record = read(
        f'"TOA5","mast","CR6","1"\n"TIMESTAMP","RECORD","WS_A","WS_B"\n"TS","RN","mph","mph"\n{gap}"","","Avg","Max"\n'
        '"2020-02-29 23:50:00",7,10,15\n"2020-03-01 00:00:00",8,"NAN","INF"\n"2020-03-01 00:10:00",9,7999,9\n'
        '"2020-03-01 00:20:00",10,20,25\n'
    )
    holds(record, ["2020-02-29T23:50", "2020-03-01T00:20"], [4.4704, 8.9408])
    assert (record.origin.provider, record.origin.column) == ("Campbell TOA5", "WS_A")


def test_windographer(read, holds):
    record = read(
        "Created 01-02-2022 10:00 by Windographer 5.0\r\n\r\nCalm threshold = 0 knots\r\n\r\n"
        "Date/Time\tSpd50m\tSpd50mStd\tDir48m\r\n2021-01-01 00:00\t10\t1\t90\r\n2021-01-01 00:10\t9999\t9999\t91\r\n"
    )
    holds(record, ["2021-01-01T00:00"], [10 * KNOT])
    assert (record.origin.provider, record.origin.height_m) == ("Windographer", 50)


def entsoe(day, *prices):
    rows = [f'"{day} {hour:02}:00 - {day} {hour + 1:02}:00","{price}"\n' for hour, price in prices]
    return '"MTU (CET/CEST)","Day-ahead Price [EUR/MWh]"\n' + "".join(rows)


def test_entsoe_through_both_clock_changes(read, holds):
    spring = read(entsoe("28.03.2021", (1, 10.5), (2, ""), (3, -9.99)))
    holds(spring, ["2021-03-28T00", "2021-03-28T01"], [10.5, -9.99])
    assert spring.dropped == {"empty in the hour that the clocks skip": 1}
    autumn = read(entsoe("31.10.2021", (1, 1), (2, 2), (2, 3), (3, 999.99)))
    holds(autumn, ["2021-10-30T23", "2021-10-31T00", "2021-10-31T01", "2021-10-31T02"], [1, 2, 3, 999.99])
    assert str(read(entsoe("01.02.2021", (1, 5), (2, 6))).times[0]) == "2021-02-01T00:00:00"


def test_smard(read, holds):
    text = (
        "\ufeffDatum von;Datum bis;Wind Offshore [MWh] Auflösungen;Wind Onshore [MWh] Auflösungen\n"
        "01.07.2023 00:00;01.07.2023 01:00;-;12.345\n01.07.2023 01:00;01.07.2023 02:00;1.200;9.870\n"
    )
    holds(read(text, column="Wind Onshore"), ["2023-06-30T22", "2023-06-30T23"], [12_345, 9_870])
    with pytest.raises(ChoiceError, match="--column with one of 'Wind Offshore', 'Wind Onshore'"):
        read(text)


@pytest.mark.parametrize(
    ("pattern", "provider", "column", "rows", "first", "time", "mean"),
    [
        ("knmi*", "KNMI", None, 400, 4.6, "1991-03-18", 6.870),
        ("dwd*", "DWD", None, 500, 4.2, "2019-11-27", 3.890),
        ("ecad*", "ECA&D", None, 1500, 3.1, "1904-01-01", 5.009),
        ("noaa*", "NOAA GSOD", None, 289, 5.762, "1995-01-01", 9.020),
        ("meteireann*", "Met Éireann", None, 400, 9.877, "1955-05-01", 6.921),
        ("open-meteo*", "Open-Meteo", "wind_speed_10m_max", 400, 3.472, "2000-01-01", 4.943),
        ("campbell*", "Campbell TOA5", "Spd80mN", 300, 8.37, "2016-01-09T15:30", 9.152),
        ("windographer*", "Windographer", "Spd80mN", 300, 8.37, "2016-01-09T15:30", 9.152),
        ("entsoe*", "ENTSO-E", "price", 8761, 28.32, "2018-12-31T23", 37.667),
        ("smard_de_Gro*", "SMARD", "Deutschland/Luxemburg", 2300, 0.10, "2023-12-31T23", 66.953),
        ("smard_de_Real*", "SMARD", "Wind Onshore", 400, 25570.25, "2021-12-31T23", 16670.610),
    ],
)
def test_real_files(shared_data, read, pattern, provider, column, rows, first, time, mean):
    (path,) = (shared_data / "formats").glob(pattern)
    record = read(path.read_bytes(), column=column)
    assert (record.origin.provider, record.rows, record.times[0]) == (provider, rows, np.datetime64(time))
    assert (record.values[0], record.values.mean()) == pytest.approx((first, mean), abs=5e-4)
    assert record.values.size + sum(record.dropped.values()) == rows
    if provider in ("ENTSO-E", "SMARD"):
        assert (np.diff(record.times) == np.timedelta64(1, "h")).all()


@pytest.mark.parametrize(
    ("pattern", "point", "components"),
    [
        ("era5_cds*", (8, 55.5), {"u100": -5.7750, "v100": -7.8935}),
        ("era5_legacy*", (50, -125), {"u10": 0.1054, "v10": -1.1746}),
        ("ncep*", (90, 0), {"uwnd": 7.9533, "vwnd": -2.2808}),
    ],
)
def test_real_netcdf_files(shared_data, pattern, point, components):
    paths = list((shared_data / "formats").glob(pattern))
    for column, first in {**components, ",".join(components): np.hypot(*components.values())}.items():
        record = read_record(paths, ImportOptions(column=column, latitude=point[0], longitude=point[1]))
        assert record.values[0] == pytest.approx(first, abs=1e-4)
        assert record.values.size == (26_280 if "cds" in pattern else 1)
