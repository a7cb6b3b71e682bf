"""Sharing, the notice, verifying, and making live again."""

import subprocess
import sys

import openpyxl
import pytest

from tests.support.books import add_links, parts_of, patch
from tests.support.libreoffice import differences, recalculated, stored_values
from tests.support.openxml import assert_valid_package
from windcore import __version__
from windcore.errors import InputError
from xl_addin.cli import main
from xl_addin.declaration import WorksheetFunction
from xl_addin.headless import make_live, share, verify
from xl_addin.sharing.corrections import CORRECTED, Correction
from xl_addin.sharing.notice import NOTICE

MAIN = {
    "A1": ["Factor", 1 / 3, "=A2*3", 3, "seed", "unused"],
    "B5": 11,
    "C1": [
        "=[1]!SCALED(speeds,A3,A9,A5:B5)",
        "=C1*2",
        "=SUM(_xlfn.ANCHORARRAY(E1))",
        "=total+1",
        "=IF(TRUE,A6)",
    ],
    "E1": "#=SQUARES(A4)",
    "H1": ["'=1+1", '<b>&"', "風力", "=WIND_DIGEST(H1:H3)", "=WIND_ERROR(A2)", "=COUNTA(H5)"],
}
NAMES = {
    "speeds": "=Data!$A:$A",
    "total": "=SCALED(Main!$A$4)",
    "share_notice": "=Main!$A$12",
    "Main!chart_y": "=Main!$F$2:INDEX(Main!$F$2:$F$50,MAX(1,COUNTA(Main!$E$2:$E$50)))",
}
EDITS = {
    "a number, in its twelfth digit": {"Data!A2": 1.50000000001},
    "swapped rows": {"Data!A2": 2.5, "Data!A3": 1.5},
    "an added row": {"Data!A5": 0},
    "a row far below": {"Data!A900": 1},
    "a cleared zero": {"Data!A4": None},
    "a number as text": {"Data!A2": "1.5"},
    "a blank made zero": {"Main!A9": 0},
    "the case of text": {"Main!A5": "Seed"},
    "an input behind a formula": {"Main!A2": 0.5},
    "a formula behind a price": {"Main!A3": "=A2*4"},
    "an error": {"Main!A4": "#N/A"},
    "a frozen value": {"Main!F3": 4.001},
}


def decorate(book):
    book.set_properties({"author": "Ann Author", "manager": "Ann Author", "company": "Ann Author Ltd"})
    book.set_custom_property("Owner", "Ann Author")
    sheet = book.worksheets()[0]
    chart = book.add_chart({"type": "column"})
    chart.add_series({"values": "=Main!chart_y"})
    sheet.insert_chart("K2", chart)
    sheet.write_comment("A2", "Ann Author:\ncheck this", {"author": "Ann Author"})
    sheet.write_url("A20", r"external:C:\Users\ann\notes.xlsx", string="notes")
    sheet.data_validation("A21", {"validate": "list", "source": "=_xlfn.ANCHORARRAY($E$1)"})
    sheet.conditional_format(
        "A22", {"type": "formula", "criteria": "=SCALED(1)>0", "format": book.add_format()}
    )


@pytest.fixture
def source(book):
    path = book({"Main": MAIN, "Data": {"A1": ["Speed", 1.5, 2.5, 0]}}, NAMES, decorate)
    return add_links(path, "file:///C:/Users/ann/windcore.xlam")


@pytest.fixture
def copy(source, tmp_path):
    share(source, tmp_path / "shared.xlsx")
    return tmp_path / "shared.xlsx"


def edited(path, changes, name="edited"):
    book = openpyxl.load_workbook(path)
    for where, value in changes.items():
        sheet, address = where.split("!")
        book[sheet][address] = value
    book.save(path.with_stem(name))
    return path.with_stem(name)


def test_calls_become_values_and_the_rest_stays_live(copy):
    assert_valid_package(copy)
    book = openpyxl.load_workbook(copy)
    sheet = book["Main"]
    assert [sheet[at].value for at in ("C1", "C2", "C4")] == [4, "=C1*2", 7]
    assert sheet["C3"].value.text == "=SUM(Main!$E$1:$F$4)"
    assert [sheet[at].value for at in ("E1", "F4", "H1", "H2", "H3")] == [
        "Number",
        9,
        "=1+1",
        '<b>&"',
        "風力",
    ]
    assert sheet["H1"].data_type == "s" and "total" not in book.defined_names
    assert [rule.formula1 for rule in sheet.data_validations.dataValidation] == ["Main!$E$1:$F$4"]
    assert not sheet.conditional_formatting and sheet["A2"].comment.text.endswith("check this")
    assert b"<c:f>Main!$F$2:$F$4</c:f>" in parts_of(copy)["xl/charts/chart1.xml"]


