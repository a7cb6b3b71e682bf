"""The coming years, many contracts priced on them at once, and how such prices have fared."""

from typing import Annotated, Any, Unpack

import pandas as pd

from windcore import hedging
from windcore.errors import LimitError, RowError, WindcoreError
from windcore.hedging.history import term
from windcore.hedging.workload import check_workload
from xl_addin.cells import Choice, Number, Table, Text, Whole
from xl_addin.declaration import worksheet_function
from xl_addin.functions.hedging.terms import (
    AnyStrike,
    Confidence,
    ContractName,
    ContractOptions,
    Index,
    Method,
    StrikeOptions,
    Years,
    is_relative,
    read_deal,
    read_percentages,
    read_rule,
)

CATEGORY = "Contracts"


@worksheet_function(CATEGORY, "=INDEX_OUTLOOK(sample_index, 5)")
def index_outlook(
    index: Index,
    years: Years = 3,
    method: Annotated[
        str,
        Text(
            "The default, drift, lets the level wander on a fading slope. normal, lognormal, kernel, student and burn "
            "assume that it stays at the record's mean."
        ),
    ] = "drift",
) -> pd.DataFrame:
    """The level expected in each coming year, with its 80% range: Year | Expected | P90 | P10 | Term mean. The last
    is the expected level of a contract that ends in that year."""
    return hedging.index_outlook(index, years, method)


class BacktestOptions(ContractOptions, total=False):
    window: Annotated[int, Whole("The years that each case is fitted on; 15 by default.")]
    methods: Annotated[str, Text("The methods to test, with commas between: all by default.")]


@worksheet_function(CATEGORY, '=INDEX_BACKTEST(sample_index, "put", 100, , 3, 0.65)', blank=True)
def index_backtest(
    index: Index,
    contract: ContractName = "put",
    strike: AnyStrike = None,
    cap: Annotated[float | None, Number("The most paid in a year, in points. No limit by default.")] = None,
    years: Years = 3,
    confidence: Confidence = 0.65,
    **options: Unpack[BacktestOptions],
) -> pd.DataFrame:
    """How each method's price would have fared on the years that followed: how often the seller did not lose, the
    payouts over the pure premiums, and the share of years under P90.

    A case fits 15 years, rebased to 100, sells the contract, settles it on the next years, and moves on a year. The
    columns are Method | Cases | Seller safe | Paid / pure | Years under P90 | Independent cases | Seller safe, low |
    Seller safe, high | Mean premium | Mean payout | Note. A right price has Seller safe at the confidence, Paid /
    pure at 1, and 10% of years under P90. Low and high bound the true share of safe sales, at 90%. Paid / pure is
    empty for a swap or a collar.
    """
    terms = read_percentages(contract, strike, cap, options.get("call_strike"))
    methods = options["methods"].replace(";", ",").split(",") if "methods" in options else hedging.METHODS
    window, rule = options.get("window", 15), read_rule(confidence, options)
    return hedging.index_backtest(index, terms, rule, years, window, methods, is_relative(options))


_COLUMNS = {
    "name": Text(""),
    "contract": Choice("", hedging.KINDS),
    "strike": Number(""),
    "call_strike": Number(""),
    "method": Text(""),
}


@worksheet_function(
    CATEGORY,
    '=PREMIUM_TABLE(sample_index, {"Contract","Strike","Method";"put",95,"drift";"swap",100,"normal"})',
)
def premium_table(
    index: Index,
    contracts: Annotated[
        list[dict[str, Any]],
        Table(
            "A row for each contract, under the headers Contract and, where wanted, Name, Strike, Call strike and "
            "Method.",
            _COLUMNS,
            required=("contract",),
        ),
    ],
    cap: Annotated[float | None, Number("The most that each pays in a year. No limit by default.")] = None,
    method: Method = "normal",
    years: Years = 3,
    confidence: Confidence = 0.65,
    **options: Unpack[StrikeOptions],
) -> pd.DataFrame:
    """The yearly premiums of several contracts in one call, in points: Name | Premium | Expected payout | Risk margin.
    A row's own Method replaces the common one."""
    rule, years, rows = read_rule(confidence, options), term(years), []
    for position, row in enumerate(contracts):
        try:
            strikes = (row.get("strike"), cap, row.get("call_strike"))
            terms, law = read_deal(
                index, row.get("method", method), years, options, row["contract"], *strikes
            )
            check_workload("contracts", len(contracts), law, years)
            premium, pure = hedging.price(terms, law, rule, years), hedging.expected_payout(terms, law, years)
        except (RowError, LimitError):
            raise
        except WindcoreError as error:
            raise RowError("contracts", position, str(error)) from None
        rows.append((row.get("name", terms.describe()), premium, pure, premium - pure))
    return pd.DataFrame(rows, columns=["Name", "Premium", "Expected payout", "Risk margin"])
