"""Long-term correction: measure at the site, correlate with a reference, predict the site's past."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from windcore import checks, model_table, variation
from windcore.checks import Floats
from windcore.errors import InputError, NoSolutionError
from windcore.records import Record
from windcore.wind import alignment, homogeneity, periods
from windcore.wind.alignment import Concurrent
from windcore.wind.curves import DEFAULT_CURVE, PowerCurve, power_curve
from windcore.wind.sectors import DEFAULT_SECTORS, MAX_SECTORS, MIN_SECTOR_PERIODS, sector_of

LINES = ("ratio", "regression", "variance_ratio")
METHODS = (*LINES, *(f"sector_{line}" for line in LINES))
_KIND = "long_term_correction"

Line = tuple[float, float]


@dataclass(frozen=True)
class Correction:
    """Site speed = slope × reference speed + intercept, never below 0, on means over `period_hours`.

    `sector_lines` holds a (slope, intercept) for each direction sector, clockwise from the one centred on north.
    `line` serves a method without sectors, and any period without a direction.
    """

    method: str
    period_hours: float
    line: Line
    sector_lines: tuple[Line, ...] = ()

    def predict(self, reference: Floats, directions: Floats | None = None) -> Floats:
        lines = np.array([*self.sector_lines, self.line])
        if not self.sector_lines:
            slope, intercept = self.line
        elif directions is None:
            raise InputError(f"directions are needed for the {self.method} method")
        else:
            slope, intercept = lines[sector_of(directions, len(self.sector_lines))].T
        return np.maximum(slope * reference + intercept, 0)

    def to_table(self, **notes: model_table.Value) -> model_table.ModelTable:
        """The model, with `notes` for its reader that `from_table` passes over."""
        values = {"method": self.method, "period_hours": self.period_hours, **notes}
        values |= {"slope": self.line[0], "intercept": self.line[1], "sectors": len(self.sector_lines)}
        for number, (slope, intercept) in enumerate(self.sector_lines, start=1):
            values |= {f"slope_{number}": slope, f"intercept_{number}": intercept}
        return model_table.stamp(_KIND, values)  # type: ignore[arg-type]

    @classmethod
    def from_table(cls, table: Mapping[str, Any]) -> Correction:
        values = model_table.read(_KIND, table)

        def figure(name: str, limit: float) -> float:
            if name not in values:
                raise InputError(f"model: {name} is missing; give the whole table of the fit")
            return checks.number(name, values[name], -limit, limit)

        method = checks.choice("method", values.get("method", "regression"), METHODS)
        sectors = checks.whole("sectors", values.get("sectors", 0), 0, MAX_SECTORS)
        if (method in LINES) != (sectors == 0):
            raise InputError(f"model: the {method} method does not go with {sectors} sectors")
        suffixes = ["", *(f"_{number}" for number in range(1, sectors + 1))]
        lines = [(figure(f"slope{end}", 100), figure(f"intercept{end}", 1000)) for end in suffixes]
        return cls(method, figure("period_hours", 24), lines[0], tuple(lines[1:]))


@dataclass(frozen=True)
class LongTermFit:
    """A correction and what it rests on. Speeds are in m/s; `reference_check` warns of a break or drift."""

    correction: Correction
    overlap_days: float
    correlation: float
    offset_hours: float
    site_mean: float
    reference_mean: float
    long_term_mean: float
    reference_check: str

    def to_table(self) -> model_table.ModelTable:
        return self.correction.to_table(**{name: v for name, v in vars(self).items() if name != "correction"})


def fit_long_term(
    pair: Concurrent,
    method: str = "best",
    *,
    sectors: int = DEFAULT_SECTORS,
    curve: str | PowerCurve = DEFAULT_CURVE,
    hub_factor: float = 1.0,
    folds: int = 6,
) -> LongTermFit:
    """Fit one of `METHODS`, or the "best" of `compare_methods`, to a pair from `align`.

    The long-term mean is that of the predicted record, each calendar month counting for its length. The variance
    ratio is that of Rogers, Rogers and Manwell (2005).

    Args:
        pair: The two records, from `align`.
        method: ratio, regression or variance_ratio, each also as sector_ratio and so on; or "best".
        sectors: The number of direction sectors.
        curve: A built-in name, or a `PowerCurve`. It turns speeds into energy.
        hub_factor: Hub speed over the site's measured speed.
        folds: The runs of time in the cross-validation.
    """
    chosen = checks.choice("method", method, ("best", *METHODS))
    if chosen == "best":
        ranking = compare_methods(pair, sectors=sectors, curve=curve, hub_factor=hub_factor, folds=folds)
        chosen = ranking.loc[ranking["Rank"].idxmin(), "Method"]
    correction = _fit(pair, np.ones(pair.times.size, dtype=bool), chosen, sectors)
    past = _predict_record(correction, pair.reference_record, pair.wind_vectors)
    return LongTermFit(
        correction=correction,
        overlap_days=pair.days,
        correlation=pair.correlation,
        offset_hours=pair.offset_hours,
        site_mean=float(pair.site.mean()),
        reference_mean=float(pair.reference.mean()),
        long_term_mean=_mean_of_months(past),
        reference_check=_reference_check(pair.reference_record),
    )


def compare_methods(
    pair: Concurrent,
    *,
    sectors: int = DEFAULT_SECTORS,
    curve: str | PowerCurve = DEFAULT_CURVE,
    hub_factor: float = 1.0,
    folds: int = 6,
) -> pd.DataFrame:
    """Method | Energy error | Energy bias | Speed error | Rank, each on data that the fit did not see.

    The overlap is cut into runs of time, and each is predicted from the others. The energy error, which sets the
    rank, is the root mean square of the runs' errors in mean power, over the mean power; the speed error is that of
    single periods, in m/s.

    Args:
        pair: The two records, from `align`.
        sectors: The number of direction sectors.
        curve: A built-in name, or a `PowerCurve`. It turns speeds into energy.
        hub_factor: Hub speed over the site's measured speed.
        folds: The runs of time in the cross-validation.
    """
    turbine, factor = power_curve(curve), checks.positive("hub_factor", hub_factor)
    count = checks.whole("folds", folds, 2, min(50, pair.times.size // 5))
    fold = np.arange(pair.times.size) * count // pair.times.size
    actual = turbine.power(pair.site * factor)
    if actual.mean() < 1e-9 * turbine.rated_kw:
        raise NoSolutionError(
            "the turbine produces nothing at the site's speeds, so no energy can be compared"
        )
    rows = []
    for method in LINES if pair.directions is None else METHODS:
        predicted = np.empty(pair.times.size)
        for held in (fold == number for number in range(count)):
            directions = None if pair.directions is None else pair.directions[held]
            predicted[held] = _fit(pair, ~held, method, sectors).predict(pair.reference[held], directions)
        errors = (turbine.power(predicted * factor) - actual) / actual.mean()
        by_fold = np.bincount(fold, errors) / np.bincount(fold)
        speed_error = np.sqrt(np.mean((predicted - pair.site) ** 2))
        rows.append((method, np.sqrt(np.mean(by_fold**2)), errors.mean(), speed_error))
    table = pd.DataFrame(rows, columns=["Method", "Energy error", "Energy bias", "Speed error"])
    return table.assign(Rank=table["Energy error"].round(10).rank(method="first").astype(int))


def long_term_speeds(
    correction: Correction,
    reference_dates: Any,
    reference_speeds: ArrayLike,
    directions: ArrayLike | None = None,
    *,
    reference_stamp: str = "auto",
    reference_unit: str = "m/s",
) -> pd.Series:
    """The site's predicted speeds in m/s over the whole reference, by the start of each of the fit's periods.

    Args:
        correction: From `fit_long_term`.
        reference_dates, reference_speeds: The long record.
        directions: Degrees from north, beside the speeds.
        reference_stamp: A stamp's place in its period: "start", "middle", "end" or "auto".
        reference_unit: m/s, km/h, knots or mph.
    """
    reference = alignment.named_record(
        "reference", reference_dates, reference_speeds, reference_unit, reference_stamp
    )
    vectors = alignment.wind_vectors(reference_dates, directions, reference, reference_stamp)
    return _predict_record(correction, reference, vectors).series()


def _predict_record(
    correction: Correction, reference: Record, vectors: tuple[Record, Record] | None
) -> Record:
    fitted = np.timedelta64(round(3600 * correction.period_hours), "s")
    if fitted < reference.step:
        raise InputError(
            f"the model was fitted on periods of {periods.describe_step(fitted)}, and cannot be applied to a "
            f"reference with a step of {periods.describe_step(reference.step)}"
        )
    step, phase = alignment.common_grid(reference, reference, correction.period_hours)
    means = alignment.average(reference, step, phase, periods.DEFAULT_COVERAGE)
    if means.times.size < 2:
        raise InputError(
            f"reference_speeds: under 2 periods of {periods.describe_step(step)} are 90% covered"
        )
    directions = None
    if vectors is not None and correction.method not in LINES:
        directions = alignment.mean_directions(vectors, means.times, step)
    return replace(means, values=correction.predict(means.values, directions))


def _fit(pair: Concurrent, rows: NDArray[np.bool_], method: str, sectors: int) -> Correction:
    kind, hours = method.removeprefix("sector_"), float(pair.step / np.timedelta64(1, "h"))
    count = checks.whole("sectors", sectors, 2, MAX_SECTORS)
    site, reference = pair.site[rows], pair.reference[rows]
    overall = _line(kind, site, reference)
    if overall is None:
        raise NoSolutionError(
            "the site does not rise with the reference over part of the overlap: no line fits"
        )
    if method in LINES:
        return Correction(method, hours, overall)
    if pair.directions is None:
        raise InputError(f"directions are needed for the {method} method")
    sector = sector_of(pair.directions[rows], count)
    order = np.argsort(sector.astype(np.int8), kind="stable")
    lines = [
        _line(kind, site[inside], reference[inside]) if inside.size >= MIN_SECTOR_PERIODS else None
        for inside in np.split(order, np.cumsum(np.bincount(sector, minlength=count))[:count])[:count]
    ]
    return Correction(method, hours, overall, tuple(line or overall for line in lines))


def _line(kind: str, site: Floats, reference: Floats) -> Line | None:
    """Each line passes through the two means."""
    correlation = variation.correlation(site, reference) or 0.0
    if correlation <= 0:
        return None
    if kind == "ratio":
        return float(site.mean() / reference.mean()), 0.0
    slope = site.std() / reference.std() * (correlation if kind == "regression" else 1)
    return float(slope), float(site.mean() - slope * reference.mean())


def _mean_of_months(record: Record) -> float:
    month = record.times.astype("datetime64[M]").view(np.int64) % 12
    counts = np.bincount(month, minlength=12)
    means = np.bincount(month, record.values, minlength=12) / np.maximum(counts, 1)
    days = np.array([31, 28.25, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])
    return float(np.average(means, weights=days * (counts > 0)))


def _reference_check(reference: Record) -> str:
    try:
        return homogeneity.homogeneity_of(homogeneity.yearly_speeds(reference)).message
    except InputError as error:
        return f"Not tested: {error}"
