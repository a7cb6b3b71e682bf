"""Virtual projects, one starting in each year of a long record, and the distribution of their NPV (Tankov, 2021)."""

from __future__ import annotations

import dataclasses
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import pandas as pd
import scipy

from windcore import DEFAULT_SEED, checks
from windcore.checks import Floats, Integers
from windcore.errors import InputError
from windcore.market.schemes import MAX_LIFE, SCHEMES
from windcore.market.value import Project, bonus_needed, finite_bonus
from windcore.market.years import FarmYears

DEFAULT_QUANTILE = 0.05
MAX_PATHS = 50_000
_GRID_VALUES = 100_000


@dataclass(frozen=True)
class Sampling:
    """How projects get their years: in the record's order or, if it is too short, by `paths` random draws.

    `resample` asks for draws from a long record too. Projects in order overlap, so a record little longer
    than the life shows less spread than there is. With `mean_error`, the spread, the quantiles and the chance
    of a loss include the standard error of the mean, as a normal error common to all of a project's years.
    """

    resample: bool = False
    paths: int = 2_000
    seed: int = DEFAULT_SEED
    mean_error: bool = False

    def __post_init__(self) -> None:
        checks.within_limit("paths", checks.whole("paths", self.paths, 2), MAX_PATHS)
        checks.seed(self.seed)

    def draws(self, years: int, span: int) -> bool:
        return self.resample or years < span

    def rows(self, years: int, span: int) -> Integers:
        """Projects by `span`: which year of the record each project meets at each age."""
        if self.draws(years, span):
            return _drawn_rows(int(self.seed), years, int(self.paths), span)
        return np.arange(years - span + 1)[:, None] + np.arange(span)

    def note(self, years: Integers, span: int) -> str:
        count, absent = years.size, int(years[-1] - years[0]) + 1 - years.size
        record = f"{count} years" + (f" ({absent} incomplete left out)" if absent else "")
        if count == 1:
            drawn = "Resampled by whole years from a record" if self.draws(count, span) else "A record"
            return f"{drawn} of 1 year, which shows no spread and no standard error: they are unknown, not 0."
        if self.draws(count, span):
            reason = f", fewer than the {span} needed" if count < span else ""
            return f"Resampled by whole years: {int(self.paths):,} draws from a record of {record}{reason}."
        projects = count - span + 1
        warning = " They overlap heavily, so the spread is understated." if count < 2 * span else ""
        return f"{projects} project{'s' * (projects > 1)} in order, from a record of {record}.{warning}"


DEFAULT_SAMPLING = Sampling()


@lru_cache(maxsize=2)
def _drawn_rows(seed: int, years: int, paths: int, span: int) -> Integers:
    """Kept, since every scheme and every node of an atlas meets the same draws."""
    rows = np.random.default_rng(seed).integers(years, size=(paths, span))
    rows.flags.writeable = False
    return rows


@dataclass(frozen=True, eq=False)
class NpvLaw:
    """`start_years` is None when the projects are resampled.

    `standard_error` is the mean's. It comes from having only so many years, taken as independent, each with one
    path of prices; and from the draws, which add far less. One year alone gives no measure of it, and 0.
    """

    npvs: Floats
    start_years: Integers | None
    mean: float
    deviation: float
    lower_quantile: float
    chance_of_loss: float
    standard_error: float
    discounted_bonus_mwh: float
    bonus_mwh: float
    note: str
    included_error: float = 0.0
    """The part of `standard_error` that the spread, quantiles and chance of a loss include: all of it, or 0."""

    @property
    def resampled(self) -> bool:
        return self.start_years is None

    @property
    def break_even_bonus(self) -> float:
        """The further bonus per MWh that lifts the mean NPV to 0."""
        return finite_bonus(bonus_needed(self.mean, self.discounted_bonus_mwh))

    @property
    def bonus_cost(self) -> float:
        """What that bonus pays in all, undiscounted."""
        return self.break_even_bonus * self.bonus_mwh


def _chance_below(npvs: Floats, error: float, values: Floats) -> Floats:
    """For each value, the chance that a project's NPV plus a normal error is lower."""
    if not error:
        return np.asarray((npvs < values[:, None]).mean(axis=1))
    return np.asarray(scipy.special.ndtr((values[:, None] - npvs) / error).mean(axis=1))


def _quantiles(npvs: Floats, error: float, levels: Floats) -> Floats:
    """The inverse of `_chance_below`. Its normal score is nearly straight, and so is read off a short grid."""
    if not error:
        return np.quantile(npvs, levels)
    ends = np.quantile(npvs, [0, 1]) + error * scipy.special.ndtri([levels.min(), levels.max()])
    grid = np.linspace(ends[0], ends[1], min(max(int(_GRID_VALUES / npvs.size), 40), 2_000))
    scores = scipy.special.ndtri(_chance_below(npvs, error, grid).clip(1e-300, 1 - 1e-16))
    return np.interp(scipy.special.ndtri(levels), scores, grid)


def _over_lives(weights: Floats, totals: Floats, rows: Integers) -> Floats:
    """For each project, the sum over its ages of that age's weights on the totals of the year that it meets."""
    return (weights @ totals.T)[np.arange(rows.shape[1]), rows].sum(axis=1)


def _if_repeated(years: FarmYears, project: Project) -> Floats:
    """For each year, the present revenue of a life in which every year is like it."""
    return years.totals @ project.revenue_weights.sum(axis=0)


