"""Sharing without the raw record."""

import random
import re

import openpyxl
import pytest

from tests.support.books import parts_of
from tests.support.libreoffice import stored_values
from tests.support.openxml import assert_valid_package
from windcore.errors import InputError
from workbooks import BUILT, style
from xl_addin.headless import FileWorkbook, make_live, share, verify
from xl_addin.interface import Block, Page, Plot
from xl_addin.spreadsheet.addresses import Area
from xl_addin.spreadsheet.xlsx.document import Document

DRAW = random.Random(3)
SPEEDS = [round(DRAW.uniform(2, 12), 5) + 1e-6 for _ in range(300)]
SHEETS = {
    "Main": {
        "A1": ["=SCALED(Data!B:B)", "=AVERAGE(Data!B:B)", "=A2*2", "=IF(TRUE,1,Data!B2)", "=SUM(Data!D:D)"],
        "C1": "#=DOUBLED(Data!B:B)",
        "E1": SPEEDS[40:50],
        "G1": [f"=LARGE(Data!B:B,{rank})" for rank in range(1, 4)],
        "I1": "#=_xlfn._xlws.SORT(Data!B2:B21)",
        "K1": [0.5, 1.0, 1.5, 2.0, 2.5, 3.0],
    },
    "Data": {
        "A1": ["Time", *(f"2020-01-01 stamp{row}" for row in range(300))],
        "B1": ["Speed", *SPEEDS],
        "D2": [f"=B{row}*3" for row in range(2, 302)],
    },
}


def add_chart(book):
    chart = book.add_chart({"type": "line"})
    chart.add_series({"categories": "=Data!$A$2:$A$301", "values": "=Data!$B$2:$B$301"})
    chart.set_title({"name": "Speeds"})
    book.worksheets()[0].insert_chart("M2", chart)
    book.worksheets()[1].autofilter("A1:B301")
    book.worksheets()[1].filter_column_list("B", SPEEDS[:3])


def numbers_in(path):
    return {
        round(float(text), 6)
        for part in parts_of(path).values()
        for text in re.findall(rb"\d+\.\d{5,}", part)
    }


@pytest.mark.parametrize("names", [{"data_record": "=Data!$A:$B"}, {}], ids=["named", "found"])
def test_no_part_holds_the_record_and_the_results_stay(book, priced, tmp_path, names):
    workbook = FileWorkbook(book(SHEETS, names, add_chart))
    sample = Block(0, 0, [["x", "y"], *([speed, speed] for speed in SPEEDS[::7])], style.PLAIN)
    workbook.write([Page("Study", (sample,), (Plot("points", "Fit", "x", "y", 1, 9, 0, (1,), 0, 4),), ())])
    workbook.save_copy(source := tmp_path / "source.xlsx")
    shared = share(source, copy := tmp_path / "shared.xlsx", without_data=True)

    assert_valid_package(copy, schemas=bool(names))
    secrets = {round(speed * factor, 6) for speed in SPEEDS for factor in (1, 2, 3)}
    assert secrets <= numbers_in(source)
    assert secrets & numbers_in(copy) == {
        round(speed, 6) for speed in sorted(SPEEDS)[-3:]
    }  # Asked for by rank.
    assert not any(b"stamp" in part for part in parts_of(copy).values())
    assert "Study" in shared.left_out and "Main!E1:E10" in shared.left_out

    again, mean = priced(copy), sum(SPEEDS) / 300
    assert again["A1 A2 A3 A5 K6"] == pytest.approx([600 * mean, mean, 2 * mean, 900 * mean, 3])
    assert again["C1 Data!B1 Audit!B3"] == ["Doubled", "Speed", None] and not again.errors
    assert [openpyxl.load_workbook(copy)["Main"][at].value for at in ("A3", "A4")] == ["=A2*2", 1]
    assert "cannot be re-derived" in stored_values(copy)["Audit", "C10"]
    assert [difference.where for difference in verify(copy)] == ["The raw record"]
    assert b">Speeds (left out with the raw record)<" in parts_of(copy)["xl/charts/chart1.xml"]
    make_live(copy, live := tmp_path / "live.xlsx")
    assert b">Speeds<" in parts_of(live)["xl/charts/chart1.xml"]


