from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import minimize

import windcore.hydro.splitting as splitting
from benchmarks.hydro import plain_qp
from windcore.errors import InputError, LimitError, NoSolutionError
from windcore.hydro import (
    best_sizes,
    capacity_values,
    cost_sensitivity,
    hotelling_path,
    hydro_plant,
    sizing_grid,
)
from windcore.hydro.life import life_path
from windcore.hydro.path import priced
from windcore.hydro.schedule import horizon_schedule

WET_THEN_DRY = np.repeat([100.0, 0.0], 6)
LIMITS = {"capacity": "storage", "turbine_limit": "turbine"}


def net_value_at(plant, sizes, *costs, **options):
    return sizing_grid(plant, *costs, **options, capacities=sizes[:1], turbine_limits=sizes[1:]).iloc[0, 0]


def test_the_reference_toll_is_discounted_and_capitalised():
    values = capacity_values(hydro_plant(WET_THEN_DRY, 120, 1, 0.1, 200), life=30)
    toll = 84.871 * np.exp(-0.1 / 12) - 54.451
    per_year = toll * np.exp(-0.1 * 5.5 / 12)
    assert (values.storage.undiscounted, values.storage.per_year) == pytest.approx(
        (toll, per_year), abs=0.002
    )
    assert values.storage.capitalised == pytest.approx(
        per_year * (1 - np.exp(-3)) / (1 - np.exp(-0.1)), abs=0.02
    )
    assert values.storage.new_plant == pytest.approx(values.storage.capitalised)
    assert values.turbine.capitalised == 0


@pytest.mark.parametrize("limit", LIMITS)
def test_marginal_values_match_finite_differences_even_at_kinks(limit, random_case):
    def surplus(case, years):
        path = hotelling_path(hydro_plant(**case), start_storage=0, years=years)
        return path.present_value(path.surplus)

    def middle_year_surplus(case, step):
        plant = hydro_plant(**case).repeated(3)
        steps = np.repeat([0, step, 0], plant.periods_per_year)
        plant = replace(plant, **{limit: getattr(plant, limit) + steps})
        path = priced(plant, horizon_schedule(plant, 0, 0), stationary=False)
        return path.present_value(path.surplus)

    positive = 0
    for seed in range(120):
        case = random_case(seed)
        if case[limit] is None:
            continue
        value = getattr(capacity_values(hydro_plant(**case), life=5), LIMITS[limit])
        larger = case | {limit: case[limit] + 1e-5}
        assert value.new_plant == pytest.approx(
            (surplus(larger, 5) - surplus(case, 5)) / 1e-5, rel=1e-4, abs=2e-3
        )
        if seed % 2 == 0 and not np.array_equal(
            case["capacity"], 0
        ):  # At a kink, one year's gain is not a share of every year's.
            gain = (middle_year_surplus(case, 1e-5) - middle_year_surplus(case, 0)) / 1e-5
            assert value.per_year == pytest.approx(gain * np.exp(case["rate"]), rel=1e-4, abs=2e-3)
        positive += value.per_year > 0
    assert positive > 25


def test_at_a_kink_the_value_is_that_of_the_next_unit():
    """The turbines take exactly the wet season's inflow, so a larger dam earns only the gap between prices."""
    values = capacity_values(hydro_plant([60, 0], [40, 50], 0, 0, 0, 60), life=1)
    assert (values.storage.per_year, values.turbine.per_year) == pytest.approx((10, 0))


def test_best_sizes_equate_capitalised_value_and_cost():
    cheap = best_sizes(hydro_plant(WET_THEN_DRY, 120, 1, 0.1), 300, 5, life=30)
    values = capacity_values(
        hydro_plant(WET_THEN_DRY, 120, 1, 0.1, cheap.capacity, cheap.turbine_limit), life=30
    )
    assert (values.storage.capitalised, values.turbine.capitalised) == pytest.approx((300, 5), abs=0.01)


