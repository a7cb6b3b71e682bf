"""One contract over many periods: exact, simulated, and beside its price from history."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import pandas as pd

from windcore import checks, hedging
from windcore.checks import Floats
from windcore.errors import InputError
from windcore.hedging.drift import FEWEST_YEARS
from windcore.weather.measuring.days import Days, Period, span
from windcore.weather.measuring.history import filled, moved, year_shifts
from windcore.weather.measuring.series import DailySeries
from windcore.weather.model.dynamics import transformed_values
from windcore.weather.model.simulation import Sampling
from windcore.weather.model.table import ModelLike, as_model
from windcore.weather.pricing.contracts import Valuation, WeatherContract
from windcore.weather.pricing.deal import Deal, pay_legs
from windcore.weather.pricing.prices import (
    QUANTILES,
    exact_prices,
    expected_daily_payouts,
    simulated_prices,
)
from windcore.wind.periods import DEFAULT_COVERAGE


def exact_grid(
    model: ModelLike, periods: list[Period], contract: WeatherContract, valuation: Valuation | None = None
) -> pd.DataFrame:
    """Period | Days | Expected index | Strike | Mean payout | Price, for a daily-settled contract.

    The strike and the mean payout are those of a day, in units of the index.

    Args:
        model, periods, contract, valuation: As for `simulated_grid`.
    """
    deal = _deal(model, periods, contract, valuation)
    daily = expected_daily_payouts(deal)
    return pd.DataFrame(
        {
            **_labels(deal),
            "Mean payout": [daily[each.rows(deal.whole)].mean() for each in periods],
            "Price": deal.daily_values @ daily,
        }
    )


def simulated_grid(
    model: ModelLike,
    periods: list[Period],
    contract: WeatherContract,
    valuation: Valuation | None = None,
    sampling: Sampling | None = None,
) -> pd.DataFrame:
    """Each period's price, its standard error, and the spread and quantiles of its payout.

    Args:
        model, contract, valuation, sampling: As for `simulated_price`.
        periods: From `period` or `standard_periods`.
    """
    deal = _deal(model, periods, contract, valuation)
    prices = simulated_prices(deal, sampling or Sampling())
    columns = {
        "Price": [each.price for each in prices],
        "Standard error": [each.standard_error for each in prices],
        "Payout standard deviation": [each.payout_sd for each in prices],
    }
    for level in (0.05, 0.5, 0.95, 0.99):
        columns[f"Payout {level:.0%}"] = [each.quantiles[QUANTILES.index(level)] for each in prices]
    return pd.DataFrame({**_labels(deal), **columns})


def compare_methods(
    model: ModelLike,
    series: DailySeries,
    periods: list[Period],
    contract: WeatherContract,
    valuation: Valuation | None = None,
    sampling: Sampling | None = None,
    method: str = "normal",
) -> pd.DataFrame:
    """Each period's price by burn, by a distribution of its index, and by the daily model, at the same strikes.

    History is replayed on the contract's own calendar, at the model's level if it has a trend or drifts. The column
    Index law is NaN unless the contract is settled once. Mean index is history's: where it differs from the model's
    Expected index, so will the prices.

    Args:
        model, periods, contract, valuation, sampling: As for `simulated_grid`.
        series: The record, in the model's unit.
        method: One of `hedging.METHODS`. "drift" is fitted to the years before the period, as they were measured.
    """
    deal = _deal(model, periods, contract, valuation)
    if deal.valuation.observed is not None:
        raise InputError(
            "burn and the index's distribution know nothing of recent weather: compare without it"
        )
    method = checks.choice("method", method, hedging.METHODS)
    history = [_from_history(deal, series, row, method) for row in range(len(periods))]
    table = pd.DataFrame(_labels(deal)).join(
        pd.DataFrame(history, columns=["Years", "Mean index", "Burn", "Burn standard error", "Index law"])
    )
    if contract.is_exact:
        return table.assign(**{"Daily model": exact_prices(deal), "Standard error": 0.0})
    prices = simulated_prices(deal, sampling or Sampling())
    table["Daily model"] = [each.price for each in prices]
    table["Standard error"] = [each.standard_error for each in prices]
    return table


def _deal(
    model: ModelLike, periods: list[Period], contract: WeatherContract, valuation: Valuation | None
) -> Deal:
    first = span(periods).first
    if valuation is not None and valuation.day is not None and valuation.day >= first:
        raise InputError(f"a grid needs a valuation_day before {first}; value a running contract on its own")
    return Deal(as_model(model), periods, contract, valuation or Valuation())


def _labels(deal: Deal) -> dict[str, object]:
    return {
        "Period": [each.name or f"{each.first} to {each.last}" for each in deal.periods],
        "Days": [len(each) for each in deal.periods],
        "Expected index": deal.expected_indexes(deal.periods),
        "Strike": [deal.mean_strike(each) for each in deal.periods],
    }


def _from_history(deal: Deal, series: DailySeries, row: int, method: str) -> tuple[float, ...]:
    """The years of history, their mean index, the burn price and its standard error, and the method's price."""
    over = deal.periods[row]
    days, shifts = over.days, np.array(year_shifts(series, over), dtype=int)
    then = moved(days, shifts[:, None])
    daily = _replayed(deal, series, days, then)
    complete, by_law = _completed(days, daily), np.nan
    if deal.contract.settlement == "day":
        rows = over.rows(deal.whole)
        payouts = _completed(days, pay_legs(deal.legs, daily, rows)) @ deal.daily_values[row, rows]
    else:
        payouts = np.zeros(len(daily))
        for payment in deal.settlements(over):
            indexes = complete[:, payment.window.rows(over)].sum(axis=1) * deal.index.share(
                len(payment.window)
            )
            payouts += payment.value * payment.terms.payout(indexes)
    limit = deal.total_limit(over)
    payouts = np.clip(payouts[~np.isnan(payouts)], -limit, limit)
    if payouts.size < 2:
        raise InputError(
            f"burn needs 2 years of {over.name or 'the period'}, and the record has {payouts.size}"
        )
    if deal.contract.settlement == "period":
        cap = min(payment.terms.limit, limit / abs(payment.value))
        terms = replace(payment.terms, cap=cap if np.isfinite(cap) else None)
        # A month whose index never varies, as with cooling in January, has no distribution but its history.
        method = method if np.nanmax(indexes) > np.nanmin(indexes) else "burn"
        if method == "drift":  # It finds its own level, so it takes the years as they were.
            checks.whole('years before the period, for the "drift" method', (shifts < 0).sum(), FEWEST_YEARS)
            measured = _completed(days, deal.index.of(series.on(then)))[shifts < 0]
            law = hedging.fit_law(measured.sum(axis=1) * deal.index.share(days.size), method)
            assert isinstance(law, hedging.Drift)
            law = law.later(int(-1 - shifts[shifts < 0][-1]))
        else:
            law = hedging.fit_law(indexes, method)
        by_law = payment.value * hedging.expected_payout(terms, law)
    mean_index = np.nanmean(complete.sum(axis=1)) * deal.index.share(days.size)
    return payouts.size, mean_index, payouts.mean(), payouts.std(ddof=1) / np.sqrt(payouts.size), by_law


def _replayed(deal: Deal, series: DailySeries, days: Days, then: Days) -> Floats:
    """Years x days: the daily index on the dates `then`, at the level that the model gives `days`."""
    model, values = deal.model, series.on(then)
    if model.trend is not None and then.size:
        change = model.trend.at(days) - model.trend.at(then)
        values = model.transform.inverse(transformed_values(model, DailySeries(then, values)) + change)
    return deal.index.of(values)


def _completed(days: Days, years: Floats) -> Floats:
    return np.reshape([filled(days, year, DEFAULT_COVERAGE) for year in years], years.shape)
