import numpy as np
import pytest

from windcore import weather, wind
from windcore.errors import InputError
from windcore.weather import Sampling, Valuation, WeatherContract

pytestmark = pytest.mark.filterwarnings("error")

JANUARY, TODAY, REST = ("2027-01-01", "2027-01-31"), "2027-01-10", ("2027-01-11", "2027-01-31")
FACTOR, SPEED = weather.weather_index("capacity factor"), weather.weather_index("mean speed")
FEW = Sampling(10_000)
WHITE = {"box_cox": 1, "mean_0": 5, "var_0": 1}
"""Independent days, normal about 6 m/s with a deviation of 1."""
PAST = np.array([5, 7, 4, 6, 3, 8, 2, 5, 4, 6.0])
SEEN = weather.last_days(WHITE, PAST, JANUARY[0], TODAY)
AT_THE_MONEY = 1 / np.sqrt(2 * np.pi)


def test_a_running_contract(mild):
    hdd = weather.weather_index("hdd")
    whole = weather.simulated_price(
        mild,
        *JANUARY,
        WeatherContract("put", hdd, 460, 20),
        Valuation(0.05, day="2027-01-10", accrued=130),
        FEW,
    )
    rest = weather.simulated_price(
        mild, "2027-01-11", JANUARY[1], WeatherContract("put", hdd, 330, 20), Valuation(0.05), FEW
    )
    assert whole.price == pytest.approx(rest.price)
    observed = weather.last_days(mild, [5] * 10, JANUARY[0], "2027-01-10")
    given, derived = (
        weather.simulated_price(
            mild,
            *JANUARY,
            WeatherContract("put", hdd),
            Valuation(day="2027-01-10", observed=observed, accrued=accrued),
            FEW,
        )
        for accrued in (130, None)
    )
    assert given == derived


def test_a_running_mean_weighs_its_past_by_days(new_york):
    future = WeatherContract("future", SPEED, 0)
    rest = weather.simulated_price(new_york, "2027-01-11", JANUARY[1], future, None, FEW).price
    running = weather.simulated_price(new_york, *JANUARY, future, Valuation(day="2027-01-10", accrued=4), FEW)
    assert running.price == pytest.approx((10 * 4 + 21 * rest) / 31)


@pytest.mark.parametrize(("speed", "payout"), [(0, 2000), (6, 2000), (7, 1500), (9, 500), (12, 0)])
def test_at_expiry_the_price_is_the_published_payout(new_york, speed, payout):
    contract, valuation = (
        WeatherContract("put", SPEED, 10, 500, cap=2000),
        Valuation(0.05, day=JANUARY[1], accrued=speed),
    )
    found = weather.simulated_price(new_york, *JANUARY, contract, valuation, Sampling(100))
    assert (found.price, found.standard_error) == pytest.approx((payout, 0), abs=1e-9)


@pytest.mark.parametrize("known", [{"observed": SEEN}, {"accrued_payout": 1300}])
@pytest.mark.parametrize("discounting", ["daily", "end"])
def test_a_running_daily_put_is_its_past_payouts_and_the_days_to_come(known, discounting):
    assert 100 * np.maximum(6 - PAST, 0).sum() == 1300
    discounts = np.exp(-0.2 * np.arange(1, 22) / 365)
    expected = 1300 + 100 * AT_THE_MONEY * discounts.sum()
    if discounting == "end":
        expected = (1300 + 2100 * AT_THE_MONEY) * discounts[-1]
    terms = (
        WHITE,
        *JANUARY,
        WeatherContract("put", SPEED, 6, 100, "day"),
        Valuation(0.2, discounting, TODAY, **known),
    )
    assert weather.exact_price(*terms) == pytest.approx(expected)
    simulated = weather.simulated_price(*terms, FEW)
    assert abs(simulated.price - expected) < 3 * simulated.standard_error
    assert (simulated.accrued_payout, simulated.expected_index) == pytest.approx((1300, 6))


def test_strikes_by_the_day_stay_on_their_days(new_york):
    strikes = np.linspace(0.1, 0.4, 31)
    past = 2400 * np.maximum(strikes[:10] - wind.power_curve().capacity_factor(PAST), 0).sum()
    put, valuation = WeatherContract("put", FACTOR, strikes, 1, "day"), Valuation(day=TODAY, observed=SEEN)
    expected = past + weather.daily_put(new_york, *REST, strikes[10:], observed=SEEN)
    assert weather.exact_price(new_york, *JANUARY, put, valuation) == pytest.approx(expected)
    simulated = weather.simulated_price(new_york, *JANUARY, put, valuation, FEW)
    assert abs(simulated.price - expected) < 3 * simulated.standard_error


def test_on_its_last_day_a_floor_is_the_mean_of_its_days():
    floor, valuation = WeatherContract("floor", SPEED, 6, 100), Valuation(0.2, day=TODAY, observed=SEEN)
    assert weather.exact_price(WHITE, JANUARY[0], TODAY, floor, valuation) == pytest.approx(130)


def test_past_payouts_use_up_the_cap():
    def price(days, cap, **known):
        put = WeatherContract("put", SPEED, 6, 100, "day", cap=cap)
        return weather.simulated_price(WHITE, *days, put, Valuation(0.2, **known), FEW).price

    end = np.exp(-0.2 * 21 / 365)
    assert price(JANUARY, 2000, day=TODAY, observed=SEEN) == pytest.approx(1300 * end + price(REST, 700))
    assert price(JANUARY, 1000, day=TODAY, observed=SEEN) == pytest.approx(1000 * end)


@pytest.mark.parametrize("known", [{"observed": SEEN}, {"accrued_payout": 100, "accrued": 5}])
def test_a_running_weekly_contract_has_a_closed_week_an_open_one_and_those_to_come(known):
    days = (JANUARY[0], "2027-01-21")
    swap = WeatherContract("swap", SPEED, 6, 100, "week")
    found = weather.simulated_price(WHITE, *days, swap, Valuation(day=TODAY, **known), FEW)
    assert found.price == pytest.approx(100 * (6 - PAST[:7].mean()) + 100 * (6 - (15 + 4 * 6) / 7), abs=0.01)
    assert found.payout_sd == pytest.approx(100 * np.sqrt(4 + 7) / 7, rel=0.03)
    assert found.expected_index == pytest.approx((15 + 11 * 6) / 14)


def test_a_month_that_ends_today_is_closed():
    swap = WeatherContract("swap", SPEED, 7, 100, "month")
    valuation = Valuation(day=JANUARY[1], accrued_payout=-40)
    found = weather.simulated_price(WHITE, JANUARY[0], "2027-03-31", swap, valuation, FEW)
    assert found.price == pytest.approx(160, abs=0.01)


def test_a_sensitivity_leaves_past_payouts_alone():
    swap = WeatherContract("swap", SPEED, 6, 100, "day")
    table = weather.sensitivities(WHITE, *JANUARY, swap, Valuation(day=TODAY, observed=SEEN))
    prices = table.set_index(["Factor", "Change"])["Price"]
    assert [prices["Base", 0], prices["Strike", 0.1]] == pytest.approx([1000, 1000 + 21 * 60])


def test_a_grid_cannot_be_running():
    put = WeatherContract("put", SPEED, settlement="day")
    with pytest.raises(InputError, match="on its own"):
        weather.exact_grid(WHITE, weather.standard_periods(2027), put, Valuation(day=TODAY, observed=SEEN))
