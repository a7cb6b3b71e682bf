"""Power purchase agreements: one settled, or several compared on simulated or real years."""

from contextlib import suppress
from typing import Annotated, Any, NamedTuple

import numpy as np
import pandas as pd

from windcore import DEFAULT_SEED, checks, market
from windcore.checks import Floats
from windcore.errors import InputError, RowError
from windcore.market.ppa import BASELOAD, PROXY_SWAP, SHAPE, structure_name
from windcore.market.price_risk import DEFAULT_PRICE_SPREAD, RESULT_COLUMNS, TERM_COLUMNS
from windcore.records import HOUR, Times
from xl_addin.cells import Call, Date, Flag, Grid, Number, Numbers, Table, Text
from xl_addin.cells.columns import DATE_HEADERS, header_key, upright
from xl_addin.cells.scalars import to_times
from xl_addin.declaration import worksheet_function
from xl_addin.functions.common_terms import Seed
from xl_addin.functions.market.terms import (
    OUTPUT_HEADERS,
    PRICE_HEADERS,
    Capacity,
    ClockTimes,
    Market,
    NormalTemperatures,
    Optional,
    PriceLevel,
    RecordDates,
    SiteModel,
    SiteSpeeds,
    TemperatureDates,
    Temperatures,
    read_path,
)

CATEGORY = "Price risk"


class _Hours(NamedTuple):
    values: Floats
    times: Times | None
    proxy: Floats | None


class _Hourly(Numbers):
    """A column, with the times and the column headed Proxy if it stands in a table that has them."""

    def read(self, name: str, grid: Grid, call: Call) -> _Hours:
        values, table, times, proxy = super().read(name, grid, call), upright(grid), None, None
        keys = list(map(header_key, table[0])) if len(table[0]) > 1 else []
        if "proxy" in keys and not self.along:
            proxy = Numbers("", ("Proxy",), gaps=True, along=name).read("proxy", table, call)
        if clock := next((key for key in map(checks.key, DATE_HEADERS) if key in keys), None):
            rows = call.placements[name].rows
            with suppress(InputError):  # Labels that are no times say nothing of the hours.
                times = to_times(name, [table[row][keys.index(clock)] for row in rows], rows)
        return _Hours(values, times, proxy)


def _volumes_on(times: Times, volume: Floats, structure: str) -> Floats:
    """The volumes of rows whose times are known: a month's follows them, through gaps and clock changes."""
    step = float(np.median(np.diff(times) / HOUR)) if times.size > 1 else 1
    if volume.size != times.size and step > 0 and abs(step - 1) > 0.01:
        raise InputError(
            f"volume is in MWh an hour, but the rows are {60 * step:,.0f} minutes apart: "
            "give hourly rows, or each row's own volume"
        )
    if structure == SHAPE and volume.size == 12 != times.size:
        return volume[times.astype("datetime64[M]").astype(np.int64) % 12]
    return volume


class _TermsTable(Table):
    """A list of `Terms`. The results in PPA_COMPARE's own table are passed over, so that it can be replayed."""

    def __init__(self) -> None:
        help = "A row for each, under Structure and any of Price, Volume, Premium and Share. Blank: all."
        super().__init__(
            help, {name: Number("") for name in TERM_COLUMNS} | {"Structure": Text("")}, ["Structure"]
        )

    def read(self, name: str, grid: Grid, call: Call) -> Any:
        results = set(map(checks.key, RESULT_COLUMNS))
        kept = [column for column, header in enumerate(grid[0]) if header_key(header) not in results] or [0]
        rows = super().read(name, [[row[column] for column in kept] for row in grid], call)
        return [market.Terms(*map(row.get, TERM_COLUMNS)) for row in rows]  # type: ignore[arg-type]


Terms = Annotated[list[market.Terms] | None, _TermsTable()]


