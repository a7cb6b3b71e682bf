"""How each method's prices would have fared on the years that followed them."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from windcore import checks
from windcore.checks import Floats
from windcore.errors import InputError, LimitError, WindcoreError
from windcore.hedging.contracts import Contract
from windcore.hedging.drift import FEWEST_YEARS
from windcore.hedging.history import term, yearly_values
from windcore.hedging.laws import METHODS, fit_law, method_name
from windcore.hedging.outlook import exceeded, struck_on_expected
from windcore.hedging.payouts import expected_payout
from windcore.hedging.pricing import DEFAULT_YEARS, price
from windcore.hedging.rules import DEFAULT_RULE, Rule
from windcore.hedging.workload import check_workload

WINDOW = 15
FILLED = 0.8
"""The share of a window's years that must have a value."""
ENOUGH_CASES = 30
COLUMNS = (
    "Method",
    "Cases",
    "Seller safe",
    "Paid / pure",
    "Years under P90",
    "Independent cases",
    "Seller safe, low",
    "Seller safe, high",
    "Mean premium",
    "Mean payout",
    "Note",
)
_SCORE = 1.6448536269514722  # Of a 90% interval.


def walk_forward(
    index: ArrayLike,
    contract: Contract,
    method: str = "drift",
    rule: Rule = DEFAULT_RULE,
    years: int = DEFAULT_YEARS,
    window: int = WINDOW,
    relative: bool = False,
) -> pd.DataFrame:
    """Year | Premium | Pure | Paid | Under P90: a row for each case, under the first year of its contract.

    A case fits a window of years, rebased to a mean of 100, sells the contract, and settles it on the years that
    followed, which must all have a value. Figures are points a year. Under P90 is of the contract's first year.

    Args:
        index: a value a year in any unit, NaN for a year left out.
        contract: with its strikes and cap in points of each window's mean.
        method, rule, years: as in `fit_law` and `price`.
        window: the years that each case is fitted on.
        relative: whether the strikes are percentages of each case's expected level.
    """
    record, years = yearly_values(index), term(years)
    cases = _cases(record.to_numpy(), window, years)
    rows: list[tuple] = []
    for start, past, coming in cases:
        law = fit_law(past, method)
        if not rows:
            check_workload("cases in the back-test", len(cases), law, years)
        sold = struck_on_expected(contract, law, years) if relative else contract
        prices = price(sold, law, rule, years), expected_payout(sold, law, years)
        rows.append(
            (record.index[start], *prices, sold.payout(coming).mean(), coming[0] < exceeded(law, 0.9))
        )
    return pd.DataFrame(rows, columns=["Year", "Premium", "Pure", "Paid", "Under P90"])


def index_backtest(
    index: ArrayLike,
    contract: Contract,
    rule: Rule = DEFAULT_RULE,
    years: int = DEFAULT_YEARS,
    window: int = WINDOW,
    methods: Sequence[str] = METHODS,
    relative: bool = False,
) -> pd.DataFrame:
    """The `COLUMNS`, for each method. One that cannot price the record has no cases, and the reason as its note.

    Overlapping cases share their years, so the independent ones are the years settled over the term. The 90% interval
    of Seller safe is that of Wilson (1927) on so many. Paid / pure is NaN for a swap or a collar, whose pure premium is
    about 0.

    Args:
        index, contract, rule, years, window, relative: as in `walk_forward`.
        methods: some of `METHODS`.
    """
    _cases(yearly_values(index).to_numpy(), window, term(years))
    rows = []
    for method in map(method_name, methods):
        try:
            cases = walk_forward(index, contract, method, rule, years, window, relative)
        except LimitError:
            raise
        except WindcoreError as error:
            rows.append({"Method": method, "Cases": 0, "Note": str(error)})
        else:
            rows.append(dict(zip(COLUMNS, (method, *_scores(cases, contract, term(years))), strict=True)))
    return pd.DataFrame(rows, columns=list(COLUMNS))


def _cases(values: Floats, window: int, years: int) -> list[tuple[int, Floats, Floats]]:
    """Where each contract starts, and the years before and from there, in points of the former's mean."""
    window, cases = checks.whole("window", window, FEWEST_YEARS), []
    checks.within_limit("years in a back-test", values.size, 1_000)
    for start in range(window, values.size - years + 1):
        past, coming = values[start - window : start], values[start : start + years]
        kept = past[~np.isnan(past)]
        if kept.size >= max(FILLED * window, FEWEST_YEARS) and not np.isnan(coming).any():
            if kept.mean() <= 0:
                raise InputError("index: a back-test rebases the record to 100, so its mean must be above 0")
            cases.append((start, 100 * past / kept.mean(), 100 * coming / kept.mean()))
    if not cases:
        raise InputError(
            f"index: a back-test needs a window of {window} years, {FILLED:.0%} of them with a value, and then {years} "
            f"in a row to settle on. The record has {np.count_nonzero(~np.isnan(values))} years: shorten the window "
            "or the term"
        )
    return cases


def _scores(cases: pd.DataFrame, contract: Contract, years: int) -> tuple[float | str, ...]:
    first, premium, pure, paid, under = cases.to_numpy(np.float64).T
    safe = float(np.mean(paid <= premium + 1e-9))
    ratio = paid.sum() / pure.sum() if contract.giveback_strike is None and pure.mean() > 1e-6 else math.nan
    worth = np.unique(first[:, None] + np.arange(years)).size / years
    middle = safe * worth + _SCORE**2 / 2
    reach = _SCORE * math.sqrt(worth * safe * (1 - safe) + _SCORE**2 / 4)
    low, high = np.clip(np.array([middle - reach, middle + reach]) / (worth + _SCORE**2), 0, 1)
    note = (
        f"Worth {worth:.0f} independent case{'s' * (round(worth) > 1)}: the true share of safe sales may be "
    )
    note += f"{low:.0%} to {high:.0%}" + (", too few to rank the methods." if worth < ENOUGH_CASES else ".")
    return len(cases), safe, ratio, under.mean(), worth, low, high, premium.mean(), paid.mean(), note
