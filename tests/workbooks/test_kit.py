"""What the kit makes of a declaration, on a small template of its own."""

import datetime as dt
import re
import shutil

import openpyxl
import pandas as pd
import pytest

from tests.support.libreoffice import printed
from tests.support.templates import filled, said, value
from windcore.wind import power_curve
from workbooks import style, turbine
from workbooks.kit import DAY, NOT_NEGATIVE, RATE, YEAR, Between, Book, Chart, Column, Series, percent, words
from xl_addin.headless import FileWorkbook
from xl_addin.templates import function_names

INDEX = [[1999 + year, 90.5 + year] for year in range(21)]
SPEEDS = [4 + (day * 37 % 101) / 50 for day in range(200)]
V80 = power_curve("V80").table().to_numpy().tolist()


def record(speeds, first=36526):
    return [["Date", "Speed"], *([first + day, speed] for day, speed in enumerate(speeds))]


def curve(points):
    return {"in_curve": "Own curve", "in_own_curve": [["Speed (m/s)", "kW"], *points]}


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    path = tmp_path_factory.mktemp("kit") / "small.xlsx"
    book = Book("hedge", path)
    book.summary('="Wind: "&in_site', "").answer("out_mean", "Mean", "=AVERAGE(INDEX(in_index,0,2))")
    sheet = book.sheet("Inputs", "Inputs", "")
    sheet.input("in_site", "Site", book.while_sample("Sampleton"), blank="no name")
    sheet.input("in_cap", "Cap", None, "points", valid=Between(0.01).usually(1, 100), blank="no cap")
    sheet.input(
        "in_inflation", "Inflation", 0.02, "", style.PERCENT, valid=RATE.usually(0.005, 0.1, or_zero=True)
    )
    sheet.input("in_start", "Start", dt.date(2020, 1, 1), valid=DAY)
    sheet.input("in_speed_unit", "Speed unit", "m/s", valid=["m/s", "km/h", "knots"])
    turbine.write_curve_choice(sheet)
    turbine.write_farm_options(sheet)
    columns = [
        Column("Year", style.YEAR, YEAR),
        Column("Index", valid=NOT_NEGATIVE.usually(50, 150), unit="points"),
    ]
    sheet.input_table("in_index", columns, INDEX, 0)
    turbine.write_own_curve(book.sheet("Tables", "Tables", ""), at=1)
    data = pd.DataFrame({"Date": pd.date_range("2000-01-01", periods=len(SPEEDS)), "Speed": SPEEDS})
    book.record(
        data, ["data_dates", "data_speeds"], [style.DATE, style.TWO_PLACES], ["The sample is Sampleton's."]
    )
    turbine.check_wind(book, "data_speeds", "10", "in_speed_unit")
    book.alert(
        "Inflation is low",
        "in_inflation<0.08",
        words('It is {}. Index the "price".', percent("in_inflation")),
    )
    for number in range(3):
        book.check(f"Test {number}", "1/(in_cap-7)<>0", "Never said.")
    book.close()
    return path


@pytest.mark.parametrize(
    "inputs",
    [
        {},
        {"in_inflation": 0, "in_cap": 15},
        {"data_record": record([speed + 1 for speed in SPEEDS[:50]])},
        {"data_record": record([SPEEDS[0] + 1, *SPEEDS[1:]])},
        {"data_record": record([3.6 * speed for speed in SPEEDS]), "in_speed_unit": "km/h"},
        curve([[speed, min(2000, 1.1 * kw)] for speed, kw in V80]),
        curve([[speed, 1.8 * kw] for speed, kw in V80]),
    ],
)
def test_a_plausible_case_raises_nothing(inputs, built):
    book = filled(built, **inputs)
    assert (value(book, "check_master"), said(book)) == ("OK", "")


@pytest.mark.parametrize(
    ("inputs", "sentence"),
    [
        ({"in_cap": 0.15}, "Cap (sheet Inputs) is 0.15 points, where 1 to 100 points is usual."),
        ({"in_cap": 0.9999999}, "is 0.9999999 points"),
        ({"in_inflation": 0.0002}, "Inflation (sheet Inputs) is 0.02%, where 0, or 0.5% to 10% is usual."),
        ({"in_inflation": 0.09}, 'It is 9%. Index the "price".'),
        ({"in_start": 2020}, "Start (sheet Inputs) is 1905-07-12"),
        (
            {"in_index": [["Year", "Index"], [2001, 0.97], [2002, 1.03]]},
            "Index: Index (sheet Inputs) holds 0.97",
        ),
        ({"data_record": record([3.6 * speed for speed in SPEEDS])}, "Set Speed unit"),
        ({"data_record": record([speed / 0.5144 for speed in SPEEDS])}, "Set Speed unit"),
        ({"in_rated_kw": 3600}, "Set Power curve to Generic"),
    ],
)
def test_an_unusual_input_is_named_on_the_summary(inputs, sentence, built):
    book = filled(built, **inputs)
    assert value(book, "check_master") == "OK, with alerts"
    assert sentence in value(book, "check_list")


