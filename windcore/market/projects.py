"""Virtual projects, one starting in each year of a long record, and the law of their NPV (Tankov, 2021)."""

from __future__ import annotations

import dataclasses
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import pandas as pd

from windcore import DEFAULT_SEED, checks
from windcore.checks import Floats, Integers
from windcore.errors import InputError
from windcore.market.schemes import MAX_LIFE, SCHEMES
from windcore.market.value import Project, bonus_needed, finite_bonus
from windcore.market.years import FarmYears

DEFAULT_QUANTILE = 0.05
MAX_PATHS = 50_000


@dataclass(frozen=True)
class Sampling:
    """How projects get their years: in the record's order or, if it is too short, by `paths` random draws.

    `resample` asks for draws from a long record too. Projects in order overlap, so a record little longer
    than the life shows less spread than there is.
    """

    resample: bool = False
    paths: int = 2_000
    seed: int = DEFAULT_SEED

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
    """The NPV of a project starting in each year that leaves it a whole life: N - life + 1 from N years."""
    level = checks.probability("quantile", quantile)
    years.require_threshold(project.support)
    count = years.years.size
    rows, drawn = sampling.rows(count, project.life), sampling.draws(count, project.life)
    npvs = _over_lives(project.revenue_weights, years.totals, rows) - project.present_cost
    deviation = float(npvs.std(ddof=1)) if npvs.size > 1 else 0.0
    record_variance = _if_repeated(years, project).var(ddof=1) / count if count > 1 else 0.0
    yearly_mwh = (project.support.bonus_weights(project.life) @ years.totals.T)[np.arange(project.life), rows]
    bonus_mwh = yearly_mwh.mean(axis=0)
    return NpvLaw(
        npvs=npvs,
        start_years=None if drawn else years.years[: npvs.size],
        mean=float(npvs.mean()),
        deviation=deviation,
        lower_quantile=float(np.quantile(npvs, level)),
        chance_of_loss=float((npvs < 0).mean()),
        standard_error=float(np.sqrt(record_variance + drawn * deviation**2 / npvs.size)),
        discounted_bonus_mwh=float(bonus_mwh @ project.discounts),
        bonus_mwh=float(bonus_mwh.sum()),
        note=sampling.note(years.years, project.life),
    )


def compare_schemes(
    years: FarmYears,
    project: Project,
    *,
    quantile: float = DEFAULT_QUANTILE,
    sampling: Sampling = DEFAULT_SAMPLING,
) -> dict[str, NpvLaw]:
    """The law under each kind of scheme, at the levels of the project's scheme and on the same years."""
    schemes = {kind: dataclasses.replace(project.support, kind=kind) for kind in SCHEMES}
    return {
        kind: virtual_projects(
            years, dataclasses.replace(project, scheme=scheme), quantile=quantile, sampling=sampling
        )
        for kind, scheme in schemes.items()
    }


def law_table(laws: dict[str, NpvLaw]) -> pd.DataFrame:
    """One row of figures for each named law."""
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
    """Each law's distribution function, to chart: the NPV at evenly spaced probabilities from 0 to 1."""
    levels = np.linspace(0, 1, checks.whole("points", points, 2, 1001))
    return pd.DataFrame(
        {"Probability": levels, **{name: np.quantile(law.npvs, levels) for name, law in laws.items()}}
    )


def judgement_error(
    years: FarmYears,
    project: Project,
    past_years: Sequence[int] = (5, 10, 30),
    *,
    sampling: Sampling = DEFAULT_SAMPLING,
) -> pd.DataFrame:
    """The error of valuing a project as if each year were the mean of the few before its start.

    The error is that projected NPV less the NPV then earned, so a positive one is too hopeful. Resampled
    years are independent, and so cannot show the error that comes from a trend or a slow cycle.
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
