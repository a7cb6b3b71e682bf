"""Sharing a user's own model: its values, its errors, its master check, and a flex."""

import shutil
from contextlib import suppress
from functools import partial
from types import SimpleNamespace

import openpyxl
import pytest

from tests.sharing.test_sharing import edited
from tests.support.books import parts_of, patch
from tests.support.libreoffice import recalculated, stored_values
from tests.support.models import SHEET, debt, exact_values, loan, saved
from tests.support.openxml import assert_valid_package
from windcore.errors import InputError
from xl_addin.cli import main
from xl_addin.commands import run_command
from xl_addin.commands.command import Cancelled, Request
from xl_addin.excel.host import ExcelHost
from xl_addin.headless import make_live, share, verify
from xl_addin.sharing.notice import FLEXED, NOTICE
from xl_addin.spreadsheet.addresses import Place
from xl_addin.spreadsheet.reporting import Problem, summarised
from xl_addin.spreadsheet.xlsx.document import Document
from xl_addin.spreadsheet.xlsx.worksheet import Formula


@pytest.fixture
def path(tmp_path):
    return tmp_path / "model.xlsx"


@pytest.fixture
def copy(tmp_path):
    return tmp_path / "shared.xlsx"


def audit_rows(copy):
    return [row[1:] for row in openpyxl.load_workbook(copy)["Audit"].iter_rows(values_only=True)]


def test_a_model_is_shared_with_its_values_and_verifies(path, copy):
    notes = "\n".join(share(loan(path), copy).notes)
    assert exact_values(copy).items() >= (exact_values(path) | {"H1": "[model.xlsx]Main"}).items()
    assert "Main!H1: CELL" in notes and "Main!H3 #REF!" in notes and "did not follow" not in notes
    assert not any(b"deals" in part for part in parts_of(copy).values())
    assert {("Main", "H1", "Unchecked", None), ("Main", "H3", "Author's error", None)} <= set(
        audit_rows(copy)
    )
    assert b't="dataTable"' in parts_of(copy)[SHEET] and b'iterate="1"' in parts_of(copy)["xl/workbook.xml"]
    assert_valid_package(copy)
    assert verify(copy) == []
    assert make_live(copy, path).problems and exact_values(path)["B3"] == exact_values(copy)["B3"]


def test_a_copy_verifies_once_the_reader_has_recalculated_it_but_not_with_a_forged_result(path, copy):
    share(loan(path), copy)
    document = Document.load(copy)
    afresh = {
        (1, 2): debt() * 0.04,
        (2, 2): debt() * 0.02,
        (3, 2): debt(),
        (5, 2): debt() + 200,
        (1, 4): debt(),
    }
    for cell, value in (
        afresh | {(1, 8): r"D:\bank\[shared.xlsx]Main", (1, 12): 1.5e-8, (2, 12): False}
    ).items():
        document.sheets["Main"].put(*cell, value)
    document.save(copy)
    assert verify(copy) == []
    document.sheets["Main"].put(5, 2, 1e6)
    document.save(copy)
    assert [each.where for each in verify(copy)] == ["Main!B5"]


def test_a_data_table_whose_cases_call_the_add_in_is_frozen_and_comes_back(path, copy):
    cells = {
        "A1": 1,
        "A2": 3,
        "B1": ("=SCALED(A1,A2)", 3),
        "E1": ("=B1", 3),
        "D2": 2,
        "D3": 5,
        "E2": 6,
        "E3": 15,
    }
    share(saved(path, cells, tables={"E2": 'ref="E2:E3" dt2D="0" dtr="0" r1="A1"'}), copy)
    assert ("Main", "E2:E3", "Frozen data table", "=TABLE(,A1)") in audit_rows(copy)
    assert b"dataTable" not in parts_of(copy)[SHEET] and verify(copy) == []
    assert "Main!E3" in [each.where for each in verify(edited(copy, {"Main!D3": 6}))]
    make_live(edited(copy, {"Main!A2": 4}), path)
    assert exact_values(path)["E3"] == 20 and b"dataTable" in parts_of(path)[SHEET]


@pytest.mark.parametrize(
    ("cells", "named"),
    [
        ({"A1": ("=1/0", "#DIV/0!"), "B1": ("=IFERROR(SCALED(A1),0)", 0)}, "Main!A1 #DIV/0!"),
        ({"B1": ("=IFERROR(SCALED(1/0),0)", 0)}, "Main!B1 gives the add-in an error"),
        ({"A1": ("=SCALED(1,-1)", "#VALUE!")}, "Main!A1 #VALUE! SCALED"),
        ({"A1": ("=SCALED(0)", 2), "B1": ("=1/A1", 0.5)}, "Main!B1 #DIV/0!"),
        (
            {"A1": ("=SCALED(0)", 2), "B1": ("=NOT_OURS(A1)", 0.5)},
            "Main!B1 #NAME. its stored value is out of date",
        ),
        ({"A1": ("=1/0", "")}, "Main!A1 #DIV/0!"),
    ],
)
def test_an_error_that_touches_a_price_or_is_ours_is_refused(path, copy, cells, named):
    with pytest.raises(InputError, match=named):
        share(saved(path, cells), copy)


