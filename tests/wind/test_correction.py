import numpy as np
import pytest

from windcore import wind
from windcore.errors import InputError
from windcore.wind import Correction, align, compare_methods, fit_long_term, long_term_speeds


@pytest.fixture(scope="module")
def mast_pair(real, mast_log):
    mast, merra = real("brightwind_mast_10min"), real("brightwind_merra2_hourly")
    records = (mast.index, mast["Spd80mN"], merra.index, merra["NE_ws50_ms"], merra["NE_wd50_deg"])
    return lambda **options: align(*records, flagged=mast_log, **options)


@pytest.mark.parametrize(
    ("hours", "periods", "slope", "intercept", "r_squared"),
    [(1, 12369, 0.98919968, -0.03601982, 0.73792198), (24, 509, 1.04038991, -0.42520659, 0.89503707)],
)
def test_regression_matches_brightwind(mast_pair, hours, periods, slope, intercept, r_squared):
    """brightwind 2.7.0: apply_cleaning, then Correl.OrdinaryLeastSquares at a coverage of 0.9."""
    pair = mast_pair(period_hours=hours)
    fit = fit_long_term(pair, "regression")
    assert pair.times.size == periods
    assert (*fit.correction.line, fit.correlation**2) == pytest.approx(
        (slope, intercept, r_squared), abs=1e-7
    )


def test_sectors_and_ratios_match_brightwind(mast_pair):
    """The same with 12 sectors; the ratios are those of the means and deviations of its concurrent hours."""
    pair = mast_pair()
    slopes = [
        1.24678,
        0.94979,
        0.74977,
        0.85768,
        1.07775,
        0.90106,
        0.9434,
        0.86575,
        0.93263,
        1.04759,
        1.07235,
        1.0317,
    ]
    lines = fit_long_term(pair, "sector_regression").correction.sector_lines
    assert [slope for slope, _ in lines] == pytest.approx(slopes, abs=1e-5)
    assert fit_long_term(pair, "ratio").correction.line == pytest.approx((7.52811319 / 7.64672003, 0))
    assert fit_long_term(pair, "variance_ratio").correction.line[0] == pytest.approx(4.01358297 / 3.48540701)


def test_the_long_term_mean_is_close_to_brightwinds(mast_pair):
    """Its momm of the synthesised hours is 7.58782; it weighs the twelve months equally, and we by their days."""
    assert fit_long_term(mast_pair(), "regression").long_term_mean == pytest.approx(7.58782, abs=0.005)


def test_a_calm_year_is_corrected_to_the_long_term(daily):
    site = 1.2 * daily["2011"] + 0.3
    fit = fit_long_term(align(site.index, site, daily.index, daily))
    assert fit.long_term_mean == pytest.approx(1.2 * daily.mean() + 0.3, abs=1e-3)
    assert fit.reference_check == "No break or drift found"


def test_regression_loses_energy_that_the_variance_ratio_keeps(hourly):
    site = hourly["2005":"2006"]
    noisy = (site + np.random.default_rng(1).normal(0, 2, site.size)).abs()
    table = compare_methods(align(site.index, site, noisy.index, noisy)).set_index("Method")
    assert table.loc["regression", "Energy bias"] < -0.08
    assert abs(table.loc["variance_ratio", "Energy bias"]) < 0.04
    assert table["Speed error"].idxmin() == "regression" != table["Rank"].idxmin()


def test_cross_validation_predicts_each_half_from_the_other(daily):
    reference = daily["2004"]
    site = reference * np.repeat([1.0, 1.2], 183)
    power = wind.power_curve().power
    errors = (power(reference * np.repeat([1.2, 1.0], 183)) - power(site)).reshape(2, -1).mean(axis=1)
    row = compare_methods(align(site.index, site, daily.index, daily), folds=2).iloc[0]
    assert row["Energy error"] == pytest.approx(np.sqrt(np.mean(errors**2)) / power(site).mean())


def test_a_site_sheltered_from_one_side_chooses_sectors(daily):
    directions = np.random.default_rng(2).integers(0, 361, daily.size).astype(float)
    truth = daily * np.where((directions >= 45) & (directions < 135), 0.7, 1.1)
    site = truth["2011"]
    fit = fit_long_term(align(site.index, site, daily.index, daily, directions), sectors=4)
    saved = Correction.from_table(fit.to_table())
    assert saved == fit.correction
    assert long_term_speeds(saved, daily.index, daily, directions).to_numpy() == pytest.approx(
        truth.to_numpy()
    )
    directions[0] = np.nan
    first = long_term_speeds(saved, daily.index, daily, directions).iloc[0]
    assert first == pytest.approx(saved.line[0] * daily.iloc[0] + saved.line[1])
    with pytest.raises(InputError, match="directions are needed"):
        long_term_speeds(saved, daily.index, daily)


def test_a_thin_sector_takes_the_overall_line(daily):
    site = daily["2011"] ** 1.1
    directions = np.where(np.arange(daily.size) % 60, 0, 180)
    correction = fit_long_term(
        align(site.index, site, daily.index, daily, directions), "sector_ratio"
    ).correction
    assert correction.sector_lines[6] == correction.line != correction.sector_lines[0]


def test_prediction_is_at_the_period_of_the_fit_and_not_negative(hourly, daily):
    speeds = long_term_speeds(Correction("regression", 24, (1, -3)), hourly.index, hourly)
    assert speeds.to_numpy() == pytest.approx((daily - 3).clip(lower=0).to_numpy(), abs=1e-6)
    with pytest.raises(InputError, match="fitted on periods of 1 hour"):
        long_term_speeds(Correction("regression", 1, (1, 0)), daily.index, daily)


def test_a_cut_table_is_refused():
    table = Correction("sector_ratio", 1, (1, 0), ((1, 0), (2, 0))).to_table()
    del table["intercept_2"]
    with pytest.raises(InputError, match="intercept_2 is missing"):
        Correction.from_table(table)