@pytest.mark.parametrize(
    ("inputs", "sentence"),
    [
        ({"in_turbines": None}, "Turbines (sheet Inputs) is blank."),
        ({"in_turbines": 2.5}, "Turbines (sheet Inputs) is 2.5 turbines. Enter a whole number"),
        ({"in_inflation": "2 %pa"}, "Inflation (sheet Inputs) holds text."),
        ({"in_speed_unit": "furlongs"}, "Speed unit (sheet Inputs) holds what is not in its list."),
        ({"in_curve": "Generic"}, "Rated kW (sheet Inputs) is blank."),
        (
            {"in_index": [["Year", "Index"], [2001, 97], [None, 103]]},
            "Index: Year (sheet Inputs) has a blank",
        ),
        (
            {"in_index": [["Year", "Index"], *([year, 99] for year, _ in INDEX[:10]), *INDEX[10:]]},
            "Part of the sample",
        ),
        ({"data_record": record([5.0] * 100 + SPEEDS[100:])}, "Part of the sample is left in the record"),
        ({"data_record": record(SPEEDS, first=40000)}, "Part of the sample is left in the record"),
        (curve([[speed, kw / 1000] for speed, kw in V80]), "Own curve peaks at 2, like MW."),
        (curve([[speed, kw * 1000] for speed, kw in V80]), "Own curve: kW (sheet Tables) holds 2000000 kW."),
        (curve([[speed, 1.8 * kw] for speed, kw in V80[:18]] + V80[18:]), "Part of the sample"),
        (curve([[speed, min(kw, 850) * 0.9] for speed, kw in V80[:18]] + V80[18:]), "Part of the sample"),
    ],
)
def test_a_wrong_input_fails_and_is_listed_first(inputs, sentence, built):
    book = filled(built, **inputs)
    assert value(book, "check_master") == "FAILED"
    assert sentence in value(book, "check_list")


def test_tests_that_read_an_error_are_listed_once(built):
    book = filled(built, in_cap=7)
    assert value(book, "check_master") == "FAILED"
    assert [line for (line,) in book.read("check_list") if line] == [said(book)]
    assert 'such as "Test 0"' in said(book)


def test_a_table_reaches_past_its_last_row_and_a_row_under_that_fails(built, tmp_path):
    book = filled(built, in_index=[["Year", "Index"], *INDEX, [2020, 122.5]])
    assert (value(book, "out_mean"), value(book, "check_master")) == (pytest.approx(101.5), "OK")
    edited = openpyxl.load_workbook(built)
    ((_, cells),) = edited.defined_names["in_index"].destinations
    edited["Inputs"][cells.replace("$", "")][-1][0].offset(1, 0).value = 2020
    edited.save(tmp_path / "edited.xlsx")
    assert "Rows under the grey line of the table Index" in said(FileWorkbook(tmp_path / "edited.xlsx"))


def test_the_samples_name_and_credit_leave_with_a_paste(built):
    assert value(FileWorkbook(built), "in_site") == "Sampleton"
    book = filled(built, data_record=record([speed + 1 for speed in SPEEDS]))
    assert [value(book, "in_site"), *(line for (line,) in book.read("source_record"))] == [None] * 3


def test_a_template_that_leaves_anything_undeclared_is_not_built(tmp_path):
    book = Book("hedge", tmp_path / "book.xlsx")
    sheet = book.summary("", "")
    sheet.input("in_a", "A", 1, "m", valid=NOT_NEGATIVE)
    sheet.input("in_b", "B", 1, valid=NOT_NEGATIVE.usually(1, 2))
    sheet.input("in_c", "C", None)
    with pytest.raises(
        ValueError, match=r"(?s)A .* a plausible range.*B .* a unit.*C .* the meaning of a blank"
    ):
        book.close()
    book.workbook.close()


@pytest.mark.parametrize("name", ["daily_put", "Trend", "Prices!npv", "switch"])
def test_a_name_that_would_shadow_a_function_is_refused(name, tmp_path):
    book = Book("hedge", tmp_path / "book.xlsx", function_names())
    with pytest.raises(ValueError, match="would shadow"):
        book.define(name, "1")
    book.workbook.close()


@pytest.mark.slow
@pytest.mark.libreoffice
@pytest.mark.skipif(not shutil.which("pdftotext"), reason="pdftotext is not installed")
def test_in_print_a_chart_is_whole_a_name_is_plain_and_records_and_workings_are_absent(tmp_path):
    book = Book("hedge", tmp_path / "charts.xlsx")
    book.summary("Charts", "")
    sheet = book.sheet("Long", "Long", "", (30, 20, 40))
    sheet.line(None, "p_value", 1991, "", style.WHOLE)
    sheet.relabel((3, 1, 3, 2), {"p_value": ("Plain", style.YEAR)})
    for number in range(9):
        sheet.row += number
        sheet.chart(
            Chart("column", f"Top{number}", f"Foot{number}", "y", "Long!$C$4", [Series("y", "Long!$C$4")])
        )
    book.sheet("Sums", "Workings", "", prints=False)
    book.record(pd.DataFrame({"Raw": SPEEDS}), ["data_raw"], [style.TWO_PLACES], [])
    book.close()
    (pages,) = printed([tmp_path / "charts.xlsx"], tmp_path)
    for number in range(9):  # A chart that is cut is drawn on both pages.
        assert [(f"Top{number}" in page, f"Foot{number}" in page) for page in pages].count(
            (False, False)
        ) == len(pages) - 1
    assert re.search("Plain +1991", "".join(pages))
    assert not re.search("p_value|Workings|Raw", "".join(pages))
