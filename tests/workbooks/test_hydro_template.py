import re

import numpy as np
import pandas as pd
import pytest

from tests.support.libreoffice import stored_values
from tests.support.templates import build, filled, priced, study_report, value, values
from windcore import samples
from windcore.hydro import hotelling_path, hydro_plant, inflow_years, record_study, transition
from workbooks.hydro.cases import CASES
from xl_addin.cli import main
from xl_addin.commands.studies.hydro import STUDY
from xl_addin.functions.hydro import policy as functions
from xl_addin.headless.file_book import FileWorkbook


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    """The template with the last twenty years of its river, which is quicker to load."""
    path = build("hydro", tmp_path_factory)
    filled(path, data_river=rows(samples.delaware_daily()["2005":].resample("MS").mean())).save_copy(path)
    return path


def rows(series):
    return [
        ["Date", "Value"],
        *([(day - pd.Timestamp("1899-12-30")).days, each] for day, each in series.items()),
    ]


def said(book):
    return " ".join(str(cell) for row in book.read("check_sentences") for cell in row if cell)


def case_plant(name):
    case = CASES[name]
    return hydro_plant(*(np.repeat(case[first : first + 2], 6) for first in (0, 2, 4)), *case[6:])


@pytest.mark.parametrize("name", CASES)
def test_each_case_shows_what_its_name_says(name):
    regimes = hotelling_path(case_plant(name)).regime.tolist()
    if name.startswith("5.1"):
        kind = name.split()[-1]
        assert transition(case_plant(name)).path_type == kind
        assert (regimes[0] == "empty", regimes[-2] == "empty") == (
            kind in ("II", "IV"),
            kind in ("III", "IV"),
        )
    else:
        assert (regimes[0] == "empty") == any(word in name for word in ("late", "All three"))
        assert ("turbine-limited" in regimes) == name.startswith(("4.3", "5.2"))
        assert ("spilling" in regimes) == any(word in name for word in ("spill", "sated"))
        assert (regimes[5] in ("full", "spilling")) == name.startswith(("4.2", "4.3.2", "4.4", "5.2"))


def test_a_case_from_the_drop_down_gives_the_reference_values_on_the_sheet_and_in_the_study(built):
    book = filled(built, in_case="4.2 The reservoir fills")
    assert not book.recalculate()
    assert value(book, "check_master").startswith("OK")
    extremes = value(book, "out_lowest_water_value"), value(book, "out_highest_water_value")
    assert extremes == pytest.approx((52.228, 88.482), abs=0.002)
    best, margins = (section.table for section in study_report(STUDY, book).sections[:2])
    assert dict(best)["Net value"] == pytest.approx(value(book, "out_net_value"))
    assert margins[1][1] == pytest.approx(84.871 * np.exp(-0.1 / 12) - 54.451, abs=0.002)


@pytest.mark.parametrize("count", [2, 52])
def test_a_pasted_year_of_any_length_over_a_finite_horizon(built, count):
    year = [["Inflow", "Choke price", "Slope"], [10, 50, 0], *[[10]] * (count - 1)]
    year = [row + [None] * (3 - len(row)) for row in year]
    horizon = {"in_horizon": "finite", "in_start_storage": 90, "in_end_storage": 30, "in_years": 3}
    book = filled(built, data_year=year, in_unit="energy", in_min_storage=30, **horizon)
    assert not book.recalculate()
    assert value(book, "check_master").startswith("OK")
    assert value(book, "out_revenue") == pytest.approx(50 * (10 * count + 20))
    assert (value(book, "out_best_turbine_limit"), value(book, "out_build")) == (0, "No")


def test_one_choice_switches_to_a_constant_elasticity_on_the_sheet_and_in_the_study(built):
    """At an elasticity of 1, revenue is choke price x reference output whatever is sold."""
    book = filled(built, in_demand="constant elasticity", in_elasticity=1, in_reference_output=40)
    assert not book.recalculate()
    assert value(book, "check_master").startswith("OK")
    mwh = 40 * 9.80665 * 45 * 0.9 * 730 / 1000
    assert value(book, "out_revenue") == pytest.approx(615 * mwh)
    assert dict(study_report(STUDY, book).sections[0].table)["Net value"] == pytest.approx(
        value(book, "out_net_value")
    )


