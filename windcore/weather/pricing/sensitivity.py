"""How a price moves with the rate, the strike, the duration and the volatility (Aydin, 2019, 4.4.3)."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from windcore.weather.measuring.days import Period, period
from windcore.weather.model.simulation import Sampling, Singles
from windcore.weather.model.table import ModelLike, as_model
from windcore.weather.pricing.contracts import Strike, Valuation, WeatherContract
from windcore.weather.pricing.deal import Deal
from windcore.weather.pricing.prices import exact_prices, simulated_prices

RATE_CHANGES = (-0.02, -0.01, 0.01, 0.02)
STRIKE_CHANGES = (-0.1, -0.05, 0.05, 0.1)
DURATION_CHANGES = (-0.75, -0.5, -0.25, -0.1)
VOLATILITY_CHANGES = (-0.2, -0.1, 0.1, 0.2)


def sensitivities(
    model: ModelLike,
    first_day: Any,
    last_day: Any,
    contract: WeatherContract,
    valuation: Valuation | None = None,
    sampling: Sampling | None = None,
) -> pd.DataFrame:
    """Factor | Change | Price | Difference | Standard error, from the base case and one change at a time.

    The rate's change is added; the others are relative. A shorter contract ends sooner. Prices are exact where
    they can be, and otherwise share their random numbers, so that a difference is far surer than either price.

    A more variable wind also gives more power. "Volatility" moves the strike with the expected index, which
    leaves the effect of the spread alone; "Volatility, strike fixed" shows both effects together.

    Args:
        model, first_day, last_day, contract, valuation, sampling: As for `simulated_price`.
    """
    daily, whole, base = as_model(model), period(first_day, last_day), valuation or Valuation()
    sampling = sampling or Sampling()
    deal = Deal(daily, [whole], contract, base)
    if deal.has_settled:  # No change of terms rewrites what has been settled.
        base = replace(base, accrued_payout=deal.accrued_payout)
        deal = deal.varied(valuation=base)
    cases = [("Base", 0.0, deal)]
    for change in RATE_CHANGES:
        rate = float(np.clip(base.rate + change, -0.999, 0.999))
        cases.append(("Rate", rate - base.rate, deal.varied(valuation=replace(base, rate=rate))))
    for change in STRIKE_CHANGES:
        call_share = contract.call_share and contract.call_share * (1 + change)
        moved = replace(contract, strike_share=contract.strike_share * (1 + change), call_share=call_share)
        cases.append(("Strike", change, deal.varied(moved)))
    cases += [("Duration", change, _shortened(deal, change)) for change in DURATION_CHANGES]
    fixed = {
        change: deal.varied(valuation=replace(base, volatility=base.volatility * (1 + change)))
        for change in VOLATILITY_CHANGES
    }
    cases += [("Volatility", change, _restruck(scaled, deal)) for change, scaled in fixed.items()]
    cases += [("Volatility, strike fixed", change, fixed[change]) for change in VOLATILITY_CHANGES[1:-1]]
    if not contract.is_exact:
        runs = [(each.valuation.volatility, each.days.size) for _, _, each in cases]
        sampling.require_room(
            sum(days for _, days in (runs if contract.settlement == "day" else set(runs))), 1
        )
    kept: dict[Any, Singles] = {}
    # Deals with the same weather and days are priced in a row, from one simulation.
    in_turn = sorted(
        (each for _, _, each in cases), key=lambda each: (each.valuation.volatility, each.days.size)
    )
    prices = {each: _price(each, sampling, kept) for each in in_turn}
    table = pd.DataFrame(
        [(factor, change, *prices[each]) for factor, change, each in cases],
        columns=["Factor", "Change", "Price", "Standard error"],
    )
    table.insert(3, "Difference", table["Price"] - table["Price"][0])
    return table


def _price(deal: Deal, sampling: Sampling, kept: dict[Any, Singles]) -> tuple[float, float]:
    if deal.contract.is_exact:
        return float(exact_prices(deal)[0]), 0.0
    (simulated,) = simulated_prices(deal, sampling, kept)
    return simulated.price, simulated.standard_error


def _restruck(scaled: Deal, base: Deal) -> Deal:
    """The scaled deal with its strikes as far from the expected index as the base's are."""
    shift = np.zeros(len(base.whole))
    if base.days.size:
        shift[base.elapsed :] = scaled.laws.expected - base.laws.expected
    return scaled.varied(strike_shift=shift)


def _shortened(deal: Deal, change: float) -> Deal:
    """The days still to run cut by that share. A strike on the period's total shrinks as its expectation does."""
    contract = deal.contract
    days = deal.elapsed + min(max(round(deal.days.size * (1 + change)), 1), deal.days.size)
    shorter = Period(deal.whole.first, deal.whole.first + days - 1)

    def cut(strike: Strike) -> Strike:
        if isinstance(strike, np.ndarray):
            return strike[:days]
        if not isinstance(strike, float) or contract.settlement != "period" or deal.index.averaged:
            return strike
        expected = deal.climate.expected
        if deal.index.name == "cat":
            return strike - float(expected[days:].sum())
        return strike * float(expected[:days].sum() / expected.sum()) if expected.sum() else strike

    call_strike = None if contract.call_strike is None else cut(contract.call_strike)
    terms = replace(contract, strike=cut(contract.strike), call_strike=call_strike)
    return Deal(deal.model, [shorter], terms, deal.valuation)
