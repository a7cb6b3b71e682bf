import numpy as np
import pytest
from scipy import stats

from benchmarks.out_of_sample import scores, steady_climate, tuning_sets
from windcore.errors import InputError
from windcore.hedging import fit_law, index_backtest, put, swap, walk_forward

RECORD = np.linspace(112, 90, 30) + np.random.default_rng(6).normal(0, 6, 30)


def test_a_one_year_normal_back_test_restated():
    windows = np.lib.stride_tricks.sliding_window_view(RECORD, 16)
    windows = 100 * windows / windows[:, :15].mean(axis=1, keepdims=True)
    deviations, paid = windows[:, :15].std(axis=1, ddof=1), np.maximum(100 - windows[:, 15], 0)
    pure = deviations / np.sqrt(2 * np.pi)  # Which is over the 65% quantile, so it is the premium too.
    row = index_backtest(240 * RECORD, put(100), years=1, methods=["normal"]).iloc[0]
    under = np.mean(windows[:, 15] < 100 + stats.norm.ppf(0.1) * deviations)
    interval = stats.binomtest(int(np.sum(paid <= pure)), 15).proportion_ci(0.9, "wilson")
    expected = [
        15,
        np.mean(paid <= pure),
        paid.sum() / pure.sum(),
        under,
        15,
        *interval,
        pure.mean(),
        paid.mean(),
    ]
    assert row.iloc[1:-1].tolist() == pytest.approx(expected)


def test_a_case_never_sees_its_own_years():
    changed = np.append(RECORD[:20], RECORD[20:] - 30)
    first, second = (walk_forward(each, put(100))["Premium"][:6] for each in (RECORD, changed))
    assert first.tolist() == second.tolist()


def test_a_gap_stops_a_settlement_and_not_a_fit():
    gapped = np.where(np.arange(30) == 20, np.nan, RECORD)
    assert walk_forward(gapped, put(100))["Year"].tolist() == [16, 17, 18, *range(22, 29)]
    assert index_backtest(gapped, put(100), methods=["drift"])["Independent cases"][0] == 14 / 3


def test_a_swap_struck_on_the_expected_level_has_no_pure_premium():
    cases = walk_forward(RECORD, swap(100), relative=True)
    assert cases["Pure"].abs().max() < 1e-9
    expected = fit_law(100 * RECORD[:15] / RECORD[:15].mean(), "drift").means(3).mean()
    assert cases["Paid"][0] == pytest.approx(expected - 100 * RECORD[15:18].mean() / RECORD[:15].mean())


def test_what_cannot_be_tested_says_why():
    burn = index_backtest(RECORD, put(100), years=15, methods=["burn"]).iloc[0]
    assert burn["Cases"] == 0
    assert "2 runs" in burn["Note"]
    with pytest.raises(InputError, match="has 17 years: shorten the window"):
        index_backtest(RECORD[:17], put(100))


@pytest.fixture(scope="module")
def real_sets(shared_data):
    return tuning_sets(shared_data)


@pytest.mark.slow
@pytest.mark.parametrize("years", [1, 3, 5])
def test_drift_holds_on_the_years_that_follow(real_sets, years):
    for name, records in real_sets.items():
        _, safe, ratio, under = scores(records, "drift", years)
        assert 0.55 <= safe <= 0.75, name
        assert 0.85 <= ratio <= 1.15, name
        assert under <= 0.16, name


@pytest.mark.slow
def test_normal_fails_on_the_danish_regions_as_the_reference_found(real_sets):
    assert scores(real_sets["Danish metered regions"], "normal", 3)[1:] == pytest.approx(
        [0.15, 2.34, 0.36], abs=0.015
    )


@pytest.mark.slow
def test_drift_does_not_overcharge_much_in_a_steady_climate():
    assert scores(steady_climate(60), "drift", 5)[2] >= 0.7
