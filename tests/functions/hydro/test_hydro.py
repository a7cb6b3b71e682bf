import datetime as dt

import pandas as pd
import pytest

from xl_addin.functions.hydro import policy as hydro, record as hydro_record

INFLOWS = [[100]] * 6 + [[0]] * 6
MONTHS = [[dt.date(2000 + month // 12, month % 12 + 1, 1)] for month in range(24)]


def column(table, header):
    return [row[table[0].index(header)] for row in table[1:]]


def test_the_path_has_its_fixed_headers_and_the_reference_values():
    path = hydro.hotelling_path(INFLOWS, 120, 1, 0.1, 150, 60)
    assert (
        " | ".join(path[0])
        == "Period | Inflow | Output | Spill | Storage | Price | Water value | Turbine rent | Regime"
    )
    assert path[4] == [4, 100, 60, 10, 150, 60, 0, 60, "spilling"]
    assert path[7][6] == pytest.approx(93.032, abs=0.002)


def test_a_blank_limit_is_no_limit_and_0_is_one():
    assert max(column(hydro.hotelling_path(INFLOWS, 120, 1, 0.1, None, ""), "Storage")) == pytest.approx(
        289.502, abs=0.002
    )
    assert max(column(hydro.hotelling_path(INFLOWS, 120, 1, 0.1, 0), "Storage")) == 0


def test_one_table_may_hold_the_inflows_prices_and_slopes():
    year = [["Period", "Inflow (MWh)", "Choke price", "Slope"], [1, 50, 100, 1], [2, 50, 140, 1]]
    assert column(hydro.hotelling_path(year, year, year, 0), "Output") == pytest.approx([30, 70])


def test_options_set_the_horizon_and_the_units():
    options = [["Start storage", 4], ["End storage", 1], ["Years", 2], ["Unit", "M3/S"], ["kWh per m3", 0.5]]
    totals = dict(hydro.hotelling_summary([[0, 0]], 50, 0, 0.1, None, None, options))
    assert (totals["Periods"], totals["Output"], totals["Revenue"], totals["Cycle start"]) == (
        4,
        1500,
        75_000,
        "",
    )


def test_a_min_release_may_run_along_its_row():
    path = hydro.hotelling_path([[90, 0, 0]], [[10, 20, 100]], 0, 0, None, None, [["Min release", 5, 7, 0]])
    assert column(path, "Output") == [5, 7, 78]


def test_an_infinite_surplus_is_left_empty():
    totals = dict(hydro.hotelling_summary(INFLOWS, 70, 0, 0, None, None, [["Elasticity", 0.5]]))
    assert (totals["Surplus"], totals["Revenue"]) == ("", pytest.approx(70 * 600))


def test_failures_are_errors_that_name_the_place():
    dry = hydro.hotelling_path.evaluate(INFLOWS, 120, 1, 0.1, 100, None, [["Min release", 30]])
    assert dry.code == "#NUM!" and "period 10" in dry.reason
    assert "inflows, row 3" in hydro.hotelling_path.evaluate([["Inflow"], [5], [-5]], 120, 1, 0.1).reason


def test_the_transition():
    found = dict(hydro.hotelling_transition(50, [[100, 104]], 1, 0.3))
    assert (found["Delay"], found["Type"]) == (pytest.approx(0.25654, abs=1e-5), "IV")
    assert dict(hydro.hotelling_transition(50, [[100, 104]], 1, 0))["Delay"] == "never"


def test_capacity_values_sizes_and_grid():
    plant = [[100, 0]], [[10, 50]], 0, 0
    assert hydro.hydro_capacity_value(*plant, 30, 100, 3)[1] == ["Storage", 40, 40, 120, 120]
    best = dict(hydro.hydro_best_size(*plant, 1, 1, 500, 1, [["Max capacity", 30]]))
    assert (best["Capacity"], best["Turbine limit"], best["Net value"], best["Build"]) == (30, 70, 1600, True)
    grid = hydro.hydro_sizing_grid(*plant, 1, 1, 500, 1, [[5], [30]], 70, [["Min release", 10]])
    assert grid == [["Capacity", 70], [5, ""], [30, 1600]]


def test_a_blank_month_costs_its_year_unless_the_coverage_allows_it():
    months, flows = [*MONTHS, *([dt.date(2002, month, 1)] for month in range(1, 13))], [[3]] * 36
    flows[17] = [None]
    plant = 10, 0, 0.1, None, None
    water = [["Unit", "m3/s"], ["kWh per m3", 1]]
    assert column(hydro_record.hydro_record(months, flows, *plant, water), "Year") == [2000, 2002]
    years = hydro_record.hydro_record(months, flows, *plant, [*water, ["Min coverage", 0.9]])
    assert column(years, "Inflow") == pytest.approx([3 * 8760 * 3.6] * 3)


def test_a_dated_record():
    flows = [[2]] * 12 + [[4]] * 12
    assert hydro_record.hydro_mean_year(MONTHS, flows, [["Periods", 2]])[1:] == [[1, 18], [2, 18]]
    assert hydro_record.hydro_mean_year(MONTHS, flows, [["Periods", 2], ["Unit", "m3/s"]])[1][
        1
    ] == pytest.approx(3, abs=0.01)
    water = [["Unit", "m3/s"], ["kWh per m3", 1]]
    years = hydro_record.hydro_record(MONTHS, flows, 10, 0, 0.1, None, None, water)
    assert column(years, "Year") == [2000, 2001]
    assert column(years, "Policy revenue") == pytest.approx([10 * flow * 8760 * 3.6 for flow in (2, 4)])
    assert hydro_record.hydro_record_spread(MONTHS, flows, 10, 0, 0.1)[1] == ["Mean", 360, 360, 0]


def test_water_values_are_a_row_per_period_and_a_column_per_level():
    """Equal years of the reference case: a full reservoir opens period 7, and an empty one period 1."""
    months = [[day.to_pydatetime()] for day in pd.date_range("2001", periods=48, freq="MS")]
    plant = months, [[flow] for flow in ([100] * 6 + [0] * 6) * 4], 120, 1, 0.1, 200
    table = hydro_record.water_values(*plant, None, [["levels", 3]])
    assert table[0] == ["Period", 0, 100, 200] and len(table) == 13
    assert (table[1][1], table[7][3]) == pytest.approx((52.228, 84.871), abs=0.002)
    by_class = hydro_record.water_values(*plant, None, [["classes", 2]])
    assert by_class[0][:2] == ["Period", "Wetness"] and by_class[13][:2] == [1, 2]
    today = dict(hydro_record.hydro_release([["2026-07-31"]], 200, *plant))
    assert (today["Period"], today["Release"]) == pytest.approx((7, 120 - 84.871), abs=0.002)
    options = [["policy", "water values"], ["part", "storage"]]
    assert hydro_record.hydro_record_spread(*plant, None, options)[6] == pytest.approx([6, *[200] * 5])
