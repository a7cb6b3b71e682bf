"""A hedge in its currency: the commercial premium, and the value against a quoted swap."""

from typing import Annotated

from windcore import hedging, signed
from windcore.hedging.commercial import CONVENTIONS
from xl_addin.cells import Choice, Number
from xl_addin.declaration import worksheet_function
from xl_addin.functions.hedging.terms import (
    CALL_STRIKE,
    AnyStrike,
    CallStrike,
    Cap,
    ContractName,
    read_contract,
)

CATEGORY = "Contracts"

Points = Annotated[float, Number("The technical premium, in points a year.")]
Revenue = Annotated[float, Number("Yearly revenue at P50, of which a point is 1%.")]
Commission = Annotated[float, Number("The broker's share of the premium before tax.")]
Expenses = Annotated[float, Number("The seller's expenses, as a share of the premium before tax.")]
Tax = Annotated[float, Number("The tax on the premium.")]
Convention = Annotated[
    str,
    Choice(
        "shares divides by 1 - commission - expenses; compounded, by (1 - commission)(1 - expenses).",
        CONVENTIONS,
    ),
]
SwapLevel = Annotated[float, Number("The quoted level of a swap on the same index and year.")]
Volatility = Annotated[
    float,
    Number("The deviation of the swap level over one year, in points. Its square grows with the maturity."),
]
Rate = Annotated[float, Number("The risk-free rate, compounded continuously.")]
Maturity = Annotated[float, Number("Years until the settlement.")]


@worksheet_function(CATEGORY, "=COMMERCIAL_PREMIUM(1.48, 2027960, 0.1, 0.15, 0.09)")
def commercial_premium(
    premium: Points,
    revenue: Revenue,
    commission: Commission = 0.1,
    expenses: Expenses = 0.15,
    tax: Tax = 0.09,
    convention: Convention = "shares",
) -> float:
    """What the buyer is billed each year, in the revenue's currency, with commission, expenses and tax. A
    negative premium bears no charges."""
    return hedging.commercial_premium(
        premium, revenue, hedging.Charges(commission, expenses, tax, convention)
    ).total


@worksheet_function(CATEGORY, "=PREMIUM_BREAKDOWN(1.48, 2027960, 0.1, 0.15, 0.09)")
def premium_breakdown(
    premium: Points,
    revenue: Revenue,
    commission: Commission = 0.1,
    expenses: Expenses = 0.15,
    tax: Tax = 0.09,
    convention: Convention = "shares",
) -> dict[str, float]:
    """COMMERCIAL_PREMIUM line by line: technical premium, commission, expenses, tax and their total."""
    bill = hedging.commercial_premium(
        premium, revenue, hedging.Charges(commission, expenses, tax, convention)
    )
    return {
        "Technical premium": bill.technical,
        "Commission": bill.commission,
        "Expenses": bill.expenses,
        "Tax": bill.tax,
        "Commercial premium": bill.total,
    }


@worksheet_function(CATEGORY, '=BACHELIER_VALUE(99, 6.6, "put", 100, 15, 0.03, 1)')
def bachelier_value(
    swap_level: SwapLevel,
    volatility: Volatility,
    contract: ContractName = "put",
    strike: AnyStrike = None,
    cap: Cap = None,
    rate: Rate = 0,
    maturity: Maturity = 1,
    *,
    call_strike: CallStrike = CALL_STRIKE,
    part: Annotated[
        str,
        Choice("value, or delta: at -0.4, the seller hedges by buying 0.4 of a swap.", ("value", "delta")),
    ] = "value",
) -> float:
    """Today's value of one settlement, in points, when a swap on the index is quoted: the discounted mean
    payout of a normal index centred on the swap level, with no loading."""
    terms = read_contract(contract, strike, cap, call_strike, [swap_level])
    if part == "delta":
        return signed.quoted_delta(terms, swap_level, volatility, maturity)
    return hedging.bachelier_value(terms, swap_level, volatility, rate, maturity)


@worksheet_function(CATEGORY, '=BLACK_SCHOLES_VALUE(99, 6.6, "put", 100, 15, 0.03, 1)')
def black_scholes_value(
    swap_level: SwapLevel,
    volatility: Volatility,
    contract: ContractName = "put",
    strike: AnyStrike = None,
    cap: Cap = None,
    rate: Rate = 0,
    maturity: Maturity = 1,
    *,
    call_strike: CallStrike = CALL_STRIKE,
) -> float:
    """BACHELIER_VALUE with a log-normal index, for comparison. The volatility is in points here too: 6.6 on a
    level of 100 is 6.6%."""
    terms = read_contract(contract, strike, cap, call_strike, [swap_level])
    return hedging.black_scholes_value(terms, swap_level, volatility, rate, maturity)