@worksheet_function(CATEGORY, '=PPA_REVENUE({10;0;20}, {50;100;-20}, "baseload", 60, 10)')
def ppa_revenue(
    output: Annotated[
        _Hours,
        _Hourly("The MWh of each hour; or a table headed Output and Proxy.", OUTPUT_HEADERS, gaps=True),
    ],
    prices: Annotated[
        _Hours, _Hourly("The price per MWh of the same hours.", PRICE_HEADERS, gaps=True, along="output")
    ],
    structure: Annotated[
        str,
        Text('"merchant", "pay as produced", "baseload", "monthly shape", "floor" or "proxy revenue swap".'),
    ],
    fixed_price: Annotated[float | None, Optional(Number("The fixed price or the floor, per MWh."))],
    volume: Annotated[
        Floats | None,
        Numbers(
            "MWh an hour of a baseload, shape or proxy swap: one value, one for each hour, or twelve months.",
            ("Volume",),
        ),
    ] = None,
    *,
    start: Annotated[np.datetime64 | None, Date("The first hour, which twelve monthly volumes need.")] = None,
    share: Annotated[
        float | None, Number("The share of output under pay as produced or a floor. Left out: all.")
    ] = None,
    premium: Annotated[float, Number("What the farm pays for the contract over these hours.")] = 0.0,
    skip_gaps: Annotated[bool, Flag("TRUE: an hour with a blank is left out, and not refused.")] = False,
) -> float:
    """The total revenue of hourly output under a power purchase agreement. Under a baseload or a monthly shape,
    the volume earns the fixed price, and the farm sells its surplus and buys what it lacks at the market's.

    A floor pays the higher of the floor and the price, hour by hour. Under a proxy revenue swap the farm sells
    in the market, receives volume × fixed price each hour, and pays the market value of its proxy output: the
    column Proxy, or else the output itself. The other three structures ignore the volume.

    In tables with a Time column, the output's and the prices' times must agree, and they give each hour's month.
    """
    options: dict[str, Any] = {"start": start, "share": share, "premium": premium, "skip_gaps": skip_gaps}
    if (
        output.times is not None
        and prices.times is not None
        and (apart := output.times != prices.times).any()
    ):
        row = int(apart.argmax())
        raise RowError(
            "prices", row, f"the price is for {prices.times[row]}, and the output for {output.times[row]}"
        )
    times, kind = prices.times if output.times is None else output.times, structure_name(structure)
    if times is not None and volume is not None and kind in (BASELOAD, SHAPE, PROXY_SWAP):
        volume = _volumes_on(times, volume, kind)
    return market.ppa_revenue(
        output.values, prices.values, kind, fixed_price, volume, proxy=output.proxy, **options
    )


@worksheet_function(
    CATEGORY,
    '=PPA_COMPARE("DE", sample_weather, sample_weather, , , 65)',
    blank=(*TERM_COLUMNS, *RESULT_COLUMNS[:3]),
)
def ppa_compare(
    model: Market,
    dates: RecordDates,
    speeds: SiteSpeeds,
    temperature_dates: TemperatureDates = None,
    temperatures: Temperatures = None,
    price_level: PriceLevel = None,
    site_model: SiteModel = None,
    terms: Terms = None,
    *,
    capacity_mw: Capacity = 1.0,
    price_spread: Annotated[
        float, Number("The uncertainty of a year's price level: the standard deviation of its logarithm.")
    ] = DEFAULT_PRICE_SPREAD,
    output_spread: Annotated[
        float, Number("The standard deviation of a year's metered output about the modelled one.")
    ] = 0.0,
    normal_temperatures: NormalTemperatures = False,
    seed: Seed = DEFAULT_SEED,
) -> pd.DataFrame:
    """Compares ways to sell the output: each one's fair price or premium, its volume of least risk, and a year's
    mean revenue, P90 and P99.

    They are PPA_REVENUE's structures, a "wind put" and a "market-price put", settled on the years of MARKET_YEARS
    with an uncertain price level.

    A blank price or premium is the fair one, which leaves the mean revenue at the merchant farm's. A blank floor
    is 80% of the capture price. Volumes are MWh an hour: a blank one is that of least variance for a baseload or
    a shape, and the mean output for a proxy swap or a put's strike. A wind put pays the year's shortfall at its
    price, the capture price if blank, and a market-price put at that year's mean price.
    """
    record = dates, speeds, temperature_dates, temperatures, site_model, None, normal_temperatures
    path = read_path(model, price_level, capacity_mw, seed, *record)
    return market.compare_structures(path, terms, price_spread, output_spread)


@worksheet_function(
    CATEGORY,
    '=PPA_REPLAY(sample_hours, sample_mwh, sample_prices_hourly, {"Structure","Price";"baseload",60;"floor",40})',
)
def ppa_replay(
    times: Annotated[Any, ClockTimes("The start of each hour, or part of one, on the clock of times_zone.")],
    output: Annotated[
        Floats,
        Numbers(
            "The MWh of each row, or a nation's wind output.",
            (*OUTPUT_HEADERS, "Wind"),
            gaps=True,
            along="times",
        ),
    ],
    prices: Annotated[Floats, Numbers("Prices per MWh.", PRICE_HEADERS, gaps=True, along="times")],
    terms: Terms = None,
    mean_output: Annotated[
        float | None, Number("The farm's mean MW. If given, the output is a nation's, and is scaled to it.")
    ] = None,
    *,
    times_zone: Annotated[str, Text("The time zone of the times.")] = "UTC",
) -> pd.DataFrame:
    """What each structure would have earned in each complete year of real hours, after any premium. Give it
    PPA_COMPARE's table as the terms, to replay those same contracts.

    A blank term is set as in PPA_COMPARE, but in hindsight. From three years or more of a nation's output, the
    growth of its fleet is removed.
    """
    return market.replay_structures(times, output, prices, terms, mean_output=mean_output, zone=times_zone)
