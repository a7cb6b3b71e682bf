"""One year's statement between the farms, the entity that pools them, and the seller."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from windcore import checks
from windcore.errors import InputError
from windcore.hedging.contracts import Contract
from windcore.hedging.portfolio.farms import by_farm, farm_names

BASES = ("farms", "pooled")


def settlement_statement(
    outcomes: ArrayLike,
    revenues: ArrayLike,
    contract: Contract,
    premiums: ArrayLike = 0.0,
    defaulted: Sequence[str | int] = (),
    basis: str = "farms",
) -> pd.DataFrame:
    """Party | Index | Premium | Settlement | Net | Cancelled | Next weight, in amounts received. Net adds up to 0.

    Every farm settles on its own index. With the `basis` "farms" the seller pays their sum, and the entity passes it
    through; with "pooled" the seller pays on the weighted index, and the entity is left with the gap.

    A farm in default pays and receives nothing, the seller's commitment falls by its weight, and the others' amounts
    stand. Cancelled is the net amount that it would have had. Next weight is the new base.

    Args:
        outcomes: the year's indexes in points, named if they are a Series.
        revenues: the farms' yearly P50 revenues, of which a point is 1%.
        contract: with strikes in points.
        premiums: in points, one for all or one for each farm.
        defaulted: names, or positions from 1.
        basis: "farms" or "pooled".
    """
    basis = checks.choice("basis", basis, BASES)
    index = checks.column("outcomes", outcomes)
    names = farm_names(
        list(outcomes.index) if isinstance(outcomes, pd.Series) else [None] * index.size, "outcomes"
    )
    ticks = by_farm("revenues", revenues, names, minimum=0) / 100
    if ticks.sum() == 0:
        raise InputError("revenues: at least one farm needs a revenue above 0")
    fees = checks.column("premiums", premiums)
    fees = ticks * (fees if fees.size == 1 else by_farm("premiums", premiums, names))
    out = np.zeros(index.size, dtype=bool)
    for farm in [defaulted] if isinstance(defaulted, str) else defaulted:
        if isinstance(farm, str):
            out[names.index(checks.choice("defaulted", farm, names))] = True
        else:
            out[checks.whole("defaulted", farm, 1, index.size) - 1] = True

    due, live = ticks * contract.payout(index), np.where(out, 0, ticks)
    paid, received = np.where(out, 0, fees), np.where(out, 0, due)
    weights = live / live.sum() if live.any() else live
    pooled_index = float(weights @ index) if live.any() else np.nan
    from_seller = received.sum()
    if basis == "pooled" and live.any():
        from_seller = live.sum() * float(contract.payout(pooled_index))

    premium = np.append(-paid, [0, paid.sum()])
    settlement = np.append(received, [from_seller - received.sum(), -from_seller])
    labels = [f"{farm} (in default)" if gone else farm for farm, gone in zip(names, out, strict=True)]
    return pd.DataFrame(
        {
            "Party": [*labels, "Pooling entity", "Seller"],
            "Index": np.append(index, [pooled_index, np.nan]),
            "Premium": premium,
            "Settlement": settlement,
            "Net": premium + settlement,
            "Cancelled": np.append(np.where(out, due - fees, np.nan), [np.nan, np.nan]),
            "Next weight": np.append(weights, [np.nan, np.nan]),
        }
    )
