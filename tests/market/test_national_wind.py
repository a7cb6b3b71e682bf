import numpy as np
import pandas as pd
import pytest

from windcore.errors import InputError
from windcore.market import NationalWindModel, expected_national_wind, fit_national_wind
from windcore.samples import la_haute_borne_hourly
from windcore.wind.curves import power_curve

HOURLY = la_haute_borne_hourly()["2010"]
SITES = np.column_stack([HOURLY, 1.2 * np.roll(HOURLY, 30)])
FACTOR = pd.Series(power_curve().capacity_factor(SITES).mean(axis=1), HOURLY.index).resample("D").mean()


def test_a_known_line_is_recovered_from_several_sites():
    output = 40_000 * FACTOR + 900
    model = fit_national_wind(HOURLY.index, SITES, output.index, output)
    assert (model.slope, model.intercept, model.fit["r_squared"]) == pytest.approx((40_000, 900, 1))
    again = NationalWindModel.from_table(model.table())
    assert expected_national_wind(again, HOURLY.index, SITES).to_numpy() == pytest.approx(output.to_numpy())


def test_one_german_station_predicts_a_year_that_it_was_not_fitted_on(shared_data, german_days):
    path = shared_data / "test-only" / "de_dwd_wind_temperature_daily.csv"
    site = pd.read_csv(path, index_col=0, parse_dates=True)["wernigerode_wind_ms"]
    output = german_days["wind_onshore_mw"]
    seen = output[:"2021"]
    model = fit_national_wind(site.index, site, seen.index, seen, hub_height=100, measured_height=10)
    errors = (expected_national_wind(model, site.index, site) - output)["2022"].dropna()
    assert 1 - (errors**2).mean() / output["2022"].var() > 0.55


@pytest.mark.parametrize(
    ("output", "message"),
    [
        (1000 * (1 - FACTOR), "does not rise"),
        (0 * FACTOR + 5, "do not vary"),
        (FACTOR[:20], "60 days in common"),
    ],
)
def test_unusable_output_is_refused(output, message):
    with pytest.raises(InputError, match=message):
        fit_national_wind(HOURLY.index, SITES, output.index, output)
