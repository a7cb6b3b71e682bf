"""A country's daily wind output from the wind at one or more sites, corrected on its observed output.

Tankov (2021), model Wn: W = a W⁰ + b, where W⁰ is the sites' mean capacity factor for the day. The source
multiplies W⁰ by the installed capacity first; here that constant is part of the slope a. Where no wind record
overlaps the nation's output, `RankedWindModel` maps one to the other by rank.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
import scipy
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
RANKED_KIND = "ranked_wind"
DEFAULT_LINK = 0.9
"""Daily output correlates by 0.91 between La Haute Borne and France, and 0.89 between Danish land and sea."""
SCORES = np.linspace(-3, 3, 13)
"""The normal scores at which a nation's daily output is tabled."""
MIN_DAYS = 60
MAX_SITE_VALUES = 50_000_000
_OUTPUTS = [f"output_{number}" for number in range(1, SCORES.size + 1)]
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

    def follow(self, site: Floats, climate: Floats, random: np.random.Generator) -> tuple[Floats, float]:
        """The nation's output on each day of a site's capacity factors, and its slope on them within a day.

        The site is given the fit's mean and spread by `climate`, the capacity factors of all its valued days.
        """
        gain = self.slope * self.site_deviation / climate.std()
        output = self.mean + gain * np.nan_to_num(site - climate.mean())
        output += regression.persistent_noise(site.size, self.noise, self.noise_persistence, random)
        return output.clip(0, self.maximum), float(self.explained_share * gain)

    def table(self) -> ModelTable:
        numbers = {name: getattr(self, name) for name in _NUMBERS}
        return tables.write(KIND, numbers | self.sites.parameters(), self.fit)

    @classmethod
    def from_table(cls, table: Mapping[str, Value]) -> NationalWindModel:
        values, fit = tables.split(KIND, table)
        numbers = {name: values.pop(name) for name in _NUMBERS if name in values}
        tables.require(KIND, numbers, _NUMBERS)
        return cls(**numbers, sites=LocalOutputModel.from_table(values), fit=fit)


@dataclass(frozen=True, eq=False)
class RankedWindModel:
    """A site's windiest days are the nation's, up to noise: their normal scores have the correlation `link`.

    `outputs` is the nation's daily output at `SCORES`, and `noise_persistence` the noise's AR(1) coefficient.
    """

    outputs: Floats
    link: float = DEFAULT_LINK
    noise_persistence: float = 0.4
    fit: Report = field(default_factory=dict)

    def __post_init__(self) -> None:
        checks.fraction("link", self.link)
        checks.number("noise_persistence", self.noise_persistence, -0.999, 0.999)
        if self.outputs[0] < 0 or self.outputs[-1] <= 0 or (np.diff(self.outputs) < 0).any():
            raise InputError("model: the output_ values must rise, from 0 or more")

    @property
    def _typical(self) -> Floats:
        return np.interp(regression.normal_scores(1_000), SCORES, self.outputs)

    @property
    def mean(self) -> float:
        return float(self._typical.mean())

    def follow(self, site: Floats, climate: Floats, random: np.random.Generator) -> tuple[Floats, float]:
        """As `NationalWindModel.follow`, with each day ranked among those of `climate`."""
        # Rounding keeps tied days, such as calm ones, tied on every processor.
        ranked, days = np.sort(climate.round(9)), np.nan_to_num(site, nan=np.median(climate)).round(9)
        ranks = (np.searchsorted(ranked, days, "left") + np.searchsorted(ranked, days, "right") + 1) / 2
        scores = self.link * scipy.special.ndtri(ranks / (ranked.size + 1))
        scores += regression.persistent_noise(
            site.size, np.sqrt(1 - self.link**2), self.noise_persistence, random
        )
        # As in the regression: the daily slope, times the share of variance explained.
        slope = self.link**3 * self._typical.std() / climate.std()
        return np.interp(scores, SCORES, self.outputs), float(slope)

    def table(self) -> ModelTable:
        values: ModelTable = {"link": self.link, "noise_persistence": self.noise_persistence}
        return tables.write(
            RANKED_KIND, values | dict(zip(_OUTPUTS, self.outputs.tolist(), strict=True)), self.fit
        )

    @classmethod
    def from_table(cls, table: Mapping[str, Value]) -> RankedWindModel:
        values, fit = tables.split(RANKED_KIND, table)
        tables.require(RANKED_KIND, values, ["link", "noise_persistence", *_OUTPUTS])
        outputs = np.array([checks.number(name, values.pop(name)) for name in _OUTPUTS])
        return cls(outputs, **values, fit=fit)


def read_wind_model(table: Mapping[str, Value]) -> NationalWindModel | RankedWindModel:
    """A model of national wind from its table.

    Args:
        table: Names and values, as the model's `table` method gives them.
    """
    return (RankedWindModel if "link" in map(checks.key, table) else NationalWindModel).from_table(table)


def fit_ranked_wind(dates: Any, output: ArrayLike, link: float = DEFAULT_LINK) -> RankedWindModel:
    """The distribution of a nation's daily wind output, less its fleet's growth, for a mapping by rank.

    Args:
        dates, output: The nation's wind output in any one unit, daily or finer, for about a year or more.
        link: The assumed correlation of a site's daily wind with the nation's, as normal scores, 0 to 1.
    """
    daily = regression.shared_days(300, output=clock.daily_means("output", dates, output, minimum=0))[
        "output"
    ]
    steady = regression.without_growth(daily)
    return RankedWindModel(np.quantile(steady, scipy.special.ndtr(SCORES)), link, fit={"days": daily.size})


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
    """Regress daily observed output on the sites' capacity factor (Tankov, 2021).

    Args:
        dates, speeds: Wind speeds in m/s, daily or finer, with a column for each site or grid node.
        output_dates, output: The nation's wind output in any one unit, daily or finer.
        curve: The power curve, or its name.
        hub_height, measured_height, shear: In m, and the power-law exponent between them.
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


def expected_national_wind(
    model: NationalWindModel | RankedWindModel, dates: Any, speeds: ArrayLike
) -> pd.Series:
    """Expected output by day, in the unit of the fit.

    Args:
        model: A regression, or a mapping by rank, which ranks the days among themselves and so needs a year.
        dates, speeds: Wind speeds in m/s, daily or finer; for a regression, at the sites of the fit.
    """
    if isinstance(model, NationalWindModel):
        site = _daily_capacity_factor(model.sites, dates, speeds)
        return (model.slope * site + model.intercept).clip(0, model.maximum).rename("output")
    site = clock.daily_means("speeds", dates, np.mean(site_columns(speeds), axis=0))
    if site.size < 300:
        raise InputError(f"this model maps wind to output by rank, which needs 300 days; found {site.size}")
    scores = model.link * scipy.special.ndtri(site.rank().to_numpy() / (site.size + 1))
    noise = np.sqrt(1 - model.link**2) * regression.normal_scores(25)
    outputs = np.interp(scores[:, None] + noise, SCORES, model.outputs)
    return pd.Series(outputs.mean(axis=1), site.index, name="output")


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
