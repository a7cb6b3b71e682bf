import datetime as dt

import numpy as np
import pytest
import pyxirr
from hypothesis import given, strategies as st

from windcore.errors import InputError, LimitError, NoSolutionError, RowError
from windcore.finance import project_irr, project_irrs, project_npv
from windcore.finance.returns import scenario_irr

FLOWS = [-90, 24, 24, 24, 24, 24]
JULY_FLOWS = [-90, 12, 24, 24, 24, 24, 12]
JULY_DATES = ["2001-07-01", "2001-10-01", *(f"{year}-07-01" for year in range(2002, 2006))]


def each_year(start, day):
    return [start, *(f"{year}-{day}" for year in range(2001, 2006))]


@pytest.mark.parametrize(
    ("flows", "dates", "percent"),
    [
        (FLOWS, None, 10.42),
        ([0, -66, 24, 24, 24, 24], None, 16.88),
        (FLOWS, each_year("2000-12-31", "12-31"), 10.42),
        (FLOWS, each_year("2001-01-01", "12-31"), 10.43),
        (FLOWS, each_year("2000-12-31", "07-01"), 12.85),
        (FLOWS, each_year("2001-01-01", "07-01"), 12.87),
        (JULY_FLOWS, [*JULY_DATES, "2006-03-01"], 12.89),
        (FLOWS, "2000-12-31", 12.85),
        (FLOWS, "2001-01-01", 12.87),
        (JULY_FLOWS, "2001-07-01", 12.85),
    ],
)
def test_the_manuals_rates(flows, dates, percent):
    assert round(100 * project_irr(flows, dates), 2) == percent


@pytest.mark.parametrize(
    ("flows", "start", "options", "dates"),
    [
        (JULY_FLOWS, "2001-07-01", {}, [*JULY_DATES, "2006-04-01"]),
        (JULY_FLOWS, "2001-07-01", {"last_day": "2006-04-30"}, [*JULY_DATES, "2006-03-01"]),
        (JULY_FLOWS, "2001-07-01", {"last_day": "2006-12-31"}, [*JULY_DATES, "2006-07-01"]),
        (FLOWS, "2000-12-31", {"timing": "end"}, each_year("2000-12-31", "12-31")),
        (FLOWS, "2001-01-01", {"timing": " END"}, each_year("2001-01-01", "12-31")),
        ([-9, 5, 5], "2001-06-30", {"timing": "end"}, ["2001-06-30", "2001-12-31", "2002-06-30"]),
        ([-9, 10], "2001-12-01", {}, ["2001-12-01", "2001-12-16"]),
    ],
)
def test_a_single_date_places_each_years_total(flows, start, options, dates):
    assert project_npv(0.1, flows, start, **options) == pytest.approx(
        pyxirr.xnpv(0.1, dates, flows), rel=1e-12
    )
    assert project_irr(flows, start, **options) == pytest.approx(pyxirr.xirr(dates, flows))


@pytest.mark.parametrize(
    ("flows", "dates", "chosen", "others"),
    [
        ([-50, -100, 600, 300, -100], None, 1.8544178285, [-0.7688954707]),
        ([-10000] + [327.24625] * 16, None, -0.0676541134, []),
        ([-172545.848122807] + [787.735232517999] * 480, None, 0.0038401048, []),
        ([-134.09, 40.86], ["2021-06-09", "2021-08-11"], -0.9989769232, []),
        ([-5, 10.5, 1, -8, 1], None, 0.0885983385, [-0.8702012475, 0.7095595277]),
        (np.poly([0.5, 0.8]), None, -0.2, [-0.5]),
        (np.poly([1, 1.3]), None, 0, [0.3]),
        (np.poly([0.7, 1]), None, 0, [-0.3]),
        (np.poly([1.1, 1.1]), None, 0.1, []),
        (np.poly([1.25, 1.25, 1.25]), None, 0.25, []),
        (np.poly([1.1, 1.1001]), None, 0.1, [0.1001]),
        ([-1, 1e12], None, 1e12 - 1, []),
        ([0, 0, -1, 0, 1.21, 0], None, 0.1, []),
    ],
)
@pytest.mark.parametrize("unit", [1, 1e-200, 1e15])
def test_every_root_is_found_in_any_unit(flows, dates, chosen, others, unit):
    flows = unit * np.array(flows, dtype=float)
    assert project_irr(flows, dates) == pytest.approx(chosen, abs=2e-10, rel=1e-12)
    assert project_irrs(flows, dates) == pytest.approx(sorted([chosen, *others]), abs=2e-10, rel=1e-12)


@given(st.lists(st.integers(-1000, 1000).filter(bool), min_size=2, max_size=30), st.integers(0, 2**32))
def test_roots_are_those_of_the_companion_matrix(flows, seed):
    flows = np.array(flows) * np.random.default_rng(seed).uniform(0.9, 1.1, len(flows))
    roots = np.roots(flows)
    expected = np.sort(roots[(roots.imag == 0) & (roots.real > 0)].real) - 1
    if expected.size:
        assert project_irrs(flows) == pytest.approx(expected, rel=1e-7, abs=1e-9)
    else:
        with pytest.raises(NoSolutionError):
            project_irrs(flows)


