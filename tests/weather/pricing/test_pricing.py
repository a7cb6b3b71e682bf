import numpy as np
import pytest
from hypothesis import given, strategies as st
from scipy import integrate, stats
from scipy.special import boxcox, inv_boxcox

from windcore import hedging, weather, wind
from windcore.errors import InputError, LimitError
from windcore.samples.new_york import new_york_model
from windcore.weather import Sampling, Valuation, WeatherContract
from windcore.weather.model.simulation import VARIANCE_REDUCTIONS, _fill_normal

pytestmark = pytest.mark.filterwarnings("error")

YEAR, JANUARY = ("2027-01-01", "2027-12-31"), ("2027-01-01", "2027-01-31")
FACTOR, SPEED = weather.weather_index("capacity factor"), weather.weather_index("mean speed")
RICH = new_york_model() | {"ma_1": 0.2, "slow_sd": 0.1, "slow_half_life": 40}
FEW = Sampling(10_000)


@pytest.mark.parametrize(
    ("strike", "shortfall", "year", "at_end", "january"),
    [
        ("expected", 0.050634, 49_522, 48_918, 5_432),
        ("mean speed", 0.031406, 30_715, 30_342, 3_343),
        (0.15, 0.064215, 62_784, 62_039, 3_764),
        (np.full(365, 0.15), 0.064215, 62_784, 62_039, 3_764),
    ],
)
def test_the_reference_prices(new_york, strike, shortfall, year, at_end, january):
    terms = (new_york, *YEAR, strike, "V80", 1.13, 0.0243)
    assert weather.daily_put(*terms) == pytest.approx(year, abs=0.5)
    assert weather.daily_put(*terms, discounting="end") == pytest.approx(at_end, abs=0.5)
    contract = WeatherContract("put", FACTOR, strike, 1.13, "day")
    grid = weather.exact_grid(
        new_york, weather.standard_periods(2027), contract, Valuation(0.0243)
    ).set_index("Period")
    assert grid.loc[["Jan", "Year"], "Price"].tolist() == pytest.approx([january, year], abs=0.5)
    assert grid.loc["Year", "Mean payout"] == pytest.approx(shortfall, abs=5e-7)


def test_the_published_moments_of_the_speed(new_york):
    speeds = weather.simulate_days(new_york, *YEAR, 12_000)
    logs = np.log(speeds)
    assert [speeds.mean(), speeds.std()] == pytest.approx([5.372, 1.822], abs=0.003)
    assert [logs.mean(), logs.std()] == pytest.approx([1.6263, 0.3302], abs=0.001)


def test_the_published_turbine(new_york):
    """Appendix 16's Cp, interpolated, and held beyond its ends from the cut-in of 3 m/s to a cut-out of 25."""
    speeds = np.arange(3, 25.01, 0.05)
    cp = np.interp(
        speeds, np.arange(3.5, 14), [0.25, 0.36, 0.41, 0.43, 0.44, 0.45, 0.43, 0.39, 0.32, 0.25, 0.2]
    )
    curve = wind.curve_from_cp(speeds, cp, 103, 2500, 1.2176)
    prices = [
        weather.daily_put(new_york, *YEAR, rule, curve, 1.13, 0.0243) for rule in ("mean speed", "expected")
    ]
    assert prices == pytest.approx([39_600, 63_100], rel=0.002)


@given(
    power=st.sampled_from([0.0, 0.3, 0.7, 1.0]),
    median=st.floats(3, 22),
    spread=st.floats(0.002, 0.3),
    strike=st.floats(0, 1),
    kind=st.sampled_from(["put", "call", "swap"]),
    cap=st.sampled_from([None, 0.1]),
)
def test_one_day_is_the_integral_of_its_payout(power, median, spread, strike, kind, cap):
    mean, sd = boxcox(median, power), spread * median**power
    curve, terms = wind.power_curve(), hedging.Contract(kind, strike, cap)
    scores = (np.arange(40_000) + 0.5) / 40_000
    speeds = np.nan_to_num(inv_boxcox(mean + sd * stats.norm.ppf(scores), power))
    contract = WeatherContract(kind, FACTOR, strike, 1 / 2400, "day", settlement_cap=cap)
    table = {"box_cox": power, "mean_0": mean, "var_0": sd**2}
    expected = terms.payout(curve.capacity_factor(speeds)).mean()
    assert weather.exact_price(table, "2027-05-01", "2027-05-01", contract) == pytest.approx(
        expected, abs=3e-5
    )


