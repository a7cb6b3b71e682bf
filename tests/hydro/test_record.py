import numpy as np
import pandas as pd
import pytest

from benchmarks.hydro import plain_qp
from windcore.errors import InputError, LimitError, NoSolutionError
from windcore.hydro import hotelling_path, hydro_plant, inflow_years, record_study
from windcore.hydro.record import LOOK_AHEAD_YEARS


def varied_years(case, seed, years=4):
    return case.pop("inflows") * np.random.default_rng(seed).gamma(3, 1 / 3, (years, 1))


def test_a_record_of_mean_years_follows_the_cycle(random_case):
    for seed in range(60):
        case = random_case(seed)
        cycle = hotelling_path(hydro_plant(**case))
        study = record_study(np.tile(case.pop("inflows"), (3, 1)), **case)
        np.testing.assert_allclose(study.policy.output, np.tile(cycle.output, (3, 1)), atol=1e-7)
        assert study.cost_of_not_knowing == pytest.approx(0, abs=1e-6)


def test_foresight_is_never_worse_and_water_balances(random_case):
    costs = []
    for seed in range(60):
        case = random_case(seed)
        study = record_study(varied_years(case, seed), **case)
        costs.append(study.cost_of_not_knowing)
        for operation in (study.foresight, study.policy):
            net = (study.inflows - operation.output - operation.spill).ravel()
            np.testing.assert_allclose(
                study.opening_storage + net.cumsum(), operation.storage.ravel(), atol=1e-7
            )
            assert operation.storage.min() >= 0
    assert min(costs) > -1e-7 and max(costs) > 10


def test_both_operations_match_a_qp():
    flows = np.random.default_rng(3).gamma(2, 1, (3, 4)) * [60, 30, 5, 5]
    study = record_study(flows, 120, 1, 0.2, 90, 70)
    ends = {"start_storage": study.opening_storage, "end_storage": study.policy.storage[-1, -1]}
    _, output = plain_qp(flows.ravel(), 120, 1, 0.2 * 3, 90, 70, years=1, **ends)
    np.testing.assert_allclose(study.foresight.output.ravel(), output, atol=1e-3)
    storage = study.opening_storage
    for year, period in np.ndindex(flows.shape):
        plan = np.tile(flows.mean(axis=0), 1 + LOOK_AHEAD_YEARS)[period:]
        plan[0] = flows[year, period]
        ends = {"start_storage": storage, "end_storage": study.opening_storage}
        _, output = plain_qp(plan, 120, 1, 0.2 * plan.size / 4, 90, 70, years=1, tolerance=1e-11, **ends)
        assert study.policy.output[year, period] == pytest.approx(output[0], abs=1e-3)
        storage = study.policy.storage[year, period]


def test_a_drought_that_only_foresight_is_ready_for():
    study = record_study([[190, 0], [10, 0]], 50, 0, 0.1, min_release=10)
    assert study.table()["Policy shortfall"].tolist() == [0, 10]
    assert study.foresight.output.tolist() == [[170, 10], [10, 10]]
    with pytest.raises(NoSolutionError, match="period 2 of year 2"):
        record_study([[190, 0], [10, 0]], 50, 0, 0.1, 15, min_release=10)


def test_the_spread_of_a_run_of_river_plant():
    spread = record_study([[each, 0] for each in range(11)], 10, 0, 0.1, 0).spread().set_index("Statistic")
    assert spread["Policy"].tolist()[:8] == pytest.approx([50, 10 * 11**0.5, 0, 10, 50, 90, 100, 50])
    assert spread["Difference"].tolist() == pytest.approx([0] * 11)
    discount = np.exp(-0.1 * (np.arange(22) + 0.5) / 2)
    assert spread["Policy"]["Level surplus"] == pytest.approx(
        discount[::2] @ np.arange(0, 101, 10) / discount.sum() * 2
    )


def test_bad_records():
    with pytest.raises(InputError, match="at least 2 years"):
        record_study([[1, 2]], 50, 0, 0.1)
    with pytest.raises(LimitError, match="366"):
        record_study(np.ones((2, 367)), 50, 0, 0.1)


def test_folsom(shared_data):
    daily = pd.read_csv(shared_data / "test-only" / "us_folsom_reservoir_daily.csv.gz", parse_dates=["date"])
    flows = inflow_years(daily["date"], daily["inflow_m3s"], first_month=10, rates=True)
    by_month = daily.set_index("date")["inflow_m3s"].resample("MS").mean()
    np.testing.assert_allclose(flows.to_numpy().ravel(), by_month, rtol=1e-9)
    assert (flows.index[0], flows.index[-1]) == (1905, 2016)

    study = record_study(flows, 50, 0, 0.05, 1203, 240, unit="m3/s", head=90)
    revenue = study.table().set_index("Year")
    assert revenue["Inflow"].idxmin() == revenue["Policy revenue"].idxmin() == 1977
    assert study.cost_of_not_knowing >= 0

    prices = [55, 55, 55, 50, 45, 40, 35, 35, 50, 70, 75, 65]
    study = record_study(flows, prices, 0, 0.05, 1203, 240, unit="m3/s", head=90)
    energy = 90 * 0.9 * 9.80665 / 3.6  # MWh in a million m³.
    ends = {
        "start_storage": study.opening_storage / energy,
        "end_storage": study.policy.storage[-1, -1] / energy,
    }
    best, _ = plain_qp(
        flows.to_numpy().ravel() * 2.628, prices * 112, 0, 0.05 * 112, 1203, 240 * 2.628, years=1, **ends
    )
    discount = np.exp(-0.05 * (np.arange(12 * 112) + 0.5) / 12)
    assert discount @ study.foresight.revenue.ravel() == pytest.approx(best * energy, rel=1e-6)
    assert study.policy.spill.sum() > study.foresight.spill.sum()
    assert 0.01 < study.cost_of_not_knowing / study.foresight.revenue.sum(axis=1).mean() < 0.15
