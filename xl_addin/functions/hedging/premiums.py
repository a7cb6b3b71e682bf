"""Premiums of puts, calls, swaps and collars on a yearly index."""

from typing import Annotated, Unpack

import pandas as pd

from windcore import DEFAULT_SEED, hedging
from windcore.checks import Floats
from windcore.hedging.history import require_one_unit, require_points
from windcore.samples import la_haute_borne_hourly
from windcore.wind import production_index
from xl_addin.cells import Number, Numbers, Whole
from xl_addin.declaration import Sample, worksheet_function
from xl_addin.functions.common_terms import Seed
from xl_addin.functions.hedging.terms import (
    CALL_STRIKE,
    PUT_STRIKE,
    STRIKE,
    AnyStrike,
    CallStrike,
    Cap,
    ChargeOptions,
    Confidence,
    ContractName,
    ContractOptions,
    Index,
    Method,
    PastIndex,
    Strike,
    StrikeOptions,
    Years,
    is_relative,
    read_charges,
    read_contract,
    read_deal,
    read_rule,
    require_percentages,
)

CATEGORY = "Contracts"

OptionalConfidence = Annotated[
    float | None,
    Number("The chance that the seller does not lose over the term. Left out: the pure premium."),
]
Premium = Annotated[float, Number("The yearly premium, in the index's unit.")]


def _sample_index() -> pd.DataFrame:
    speeds = la_haute_borne_hourly()
    return production_index(speeds.index, speeds).table[["Year", "Index"]]


SAMPLE_INDEX = Sample(
    "sample_index", "La Haute Borne's production index, 1999-2019: Year | Index", _sample_index
)


@worksheet_function(CATEGORY, '=PUT_PREMIUM(sample_index, 100, 15, "normal", 3, 0.65)')
def put_premium(
    index: Index,
    strike: Strike = STRIKE,
    cap: Cap = None,
    method: Method = "normal",
    years: Years = 3,
    confidence: OptionalConfidence = None,
    **options: Unpack[StrikeOptions],
) -> float:
    """The yearly premium of a put, in points. Without a confidence it is the expected payout; with one, the fee that
    gives the seller that chance of not losing over the term, and never less than the expected payout.

    The default method, normal, assumes that the index stays at the record's mean. Real records drift, and its puts
    have paid 1.4 to 2.5 times their pure premium: choose drift, and see INDEX_BACKTEST.
    """
    terms, law = read_deal(index, method, years, options, "put", strike, cap)
    return hedging.price(terms, law, read_rule(confidence, options), years)


@worksheet_function(CATEGORY, '=CALL_PREMIUM(sample_index, 105, 15, "burn")')
def call_premium(
    index: Index,
    strike: Strike = STRIKE,
    cap: Cap = None,
    method: Method = "normal",
    years: Years = 3,
    confidence: OptionalConfidence = None,
    **options: Unpack[StrikeOptions],
) -> float:
    """The yearly premium of a call, which pays the index's excess over the strike. Priced as PUT_PREMIUM."""
    terms, law = read_deal(index, method, years, options, "call", strike, cap)
    return hedging.price(terms, law, read_rule(confidence, options), years)


@worksheet_function(CATEGORY, '=SWAP_LOADING(sample_index, 100, 20, "normal", 5, 0.65)')
def swap_loading(
    index: Index,
    strike: Strike = STRIKE,
    cap: Cap = None,
    method: Method = "normal",
    years: Years = 3,
    confidence: Confidence = 0.65,
    **options: Unpack[StrikeOptions],
) -> float:
    """The yearly fee of a swap, in points, that gives the seller the stated chance of not losing over the term.
    It is never less than the expected payout. The buyer receives the strike less the index."""
    terms, law = read_deal(index, method, years, options, "swap", strike, cap)
    return hedging.price(terms, law, read_rule(confidence, options), years)


