"""What a shared copy says of its author, beyond the properties and links that test_sharing.py looks for."""

import openpyxl
import pytest

from tests.support.books import add_part, parts_of, patch
from tests.support.libreoffice import stored_values
from tests.support.openxml import assert_valid_package
from xl_addin.headless import share, verify
from xl_addin.sharing.typed_text import without_folders
from xl_addin.spreadsheet.xlsx.markup import MAIN, RELATION, SPREADSHEET_TYPE

WORKBOOK, SHEET, TABLE = "xl/workbook.xml", "xl/worksheets/sheet1.xml", "xl/tables/table1.xml"
PATH = r"C:\Users\ann\My deals\mast.csv"


def parts_holding(path, *traces):
    parts = parts_of(path).items()
    return {name for name, content in parts for trace in traces if trace in name.encode() + content}


@pytest.mark.parametrize(
    ("text", "left"),
    [
        (rf"From {PATH} in m/s, and D:\Site 2\x.csv", "From mast.csv in m/s, and x.csv"),
        (r"C:\Users\ann", ""),
        (r"\\server\ann\deal.xlsx", "deal.xlsx"),
        (r"&LC:\Users\ann\x.xlsx", "&Lx.xlsx"),
        ("file:///C:/Users/ann/x.csv", "x.csv"),
        ("file:///Users/ann/x.csv in m/s", "x.csv in m/s"),
        ("see /home/ann/data/x.csv", "see x.csv"),
        ("D:/ann/x.csv", "x.csv"),
        ("https://firm.sharepoint.com/personal/ann/Documents/x.xlsx", "x.xlsx"),
        *(
            (text, text)
            for text in ("https://example.com/home/x/y", "work/home/away", r"h:\m\m", "A:/year/MW")
        ),
    ],
)
def test_a_path_loses_its_folders(text, left):
    assert without_folders(text) == left


def test_typed_paths_are_shortened_everywhere_and_a_typed_name_is_listed(book, tmp_path):
    def decorate(workbook):
        workbook.set_properties({"author": "Ann Author", "comments": PATH})
        sheet, chart = workbook.worksheets()[0], workbook.add_chart({"type": "line"})
        chart.add_series({"name": "=Main!$A$1", "values": "=Main!$A$2:$A$2"})
        chart.set_title({"name": f"From {PATH}"})
        sheet.insert_chart("K2", chart)
        sheet.insert_textbox("K20", PATH)
        sheet.set_footer(f"&L{PATH}&RAnn Author")
        sheet.write_comment("A2", f"Ann Author:\n{PATH}", {"author": "Somebody"})
        sheet.data_validation("A2", {"validate": "any", "input_message": PATH})

    cells = {"A1": [PATH, "=SCALED(LEN(A1))", f'=HYPERLINK("{PATH}","data")', "=source", "By Ann Author"]}
    source = book(cells, {"source": f'="{PATH}"'}, decorate)
    shared = share(source, copy := tmp_path / "shared.xlsx")
    assert len(parts_holding(source, b"My deals")) == 7 and not parts_holding(copy, b"Users", b"My deals")
    assert [stored_values(copy)["Main", at] for at in ("A1", "A2", "A4")] == ["mast.csv", 16, "mast.csv"]
    assert "Main!A1, Main!A3, the name source" in shared.notes[0]
    assert shared.notes[1].endswith("Main!A5, a header, footer or rule of Main.")
    assert parts_holding(copy, b"Ann Author") == {SHEET, "xl/sharedStrings.xml"}
    assert_valid_package(copy)
    assert verify(copy) == []


def test_a_query_goes_and_its_table_stays(book, tmp_path):
    def table(workbook):
        layout = {"name": "Wind", "data": [[3], [4]], "columns": [{"header": "Speed"}]}
        workbook.worksheets()[0].add_table("A1:A3", layout)

    source = book({"C1": "=SCALED(Wind[Speed])"}, extra=table)
    connection = (
        '<connection id="1" type="5" refreshedVersion="8"><dbPr connection="User ID=secret"/></connection>'
    )
    for owner, kind, content in (
        (WORKBOOK, "connections", f'<connections xmlns="{MAIN}">{connection}</connections>'),
        (TABLE, "queryTable", f'<queryTable xmlns="{MAIN}" name="secret" connectionId="1"/>'),
        (WORKBOOK, "customXml", "<DataMashup>secret</DataMashup>"),
    ):
        add_part(
            source, owner, f"{RELATION}/{kind}", f"xl/{kind}.xml", content, f"{SPREADSHEET_TYPE}.{kind}+xml"
        )
    patch(source, TABLE, "(?= displayName)", ' tableType="queryTable"')
    patch(source, TABLE, '(?= name="Speed")', ' uniqueName="1" queryTableFieldId="1"')
    share(source, copy := tmp_path / "shared.xlsx")
    assert not parts_holding(copy, b"secret", b"queryTable", b"connection", b"customXml")
    assert_valid_package(copy)
    assert openpyxl.load_workbook(copy)["Main"].tables["Wind"].ref == "A1:A3" and verify(copy) == []


def test_a_threaded_comment_goes_with_the_note_that_repeats_it(book, tmp_path):
    def notes(workbook):
        sheet = workbook.worksheets()[0]
        sheet.write_comment("A1", "[Threaded comment] @Bo Boss bid lower", {"author": "tc={1A}"})
        sheet.write_comment("A2", "Agreed with Bo Boss", {"author": "Ann Author"})

    source = book({"A1": "=SCALED(1)"}, extra=notes)
    space = 'xmlns="http://schemas.microsoft.com/office/spreadsheetml/2018/threadedcomments"'
    thread = '<threadedComment ref="A1" personId="{2B}" id="{1A}"><text>bid lower</text></threadedComment>'
    for owner, kind, content in (
        (WORKBOOK, "person", f'<personList {space}><person displayName="Bo Boss" id="{{2B}}"/></personList>'),
        (SHEET, "threadedComment", f"<ThreadedComments {space}>{thread}</ThreadedComments>"),
    ):
        relation = f"http://schemas.microsoft.com/office/2017/10/relationships/{kind}"
        add_part(source, owner, relation, f"xl/{kind}.xml", content, f"application/vnd.ms-excel.{kind}+xml")
    share(source, copy := tmp_path / "shared.xlsx")
    assert not parts_holding(copy, b"Bo Boss", b"Ann ", b"bid lower", b"threadedComment", b"person", b"tc=")
    assert_valid_package(copy)
    assert openpyxl.load_workbook(copy)["Main"]["A2"].comment.text == "Agreed with Author"
