"""What the engine's packages share: checks, records, model tables and file writing."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, strategies as st

from windcore import checks, model_table
from windcore.errors import InputError, LimitError
from windcore.files import replacing
from windcore.records import clean_record

HOURS = pd.date_range("2020-01-01", periods=6, freq="h")


@pytest.mark.parametrize("check", [checks.fraction, checks.probability, checks.rate])
def test_a_percentage_where_a_fraction_is_due_says_so(check):
    with pytest.raises(InputError, match=r"must be a fraction, not 65: for 65% give 0\.65"):
        check("confidence", 65)


@pytest.mark.parametrize("value", [True, "1", None, np.nan, np.inf, 1e31])
def test_a_number_is_finite_and_no_boolean(value):
    with pytest.raises(InputError):
        checks.number("x", value)


@pytest.mark.parametrize(
    ("check", "value"),
    [
        (lambda value: checks.number("x", value, minimum=1), 0.9999999),
        (lambda value: checks.whole("x", value), 0.9999999),
        (lambda value: checks.fraction("x", value), 1.0000001),
        (lambda value: checks.column("x", [value], maximum=100), 100.00001),
    ],
)
def test_a_refused_value_is_never_rounded_to_an_allowed_one(check, value):
    with pytest.raises(InputError, match=f"(not|found) {value}"):
        check(value)


def test_a_derived_value_shows_its_side_of_a_limit():
    assert checks.beside(0.89996, 0.9, percent=True) == "89.996%"
    assert [checks.beside(value, 2000) for value in (2000.4, 2345.678, 0.12345)] == [
        "2,000.4",
        "2,346",
        "0.123",
    ]


def test_a_limit_includes_its_bound():
    checks.within_limit("paths", 10, 10)
    with pytest.raises(LimitError, match="paths: 11 is past the limit of 10"):
        checks.within_limit("paths", 11, 10)


@given(st.permutations([0, 1, 1, 2, 3, 4, 5]))
def test_a_record_is_the_same_in_any_order_and_with_repeats(order):
    values = np.array([1, 2, np.nan, 4, 5, 6])
    record = clean_record(HOURS[order], values[order])
    assert record.series().to_dict() == dict(zip(HOURS.delete(2), [1, 2, 4, 5, 6], strict=True))
    assert record.step == np.timedelta64(1, "h")


def test_conflicting_stamps_are_named():
    with pytest.raises(InputError, match="row 3: 2020-01-01 00:00:00 appears twice, with speeds of 1 and 3"):
        clean_record(HOURS[[0, 1, 0]], [1, 2, 3], name="speeds")


def test_times_with_a_zone_become_utc():
    assert clean_record(HOURS.tz_localize("Europe/Paris"), range(6)).times[1] == np.datetime64(
        "2020-01-01T00:00"
    )


def test_a_model_table_is_stamped_and_a_later_format_is_refused():
    table = model_table.stamp("daily", {"ar_1": 0.4})
    assert model_table.read("daily", table) == model_table.read("daily", {"AR 1": 0.4}) == {"ar_1": 0.4}
    with pytest.raises(InputError, match="upgrade windcore"):
        model_table.read("daily", table | {"format_version": 2})
    with pytest.raises(InputError, match="expected the table of a 'price' model"):
        model_table.read("price", table)


def test_a_failed_write_leaves_the_target_and_nothing_else(tmp_path):
    target = tmp_path / "kept.txt"
    target.write_text("before")
    with pytest.raises(RuntimeError), replacing(target) as draft:
        draft.write_text("half")
        raise RuntimeError
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("kept.txt", "before")]
