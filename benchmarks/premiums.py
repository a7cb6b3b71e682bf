"""What the drift method costs beside "normal", and the wait for PREMIUM_BOOTSTRAP.

Every call prices a put at 100 by the 65% rule on a 21-year record that it has not seen before. The bootstrap is called
as a formula is, with its default resamples, and is measured in units of `import pandas`. Each is the least
processor time of a few.
"""

from __future__ import annotations

import time
import timeit
from collections.abc import Callable

import numpy as np

from benchmarks.timing import pandas_import_time, report
from windcore.hedging import put_premium
from xl_addin.functions.hedging.premiums import premium_bootstrap


def main() -> None:
    generator, unit = np.random.default_rng(1), pandas_import_time()

    def timed(work: Callable[..., object], terms: tuple, repeats: int) -> float:
        def once() -> object:
            return work(generator.normal(100, 8, 21).tolist(), *terms)

        return min(timeit.repeat(once, timer=time.process_time, repeat=repeats, number=1))

    normal, drift = (timed(put_premium, (100, None, method, 3, 0.65), 200) for method in ("normal", "drift"))
    detail = f"{drift * 1000:.2f} ms against {normal * 1000:.2f} ms"
    report(
        "A three-year put under drift: times as long as under normal",
        drift / normal,
        at_most=5,
        detail=detail,
    )
    for method, years, cap, target in (
        ("normal", 3, None, 0.3),
        ("normal", 3, 15, 0.3),
        ("student", 20, None, 10),
        ("student", 20, 15, 10),
        ("drift", 3, None, None),
    ):
        taken = timed(premium_bootstrap, ("put", 100, cap, method, years), 3)
        what = f"PREMIUM_BOOTSTRAP, {years} years under {method}{', capped' * bool(cap)}: imports of pandas"
        report(what, taken / unit, at_most=target, detail=f"{taken * 1000:.0f} ms")


if __name__ == "__main__":
    main()
