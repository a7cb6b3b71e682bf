"""Defined names that hide one of the add-in's functions in Excel."""

import pytest

from tests.released.test_workbooks import released
from xl_addin.cli import main
from xl_addin.headless import FileWorkbook, price
from xl_addin.headless.prefixes import with_names_changed


def test_only_our_own_name_changes_in_a_formula():
    formula = '=DAILY_PUT(Daily_Put,Sheet1!daily_put,[0]!daily_put,[2]!daily_put,"daily_put",daily_puts)'
    renamed = '=DAILY_PUT(new,Sheet1!new,[0]!new,[2]!daily_put,"daily_put",daily_puts)'
    assert with_names_changed(formula, {"daily_put": "new"}) == renamed


@pytest.mark.slow
def test_price_reports_them_in_release_1s_options_and_repair_renames_them(tmp_path):
    source, repaired = released("options"), tmp_path / "repaired.xlsx"
    notes = [note for note in price(source, tmp_path / "priced.xlsx").notes if "hides the function" in note]
    assert [note.split()[2] for note in notes] == ["daily_grid", "daily_put"]
    assert main(["run", "repair", str(source), "-o", str(repaired)]) == 0
    before, after = FileWorkbook(tmp_path / "priced.xlsx"), FileWorkbook(repaired)
    assert before.names() ^ after.names() == {
        "daily_grid",
        "daily_grid_range",
        "daily_put",
        "daily_put_range",
    }
    assert after.read("check_master") == before.read("check_master")
    assert after.read("daily_put_range")[0] == before.read("daily_put")[0]
