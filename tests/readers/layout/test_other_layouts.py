"""Loggers' and people's tables, and the traps in providers' files that their real samples lack."""

import pandas as pd
import pytest

from windcore.errors import InputError
from windcore.readers import ChoiceError

NOON = ["2020-01-13T12:00", "2020-01-13T13:00"]
DAYS = ["2020-01-13", "2020-01-14"]

SMHI = """Stationsnamn;Stationsnummer;Stationsnät;Mäthöjd (meter över marken)
Vinga A;71380;SMHIs stationsnät;12.0

Parameternamn;Beskrivning;Enhet
Vindhastighet;medelvärde 10 min, 1 gång/tim;meter per sekund

Datum;Tid (UTC);Vindriktning;Kvalitet;Vindhastighet;Kvalitet;;Tidsutsnitt:
2020-01-13;12:00:00;240.0;Y;10.0;G;;Kvalitetskontrollerade historiska data
2020-01-13;13:00:00;240.0;Y;5.0;G;;
"""
POWER = """-BEGIN HEADER-
NASA/POWER CERES/MERRA2 Native Resolution Hourly Data
Dates (month/day/year): 01/13/2020 through 01/13/2020 in UTC
Parameter(s):
WS50M           MERRA-2 Wind Speed at 50 Meters (m/s)
WS50M_RANGE     MERRA-2 Wind Speed at 50 Meters Range (m/s)
T2M             MERRA-2 Temperature at 2 Meters (C)
QV2M            MERRA-2 Specific Humidity at 2 Meters (g/kg)
-END HEADER-
YEAR,MO,DY,HR,WS50M,WS50M_RANGE,T2M,QV2M
2020,1,13,12,10,3,4.5,6
2020,1,13,13,5,3,5.5,6
2020,1,13,14,-999,3,-999,6
"""
NINJA = """# Renewables.ninja Wind (Point API) - 53.400, -6.200
# Units: time in UTC, local_time in Europe/Berlin, electricity in kW, wind_speed in m/s
# {"units": {"time": "UTC"}, "params": {"capacity": "1", "height": "80", "raw": true}}
time,local_time,electricity,wind_speed
2020-01-13 12:00,2020-01-13 13:00,0.8,10
2020-01-13 13:00,2020-01-13 14:00,0.1,5
"""
ISD = """"STATION","DATE","REPORT_TYPE","WND","TMP","SLP"
"725300","2020-01-13T12:00:00","FM-15","240,5,N,0100,5","-0011,5","10132,5"
"725300","2020-01-13T13:00:00","FM-15","999,9,V,0050,1","+0020,1","10132,5"
"725300","2020-01-13T14:00:00","FM-15","999,9,9,9999,9","+9999,9","10132,5"
"725300","2020-01-13T15:00:00","FM-15","240,5,N,0300,6","+0400,7","10132,5"
"""
LCD = """STATION,DATE,REPORT_TYPE,DailyAverageWindSpeed,HourlyWindGustSpeed,HourlyWindSpeed
725300,2020-01-13T12:00:00,FM-15,,30,22.369363
725300,2020-01-13T12:20:00,FM-16,,30,25
725300,2020-01-13T13:00:00,FM-15,,,11.184681
725300,2020-01-13T14:00:00,FM-15,,,60s
725300,2020-01-13T23:59:00,SOD,12.3,,
"""


def table(header, first, second, titles=""):
    return f"{titles}time;{header}\n{NOON[0]};{first}\n{NOON[1]};{second}\n"


def test_a_column_does_not_borrow_the_unit_of_another(read):
    assert read(POWER, column="T2M").origin.unit == "°C"
    assert read(POWER, column="QV2M").origin.unit == ""
    assert read(NINJA, column="electricity").origin.unit == "kW"


def test_the_word_of_is_not_fahrenheit(read, holds):
    for header in ("Cost of power", "Speed of wind", "SPEED OF WIND"):
        holds(read(table(header, 10, 5)), NOON, [10, 5])
    for header in ("Temp oF", "Temp (of)", "Temp (ºF)"):
        holds(read(table(header, 50, 41)), NOON, [10, 5])


@pytest.mark.parametrize(
    ("header", "value"),
    [
        ("Wind kmhr", 5),
        ("Vind knop", 9.26),
        ("Wind (m/s / 10)", 1.8),
        ("Wind x10m (m/s)", 18),
        ("Flow (1000 m3/s)", 18_000),
    ],
)
def test_rarer_spellings_of_units(read, holds, header, value):
    holds(read(table(header, 18, 18)), NOON, [value, value])


def test_the_flag_is_the_one_that_follows_the_value(read):
    assert any(note.endswith("not applied: G.") for note in read(SMHI).notes)


def test_a_resaved_file_keeps_its_flags_and_a_renamed_station_its_record(read, holds):
    text = (
        "num_poste;nom_usuel;aaaammjj;ffm;Qffm\n7;A;20200113;10;1.0\n7;B;20200114;5;1.0\n7;B;20200115;9;2.0\n"
    )
    holds(read(text), DAYS, [10, 5])


