"""Import data, with a host that answers as a user would in the dialogs."""

from dataclasses import fields

import numpy as np
import pandas as pd
import pytest
import xarray as xr
import xlsxwriter

from windcore.errors import InputError
from windcore.readers import ImportOptions
from xl_addin.commands import record_area, run_command
from xl_addin.commands.command import Request
from xl_addin.commands.import_data import SETTINGS
from xl_addin.headless.file_book import FileWorkbook

JANUARY_2 = 45293  # 2024-01-02 in Excel.


class Dialogs:
    has_functions = True

    def __init__(self, path, answers):
        self.path, self.answers, self.asked = path, list(answers), []

    def progress(self, doing, done):
        pass

    def source(self, prompt):
        return self.path

    def setting(self, name):
        return None

    def ask(self, name, question):
        self.asked.append((name, question))
        return self.answers.pop(0)


@pytest.fixture
def press(tmp_path):
    def press(source, *answers, areas=("data_record",), width=3, date_1904=False):
        if isinstance(source, str):
            (tmp_path / "file.csv").write_text(source, encoding="utf-8")
            source = tmp_path / "file.csv"
        with xlsxwriter.Workbook(tmp_path / "book.xlsx", {"date_1904": date_1904}) as book:
            inputs = book.add_worksheet("Inputs")
            inputs.write_column(0, 0, [100, "knots", 80, 60, 40])
            for name, cells in {
                "in_measured_height": "$A$1",
                "in_speed_unit": "$A$2",
                "in_output_unit": "$A$6",
                "in_heights": "$A$3:$A$5",
            }.items():
                book.define_name(name, f"=Inputs!{cells}")
            for area in areas:
                sheet = book.add_worksheet(area)
                for row in range(10):
                    sheet.write_row(row, 0, [1] * width)
                book.define_name(area, f"={area}!$A:${'ABCD'[width - 1]}")
        workbook, host = FileWorkbook(tmp_path / "book.xlsx"), Dialogs(source, answers)
        outcome = run_command("import", Request(host, workbook))
        assert not host.answers
        return workbook, outcome.message, host.asked

    return press


def rows(workbook, name="data_record"):
    return [row for row in workbook.read(name) if any(cell is not None for cell in row)]


def test_every_option_can_be_set():
    assert list(SETTINGS) == [field.name for field in fields(ImportOptions)]


def test_each_open_question_is_asked_in_turn(press):
    text = "date;ws_10m (km/h);ws_50m (km/h)\n01/02/2024;1;18\n01/03/2024;2;broken\n01/04/2024;3;36\n"
    workbook, message, asked = press(text, "ws_51m", "2", "MDY", "1")
    assert [name for name, _ in asked] == ["column", "column", "date_order", "missing"]
    assert "2. ws_50m" in asked[0][1]
    assert not any("--" in question for _, question in asked)
    assert rows(workbook) == [["Date", "Speed", "Spread"], [JANUARY_2, 5, None], [JANUARY_2 + 2, 10, None]]
    assert (workbook.read("in_measured_height"), workbook.read("in_speed_unit")) == ([[50]], [["m/s"]])
    assert "set to 50 m" in message


def test_a_record_too_long_for_the_sheet_is_averaged_on_request(press, monkeypatch):
    monkeypatch.setattr(record_area, "SHEET_ROWS", 20)
    hourly = pd.Series(
        [4, 8] * 24, pd.date_range("2024-01-02", periods=48, freq="h", name="time"), name="wind"
    )
    workbook, message, asked = press(hourly.to_csv(), "day", "12,5 m", date_1904=True)
    assert [name for name, _ in asked] == ["average", "height"]
    assert rows(workbook)[1:] == [[JANUARY_2 - 1462, 6, 2], [JANUARY_2 - 1461, 6, 2]]
    assert workbook.read("in_measured_height") == [[12.5]]
    assert "set to 12.5 m" in message


def test_the_last_records_height_is_never_left_under_a_new_one(press):
    with pytest.raises(InputError, match="Nothing was imported, since height was not set"):
        press("date,wind (kt)\n2024-01-02,9\n", None)


