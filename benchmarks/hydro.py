"""The stationary reservoir policy against a plain Clarabel QP over three repeated years.

The plant has a seasonal, noisy inflow, a price with yearly and short cycles, and both limits binding. Our time
runs from the raw arrays to the policy with its water values and regimes. The baseline's covers building the
sparse matrices and solving with Clarabel's default settings; its middle year is taken as the cycle. Each is the
best of several runs, at slope 1 (a QP) and slope 0 (an LP). Scaling sets one run against ten of a tenth
the size, in turn, so that noise weighs alike on both, and takes the median of eleven such ratios.

WATER_VALUES runs from the cells of 80 years of daily flows to those of its table, against a fresh `import pandas`.
Hourly sizing is set against the same search on the exact optimiser.
"""

from __future__ import annotations

import random
from functools import partial
from typing import Any
from unittest import mock

import clarabel
import numpy as np
from scipy import sparse

from benchmarks.start_up import import_time
from benchmarks.timing import best_time, report
from windcore import samples
from windcore.checks import Floats
from windcore.hydro import HotellingPath, best_sizes, hotelling_path, hydro_plant
from xl_addin.functions.hydro.record import water_values
from xl_addin.spreadsheet.cell_values import to_serials


def plain_qp(
    inflows: Floats,
    choke_price: Any,
    slope: Any,
    rate: float,
    capacity: Any = None,
    turbine_limit: Any = None,
    *,
    min_storage: Any = 0.0,
    min_release: Any = 0.0,
    years: int = 3,
    start_storage: float = 0.0,
    end_storage: float | None = None,
    tolerance: float | None = None,
) -> tuple[float, Floats] | None:
    """The best discounted surplus and its output, or None if nothing is feasible. It shares no code with ours."""
    count = len(inflows) * years

    def repeated(values: Any) -> Floats:
        return np.tile(np.broadcast_to(np.asarray(values, dtype=float), len(inflows)), years)

    discount = np.exp(-rate * (np.arange(count) + 0.5) / len(inflows))
    one = sparse.identity(count, format="csc")
    supply = repeated(inflows)
    supply[0] += start_storage
    # The variables are output, spill and storage; each block of rows is `A x (= or <=) b`.
    rows = [([one, one, one - sparse.eye(count, k=-1)], supply)]
    if end_storage is not None:
        rows.append(([None, None, one[[-1]]], np.array([end_storage])))
    equalities = sum(len(bound) for _, bound in rows)
    rows += [([-one, None, None], np.zeros(count)), ([None, -one, None], np.zeros(count))]
    rows.append(([None, None, -one], -repeated(min_storage)))
    if capacity is not None:
        rows.append(([None, None, one], repeated(capacity)))
    if turbine_limit is not None:
        rows.append(([one, None, None], repeated(turbine_limit)))
    if np.any(min_release):
        rows.append(([-one, -one, None], -repeated(min_release)))
    bounds = np.concatenate([bound for _, bound in rows])
    settings = clarabel.DefaultSettings()
    settings.verbose = False
    if tolerance:
        settings.tol_gap_abs = settings.tol_gap_rel = settings.tol_feas = tolerance
    solution = clarabel.DefaultSolver(
        sparse.diags(np.append(discount * repeated(slope), np.zeros(2 * count)), format="csc"),
        np.append(-discount * repeated(choke_price), np.zeros(2 * count)),
        sparse.bmat([blocks for blocks, _ in rows], format="csc"),
        bounds,
        [clarabel.ZeroConeT(equalities), clarabel.NonnegativeConeT(bounds.size - equalities)],
        settings,
    ).solve()
    if "PrimalInfeasible" in str(solution.status):
        return None
    if "Solved" not in str(solution.status):
        raise RuntimeError(f"Clarabel stopped with {solution.status}")
    return -solution.obj_val, np.array(solution.x[:count])


def _case(count: int, slope: float) -> tuple[Any, ...]:
    random = np.random.default_rng(count)
    angle = 2 * np.pi * np.arange(count) / count
    inflows = 50 * (1 + 0.9 * np.sin(angle)) * random.gamma(8, 1 / 8, count)
    prices = (
        120 + 25 * np.cos(angle) + 20 * np.sin(np.arange(count) * np.pi / 12) + random.normal(0, 8, count)
    )
    return inflows, prices, slope, 0.08, 8.0 * count, 70.0


def _ours(*case: Any) -> HotellingPath:
    return hotelling_path(hydro_plant(*case))


def _scaling(count: int, slope: float) -> float:
    small, large = _case(count, slope), _case(10 * count, slope)
    ratios = [
        10 * best_time(partial(_ours, *large), 1) / best_time(lambda: [_ours(*small) for _ in range(10)], 1)
        for _ in range(11)
    ]
    return float(np.median(ratios))


def _water_values(record: list[list[list[float]]], periods: int, classes: int) -> object:
    prices = (50 + 15 * np.cos(4 * np.pi * np.arange(periods) / periods))[:, None].tolist()
    options = {
        "unit": "m3/s",
        "head": 60,
        "min_release": 30,
        "levels": 100,
        "periods": periods,
        "classes": classes,
    }
    rate = 0.06 + 1e-9 * random.random()  # The formula remembers its last result.
    return water_values(*record, prices, 0, rate, 1500, 260, [list(each) for each in options.items()])


def _report_water_values() -> None:
    river, unit = samples.delaware_daily(), min(import_time("pandas") for _ in range(5))
    record = [column[:, None].tolist() for column in (to_serials(river.index.to_numpy()), river.to_numpy())]
    for classes in (1, 5):
        weekly, daily = (best_time(partial(_water_values, record, periods, classes)) for periods in (52, 364))
        what = f"WATER_VALUES, 100 levels, 80 years, classes {classes}"
        report(
            f"{what}: weekly, in imports of pandas", weekly / unit, at_most=3, detail=f"{weekly * 1e3:.0f} ms"
        )
        report(f"{what}: 364 periods over 52", daily / weekly, at_most=7)


def _report_sizing() -> None:
    inflows, prices, slope, rate, *_ = _case(8760, 1.0)
    size = partial(best_sizes, hydro_plant(inflows, prices, slope, rate), 100, 200_000)
    ours = best_time(size, 3)
    with mock.patch("windcore.hydro.splitting.allocate", return_value=None):
        exact = best_time(size, 1)
    report(
        "Hourly sizing: speed over the exact optimiser's", exact / ours, at_least=5, detail=f"{ours:.2f} s"
    )


def main() -> None:
    _report_water_values()
    _report_sizing()
    for slope in (1.0, 0.0):
        for count, repeats in ((52, 50), (8760, 5)):
            case = _case(count, slope)
            ours = best_time(partial(_ours, *case), repeats)
            baseline = best_time(partial(plain_qp, *case), repeats // 2)
            what = f"Reservoir, {count:,} periods, slope {slope:g}: time over Clarabel's"
            report(
                what,
                ours / baseline,
                at_most=1,
                detail=f"{ours * 1e3:.1f} ms against {baseline * 1e3:.1f} ms",
            )
        for count in (52, 876):
            report(
                f"Reservoir, slope {slope:g}: {count * 10:,} periods over {count}",
                _scaling(count, slope),
                at_most=15,
            )


if __name__ == "__main__":
    main()
