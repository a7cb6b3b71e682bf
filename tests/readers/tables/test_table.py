"""The general reader: layouts, columns, units, stations and what is dropped."""

import gzip

import pytest

from windcore.errors import InputError
from windcore.readers import ChoiceError, read_record

DAYS = ["2024-01-13", "2024-01-14", "2024-01-15"]
SPEEDS = [4.2, 5, 6.25]


def table(header, *values, separator=","):
    return (
        header
        + "\n"
        + "".join(f"{day}{separator}{value}\n" for day, value in zip(DAYS, values, strict=False))
    )


PLAIN = table("date,speed", *SPEEDS)
ROWS = PLAIN.partition("\n")[2]


@pytest.mark.parametrize(
    "text",
    [
        PLAIN,
        ROWS,
        PLAIN.replace("\n", "\r"),
        PLAIN.replace("\n", "\r\r\n"),
        PLAIN.replace(",", "\t"),
        PLAIN.replace(",", " | "),
        PLAIN.replace(",", "    "),
        PLAIN.replace(",", " "),
        PLAIN.replace(",", ";").replace(".", ","),
        PLAIN.replace("\n", ",\n"),
        PLAIN.replace("\n", "\n,\n"),
        PLAIN.replace("4.2", "４．２\0"),
        PLAIN + "\x1a",
        "sep=;\n" + PLAIN.replace(",", ";"),
        "Wind at the farm, 2024\nExported,2024-02-01\nHeight,80\n\n"
        + PLAIN
        + "\nTotal,15.45\nSource: the owner\n",
        "# a note, with a comma\n#date,speed\n" + ROWS + "# 2024-01-16,9\n",
        "From,To,Height\n1990-01-01,2024-12-31,38.0\n\n" + PLAIN,
        "date,speed\n----,-----\n" + ROWS,
        "Date,Wind\nyyyy-mm-dd,m/s\n" + ROWS,
        ",Wind speed,\nDay,mean,max\n" + ROWS.replace("\n", ",30\n"),
        ",Wind speed,Air\nDate,m/s,°C\n" + ROWS.replace("\n", ",30\n"),
        ",speed\n" + ROWS,
        "date,speed\n" + "".join(reversed(ROWS.splitlines(keepends=True))),
        PLAIN.replace("2024-01-15", "date,speed\n2024-01-15"),
        "".join(f'"{line}"\n' for line in PLAIN.splitlines()),
        "".join("'{}','{}'\n".format(*line.split(",")) for line in PLAIN.splitlines()),
        ",date,value\n" + "".join(f"{n},{line}\n" for n, line in enumerate(ROWS.splitlines())),
        '"date","value"\n' + "".join(f'"{n}",{line}\n' for n, line in enumerate(ROWS.splitlines(), 1)),
        "date,speed,comment\n" + ROWS,
        'date,speed,comment\n2024-01-13,4.2,"two\nlines"\n2024-01-14,5,5" of snow\n2024-01-15,6.25,\n',
        "Date          Wind speed (m/s)   Gust (m/s)\n" + ROWS.replace(",", "    ").replace("\n", "   30\n"),
        "| date | speed |\n|---|---|\n"
        + "".join(f"| {line.replace(',', ' | ')} |\n" for line in ROWS.split()),
        table("date,speed,hours", "4.2,24", "5,23", "6.25,24"),
        table("date,speed,time", "4.2,14:10", "5,03:00", "6.25,23:50"),
    ],
)
def test_layouts(read, holds, text):
    holds(read(text), DAYS, SPEEDS)


@pytest.mark.parametrize(
    "encoding",
    ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252", "mac_roman", "cp850"],
)
def test_encodings(read, holds, encoding):
    record = read(table("Journée;Température (°F)", 32, 50, 212, separator=";").encode(encoding))
    holds(record, DAYS, [0, 10, 100])
    assert record.origin.column == "Température (°F)"


@pytest.mark.parametrize(
    ("encoding", "header"),
    [("cp1251", "Дата,Скорость ветра"), ("cp932", "日付,平均風速"), ("gbk", "日期,平均风速")],
)
def test_other_scripts(read, holds, encoding, header):
    content = table(header, *SPEEDS).encode(encoding)
    holds(read(content), DAYS, SPEEDS)
    assert read(content, encoding=encoding).origin.column == header.split(",")[1]


def test_a_stray_byte_and_gzip(read, holds):
    text = table("date,wind,site", *(f"{speed},Bø Mâcon" for speed in SPEEDS)).encode()
    holds(read(text.replace("ø".encode(), b"\xf8", 1)), DAYS, SPEEDS)
    holds(read(gzip.compress(text)), DAYS, SPEEDS)
    with pytest.raises(InputError, match="cut short"):
        read(gzip.compress(text)[:-12])


