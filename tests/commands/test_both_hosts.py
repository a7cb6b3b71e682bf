"""One suite of commands, over the file and over xlwings as on Windows and on macOS."""

import datetime as dt
import zipfile
from contextlib import closing

import numpy as np
import openpyxl
import pytest
import xlsxwriter
import xlwings as xw

from tests.support.stand_in import App
from windcore import __version__
from windcore.errors import InputError
from workbooks import style
from xl_addin.cli.running import TerminalHost
from xl_addin.commands import layout, run_command
from xl_addin.commands.command import Request
from xl_addin.commands.studies import index as index_study
from xl_addin.commands.study import Report, Section
from xl_addin.excel import host as excel_host
from xl_addin.excel.open_book import ExcelWorkbook
from xl_addin.headless.file_book import FileWorkbook
from xl_addin.interface import Block, Fill, Page, Plot

SYSTEMS = {"file": "linux", "windows": "win32", "macos": "darwin"}
YEARLY_SPEEDS = (7.0, 8.0, 7.5, 6.5, 8.5, 7.25)
V80_KW = np.array([460, 696, 578, 371, 846, 519])
AWKWARD_TEXT = ["=1+1", '<b>&"', "风电场", "007", "1e5", "'quoted"]


def record(speeds):
    days = np.arange("2001", str(2001 + len(speeds)), dtype="datetime64[D]")
    years = days.astype("datetime64[Y]").astype(int) - 31
    return [["Date", "Speed"], *([36892.0 + day, speeds[year]] for day, year in enumerate(years))]


def write_workbook(path, extra=lambda workbook: None, speeds=()):
    """A user's own workbook, with the index study's names on it, and a record if there are `speeds`."""
    single = {
        "curve": "V80",
        "method": "normal",
        "other_method": "burn",
        "seed": 7,
        "strikes": 100,
        "terms": 1,
    }
    blank = "own_curve hub_height measured_height shear index_options contract strike put_strike call_strike cap years"
    with xlsxwriter.Workbook(path) as workbook:
        inputs, data = workbook.add_worksheet("Inputs"), workbook.add_worksheet("Record")
        for row, (name, value) in enumerate(
            (single | dict.fromkeys([*blank.split(), "confidence"])).items(), start=1
        ):
            inputs.write(f"A{row}", value)
            workbook.define_name(f"in_{name}", f"=Inputs!$A${row}")
        for row, cells in enumerate(record(speeds)):
            data.write_row(row, 0, cells)
        for name, area in {"data_dates": "$A:$A", "data_wind": "$B:$C", "data_record": "$A:$C"}.items():
            workbook.define_name(name, f"=Record!{area}")
        workbook.define_name("notes", "=Inputs!$D$1:$D$6")
        extra(workbook)
    return path


class Opened:
    def __init__(self, kind, path):
        self.kind, self.folder = kind, path.parent
        self.app = App(path.parent)
        if kind == "file":
            self.workbook = FileWorkbook(path)
        else:
            self.book = self.app.books.open(path)
            self.workbook = ExcelWorkbook(self.book, on_windows=kind == "windows")
        self.progress = []

    def run(self, command, **settings):
        host = TerminalHost(
            lambda *step: self.progress.append(step), self.folder / "out.xlsx", None, settings
        )
        return run_command(command, Request(host, self.workbook))

    def saved(self, values=True):
        """Each sheet's cells, as a second reader finds them in a saved copy. The record is read only unpriced."""
        path = self.folder / "saved.xlsx"
        self.workbook.save_copy(path)
        if values:
            priced = FileWorkbook(path)
            priced.recalculate()
            priced.save_copy(path)
        with closing(openpyxl.load_workbook(path, read_only=True, data_only=values)) as book:
            return {
                sheet.title: {
                    cell.coordinate: cell.value
                    for row in (() if values and sheet.title == "Record" else sheet.rows)
                    for cell in row
                    if cell.value is not None
                }
                for sheet in book
            }

    def charts(self, sheet):
        if self.kind != "file":
            return len(self.book._charts.get(sheet, []))
        self.workbook.save_copy(self.folder / "charts.xlsx")
        return sum("charts/chart" in name for name in zipfile.ZipFile(self.folder / "charts.xlsx").namelist())


@pytest.fixture(params=list(SYSTEMS))
def open_workbook(request, tmp_path, monkeypatch):
    monkeypatch.setattr(excel_host.install, "system", lambda: SYSTEMS[request.param])
    return lambda *extra, **record: Opened(
        request.param, write_workbook(tmp_path / "mine.xlsx", *extra, **record)
    )


