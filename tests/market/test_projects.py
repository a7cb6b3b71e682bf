import numpy as np
import pytest

from windcore import market
from windcore.errors import InputError, LimitError
from windcore.market import (
    FarmYears,
    Project,
    Sampling,
    Scheme,
    compare_schemes,
    farm_npv,
    judgement_error,
    law_table,
    quantile_table,
    virtual_projects,
)
from windcore.samples.market import german_market

COSTS = (1_350_000, 20_000)
OUTPUT = np.random.default_rng(2).normal(2190, 200, 111)


def record(output):
    """Years sold at a price of 40 in every hour."""
    return FarmYears(
        1900 + np.arange(len(output)), np.outer(output, [1, 40, 1, 0, 0]), np.full(len(output), 40), 45
    )


def test_one_project_starts_in_each_year_that_leaves_a_whole_life():
    laws = compare_schemes(record(OUTPUT), Project(*COSTS), quantile=0.1)
    for scheme, law in laws.items():
        expected = [farm_npv(OUTPUT[start : start + 30], 40, *COSTS, 0.05, scheme) for start in range(82)]
        assert law.npvs == pytest.approx(expected)
        assert (law.mean, law.lower_quantile) == pytest.approx(
            (np.mean(expected), np.quantile(expected, 0.1))
        )
        assert law.start_years.tolist() == list(range(1900, 1982))
        assert not law.resampled
    assert law_table(laws)["Chance of loss"].tolist() == [1, 0, 0, 0]
    assert quantile_table(laws, 3)["tariff"].tolist() == pytest.approx(
        np.quantile(laws["tariff"].npvs, [0, 0.5, 1])
    )


def test_a_short_record_is_resampled_to_the_law_of_independent_years():
    output = OUTPUT[:12]
    law = virtual_projects(record(output), Project(*COSTS), sampling=Sampling(paths=20_000))
    assert law.mean == pytest.approx(farm_npv(output.mean(), 40, *COSTS), abs=3 * law.deviation / 20_000**0.5)
    assert law.deviation == pytest.approx(
        40 * output.std() * np.linalg.norm(1.05 ** -np.arange(1, 31)), rel=0.02
    )
    assert law.resampled
    assert "Resampled by whole years: 20,000 draws from a record of 12 years, fewer than the 30" in law.note


def test_the_standard_error_is_the_scatter_of_the_mean_between_records():
    records = np.random.default_rng(4).normal(2190, 200, (300, 15))
    laws = [
        virtual_projects(record(output), Project(*COSTS), sampling=Sampling(paths=200)) for output in records
    ]
    assert np.mean([law.standard_error for law in laws]) == pytest.approx(
        np.std([law.mean for law in laws]), rel=0.1
    )


def test_overlap_is_pointed_out_and_draws_can_be_asked_for():
    assert "understated" in virtual_projects(record(OUTPUT[:31]), Project(*COSTS)).note
    assert (
        virtual_projects(record(OUTPUT), Project(*COSTS), sampling=Sampling(resample=True)).npvs.size == 2000
    )
    with pytest.raises(LimitError):
        Sampling(paths=10**7)


def test_the_bonus_brings_the_mean_to_zero():
    bonus = virtual_projects(record(OUTPUT), Project(*COSTS)).break_even_bonus
    assert virtual_projects(
        record(OUTPUT), Project(*COSTS, scheme=Scheme(bonus=bonus))
    ).mean == pytest.approx(0, abs=1e-6)
    steady = virtual_projects(record(np.full(40, 2190)), Project(*COSTS))
    assert steady.bonus_cost == pytest.approx(13.674 * 2190 * 15, rel=1e-4)


def test_the_error_of_judging_from_the_past():
    table = judgement_error(record(OUTPUT), Project(*COSTS, scheme="tariff"))
    for past, mean, deviation, count, _ in table.itertuples(index=False):
        errors = [
            farm_npv(OUTPUT[start - past : start].mean(), 40, *COSTS, 0.05, "tariff")
            - farm_npv(OUTPUT[start : start + 30], 40, *COSTS, 0.05, "tariff")
            for start in range(past, 82)
        ]
        assert (mean, deviation, count) == pytest.approx(
            (np.mean(errors), np.std(errors, ddof=1), len(errors))
        )
    assert table["Past years"].tolist() == [5, 10, 30]
    assert judgement_error(record(OUTPUT[:35]), Project(*COSTS))["Basis"].str.startswith("Resampled").all()


def test_years_totalled_for_another_threshold_are_refused():
    with pytest.raises(InputError, match="totalled for 45"):
        virtual_projects(record(OUTPUT), Project(*COSTS, scheme=Scheme("premium", premium_threshold=60)))


def test_the_error_of_the_mean_widens_the_quantiles_as_random_draws_of_it_do(weather_of):
    years = market.simulate_farm(german_market(), weather_of(2010, 2019), 65).years()
    project = market.Project(1_350_000, 20_000, scheme="premium")
    plain, whole = (
        market.virtual_projects(years, project, sampling=market.Sampling(mean_error=x)) for x in (False, True)
    )
    drawn = plain.npvs + plain.standard_error * np.random.default_rng(1).standard_normal(
        (300, plain.npvs.size)
    )
    close = {"abs": 0.02 * plain.standard_error}
    assert whole.lower_quantile == pytest.approx(np.quantile(drawn, 0.05), **close)
    assert whole.deviation == pytest.approx(drawn.std(), **close)
    table = market.quantile_table({"NPV": whole}, 5)
    assert table["NPV"][1:4].tolist() == pytest.approx(np.quantile(drawn, [0.25, 0.5, 0.75]), **close)
    cheaper = market.Project(1_350_000 + plain.lower_quantile, 20_000, scheme="premium")
    chance = market.virtual_projects(years, cheaper, sampling=market.Sampling(mean_error=True)).chance_of_loss
    assert chance == pytest.approx((drawn < plain.lower_quantile).mean(), abs=0.002)
    assert chance > 0.15
