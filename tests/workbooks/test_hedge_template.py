"""The hedge template and its study, on records pasted over the sample."""

import datetime as dt

import numpy as np
import pandas as pd
import pytest

from tests.support.templates import build, fill, filled, priced, study_tables, value, values
from windcore import hedging, samples
from workbooks.hedge.terms import DEFAULTS
from workbooks.kit.validation import serial
from xl_addin.cells import to_cells
from xl_addin.commands.studies.index import STUDY

AT_HUB = {"in_hub_height": None, "in_measured_height": None, "in_losses": 0.0}


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    return build("hedge", tmp_path_factory)


def rows(speeds):
    return to_cells(speeds.rename_axis("Date").reset_index(name="Speed"))


def said(book):
    return " ".join(sentence for (sentence,) in book.read("check_sentences") if sentence)


@pytest.mark.slow
def test_the_reference_values_from_a_pasted_hourly_record(built):
    book = priced(built, data_record=rows(samples.la_haute_borne_hourly()), in_method="burn", **AT_HUB)
    figures = values(book, "out_years", "out_capacity_factor", "out_deviation", "out_pure_put", "out_put")
    assert figures == pytest.approx([21, 0.22036, 8.9105, 3.7224, 5.2168], rel=5e-5)
    revenue = 0.22036 * 8 * 8766 * 83.8
    assert values(book, "out_billed") == pytest.approx([0.052168 * revenue * 1.09 / 0.75], rel=2e-4)
    assert "The index falls 0.56 points a year. Price with the drift method." in said(book)
    assert "more than its premium of 5.22" in said(book)


def test_blank_terms_take_their_defaults_on_the_sheets_and_in_the_study(built):
    """The reference gives a deviation of 9.8935, and so a normal put of 3.192 / 6.6 of that."""
    book = priced(built, in_within_day=False, **AT_HUB, **{f"in_{name}": None for name in DEFAULTS})
    assert values(book, "out_deviation", "out_normal_premium") == pytest.approx([9.8935, 4.785], abs=1e-3)
    tables = study_tables(STUDY, book)
    index = np.array([row[1] for row in tables["Production index"][1:]])
    drift, recent = (
        hedging.put_premium(index, method="drift", confidence=0.65),
        np.maximum(100 - index[-10:], 0).mean(),
    )
    assert values(book, "out_premium", "out_put", "out_recent_burn") == pytest.approx([drift, drift, recent])
    _, chosen, normal, burn = tables["The put, in points a year"]
    assert [chosen[1], normal[1], burn[2]] == pytest.approx([drift, 4.785, recent], abs=1e-3)
    assert [row[:2] for row in tables["Back-test"][1:]] == [[method, 4] for method in hedging.METHODS]


def test_a_short_record_and_a_collar_with_one_strike_blank(built):
    record = rows(samples.la_haute_borne_daily()["2010":"2015"])
    collar = {"in_contract": "collar", "in_put_strike": 95.0, "in_call_strike": None}
    book = priced(built, data_record=record, in_method="burn", **collar)
    assert values(book, "out_years", "check_master", "collar_width") == [6, "OK, with alerts", 5.5]
    assert values(book, "backtest", "in_site") == ["No back-test", None]
    grid = study_tables(STUDY, book)["Premium by strike and term, burn method"]
    at_95 = next(row for row in grid if row[0] == 95)
    assert [at_95[3]] * 2 == pytest.approx(values(book, "out_collar", "out_premium"))
    assert {row[-1] for row in grid} == {"10 years", ""}


def test_a_first_year_a_break_and_a_strike_on_the_expected_level(built):
    years = {
        "in_first_year": 2003.0,
        "in_break_date": float(serial(dt.date(2010, 1, 1))),
        "in_break_size": -0.1,
    }
    book = priced(built, in_strike=95.0, in_strike_basis="expected", in_cap=15.0, **years)
    tables = study_tables(STUDY, book)
    record = pd.DataFrame(tables["Production index"][1:], columns=tables["Production index"][0]).set_index(
        "Year"
    )
    used = record.loc[2003:].mul(np.where(record.loc[2003:].index < 2010, 0.9, 1), axis=0)
    law = hedging.fit_law(100 * used["Index"] / used["Index"].mean(), "drift")
    premium = hedging.price(hedging.put(0.95 * law.means(3).mean(), 15), law)
    assert values(book, "out_years", "out_premium") == pytest.approx([17, premium])
    assert value(book, "out_output") == pytest.approx(used["MWh"].mean(), rel=1e-3)
    assert tables["The put, in points a year"][1][1] == pytest.approx(premium)
    assert value(book, "check_master") != "FAILED"


@pytest.mark.slow
def test_slips_that_once_gave_a_wrong_number_under_ok(built):
    book = filled(built)
    curve = book.read("in_own_curve")
    for slip, named in (
        ({"in_cap": 0.15}, "Cap"),
        ({"in_turbines": None}, "Turbines"),
        *(
            (
                {
                    "in_curve": "Own curve",
                    "in_own_curve": [curve[0], *([v, kw * unit] for v, kw in curve[1:] if v)],
                },
                "Own curve",
            )
            for unit in (0.001, 1000)
        ),
    ):
        before = {name: book.read(name) or None for name in slip}
        fill(book, **slip)
        book.recalculate()
        assert value(book, "check_master") == "FAILED"
        assert named in value(book, "check_list")
        fill(book, **before)


@pytest.mark.slow
def test_shannon_in_the_wrong_unit_is_never_ok(built, shared_data):
    speeds = pd.read_csv(shared_data / "test-only" / "ie_wind_daily.csv.gz", index_col=0, parse_dates=True)
    shannon, book = speeds["shannon"]["2005":"2024"], filled(built, in_measured_height=10.0)
    for factor in (3.6, 3600 / 1852):
        fill(book, data_record=rows(shannon * factor), in_speed_unit="m/s")
        book.recalculate()
        assert "Set Speed unit" in said(book)
    fill(book, in_speed_unit="knots")
    assert book.recalculate() == []
    assert value(book, "out_output") == pytest.approx(15_450, abs=1)
    assert "Set Speed unit" not in said(book)


def test_rows_of_the_sample_left_under_a_shorter_record_fail_the_check(built):
    own = rows(samples.la_haute_borne_daily()["2009":"2012"].shift(4383, "D"))
    left = [row[:2] for row in filled(built).read("data_record")[len(own) :]]
    assert values(priced(built, data_record=own + left, in_method="burn"), "check_master") == ["FAILED"]
