import doctest

import numpy as np
import pytest

import windcore.hydro
from benchmarks.hydro import plain_qp
from windcore.errors import InputError, LimitError, NoSolutionError
from windcore.hydro import hotelling_path, hydro_plant

WET_THEN_DRY = np.repeat([100.0, 0.0], 6)


def cycle(*arguments, **options):
    return hotelling_path(hydro_plant(*arguments, **options))


def test_the_package_example():
    assert doctest.testmod(windcore.hydro) == (0, 3)


@pytest.mark.parametrize(
    ("limits", "values"),
    [
        ((), [66.836, 69.680, 70.263, 73.253]),
        ((200,), [52.228, 54.451, 84.871, 88.482]),
        ((150, 60), [0, 0, 93.032, 96.990]),
    ],
)
@pytest.mark.parametrize("shift", [0, 3])
def test_reference_water_values(limits, values, shift):
    path = cycle(np.roll(WET_THEN_DRY, shift), 120, 1, 0.10, *limits)
    assert np.roll(path.water_value, -shift)[[0, 5, 6, 11]] == pytest.approx(values, abs=0.002)
    assert path.cycle_start == 1 + shift
    assert (path.opening_storage > 0) == bool(shift)


def test_reference_storage_toll_and_spill():
    free = cycle(WET_THEN_DRY, 120, 1, 0.10)
    assert (free.storage.max(), free.storage[-1]) == pytest.approx((289.502, 0), abs=0.002)
    assert cycle(WET_THEN_DRY, 120, 1, 0.10, 200).toll[5] == pytest.approx(
        84.871 * np.exp(-0.1 / 12) - 54.451, abs=0.002
    )
    both = cycle(WET_THEN_DRY, 120, 1, 0.10, 150, 60)
    assert both.price[:6].tolist() == [60] * 6
    assert both.spill.tolist() == [0, 0, 0, 10, 40, 40] + [0] * 6
    assert both.regime.tolist() == ["turbine-limited"] * 3 + ["spilling"] * 3 + ["Hotelling growth"] * 5 + [
        "empty"
    ]


def test_reference_seasonal_demand():
    path = cycle([50] * 12, np.repeat([100, 104], 6), 1, 0.30)
    assert path.price == pytest.approx([50] * 4 + [50.067, 51.334, 52.634, 53.966] + [54] * 4, abs=0.002)


@pytest.mark.parametrize("block", range(4))
def test_random_cycles_are_optimal_and_rotate(block, random_case, random_case_with_minimums, assert_optimal):
    solved = 0
    for seed in range(150 * block, 150 * (block + 1)):
        case = (random_case_with_minimums if block % 2 else random_case)(seed)
        try:
            path = cycle(**case)
        except NoSolutionError:
            start = 1e4 if case["capacity"] is None else np.ravel(case["capacity"])[-1]
            assert plain_qp(**case, start_storage=start) is None
            continue
        solved += 1
        assert_optimal(path)
        shift = 1 + seed % (path.output.size - 1)
        rotated = cycle(
            **{name: np.roll(value, shift) if np.ndim(value) else value for name, value in case.items()}
        )
        for name in ("output", "spill", "storage", "water_value", "turbine_rent"):
            np.testing.assert_allclose(getattr(rotated, name), np.roll(getattr(path, name), shift), atol=1e-7)
        assert rotated.regime.tolist() == np.roll(path.regime, shift).tolist()
    assert solved > 90


def test_the_cycle_is_as_good_as_a_qp_that_may_leave_it(random_case):
    for seed in range(60):
        case = random_case(seed)
        path = cycle(**case)
        level = path.opening_storage
        best, _ = plain_qp(**case, years=4, start_storage=level, end_storage=level)
        ours = path.present_value(path.surplus) * np.exp(-case["rate"] * np.arange(4)).sum()
        assert ours == pytest.approx(best, rel=1e-6, abs=1e-5)


def test_the_cycle_is_the_middle_of_a_long_qp(random_case):
    for seed in range(0, 40, 2):
        case = random_case(seed) | {"slope": 0.8, "rate": 0.2}
        _, output = plain_qp(**case, years=5, tolerance=1e-11)
        np.testing.assert_allclose(cycle(**case).output, output.reshape(5, -1)[2], atol=1e-3)


