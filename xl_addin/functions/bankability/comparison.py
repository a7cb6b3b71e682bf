"""What a hedge does for the loan."""

from typing import Annotated, Any, Unpack

import pandas as pd

from windcore import DEFAULT_SEED, bankability, finance, hedging
from windcore.bankability.cover import check_notional
from windcore.bankability.lives import DEFAULT_PATHS
from windcore.bankability.tables import MEASURES
from windcore.checks import Floats
from windcore.errors import InputError, RowError
from windcore.hedging.rules import DEFAULT_CONFIDENCE, tail_probability
from xl_addin.cells import Choice, Flag, Number, Numbers, Table, Text, Whole
from xl_addin.declaration import Sample, worksheet_function
from xl_addin.functions.common_terms import Seed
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
    read_charges,
    read_contract,
    read_rule,
)

CATEGORY = "The hedge and the bank"
_QUICK = '{"paths",200}'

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
        float, Number("The share of lives in which the covenant must hold every year; 0.9 by default.")
    ]
    covenant: Annotated[float, Number("The lowest DSCR allowed; by default the project's covenant_dscr.")]
    basis_risk: Annotated[
        float,
        Number("The deviation of a year's output about what the index predicts, in points; 3 by default."),
    ]
    yield_error: Annotated[
        float, Number("The deviation of the P50's own error, which lasts for life, in points; 0 by default.")
    ]
    hedge_ratio: Annotated[
        float, Number("Points of output for each point of index, as BASIS_RISK gives it; 1 by default.")
    ]
    seller_confidence: Annotated[
        float, Number("The chance that the seller does not lose over the term; 0.65 by default.")
    ]
    paths: Annotated[int, Whole("How many lives to simulate: 5,000 by default, 50,000 at most.")]
    seed: Seed


def _given(options: BankOptions, *names: str) -> dict[str, Any]:
    return {name: value for name, value in options.items() if name in names}


def _setting(
    index: pd.Series, tables: tuple[Any, ...], options: BankOptions
) -> tuple[bankability.Lives, bankability.Lender, bankability.Seller]:
    lender = bankability.Lender(**_given(options, "confidence", "covenant"))
    chance = tail_probability("seller_confidence", options.get("seller_confidence", DEFAULT_CONFIDENCE))
    seller = bankability.Seller(read_rule(chance, options), read_charges(options))
    lives = bankability.simulate_lives(
        finance.project_from_tables(*tables),
        hedging.fit_law(index, options.get("method", "normal")),
        bankability.Basis(**_given(options, "basis_risk", "yield_error", "hedge_ratio")),
        options.get("paths", DEFAULT_PATHS),
        options.get("seed", DEFAULT_SEED),
    )
    return lives, lender, seller


def _cases(
    index: pd.Series, rows: Rows, tables: tuple[Any, ...], options: BankOptions
) -> list[bankability.Case]:
    hedges = []
    for position, row in enumerate(map(dict, rows)):
        try:
            given = (row.pop(name, None) for name in ("contract", "strike", "cap", "call_strike"))
            kind, strike, cap, call_strike = given
            terms = read_contract(kind, strike, cap, call_strike, index)
            hedges.append(bankability.Hedge(terms, **row))
        except InputError as error:
            raise RowError("hedges", position, str(error)) from None
    lives, lender, seller = _setting(index, tables, options)
    return bankability.compare_hedges(lives, hedges, lender, seller)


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
    **options: Unpack[BankOptions],
) -> pd.DataFrame:
    """A project unhedged and under each hedge: equity IRR and NPV, minimum DSCR, the chance of a covenant breach, the
    debt carried, and whether the hedge brings more than it costs. The project is given as to FINANCE_MODEL.

    A downside is the value reached in `confidence` of the lives. The debt is sized in two ways: sculpted to the
    project's target DSCR at its P-level, as a term sheet does, and carried with no breach at the confidence. Each has
    its own net gain, the change in mean equity NPV when both cases borrow that debt, and its own verdict. A figure
    that a case does not have is left empty.
    """
    tables = (settings, prices, budget, loans, costs, depreciation, provisions, insurance, yearly)
    return bankability.comparison_table(_cases(index, hedges, tables, options))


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
    **options: Unpack[BankOptions],
) -> pd.DataFrame:
    """The law of the equity IRR, the equity NPV or the minimum DSCR, from P99 to P1, unhedged and under each hedge."""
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
    **options: Unpack[BankOptions],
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
    notional = check_notional("max_notional", options.get("max_notional", 1))
    widest = bankability.Hedge(terms, notional, **_given(options, "years", "renew"))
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
