"""Tables whose times are not one to a row, headers of several rows, and units that must not be guessed."""

import datetime
import zoneinfo

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, strategies as st

from windcore.errors import InputError
from windcore.market.clock import zone_name
from windcore.readers import ChoiceError, ImportOptions, read_record

HOURS = pd.date_range("2021-01-13", periods=48, freq="h")
LABELS = {
    "numbers": lambda hour: f"{hour + 1}",
    "words": lambda hour: f"Hour {hour + 1}",
    "from 0": lambda hour: f"H{hour:02}",
    "clock": lambda hour: f"{hour:02}:00",
    "spans": lambda hour: f"{hour:02} - {(hour + 1) % 24:02}",
}


def across(label):
    table = pd.DataFrame(
        np.arange(48).reshape(2, 24) + 1, ["2021-01-13", "2021-01-14"], map(label, range(24))
    )
    return table.assign(Mean=99).rename_axis("Date")


@pytest.mark.parametrize("label", LABELS)
def test_hours_across_the_columns(read, holds, label):
    record = read("Prices in EUR/MWh\n" + across(LABELS[label]).to_csv())
    holds(record, HOURS, np.arange(48) + 1)
    assert record.origin.unit == "EUR/MWh"


def test_hours_across_a_worksheet(tmp_path, holds):
    across(LABELS["words"]).to_excel(tmp_path / "a.xlsx")
    holds(read_record(tmp_path / "a.xlsx", ImportOptions(unit="MW")), HOURS, np.arange(48) + 1)


def test_a_fault_among_hours_across_is_named_by_its_own_line(read):
    with pytest.raises(ChoiceError, match="line 3: 'x'"):
        read(across(LABELS["words"]).to_csv().replace(",40,", ",x,"))


def test_numbered_turbines_are_not_hours(read):
    with pytest.raises(ChoiceError, match="several columns"):
        read(across(LABELS["numbers"]).set_axis(HOURS[1:3]).to_csv())


def test_months_and_days_across_the_columns(read, holds):
    months = pd.date_range("1990-01", periods=12, freq="MS")
    text = f"Discharge (m3/s)\nYear,{','.join(months.strftime('%b'))},Annual\n1990,{','.join('5' * 12)},60\n"
    holds(read(text), months, [5] * 12)
    text = f"year,month,{','.join(f'D{day}' for day in range(1, 32))}\n2021,2,{','.join('5' * 28)},,,\n"
    holds(read(text), pd.date_range("2021-02-01", "2021-02-28"), [5] * 28)


@pytest.mark.parametrize(
    "form", ["{day};{start:02} - {end:02}", "{day} {start:02}:00-{end:02}:00", "{day} {start:02}-{end:02}"]
)
def test_a_span_of_hours_is_its_start(read, holds, form):
    rows = [form.format(day=time.date(), start=time.hour, end=time.hour + 1) + ";5" for time in HOURS]
    holds(read("\n".join(["Date;" + "Hours;" * (";" in form) + "Price", *rows])), HOURS, [5] * 48)


@pytest.mark.parametrize(("name", "minutes"), [("Hour", 60), ("Settlement Period", 30)])
@pytest.mark.parametrize("first", ["2021-03-27", "2021-10-30"])
def test_periods_are_counted_through_a_clock_change(read, holds, name, minutes, first):
    start = pd.Timestamp(first, tz="Europe/Rome")
    times = pd.date_range(start, start + pd.DateOffset(days=3), freq=f"{minutes}min", inclusive="left")
    table = pd.DataFrame({"Date": times.date, name: 0, "Price": np.arange(times.size) + 0.5})
    table[name] = table.groupby("Date").cumcount() + 1
    holds(read(table.to_csv(index=False), time_zone="Europe/Rome"), times.tz_convert(None), table["Price"])
    if first.startswith("2021-10"):
        with pytest.raises(ChoiceError, match="--time-zone"):
            read(table.to_csv(index=False))


@given(
    st.dates(datetime.date(1950, 1, 1), datetime.date(2030, 1, 1)),
    st.sampled_from(["{},{}", "{}-W{:02}", "{}{:02}"]),
)
def test_a_year_and_a_week_is_the_weeks_monday(read, holds, day, form):
    mondays = [day + datetime.timedelta(7 * week - day.weekday()) for week in range(3)]
    rows = [form.format(*monday.isocalendar()) + ",5" for monday in mondays]
    holds(read("\n".join(["Year," * ("," in form) + "Week,Inflow (m3/s)", *rows])), mondays, [5] * 3)


def test_a_week_that_its_year_lacks_is_refused(read):
    with pytest.raises(InputError, match="line 3: '53' is not an ISO week"):
        read("Year,Week,Inflow\n2021,52,5\n2021,53,5\n")


