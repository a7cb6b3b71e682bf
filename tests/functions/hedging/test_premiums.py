import numpy as np
import pytest
from scipy import stats

from xl_addin.functions.hedging import money, premiums as functions

SCORES = stats.norm.ppf((np.arange(30) + 0.5) / 30)
INDEX = [[value] for value in 100 + 6.6 * SCORES / SCORES.std(ddof=1)]  # Mean 100, deviation 6.6.


def value(function, *cells):
    [[result]] = function(*cells)
    return result


def test_defaults_give_the_reference_values():
    assert value(functions.put_premium, INDEX) == pytest.approx(2.633, abs=1e-3)
    assert value(functions.call_premium, INDEX) == pytest.approx(2.633, abs=1e-3)
    assert value(functions.put_premium, INDEX, None, 7.85, " Normal ", 5, 0.65) == pytest.approx(
        2.718, abs=1e-3
    )
    assert value(functions.swap_loading, INDEX) == pytest.approx(1.468, abs=1e-3)
    assert value(functions.collar_loading, INDEX) == pytest.approx(1.361, abs=1e-3)
    assert dict(functions.hedge_quote(INDEX, "collar"))["Premium"] == pytest.approx(1.361, abs=1e-3)
    assert value(functions.collar_put_strike, INDEX, None, None, None, 1) == pytest.approx(
        100 - 2.543, abs=1e-3
    )


def test_an_absent_year_breaks_a_burn_run():
    table = [["Year", "Index"], [2000, 90], [2001, 100], [2003, 80], [2004, 96]]
    assert value(functions.put_premium, table, None, None, "burn", 2, 0.9) == pytest.approx(5 + 0.9 * 7)
    assert functions.burn_table(table, "put", None, None, 2)[3] == [2002, "", "", "", "", ""]


def test_default_strikes_are_refused_on_an_index_in_other_units():
    megawatt_hours = [[row[0] * 242] for row in INDEX]
    assert "give the strikes" in functions.put_premium.evaluate(megawatt_hours).reason
    assert "give the strikes" in functions.collar_loading.evaluate(megawatt_hours, 50).reason
    assert value(functions.put_premium, megawatt_hours, 24_200) == pytest.approx(2.633 * 242, abs=0.1)


def test_principles_come_from_the_options():
    options = [["Principle", "deviation"], ["Loading", 0.5]]
    assert value(functions.swap_loading, INDEX, *[None] * 3, 4, None, options) == pytest.approx(
        1.65, abs=1e-4
    )
    assert "needs a loading" in functions.swap_loading.evaluate(INDEX, *[None] * 5, options[:1]).reason
    assert "needs a principle" in functions.swap_loading.evaluate(INDEX, *[None] * 5, options[1:]).reason
    assert functions.equivalent_loadings(INDEX, 1.65, "swap", None, None, None, 4)[2][1] == pytest.approx(
        0.5, 1e-4
    )


def test_grid_in_points_and_in_money():
    header, row = functions.contract_grid(INDEX, 99.5, [1, 3], "collar")
    assert header == ["Strike", "1 year", "3 years"]
    assert row == pytest.approx([99.5, 2.043, 1.361], abs=1e-3)
    classic = functions.contract_grid(
        INDEX, [99.5, 96.5], 5, "collar", None, None, None, [["call_strike", 100.5]]
    )
    assert [row[1] for row in classic[1:]] == pytest.approx([1.062, -0.249], abs=1e-3)
    billed = functions.contract_grid(INDEX, 100, 3, "put", None, None, None, [["revenue", 1e6], ["tax", 0]])
    assert billed[1][1] == pytest.approx(31_920 / 0.75, abs=10)


def test_payoffs_and_bootstrap():
    assert functions.payoff_table("collar", 98, 10, 1, 80, [["call_strike", 101]])[1] == [80, 10, 9, 89]
    found = dict(functions.premium_bootstrap(INDEX, "swap", *[None] * 5, [["resamples", 300]]))
    assert found["Standard error"] == pytest.approx(6.6 / np.sqrt(30), rel=0.15)


def test_money():
    assert value(money.commercial_premium, 1.48, 24_200 * 83.8) == pytest.approx(43_620, abs=1)
    lines = dict(money.premium_breakdown(1.48, 24_200 * 83.8, None, None, None, "compounded"))
    assert lines["Commercial premium"] == pytest.approx(42_765, abs=1)
    assert value(money.bachelier_value, 100, 6.6, None, None, None, 0.03) == pytest.approx(
        2.633 / np.exp(0.03), 1e-4
    )
    assert value(money.black_scholes_value, 100, 6.6) == pytest.approx(100 * (2 * stats.norm.cdf(0.033) - 1))


FIVE_YEARS = [[90.0], [110.0], [95.0], [105.0], [100.0]]


@pytest.mark.parametrize("strike", [None, 100.0])
@pytest.mark.parametrize("code", [-999.0, -99.9, 9999.0])
def test_a_missing_code_is_never_priced(code, strike):
    reason = functions.put_premium.evaluate([["Index"], *FIVE_YEARS, [code]], strike).reason
    assert f"{code:g} is not an index" in reason
    assert "row 7" in reason


@pytest.mark.parametrize(("scale", "strike"), [(1, 0.95), (0.01, 95.0), (240, 100.0)])
def test_a_strike_in_another_unit_is_refused(scale, strike):
    index = [[scale * value] for (value,) in FIVE_YEARS]
    assert "one unit" in functions.put_premium.evaluate(index, strike).reason
    assert "one unit" in functions.contract_grid.evaluate(index, [[100.0 * scale], [strike]], 1.0).reason
    assert functions.put_premium(index, 100.0 * scale, None, "burn") == [[pytest.approx(3 * scale)]]


def test_a_burn_grid_leaves_out_a_term_too_long_for_the_record():
    """The payouts are 10, 0, 5, 0, 0, so the runs of four average 3.75 and 1.25."""
    terms = (100.0, [[4.0, 5.0]], "put", None, "burn", 0.9)
    assert functions.contract_grid(FIVE_YEARS, *terms)[1] == [100, pytest.approx(3.5), ""]
    assert functions.contract_grid(FIVE_YEARS, *terms, [["revenue", 7500.0]])[1][1:] == [
        pytest.approx(381.5),
        "",
    ]
    assert "2 runs" in functions.contract_grid.evaluate(FIVE_YEARS, 100.0, 5.0, "put", None, "burn").reason
