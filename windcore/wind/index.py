"""The production index: each year's modelled output, in points of the long-term mean."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from windcore import checks
from windcore.checks import Floats
from windcore.errors import InputError, NoSolutionError
from windcore.records import DAY, Record, clean_record
from windcore.wind import periods
from windcore.wind.curves import DEFAULT_CURVE, PowerCurve, power_curve
from windcore.wind.shear import shear_factor
from windcore.wind.speeds import checked_factors, speed_record
from windcore.wind.spread import DEFAULT_SPREAD, SpreadModel, expected_power, record_spread


@dataclass(frozen=True, eq=False)
class ProductionIndex:
    """`table` is Year | Index | Capacity factor | MWh | Coverage, with NaN in a year that is left out.

    `capacity_factor` and `mwh` are the means of the kept years, net of losses: what 100 points stand for.
    `months` is as from `periods.monthly_means`, its mean being the net capacity factor, with `ended` for the months
    whose last day the record reaches.
    """

    table: pd.DataFrame
    capacity_factor: float
    mwh: float
    months: pd.DataFrame | None = None

    @property
    def index(self) -> pd.Series:
        """The index of the kept years, by year."""
        return self.table.set_index("Year")["Index"].dropna()


def production_index(
    dates: Any,
    speeds: ArrayLike,
    curve: str | PowerCurve = DEFAULT_CURVE,
    hub_height: float | None = None,
    measured_height: float | None = None,
    shear: float | None = None,
    *,
    roughness: float | None = None,
    turbines: int = 1,
    losses: float = 0.0,
    air_density: float | None = None,
    speed_unit: str = "m/s",
    first_month: int = 1,
    min_coverage: float = periods.DEFAULT_COVERAGE,
    within_day: bool | SpreadModel = False,
    spread: ArrayLike | None = None,
) -> ProductionIndex:
    """The yearly index of a wind record: 100 × a year's mean power / the mean of the kept years.

    Args:
        dates, speeds: The time of each mean speed, at a step of a day or less. NaN is a gap.
        curve: A built-in name, or a `PowerCurve`.
        hub_height, measured_height: m. Give both or neither.
        shear: The exponent of the power law; 1/7 if None.
        roughness: The roughness length, m, to use the log law in its place.
        turbines: Their number.
        losses: The fraction of output lost.
        air_density: The site's, kg/m³; the curve's own if None.
        speed_unit: That of the speeds: m/s, km/h, knots or mph.
        first_month: The month, 1 to 12, that starts each year.
        min_coverage: The fraction of a year under which it is left out.
        within_day: Integrates a daily record's power over a `SpreadModel` of the measured speeds or, if True, over
            `DEFAULT_SPREAD`. It leaves a finer record as it is.
        spread: The standard deviation behind each mean, in `speed_unit`, to integrate over in its place.
    """
    turbine = power_curve(curve, air_density)
    factor = shear_factor(hub_height, measured_height, shear, roughness)
    record = speed_record(dates, speeds, speed_unit)
    periods.require_daily_or_finer(record)
    model = within_day if isinstance(within_day, SpreadModel) and record.step == DAY else None
    deviations = None if spread is None else record_spread(record, dates, spread, speed_unit, model)
    if deviations is None and model is not None:
        deviations = model.deviation(record.values)
    if deviations is None and within_day and record.step == DAY:
        deviations = DEFAULT_SPREAD.deviation(record.values * factor) / factor
    if deviations is None:
        power = _power_in_blocks(turbine, record.values, factor)
    else:
        power = expected_power(turbine, record.values * factor, deviations * factor)
    return _index_of(
        replace(record, values=power), turbine.rated_kw, turbines, losses, first_month, min_coverage
    )


def capacity_factor_index(
    dates: Any,
    factors: ArrayLike,
    *,
    unit: str | None = None,
    rated_kw: float | None = None,
    turbines: int = 1,
    losses: float = 0.0,
    first_month: int = 1,
    min_coverage: float = periods.DEFAULT_COVERAGE,
) -> ProductionIndex:
    """The yearly index of a record of capacity factors, with no power curve.

    Args:
        dates, factors: The time of each mean output over rated power, at a step of a day or less. NaN is a gap.
        unit: "fraction" if None, or "%".
        rated_kw: Of one turbine. With None, the MWh are NaN.
        turbines, losses, first_month, min_coverage: As for `production_index`.
    """
    rating = 1.0 if rated_kw is None else checks.positive("rated_kw", rated_kw)
    power = checked_factors(factors, unit, name="speeds") * rating
    if not np.nanmax(power):
        raise InputError("the capacity factors are all 0, so there is no index")
    record = clean_record(dates, power, name="speeds")
    periods.require_daily_or_finer(record)
    index = _index_of(record, rating, turbines, losses, first_month, min_coverage)
    return index if rated_kw else replace(index, table=index.table.assign(MWh=np.nan), mwh=np.nan)


def _index_of(
    power: Record, rated_kw: float, turbines: int, losses: float, first_month: int, min_coverage: float
) -> ProductionIndex:
    months = periods.monthly_means(power, first_month)
    found = index_from_power(periods.yearly_means(months, min_coverage), rated_kw, turbines, losses)
    months["mean"] *= (1 - losses) / rated_kw
    morrow = (power.times[-1] + DAY).astype("datetime64[M]")
    months["ended"] = months.index.to_numpy().astype("datetime64[M]") < morrow
    return replace(found, months=months)


def index_from_power(yearly: pd.DataFrame, rated_kw: float, turbines: int, losses: float) -> ProductionIndex:
    """The index of one turbine's gross mean kW by year, laid out as by `periods.yearly_means`."""
    count = checks.whole("turbines", turbines, 1, 100_000)
    if checks.fraction("losses", losses) == 1:
        raise InputError("losses must be a fraction below 1: for 1% give 0.01")
    net_kw = yearly["mean"].to_numpy() * (1 - losses)
    mean_kw = float(np.nanmean(net_kw))
    if mean_kw < 1e-9 * rated_kw:
        raise NoSolutionError("the turbine produces nothing: every hub speed is outside its power curve")
    mwh = net_kw * count * yearly["hours"].to_numpy() / 1000
    table = pd.DataFrame(
        {
            "Year": yearly.index.to_numpy(),
            "Index": 100 * net_kw / mean_kw,
            "Capacity factor": net_kw / rated_kw,
            "MWh": mwh,
            "Coverage": yearly["coverage"].to_numpy(),
        }
    )
    return ProductionIndex(table, mean_kw / rated_kw, float(np.nanmean(mwh)))


def _power_in_blocks(turbine: PowerCurve, speeds: Floats, factor: float) -> Floats:
    power = np.empty(speeds.size)
    for start in range(0, speeds.size, periods.BLOCK):
        rows = slice(start, start + periods.BLOCK)
        power[rows] = turbine.power(speeds[rows] * factor)
    return power