def test_a_typical_year(read, holds):
    year = pd.date_range("2001-01-01", periods=8760, freq="h")
    record = read("Wind speed (m/s),Temp (C)\n" + "5.5,10\n" * 8760)
    holds(record, year, [5.5] * 8760)
    assert "typical year" in record.report_text()
    holds(read("Month,Day,Hour,Wind (m/s)\n1,1,0,4\n1,1,1,5\n"), year[:2], [4, 5])
    with pytest.raises(InputError, match="dates"):
        read("Wind speed (m/s),Temp (C)\n" + "5.5,10\n" * 8000)


def test_a_header_of_several_rows(read):
    text = ",Mast 1,Mast 1,Mast 2\nTime,Wind speed,Direction,Wind speed\n,m/s,deg,km/h\nHeight,80,78,60\n"
    record = read(text + "2020-01-01,5,100,36\n2020-01-02,5,100,18\n", column="Mast 2")
    assert (record.values.tolist(), record.origin.height_m) == ([10, 5], 60)


def test_a_rivers_codes_and_a_zone_on_each_row(read, holds):
    rows = [("01:30", "EDT", 1000), ("01:45", "EDT", "Eqp"), ("01:00", "EST", "ZFl"), ("01:30", "EST", 2000)]
    text = "#  699  00060  Discharge, cubic feet per second\nagency_cd\tsite_no\tdatetime\ttz_cd\t699_00060\n"
    record = read(text + "".join("USGS\t01\t2020-11-01 {}\t{}\t{}\n".format(*row) for row in rows))
    holds(record, ["2020-11-01T05:30", "2020-11-01T06:00", "2020-11-01T06:30"], [28.316847, 0, 56.633693])


@pytest.mark.parametrize(
    ("header", "quantity", "unit"),
    [
        ("Discharge (cubic feet per second)", "flow", "m³/s"),
        ("Flow (ML/d)", "flow", "m³/s"),
        ("Discharge (feet per second)", "flow", ""),
        ("Stream velocity (ft/s)", "water speed", "m/s"),
        ("SpotPriceNOK", "price", "NOK"),
        ("price_eur_mwh", "price", "EUR/MWh"),
        ("TemperatureF", "temperature", "°C"),
    ],
)
def test_the_quantity_is_settled_before_the_unit(read, header, quantity, unit):
    origin = read(f"date;{header}\n2020-01-13;5\n").origin
    assert (origin.quantity, origin.unit) == (quantity, unit)


@pytest.mark.parametrize("others", [["Temp (°F)"], list("abcdefgh")])
def test_only_a_plain_table_may_leave_its_unit_unsaid(read, others):
    assert "WARNING: the file names no unit" in read("date,wind\n2020-01-13,5\n").report_text()
    with pytest.raises(ChoiceError, match="does not give the unit of 'wind'"):
        read(f"date,wind,{','.join(others)}\n2020-01-13,5{',40' * len(others)}\n")


def test_rows_that_a_numbered_run_tells_apart_are_not_blamed_on_the_clock(read):
    rows = [f"2018-04-01 {hour:02}:00,{run},{hour + run / 2}" for hour in range(4) for run in (0, 1)]
    text = "\n".join(["time,run,price", *rows])
    with pytest.raises(ChoiceError, match="--station with one of 'run 0', 'run 1'"):
        read(text, column="price")
    assert read(text, column="price", station="run 1").values.tolist() == [0.5, 1.5, 2.5, 3.5]


@pytest.mark.parametrize(
    ("text", "kind"), [('{"wind": [1, 2]}', "JSON"), ("<html><table></table></html>", "web page")]
)
def test_what_is_no_table_is_called_what_it_is(read, text, kind):
    with pytest.raises(InputError, match=kind):
        read(text)


def test_zones_are_named_alike_where_files_ignore_case_and_backslashes(read, monkeypatch):
    class AsOnWindows(zoneinfo.ZoneInfo):
        def __new__(cls, key):
            assert key in ("UTC", "Europe/Berlin"), "Windows would open this as it was typed"
            return super().__new__(cls, key)

    monkeypatch.setattr(zoneinfo, "ZoneInfo", AsOnWindows)
    text = "time,wind (m/s)\n2020-01-13 12:00,5\n"
    for typed, name in {"utc": "UTC", "europe/BERLIN": "Europe/Berlin"}.items():
        assert read(text, time_zone=typed).origin.zone == zone_name("zone", typed) == name
    with pytest.raises(ChoiceError, match="not a time zone"):
        read(text, time_zone="Europe\\Berlin")
    with pytest.raises(InputError, match="Europe/Berlin"):
        zone_name("zone", "Europe\\Berlin")
