"""One contract on many farms: its premium, each farm's share, the seller's risk and a year's settlement."""

from typing import Annotated, Any, Unpack

import pandas as pd

from windcore import DEFAULT_SEED
from windcore.checks import Floats
from windcore.errors import InputError
from windcore.hedging import portfolio
from windcore.hedging.portfolio.settlement import BASES
from windcore.remembering import remembers_last
from windcore.samples.portfolio import portfolio_indexes
from xl_addin.cells import Choice, Matrix, Number
from xl_addin.cells.farms import ByFarm, FarmNames
from xl_addin.declaration import Sample, worksheet_function
from xl_addin.functions.common_terms import Seed
from xl_addin.functions.hedging.terms import (
    CALL_STRIKE,
    AnyStrike,
    CallStrike,
    Cap,
    Confidence,
    ContractName,
    ContractOptions,
    Method,
    Years,
    is_relative,
    read_contract,
    read_percentages,
    read_rule,
)

CATEGORY = "Portfolios"

SAMPLE_FARMS = Sample(
    "sample_farms",
    "Six yearly indexes of unequal length, under a Year column",
    lambda: portfolio_indexes().reset_index(),
)

Indexes = Annotated[
    pd.DataFrame,
    Matrix(
        "A column of yearly index values for each farm, with names on top and a Year column if you have "
        "them. A blank is a year left out.",
        yearly=True,
    ),
]
Weights = Annotated[
    Floats,
    ByFarm(
        "Each farm's size, in any one unit (MW, MWh, revenue): in the order of the columns, or beside its name.",
        ("Weight", "Revenue"),
    ),
]
Shrinkage = Annotated[
    float | None,
    Number("How far correlations are drawn towards their mean, from 0 to 1. Estimated by default."),
]


class PortfolioOptions(ContractOptions, total=False):
    strike: AnyStrike
    put_strike: Annotated[float, Number("Another name for the strike of a put or a collar.")]
    cap: Annotated[float, Number("The most that each farm's contract pays in one year, either way.")]
    shrinkage: Shrinkage
    standard_error: Annotated[
        float,
        Number(
            "The simulation error to aim for; by default 0.03% of the farms' deviation, about 0.002 points."
        ),
    ]
    seed: Seed


_COARSE = 0.01


def _new_hedge(
    indexes: pd.DataFrame,
    weights: Floats,
    contract: str,
    method: str,
    years: int,
    confidence: float,
    options: PortfolioOptions,
) -> "portfolio.PortfolioHedge":
    if "strike" in options and "put_strike" in options:
        raise InputError("options: give strike or put_strike, not both")
    farms = portfolio.fit_portfolio(indexes, weights, method, options.get("shrinkage"))
    strike = options.get("strike", options.get("put_strike"))
    given = (contract, strike, options.get("cap"), options.get("call_strike"))
    if is_relative(options):
        terms = farms.struck_on_expected(read_percentages(*given), years)
    else:
        terms = read_contract(*given, indexes)
    rule = read_rule(confidence, options)
    error, seed = options.get("standard_error"), options.get("seed", DEFAULT_SEED)
    return portfolio.PortfolioHedge(farms, terms, rule, years, error, seed)


_kept_hedge = remembers_last(_new_hedge)


def _hedge(*arguments: Any) -> "portfolio.PortfolioHedge":
    """The last one is kept if its draws are few, since a sheet asks the same hedge for several tables."""
    *_, options = arguments
    is_coarse = (options.get("standard_error") or 0) >= _COARSE
    return (_kept_hedge if is_coarse else _new_hedge)(*arguments)


