import datetime as dt

import numpy as np
import pandas as pd
import pytest

from windcore import weather
from windcore.errors import InputError, LimitError
from windcore.samples import la_haute_borne_daily
from windcore.samples.new_york import new_york_model
from xl_addin.cells import to_cells
from xl_addin.functions.hedging import premiums as hedging
from xl_addin.functions.weather import exposure, indexes, models as fitting, options
from xl_addin.functions.wind.index import wind_index

TYPED = [[name, value] for name, value in new_york_model().items()]
YEAR = (dt.date(2027, 1, 1), dt.date(2027, 12, 31))
JANUARY = (YEAR[0], dt.date(2027, 1, 31))


@pytest.fixture(scope="module")
def record():
    return to_cells(la_haute_borne_daily().rename_axis("Date").reset_index(name="Speed"))


@pytest.mark.parametrize(
    ("strike", "more", "price"),
    [
        (None, None, 49_522),
        (" Mean Speed ", None, 30_715),
        (0.15, [["Discounting", "END"]], 62_039),
        ([["Strike"], *[[0.15]] * 365], None, 62_784),
    ],
)
def test_a_typed_table_gives_the_reference_puts(strike, more, price):
    assert options.daily_put(TYPED, *YEAR, strike, None, 1.13, 0.0243, more) == [
        [pytest.approx(price, abs=0.5)]
    ]


def test_the_grids_hold_the_reference_january():
    terms = (TYPED, 2027, None, None, None, None, 1.13, 0.0243)
    exact = dict(zip(*options.daily_grid(*terms)[:2], strict=True))
    assert (exact["Period"], round(exact["Price"])) == ("Jan", 5432)
    simulated = dict(
        zip(*options.weather_grid(*terms, [["settlement", "day"], ["paths", 4000]])[:2], strict=True)
    )
    assert abs(simulated["Price"] - 5431.8) < 3 * simulated["Standard error"]


def test_a_fitted_table_prices_as_the_model_does(record):
    speeds = la_haute_borne_daily()
    model = weather.daily_model(speeds.index, speeds, slow=False, trend="extend").model
    table = fitting.daily_model(record, record, [["slow", False], ["trend", "extend"]])
    assert table[0] == ["Name", "Value"]
    assert options.daily_put(table, *YEAR) == [[pytest.approx(weather.daily_put(model, *map(str, YEAR)))]]


def test_a_record_in_knots_gives_the_model_in_metres_a_second(record):
    knots = [record[0], *([day, speed / 0.514444444] for day, speed in record[1:])]
    fitted = dict(fitting.daily_model(knots, knots, [["unit", "knots"]]))
    assert fitted["mean_0"] == pytest.approx(dict(fitting.daily_model(record, record))["mean_0"], rel=1e-5)


def test_observed_days_are_taken_along_a_row_or_with_their_dates():
    by_row = options.daily_put(TYPED, *JANUARY, None, None, None, None, [["observed", 4.0, 3.0, 2.5]])
    days = [[dt.date(2026, 12, day)] for day in (29, 30, 31)]
    assert options.daily_price(TYPED, *JANUARY, *[None] * 6, days, [[4.0], [3.0], [2.5]]) == by_row
    assert by_row[0][0] > 1.02 * options.daily_put(TYPED, *JANUARY)[0][0]
    error = options.daily_price.evaluate(
        TYPED, *JANUARY, *[None] * 6, days, [["Speed"], [4.0], [-999.0], [2.5]]
    )
    assert "observed_values, row 3" in error.reason


def test_a_running_fahrenheit_contract_takes_its_unit_from_the_model():
    model = [["variable", "temperature"], ["unit", "F"], ["mean_0", 30.0], ["var_0", 9.0]]
    running = [["valuation_day", dt.date(2027, 1, 21)], ["accrued", 700.0], ["paths", 1000.0]]
    found = dict(
        options.weather_option(model, *JANUARY, "future", "HDD", 1000, None, 20, None, None, None, running)
    )
    assert found["Price"] == pytest.approx(20 * (700 + 10 * 35 - 1000), abs=0.1)


def test_a_running_daily_put_adds_what_it_has_accrued():
    running = [["valuation_day", JANUARY[1]], ["accrued_payout", 5000.0]]
    [[rest]] = options.daily_put(TYPED, dt.date(2027, 2, 1), YEAR[1], None, None, 1.13, 0.0243)
    assert rest == pytest.approx((49_522 - 5_432) * np.exp(0.0243 * 31 / 365), abs=1)
    assert options.daily_put(TYPED, *YEAR, None, None, 1.13, 0.0243, running) == [
        [pytest.approx(5000 + rest)]
    ]


def test_an_index_history_prices_by_burn():
    days = np.arange("2001-01-01", "2005-01-01", dtype="M8[D]").tolist()
    rain = [[2.0 if day.year % 2 else 1.0] for day in days]
    history = indexes.weather_history([[day] for day in days], rain, "rain", *JANUARY)
    assert hedging.put_premium(history, 41, None, "burn") == [[pytest.approx(5)]]


def test_published_figures():
    assert indexes.weather_index([[21, 15, 16, 14, 20, 19, 18, 17, 16, 15]], "HDD") == [[15]]
    assert indexes.weather_index([[50], [60]], "cdd", [[90], [80]], None, [["unit", "F"]]) == [[10]]
    assert exposure.contracts_needed(2.5, 69.15, 1.13) == [[pytest.approx(1.53, abs=0.005)]]
    assert exposure.delivery_loss([[99], [101]], 100, 0.2, 0.5, 1)[2][3] == pytest.approx(0.3)


def test_failures_are_errors_with_their_reason():
    assert "for 15% give 0.15" in options.daily_put.evaluate(TYPED, *YEAR, 15).reason
    assert options.weather_option.evaluate(TYPED, *YEAR, *[None] * 8, [["paths", 1e9]]).code == "#NUM!"


def test_a_long_contract_at_the_default_paths_is_refused_with_the_cheaper_way():
    with pytest.raises(LimitError, match=r"Set paths to 2,900.*give paths as 50,000"):
        options.weather_sensitivity(TYPED, YEAR[0], dt.date(2036, 12, 31))


def test_capacity_factors_are_their_own_index():
    days = pd.date_range("2020-01-01", "2021-12-31")
    table = to_cells(pd.DataFrame({"Date": days, "Value": np.where(days.year == 2020, 0.2, 0.3)}))
    given = [["variable", "capacity factor"]]
    history = indexes.weather_history(table, table, "capacity factor", None, None, None, None, given)
    assert [row[1] for row in history[1:]] == pytest.approx([0.2, 0.3])
    index = wind_index(table, table, None, None, None, None, [*given, ["rated_kw", 1000.0]])
    assert [row[1:4] for row in index[1:]] == [
        pytest.approx([80, 0.2, 0.2 * 8784]),
        pytest.approx([120, 0.3, 2628]),
    ]
    assert not wind_index(table, table, None, None, None, None, given)[1][3]
    with pytest.raises(InputError, match="hub_height has no meaning"):
        wind_index(table, table, None, 80.0, 10.0, None, given)
    with pytest.raises(InputError, match="set the option variable to capacity factor"):
        wind_index(table, table)
    with pytest.raises(InputError, match="set the option variable to capacity factor"):
        indexes.weather_history(table, table, "capacity factor")
