import numpy as np
import pytest


def _random_case(seed):
    """Arguments of `hydro_plant`. Odd seeds use a few round numbers, so that ties and exact limits abound."""
    random = np.random.default_rng(seed)
    count = int(random.choice([2, 3, 4, 7, 12, 24]))

    def draw(low, high, size=None):
        values = random.uniform(low, high, size)
        return np.round(values / 20) * 20 + 0.0 if seed % 2 else values

    def one_of(*choices):
        return choices[random.integers(len(choices))]

    return {
        "inflows": draw(0, 100, count) * (random.random(count) < one_of(0, 0.4, 0.7, 0.7, 1, 1, 1, 1)),
        "choke_price": one_of(draw(20, 150), draw(-40, 150, count), draw(60, 120, count)),
        "slope": one_of(0.0, 1.0, random.uniform(0.1, 3, count), random.choice([0.0, 0.5, 2.0], count)),
        "rate": one_of(0.0, 0.05, 0.3, 0.9),
        "capacity": one_of(None, 0.0, draw(20, 60), draw(20, 300), draw(20, 200, count)),
        "turbine_limit": one_of(None, None, draw(0, 100), draw(30, 100), draw(0, 100, count)),
    }


@pytest.fixture(scope="session")
def random_case():
    return _random_case


@pytest.fixture(scope="session")
def random_case_with_minimums():
    """The same with a minimum release and storage, which may not be feasible."""

    def make(seed):
        case = _random_case(seed)
        random = np.random.default_rng([seed, 1])
        inflows = case["inflows"]
        room = 40.0 if case["capacity"] is None else np.min(case["capacity"])
        releases = [inflows.mean() / 4, inflows.mean(), random.permutation(inflows) / 2, 0.0]
        floors = [0.0, room / 2, random.uniform(0, room / 2, inflows.size)]
        return case | {
            "min_release": releases[random.integers(4)],
            "min_storage": floors[random.integers(3)],
        }

    return make


@pytest.fixture(scope="session")
def assert_optimal():
    """Conditions (1) to (3) and (5) to (9), which are sufficient, as the problem is concave."""

    def check(path):
        plant, near = path.plant, 1e-7
        output, spill, storage, value = path.output, path.spill, path.storage, path.water_value
        opening = np.append(path.opening_storage, storage[:-1])
        np.testing.assert_allclose(opening + plant.inflows - output - spill, storage, atol=near)
        assert (output >= 0).all() and (output <= plant.turbine_limit).all() and (spill >= 0).all()
        assert (storage >= plant.min_storage).all() and (storage <= plant.capacity).all()
        above_minimum = output + spill - plant.min_release
        assert (above_minimum >= -near).all()
        assert min(value.min(), path.turbine_value.min(), path.release_cost.min(), path.toll.min()) >= 0
        # (5)
        margin = path.price - value - path.turbine_value + path.release_cost
        assert (margin <= near).all() and (np.abs(margin[output > 0]) <= near).all()
        np.testing.assert_allclose((value + path.turbine_rent)[output > 0], path.price[output > 0], atol=near)
        assert not path.turbine_value[output < plant.turbine_limit].any()
        assert not path.release_cost[above_minimum > near].any()
        # (6)
        assert (path.release_cost <= value + near).all()
        assert (np.abs(value - path.release_cost)[spill > near] <= near).all()
        # (7) to (9)
        jump = np.roll(value, -1) * np.exp(-plant.rate / plant.periods_per_year) - value
        if path.stationary:
            assert path.opening_storage == storage[-1]
        else:
            jump[-1] = 0
        assert (storage == plant.capacity)[jump > near].all()
        assert (storage == plant.min_storage)[jump < -near].all()
        np.testing.assert_allclose(path.toll, np.maximum(jump, 0), atol=near)
        # Spill waits for a full reservoir.
        full = storage >= np.where(np.isinf(plant.capacity), storage.max(), plant.capacity)
        full[-1] |= not path.stationary
        assert full[(spill > near) & (above_minimum > near)].all()

    return check
