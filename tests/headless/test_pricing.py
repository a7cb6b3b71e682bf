"""Files in and out: what is kept, what other programs write, and what is refused."""

import random

import openpyxl
import pytest
from lxml import etree

from tests.support.books import parts_of, patch
from tests.support.libreoffice import recalculated
from tests.support.openxml import assert_valid_package
from windcore.errors import InputError, WindcoreError
from xl_addin.cli import main
from xl_addin.headless import price

SHEET, CHART, WORKBOOK = "xl/worksheets/sheet1.xml", "xl/charts/chart1.xml", "xl/workbook.xml"
SPILL = {"A1": 3, "B1": "=SCALED(_xlfn.ANCHORARRAY(D1),1)", "D1": "#=SQUARES(A1)"}
GROWING = {"Main!chart_y": "=Main!$E$2:INDEX(Main!$E$2:$E$50,MAX(1,COUNTA(Main!$D$2:$D$50)))"}


def add_chart(book):
    chart = book.add_chart({"type": "column"})
    chart.add_series({"name": "=Main!$E$1", "categories": "=Main!$D$1:$D$3", "values": "=Main!chart_y"})
    book.worksheets()[0].insert_chart("H2", chart)


def cached(path, role):
    return [
        value.text for value in etree.fromstring(parts_of(path)[CHART]).iterfind(f".//{{*}}{role}//{{*}}v")
    ]


def test_only_results_change_and_a_second_pricing_changes_nothing(priced, book):
    def extras(workbook):
        sheet = workbook.worksheets()[0]
        sheet.write_rich_string("A9", "plain ", workbook.add_format({"bold": True}), "bold")
        sheet.write_comment("A1", "a comment")
        sheet.set_row(7, 33, options={"level": 1})
        sheet.data_validation("A1", {"validate": "integer", "criteria": ">", "value": 0})

    source = book({"Main": SPILL, "Data": {"A1": [1, "x"]}}, extra=extras)
    before, result = parts_of(source), priced(source)
    after = parts_of(result.path)
    assert parts_of(source) == before
    assert {name for name in before | after if before.get(name) != after.get(name)} == {SHEET, WORKBOOK}
    assert after[SHEET].partition(b"</sheetData>")[2] == before[SHEET].partition(b"</sheetData>")[2]
    assert b'ht="33"' in after[SHEET] and b"fullCalcOnLoad" not in after[WORKBOOK]
    assert len(openpyxl.load_workbook(result.path, rich_text=True).active["A9"].value) == 2
    assert priced(result.path).path.read_bytes() == result.path.read_bytes()


def test_chart_caches_follow_the_cells(priced):
    result = priced(SPILL, GROWING, extra=add_chart)
    assert cached(result.path, "val") == ["1", "4", "9"]
    assert cached(result.path, "cat") == ["Number", "1", "2"] and cached(result.path, "tx") == ["Square"]
    assert_valid_package(result.path)
    assert cached(priced(patch(result.path, SHEET, "<v>3</v>", "<v>1</v>")).path, "val") == ["1"]


def test_macros_stay_and_the_name_must_say_so(priced, book, tmp_path):
    (tmp_path / "project.bin").write_bytes(b"not really VBA")
    source = book(SPILL, name="book.xlsm", extra=lambda each: each.add_vba_project(tmp_path / "project.bin"))
    assert parts_of(priced(source).path)["xl/vbaProject.bin"] == b"not really VBA"
    with pytest.raises(InputError, match=r"must end in \.xlsm"):
        price(source, tmp_path / "out.xlsx")


def test_the_calculation_chain_is_dropped(priced, book):
    path = patch(book(SPILL), "xl/calcChain.xml", new='<calcChain xmlns="x"><c r="Z9" i="1"/></calcChain>')
    kind = "http://schemas.openxmlformats.org/officeDocument/2006/relationships/calcChain"
    entry = f'<Relationship Id="rId77" Type="{kind}" Target="/xl/calcChain.xml"/>'
    patch(path, "xl/_rels/workbook.xml.rels", "(?=</Relationships>)", entry)
    assert not any(b"calcChain" in name.encode() + part for name, part in parts_of(priced(path).path).items())


def test_metadata_is_added_beside_what_is_there(priced, book):
    path = book({"A1": "?=SQUARES(2)", "H1": "#=1"})
    patch(patch(path, SHEET, ' cm="1"', ""), "xl/metadata.xml", "<cellMetadata.*</cellMetadata>", "")
    for _ in range(2):
        patch(path, "xl/metadata.xml", "XLDAPR", "XLRICHVALUE")
    result = priced(path)
    assert b'<rc t="2" v="0"/>' in parts_of(result.path)["xl/metadata.xml"]
    assert_valid_package(result.path)


@pytest.mark.parametrize("text", ["=1+1", '<b>&"', " 風力 🌬 ", "a_x000D_b", "line\nbreak", "#N/A", "007"])
def test_text_results_stay_text(priced, text):
    from xl_addin.spreadsheet.xlsx.document import Document

    result = priced({"A1": f"'{text}", "B1": '=A1&""', "C1": "=EXACT(A1,B1)"})
    assert Document.load(result.path).sheets["Main"].get(1, 2) == text and not result.errors


