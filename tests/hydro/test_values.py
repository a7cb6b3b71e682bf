import itertools

import clarabel
import numpy as np
import pandas as pd
import pytest
from scipy import sparse

from windcore.errors import InputError, LimitError, NoSolutionError
from windcore.hydro import hotelling_path, hydro_plant, inflow_years, record_study, water_values
from windcore.hydro.wetness import fit_wetness

WET_THEN_DRY = [100] * 6 + [0] * 6
PRICES = [55, 55, 55, 50, 45, 40, 35, 35, 50, 70, 75, 65]
SEASONAL = 50 * (1 + 0.9 * np.sin(np.arange(12) * np.pi / 6))


def along(path, values, shift=0.0):
    """The values at the path's opening storages."""
    opening = np.maximum(np.roll(path.storage, 1) / path.plant.storage_unit + shift, 0)
    return np.array([values.at(period, each)[0, 0] for period, each in enumerate(opening, 1)])


@pytest.mark.parametrize(
    ("limits", "expected"),
    [((200,), [52.228, 54.451, 84.871, 88.482]), ((150, 60), [0, 0, 93.032, 96.990])],
)
def test_equal_years_give_the_reference_water_values(limits, expected):
    path = hotelling_path(hydro_plant(WET_THEN_DRY, 120, 1, 0.1, *limits))
    values = water_values([WET_THEN_DRY] * 4, 120, 1, 0.1, *limits, classes=2)
    assert along(path, values)[[0, 5, 6, 11]] == pytest.approx(expected, abs=0.002)


@pytest.mark.parametrize(
    "plant",
    [
        {"choke_price": 120, "slope": 1, "rate": 0.5, "capacity": 100},
        {"choke_price": np.add(PRICES, 60), "slope": 1, "rate": 0.1, "capacity": 90, "min_release": 20},
        {"choke_price": 120, "slope": 1, "rate": 0.1, "capacity": [90] * 6 + [150] * 6, "min_storage": 20},
        {"choke_price": 70, "slope": 0, "rate": 0.1, "capacity": 120, "elasticity": 0.5},
        {"choke_price": 120, "slope": 0.005, "rate": 0.1, "capacity": 300, "unit": "m3/s", "head": 30},
    ],
)
def test_equal_years_converge_to_the_hotelling_path(plant):
    path = hotelling_path(hydro_plant(SEASONAL, **plant))
    errors = [
        np.abs(along(path, water_values([SEASONAL] * 2, **plant, levels=levels)) - path.water_value).max()
        for levels in (201, 3201)
    ]
    assert errors[0] < 0.5 and errors[1] < min(0.02, errors[0] + 0.002)


def test_on_a_step_the_hotelling_value_lies_between_the_two_sides(random_case_with_minimums):
    """Flat prices make the curve a staircase, and the known-year path stores exactly up to a step."""
    tried = 0
    for seed in range(80):
        case = random_case_with_minimums(seed)
        if case["capacity"] is None or not case["rate"] or not case["inflows"].any():
            continue
        try:
            path = hotelling_path(hydro_plant(**case))
        except NoSolutionError:
            continue
        values = water_values([case.pop("inflows")] * 2, **case, levels=1001)
        width = 0.02 * np.max(case["capacity"]) + 1e-6
        assert (along(path, values, width) <= path.water_value + 0.05).all()
        is_inside = np.roll(path.storage, 1) > width
        assert (along(path, values, -width) >= path.water_value - 0.05)[is_inside].all()
        tried += 1
    assert tried > 20


