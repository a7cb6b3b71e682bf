"""Signed contracts, and what each of their years settles for."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

import numpy as np
import pandas as pd

from windcore import checks
from windcore.errors import InputError, LimitError, RowError, WindcoreError
from windcore.hedging.contracts import Contract
from windcore.hedging.history import require_one_unit, term
from windcore.hedging.portfolio.farms import farm_names
from windcore.signed.index import require_base
from windcore.signed.sites import Site, read_site

SIDES = ("bought", "sold")
MAX_CONTRACTS = 500


@dataclass(frozen=True)
class Position:
    """One side of a signed contract. Each year settles when it ends: the payout less the premium.

    Args:
        contract: with strikes in points of the base.
        first_year, years: the first year that settles, and the term.
        tick: the amount paid for a point, in the book's currency.
        premium: what the buyer pays, in points a year.
        side: "bought" or "sold".
        site: its column in the indexes; None if there is one, or one headed Index.
        base: the first and last year whose mean is 100 points. None takes the index as on the signed base already.
        name: what tables call it.
    """

    contract: Contract
    first_year: int
    years: int
    tick: float = 1.0
    premium: float = 0.0
    side: str = "bought"
    site: str | None = None
    base: tuple[int, int] | None = None
    name: str = ""

    def __post_init__(self) -> None:
        object.__setattr__(self, "first_year", checks.whole("first year", self.first_year, 1800, 2200))
        object.__setattr__(self, "years", term(self.years))
        object.__setattr__(self, "side", checks.choice("side", self.side, SIDES))
        object.__setattr__(self, "name", self.name or self.contract.describe())
        checks.positive("tick", self.tick)
        checks.number("premium", self.premium, 0 if self.contract.giveback_strike is None else None)
        if self.base is not None and not self.base[0] <= self.base[1] < self.first_year:
            raise InputError(
                f"the base period, {self.base[0]} to {self.base[1]}, must run forwards and end before the "
                f"first year, {self.first_year}"
            )

    @property
    def size(self) -> float:
        """The amount received for each point that the contract pays."""
        return self.tick if self.side == "bought" else -self.tick

    @property
    def term(self) -> range:
        return range(self.first_year, self.first_year + self.years)

    def scale(self, site: Site) -> float:
        """The contract's points for each unit of a `site`'s record."""
        scale = 1.0
        if self.base is not None:
            require_base(site.yearly, *self.base)
            level = site.yearly.loc[self.base[0] : self.base[1]].mean()
            scale = 100 / checks.positive("the base period's mean", level)
        require_one_unit(scale * site.yearly, self.contract.strike)
        return scale


@contextmanager
def naming_row(row: int) -> Iterator[None]:
    """What goes wrong inside is put down to that `row` of the contracts."""
    try:
        yield
    except (RowError, LimitError):
        raise
    except WindcoreError as error:
        raise RowError("contracts", row, str(error)) from None


def sites_of(contracts: Sequence[Position], indexes: pd.DataFrame, first_month: int) -> list[Site]:
    """The site of each contract."""
    if not contracts:
        raise InputError("contracts: the table has no contract")
    checks.within_limit("contracts", len(contracts), MAX_CONTRACTS)
    first_month, names = checks.whole("first_month", first_month, 1, 12), farm_names(list(indexes.columns))
    read: dict[str, Site] = {}
    sites = []
    for row, held in enumerate(contracts):
        with naming_row(row):
            if held.site is None and len(names) > 1 and "Index" not in names:
                raise InputError(f"site is missing: give one of {', '.join(names)}")
            name = checks.choice("site", held.site or (names[0] if len(names) == 1 else "Index"), names)
            if name not in read:
                read[name] = read_site(name, indexes.iloc[:, names.index(name)], first_month)
        sites.append(read[name])
    return sites


def settle(contracts: Sequence[Position], indexes: pd.DataFrame, first_month: int = 1) -> pd.DataFrame:
    """Name | Year | Index | Points | Payout | Premium | Net | Status, for each year of each contract.

    Amounts are those received by the contract's side. A year with no index has none, and its Status says why.

    Args:
        contracts: the signed terms.
        indexes: a column for each site, labelled by years or by one date a month; NaN for a gap.
        first_month: 1 to 12, with which each year starts.
    """
    rows = []
    for row, (held, site) in enumerate(
        zip(contracts, sites_of(contracts, indexes, first_month), strict=True)
    ):
        with naming_row(row):
            index = held.scale(site) * site.yearly.reindex(held.term).to_numpy()
        known = site.yearly.notna() if site.parts is None else site.parts.notna().any(axis=1)
        latest = known.index[known].max()
        for year, level, points in zip(held.term, index, held.contract.payout(index), strict=True):
            payout, premium, status = held.size * points, -held.size * held.premium, "Settled"
            if np.isnan(level):
                is_running = site.parts is not None and year == latest and np.isnan(site.parts.loc[year, 11])
                status = "Running" if is_running else "Gaps" if year <= latest else "No record"
                premium = np.nan
            rows.append((held.name, year, level, points, payout, premium, payout + premium, status))
    columns = ["Name", "Year", "Index", "Points", "Payout", "Premium", "Net", "Status"]
    return pd.DataFrame(rows, columns=columns)