@worksheet_function(CATEGORY, "=COLLAR_LOADING(sample_index, 99.5, 100.5)")
def collar_loading(
    index: Index,
    put_strike: Annotated[float, Number("The index below which the seller pays the buyer.")] = PUT_STRIKE,
    call_strike: CallStrike = CALL_STRIKE,
    cap: Cap = None,
    method: Method = "normal",
    years: Years = 3,
    confidence: Confidence = 0.65,
    **options: Unpack[StrikeOptions],
) -> float:
    """The yearly fee of a collar, in points, by the rule of SWAP_LOADING. Nothing is paid between the strikes.
    A negative fee means that the strikes alone more than pay the seller."""
    terms, law = read_deal(index, method, years, options, "collar", put_strike, cap, call_strike)
    return hedging.price(terms, law, read_rule(confidence, options), years)


@worksheet_function(CATEGORY, "=COLLAR_PUT_STRIKE(sample_index, 100.5)")
def collar_put_strike(
    index: Index,
    call_strike: CallStrike = CALL_STRIKE,
    cap: Cap = None,
    method: Method = "normal",
    years: Years = 3,
    confidence: Confidence = 0.65,
    **options: Unpack[StrikeOptions],
) -> float:
    """The highest put strike at which a collar needs no fee: the classic collar. At most the call strike."""
    terms, law = read_deal(index, method, years, options, "collar", call_strike, cap, call_strike)
    found = hedging.fee_free_put_strike(law, terms.strike, cap, read_rule(confidence, options), years)
    return found * call_strike / terms.strike if is_relative(options) else found


@worksheet_function(CATEGORY, '=HEDGE_QUOTE(sample_index, "put", 100)')
def hedge_quote(
    index: Index,
    contract: ContractName = "put",
    strike: AnyStrike = None,
    cap: Cap = None,
    method: Method = "normal",
    years: Years = 3,
    confidence: Confidence = 0.65,
    **options: Unpack[ContractOptions],
) -> dict[str, float]:
    """Any contract's yearly premium and its parts, in points: expected payout, risk margin, the deviation of
    the mean yearly payout over the term, and the chance that the seller does not lose."""
    terms, law = read_deal(index, method, years, options, contract, strike, cap, options.get("call_strike"))
    found = hedging.quote(terms, law, read_rule(confidence, options), years)
    return {
        "Premium": found.premium,
        "Expected payout": found.expected_payout,
        "Risk margin": found.risk_margin,
        "Deviation of the mean payout": found.deviation,
        "Chance the seller does not lose": found.seller_gain_probability,
    }


class GridOptions(StrikeOptions, ChargeOptions, total=False):
    width: Annotated[float, Number("How far a collar's call strike lies above each strike; 1 by default.")]
    call_strike: Annotated[float, Number("One call strike for every collar, in place of a width.")]
    revenue: Annotated[
        float, Number("Yearly revenue at P50. With it, the grid holds commercial premiums in its currency.")
    ]


@worksheet_function(CATEGORY, '=CONTRACT_GRID(sample_index, {90;95;100}, {1,3,5}, "put")', blank=True)
def contract_grid(
    index: Index,
    strikes: Annotated[Floats, Numbers("A strike for each row; for a collar, its put strike.", ("Strike",))],
    terms: Annotated[Floats, Numbers("A term in years for each column.", ("Years", "Term"))],
    contract: ContractName = "put",
    cap: Cap = None,
    method: Method = "normal",
    confidence: Confidence = 0.65,
    **options: Unpack[GridOptions],
) -> pd.DataFrame:
    """Yearly premiums by strike and term, in one call: Strike | 1 year | 3 years... In points, or as billed
    with the revenue option. Under burn, a term too long for the record is left empty."""
    relative = is_relative(options)
    if relative:
        require_percentages(strikes)
    else:
        require_one_unit(index, strikes)
    first = read_contract(contract, strikes[0], cap, options.get("call_strike", strikes[0]))
    if contract == "collar" and "call_strike" not in options:
        first = hedging.collar_of_width(strikes[0], options.get("width", 1), cap)
    law, rule = hedging.fit_law(index, method), read_rule(confidence, options)
    grid = hedging.price_grid(
        first, law, strikes, terms, rule, keep_call_strike="call_strike" in options, relative=relative
    )
    charges = read_charges(options)
    if "revenue" in options:
        require_points(index, "a billed premium needs", "leave out the revenue")
        grid = grid.map(
            lambda points: hedging.commercial_premium(points, options["revenue"], charges).total,
            na_action="ignore",
        )
    return grid.rename(columns=lambda years: "1 year" if years == 1 else f"{years} years").reset_index()


