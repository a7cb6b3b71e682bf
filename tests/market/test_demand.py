import numpy as np
import pandas as pd
import pytest

from windcore.errors import InputError
from windcore.market import DemandModel, expected_demand, fit_demand
from windcore.samples.market import la_haute_borne_temperatures

HEAT = la_haute_borne_temperatures()["2018":"2018"]
HOLIDAYS = ["01-01", "03-30", "04-02", "05-01", "05-10", "05-21", "10-03", "12-25", "12-26"]
OFF = (HEAT.index.day_of_week > 4) | HEAT.index.isin(pd.to_datetime([f"2018-{day}" for day in HOLIDAYS]))
COLD, HOT = (13.5 - HEAT).clip(lower=0), (HEAT - 19).clip(lower=0)
LOAD = np.where(OFF, 400 + 15 * COLD + 3 * HOT, 500 + 20 * COLD + 8 * HOT)


def test_known_thresholds_slopes_and_holidays_are_recovered():
    model = fit_demand(HEAT.index, HEAT, LOAD, "de")
    assert (model.cold_threshold, model.hot_threshold) == (13.5, 19)
    assert (model.working_base, model.working_heating, model.working_cooling) == pytest.approx((500, 20, 8))
    assert (model.off_base, model.off_heating, model.off_cooling) == pytest.approx((400, 15, 3))
    again = DemandModel.from_table(model.table())
    assert expected_demand(again, HEAT.index, HEAT).to_numpy() == pytest.approx(LOAD)


def test_german_demand_is_fitted_better_with_its_holidays(german_days):
    days = german_days["2022":"2024"]
    real, weekends = (
        fit_demand(days.index, days["berlin_temp_c"], days["load_mw"], c) for c in ("DE", "none")
    )
    assert real.fit["r_squared"] > max(0.75, weekends.fit["r_squared"] + 0.05)
    assert 12 <= real.cold_threshold <= 19
    assert real.working_heating > 0


@pytest.mark.parametrize(
    ("heat", "load", "message"),
    [
        (HEAT + 273.15, LOAD, "temperatures, row 1: expected at most 60"),
        (0 * HEAT, LOAD, "do not vary"),
        (HEAT[:100], LOAD[:100], "300 days"),
        (HEAT, -LOAD, "demand, row 1"),
    ],
)
def test_unusable_records_are_refused(heat, load, message):
    with pytest.raises(InputError, match=message):
        fit_demand(heat.index, heat, load, "DE")