@worksheet_function(
    CATEGORY, '=PORTFOLIO_LOADING(sample_farms, {8,8,20,12,15,10}, "collar", "normal", 3, 0.65)'
)
def portfolio_loading(
    indexes: Indexes,
    weights: Weights,
    contract: ContractName = "collar",
    method: Method = "normal",
    years: Years = 3,
    confidence: Confidence = 0.65,
    **options: Unpack[PortfolioOptions],
) -> float:
    """The yearly fee, in points, for one contract on every farm. It prices the weighted sum of each farm's own
    payout, not the payout of the pooled index. PORTFOLIO_SUMMARY gives its standard error."""
    return _hedge(indexes, weights, contract, method, years, confidence, options).quote.premium


@worksheet_function(CATEGORY, '=PORTFOLIO_SUMMARY(sample_farms, {8,8,20,12,15,10}, "put")')
def portfolio_summary(
    indexes: Indexes,
    weights: Weights,
    contract: ContractName = "collar",
    method: Method = "normal",
    years: Years = 3,
    confidence: Confidence = 0.65,
    **options: Unpack[PortfolioOptions],
) -> dict[str, float | None]:
    """A portfolio's premium beside that of the farms hedged alone and that of a contract on the pooled index, with
    the simulation's standard error and the shrinkage of the correlations."""
    hedge = _hedge(indexes, weights, contract, method, years, confidence, options)
    found, correlation = portfolio.diversification(hedge), hedge.portfolio.correlation
    return {
        "Premium": found.premium,
        "Expected payout": hedge.quote.expected_payout,
        "Farms hedged alone": found.alone,
        "Saving": found.saving,
        "Premium on the pooled index": found.pooled,
        "Gap to the pooled index": found.pooling_gap,
        "Expected payout on the pooled index": found.pooled_expected_payout,
        "Standard error": hedge.quote.standard_error,
        "Paths": hedge.quote.paths,
        "Shrinkage": None if correlation is None else correlation.shrinkage,
    }


@worksheet_function(
    CATEGORY,
    "=PORTFOLIO_ALLOCATION(sample_farms, {8,8,20,12,15,10})",
    blank=("Alone", "In the pool", "Saving", "Portfolio without it", "Effect of joining"),
)
def portfolio_allocation(
    indexes: Indexes,
    weights: Weights,
    contract: ContractName = "collar",
    method: Method = "normal",
    years: Years = 3,
    confidence: Confidence = 0.65,
    **options: Unpack[PortfolioOptions],
) -> pd.DataFrame:
    """Each farm's premium alone and in the pool, its share of the portfolio's premium, and that premium without it.

    The columns are Farm | Weight | Alone | In the pool | Saving | Share of premium | Portfolio without it | Effect of
    joining. Alone, In the pool and Saving are in points of the farm's own revenue; the last three, of the portfolio's.
    """
    return portfolio.allocation(_hedge(indexes, weights, contract, method, years, confidence, options))


@worksheet_function(CATEGORY, "=PORTFOLIO_CHANGE(sample_farms, {0,8,20,12,15,10}, {8,8,20,12,15,10})")
def portfolio_change(
    indexes: Indexes,
    weights: Weights,
    new_weights: Annotated[
        Floats,
        ByFarm(
            "The weights afterwards, in the same unit; 0 for a farm that is not in.",
            ("New weight", "New revenue", "Weight"),
        ),
    ],
    contract: ContractName = "collar",
    method: Method = "normal",
    years: Years = 3,
    confidence: Confidence = 0.65,
    **options: Unpack[PortfolioOptions],
) -> pd.DataFrame:
    """The premium before and after farms are added, removed or resized: Case | Farms | Total weight | Premium |
    Weighted premium. The last is an amount a year when the weights are P50 revenues."""
    hedge = _hedge(indexes, weights, contract, method, years, confidence, options)
    return portfolio.weight_change(hedge, weights, new_weights)


