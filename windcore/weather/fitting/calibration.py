"""Fitting the daily model to a record (Aydin, 2019, ch. 3), with a standard error for each parameter."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from windcore import checks
from windcore.checks import Floats
from windcore.errors import InputError
from windcore.model_table import ModelTable
from windcore.remembering import remembers_last
from windcore.weather.fitting.options import CRITERIA, TRENDS, FitOptions
from windcore.weather.measuring.days import YEAR, month_of
from windcore.weather.measuring.series import DailySeries, temperature_unit
from windcore.weather.model import arma, slow
from windcore.weather.model.dynamics import standardised_residuals, transformed_values
from windcore.weather.model.parameters import DailyModel, Trend
from windcore.weather.model.seasons import MAX_HARMONICS, VARIANCE_FORMS, Seasons, fit_variance
from windcore.weather.model.spread import spread_ratios
from windcore.weather.model.table import (
    MODELLED,
    UNITS,
    check_plausible,
    checked_statistic,
    checked_transform,
    fourier_names,
    numbered,
    to_table,
)
from windcore.weather.model.transform import POWER_RANGE, POWER_RULES, BoxCox, choose_power, power_error
from windcore.wind.speeds import CAPACITY_FACTOR

MIN_DAYS = 700
_SLOW_NAMES = ("slow_sd", "slow_half_life")
CALM_SHIFT = 0.1
"""With calm days in the record, the transform's shift as a share of the mean speed."""
FACTOR_SHIFT = 0.01
"""The shift of capacity factors, which admits days of 0 and of 1."""


@dataclass(frozen=True, eq=False)
class Calibration:
    """A fitted model, the daily series it was fitted to, and standard errors under the table's names.

    Args:
        model, series, errors: As above, in the model's units.
        note: What the record was too short or too steady for.
    """

    model: DailyModel
    series: DailySeries
    errors: dict[str, float]
    note: str = ""

    def table(self) -> ModelTable:
        """The model's names and values, then what is known of the fit."""
        facts: ModelTable = {
            "first_day": str(self.series.days[0]),
            "last_day": str(self.series.days[-1]),
            "days": int(self.series.valid.sum()),
        }
        ratios = spread_ratios(self.model, self.series)
        if ratios is not None:
            facts["monthly_spread_ratio"], facts["yearly_spread_ratio"] = ratios["Ratio"].tolist()
        if self.note:
            facts["note"] = self.note
        return {
            **to_table(self.model),
            **facts,
            **{f"se_{name}": error for name, error in self.errors.items()},
        }


def daily_model(dates: Any, values: ArrayLike, **options: Any) -> Calibration:
    """Fit the model of Aydin (2019), with a slow component, to wind speeds, capacity factors or temperatures.

    Args:
        dates, values: The record, at a step of a day or less. NaN is a gap.
        options: Those of `FitOptions`, the unit among them. By default the level stays at the record's mean.
    """
    choices = FitOptions(**options)
    return calibrate(choices.series(dates, values), choices)


def calibrate(series: DailySeries, options: FitOptions) -> Calibration:
    """`daily_model`, on a record that is already in days.

    Args:
        series: From `options.series`.
        options: The choices.
    """
    fitter, (fit, spreads, model, variance_errors) = _fitted(series, options)
    errors = {name: error for name, error in (fitter.errors(fit, spreads) | variance_errors).items() if error}
    if model.drift:
        errors["mean_0"] = model.drift.deviation * model.drift.doubt[0] ** 0.5
        del errors["trend"]
    notes = []
    if fitter.is_too_short_to_drift:
        notes.append(f"no drifting level: it needs {slow.MIN_YEARS} years")
    if options.slow and spreads is None:
        notes.append(f"no slow component: it needs {slow.MIN_YEARS} years, so yearly risk may be understated")
    elif options.slow and not fit.slow_variance:
        notes.append("no slow component: the years vary enough without one")
    return Calibration(model, series, errors, "; ".join(notes))


def fitted_model(series: DailySeries, options: FitOptions) -> DailyModel:
    """The model of `calibrate`, without the work of its standard errors."""
    return _fitted(series, options)[1].model


class _Fit(NamedTuple):
    anomalies: slow.Anomalies
    spreads: slow.Spreads | None
    model: DailyModel
    variance_errors: dict[str, float]


def _fitted(series: DailySeries, options: FitOptions) -> tuple[_Fitter, _Fit]:
    """A record is often fitted twice in a row: for its table and for a test, or with the slow part and without."""
    if not isinstance(options.slow, bool | np.bool_):
        raise InputError(f"slow must be TRUE or FALSE, not {options.slow!r}")
    keeps_unit = checks.choice("variable", options.variable, MODELLED) == "temperature"
    fitter = _fitter(series, replace(options, slow=True, unit=options.unit if keeps_unit else None))
    return fitter, fitter.slow_fit if options.slow else fitter.fit(None)


