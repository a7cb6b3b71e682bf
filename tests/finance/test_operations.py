import numpy as np
import pytest

from windcore.errors import RowError
from windcore.finance import Cost, Owner, Price, Provision, Tax, run_model


@pytest.mark.parametrize(
    ("month", "dating", "expected", "first_dates"),
    [
        (12, "end of month", [0, 90, 90, 90, 90, 90], ["2020-12-31", "2020-12-31", "2021-07-01"]),
        (1, "start of month", [90] * 5, ["2020-01-01", "2020-07-01", "2021-07-01"]),
        (7, "start of month", [45, 90, 90, 90, 90, 45], ["2020-07-01", "2020-10-01", "2021-07-01"]),
        (2, "end of month", [75, 90, 90, 90, 90, 15], ["2020-02-29", "2020-08-01", "2021-07-01"]),
    ],
)
def test_first_and_last_years_are_prorated(plain, month, dating, expected, first_dates):
    results = run_model(plain(commissioning_month=month, dating=dating, margin=0.1))
    assert results.lines["production"][0] == pytest.approx(expected)
    assert [str(day) for day in results.plan.timeline.dates[:3]] == first_dates


@pytest.mark.parametrize(
    ("element", "expected"),
    [
        (Price("", 2, 0.5, growth=0.2), [100, 120, 144, 172.8, 207.36]),
        (Price("", 1, 1, "inflation"), [100, 110, 121, 133.1, 146.41]),
        (Price("", None, 0.5, "table", table=(9, 2, 4, 6, 0, -2)), [100, 200, 300, 0, -100]),
        (Price("", 2, 0.5, "full-load hours", hours=5000), [100, 100, 50, 0, 0]),
        (Price("", 1, first_year=2, last_year=3), [0, 100, 100, 0, 0]),
    ],
)
def test_price_profiles(plain, element, expected):
    project = plain(prices=(Price("Base", 3), element), inflation=0.1, inflation_first_year=2)
    assert run_model(project).lines["sales"][0, 1:] - 300 == pytest.approx(expected)


def test_full_load_hours_run_out_sooner_in_windy_years(plain):
    project = plain(prices=(Price("", 1, 1, "full-load hours", hours=5000),))
    sales = run_model(project, np.outer([2, 0.4], project.production())).lines["sales"]
    assert sales == pytest.approx(np.array([[0, 200, 50, 0, 0, 0], [0, 40, 40, 40, 40, 40]]))


def test_an_untaxed_element_is_earned_but_not_taxed(plain):
    lines = run_model(plain(prices=(Price("A", 3), Price("B", 1, taxable=False)), tax=Tax(0.5))).lines
    assert (lines["sales"][0, 1], lines["tax"][0, 1]) == (400, 150)


@pytest.mark.parametrize(
    ("basis", "value", "per", "inflates"),
    [
        ("yearly amount", 15, "turbine", True),
        ("share of investment", 0.03, "project", True),
        ("share of sales", 0.1, "project", False),
        ("per MWh", 0.3, "project", True),
        ("per kW", 0.6, "project", True),
        ("fixed amount", 30, "project", False),
    ],
)
def test_each_cost_basis_in_two_periods(plain, basis, value, per, inflates):
    project = plain(
        costs=[Cost("", basis, value, 1, 2 * value, 4, per)], inflation=0.1, commissioning_month=6
    )
    expected = np.array([0, 30, 30, 30, 60, 30]) * (1.1 if inflates else 1) ** np.arange(6)
    assert run_model(project).lines["operating_costs"][0] == pytest.approx(expected)


def test_a_repair_is_saved_for_and_then_paid(plain):
    lines = run_model(
        plain(provisions=[Provision("", 50, 3, 2, "turbine")], inflation=0.2, inflation_first_year=3)
    ).lines
    assert lines["provisions"][0] == pytest.approx([0, 0, 60, 60, 0, 0])
    assert lines["repair_reserve"][0] == pytest.approx([0, 0, 60, 0, 0, 0])
    assert lines["cfads"][0] == pytest.approx([0, 300, 240, 240, 300, 300])
    assert lines["project_flow"][0] == pytest.approx([0, 300, 300, 180, 300, 300])


@pytest.mark.parametrize(("life", "expected"), [(5, [0, 0, 0, 20, 20, 20]), (4, [0, 0, 0, 30, 30])])
def test_a_provision_with_no_year_follows_the_end_of_the_life(plain, life, expected):
    lines = run_model(plain(life=life, provisions=[Provision("Decommissioning", 60, first_year=3)])).lines
    assert lines["provisions"][0] == pytest.approx(expected)
    assert lines["repairs"][0] == pytest.approx([0] * life + [60])


def test_own_consumption_gains_the_gap_to_retail_on_no_more_than_the_output(plain):
    project = plain(owner=Owner("individual", own_consumption_mwh=40, retail_price=10), tax=Tax(0.5))
    lines = run_model(project, [0, 100, 30, 0, 100, 100]).lines
    assert lines["own_consumption"][0] == pytest.approx([0, 280, 210, 0, 280, 280])
    assert lines["tax"][0, 1] == pytest.approx(150)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        (
            {"prices": [Price("Short", None, 1, "table", table=(1, 2))]},
            "prices, row 1: 'Short'.*must reach year 5",
        ),
        ({"provisions": [Provision("Late", 1, 6)]}, "provisions, row 1: 'Late'.*year 6"),
        ({"provisions": [Provision("End", 1, first_year=7)]}, "provisions, row 1: 'End'.*year 7"),
        ({"provisions": [Provision("Early", 1, 0)]}, "provisions, row 1: 'Early'.*year 0"),
    ],
)
def test_an_impossible_row_is_named(plain, changes, message):
    with pytest.raises(RowError, match=message):
        run_model(plain(**changes))