def test_a_choice_is_not_quietly_dropped_for_a_blank_input(built):
    elastic = filled(built, in_demand="constant elasticity", in_elasticity=None, in_price_cap=None)
    assert value(elastic, "check_master") == "FAILED"
    finite = filled(built, in_horizon="finite", in_start_storage=None, in_years=None)
    assert (value(finite, "live_start_storage"), value(finite, "out_cycle_start")) == (100, "none")


def test_a_fine_year_is_priced_and_leaves_its_sizing_to_the_study(built, monkeypatch):
    monkeypatch.delattr("windcore.hydro.sizing._Site")
    year = [["Inflow", "Choke price", "Slope"], [10, 50, 0], *[[10, None, None]] * 729]
    book = filled(built, data_year=year, in_unit="energy")
    assert not book.recalculate()
    assert value(book, "out_revenue") == pytest.approx(50 * 10 * 730)
    assert (value(book, "check_master"), value(book, "out_build")) == ("OK, with alerts", "not sized")


@pytest.mark.parametrize("loosened", [{"min_storage": 0}, {"min_release": 0}], ids=["storage", "release"])
def test_the_checks_catch_a_broken_minimum(built, monkeypatch, loosened):
    real = functions._path
    monkeypatch.setattr(
        functions, "_path", lambda *arguments, **options: real(*arguments, **options | loosened)
    )
    assert value(filled(built, in_min_release=110, in_sizing_periods=0), "check_master") == "FAILED"


@pytest.mark.parametrize("column", ["storage", "price"])
def test_the_checks_catch_a_wrong_path(built, monkeypatch, column):
    real = functions._path

    def wrong(*arguments, **options):
        path = real(*arguments, **options)
        getattr(path, column)[0] *= 1.001
        return path

    monkeypatch.setattr(functions, "_path", wrong)
    assert value(FileWorkbook(built), "check_master") == "FAILED"


def test_the_last_case_is_in_reach(built):
    assert value(filled(built, in_case=list(CASES)[-1]), "live_capacity") == 18


@pytest.mark.parametrize(
    ("slip", "sentence"),
    [
        ({"in_min_release": 400}, "the reservoir runs dry"),
        ({"in_storage_today": 950}, "storage must be at most 900"),
        ({"in_capacity": None}, "capacity"),
        ({"in_capacity": 900e6}, "years of inflow"),
        ({"in_turbine_limit": 8475}, "Turbine limit over the mean inflow"),
        ({"in_unit": "energy"}, "If they are flows, choose m3/s"),
        ({"in_storage_cost": 40}, "Check Storage cost"),
        ({"in_turbine_cost": 3e8, "in_fixed_cost": 2e5}, "Check Fixed cost"),
        ({"in_shortfall_cost": 0.7}, "Check Shortfall cost"),
        ({}, "The plant is still the invented one"),
    ],
)
def test_the_summary_says_what_is_wrong(built, slip, sentence):
    assert sentence in said(filled(built, **slip))


def test_todays_release_follows_the_level_and_the_season(built):
    """April has the year's lowest price but one, so water is kept until the reservoir would spill."""
    april = {"in_today": 46127, "in_inflow_today": 50}
    low = priced(built, **april, in_storage_today=150)
    full = priced(built, **april | {"in_inflow_today": 300}, in_storage_today=900)
    assert values(low, "out_price", "out_release", "out_closing_storage") == pytest.approx(
        [39.5, 0, 150 + 50 * 2.628]
    )
    assert value(low, "out_water_value") > 39.5
    assert values(full, "out_water_value", "out_release", "out_release_spilled") == pytest.approx(
        [0, 300, 60]
    )


