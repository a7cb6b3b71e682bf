"""The limit on how many prices one call may ask for."""

from __future__ import annotations

from windcore import checks
from windcore.hedging.drift import Drift
from windcore.hedging.laws import History, Kernel, Law, Student

BUDGET = 300_000
"""In years of a normal convolution, each of which takes about a tenth of a millisecond."""


def check_workload(what: str, prices: int, law: Law, years: float) -> None:
    """Refuse `prices` prices of a `years` term by this method if they would take over half a minute or so."""
    cost = 2 + years
    if isinstance(law, History):
        cost = 2 + law.values.size * (10 + years) / 10_000
    elif isinstance(law, Kernel):
        cost += 2 * law.centres.size
    elif isinstance(law, Student):
        cost *= 20 + 200 / law.count
    elif isinstance(law, Drift):
        cost *= 2 if years <= 3 else 8
    checks.within_limit(f"{what}, for this method and term", prices, int(BUDGET / cost))
