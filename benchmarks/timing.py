"""What every benchmark shares: timing, and printing a ratio beside its target."""

from __future__ import annotations

import subprocess
import sys
import time
import tracemalloc
from collections.abc import Callable


def best_time(work: Callable[[], object], repeats: int = 5) -> float:
    """The shortest of several runs, in seconds."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def pandas_import_time() -> float:
    """The unit of an analyst's wait: the processor time of `import pandas`, the best of five new interpreters."""
    code = "import time; start = time.process_time(); import pandas; print(time.process_time() - start)"
    return min(float(subprocess.check_output([sys.executable, "-c", code])) for _ in range(5))


def peak_megabytes(work: Callable[[], object]) -> float:
    """The most memory that Python and NumPy held at once, beyond what they held before."""
    tracemalloc.start()
    try:
        work()
        return tracemalloc.get_traced_memory()[1] / 1e6
    finally:
        tracemalloc.stop()


def report(
    what: str, figure: float, *, at_least: float | None = None, at_most: float | None = None, detail: str = ""
) -> None:
    """Print one figure, with its target if it has one, as a row of a Markdown table."""
    target = ""
    if at_least is not None:
        target = f"at least {at_least:g}: {'met' if figure >= at_least else 'MISSED'}"
    if at_most is not None:
        target = f"at most {at_most:g}: {'met' if figure <= at_most else 'MISSED'}"
    shown = f"{figure:,.0f}" if figure >= 100 else f"{figure:.3g}"
    print(f"| {what} | {shown} | {target} | {detail} |", flush=True)
