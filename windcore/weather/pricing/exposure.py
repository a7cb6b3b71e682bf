"""What a farm stands to lose: the contracts that cover its revenue, and the cost of a promise to deliver."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from windcore import checks
from windcore.errors import InputError
from windcore.weather.measuring.indexes import CAPACITY_FACTOR, WeatherIndex
from windcore.weather.model.table import ModelLike
from windcore.weather.pricing.contracts import Valuation, WeatherContract
from windcore.weather.pricing.prices import exact_price


def contracts_needed(capacity_mw: float, price: float, tick: float = 1.0, losses: float = 0.0) -> float:
    """The capacity-factor contracts whose payout equals the revenue lost (Aydin, 2019, 4.4.4).

    One point for one hour costs capacity x (1 - losses) / 100 MWh, at `price` a MWh, and pays one tick.

    Args:
        capacity_mw: The farm's rated power, MW.
        price, tick: In one currency: for a MWh, and for a percentage point an hour.
        losses: The fraction of output lost.
    """
    megawatts = checks.positive("capacity_mw", capacity_mw) * (1 - checks.fraction("losses", losses))
    return megawatts / 100 * checks.positive("price", price) / checks.positive("tick", tick)


def delivery_loss(
    output_mwh: ArrayLike, committed_mwh: float, contract_price: float, market_price: float, penalty: float
) -> pd.DataFrame:
    """Output | Penalty | Lost opportunity | Loss under a delivery contract (Aydin, 2019, 1.4.2).

    Each MWh short costs the penalty. Each MWh over goes at the contract price, and forgoes what the market
    pays above it.

    Args:
        output_mwh, committed_mwh: What is produced in each case, and what is promised, MWh.
        contract_price, market_price, penalty: Each for a MWh.
    """
    output = checks.column("output_mwh", output_mwh, minimum=0)
    surplus = output - checks.number("committed_mwh", committed_mwh, minimum=0)
    short, over = _loss_rates(contract_price, market_price, penalty)
    penalties, forgone = short * np.maximum(-surplus, 0), over * np.maximum(surplus, 0)
    return pd.DataFrame(
        {"Output": output, "Penalty": penalties, "Lost opportunity": forgone, "Loss": penalties + forgone}
    )


def expected_delivery_loss(
    model: ModelLike,
    first_day: Any,
    last_day: Any,
    index: WeatherIndex,
    capacity_mw: float,
    committed_mwh: float,
    contract_price: float,
    market_price: float,
    penalty: float,
    valuation: Valuation | None = None,
) -> dict[str, float]:
    """The exact present value of `delivery_loss` when `committed_mwh` are due each day.

    Args:
        model, first_day, last_day, valuation: As for `simulated_price`.
        index: The capacity factor, from `weather_index`.
        capacity_mw: The farm's rated power, MW.
        committed_mwh, contract_price, market_price, penalty: As for `delivery_loss`.
    """
    if index.name != CAPACITY_FACTOR:
        raise InputError("a delivery contract's loss needs the capacity factor as its index")
    capacity = checks.positive("capacity_mw", capacity_mw)
    strike = checks.number("committed_mwh, a day's", committed_mwh, 0, 24 * capacity) / (24 * capacity)
    short, over = (
        rate
        * capacity
        / 100
        * exact_price(model, first_day, last_day, WeatherContract(kind, index, strike, 1, "day"), valuation)
        for kind, rate in zip(
            ("put", "call"), _loss_rates(contract_price, market_price, penalty), strict=True
        )
    )
    return {"Penalty": short, "Lost opportunity": over, "Loss": short + over}


def _loss_rates(contract_price: float, market_price: float, penalty: float) -> tuple[float, float]:
    forgone = checks.number("market_price", market_price) - checks.number("contract_price", contract_price)
    return checks.number("penalty", penalty, minimum=0), max(forgone, 0.0)
