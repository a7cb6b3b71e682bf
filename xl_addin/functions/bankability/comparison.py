"""What a hedge does for the loan."""

import pickle
from dataclasses import replace
from typing import Annotated, Any, Unpack
from weakref import WeakValueDictionary

import pandas as pd

from windcore import DEFAULT_SEED, bankability, finance, hedging
from windcore.bankability.choices import COMPARISONS, DEFAULT_PATHS, MEASURES
from windcore.checks import Floats
from windcore.errors import InputError, RowError
from windcore.hedging.rules import DEFAULT_CONFIDENCE, tail_probability
from xl_addin.cells import Choice, Flag, Number, Numbers, Table, Text, Whole
from xl_addin.declaration import Sample, worksheet_function
from xl_addin.functions.common_terms import Seed, among
from xl_addin.functions.finance.project import (
    FARM,
    Budget,
    Costs,
    Depreciation,
    Insurance,
    Loans,
    Prices,
    Provisions,
    Rows,
    Settings,
    YearlyTables,
)
from xl_addin.functions.hedging.terms import (
    Cap,
    ChargeOptions,
    ContractName,
    Index,
    Method,
    RuleOptions,
    StrikeOptions,
    is_relative,
    read_charges,
    read_contract,
    read_rule,
)

CATEGORY = "The hedge and the bank"
_FEWEST_POINTS = 0.25
_QUICK = '{"paths",200}'
_in_use: WeakValueDictionary[object, Any] = WeakValueDictionary()
"""Scenarios that a caller still holds, as the Bank study does while it searches."""

SAMPLE_HEDGES = Sample(
    "sample_hedges",
    "A put for the whole loan, and a five-year swap",
    lambda: pd.DataFrame({"Contract": ["put", "swap"], "Strike": [92, 100], "Years": [18, 5]}),
)

Hedges = Annotated[
    Rows,
    Table(
        "A row for each hedge. Headers: contract, then any of name, strike, call strike, cap, notional (1 is all P50 "
        "sales), years (by default the loan's), renew, premium (a quote in points, charges included).",
        {
            "name": Text(""),
            "contract": Choice("", hedging.KINDS),
            **{column: Number("") for column in ("strike", "call_strike", "cap", "notional", "premium")},
            "years": Whole(""),
            "renew": Flag(""),
        },
        required=["contract"],
    ),
]


class BankOptions(RuleOptions, ChargeOptions, total=False):
    method: Method
    confidence: Annotated[
        float, Number("The share of scenarios in which the covenant must always hold; 0.9 by default.")
    ]
    covenant: Annotated[float, Number("The lowest DSCR allowed; by default the project's covenant_dscr.")]
    basis_risk: Annotated[
        float,
        Number(
            "The deviation of a year's output about what the index predicts, in points; by default the "
            "uncertainty budget's, or 3 with no budget."
        ),
    ]
    yield_error: Annotated[
        float,
        Number(
            "The deviation of the P50's own error, which lasts for life, in points; by default the "
            "uncertainty budget's, or 0 with no budget."
        ),
    ]
    hedge_ratio: Annotated[
        float, Number("Points of output for each point of index, as BASIS_RISK gives it; 1 by default.")
    ]
    seller_confidence: Annotated[
        float, Number("The chance that the seller does not lose over the term; 0.65 by default.")
    ]
    paths: Annotated[int, Whole("How many scenarios to simulate: 5,000 by default, 50,000 at most.")]
    seed: Seed


class CaseOptions(BankOptions, StrikeOptions, total=False):
    pass


class ComparisonOptions(CaseOptions, total=False):
    sizing: Annotated[
        str,
        Choice(
            "none: all cases at the planned debt, the quickest. carried: each at its most debt for one risk of a "
            "breach. sculpted: each at the term sheet's debt. both, the default: a summary of the three.",
            COMPARISONS,
        ),
    ]


