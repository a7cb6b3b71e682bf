import re
from dataclasses import replace

import openpyxl
import pytest
import pyxirr

from tests.support.libreoffice import differences, recalculated, stored_values
from tests.support.templates import build, fill, filled, priced, value
from windcore.finance import Loan, key_figures, project_from_tables, reports, run_model
from windcore.finance.examples import OWNER_PRESETS
from windcore.finance.tables import ROW_TYPES, inputs_of, setting_names
from windcore.samples.portfolio import portfolio_indexes
from workbooks.finance.sample import sample_tables
from workbooks.finance.units import MONEY_AXIS
from xl_addin.cells.columns import header_key
from xl_addin.headless.file_book import FileWorkbook
from xl_addin.sharing.share import share

pytestmark = pytest.mark.slow

LOANS = [
    {"name": "Bond", "kind": "bond", "rate": 0.03, "share": 0.3, "years": 15, "payments_a_year": 2,
     "issue_price": 0.95, "guarantee": 500_000},
    {},
    {"name": "Indexed", "kind": "indexed", "rate": 0.02, "share": 0.1, "years": 45},
    {"name": "Ours", "kind": "sweep", "rate": 0.07, "share": 0.5, "rank": "shareholder"},
    {"name": "Sweep", "kind": "sweep", "rate": 0.06, "share": 0.2, "rank": "junior"},
    {"name": "Personal", "kind": "annuity", "rate": 0.05, "share": 0.5, "years": 10, "borrower": "owner"},
]  # fmt: skip


def table(path, name, rows):
    """`rows` under the headers of an input table."""
    headers = FileWorkbook(path).read(name)[0]
    cells = [[row.get(header_key(header)) for header in headers] for row in rows]
    return [headers, *([float(cell) if type(cell) is int else cell for cell in row] for row in cells)]


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    return build("finance", tmp_path_factory)


def said(book):
    book.recalculate()
    return " ".join(sentence for (sentence,) in book.read("check_sentences") if sentence)


def failed_checks(book, path):
    book.recalculate()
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
        in_loans=table(built, "in_loans", LOANS),
        in_life=40.0,
        in_commissioning_month=4.0,
        in_operating_tax_rate=0.2,
        in_payout=0.5,
        in_periods="quarters",
        in_hedge="none",
        in_hedge_paths=200.0,
        in_discount_rate=0.0,
        in_money_unit="millions",
        in_price_unit="cents per kWh",
    )


def test_the_default_case_is_the_example_and_every_input_is_on_a_sheet(built):
    book, figures = FileWorkbook(built), key_figures(run_model(project_from_tables(**sample_tables())))
    assert book.recalculate() == []
    assert value(book, "check_master") == "OK"
    assert value(book, "out_equity_irr") == pytest.approx(figures.equity_irr)
    assert value(book, "out_equity_npv") == pytest.approx(figures.equity_npv / 1000)
    shown = {re.sub(r"_\d+$", "", row[0]) for row in book.read("model_settings")}
    assert set(setting_names()) - shown == {
        "uncertainty",
        "repayment",
        "debt_share",
        "hedge_tick",
        "hedge_index",
    }
    for table, kind in ROW_TYPES.items():
        assert {header_key(cell) for cell in book.read(f"in_{table}")[0]} >= set(inputs_of(kind))


def test_the_charts_axes_follow_the_unit_of_money(built):
    assert (
        f"={openpyxl.load_workbook(built, read_only=True).defined_names['money_label'].value}" == MONEY_AXIS
    )