def with_drift(model: DailyModel, series: DailySeries) -> DailyModel:
    """The model at the level that the drift method finds in the yearly means of the transformed record.

    The past becomes the line from the record's mean to that level.
    """
    anomalies = transformed_values(model, series) - replace(model, trend=None).seasonal_mean(series.days)
    years = slow.period_means(series.days, anomalies, "Y")
    drift, numbers = slow.drift_of(years), years.index.to_numpy()
    per_year = float((drift.level - years.mean()) / (numbers[-1] - numbers.mean()))
    trend = Trend(per_year, float(1970.5 + numbers[-1]), drift=replace(drift, level=0.0, is_positive=False))
    return replace(model, mean=(model.mean[0] + drift.level, *model.mean[1:]), trend=trend)


class _Fitter:
    """A record transformed and freed of its seasons, to which ARMA and slow parts are then fitted."""

    def __init__(self, series: DailySeries, options: FitOptions) -> None:
        require_enough(series)
        self.series, self.options = series, options
        self.variable = checks.choice("variable", options.variable, MODELLED)
        default_trend = "level" if self.variable == "temperature" else "none"
        self.trend = checks.choice("trend", options.trend or default_trend, TRENDS)
        self.is_too_short_to_drift = (
            self.trend == "drift" and slow.period_means(series.days, series.values, "Y").size < slow.MIN_YEARS
        )
        if self.is_too_short_to_drift:
            self.trend = "none"
        self.form = checks.choice("variance", options.variance, VARIANCE_FORMS)
        self.waves = checks.whole("variance_harmonics", options.variance_harmonics, 0, MAX_HARMONICS)
        self.criterion, self.orders = (
            checks.choice("criterion", options.criterion, CRITERIA),
            options.orders(),
        )
        harmonics = checks.whole("harmonics", options.harmonics, 0, MAX_HARMONICS)
        self.seasons = Seasons(series, harmonics, self.trend)

        self.values = series.values[series.valid]
        self.transform = _fit_transform(self.values, self.variable, options, self.seasons)
        transformed = self.transform.forward(self.values)
        self.mean = self.seasons.mean.coefficients(transformed)
        self.anomalies = np.full(series.days.size, np.nan)
        self.anomalies[series.valid], self.deviations = self.seasons.standardise(transformed)
        self.shape = self.seasons.variance_shape(self.seasons.mean.residuals(transformed))
        self.covariances = arma.autocovariances(self.anomalies)
        self.days = int(arma.pair_counts(self.anomalies, 1)[0]) + 1

    @cached_property
    def slow_fit(self) -> _Fit:
        detrended, drifting = self.trend != "none", self.trend == "drift"
        return self.fit(slow.measure_spreads(self.series.days, self.anomalies, detrended, drifting))

    def fit(self, spreads: slow.Spreads | None) -> _Fit:
        """With no `spreads` to meet, the model has no slow part."""
        if spreads is None:
            fit = slow.Anomalies(self.best_order(self.covariances))
        else:
            fit, spreads = self.with_slow(spreads)
        return _Fit(fit, spreads, *self.model(fit))

    def best_order(self, covariances: Floats) -> arma.Arma:
        fits = (arma.fit_arma(covariances, order) for order in self.orders)
        return min(fits, key=lambda each: each.criterion(self.criterion, self.days))

    def with_slow(self, spreads: slow.Spreads) -> tuple[slow.Anomalies, slow.Spreads]:
        """The fit with a slow part, and the spreads of the anomalies that it was made to meet."""
        # A short AR leaves the long memory to the slow part; the order is then chosen on what remains.
        start = arma.fit_arma(self.covariances, (3, 0) if len(self.orders) > 1 else self.orders[0])
        fit = slow.fit_slow(self.covariances, start, spreads)
        # Contracts pay in the record's own unit, where the ratios differ by a few per cent.
        ratios = spread_ratios(self.model(fit)[0], self.series)
        if ratios is not None:
            monthly, yearly = fit.spreads() / ratios["Ratio"].to_numpy() ** 2
            spreads = replace(spreads, monthly=monthly, yearly=yearly)
            fit = slow.fit_slow(self.covariances, fit.fast, spreads)
        for _ in range(3 if len(self.orders) > 1 else 0):
            best = self.best_order(self._left_by(fit))
            if best.order == fit.fast.order:
                break
            fit = slow.fit_slow(self.covariances, best, spreads)
        return fit, spreads

    def model(self, fit: slow.Anomalies) -> tuple[DailyModel, dict[str, float]]:
        """The model, its variance fitted to the one-day forecast errors; and that variance's standard errors."""
        series, windy = self.series, self.variable == "wind"
        logs = np.log(self.values[self.values > 0])
        trend = Trend(float(self.mean[-1]), self.seasons.end, self.trend == "extend")
        draft = DailyModel(
            self.transform,
            mean=tuple(self.mean[: self.seasons.terms].tolist()),
            variance=tuple(self.shape * fit.fast.variance),
            ar=tuple(fit.fast.ar.tolist()),
            ma=tuple(fit.fast.ma.tolist()),
            trend=None if self.trend == "none" else trend,
            variable=self.variable,
            unit=UNITS.get(self.variable) or temperature_unit(self.options.unit),
            statistic=checked_statistic(self.options.statistic, self.variable),
            lognormal=(float(logs.mean()), max(float(logs.std()), 1e-6)) if windy else None,
        )
        if fit.slow_variance:
            slow_sd = float(np.sqrt(fit.slow_variance * self.shape[0]))
            draft = replace(draft, slow_sd=slow_sd, slow_half_life=float(fit.half_life))
        squares = standardised_residuals(draft, series) ** 2 * draft.innovation_variance(series.days)
        variance, errors = fit_variance(
            self.seasons.day_numbers, squares[series.valid], self.form, self.waves
        )
        model = replace(draft, variance=tuple(variance.tolist()), day_by_day=self.form == "day by day")
        if self.trend == "drift":
            model = with_drift(model, series)
        check_plausible(model)
        names = [] if model.day_by_day else fourier_names("var", variance.size)
        return model, dict(zip(names, errors.tolist(), strict=False))

    def errors(self, fit: slow.Anomalies, spreads: slow.Spreads | None) -> dict[str, float]:
        """Standard errors of the power, the mean, and the ARMA and slow parts; the last three given the power."""
        covariances, errors = fit.autocovariances(self.series.days.size), {}
        if self.transform.power is not None and isinstance(self.options.box_cox, str | None):
            correlations = covariances / covariances[0]
            errors["box_cox"] = power_error(
                self.values, self.transform, self.seasons.standardise, correlations
            )
        of_mean = self.seasons.mean.correlated_errors(self.series.valid, self.deviations, covariances)
        errors |= zip([*fourier_names("mean", self.seasons.terms), "trend"], of_mean.tolist(), strict=False)

        def parameters(each: slow.Anomalies) -> Floats:
            return np.r_[
                each.fast.ar, each.fast.ma, np.sqrt(each.slow_variance * self.shape[0]), each.half_life
            ]

        variances = np.r_[arma.standard_errors(fit.fast, self._left_by(fit), self.days), 0, 0] ** 2
        if spreads is not None and fit.slow_variance:
            # The half-life's error is skewed, so it is half the longer side of an interval of two errors.
            for pair in slow.refits_two_errors_away(self.covariances, fit, spreads):
                variances += (
                    np.max([(parameters(moved) - parameters(fit)) ** 2 for moved in pair], axis=0) / 4
                )
        names = [*numbered("ar", fit.fast.ar.size), *numbered("ma", fit.fast.ma.size), *_SLOW_NAMES]
        return errors | dict(zip(names, np.sqrt(variances).tolist(), strict=True))

    def _left_by(self, fit: slow.Anomalies) -> Floats:
        return self.covariances - fit.slow_covariances(self.covariances.size)


