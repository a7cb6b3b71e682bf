"""Power purchase agreements, settled hour by hour."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from windcore import checks
from windcore.checks import Floats
from windcore.errors import InputError, RowError
from windcore.records import HOUR, as_times

MERCHANT, AS_PRODUCED, BASELOAD, SHAPE, FLOOR, PROXY_SWAP = STRUCTURES = (
    "merchant",
    "pay as produced",
    "baseload",
    "monthly shape",
    "floor",
    "proxy revenue swap",
)
_SPELLINGS = {
    "as_produced": AS_PRODUCED,
    "shape": SHAPE,
    "proxy_revenue": PROXY_SWAP,
    "proxy_swap": PROXY_SWAP,
}


def structure_name(structure: str, choices: tuple[str, ...] = STRUCTURES) -> str:
    """The one of `choices` that `structure` spells."""
    return checks.choice("structure", _SPELLINGS.get(checks.key(str(structure)), structure), choices)


def ppa_revenue(
    output: ArrayLike,
    prices: ArrayLike,
    structure: str,
    fixed_price: float | None,
    volume: ArrayLike | None = None,
    *,
    start: Any = None,
    proxy: ArrayLike | None = None,
    share: float | None = None,
    premium: float = 0.0,
    skip_gaps: bool = False,
) -> float:
    """The total revenue of some hours: the output sold at the market's prices, plus the contract's settlement.

    With output q, price p, fixed price K and volume v, an hour settles q (K - p) as produced; v (K - p) as
    baseload or monthly shape; q max(K - p, 0) under a floor; and v K - proxy × p under a proxy revenue swap.

    Args:
        output, prices: The MWh and the price per MWh of each hour.
        structure: One of `STRUCTURES`.
        fixed_price: The fixed price or the floor, per MWh. A merchant farm needs none.
        volume: MWh an hour: one value or one for each hour; with `start`, one for each month from January.
        start: For a monthly shape, the first hour; the others follow it without a break.
        proxy: For a proxy revenue swap, each hour's MWh as modelled from the wind; the output if left out.
        share: The fraction of the output that is sold as produced or has the floor; all if left out.
        premium: What the farm pays for the contract over these hours.
        skip_gaps: Whether an hour that lacks a value is left out, and not refused.
    """
    kind = structure_name(structure)
    given = {"output": output, "prices": prices} | ({} if proxy is None else {"proxy": proxy})
    hours = {name: checks.column(name, values, gaps=True) for name, values in given.items()}
    checks.same_length(**hours)
    energy, price = hours["output"], hours["prices"]
    known: Any = slice(None)
    for name, values in hours.items():
        if (gaps := np.isnan(values)).any():
            if not skip_gaps:
                problem = "the value is missing; the option skip_gaps leaves such hours unsettled"
                raise RowError(name, int(gaps.argmax()), problem)
            known = ~np.isnan(sum(hours.values()))
    if not energy[known].size:
        raise InputError("no hour has both an output and a price")
    if energy[known].sum() < 0:
        raise InputError("output sums to less than 0: it must be positive, and only own use negative")
    if share is not None and kind not in (AS_PRODUCED, FLOOR):
        raise InputError(f"share goes with {AS_PRODUCED} or {FLOOR}, not with {kind}")
    if fixed_price is None and kind != MERCHANT:
        raise InputError(f"fixed_price is required for {kind}")
    fixed = checks.number("fixed_price", fixed_price or 0)
    if kind in (MERCHANT, AS_PRODUCED, FLOOR):
        covered = checks.fraction("share", 1 if share is None else share) * (kind != MERCHANT)
        settled = covered * energy * (np.maximum(fixed - price, 0) if kind == FLOOR else fixed - price)
    else:
        agreed = _hourly_volume(kind, volume, start, energy.size)
        settled = agreed * fixed - (hours.get("proxy", energy) if kind == PROXY_SWAP else agreed) * price
    return float((energy * price + settled)[known].sum() - checks.number("premium", premium, 0))


def _hourly_volume(kind: str, volume: ArrayLike | None, start: Any, hours: int) -> Floats:
    if volume is None:
        raise InputError(f"volume is required for {kind}: the MWh an hour that earn the fixed price")
    volumes = checks.column("volume", volume, minimum=0)
    if kind == SHAPE and start is not None and volumes.size == 12:
        first = as_times("start", [start])[0]
        months = first.astype("datetime64[M]") + np.arange(hours // 672 + 3)
        edges = np.ceil((months - first) / HOUR).clip(0, hours).astype(np.int64)
        return np.repeat(volumes[months[:-1].astype(np.int64) % 12], np.diff(edges))
    if volumes.size in (1, hours):
        return volumes
    monthly = (
        f", or twelve for a {SHAPE} with the option start" if kind == SHAPE or volumes.size == 12 else ""
    )
    raise InputError(
        f"volume needs one value, or one for each hour ({hours:,}){monthly}; found {volumes.size:,}"
    )