@pytest.mark.parametrize(
    ("header", "cell", "expected"),
    [
        ("date,Wind (km/h)", 36, 10),
        ("date,wind_speed_kmh", 36, 10),
        ("date,Vitesse du vent en km.h-1", 36, 10),
        ("date,speed [kt]", 36, 18.52),
        ("date,Windgeschwindigkeit in Knoten", 36, 18.52),
        ("date,wind mph", 10, 4.4704),
        ("date,WindSpeedMPH", 10, 4.4704),
        ("date,windspeedKmph", 36, 10),
        ("date,wind (miles an hour)", 10, 4.4704),
        ("date,wspd,wpgt", "36,50", 10),
        ("date,wind (ft/s)", 10, 3.048),
        ("date,wind (0.1 m/s)", 57, 5.7),
        ("date,wind (m/s x 10)", 57, 5.7),
        ("date,wind (m s⁻¹)", 5, 5),
        ("date,wind\n,km/h", 36, 10),
        ("Unit: knots\ndate,value", 36, 18.52),
        ("Daily mean wind in km/h\ndate,value", 36, 10),
        ("KT Wind Farm\ndate,speed", 5, 5),
        ("date,wind", "36 km/h", 10),
        ("date,value,unit", "36,km/h", 10),
        ("date,Inflow (cfs)", 1000, 28.316847),
        ("date,temp_k", 283.15, 10),
        ("date,Output (MWh)", 25_000, 25_000),
    ],
)
def test_units(read, header, cell, expected):
    assert read(table(header, cell, cell)).values == pytest.approx([expected] * 2)


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("date,wind", (57, 80, 33)),
        ("date,wind (Bft)", (3, 4)),
        ("date,wind (li/ke)", (3, 4)),
        ("date,wind (m/s)", ("3 kt",)),
    ],
)
def test_a_doubtful_unit_is_asked_for(read, header, cells):
    with pytest.raises(ChoiceError, match="--unit"):
        read(table(header, *cells))
    assert read(table(header, *cells), unit="0.1 m/s").values[0] == pytest.approx(5.7 if 57 in cells else 0.3)


def test_an_assumed_unit_is_reported(read):
    assert "m/s (assumed)" in read(PLAIN).report_text()


@pytest.mark.parametrize(
    "header",
    [
        *(
            f"date,{name}"
            for name in ("gust", "WindGust", "Max wind speed", "SPD80MNSTD", "Windspitze", "Böen", "rafales")
        ),
        "date,wind_min",
        "date,Wind direction",
        "date,eastward_wind",
        "Daily maximum gust\ndate,value",
    ],
)
def test_what_is_not_a_mean_is_read_only_if_asked_for(read, header):
    with pytest.raises(ChoiceError, match=r"not a mean.*--column") as refusal:
        read(table(header, *SPEEDS))
    assert read(table(header, *SPEEDS), column=refusal.value.choices[0]).values.tolist() == SPEEDS


@pytest.mark.parametrize("name", ["10 min mean wind", "Wind Augustenborg", "ws", "Vent moyen"])
def test_the_only_mean_wind_is_taken(read, name):
    assert (
        read(table(f"date,Gust,{name},Wind dir,Wind power (kW),Temp", "9,4,180,700,3")).origin.column == name
    )


def test_several_candidates(read):
    text = table("date,ws_10m,ws_100m (m/s),ws_100m_max", "4,6,9")
    with pytest.raises(ChoiceError, match=r"--column with one of 'ws_10m', 'ws_100m'\.$"):
        read(text)
    assert [read(text, column=name).values[0] for name in ("WS_100M", "ws 10m", "4", "100m")] == [6, 4, 9, 6]
    with pytest.raises(ChoiceError, match="no column is named 'ws_50m'"):
        read(text, column="ws_50m")
    with pytest.raises(InputError, match="holds the dates"):
        read(text, column="date")


def stacked(first, second):
    return "".join(f"{first},{day},1\n{second},{day},2\n" for day in DAYS)


@pytest.mark.parametrize(
    ("text", "second"),
    [
        ("station,date,wind\n" + stacked("Cork", "Birr"), "birr"),
        ("STN,date,wind\n" + stacked("0210", "0260"), "260"),
        ("where,date,wind\n" + stacked("north", "south"), "south"),
        ("lat,lon,date,wind\n" + stacked("50.25,3.5", "50.25,3.75"), "3.75"),
        ("site,variable,date,value\n" + stacked("A,temperature", "A,wind"), "wind"),
        (
            f"Station: Cork\n{table('date,wind', 1, 1, 1)}\nStation: Birr\nHeight,72\n{table('date,wind', 2, 2, 2)}",
            "Birr",
        ),
        (table("date,wind", 1, 1, 1) + table("date,wind", 2, 2, 2), "table 2"),
    ],
)
def test_stacked_stations(read, holds, text, second):
    with pytest.raises(ChoiceError, match=r"2 stations or series\. Pass --station") as refusal:
        read(text)
    holds(read(text, station=second), DAYS, [2, 2, 2])
    holds(read(text, station=refusal.value.choices[0]), DAYS, [1, 1, 1])


