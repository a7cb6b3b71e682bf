"""Invented rows in the layouts of further services, and units as people spell them."""

import pandas as pd
import pytest

from windcore.errors import InputError
from windcore.readers import ChoiceError, ImportOptions, read_record
from windcore.readers.spelling import units

CFS, KNOT = 0.028316846592, 1852 / 3600
GRDC = """# Title:                 GRDC STATION DATA FILE
# Data Set Content:      MEAN DAILY DISCHARGE (Q)
# Unit of measure:                  m³/s
# DATA
YYYY-MM-DD;hh:mm; Value
2020-01-13;--:--;    110.000
2020-01-14;--:--;    125.500
"""
CANADA = """Daily Discharge (m3/s) (PARAM = 1) and Daily Water Level (m) (PARAM = 2)
 ID,PARAM,Date,Value,SYM
01AA001,1,2020/01/13,10.5,B
01AA001,1,2020/01/14,11.5,
01AA001,2,2020/01/13,1.2,
01AA001,2,2020/01/14,1.3,
"""
LAYOUTS = {
    "grdc": (GRDC, "2020-01-13", 110),
    "canada": (CANADA, "2020-01-13", 10.5),
    "unit column": (
        "time,value,unit_of_measure\n2020-01-13,400,ft^3/s\n2020-01-14,500,ft^3/s",
        "2020-01-13",
        400 * CFS,
    ),
    "packed hour": (
        "Data;Hora UTC;VENTO, VELOCIDADE (m/s)\n2020/01/13;0100 UTC;4,5\n2020/01/13;0200 UTC;5,5",
        "2020-01-13 01:00",
        4.5,
    ),
    "hour ending": (
        "Date,HourEnding,Price\n01/13/2020,23:00,40\n01/13/2020,24:00,50",
        "2020-01-13 22:00",
        40,
    ),
    "finnish": (
        "Vuosi,Kk,Pv,Klo,Aikavyöhyke,Tuulen nopeus (m/s)\n2020,1,13,01:00,UTC,4\n2020,1,13,02:00,UTC,5",
        "2020-01-13 01:00",
        4,
    ),
    "footnote": (
        "Date,Wind speed\n2020-01-13,10\n2020-01-14,8\n\nNote: wind speeds are in knots",
        "2020-01-13",
        10 * KNOT,
    ),
}


def read(tmp_path, text):
    (path := tmp_path / "file.csv").write_text(f"{text}\n", encoding="utf-8")
    return read_record(path, ImportOptions()).series()


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_layout_is_read_with_no_flag(tmp_path, layout):
    text, time, value = LAYOUTS[layout]
    series = read(tmp_path, text)
    assert (series.size, series.index[0], series.iloc[0]) == (2, pd.Timestamp(time), pytest.approx(value))


@pytest.mark.parametrize(
    "text",
    [
        "Date,Wind speed (węzły)\n2020-01-13,4\n2020-01-14,5",
        "Date Time, Speed, Direction, Direction, Gust, X, R\n2020-01-13 00:00,4,200,SSW,6,0,0\n"
        "2020-01-13 01:00,5,200,SSW,7,0,0",
    ],
)
def test_a_unit_that_may_be_knots_is_asked_for(tmp_path, text):
    with pytest.raises(ChoiceError, match="unit"):
        read(tmp_path, text)


@pytest.mark.parametrize(
    ("spelling", "factor"),
    [
        *((f"{million}/day", 1e6 / 86_400) for million in ("million m3", "Mm³", "hm3", "10⁶ m³", "Mio. m3")),
        *((f"{thousand} cfs", 1000 * CFS) for thousand in ("thousand", "1,000", "'000", "10^3")),
    ],
)
def test_a_multiplier_in_a_unit_counts(spelling, factor):
    assert units.find_unit(f"Inflow ({spelling})").factor == pytest.approx(factor)


@pytest.mark.parametrize(
    ("spelling", "factor"),
    [
        *((f"{cents}/kWh", 10) for cents in ("øre", "öre", "c", "cents", "Rp.", "c€", "pence", "EUR cent")),
        *((f"{currency}/kWh", 1000) for currency in ("kr", "Rs", "TRY")),
        ("EUR/kWhe", 1000),
        ("EUR/MWhe", 1),
    ],
)
def test_a_price_is_a_price_in_any_currency(spelling, factor):
    unit = units.find_unit(f"Spot ({spelling})")
    assert unit.quantity == "price" and units.per_megawatt_hour(unit.name)[0] == pytest.approx(factor)


@pytest.mark.parametrize(
    ("header", "value"),
    [
        ("Wind (nautical miles per hour)", 10 * KNOT),
        ("Wind speed m/s (converted from knots)", 10),
        ("Windgeschwindigkeit in Zehntel m/s", 1),
        ("Vent (dixièmes de m/s)", 1),
        ("Inflow (acre-feet/day)", 10 * 1233.48184 / 86_400),
        ("Flow (GL/day)", 1e7 / 86_400),
    ],
)
def test_the_whole_of_a_units_name_counts(tmp_path, header, value):
    assert read(tmp_path, f"Date,{header}\n2020-01-13,10\n2020-01-14,9").iloc[0] == pytest.approx(value)


@pytest.mark.parametrize("spelling", ["cfs x 1000", "m/s * 100", "l/s/km2", "m3/s per km²"])
def test_a_unit_with_more_to_it_is_not_taken_for_the_plain_one(spelling):
    assert units.find_unit(f"Value ({spelling})") is None


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (
            "Year,Month,Flow (cfs)"
            + "".join(f"\n{1980 + n // 12},{(n + 9) % 12 + 1},{n}" for n in range(24)),
            "water years",
        ),
        ("Date,Wind (m/s)\n050101,4\n050102,5", "century"),
    ],
)
def test_dates_that_would_be_misplaced_are_refused(tmp_path, text, cause):
    with pytest.raises(InputError, match=cause):
        read(tmp_path, text)