def test_a_preset_added_rows_and_display_units_reach_the_reports(member):
    tables = sample_tables()
    tables["settings"] |= {name: values[-1] for name, values in OWNER_PRESETS.items()}
    tables["settings"] |= {
        "owner": "cooperative member",
        "periods": "quarters",
        "hedge": "none",
        "commissioning_month": 4,
    }
    project = project_from_tables(**tables)
    project = replace(
        project,
        owner=replace(project.owner, share_mwh=None, total_shares=1000),
        loans=[Loan(**row) for row in LOANS if row],
        life=40,
        tax=replace(
            project.tax, operating_tax_rate=0.2, financial_tax_rate=None
        ),  # It follows the rate typed.
        financing=replace(project.financing, payout=0.5),
    )
    results = run_model(project)
    assert member.recalculate() == []
    assert value(member, "out_equity_npv") == pytest.approx(
        pyxirr.xnpv(0.08, project.timeline.dates, results.equity_flows[0])
    )
    assert value(member, "out_project_npv") == pytest.approx(results.project_flows.sum() / 1e6)
    assert value(member, "out_debt") == pytest.approx(0.4 * results.plan.budget.total / 1e6)
    assert value(member, "out_cost_of_energy") == pytest.approx(key_figures(results).cost_of_energy / 10)
    assert value(member, "check_master") == "OK, with alerts"  # The indexed loan outlasts the farm.


@pytest.mark.libreoffice
def test_libreoffice_agrees_on_the_shared_copy(member, tmp_path):
    member.save_copy(tmp_path / "member.xlsx")
    share(tmp_path / "member.xlsx", tmp_path / "shared.xlsx")
    (theirs,) = recalculated([tmp_path / "shared.xlsx"], tmp_path / "office")
    assert differences(tmp_path / "shared.xlsx", theirs, tolerance=1e-6) == []


def test_a_farm_without_debt_has_no_ratios_and_no_errors(built):
    book = filled(built, in_loans=table(built, "in_loans", []), in_owner="individual", in_rotor_diameter=None)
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

    def wrong_years(results, detail, right=reports.yearly_table):
        table = right(results, detail)
        table.loc[5, ["Tax", "Tax paid", "Debt"]] += 10
        return table

    monkeypatch.setattr(reports, "key_figures", wrong_figures)
    monkeypatch.setattr(reports, "yearly_table", wrong_years)
    failed = failed_checks(filled(built), tmp_path / "wrong.xlsx")
    assert [" ".join(label.split()[:2]) for label in failed] == [
        "Project NPV", "Project IRR", "Equity NPV", "Equity IRR", "Minimum DSCR", "LLCR is", "The budget",
        "Profit is", "Closing cash", "The balance",
    ]  # fmt: skip


def test_a_refused_input_shows_as_an_error_and_fails_the_master_check(built):
    book = filled(built, in_equity=1e6)
    assert "do not add up" in value(book, "model").reason
    assert value(book, "check_master") == "FAILED"
    assert not isinstance(value(book, "out_equity_irr"), float)


def test_a_larger_yearly_farm_with_its_own_index_and_six_hedges(built, tmp_path):
    record = portfolio_indexes()["Haute Borne ERA5"].dropna().iloc[-10:]
    book = priced(
        built,
        in_turbines=12.0,
        in_yield_mwh=210_000.0,
        in_periods="calendar years",
        in_day_count="30/360",
        in_target_irr=0.1,
        in_hedges=table(
            built, "in_hedges", [{"contract": "put", "strike": strike} for strike in range(90, 96)]
        ),
        data_hedge_index=[["Year", "Index"], *([float(year), index] for year, index in record.items())],
    )
    assert value(book, "check_master").startswith("OK")
    assert value(book, "in_project_name") == "Wind farm"
    assert 50 < value(book, "out_target_price") < 80
    book.save_copy(tmp_path / "six.xlsx")
    assert "Put 95" in stored_values(tmp_path / "six.xlsx").values()


def test_slips_are_named(built):
    book = filled(built, in_turbines=5.0, in_hedge_basis_risk=0.03, in_hedge_yield_error=0.035)
    rows = book.read("data_hedge_index")
    rows[1:11] = [[year, 90.0 + place] for place, (year, _) in enumerate(rows[1:11])]
    fill(book, data_hedge_index=rows)
    sentences = said(book)
    for part in ("Basis risk (sheet", "Yield error (sheet", "The capacity factor is", "Hedge index"):
        assert part in sentences
    assert "Inflation (sheet Project) is blank" in said(filled(built, in_inflation=None))
