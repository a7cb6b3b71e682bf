"""Worksheet functions that price contracts on the daily weather model."""

from typing import Annotated, Unpack

import pandas as pd

from windcore import hedging, weather
from windcore.checks import Floats
from windcore.model_table import ModelTable
from windcore.weather.measuring.indexes import CAPACITY_FACTOR
from windcore.wind.curves import DEFAULT_CURVE
from xl_addin.cells import Choice, Number, Numbers
from xl_addin.cells.curve import Curve, CurveInput
from xl_addin.declaration import worksheet_function
from xl_addin.functions.weather.terms import (
    AccruedOptions,
    ContractKind,
    DailyOptions,
    FirstDay,
    IndexName,
    IndexOptions,
    LastDay,
    Model,
    ObservedDates,
    ObservedValues,
    OptionalCurve,
    Rate,
    RecordUnit,
    RecordValues,
    RunningDailyOptions,
    RunningOptions,
    SimulatedOptions,
    Strike,
    Tick,
    TimingOptions,
    TurbineOptions,
    ValueDates,
    Year,
    model_index,
    read_contract,
    read_observed,
    read_sampling,
    read_valuation,
)

CATEGORY = "Weather options"

_YEAR = "sample_daily_model, DATE(2027,1,1), DATE(2027,12,31)"
_JANUARY = "sample_daily_model, DATE(2027,1,1), DATE(2027,1,31)"
_RECORD = "sample_dates, sample_speeds"
_FEW_PATHS = '{"paths",2000}'


class PutOptions(TurbineOptions, TimingOptions, AccruedOptions, total=False):
    observed: Annotated[
        Floats,
        Numbers(
            "For a conditional start: the last days' speeds along the row, ending on the valuation day.",
            gaps=True,
        ),
    ]


@worksheet_function(CATEGORY, f"=DAILY_MATCH(DAILY_MODEL({_RECORD}), {_RECORD})")
def daily_match(
    model: Model,
    dates: ValueDates,
    values: RecordValues,
    index: IndexName = CAPACITY_FACTOR,
    curve: OptionalCurve = None,
    *,
    weight: Annotated[float, Number("The share of the gap to close; 1 by default.")] = 1.0,
    unit: RecordUnit = None,
    **options: Unpack[IndexOptions],
) -> ModelTable:
    """The model with its mean moved until it expects the record's mean index, the capacity factor by default.

    A model fitted to speeds falls 1% to 4% short of the record's capacity factor, which makes a yearly put with a
    fixed strike much too dear. Price on this table, with the same index, curve and heights. A drifting model is
    matched to the index's own drifting level.
    """
    daily = weather.as_model(model)
    series, measured = (
        weather.model_series(daily, dates, values, unit),
        model_index(daily, index, curve, options),
    )
    return weather.to_table(weather.matched_model(daily, series, measured, weight))


@worksheet_function(CATEGORY, f'=DAILY_PUT({_YEAR}, "expected", "V80", 1.13, 0.0243)')
def daily_put(
    model: Model,
    first_day: FirstDay,
    last_day: LastDay,
    strike: Strike = "expected",
    curve: Annotated[CurveInput, Curve()] = DEFAULT_CURVE,
    tick: Tick = 1.0,
    rate: Rate = 0.0,
    **options: Unpack[PutOptions],
) -> float:
    """The exact price of a put that pays, each day, tick x 24 x the capacity factor's shortfall in percentage points.

    The strike "expected" is each day's expected capacity factor. "mean speed" is the capacity factor at each day's
    mean speed, which is lower: on the published New York model that put costs 38% less.
    """
    daily = weather.as_model(model)
    contract = read_contract(
        daily, "put", CAPACITY_FACTOR, strike, curve, tick, {**options, "settlement": "day"}
    )
    observed = None
    if "observed" in options:
        observed = weather.last_days(daily, options["observed"], first_day, options.get("valuation_day"))
    return weather.exact_price(daily, first_day, last_day, contract, read_valuation(rate, options, observed))


@worksheet_function(CATEGORY, f'=DAILY_PRICE({_JANUARY}, "floor", "mean speed", 6, , 1000)')
def daily_price(
    model: Model,
    first_day: FirstDay,
    last_day: LastDay,
    contract: ContractKind = "put",
    index: IndexName = CAPACITY_FACTOR,
    strike: Strike = "expected",
    curve: OptionalCurve = None,
    tick: Tick = 1.0,
    rate: Rate = 0.0,
    observed_dates: ObservedDates = None,
    observed_values: ObservedValues = None,
    **options: Unpack[RunningDailyOptions],
) -> float:
    """The exact price of any contract settled each day, on the capacity factor unless another index is named.

    For a running contract give `valuation_day`, and the observed days or `accrued_payout`. The price includes what
    has accrued; an `accrued_payout` of 0 leaves the days still to come.
    """
    daily = weather.as_model(model)
    terms = read_contract(daily, contract, index, strike, curve, tick, {**options, "settlement": "day"})
    valuation = read_valuation(rate, options, read_observed(daily, observed_dates, observed_values))
    return weather.exact_price(daily, first_day, last_day, terms, valuation)