def virtual_projects(
    years: FarmYears,
    project: Project,
    *,
    quantile: float = DEFAULT_QUANTILE,
    sampling: Sampling = DEFAULT_SAMPLING,
) -> NpvLaw:
    """The NPV of a project starting in each year that leaves it a whole life: N - life + 1 from N years (Tankov, 2021).

    Args:
        years, project: The farm's yearly totals, and its costs and terms.
        quantile: The chance of an NPV under the lower quantile.
        sampling: How projects get their years, and whether the error of the mean counts.
    """
    level = checks.probability("quantile", quantile)
    years.require_threshold(project.support)
    count = years.years.size
    rows, drawn = sampling.rows(count, project.life), sampling.draws(count, project.life)
    npvs = _over_lives(project.revenue_weights, years.totals, rows) - project.present_cost
    deviation = float(npvs.std(ddof=1)) if npvs.size > 1 else 0.0
    record_variance = _if_repeated(years, project).var(ddof=1) / count if count > 1 else 0.0
    yearly_mwh = (project.support.bonus_weights(project.life) @ years.totals.T)[np.arange(project.life), rows]
    bonus_mwh = yearly_mwh.mean(axis=0)
    error = float(np.sqrt(record_variance + drawn * deviation**2 / npvs.size))
    included = error if sampling.mean_error else 0.0
    return NpvLaw(
        npvs=npvs,
        start_years=None if drawn else years.years[: npvs.size],
        mean=float(npvs.mean()),
        deviation=float(np.hypot(deviation, included)),
        lower_quantile=float(_quantiles(npvs, included, np.array([level]))[0]),
        chance_of_loss=float(_chance_below(npvs, included, np.zeros(1))[0]),
        standard_error=error,
        discounted_bonus_mwh=float(bonus_mwh @ project.discounts),
        bonus_mwh=float(bonus_mwh.sum()),
        note=sampling.note(years.years, project.life),
        included_error=included,
    )


def compare_schemes(
    years: FarmYears,
    project: Project,
    *,
    quantile: float = DEFAULT_QUANTILE,
    sampling: Sampling = DEFAULT_SAMPLING,
) -> dict[str, NpvLaw]:
    """The distribution under each kind of scheme, at the levels of the project's scheme and on the same years.

    Args:
        years, project, quantile, sampling: As in `virtual_projects`.
    """
    schemes = {kind: dataclasses.replace(project.support, kind=kind) for kind in SCHEMES}
    return {
        kind: virtual_projects(
            years, dataclasses.replace(project, scheme=scheme), quantile=quantile, sampling=sampling
        )
        for kind, scheme in schemes.items()
    }


def law_table(laws: dict[str, NpvLaw]) -> pd.DataFrame:
    """One row of figures for each distribution.

    Args:
        laws: Distributions of NPV by name, as from `compare_schemes`.
    """
    columns = {
        "Mean NPV": "mean",
        "Lower quantile": "lower_quantile",
        "Standard deviation": "deviation",
        "Chance of loss": "chance_of_loss",
        "Break-even bonus": "break_even_bonus",
        "Bonus cost": "bonus_cost",
        "Standard error": "standard_error",
        "Basis": "note",
    }
    figures = {header: [getattr(law, name) for law in laws.values()] for header, name in columns.items()}
    return pd.DataFrame({"Scheme": list(laws), **figures})


def quantile_table(laws: dict[str, NpvLaw], points: int = 41) -> pd.DataFrame:
    """Each distribution function, to chart: the NPV at evenly spaced probabilities from 0 to 1.

    The error of the mean has no bound, so where it is included the ends are at 0.1% and 99.9% instead.

    Args:
        laws: Distributions of NPV by name, as from `compare_schemes`.
        points: How many probabilities.
    """
    levels = np.linspace(0, 1, checks.whole("points", points, 2, 1001))
    if any(law.included_error for law in laws.values()):
        levels = levels.clip(0.001, 0.999)
    columns = {name: _quantiles(law.npvs, law.included_error, levels) for name, law in laws.items()}
    return pd.DataFrame({"Probability": levels, **columns})


def judgement_error(
    years: FarmYears,
    project: Project,
    past_years: Sequence[int] = (5, 10, 30),
    *,
    sampling: Sampling = DEFAULT_SAMPLING,
) -> pd.DataFrame:
    """The error of valuing a project as if each year were the mean of the few before its start (Tankov, 2021).

    The error is that projected NPV less the NPV then earned, so a positive one is too hopeful. Resampled
    years are independent, and so cannot show the error that comes from a trend or a slow cycle.

    Args:
        years, project, sampling: As in `virtual_projects`.
        past_years: The numbers of past years on which a judgement rests, one for each row.
    """
    years.require_threshold(project.support)
    spans = [checks.whole("past_years", past, 1, MAX_LIFE) for past in past_years]
    if not 1 <= len(spans) <= MAX_LIFE:
        raise InputError(f"past_years needs 1 to {MAX_LIFE} values, found {len(spans)}")
    weights, count = project.revenue_weights, years.years.size
    if_repeated = _if_repeated(years, project)
    results = []
    for past in spans:
        span = past + project.life
        # One project in order would have no spread to report.
        chosen = dataclasses.replace(sampling, resample=sampling.resample or count == span)
        rows = chosen.rows(count, span)
        errors = if_repeated[rows[:, :past]].mean(axis=1) - _over_lives(weights, years.totals, rows[:, past:])
        results.append((past, errors.mean(), errors.std(ddof=1), errors.size, chosen.note(years.years, span)))
    return pd.DataFrame(
        results, columns=["Past years", "Mean error", "Standard deviation", "Projects", "Basis"]
    )