def test_best_sizes_and_the_grid_match_a_qp_over_the_whole_life(random_case):
    for seed in range(12):
        case = random_case(seed) | {"capacity": None, "turbine_limit": None}
        case |= {"min_storage": 5.0 * (seed % 3)}
        costs = np.array([20.0, 60.0])
        best = best_sizes(hydro_plant(**case), *costs, life=5)
        sizes = np.array([best.capacity, best.turbine_limit])

        def net_value(sizes, case=case, costs=costs):
            sized = case | dict(zip(LIMITS, sizes, strict=True))
            return plain_qp(**sized, years=5, start_storage=case["min_storage"])[0] - costs @ sizes

        assert best.net_value == pytest.approx(net_value(sizes), rel=1e-6, abs=1e-3)
        for step in ([1, 0], [0, 1], [1, 1], [1, -1], [6, -1], [-1, 0], [0, -1], [-1, -1], [-1, 1], [-6, 1]):
            other = np.maximum(sizes + step, [case["min_storage"], 0])
            found = net_value_at(hydro_plant(**case), other, *costs, life=5)
            assert found <= best.net_value + 1e-6
        assert found == pytest.approx(net_value(other), rel=1e-6, abs=1e-3)


def test_no_other_search_does_better():
    plant = hydro_plant(np.roll(WET_THEN_DRY, 4), 70, None, 0.1, elasticity=0.6, price_cap=400, min_release=9)
    found = minimize(lambda x: -net_value_at(plant, x, 200, 500), [200, 70], method="Nelder-Mead")
    best = best_sizes(plant, 200, 500)
    assert best.net_value >= -found.fun - 1e-6
    assert (best.capacity, best.turbine_limit) == pytest.approx(found.x, rel=1e-3)


def test_a_price_taker_builds_to_the_corners():
    plant = hydro_plant([100, 0], [10, 50], 0, 0)
    stored, run_of_river = best_sizes(plant, 38, 1, life=1), best_sizes(plant, 42, 1, life=1)
    assert (stored.capacity, stored.turbine_limit, stored.net_value) == (100, 100, 1100)
    assert (run_of_river.capacity, run_of_river.turbine_limit, run_of_river.revenue) == (0, 100, 1000)
    site = best_sizes(hydro_plant([100, 0], [10, 50], 0, 0, 30, 45), 1, 1, life=1)
    assert (site.capacity, site.turbine_limit) == (30, 45)


def test_of_a_size_that_is_free_the_least_that_serves_is_taken():
    taker = hydro_plant([100, 0], [10, 50], 0, 0)
    assert (best_sizes(taker, 42, 0, life=1).turbine_limit, best_sizes(taker, 0, 45, life=1).capacity) == (
        100,
        50,
    )
    free = best_sizes(hydro_plant(WET_THEN_DRY, 120, 1, 0.1), 0, 0)
    assert (free.capacity, free.turbine_limit) == pytest.approx((289.502, 120 - 66.836), abs=0.002)
    assert best_sizes(hydro_plant(WET_THEN_DRY, 120, 1, 0.1, 123.456789), 0, 1).capacity == 123.456789


def test_sizes_as_each_cost_changes():
    """Storing gains 40 a unit. Past half the water it also takes a unit more of turbine; up to half it saves one."""
    table = cost_sensitivity(hydro_plant([100, 0], [10, 50], 0, 0), 28, 8, fixed_cost=100, life=1)
    assert table["Unit cost"].tolist() == [14, 21, 28, 42, 56, 4, 6, 8, 12, 16]
    assert table["Capacity"].drop(8).tolist() == [100, 100, 100, 50, 0, 100, 100, 100, 50]
    assert table["Net value"].tolist() == pytest.approx(
        [2700, 2000, 1300, 400, 100, 1700, 1500, 1300, 900, 700]
    )


def test_searches_that_share_their_steps_agree_with_separate_ones(random_case):
    for seed in range(2):
        plant = hydro_plant(**random_case(seed) | {"capacity": None, "turbine_limit": None})
        table = cost_sensitivity(plant, 20, 60, life=5)
        for row, costs in ((0, (10, 60)), (9, (20, 120))):
            assert table["Net value"][row] == pytest.approx(
                best_sizes(plant, *costs, life=5).net_value, abs=1e-5
            )


def test_the_grid_keeps_to_the_site():
    run_of_river = hydro_plant([100, 0], [10, 50], 0, 0, 0)
    assert sizing_grid(run_of_river, 1, 1).index.tolist() == [0]
    grid = sizing_grid(run_of_river, 1, 1, life=1, capacities=[0, 5], turbine_limits=[60])
    assert grid[60].tolist() == [540, None]


def test_a_min_release_brings_no_free_water():
    """The first dry season has no water to release; the second sells the 40 that the first wet one stored."""
    plant = hydro_plant([0, 100], [50, 10], 0, 0, min_release=20)
    assert net_value_at(plant, [40, 100], 0, 0, life=1) == 100 * 10
    assert net_value_at(plant, [40, 100], 0, 0, life=2) == 40 * 50 + 160 * 10