def test_degree_days_and_frost_days_have_their_closed_forms():
    table = {"variable": "temperature", "unit": "F", "mean_0": 40, "ar_1": 0.6, "var_0": 64}
    law = stats.norm(40, 10)
    degrees = integrate.quad(lambda t: (65 - t) * law.pdf(t), -60, 65)[0]
    for name, daily in (("hdd", degrees), ("cdd", degrees - 25), ("cat", 40), ("frost days", law.cdf(32))):
        contract = WeatherContract("future", weather.weather_index(name, unit="F"), 0, settlement="day")
        model = table | {"statistic": "min" if name == "frost days" else "mean"}
        assert weather.exact_price(model, *JANUARY, contract) == pytest.approx(31 * daily, rel=1e-6)


@pytest.mark.parametrize("reduction", VARIANCE_REDUCTIONS)
@pytest.mark.parametrize(
    "contract",
    [
        WeatherContract("put", FACTOR, settlement="day"),
        WeatherContract("collar", FACTOR, "mean speed", settlement="day", call_share=1.5, settlement_cap=300),
        WeatherContract("cap", SPEED, 6, 1000),
        WeatherContract("future", weather.weather_index("days above", threshold=8), 0, settlement="day"),
    ],
)
def test_exact_and_simulated_prices_agree(contract, reduction):
    days, valuation = ("2027-12-01", "2028-03-15"), Valuation(0.05)
    exact = weather.exact_price(RICH, *days, contract, valuation)
    simulated = weather.simulated_price(RICH, *days, contract, valuation, Sampling(20_000, 2, reduction))
    assert abs(simulated.price - exact) < 3 * simulated.standard_error + 1e-9


@pytest.mark.parametrize("reduction", VARIANCE_REDUCTIONS)
def test_the_standard_error_is_the_spread_between_seeds(new_york, reduction):
    contract = WeatherContract("put", FACTOR)
    runs = [
        weather.simulated_price(new_york, *JANUARY, contract, None, Sampling(1000, seed, reduction))
        for seed in range(40)
    ]
    assert np.std([run.price for run in runs]) == pytest.approx(runs[0].standard_error, rel=0.3)


def test_variance_reduction_reduces(new_york):
    contract = WeatherContract("put", FACTOR, settlement="day")
    none, both = (
        weather.simulated_price(new_york, *YEAR, contract, None, Sampling(4000, 1, name))
        for name in ("none", "both")
    )
    assert both.standard_error < none.standard_error / 5


def test_period_contracts_agree_with_plain_paths(plain_paths):
    days, speeds = plain_paths(RICH, "2027-01-01", "2027-03-31", 30_000)
    factors, end = wind.power_curve().capacity_factor(speeds).mean(axis=0), np.exp(-0.1 * 90 / 365)
    weeks = np.array([part.mean(axis=0) for part in np.split(speeds, range(7, 90, 7))])
    week_ends = np.exp(-0.1 * np.minimum(np.arange(7, 92, 7), 90) / 365)
    months = np.array([speeds[days.month == month].mean(axis=0) for month in (1, 2, 3)])
    cases = [
        (
            WeatherContract("put", FACTOR, 0.22, 2, cap=9000),
            end * np.clip((0.22 - factors) * 2 * 2400 * 90, 0, 9000),
        ),
        (WeatherContract("call", SPEED, 6.3, 500), end * 500 * np.maximum(speeds.mean(axis=0) - 6.3, 0)),
        (
            WeatherContract("future", SPEED, 6, 500, cap=200),
            end * np.clip(500 * (speeds.mean(axis=0) - 6), -200, 200),
        ),
        (WeatherContract("floor", SPEED, 6, 100, "week"), 100 * week_ends @ np.maximum(6 - weeks, 0) / 13),
        (
            WeatherContract("put", SPEED, 6, 100, "month", cap=80),
            end * np.minimum(100 * np.maximum(6 - months, 0).sum(0), 80),
        ),
        (
            WeatherContract("put", SPEED, 5, 1, "day", cap=25),
            end * np.minimum(np.maximum(5 - speeds, 0).sum(0), 25),
        ),
    ]
    for contract, payouts in cases:
        found = weather.simulated_price(
            RICH, "2027-01-01", "2027-03-31", contract, Valuation(0.1), Sampling(30_000)
        )
        error = np.hypot(found.standard_error, payouts.std() / np.sqrt(payouts.size))
        assert abs(found.price - payouts.mean()) < 3 * error
        assert found.payout_sd == pytest.approx(payouts.std(), rel=0.05)
        assert found.quantiles[5] == pytest.approx(np.quantile(payouts, 0.95), rel=0.04)
        assert found.payout_probability == pytest.approx((payouts > 0).mean(), abs=0.015)


