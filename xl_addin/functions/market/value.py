"""A farm's value: NPV under support schemes, virtual projects and break-even bonuses."""

from typing import Annotated, Any, Unpack

import pandas as pd

from windcore import market
from windcore.checks import Floats
from windcore.market.fleet import DEFAULT_SHARE
from windcore.market.projects import DEFAULT_QUANTILE
from windcore.market.value import DEFAULT_LIFE, DEFAULT_RATE
from xl_addin.cells import Number, Numbers, Whole
from xl_addin.declaration import worksheet_function
from xl_addin.functions.market.terms import (
    OUTPUT_HEADERS,
    PRICE_HEADERS,
    Capex,
    HourlyOutput,
    HourlyPrices,
    LawOptions,
    Opex,
    OutputTimes,
    OutputZone,
    PriceTimes,
    PriceZone,
    Rate,
    SchemeName,
    TermOptions,
    Threshold,
    Years,
    read_project,
    read_sampling,
    read_scheme,
)

CATEGORY = "Farm value"

_HOURLY = 'sample_hours, sample_mwh, "UTC", sample_hours, sample_prices_hourly, "UTC"'

YearlyOutput = Annotated[
    Floats, Numbers("Output in MWh a year: one value, or one for each year.", OUTPUT_HEADERS)
]
YearlyPrices = Annotated[
    Floats,
    Numbers(
        "The price that a MWh earns: one value, or one for each year.", ("Capture price", *PRICE_HEADERS)
    ),
]


@worksheet_function(CATEGORY, '=FARM_NPV(2190, 40, 1350000, 20000, 0.05, "tariff")')
def farm_npv(
    output_mwh: YearlyOutput,
    prices: YearlyPrices,
    capex: Capex,
    opex: Opex,
    rate: Rate = DEFAULT_RATE,
    scheme: SchemeName = "none",
    **options: Unpack[TermOptions],
) -> float:
    """A farm's NPV from yearly output and prices, with capex at time 0 and flows at year ends. With single
    values the life is 30 years unless the option life says otherwise.

    A year's price stands for all its hours, so the premium's threshold and the rule on negative prices apply
    to whole years. FARM_NPV_HOURLY applies them hour by hour.
    """
    terms = read_scheme(scheme, options)
    return market.farm_npv(output_mwh, prices, capex, opex, rate, terms, life=options.get("life"))


@worksheet_function(CATEGORY, "=BREAK_EVEN_BONUS(2190, 40, 1350000, 20000)")
def break_even_bonus(
    output_mwh: YearlyOutput,
    prices: YearlyPrices,
    capex: Capex,
    opex: Opex,
    rate: Rate = DEFAULT_RATE,
    scheme: SchemeName = "none",
    **options: Unpack[TermOptions],
) -> float:
    """The further bonus per MWh, paid for 15 years, that lifts FARM_NPV to 0. It is 0 if none is needed."""
    terms = read_scheme(scheme, options)
    return market.break_even_bonus(output_mwh, prices, capex, opex, rate, terms, life=options.get("life"))


@worksheet_function(CATEGORY, f'=FARM_NPV_HOURLY({_HOURLY}, 1350000, 20000, 0.05, "premium")')
def farm_npv_hourly(
    output_times: OutputTimes,
    output_mwh: HourlyOutput,
    output_zone: OutputZone,
    price_times: PriceTimes,
    prices: HourlyPrices,
    price_zone: PriceZone,
    capex: Capex,
    opex: Opex,
    rate: Rate = DEFAULT_RATE,
    scheme: SchemeName = "none",
    **options: Unpack[TermOptions],
) -> dict[str, Any]:
    """A farm's NPV from dated hourly output and prices, aligned by their time zones, as Name | Value. A record
    shorter than the life, 30 years by default, is resampled by whole years, and the row Basis says so."""
    hours = output_times, output_mwh, output_zone, price_times, prices, price_zone
    value = market.farm_npv_hourly(
        *hours, capex, opex, rate, read_scheme(scheme, options), life=options.get("life", DEFAULT_LIFE)
    )
    return {
        "NPV": value.npv,
        "Life": value.life,
        "Years from the record": value.record_years,
        "Basis": value.note,
    }


@worksheet_function(CATEGORY, f"=FARM_YEARS({_HOURLY})")
def farm_years(
    output_times: OutputTimes,
    output_mwh: HourlyOutput,
    output_zone: OutputZone,
    price_times: PriceTimes,
    prices: HourlyPrices,
    price_zone: PriceZone,
    *,
    premium_threshold: Threshold = market.Scheme.premium_threshold,
) -> pd.DataFrame:
    """The totals of each complete calendar year of hourly output and prices, from which NPV_LAW and its
    relatives value every scheme. A year needs 90% of its hours and a quarter of each month's."""
    hours = output_times, output_mwh, output_zone, price_times, prices, price_zone
    return market.farm_years(*hours, premium_threshold=premium_threshold).table()


@worksheet_function(CATEGORY, "=CAPTURE_RATE(sample_mwh, sample_prices_hourly)")
def capture_rate(
    output: Annotated[Floats, Numbers("The output of each hour.", OUTPUT_HEADERS, gaps=True)],
    prices: Annotated[
        Floats, Numbers("The price of the same hours.", PRICE_HEADERS, gaps=True, along="output")
    ],
) -> float:
    """The mean price that the output earns, over the mean price of all hours. Rows with a blank are left out."""
    return market.capture_rate(output, prices)


