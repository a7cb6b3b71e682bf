import zipfile

import openpyxl
import pandas as pd
import pytest

import workbooks
from windcore import wind
from windcore.samples import la_haute_borne_hourly
from xl_addin.cli import main
from xl_addin.headless.workbook import FileWorkbook


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for year in (2023, 2024):
        (tmp_path / f"{year}.txt").write_text(f"date;a (kt);b (km/h)\n01/02/{year};5;36\n", encoding="utf-8")


def test_refusals_name_the_flag_and_write_nothing(tmp_path, capsys):
    for flags, wanted in (
        ([], "--column"),
        (["--column", "b"], "--date-order"),
        (["--area", "mast"], "--into"),
    ):
        assert main(["import", "2024.txt", "-o", "out.csv", *flags]) == 2
        assert wanted in capsys.readouterr().err
    assert not (tmp_path / "out.csv").exists()


def test_several_files_by_a_pattern(tmp_path, capsys):
    assert main(["import", "20*.txt", "-o", "out.csv", "--column", "b", "--date-order", "dmy"]) == 0
    assert (tmp_path / "out.csv").read_bytes() == b"date,wind_speed_ms\n2023-02-01,10\n2024-02-01,10\n"
    report = dict(line.split(":", 1) for line in capsys.readouterr().out.splitlines()[:-1])
    assert {"Column", "Unit", "Step", "Zone", "Span", "Coverage", "Dropped"} <= set(report)
    assert (report["Unit"].strip(), report["Step"].strip()) == ("m/s, converted from km/h", "1 year")


def test_the_source_is_never_overwritten(tmp_path, capsys):
    (tmp_path / "a.csv").write_bytes(b"date,wind\n2024-01-13,4\n")
    assert main(["import", "a.csv", "-o", "./a.csv"]) == 2
    assert "name another" in capsys.readouterr().err


def test_daily_means_with_their_spread_price_the_hedge_template_as_the_hours_would(tmp_path):
    hourly = la_haute_borne_hourly()["2008":"2019"]
    hourly.rename("ws_100m").rename_axis("time").to_csv("hourly.csv")
    workbooks.build("hedge", tmp_path / "hedge.xlsx")
    assert main(["import", "hourly.csv", "--average", "day", "--into", "hedge.xlsx", "-o", "out.xlsx"]) == 0
    book = openpyxl.load_workbook("out.xlsx", data_only=True, read_only=True)
    record = pd.DataFrame(book["Record"].iter_rows(min_row=2, max_col=3, values_only=True)).dropna()
    book.close()
    assert len(record) == 4383
    daily = wind.production_index(pd.to_datetime(record[0]), record[1], spread=record[2])
    assert daily.capacity_factor == pytest.approx(
        wind.production_index(hourly.index, hourly).capacity_factor, rel=0.01
    )


def test_a_station_file_brings_its_height_and_name_and_nothing_else_into_a_shared_copy(tmp_path, capsys):
    (tmp_path / "secret client").mkdir()
    speeds = la_haute_borne_hourly()["2008":"2019"].resample("D").mean().round(2)
    speeds.iloc[5] = 87.65
    speeds.rename("wind").rename_axis("date").to_csv(source := tmp_path / "secret client" / "station.csv")
    workbooks.build("hedge", tmp_path / "hedge.xlsx")
    command = ["import", str(source), "--into", "hedge.xlsx", "-o", "out.xlsx"]
    assert main(command) == 2
    assert "Pass --height" in capsys.readouterr().err
    assert main([*command, "--height", "50"]) == 0
    assert FileWorkbook(tmp_path / "out.xlsx").read("in_measured_height") == [[50]]
    assert main(["share", "out.xlsx", "-o", "shared.xlsx", "--without-data"]) == 0
    imported, shared = _all_text("out.xlsx"), _all_text("shared.xlsx")
    assert "secret client" not in imported
    for giveaway in ("(87.65)", f"mean {speeds[speeds < 75].mean():.3f}"):
        assert giveaway in imported
        assert giveaway not in shared
    book = openpyxl.load_workbook("shared.xlsx")
    notes = " ".join(
        str(cell) for row in book["Record"].iter_rows(max_row=9, values_only=True) for cell in row
    )
    assert "imported from station.csv" in notes
    assert "Copernicus" not in notes


def _all_text(path):
    with zipfile.ZipFile(path) as package:
        return "".join(package.read(name).decode(errors="ignore") for name in package.namelist())
