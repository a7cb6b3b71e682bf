"""The choices that a calibration of the daily model offers."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from numpy.typing import ArrayLike

from windcore import checks
from windcore.errors import RowError
from windcore.weather.measuring.series import DailySeries, daily_series
from windcore.weather.model import arma
from windcore.weather.model.table import MODELLED, checked_statistic

TRENDS = ("none", "level", "extend", "drift")
CRITERIA = ("bic", "aic")
FAMILIES = ("ar", "arma")


@dataclass(frozen=True)
class FitOptions:
    """The choices of a calibration.

    Args:
        variable: "wind", "temperature", or "capacity factor", which stays from 0 to 1.
        unit: Of the values: m/s, km/h, knots or mph; C or F; fraction or %.
        box_cox: A rule of `POWER_RULES`, or a power.
        shift: Added before the transform, in m/s or as a fraction.
        harmonics, variance_harmonics: The waves a year in the mean and in the variance.
        trend: "none" (a level that stays; the default but for temperature), "level" (a line, priced at the level that
            it reaches at the record's end), "extend" (the line continued) or "drift" (`windcore.hedging.Drift`).
        family, criterion: "ar" or "arma", the orders among which "bic" or "aic" chooses.
        ar_order, ma_order: Fix them instead.
        variance: One of `VARIANCE_FORMS`.
        slow: False gives the plain model of Aydin (2019).
        statistic: Which of a day's temperatures is modelled: "mean", "min" (for frost) or "max".
    """

    variable: str = "wind"
    unit: str | None = None
    box_cox: str | float | None = None
    shift: float | None = None
    harmonics: int = 2
    trend: str | None = None
    family: str = "ar"
    criterion: str = "bic"
    ar_order: int | None = None
    ma_order: int | None = None
    variance: str = "sine and cosine"
    variance_harmonics: int = 4
    slow: bool = True
    statistic: str = "mean"

    def series(self, dates: Any, values: ArrayLike) -> DailySeries:
        variable = checks.choice("variable", self.variable, MODELLED)
        try:
            return daily_series(
                dates, values, variable, self.unit, statistic=checked_statistic(self.statistic, variable)
            )
        except RowError as error:
            if variable == "wind" and error.argument == "values" and error.problem.startswith("-"):
                hint = f"{error.problem}. For temperatures, set the option variable to temperature"
                raise RowError(error.argument, error.position, hint) from None
            raise

    def orders(self) -> list[tuple[int, int]]:
        mixed = checks.choice("family", self.family, FAMILIES) == "arma"
        candidates = [*arma.AR_ORDERS, *(arma.ARMA_ORDERS if mixed or self.ma_order else ())]
        if self.ar_order is not None:
            fixed = checks.whole("ar_order", self.ar_order, 0, arma.MAX_AR)
            candidates = [(fixed, ma) for _, ma in candidates]
        if self.ma_order is not None:
            fixed = checks.whole("ma_order", self.ma_order, 0, arma.MAX_MA)
            candidates = [(ar, fixed) for ar, ma in candidates if bool(ma) == bool(fixed)]
        return sorted(set(candidates))
