"""The statistical index: each year's Weibull fit, moved to the hub and the site, through the power curve."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from windcore import checks, model_table
from windcore.errors import InputError
from windcore.records import Record
from windcore.wind import periods
from windcore.wind.alignment import Concurrent
from windcore.wind.curves import DEFAULT_CURVE, PowerCurve, power_curve
from windcore.wind.index import ProductionIndex, index_from_power
from windcore.wind.shear import DEFAULT_SHEAR, height, mast_speeds, shear_factor
from windcore.wind.speeds import speed_record
from windcore.wind.weibull import Weibull, fit_weighted

ORDERS = ("site_first", "height_first")
_KIND = "height_law"


@dataclass(frozen=True)
class HeightLaw:
    """With L = ln(h / 10): k_h = k₁₀ (1 + b L), and λ_h = λ₁₀ (h / 10)^n, where n = a + b ln λ₁₀.

    The equation is Kasbadji Merzouk's. With b = 0 it is the power law with a shear of a.
    """

    a: float = DEFAULT_SHEAR
    b: float = 0.0

    def __post_init__(self) -> None:
        checks.number("height_law's a", self.a, -2, 2)
        checks.number("height_law's b", self.b, -1, 1)

    def stretch(self, level: float) -> float:
        """1 + b L: the shape at that height over the shape at 10 m, and the elasticity of its scale."""
        stretch = 1 + self.b * math.log(level / 10)
        if stretch < 0.2:
            raise InputError(f"height_law, with b = {self.b:g}, does not hold at {level:g} m")
        return stretch

    def move(self, law: Weibull, from_height: float, to_height: float) -> Weibull:
        """The distribution at another height, by way of that at 10 m that it implies."""
        start, end = height("from_height", from_height), height("to_height", to_height)
        gain = self.stretch(end) / self.stretch(start)
        log_scale = (math.log(law.scale) - self.a * math.log(start / 10)) * gain + self.a * math.log(end / 10)
        return Weibull(law.shape * gain, math.exp(log_scale), law.calm_share)

    def to_table(self) -> model_table.ModelTable:
        return model_table.stamp(_KIND, {"a": self.a, "b": self.b})

    @classmethod
    def from_table(cls, table: Mapping[str, Any]) -> HeightLaw:
        values = model_table.read(_KIND, table)
        if set(values) != {"a", "b"}:
            raise InputError(f"height_law: expected the names a and b, found {', '.join(values) or 'none'}")
        return cls(checks.number("a", values["a"]), checks.number("b", values["b"]))


@dataclass(frozen=True)
class SiteRatios:
    """The site's mean speed and Weibull shape over the reference's, while both were measuring."""

    site_ratio: float
    shape_ratio: float


def fit_height_law(
    speeds: ArrayLike, heights: ArrayLike, *, calm: float = 0.0, speed_unit: str = "m/s"
) -> HeightLaw:
    """a and b from a mast with a column for each height: k and ln λ are each a straight line in ln(h / 10).

    The equation is Kasbadji Merzouk's.

    Args:
        speeds: A column for each height. NaN is a gap.
        heights: Those of the columns, m.
        calm: Speeds at or under it, in m/s, are calms.
        speed_unit: That of the speeds: m/s, km/h, knots or mph.
    """
    table, levels = mast_speeds(speeds, heights, speed_unit)
    laws = [fit_weighted(column, None, calm) for column in table.T]
    shape_slope, shape_10 = np.polyfit(np.log(levels / 10), [law.shape for law in laws], 1)
    exponent, log_scale_10 = np.polyfit(np.log(levels / 10), np.log([law.scale for law in laws]), 1)
    if shape_10 <= abs(shape_slope):
        raise InputError("speeds: the Weibull shape changes too fast with height to fit; check the sensors")
    b = float(shape_slope / shape_10)
    return HeightLaw(float(exponent - b * log_scale_10), b)


def site_ratios(pair: Concurrent, *, calm: float = 0.0) -> SiteRatios:
    """The site's mean speed and Weibull shape over the reference's, in their overlap.

    The shapes are those of each record at its own step, so a fine mast restores what daily means hide.

    Args:
        pair: The two records, from `align`.
        calm: Speeds at or under it, in m/s, are calms.
    """
    site, reference = (fit_weighted(values, None, calm) for values in pair.unaveraged())
    return SiteRatios(float(pair.site.mean() / pair.reference.mean()), site.shape / reference.shape)


def statistical_index(
    dates: Any,
    speeds: ArrayLike,
    curve: str | PowerCurve = DEFAULT_CURVE,
    hub_height: float | None = None,
    measured_height: float | None = None,
    height_law: HeightLaw | None = None,
    *,
    site_ratio: float = 1.0,
    shape_ratio: float | None = None,
    site_height: float | None = None,
    order: str = "site_first",
    calm: float = 0.0,
    turbines: int = 1,
    losses: float = 0.0,
    air_density: float | None = None,
    speed_unit: str = "m/s",
    first_month: int = 1,
    min_coverage: float = periods.DEFAULT_COVERAGE,
) -> ProductionIndex:
    """The index of a reference record by its yearly Weibull fits. The table adds their Shape and Scale at the hub.

    Args:
        dates, speeds: The time of each mean speed, at a step of a day or less. NaN is a gap.
        curve: A built-in name, or a `PowerCurve`.
        hub_height, measured_height: m. Give both or neither.
        height_law: From `fit_height_law`.
        site_ratio, shape_ratio: The site's mean speed and shape over the reference's, from `site_ratios`.
        site_height: Where the site was measured, m; `measured_height` if None.
        order: "site_first" scales each fit to the site and then moves it to the hub; "height_first" moves it first.
        calm: Speeds at or under it, in m/s, are calms.
        turbines: Their number.
        losses: The fraction of output lost.
        air_density: The site's, kg/m³; the curve's own if None.
        speed_unit: That of the speeds: m/s, km/h, knots or mph.
        first_month: The month, 1 to 12, that starts each year.
        min_coverage: The fraction of a year under which it is left out.
    """
    turbine = power_curve(curve, air_density)
    shear_factor(hub_height, measured_height)
    if measured_height is None and site_height is not None:
        raise InputError("site_height needs hub_height and measured_height")
    measured, hub = measured_height or 10.0, hub_height or 10.0
    site = measured if site_height is None else height("site_height", site_height)
    profile = height_law or HeightLaw()
    site_first = checks.choice("order", order, ORDERS) == "site_first"
    record = speed_record(dates, speeds, speed_unit)
    periods.require_daily_or_finer(record)
    yearly, laws = _yearly_laws(record, first_month, min_coverage, calm)

    # The ratios hold the change of height to the mast as well as the change of place: take the first out.
    reshape = 1.0
    if shape_ratio is not None:
        reshape = (
            checks.number("shape_ratio", shape_ratio, 0.2, 5)
            * profile.stretch(measured)
            / profile.stretch(site)
        )
    laws = {year: _with_mean(replace(law, shape=law.shape * reshape), law.mean) for year, law in laws.items()}
    lifted = sum(profile.move(law, measured, site).mean for law in laws.values())
    ratio = checks.number("site_ratio", site_ratio, 0.1, 10) * sum(law.mean for law in laws.values()) / lifted
    before = ratio ** (profile.stretch(measured) / profile.stretch(site)) if site_first else 1.0
    after = 1.0 if site_first else ratio
    laws = {
        year: _scaled(profile.move(_scaled(law, before), measured, hub), after) for year, law in laws.items()
    }

    yearly["mean"] = yearly.index.map({year: law.mean_power(turbine) for year, law in laws.items()})
    result = index_from_power(yearly, turbine.rated_kw, turbines, losses)
    table = result.table.assign(
        Shape=yearly.index.map({year: law.shape for year, law in laws.items()}),
        Scale=yearly.index.map({year: law.scale for year, law in laws.items()}),
    )
    return replace(result, table=table)


def _yearly_laws(
    record: Record, first_month: int, min_coverage: float, calm: float
) -> tuple[pd.DataFrame, dict[int, Weibull]]:
    """Each kept year's fit, with that year's mean. A month counts for its length, whatever its gaps."""
    monthly = periods.monthly_means(record, first_month)
    yearly = periods.yearly_means(monthly, min_coverage)
    month = np.searchsorted(monthly.index.to_numpy(), record.times, side="right") - 1
    weights = periods.durations(record) / monthly["coverage"].to_numpy()[month]
    years = monthly["year"].to_numpy()[month]
    laws = {}
    for year, mean in yearly["mean"].dropna().items():
        rows = slice(*np.searchsorted(years, [year, year + 1]))
        laws[year] = _with_mean(fit_weighted(record.values[rows], weights[rows], calm), mean)
    return yearly, laws


def _scaled(law: Weibull, factor: float) -> Weibull:
    return replace(law, scale=law.scale * factor)


def _with_mean(law: Weibull, mean: float) -> Weibull:
    return _scaled(law, mean / law.mean)
