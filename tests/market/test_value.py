import numpy as np
import pandas as pd
import pytest
import pyxirr
from hypothesis import given, strategies as st

from windcore.errors import InputError, NoSolutionError
from windcore.market import SCHEMES, Scheme, break_even_bonus, farm_npv, farm_npv_hourly

FARM = (2190, 40, 1_350_000, 20_000)

schemes = st.builds(
    Scheme,
    st.sampled_from(SCHEMES),
    **dict.fromkeys(
        ("tariff", "tariff_decline", "premium", "premium_threshold", "strike", "bonus"), st.integers(0, 99)
    ),
    **dict.fromkeys(("tariff_flat_years", "tariff_years", "premium_years", "cfd_years"), st.integers(0, 4)),
    bonus_years=st.integers(1, 4),
    negative_price_support=st.booleans(),
)


def earned(scheme, price, age):
    """What a MWh earns, as the contracts word it."""
    if price < 0 and not scheme.negative_price_support:
        return price
    bonus = scheme.bonus if age < scheme.bonus_years else 0
    if scheme.kind == "tariff" and age < scheme.tariff_years:
        return bonus + max(scheme.tariff - scheme.tariff_decline * max(age - scheme.tariff_flat_years, 0), 0)
    if scheme.kind == "premium" and age < scheme.premium_years and price < scheme.premium_threshold:
        return bonus + price + scheme.premium
    if scheme.kind == "cfd" and age < scheme.cfd_years:
        return bonus + scheme.strike
    return bonus + price


@pytest.mark.parametrize(("scheme", "npv"), [("none", -310_822), ("tariff", 524_296), ("premium", 439_316)])
def test_the_reference_values(scheme, npv):
    assert farm_npv(*FARM, 0.05, scheme) == pytest.approx(npv, abs=0.5)
    assert farm_npv([2190] * 30, [40] * 30, *FARM[2:], scheme=scheme) == pytest.approx(npv, abs=0.5)


def test_the_reference_bonus_breaks_even():
    bonus = break_even_bonus(*FARM)
    assert bonus == pytest.approx(13.674, abs=5e-4)
    assert farm_npv(*FARM, scheme=Scheme(bonus=bonus)) == pytest.approx(0, abs=1e-6)
    assert break_even_bonus(*FARM, scheme="tariff") == 0
    with pytest.raises(NoSolutionError):
        break_even_bonus(0, *FARM[1:])


def test_the_premium_stops_at_its_threshold_and_the_cfd_takes_back():
    assert farm_npv(1, [44.99, 45], 0, 0, 0, "premium") == pytest.approx(44.99 + 33 + 45)
    assert farm_npv(1, 200, 0, 0, 0, Scheme("Contract for difference", strike=60), life=16) == 15 * 60 + 200


@given(
    schemes,
    st.lists(st.tuples(st.integers(0, 5000), st.integers(-50, 150)), min_size=2, max_size=8),
    st.floats(0, 0.2),
)
def test_yearly_values_agree_with_plain_cash_flows(scheme, years, rate):
    flows = [-9000, *(mwh * earned(scheme, price, age) - 70 for age, (mwh, price) in enumerate(years))]
    output, prices = zip(*years, strict=True)
    assert farm_npv(output, prices, 9000, 70, rate, scheme) == pytest.approx(
        pyxirr.npv(rate, flows), abs=1e-5
    )


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"rate": 5}, "give 0.05"),
        ({"capex": -1}, "capex must be at least 0"),
        ({"output_mwh": [1, 2], "prices": [1, 2, 3]}, r"output_mwh needs one value.*\(3\); found 2"),
        ({"prices": [1, 2, 3], "life": 30}, "prices needs one value"),
        ({"prices": [40, np.nan]}, "prices, row 2"),
        ({"prices": np.ones(8760)}, "hourly form"),
        ({"scheme": "tarif"}, "Did you mean 'tariff'"),
        ({"life": 0}, "life must be at least 1"),
    ],
)
def test_bad_terms_are_refused(change, message):
    with pytest.raises(InputError, match=message):
        farm_npv(**(dict(zip(("output_mwh", "prices", "capex", "opex"), FARM, strict=True)) | change))


HOURS = pd.date_range("2021-07-01", "2024-06-30 23:00", freq="h")
AGES = HOURS.year - 2021 - (HOURS.month < 7)
OUTPUT = np.random.default_rng(0).uniform(0, 1, HOURS.size)
PRICES = np.round(110 - 130 * OUTPUT + 10 * AGES.to_numpy())


def local(zone):
    return HOURS.tz_localize("UTC").tz_convert(zone).tz_localize(None)


def revenues(scheme, years):
    """The revenue at each age, when it meets that year of the record."""
    energy = pd.Series(OUTPUT).groupby([AGES, PRICES]).sum()
    return [
        sum(mwh * earned(scheme, price, age) for price, mwh in energy[year].items())
        for age, year in enumerate(years)
    ]


@given(schemes)
def test_hourly_values_agree_with_plain_cash_flows(scheme):
    value = farm_npv_hourly(HOURS, OUTPUT, "UTC", HOURS, PRICES, "UTC", 9000, 0, 0.07, scheme, life=3)
    assert value.npv == pytest.approx(pyxirr.npv(0.07, [-9000, *revenues(scheme, range(3))]))
    assert "resampled" not in value.note


def test_series_in_two_zones_are_aligned():
    value = farm_npv_hourly(
        local("America/New_York"), OUTPUT, "America/New_York", local("CET"), PRICES, "CET", 0, 0, 0, life=3
    )
    assert value.npv == pytest.approx(OUTPUT @ PRICES)


def test_a_short_record_is_resampled_and_says_so():
    value = farm_npv_hourly(HOURS, OUTPUT, "UTC", HOURS, PRICES, "UTC", 0, 0, 0.05, "premium", life=4)
    draws = [pyxirr.npv(0.05, [0, *revenues(Scheme("premium"), [0, 1, 2, last])]) for last in range(3)]
    assert value.npv == pytest.approx(np.mean(draws))
    assert "covers 3 of the 4 years; the others are resampled by whole years" in value.note
