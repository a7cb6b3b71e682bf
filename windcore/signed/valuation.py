"""Where each signed contract stands at a date: its settled years, and the forecast of its open ones."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from windcore import checks
from windcore.checks import Floats
from windcore.errors import InputError
from windcore.hedging.drift import Drift
from windcore.hedging.laws import Normal, Student
from windcore.hedging.payouts import expected_payout
from windcore.records import as_times
from windcore.signed.positions import Position, naming_row, sites_of
from windcore.signed.sites import METHODS, Forecast, Site, forecast, months_known

MAX_HORIZON = 60


@dataclass(frozen=True, eq=False)
class Standing:
    """A contract at a date. `ahead` counts its open years from the running one, `year`; `settled` is an amount."""

    held: Position
    site: Site
    status: str
    year: int
    ahead: range = range(0)
    settled: float = 0.0
    scale: float = 1.0
    outlook: Forecast | None = None

    @property
    def forecast(self) -> Forecast:
        assert self.outlook is not None
        return self.outlook

    @property
    def laws(self) -> list[Normal | Student]:
        """Of each open year, in the contract's points."""
        return [self.forecast.year(ahead, self.scale) for ahead in self.ahead]

    @property
    def expected(self) -> Floats:
        """The expected payout of each open year, in points."""
        return np.array([expected_payout(self.held.contract, law) for law in self.laws])

    @property
    def index_to_date(self) -> float:
        """The running year's months against the same months of a usual year, in points; NaN if none has run."""
        if 0 not in self.ahead or not self.forecast.share:
            return np.nan
        return self.scale * self.forecast.so_far / self.forecast.share

    @property
    def accrued(self) -> float:
        """What the months so far would settle for, with the strikes, cap and premium cut to their share of a year."""
        if np.isnan(self.index_to_date):
            return 0.0
        points = float(self.held.contract.payout(self.index_to_date)) - self.held.premium
        return self.held.size * self.forecast.share * points

    @property
    def whole_law(self) -> Normal | Drift | None:
        """The distribution that a quote takes, unless months that have run bear on the open years."""
        law, scale = self.forecast.law, self.scale
        if isinstance(law, Normal):
            return Normal(scale * law.mean, scale * law.deviation) if np.isnan(self.index_to_date) else None
        if self.forecast.share:
            return None
        law = law.later(self.ahead[0])
        return replace(law, level=scale * law.level, slope=scale * law.slope, deviation=scale * law.deviation)


def standings(
    contracts: Sequence[Position], indexes: pd.DataFrame, valuation_date: Any, method: str, first_month: int
) -> tuple[list[Standing], int]:
    """Each contract at the close of `valuation_date`, and the months of the running year that have ended by then."""
    method, sites = checks.choice("method", method, METHODS), sites_of(contracts, indexes, first_month)
    morrow = pd.Timestamp(as_times("valuation_date", valuation_date)[0]) + pd.Timedelta(days=1)
    year, months = divmod(12 * morrow.year + morrow.month - first_month, 12)
    horizon = min(max(held.term.stop for held in contracts) - year, MAX_HORIZON)
    forecasts: dict[str, Forecast] = {}
    found = []
    for row, (held, site) in enumerate(zip(contracts, sites, strict=True)):
        with naming_row(row):
            standing = _settled(held, site, year, months, first_month)
            if standing.ahead and site.name not in forecasts:
                forecasts[site.name] = forecast(site, year, months, horizon, method)
        found.append(replace(standing, outlook=forecasts.get(site.name)))
    return found, months


def _settled(held: Position, site: Site, year: int, months: int, first_month: int) -> Standing:
    if held.base is not None and held.base[1] >= year:
        return Standing(held, site, "Not yet signed", year)
    scale, ahead = held.scale(site), range(max(held.first_year - year, 0), held.term.stop - year)
    if ahead.stop > MAX_HORIZON:
        raise InputError(f"it ends over {MAX_HORIZON} years after the valuation date")
    past = site.yearly.reindex(range(held.first_year, min(year, held.term.stop)))
    cure = "add it, or value the book at an earlier date"
    if past.isna().any():
        raise InputError(
            f"{past.isna().idxmax()} is due to settle, and {site.name} has no index for it: {cure}"
        )
    if 0 in ahead and (known := months_known(site, year, months)) < months:
        if site.parts is None:
            raise InputError(
                f"part of {year} has run: give the indexes by month, or value at the end of a year"
            )
        missing = np.datetime64(f"{year}-{first_month:02}") + known
        raise InputError(f"{site.name} has no index for {missing}: {cure}")
    settled = held.size * float((held.contract.payout(scale * past) - held.premium).sum())
    status = "Ended" if not ahead else "Running" if 0 in ahead else "To start"
    return Standing(held, site, status, year, ahead, settled, scale)
