"""What a method expects of the coming years, and strikes that are set by it."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from windcore.errors import InputError
from windcore.hedging.contracts import Contract, swap
from windcore.hedging.drift import Drift
from windcore.hedging.history import term, yearly_values
from windcore.hedging.laws import Law, fit_law
from windcore.hedging.payouts import payout_quantile
from windcore.hedging.pricing import DEFAULT_YEARS

STRIKE_BASES = ("index", "expected")


def expected_level(law: Law, years: int = 1) -> float:
    """The expected mean of the index over the coming years, in its unit.

    Args:
        law: from `fit_law`.
        years: the term.
    """
    return float(law.means(term(years)).mean()) if isinstance(law, Drift) else law.mean


def exceeded(law: Law, probability: float, years: int = 1) -> float:
    """What the mean of the index over the coming years exceeds with some chance, in its unit.

    Args:
        law: from `fit_law`.
        probability: 0.9 for P90.
        years: the term.
    """
    return law.mean - payout_quantile(swap(law.mean), law, term(years), probability)


def struck_on_expected(contract: Contract, law: Law, years: int = DEFAULT_YEARS) -> Contract:
    """The contract with its strikes turned into the index's unit. Its cap stays as it is.

    Args:
        contract: with strikes as percentages of the expected level, such as 95.
        law, years: as in `expected_level`.
    """
    return struck_on(contract, expected_level(law, years))


def struck_on(contract: Contract, level: float) -> Contract:
    """`struck_on_expected`, for a `contract` on a given `level` in the index's unit."""
    if level <= 0:
        raise InputError(f"a strike cannot be a percentage of an expected level of {level:g}")
    call_strike = None if contract.call_strike is None else contract.call_strike * level / 100
    return replace(contract, strike=contract.strike * level / 100, call_strike=call_strike)


def index_outlook(index: ArrayLike, years: int = DEFAULT_YEARS, method: str = "drift") -> pd.DataFrame:
    """Year | Expected | P90 | P10 | Term mean, the last being the expected mean from the first row to each.

    Args:
        index, method: as in `fit_law`.
        years: how many coming years, which start after the record's last.
    """
    law, ahead = fit_law(index, method), np.arange(term(years))
    laws = [law.later(int(lead)) if isinstance(law, Drift) else law for lead in ahead]
    expected = np.array([year.mean for year in laws])
    return pd.DataFrame(
        {
            "Year": yearly_values(index).index[-1] + 1 + ahead,
            "Expected": expected,
            "P90": [exceeded(year, 0.9) for year in laws],
            "P10": [exceeded(year, 0.1) for year in laws],
            "Term mean": expected.cumsum() / (ahead + 1),
        }
    )
