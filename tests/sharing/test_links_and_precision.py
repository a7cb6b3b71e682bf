"""Models that lean on other workbooks, on precision as displayed, or on LibreOffice's form of a data table."""

import pytest

from tests.sharing.test_sharing import edited
from tests.support.books import add_links, parts_of, patch, write_book
from tests.support.libreoffice import recalculated
from tests.support.models import SHEET, debt, exact_values, loan, saved
from tests.support.openxml import assert_valid_package
from windcore.errors import InputError
from xl_addin.headless import make_live, price, share, verify
from xl_addin.sharing.notice import NOTICE
from xl_addin.sharing.verify import examine
from xl_addin.spreadsheet.calculation.precision import as_displayed
from xl_addin.spreadsheet.calculation.values import Unknown


@pytest.fixture
def path(tmp_path):
    return tmp_path / "model.xlsx"


@pytest.fixture
def copy(tmp_path):
    return tmp_path / "shared.xlsx"


def linked(path, **more):
    cells = {"A1": 2, "A2": ("=[1]Prices!B2*A1", 90), "A3": ("=SCALED(A2)", 180), "A4": ("=A2+tariff", 97)}
    cells |= {"A5": (r"='Q:\secret deals\[curve.xlsx]Base case'!A1/'Main'!A1", 5), "A6": ("=_xll.BDP(A1)", 4)}
    cells |= {"E1": ("=A2", 90), "D2": 1, "D3": 3, "E2": 45, "E3": 135}
    names = {"tariff": "=[1]Prices!$B$3", "share_notice": "=Main!$A$12"}
    saved(path, cells | more, names, tables={"E2": 'ref="E2:E3" dt2D="0" dtr="0" r1="A1"'})
    return add_links(path, "file:///C:/Users/ann/secret/prices.xlsx")


def test_links_become_their_values_and_leave_no_path(path, copy, priced):
    notes = "\n".join(share(linked(path), copy).notes)
    assert exact_values(copy).items() >= exact_values(path).items()
    assert "another workbook or add-in are values in the copy" in notes
    assert not any(b"secret" in part or b"externalLink" in part for part in parts_of(copy).values())
    assert b"[1]" not in parts_of(copy)[SHEET] and b"dataTable" not in parts_of(copy)[SHEET]
    assert_valid_package(copy)
    verdict = examine(copy)
    assert verdict.differences == [] and "Main!A2" in verdict.notes[-1]
    assert priced(edited(copy, {"Main!A1": 3}))["A12"] == f"{NOTICE}: Main!A1"
    assert "Main!A4" in [each.where for each in verify(edited(copy, {"Main!A4": 3}))]
    assert not make_live(copy, path).problems and exact_values(path)["A3"] == 180


def test_a_linked_value_that_a_change_has_reached_is_refused(path, copy):
    with pytest.raises(InputError, match="out of date, and it reads another workbook"):
        share(linked(path, A1=("=1+2", 2)), copy)


def test_a_price_on_another_workbooks_cells_never_verifies(path, copy):
    share(linked(path, A7=("=SCALED([1]Prices!B2)", 90)), copy)
    assert [each.where for each in verify(copy)] == ["Main!A7"]


def test_a_chart_of_another_workbook_keeps_its_points(path, copy):
    def draw(book):
        chart = book.add_chart({"type": "line"})
        chart.add_series({"values": "=Main!$A$1:$A$2"})
        book.worksheets()[0].insert_chart("C3", chart)

    part = "xl/charts/chart1.xml"
    add_links(patch(write_book(path, {"A1": [17, 19]}, extra=draw), part, "Main!", "[1]Main!"), "other.xlsx")
    share(path, copy)
    assert b"<c:v>19</c:v>" in parts_of(copy)[part] and b"[1]" not in parts_of(copy)[part]