def test_nothing_names_the_author_or_links_out(source, book, tmp_path):
    (tmp_path / "project.bin").write_bytes(b"Ann Author's macros")

    def with_macros(workbook):
        workbook.add_vba_project(tmp_path / "project.bin")
        workbook.worksheets()[0].insert_button("C3", {"macro": "annMacro"})

    macros = book(
        {"A1": "=SCALED(1)"}, {"junk": r"='C:\Users\ann\[x.xlsx]a'!$A$1"}, with_macros, name="m.xlsm"
    )
    patch(macros, "xl/workbook.xml", "(?=<workbookPr)", '<fileSharing userName="Ann Author"/>')
    for path in (source, macros):
        share(path, tmp_path / "out.xlsx")
        assert_valid_package(tmp_path / "out.xlsx", schemas=False)
        for name, content in parts_of(tmp_path / "out.xlsx").items():
            for trace in (
                b"Ann ",
                b"annMacro",
                b"Users",
                b".xlam",
                b"External",
                b"external",
                b"vba",
                b"macroEnabled",
            ):
                assert trace not in name.encode() + content, (name, trace)


def test_the_audit_lists_how_the_copy_was_made(copy):
    rows = [row[1:] for row in openpyxl.load_workbook(copy)["Audit"].iter_rows(values_only=True)]
    facts = {row[0]: row[1] for row in rows}
    assert (
        facts["Seeds"] == "SCALED: 11, 7" and len(facts["Input digest"]) == 16 and facts["windcore release"]
    )
    assert ("Main", "C1", "Frozen value", "=SCALED(speeds,A3,A9,A5:B5)") in rows
    assert ("Main", "E1:F4", "Frozen spill", "=SQUARES(A4)") in rows
    assert ("Main", "C3", "Plain ranges", "=SUM(E1#)") in rows
    assert "not authorship" in rows[1][0]


def test_the_notice_shows_for_each_change_and_for_no_other(copy, priced):
    assert priced(edited(copy, {"Main!A6": "other", "Main!C2": "=C1*3"}))["A12"] is None
    for what, changes in EDITS.items():
        assert (priced(edited(copy, changes))["A12"] or "").startswith(NOTICE), what
    assert priced(edited(copy, EDITS["swapped rows"]))["Audit!B3"] == f"{NOTICE}: speeds, Data!A1:A4"


@pytest.mark.libreoffice
def test_libreoffice_agrees_shows_the_notice_and_saves_a_copy_that_verifies(copy, tmp_path):
    changed = [edited(copy, changes, f"edit{number}") for number, changes in enumerate(EDITS.values())]
    untouched, *others = recalculated([copy, *changed], tmp_path / "theirs")
    assert differences(copy, untouched) == []
    assert verify(untouched) == []
    for what, path in zip(EDITS, others, strict=True):
        assert stored_values(path).get(("Main", "A12"), "").startswith(NOTICE), what


def test_the_notice_finds_a_place_in_sight_that_no_formula_reads(book, tmp_path):
    share(
        book({"A1": "Title", "B3": "=SCALED(A5:A99)", "A5": 1, "H9": "=SUM(B1:H1)"}), tmp_path / "free.xlsx"
    )
    assert NOTICE in openpyxl.load_workbook(tmp_path / "free.xlsx").active["A2"].value
    share(book({"Main": {"A1": 1}, "Audit": {"A1": "=SCALED(SUM(Main!A:Z))"}}), tmp_path / "full.xlsx")
    opened = openpyxl.load_workbook(tmp_path / "full.xlsx").active
    assert opened.title == "Audit 2" and NOTICE in opened["B3"].value
    assert verify(tmp_path / "full.xlsx") == []


def test_a_row_added_to_an_excel_table_brings_up_the_notice(book, priced, tmp_path):
    def table(workbook):
        layout = {"name": "Wind", "data": [[3], [4]], "columns": [{"header": "Speed"}]}
        workbook.worksheets()[0].add_table("A1:A3", layout)

    share(book({"C1": "=SCALED(Wind[Speed])"}, extra=table), copy := tmp_path / "shared.xlsx")
    assert priced(copy)["Audit!B3"] is None
    assert priced(edited(copy, {"Main!A4": 5}))["Audit!B3"].startswith(NOTICE)