def beside(cells, label, across=1):
    address = next(address for address, value in cells.items() if value == label)
    return cells.get(f"{chr(ord(address[0]) + across)}{address[1:]}")


def test_calibrate_records_its_run_shows_a_change_and_replaces_its_last_output(open_workbook):
    opened = open_workbook(speeds=YEARLY_SPEEDS)
    assert "6 of 6 years" in opened.run("calibrate").message
    cells = opened.saved()["Index study"]
    assert [beside(cells, year) for year in range(2001, 2007)] == pytest.approx(100 * V80_KW / V80_KW.mean())
    assert (beside(cells, "Seed"), beside(cells, "windcore release")) == ("7", __version__)
    stamp = dt.datetime.fromisoformat(beside(cells, "Time (UTC)") + "Z")
    assert abs(dt.datetime.now(dt.UTC) - stamp) < dt.timedelta(minutes=10)
    assert cells["B3"] == layout.UNCHANGED
    assert opened.charts("Index study") == 5
    shares = [done for _, done in opened.progress]
    assert len(shares) > 3
    assert shares == sorted(shares)

    opened.workbook.write(
        [Fill("data_record", record(YEARLY_SPEEDS[:5])), Fill("in_other_method", [["normal"]])]
    )
    stale = opened.saved()["Index study"]
    assert (stale["B3"], beside(stale, "Wind"), beside(stale, "Own curve")) == (
        layout.CHANGED,
        "changed",
        "same",
    )
    opened.run("calibrate-index")
    sheets = opened.saved()
    assert list(sheets) == ["Inputs", "Record", "Index study"]
    assert sheets["Index study"]["B3"] == layout.UNCHANGED
    left = [value for value in sheets["Index study"].values() if value == 2006 or "burn" in str(value)]
    assert left == [2006, "The last ten years' burn"]  # The outlook's first year, and a row of every run.
    assert opened.charts("Index study") == 4


def test_a_bad_input_leaves_the_workbook_as_it_was(open_workbook):
    opened = open_workbook()
    opened.workbook.write([Fill("data_record", record([-999.0]))])
    before = opened.saved(values=False)
    with pytest.raises(InputError, match=r"nothing was changed: speeds, row 2: .*-999"):
        opened.run("calibrate")
    assert opened.saved(values=False) == before


def test_a_users_own_sheet_is_never_replaced(open_workbook):
    opened = open_workbook(lambda workbook: workbook.add_worksheet("INDEX STUDY").write("A1", "mine"))
    page = Page("Index study", (Block(0, 0, [["ours"]], style.PLAIN),), (), ())
    before = opened.saved(values=False)
    with pytest.raises(InputError, match="rename it"):
        opened.workbook.write([Fill("in_seed", [[8.0]]), page])
    assert opened.saved(values=False) == before


def charted(*values, column=0):
    block = Block(0, column, [["x", "y"], *([1.0, value] for value in values)], style.PLAIN)
    plots = (
        Plot("line", "", "", "", 1, 1 + rows, column, (column + 1,), 0, 5) for rows in range(len(values))
    )
    return Page("Charted", (block,), tuple(plots), (9.0,))


def test_number_formats_reach_their_cells(open_workbook):
    opened = open_workbook()
    page = Page("Shown", (Block(0, 0, [[0.14]], style.PLAIN.showing(style.PERCENT)),), (), ())
    opened.workbook.write([Fill("notes", [["Date"], [36892.0]], (style.DATE,)), page])
    opened.saved(values=False)
    book = openpyxl.load_workbook(opened.folder / "saved.xlsx")
    cells = (book["Inputs"]["D1"], book["Inputs"]["D2"], book["Shown"]["A1"])
    assert [cell.number_format for cell in cells] == [style.GENERAL, style.DATE, style.PERCENT]


def test_words_among_numbers_are_given_room():
    table = [
        ["Measure", "Put", "Swap"],
        ["Gain", 1.5, 2.5],
        ["Verdict", "No", "Ends 13 years before the loan"],
    ]
    report = Report("", [Section("Hedges", table)], None)
    assert layout.lay_out(index_study.STUDY, report, {"in_seed": [[1.0]]}, dt.datetime.now()).widths[3] > 29


def test_values_that_do_not_fit_are_refused(open_workbook):
    with pytest.raises(InputError, match="do not fit notes"):
        open_workbook().workbook.write([Fill("notes", [[1.0]] * 7)])