def _setting(
    index: pd.Series, tables: tuple[Any, ...], options: BankOptions
) -> tuple["bankability.Lives", "bankability.Lender", "bankability.Seller"]:
    lender = bankability.Lender(**among(options, "confidence", "covenant"))
    chance = tail_probability("seller_confidence", options.get("seller_confidence", DEFAULT_CONFIDENCE))
    seller = bankability.Seller(read_rule(chance, options), read_charges(options))
    project, errors = finance.project_from_tables(*tables), among(options, "basis_risk", "yield_error")
    for name, points in errors.items():
        if 0 < points < _FEWEST_POINTS:
            raise InputError(
                f"{name} is in points, and {points:g} looks like a fraction: give {100 * points:g}"
            )
    request = (
        project,
        hedging.fit_law(index, options.get("method", "normal")),
        replace(bankability.Basis.of(project), **errors, **among(options, "hedge_ratio")),
        options.get("paths", DEFAULT_PATHS),
        options.get("seed", DEFAULT_SEED),
    )
    key = (project, pickle.dumps(request[1:]))
    lives = _in_use[key] = _in_use.get(key) or bankability.simulate_lives(*request)
    return lives, lender, seller


def _cases(
    index: pd.Series, rows: Rows, tables: tuple[Any, ...], options: CaseOptions
) -> "list[bankability.Case]":
    hedges = []
    for position, row in enumerate(map(dict, rows)):
        try:
            given = (row.pop(name, None) for name in ("contract", "strike", "cap", "call_strike"))
            kind, strike, cap, call_strike = given
            terms = read_contract(kind, strike, cap, call_strike, index)
            hedges.append(bankability.Hedge(terms, **row, on_expected=is_relative(options)))
        except InputError as error:
            raise RowError("hedges", position, str(error)) from None
    lives, lender, seller = _setting(index, tables, options)
    return bankability.compare_hedges(lives, hedges, lender, seller)


def simulated_cases(index: pd.Series, hedges: Rows, **read: Any) -> "list[bankability.Case]":
    """The cases behind HEDGE_COMPARISON, HEDGE_LAWS and HEDGE_BREACHES, from their arguments by name."""
    names = "settings prices budget loans costs depreciation provisions insurance yearly"
    return _cases(index, hedges, tuple(read.pop(name, None) for name in names.split()), read)  # type: ignore[arg-type]


@worksheet_function(CATEGORY, f"=HEDGE_COMPARISON(sample_index, sample_hedges, {FARM}, {_QUICK})")
def hedge_comparison(
    index: Index,
    hedges: Hedges,
    settings: Settings,
    prices: Prices,
    budget: Budget,
    loans: Loans = None,
    costs: Costs = None,
    depreciation: Depreciation = None,
    provisions: Provisions = None,
    insurance: Insurance = None,
    yearly: YearlyTables = None,
    **options: Unpack[ComparisonOptions],
) -> pd.DataFrame:
    """A project unhedged and under each hedge: equity IRR and NPV, minimum DSCR, the chance of a covenant breach, the
    debt capacity, and whether the hedge brings more than it costs. The project is given as to FINANCE_MODEL.

    Compare at one debt (sizing none) or at one risk (carried): the default table's chance of a breach and its two net
    gains are for three different loans. A net gain is the change in mean equity NPV, and a downside the value
    reached in `confidence` of the scenarios. The errors and outages are those of the project's uncertainty budget,
    and its own hedge is left out. A figure that a case does not have is left empty.
    """
    tables = (settings, prices, budget, loans, costs, depreciation, provisions, insurance, yearly)
    return bankability.comparison_table(_cases(index, hedges, tables, options), options.get("sizing", "both"))


