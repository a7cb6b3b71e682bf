import math
import re
import zipfile
from dataclasses import replace

import openpyxl
import pytest
import pyxirr

import workbooks
from tests.support.libreoffice import differences, recalculated
from tests.support.templates import build, filled, value
from windcore.checks import key
from windcore.finance import Loan, example_project, key_figures, reports, run_model
from windcore.finance.tables import ROW_TYPES, inputs_of, setting_names
from windcore.samples.portfolio import portfolio_indexes
from workbooks.finance.units import MONEY_AXIS
from xl_addin.cells.columns import header_key
from xl_addin.headless.file_book import FileWorkbook
from xl_addin.sharing.share import share

LOANS = [
    ["Name", "Kind", "Rate", "Share", "Years", "Payments a year", "Issue price", "Guarantee", "Borrower"],
    ["Bond", "bond", 0.03, 0.3, 15, 2, 0.95, 500_000, None],
    [None] * 9,
    ["Indexed", "indexed", 0.02, 0.1, 45, 1, None, None, None],
    ["Sweep", "sweep", 0.06, 0.2, None, None, None, None, None],
    ["Personal", "annuity", 0.05, 0.5, 10, 12, None, None, "owner"],
]


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    """The template less its hedge sheets, which are slow and have a test of their own."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("workbooks.finance.hedge.build", lambda *_: None)
        return build("finance", tmp_path_factory)


def failed_checks(book, path):
    book.save_copy(path)
    rows = openpyxl.load_workbook(path, data_only=True, read_only=True)["Checks"].iter_rows(values_only=True)
    return [row[1] for row in rows if "FAILED" in row and row[1] != "All checks"]


@pytest.fixture(scope="module")
def member(built):
    """As far from the default as the inputs go."""
    return filled(
        built,
        in_owner="cooperative member",
        in_total_shares=1000.0,
        in_loans=[[float(cell) if type(cell) is int else cell for cell in row] for row in LOANS],
        in_life=40.0,
        in_commissioning_month=4.0,
        in_operating_tax_rate=0.2,
        in_payout=0.5,
        in_discount_rate=0.0,
        in_money_unit="millions",
        in_price_unit="cents per kWh",
    )


def test_the_default_case_is_the_example_and_every_input_is_on_a_sheet(built):
    book, figures = FileWorkbook(built), key_figures(run_model(example_project()))
    assert book.recalculate() == []
    assert value(book, "check_master") == "OK"
    assert value(book, "out_equity_irr") == pytest.approx(figures.equity_irr)
    assert value(book, "out_equity_npv") == pytest.approx(figures.equity_npv / 1000)
    assert {row[0] for row in book.read("model_settings")} <= set(setting_names())
    for table, kind in ROW_TYPES.items():
        assert {header_key(cell) for cell in book.read(f"in_{table}")[0]} & set(inputs_of(kind))


def test_the_charts_axes_follow_the_unit_of_money(built):
    assert (
        f"={openpyxl.load_workbook(built, read_only=True).defined_names['money_label'].value}" == MONEY_AXIS
    )


def test_the_model_is_called_once(built):
    with zipfile.ZipFile(built) as package:
        sheets = "".join(
            package.read(name).decode() for name in package.namelist() if "worksheets/sheet" in name
        )
    assert re.findall(r"(?:FINANCE|PROJECT)_\w+(?=\()", sheets) == ["FINANCE_MODEL"]


def test_a_preset_added_rows_and_display_units_reach_the_reports(member):
    project = example_project("cooperative member")
    rows = [dict(zip(map(key, LOANS[0]), row, strict=True)) for row in LOANS[1:] if row[0]]
    project = replace(
        project,
        owner=replace(project.owner, share_mwh=None, total_shares=1000),
        loans=[Loan(**{name: cell for name, cell in row.items() if cell is not None}) for row in rows],
        life=40,
        commissioning_month=4,
        tax=replace(project.tax, operating_tax_rate=0.2),
        financing=replace(project.financing, payout=0.5),
    )
    results = run_model(project)
    assert member.recalculate() == []
    assert value(member, "out_equity_npv") == pytest.approx(
        pyxirr.xnpv(0.08, project.timeline.dates, results.equity_flows[0])
    )
    assert value(member, "out_project_npv") == pytest.approx(results.project_flows.sum() / 1e6)
    assert value(member, "out_debt") == pytest.approx(0.6 * 79.981965)
    assert value(member, "out_cost_of_energy") == pytest.approx(key_figures(results).cost_of_energy / 10)
    assert value(member, "check_master") == "OK, with alerts"  # The indexed loan outlasts the farm.


@pytest.mark.libreoffice
def test_libreoffice_agrees_on_the_shared_copy(member, tmp_path):
    member.save_copy(tmp_path / "member.xlsx")
    share(tmp_path / "member.xlsx", tmp_path / "shared.xlsx")
    (theirs,) = recalculated([tmp_path / "shared.xlsx"], tmp_path / "office")
    assert differences(tmp_path / "shared.xlsx", theirs, tolerance=1e-6) == []


def test_a_farm_without_debt_has_no_ratios_and_no_errors(built):
    book = filled(
        built, in_loans=[["Name"]], in_owner="individual", in_target_irr=None, in_rotor_diameter=None
    )
    assert book.recalculate() == []
    assert [value(book, name) for name in ("out_minimum_dscr", "out_target_price", "check_master")] == [
        "n/a",
        "n/a",
        "OK",
    ]


def test_the_checks_catch_a_wrong_engine(built, tmp_path, monkeypatch):
    def wrong_figures(results):
        right = key_figures(results)
        names = ("project_npv", "project_irr", "equity_npv", "equity_irr", "llcr", "budget", "minimum_dscr")
        return replace(right, **{name: 1.001 * getattr(right, name) for name in names})

    def wrong_years(results, right=reports.yearly_table):
        table = right(results)
        table.loc[5, ["Tax", "Debt"]] += 10
        return table

    monkeypatch.setattr(reports, "key_figures", wrong_figures)
    monkeypatch.setattr(reports, "yearly_table", wrong_years)
    failed = failed_checks(filled(built, in_target_irr=None), tmp_path / "wrong.xlsx")
    assert [" ".join(label.split()[:2]) for label in failed] == [
        "Project NPV", "Project IRR", "Equity NPV", "Equity IRR", "Minimum DSCR", "LLCR is", "The budget",
        "Sources equal", "Profit is", "Closing cash", "The balance",
    ]  # fmt: skip


def test_a_refused_input_shows_as_an_error_and_fails_the_master_check(built):
    book = filled(built, in_equity=1e6)
    assert "do not add up" in value(book, "model").reason
    assert value(book, "check_master") == "FAILED"
    assert not isinstance(value(book, "out_equity_irr"), float)


def test_a_larger_shorter_lived_farm_with_a_pasted_index_and_fewer_hedges(tmp_path):
    workbooks.build("finance", tmp_path / "finance.xlsx")
    record = portfolio_indexes()["Haute Borne ERA5"].dropna().iloc[-8:]
    book = filled(
        tmp_path / "finance.xlsx",
        in_turbines=12.0,
        in_yield_mwh=180_000.0,
        in_life=20.0,
        in_hedge_paths=200.0,
        in_hedges=[["Contract", "Strike"], ["swap", 100.0]],
        data_hedge_index=[["Year", "Index"], *([float(year), index] for year, index in record.items())],
    )
    assert book.recalculate() == []
    assert value(book, "check_master").startswith("OK")
    assert value(book, "hedge_deviation") == pytest.approx(math.hypot(record.std(), 3, 3.5) / 100)