@pytest.mark.parametrize("classes", [1, 3])
def test_the_value_never_rises_with_storage_and_the_policy_keeps_the_limits(random_case, classes):
    for seed in range(40):
        case = random_case(seed)
        if case["capacity"] is None:
            continue
        flows = case.pop("inflows") * np.random.default_rng(seed).gamma(2, 0.5, (8, 1))
        values = water_values(flows, **case, classes=classes)
        for period in range(1, flows.shape[1] + 1):
            curves = values.at(period, np.linspace(0, np.max(case["capacity"]), 333))
            assert curves.min() >= 0 and np.diff(curves).max() <= 1e-9
        study = record_study(flows, **case, policy="water values", classes=classes)
        run = study.policy
        net = (flows - run.output - run.spill).ravel()
        np.testing.assert_allclose(study.opening_storage + net.cumsum(), run.storage.ravel(), atol=1e-7)
        assert run.storage.min() >= 0 and (run.storage <= values.plant.capacity).all()
        assert (run.output <= values.plant.turbine_limit).all() and study.cost_of_not_knowing > -1e-6


def tree_programme(scenarios, start, prices, rate, capacity, turbine, owed, penalty):
    """The value of opening storage, and the first outputs, over equally likely scenarios; the slope is 1.

    Scenarios with the same inflows so far share a node, and so a decision. It shares no code with ours.
    """
    chances = pd.Series([each[:depth] for each in scenarios for depth in range(1, len(each) + 1)])
    chances = (chances.value_counts(sort=False) / len(scenarios)).to_dict()
    nodes, count = list(chances), len(chances)
    depth = np.array([len(node) - 1 for node in nodes])
    weight = np.array(list(chances.values())) * np.exp(-rate * depth / len(prices))
    one, parent = np.eye(count), np.array([[each == node[:-1] for each in nodes] for node in nodes])
    none = 0 * one
    # The variables are output, spill, storage and shortfall.
    rows = np.block(
        [
            [one, one, one - parent, none],
            [one, none, none, none],
            [none, none, one, none],
            [-one, -one, none, -one],
        ]
    )
    supply = [node[-1] + start * (len(node) == 1) for node in nodes]
    settings = clarabel.DefaultSettings()
    settings.verbose = False
    price = np.array(prices)[depth]
    solution = clarabel.DefaultSolver(
        sparse.diags(np.append(weight, np.zeros(3 * count)), format="csc"),
        np.concatenate([-weight * price, np.zeros(2 * count), weight * penalty]),
        sparse.csc_matrix(np.vstack([rows, -np.eye(4 * count)])),
        np.concatenate([supply, np.repeat([turbine, capacity, -owed, 0, 0, 0, 0], count)]),
        [clarabel.ZeroConeT(count), clarabel.NonnegativeConeT(7 * count)],
        settings,
    ).solve()
    assert str(solution.status) == "Solved"
    firsts = np.flatnonzero(depth == 0)
    return np.array(solution.z)[firsts].sum(), {nodes[at][0]: solution.x[at] for at in firsts}


@pytest.mark.parametrize("owed", [0, 22])
@pytest.mark.parametrize("start", [25, 60, 95])
def test_a_small_case_equals_a_scenario_tree(start, owed):
    """The last period floods the reservoir whatever was done, so a tree over one year is the whole future."""
    flows = np.array([[10, 5, 0, 10, 500], [30, 25, 20, 15, 500], [70, 60, 35, 50, 500]])
    prices = [100, 110, 130, 120, 90]
    values = water_values(flows, prices, 1, 0.2, 100, 55, min_release=owed, levels=4001, shortfall_cost=1e4)
    if start < 3 * owed:  # The tree's minimum is strict, which the driest scenario allows only from here.
        start += 40
    value, outputs = tree_programme(list(itertools.product(*flows.T)), start, prices, 0.2, 100, 55, owed, 1e4)
    assert values.at(1, start)[0, 0] == pytest.approx(value, abs=0.01)
    for inflow, output in outputs.items():
        assert values.decision(1, start, inflow)["Output"] == pytest.approx(output, abs=0.05)


