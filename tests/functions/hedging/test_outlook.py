import numpy as np
import pytest

from windcore import hedging
from xl_addin.functions.hedging import outlook, portfolio, premiums
from xl_addin.functions.wind import index as wind

VALUES = np.linspace(110, 88, 22) + np.random.default_rng(8).normal(0, 6, 22)
TABLE = [["Year", "Index"], *([2000.0 + year, value] for year, value in enumerate(VALUES))]
EXPECTED = [["Strike basis", "expected"]]


def test_empty_years_of_a_formulas_table_keep_their_place_even_at_its_end():
    gapped = np.where(np.isin(np.arange(22), [17, 20, 21]), np.nan, VALUES)
    table = wind.index_adjust(
        [TABLE[0], *([y, "" if np.isnan(v) else v] for (y, _), v in zip(TABLE[1:], gapped, strict=True))]
    )
    expected = hedging.put_premium(100 * gapped / np.nanmean(gapped), method="drift")
    assert premiums.put_premium(table, None, None, "drift") == [[pytest.approx(expected)]]
    assert outlook.index_outlook(table)[1][0] == 2022
    assert premiums.burn_table(table)[-1][0] == 2019


def test_a_strike_on_the_expected_level_is_that_share_of_it_in_any_unit():
    level = outlook.index_outlook(TABLE, 5)[-1][-1]
    [[premium]] = premiums.put_premium(TABLE, 0.95 * level, None, "drift", 5, 0.65)
    megawatt_hours = [[240 * value] for value in VALUES]
    assert premiums.put_premium(megawatt_hours, 95, None, "drift", 5, 0.65, EXPECTED) == [
        [pytest.approx(240 * premium)]
    ]
    assert premiums.contract_grid(TABLE, 95, [1, 5], "put", None, "drift", None, EXPECTED)[1][
        2
    ] == pytest.approx(premium)
    options = [*EXPECTED, ["strike", 95]]
    assert portfolio.portfolio_loading(TABLE, 1, "put", "drift", 5, None, options) == [
        [pytest.approx(premium)]
    ]
    assert "such as 95" in premiums.put_premium.evaluate(TABLE, 0.95, *[None] * 4, EXPECTED).reason


def test_a_table_of_contracts_is_priced_as_each_alone():
    rows = [
        ["Contract", "Strike", "Call strike", "Method"],
        ["collar", 90, 95, None],
        ["put", None, None, "burn"],
    ]
    _, collar, put = outlook.premium_table(TABLE, rows, 12, "drift")
    assert collar[:2] == ["Collar 90 / 95, cap 12", premiums.collar_loading(TABLE, 90, 95, 12, "drift")[0][0]]
    assert put[2] == pytest.approx(np.clip(100 - VALUES, 0, 12).mean())
    assert "row 3" in outlook.premium_table.evaluate(TABLE, [*rows[:2], ["put", None, None, "drfit"]]).reason


def test_the_back_test_has_a_row_per_method():
    header, *rows = outlook.index_backtest(TABLE, "swap")
    assert header[:5] == ["Method", "Cases", "Seller safe", "Paid / pure", "Years under P90"]
    assert [row[:2] + row[3:4] for row in rows] == [[method, 5, ""] for method in hedging.METHODS]


def test_a_break_is_corrected_and_its_own_year_pro_rata():
    steady = [
        TABLE[0],
        *([2000.0 + year, level] for year, level in enumerate([70] + [120] * 4 + [105] + [90] * 4)),
    ]
    for size in (None, -0.25):
        adjusted = wind.index_adjust(steady, 2001, "2005-07-01", size)
        assert [row[1] for row in adjusted[1:]] == pytest.approx([100] * 9)
    late_year = wind.index_adjust(steady, 2001, "2006-04-01", None, [["first_month", 10]])
    assert [row[3] for row in late_year[4:7]] == pytest.approx([0.75, 90 / 105, 1])
    for arguments, reason in (
        ((None, "2020-01-01"), "not within"),
        ((None, "2008-06-01"), "3 whole years"),
        ((None, None, -0.1), "needs a break_date"),
        ((2009,), "fewer than 2"),
    ):
        assert reason in wind.index_adjust.evaluate(steady, *arguments).reason


def test_a_term_past_the_limit_is_a_num_error():
    assert [premiums.put_premium.evaluate(TABLE, None, None, None, years).code for years in (51, 0)] == [
        "#NUM!",
        "#VALUE!",
    ]
