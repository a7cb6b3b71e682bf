"""A site's index by month or by year, and what it says of the years still open at a date."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd

from windcore import checks
from windcore.checks import Floats
from windcore.errors import InputError, RowError
from windcore.hedging.drift import Drift, follow
from windcore.hedging.history import yearly_values
from windcore.hedging.laws import Normal, Student, fit_law
from windcore.hedging.portfolio.farms import MAX_YEARS

METHODS = ("drift", "normal")
FEWEST_SEASON_YEARS = 4
PRIOR_YEARS = 10
"""The months' covariances are drawn towards none, as by so many more years of independent months."""


@dataclass(frozen=True, eq=False)
class Site:
    """`parts` is what each month adds to its year's index, a row a year. A yearly record has none."""

    name: str
    yearly: pd.Series
    parts: pd.DataFrame | None = None


def read_site(name: str, record: pd.Series, first_month: int) -> Site:
    """From a `record` labelled by years or by one date a month. A year with a month missing has no index."""
    wrong = (record < 0) | (record > 5 * record.mean()) & record.isin((999, 9999, 99999))
    if wrong.any():
        row = int(wrong.to_numpy().argmax())
        problem = f"{name}: {record.iloc[row]:g} is not an index; if it marks a gap, leave the cell empty"
        raise RowError("indexes", row, problem)
    if not isinstance(record.index, pd.DatetimeIndex):
        return Site(name, yearly_values(record, "indexes"))
    numbers = (12 * record.index.year + record.index.month - first_month).to_numpy()
    if (repeated := pd.Index(numbers).duplicated()).any():
        row = int(repeated.argmax())
        raise RowError("indexes", row, f"{record.index[row]:%Y-%m} appears twice; give one row a month")
    if numbers.size > 1 and np.diff(np.sort(numbers)).min() > 1:
        raise InputError("indexes: no two months follow each other; give a row a month, or years under Year")
    years = pd.RangeIndex(numbers.min() // 12, numbers.max() // 12 + 1)
    checks.within_limit("years in indexes", len(years), MAX_YEARS)
    values = np.full(12 * len(years), np.nan)
    values[numbers - 12 * years[0]] = record.to_numpy()
    edges = (np.arange(values.size + 1) + 12 * (years[0] - 1970) + first_month - 1).astype("datetime64[M]")
    days = np.diff(edges.astype("datetime64[D]")).astype(np.float64).reshape(-1, 12)
    parts = values.reshape(-1, 12) * days / days.sum(axis=1, keepdims=True)
    return Site(name, pd.Series(parts.sum(axis=1), years), pd.DataFrame(parts, years))


@dataclass(frozen=True, eq=False)
class Forecast:
    """The open years of a site, from the one that is running, in its record's unit.

    `law` knows only the whole years; `means` and `covariance` also know the months that have run. Those made `so_far`,
    and make `share` of a usual year.
    """

    law: Normal | Drift
    means: Floats
    covariance: Floats
    so_far: float = 0.0
    share: float = 0.0

    def year(self, ahead: int, scale: float) -> Normal | Student:
        """The distribution of one year's index, multiplied by `scale`."""
        mean, spread = scale * self.means[ahead], scale * np.sqrt(self.covariance[ahead, ahead])
        if isinstance(self.law, Drift):
            return Student(mean, spread / np.sqrt(1 + 1 / self.law.count), self.law.count)
        return Normal(mean, spread)


def past_years(site: Site, year: int) -> pd.Series:
    """All that was known when `year` began."""
    past = site.yearly.reindex(pd.RangeIndex(site.yearly.index[0], year))
    if past.count() < 2:
        raise InputError(f"{site.name} has fewer than 2 whole years before {year}")
    return past


def months_known(site: Site, year: int, months: int) -> int:
    """How many of the first `months` of a `year` the record has, before its first gap."""
    if site.parts is None or year not in site.parts.index:
        return 0
    return int(site.parts.loc[year].iloc[:months].notna().cumprod().sum())


def forecast(site: Site, year: int, months: int, years: int, method: str) -> Forecast:
    """The `years` from `year` on, once so many of its `months` have run.

    Those months yield their share of the level, plus noise, as `seasons` measures them. The open years are conditioned
    on that: under "normal" it leaves the later years alone, and under "drift" it moves their level too.
    """
    past = past_years(site, year)
    law = fit_law(past, method, site.name)
    assert isinstance(law, Normal | Drift)
    means, levels = np.full(years, law.mean), np.zeros((years, years))
    if isinstance(law, Drift):
        means, levels = law.means(years), law.covariance(years, noise=False)
    covariance = levels + np.eye(years)
    months = months_known(site, year, months)
    if not months:
        return Forecast(law, means, law.deviation**2 * covariance)
    assert site.parts is not None
    share, own, with_year = seasons(site.name, site.parts.loc[: year - 1].to_numpy(), months, method)
    so_far = float(site.parts.loc[year].iloc[:months].sum())
    shared, variance = share * levels[0] + with_year * np.eye(years)[0], share**2 * levels[0, 0] + own
    means = means + shared / variance * (so_far - share * means[0])
    covariance -= np.outer(shared, shared) / variance
    return Forecast(law, means, law.deviation**2 * covariance, so_far, share)


def seasons(name: str, parts: Floats, months: int, method: str) -> tuple[float, float, float]:
    """The first `months`' share of a usual year; then their noise's variance, and its covariance with the year's,
    over the year's variance. `parts` has a row for each past year of the site `name`."""
    is_whole = np.isfinite(parts.sum(axis=1))
    count = checks.whole(
        f"whole years of {name}, to learn its seasons from", is_whole.sum(), FEWEST_SEASON_YEARS
    )
    noise = parts[is_whole] - parts[is_whole].mean(axis=0)
    if method == "drift":
        noise = follow(np.where(is_whole[:, None], parts, np.nan))[3][is_whole][1:]
    products = noise.T @ noise
    products = count * products + PRIOR_YEARS * np.diag(np.diag(products) + 1e-9 * products.trace())
    products /= products.sum()
    share = parts[is_whole, :months].sum() / parts[is_whole].sum()
    return float(share), float(products[:months, :months].sum()), float(products[:months].sum())
