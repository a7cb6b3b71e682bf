"""Worksheet functions for what a farm stands to lose, and the contracts that cover it."""

from typing import Annotated, Unpack

import pandas as pd

from windcore import weather
from windcore.checks import Floats
from windcore.weather.measuring.indexes import CAPACITY_FACTOR
from xl_addin.cells import Number, Numbers
from xl_addin.declaration import worksheet_function
from xl_addin.functions.weather.terms import (
    FirstDay,
    LastDay,
    Model,
    OptionalCurve,
    Rate,
    Tick,
    TimingOptions,
    TurbineOptions,
    model_index,
    read_valuation,
)

CATEGORY = "Weather options"

Capacity = Annotated[float, Number("The farm's rated power, MW.")]
ContractPrice = Annotated[float, Number("What the contract pays for a MWh.")]
MarketPrice = Annotated[float, Number("What the market pays for a MWh.")]
Penalty = Annotated[float, Number("The cost of each MWh not delivered.")]


class DeliveryOptions(TurbineOptions, TimingOptions, total=False):
    pass


@worksheet_function(CATEGORY, "=CONTRACTS_NEEDED(2.5, 69.15, 1.13)")
def contracts_needed(
    capacity_mw: Capacity,
    price: Annotated[float, Number("What the farm is paid for a MWh.")],
    tick: Tick = 1.0,
    losses: Annotated[float, Number("The share of output lost; 0 by default.")] = 0.0,
) -> float:
    """The number of capacity-factor contracts whose payout equals the revenue that a farm loses."""
    return weather.contracts_needed(capacity_mw, price, tick, losses)


@worksheet_function(CATEGORY, "=DELIVERY_LOSS({80;100;120}, 100, 200, 500, 1000)")
def delivery_loss(
    output_mwh: Annotated[Floats, Numbers("Outputs, MWh.", ("MWh", "Output"))],
    committed_mwh: Annotated[float, Number("The MWh promised.")],
    contract_price: ContractPrice,
    market_price: MarketPrice,
    penalty: Penalty,
) -> pd.DataFrame:
    """The loss under a delivery contract at each output: a penalty when short, and a lost opportunity when over."""
    return weather.delivery_loss(output_mwh, committed_mwh, contract_price, market_price, penalty)


@worksheet_function(
    CATEGORY, "=DELIVERY_RISK(sample_daily_model, DATE(2027,1,1), DATE(2027,1,31), 10, 40, 60, 80, 100)"
)
def delivery_risk(
    model: Model,
    first_day: FirstDay,
    last_day: LastDay,
    capacity_mw: Capacity,
    committed_mwh: Annotated[float, Number("The MWh promised for each day.")],
    contract_price: ContractPrice,
    market_price: MarketPrice,
    penalty: Penalty,
    curve: OptionalCurve = None,
    rate: Rate = 0.0,
    **options: Unpack[DeliveryOptions],
) -> dict[str, float]:
    """The exact present value of a daily delivery contract's penalties and lost opportunities."""
    index = model_index(weather.as_model(model), CAPACITY_FACTOR, curve, options)
    valuation = read_valuation(rate, options)
    terms = (capacity_mw, committed_mwh, contract_price, market_price, penalty)
    return weather.expected_delivery_loss(model, first_day, last_day, index, *terms, valuation)
