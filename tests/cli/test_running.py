"""No command loses a file, and `--set` reads a value as its cell would."""

import datetime as dt
import shutil

import pytest

from tests.support.templates import value
from windcore.errors import InputError
from windcore.files import replacing
from workbooks import BUILT, style
from workbooks.kit import DAY, FRACTION, NOT_NEGATIVE, Book, Column
from xl_addin.cli import main
from xl_addin.cli.running import TerminalHost
from xl_addin.commands import run_command
from xl_addin.commands.command import Request
from xl_addin.headless import FileWorkbook


@pytest.fixture(scope="module")
def small(tmp_path_factory):
    path = tmp_path_factory.mktemp("small") / "small.xlsx"
    book = Book("hedge", path)
    book.summary("Small", "").answer("out_net", "Net", "=in_budget*(1-in_losses)")
    sheet = book.sheet("Inputs", "Inputs", "")
    sheet.input("in_site", "Site", None, blank="no name")
    sheet.input("in_losses", "Losses", 0.1, "", style.PERCENT, valid=FRACTION.usually(0, 0.3))
    sheet.input("in_budget", "Budget", 1000, "EUR", valid=NOT_NEGATIVE.usually(1, 1e9))
    sheet.input("in_start", "Start", dt.date(2020, 1, 1), valid=DAY, blank="today")
    sheet.input("in_renew", "Renew", True)
    sheet.input_table("in_names", [Column("Name", style.WORDS)], [["A"]], 1)
    book.close()
    return path


@pytest.fixture
def folder(small, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copy(small, "in.xlsx")
    (tmp_path / "in.csv").write_text("Date,Speed (m/s)\n2020-01-01,5\n2020-01-02,6\n2020-01-03,7\n")
    return tmp_path


@pytest.mark.parametrize(
    "command",
    [
        "new hydro",
        "new hydro --set rate=5%",
        "price in.xlsx",
        "share in.xlsx",
        "run repair in.xlsx",
        "import in.csv",
    ],
)
def test_a_replaced_file_is_kept_and_named(command, folder, capsys):
    (folder / "farm.xlsx").write_text("finished work")
    (folder / "farm (old 1).xlsx").write_text("earlier work")
    assert main([*command.split(), "-o", "farm.xlsx"]) == 0
    assert capsys.readouterr().out.count("kept beside it as farm (old 2).xlsx") == 1
    assert [(folder / f"farm (old {n}).xlsx").read_text() for n in (1, 2)] == [
        "earlier work",
        "finished work",
    ]


def test_the_ribbon_keeps_it_too(folder):
    (folder / "farm.xlsx").write_text("finished work")
    outcome = run_command("new-hydro", Request(TerminalHost(print, folder / "farm.xlsx")))
    assert "farm (old 1).xlsx" in outcome.message
    assert (folder / "farm (old 1).xlsx").read_text() == "finished work"


def test_a_commands_own_input_and_an_equal_file_leave_no_copy(folder):
    assert main(["price", "in.xlsx", "--set", "losses=5%", "-o", str(folder / "in.xlsx")]) == 0
    shutil.copy(BUILT / "hydro.xlsx", "new.xlsx")
    assert main(["new", "hydro", "-o", "new.xlsx"]) == 0
    assert not list(folder.glob("*old*"))


@pytest.mark.parametrize("failure", [lambda draft: (draft / "x").touch(), lambda draft: int(str(draft))])
def test_a_failure_names_the_target_and_never_the_draft(failure, tmp_path):
    with pytest.raises(InputError, match=r"farm\.xlsx") as caught, replacing(tmp_path / "farm.xlsx") as draft:
        failure(draft)
    assert ".part" not in str(caught.value)


@pytest.mark.parametrize(
    ("pair", "expected"),
    [
        ("in_site=007", "007"),
        ("site==1+1", "=1+1"),
        ("Site=2020-01-01", "2020-01-01"),
        ("losses=7%", 0.07),
        ("losses=0,07", 0.07),
        ("budget=1,200,000", 1_200_000),
        ("budget=1.225", 1.225),
        ("start=2026-03-01", 46082),
        ("start=25/03/2026", 46106),
        ("start=1 March 2026", 46082),
        ("start=", None),
        ("renew=no", False),
    ],
)
def test_a_value_is_read_as_typed(pair, expected, folder):
    assert main(["price", "in.xlsx", "--set", pair, "-o", "out.xlsx"]) == 0
    name = "in_" + pair.partition("=")[0].lower().removeprefix("in_")
    assert value(FileWorkbook("out.xlsx"), name) == expected


def test_the_results_follow_and_a_slip_is_said(folder, capsys):
    assert main(["price", "in.xlsx", "--set", "losses=25%", "--set", "budget=400", "-o", "out.xlsx"]) == 0
    assert FileWorkbook("out.xlsx").stored("out_") == {"out_net": [[300]]}
    assert main(["price", "in.xlsx", "--set", "losses=0.8", "-o", "out.xlsx"]) == 0
    assert "Losses (sheet Inputs) is 80%, where 0% to 30% is usual." in capsys.readouterr().out


@pytest.mark.parametrize(
    ("pair", "message"),
    [
        ("loses=1", "Did you mean 'in_losses'"),
        ("losses", "expected NAME=VALUE"),
        ("budget=1,200", "decimals or thousands"),
        ("budget=plenty", "expected a number"),
        ("start=01/03/2026", "2020-12-31"),
        ("names=B", "fills one"),
    ],
)
def test_a_doubtful_setting_is_refused(pair, message, folder, capsys):
    assert main(["price", "in.xlsx", "--set", pair, "-o", "out.xlsx"]) == 2
    assert message in capsys.readouterr().err
    assert not (folder / "out.xlsx").exists()