def test_a_sheet_as_other_writers_spell_it(priced, book):
    """A namespace prefix, UTF-16, no addresses, inline and ISO cells, and white space."""
    xml = """<?xml version="1.0" encoding="UTF-16"?>
    <x:worksheet xmlns:x="http://schemas.openxmlformats.org/spreadsheetml/2006/main"> <x:sheetData>
      <x:row> <x:c t="d"><x:v>2020-03-01T12:00:00Z</x:v></x:c> <x:c t="b"><x:v>true</x:v></x:c> <!-- note -->
        <x:c t="inlineStr"><x:is><x:r><x:t>a</x:t></x:r><x:r><x:t>b</x:t></x:r></x:is></x:c> </x:row>
      <x:row> <x:c><x:f>A1+B1</x:f></x:c> <x:c><x:f>=C1&amp;
        "c"</x:f><x:v/></x:c> </x:row> </x:sheetData> </x:worksheet>"""
    path = patch(book({"A1": 1}), SHEET, new=xml.encode("utf-16"))
    assert priced(path)["A2 B2 C1"] == [43892.5, "abc", "ab"]


@pytest.mark.parametrize(
    "cells",
    [SPILL, SPILL | {"B1": "=SUM(E:E)"}, {"A1": 3, "B1": "=SUM(E:E)", "E2": "#=_xlfn.SEQUENCE(A1)^2"}],
    ids=["read as a spill", "read as a column", "native"],
)
def test_a_spill_still_grows_after_openpyxl_has_saved_it(priced, cells):
    result = priced(cells)
    edited = openpyxl.load_workbook(result.path)
    edited.active["A1"] = 4
    edited.save(result.path)
    assert priced(result.path)["B1 E5"] == [30, 16]


@pytest.mark.libreoffice
def test_a_spill_still_grows_after_libreoffice_has_saved_it(priced, tmp_path):
    (saved,) = recalculated([priced(SPILL | {"B1": "=SUM(E:E)"}).path], tmp_path / "saved")
    assert priced(patch(saved, SHEET, "<v>3</v>", "<v>4</v>"))["B1 E5"] == [30, 16]


@pytest.mark.parametrize(
    ("part", "old", "new", "message"),
    [
        (SHEET, "</sheetData>", "", "damaged: xl/worksheets/sheet1.xml"),
        (SHEET, "<v>3</v>", "<v>three</v>", "damaged"),
        (SHEET, 'r="A1"', 'r="A1" t="s"', "damaged"),
        (SHEET, 'r="A1"', 'r="ZZZ1"', "off the sheet"),
        (SHEET, 'ref="D1"', 'ref="D1:XFD1048576"', "past the limit"),
        (WORKBOOK, 'r:id="rId1"', 'r:id="rId99"', "the sheet Main is missing"),
        (
            WORKBOOK,
            "http://schemas.openxmlformats.org/spreadsheetml/2006",
            "http://purl.oclc.org/ooxml",
            "Strict",
        ),
        (WORKBOOK, "(?=<workbook)", "<!DOCTYPE a [<!ENTITY b 'c'>]>", "entities"),
    ],
)
def test_refusals_name_the_cause_and_write_nothing(book, tmp_path, part, old, new, message):
    with pytest.raises(WindcoreError, match=message):
        price(patch(book(SPILL), part, old, new), tmp_path / "out.xlsx")
    assert [path.name for path in tmp_path.iterdir()] == ["book.xlsx"]


@pytest.mark.parametrize("stamp", ["=Main!$A$1", "=3"])
def test_a_later_format_is_refused(priced, stamp):
    with pytest.raises(InputError, match="format version 3"):
        priced(SPILL, {"windcore_format": stamp})


def test_damage_anywhere_is_a_refusal_and_never_a_fault(book, tmp_path):
    source = book(SPILL, GROWING, extra=add_chart)
    parts, draw, refused = parts_of(source), random.Random(1), 0
    for _ in range(120):
        name = draw.choice([SHEET, SHEET, WORKBOOK, CHART, "xl/styles.xml", "xl/metadata.xml", *parts])
        pieces = parts[name].split(b'"')
        pieces[draw.randrange(1, len(pieces), 2)] = draw.choice([b"", b"-1", b"x", b"99999999999", b"A0"])
        try:
            price(
                patch(source, name, new=b'"'.join(pieces), target=tmp_path / "bad.xlsx"),
                tmp_path / "out.xlsx",
            )
        except WindcoreError:
            refused += 1
    assert 10 < refused < 110


def test_the_command_lists_errors_and_sets_the_exit_status(book, tmp_path, capsys):
    out = str(tmp_path / "out.xlsx")
    assert main(["price", str(book(SPILL)), "-o", out]) == 0
    assert main(["price", str(book({"A1": "=SCALED(1,-1)"})), "-o", out]) == 1
    assert "Main!A1 #VALUE! SCALED: factor must not be negative" in capsys.readouterr().out
    assert main(["price", str(tmp_path / "none.xlsx"), "-o", out]) == 2


@pytest.mark.parametrize(
    ("part", "old", "new"),
    [
        (SHEET, "<sheetData>", "<pageMargins/><sheetData>"),
        (SHEET, 'r="A1"', 'r="A1" t="number"'),
        (SHEET, 'r="A1"', 'r="A1" s="99"'),
        (CHART, "<c:barDir ", "<c:nonsense/><c:barDir "),
        ("xl/orphan.xml", None, "<a/>"),
    ],
)
def test_the_validator_can_fail(book, part, old, new):
    with pytest.raises(AssertionError, match="is not valid"):
        assert_valid_package(patch(book(SPILL, GROWING, extra=add_chart), part, old, new))
