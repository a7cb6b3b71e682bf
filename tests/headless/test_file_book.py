import math

import openpyxl
import pytest

from tests.support.books import add_links, parts_of
from tests.support.libreoffice import stored_values
from tests.support.openxml import assert_valid_package
from windcore.errors import InputError
from workbooks import style
from xl_addin.cells import CellError
from xl_addin.headless import FileWorkbook
from xl_addin.interface import Block, Fill, Page, Plot

CELLS = {
    "Main": {"A1": 2, "B1": "=SCALED(Data!B:B)", "B2": "=1/0", "D1": "#=SQUARES(A1)"},
    "Data": {"A1": ["Day", 1, 2, 3], "B1": ["Speed", 5, 6, "=3+4"], "D1": "kept"},
}
NAMES = {
    "In_Count": "=Main!$A$1",
    "total": "=Main!$B$1",
    "broken": "=Main!$B$2",
    "table": "=_xlfn.ANCHORARRAY(Main!$D$1)",
    "data_record": "=Data!$A:$B",
    "Main!local": "=1",
}


def page(rows=3, name="Study & é"):
    table = [["x", "y"], *([float(row), row / 2] for row in range(rows))]
    blocks = (
        Block(0, 1, [["=1+1", '<b>&"', "", None]], style.TITLE),
        Block(2, 1, table, style.INPUT.showing(style.THREE_PLACES)),
        Block(1, 1, [["=SCALED(C4:C99)"]], style.PLAIN, formulas=True),
    )
    return Page(name, blocks, (Plot("curve", "Title", "x", "y", 3, 2 + rows, 1, (2,), 2, 5),), (2, 20))


def test_reading_gives_current_values_and_inputs_need_no_calculation(book, calls):
    workbook = FileWorkbook(book(CELLS, NAMES))
    assert workbook.names() == {"in_count", "total", "broken", "table", "data_record"}
    assert workbook.read("in_count") == [[2]] and not calls
    assert workbook.read("data_record") == [["Day", "Speed"], [1, 5], [2, 6], [3, 7]]
    assert workbook.read("total") == [[36]] and workbook.read("table")[2] == [2, 4]
    assert isinstance(workbook.read("broken")[0][0], CellError)
    workbook.write([Fill("in_count", [[3.0]])])
    assert len(workbook.read("table")) == 4
    assert sorted(calls) == ["scaled", "squares", "squares"]
    with pytest.raises(InputError, match="no range named nothing"):
        workbook.read("nothing")


def test_a_fill_clears_the_rest_of_its_area_and_the_copy_is_priced(book, tmp_path):
    workbook = FileWorkbook(book(CELLS, NAMES))
    workbook.write([Fill("data_record", [["Time", "Speed"], [44000.0, 1.5]], (style.DATE, None))])
    workbook.save_copy(tmp_path / "out.xlsx")
    values = stored_values(tmp_path / "out.xlsx")
    data = {address: value for (sheet, address), value in values.items() if sheet == "Data"}
    assert (
        data == {"A1": "Time", "B1": "Speed", "A2": 44000, "B2": 1.5, "D1": "kept"}
        and values["Main", "B1"] == 3
    )
    sheet = openpyxl.load_workbook(tmp_path / "out.xlsx")["Data"]
    assert [sheet[at].number_format for at in ("A1", "A2", "B2")] == ["General", style.DATE, "General"]


def test_a_page_is_valid_and_a_rerun_leaves_nothing_of_the_last(book, tmp_path):
    path, runs = book(CELLS, NAMES), []
    for number, rows in enumerate((3, 9, 3)):
        workbook = FileWorkbook(path)
        workbook.write([page(rows)])
        workbook.save_copy(path := tmp_path / f"run{number}.xlsx")
        runs.append(parts_of(path))
    assert_valid_package(path)
    assert runs[0].keys() == runs[2].keys()
    assert all(runs[0][name] == runs[2][name] for name in runs[0] if name != "[Content_Types].xml")
    sheet = openpyxl.load_workbook(path, data_only=True)["Study & é"]
    assert [sheet[at].value for at in ("B1", "C1", "D1", "B2", "C6", "C7")] == [
        "=1+1",
        '<b>&"',
        None,
        3,
        1,
        None,
    ]
    assert sheet["B1"].font.b and sheet["C5"].number_format == style.THREE_PLACES
    assert sheet["C5"].fill.fgColor.rgb == "FFFFF9E5" and b"<c:v>0.5</c:v>" in runs[2]["xl/charts/chart1.xml"]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (page(name="DATA"), "a sheet of its own"),
        (page(name="a/b"), "cannot be the name"),
        (Fill("in_count", [[1.0], [2.0]]), "do not fit"),
        (Fill("in_count", [[math.nan]]), "cannot hold"),
        (Fill("in_count", [["x" * 40_000]]), "at most"),
        (Fill("missing", [[1.0]]), "no range named"),
    ],
)
def test_a_failed_write_changes_nothing(book, tmp_path, change, message):
    workbook = FileWorkbook(source := book(CELLS, NAMES))
    with pytest.raises(InputError, match=message):
        workbook.write([Fill("data_record", [[1.0]]), page(), change])
    workbook.save_copy(tmp_path / "out.xlsx")
    assert parts_of(tmp_path / "out.xlsx") == parts_of(source)


def test_repair_drops_the_add_ins_link_and_renumbers_the_others(book, tmp_path):
    cells = {"A1": ["=[1]!SCALED(2)", "=_xll.SCALED(A1)+[2]Prices!A1", "=1+1"], "C1": "=[1]!SQUARES(2)"}
    path = add_links(
        book(cells, {"total": "=[1]!SCALED(1)"}), "file:///C:/Users/ann/windcore.xlam", "prices.xlsx"
    )
    workbook = FileWorkbook(path)
    assert workbook.repair() == 3
    workbook.save_copy(target := tmp_path / "out.xlsx")
    assert_valid_package(target)
    repaired = openpyxl.load_workbook(target)
    assert [repaired.active[at].value for at in ("A1", "A2", "D3")] == [
        "=SCALED(2)",
        "=SCALED(A1)+[1]Prices!A1",
        4,
    ]
    assert repaired.defined_names["total"].attr_text == "SCALED(1)"
    everything = b"".join(parts_of(target).values())
    assert b"prices.xlsx" in everything and b".xlam" not in everything
