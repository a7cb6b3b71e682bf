"""Basis risk: how far an index strays from the output that it is meant to hedge."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from windcore import checks
from windcore.checks import Floats
from windcore.errors import InputError, RowError
from windcore.variation import correlation, varies


@dataclass(frozen=True)
class BasisRisk:
    """Spreads are standard deviations in points of output.

    `hedge_ratio` is the points of index to sell for each point of output. `short` counts the periods with output
    under the strike, and `short_unpaid` those of them in which the index was not under it; `unpaid_share` is that
    count over all periods. `paid_not_short` counts the opposite miss.
    """

    periods: int
    r_squared: float
    output_spread: float
    residual_spread: float
    hedge_ratio: float
    short: int
    short_unpaid: int
    unpaid_share: float
    paid_not_short: int


def basis_risk(
    index: ArrayLike,
    output: ArrayLike,
    strike: float = 100.0,
    *,
    index_base: float | None = None,
    output_base: float | None = None,
) -> BasisRisk:
    """Regress output on the index, period by period, both in points. A period with a gap in either is left out.

    Two labelled Series are matched by label, and anything else by position. The ratio cov(output, index) / var(index)
    minimises the variance of the hedged output (Ederington, 1979).

    Args:
        index, output: A value for each period, each in any unit.
        strike: Points.
        index_base, output_base: The values that stand for 100 points; by default, the means of the periods compared.
    """
    modelled = checks.column("index", index, gaps=True, minimum=0)
    actual = checks.column("output", output, gaps=True)
    checks.column("output", actual, gaps=True, minimum=-0.05 * max(np.nanmax(actual), 0))
    labels, output_labels = _labels("index", index), _labels("output", output)
    if labels is not None and output_labels is not None:
        actual = pd.Series(actual, output_labels).reindex(labels).to_numpy()
    checks.same_length(index=modelled, output=actual)
    both = ~np.isnan(modelled + actual)
    if both.sum() < 3:
        raise InputError(
            f"basis risk needs at least 3 periods with both an index and an output, found {both.sum()}"
        )
    modelled, actual = (
        _points("index", modelled[both], index_base),
        _points("output", actual[both], output_base),
    )
    level = checks.number("strike, in points,", strike, 2, 1000)
    r = correlation(modelled, actual) or 0.0
    ratio = r * actual.std() / modelled.std()
    short, paid = actual < level - 1e-9, modelled < level - 1e-9
    return BasisRisk(
        periods=actual.size,
        r_squared=r**2,
        output_spread=float(actual.std(ddof=1)),
        residual_spread=float((actual - ratio * modelled).std(ddof=2)),
        hedge_ratio=float(ratio),
        short=int(short.sum()),
        short_unpaid=int((short & ~paid).sum()),
        unpaid_share=float((short & ~paid).mean()),
        paid_not_short=int((paid & ~short).sum()),
    )


def _labels(name: str, values: ArrayLike) -> pd.Index | None:
    labels = values.index if isinstance(values, pd.Series) else None
    if not isinstance(labels, pd.Index) or (isinstance(labels, pd.RangeIndex) and labels.start == 0):
        return None
    if labels.has_duplicates:
        raise RowError(name, int(labels.duplicated().argmax()), "its period is given twice")
    return labels


def _points(name: str, values: Floats, base: float | None) -> Floats:
    if not varies(values):
        raise InputError(f"{name} is the same in every period, so there is no risk to measure")
    return 100 * values / checks.positive(f"{name}_base", values.mean() if base is None else base)
