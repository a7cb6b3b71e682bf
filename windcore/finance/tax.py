"""Fiscal depreciation and the tax on each period's income (EMD 2013, 6.2.9)."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Any

import numpy as np

from windcore.checks import Floats
from windcore.finance.budget import Budget
from windcore.finance.fields import each_period, padded, too_short
from windcore.finance.project import Project
from windcore.finance.terms import Tax
from windcore.finance.timeline import Timeline


@dataclass(frozen=True)
class TaxRules:
    """One taxpayer's rates and depreciation by period.

    `steered` holds, for each class under the "tax table" model, its cost and the tax wanted each period.
    `limits` gives the lag of the payments and the limits on losses and interest. `base` is the whole project's
    investment as the tax sees it: before any grant that has no depreciation class.
    """

    operating_rates: Floats
    financial_rates: Floats
    carry_forward: bool
    depreciation: Floats
    steered: tuple[tuple[float, Floats], ...] = ()
    limits: Tax = field(default_factory=Tax)
    base: float = 0.0

    def capitalising(self, costs: float) -> TaxRules:
        """The rules with the project's `costs` of financing shared among the parts of the investment."""
        factor = 1 + costs / (self.base or 1)
        steered = tuple((factor * cost, wanted) for cost, wanted in self.steered)
        return replace(self, depreciation=factor * self.depreciation, steered=steered)


def tax_rules(project: Project, budget: Budget, stake: float = 1.0) -> TaxRules:
    """The rules for whoever is taxed on `stake` of the project. The first year takes a full year's depreciation."""
    timeline, tax = project.timeline, project.tax
    size, first = timeline.year_count - timeline.years_late, int(timeline.numbers[0])
    depreciation, steered, seen = np.zeros(size), [], set()

    def by_period(yearly: Floats) -> Floats:
        return stake * timeline.shared_out(yearly)

    for position, row in enumerate(project.depreciation):
        if row.depreciation_class in seen:
            raise row.error("depreciation", position, f"class {row.depreciation_class} is given twice")
        seen.add(row.depreciation_class)
        cost = budget.class_costs.get(row.depreciation_class, 0.0)
        if row.table is None:
            years, rate = np.arange(1, size - first), row.rate or 0
            left = (1 - rate) ** years if row.model == "declining" else np.maximum(1 - rate * years, 0)
            depreciation[first:] -= cost * np.diff(left, prepend=1, append=0 if rate else 1)
        elif row.model == "tax table":
            if len(row.table) < size:
                raise row.error("depreciation", position, too_short(row.table, size))
            steered.append((stake * cost, by_period(padded(row.table, size))))
        elif row.model == "rate table":
            depreciation += cost * padded(row.table, size)
        elif sum(row.table) > cost * (1 + 1e-9):
            problem = f"the table adds up to {sum(row.table):,.0f}, more than the class's cost, {cost:,.0f}"
            raise row.error("depreciation", position, problem)
        else:
            depreciation += padded(row.table, size)
    operating = each_period("operating_tax_rate", tax.operating_tax_rate, timeline.numbers)
    given = tax.financial_tax_rate
    financial = operating if given is None else each_period("financial_tax_rate", given, timeline.numbers)
    carried = tax.losses == "carried forward"
    base = max(budget.investment, sum(budget.class_costs.values()))
    return TaxRules(operating, financial, carried, by_period(depreciation), tuple(steered), tax, base)


def above_zero(amounts: Any) -> Any:
    """max(amounts, 0). NumPy takes three times as long against a plain 0 as against a row of them."""
    return np.maximum(amounts, _zeros(getattr(amounts, "shape", ())))


_zeros = lru_cache(maxsize=4)(np.zeros)


class TaxAccount:
    """What a taxpayer carries from period to period in every scenario: losses, interest, costs and tax unpaid."""

    def __init__(self, rules: TaxRules, timeline: Timeline) -> None:
        self.rules, self._timeline = rules, timeline
        self.losses: Any = 0.0
        self.interest_waiting: Any = 0.0
        self._left: list[Any] = [cost for cost, _ in rules.steered]
        self._new_losses: list[Any] = []
        self._due: list[Any] = [0.0] * timeline.size

    def assess(self, period: int, operating: Floats, financial: Floats) -> tuple[Floats, Floats]:
        """The period's tax and fiscal depreciation, given its operating income before depreciation.

        tax = operating rate × (operating income - depreciation) + financial rate × financial income.
        Losses are carried as operating income, so that they are relieved at the rate of the year of use.
        """
        rules, limits, years = self.rules, self.rules.limits, self._timeline.fractions[period]
        rate, financial_rate = rules.operating_rates[period], rules.financial_rates[period]
        depreciation = rules.depreciation[period]
        if limits.interest_cap is not None:
            waiting = self.interest_waiting - financial
            deducted = np.minimum(
                waiting, np.maximum(limits.interest_cap * operating, limits.interest_allowance * years)
            )
            financial, self.interest_waiting = -deducted, waiting - deducted
        if rate > 1e-9:
            income, apart = operating + financial * (financial_rate / rate), 0.0
        else:
            income, apart = operating + financial * (financial_rate == 0), financial * financial_rate
        income = income - depreciation
        profit = above_zero(income) if rules.carry_forward else income
        relief = self._relief(profit, years)
        for position, (_, wanted) in enumerate(rules.steered if rate > 1e-9 else ()):
            target = max(wanted[period], 0) if rules.carry_forward else wanted[period]
            taken = np.clip(income - relief - target / rate, 0, self._left[position])
            self._left[position] = self._left[position] - taken
            income, profit, depreciation = income - taken, above_zero(income - taken), depreciation + taken
        if not rules.carry_forward:
            return rate * income + apart, depreciation
        lost = profit - income
        self.losses = self.losses - relief + lost
        if limits.loss_years:  # The oldest are used first, so no more is left than has arisen since.
            self._new_losses = [*self._new_losses, lost][-limits.loss_years * self._timeline.periods_a_year :]
            self.losses = np.minimum(self.losses, sum(self._new_losses))
        tax = rate * (profit - relief)
        return tax if rate > 1e-9 else tax + np.maximum(apart, 0), depreciation

    def _relief(self, profit: Floats, years: float) -> Any:
        """The losses brought forward that this profit uses."""
        if not self.rules.carry_forward:
            return 0.0
        limits, usable = self.rules.limits, profit
        if limits.loss_cap is not None:
            usable = usable - (1 - limits.loss_cap) * np.maximum(usable - limits.loss_allowance * years, 0)
        return np.minimum(self.losses, usable)

    def payable(self, period: int) -> Any:
        """What is still to be paid after a period's payment."""
        lag = int(self.rules.limits.tax_lag_months / self._timeline.step)
        return sum(self._due[period + 1 : period + lag + 2], 0.0)

    def pay(self, period: int, tax: Floats) -> Any:
        """What is paid in a period in which `tax` arises. A lag between two periods splits it; the last settles all."""
        if not self.rules.limits.tax_lag_months:
            return tax
        whole, part = divmod(self.rules.limits.tax_lag_months / self._timeline.step, 1)
        for lag, share in ((int(whole), 1 - part), (int(whole) + 1, part))[: 1 + (part > 0)]:
            when = min(period + lag, len(self._due) - 1)
            self._due[when] = self._due[when] + share * tax
        return self._due[period]
