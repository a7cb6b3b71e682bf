import numpy as np
import pytest
from hypothesis import given, strategies as st
from scipy import integrate, stats

from windcore.errors import InputError, LimitError
from windcore.hedging import (
    METHODS,
    PURE,
    Contract,
    LogNormal,
    Normal,
    Student,
    call,
    call_premium,
    collar,
    collar_loading,
    confidence_rule,
    expected_payout,
    fee_free_put_strike,
    fit_law,
    payout_law,
    price,
    put,
    put_premium,
    quote,
    simulate_index,
    swap,
    swap_loading,
)
from windcore.samples import la_haute_borne_daily, la_haute_borne_hourly
from windcore.wind import production_index

LAW = Normal(100, 6.6)
RECORD = np.random.default_rng(4).normal(100, 7, 20)
CONTRACTS = [put(100), put(101, 7.85), call(103, 4), swap(101), swap(99, 3), collar(96.5, 100.5, 9)]


@pytest.mark.parametrize(
    ("contract", "expected", "quantiles"),
    [
        (put(100), 2.633, [2.543, 3.192, 3.118]),
        (put(100, 7.85), 2.255, [2.543, 2.621, 2.718]),
        (swap(100), 0, [2.543, 1.468, 1.137]),
        (collar(99.5, 100.5), 0, [2.043, 1.361, 1.062]),
        (collar(96.5, 100.5), -1.146, [0, 0, -0.249]),
    ],
)
def test_reference_values(contract, expected, quantiles):
    assert price(contract, LAW, PURE) == pytest.approx(expected, abs=6e-4)
    for years, quantile in zip((1, 3, 5), quantiles, strict=True):
        assert payout_law(contract, LAW, years).quantile(0.65) == pytest.approx(quantile, abs=6e-4)
        assert price(contract, LAW, years=years) == pytest.approx(max(quantile, expected), abs=6e-4)


@pytest.mark.parametrize(
    ("record", "premiums"),
    [(la_haute_borne_hourly, [3.7224, 3.5548, 5.2168]), (la_haute_borne_daily, [4.1267, 3.9469, 5.8362])],
)
def test_la_haute_borne(record, premiums):
    speeds = record()
    index = production_index(speeds.index, speeds).index
    found = [
        put_premium(index, method="burn"),
        put_premium(index),
        put_premium(index, 100, None, "burn", 3, 0.65),
    ]
    assert found == pytest.approx(premiums, abs=2e-4)


def test_two_year_put_against_direct_integration():
    total, normal = 2 * price(put(100), LAW, confidence_rule(0.9), 2), stats.norm(0, 6.6)
    inside = integrate.quad(lambda first: normal.pdf(first) * normal.cdf(total - first), 0, total)[0]
    assert 0.5 * normal.cdf(total) + inside == pytest.approx(0.9, abs=1e-6)


@pytest.mark.parametrize("method", METHODS[1:])
def test_convolution_against_simulation(method):
    law = fit_law(RECORD, method)
    draws = simulate_index(law, 150_000, 4, np.random.default_rng(0))
    for contract in CONTRACTS:
        means, payouts = contract.payout(draws).mean(axis=1), payout_law(contract, law, 4)
        assert payouts.expected == pytest.approx(means.mean(), abs=0.03)
        assert payouts.deviation == pytest.approx(means.std(), rel=0.01)
        for probability in (0.3, 0.65, 0.9):
            assert payouts.quantile(probability) == pytest.approx(np.quantile(means, probability), abs=0.05)


@pytest.mark.parametrize(("count", "years"), [(4, 3), (21, 1), (21, 10), (500, 5)])
def test_student_convolution_against_its_closed_form(count, years):
    law, peer = Student(100, 7, count), stats.t(count - 1, 0, 7 * np.sqrt(1 / years + 1 / count))
    assert price(swap(100), law, years=years) == pytest.approx(peer.ppf(0.65))
    assert payout_law(swap(100), law, years).quantile(0.65) == pytest.approx(peer.ppf(0.65), abs=5e-4)
    assert payout_law(swap(100), law, years).deviation == pytest.approx(peer.std(), rel=2e-4)


def test_a_short_record_costs_more():
    premiums = [price(put(100), Student(100, 6.6, count)) for count in (6, 20, 5000)]
    assert premiums[0] > premiums[1] > premiums[2] == pytest.approx(3.192, abs=0.002)


def test_burn_uses_overlapping_runs_and_a_gap_breaks_them():
    index = [90, 100, 110, 94, np.nan, 80, 97, 120]
    # Put payouts 10, 0, 0, 6 | 20, 3, 0: two-year means 5, 0, 3 | 11.5, 1.5.
    assert put_premium(index, method="burn") == pytest.approx(39 / 7)
    assert put_premium(index, method="burn", years=2, confidence=0.9) == pytest.approx(5 + 0.6 * 6.5)
    assert put_premium(index, method="burn", years=2, confidence=0.65) == pytest.approx(39 / 7)
    with pytest.raises(InputError, match="2 runs of 4 consecutive years, and the record has 1"):
        swap_loading(index, method="burn", years=4)


