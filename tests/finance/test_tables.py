import pandas as pd
import pytest

from windcore.errors import InputError, RowError
from windcore.finance import (
    Price,
    example_project,
    example_tables,
    key_figures,
    project_from_tables,
    run_model,
)
from windcore.finance.terms import OWNERS

SETTINGS = {"Turbines": 2, "Rating kW": 25, " yield MWh": 100, "Commissioning year": 2020, "LIFE": 5}
PRICES = [{"Name": "Sales", "Price": 3}]
BUDGET = [{"Name": "Farm", "Amount": 1000, "Per": None}]


def test_names_ignore_case_and_spaces(plain):
    assert project_from_tables(SETTINGS, PRICES, BUDGET) == plain()


@pytest.mark.parametrize(("first", "start"), [(0, 0), (2020, 0), (2018, 2)])
def test_yearly_columns_are_found_by_header_and_by_either_kind_of_year(first, start):
    values = tuple(year / 10 for year in range(9))
    yearly = pd.DataFrame({"Rising": values}, index=pd.RangeIndex(first, first + 9, name="Year"))
    prices = [{"name": "A", "profile": "Table", "table": "rising"}]
    project = project_from_tables(SETTINGS | {"operating tax rate": "RISING"}, prices, BUDGET, yearly=yearly)
    assert project.prices == (Price("A", None, 1, "table", table=values[start:]),)
    assert project.tax.operating_tax_rate == values[start:]


def test_a_gap_in_a_yearly_column_is_not_a_shifted_year():
    yearly = pd.DataFrame({"Rate": [0.2, None, 0.2]}, index=pd.RangeIndex(3, name="Year"))
    with pytest.raises(InputError, match=r"no value for year 1 \(2021\)"):
        project_from_tables(SETTINGS | {"operating_tax_rate": "Rate"}, PRICES, BUDGET, yearly=yearly)


@pytest.mark.parametrize(
    ("table", "changes", "message"),
    [
        ("prices", {"share": 60}, "for 60% give 0.6"),
        ("prices", {"profile": "inflation"}, "takes no growth"),
        ("prices", {"profile": "full load hours"}, "needs hours"),
        ("prices", {"last_year": 2046}, "counts from 0"),
        ("prices", {"first_year": 21}, "before first_year"),
        ("prices", {"pryce": 1}, "Did you mean 'price'"),
        ("budget", {"kind": "prepaid"}, "needs years"),
        ("budget", {"amount": -1}, "at least 0"),
        ("budget", {"depreciation_class": 4}, "at most 3"),
        ("insurance", {"basis": "fixed"}, "needs amount"),
        ("loans", {"rate": None}, "rate is missing"),
        ("loans", {"rate": 4.8}, "fraction"),
        ("loans", {"share": 0.5}, "takes no share"),
        ("loans", {"kind": "annuity"}, "either share or amount"),
        ("loans", {"kind": "sweep", "share": 0.5}, "takes no years"),
        ("loans", {"kind": "bond", "share": 0.5, "issue_price": 95}, "fraction of par"),
        ("loans", {"kind": "annuity", "share": 0.5, "grace_years": 18}, "less than years"),
        ("loans", {"years": 10.2}, "whole number of payments"),
        ("loans", {"payments_a_year": 5}, "1, 2, 3, 4, 6 or 12"),
        ("costs", {"second_year": 0}, "after first_year"),
        ("costs", {"second_value": None}, "needs second_value"),
        ("costs", {"basis": "share of sales"}, "fraction"),
        ("costs", {"per": "turbine"}, "only an amount"),
        ("provisions", {"first_year": 14}, "after the year of the repair"),
        ("depreciation", {"model": "rate table", "rate": None, "table": "Market price"}, "add up to"),
        ("depreciation", {"model": "rate table", "rate": None, "table": "Nowhere"}, "yearly table"),
    ],
)
def test_an_impossible_row_is_named(table, changes, message):
    tables = example_tables()
    row = tables[table][0] | changes
    tables[table].insert(1, row)
    with pytest.raises(RowError, match=f"{table}, row 2: .*{message}"):
        project_from_tables(**tables)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"inflaton": 0.02}, "Did you mean 'inflation'"),
        ({"turbines": None}, "turbines is missing"),
        ({"Life": 20}, "given twice"),
        ({"yield_mwh": 150e6}, "full-load hours"),
        ({"p_level": 90}, "give 0.9"),
        ({"owner": "shareholder"}, "shares, for a shareholder"),
        ({"owner": "shareholder", "shares": 11, "total_shares": 10}, "110% of the project"),
        ({"budget_total": 9e7}, "needs balancing_line"),
        ({"book_table": 5}, "year-by-year table"),
    ],
)
def test_a_wrong_setting_is_named(changes, message):
    tables = example_tables()
    tables["settings"] |= changes
    with pytest.raises(InputError, match=message):
        project_from_tables(**tables)


@pytest.mark.parametrize("owner", OWNERS)
def test_the_example_is_bankable_for_every_owner(owner):
    figures = key_figures(run_model(example_project(owner)))
    assert 0.06 < figures.equity_irr < 0.16
    assert 0.6 < figures.gearing < 0.8
    assert figures.minimum_dscr > 1.25


def test_one_bad_year_breaches_the_examples_covenant():
    project = example_project()
    production = project.production()
    production[5] *= 0.78
    assert run_model(project, production).breaches()[0].nonzero()[0].tolist() == [5]