@given(
    st.lists(st.tuples(st.floats(1, 60), st.integers(200, 700)), min_size=3, max_size=30),
    st.floats(-0.3, 0.9),
)
def test_agrees_with_pyxirr(receipts, rate):
    flows = [-100, *(amount for amount, _ in receipts)]
    days = np.cumsum([0, *(gap for _, gap in receipts)]).tolist()
    dates = [dt.date(2020, 2, 29) + dt.timedelta(day) for day in days]
    assert project_irr(flows) == pytest.approx(pyxirr.irr(flows), abs=1e-7)
    assert project_irr(flows, dates) == pytest.approx(pyxirr.xirr(dates, flows), abs=1e-7)
    assert project_irr(flows[::-1], dates[::-1]) == pytest.approx(pyxirr.xirr(dates, flows), abs=1e-7)
    assert project_npv(rate, flows) == pytest.approx(pyxirr.npv(rate, flows), abs=1e-9, rel=1e-9)
    assert project_npv(rate, flows, dates) == pytest.approx(
        pyxirr.xnpv(rate, dates, flows), abs=1e-9, rel=1e-9
    )


def test_dated_roots_include_whichever_pyxirr_finds():
    rng, compared = np.random.default_rng(4), 0
    for _ in range(60):
        flows = rng.normal(size=12)
        dates = np.datetime64("2020-01-01") + np.sort(rng.choice(4000, 12, replace=False))
        theirs = pyxirr.xirr(dates.tolist(), flows, silent=True)
        if theirs is not None and -0.99 < theirs < 100:
            assert np.abs(project_irrs(flows, dates) - theirs).min() < 1e-6 * (1 + abs(theirs))
            compared += 1
    assert compared > 25


def test_flows_on_one_date_are_netted():
    assert project_irr([-150, 50, 110], ["2021-01-01", "2021-01-01", "2022-01-01"]) == pytest.approx(0.1)


def test_many_scenarios_follow_the_same_rule_as_one():
    flows = np.random.default_rng(2).normal(5, 25, (200, 12))
    flows[:, 0] = -60
    for row, rate in zip(flows, scenario_irr(flows, np.arange(12.0)), strict=True):
        roots = np.roots(row)
        rates = roots[(roots.imag == 0) & (roots.real > 0)].real - 1
        expected = min(rates[rates >= 0]) if (rates >= 0).any() else max(rates, default=-1)
        assert rate == pytest.approx(expected, abs=1e-9)
    with pytest.raises(NoSolutionError, match="nothing is at stake"):
        scenario_irr(np.array([[0.0, 1, 1]]), np.arange(3.0))


@pytest.mark.parametrize(
    ("flows", "options", "error", "message"),
    [
        ([0, 0, 0], {}, NoSolutionError, "all zero"),
        ([1, 0, 2], {}, NoSolutionError, "never change sign"),
        ([-1, 1, -1], {}, NoSolutionError, "no rate of return"),
        ([-1, 2], {"dates": ["2020-01-01"] * 2}, NoSolutionError, "no rate of return"),
        ([-1, 1e20], {"dates": ["2020-01-01", "2020-01-02"]}, NoSolutionError, "no finite rate"),
        ([-1, np.nan, 2], {}, RowError, "row 2: blank"),
        ([-1], {}, InputError, "at least 2"),
        ([-1, 1, 1], {"dates": ["2020-01-01", "2021-01-01"]}, InputError, "equally long"),
        ([-1, 2], {"timing": "end"}, InputError, "single date"),
        (FLOWS, {"dates": "2001-01-01", "last_day": "2007-01-01"}, InputError, "in 2005"),
        ([-1, 1] * 300, {}, LimitError, "changes of sign"),
        ([-1] + [1] * 100_000, {}, LimitError, "cash flows"),
    ],
)
def test_refusals_say_why(flows, options, error, message):
    with pytest.raises(error, match=message):
        project_irr(flows, **options)


def test_present_value_refuses_a_percentage_and_an_overflow():
    with pytest.raises(InputError, match="fraction"):
        project_npv(5, FLOWS)
    with pytest.raises(InputError, match="overflow"):
        project_npv(-0.99, [1] * 1000)


def test_the_rates_of_ordinary_scenarios_from_a_loss_to_a_windfall():
    random, times = np.random.default_rng(3), np.r_[0, 0, 0.5 + np.arange(50) / 2]
    rates = np.r_[random.uniform(-0.1, 0.3, 2000), 0, 1e-7, 0.08, 3, 40]
    flows = random.gamma(9, size=(rates.size, times.size))
    flows[:, -1] = np.where(rates > 0, -5, 5)  # Decommissioning adds a second root, under 0.
    flows[:, 0] = -(flows[:, 1:] * (1 + rates[:, None]) ** -times[1:]).sum(axis=1)
    assert scenario_irr(flows, times) == pytest.approx(rates, rel=1e-11, abs=1e-12)
