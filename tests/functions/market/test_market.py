import numpy as np
import pandas as pd
import pytest

from windcore import market
from windcore.errors import InputError
from windcore.samples.market import german_market
from xl_addin.cells import to_cells
from xl_addin.functions.market import models, scenarios, value
from xl_addin.functions.market.terms import SAMPLE_YEARS, sample_year

FARM = (2190, 40, 1_350_000, 20_000)
FRAME = sample_year()
HOURS, YEARS = to_cells(FRAME), to_cells(SAMPLE_YEARS.make())
MARKET = models.german_market()


def column(table, header):
    return [row[table[0].index(header)] for row in table[1:]]


def test_farm_npv_keeps_its_fixed_signature():
    names = [parameter.name for parameter in value.farm_npv.parameters]
    assert names == ["output_mwh", "prices", "capex", "opex", "rate", "scheme", "options"]


@pytest.mark.parametrize(("scheme", "npv"), [(None, -310_822), (" Tariff", 524_296), ("PREMIUM", 439_316)])
def test_the_reference_values(scheme, npv):
    assert value.farm_npv(*FARM, None, scheme) == [[pytest.approx(npv, abs=0.5)]]
    assert value.farm_npv([["MWh"], *[[2190]] * 30, [None]], [40] * 30, *FARM[2:], 0.05, scheme) == [
        [pytest.approx(npv, abs=0.5)]
    ]


def test_the_reference_bonus():
    assert value.break_even_bonus(*FARM) == [[pytest.approx(13.674, abs=5e-4)]]
    assert dict(value.fleet_bonus(-310_822, 2190))["Bonus"] == pytest.approx(13.674, abs=5e-4)


@pytest.mark.parametrize(
    ("scheme", "options", "revenue"),
    [
        (
            "tariff",
            {"tariff": 70, "Tariff flat years": 0, "tariff_decline": 10, "tariff_years": 2},
            70 + 60 - 5,
        ),
        ("premium", {"premium": 7, "premium_threshold": 30, "premium_years": 3}, 40 + 27 + 2),
        ("cfd", {"strike": 25, "cfd_years": 3, "negative_price_support": False}, 25 + 25 - 5),
        ("none", {"bonus": 3, "bonus_years": 2}, 43 + 23 - 5),
    ],
)
def test_every_level_is_an_option(scheme, options, revenue):
    assert value.farm_npv(1, [40, 20, -5], 0, 0, 0, scheme, list(options.items())) == [
        [pytest.approx(revenue)]
    ]


def test_the_life_is_an_option():
    assert value.farm_npv(1, 40, 100, 1, 0, None, [["life", 7]]) == [[7 * 39 - 100]]


@pytest.mark.parametrize("as_text", [False, True])
def test_local_prices_meet_the_right_hours_of_output(as_text):
    local = FRAME["Time"].dt.tz_localize("UTC").dt.tz_convert("Europe/Berlin")
    times = local.map(pd.Timestamp.isoformat) if as_text else local.dt.tz_localize(None)
    prices = to_cells(pd.DataFrame({"Time": times, "Price": FRAME["Price"]}))
    found = dict(value.farm_npv_hourly(HOURS, HOURS, "utc", prices, prices, "Europe/Berlin", 0, 0, 0))
    assert found["NPV"] == pytest.approx(30 * FRAME["MWh"] @ FRAME["Price"])
    assert "resampled by whole years" in found["Basis"]


def test_an_error_names_the_column_and_the_row_of_the_range():
    prices = [["Time", "Price"], *([row[0], row[3]] for row in HOURS[1:])]
    with pytest.raises(InputError, match="price_times, row 2140: the clocks of CET skip 2019-03-31 02:00"):
        twice = [*prices[:7181], *prices[7180:]]
        value.farm_years(HOURS, HOURS, "UTC", twice, twice, "CET")


def test_fitted_tables_feed_the_functions_that_run_them():
    parts = (
        models.national_wind_model(HOURS, HOURS, HOURS, HOURS),
        models.demand_model(HOURS, HOURS, HOURS, "DE"),
        models.price_model(HOURS, HOURS, HOURS, HOURS, "UTC", "Europe/Berlin", "DE"),
    )
    daily = FRAME.resample("D", on="Time").mean()
    assert column(models.national_wind(parts[0], HOURS, HOURS), "Wind output") == pytest.approx(
        daily["Wind output"].tolist(), rel=1e-3
    )
    assert column(models.national_demand(parts[1], HOURS, HOURS), "Demand") == pytest.approx(
        daily["Demand"].tolist(), rel=0.02
    )
    path = models.price_path(parts[2], HOURS, HOURS, HOURS, 200)
    assert np.mean(column(path, "Price")) == pytest.approx(200, rel=0.08)
    site = models.local_output_model(HOURS, 0.3, [[0, 0], [10, 1000], [30, 1000]])
    assert np.mean(models.local_output(site, HOURS)) == pytest.approx(0.3)
    years = scenarios.market_years(
        models.market_model(*parts), *[HOURS] * 4, 80, site, None, [["capacity_mw", 2]]
    )
    assert column(years, "MWh") + column(years, "Mean price") == pytest.approx([2 * 0.3 * 8760, 80])


def test_hourly_wind_keeps_the_given_speeds():
    coarse = [HOURS[0], *HOURS[1::6]]
    assert column(models.hourly_wind(coarse, coarse), "Speed")[::6] == column(coarse, "Speed")


def test_the_law_is_that_of_the_listed_projects():
    options = [["life", 10], ["strike", 60]]
    projects = value.virtual_npvs(YEARS, 700_000, 20_000, None, "cfd", options)
    output = column(YEARS, "MWh")
    expected = [market.farm_npv(output[start : start + 10], 60, 700_000, 20_000) for start in range(12)]
    assert column(projects, "Start") == list(range(1999, 2011))
    assert column(projects, "NPV") == pytest.approx(expected)
    row = value.npv_law(YEARS, 700_000, 20_000, None, 0.25, options)[4]
    assert row[:3] == ["cfd", pytest.approx(np.mean(expected)), pytest.approx(np.quantile(expected, 0.25))]
    assert set(column(value.virtual_npvs(YEARS, 700_000, 20_000), "Start")) == {"Resampled"}


def test_each_column_of_speeds_is_a_climate_series():
    frame = FRAME[["Time"]].assign(Calm=0.9 * FRAME["Speed"], Windy=1.1 * FRAME["Speed"])
    table = to_cells(frame)
    found = scenarios.farm_scenarios(
        MARKET, table, table, HOURS, HOURS, 0, 0, 0, "cfd", [0, 0.01], None, 60, None, [["life", 2]]
    )
    revenues = [
        2 * 82 * market.LocalOutputModel().capacity_factor(frame[name]).sum() for name in ("Calm", "Windy")
    ]
    assert column(found, "Lowest NPV") + column(found, "Highest NPV") == pytest.approx(np.repeat(revenues, 2))
    assert column(found, "Climates") == [2, 2]


def test_the_shipped_table_is_the_engine_s():
    assert dict(MARKET[1:]) == german_market().table()