def test_finite_horizons_match_a_qp(random_case_with_minimums, assert_optimal):
    outcomes = []
    for seed in range(160):
        case = random_case_with_minimums(seed)
        case["rate"] *= -0.5 if seed % 5 == 0 else 1
        plant = hydro_plant(**case)
        start, end = np.random.default_rng(seed).uniform(
            plant.min_storage[-1], min(plant.capacity[-1], 500), 2
        )
        horizon = {"start_storage": start, "end_storage": end, "years": 1 + seed % 3}
        best = plain_qp(**case, **horizon)
        outcomes.append(best is None)
        if best is None:
            with pytest.raises(NoSolutionError, match=r"period \d+"):
                hotelling_path(plant, **horizon)
            continue
        path = hotelling_path(plant, **horizon)
        assert_optimal(path)
        assert (path.opening_storage, path.storage[-1]) == pytest.approx((start, end))
        assert path.present_value(path.surplus) == pytest.approx(best[0], rel=1e-6, abs=1e-5)
    assert 10 < sum(outcomes) < 80


def test_water_value_is_the_worth_of_one_more_unit_even_at_a_kink(random_case):
    for seed in range(1, 120, 2):
        case = random_case(seed)
        path = hotelling_path(hydro_plant(**case), start_storage=0)
        period = seed % path.output.size
        case["inflows"][period] += 1e-5
        wetter = hotelling_path(hydro_plant(**case), start_storage=0)
        gain = path.present_value(wetter.surplus - path.surplus) / path.plant.discount_factors()[period]
        assert gain / 1e-5 == pytest.approx(path.water_value[period], abs=1e-3)


@pytest.mark.parametrize("cap", [None, 200])
def test_random_elastic_cycles_are_optimal(cap, random_case, assert_optimal):
    for seed in range(80):
        case = random_case(seed) | {
            "slope": None,
            "elasticity": [0.5, 1, 3][seed % 3],
            "reference_output": 30,
        }
        case["choke_price"] = np.abs(case["choke_price"]) + 5
        if cap is None:
            case |= {"inflows": case["inflows"] + 10, "turbine_limit": [None, 45][seed % 2]}
        path = cycle(**case, price_cap=cap)
        assert_optimal(path)
        demanded = 30 * (path.price / case["choke_price"]) ** -case["elasticity"]
        np.testing.assert_allclose(path.output[path.price != cap], demanded[path.price != cap], rtol=1e-9)


def test_elastic_output_falls_at_elasticity_times_the_rate():
    shares = np.exp(-0.5 * 0.1 * np.arange(12) / 12)
    assert cycle(WET_THEN_DRY, 70, None, 0.1, elasticity=0.5).output == pytest.approx(
        600 * shares / shares.sum()
    )


def test_elastic_demand_with_no_water_needs_a_cap():
    with pytest.raises(NoSolutionError, match=r"period 7 .* give price_cap"):
        cycle(WET_THEN_DRY, 70, None, 0.1, 0, elasticity=0.5)
    assert cycle(WET_THEN_DRY, 70, None, 0.1, 0, elasticity=0.5, price_cap=900).price[6] == 900


def test_a_price_taker_with_no_limits_sells_everything_at_the_best_price_in_reach():
    path = cycle([10, 10, 10, 10], [50, 90, -20, 40], 0, 0.1)
    assert path.output.tolist() == [0, 40, 0, 0]
    assert path.water_value == pytest.approx(90 * np.exp(-0.025 * np.array([1, 0, 3, 2])))
    assert path.regime.tolist() == ["idle", "empty", "idle", "idle"]


@pytest.mark.parametrize(("rate", "slope"), [(0, 0), (0.1, 0), (0.1, 1e-300)])
def test_a_flat_price_sells_water_as_it_comes(rate, slope):
    path = cycle(WET_THEN_DRY, 40, slope, rate)
    assert path.output.tolist() == WET_THEN_DRY.tolist()
    assert path.water_value.tolist() == [40] * 12


def test_a_slope_far_below_the_price_still_levels_output_at_rate_0():
    assert cycle(WET_THEN_DRY, 40, 1e-20, 0).output == pytest.approx([50] * 12)


def test_negative_prices_spill_rather_than_sell():
    path = cycle([30, 30, 0], [-5, -1, 60], 0, 0.05, 40, 100)
    assert (path.output.tolist(), path.spill.tolist()) == ([0, 0, 40], [0, 20, 0])
    assert path.regime.tolist() == ["idle", "spilling", "empty"]


def test_no_capacity_is_run_of_river():
    path = cycle([100, 50, 0, 10], 120, 1, 0.1, 0, 60)
    assert (path.output.tolist(), path.spill.tolist()) == ([60, 50, 0, 10], [40, 0, 0, 0])
    assert path.water_value.tolist() == [0, 70, 120, 110]
    assert path.regime.tolist() == ["spilling", "full", "empty", "empty"]


def test_with_no_inflow_water_is_worth_its_best_first_use():
    path = cycle([0, 0], [50, 80], 1, 0.2)
    assert not path.output.any() and not path.storage.any()
    assert path.water_value == pytest.approx([80 * np.exp(-0.1), 80])


