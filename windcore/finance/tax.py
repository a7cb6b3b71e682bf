"""Fiscal depreciation and the tax on each year's income (EMD 2013, 6.2.9)."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from windcore.checks import Floats
from windcore.errors import InputError
from windcore.finance.budget import Budget
from windcore.finance.fields import Yearly, padded, too_short
from windcore.finance.project import Project


@dataclass(frozen=True)
class TaxRules:
    """One taxpayer's rates and depreciation by year.

    `steered` holds, for each class under the "tax table" model, its cost and the tax wanted each year.
    """

    operating_rates: Floats
    financial_rates: Floats
    carry_forward: bool
    depreciation: Floats
    steered: tuple[tuple[float, Floats], ...] = ()


def tax_rules(project: Project, budget: Budget, stake: float = 1.0) -> TaxRules:
    """The rules for whoever is taxed on `stake` of the project. Year 0 takes a full year's depreciation."""
    size, tax = project.timeline.size, project.tax
    depreciation, steered, seen = np.zeros(size), [], set()
    for position, row in enumerate(project.depreciation):
        if row.depreciation_class in seen:
            raise row.error("depreciation", position, f"class {row.depreciation_class} is given twice")
        seen.add(row.depreciation_class)
        cost = budget.class_costs.get(row.depreciation_class, 0.0)
        if row.table is None:
            years, rate = np.arange(1, size), row.rate or 0
            left = (1 - rate) ** years if row.model == "declining" else np.maximum(1 - rate * years, 0)
            depreciation -= cost * np.diff(left, prepend=1, append=0 if rate else 1)
        elif row.model == "tax table":
            if len(row.table) < size:
                raise row.error("depreciation", position, too_short(row.table, size))
            steered.append((stake * cost, stake * padded(row.table, size)))
        elif row.model == "rate table":
            depreciation += cost * padded(row.table, size)
        elif sum(row.table) > cost * (1 + 1e-9):
            problem = f"the table adds up to {sum(row.table):,.0f}, more than the class's cost, {cost:,.0f}"
            raise row.error("depreciation", position, problem)
        else:
            depreciation += padded(row.table, size)
    operating = _by_year("operating_tax_rate", tax.operating_tax_rate, size)
    given = tax.financial_tax_rate
    financial = operating if given is None else _by_year("financial_tax_rate", given, size)
    return TaxRules(
        operating, financial, tax.losses == "carried forward", stake * depreciation, tuple(steered)
    )


def _by_year(name: str, rate: float | Yearly, size: int) -> Floats:
    if not isinstance(rate, tuple):
        return np.full(size, rate)
    if len(rate) < size:
        raise InputError(f"{name}: {too_short(rate, size)}")
    return padded(rate, size)


class TaxAccount:
    """A taxpayer's losses and undepreciated costs, carried from year to year in every scenario."""

    def __init__(self, rules: TaxRules) -> None:
        self.rules = rules
        self.losses: Floats | float = 0.0
        self._left: list[Floats | float] = [cost for cost, _ in rules.steered]

    def assess(self, year: int, operating: Floats, financial: Floats) -> tuple[Floats, Floats]:
        """The year's tax and fiscal depreciation, given its operating income before depreciation.

        tax = operating rate × (operating income - depreciation) + financial rate × financial income.
        Losses are carried as operating income, so that they are relieved at the rate of the year of use.
        """
        rules = self.rules
        rate, financial_rate = rules.operating_rates[year], rules.financial_rates[year]
        depreciation = rules.depreciation[year]
        if rate > 1e-9:
            income, apart = operating + financial * (financial_rate / rate), 0.0
        else:
            income, apart = operating + financial * (financial_rate == 0), financial * financial_rate
        income = income - depreciation - self.losses
        for position, (_, wanted) in enumerate(rules.steered if rate > 1e-9 else ()):
            target = max(wanted[year], 0) if rules.carry_forward else wanted[year]
            taken = np.clip(income - target / rate, 0, self._left[position])
            self._left[position] = self._left[position] - taken
            income, depreciation = income - taken, depreciation + taken
        if not rules.carry_forward:
            return rate * income + apart, depreciation
        self.losses = np.maximum(-income, 0)
        return rate * np.maximum(income, 0) + np.maximum(apart, 0), depreciation
