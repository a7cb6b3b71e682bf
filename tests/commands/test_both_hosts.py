"""One suite of commands, over the file and over xlwings as on Windows and on macOS."""

import datetime as dt
import zipfile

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
from xl_addin.excel import host as excel_host
from xl_addin.excel.workbook import ExcelWorkbook
from xl_addin.headless.workbook import FileWorkbook
from xl_addin.workbook import Block, Fill, Page

YEARLY_SPEEDS = (7.0, 8.0, 7.5, 6.5, 8.5, 7.25)
V80_KW = np.array([460, 696, 578, 371, 846, 519])
AWKWARD_TEXT = ["=1+1", '<b>&"', "风电场", "007", "1e5", "'quoted"]


def record(speeds):
    days = np.arange("2001", str(2001 + len(speeds)), dtype="datetime64[D]")
    years = days.astype("datetime64[Y]").astype(int) - 31
    return [["Date", "Speed"], *([36892.0 + day, speeds[year]] for day, year in enumerate(years))]


def write_workbook(path, extra=lambda workbook: None):
    """A user's own workbook, with the index study's names on it."""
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
        for row, cells in enumerate(record(YEARLY_SPEEDS)):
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
        """Each sheet's cells, as a second reader finds them in a saved copy."""
        path = self.folder / "saved.xlsx"
        self.workbook.save_copy(path)
        if values:
            priced = FileWorkbook(path)
            priced.recalculate()
            priced.save_copy(path)
        return {
            sheet.title: {
                cell.coordinate: cell.value for row in sheet.rows for cell in row if cell.value is not None
            }
            for sheet in openpyxl.load_workbook(path, data_only=values)
        }

    def charts(self, sheet):
        if self.kind != "file":
            return len(self.book._charts.get(sheet, []))
        self.workbook.save_copy(self.folder / "charts.xlsx")
        return sum("charts/chart" in name for name in zipfile.ZipFile(self.folder / "charts.xlsx").namelist())


@pytest.fixture(params=["file", "windows", "macos"])
def open_workbook(request, tmp_path):
    return lambda *extra: Opened(request.param, write_workbook(tmp_path / "mine.xlsx", *extra))


def beside(cells, label, across=1):
    address = next(address for address, value in cells.items() if value == label)
    return cells.get(f"{chr(ord(address[0]) + across)}{address[1:]}")


def test_calibrate_writes_the_study_and_records_its_run(open_workbook):
    opened = open_workbook()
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


def test_a_changed_input_shows_and_a_rerun_clears_what_is_left_over(open_workbook):
    opened = open_workbook()
    opened.run("calibrate-index")
    opened.workbook.write(
        [Fill("data_record", record(YEARLY_SPEEDS[:5])), Fill("in_other_method", [["normal"]])]
    )
    stale = opened.saved()["Index study"]
    assert (stale["B3"], beside(stale, "data_wind", 2), beside(stale, "in_seed", 2)) == (
        layout.CHANGED,
        "changed",
        "same",
    )
    opened.run("calibrate-index")
    sheets = opened.saved()
    assert list(sheets) == ["Inputs", "Record", "Index study"]
    assert sheets["Index study"]["B3"] == layout.UNCHANGED
    assert not [value for value in sheets["Index study"].values() if value == 2006 or "burn" in str(value)]
    assert opened.charts("Index study") == 4


def test_a_bad_input_leaves_the_workbook_as_it_was(open_workbook):
    opened = open_workbook()
    opened.workbook.write([Fill("in_confidence", [[65.0]])])
    before = opened.saved(values=False)
    with pytest.raises(InputError, match="nothing was changed: confidence must be a fraction"):
        opened.run("calibrate")
    assert opened.saved(values=False) == before


def test_a_users_own_sheet_is_never_replaced(open_workbook):
    opened = open_workbook(lambda workbook: workbook.add_worksheet("INDEX STUDY").write("A1", "mine"))
    page = Page("Index study", (Block(0, 0, [["ours"]], style.PLAIN),), (), ())
    before = opened.saved(values=False)
    with pytest.raises(InputError, match="rename it"):
        opened.workbook.write([Fill("in_seed", [[8.0]]), page])
    assert opened.saved(values=False) == before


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
    workbook.add_worksheet("My sums").write_column("A1", formulas)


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
    assert formulas == ["=PROJECT_IRR({1;2})", "=PROJECT_IRR({-1;2})", '="windcore.xlam!X"']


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
        monkeypatch.setattr(excel_host.install, "system", lambda: "win32" if kind == "windows" else "darwin")
        excel_host.press(command)
        assert (opened.app.status_bar, opened.app.calculation, opened.app.screen_updating) == (
            False,
            "automatic",
            True,
        )
        return opened

    return press


@pytest.mark.parametrize("rerun", [False, True])
def test_excel_failing_in_the_middle_of_a_write_undoes_it(excel, rerun):
    opened = excel("windows", "calibrate" if rerun else "reprice")
    before, charts = opened.saved(values=False), opened.charts("Index study")
    opened.app._fail_on = "Chart.set_x_axis_values"
    excel("windows", "calibrate", opened=opened)
    assert (opened.saved(values=False), opened.charts("Index study")) == (before, charts)
    assert opened.app._alerts[-1] == (
        "A fault in windcore, please report it (RuntimeError: Excel is busy)",
        "critical",
    )


def test_a_failed_fill_is_undone(excel):
    opened = excel("windows", "reprice")
    before = opened.saved(values=False)
    opened.app._fail_on = "Sheets.add"
    with pytest.raises(RuntimeError):
        opened.workbook.write([Fill("data_record", record([5.0])), Page("New", (), (), ())])
    assert opened.saved(values=False) == before


def test_a_button_shows_progress_writes_in_blocks_and_says_one_thing(excel):
    opened = excel("windows", "calibrate")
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