@worksheet_function(CATEGORY, f"=PRICE_CORRELATION({_HOURLY})")
def price_correlation(
    output_times: OutputTimes,
    output_mwh: HourlyOutput,
    output_zone: OutputZone,
    price_times: PriceTimes,
    prices: HourlyPrices,
    price_zone: PriceZone,
) -> pd.DataFrame:
    """Scale | Correlation | Periods: how output and price move together by hour, month and year. With under
    three periods the correlation reads "undefined"."""
    return market.price_correlation(output_times, output_mwh, output_zone, price_times, prices, price_zone)


@worksheet_function(CATEGORY, '=VIRTUAL_NPVS(sample_years, 1350000, 20000, 0.05, "tariff", {"life",15})')
def virtual_npvs(
    years: Years,
    capex: Capex,
    opex: Opex,
    rate: Rate = DEFAULT_RATE,
    scheme: SchemeName = "none",
    **options: Unpack[LawOptions],
) -> pd.DataFrame:
    """Start | NPV of virtual projects, one starting in each year that leaves it a whole life. From a record
    shorter than the life, projects are drawn by whole years, and Start reads "Resampled"."""
    project = read_project(capex, opex, rate, scheme, options)
    law = market.virtual_projects(years, project, sampling=read_sampling(options))
    return pd.DataFrame({"Start": "Resampled" if law.resampled else law.start_years, "NPV": law.npvs})


@worksheet_function(CATEGORY, "=NPV_LAW(sample_years, 1350000, 20000)")
def npv_law(
    years: Years,
    capex: Capex,
    opex: Opex,
    rate: Rate = DEFAULT_RATE,
    quantile: Annotated[float, Number("The chance of an NPV under the lower quantile.")] = DEFAULT_QUANTILE,
    **options: Unpack[LawOptions],
) -> pd.DataFrame:
    """A row for each scheme: the mean, lower quantile and spread of the virtual projects' NPV, the chance of a
    loss, the bonus that lifts the mean to 0 and its total cost, and whether the record was resampled.

    By default the record's mean is taken as known, which understates the risk: set the option mean_error.
    """
    project = read_project(capex, opex, rate, "none", options)
    return market.law_table(
        market.compare_schemes(years, project, quantile=quantile, sampling=read_sampling(options))
    )


@worksheet_function(CATEGORY, "=NPV_QUANTILES(sample_years, 1350000, 20000, 0.05, 5)")
def npv_quantiles(
    years: Years,
    capex: Capex,
    opex: Opex,
    rate: Rate = DEFAULT_RATE,
    points: Annotated[int, Whole("How many probabilities, evenly spaced from 0 to 1.")] = 41,
    **options: Unpack[LawOptions],
) -> pd.DataFrame:
    """The distribution of NPV, to chart: Probability, then the NPV that is not exceeded with it under each scheme."""
    project = read_project(capex, opex, rate, "none", options)
    return market.quantile_table(
        market.compare_schemes(years, project, sampling=read_sampling(options)), points
    )


@worksheet_function(CATEGORY, "=NPV_JUDGEMENT_ERROR(sample_years, 1350000, 20000)")
def npv_judgement_error(
    years: Years,
    capex: Capex,
    opex: Opex,
    rate: Rate = DEFAULT_RATE,
    scheme: SchemeName = "none",
    past_years: Annotated[
        Any, Numbers("How many past years the judgement rests on: 5, 10 and 30 if left out.")
    ] = None,
    **options: Unpack[LawOptions],
) -> pd.DataFrame:
    """The mean and spread of the error made by valuing a project on the years just before it. A positive
    error means that the value was overstated."""
    project = read_project(capex, opex, rate, scheme, options)
    spans = {} if past_years is None else {"past_years": past_years}
    return market.judgement_error(years, project, **spans, sampling=read_sampling(options))


@worksheet_function(CATEGORY, "=FLEET_BONUS({-310822;-95000;120000}, {2190;2540;2890})")
def fleet_bonus(
    npvs: Annotated[Floats, Numbers("Each farm's NPV without the bonus.", ("NPV", "Mean NPV"))],
    yearly_mwh: Annotated[Floats, Numbers("Each farm's output, MWh a year.", OUTPUT_HEADERS, along="npvs")],
    capacities: Annotated[
        Floats | None,
        Numbers("Each farm's MW. Left out: the share is of farms.", ("Capacity", "MW"), along="npvs"),
    ] = None,
    share: Annotated[float, Number("The share of the fleet that must break even.")] = DEFAULT_SHARE,
    rate: Rate = DEFAULT_RATE,
    *,
    bonus_years: Annotated[int, Whole("How long the bonus lasts.")] = market.Scheme.bonus_years,
) -> dict[str, float]:
    """The one bonus per MWh that lets a share of a fleet break even, and its total cost when every farm
    receives it."""
    found = market.fleet_bonus(npvs, yearly_mwh, capacities, share, rate, bonus_years=bonus_years)
    return {
        "Bonus": found.bonus,
        "Total cost": found.total_cost,
        "Discounted cost": found.discounted_cost,
        "Share breaking even": found.share_breaking_even,
    }
