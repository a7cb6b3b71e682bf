import datetime as dt
import random
import zipfile

import pytest
import xlsxwriter

from windcore.errors import InputError, WindcoreError
from windcore.readers import ChoiceError, ImportOptions, read_record

TABLE = [["Date", "Wind (km/h)"], [dt.date(2024, 1, 2), 36], [dt.date(2024, 1, 3), 18.9]]
DAYS = ["2024-01-02", "2024-01-03"]


@pytest.fixture
def book(tmp_path):
    def book(corner=(0, 0), date_1904=False, **sheets):
        path = tmp_path / "book.xlsx"
        with xlsxwriter.Workbook(
            path, {"default_date_format": "yyyy-mm-dd hh:mm", "date_1904": date_1904}
        ) as file:
            for name, rows in sheets.items():
                sheet = file.add_worksheet(name)
                for number, row in enumerate(rows):
                    sheet.write_row(corner[0] + number, corner[1], row)
        return path

    return book


@pytest.mark.parametrize("date_1904", [False, True])
def test_a_table_anywhere_on_any_sheet(book, holds, date_1904):
    rows = [["Mast 7"], [], *TABLE, [], ["Mean", 27.45]]
    path = book((3, 2), date_1904, Notes=[["Read me"]], Costs=[["Item", "EUR"], [2000, 1]], Data=rows)
    holds(read_record(path), DAYS, [10, 5.25])


def test_serial_numbers_follow_the_workbooks_date_system(book):
    for date_1904, day in {False: "2023-03-15", True: "2027-03-16"}.items():
        record = read_record(book(date_1904=date_1904, Data=[["date", "wind"], [45000, 4]]))
        assert str(record.times[0])[:10] == day


def test_stored_numbers_beside_numbers_as_text(book):
    rows = [["Date", "MWh"], ["13.01.2024", 1.234], ["14.01.2024", "1.234,5"], ["15.01.2024", "2.000"]]
    assert read_record(book(Data=rows)).values.tolist() == [1.234, 1234.5, 2000]


def test_a_time_in_its_own_column(book, holds):
    rows = [["Date", "Time", "Wind"], *([dt.date(2024, 1, 2), dt.time(hour, 10), 4.5] for hour in (0, 7))]
    holds(read_record(book(Data=rows)), ["2024-01-02T00:10", "2024-01-02T07:10"], [4.5, 4.5])


def test_a_text_file_pasted_into_one_column(book, holds):
    holds(read_record(book(Data=[["date;wind"], ["2024-01-02;4,5"], ["2024-01-03;5"]])), DAYS, [4.5, 5])


def test_several_sheets(book):
    path = book(North=TABLE, South=TABLE[:2])
    with pytest.raises(ChoiceError, match="--sheet with one of 'North', 'South'"):
        read_record(path)
    assert read_record(path, ImportOptions(sheet="south")).values.size == 1
    with pytest.raises(ChoiceError, match="no sheet is named 'East'"):
        read_record(path, ImportOptions(sheet="East"))


def test_booleans_are_not_numbers(book):
    with pytest.raises(InputError, match="line 4: 'True' is not a number"):
        read_record(book(Data=[*TABLE, [dt.date(2024, 1, 4), True]]))


def test_damaged_parts_are_read_or_refused(book, tmp_path):
    with zipfile.ZipFile(book(Data=TABLE)) as package:
        parts = {name: package.read(name) for name in package.namelist()}
    refused = 0
    for seed in range(60):
        chance = random.Random(seed)
        name = chance.choice([name for name in parts if "theme" not in name and "docProps" not in name])
        start = chance.randrange(len(parts[name]))
        with zipfile.ZipFile(tmp_path / "damaged.xlsx", "w") as package:
            for each, content in {**parts, name: parts[name][:start] + parts[name][start + 3 :]}.items():
                package.writestr(each, content)
        try:
            assert read_record(tmp_path / "damaged.xlsx").values.size
        except WindcoreError:
            refused += 1
    assert refused > 20
