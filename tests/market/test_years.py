import numpy as np
import pandas as pd
import pytest

from windcore.errors import InputError
from windcore.market import FarmYears, capture_rate, farm_years, price_correlation

HOURS = pd.date_range("2019-01-01", "2022-12-31 23:00", freq="h")
RANDOM = np.random.default_rng(5)
OUTPUT = pd.Series(RANDOM.uniform(0, 1, HOURS.size), HOURS)
PRICES = 60 - 70 * OUTPUT + RANDOM.normal(0, 20, HOURS.size)


def years_of(output, prices=PRICES):
    return farm_years(output.index, output, "UTC", prices.index, prices, "UTC")


def test_the_totals_are_sums_over_each_year_s_hours():
    sold = OUTPUT * PRICES
    sums = pd.concat(
        [OUTPUT, sold, OUTPUT * (PRICES < 45), OUTPUT * (PRICES < 0), sold * (PRICES < 0)], axis=1
    )
    years = FarmYears.from_table(years_of(OUTPUT).table())
    assert years.years.tolist() == [2019, 2020, 2021, 2022]
    assert years.totals == pytest.approx(sums.groupby(HOURS.year).sum().to_numpy())
    assert years.capture_rate == pytest.approx(sold.sum() / OUTPUT.sum() / PRICES.mean(), rel=1e-4)


def test_a_gap_is_filled_from_its_own_month_and_a_poor_year_is_left_out():
    output = pd.Series(HOURS.month, HOURS, dtype=float)
    holed = output.drop(output["2019-12-05":"2019-12-25"].index).drop(output["2021-02"].index)
    years = years_of(holed)
    assert years.years.tolist() == [2019, 2020, 2022]
    assert years.totals[0, 0] == pytest.approx(output["2019"].sum())


def test_a_few_hours_do_not_stand_for_their_month():
    holed = OUTPUT.drop(OUTPUT["2020-01-02":"2020-01-31"].index)
    assert len(holed["2020"]) > 0.9 * 8784
    assert years_of(holed).years.tolist() == [2019, 2021, 2022]


def test_quarter_hours_of_output_are_summed_and_of_prices_averaged():
    quarters = pd.date_range(HOURS[0], periods=4 * HOURS.size, freq="15min")
    found = years_of(
        pd.Series(OUTPUT.to_numpy().repeat(4) / 4, quarters), pd.Series(PRICES.to_numpy().repeat(4), quarters)
    )
    assert found.totals == pytest.approx(years_of(OUTPUT).totals)


def test_output_whose_step_changes_is_refused():
    finer = pd.Series(0.1, pd.date_range("2020-01-01", "2022-12-31", freq="15min"))
    with pytest.raises(InputError, match="the same throughout"):
        years_of(pd.concat([OUTPUT["2019"], finer]))


@pytest.mark.parametrize(
    ("output", "message"),
    [
        (OUTPUT[:5000], "no calendar year has"),
        (OUTPUT.shift(99_999, "h"), "no hour in common"),
        (-OUTPUT, "averages"),
    ],
)
def test_unusable_output_is_refused(output, message):
    with pytest.raises(InputError, match=message):
        years_of(output)


def test_the_real_german_capture_rates(german_hours):
    times, wind, price = german_hours.index, german_hours["wind_onshore_mw"], german_hours["price_eur_mwh"]
    years = farm_years(times, wind, "UTC", times.tz_localize("UTC"), price, "Europe/Berlin")
    rates = years.totals[:, 1] / years.totals[:, 0] / years.mean_prices
    assert rates == pytest.approx([0.715, 0.825, 0.822, 0.866], abs=6e-4)
    assert capture_rate(wind["2024"], price["2024"]) == pytest.approx(0.822, abs=6e-4)


def test_a_capture_rate_needs_output_and_a_positive_price():
    assert capture_rate([1, 3, np.nan], [60, 20, 500]) == 0.75
    for output, prices in (([0, 0], [1, 2]), ([1, 2], [5, -5]), ([1, np.nan], [np.nan, 1])):
        with pytest.raises(InputError, match="capture rate needs"):
            capture_rate(output, prices)


def test_correlations_by_hour_month_and_year():
    table = price_correlation(HOURS, OUTPUT, "UTC", HOURS, PRICES, "UTC")
    expected = [OUTPUT.resample(rule).mean().corr(PRICES.resample(rule).mean()) for rule in ("h", "MS", "YS")]
    assert table["Correlation"].tolist() == pytest.approx(expected)
    assert table["Periods"].tolist() == [HOURS.size, 48, 4]
    short = price_correlation(HOURS[:9000], OUTPUT[:9000], "UTC", HOURS, PRICES, "UTC")
    assert short.iloc[2].tolist() == ["Year", "undefined", 1]