def test_weeks_and_a_water_year_need_no_other_edit(built):
    book = priced(built, in_period="week", in_first_month=10, in_fit_until=2015)
    assert value(book, "check_master").startswith("OK") and "Only 9 years" in said(book)
    assert value(book, "out_price") == pytest.approx(44.5)


@pytest.mark.slow
def test_the_job_from_raw_files_to_a_shared_copy(shared_data, tmp_path):
    new, river, both, copy = (tmp_path / f"{name}.xlsx" for name in ("new", "river", "both", "copy"))
    folsom = shared_data / "test-only" / "us_folsom_reservoir_daily.csv.gz"
    prices = next((shared_data / "formats").glob("entsoe_dayahead_*"))
    plant = {"capacity": 1203, "turbine_limit": 240, "head": 90, "first_month": 10, "storage_today": 800}
    settings = [f"--set={name}={each}" for name, each in plant.items()]
    for command in (
        ["new", "hydro", "-o", new, *settings],
        ["import", folsom, "--column", "inflow_m3s", "--site", "Folsom", "--into", new, "-o", river],
        ["import", prices, "--into", river, "-o", both],
        ["share", both, "-o", copy],
        ["verify", copy],
    ):
        assert main(list(map(str, command))) == 0
    book = FileWorkbook(both)
    assert values(book, "check_master", "in_currency") == ["OK", "EUR"]
    words = " ".join(
        str(cell) for (sheet, _), cell in stored_values(copy).items() if sheet in ("Summary", "River")
    )
    assert "Hydro plant: Folsom" in words
    assert re.findall(r"Delaware|Geological|.nvented \w+", words) == ["invented costs"]  # None were typed.

    daily = pd.read_csv(folsom, parse_dates=["date"])
    hourly = pd.read_csv(prices).iloc[:, :2].dropna()
    monthly = hourly.iloc[:, 1].astype(float).groupby(hourly.iloc[:, 0].str[3:5]).mean()
    flows = inflow_years(daily["date"], daily["inflow_m3s"], first_month=10, rates=True)
    options = {"unit": "m3/s", "head": 90, "min_storage": 100, "policy": "water values", "classes": 5}
    revenue = record_study(flows, np.roll(monthly, 3), 0, 0.06, 1203, 240, **options).policy.revenue.sum(
        axis=1
    )
    expected = [105.2, monthly.mean(), revenue.mean(), np.quantile(revenue, 0.1)]
    names = "out_mean_inflow", "out_mean_price", "out_mean_revenue", "out_p90_revenue"
    assert values(book, *names) == pytest.approx(expected, rel=0.01)


@pytest.mark.slow
def test_a_providers_river_that_is_too_short_is_read_in_m3s_and_named_as_the_cause(
    shared_data, built, tmp_path
):
    source, target = shared_data / "providers" / "usgs_verde_2022q2.txt", tmp_path / "verde.xlsx"
    assert main(["import", str(source), "--into", str(built), "-o", str(target)]) == 1
    book = FileWorkbook(target)
    assert book.read("data_river")[1][1] == pytest.approx(16.8202, abs=1e-4)
    assert "needs at least 2 years" in said(book)


def test_the_study_builds_less_of_what_costs_more(built):
    book = filled(built, in_max_capacity=500)
    report = study_report(STUDY, book)
    assert report.summary.startswith("Build a capacity of")
    _, _, grid, by_storage, by_turbine = (section.table for section in report.sections)
    assert max(max(row[1:]) for row in grid[1:]) <= value(book, "out_net_value")
    capacities, limits = [row[1] for row in by_storage[1:]], [row[2] for row in by_turbine[1:]]
    assert capacities[0] == pytest.approx(500) and max(*np.diff(capacities), *np.diff(limits)) < 1e-4
    assert (by_storage[3][0], by_storage[3][1]) == pytest.approx((40_000, value(book, "out_best_capacity")))
    assert study_report(STUDY, filled(built, in_fixed_cost=1e9)).summary.startswith("Do not build")