@pytest.mark.parametrize(
    ("cells", "old", "new"),
    [("A:A", r"\$A\$3:\$A\$1048576", "$A$4:$A$1048576"), ("A1:A900", r"\$A\$1:\$A\$3", "$A$1:$A$4")],
)
def test_a_row_inserted_under_the_data_brings_up_the_notice(book, priced, tmp_path, cells, old, new):
    """The watching formulas are rewritten as Excel would on inserting row 3."""
    share(book({"A1": [1, 2], "C1": f"=SCALED({cells})"}), copy := tmp_path / "shared.xlsx")
    for _ in range(2):
        patch(copy, "xl/worksheets/sheet2.xml", f"(?<=Main!){old}", new)
    assert priced(edited(copy, {"Main!A3": 5}))["Audit!B3"].startswith(NOTICE)


def test_an_untouched_copy_verifies_and_each_change_is_named(copy):
    assert verify(copy) == [] == verify(edited(copy, {}))
    for what, changes in EDITS.items():
        assert verify(edited(copy, changes)), what
    assert list(map(str, verify(edited(copy, {"Data!A3": 3.5})))) == [
        "speeds, Data!A1:A4: the input has changed: A3 was 2.5, is 3.5",
        "Main!C1: it shows 4, but the inputs give 5",
    ]


@pytest.mark.parametrize(
    ("changes", "where"),
    [
        ({"Main!F3": 4.000000001}, "Main!F3"),
        ({"Main!C1": "=2+2"}, "Main!C1"),
        ({"Main!C2": "=C1*3"}, "Main!C2"),
        ({"Main!C2": 8}, "Main!C2"),
        ({"Main!A1": "Discount"}, "Main!A1"),
        ({"Main!A12": None}, "Main!A12"),
        ({"Audit!E14": "=4"}, "Audit!E14"),
        ({"Audit!B14": "Nowhere"}, "The audit"),
        ({"Audit!C7": "yesterday"}, "The audit"),
        ({"Audit!C9": "0" * 16}, "The input digest"),
        ({"Watch!A2": 0}, "The layout"),
        ({"Watch!G2": "[]"}, "The audit"),
        ({"Watch!H2": "0"}, "The audit"),
    ],
)
def test_verify_names_an_edit(copy, changes, where):
    assert where in [difference.where for difference in verify(edited(copy, changes))]


def test_verify_sees_a_stored_result_and_a_name_that_were_changed(copy):
    patch(copy, "xl/worksheets/sheet1.xml", r"(?<=C1\*2</f><v>)8", "9")
    patch(copy, "xl/workbook.xml", r"Data!\$A:\$A", "Data!$A$1:$A$3")
    assert [difference.where for difference in verify(copy)] == ["the name speeds", "Main!C2"]


def shared_with_price(source, price, monkeypatch):
    """A copy made by an add-in that gives this in place of C1's 4."""
    honest = WorksheetFunction.evaluate
    with monkeypatch.context() as forging:
        forging.setattr(
            WorksheetFunction,
            "evaluate",
            lambda self, *cells: [[price]] if len(cells) == 4 else honest(self, *cells),
        )
        share(source, source.with_stem("other"))
    return source.with_stem("other")


def test_a_price_forged_with_its_audit_is_found_and_another_processors_rounding_is_not(source, monkeypatch):
    forged = shared_with_price(source, 4.001, monkeypatch)
    assert str(verify(forged)[0]) == "Main!C1: it shows 4.001, but the inputs give 4"
    assert verify(shared_with_price(source, 4.00004, monkeypatch)) == []


def test_verify_names_the_correction_that_explains_a_difference_but_never_for_an_edit(source, monkeypatch):
    old = shared_with_price(source, 5.0, monkeypatch)
    corrections = [Correction(__version__, (name,), f"{name} is right") for name in ("SQUARES", "SCALED")]
    corrections.insert(0, Correction(__version__, (), "another turbine is right", input="V90"))
    monkeypatch.setattr("xl_addin.sharing.verify.CORRECTIONS", corrections)
    (found,) = verify(old)
    assert found.where == CORRECTED and "SCALED is right" in found.what and "(2)" in found.what
    assert CORRECTED not in [each.where for each in verify(edited(old, {"Main!C1": 6}))]


def test_the_clock_and_random_numbers_behind_a_price_are_frozen(book, tmp_path):
    cells = {"A1": ["=NOW()+RAND()", "=SCALED(A1)", "=RAND()", "=A3*2"]}
    share(book(cells), copy := tmp_path / "shared.xlsx")
    assert [cell.data_type for cell in openpyxl.load_workbook(copy).active["A"][:4]] == ["n", "n", "f", "f"]
    patch(copy, "xl/worksheets/sheet1.xml", r"(?<=RAND\(\)</f><v>)[^<]*", "0.5")
    assert verify(patch(copy, "xl/worksheets/sheet1.xml", r"(?<=A3\*2</f><v>)[^<]*", "1")) == []


