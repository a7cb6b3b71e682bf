import numpy as np
import pandas as pd
import pytest
from hypothesis import given, strategies as st

from windcore.errors import InputError
from windcore.readers import ChoiceError


def dated(*stamps, header="time"):
    return f"{header};wind\n" + "".join(f"{stamp};{number}\n" for number, stamp in enumerate(stamps, 1))


@pytest.mark.parametrize(
    "text",
    [
        *(
            "2021-03-14",
            "2021/3/14",
            "2021.03.14.",
            "20210314",
            "20210314.0",
            "2021年3月14日",
            "14/03/2021",
            "3/14/2021",
        ),
        *("14.3.2021", "14-Mar-2021", "14MAR2021", "14-mar-21", "March 14, 2021", "Sunday, March 14th, 2021"),
        *("14. März 2021", "14 mars 2021", "14 de marzo de 2021", "So 14.03.2021", "2021-Mar-14", "44269"),
        "2021-03-14T00:00:00+01:00",
    ],
)
def test_days(read, text):
    assert read(dated(text)).times[0] == np.datetime64("2021-03-14")


@pytest.mark.parametrize(
    "text",
    [
        *(
            "2021-03-14 15:30",
            "2021-03-14T15:30:00.000Z",
            "2021-03-14 15:29:59.997",
            "2021-03-14T16:30+01:00",
        ),
        *("2021-03-14 10:00:00-0530", "2021-03-14 16:30 CET", "3/14/2021 3:30 PM", "Mar 14, 2021 3:30 p.m."),
        *("14.03.2021 15.30", "14/03/2021 15h30", "14.03.2021, 15:30 Uhr", "202103141530", "2021031415:30"),
        *("20210314:1530", "20210314T153000Z", "Sun Mar 14 15:30:00 2021", "Sun, 14 Mar 2021 15:30:00 GMT"),
        *(
            "44269.64583",
            "44269,645833",
            "1615735800",
            "1615735800000",
            "14.03.2021 15:30 - 14.03.2021 15:45",
        ),
    ],
)
def test_times(read, text):
    assert read(dated(text)).times[0] == np.datetime64("2021-03-14T15:30")


@pytest.mark.parametrize(
    ("header", "cells", "expected"),
    [
        ("year;month;day", "2021;3;14", "2021-03-14"),
        ("Tag;Monat;Jahr", "14;März;2021", "2021-03-14"),
        ("YEAR;DOY", "2020;366", "2020-12-31"),
        ("YEAR;MO;DY;HR", "2021;3;14;15", "2021-03-14T15"),
        ("#YY;MM;DD;hh;mm", "2021;03;14;15;30", "2021-03-14T15:30"),
        ("year;month", "2021.0;3.0", "2021-03-01"),
        ("Date;Time", "14/03/2021;15:30", "2021-03-14T15:30"),
        ("Date;Time", "2021-03-14 00:00:00;12:30 AM", "2021-03-14T00:30"),
        ("Date;Time", "2021-03-14;1530", "2021-03-14T15:30"),
        ("Date;Time", "2021-03-14;0.75", "2021-03-14T18"),
        ("Date;Time", "2021-03-14;24:00", "2021-03-15"),
        ("Datum;Stunde", "14.03.2021;15:00 - 16:00", "2021-03-14T15"),
        ("End;Start", "2021-03-14 16:00;2021-03-14 15:00", "2021-03-14T15"),
        ("local;time_utc", "2021-03-14 16:00;2021-03-14 15:00", "2021-03-14T15"),
        ("month", "2021-03", "2021-03-01"),
        ("month", "Mar 2021", "2021-03-01"),
        ("date", "202103", "2021-03-01"),
        ("year", "2021", "2021-01-01"),
    ],
)
def test_dates_over_columns(read, header, cells, expected):
    assert read(dated(cells, header=header)).times[0] == np.datetime64(expected)


def test_a_date_and_time_among_spaces(read, holds):
    holds(read("time wind (m/s)\n2021-03-14 15:30 4.2\n"), ["2021-03-14T15:30"], [4.2])
    holds(read("# YY MM DD hh WSPD\n# yr mo dy hr m/s\n2021 03 14 15  4.2\n"), ["2021-03-14T15"], [4.2])