def test_local_times_are_not_taken_for_the_providers_utc(read, holds):
    titles = NINJA[: NINJA.index("time,local")]
    both = read(f"{titles}local_time,time,wind_speed\n2020-01-13 13:00,2020-01-13 12:00,10\n")
    holds(both, NOON[:1], [10])
    assert not read(f"{titles}local_time,wind_speed\n2020-01-13 13:00,10\n").origin.is_utc


def test_packed_temperatures(read, holds):
    holds(read(ISD, column="TMP"), NOON, [-1.1, 2])


def test_a_unit_that_depends_on_the_order_is_asked_for(read, holds):
    daily = "STATION,DATE,AWND,WSF2\nUSW1,2020-01-13,7.2,15\n"
    for text, options in ((LCD, {"station": "FM-15"}), (daily, {})):
        with pytest.raises(ChoiceError, match="--unit"):
            read(text, **options)
    record = read(LCD, station="FM-15", unit="mph")
    holds(record, NOON, [10, 5])
    assert record.dropped == {"marked as suspect": 1}


@pytest.mark.parametrize(
    "header",
    [
        "Høyeste middelvind (døgn)",
        "Hoogste windsnelheid (m/s)",
        "Velocità massima del vento",
        "Fastest 2-minute wind speed (mph)",
        "ffx",
        "Vertical wind speed (m/s)",
        "u10",
    ],
)
def test_what_is_not_a_mean_speed_is_not_read_unasked(read, header):
    with pytest.raises(ChoiceError, match="--column"):
        read(table(f"{header};t2m", "10;280", "5;281"))


def test_a_gust_named_in_the_rows(read):
    with pytest.raises(ChoiceError, match="is a maximum"):
        read(table("elementId;value", "wind_speed_of_gust;10", "wind_speed_of_gust;5"))


def test_a_machines_speeds_are_not_the_wind(read, holds):
    header = "GenSpeed;Wind turbine availability;Nacelle wind;Wind speed dispersion (m/s)"
    holds(read(table(header, "15;1;10;1", "12;1;5;1")), NOON, [10, 5])


@pytest.mark.parametrize(
    ("header", "scale", "height"),
    [
        ("u100;v100", 1, 100),
        ("U50M;V50M", 1, 50),
        ("u (km/h);v (km/h)", 3.6, None),
        ("eastward_wind;northward_wind", 1, None),
        ("10m_u_component_of_wind;10m_v_component_of_wind", 1, 10),
    ],
)
def test_components_make_a_speed(read, holds, header, scale, height):
    text = table(f"{header};t2m", f"{-6 * scale:g};{8 * scale:g};280", f"{3 * scale:g};{-4 * scale:g};281")
    record = read(text + "2020-01-13T14:00;-999;1;280\n2020-01-13T15:00;1;;280\n")
    holds(record, NOON, [10, 5])
    assert (record.origin.height_m, record.dropped) == (height, {"missing": 2})


def test_choosing_among_components_and_speeds(read, holds):
    text = table("u10;v10;u100;v100;ws10", "3;4;6;8;5.5", "0;1;3;4;1.5")
    with pytest.raises(ChoiceError) as question:
        read(text)
    assert question.value.choices == ("ws10", "u100,v100")
    for column, values in {"100": [10, 5], "u10,v10": [5, 1], "u100": [6, 3], "4": [6, 3]}.items():
        holds(read(text, column=column), NOON, values)


def test_a_calm_is_zero_and_not_a_gap(read, holds):
    holds(read(table("wind (m/s)", "Calm", "5")), NOON, [0, 5])
    holds(read(table("wind (m/s)", "Calm", "5"), missing=("Calm",)), NOON[1:], [5])


def test_directions_in_tens_of_degrees(read, holds):
    holds(read(table("Wind Dir (10s deg)", 24, 36), column="2"), NOON, [240, 360])


@pytest.mark.parametrize(
    ("title", "first"),
    [
        ("Time zone: UTC+5.5", "06:30"),
        ("Time zone: UTC + 1", "11:00"),
        ("Time zone: GMT-3.30", "15:30"),
        ("All times are local, not UTC", None),
        ("Time zone offset from UTC (hours): 2", None),
    ],
)
def test_zones_in_titles(read, title, first):
    record = read(table("wind", 10, 5, f"{title}\n"))
    assert (str(record.times[0])[11:16], record.origin.is_utc) == (first or "12:00", first is not None)


def test_a_season_of_strong_winds_with_no_unit_is_doubted_but_not_a_storm(read):
    def text(step):
        times = pd.date_range("2020-01-13", periods=100, freq=step, name="time")
        return pd.Series([13, 17] * 50, times, name="windspeed").to_csv()

    with pytest.raises(ChoiceError, match="--unit"):
        read(text("D"))
    assert read(text("10min")).values.mean() == 15


def test_a_log_with_monthly_averages_among_its_days(read, holds):
    text = "Anemometer at 12 m\nDate,Avg wind\n2020-01-31,10\nJanuary average,8\n2020-02-01,5\n"
    record = read(text)
    holds(record, ["2020-01-31", "2020-02-01"], [10, 5])
    assert record.origin.height_m == 12
    with pytest.raises(InputError, match="line 4"):
        read(text.replace("January average", "next day"))