_fitter = remembers_last(_Fitter)


def require_enough(series: DailySeries) -> None:
    valid = series.valid
    if valid.sum() < MIN_DAYS:
        raise InputError(f"the daily model needs {MIN_DAYS} days of values, and the record has {valid.sum()}")
    counts = np.bincount(month_of(series.days[valid]), minlength=12)
    if counts.min() < 20:
        raise InputError(
            f"the daily model needs 20 days in each month of the year, and month {counts.argmin() + 1} has "
            f"{counts.min()}"
        )
    pairs = arma.pair_counts(series.values, arma.MAX_AR)
    if pairs.min() < YEAR // 2:
        raise InputError(
            f"the record has too many gaps: only {pairs.min()} pairs of its days are {pairs.argmin() + 1} "
            f"apart, and {YEAR // 2} are needed"
        )
    if np.ptp(series.values[valid]) == 0:
        raise InputError("values are all the same, so there is no weather to model")


def _fit_transform(values: Floats, variable: str, options: FitOptions, seasons: Seasons) -> BoxCox:
    if variable == "temperature":
        if options.box_cox is not None or options.shift is not None:
            raise InputError("temperature is modelled with no transform: leave box_cox and shift out")
        return BoxCox()
    usual = (
        FACTOR_SHIFT if variable == CAPACITY_FACTOR else CALM_SHIFT * values.mean() * (values.min() < 0.01)
    )
    transform = checked_transform(0.0, usual if options.shift is None else options.shift, variable)
    if values.min() + transform.shift == 0:
        raise InputError("shift must be above 0, since the record has calm days of 0 m/s")
    if options.box_cox is None or isinstance(options.box_cox, str):
        rule = checks.choice("box_cox", options.box_cox or POWER_RULES[0], POWER_RULES)
        seasons.standardise(values)
        return replace(transform, power=choose_power(values, transform, rule, seasons.standardise))
    return replace(transform, power=checks.number("box_cox", options.box_cox, *POWER_RANGE))