def test_three_years_stand_for_a_life_under_minimums(random_case_with_minimums):
    waived = 0
    for seed in range(60):
        case = random_case_with_minimums(seed) | {"min_storage": 0.0}
        try:
            hotelling_path(plant := hydro_plant(**case))
        except NoSolutionError:
            continue
        path, weights = life_path(plant, 5)
        life = {name: np.tile(value, 5) if np.ndim(value) else value for name, value in case.items()}
        storage, releases = 0.0, np.tile(plant.min_release, 5)
        for period, inflow in enumerate(life["inflows"]):
            releases[period] = min(releases[period], storage + inflow)
            storage += inflow - releases[period]
        waived += releases.sum() < 5 * plant.min_release.sum() - 1
        best, _ = plain_qp(**life | {"rate": 5 * case["rate"], "min_release": releases}, years=1)
        assert weights @ path.surplus == pytest.approx(best, rel=1e-6, abs=1e-3)
    assert waived >= 5


def test_whether_to_build():
    plant = hydro_plant([100, 0], [10, 50], 0, 0)
    assert best_sizes(plant, 38, 1, fixed_cost=1099, life=1).build
    assert not best_sizes(plant, 38, 1, fixed_cost=1101, life=1).build
    for nothing in (best_sizes(plant, 100, 100, life=1), best_sizes(hydro_plant([0, 0], 50, 1, 0.1), 1, 1)):
        assert (nothing.capacity, nothing.turbine_limit, nothing.build) == (0, 0, False)


def test_sizes_and_values_are_in_the_plants_own_units():
    water = hydro_plant(WET_THEN_DRY, 120, 0.001, 0.1, unit="m3/s", kwh_per_m3=0.25)
    per_flow, per_volume = 730 * 3600 * 0.25 / 1000, 250
    energy = best_sizes(hydro_plant(WET_THEN_DRY * per_flow, 120, 0.001, 0.1), 300, 5)
    best = best_sizes(water, 300 * per_volume, 5 * per_flow)
    assert (best.capacity * per_volume, best.turbine_limit * per_flow) == pytest.approx(
        (energy.capacity, energy.turbine_limit), rel=1e-5
    )
    built = hydro_plant(
        WET_THEN_DRY, 120, 0.001, 0.1, best.capacity, best.turbine_limit, unit="m3/s", kwh_per_m3=0.25
    )
    assert capacity_values(built).storage.capitalised == pytest.approx(300 * per_volume, rel=1e-4)


def test_a_capacity_too_small_for_the_min_release():
    plant = hydro_plant(WET_THEN_DRY, 120, 1, 0.1, min_release=20)
    grid = sizing_grid(plant, 1, 1, capacities=[119, 120], turbine_limits=[60])
    assert grid.iloc[0, 0] is None and grid.iloc[1, 0] > 0
    assert best_sizes(plant, 1e5, 1).capacity == 120


def test_the_default_grid_surrounds_the_best_sizes_within_the_site():
    grid = sizing_grid(hydro_plant([100, 0], [10, 50], 0, 0), 38, 1, fixed_cost=100, life=1)
    assert grid.index.tolist() == grid.columns.tolist() == [25, 50, 75, 100, 125, 150, 175]
    assert grid.loc[100, 100] == grid.max(axis=None) == 1000
    site = sizing_grid(hydro_plant([100, 0], [10, 50], 0, 0, 40, min_release=16), 1, 1, life=1)
    assert site.index.tolist() == [16, 20, 24, 28, 32, 36, 40]


def test_bad_sizing_requests():
    plant = hydro_plant(WET_THEN_DRY, 120, 1, 0.1)
    with pytest.raises(InputError, match="storage_cost must be at least 0"):
        best_sizes(plant, -1, 1)
    with pytest.raises(InputError, match="life must be at least 1"):
        capacity_values(plant, life=0)
    with pytest.raises(InputError, match="one number"):
        best_sizes(hydro_plant([1, 1], 120, 1, 0.1, [1, 2]), 1, 1)
    with pytest.raises(LimitError, match="cells in the grid"):
        sizing_grid(plant, 1, 1, capacities=range(51), turbine_limits=range(51))