def test_a_copy_made_live_is_the_workbook_again(source, copy, priced, tmp_path):
    live = tmp_path / "live.xlsx"
    assert make_live(copy, live).problems == ()
    assert_valid_package(live)
    assert stored_values(live) == stored_values(priced(source).path)
    assert b"Main!chart_y" in parts_of(live)["xl/charts/chart1.xml"]
    assert b"SUM(_xlfn.ANCHORARRAY(E1))" in parts_of(live)["xl/worksheets/sheet1.xml"]
    share(live, tmp_path / "again.xlsx")
    make_live(edited(copy, {"Main!A4": 4, "Main!C2": "=C1*3"}), live)
    assert [stored_values(live)["Main", at] for at in ("F5", "C2", "C3", "C4")] == [16, 12, 40, 9]


def test_made_live_after_openpyxl_a_formula_on_a_spill_grows_with_it(book, tmp_path):
    cells = {"A1": 2, "C1": "#=SQUARES(A1)", "F1": "#=INDEX(_xlfn.ANCHORARRAY(C1),0,2)", "H1": "=SUM(F:F)"}
    share(book(cells), copy := tmp_path / "shared.xlsx")
    make_live(edited(copy, {"Main!A1": 3}), live := tmp_path / "live.xlsx")
    assert stored_values(live)["Main", "H1"] == 1 + 4 + 9


def test_a_copy_whose_cells_have_moved_is_not_made_live(copy, tmp_path):
    """Inserting a row makes Excel rewrite the formulas that watch it."""
    patch(copy, "xl/worksheets/sheet3.xml", r"Main!\$E\$1:\$F\$4", "Main!$E$2:$F$5")
    with pytest.raises(InputError, match="moved, inserted or deleted"):
        make_live(copy, tmp_path / "live.xlsx")


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        ({"A1": "=SCALED(1,-1)"}, "holds errors:\n  Main!A1 #VALUE! SCALED: factor"),
        ({"A1": "?=IFERROR(MY_MACRO(),1)"}, "holds errors"),
        ({"A1": "?=[1]Prices!A1"}, "another workbook"),
    ],
)
def test_refusals_leave_the_target_alone(book, tmp_path, cells, message):
    (target := tmp_path / "out.xlsx").write_bytes(b"before")
    with pytest.raises(InputError, match=message):
        share(book(cells), target)
    assert target.read_bytes() == b"before"


def test_a_kill_in_the_middle_of_a_write_leaves_the_target_whole(book, tmp_path):
    (target := tmp_path / "out.xlsx").write_bytes(b"before")
    script = (
        "import os, sys, zipfile; from xl_addin.headless import share;"
        "close = zipfile.ZipFile.close;"
        "zipfile.ZipFile.close = lambda self: os._exit(9) if self.mode == 'w' and self.filename else close(self);"
        "share(*sys.argv[1:])"
    )
    assert (
        subprocess.run([sys.executable, "-c", script, book({"A1": "=WIND_VERSION()"}), target]).returncode
        == 9
    )
    assert target.read_bytes() == b"before"


def test_the_commands_and_their_exit_status(source, tmp_path, capsys):
    copy, live = tmp_path / "shared.xlsx", str(tmp_path / "live.xlsx")
    assert main(["share", str(source), "-o", str(copy)]) == 0
    assert main(["verify", str(copy)]) == 0 and "not authorship" in capsys.readouterr().out
    assert main(["verify", str(edited(copy, {"Main!F3": 5}))]) == 1 and "Main!F3" in capsys.readouterr().out
    assert main(["live", str(copy), "-o", live]) == 0
    assert main(["verify", live]) == 2 and "not a shared copy" in capsys.readouterr().err
    assert main(["share", str(copy), "-o", live]) == 2 and "already" in capsys.readouterr().err
    assert main(["share", live, "-o", str(tmp_path / "x.xlsm")]) == 2


def test_the_buttons_do_the_same(source, tmp_path):
    copy, live = str(tmp_path / "shared.xlsx"), str(tmp_path / "live.xlsx")
    assert main(["run", "share", str(source), "-o", copy]) == 0
    assert main(["run", "verify", copy]) == 0
    assert main(["run", "make-live", copy, "-o", live]) == 0
    assert openpyxl.load_workbook(live)["Main"]["C4"].value == "=total+1"
    assert main(["run", "share-without-data", live, "-o", copy]) == 2
    assert main(["run", "share", live, "-o", live]) == 2
