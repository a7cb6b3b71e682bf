"""Each regime of sections 4 and 5, against the paper's solution in continuous time.

Flows are rates over a year of length 1, and demand is choke - price. Dates and prices come from the paper's own
equations, by quadrature and root finding.
"""

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.optimize import brentq

from windcore.errors import InputError
from windcore.hydro import hotelling_path, hydro_plant, transition


def used(price, first, last, choke=120):
    return quad(lambda t: max(choke - price(t), 0), first, last, limit=200)[0]


def growing(level, date, rate):
    return lambda t: level * np.exp(rate * (t - date))


def at_least(level, price):
    return lambda t: np.maximum(level, price(t))


def at_most(level, price):
    return lambda t: np.minimum(level, price(t))


def by_season(first, second):
    return lambda t: np.where(t < 0.5, first(t), second(t))


def emptying(amount, first, last, rate, floor=0, choke=120):
    """The water value that uses `amount` between two dates, at a price no lower than `floor`."""
    level = brentq(
        lambda p: used(at_least(floor, growing(p, first, rate)), first, last, choke) - amount, 0, choke
    )
    return growing(level, first, rate)


def worthless(t):
    return 0 * t


def wet_and_dry(rate, wet=100, **limits):
    return {"inflows": (wet, 0), "choke_price": (120, 120), "rate": rate, **limits}


def steady(high, rate, low=100, **limits):
    return {"inflows": (50, 50), "choke_price": (low, high), "rate": rate, **limits}


def unconstrained():
    value = emptying(50, 0, 1, 0.1)
    return wet_and_dry(0.1), value, value, {"Hotelling growth"}


def late_storing():  # 4.1, equation (20).
    date = brentq(lambda d: used(growing(90, d, 0.5), d, 1) - 30 * (0.5 - d), 0, 0.5)
    value = at_most(
        120, at_least(90, growing(90, date, 0.5))
    )  # Once dry, a unit of water earns the choke price.
    return wet_and_dry(0.5, wet=30), value, value, {"empty", "Hotelling growth"}


def small_reservoir():  # 4.2, equations (21) to (24).
    date = brentq(lambda d: 50 * (0.5 - d) - used(growing(70, d, 0.3), d, 0.5) - 2.5, 0, 0.5)
    value = at_most(120, by_season(at_least(70, growing(70, date, 0.3)), emptying(2.5, 0.5, 1, 0.3)))
    return wet_and_dry(0.3, wet=50, capacity=2.5), value, value, {"empty", "Hotelling growth"}


def turbine_limited(limit):  # 4.3.1, equations (25) to (27).
    price = 120 - limit
    date = brentq(lambda d: d * limit + used(growing(price, d, 0.1), d, 1) - 50, 0, 1)
    assert (date > 0.5) == (limit < 51)
    value = growing(price, date, 0.1)
    return (
        wet_and_dry(0.1, turbine_limit=limit),
        at_least(price, value),
        value,
        {"turbine-limited", "Hotelling growth"},
    )


def both_limits():  # 4.3.2, figure 10.
    value = by_season(emptying(50 - 22, 0, 0.5, 0.3, floor=63), emptying(22, 0.5, 1, 0.3))
    return (
        wet_and_dry(0.3, capacity=22, turbine_limit=57),
        at_least(63, value),
        value,
        {"turbine-limited", "Hotelling growth"},
    )


def both_limits_and_spill():  # 4.3.2, figure 11. The paper's water value of 0 in the dry season breaks (5).
    value = by_season(worthless, emptying(22, 0.5, 1, 0.3, floor=75))
    case = wet_and_dry(0.3, capacity=22, turbine_limit=45)
    return case, at_least(75, value), value, {"turbine-limited", "spilling", "Hotelling growth"}


def sated():  # 4.4.
    value = by_season(worthless, emptying(15, 0.5, 1, 0.1))
    return wet_and_dry(0.1, wet=200, capacity=15), value, value, {"spilling", "Hotelling growth"}


def transition_path(high, rate, low=100):  # 5.1, equations (29) and (30).
    def path(level):
        return lambda t: np.clip(level * np.exp(rate * (t - 0.5)), low - 50, high - 50)

    return path(
        brentq(lambda p: used(path(p), 0, 0.5, low) + used(path(p), 0.5, 1, high) - 50, low - 50, high - 50)
    )


def seasonal_demand(high, rate):
    value = transition_path(high, rate)
    return steady(high, rate), value, value, None


def all_three_limits():  # 5.2, equations (31) to (34).
    first = brentq(lambda d: 50 * (0.5 - d) - used(growing(50, d, 0.5), d, 0.5, 100) - 1.5, 0, 0.5)
    delay = np.log(90 / 84) / 0.5
    second = brentq(
        lambda d: 6 * (d - 0.5) + used(growing(84, d, 0.5), d, d + delay, 140) - 50 * delay - 1.5, 0.5, 1
    )
    assert second + delay < 1
    value = by_season(at_least(50, growing(50, first, 0.5)), at_most(90, growing(84, second, 0.5)))
    case = steady(140, 0.5, capacity=1.5, turbine_limit=56)
    return (
        case,
        by_season(value, at_least(84, value)),
        value,
        {"empty", "turbine-limited", "Hotelling growth"},
    )


