"""A farm's own power curve, and how much more or less wind it finds in each direction, fitted on its output."""

from __future__ import annotations

import numpy as np
import pandas as pd
import scipy

from windcore import checks
from windcore.checks import Floats
from windcore.errors import InputError
from windcore.wind.curves import PowerCurve
from windcore.wind.farm import FarmRecord
from windcore.wind.sectors import DEFAULT_SECTORS, FACTORS, MAX_SECTORS, MIN_SECTOR_PERIODS, sector_of

MIN_BIN_PERIODS = 5
_ROUNDS = 4


def fit_farm_curve(farm: FarmRecord, *, width: float = 0.5, cut_out: float = 25.0) -> PowerCurve:
    """The whole farm's mean output in bins of the record's own speed, with its wakes, losses and shear in it.

    Bins of under 5 periods join the next. The means are made non-decreasing by weighted isotonic regression, and
    the last is held up to `cut_out` m/s. The rating is the highest output seen.

    Args:
        farm: From `farm_record`.
        width: Of a bin, m/s.
        cut_out: m/s.
    """
    if farm.monthly:
        raise InputError("output: a farm curve needs output by the day or finer, not by the month")
    running = farm.speeds < checks.number("cut_out", cut_out, 5, 100)
    speeds, output = farm.speeds[running], farm.output_kw[running]
    bins = np.floor(speeds / checks.number("width", width, 0.1, 5)).astype(np.int64)
    groups = _merged(np.bincount(bins))[bins]
    counts = np.bincount(groups)
    if counts.size < 4:
        raise InputError(
            f"a farm curve needs at least 4 speed bins with {MIN_BIN_PERIODS} periods each, found {counts.size}"
        )
    power = scipy.optimize.isotonic_regression(np.bincount(groups, output) / counts, weights=counts).x.clip(
        min=0
    )
    if np.ptp(power) <= 1e-9 * power[-1]:
        raise InputError("output does not rise with the wind speed, so no power curve fits it")
    points = np.append(np.bincount(groups, speeds) / counts, cut_out)
    power = np.append(power, power[-1])
    if points[0] > 0:
        points, power = np.append(0, points), np.append(0, power)
    return PowerCurve(points, power, float(farm.output_kw.max()))


def fit_sector_factors(farm: FarmRecord, sectors: int = DEFAULT_SECTORS) -> pd.DataFrame:
    """Direction | Factor | Periods: what multiplies the record's speed in each sector, for `FarmRecord.by_sector`.

    Terrain and wakes make one speed worth more from some directions than from others. The curve and the factors
    are fitted in turn, each factor so that the curve gives its sector's energy, and the factors average 1 over
    time. A sector of under 20 periods keeps a factor of 1, and a record with no directions is one sector.

    Args:
        farm: From `farm_record`.
        sectors: The number of direction sectors.
    """
    count = checks.whole("sectors", sectors, 1, MAX_SECTORS)
    if farm.directions is None or count == 1:
        return pd.DataFrame({"Direction": [0.0], "Factor": [1.0], "Periods": [farm.times.size]})
    sector = sector_of(farm.directions, count)
    periods = np.bincount(sector, minlength=count)[:count]
    fitted, factors = np.flatnonzero(periods >= MIN_SECTOR_PERIODS), np.ones(count)
    for _ in range(_ROUNDS if fitted.size else 0):
        curve = fit_farm_curve(farm.by_sector(factors))
        found = [
            _factor(curve, farm.speeds[sector == each], farm.output_kw[sector == each]) for each in fitted
        ]
        factors[fitted] = np.clip(np.array(found) / np.average(found, weights=periods[fitted]), *FACTORS)
    return pd.DataFrame({"Direction": np.arange(count) * 360 / count, "Factor": factors, "Periods": periods})


def _factor(curve: PowerCurve, speeds: Floats, output_kw: Floats) -> float:
    """The factor within its bounds at which the curve, with no cut-out, gives the mean output; else the nearest."""

    def excess(factor: float) -> float:
        return float(np.interp(factor * speeds, curve.speeds, curve.power_kw).mean() - output_kw.mean())

    if excess(FACTORS[0]) * excess(FACTORS[1]) >= 0:
        return min((1.0, *FACTORS), key=lambda factor: abs(excess(factor)))
    return float(scipy.optimize.brentq(excess, *FACTORS, xtol=1e-6))


def _merged(counts: np.ndarray) -> np.ndarray:
    """The group of each bin, when bins are joined upwards until they are full. A thin last one joins downwards."""
    groups, group, held = np.zeros(counts.size, dtype=np.int64), 0, 0
    for position, count in enumerate(counts):
        groups[position] = group
        held += count
        if held >= MIN_BIN_PERIODS:
            group, held = group + 1, 0
    return np.minimum(groups, max(group - 1, 0))
