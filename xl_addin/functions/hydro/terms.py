"""The arguments and options that the hydro functions share."""

from typing import Annotated, TypedDict

from windcore.checks import Floats
from windcore.hydro.plant import POLICIES, UNITS
from windcore.records import Times
from xl_addin.cells import Choice, Dates, Number, Numbers, Whole

CATEGORY = "Hydro"
INFLOW_HEADERS = ("Inflow", "Inflows")
Inflows = Annotated[
    Floats, Numbers("Energy in each equal period of one year: 2 to 8,784 values.", INFLOW_HEADERS)
]
ChokePrice = Annotated[
    Floats,
    Numbers("The price at no output: one number, or one per period.", ("Choke price", "Market price")),
]
Slope = Annotated[
    Floats,
    Numbers(
        "The fall in price per unit of output: one number, or one per period. 0 takes market prices.",
        ("Slope",),
    ),
]
Rate = Annotated[float, Number("The yearly rate of interest, compounded continuously, as a fraction.")]
Capacity = Annotated[
    Floats | None,
    Numbers("The most that can be stored: one number, or one per period. Unlimited if omitted."),
]
FiniteCapacity = Annotated[Floats, Numbers("The most that can be stored: one number, or one per period.")]
TurbineLimit = Annotated[
    Floats | None,
    Numbers("The most output in a period: one number, or one per period. Unlimited if omitted."),
]
Life = Annotated[int, Whole("The plant's life, in years.")]
StorageCost = Annotated[float, Number("The cost of building one unit of capacity.")]
TurbineCost = Annotated[float, Number("The cost of building one unit of turbine limit.")]
FixedCost = Annotated[float, Number("The present value of all costs that do not depend on size.")]
InflowDates = Annotated[Times, Dates("The start of each value's interval: a month at most.")]
RecordInflows = Annotated[
    Floats,
    Numbers(
        "Energy in each interval, or m³/s with the unit option.", INFLOW_HEADERS, gaps=True, along="dates"
    ),
]


class PeriodOptions(TypedDict, total=False):
    periods: Annotated[int, Whole("How many periods to cut each year into, from 2 to 366. Default 12.")]
    first_month: Annotated[int, Whole("The month that each year starts in; 10 is October. Default 1.")]


class YearOptions(PeriodOptions, total=False):
    min_coverage: Annotated[
        float,
        Number(
            "A year is left out if values cover less than this share of it; in the others a gap takes the nearest "
            "flow. From 0.5; default 0.95."
        ),
    ]


class DemandOptions(TypedDict, total=False):
    elasticity: Annotated[
        float,
        Number(
            "Constant-elasticity demand, from 0.05 to 10: price = choke_price x (output / reference_output) ^ "
            "(-1 / elasticity). The slope must then be 0."
        ),
    ]
    reference_output: Annotated[
        Floats, Numbers("With an elasticity, the output that fetches choke_price. Default: the mean inflow.")
    ]
    price_cap: Annotated[float, Number("With an elasticity, the most that users would pay. Default: no cap.")]


class PlantOptions(DemandOptions, total=False):
    min_storage: Annotated[Floats, Numbers("The least storage: one number, or one per period. Default 0.")]
    min_release: Annotated[
        Floats, Numbers("The least output plus spill: one number, or one per period. Default 0.")
    ]
    unit: Annotated[
        str,
        Choice(
            "energy (the default), or m3/s: flows and turbine sizes are then m³/s and storage is million m³, while "
            "prices, the slope and the path are in MWh.",
            UNITS,
        ),
    ]
    head: Annotated[float, Number("With m3/s, the net head in metres.")]
    efficiency: Annotated[
        float, Number("With a head, the share of the water's energy that is sold. Default 0.9.")
    ]
    kwh_per_m3: Annotated[float, Number("With m3/s, the energy in a cubic metre, in place of a head.")]


class ValueOptions(YearOptions, PlantOptions, total=False):
    classes: Annotated[
        int,
        Whole(
            "For water values: the number of wetness classes, which let a dry period follow a dry one. "
            "From 1, the default, which takes periods as independent, to 10; 5 suits a long record."
        ),
    ]
    levels: Annotated[
        int,
        Whole(
            "For water values: storage levels from the minimum to the capacity, 2 to 5,001. Default 21. They are "
            "solved on at least 201."
        ),
    ]
    shortfall_cost: Annotated[
        float,
        Number(
            "For water values: the cost of each unit of energy by which a minimum is missed. Default: ten times "
            "the highest price."
        ),
    ]


class RecordOptions(ValueOptions, total=False):
    policy: Annotated[
        str,
        Choice(
            "mean year (the default) plans on mean inflows; water values follows WATER_VALUES, and needs a capacity.",
            POLICIES,
        ),
    ]
    fit_until: Annotated[
        int,
        Whole(
            "The last year that the policy learns from; only later years are run. Default: all years for both."
        ),
    ]


class SiteOptions(PlantOptions, total=False):
    max_capacity: Annotated[float, Number("The largest capacity that the site allows. Default: no limit.")]
    max_turbine_limit: Annotated[
        float, Number("The largest turbine limit that the site allows. Default: no limit.")
    ]


class PathOptions(PlantOptions, total=False):
    start_storage: Annotated[
        float, Number("Run a finite horizon from this storage. Default: the stationary cycle.")
    ]
    end_storage: Annotated[
        float, Number("The storage that a finite horizon ends with. Default: start_storage.")
    ]
    years: Annotated[int, Whole("How many times a finite horizon repeats the year. Default 1.")]