REGIMES = {
    "4 no limits": unconstrained,
    "4.1 late storing": late_storing,
    "4.2 small reservoir": small_reservoir,
    "4.3.1 figure 7": lambda: turbine_limited(52),
    "4.3.1 figure 8": lambda: turbine_limited(50.5),
    "4.3.2 figure 10": both_limits,
    "4.3.2 figure 11": both_limits_and_spill,
    "4.4 sated": sated,
    "5.1 rate 0": lambda: seasonal_demand(130, 0),
    "5.1 type I": lambda: seasonal_demand(130, 0.1),
    "5.1 type IV": lambda: seasonal_demand(104, 0.3),
    "5.1 type III": lambda: seasonal_demand(150, 0.68),
    "5.2 all limits": all_three_limits,
}


def discrete(case, count):
    """The same plant in `count` periods: a rate becomes an amount per period."""
    limit = case.get("turbine_limit")
    inflows, chokes = (np.repeat(case[name], count // 2) for name in ("inflows", "choke_price"))
    slope = count * np.repeat(case.get("slope", (1, 1)), count // 2)
    return hydro_plant(
        inflows / count, chokes, slope, case["rate"], case.get("capacity"), limit and limit / count
    )


@pytest.mark.parametrize("name", REGIMES)
def test_each_regime_converges_to_the_continuous_solution(name, assert_optimal):
    case, price, value, regimes = REGIMES[name]()
    errors = []
    for count in (12, 120, 1200):
        path = hotelling_path(discrete(case, count))
        times = (np.arange(count) + 0.5) / count
        errors.append(
            max(np.abs(path.price - price(times)).max(), np.abs(path.water_value - value(times)).max())
        )
        assert_optimal(path)
    assert errors[2] < 1e-4
    assert errors[2] <= errors[0] / 100 + 1e-7
    if regimes:
        assert {regime for regime in path.regime if (path.regime == regime).sum() > 1} == regimes


def test_type_two_converges():
    """Demand is flatter in the low season, so little time is needed to store what the high season takes."""
    case = {"inflows": (50, 50), "choke_price": (55, 110), "slope": (0.1, 1), "rate": 0.1}

    def balance(date):
        price = growing(50, date, 0.1)
        return 10 * used(price, date, 0.5, 55) + used(price, 0.5, 1, 110) - 50 * (1 - date)

    date = brentq(balance, 0, 0.5)
    path = hotelling_path(discrete(case, 1200))
    assert path.price == pytest.approx(
        at_least(50, growing(50, date, 0.1))((np.arange(1200) + 0.5) / 1200), abs=1e-4
    )
    found = transition(discrete(case, 2))
    assert (found.path_type, found.storing_starts, found.storage_ends) == (
        "II",
        pytest.approx(date, abs=1e-6),
        1,
    )


def test_the_transition_delay():
    found = transition(hydro_plant([50] * 12, np.repeat([100, 104], 6), 1, 0.3))
    assert (found.low_price, found.high_price, found.path_type) == (50, 54, "IV")
    assert found.delay == pytest.approx(np.log(54 / 50) / 0.3)
    assert found.storage_ends - found.storing_starts == pytest.approx(found.delay)
    assert transition_path(104, 0.3)(found.storing_starts + 0.1) == pytest.approx(50 * np.exp(0.03))


def test_type_four_needs_a_delay_under_a_year_not_under_half_a_year():
    found = transition(hydro_plant([50, 50], [100, 104], 1, 0.1))
    assert (found.path_type, round(found.delay, 2)) == ("IV", 0.77)


def test_the_type_is_that_of_a_fine_discrete_path():
    random, seen = np.random.default_rng(0), set()
    for _ in range(40):
        split, slopes = random.integers(120, 480), 10 ** random.uniform(-1, 0.5, 2)
        seasons = [split, 600 - split]
        chokes = np.repeat(50 * slopes + [50, random.uniform(52, 70)], seasons)
        plant = hydro_plant(
            [50] * 600,
            np.roll(chokes, 77),
            np.roll(np.repeat(slopes, seasons), 77),
            random.uniform(0.05, 0.4),
        )
        found = transition(plant)
        stored = np.flatnonzero(np.roll(hotelling_path(plant).storage, -77))
        starts, ends = stored[0] / 600, (stored[-1] + 2) / 600
        assert (found.storing_starts, found.storage_ends) == pytest.approx((starts, ends), abs=1 / 600)
        assert (
            found.path_type == {(0, 0): "I", (1, 0): "II", (0, 1): "III", (1, 1): "IV"}[starts > 0, ends < 1]
        )
        seen.add(found.path_type)
    assert seen == {"I", "II", "III", "IV"}


def test_transitions_at_the_edges():
    patient = transition(hydro_plant([50, 50], [100, 104], 1, 0))
    assert (patient.delay, patient.path_type) == (None, "I")
    taker = transition(hydro_plant([50, 50], [50, 54], 0, 0.3))
    assert (taker.storing_starts, taker.storage_ends) == pytest.approx((0.5 - np.log(54 / 50) / 0.3, 0.5))
    elastic = transition(hydro_plant([50, 50], [50, 54], None, 0.3, elasticity=0.7))
    assert (elastic.delay, elastic.path_type) == (pytest.approx(taker.delay), "IV")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([50, 60], [100, 104], 1, 0.1), "same in every period"),
        (([50, 50], 100, 1, 0.1), "two seasons"),
        (([50] * 3, [100, 101, 102], 1, 0.1), "two seasons"),
        (([50, 50], [40, 104], 1, 0.1), "price above 0"),
        (([50, 50], [100, 104], 1, 0.1, 20), "no limit"),
    ],
)
def test_a_transition_needs_the_papers_setting(arguments, message):
    with pytest.raises(InputError, match=message):
        transition(hydro_plant(*arguments))