@pytest.mark.parametrize("separator", "/.-")
def test_an_order_that_the_data_cannot_settle(read, holds, separator):
    text = dated(*(f"01/0{n}/2024".replace("/", separator) for n in (1, 2, 3)))
    with pytest.raises(
        ChoiceError, match=r"line 3: .* 2024-02-01 \(dmy\) or 2024-01-02 \(mdy\).*--date-order"
    ):
        read(text)
    monthly = read(text, date_order="DMY")
    holds(monthly, ["2024-01", "2024-02", "2024-03"], [1, 2, 3])
    assert (monthly.step, monthly.coverage) == (np.timedelta64(1, "M"), 1)
    holds(
        read(text.replace("time", "Date (mm/dd/yyyy)")), ["2024-01-01", "2024-01-02", "2024-01-03"], [1, 2, 3]
    )


def test_one_late_date_settles_the_order(read):
    stamps = pd.date_range("2024-02-01", "2024-02-13", freq="5min")
    np.testing.assert_array_equal(read(dated(*stamps.strftime("%m/%d/%Y %H:%M")), unit="MW").times, stamps)


def test_two_digit_years(read, holds):
    holds(read(dated("1-May-55")), ["1955-05-01"], [1])
    holds(read(dated("Dec-19", "Jan-20")), ["2019-12", "2020-01"], [1, 2])
    with pytest.raises(InputError, match="a day with no year"):
        read(dated("Jan-19", "Jan-20"))
    holds(read(dated("31/12/55", "01/01/56")), ["1955-12-31", "1956-01-01"], [1, 2])
    holds(read(dated("13/01/24", "14/01/24")), ["2024-01-13", "2024-01-14"], [1, 2])
    with pytest.raises(ChoiceError, match="ymd"):
        read(dated("24/01/13", "24/01/14"))
    holds(read(dated("24/01/13", "24/01/14"), date_order="ymd"), ["2024-01-13", "2024-01-14"], [1, 2])


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        (dated("2023-02-28", "2023-02-29"), "line 3: '2023-02-29' is not a date"),
        (dated("2023-02-28 10:00", "2023-02-28 25:00"), "line 3"),
        (dated("13/01/2024", "14/01/2024", "01/15/2024"), "line 4: '01/15/2024', read day first"),
        (dated("2024-11-01", "2024-12-01", "13/01/2024"), "swapped their days and months"),
        (dated("2023;366", header="year;doy"), "day_of_year 366"),
        (dated("2023;2;30", header="year;month;day"), "month 2, day 30"),
        (dated("2023-01-01;1:00", "2023-01-01;", header="date;time"), "line 3: '' is not a time of day"),
    ],
)
def test_faulty_dates(read, text, reason):
    with pytest.raises(InputError, match=reason):
        read(text)


AUTUMN = ["2023-10-29 01:00", "2023-10-29 02:00", "2023-10-29 02:00", "2023-10-29 03:00"]
IN_UTC = ["2023-10-28T23", "2023-10-29T00", "2023-10-29T01", "2023-10-29T02"]


def test_a_repeated_hour_needs_a_zone(read, holds):
    with pytest.raises(ChoiceError, match="--time-zone"):
        read(dated(*AUTUMN))
    holds(read(dated(*AUTUMN), time_zone="europe/paris"), IN_UTC, [1, 2, 3, 4])
    holds(read(dated(*AUTUMN[::-1], header="time (CET)")), IN_UTC, [4, 3, 2, 1])
    holds(read("Time zone: Europe/Oslo\n" + dated(*AUTUMN)), IN_UTC, [1, 2, 3, 4])


def test_a_value_in_the_skipped_hour(read, holds):
    spring = ["2023-03-26 02:00", "2023-07-01 12:00"]
    with pytest.raises(ChoiceError, match=r"line 2 .* Europe/Paris skips"):
        read(dated(*spring), time_zone="Europe/Paris")
    holds(read(dated(*spring, header="time CET")), ["2023-03-26T01", "2023-07-01T11"], [1, 2])
    with pytest.raises(ChoiceError, match="not a time zone"):
        read(dated(*spring), time_zone="Paris/Europe")


@given(
    st.sampled_from(["Europe/Berlin", "America/New_York", "Australia/Sydney", "Asia/Kolkata"]),
    st.integers(1990, 2030),
    st.sampled_from(["03-05", "09-28", "10-20"]),
    st.sampled_from(["h", "30min"]),
)
def test_local_clocks_come_back_as_even_utc(read, zone, year, start, step):
    utc = pd.date_range(f"{year}-{start}", periods=900, freq=step, tz="UTC")
    record = read(dated(*utc.tz_convert(zone).strftime("%Y-%m-%d %H:%M")), time_zone=zone, unit="MW")
    np.testing.assert_array_equal(record.times, utc.tz_convert(None))
