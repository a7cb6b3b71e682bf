"""The hedge template and its study, on records pasted over the sample."""

import numpy as np
import pytest

from tests.support.templates import build, priced, study_tables, values
from windcore import samples
from workbooks.hedge.terms import DEFAULTS
from xl_addin.cells import to_cells
from xl_addin.commands.studies.index import STUDY
from xl_addin.headless import FileWorkbook

AT_HUB = {"in_hub_height": None, "in_measured_height": None, "in_losses": None}


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    return build("hedge", tmp_path_factory)


def rows(speeds):
    return to_cells(speeds.rename_axis("Date").reset_index(name="Speed"))


def test_the_reference_values_from_a_pasted_hourly_record(built):
    book = priced(built, data_record=rows(samples.la_haute_borne_hourly()), in_method="burn", **AT_HUB)
    figures = values(book, "out_years", "out_capacity_factor", "out_deviation", "out_pure_put", "out_put")
    assert figures == pytest.approx([21, 0.22036, 8.9105, 3.7224, 5.2168], rel=5e-5)
    revenue = 0.22036 * 8 * 8766 * 83.8
    assert values(book, "out_billed") == pytest.approx([0.052168 * revenue * 1.09 / 0.75], rel=2e-4)
    assert values(book, "check_master") == ["OK"]


def test_blank_terms_take_their_defaults_on_the_sheets_and_in_the_study(built):
    """The sample is rounded to 1 mm/s, which moves the last digit of the reference values."""
    blanks = {f"in_{name}": None for name in DEFAULTS}
    book = priced(built, in_within_day=False, **AT_HUB, **blanks)
    assert values(book, "out_deviation", "out_pure_put") == pytest.approx([9.8935, 3.9469], abs=2e-4)
    loaded, chosen, swap = values(book, "out_put", "out_premium", "out_swap")
    assert loaded == chosen
    assert swap == pytest.approx(0.38532 * 9.8935 / np.sqrt(3), abs=2e-4)
    tables = study_tables(STUDY, book)
    assert dict(tables["The put under the bootstrap, burn method"])["Premium"] == pytest.approx(
        5.8362, abs=1e-3
    )
    normal = dict(tables["The put under the bootstrap, normal method"])
    assert [normal["Premium"], normal["Low"]] == values(book, "out_premium", "out_low")


def test_a_short_record_and_a_collar_with_one_strike_blank(built):
    record = rows(samples.la_haute_borne_daily()["2010":"2015"])
    collar = {"in_contract": "collar", "in_put_strike": 95.0, "in_call_strike": None}
    book = priced(built, data_record=record, in_method="burn", **collar)
    assert values(book, "out_years", "check_master") == [6, "OK, with alerts"]
    assert dict(book.read("width_option")) == {"Width": 5.5}
    grid = study_tables(STUDY, book)["Premium by strike and term, burn method"]
    at_95 = next(row for row in grid if row[0] == 95)
    assert [at_95[3]] * 2 == pytest.approx(values(book, "out_collar", "out_premium"))
    assert {row[-1] for row in grid} == {"10 years", ""}


def test_rows_of_the_sample_left_under_a_shorter_record_fail_the_check(built):
    own = rows(samples.la_haute_borne_daily()["2009":"2012"].shift(4383, "D"))
    left = [row[:2] for row in FileWorkbook(built).read("data_record")[len(own) :]]
    assert values(priced(built, data_record=own + left, in_method="burn"), "check_master") == ["FAILED"]
