"""After signing: the index on a fixed base, the settlement of each year, and a book's value, risk and hedge."""

from typing import Annotated, Any, Unpack

import pandas as pd

from windcore import DEFAULT_SEED, hedging, signed
from windcore.errors import InputError
from windcore.samples.portfolio import portfolio_months
from windcore.signed.book import POINTS, SCENARIOS
from windcore.signed.index import SHORT_YEARS
from windcore.signed.positions import SIDES, naming_row
from windcore.signed.sites import METHODS
from windcore.wind.curves import DEFAULT_CURVE
from xl_addin.cells import Choice, Date, Number, Table, Text, Whole
from xl_addin.cells.farms import SiteIndexes
from xl_addin.declaration import Sample, worksheet_function
from xl_addin.functions.common_terms import HubHeight, MeasuredHeight, Seed, Shear
from xl_addin.functions.hedging.portfolio import Shrinkage
from xl_addin.functions.hedging.terms import Confidence
from xl_addin.functions.wind.index import (
    RecordDates,
    RecordIndexOptions,
    SpreadSpeeds,
    TurbineCurve,
    modelled_index,
)

CATEGORY = "Signed contracts"

SAMPLE_MONTHS = Sample(
    "sample_months",
    "The six indexes of sample_farms, under a Month column",
    lambda: portfolio_months().reset_index(),
)
_BOOK = (
    '{"Site","Contract","Strike","First year","Years","Tick","Premium","Base from","Base to";'
    '"Mast NE","put",98,2015,5,20000,2.5,2000,2014}'
)

_COLUMNS = {
    "name": Text(""),
    "site": Text(""),
    "side": Choice("", SIDES),
    "contract": Choice("", hedging.KINDS),
    **dict.fromkeys(("strike", "call_strike", "cap", "tick", "premium"), Number("")),
    **dict.fromkeys(("first_year", "years", "base_from", "base_to"), Whole("")),
}
Contracts = Annotated[
    list[dict[str, Any]],
    Table(
        "A row for each contract: Contract, Strike, First year, Years and, where wanted, Name, Site, Side (bought or "
        "sold), Call strike, Cap, Tick (an amount a point), Premium (points a year), Base from and Base to (the years "
        "whose mean is 100).",
        _COLUMNS,
        required=("contract", "strike", "first_year", "years"),
    ),
]
Indexes = Annotated[
    pd.DataFrame,
    SiteIndexes(
        "A first column headed Month or Year, then each site's index under its name; or SIGNED_INDEX's table. A "
        "month's value is a rate, such as a capacity factor, and not a total."
    ),
]
FirstMonth = Annotated[int, Whole("The month, 1 to 12, that starts each contract year and dates it.")]


class BaseOptions(RecordIndexOptions, total=False):
    base_from: Annotated[int, Whole("The base period's first year.")]
    base_to: Annotated[int, Whole("The base period's last year.")]
    base: Annotated[
        float, Number("The capacity factor of 100 points, as signed. Left out, the base period's mean.")
    ]
    short_year: Annotated[
        str,
        Choice(
            "For a later year under the minimum coverage. unsettled (the default) gives no index. base mean gives each "
            "missing day the base period's mean for its calendar month.",
            SHORT_YEARS,
        ),
    ]
    break_date: Annotated[pd.Timestamp, Date("A break within the base period, as in INDEX_ADJUST.")]
    break_size: Annotated[float, Number("What it did to the index, as in INDEX_ADJUST.")]


@worksheet_function(
    CATEGORY,
    '=SIGNED_INDEX(sample_dates, sample_speeds, "V80", 80, 100, , {"base_from",1999;"base_to",2014})',
    blank=("Index", "Capacity factor"),
)
def signed_index(
    dates: RecordDates,
    speeds: SpreadSpeeds,
    curve: TurbineCurve = DEFAULT_CURVE,
    hub_height: HubHeight = None,
    measured_height: MeasuredHeight = None,
    shear: Shear = None,
    **options: Unpack[BaseOptions],
) -> pd.DataFrame:
    """WIND_INDEX by month, on a base that a longer record cannot move: Month | Index | Capacity factor | Coverage |
    Year | Days. The options base_from and base_to are needed.

    A year's index is the mean of its months, weighted by Days. A missing day takes the mean of the rest of its month.
    """
    given: dict[str, Any] = dict(options)
    if not {"base_from", "base_to"} <= given.keys():
        raise InputError("options: give base_from and base_to, the years whose mean is 100")
    own = BaseOptions.__annotations__.keys() - RecordIndexOptions.__annotations__.keys()
    base = {name: given.pop(name) for name in own & given.keys()}
    production = modelled_index(dates, speeds, curve, hub_height, measured_height, shear, given)
    return signed.signed_index(production, **base)