def test_a_column_of_unknown_meaning_needs_its_unit(press):
    workbook, _, asked = press("date,Belmullet\n2024-01-02,36\n", "km/h", "10")
    assert [name for name, _ in asked] == ["unit", "height"]
    assert rows(workbook)[1:] == [[JANUARY_2, 10, None]]


def test_each_of_a_masts_speeds_needs_a_height(press):
    text = "date,wind top,wind low\n2024-01-02,9,7\n"
    workbook, _, _ = press(text, "top", "low", "", "85", "85,45", areas=("data_mast",), width=4)
    assert workbook.read("in_heights") == [[85], [45], [None]]


def test_declining_a_question_imports_nothing(press):
    with pytest.raises(InputError, match="Nothing was imported, since column was not set to one of 'a', 'b'"):
        press("date,a,b\n2024-01-02,1,2\n", None)


def test_prices_do_not_replace_a_wind_record(press):
    with pytest.raises(InputError, match="holds price, and the workbook's record needs speed"):
        press("date,price\n2024-01-02,40\n")


def test_a_temperature_finds_its_own_area(press):
    workbook, message, _ = press(
        "date,temp (°F)\n2024-01-02,32\n", areas=("data_record", "data_temperature_record"), width=2
    )
    assert rows(workbook, "data_temperature_record")[1:] == [[JANUARY_2, pytest.approx(0, abs=1e-12)]]
    assert len(rows(workbook)) == 10
    assert "other records go with this one: wind" in message


def test_a_mast_takes_several_columns(press):
    text = "date,Spd90m,Spd50m\n2024-01-02,9,\n2024-01-03,,5\n2024-01-04,8,6\n"
    workbook, _, asked = press(
        text, "1", "mast", "Spd55m", "Spd50m", "", areas=("data_mast", "data_farm"), width=4
    )
    assert [name for name, _ in asked] == ["column", "area", "second_column", "second_column", "third_column"]
    assert [row[1:] for row in rows(workbook, "data_mast")[1:]] == [
        [9, None, None],
        [None, 5, None],
        [8, 6, None],
    ]
    assert workbook.read("in_heights") == [[90], [50], [None]]


def test_a_farms_output_brings_its_unit(press):
    text = "date,wind,Meter (MWh),dir\n2024-01-02,9,120,240\n"
    workbook, _, _ = press(text, "meter", "dir", areas=("data_farm",), width=4)
    assert rows(workbook, "data_farm") == [["Date", "Speed", "Output", "Direction"], [JANUARY_2, 9, 120, 240]]
    assert workbook.read("in_output_unit") == [["MWh"]]


def test_a_workbook_with_no_area_gets_a_sheet(press, tmp_path):
    workbook, _, _ = press("date,=price\n2024-01-02,40\n", areas=())
    workbook.save_copy(tmp_path / "out.xlsx")
    sheets = pd.read_excel(tmp_path / "out.xlsx", sheet_name=None)
    assert sheets["Imported record"].values.tolist() == [[pd.Timestamp("2024-01-02"), 40]]
    assert "=price" in sheets["Import"].values


def test_netcdf_brings_its_other_years_and_component(press, tmp_path):
    for name, speed in {
        "uwnd.10m.2023": 3,
        "vwnd.10m.2023": 4,
        "uwnd.10m.2024": 6,
        "vwnd.10m.2024": 8,
        "uwnd.2m.2024": 1,
    }.items():
        axes = {"time": [np.datetime64(f"{name[-4:]}-01-02", "ns")], "lat": [50, 52.5], "lon": [0, 357.5]}
        xr.DataArray(np.full((1, 2, 2), speed), axes, name=name[:4]).to_netcdf(tmp_path / f"{name}.nc")
    workbook, _, asked = press(tmp_path / "vwnd.10m.2024.nc", "yes", "51,1", "-2", "10")
    assert [name for name, _ in asked] == ["companions", "latitude", "longitude", "height"]
    assert [row[1] for row in rows(workbook)[1:]] == [5, 10]