def test_an_analysts_own_records_are_found(book, tmp_path):
    """A table under a title, a hidden sheet that feeds nothing, a record along a row, and a list that may be none."""

    def lay_out(workbook):
        _, data, hidden, across = workbook.worksheets()
        layout = {"name": "Wind", "data": [[speed] for speed in SPEEDS], "columns": [{"header": "2020"}]}
        data.add_table("A3:A303", layout)
        hidden.hide()
        across.write_row("B1", [speed + 20 for speed in SPEEDS])

    sheets = {
        "Main": {"A1": ["=SCALED(Wind[2020])", "=SCALED(Across!B1:KO1)"], "D1": [1.5, 2.5] * 60},
        "Data": {"A1": "Mast 4"},
        "Hourly": {"A1": [speed + 40 for speed in SPEEDS] * 4},
        "Across": {"A1": "Speed"},
    }
    shared = share(book(sheets, extra=lay_out), copy := tmp_path / "shared.xlsx", without_data=True)
    assert not numbers_in(copy) & {round(speed + more, 6) for speed in SPEEDS for more in (0, 20, 40)}
    values = stored_values(copy)
    kept = [("Data", "A1"), ("Data", "A3"), ("Across", "A1"), ("Main", "D120")]
    assert [values.get(at) for at in kept] == ["Mast 4", "2020", "Speed", 2.5]
    assert "hidden sheets: Hourly" in shared.notes[0] and "stay: Main!D1:D120" in shared.notes[1]


def test_a_long_table_that_rests_only_on_a_summary_stays(book, tmp_path):
    main = {"A1": "=300+0*SCALED(data_speeds)", "C1": "#=SQUARES(A1)", "F1": "#=DOUBLED(data_speeds)"}
    source = book({"Main": main, "Data": {"A1": SPEEDS}}, {"data_speeds": "=Data!$A:$A"})
    shared = share(source, copy := tmp_path / "shared.xlsx", without_data=True)
    assert shared.left_out == ("Data!A1:A300", "Main!F2:F301")
    assert stored_values(copy)["Main", "D301"] == 300**2


def test_a_table_of_measures_or_other_years_stays_though_it_is_as_long_as_the_record(book, tmp_path):
    main = {"A1": "#=MEASURES(Data!B:B)", "D1": "#=BY_YEAR(Data!B:B,2030)", "G1": "#=BY_YEAR(Data!B:B,2001)"}
    data = {"A1": ["Year", 2001, 2002, 2003], "B1": ["Index", *SPEEDS[:3]]}
    source = book({"Main": main, "Data": data}, {"data_index": "=Data!$A:$B"})
    assert share(source, tmp_path / "shared.xlsx", without_data=True).left_out == ("Data!A2:B4", "Main!G2:H4")


def test_made_live_it_takes_another_record(book, priced, tmp_path):
    cells = {"Main": {"A1": "=SCALED(data_speeds)"}, "Data": {"A1": ["Speed", 3, 1, 2]}}
    share(book(cells, {"data_speeds": "=Data!$A:$A"}), copy := tmp_path / "shared.xlsx", without_data=True)
    result = make_live(copy, live := tmp_path / "live.xlsx")
    assert len(result.problems) == 1 and "paste one in" in result.notes[-1]
    filled = openpyxl.load_workbook(live)
    filled["Data"]["A2"] = 5
    filled.save(live)
    assert priced(live)["A1"] == 10


def test_the_only_copy_of_a_record_is_not_written_over(book):
    with pytest.raises(InputError, match="cannot replace"):
        share(book(SHEETS), book(SHEETS), without_data=True)


def test_a_workbook_with_no_record_in_sight_is_refused(book, tmp_path):
    with pytest.raises(InputError, match="a name that starts with data_"):
        share(book({"A1": [1, 2, 3], "B1": "=SCALED(A1:A3)"}), tmp_path / "out.xlsx", without_data=True)


@pytest.mark.slow
def test_a_rivers_statistics_stay_beside_twelve_prices_but_no_table_that_shows_those(tmp_path):
    source, copy = BUILT / "hydro.xlsx", tmp_path / "hydro.xlsx"
    share(source, copy, without_data=True)
    before, after = (Document.load(each).sheets for each in (source, copy))
    storage = Area.at("Percentiles", "B20:G31")
    assert after["Percentiles"].grid(storage) == before["Percentiles"].grid(storage)
    prices = {value for _, value in before["Prices"].cells(Area.at("Prices", "B2:B13")) if value % 1}
    left = {value for sheet in after.values() for _, value in sheet.cells() if type(value) is float}
    assert 2 * len(prices & left) < len(prices)
