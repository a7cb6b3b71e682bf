"""Worksheet functions that measure weather indexes from data."""

from typing import Annotated, Unpack

import pandas as pd

from windcore import weather
from windcore.checks import Floats
from windcore.wind.periods import DEFAULT_COVERAGE
from windcore.wind.speeds import VARIABLES
from xl_addin.cells import Choice, Date, Number, Numbers, Text
from xl_addin.declaration import worksheet_function
from xl_addin.functions.weather.terms import (
    VALUE_HEADERS,
    IndexName,
    IndexOptions,
    OptionalCurve,
    RecordValues,
    ValueDates,
    read_index,
)

CATEGORY = "Weather indexes"

_MAXIMA = "Each day's highest temperature. The values are then the lowest, and the day's is their mean."

Unit = Annotated[
    str | None, Text("Of the values: C (default) or F; m/s (default), km/h, knots or mph; fraction or %.")
]
Variable = Annotated[
    str, Choice("capacity factor, if the values are that index itself and not speeds.", VARIABLES)
]


@worksheet_function(CATEGORY, '=WEATHER_INDEX({21,15,16,14,20,19,18,17,16,15}, "hdd")')
def weather_index(
    values: Annotated[Floats, Numbers("One value for each day, none missing.", VALUE_HEADERS)],
    index: IndexName,
    maxima: Annotated[Floats | None, Numbers(_MAXIMA, ("Maximum", "Max"), along="values")] = None,
    curve: OptionalCurve = None,
    *,
    unit: Unit = None,
    variable: Variable = "wind",
    **options: Unpack[IndexOptions],
) -> float:
    """The index of a run of days: mean speed, capacity factor, HDD, CDD, CAT, rain or snow, or a count of days.

    A rain day has at least the threshold, 1 by default; a frost day's minimum is under freezing; humid days and
    days above or below need a threshold, and pass it strictly.
    """
    return weather.index_value(values, read_index(index, curve, unit, options, variable), maxima)


@worksheet_function(
    CATEGORY,
    '=WEATHER_HISTORY(sample_dates, sample_speeds, "mean speed", DATE(2027,11,1), DATE(2028,3,31))',
    blank=("Index",),
)
def weather_history(
    dates: ValueDates,
    values: RecordValues,
    index: IndexName,
    first_day: Annotated[pd.Timestamp | None, Date("The season's first day, in any year.")] = None,
    last_day: Annotated[pd.Timestamp | None, Date("Its last day. With neither, calendar years.")] = None,
    maxima: Annotated[Floats | None, Numbers(_MAXIMA, ("Maximum", "Max"), gaps=True, along="dates")] = None,
    curve: OptionalCurve = None,
    *,
    unit: Unit = None,
    min_coverage: Annotated[float, Number("The share of its days that a season needs.")] = DEFAULT_COVERAGE,
    variable: Variable = "wind",
    **options: Unpack[IndexOptions],
) -> pd.DataFrame:
    """A weather index over the same season of each year: Year | Index | Coverage.

    Pass the table to PUT_PREMIUM, CALL_PREMIUM or HEDGE_QUOTE, with a strike in the index's own unit, to price it
    by burn or by a distribution. A season is named after the year in which it starts.
    """
    measured = read_index(index, curve, unit, options, variable)
    return weather.index_history(
        dates, values, measured, first_day, last_day, maxima=maxima, min_coverage=min_coverage
    )