def test_text_stays_text(open_workbook):
    opened, cells = open_workbook(), [[text] for text in AWKWARD_TEXT]
    opened.workbook.write([Fill("notes", cells), Page("Said", (Block(0, 0, cells, style.PLAIN),), (), ())])
    assert opened.workbook.read("notes") == cells
    assert list(opened.saved()["Said"].values()) == AWKWARD_TEXT


def test_a_study_names_what_the_workbook_lacks(open_workbook):
    with pytest.raises(InputError, match=r"lacks \(.*start from the hydro template"):
        open_workbook().run("calibrate-hydro")


def test_a_later_format_is_refused(open_workbook):
    def stamp(workbook):
        workbook.get_worksheet_by_name("Inputs").write("F1", 99)
        workbook.define_name("windcore_format", "=Inputs!$F$1")

    with pytest.raises(InputError, match="upgrade windcore"):
        open_workbook(stamp).run("calibrate")


def with_formulas(workbook):
    formulas = [
        "=PROJECT_IRR({1;2})",
        r"='C:\Users\Ann\windcore.xlam'!PROJECT_IRR({-1;2})",
        '="windcore.xlam!X"',
    ]
    sheet = workbook.add_worksheet("My sums")
    sheet.write_column("A1", formulas)
    sheet.write_string("A4", "=[1]!PROJECT_IRR(as text)")


def test_reprice_and_explain_give_each_errors_reason(open_workbook):
    opened = open_workbook(with_formulas)
    for outcome in (opened.run("reprice"), opened.run("explain", cell="'my sums'!$A$1")):
        (problem,) = outcome.problems
        assert (problem.sheet, problem.address, problem.code) == ("My sums", "A1", "#NUM!")
        assert "sign" in problem.reason
    assert opened.run("explain", cell="Inputs!A1").message.startswith("That cell shows no error.")


def test_repair_drops_another_machines_path_and_nothing_else(open_workbook):
    opened = open_workbook(with_formulas)
    opened.run("repair")
    formulas = [getattr(each, "text", each) for each in opened.saved(values=False)["My sums"].values()]
    assert formulas[:2] == ["=PROJECT_IRR({1;2})", "=PROJECT_IRR({-1;2})"]
    assert formulas[2:] == ['="windcore.xlam!X"', "=[1]!PROJECT_IRR(as text)"]


def test_explain_calculates_only_its_cell_and_reprice_only_its_workbook(tmp_path):
    opened = Opened("windows", write_workbook(tmp_path / "mine.xlsx", with_formulas))

    def calculations(command, **settings):
        opened.app._calls.clear()
        opened.run(command, **settings)
        return {call for call in opened.app._calls if "calculate" in call.lower()}

    assert calculations("explain", cell="My sums!A1") == {"WindcoreCalculateCell"}
    assert calculations("explain", cell="Inputs!A1") == set()
    for opened.app.calculation in ("automatic", "manual"):
        assert calculations("reprice") == {"WindcoreCalculate"}


def test_repair_renames_a_name_that_hides_a_function(open_workbook):
    def hiding(workbook):
        sheet = workbook.add_worksheet("Sums")
        sheet.write_column("A1", [-1, 2, "=PROJECT_IRR(project_irr)", '=SUM(Project_Irr)&"project_irr"'])
        workbook.define_name("project_irr", "=Sums!$A$1:$A$2")
        workbook.define_name("project_irr_range", "=Sums!$A$1")

    opened = open_workbook(hiding)
    assert "project_irr hid a function, and is now project_irr_range_" in opened.run("repair").message
    assert "project_irr" not in opened.workbook.names()
    assert list(opened.saved()["Sums"].values()) == [-1, 2, pytest.approx(1), "1project_irr"]


def test_share_writes_values(open_workbook):
    opened = open_workbook(
        lambda workbook: workbook.add_worksheet("Sums").write("A9", "=PROJECT_IRR({-1;2})")
    )
    opened.run("share")
    assert openpyxl.load_workbook(opened.folder / "out.xlsx")["Sums"]["A9"].value == pytest.approx(1)


@pytest.fixture
def excel(tmp_path, monkeypatch):
    """Press a button, on the system that `kind` names."""

    def press(kind, command, *answers, opened=None):
        opened = opened or Opened(kind, write_workbook(tmp_path / "mine.xlsx"))
        opened.app._answers[:] = answers
        monkeypatch.setattr(xw.Book, "caller", lambda: opened.book)
        monkeypatch.setattr(excel_host.install, "system", lambda: SYSTEMS[kind])
        excel_host.press(command)
        assert (opened.app.status_bar, opened.app.calculation, opened.app.screen_updating) == (
            False,
            "automatic",
            True,
        )
        return opened

    return press