def test_the_quick_optimiser_gives_the_exact_ones_values(random_case_with_minimums, monkeypatch):
    real, answers = splitting.allocate, []
    monkeypatch.setattr(splitting, "allocate", lambda *given: answers.append(real(*given)) or answers[-1])
    for seed in range(300):
        case = random_case_with_minimums(seed)
        if seed % 5 == 0:
            case |= {
                "choke_price": 60,
                "slope": 0,
                "elasticity": 0.7,
                "price_cap": 300,
                "reference_output": 40,
            }
        found = []
        for split_from in (10**9, 0):
            monkeypatch.setattr("windcore.hydro.schedule.SPLIT_FROM", split_from)
            try:
                path, weights = life_path(plant := hydro_plant(**case), 5)
            except NoSolutionError:
                break
            margins = capacity_values(plant, 5)
            found.append([weights @ path.surplus, margins.storage.new_plant, margins.turbine.new_plant])
        else:
            assert found[1] == pytest.approx(found[0], rel=1e-7, abs=1e-6)
    assert len(answers) > 400 and sum(each is None for each in answers) < len(answers) / 20


@pytest.mark.parametrize("seed", range(8))
def test_a_daily_years_marginal_values_are_those_of_the_exact_optimiser(seed, monkeypatch):
    random, angle = np.random.default_rng(seed), np.linspace(0, 2 * np.pi, 365) + seed
    inflows, prices = 50 * (1 + np.sin(angle)) * random.gamma(4, 1 / 4, 365), random.normal(110, 15, 365)
    plant = hydro_plant(
        inflows, prices, seed % 2, 0.06, 400 * (seed + 1), 45 + 10 * (seed // 2), min_release=seed % 3
    )
    quick = capacity_values(plant).table().iloc[:, 1:].to_numpy()
    monkeypatch.setattr(splitting, "allocate", lambda *_: None)
    assert quick == pytest.approx(capacity_values(plant).table().iloc[:, 1:].to_numpy(), rel=1e-7)
    assert quick.any()


@pytest.mark.parametrize("slope", [0, 1])
def test_a_daily_years_best_sizes_lose_by_any_small_change(slope):
    random, angle = np.random.default_rng(1), np.linspace(0, 2 * np.pi, 365)
    plant = hydro_plant(
        50 * (1 + np.sin(angle)) * random.gamma(8, 1 / 8, 365), random.normal(110, 15, 365), slope, 0.06
    )
    best, steps = best_sizes(plant, 150, 20_000), np.array([0.999, 1, 1.001])
    around = sizing_grid(
        plant, 150, 20_000, capacities=best.capacity * steps, turbine_limits=best.turbine_limit * steps
    )
    assert around.to_numpy().argmax() == 4


@pytest.mark.parametrize("seed", range(12))
def test_a_guess_at_the_limits_reached_changes_no_value_however_wrong(seed):
    random, angle = np.random.default_rng(seed), np.linspace(0, 2 * np.pi, 120) + seed
    inflows = 50 * np.maximum(0.6 + np.sin(angle), 0) * random.gamma(4, 1 / 4, 120)
    demand = {"elasticity": 1.5, "reference_output": 40, "price_cap": 300} if seed % 3 == 2 else {}
    plant = hydro_plant(
        inflows, random.normal(100, 30, 120), float(seed % 3 == 1), 0.06, 60 * 2 ** (seed // 3), 60, **demand
    )
    path, weights = life_path(plant, 30)
    right = splitting.limits_reached(path.storage, path.plant.min_storage, path.plant.capacity)
    exact = priced(path.plant, horizon_schedule(path.plant, 0, 0), stationary=False)
    for errors in (0, 1, 3, 30):
        guess = right.copy()
        guess[random.integers(360, size=errors)] = random.integers(-1, 2, errors)
        found = life_path(plant, 30, guess)[0]
        for line in ("surplus", "toll", "turbine_value"):
            assert weights @ getattr(found, line) == pytest.approx(weights @ getattr(exact, line), rel=1e-9)


def test_with_both_sizes_free_rounding_does_not_choose_the_turbine():
    random, angle = np.random.default_rng(1), np.linspace(0, 2 * np.pi, 12, endpoint=False)
    inflows, prices = 50 * (1 + np.sin(angle)), 120 + 25 * np.cos(angle)
    for _ in range(8):
        plant = hydro_plant(inflows * (1 + 3e-16 * random.normal(size=12)), prices, 1, 0.05)
        most = life_path(plant, 10)[0].output.max()
        assert best_sizes(plant, 0, 0, life=10).turbine_limit == pytest.approx(most, rel=1e-4)
