"""The worksheet conventions, on small functions that hand back what they were given."""

import datetime as dt
from decimal import Decimal
from typing import Annotated, Any, TypedDict, Unpack

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, strategies as st

from windcore.errors import InputError, NoSolutionError, RowError
from xl_addin.cells import (
    Call,
    CellError,
    Choice,
    Date,
    Dates,
    Flag,
    Matrix,
    Number,
    Numbers,
    Pairs,
    Table,
    Text,
    Whole,
    Yearly,
    date_system,
    digest,
    to_cells,
    to_grid,
)
from xl_addin.declaration import worksheet_function

DAY = 43831.0  # 1 January 2020


def read(kind, cells):
    return kind.read("x", to_grid(cells), Call())


def column(*cells):
    return [[cell] for cell in cells]


class Shared(TypedDict, total=False):
    air_density: Annotated[float, Number("")]


@worksheet_function("Test", "")
def settings(
    strike: Annotated[float, Number("")] = 100,
    *,
    method: Annotated[str, Choice("", ["burn", "mean speed"])] = "burn",
    terms: Annotated[Any, Numbers("")] = (),
    **options: Unpack[Shared],
):
    return [strike, method, len(terms), options.get("air_density", 0)]


@worksheet_function("Test", "", blank=("Speed",))
def paired(
    dates: Annotated[Any, Dates("")],
    speeds: Annotated[Any, Numbers("", ("Speed",), gaps=True, along="dates")],
):
    if (speeds < 0).any():
        raise RowError("speeds", np.argmax(speeds < 0), "negative")
    return pd.DataFrame({"Date": dates, "Speed": speeds})


@pytest.mark.parametrize(
    "cells",
    [
        column(1, 2.5, 3),
        [1, 2.5, 3],
        column("1,000", "2,5", 3),
        column("Flow", 1, 2.5, 3, None, ""),
        ["Flow", 1, 2.5, 3, None],
        column(None, "Flow", Decimal(1), " 2.5", "3e0"),
        [["Note", "FLOW (EUR)"], ["a", 1], ["b", 2.5], ["c", 3]],
        [["Year", "Anything", None], [2001, 1, None], [2002, 2.5, None], [2003, 3, None]],
        [["Other", 7, 8, 9], ["Flow", 1, 2.5, 3]],
    ],
)
def test_every_shape_of_a_column_reads_the_same(cells):
    assert read(Numbers("", ("Flow",)), cells).tolist() == [1, 2.5, 3]


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        (column("Flow", 1, None, 3), "row 3: expected a number, found a blank"),
        (column(None, 1, 3), "row 1: expected a number, found a blank"),
        (column(1, True), "row 2: expected a number, found TRUE"),
        (column(1, "#DIV/0!"), "row 2: .* the error #DIV/0!"),
        (column(1, -2146826246), "row 2: .* the error #N/A"),
        (column("n/a", 1), "row 1: expected a number"),
        (column("-90 k€", 24), "row 1: expected a number"),
        (column("1,234", 2), "decimals or thousands"),
        (column("1,5", "1.234"), "row 2: .* decimals or thousands"),
        (column("1,234.5", 2), "row 1: expected a number"),
        (column("Flow", "late", 2), "row 2: expected a number"),
        (column("1.234", 2), "decimals or thousands"),
        (column(1, float("nan")), "row 2"),
        ("Flow", "found only the text 'Flow'"),
        ([[1, 2], [3, 4]], "expected one column"),
        ([["Flow", "Flow"], [3, 4]], "expected one column"),
    ],
)
def test_a_doubtful_column_is_refused(cells, message):
    with pytest.raises(InputError, match=message):
        read(Numbers("", ("Flow",)), cells)


@pytest.mark.parametrize(
    "first",
    [
        DAY,
        dt.date(2020, 1, 1),
        pd.Timestamp("2020-01-01"),
        "2020-01-01",
        "2020-01-01T01:00+01:00",
        "1 Jan 2020",
    ],
)
def test_a_date_in_any_form(first):
    assert read(Date(""), first) == pd.Timestamp("2020-01-01")


def test_day_month_order_must_be_settled_by_the_column():
    assert read(Dates(""), column("01/02/2020", "13/02/2020"))[0] == np.datetime64("2020-02-01")
    assert read(Dates(""), column("01/02/2020", "01/13/2020"))[0] == np.datetime64("2020-01-02")
    with pytest.raises(InputError, match="day"):
        read(Date(""), "01/02/2020")
    with pytest.raises(InputError, match=r"row 2: .* may be swapped"):
        read(Dates(""), column(DAY, "13/01/2020"))
    with pytest.raises(InputError, match="full year"):
        read(Date(""), "15 Jan 35")