def _positions(contracts: list[dict[str, Any]]) -> "list[signed.Position]":
    positions = []
    for position, row in enumerate(contracts):
        with naming_row(position):
            if ("base_from" in row) != ("base_to" in row):
                raise InputError("give both Base from and Base to, or neither")
            if row["contract"] == "collar" and "call_strike" not in row:
                raise InputError("a collar needs a Call strike")
            terms = hedging.Contract(row["contract"], row["strike"], row.get("cap"), row.get("call_strike"))
            base = (row["base_from"], row["base_to"]) if "base_to" in row else None
            rest = {name: row[name] for name in ("tick", "premium", "side", "site", "name") if name in row}
            positions.append(signed.Position(terms, row["first_year"], row["years"], base=base, **rest))
    return positions


@worksheet_function(
    CATEGORY,
    f"=BOOK_SETTLEMENT({_BOOK}, sample_months)",
    blank=("Index", "Points", "Payout", "Premium", "Net"),
)
def book_settlement(contracts: Contracts, indexes: Indexes, *, first_month: FirstMonth = 1) -> pd.DataFrame:
    """Each year of each signed contract, on its own base: Name | Year | Index | Points | Payout | Premium | Net |
    Status. Amounts are received by the contract's side.

    Status is Settled or, for a year with no index and so no amounts, Running, Gaps or No record. With no base period,
    the index must be on the signed base already, as SIGNED_INDEX's is: WIND_INDEX's moves with each year added.
    """
    return signed.settle(_positions(contracts), indexes, first_month)


@worksheet_function(CATEGORY, f"=BOOK_VALUE({_BOOK}, sample_months, DATE(2017,6,30))", blank=POINTS)
def book_value(
    contracts: Contracts,
    indexes: Indexes,
    valuation_date: Annotated[
        pd.Timestamp, Date("The months that have ended by this day's close are known.")
    ],
    method: Annotated[
        str,
        Choice(
            "The default, drift, lets each site's level wander. normal holds it at the record's mean.",
            METHODS,
        ),
    ] = "drift",
    level: Annotated[float, Number("The probability of the value at risk.")] = 0.99,
    *,
    part: Annotated[
        str, Choice("value, or hedge for the swaps that offset each open year.", ("value", "hedge"))
    ] = "value",
    confidence: Confidence = 0.65,
    rate: Annotated[float, Number("The yearly rate at which open years are discounted.")] = 0.0,
    first_month: FirstMonth = 1,
    shrinkage: Shrinkage = None,
    scenarios: Annotated[int, Whole("The number of scenarios behind the value at risk.")] = SCENARIOS,
    seed: Seed = DEFAULT_SEED,
) -> pd.DataFrame:
    """Signed contracts at a date: what has settled, what has accrued this year, the value of the rest, and the value at
    risk with the sites' correlation. The first row is the whole book's.

    The columns are Name | Status | Settled | Accrued | Rest | Total | Value at risk | Expected shortfall | Value at
    risk, this year | Standard error, all amounts net of premiums; then Index to date | Expected payout | Quote, in
    points. The last two are for an open year, and on the first day they are PREMIUM_TABLE's.

    The part hedge is Name | Year | Swap level | Expected payout | Delta | Swap | Swap tick | Risk alone | Risk hedged.
    """
    book = (_positions(contracts), indexes, valuation_date, method)
    if part == "hedge":
        return signed.delta_hedge(*book, first_month)
    return signed.book_value(
        *book,
        level,
        confidence=confidence,
        rate=rate,
        first_month=first_month,
        shrinkage=shrinkage,
        scenarios=scenarios,
        seed=seed,
    )
