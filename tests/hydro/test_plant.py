import numpy as np
import pytest
from scipy.integrate import quad

from windcore.errors import InputError, LimitError
from windcore.hydro import hotelling_path, hydro_plant

BASE = {"inflows": [100, 0], "choke_price": 120, "slope": 1, "rate": 0.1}


@pytest.mark.parametrize(("count", "hours"), [(12, 730), (8760, 1), (366, 24), (8784, 1)])
def test_flows_become_energy(count, hours):
    plant = hydro_plant([10] * count, 50, 0, 0.1, 3, 20, min_release=1, unit="m³/s", head=100, efficiency=0.8)
    megawatts = 1000 * 9.80665 * 100 * 10 * 0.8 / 1e6
    amounts = plant.inflows[0], plant.turbine_limit[0], plant.min_release[0]
    assert amounts == pytest.approx(np.array([1, 2, 0.1]) * megawatts * hours)
    assert plant.capacity[0] == pytest.approx(3e6 / (10 * 3600) * megawatts)


def test_storage_levels_are_in_million_cubic_metres():
    plant = hydro_plant([10, 0], 50, 0, 0.1, 3, unit="m3/s", kwh_per_m3=0.5)
    path = hotelling_path(plant, start_storage=3, end_storage=1)
    assert (path.opening_storage, path.storage[-1]) == (1500, 500)


@pytest.mark.parametrize(("elasticity", "cap"), [(0.4, 500), (1, 500), (2.5, 500), (2.5, None)])
def test_elastic_surplus_is_the_area_under_the_curve(elasticity, cap):
    demand = hydro_plant([40, 40], 70, None, 0.1, elasticity=elasticity, price_cap=cap).demand
    areas = [
        quad(lambda q: min(70 * (q / 40) ** (-1 / elasticity), cap or np.inf), 0, end)[0] for end in (0.1, 90)
    ]
    assert demand.surplus(np.array([0.1, 90])) == pytest.approx(areas)


def test_an_infinite_surplus_is_refused():
    with pytest.raises(InputError, match="give price_cap"):
        hydro_plant([40, 40], 70, None, 0.1, elasticity=1).demand.surplus(np.ones(2))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"inflows": [5]}, "at least 2 values"),
        ({"inflows": [5, -1]}, "inflows, row 2"),
        ({"inflows": [5, np.nan]}, "inflows, row 2"),
        ({"choke_price": [1, 2, 3]}, "one number or one per period: found 3 for 2"),
        ({"slope": -1}, "slope must be at least 0"),
        ({"slope": None}, "slope is missing"),
        ({"rate": 10}, "for 10% give 0.1"),
        ({"capacity": -1}, "capacity must be at least 0"),
        ({"turbine_limit": True}, "turbine_limit must be a number"),
        ({"capacity": [9, 3], "min_storage": 5}, "above capacity, 3, in period 2"),
        ({"elasticity": 0.5}, "slope must be 0"),
        ({"elasticity": -0.5, "slope": 0}, "elasticity must be at least 0.05"),
        ({"elasticity": 0.5, "slope": 0, "choke_price": [5, -5]}, "choke_price, row 2"),
        ({"elasticity": 0.5, "slope": 0, "price_cap": 100}, "price_cap must be at least 120"),
        ({"elasticity": 0.5, "slope": 0, "inflows": [0, 0]}, "reference_output"),
        ({"price_cap": 500}, "give elasticity"),
        ({"head": 80}, "set unit to m3/s"),
        ({"unit": "m3/s"}, "either head"),
        ({"unit": "m3/s", "head": 80, "kwh_per_m3": 0.2}, "not both"),
        ({"unit": "m3/s", "head": 80, "efficiency": 90}, "for 90% give 0.9"),
        ({"unit": "cfs"}, "not known"),
    ],
)
def test_bad_plants(change, message):
    with pytest.raises(InputError, match=message):
        hydro_plant(**BASE | change)


def test_limits_of_size():
    with pytest.raises(LimitError, match="8,784"):
        hydro_plant(np.ones(8785), 120, 1, 0.1)
    with pytest.raises(LimitError, match="500,000"):
        hotelling_path(hydro_plant(np.ones(8784), 120, 1, 0.1), start_storage=0, years=57)