@worksheet_function(CATEGORY, f'=HEDGE_LAWS("equity_irr", sample_index, sample_hedges, {FARM}, {_QUICK})')
def hedge_laws(
    measure: Annotated[str, Choice("equity_irr, equity_npv or minimum_dscr.", MEASURES)],
    index: Index,
    hedges: Hedges,
    settings: Settings,
    prices: Prices,
    budget: Budget,
    loans: Loans = None,
    costs: Costs = None,
    depreciation: Depreciation = None,
    provisions: Provisions = None,
    insurance: Insurance = None,
    yearly: YearlyTables = None,
    **options: Unpack[CaseOptions],
) -> pd.DataFrame:
    """The distribution of the equity IRR, the equity NPV or the minimum DSCR, from P99 to P1, under each hedge."""
    tables = (settings, prices, budget, loans, costs, depreciation, provisions, insurance, yearly)
    return bankability.law_table(_cases(index, hedges, tables, options), measure)


@worksheet_function(CATEGORY, f"=HEDGE_BREACHES(sample_index, sample_hedges, {FARM}, {_QUICK})")
def hedge_breaches(
    index: Index,
    hedges: Hedges,
    settings: Settings,
    prices: Prices,
    budget: Budget,
    loans: Loans = None,
    costs: Costs = None,
    depreciation: Depreciation = None,
    provisions: Provisions = None,
    insurance: Insurance = None,
    yearly: YearlyTables = None,
    **options: Unpack[CaseOptions],
) -> pd.DataFrame:
    """The chance of having breached the covenant by each year of the loan, unhedged and under each hedge.
    It shows what happens when a cover ends before the loan does."""
    tables = (settings, prices, budget, loans, costs, depreciation, provisions, insurance, yearly)
    return bankability.breach_table(_cases(index, hedges, tables, options))


class SearchOptions(BankOptions, total=False):
    years: Annotated[int, Whole("The hedge's term; by default the loan's.")]
    renew: Annotated[bool, Flag("Buy the hedge again at the same price until the loan is repaid.")]
    cap: Cap
    width: Annotated[float, Number("How far a collar's call strike lies above its put strike; 1 by default.")]
    max_notional: Annotated[float, Number("The most to hedge, as a fraction of the P50 sales; 1 by default.")]
    strikes: Annotated[
        Floats,
        Numbers("The strikes to try; by default whole points, from 2.5 deviations under the mean to 1 over."),
    ]


@worksheet_function(CATEGORY, f'=CHEAPEST_HEDGE(sample_index, "swap", {FARM}, {_QUICK})')
def cheapest_hedge(
    index: Index,
    contract: ContractName,
    settings: Settings,
    prices: Prices,
    budget: Budget,
    loans: Loans = None,
    costs: Costs = None,
    depreciation: Depreciation = None,
    provisions: Provisions = None,
    insurance: Insurance = None,
    yearly: YearlyTables = None,
    **options: Unpack[SearchOptions],
) -> dict[str, float | str | None]:
    """The strike and notional of least expected cost that keep the covenant every year, at the confidence given. It
    says so when no hedge is needed, and when none will do."""
    terms = read_contract(contract, None, options.get("cap"))
    if contract == "collar":
        terms = hedging.collar_of_width(terms.strike, options.get("width", 1), terms.cap)
    from windcore.bankability.cover import check_notional

    notional = check_notional("max_notional", options.get("max_notional", 1))
    widest = bankability.Hedge(terms, notional, **among(options, "years", "renew"))
    tables = (settings, prices, budget, loans, costs, depreciation, provisions, insurance, yearly)
    lives, lender, seller = _setting(index, tables, options)
    found = bankability.cheapest_hedge(lives, widest, lender, seller, options.get("strikes"))
    return {
        "Result": found.words,
        "Covenant met": found.met,
        "Strike": found.hedge.contract.strike if found.hedge else None,
        "Notional": found.hedge.notional if found.hedge else None,
        "Commercial premium, points a year": found.premium,
        "Commercial premium, money a year": found.yearly_premium,
        "Expected cost, present value": found.expected_cost,
        "Chance of a breach": found.breach_chance,
        "Chance of a breach, unhedged": found.unhedged_breach_chance,
    }
