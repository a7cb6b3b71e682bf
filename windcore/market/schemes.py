"""Support schemes: what a MWh earns, by the hour's price and the farm's age (Tankov, 2021)."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from windcore import checks
from windcore.checks import Floats
from windcore.errors import InputError

SCHEMES = ("none", "tariff", "premium", "cfd")
MAX_LIFE = 100

TOTALS = (
    "MWh",
    "Market revenue",
    "MWh under threshold",
    "MWh at negative prices",
    "Revenue at negative prices",
)
"""Under every scheme, a year's revenue is a weighted sum of these five totals of its hours."""
ENERGY, REVENUE, CHEAP_ENERGY, NEGATIVE_ENERGY, NEGATIVE_REVENUE = np.eye(len(TOTALS))

_SPELLINGS = {"contract_for_difference": "cfd", "feed_in_tariff": "tariff", "feed_in_premium": "premium"}


@dataclass(frozen=True)
class Scheme:
    """Levels are per MWh, and ages are whole years from 0. After its years, a scheme leaves the market price.

    - "tariff" pays `tariff` up to the age of `tariff_flat_years`, then `tariff_decline` less for each further
      year of age, never under 0, in place of the market price.
    - "premium" adds `premium` while the price is under `premium_threshold`.
    - "cfd", a two-way contract for difference, pays or takes back the price's difference from `strike`.

    `bonus` comes on top of any of them. Without `negative_price_support`, an hour with a negative price earns
    that price and nothing else.
    """

    kind: str = "none"
    tariff: float = 82.0
    tariff_flat_years: int = 10
    tariff_decline: float = 54 / 5
    tariff_years: int = 15
    premium: float = 33.0
    premium_threshold: float = 45.0
    premium_years: int = 15
    strike: float = 82.0
    cfd_years: int = 15
    bonus: float = 0.0
    bonus_years: int = 15
    negative_price_support: bool = True

    def __post_init__(self) -> None:
        spelled = _SPELLINGS.get(checks.key(str(self.kind)), self.kind)
        object.__setattr__(self, "kind", checks.choice("scheme", spelled, SCHEMES))
        for name in ("tariff", "tariff_decline", "premium", "premium_threshold", "strike", "bonus"):
            checks.number(name, getattr(self, name), 0)
        for name in ("tariff_flat_years", "tariff_years", "premium_years", "cfd_years", "bonus_years"):
            checks.whole(name, getattr(self, name), 0, MAX_LIFE)
        if not isinstance(self.negative_price_support, bool | np.bool_):
            raise InputError(
                f"negative_price_support must be true or false, not {self.negative_price_support!r}"
            )

    def revenue_weights(self, life: int) -> Floats:
        """Ages by `TOTALS`: the weights that turn a year's totals into its revenue at that age."""
        age = np.arange(life)[:, None]
        energy, revenue = self._supported(ENERGY), self._supported(REVENUE, NEGATIVE_REVENUE)
        weights = REVENUE + self.bonus * self.bonus_weights(life)
        if self.kind == "tariff":
            level = np.maximum(
                self.tariff - self.tariff_decline * np.maximum(age - self.tariff_flat_years, 0), 0
            )
            weights += (age < self.tariff_years) * (level * energy - revenue)
        elif self.kind == "premium":
            weights += (age < self.premium_years) * self.premium * self._supported(CHEAP_ENERGY)
        elif self.kind == "cfd":
            weights += (age < self.cfd_years) * (self.strike * energy - revenue)
        return weights

    def bonus_weights(self, life: int) -> Floats:
        """Ages by `TOTALS`: the weights that give the MWh on which a bonus is paid."""
        return (np.arange(life)[:, None] < self.bonus_years) * self._supported(ENERGY)

    def _supported(self, total: Floats, negative_part: Floats = NEGATIVE_ENERGY) -> Floats:
        return total if self.negative_price_support else total - negative_part


def as_scheme(scheme: str | Scheme) -> Scheme:
    return scheme if isinstance(scheme, Scheme) else Scheme(scheme)


def totals_per_mwh(prices: Floats, premium_threshold: float) -> Floats:
    """`TOTALS` by hours: what one MWh at each price adds to each total."""
    columns = np.empty((len(TOTALS), prices.size))
    columns[0], columns[1], columns[2], columns[3] = 1, prices, prices < premium_threshold, prices < 0
    np.minimum(prices, 0, out=columns[4])
    return columns
