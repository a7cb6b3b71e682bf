from dataclasses import replace

import numpy as np
import openpyxl
import pandas as pd
import pytest

from windcore.errors import InputError
from windcore.readers import ChoiceError, ImportOptions, average_record, read_record, write_record
from windcore.readers.record import writing


@pytest.fixture
def fine():
    times = pd.date_range("2023-01-01", "2023-03-31 23:50", freq="10min", name="time")
    return pd.Series(
        np.random.default_rng(1).weibull(2, times.size).round(3) * 8, times, name="wind_80m (m/s)"
    )


@pytest.mark.parametrize(("period", "rule"), [("hour", "h"), ("day", "D"), ("month", "MS")])
def test_means_and_spreads_are_those_of_pandas(read, fine, period, rule):
    record = read(fine.to_csv(), average=period)
    np.testing.assert_array_equal(record.times, fine.resample(rule).mean().index)
    np.testing.assert_allclose(record.values, fine.resample(rule).mean())
    np.testing.assert_allclose(record.spread, fine.resample(rule).std(ddof=0))
    assert record.coverage == 1


def test_the_spread_survives_a_file_and_a_second_averaging(read, fine, tmp_path):
    write_record(read(fine.to_csv(), average="hour"), tmp_path / "hourly.csv")
    daily = average_record(read_record(tmp_path / "hourly.csv"), "day")
    np.testing.assert_allclose(daily.spread, fine.resample("D").std(ddof=0))


def test_thin_periods_are_dropped_and_counted(read, fine):
    text = fine.drop(fine.index[144 : 144 + 30]).to_csv()
    record = read(text, average="day")
    assert (record.values.size, record.dropped) == (89, {"in 1 day under 80% complete": 114})
    assert read(text, average="day", min_coverage=0.75).values.size == 90
    with pytest.raises(ChoiceError, match="--min-coverage"):
        read(fine[:10].to_csv(), average="day")
    with pytest.raises(InputError, match="fraction"):
        read(text, average="day", min_coverage=80)


def test_days_are_local_and_may_have_23_hours(read):
    times = pd.date_range("2023-03-25", "2023-03-27 23:00", freq="h", tz="Europe/Paris", name="time")
    record = read(pd.Series(times.day, times, name="price").to_csv(), average="day", min_coverage=1)
    assert (record.values.tolist(), record.spread.tolist()) == ([25, 26, 27], [0, 0, 0])
    assert (str(record.times[0]), record.origin.is_utc) == ("2023-03-25T00:00:00", False)


def test_what_cannot_be_averaged(read):
    daily = "date,wind,direction\n2024-01-13,4,350\n2024-01-14,5,10\n"
    assert read(daily, average="day").spread is None
    with pytest.raises(InputError, match="step is 1 day cannot be averaged by hour"):
        read(daily, average="hour")
    with pytest.raises(InputError, match="direction"):
        read(daily, average="month", column="direction")


def test_csv(read, tmp_path):
    write_record(
        read("Time (UTC+1);Wind km/h\n13.01.2024 00:30;36\n13.01.2024 01:00;1,8\n"), tmp_path / "a.csv"
    )
    assert (
        tmp_path / "a.csv"
    ).read_bytes() == b"time_utc,wind_speed_ms\n2024-01-12T23:30:00,10\n2024-01-13T00:00:00,0.5\n"
    write_record(read("date,=1+1\n1899-01-13,-4\n"), tmp_path / "a.csv")
    assert (tmp_path / "a.csv").read_bytes() == b"date,value\n1899-01-13,-4\n"


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
@pytest.mark.parametrize(
    "name", ["ws_80m (kt)", "gust (mph)", "Price [€/MWh]", "Temp (°F)", "Flow cfs", "kW"]
)
def test_a_written_table_reads_back_the_same(read, fine, tmp_path, name, suffix):
    record = read(fine[:20].rename(name).tz_localize("UTC").to_csv(), column="2")
    write_record(record, tmp_path / f"a{suffix}")
    again = read_record(tmp_path / f"a{suffix}", ImportOptions(column="2"))
    np.testing.assert_array_equal(again.times, record.times)
    np.testing.assert_allclose(again.values, record.values)
    for field in ("quantity", "statistic", "is_utc", "height_m"):
        assert getattr(again.origin, field) == getattr(record.origin, field)


def test_xlsx_has_real_dates_and_keeps_text_as_text(read, tmp_path):
    write_record(read("date,=SUM(1)\n2024-01-13,4.5\n"), tmp_path / "a.xlsx")
    book = openpyxl.load_workbook(tmp_path / "a.xlsx")
    assert list(book["Record"].values)[1] == (pd.Timestamp("2024-01-13"), 4.5)
    assert {cell.data_type for cell in book["Import"]["B"] if cell.value == "=SUM(1)"} == {"s"}


def test_what_a_sheet_cannot_hold(read, fine, tmp_path, monkeypatch):
    record = read(fine.to_csv())
    with pytest.raises(InputError, match=r"\.csv or \.xlsx"):
        write_record(record, tmp_path / "a.txt")
    with pytest.raises(InputError, match="before Excel's dates"):
        write_record(replace(record, times=record.times - np.timedelta64(50_000, "D")), tmp_path / "a.xlsx")
    monkeypatch.setattr(writing, "SHEET_ROWS", 1000)
    with pytest.raises(ChoiceError, match=r"12,960 values .* --average with one of 'day', 'month'"):
        write_record(record, tmp_path / "a.xlsx")
    assert [path.name for path in tmp_path.iterdir()] == ["record.dat"]