@worksheet_function(CATEGORY, '=DAILY_GRID(sample_daily_model, 2027, "put", , , , 1.13, 0.0243)')
def daily_grid(
    model: Model,
    year: Year,
    contract: ContractKind = "put",
    index: IndexName = CAPACITY_FACTOR,
    strike: Strike = "expected",
    curve: OptionalCurve = None,
    tick: Tick = 1.0,
    rate: Rate = 0.0,
    **options: Unpack[DailyOptions],
) -> pd.DataFrame:
    """The exact prices of a daily-settled contract over the 12 months, the 4 quarters and the year.

    Each period is discounted to the eve of its own first day, unless `valuation_day` is given.
    """
    daily = weather.as_model(model)
    terms = read_contract(daily, contract, index, strike, curve, tick, {**options, "settlement": "day"})
    return weather.exact_grid(daily, weather.standard_periods(year), terms, read_valuation(rate, options))


@worksheet_function(CATEGORY, f'=WEATHER_OPTION({_JANUARY}, "put", "mean speed", 6, , 500)')
def weather_option(
    model: Model,
    first_day: FirstDay,
    last_day: LastDay,
    contract: ContractKind = "put",
    index: IndexName = CAPACITY_FACTOR,
    strike: Strike = "expected",
    curve: OptionalCurve = None,
    tick: Tick = 1.0,
    rate: Rate = 0.0,
    observed_dates: ObservedDates = None,
    observed_values: ObservedValues = None,
    **options: Unpack[RunningOptions],
) -> dict[str, float]:
    """A contract's price by simulation, with its standard error and the spread and quantiles of its payout.

    A swap pays strike - index, and a future index - strike. A cap or a floor pays the mean over its settlements of
    a call's or a put's payout. For a running contract give `valuation_day`, and the observed days or what has
    accrued: `accrued`, the open settlement's index so far, and `accrued_payout`, the payout of those before it.
    """
    daily = weather.as_model(model)
    terms = read_contract(daily, contract, index, strike, curve, tick, options)
    valuation = read_valuation(rate, options, read_observed(daily, observed_dates, observed_values))
    return weather.simulated_price(
        daily, first_day, last_day, terms, valuation, read_sampling(options)
    ).table()


@worksheet_function(
    CATEGORY, f'=WEATHER_GRID(sample_daily_model, 2027, "put", , , , 1.13, 0.0243, {_FEW_PATHS})'
)
def weather_grid(
    model: Model,
    year: Year,
    contract: ContractKind = "put",
    index: IndexName = CAPACITY_FACTOR,
    strike: Strike = "expected",
    curve: OptionalCurve = None,
    tick: Tick = 1.0,
    rate: Rate = 0.0,
    **options: Unpack[SimulatedOptions],
) -> pd.DataFrame:
    """A contract's simulated price, standard error and payout quantiles over the 12 months, 4 quarters and year."""
    daily = weather.as_model(model)
    terms = read_contract(daily, contract, index, strike, curve, tick, options)
    periods = weather.standard_periods(year)
    return weather.simulated_grid(
        daily, periods, terms, read_valuation(rate, options), read_sampling(options)
    )


@worksheet_function(
    CATEGORY,
    f"=WEATHER_COMPARE(DAILY_MODEL({_RECORD}), {_RECORD}, 2027, , , , , , , {_FEW_PATHS})",
    blank=("Index law",),
)
def weather_compare(
    model: Model,
    dates: ValueDates,
    values: RecordValues,
    year: Year,
    contract: ContractKind = "put",
    index: IndexName = CAPACITY_FACTOR,
    strike: Strike = "expected",
    curve: OptionalCurve = None,
    tick: Tick = 1.0,
    rate: Rate = 0.0,
    *,
    method: Annotated[
        str,
        Choice(
            "normal (default; a level that stays), lognormal, kernel, student or drift.",
            hedging.METHODS,
        ),
    ] = "normal",
    unit: RecordUnit = None,
    **options: Unpack[SimulatedOptions],
) -> pd.DataFrame:
    """A contract's price by burn, by the index's distribution and by the daily model, for each month, quarter and year.

    All three use the model's strikes. Mean index is the record's, and Expected index the model's. The distribution,
    in the column Index law, prices only a contract that is settled once. Burn is at the model's level.
    """
    daily = weather.as_model(model)
    terms = read_contract(daily, contract, index, strike, curve, tick, options)
    series, periods = weather.model_series(daily, dates, values, unit), weather.standard_periods(year)
    valuation = read_valuation(rate, options)
    return weather.compare_methods(daily, series, periods, terms, valuation, read_sampling(options), method)


@worksheet_function(
    CATEGORY, f'=WEATHER_SENSITIVITY({_JANUARY}, "put", , , , 1.13, 0.0243, , , {{"settlement","day"}})'
)
def weather_sensitivity(
    model: Model,
    first_day: FirstDay,
    last_day: LastDay,
    contract: ContractKind = "put",
    index: IndexName = CAPACITY_FACTOR,
    strike: Strike = "expected",
    curve: OptionalCurve = None,
    tick: Tick = 1.0,
    rate: Rate = 0.0,
    observed_dates: ObservedDates = None,
    observed_values: ObservedValues = None,
    **options: Unpack[RunningOptions],
) -> pd.DataFrame:
    """How a contract's price moves with the rate, the strike, the duration and the volatility.

    The rate's change is added, and the others are relative. "Volatility" keeps the strike as far from the expected
    index as it was; "Volatility, strike fixed" also shows that a more variable wind gives more power.
    """
    daily = weather.as_model(model)
    terms = read_contract(daily, contract, index, strike, curve, tick, options)
    valuation = read_valuation(rate, options, read_observed(daily, observed_dates, observed_values))
    return weather.sensitivities(daily, first_day, last_day, terms, valuation, read_sampling(options))
