"""The price-risk formulas, as a sheet calls them."""

import pytest

from xl_addin.cells import to_cells
from xl_addin.functions.market.models import german_market, power_market
from xl_addin.functions.market.price_risk import ppa_compare, ppa_replay, ppa_revenue
from xl_addin.functions.market.scenarios import farm_scenarios, market_capture, market_years
from xl_addin.functions.market.terms import sample_year

HOURS = [["Output", "Price", "Proxy"], [10, 50, 12], [0, 100, 1], [20, -20, 20]]


def test_a_table_is_settled_with_its_proxy_and_a_gap_names_the_sheet_s_row():
    assert ppa_revenue([10, 0, 20], [50, 100, -20], "pay as produced", 60) == [[1800]]
    assert ppa_revenue(HOURS, HOURS, "baseload", 60, 10) == [[600]]
    assert ppa_revenue(HOURS, HOURS, "merchant", None) == [[100]]
    assert ppa_revenue(HOURS, HOURS, "proxy revenue swap", 60, 9) == [[1420]]
    assert ppa_revenue(
        HOURS, HOURS, "monthly shape", 60, [5, 20, *[0] * 10], [["start", 45322 + 22 / 24]]
    ) == [[1550]]
    gap = [HOURS[0], HOURS[1], [0, None, 1], HOURS[3]]
    assert "prices, row 3" in ppa_revenue.evaluate(gap, gap, "floor", 60).reason


def test_a_market_is_its_code_or_its_table_and_temperatures_may_be_blank():
    days = to_cells(sample_year()[["Speed"]].resample("D").mean().rename_axis("Date").reset_index())
    assert power_market("de") == german_market()
    assert "Expected one of: DE, FR, DK1" in power_market.evaluate("DK2").reason
    rate = dict(market_capture("FR", days, days))["Capture rate"]
    _, (_, mwh, revenue, *_) = market_years(power_market("FR"), days, days, [["Date"], [None]], None, 1)
    assert revenue / mwh == pytest.approx(rate)
    assert "temperature_dates is blank" in market_years.evaluate("FR", days, days, None, [1, 2]).reason
    trends = [0.001 * n for n in range(25)]
    refused = farm_scenarios.evaluate("FR", days, days, None, None, 1e6, 2e4, None, None, trends, trends)
    assert (refused.code, "fewer trends" in refused.reason) == ("#NUM!", True)


def test_the_comparison_s_table_replays_to_its_own_figures():
    year = to_cells(sample_year()[["Time", "Speed", "Temperature", "MWh", "Price"]])
    terms = [
        ["Structure", "Price", "Volume"],
        ["baseload", 70, 0.2],
        ["baseload", 70, 0.1],
        ["floor", 30, None],
    ]
    header, *rows = table = ppa_compare("DE", year, year, year, year, 65, None, terms, [["price_spread", 0]])
    labels, replayed = ppa_replay(year, year, year, table)
    assert labels[3:] == ["Baseload", "Baseload (2)", "Floor"]
    assert replayed[3:] == pytest.approx([row[header.index("Mean revenue")] for row in rows], rel=1e-4)


def timed(*hours):
    """10 MWh at 50, so many hours after 22:00 on 29 February 2024."""
    return [["Time", "Output", "Price"], *([45351 + (22 + hour) / 24, 10, 50] for hour in hours)]


def test_a_table_s_times_give_the_months_and_refuse_rows_that_are_not_the_same_hours():
    holed, months = timed(0, 1, 2, 3, 800), list(range(1, 13))
    assert ppa_revenue(holed, holed, "monthly shape", 60, months) == [[2500 + 10 * (2 + 2 + 3 + 3 + 4)]]
    quarters = timed(0, 0.25, 0.5)
    assert "15 minutes apart" in ppa_revenue.evaluate(quarters, quarters, "baseload", 60, 8).reason
    assert ppa_revenue(quarters, quarters, "baseload", 60, [2, 2, 2]) == [[1560]]
    assert ppa_revenue(quarters, quarters, "pay as produced", 60) == [[1800]]
    assert "prices, row 3" in ppa_revenue.evaluate(timed(0, 1, 2), timed(0, 2, 3), "merchant", None).reason
