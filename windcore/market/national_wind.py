"""A country's daily wind output from the wind at one or more sites, corrected on its observed output.

Tankov (2021), model Wn: W = a W⁰ + b, where W⁰ is the sites' mean capacity factor for the day. The source
multiplies W⁰ by the installed capacity first; here that constant is part of the slope a.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from windcore import checks
from windcore.checks import Floats
from windcore.errors import InputError
from windcore.market import clock, regression, tables
from windcore.market.local_output import LocalOutputModel
from windcore.market.tables import Report
from windcore.model_table import ModelTable, Value
from windcore.wind.curves import DEFAULT_CURVE, PowerCurve
from windcore.wind.shear import shear_factor
from windcore.wind.speeds import checked_speeds

KIND = "national_wind"
MIN_DAYS = 60
MAX_SITE_VALUES = 50_000_000
_NUMBERS = ("slope", "intercept", "maximum", "site_mean", "site_deviation", "noise", "noise_persistence")


@dataclass(frozen=True)
class NationalWindModel:
    """Output in the unit of the observed series, from 0 to `maximum`.

    `site_mean` and `site_deviation` describe the daily W⁰ of the fit. What W⁰ leaves unexplained is an
    AR(1) series with standard deviation `noise`.
    """

    slope: float
    intercept: float
    maximum: float
    site_mean: float
    site_deviation: float
    noise: float
    noise_persistence: float
    sites: LocalOutputModel = field(default_factory=LocalOutputModel)
    fit: Report = field(default_factory=dict)

    def __post_init__(self) -> None:
        for name in ("slope", "maximum", "site_mean", "site_deviation"):
            checks.positive(name, getattr(self, name))
        checks.number("intercept", self.intercept)
        checks.number("noise", self.noise, 0)
        checks.number("noise_persistence", self.noise_persistence, -0.999, 0.999)
        checks.positive("the mean output, slope × site_mean + intercept,", self.mean)

    @property
    def mean(self) -> float:
        return self.slope * self.site_mean + self.intercept

    @property
    def explained_share(self) -> float:
        explained = (self.slope * self.site_deviation) ** 2
        return explained / (explained + self.noise**2)

    def table(self) -> ModelTable:
        numbers = {name: getattr(self, name) for name in _NUMBERS}
        return tables.write(KIND, numbers | self.sites.parameters(), self.fit)

    @classmethod
    def from_table(cls, table: Mapping[str, Value]) -> NationalWindModel:
        values, fit = tables.split(KIND, table)
        numbers = {name: values.pop(name) for name in _NUMBERS if name in values}
        tables.require(KIND, numbers, _NUMBERS)
        return cls(**numbers, sites=LocalOutputModel.from_table(values), fit=fit)


def fit_national_wind(
    dates: Any,
    speeds: ArrayLike,
    output_dates: Any,
    output: ArrayLike,
    *,
    curve: str | PowerCurve = DEFAULT_CURVE,
    hub_height: float | None = None,
    measured_height: float | None = None,
    shear: float | None = None,
) -> NationalWindModel:
    """Regress daily observed output on the sites' capacity factor.

    `speeds` is in m/s, with a column for each site or grid node. Both records are daily or finer.
    """
    sites = LocalOutputModel(curve, shear_factor(hub_height, measured_height, shear))
    days = regression.shared_days(
        MIN_DAYS,
        speeds=_daily_capacity_factor(sites, dates, speeds),
        output=clock.daily_means("output", output_dates, output, "output_dates", minimum=0),
    )
    site, observed = days["speeds"], days["output"]
    slope = float(site.cov(observed) / site.var())
    if slope <= 0:
        raise InputError(
            "output does not rise with the speeds: are the two records of the same country and days?"
        )
    intercept = float(observed.mean() - slope * site.mean())
    residuals = observed - slope * site - intercept
    report = regression.regression_report(observed, residuals)
    spread = float(observed.max()), float(site.mean()), float(site.std())
    return NationalWindModel(slope, intercept, *spread, *regression.residual_law(residuals), sites, report)


def expected_national_wind(model: NationalWindModel, dates: Any, speeds: ArrayLike) -> pd.Series:
    """Expected output by day, from the same sites as the fit."""
    site = _daily_capacity_factor(model.sites, dates, speeds)
    return (model.slope * site + model.intercept).clip(0, model.maximum).rename("output")


def site_columns(speeds: ArrayLike) -> list[Floats]:
    """The checked speeds of each site, from one column or a table of them."""
    try:
        table = np.asarray(speeds, dtype=np.float64)
    except (TypeError, ValueError) as error:
        raise InputError(f"speeds must hold numbers only ({error})") from None
    checks.within_limit("values in speeds", table.size, MAX_SITE_VALUES)
    if table.ndim != 2 or table.shape[1] == 0:
        return [checked_speeds(table)]
    several = table.shape[1] > 1
    return [
        checked_speeds(column, name=f"speeds, column {number}" if several else "speeds")
        for number, column in enumerate(table.T, 1)
    ]


def _daily_capacity_factor(sites: LocalOutputModel, dates: Any, speeds: ArrayLike) -> pd.Series:
    """A time at which any site has a gap is left out, so that the mix of sites never changes."""
    columns = site_columns(speeds)
    return clock.daily_means("speeds", dates, sum(map(sites.capacity_factor, columns)) / len(columns))
