"""Prices on the daily model: exact for daily-settled contracts, and by simulation for any."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from windcore import checks
from windcore.checks import Floats
from windcore.errors import InputError
from windcore.weather.measuring.days import Period, as_day, period
from windcore.weather.measuring.indexes import CAPACITY_FACTOR, weather_index
from windcore.weather.measuring.series import DailySeries, checked_values
from windcore.weather.model.simulation import Sampling, Singles, Sums, simulate_sums
from windcore.weather.model.table import ModelLike, as_model
from windcore.weather.pricing.contracts import Strike, Valuation, WeatherContract
from windcore.weather.pricing.deal import Deal, pay_legs
from windcore.wind.curves import DEFAULT_CURVE, PowerCurve

QUANTILES = (0.01, 0.05, 0.25, 0.5, 0.75, 0.95, 0.99)
MIN_PATHS = 100


@dataclass(frozen=True)
class SimulatedPrice:
    """Amounts are discounted to the valuation day. `quantiles` are the payout's, at `QUANTILES`.

    `expected_index` is exact, and is also the fair level of a future or a swap. Of a running contract,
    the payout includes `accrued_payout`, and the strike and the index are those of the settlements still open.

    Args:
        price, standard_error, payout_sd, quantiles, accrued_payout: In the currency of the tick.
        payout_probability: A fraction.
        strike, expected_index, index_sd: In the index's unit.
        paths, seed: Of the simulation.
    """

    price: float
    standard_error: float
    payout_sd: float
    payout_probability: float
    quantiles: tuple[float, ...]
    strike: float
    expected_index: float
    index_sd: float
    paths: int
    seed: int
    accrued_payout: float | None = None

    def table(self) -> dict[str, float]:
        return {
            "Price": self.price,
            "Standard error": self.standard_error,
            "Payout standard deviation": self.payout_sd,
            "Chance of a payout": self.payout_probability,
            **{f"Payout {level:.0%}": value for level, value in zip(QUANTILES, self.quantiles, strict=True)},
            "Strike": self.strike,
            "Expected index": self.expected_index,
            "Index standard deviation": self.index_sd,
            "Paths": self.paths,
            "Seed": self.seed,
            **({} if self.accrued_payout is None else {"Accrued payout": self.accrued_payout}),
        }


def daily_put(
    model: ModelLike,
    first_day: Any,
    last_day: Any,
    strike: Strike = "expected",
    curve: str | PowerCurve = DEFAULT_CURVE,
    tick: float = 1.0,
    rate: float = 0.0,
    *,
    discounting: str = "daily",
    observed: DailySeries | None = None,
) -> float:
    """The exact price of tick x 24 x 100 x max(strike - capacity factor, 0), paid each day (Aydin, 2019, 4.4).

    Args:
        model: A `DailyModel` or its table, of wind or of capacity factors.
        first_day, last_day: Both included.
        strike, tick: As for `WeatherContract`.
        curve: A built-in name, or a `PowerCurve`. A model of capacity factors needs none.
        rate, discounting, observed: As for `Valuation`.
    """
    model = as_model(model)
    if model.variable == CAPACITY_FACTOR:
        index = weather_index(CAPACITY_FACTOR, variable=CAPACITY_FACTOR)
    else:
        index = weather_index(CAPACITY_FACTOR, curve=curve)
    contract = WeatherContract("put", index, strike, tick, "day")
    return exact_price(model, first_day, last_day, contract, Valuation(rate, discounting, observed=observed))


def exact_price(
    model: ModelLike,
    first_day: Any,
    last_day: Any,
    contract: WeatherContract,
    valuation: Valuation | None = None,
) -> float:
    """The price of a daily-settled contract, by quadrature on each day's distribution.

    Args:
        model, first_day, last_day, contract, valuation: As for `simulated_price`.
    """
    deal = Deal(as_model(model), [period(first_day, last_day)], contract, valuation or Valuation())
    return float(exact_prices(deal)[0])


def simulated_price(
    model: ModelLike,
    first_day: Any,
    last_day: Any,
    contract: WeatherContract,
    valuation: Valuation | None = None,
    sampling: Sampling | None = None,
) -> SimulatedPrice:
    """The price of any contract by simulation (Aydin, 2019, 4.4), in the currency of its tick.

    Args:
        model: A `DailyModel` or its table.
        first_day, last_day: Both included.
        contract: The index, the strike and what is paid.
        valuation: The rate and what is known; by default no discounting, and no recent weather.
        sampling: The paths and their seed.
    """
    deal = Deal(as_model(model), [period(first_day, last_day)], contract, valuation or Valuation())
    return simulated_prices(deal, sampling or Sampling())[0]


def last_days(model: ModelLike, values: ArrayLike, first_day: Any, valuation_day: Any = None) -> DailySeries:
    """Daily values, oldest first, that end on `valuation_day`, or else on the eve of `first_day`. NaN is a gap.

    Args:
        model, values: A model or its table, and the weather in its unit.
        first_day, valuation_day: Of the contract.
    """
    daily = as_model(model)
    numbers = checked_values("observed", values, daily.variable, daily.unit)
    last = (
        as_day("first_day", first_day) - 1
        if valuation_day is None
        else as_day("valuation_day", valuation_day)
    )
    return DailySeries(last + np.arange(1 - numbers.size, 1), numbers)


def exact_prices(deal: Deal) -> Floats:
    """One for each of the deal's periods."""
    return deal.daily_values @ expected_daily_payouts(deal) + deal.accrued_value