def test_a_put_on_cat_is_bacheliers():
    table = {"variable": "temperature", "mean_0": 20, "ar_1": 0.6, "var_0": 4 * 0.64}
    lags = np.abs(np.subtract.outer(np.arange(31), np.arange(31)))
    sd = np.sqrt((4 * 0.6**lags).sum())
    found = weather.simulated_price(
        table, *JANUARY, WeatherContract("put", weather.weather_index("cat"), tick=20)
    )
    assert found.expected_index == pytest.approx(620)
    assert abs(found.price - 20 * sd / np.sqrt(2 * np.pi)) < 3 * found.standard_error


@pytest.mark.parametrize("settlement", ["period", "day", "month"])
def test_parity(settlement):
    def price(kind, strike=0.2, **terms):
        contract = WeatherContract(kind, FACTOR, strike, 1.13, settlement, **terms)
        if settlement == "day":
            return weather.exact_price(RICH, "2027-01-01", "2027-03-31", contract, Valuation(0.03))
        return weather.simulated_price(RICH, "2027-01-01", "2027-03-31", contract, Valuation(0.03), FEW).price

    assert price("put") - price("call") == pytest.approx(price("swap"), abs=1e-5)
    assert price("future") == pytest.approx(-price("swap"))
    assert price("collar", call_strike=0.25) == pytest.approx(price("put") - price("call", 0.25), abs=1e-5)
    assert abs(price("swap", "expected")) < (5 if settlement == "month" else 1e-5)


@pytest.mark.parametrize("reduction", ["none", "both"])
def test_a_seed_gives_the_same_result_on_any_number_of_threads(reduction):
    def run(seed, threads):
        sampling = Sampling(30_001, seed, reduction, threads)
        return weather.simulated_price(RICH, *JANUARY, WeatherContract("put", FACTOR), None, sampling)

    assert run(7, 1) == run(7, 2) == run(7, 5)
    assert run(7, 1).price != run(8, 1).price


def test_the_normals_are_normal_into_the_tails():
    draws = np.empty((2, 1_000_000), np.float32)
    _fill_normal(np.random.SFC64(0), draws)
    assert stats.kstest(draws[:, :100_000].ravel(), "norm").pvalue > 0.01
    assert (np.abs(draws) > 4).sum() == pytest.approx(2 * draws.size * stats.norm.sf(4), rel=0.3)
    assert abs(np.corrcoef(draws**2)[0, 1]) < 0.004


def test_a_conditional_start_follows_the_recursion():
    table = {"variable": "temperature", "mean_0": 10, "ar_1": 0.5, "ar_2": 0.2, "var_0": 4}
    observed = weather.last_days(table, [3, 14, 16], "2027-01-01")
    index, valuation = weather.weather_index("cat"), Valuation(observed=observed)
    tomorrow, next_day = 10 + 0.5 * 6 + 0.2 * 4, 10 + 0.5 * 3.8 + 0.2 * 6
    for day, mean, sd in (("2027-01-01", tomorrow, 2), ("2027-01-02", next_day, 2 * np.sqrt(1.25))):
        put = WeatherContract("put", index, mean, settlement="day")
        assert weather.exact_price(table, day, day, put, valuation) == pytest.approx(sd / np.sqrt(2 * np.pi))


def test_a_calm_spell_raises_the_put_and_leaves_its_strike():
    contract = WeatherContract("put", FACTOR, settlement="day")
    valuation = Valuation(observed=weather.last_days(RICH, [3.5, np.nan, 3] * 20, JANUARY[0]))
    stationary, conditional = (
        weather.simulated_price(RICH, *JANUARY, contract, each, FEW) for each in (None, valuation)
    )
    assert conditional.strike == stationary.strike
    assert conditional.price > 1.3 * stationary.price
    assert (
        abs(weather.exact_price(RICH, *JANUARY, contract, valuation) - conditional.price)
        < 3 * conditional.standard_error
    )


