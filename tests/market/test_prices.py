import dataclasses

import numpy as np
import pandas as pd
import pytest

from windcore.errors import InputError
from windcore.market import PriceModel, clock, simulate_prices
from windcore.samples.market import german_market

MODEL = german_market().price
HOURS = pd.date_range("2029-12-31 23:00", "2031-12-31 22:00", freq="h")
LOCAL = HOURS.tz_localize("UTC").tz_convert("Europe/Berlin")
DEMAND = MODEL.mean_demand * np.where(LOCAL.day_of_week > 4, 0.87, 1.055)
WIND = MODEL.mean_wind * (1 + 0.8 * np.sin(np.arange(HOURS.size) / 29))


def test_the_path_is_the_recursion_written_out_day_by_day():
    model = dataclasses.replace(MODEL, noise=0 * MODEL.noise)
    frame = pd.DataFrame(
        {"demand": DEMAND / model.mean_demand - 1, "wind": WIND / model.mean_wind - 1}, LOCAL
    )
    expected, loads, mean, shape = [], [], 1.0, np.zeros(24)
    for day, hours in frame[:"2030-11-05"].groupby(lambda time: time.date()):
        kind = int(clock.days_off(np.array([day], "datetime64[s]"), "DE")[0])
        load, wind = hours.mean()
        loads = [load, *(loads or [load] * 3)][:4]
        angle = 2 * np.pi * day.timetuple().tm_yday / 365
        given = [1, load, load**2, *loads[1:], wind, np.sin(angle), np.cos(angle)]
        state = model.coefficients[kind] @ given + model.persistence[kind] * [
            mean,
            *model.components[kind] @ shape,
        ]
        mean, shape = state[0], state[1:] @ model.components[kind]
        raw = (mean + model.mean_shape[kind] + shape)[hours.index.hour] + model.within_day_wind * (
            hours["wind"] - wind
        )
        expected += list(60 * np.interp(raw, *model.law))
    found = simulate_prices(model, HOURS, DEMAND, WIND, 60).to_numpy()[: len(expected)]
    assert found[24 * 50 :] == pytest.approx(expected[24 * 50 :], abs=1e-5)


def test_the_level_scales_the_path_year_by_local_year():
    base = simulate_prices(MODEL, HOURS, DEMAND, WIND, 50)
    assert base.mean() == pytest.approx(50, rel=0.04)
    assert (base < 0).any()
    stepped = simulate_prices(MODEL, HOURS, DEMAND, WIND, [50, 250])
    assert stepped.to_numpy() == pytest.approx(base.to_numpy() * np.where(LOCAL.year == 2030, 1, 5))
    with pytest.raises(InputError, match=r"year \(2\) or month \(24\); found 3"):
        simulate_prices(MODEL, HOURS, DEMAND, WIND, [1, 2, 3])


def test_a_level_for_each_month_scales_its_own_hours():
    months = 12 * (LOCAL.year - LOCAL.year[0]) + LOCAL.month - 1
    levels = 30.0 + 10 * np.arange(24)
    plain, monthly = (simulate_prices(MODEL, HOURS, DEMAND, WIND, level) for level in (1, levels))
    assert monthly.to_numpy() == pytest.approx(plain.to_numpy() * levels[np.minimum(months, 23)])


def test_wind_lowers_prices_demand_raises_them_and_the_seed_repeats():
    def mean(demand=1.0, wind=1.0, seed=1):
        return simulate_prices(MODEL, HOURS, demand * DEMAND, wind * WIND, seed=seed).mean()

    assert mean(wind=1.5) < mean() < mean(demand=1.1)
    assert mean() == mean() != mean(seed=2)


def test_daily_drivers_give_every_hour_of_the_local_days():
    days = pd.date_range("2030-03-30", "2030-04-01")
    path = simulate_prices(MODEL, days, [45_000, 42_000, 55_000], [9_000, 20_000, 5_000])
    assert (path.index == pd.date_range("2030-03-29 23:00", periods=71, freq="h")).all()


def test_an_hour_with_no_wind_value_has_no_price():
    path = simulate_prices(MODEL, HOURS, DEMAND, np.where(LOCAL.month == 5, np.nan, WIND))
    assert len(path) == HOURS.size - 2 * 31 * 24
    assert np.isfinite(path).all()


def test_drivers_in_another_unit_are_refused():
    with pytest.raises(InputError, match="in the fit's unit"):
        simulate_prices(MODEL, HOURS, DEMAND / 1000, WIND)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"working_mean_on_day_before": 1.2}, "on_day_before"),
        ({"off_pc1_hour_12": 9}, "orthonormal"),
        ({"law_to_3": 9}, "must each rise"),
        ({"off_mean_on_wind": "high"}, "must be a number"),
        ({"model": "demand"}, "found that of a 'demand' model"),
    ],
)
def test_a_damaged_table_is_refused(change, message):
    with pytest.raises(InputError, match=message):
        PriceModel.from_table(MODEL.table() | change)
