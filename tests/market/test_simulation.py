import numpy as np
import pytest

from windcore.errors import InputError
from windcore.market import MarketModel, simulate_farm, site_weather
from windcore.market.simulation import market_conditions
from windcore.samples import la_haute_borne_hourly
from windcore.samples.market import fit_power_market, german_market, la_haute_borne_temperatures

MARKET = german_market()


def test_the_shipped_model_is_what_the_german_data_give(shared_data):
    refitted, shipped = fit_power_market(shared_data / "test-only", "DE"), MARKET.table()
    assert list(refitted) == list(shipped)
    for name, value in refitted.items():
        assert shipped[name] == (value if isinstance(value, str) else pytest.approx(value, 1e-4, 1e-6)), name


def test_the_level_is_the_mean_price_and_wind_is_worth_less_than_it(weather_of):
    path = simulate_farm(MARKET, weather_of(1999, 2019), 70, capacity_mw=3)
    assert path.prices.mean() == pytest.approx(70)
    assert path.output_mwh.mean() == pytest.approx(3 * 0.22036, abs=1e-4)
    assert 0.715 < path.years().capture_rate < 0.866
    assert (path.prices < 0).mean() == pytest.approx(MARKET.price.fit["negative_share_real"], abs=0.015)
    assert (path.correlations()["Correlation"] < 0).all()


@pytest.mark.parametrize("multiple", [0.8, 1.4])
def test_the_nation_s_wind_has_the_fitted_spread_whatever_the_site(weather_of, multiple):
    weather = weather_of(2005, 2014, [multiple])
    conditions = market_conditions(MARKET, [weather])[0]
    daily, site = (conditions.days.means(x) for x in (conditions.wind, weather.capacity_factors[0]))
    fitted = np.hypot(MARKET.wind.slope * MARKET.wind.site_deviation, MARKET.wind.noise) / MARKET.wind.mean
    assert (daily.mean(), daily.std()) == pytest.approx((1, fitted), rel=0.1)
    assert np.corrcoef(daily, site)[0, 1] ** 2 == pytest.approx(MARKET.wind.fit["r_squared"], abs=0.06)


def test_six_hourly_winds_with_gaps_give_nearly_the_same_years(weather_of):
    speeds, heat = la_haute_borne_hourly()["2010":"2014"][::6], la_haute_borne_temperatures()
    speeds, heat = speeds.drop(speeds["2012-03":"2012-06"].index), heat.drop(heat["2011-05"].index)
    coarse = simulate_farm(MARKET, site_weather(speeds.index, speeds, heat.index, heat), 70).years()
    full = simulate_farm(MARKET, weather_of(2010, 2014), 70).years()
    assert coarse.years.tolist() == [2010, 2011, 2013, 2014]
    assert coarse.totals[:, :2] == pytest.approx(full.totals[[0, 1, 3, 4], :2], rel=0.04)


def test_a_part_year_does_not_move_the_level_of_the_years_that_are_valued():
    speeds, heat = la_haute_borne_hourly()["2010":"2011-03"].copy(), la_haute_borne_temperatures()
    speeds["2011":] *= 0.2
    years = simulate_farm(MARKET, site_weather(speeds.index, speeds, heat.index, heat), 70).years()
    assert (years.years.tolist(), years.mean_prices.tolist()) == ([2010], [pytest.approx(70)])


def test_temperatures_of_other_years_are_refused():
    speeds, heat = la_haute_borne_hourly()["2010":"2011"], la_haute_borne_temperatures()[:"2010"]
    with pytest.raises(InputError, match="temperatures cover 50%"):
        site_weather(speeds.index, speeds, heat.index, heat)


def test_normal_temperatures_are_the_monthly_means_of_other_years():
    speeds, heat = la_haute_borne_hourly()["2010":"2010"], la_haute_borne_temperatures()[:"2001"]
    weather = site_weather(speeds.index, speeds, heat.index, heat, normal_temperatures=True)
    july = weather.temperatures_on(np.array(["2010-07-14"], dtype="datetime64[s]"))
    assert july == pytest.approx([heat[heat.index.month == 7].mean()])
    with pytest.raises(InputError, match="each of the twelve months"):
        site_weather(speeds.index, speeds, heat.index[:200], heat[:200], normal_temperatures=True)


def test_a_market_table_names_what_is_wrong():
    table = MARKET.table()
    with pytest.raises(InputError, match=r"must start with wind\."):
        MarketModel.from_table(table | {"slope": 1})
    del table["demand.noise"]
    with pytest.raises(InputError, match="the demand table lacks noise"):
        MarketModel.from_table(table)