def expected_daily_payouts(deal: Deal) -> Floats:
    """Each unknown day's, in units of the index."""
    if not deal.contract.is_exact:
        raise InputError(
            "only a daily-settled contract with no cap on its total has an exact price; simulate it"
        )
    if not deal.days.size:
        return np.empty(0)
    ahead = slice(deal.elapsed, None)
    return np.sum(
        [leg.amount * deal.laws.beyond(leg.strikes[ahead], leg.direction) for leg in deal.legs], axis=0
    )


def simulated_prices(
    deal: Deal, sampling: Sampling, kept: dict[Any, Singles] | None = None
) -> list[SimulatedPrice]:
    """One for each of the deal's periods, all from the same paths.

    `kept` saves simulated indexes for later deals with the same index, start and sampling.
    """
    checks.whole("paths", sampling.paths, minimum=MIN_PATHS)
    sampling.require_room(deal.days.size, len(deal.periods))
    periods = deal.open_periods
    if deal.contract.settlement == "day":
        if not deal.days.size:
            raise InputError("the contract ends on valuation_day, so no day is left to simulate")
        legs = [replace(leg, strikes=leg.strikes[deal.elapsed :, None]) for leg in deal.legs]
        scales = deal.daily_values.max(axis=1)  # Keeps money of any size inside single precision.
        payoffs = Sums(deal.daily_values / scales[:, None], lambda daily, days: pay_legs(legs, daily, days))
        indexes, paid = _simulate(deal, sampling, [Sums(deal.index_weights(periods)), payoffs])
        payouts = (scale * row.astype(np.float64) for scale, row in zip(scales, paid, strict=True))
    else:
        payments = [deal.settlements(each) for each in deal.periods]
        windows = list(dict.fromkeys([*periods, *(each.window for listed in payments for each in listed)]))
        kept, key = {} if kept is None else kept, (deal.weather, *windows)
        if key not in kept:
            kept.clear()
            (kept[key],) = _simulate(deal, sampling, [Sums(deal.index_weights(windows))])
        indexes = kept[key]
        measured = dict(zip(windows, zip(indexes, deal.accrued_indexes(windows), strict=True), strict=True))
        payouts = (
            sum(
                each.value * each.terms.payout(np.add(*measured[each.window], dtype=float)) for each in listed
            )
            for listed in payments
        )
    expected, accrued = deal.expected_indexes(periods), deal.accrued_indexes(periods)
    return [
        _summary(deal, each, payout, indexes[row] + np.float64(accrued[row]), float(expected[row]), sampling)
        for row, (each, payout) in enumerate(zip(deal.periods, payouts, strict=True))
    ]


def _simulate(deal: Deal, sampling: Sampling, wanted: list[Sums]) -> list[Singles]:
    if not deal.days.size:
        return [np.zeros((len(sums.weights), sampling.paths), dtype=np.float32) for sums in wanted]
    return simulate_sums(deal.weather, deal.days, deal.index, wanted, sampling, deal.start)


def _summary(
    deal: Deal, over: Period, payouts: Floats, indexes: Floats, expected_index: float, sampling: Sampling
) -> SimulatedPrice:
    limit = deal.total_limit(over)
    payouts = np.clip(payouts + deal.accrued_value, -limit, limit)
    draws, control = payouts, indexes - expected_index
    if sampling.antithetic:
        draws, control = (each.reshape(2, -1).mean(axis=0) for each in (draws, control))
    # Where pairs cancel, what is left of the index is rounding, and no use as a control.
    if sampling.control and control.std() > 1e-3 * indexes.std() + 1e-12 * abs(expected_index):
        centred = control - control.mean()
        draws = draws - control * ((centred * (draws - draws.mean())).sum() / (centred * centred).sum())
    return SimulatedPrice(
        price=float(np.clip(draws.mean(), payouts.min(), payouts.max())),
        standard_error=float(draws.std(ddof=2) / np.sqrt(draws.size)),
        payout_sd=float(payouts.std(ddof=1)),
        payout_probability=float((payouts > 0).mean()),
        quantiles=tuple(np.quantile(np.sort(payouts), QUANTILES).tolist()),
        strike=deal.mean_strike(over),
        expected_index=expected_index,
        index_sd=float(indexes.std(ddof=1)),
        paths=sampling.paths,
        seed=sampling.seed,
        accrued_payout=deal.accrued_payout if deal.has_settled else None,
    )