def test_other_errors_are_the_authors(path, copy):
    cells = {"A1": ("=1/0", "#DIV/0!"), "A2": ("=SCALED(IFERROR(A1,1))", ""), "A3": ("=A2+A1", "#DIV/0!")}
    cells |= {
        "A4": ("=#REF!", ""),
        "A5": ("=A4", ""),
        "A6": ("=IF(A2>0,NA(),1)", 1),
        "A7": ("=NOT_OURS()", "#N/A"),
        "A8": ("=MATCH(5,A2,0)", "#VALUE!"),
    }
    assert "The author's errors, which reach no price, stay (7)" in share(saved(path, cells), copy).notes[-1]
    assert verify(copy) == [] == verify(patch(copy, SHEET, "<v>#DIV/0!</v>", "<v>#NUM!</v>"))


def test_an_error_or_a_loop_behind_a_price_brings_up_the_notice_only_when_it_changes(path, copy, priced):
    cells = {
        "A1": 0,
        "A2": ("=1/A1", "#DIV/0!"),
        "A3": ("=1+A3/2", 1.9995),
        "A4": ("=SCALED(IFERROR(A2,1)+A3)", ""),
    }
    share(saved(path, cells, {"share_notice": "=Main!$A$12"}, 'iterate="1"'), copy)
    assert priced(edited(copy, {}))["A3 A12"] == [pytest.approx(2), None]
    assert priced(edited(copy, {"Main!A2": 3}))["A12"] == f"{NOTICE}: Main!A2"
    assert priced(edited(copy, {"Main!A3": 2.01}))["A12"] == f"{NOTICE}: Main!A3"


def test_an_edit_to_a_rate_in_a_loop_does_not_pass_for_the_last_step(path, copy):
    cells = {"A1": 0.0505, "B1": ("=A1+0.1*B2", 0.05 / 0.9), "B2": ("=B1", 0.05 / 0.9)}
    assert "did not follow" in share(saved(path, cells, settings='iterate="1"'), copy).notes[0]
    assert exact_values(copy)["B2"] == pytest.approx(0.0505 / 0.9)


def test_alerts_are_printed_in_the_summarys_order(book, copy):
    source = book(
        {"A1": ["It follows.", "The cause."], "B1": [2001, 7]}, {"check_sentences": "=Main!$A$1:$A$2"}
    )
    assert share(source, copy).notes[0].endswith("The cause.\n  It follows.")


def test_what_excel_has_just_calculated_stands_against_ours(path, copy):
    cells = {"A1": ("=1+1", 3), "A2": ("=SCALED(A1)", 6), "A3": ("=RAND()", 0.25), "A4": ("=SCALED(A3)", 0.5)}
    assert "Main!A1: stored 3, calculated 2" in share(saved(path, cells), copy, from_excel=True).notes[0]
    assert exact_values(copy).items() >= exact_values(path).items() and verify(copy) == []
    assert "Main!A1" in [each.where for each in verify(patch(copy, SHEET, "<v>3</v>", "<v>4</v>"))]


def test_nrels_pro_forma_shares_with_no_value_changed(shared_data, path, copy):
    document = Document.load(source := shared_data / "excel" / "nrel_reopt_cash_flow.xlsx")
    place = Place("Cash Flow", 400, 1)
    document.sheets[place.sheet].set_formula(place, Formula.at(place, "PUT_PREMIUM({90;100;110;95;105})"))
    document.save(path)
    assert share(path, copy).frozen == 1
    for sheet in document.sheets:
        assert exact_values(copy, sheet).items() >= exact_values(source, sheet).items()
    assert verify(copy) == []


@pytest.mark.parametrize(
    ("formula", "has_failed"),
    [
        ('="FAILED"', True),
        ("=1>2", True),
        ("=2", True),
        ('="OK, with alerts"', False),
        ("=0", False),
        ('="No errors"', False),
    ],
)
def test_a_failed_master_check_is_said_first_and_recorded(book, copy, capsys, formula, has_failed):
    cells = {"A1": ["It balances", "All"], "B1": ["FAILED", formula], "C1": "=SCALED(1)"}
    source = str(book(cells, {"check_master": "=Main!$B$2"}))
    said = "The workbook's own master check has FAILED (Main!B2). Not met: It balances."
    for command in (
        ["price", source, "-o", source],
        ["share", source, "-o", str(copy)],
        ["verify", str(copy)],
    ):
        assert main(command) == 0
        assert capsys.readouterr().out.startswith(said) == has_failed
    assert ("Master check", said if has_failed else "No failure", None, None) in audit_rows(copy)