def test_stations_that_follow_one_another_are_not_spliced(read):
    with pytest.raises(ChoiceError, match="'A', 'B'"):
        read("station,date,wind\nA,2024-01-13,1\nB,2024-01-14,2\n")
    assert read("station,date,wind\nCork,2024-01-13,1\nCORK.,2024-01-14,2\n").values.size == 2


@pytest.mark.parametrize(
    "gap", ["", "NA", "n/a", "NaN", "-", "null", -999, -9999.0, 999.9, 99.9, -1, 400, 9.96921e36]
)
def test_gaps_codes_and_impossible_speeds_are_dropped_and_counted(read, holds, gap):
    record = read(table("date,wind (m/s)", 4.2, gap, 6.25))
    holds(record, DAYS[::2], SPEEDS[::2])
    assert (sum(record.dropped.values()), record.coverage) == (1, pytest.approx(2 / 3))


@pytest.mark.parametrize(
    ("header", "values"),
    [("price", (40, 999.99, -99.9)), ("load (MW)", (9500, 9999, 10_400)), ("wind (km/h)", (85, 99, 92))],
)
def test_real_values_that_look_like_codes_are_kept(read, header, values):
    assert read(table(f"date,{header}", *values)).values.size == 3


def test_the_users_own_marks(read):
    text = table("date,wind", "#N/A", "7.0", 5)
    with pytest.raises(ChoiceError, match=r"line 2: '#N/A' is not a number.*--missing"):
        read(text)
    assert read(text, missing=("#N/A", "7")).values.tolist() == [5]


def test_flags(read):
    record = read(table("date,wind,wind_flag,temp_flag", "4,ok,bad", "5,Icing,ok", "6,7,ok"))
    assert (record.values.tolist(), record.dropped) == ([4, 6], {"flagged in wind_flag": 1})
    assert "not applied: 7" in record.report_text()


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("", "is empty"),
        ("date,speed\n", "no table"),
        ("a,b\n1,2\n3,4\n", "no table"),
        (table("date,wind", "", "", "") + "2024-01-16,-999\n", "no valid value"),
        (table("date,wind", "4,2", 5), "line 2 has 3 cells where the header has 2"),
        (table("date,wind,dir", "4,90", "270", "5,80"), "line 3 has fewer cells"),
        (PLAIN.replace("2024-01-13", "tbd"), "line 2: 'tbd' is not a date"),
        (PLAIN.replace("2024-01-13", ""), "line 2: the date is missing"),
        (PLAIN.replace("2024-01-14", "#REF!"), "line 3: '#REF!' is not a date"),
        (PLAIN.replace("2024-01-15", "2024-O1-15"), "line 4: '2024-O1-15' is not a date"),
        (PLAIN + "2024-01-14,5.5\n", r"twice, with 5 in record\.dat line 3 and 5\.5 in record\.dat line 5"),
        (PLAIN + "date,speed (kt)\n2024-01-16,9\n", "line 5 starts a table with other columns"),
        (table("date,wind,note", '4,"open', "5,x", "6,y"), "line 2: a quotation mark"),
        (table("date,wind", "4 m/s", "5 km/h"), "line 3: '5 km/h' is not in m/s"),
        (table("date,wind", "1e999"), "too large"),
        (b"GRIB\0\0\0\2", "GRIB"),
        (bytes(range(256)), "not a text file"),
    ],
)
def test_refusals_name_the_cause(read, text, reason):
    with pytest.raises(InputError, match=reason):
        read(text)


def test_exact_repeats_are_dropped(read):
    record = read(PLAIN + "2024-01-14,5\n")
    assert (record.values.tolist(), record.dropped) == (SPEEDS, {"repeated": 1})


def test_a_download_that_stopped_within_a_line(read):
    record = read(table("date,wind,dir", "4.2,90", "12.5,80") + "2024-01-15,1")
    assert (record.values.tolist(), record.dropped) == ([4.2, 12.5], {"in a last line that is cut short": 1})


def test_a_file_for_each_year(tmp_path, holds):
    paths = [tmp_path / name for name in ("b.csv", "a.csv", "c.csv")]
    for path, text in zip(
        paths, ["date,speed\n2025-01-01,9\n", PLAIN, "date,gust\n2026-01-01,9\n"], strict=True
    ):
        path.write_text(text, encoding="utf-8")
    holds(read_record(paths[:2]), [*DAYS, "2025-01-01"], [*SPEEDS, 9])
    with pytest.raises(ChoiceError, match=r"c\.csv"):
        read_record(paths)


@pytest.mark.parametrize(
    "options",
    [
        {"latitude": 3},
        {"sheet": "a"},
        {"date_order": "dym"},
        {"unit": "furlongs"},
        {"encoding": "hex"},
        {"station": "A"},
    ],
)
def test_an_option_that_cannot_apply_is_not_ignored(read, options):
    (name,) = options
    with pytest.raises(InputError, match=name):
        read(PLAIN, **options)
