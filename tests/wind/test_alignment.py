import numpy as np
import pandas as pd
import pytest
from hypothesis import given, strategies as st

from windcore.errors import InputError
from windcore.wind import align, blank_flagged, flag_applies


@pytest.fixture(scope="module")
def year(hourly):
    return hourly["2005"]


def paired(site, reference, *arguments, **options):
    return align(site.index, site, reference.index, reference, *arguments, **options)


def ten_minutes(hours):
    return pd.Series(
        hours.to_numpy().repeat(6), pd.date_range(hours.index[0], periods=6 * hours.size, freq="10min")
    )


def test_the_finer_record_is_averaged_whichever_it_is(year, daily):
    for pair in paired(year, daily), paired(daily, year):
        assert pair.days == 365
        assert pair.site == pytest.approx(daily["2005"].to_numpy())
        assert pair.reference == pytest.approx(daily["2005"].to_numpy())


@pytest.mark.parametrize(
    ("site_shift", "reference_shift", "options"),
    [
        ("0min", "30min", {}),
        ("0min", "60min", {"reference_stamp": "end"}),
        ("10min", "0min", {"site_stamp": "end"}),
        ("330min", "0min", {"offset_hours": -5.5}),
        ("180min", "0min", {"offset_hours": "auto"}),
    ],
)
def test_stamps_and_offsets(year, site_shift, reference_shift, options):
    pair = paired(ten_minutes(year).shift(freq=site_shift), year.shift(freq=reference_shift), **options)
    assert pair.site == pytest.approx(year.to_numpy())
    assert pair.reference == pytest.approx(year.to_numpy())


def test_a_straddling_value_is_shared(year):
    pair = paired(year.shift(freq="15min"), year)
    assert pair.site == pytest.approx((0.75 * year + 0.25 * year.shift()).dropna().to_numpy())


def test_a_daily_site_keeps_its_own_days(year, hourly):
    local_days = year.shift(freq="9h").resample("D").mean().iloc[1:-1]
    pair = paired(local_days, hourly, offset_hours=-9)
    assert pair.reference == pytest.approx(local_days.to_numpy())


@given(st.integers(0, 1000), st.sampled_from([2, 3, 6, 24]))
def test_averaging_matches_pandas(year, seed, hours):
    site = year[:2400].sample(frac=0.9, random_state=seed)
    groups = site.resample(f"{hours}h")
    expected = groups.mean()[groups.count() >= 0.8 * hours]
    pair = paired(site, year, period_hours=hours, min_coverage=0.8, min_days=10)
    assert pair.site == pytest.approx(expected.to_numpy())


def test_flagged_periods_are_left_out(year):
    site = year.copy()
    site["2005-03-01 06:00":"2005-03-04 09:00"] = 0.0
    flagged = [("2005-03-02", "2005-03-04 09:10"), ("2005-03-01 06:50", "2005-03-03")]
    pair = paired(site, year, flagged=flagged)
    assert pair.times.size == 8760 - 76
    assert pair.correlation == pytest.approx(1)


def test_a_flag_holds_its_start_and_not_its_stop():
    days = pd.date_range("2020-01-01", periods=4)
    assert np.isnan(blank_flagged(days, [1, 2, 3, 4], [(days[1], days[3])])).tolist() == [
        False,
        True,
        True,
        False,
    ]
    names = ["Spd", "all", None, "Spd80mS", "Dir"]
    assert [flag_applies(name, "spd80mN") for name in names] == [True, True, True, False, False]


def test_directions_average_across_north(year, daily):
    directions = np.tile([350, 10], 4380)
    bearings = paired(daily, year, directions).directions
    assert np.minimum(bearings, 360 - bearings).max() < 1


def test_refusals(year, hourly):
    with pytest.raises(InputError, match=r"overlap for 100 days"):
        paired(year[:2400], hourly)
    with pytest.raises(InputError, match=r"overlap for 0 days"):
        paired(year, hourly["2010"], offset_hours="auto")
    with pytest.raises(InputError, match=r"min_correlation requires 0\.7"):
        paired(year.shift(freq="100D"), hourly)
    with pytest.raises(InputError, match=r"correlation of 0;"):
        paired(year * 0 + 5, hourly, min_correlation=0)
    with pytest.raises(InputError, match="at least the coarser step"):
        paired(year, hourly, period_hours=0.5)
    with pytest.raises(InputError, match="flagged, row 1: the stop must come after"):
        paired(year, hourly, flagged=[("2005-02-01", "2005-02-01")])
    with pytest.raises(InputError, match="reference_dates, row 8761"):
        paired(year, pd.concat([year, year[:1] + 1]))
    with pytest.raises(InputError, match="directions, row 1"):
        paired(year, year, year * 0 + 999)
