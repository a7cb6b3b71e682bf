import numpy as np
import pytest

from windcore.errors import InputError, LimitError
from windcore.market import Project, Scheme, run_scenarios, simulate_farm, virtual_projects
from windcore.samples.market import german_market

MARKET = german_market()
PROJECT = Project(500_000, 20_000, life=4)


def test_with_no_trend_a_scenario_is_the_first_virtual_project(weather_of):
    weather = weather_of(2000, 2005)
    project = Project(500_000, 20_000, scheme="premium", life=4)
    run = run_scenarios(MARKET, {"past": weather}, project, price_level=60).runs.iloc[0]
    assert run["NPV"] == pytest.approx(
        virtual_projects(simulate_farm(MARKET, weather, 60).years(), project).npvs[0]
    )
    assert run["Basis"] == "In order."


def test_every_mix_is_run_with_its_mean_and_spread(weather_of):
    climates = {"early": weather_of(2000, 2003), "late": weather_of(2014, 2017)}
    found = run_scenarios(MARKET, climates, PROJECT, [0, 0.02], {"low": 0.01, "high": [1, 1.3, 1.6, 2]})
    npvs = found.runs["NPV"].to_numpy().reshape(2, 2, 2)
    assert (npvs[:, 1] > npvs[:, 0]).all()
    assert (npvs[..., 1] < npvs[..., 0]).all()
    assert found.summary["Mean NPV"].tolist() == pytest.approx(npvs.mean(axis=0).ravel())
    assert found.summary["NPV deviation"].tolist() == pytest.approx(npvs.std(axis=0, ddof=1).ravel())
    assert found.summary["Days beyond the fit"].idxmax() == 3


def test_a_rate_is_its_compounded_path_and_levels_follow_the_age_when_resampled(weather_of):
    climates, project = {"short": weather_of(2010, 2011)}, Project(0, 0, 0.1, life=5)
    runs = run_scenarios(MARKET, climates, project, {"rate": 0.03, "path": 1.03 ** np.arange(5)}).runs
    assert runs["NPV"][0] == pytest.approx(runs["NPV"][1])
    assert runs["Basis"][0] == "Resampled by whole years from a record of 2."
    last = run_scenarios(MARKET, climates, project, price_level=[0, 0, 0, 0, 50]).runs.iloc[0]
    revenues = simulate_farm(MARKET, climates["short"], 50).years().totals[:, 1]
    assert last["NPV"] * 1.1**5 == pytest.approx(revenues.mean(), rel=0.12)


def test_the_fleet_s_bonus_is_set_by_its_marginal_site(weather_of):
    climates = {"fleet": weather_of(2000, 2003, [0.8, 1.0, 1.2])}

    def run(capacities, scheme="none", share=0.9):
        project = Project(1e6 * sum(capacities), 0, 0, scheme, life=4)
        return run_scenarios(MARKET, climates, project, capacities_mw=capacities, share=share).runs.iloc[0]

    fleet, middle = run([1, 6, 3]), run([1e-9, 1, 1e-9])
    bonus = fleet["Break-even bonus"]
    assert bonus == pytest.approx(middle["Break-even bonus"])
    assert run([1, 6, 3], share=1)["Break-even bonus"] > bonus > 0
    assert run([1e-9, 1, 1e-9], Scheme(bonus=bonus))["NPV"] == pytest.approx(0, abs=0.1)
    assert run([1, 6, 3], Scheme(bonus=bonus))["NPV"] - fleet["NPV"] == pytest.approx(fleet["Bonus cost"])


def test_bad_scenarios_are_refused(weather_of):
    climates = {"one": weather_of(2010, 2010)}
    with pytest.raises(InputError, match=r"give 0\.02"):
        run_scenarios(MARKET, climates, PROJECT, 2)
    with pytest.raises(InputError, match="each of 4 years"):
        run_scenarios(MARKET, climates, PROJECT, {"path": [1, 2]})
    with pytest.raises(LimitError):
        run_scenarios(MARKET, climates, PROJECT, np.linspace(0, 0.1, 200), np.linspace(0, 0.1, 200))
