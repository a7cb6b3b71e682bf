"""Inputs that once gave a plausible wrong figure, on the example farm."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from windcore.errors import RowError
from windcore.finance import (
    BudgetLine,
    Construction,
    Depreciation,
    Downside,
    Energy,
    Loan,
    Price,
    Provision,
    Tax,
    cover_table,
    example_project,
    example_tables,
    finance_alerts,
    finance_report,
    plan_project,
    project_from_tables,
    project_irr,
    run_case,
    run_model,
)
from windcore.finance.cases import scaled

FARM = example_project()


@pytest.mark.parametrize("periods", ["calendar years", "half-years", "quarters"])
def test_the_service_accrued_is_held_back(periods):
    loan = replace(FARM.loans[0], payments_a_year=1)
    results = run_model(replace(FARM, commissioning_month=3, loans=[loan], periods=periods))
    lines = {name: line[0] for name, line in results.lines.items()}
    due = np.flatnonzero(lines["debt_service"])[0]
    share = results.plan.timeline.elapsed[due - 1] / 12
    assert lines["accrued_service"][due - 1] == pytest.approx(share * lines["debt_service"][due])
    assert lines["debt_reserve"][due - 1] > lines["accrued_service"][due - 1]
    assert cover_table(results)["Service year"][0] == 2026
    if periods == "calendar years":
        earned = 0.015 * np.append([0, 0], lines["accrued_service"][:-1])  # The reference's cash lies idle.
        idle = project_irr(results.equity_flows[0] - earned, results.plan.timeline.dates)
        assert idle == pytest.approx(0.102, abs=0.001)


@pytest.mark.parametrize(("bill", "cover"), [(5e6, 0.33), (9e6, -2)])
def test_a_repair_with_no_reserve_shows_in_the_cover_and_raises_an_alert(bill, cover):
    results = run_model(replace(FARM, provisions=(*FARM.provisions, Provision("Repair", bill, 8))))
    table = cover_table(results).set_index("Service year")
    assert list(table.index) == list(range(2027, 2045))
    assert table.loc[2034, "Service to cover"] == pytest.approx(results.accounts.loans[0]["interest"][0, 8])
    assert table.loc[2034, "DSCR at the P-level"] == pytest.approx(cover, abs=0.01 if cover > 0 else 1)
    assert results.lines["distributions"][0, 8] == 0
    assert finance_alerts(results)[0].startswith("Interest goes unpaid in 2034")


@pytest.mark.parametrize("kinds", [(None, None), ("fixed price", "merchant"), ("fixed price", None)])
def test_a_market_price_that_starts_under_a_contract_does_not_sell_the_output_twice(kinds):
    contract, market, *others = FARM.prices
    prices = [replace(contract, kind=kinds[0]), replace(market, kind=kinds[1], first_year=16), *others]
    results = run_model(replace(FARM, prices=prices))
    assert results.equity_irr == pytest.approx([0.1079], abs=5e-5)
    assert len(finance_alerts(results)) == (None in kinds)


def test_two_prices_of_no_kind_still_add_up_but_raise_an_alert_and_two_contracts_are_refused(plain):
    project = plain(prices=[Price("Market", 3), Price("Bonus", 2)])
    assert run_model(project).lines["sales"][0, 1] == 500
    assert "'Market' and 'Bonus' are both paid" in finance_report(project, "figures")["Value"].iloc[-1]
    assert not finance_alerts(
        run_model(plain(prices=[Price("Market", 3), Price("Bonus", 2, kind="supplement")]))
    )
    with pytest.raises(RowError, match=r"row 2.*more than all the output in 2021"):
        run_model(plain(prices=[Price(name, 3, 0.6, kind="fixed price") for name in "AB"]))


def test_a_loan_of_a_given_size_past_the_gearing_cap_raises_an_alert():
    results = run_model(replace(FARM, loans=[Loan("Bank", "annuity", 0.048, 0.95, years=18)]))
    assert "over the gearing cap of 80.0%" in finance_alerts(results)[0]
    assert not finance_alerts(run_model(FARM))


@pytest.mark.parametrize("month", [1, 6, 12])
@pytest.mark.parametrize("periods", ["calendar years", "quarters"])
def test_a_term_from_commissioning_is_as_long_in_any_month(plain, month, periods):
    prices = [
        Price("First", 1, kind="fixed price", term=2),
        Price("Next", 1, kind="merchant", starts_after=3),
    ]
    seasons = Energy(season=range(1, 13))
    lines = run_model(plain(commissioning_month=month, periods=periods, prices=prices, energy=seasons)).lines
    assert (lines["fixed_price_sales"].sum(), lines["merchant_sales"].sum()) == pytest.approx((200, 200))


def on_a_calendar_curve(**settings):
    """The example farm, selling at a price that is the calendar year less 2000."""
    tables, years = example_tables(), pd.RangeIndex(2026, 2060, name="Year")
    tables["settings"] |= {"periods": "half-years", **settings}
    tables["yearly"] = pd.DataFrame(
        {"Curve": years - 2000.0, "Intangibles rate": 0.01 * (years > 2026)}, years
    )
    tables["prices"] = [{"name": "Market", "kind": "merchant", "profile": "table", "table": "Curve"}]
    return project_from_tables(**tables)


@pytest.mark.parametrize(("delay", "first"), [(0, 27), (6, 27), (7, 28), (24, 29)])
def test_a_curve_by_calendar_year_does_not_wait_for_a_delay(delay, first):
    typed = run_model(on_a_calendar_curve(delay_months=delay))
    case = run_case(plan_project(on_a_calendar_curve()), Downside("Late", delay_months=delay))
    for lines in (typed.lines, case.lines):
        assert (lines["sales"] / lines["production"])[0, ::2] == pytest.approx(first + np.arange(25))


def test_depreciation_waits_for_a_delay_in_calendar_years(plain):
    project = plain(
        budget=[BudgetLine("Farm", 1000, depreciation_class=1)],
        depreciation=[Depreciation("Farm", 1, "straight line", 0.25)],
        tax=Tax(0.2, book_table=(500, 500)),
        construction=Construction(delay_months=18),
    )
    lines = run_model(project).lines
    assert lines["fiscal_depreciation"][0] == pytest.approx([0, 0, 250, 250, 250, 250, 0, 0])
    assert lines["depreciation"][0, :4] == pytest.approx([0, 0, 500, 500])


@pytest.mark.parametrize(("grant_class", "deductible"), [(None, 1030), (1, 630)])
def test_a_grant_does_not_multiply_the_fees_that_are_depreciated(plain, grant_class, deductible):
    grant = BudgetLine("Grant", 400, "grant", depreciation_class=grant_class)
    project = plain(
        budget=[BudgetLine("Farm", 1000, depreciation_class=1), grant],
        depreciation=[Depreciation("Farm", 1, "straight line", 0.25)],
        loans=[Loan("Bank", "annuity", 0.05, amount=300, years=4, arrangement_fee=0.1)],
    )
    assert run_model(project).lines["fiscal_depreciation"].sum() == pytest.approx(deductible)


def test_a_contract_for_difference_reads_the_market_of_its_own_years(plain):
    prices = [
        Price("Contract", 10, kind="contract for difference", reference="baseload"),
        Price("Late", 4, kind="merchant", capture=0.5, starts_after=3),
        Price("Early", 8, kind="merchant", capture=0.9, term=3),
    ]
    assert run_model(plain(prices=prices)).lines["sales"][0, 1:] == pytest.approx([920] * 3 + [800] * 2)


@pytest.mark.parametrize(
    ("prices", "said"),
    [
        ([Price("A", 3, 0.7, kind="fixed price")], "no buyer in 5 years from 2021"),
        ([Price("A", 3, kind="fixed price", term=4), Price("B", 1, kind="supplement")], "no buyer in 2025"),
        ([Price("A", 3, kind="merchant"), Price("B", 9, kind="merchant")], "'B' is paid on no output"),
        ([Price("A", 3), Price("B", 1, kind="supplement", starts_after=6)], "'B' is paid on no output"),
    ],
)
def test_output_with_no_buyer_and_a_price_with_no_output_raise_alerts(plain, prices, said):
    (alert,) = finance_alerts(run_model(plain(prices=prices)))
    assert said in alert


@pytest.mark.parametrize(
    ("table", "field"),
    [
        ("prices", "price"),
        ("prices", "table"),
        ("budget", "amount"),
        ("provisions", "amount"),
        ("costs", "value"),
    ],
)
def test_any_one_row_typed_in_thousands_is_named(table, field):
    rows = getattr(FARM, table)
    for position, row in enumerate(rows):
        if getattr(row, field) is None or row.name == "Turbines":  # The budget's cost per kW shows that one.
            continue
        slipped = [*rows[:position], scaled(row, 1e-3, field), *rows[position + 1 :]]
        said = finance_alerts(run_model(replace(FARM, **{table: slipped})))
        assert any(f"{row.name!r} is only" in sentence for sentence in said), row.name


def test_opening_cash_and_a_premium_a_thousand_times_too_large_are_named():
    rich = replace(FARM, financing=replace(FARM.financing, opening_cash=250e6))
    assert finance_alerts(run_model(rich))[0].startswith("The opening cash")
    insured = replace(FARM, insurance=[*FARM.insurance[:-1], scaled(FARM.insurance[-1], 1e3, "amount")])
    assert finance_alerts(run_model(insured))[0].startswith("The budget line 'Insurance' is 11%")