@worksheet_function(CATEGORY, '=PAYOFF_TABLE("put", 100, 10, 3.2, {80;90;100;110})')
def payoff_table(
    contract: ContractName = "put",
    strike: AnyStrike = None,
    cap: Cap = None,
    premium: Premium = 0,
    levels: Annotated[
        Floats | None,
        Numbers("The index of each row. By default, 30% either side of the strike.", ("Index",)),
    ] = None,
    *,
    call_strike: CallStrike = CALL_STRIKE,
) -> pd.DataFrame:
    """What a contract pays its buyer at each level of the index: Index | Payout | Net of premium | Hedged
    index."""
    return hedging.payoff_table(read_contract(contract, strike, cap, call_strike), levels, premium)


@worksheet_function(CATEGORY, '=BURN_TABLE(sample_index, "put", 100, 15, 3, 4.3)', blank=True)
def burn_table(
    index: PastIndex,
    contract: ContractName = "put",
    strike: AnyStrike = None,
    cap: Cap = None,
    years: Years = 3,
    premium: Premium = 0,
    *,
    call_strike: CallStrike = CALL_STRIKE,
) -> pd.DataFrame:
    """What a contract would have paid, year by year: Year | Index | Payout | Net of premium | Hedged index |
    Term mean payout. The last is the mean over the unbroken term that ends in that year."""
    return hedging.burn_table(index, read_contract(contract, strike, cap, call_strike, index), years, premium)


@worksheet_function(CATEGORY, '=EQUIVALENT_LOADINGS(sample_index, 4.3, "put", 100)', blank=("Loading",))
def equivalent_loadings(
    index: Index,
    premium: Premium,
    contract: ContractName = "put",
    strike: AnyStrike = None,
    cap: Cap = None,
    method: Method = "normal",
    years: Years = 3,
    *,
    call_strike: CallStrike = CALL_STRIKE,
) -> pd.DataFrame:
    """The loading that gives a premium under the expected-value, deviation, variance, Wang and Esscher
    principles: Principle | Loading | Note. Where a principle cannot give it, the note says why."""
    terms = read_contract(contract, strike, cap, call_strike, index)
    return hedging.equivalent_loadings(terms, hedging.fit_law(index, method), premium, years)


@worksheet_function(
    CATEGORY, '=PREMIUM_BOOTSTRAP(sample_index, "put", 100, 15, "burn", 3, 0.65, {"resamples",200})'
)
def premium_bootstrap(
    index: Index,
    contract: ContractName = "put",
    strike: AnyStrike = None,
    cap: Cap = None,
    method: Method = "normal",
    years: Years = 3,
    confidence: Confidence = 0.65,
    *,
    level: Annotated[float, Number("The share of resampled premiums between Low and High.")] = 0.9,
    resamples: Annotated[
        int | None, Whole("How many records to draw: 1,000 by default, 200 for kernel and student.")
    ] = None,
    seed: Seed = DEFAULT_SEED,
    **options: Unpack[ContractOptions],
) -> dict[str, float]:
    """How far a premium moves when the record's years are redrawn: the premium, its standard error, and an
    interval. Twenty years of data do not fix a price."""
    terms, _ = read_deal(index, method, years, options, contract, strike, cap, options.get("call_strike"))
    found = hedging.bootstrap_price(
        index,
        terms,
        method,
        read_rule(confidence, options),
        years,
        level=level,
        resamples=resamples,
        seed=seed,
    )
    return {
        "Premium": found.price,
        "Standard error": found.standard_error,
        "Low": found.low,
        "High": found.high,
        "Level": found.level,
        "Resamples": found.prices.size,
    }
