import numpy as np
import pandas as pd
import pytest
from scipy import stats

from windcore import weather, wind
from windcore.weather import Sampling, Valuation, WeatherContract

pytestmark = pytest.mark.filterwarnings("error")

FACTOR = weather.weather_index("capacity factor")
PERIODS, FEW = weather.standard_periods(2027), Sampling(5000)


def test_undiscounted_months_and_quarters_add_up_to_a_leap_year(new_york):
    contract = WeatherContract("put", FACTOR, settlement="day")
    grid = weather.exact_grid(new_york, weather.standard_periods(2028), contract)
    assert grid["Days"].tolist()[1::15] == [29, 366]
    assert [grid["Price"][:12].sum(), grid["Price"][12:16].sum()] == pytest.approx([grid["Price"][16]] * 2)
    assert grid["Price"][6] == pytest.approx(weather.daily_put(new_york, "2028-07-01", "2028-07-31"))


def test_the_simulated_grid_agrees_with_the_exact_one(new_york):
    terms = (new_york, PERIODS, WeatherContract("put", FACTOR, settlement="day"), Valuation(0.0243))
    exact, simulated = weather.exact_grid(*terms), weather.simulated_grid(*terms, FEW)
    assert ((exact["Price"] - simulated["Price"]).abs() < 3 * simulated["Standard error"]).all()


def test_burn_and_index_law_are_those_of_the_record(record, fitted):
    factors = pd.Series(wind.power_curve().capacity_factor(record), record.index)
    march = factors[factors.index.month == 3]
    indexes, money = march.groupby(march.index.year).mean(), 2400 * 31 * np.exp(-0.05 * 31 / 365)
    terms = (fitted.model, fitted.series, PERIODS)
    row = weather.compare_methods(*terms, WeatherContract("put", FACTOR, 0.24), Valuation(0.05), FEW).iloc[2]
    assert [row["Years"], row["Mean index"]] == pytest.approx([21, indexes.mean()])
    assert row["Burn"] == pytest.approx(money * (0.24 - indexes).clip(lower=0).mean())
    d = (0.24 - indexes.mean()) / indexes.std()
    assert row["Index law"] == pytest.approx(
        money * indexes.std() * (d * stats.norm.cdf(d) + stats.norm.pdf(d))
    )
    daily = weather.compare_methods(*terms, WeatherContract("put", FACTOR, 0.24, settlement="day"))
    assert daily["Burn"][2] == pytest.approx(2400 * (0.24 - march).clip(lower=0).sum() / 21)
    assert ((daily["Burn"] - daily["Daily model"]).abs() < 3 * daily["Burn standard error"]).all()


def test_real_temperatures_price_alike_three_ways(shared_data):
    dublin = pd.read_csv(
        shared_data / "test-only" / "ie_temperature_daily.csv.gz", index_col=0, parse_dates=True
    )["dublin"]
    fit = weather.daily_model(dublin.index, dublin, variable="temperature")
    call = WeatherContract("call", weather.weather_index("hdd"), tick=20)
    table = weather.compare_methods(fit.model, fit.series, PERIODS[12:], call, None, FEW)
    assert ((table["Burn"] - table["Daily model"]).abs() < 3.5 * table["Burn standard error"]).all()
    assert table["Index law"].iloc[-1] == pytest.approx(table["Daily model"].iloc[-1], rel=0.15)


def test_an_index_that_never_varies_has_a_price(plain_paths, mild):
    days, values = plain_paths(mild, "2000-01-01", "2009-12-31")
    put = WeatherContract("put", weather.weather_index("cdd"), 5)
    january = weather.compare_methods(
        mild, weather.model_series(mild, days, values[:, 0]), PERIODS[:1], put, None, FEW
    )
    assert january.loc[0, ["Burn", "Index law", "Daily model"]].tolist() == pytest.approx([5, 5, 5], abs=0.01)


def test_each_sensitivity_is_the_price_of_the_changed_contract(new_york):
    year = ("2027-01-01", "2027-12-31")
    table = weather.sensitivities(
        new_york, *year, WeatherContract("put", FACTOR, 0.15, 1.13, "day"), Valuation(0.0243)
    )
    prices = table.round({"Change": 6}).set_index(["Factor", "Change"])["Price"]
    wilder = {name: value * 1.21 if name.startswith("var") else value for name, value in new_york.items()}
    assert prices["Base", 0] == pytest.approx(62_784, abs=0.5)
    for case, model, last, strike, rate in (
        (("Rate", 0.01), new_york, year[1], 0.15, 0.0343),
        (("Strike", -0.1), new_york, year[1], 0.135, 0.0243),
        (("Duration", -0.75), new_york, "2027-04-01", 0.15, 0.0243),
        (("Volatility, strike fixed", 0.1), wilder, year[1], 0.15, 0.0243),
    ):
        assert prices[case] == pytest.approx(
            weather.daily_put(model, year[0], last, strike, "V80", 1.13, rate)
        )


@pytest.mark.parametrize("strike", ["expected", 0.21])
def test_volatility_alone_makes_a_put_dearer(new_york, strike):
    table = weather.sensitivities(
        new_york, "2027-01-01", "2027-01-31", WeatherContract("put", FACTOR, strike), None, FEW
    )
    rows = table[table["Factor"] == "Volatility"]
    assert (rows["Difference"] / table["Price"][0] / rows["Change"]).between(0.3, 1.5).all()


def test_a_shorter_degree_day_contract_keeps_its_moneyness(mild):
    put = WeatherContract("put", weather.weather_index("hdd"), 460)
    table = weather.sensitivities(mild, "2027-01-01", "2027-01-31", put, None, FEW)
    assert (table.query("Factor == 'Duration'")["Price"] / table["Price"][0]).between(0.3, 1).all()