@pytest.mark.parametrize(
    "cells", [column(2020, 2021), column(1, 2), column(20200101), column(True), column("soon", 5)]
)
def test_years_counts_and_codes_are_not_dates(cells):
    with pytest.raises(InputError, match="expected a date"):
        read(Dates(""), cells)


def test_serials_round_to_the_second_and_follow_the_date_system():
    assert read(Date(""), DAY + 0.00694444) == pd.Timestamp("2020-01-01 00:10")
    with date_system(from_1904=True):
        assert read(Date(""), DAY - 1462) == pd.Timestamp("2020-01-01")


@pytest.mark.parametrize(
    ("dates", "speeds"),
    [
        (column(DAY, DAY + 1, DAY + 2), column(None, 5, None)),
        (column("Date", DAY, DAY + 1, DAY + 2, None), column("Speed", None, 5, None, None)),
        (column("Date", DAY, DAY + 1, DAY + 2), column(None, None, 5, None)),
        (column("Date", DAY, DAY + 1, DAY + 2), column(None, 5, None)),
        (column("Date", DAY, DAY + 1, DAY + 2), column("80m", None, 5, None)),
        (
            column("My mast", None, "Date", DAY, None, DAY + 1, DAY + 2),
            column(None, None, "Wind", None, None, 5, None),
        ),
        ([["Date", "Speed"], [DAY, None], [DAY + 1, 5], [DAY + 2, None]],) * 2,
    ],
)
def test_a_value_stays_beside_its_date(dates, speeds):
    assert paired(dates, speeds)[1:] == [[DAY, ""], [DAY + 1, 5], [DAY + 2, ""]]


@pytest.mark.parametrize(
    ("dates", "speeds", "message"),
    [
        (column(DAY, DAY + 1, DAY + 2), column(4, 5), "dates has 3 rows, speeds has 2"),
        (column(DAY, DAY + 1, DAY + 2), column("Speed", 4, 5), "speeds has a header here and dates a value"),
        (column("Date", DAY, DAY + 1, DAY + 2), column(80, 4, 5, None), "row 1: .* dates has a header here"),
        (column(DAY, DAY + 1, None), column("calm", 4, 5), "speeds has a header here"),
        (column(DAY, None, DAY + 2), column(4, 5, 6), "row 2: there is a value, but dates is blank"),
        (column(DAY, DAY + 1, None), column(4, 5, 6), "row 3: there is a value, but dates is blank"),
        (column("Date", DAY, DAY + 1), column("Speed", "calm", 6), "row 2: expected a number"),
        (column("Date", DAY, None, DAY + 1), column("Speed", 4, None, -6), "speeds, row 4: negative"),
        (None, column(4, 5), "dates is required"),
    ],
)
def test_columns_out_of_step_are_refused_by_row(dates, speeds, message):
    with pytest.raises(InputError, match=message):
        paired(dates, speeds)


@pytest.mark.parametrize("header", [[["Year", "Index"]], [["Jahr", "Index"]], []])
def test_years_are_sorted_and_an_absent_one_is_a_gap(header):
    series = read(Yearly(""), [*header, [2003, 90], [2000, 110], [2001, ""]])
    pd.testing.assert_series_equal(
        series, pd.Series([110, np.nan, np.nan, 90], pd.RangeIndex(2000, 2004, name="Year"))
    )


def test_years_under_another_header_are_not_taken_for_a_farm():
    table = read(Matrix("", yearly=True), [["Année", "A", "B"], [2001, 90, 95], [2000, 110, 105]])
    assert table.to_dict("index") == {2000: {"A": 110, "B": 105}, 2001: {"A": 90, "B": 95}}


def test_full_load_hours_are_not_years_and_dates_are_not_a_farm():
    hours = [["A", "B"], [1950, 2100], [2040, 2210], [1890, 2005]]
    assert read(Matrix("", yearly=True), hours).shape == (3, 2)
    with pytest.raises(InputError, match="a row for each year"):
        read(Matrix("", yearly=True), [["Date", "A"], [DAY, 90], [DAY + 366, 110]])


def test_a_year_given_twice_is_refused():
    with pytest.raises(InputError, match="row 3: the year 2000 is given twice"):
        read(Yearly(""), [["Year", "Index"], [2000, 1], [2000, 2]])


