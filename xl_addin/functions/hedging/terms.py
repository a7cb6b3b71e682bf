"""The arguments and options that describe a hedge, shared by the contract, portfolio and bank functions."""

from typing import Annotated, TypedDict

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from windcore import checks, hedging
from windcore.errors import InputError
from windcore.hedging.commercial import CONVENTIONS
from windcore.hedging.history import require_one_unit, require_points
from windcore.hedging.outlook import STRIKE_BASES
from xl_addin.cells import Choice, Number, Text, Whole, Yearly


class _LeftOut(float):
    """A default strike, which holds only for an index in points."""


STRIKE, PUT_STRIKE, CALL_STRIKE = _LeftOut(100), _LeftOut(99.5), _LeftOut(100.5)

_INDEX = (
    "The index of each year in order, or a table with Year and Index columns. A blank is a year left out."
)
PastIndex = Annotated[pd.Series, Yearly(_INDEX)]
Index = Annotated[
    pd.Series,
    Yearly(
        f"{_INDEX} The coming years start after the last Year listed, or else the last value.",
        to_last_year=True,
    ),
]
ContractName = Annotated[str, Choice("put, call, swap or collar.", hedging.KINDS)]
Strike = Annotated[float, Number("The strike, in the index's unit.")]
AnyStrike = Annotated[
    float | None, Number("The strike; for a collar, its put strike. 100 by default, 99.5 for a collar.")
]
CallStrike = Annotated[
    float, Number("The index above which a collar's buyer pays the seller; 100.5 by default.")
]
Cap = Annotated[float | None, Number("The most that is paid in one year, either way. No limit by default.")]
Method = Annotated[
    str,
    Text(
        "The default, normal, assumes that the level stays at the record's mean, as do lognormal, kernel, student "
        "(with the record's shortness priced in) and burn (the record itself). drift lets it wander, and holds best "
        "on later years."
    ),
]
Years = Annotated[int, Whole("The contract's term in years, from 1 to 50.")]
Confidence = Annotated[float, Number("The chance that the seller does not lose over the term.")]


class RuleOptions(TypedDict, total=False):
    principle: Annotated[
        str,
        Choice(
            "The pricing rule: confidence (the default), pure, expected_value, deviation, variance, wang or esscher.",
            hedging.RULES,
        ),
    ]
    loading: Annotated[
        float,
        Number(
            "The loading for a principle other than confidence or pure. It acts on the mean yearly payout."
        ),
    ]


class StrikeOptions(RuleOptions, total=False):
    strike_basis: Annotated[
        str,
        Choice(
            "index (the default): strikes are in the index's unit. expected: they are percentages, such as 95, of the "
            "level that the method expects over the term. A cap stays in the index's unit.",
            STRIKE_BASES,
        ),
    ]


class ContractOptions(StrikeOptions, total=False):
    call_strike: CallStrike


class ChargeOptions(TypedDict, total=False):
    commission: Annotated[float, Number("The broker's share of the premium before tax; 0.1 by default.")]
    expenses: Annotated[
        float, Number("The seller's expenses, as a share of the premium before tax; 0.15 by default.")
    ]
    tax: Annotated[float, Number("The tax on the premium; 0.09 by default.")]
    convention: Annotated[
        str,
        Choice(
            "shares (the default) divides by 1 - commission - expenses; compounded, by (1 - commission)(1 - expenses).",
            CONVENTIONS,
        ),
    ]


def read_rule(confidence: float | None, options: RuleOptions) -> hedging.Rule:
    return hedging.chosen_rule(confidence, options.get("principle"), options.get("loading"))


def is_relative(options: StrikeOptions) -> bool:
    return options.get("strike_basis") == "expected"


def read_percentages(
    kind: str, strike: float | None, cap: float | None, call_strike: float | None
) -> hedging.Contract:
    """A contract whose strikes are per 100 of some level, whatever the index's unit."""
    contract = read_contract(kind, strike, cap, call_strike)
    require_percentages(contract.strike)
    return contract


def require_percentages(strikes: ArrayLike) -> None:
    for strike in np.atleast_1d(strikes):
        if not 5 <= strike <= 2_000:
            raise InputError(
                f"strike: here it is per 100 of the index's level, such as 95, not {checks.exact(strike)}"
            )


def read_deal(
    index: pd.Series,
    method: str,
    years: int,
    options: StrikeOptions,
    kind: str,
    strike: float | None,
    cap: float | None,
    call_strike: float | None = None,
) -> "tuple[hedging.Contract, hedging.Law]":
    """The contract, with its strikes in the index's unit, and the distribution that prices it."""
    if not is_relative(options):
        return read_contract(kind, strike, cap, call_strike, index), hedging.fit_law(index, method)
    law = hedging.fit_law(index, method)
    return hedging.struck_on_expected(read_percentages(kind, strike, cap, call_strike), law, years), law


def read_charges(options: ChargeOptions) -> hedging.Charges:
    given: dict = {name: value for name, value in options.items() if name in ChargeOptions.__annotations__}
    return hedging.Charges(**given)


def read_contract(
    kind: str,
    strike: float | None,
    cap: float | None,
    call_strike: float | None = None,
    index: ArrayLike | None = None,
) -> hedging.Contract:
    """The contract, with default strikes where none is given.

    Only a collar reads `call_strike`, so that one block of options serves a drop-down of contracts. A default
    strike is refused on an `index` that is plainly not in points, where it would give a meaningless price, and so
    is a given strike that is plainly not in the index's unit.
    """
    if strike is None:
        strike = PUT_STRIKE if kind == "collar" else STRIKE
    if kind != "collar":
        call_strike = None
    elif call_strike is None:
        call_strike = CALL_STRIKE
    if index is not None and (isinstance(strike, _LeftOut) or isinstance(call_strike, _LeftOut)):
        require_points(index, "the default strikes are for", "give the strikes")
    contract = hedging.Contract(kind, strike, cap, call_strike)
    if index is not None:
        require_one_unit(index, contract.strike)
    return contract
