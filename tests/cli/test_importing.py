import zipfile

import pandas as pd
import pytest

import workbooks
from windcore import wind
from windcore.samples import la_haute_borne_hourly
from xl_addin.cli import main
from xl_addin.headless.file_book import FileWorkbook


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


@pytest.fixture(scope="module")
def hourly():
    return la_haute_borne_hourly()["2008":"2019"]


@pytest.fixture(scope="module")
def imported(tmp_path_factory, hourly):
    """The hedge template, holding the daily means of a file that states no height and has one wild value."""
    folder = tmp_path_factory.mktemp("secret client")
    speeds = hourly.where(hourly.index != hourly.index[5], 87.65)
    speeds.rename("wind").rename_axis("time").to_csv(folder / "station.csv")
    workbooks.build("hedge", folder / "hedge.xlsx")
    files = [
        str(folder / "station.csv"),
        "--into",
        str(folder / "hedge.xlsx"),
        "-o",
        str(folder / "out.xlsx"),
    ]
    assert main(["import", *files, "--average", "day", "--height", "50"]) == 0
    return folder / "out.xlsx"


def test_daily_means_with_their_spread_price_the_hedge_template_as_the_hours_would(imported, hourly):
    workbook = FileWorkbook(imported)
    record = pd.DataFrame(workbook.read("data_record")[1:]).dropna().astype(float)
    assert (len(record), workbook.read("in_measured_height")) == (4383, [[50]])
    days = pd.to_datetime(record[0], unit="D", origin="1899-12-30")
    assert wind.production_index(days, record[1], spread=record[2]).capacity_factor == pytest.approx(
        wind.production_index(hourly.index, hourly).capacity_factor, rel=0.01
    )
    notes = " ".join(cell or "" for (cell,) in workbook.read("source_record"))
    assert "imported from station.csv" in notes
    assert "Copernicus" not in notes


def test_the_report_names_no_folder_and_leaves_a_copy_without_data(imported):
    assert main(["share", str(imported), "-o", "shared.xlsx", "--without-data"]) == 0
    whole, shared = _all_text(imported), _all_text("shared.xlsx")
    assert "secret" not in whole
    for giveaway in ("(87.65)", "rows; mean"):
        assert giveaway in whole
        assert giveaway not in shared


def _all_text(path):
    with zipfile.ZipFile(path) as package:
        return "".join(package.read(name).decode(errors="ignore") for name in package.namelist())
