"""A hedge as the accounts see it: a commercial premium out and a settlement in, each year of its cover."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from windcore import checks
from windcore.bankability.lives import Lives
from windcore.checks import Floats
from windcore.errors import InputError
from windcore.finance.returns import discount_factors
from windcore.hedging import Charges, Contract, Drift, Rule, expected_payout, price, struck_on_expected
from windcore.hedging.commercial import DEFAULT_CHARGES
from windcore.hedging.history import MAX_TERM, term
from windcore.hedging.rules import DEFAULT_RULE

MAX_NOTIONAL = 3


@dataclass(frozen=True)
class Hedge:
    """A contract on `notional` times the farm's P50 sales, from commissioning.

    It runs for `years`, by default as long as the loans. With `renew` it is bought again at the same price until they
    are repaid; under drift, that price rises by the later terms' larger expected payout. `premium` is a quote in
    points a year, charges included, that replaces the calculated one. With `on_expected`, the strikes are percentages
    of the index expected over the term.
    """

    contract: Contract
    notional: float = 1.0
    years: int | None = None
    renew: bool = False
    premium: float | None = None
    name: str | None = None
    on_expected: bool = False

    def __post_init__(self) -> None:
        check_notional("notional", self.notional)
        if self.years is not None:
            term(self.years)
        if self.premium is not None:
            checks.number("premium, in points,", self.premium, -100, 100)

    @property
    def label(self) -> str:
        if self.name:
            return self.name
        parts = [self.contract.describe()]
        if self.notional != 1:
            parts.append(f"on {self.notional:.0%}")
        if self.years is not None:
            parts.append(f"{self.years} year{'s' * (self.years > 1)}{' renewed' * self.renew}")
        return ", ".join(parts)


def check_notional(name: str, value: float) -> float:
    if checks.number(name, value, minimum=0) > MAX_NOTIONAL:
        raise InputError(
            f"{name} is a fraction of the P50 sales, at most {MAX_NOTIONAL}, not {value:.15g}: for 80% give 0.8"
        )
    return value


@dataclass(frozen=True)
class Seller:
    """How hedges are priced: the technical rule, and the charges on top."""

    rule: Rule = DEFAULT_RULE
    charges: Charges = DEFAULT_CHARGES


DEFAULT_SELLER = Seller()


@dataclass(frozen=True, eq=False)
class Cover:
    """`premium` is commercial, in points a year; `ticks` is what is paid per point in each period.

    `expected_cost` is the present value of the premiums less the expected settlements, before tax, at the project's
    discount rate. `cash_flows` is scenarios x periods.
    """

    years: int
    premium: float
    ticks: Floats
    expected_cost: float
    cash_flows: Floats

    @property
    def yearly_premium(self) -> float:
        """In the currency, on average over the years of cover."""
        return self.premium * float(self.ticks.sum()) / self.years


def buy_cover(lives: Lives, hedge: Hedge, seller: Seller = DEFAULT_SELLER) -> Cover:
    """Price a hedge over its term, and settle it in every scenario. A year's cash falls in that year's periods.

    Charges fall on the fee or, if it is larger, on the seller's margin: paying the seller through a low strike in
    place of a fee does not escape them.

    Args:
        lives: The scenarios.
        hedge, seller: The contract, and how it is priced.
    """
    return offer_cover(lives, hedge, seller)(lives.index)


def offer_cover(lives: Lives, hedge: Hedge, seller: Seller) -> Callable[[Floats], Cover]:
    """`buy_cover`, priced now and settled later on any scenarios' index: a search keeps many prices, but has no room
    for their cash."""
    timeline = lives.plan.timeline
    needed = math.ceil(lives.loan_years) or timeline.life
    years = hedge.years or min(needed, MAX_TERM)
    if years > timeline.life:
        raise InputError(f"years: a hedge of {years} years outlasts the farm's life of {timeline.life}")
    covered = min(years * math.ceil(needed / years), timeline.life) if hedge.renew else years
    law = lives.law
    contract = struck_on_expected(hedge.contract, law, years) if hedge.on_expected else hedge.contract
    drifting = [law.later(year) for year in range(covered + 1)] if isinstance(law, Drift) else [law]
    expected = np.resize([expected_payout(contract, each) for each in drifting], timeline.life + 1)
    premium = hedge.premium
    if premium is None:
        fee = price(contract, law, seller.rule, years)
        bill = seller.charges.bill(max(fee, fee - float(expected[:years].mean())))
        premium = fee + bill.total - bill.technical
    # A renewal keeps its strike while a drifting level moves off it, and no seller gives that away.
    premium += float(expected[:covered].mean() - expected[:years].mean()) if isinstance(law, Drift) else 0.0

    seasons = lives.plan.project.energy.seasons(timeline)
    share = timeline.by_period(seasons[: 12 * covered]) / np.maximum(timeline.by_period(seasons), 1e-300)
    ticks = hedge.notional * lives.point_values * share
    ages = np.maximum(timeline.numbers - timeline.numbers[(timeline.months > 0).argmax()], 0)
    factors = discount_factors(lives.plan.project.discount_rate, timeline.operating_times)
    cost = float(ticks * factors @ (premium - expected[ages]))

    def settle(index: Floats) -> Cover:
        cash_flows = contract.payout(index)
        cash_flows -= premium
        cash_flows *= ticks
        return Cover(covered, premium, ticks, cost, cash_flows)

    return settle