def test_wetness_classes_equal_a_tree_in_which_dry_follows_dry():
    dry, wet = [(10, 5, 0), (20, 15, 12)], [(50, 45, 30), (70, 60, 55)]
    prices = [100, 110, 130, 90]
    values = water_values(
        [(*each, 500) for each in dry + wet], prices, 1, 0.2, 100, 55, classes=2, levels=2001
    )
    for kind, years in enumerate((dry, wet)):
        scenarios = list(itertools.product(*zip(*years, strict=True), [500]))
        value, _ = tree_programme(scenarios, 37, prices, 0.2, 100, 55, 0, 0)
        assert values.at(1, 37)[kind, 0] == pytest.approx(value, abs=0.01)


def test_a_large_reservoir_settles_on_the_value_of_a_long_horizon():
    """With twenty years of inflow in store, the value depends on years far ahead."""
    path = hotelling_path(
        hydro_plant([60, 20], 120, 1, 0.03, 2000), start_storage=1600, end_storage=0, years=300
    )
    values = water_values([[60, 20]] * 2, 120, 1, 0.03, 2000, levels=2001)
    assert values.at(1, 1600)[0, 0] == pytest.approx(path.water_value[0], rel=1e-4)


def test_a_year_that_is_left_out_links_no_classes():
    flows = np.array([[1.0, 1], [1, 1], [9, 9], [9, 9]])
    assert fit_wetness(flows, 2, np.array([True, False, True])).onward[1].tolist() == [[1, 0], [0, 1]]
    assert fit_wetness(flows, 2, np.ones(3, bool)).onward[1].tolist() == [[0.5, 0.5], [0, 1]]


def test_water_values_keep_a_margin_for_a_drought():
    record = [[190, 0], [10, 0]]
    study = record_study(record, 50, 0, 0.1, 100, min_release=10, policy="water values")
    assert study.table()["Policy shortfall"].tolist() == pytest.approx([0, 0], abs=1e-6)
    values = water_values(record, 50, 0, 0.1, 100, min_release=10, shortfall_cost=900)
    assert values.at(2, 4)[0, 0] == 900
    assert values.decision(2, 4)["Shortfall"] == 6


def test_bad_and_oversized_requests_are_refused_before_any_work(monkeypatch):
    monkeypatch.delattr("windcore.hydro.bellman.Stages.sweep")
    for shape, options in (((100, 366), {"levels": 1000}), ((20, 366), {"levels": 500, "classes": 10})):
        with pytest.raises(LimitError, match="fewer levels or periods"):
            water_values(np.ones(shape), 50, 0, 0.1, 10, **options)
    for options, reason in (
        ({}, "capacity is missing"),
        ({"capacity": 9, "classes": 3}, "at least 6 years"),
        ({"capacity": 9, "shortfall_cost": 49}, "shortfall_cost must be at least 50"),
    ):
        with pytest.raises(InputError, match=reason):
            water_values([[1, 0]] * 4, 50, 0, 0.1, **options)
    with pytest.raises(NoSolutionError, match="give price_cap"):
        water_values([[1, 0]] * 4, 50, 0, 0.1, 9, elasticity=0.5)
    with pytest.raises(InputError, match="set policy too"):
        record_study([[1, 0]] * 4, 50, 0, 0.1, 9, classes=2)
    with pytest.raises(InputError, match="runs from 1 to 4"):
        record_study([[1, 0]] * 4, 50, 0, 0.1, 9, fit_until=3)


def test_folsom_fitted_on_its_first_half_and_run_on_its_second(shared_data):
    daily = pd.read_csv(shared_data / "test-only" / "us_folsom_reservoir_daily.csv.gz", parse_dates=["date"])
    flows = inflow_years(daily["date"], daily["inflow_m3s"], first_month=10, rates=True)

    def loss(**policy):
        study = record_study(
            flows, PRICES, 0, 0.05, 1203, 240, unit="m3/s", head=90, fit_until=1960, **policy
        )
        assert (study.years[0], study.years[-1]) == (1961, 2016)
        return 1 - study.policy.revenue.sum() / study.foresight.revenue.sum()

    assert (loss(), loss(policy="water values")) == pytest.approx((0.044, 0.034), abs=0.002)
    assert loss(policy="water values", classes=5) <= 0.03
