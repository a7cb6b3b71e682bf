"""Tables of payouts and prices, with the headers that users see."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from windcore import checks
from windcore.errors import WindcoreError
from windcore.hedging.contracts import Contract
from windcore.hedging.drift import Drift
from windcore.hedging.history import FEWEST_RUNS, term, trailing_means, unbroken_runs, yearly_values
from windcore.hedging.laws import History, Law
from windcore.hedging.outlook import struck_on_expected
from windcore.hedging.payouts import payout_law
from windcore.hedging.pricing import DEFAULT_YEARS, price
from windcore.hedging.rules import DEFAULT_RULE, PRINCIPLES, Rule, equivalent_loading
from windcore.hedging.workload import check_workload


def with_strike(contract: Contract, strike: float) -> Contract:
    """The same contract at another strike. A collar moves whole: `strike` is its put strike."""
    if contract.call_strike is None:
        return replace(contract, strike=strike)
    return replace(contract, strike=strike, call_strike=strike + (contract.call_strike - contract.strike))


def price_grid(
    contract: Contract,
    law: Law,
    strikes: ArrayLike,
    terms: ArrayLike,
    rule: Rule = DEFAULT_RULE,
    *,
    keep_call_strike: bool = False,
    relative: bool = False,
) -> pd.DataFrame:
    """The premium at each strike (rows) and term in years (columns).

    A term of which a history has too few runs, or over which a drift runs out, is NaN, unless it is the shortest.

    Args:
        contract, law, rule: as in `price`.
        strikes: in the index's unit or, if `relative`, as percentages of each term's expected level.
        terms: in years.
        keep_call_strike: whether a collar's call strike stays; if not, the collar moves whole and keeps its width.
        relative: whether the strikes are such percentages.
    """
    levels = checks.column("strikes", strikes)
    columns = [term(years) for years in checks.column("terms", terms)]
    check_workload("cells in the grid", levels.size * len(columns), law, max(columns))
    contracts = [
        replace(contract, strike=level) if keep_call_strike else with_strike(contract, level)
        for level in levels
    ]
    too_long = set()
    if isinstance(law, History) and rule.name != "pure":
        too_long = {years for years in columns if len(unbroken_runs(law.values, years)) < FEWEST_RUNS}
    elif isinstance(law, Drift):
        too_long = set(filter(law.runs_out, columns))
    too_long.discard(min(columns))

    def premium(each: Contract, years: int) -> float:
        return price(struck_on_expected(each, law, years) if relative else each, law, rule, years)

    premiums = [
        [np.nan if years in too_long else premium(each, years) for years in columns] for each in contracts
    ]
    return pd.DataFrame(premiums, pd.Index(levels, name="Strike"), pd.Index(columns, name="Years"))


def payoff_table(contract: Contract, levels: ArrayLike | None = None, premium: float = 0) -> pd.DataFrame:
    """Index | Payout | Net of premium | Hedged index, the last being the index plus the net payout.

    The default levels run 30% either side of the strike, and take in every kink of the payout.

    Args:
        contract: the payout.
        levels, premium: in the index's unit.
    """
    if levels is None:
        reach = 0.3 * abs(contract.strike) or 1.0
        levels = np.unique(np.append(contract.strike + reach * np.arange(-15, 16) / 15, contract.kinks()))
    index = checks.column("levels", levels)
    payouts = contract.payout(index)
    net = payouts - checks.number("premium", premium)
    return pd.DataFrame(
        {"Index": index, "Payout": payouts, "Net of premium": net, "Hedged index": index + net}
    )


def burn_table(
    index: ArrayLike, contract: Contract, years: int = DEFAULT_YEARS, premium: float = 0
) -> pd.DataFrame:
    """Year | Index | Payout | Net of premium | Hedged index | Term mean payout.

    The last column is the mean payout of the `years` that end in that row. It is NaN where they are not all
    there, as is every figure of a year left out.

    Args:
        index: as in `fit_law`.
        contract: the payout.
        years: the term, from 1 to 50.
        premium: a year, in the index's unit.
    """
    record = yearly_values(index)
    payouts = contract.payout(record)
    net = payouts - checks.number("premium", premium)
    return pd.DataFrame(
        {
            "Year": record.index,
            "Index": record.to_numpy(),
            "Payout": payouts,
            "Net of premium": net,
            "Hedged index": record.to_numpy() + net,
            "Term mean payout": trailing_means(payouts, term(years)),
        }
    )


def equivalent_loadings(
    contract: Contract, law: Law, premium: float, years: int = DEFAULT_YEARS
) -> pd.DataFrame:
    """Principle | Loading | Note: the loading that gives `premium`, or NaN and the reason why none does.

    Args:
        contract, law, years: as in `price`.
        premium: a year, in the index's unit.
    """
    premium, payouts = checks.number("premium", premium), payout_law(contract, law, years)
    rows = []
    for principle in PRINCIPLES:
        try:
            loading, note = equivalent_loading(principle, premium, payouts), ""
        except WindcoreError as error:
            loading, note = np.nan, str(error)
        rows.append((principle.replace("_", " ").capitalize(), loading, note))
    return pd.DataFrame(rows, columns=["Principle", "Loading", "Note"])