def test_surplus_water_fills_a_limited_reservoir_and_the_least_useful_part_of_an_unlimited_one():
    unlimited, huge = cycle(WET_THEN_DRY, 120, 1, 0.1, None, 40), cycle(WET_THEN_DRY, 120, 1, 0.1, 1e30, 40)
    assert (unlimited.storage.min(), unlimited.storage.max(), huge.storage.max()) == (0, 240, 1e30)
    assert unlimited.spill.tolist() == huge.spill.tolist() == [0, 0, 0, 0, 60, 60] + [0] * 6
    assert not huge.water_value.any() and huge.cycle_start is None


@pytest.mark.parametrize(("water", "money"), [(1e-20, 1), (1e20, 1e-9), (1, 1e25), (1e-9, 1e-25)])
def test_units_do_not_matter(water, money):
    plain = cycle(WET_THEN_DRY, 120, 1, 0.1, 200, 67)
    scaled = cycle(WET_THEN_DRY * water, 120 * money, money / water, 0.1, 200 * water, 67 * water)
    assert scaled.output / water == pytest.approx(plain.output)
    assert scaled.water_value / money == pytest.approx(plain.water_value)
    assert scaled.regime.tolist() == plain.regime.tolist()


def test_amounts_of_very_different_sizes_are_right_or_refused():
    assert cycle([50, 1], 100, [1e-9, 1e-30], 0.99, 1e-200).water_value == pytest.approx([100, 100])
    assert not cycle([0.1, 1e9, 0.3], [-0.1, 50, 1], 0.3, 0.1, None, 1, min_storage=1e5).water_value.any()
    with pytest.raises(NoSolutionError, match="differ too much in size"):
        cycle([0.1, 100, 0, 7, 1e9, 50], 1e9, 0, 1e-12, min_storage=1e30, elasticity=1, price_cap=1e10)


def test_a_leap_year_of_hours_with_slopes_of_every_size(assert_optimal):
    random = np.random.default_rng(1)
    slopes = 10.0 ** random.uniform(-14, 9, 8784) * (random.random(8784) < 0.8)
    assert_optimal(cycle(random.gamma(1, 20, 8784), random.normal(60, 40, 8784), slopes, 0.07, 900, 70))


def test_a_min_release_goes_through_the_turbines_unless_the_price_is_negative():
    path = cycle([90, 0, 0], [-10, 20, 100], 0, 0, min_release=10)
    assert (path.output.tolist(), path.spill.tolist()) == ([0, 10, 70], [10, 0, 0])
    assert (path.release_cost.tolist(), path.turbine_rent.tolist()) == ([100, 80, 0], [0, -80, 0])
    assert path.regime.tolist() == ["minimum release", "minimum release", "empty"]


def test_min_storage_is_dead_storage():
    raised, plain = (
        cycle(WET_THEN_DRY, 120, 1, 0.1, 230, min_storage=30),
        cycle(WET_THEN_DRY, 120, 1, 0.1, 200),
    )
    assert raised.storage == pytest.approx(plain.storage + 30)


def test_a_release_that_takes_all_the_water_survives_rounding():
    assert cycle([0, 0.3, 0], 10, 1, 0.1, min_release=0.1).output == pytest.approx([0.1] * 3)


@pytest.mark.parametrize(
    ("options", "horizon", "message"),
    [
        ({"capacity": 100, "min_release": 30}, {}, "period 10 falls 20 short of the minimum storage"),
        ({"min_release": 51}, {}, "612 a year .* period 12"),
        (
            {"min_release": 60},
            {"start_storage": 200, "end_storage": 0, "years": 3},
            "period 12 of year 2",
        ),
        ({}, {"start_storage": 0, "end_storage": 700}, "period 12 falls 100 short of the end storage, 700"),
    ],
)
def test_an_infeasible_request_names_the_period(options, horizon, message):
    with pytest.raises(NoSolutionError, match=message):
        hotelling_path(hydro_plant(WET_THEN_DRY, 120, 1, 0.1, **options), **horizon)


@pytest.mark.parametrize(
    ("rate", "horizon", "error", "message"),
    [
        (-0.01, {}, InputError, "rate must be at least 0"),
        (0.1, {"years": 2}, InputError, "give start_storage"),
        (0.1, {"start_storage": 201}, InputError, "start_storage, 201, is above capacity"),
        (
            0.1,
            {"start_storage": 20, "end_storage": 5},
            InputError,
            "end_storage, 5, is below min_storage",
        ),
        (0.1, {"start_storage": 20, "years": 1.5}, InputError, "whole"),
        (0.9, {"start_storage": 20, "years": 900}, LimitError, "rate x years"),
    ],
)
def test_bad_horizons(rate, horizon, error, message):
    with pytest.raises(error, match=message):
        hotelling_path(hydro_plant(WET_THEN_DRY, 120, 1, rate, 200, min_storage=10), **horizon)
