"""An invented but plausible onshore wind farm, as input tables, and the presets of the four owners."""

from __future__ import annotations

import copy
from typing import Any

import pandas as pd

from windcore import checks
from windcore.finance.project import MAX_LIFE, Project
from windcore.finance.tables import project_from_tables
from windcore.finance.terms import OWNERS

OWNER_PRESETS: dict[str, tuple[Any, Any, Any, Any]] = {
    # In the order of OWNERS. The rates are illustrations, not any country's law.
    "shares": (None, None, 500, 100),
    "share_mwh": (None, None, 1, 1),
    "own_consumption_mwh": (0, 20, 0, 3),
    "retail_price": (180, 180, 180, 180),
    "operating_tax_rate": (0.25, 0.40, 0.25, 0.30),
    "financial_tax_rate": (0.25, 0.30, 0.25, 0.30),
    "dividend_tax_rate": (0, 0, 0.30, 0),
    "losses": ("carried forward", "credited", "carried forward", "carried forward"),
    "tax_benefits_reduce_debt": ("no", "yes", "no", "no"),
    "shortfall": ("overdraft", "overdraft", "overdraft", "owners"),
}

_SETTINGS = {
    "turbines": 10,
    "rating_kw": 5000,
    "rotor_diameter": 150,
    "yield_mwh": 150_000,
    "margin": 0.05,
    "uncertainty": 0.10,
    "commissioning_year": 2026,
    "commissioning_month": 12,
    "dating": "end of month",
    "life": 25,
    "timing": "middle",
    "inflation": 0.02,
    "inflation_first_year": 2,
    "discount_rate": 0.06,
    "equity_discount_rate": 0.08,
    "energy_cost_rate": 0.04,
    "opening_cash": 250_000,
    "cash_rate": 0.015,
    "overdraft_rate": 0.08,
    "payout": 1,
    "tax_benefits_reduce_cooperative_debt": "no",
    "reserve_months": 6,
    "target_dscr": 1.25,
    "p_level": 0.9,
    "gearing_cap": 0.8,
    "covenant_dscr": 1.1,
}

_ROWS: dict[str, list[dict[str, Any]]] = {
    "prices": [
        {"name": "Fixed-price contract", "price": 66, "share": 1, "profile": "growth", "growth": 0.008,
         "last_year": 20, "taxable": "yes"},
        {"name": "Market, after the contract", "share": 1, "profile": "table", "table": "Market price",
         "first_year": 21, "taxable": "yes"},
        {"name": "Guarantees of origin", "price": 1.5, "share": 1, "profile": "inflation", "taxable": "yes"},
        {"name": "Start-up premium", "price": 2, "share": 1, "profile": "full-load hours", "hours": 22_000,
         "taxable": "yes"},
    ],
    "budget": [
        {"name": "Turbines", "kind": "investment", "amount": 5_600_000, "per": "turbine", "depreciation_class": 1},
        {"name": "Foundations", "kind": "investment", "amount": 550_000, "per": "turbine", "depreciation_class": 2},
        {"name": "Roads and crane pads", "kind": "investment", "amount": 250_000, "per": "turbine",
         "depreciation_class": 2},
        {"name": "Grid connection", "kind": "investment", "amount": 6_500_000, "per": "project",
         "depreciation_class": 2},
        {"name": "Development and fees", "kind": "investment", "amount": 5_500_000, "per": "project",
         "depreciation_class": 3},
        {"name": "Land options", "kind": "prepaid", "amount": 500_000, "per": "project", "years": 5},
        {"name": "Insurance", "kind": "insurance", "years": 1},
        {"name": "Contingency", "kind": "investment", "amount": 330_000, "per": "turbine", "depreciation_class": 1},
    ],
    "insurance": [
        {"name": "Turbines", "basis": "budget line", "rate": 0.002},
        {"name": "Grid connection", "basis": "budget line", "rate": 0.002},
        {"name": "Natural hazards", "basis": "lines above", "rate": 0.0003},
        {"name": "Loss of income", "basis": "yield", "rate": 0.003, "amount": 66},
        {"name": "Liability", "basis": "fixed", "amount": 1000},
    ],
    "loans": [
        {"name": "Senior loan", "kind": "sculpted", "rate": 0.048, "years": 18, "payments_a_year": 2,
         "borrower": "project"},
    ],
    "costs": [
        {"name": "Service contract", "basis": "per kW", "value": 20, "second_value": 25, "second_year": 11},
        {"name": "Balancing", "basis": "per MWh", "value": 2},
        {"name": "Land lease", "basis": "share of sales", "value": 0.04},
        {"name": "Insurance", "basis": "share of investment", "value": 0.0023, "first_year": 2},
        {"name": "Management", "basis": "yearly amount", "value": 220_000, "per": "project"},
        {"name": "Local taxes", "basis": "fixed amount", "value": 30_000, "per": "turbine"},
    ],
    "provisions": [
        {"name": "Gearboxes and blades", "amount": 150_000, "per": "turbine", "first_year": 6, "year": 13},
        {"name": "Decommissioning", "amount": 120_000, "per": "turbine", "first_year": 19},
    ],
    "depreciation": [
        {"name": "Machinery", "depreciation_class": 1, "model": "straight line", "rate": 0.05},
        {"name": "Civil and grid works", "depreciation_class": 2, "model": "declining", "rate": 0.06},
        {"name": "Intangibles", "depreciation_class": 3, "model": "rate table", "table": "Intangibles rate"},
    ],
}  # fmt: skip


def example_tables(owner: str = "company") -> dict[str, Any]:
    """The arguments of `project_from_tables` for a 50 MW farm with a sculpted loan, in euros.

    Args:
        owner: "company", "individual", "shareholder" or "cooperative member".
    """
    owner = checks.choice("owner", owner, OWNERS)
    preset = {name: values[OWNERS.index(owner)] for name, values in OWNER_PRESETS.items()}
    years = pd.RangeIndex(MAX_LIFE + 1, name="Year")
    yearly = {
        "Market price": [round(55 * 1.015**year, 1) for year in years],
        "Intangibles rate": [0.1 if year < 10 else None for year in years],
    }
    return {
        "settings": {**_SETTINGS, "owner": owner, **preset},
        **copy.deepcopy(_ROWS),
        "yearly": pd.DataFrame(yearly, index=years),
    }


def example_project(owner: str = "company") -> Project:
    """The farm of `example_tables`.

    Args:
        owner: "company", "individual", "shareholder" or "cooperative member".
    """
    return project_from_tables(**example_tables(owner))