@pytest.mark.parametrize(
    ("code", "value", "kept"),
    [
        ("0.00", 1.005, 1.01),
        ("#,##0", -2.5, -3),
        ("0.0%", 0.123456, 0.123),
        ('#,##0.0,,"m"', 12_345_678.0, 12_300_000),
        ("#,##0,", 12_545.0, 13_000),
        ('_("$"* #,##0.00_);[Red]\\(#,##0\\);"-"??', -7.777, -8),
        ("[$€-407] 0.0x", 1.26, 1.3),
        ("0.00E+00", 123_456.0, 123_000),
        ("General", 1 / 3, 1 / 3),
        ("d-mmm-yy", 45_000.25, 45_000.25),
    ],
)
def test_a_result_is_kept_as_it_is_displayed(code, value, kept):
    assert as_displayed(value, code) == kept


@pytest.mark.parametrize("code", ["# ?/?", "[>100]0;0.00", "##0.0E+0", "000-000"])
def test_other_formats_are_not_guessed(code):
    with pytest.raises(Unknown):
        as_displayed(1.234, code)


def test_precision_as_displayed_keeps_excels_values_and_rounds_new_ones(path, copy):
    def write(book):
        sheet, cents = book.worksheets()[0], book.add_format({"num_format": 39})
        for address, formula, value in (
            ("B1", "=A1/3", 3.33),
            ("B2", "=B1*3", 9.99),
            ("B3", "=SCALED(B2)", 19.98),
        ):
            sheet.write_formula(address, formula, cents, value)

    patch(
        write_book(path, {"A1": 10}, extra=write), "xl/workbook.xml", "<calcPr ", '<calcPr fullPrecision="0" '
    )
    assert share(path, copy).notes == () and verify(copy) == []
    assert exact_values(copy).items() >= exact_values(path).items()
    price(patch(path, SHEET, "<v>10</v>", "<v>20</v>"), path)
    assert exact_values(path) == {"A1": 20, "B1": 6.67, "B2": 20.01, "B3": 40.02}


@pytest.mark.parametrize(
    ("attributes", "cells", "theirs"),
    [
        (
            'ref="E2:E3" dtr="0" r1="A1"',
            {"E1": ("=B1", 3), "E2": 6, "E3": 15},
            {"E2": "E$1,$A$1,$D2", "E3": "E$1,$A$1,$D3"},
        ),
        (
            'ref="E2:F2" dtr="1" r1="A2"',
            {"D2": ("=B1", 3), "E2": 7, "F2": 9},
            {"E2": "$D2,$A$2,E$1", "F2": "$D2,$A$2,F$1"},
        ),
        (
            'ref="E2:F2" dt2D="1" dtr="1" r1="A2" r2="A1"',
            {"D1": ("=B1", 3), "E2": 14, "F2": 18},
            {"E2": "$D$1,$A$1,$D2,$A$2,E$1", "F2": "$D$1,$A$1,$D2,$A$2,F$1"},
        ),
    ],
)
def test_a_data_table_verifies_as_libreoffice_spells_it(path, copy, attributes, cells, theirs):
    model = {"A1": 1, "A2": 3, "B1": ("=A1*A2", 3), "D2": 2, "D3": 5, "E1": 7, "F1": 9}
    share(saved(path, model | cells, tables={"E2": attributes}), copy)
    patch(copy, SHEET, '<f [^>]*t="dataTable"[^>]*?(/>|></f>)')
    for address, arguments in theirs.items():
        patch(copy, SHEET, f'(?<=<c r="{address}">)', f'<f aca="true">TABLE({arguments})</f>')
    assert verify(copy) == []
    make_live(copy, path)
    assert b"dataTable" in parts_of(path)[SHEET]
    patch(copy, SHEET, f"(?<=</f>)<v>{cells['E2']}</v>", "<v>4</v>")
    assert [each.where for each in verify(copy)] == ["Main!E2"]


@pytest.mark.slow
@pytest.mark.libreoffice
def test_a_copy_with_a_data_table_verifies_once_libreoffice_has_saved_it(path, copy, tmp_path):
    share(loan(path), copy)
    (theirs,) = recalculated([copy], tmp_path / "theirs")
    assert verify(theirs) == []
    make_live(theirs, path)
    assert exact_values(path)["F4"] == pytest.approx(debt(3e6, 0.1))