@pytest.mark.parametrize("kind", ["windows", "macos"])
@pytest.mark.parametrize("rerun", [False, True])
def test_excel_failing_in_the_middle_of_a_write_undoes_it(tmp_path, kind, rerun):
    opened = Opened(kind, write_workbook(tmp_path / "mine.xlsx"))
    opened.workbook.write([Fill("notes", [[text] for text in AWKWARD_TEXT]), *[charted(1.0, 2.0)] * rerun])
    opened.book.sheets[0].range("D6").formula2 = "=2+2"
    opened.workbook = ExcelWorkbook(opened.book, on_windows=kind == "windows")
    before, charts = opened.saved(values=False), list(opened.book._charts.get("Charted", []))
    opened.app._fail_on = "Chart.set_x_axis_values"
    with pytest.raises(RuntimeError):
        opened.workbook.write([Fill("notes", [[5.0]]), charted(3.0, column=2)])
    assert (opened.saved(values=False), opened.book._charts.get("Charted", [])) == (before, charts)


def test_a_rerun_deletes_the_old_charts_and_no_others(tmp_path):
    opened = Opened("macos", write_workbook(tmp_path / "mine.xlsx"))
    opened.workbook.write([charted(1.0, 2.0)])
    opened.workbook.write([charted(3.0, 4.0, column=2)])
    assert opened.book._charts["Charted"] == ["$D$1:$D$2", "$D$1:$D$3"]


def test_a_fault_in_excel_is_one_plain_message(excel, tmp_path):
    opened = Opened("windows", write_workbook(tmp_path / "mine.xlsx"))
    opened.app._fail_on = "WindcoreCalculate"
    assert excel("windows", "reprice", opened=opened).app._alerts == [
        ("A fault in windcore, please report it (RuntimeError: Excel is busy)", "critical")
    ]


def test_the_add_in_call_that_failed_is_listed_before_what_follows_from_it(tmp_path):
    def follower_first(workbook):
        workbook.add_worksheet("Sums").write_column("B2", ["=B3+1", "=PROJECT_IRR({1;2})"])

    problems = Opened(
        "windows", write_workbook(tmp_path / "mine.xlsx", follower_first)
    ).workbook.recalculate()
    assert [problem.address for problem in problems] == ["B3", "B2"]


def test_a_button_shows_progress_writes_in_blocks_and_says_one_thing(excel, tmp_path):
    opened = Opened("windows", write_workbook(tmp_path / "mine.xlsx", speeds=YEARLY_SPEEDS))
    excel("windows", "calibrate", opened=opened)
    assert opened.app._calls.count("App.status_bar=") > 3
    assert opened.app._calls.count("Range.value=") < 0.6 * len(opened.saved(values=False)["Index study"])
    assert [mode for _, mode in opened.app._alerts] == ["info"]


def test_on_macos_reprice_opens_a_priced_copy(excel, tmp_path):
    opened = Opened("macos", write_workbook(tmp_path / "mine.xlsx", with_formulas))
    excel("macos", "reprice", str(tmp_path / "priced"), opened=opened)
    assert opened.app._books[-1].name == "priced.xlsx"
    assert openpyxl.load_workbook(tmp_path / "priced.xlsx", data_only=True)["My sums"][
        "A2"
    ].value == pytest.approx(1)
    assert "My sums!A1 #NUM!" in opened.app._alerts[0][0]


def test_a_new_file_never_takes_the_name_of_an_open_workbook(excel, tmp_path):
    opened = excel("macos", "reprice", str(tmp_path / "mine priced"))
    excel("macos", "reprice", str(tmp_path / "Mine Priced"), opened=opened)
    assert opened.app._asked[1] == str(tmp_path / "mine priced 2.xlsx")
    assert "is open; close it" in opened.app._alerts[-1][0]


@pytest.mark.parametrize(("kind", "repairs"), [("windows", True), ("macos", False)])
def test_new_opens_the_template_and_repairs_it_where_functions_work(excel, tmp_path, kind, repairs):
    opened = excel(kind, "new-hydro", str(tmp_path / "dam.xlsx"))
    assert opened.app._books[-1].name == "dam.xlsx"
    assert ("Range.formula2=" in opened.app._calls) == repairs


def test_a_cancelled_dialog_changes_and_says_nothing(excel, tmp_path):
    (tmp_path / "taken.xlsx").write_text("mine")
    assert excel("windows", "new-hedge", "").app._alerts == []
    excel("windows", "new-hedge", str(tmp_path / "taken.xlsx"), "no")
    assert (tmp_path / "taken.xlsx").read_text() == "mine"
