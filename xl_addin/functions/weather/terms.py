"""The arguments and options that the weather functions share, and the engine's objects that they describe."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Annotated, Any, TypedDict

import pandas as pd

from windcore import weather
from windcore.checks import Floats
from windcore.errors import InputError, RowError
from windcore.model_table import ModelTable
from windcore.records import Times
from windcore.weather.measuring.indexes import CAPACITY_FACTOR, TEMPERATURE_INDEXES
from windcore.weather.model.simulation import MAX_PATH_DAYS, QUICK_PATH_DAYS, VARIANCE_REDUCTIONS
from windcore.weather.pricing.contracts import DISCOUNTINGS, KINDS, LAWS, SETTLEMENTS
from windcore.wind.curves import DEFAULT_CURVE
from xl_addin.cells import Choice, Date, Dates, Number, Numbers, Pairs, Text, TextOr, Whole
from xl_addin.cells.curve import Curve, CurveInput, CurveOptions, chosen_curve
from xl_addin.functions.common_terms import HubHeight, MeasuredHeight, Seed, Shear, among

VALUE_HEADERS = ("Value", "Speed", "Wind speed", "Temperature", "Capacity factor")

Model = Annotated[
    ModelTable,
    Pairs("The table from DAILY_MODEL, or one typed in. Unless it drifts, its level is taken as known."),
]
ValueDates = Annotated[Times, Dates("The time of each value, at a step of a day or less.")]
RecordValues = Annotated[
    Floats, Numbers("The weather; a blank is a gap.", VALUE_HEADERS, gaps=True, along="dates")
]
FirstDay = Annotated[pd.Timestamp, Date("The first day, included.")]
LastDay = Annotated[pd.Timestamp, Date("The last day, included.")]
Year = Annotated[int, Whole("The calendar year whose 12 months, 4 quarters and whole are priced.")]
RecordUnit = Annotated[
    str | None, Text("Of the record: m/s (default), km/h, knots or mph; for capacity factors, fraction or %.")
]
ContractKind = Annotated[str, Choice("put (default), call, swap, collar, future, cap or floor.", KINDS)]
IndexName = Annotated[
    str,
    Choice(
        "capacity factor, mean speed, hdd, cdd, cat, rain, snow, rain days, frost days, humid days, days above "
        "or days below.",
        weather.INDEXES,
    ),
]
Strike = Annotated[
    str | Floats,
    TextOr(
        Numbers(
            '"expected" (default), "mean speed", a number, or one a day. A capacity factor is a fraction.'
        )
    ),
]
OptionalCurve = Annotated[CurveInput | None, Curve()]
Tick = Annotated[
    float, Number("Paid for each unit of the index; for a capacity factor, each percentage point and hour.")
]
Rate = Annotated[float, Number("The yearly rate, compounded continuously, as a fraction; 0 by default.")]
ObservedDates = Annotated[Times | None, Dates("The times of recent weather, for a conditional start.")]
ObservedValues = Annotated[
    Floats | None,
    Numbers("That weather, in the model's unit.", VALUE_HEADERS, gaps=True, along="observed_dates"),
]


class TurbineOptions(CurveOptions, total=False):
    hub_height: HubHeight
    measured_height: MeasuredHeight
    shear: Shear


class IndexOptions(TurbineOptions, total=False):
    threshold: Annotated[
        float,
        Number("The base of degree days (18 °C, 65 °F), or a counted day's level (1 mm of rain, freezing)."),
    ]


class TimingOptions(TypedDict, total=False):
    discounting: Annotated[
        str, Choice("daily (default): from each settlement; end: from the last day.", DISCOUNTINGS)
    ]
    valuation_day: Annotated[
        pd.Timestamp,
        Date("The day discounted to, whose weather is known; by default the eve of the first day."),
    ]
    law: Annotated[
        str, Choice("model (default), or independent lognormal: every day from one distribution.", LAWS)
    ]
    volatility: Annotated[
        float, Number("Multiplies the model's anomalies; 1 by default. Strikes do not move.")
    ]


class DailyOptions(IndexOptions, TimingOptions, total=False):
    strike_share: Annotated[float, Number("Multiplies the strike: 0.9 strikes at 90% of the expected index.")]
    call_strike: Annotated[str | Floats, TextOr(Numbers("A collar's upper strike, given as the strike is."))]
    call_share: Annotated[float, Number("Multiplies a collar's call_strike, or its strike if there is none.")]
    settlement_cap: Annotated[float, Number("The most that one settlement pays, in currency, either way.")]


class SimulatedOptions(DailyOptions, total=False):
    settlement: Annotated[
        str,
        Choice("period, day, week or month. By default day for a cap or a floor, else period.", SETTLEMENTS),
    ]
    cap: Annotated[
        float, Number("The most that the contract pays in all, in currency, either way; paid at the end.")
    ]
    paths: Annotated[
        int, Whole("50,000 by default, unless the contract is too long for them; from 100 to 5,000,000.")
    ]
    seed: Seed
    variance_reduction: Annotated[
        str, Choice("both (default), control, antithetic or none.", VARIANCE_REDUCTIONS)
    ]
    threads: Annotated[int, Whole("By default one a core, up to 8. The result does not depend on it.")]


class AccruedOptions(TypedDict, total=False):
    accrued_payout: Annotated[
        float,
        Number("The amount that a running contract's past settlements came to, which the price includes."),
    ]


class RunningDailyOptions(DailyOptions, AccruedOptions, total=False):
    pass


class RunningOptions(SimulatedOptions, AccruedOptions, total=False):
    accrued: Annotated[
        float,
        Number(
            "A running contract's index to valuation_day, from the start of its period, or of its open week or month."
        ),
    ]


def read_index(
    name: str, curve: CurveInput | None, unit: str | None, options: Mapping[str, Any], variable: str = "wind"
) -> weather.WeatherIndex:
    """A curve counts only for a capacity factor from speeds, so that one sheet can switch between indexes."""
    needs_curve = name == CAPACITY_FACTOR and variable != CAPACITY_FACTOR
    turbine = chosen_curve(curve or DEFAULT_CURVE, options) if needs_curve else None
    given = among(options, "threshold", "hub_height", "measured_height", "shear")
    return weather.weather_index(name, curve=turbine, unit=unit, variable=variable, **given)


def model_index(
    model: weather.DailyModel | weather.FitOptions,
    name: str,
    curve: CurveInput | None,
    options: Mapping[str, Any],
) -> weather.WeatherIndex:
    """An index in the unit of a model, or of the one that will be fitted."""
    unit = model.unit if model.variable == "temperature" and name in TEMPERATURE_INDEXES else None
    return read_index(
        name, curve, unit, options, CAPACITY_FACTOR if model.variable == CAPACITY_FACTOR else "wind"
    )


def read_contract(
    model: weather.DailyModel,
    kind: str,
    index: str,
    strike: str | Floats,
    curve: CurveInput | None,
    tick: float,
    options: Mapping[str, Any],
) -> weather.WeatherContract:
    """As for the yearly hedges, a collar's options are passed over by the other contracts."""
    terms = among(options, "settlement", "cap", "settlement_cap", "strike_share")
    if kind == "collar":
        terms |= among(options, "call_strike", "call_share")
    return weather.WeatherContract(kind, model_index(model, index, curve, options), strike, tick, **terms)


def read_valuation(
    rate: float, options: Mapping[str, Any], observed: weather.DailySeries | None = None
) -> weather.Valuation:
    given = among(options, "discounting", "accrued", "accrued_payout", "law", "volatility")
    return weather.Valuation(rate, day=options.get("valuation_day"), observed=observed, **given)


def read_sampling(options: Mapping[str, Any]) -> weather.Sampling:
    limit = MAX_PATH_DAYS if "paths" in options else QUICK_PATH_DAYS
    return weather.Sampling(
        **among(options, "paths", "seed", "variance_reduction", "threads"), path_days=limit
    )


def read_observed(
    model: weather.DailyModel, dates: Times | None, values: Floats | None
) -> weather.DailySeries | None:
    if dates is None and values is None:
        return None
    if dates is None or values is None:
        raise InputError("give both observed_dates and observed_values, or neither")
    try:
        return weather.model_series(model, dates, values)
    except RowError as error:
        raise RowError(f"observed_{error.argument}", error.position, error.problem) from None