DEAL = {
    "A1": ["Price", 50, "Wind", 7, "Rate", 0.05, "=A6+0.01"],
    "B1": ["=A2*A4", "=SCALED(B1,10)", "=B1/(B2*A7)", "=OR(share_flexed,B2=B1*10)"],
}
DEAL_NAMES = {
    "in_price": "=Main!$A$2",
    "flex_price": "=Main!$A$2",
    "flex_rates": "=Main!$A$6:$A$7",
    "share_flexed": "=FALSE",
    "share_notice": "=Main!$A$12",
}
FLEXES = [
    ({}, ""),
    ({"Main!A2": 40}, f"{FLEXED}: in_price, Main!A2"),
    ({"Main!A7": 0.1}, f"{FLEXED}: Main!A7"),
    ({"Main!A4": 8}, f"{NOTICE}: Main!A4"),
    ({"Main!A2": 40, "Main!A4": 8}, f"{NOTICE}: Main!A4"),
    ({"Main!A2": 40, "Main!B2": 1}, f"{NOTICE}: Main!B2"),
    ({"Main!B1": "=A2"}, f"{NOTICE}: Main!B1"),
]


def test_the_notice_tells_a_flex_from_a_changed_record(book, copy, path, priced):
    share(book(DEAL, DEAL_NAMES), copy)
    assert verify(copy) == []
    for changes, notice in FLEXES:
        assert (priced(edited(copy, changes))["A12"] or "") == notice
    flexed = edited(copy, {"Main!A2": 40})
    assert priced(flexed)["B2 B3 B4"] == [3500, pytest.approx(280 / 210), True]
    assert priced(edited(copy, {"Main!A4": 8}, "record"))["B4"] is False
    assert verify(flexed)[0].where == "in_price, Main!A2"
    make_live(flexed, path)
    assert exact_values(path)["B2"] == 2800 and Document.load(path).find_name("share_flexed").text == "FALSE"


@pytest.mark.slow
@pytest.mark.libreoffice
def test_libreoffice_shows_a_flex(book, copy, tmp_path):
    share(book(DEAL, DEAL_NAMES), copy)
    copies = [edited(copy, changes, f"flex{number}") for number, (changes, _) in enumerate(FLEXES)]
    theirs = recalculated(copies, tmp_path / "theirs")
    values = list(map(stored_values, theirs))
    assert [each.get(("Main", "A12"), "") for each in values] == [notice for _, notice in FLEXES]
    assert values[1]["Main", "B4"] and not values[3]["Main", "B4"] and verify(theirs[0]) == []


def test_only_the_audits_facts_are_printed(path, copy):
    share(loan(path), copy)
    book = openpyxl.load_workbook(copy)
    assert book["Audit"].print_area == "'Audit'!$A$1:$E$11" and book["Watch"].sheet_state == "hidden"


def test_one_cause_is_said_once_with_a_count(book, copy, capsys):
    source = book({"A1": "=SCALED(1,-1)", "B1": ["=$A$1"] * 300, "C1": "=1/0"})
    assert main(["price", str(source), "-o", str(copy)]) == 1
    said = capsys.readouterr().out
    assert said.count("factor must not") == 1 and "and 300 more cells for this reason: Main!B1," in said
    assert "Main!C1 #DIV/0!" in said
    few = [Problem("Main", f"A{row}", "#N/A", "why") for row in (1, 2, 3)]
    assert summarised(few) == list(map(str, few))


@pytest.mark.parametrize("answer", ["yes", "no"])
def test_the_ribbon_asks_before_sharing_a_failed_check_and_changes_no_native_value(path, copy, answer):
    saved(path, {"A1": ("=1+1", 3), "A2": ('="FAILED"', "FAILED")}, {"check_master": "=Main!$A$2"})
    asked = []

    app = SimpleNamespace(alert=lambda question, *_: asked.append(question) or answer)
    host = ExcelHost(app, on_windows=True)
    host.target = lambda *_: copy
    opened = SimpleNamespace(
        path=path,
        from_1904=False,
        recalculate=lambda: asked.append("calculate"),
        save_copy=partial(shutil.copy, path),
    )
    with suppress(Cancelled):
        run_command("share", Request(host, opened))
    assert asked[0] == "calculate" and asked[1].startswith("The workbook's own master check has FAILED")
    assert exact_values(copy)["A1"] == 3 if answer == "yes" else not copy.exists()