def test_wrappers_and_parity():
    assert put_premium(RECORD, 97) - call_premium(RECORD, 97) == pytest.approx(97 - RECORD.mean())
    margin = stats.norm.ppf(0.65) * RECORD.std(ddof=1) / np.sqrt(3)
    assert swap_loading(RECORD) == pytest.approx(100 - RECORD.mean() + margin)
    assert collar_loading(RECORD, 100, 100) == swap_loading(RECORD)


def test_quote_counts_the_jump_that_the_premium_sits_on():
    assert quote(put(100), LAW).seller_gain_probability == pytest.approx(0.65)
    found = quote(collar(96.5, 100.5), LAW, years=1)
    assert (found.premium, found.risk_margin) == pytest.approx((0, 1.146), abs=1e-3)
    assert found.seller_gain_probability == pytest.approx(stats.norm.sf(96.5, 100, 6.6), abs=1e-6)


@given(
    kind=st.sampled_from(["put", "call", "swap", "collar"]),
    method=st.sampled_from(["burn", "normal", "kernel", "student"]),
    strike=st.floats(60, 140),
    cap=st.none() | st.floats(0.01, 60),
    years=st.integers(1, 6),
    exponent=st.integers(-20, 20),
    shift=st.floats(-500, 500),
)
def test_prices_follow_the_unit_and_ignore_the_origin(kind, method, strike, cap, years, exponent, shift):
    def premium(scale, origin):
        call_strike = (strike + 2 + origin) * scale if kind == "collar" else None
        contract = Contract(kind, (strike + origin) * scale, cap and cap * scale, call_strike)
        law = fit_law((RECORD + origin) * scale, method)
        found = price(contract, law, years=years)
        assert found >= expected_payout(contract, law)
        return found / scale

    assert premium(10.0**exponent, shift) == pytest.approx(premium(1, 0), abs=5e-4)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("contract", "certain"),
    [(put(-1e20), 0), (put(1e20, 5), 5), (call(-1e20, 5), 5), (collar(-1e9, 1e9), 0), (put(1e20), 1e20)],
)
def test_far_strikes(method, contract, certain):
    assert price(contract, fit_law(RECORD, method)) == pytest.approx(certain)


def test_a_skewed_index_is_priced_or_refused():
    law = LogNormal(50, 60)
    means = call(50).payout(simulate_index(law, 400_000, 3, np.random.default_rng(0))).mean(axis=1)
    assert price(call(50), law, confidence_rule(0.9)) == pytest.approx(np.quantile(means, 0.9), rel=0.01)
    with pytest.raises(LimitError, match="give a cap"):
        price(call(50), LogNormal(50, 5000))


def test_fee_free_collar():
    # In one year the seller loses only below the put strike, so that strike is the index's 35% quantile.
    assert fee_free_put_strike(LAW, 100.5, years=1) == pytest.approx(stats.norm.ppf(0.35, 100, 6.6))
    assert fee_free_put_strike(LAW, 100.5, rule=PURE) == pytest.approx(99.5)
    assert fee_free_put_strike(LAW, 90) == 90
    strike = fee_free_put_strike(LAW, 100.5)
    totals = collar(strike, 100.5).payout(np.random.default_rng(0).normal(100, 6.6, (400_000, 3))).sum(axis=1)
    assert np.mean(totals <= 0) == pytest.approx(0.65, abs=0.003)
    assert fee_free_put_strike(fit_law([100] * 6, "burn"), 105) == pytest.approx(100)


@pytest.mark.parametrize(
    ("options", "reason"),
    [
        ({"confidence": 65}, "give 0.65"),
        ({"confidence": 1}, "below 1"),
        ({"confidence": 1 - 1e-9}, "at most"),
        ({"years": 2.5}, "whole"),
        ({"years": 51}, "at most 50"),
    ],
)
def test_bad_terms(options, reason):
    with pytest.raises(InputError, match=reason):
        put_premium(RECORD, **options)


@pytest.mark.parametrize("contract", [put(100), put(75), put(125, 10), collar(95, 105, 8), swap(100, 30)])
@pytest.mark.parametrize("years", [6, 50])
def test_a_long_terms_cumulants_are_those_of_one_year_scaled(contract, years):
    index = np.linspace(30, 170, 1_400_001)
    chances, payouts = stats.norm.pdf(index, 100, 8) * 1e-4, contract.payout(index)
    mean = chances @ payouts
    second, third = (chances @ (payouts - mean) ** power for power in (2, 3))
    points, masses = payout_law(contract, Normal(100, 8), years).steps()
    assert masses @ points == pytest.approx(mean, abs=1e-4)
    assert masses @ (points - mean) ** 2 == pytest.approx(second / years, rel=1e-3)
    assert masses @ (points - mean) ** 3 == pytest.approx(third / years**2, rel=1e-3, abs=1e-6)