@pytest.mark.parametrize(
    "options",
    [
        [[" METHOD ", "Mean_Speed"], ["Air density", 1.1], ["terms", None], [None, None]],
        [["Name", "Value"], ["method", "mean speed"], ["air-density", "1.1"]],
        [["air_density", "method"], [1.1, "mean speed"]],
    ],
)
def test_options_ignore_case_spaces_and_blank_rows(options):
    assert settings(None, options) == column(100, "mean speed", 0, 1.1)


def test_an_option_of_several_numbers_runs_along_its_row():
    assert settings(90, [["terms", 1, 3, 5], ["air_density", 1.1, None, None]]) == column(90, "burn", 3, 1.1)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ([["metod", "burn"]], "Did you mean 'method'"),
        ([["method", "brun"]], "Did you mean 'burn'"),
        ([["method", "burn"], ["Method", "burn"]], "row 2: 'Method' is given twice"),
        ([["air_density", 1, 2]], "takes one value"),
        ([["air_density", "#REF!"]], "the error #REF!"),
        ([[None, 1]], "expected a name"),
        ("method", "two columns"),
    ],
)
def test_bad_options_say_why(options, message):
    with pytest.raises(InputError, match=message):
        settings(None, options)


def test_single_values():
    assert [read(Flag(""), cell) for cell in (True, "Yes", 1, "off", 0)] == [True, True, True, False, False]
    assert read(Number(""), "5%") == 0.05
    for kind, cell in (
        (Flag(""), 2),
        (Whole(""), 2.5),
        (Text(""), 2),
        (Number(""), True),
        (Number(""), 1e300),
    ):
        with pytest.raises(InputError):
            read(kind, cell)


def test_tables():
    loans = Table("", {"name": Text(""), "rate": Number("")}, required=["name"])
    cells = [["Name", "Rate (a year)", "Notes"], ["A", 0.04, "senior"], [None] * 3, ["B", None, None]]
    assert read(loans, cells) == [{"name": "A", "rate": 0.04}, {"name": "B"}]
    with pytest.raises(InputError, match="row 2: name is missing"):
        read(loans, [["Name", "Rate"], [None, 0.04]])
    with pytest.raises(InputError, match="Did you mean 'rate'"):
        read(loans, [["Name", "Rat"], ["A", 0.04]])
    assert read(Pairs(""), [["Name", "Value"], ["ar_1", 0.4], ["unused", None]]) == {"ar_1": 0.4}
    farms = read(Matrix("", yearly=True), [["Year", "A", "B"], [2002, 1, 2], [2000, 3, None]])
    assert farms.fillna(-1).to_dict("index") == {
        2000: {"A": 3, "B": -1},
        2001: {"A": -1, "B": -1},
        2002: {"A": 1, "B": 2},
    }


@pytest.mark.parametrize(
    "result", [np.nan, np.inf, [1, np.nan], {"a": np.nan}, pd.DataFrame({"Other": [np.nan]})]
)
def test_nan_is_never_a_result(result):
    with pytest.raises(NoSolutionError):
        to_cells(result, blank=("Speed",))


def test_a_fault_of_ours_is_still_an_error_cell():
    @worksheet_function("Test", "")
    def broken():
        return 1 / 0

    assert broken.evaluate() == CellError(
        "#VALUE!", "BROKEN: a fault in windcore, please report it (ZeroDivisionError: division by zero)"
    )


def test_the_digests_recipe_is_fixed():
    # printf "1.5\t2'ab\nTrue\t" | sha256sum
    assert digest([[1.5, "ab", None], [True, None, None], [None] * 3]) == "4b27e9f1fc56014c"


def test_a_digest_survives_a_save_at_15_digits():
    # In binary this number lies just under the half, but a program that saves it rounds its decimal form.
    assert f"{7.000000000000025:.15g}" == "7.00000000000002"
    assert digest([[7.000000000000025, ""]]) == digest([[7.00000000000003]]) != digest([[7.00000000000002]])


cells = st.one_of(
    st.none(), st.booleans(), st.integers(-9, 9).map(float), st.text("1\t'a", min_size=1).map("a{}".format)
)


@given(st.lists(cells, min_size=2, max_size=2), st.lists(cells, min_size=2, max_size=2))
def test_different_cells_have_different_digests(first, second):
    assert (digest([first]) == digest([second])) == (list(map(repr, first)) == list(map(repr, second)))