@worksheet_function(CATEGORY, '=PORTFOLIO_RISK(sample_farms, {8,8,20,12,15,10}, "swap")')
def portfolio_risk(
    indexes: Indexes,
    weights: Weights,
    contract: ContractName = "collar",
    method: Method = "normal",
    years: Years = 3,
    confidence: Confidence = 0.65,
    level: Annotated[
        float, Number("The probability of the value at risk and the expected shortfall.")
    ] = 0.99,
    **options: Unpack[PortfolioOptions],
) -> pd.DataFrame:
    """The seller's risk net of premiums, in points, over one year and over the term: Years | Expected gain | Chance of
    a loss | Value at risk | Expected shortfall."""
    return portfolio.seller_risk(
        _hedge(indexes, weights, contract, method, years, confidence, options), level
    )


@worksheet_function(CATEGORY, "=PORTFOLIO_CORRELATION(sample_farms)")
def portfolio_correlation(
    indexes: Indexes, shrinkage: Shrinkage = None, method: Method = "normal"
) -> pd.DataFrame:
    """The correlation matrix that the portfolio functions price with, after shrinkage, under the farms' names."""
    records = portfolio.farm_records(indexes)
    matrix = portfolio.farm_correlation(records, shrinkage, method).matrix
    return pd.DataFrame(matrix, records.columns, records.columns).reset_index(
        names="Farm", allow_duplicates=True
    )


@worksheet_function(CATEGORY, "=PORTFOLIO_LIKENESS(sample_farms, {8,8,20,12,15,10})")
def portfolio_likeness(
    indexes: Indexes, weights: Weights, shrinkage: Shrinkage = None, method: Method = "normal"
) -> dict[str, Any]:
    """How alike the farms are: their mean correlation, the closest pair, and the number of equal, independent farms
    that would diversify as much."""
    found = portfolio.likeness(indexes, weights, shrinkage, method)
    return {
        "Farms": found.farms,
        "Worth in independent farms": found.independent_farms,
        "Mean correlation": found.mean_correlation,
        "Closest pair": found.closest_pair and " and ".join(found.closest_pair),
        "Its correlation": found.closest_correlation,
        "Years shared by all": found.shared_years,
        "Their mean less the records'": found.shared_bias,
        "Shrinkage": found.shrinkage,
        "Pairs with too few shared years": found.unobserved_pairs,
    }


@worksheet_function(
    CATEGORY,
    '=PORTFOLIO_SETTLEMENT({120,80}, {1000000,1000000}, "put", 3)',
    blank=("Index", "Cancelled", "Next weight"),
)
def portfolio_settlement(
    outcomes: Annotated[
        Floats, ByFarm("Each farm's index for the year, alone or beside its name.", ("Index", "Outcome"))
    ],
    revenues: Annotated[
        Floats, ByFarm("Each farm's yearly P50 revenue, of which a point is 1%.", ("Revenue", "Weight"))
    ],
    contract: ContractName = "collar",
    premiums: Annotated[
        Floats | float,
        ByFarm(
            "The premium in points: one for all, one for each farm, or PORTFOLIO_ALLOCATION's table.",
            ("In the pool", "Premium"),
            blank=0,
        ),
    ] = 0,
    defaulted: Annotated[
        tuple[str | int, ...], FarmNames("The names, or the positions from 1, of the farms in default.")
    ] = (),
    basis: Annotated[
        str,
        Choice("farms: the seller pays what the farms are owed. pooled: it pays on the pooled index.", BASES),
    ] = "farms",
    *,
    strike: AnyStrike = None,
    call_strike: CallStrike = CALL_STRIKE,
    cap: Cap = None,
) -> pd.DataFrame:
    """One year's statement, in amounts received by each farm, the pooling entity and the seller: Party | Index |
    Premium | Settlement | Net | Cancelled | Next weight.

    A farm in default pays and receives nothing, and Cancelled shows what it would have had. The seller's commitment
    falls by its weight, and the other farms' amounts stand.
    """
    terms = read_contract(contract, strike, cap, call_strike, outcomes)
    return portfolio.settlement_statement(outcomes, revenues, terms, premiums, defaulted, basis)
