import numpy as np
import openpyxl
import pytest

from tests.support.templates import build, filled, study_report, value
from windcore.hydro import hotelling_path, hydro_plant, transition
from workbooks.hydro.cases import CASES
from xl_addin.commands.studies.hydro import STUDY
from xl_addin.functions.hydro import policy as functions
from xl_addin.headless.file_book import FileWorkbook


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    return build("hydro", tmp_path_factory)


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
    assert value(book, "check_master") == "OK"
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
    book = filled(built, data_year=year, in_unit="energy", **horizon)
    assert not book.recalculate()
    assert value(book, "check_master") == "OK"
    assert value(book, "out_revenue") == pytest.approx(50 * (10 * count + 20))
    assert (value(book, "out_best_turbine_limit"), value(book, "out_build")) == (0, "No")


def test_one_choice_switches_to_a_constant_elasticity_on_the_sheet_and_in_the_study(built):
    """At an elasticity of 1, revenue is choke price x reference output whatever is sold."""
    book = filled(built, in_demand="constant elasticity", in_elasticity=1, in_reference_output=40)
    assert not book.recalculate()
    assert value(book, "check_master") == "OK"
    mwh = 40 * 9.80665 * 120 * 0.9 * 730 / 1000
    assert value(book, "out_revenue") == pytest.approx(983 * mwh)
    assert dict(study_report(STUDY, book).sections[0].table)["Net value"] == pytest.approx(
        value(book, "out_net_value")
    )


def test_a_choice_is_not_quietly_dropped_for_a_blank_input(built):
    elastic = filled(built, in_demand="constant elasticity", in_elasticity=None, in_price_cap=None)
    assert value(elastic, "check_master") == "FAILED"
    finite = filled(built, in_horizon="finite", in_start_storage=None, in_years=None)
    assert (value(finite, "live_start_storage"), value(finite, "out_cycle_start")) == (30, "none")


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
    assert value(filled(built, in_min_release=22, in_sizing_periods=0), "check_master") == "FAILED"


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


def test_the_summary_says_why_a_plant_is_infeasible(built, tmp_path):
    filled(built, in_min_release=35).save_copy(tmp_path / "dry.xlsx")
    summary = openpyxl.load_workbook(tmp_path / "dry.xlsx", data_only=True)["Summary"]
    assert any("short of the minimum storage" in str(cell.value) for cell in summary["B"])


def test_the_study_builds_less_of_what_costs_more(built):
    book = filled(built, in_max_capacity=500)
    report = study_report(STUDY, book)
    assert report.summary.startswith("Build a capacity of")
    _, _, grid, by_storage, by_turbine = (section.table for section in report.sections)
    assert max(max(row[1:]) for row in grid[1:]) <= value(book, "out_net_value")
    capacities, limits = [row[1] for row in by_storage[1:]], [row[2] for row in by_turbine[1:]]
    assert capacities[0] == 500 and (np.diff(capacities) <= 0).all() and (np.diff(limits) <= 0).all()
    assert (by_storage[3][0], by_storage[3][1]) == pytest.approx((90_000, value(book, "out_best_capacity")))
    assert study_report(STUDY, filled(built, in_fixed_cost=1e9)).summary.startswith("Do not build")