def test_an_earlier_valuation_day_discounts_further(new_york):
    contract = WeatherContract("put", FACTOR, settlement="day")
    now, before = (
        weather.exact_price(new_york, *JANUARY, contract, Valuation(0.05, day=day))
        for day in (None, "2025-12-31")
    )
    assert before == pytest.approx(now * np.exp(-0.05))


def test_the_independent_lognormal_variant_is_blacks_formula(new_york):
    floor, valuation = WeatherContract("floor", SPEED, 5), Valuation(law="independent lognormal")
    mu, sigma = 1.62535, 0.331698
    d = (np.log(5) - mu) / sigma
    black = 5 * stats.norm.cdf(d) - np.exp(mu + sigma**2 / 2) * stats.norm.cdf(d - sigma)
    typed = new_york | {"log_mean": mu, "log_sd": sigma}
    assert weather.exact_price(typed, *YEAR, floor, valuation) == pytest.approx(black, rel=1e-7)
    found = weather.simulated_price(new_york, *YEAR, WeatherContract("put", SPEED), valuation, FEW)
    assert found.expected_index == pytest.approx(5.372, abs=0.002)
    assert found.index_sd == pytest.approx(1.822 / np.sqrt(365), rel=0.03)


def test_heights_scale_the_speeds():
    table = {"box_cox": 0, "mean_0": 1.6, "var_0": 0.1}
    tall = weather.weather_index("capacity factor", hub_height=80, measured_height=10, shear=0.2)
    price = weather.exact_price(table, *JANUARY, WeatherContract("put", tall, settlement="day"))
    assert price == pytest.approx(weather.daily_put(table | {"mean_0": 1.6 + 0.2 * np.log(8)}, *JANUARY))


@pytest.mark.parametrize("sampling", [{"paths": 10**9}, {"paths": 1_000_000}])
def test_past_the_limit_nothing_is_simulated(new_york, sampling):
    with pytest.raises(LimitError, match="paths"):
        weather.simulated_price(
            new_york, "2027-01-01", "2046-12-31", WeatherContract("put", FACTOR), None, Sampling(**sampling)
        )


@pytest.mark.parametrize(
    ("contract", "valuation", "message"),
    [
        ({"strike": 15}, {}, "for 15% give 0.15"),
        ({"strike": [0.1, 0.2]}, {}, "each of the 31 days"),
        ({"kind": "collar"}, {}, "needs call_strike"),
        ({"kind": "collar", "call_share": 0.9}, {}, "must not be above"),
        ({"kind": "collar", "call_share": 0.9, "settlement": "day"}, {}, "must not be above"),
        ({"index": weather.weather_index("hdd")}, {}, "not measured on wind"),
        ({"index": weather.weather_index("rain")}, {}, "from its history"),
        ({"tick": 0}, {}, "tick must be above 0"),
        ({}, {"rate": 2.43}, "must be a fraction"),
        ({}, {"accrued": 0.1}, "needs a valuation_day"),
        ({}, {"day": "2027-01-10"}, "give accrued"),
        ({}, {"day": "2027-02-10"}, "after the contract's last day"),
        ({}, {"day": "2027-01-10", "accrued": 20}, "must be a fraction"),
        ({"settlement": "day"}, {"day": "2027-01-10"}, "give accrued_payout"),
        ({"settlement": "day"}, {"day": "2027-01-10", "accrued": 0.1}, "give accrued_payout"),
        ({"settlement": "day"}, {"day": "2027-01-10", "accrued_payout": -1}, "at least 0"),
        ({"settlement": "day"}, {"day": "2027-01-31", "accrued_payout": 1}, "no day is left"),
        ({"settlement": "week"}, {"day": "2027-01-10", "accrued_payout": 1}, "give accrued, or"),
        ({}, {"day": "2027-01-10", "accrued": 0.1, "accrued_payout": 1}, "has been settled"),
        ({}, {"observed": weather.daily_series(["2027-01-05"], [4])}, "must end before"),
    ],
)
def test_refusals(new_york, contract, valuation, message):
    with pytest.raises(InputError, match=message):
        terms = WeatherContract(**{"kind": "put", "index": FACTOR} | contract)
        weather.simulated_price(new_york, *JANUARY, terms, Valuation(**valuation), Sampling(100))


def test_only_a_daily_contract_has_an_exact_price(new_york):
    with pytest.raises(InputError, match="simulate it"):
        weather.exact_price(new_york, *JANUARY, WeatherContract("put", FACTOR))
    with pytest.raises(InputError, match="before first_day"):
        weather.daily_put(new_york, *JANUARY[::-1])
