"""Release 1's own files open whole. The two smallest are committed, and the rest are read where they lie."""

from pathlib import Path

import pytest
from openpyxl.worksheet.cell_range import CellRange

from tests.released.corrections import CORRECTIONS
from tests.support.libreoffice import agree, stored_values
from xl_addin.cli import main
from xl_addin.headless import FileWorkbook, make_live, price, verify
from xl_addin.sharing.corrections import CORRECTED

COMMITTED = Path(__file__).parent / "1"
IN_PLACE = Path(__file__).resolve().parents[3] / "shared" / "released" / "1"
STUDIES = {
    "hedge": "index",
    "site": "site",
    "options": "weather",
    "revenue": "market",
    "hydro": "hydro",
    "finance": "bank",
}
TOLERANCE = 2e-5
"""Release 1 stopped its fits early enough for two processors to differ by 7e-6."""


def each(*names):
    quick = ("hydro", "portfolio")
    marked = [pytest.param(name, marks=() if name in quick else pytest.mark.slow) for name in names]
    return pytest.mark.parametrize("name", marked)


def released(name):
    for folder in (COMMITTED, IN_PLACE):
        if (path := folder / f"{name}.xlsx").exists():
            return path
    pytest.skip("needs release 1's workbooks in ../shared/released, which are not shipped")


def unexplained(copy):
    return [difference for difference in verify(copy) if difference.where != CORRECTED]


def assert_as_released(name, path):
    before, after = stored_values(released(name)), stored_values(path)
    changed = {at for at in before | after if not agree(before.get(at), after.get(at), TOLERANCE)}
    for correction, ranges in CORRECTIONS.get(name, {}).items():
        areas = list(map(CellRange, ranges))
        explained = {at for at in changed if any(at[0] == area.title and at[1] in area for area in areas)}
        assert explained, f"nothing shows the correction: {correction}"
        changed -= explained
    assert [(at, before.get(at), after.get(at)) for at in sorted(changed)[:20]] == []


@each("portfolio", "examples", *STUDIES)
def test_a_workbook_prices_to_the_same_numbers(name, tmp_path):
    assert price(released(name), tmp_path / "priced.xlsx", recalculate_all=True).problems == ()
    assert_as_released(name, tmp_path / "priced.xlsx")


@each("portfolio", *STUDIES)
def test_a_shared_copy_verifies_and_goes_live(name, tmp_path):
    copy = released(f"{name}_shared")
    assert unexplained(copy) == []
    assert make_live(copy, tmp_path / "live.xlsx").problems == ()
    assert_as_released(name, tmp_path / "live.xlsx")


@each(*STUDIES)
def test_its_study_runs(name, tmp_path):
    target = tmp_path / "studied.xlsx"
    assert main(["run", f"calibrate-{STUDIES[name]}", str(released(name)), "-o", str(target)]) == 0
    sheets = [{sheet for sheet, _ in stored_values(path)} for path in (released(name), target)]
    assert sheets[0] < sheets[1]


@pytest.mark.parametrize("command", ["reprice", "repair", "share", "share-without-data"])
def test_a_command_runs(command, tmp_path):
    source, target = released("portfolio"), tmp_path / "out.xlsx"
    assert main(["run", command, str(source), "-o", str(target)]) == 0
    assert FileWorkbook(target).read("check_master") == FileWorkbook(source).read("check_master")


@pytest.mark.slow
def test_a_record_is_imported_into_the_hedge_workbook(shared_data, tmp_path):
    record, target = shared_data / "test-only" / "ie_wind_daily.csv.gz", tmp_path / "belmullet.xlsx"
    flags = [
        "--column",
        "belmullet",
        "--unit",
        "m/s",
        "--height",
        "10",
        "--into",
        str(released("hedge")),
        "-o",
        str(target),
    ]
    assert main(["import", str(record), *flags]) == 0
    assert len(FileWorkbook(target).read("data_record")) > 57 * 365


@pytest.mark.slow
def test_a_tax_rate_that_the_old_finance_workbook_pairs_with_its_preset_is_named(tmp_path, capsys):
    command = [
        "price",
        str(released("finance")),
        "-o",
        str(tmp_path / "out.xlsx"),
        "--set",
        "operating_tax_rate=12.5%",
    ]
    assert main(command) == 0
    assert "relieved at the preset's 0.25" in "".join(capsys.readouterr())
    assert main([*command, "--set", "financial_tax_rate=12.5%"]) == 0
    assert "preset's" not in "".join(capsys.readouterr())
    assert FileWorkbook(tmp_path / "out.xlsx").read("out_equity_irr") == [[pytest.approx(0.1189, abs=5e-5)]]
