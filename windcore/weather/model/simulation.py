"""Simulation of the daily model, in blocks small enough for the processor's cache.

A block of paths moves a few weeks at a time. One matrix product turns the state and the
shocks into the next state and into positions in a table, which holds the index at each transformed value.
Only weighted sums are kept. Each block has its own random stream, so threads cannot change a result. Draws and
kept sums are in single precision, but no product is: its rounding would depend on the processor.
"""

from __future__ import annotations

import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from itertools import accumulate
from typing import Any

import numpy as np
from numpy.typing import NDArray

from windcore import DEFAULT_SEED, checks
from windcore.checks import Floats
from windcore.errors import LimitError
from windcore.weather.measuring.days import Days, period
from windcore.weather.measuring.indexes import WeatherIndex
from windcore.weather.measuring.series import DailySeries
from windcore.weather.model.dynamics import (
    DayLaws,
    State,
    System,
    day_laws,
    starting_state,
    stationary_state,
    system,
)
from windcore.weather.model.parameters import DailyModel
from windcore.weather.model.table import ModelLike, as_model

Singles = NDArray[np.float32]

DEFAULT_PATHS = 50_000
MAX_PATHS = 5_000_000
MAX_PATH_DAYS = 2_000_000_000
QUICK_PATH_DAYS = 400_000_000
"""A few seconds' work: the most that a formula does without being told its paths."""
MAX_KEPT = 30_000_000
"""Paths times the figures kept of each."""

VARIANCE_REDUCTIONS = ("both", "control", "antithetic", "none")

_BLOCK = 4096  # Paths.
_TILE = 128  # Paths.
_STEP = 24  # Days.
_TABLE = 65_536  # Cells.
_REACH = 7.0  # Standard deviations that the table covers, either way.


@dataclass(frozen=True)
class Sampling:
    """How to simulate. The control variate is the period's index, whose mean is known exactly.

    Args:
        paths, seed: How many, and from which random numbers.
        variance_reduction: One of `VARIANCE_REDUCTIONS`.
        threads: One a core, up to 8, if None. The result does not depend on it.
        path_days: The most paths x days to simulate; more is refused at once.
    """

    paths: int = DEFAULT_PATHS
    seed: int = DEFAULT_SEED
    variance_reduction: str = "both"
    threads: int | None = None
    path_days: int = MAX_PATH_DAYS

    def __post_init__(self) -> None:
        checks.within_limit("paths", checks.whole("paths", self.paths, minimum=1), MAX_PATHS)
        reduction = checks.choice("variance_reduction", self.variance_reduction, VARIANCE_REDUCTIONS)
        threads = min(os.cpu_count() or 1, 8) if self.threads is None else self.threads
        object.__setattr__(self, "variance_reduction", reduction)
        object.__setattr__(self, "paths", int(self.paths) + int(self.paths) % 2 * self.antithetic)
        object.__setattr__(self, "seed", checks.seed(self.seed))
        object.__setattr__(self, "threads", checks.whole("threads", threads, 1, 64))

    @property
    def antithetic(self) -> bool:
        return self.variance_reduction in ("antithetic", "both")

    @property
    def control(self) -> bool:
        return self.variance_reduction in ("control", "both")

    def require_room(self, days: int, figures: int) -> None:
        limit = min(self.path_days, MAX_PATH_DAYS)
        if self.paths * days > limit:
            fewer = max(QUICK_PATH_DAYS // 5 // days // 100 * 100, 100)
            raise LimitError(
                f"paths x days is {self.paths * days:,}, over the limit of {limit:,}. Set paths to {fewer:,}, and "
                "read the standard error"
                + f"; or give paths as {self.paths:,} to wait for them" * (self.paths * days <= MAX_PATH_DAYS)
                + ". A daily-settled contract with no cap has an exact price, from DAILY_PRICE"
            )
        checks.within_limit("paths x figures kept of each", self.paths * figures, MAX_KEPT)


@dataclass(frozen=True, eq=False)
class Sums:
    """Sums over days with `weights` (sums x days), of the daily index or of a `payoff` of it.

    `payoff` gets a block of days x paths and the slice of days that it covers.
    """

    weights: Floats
    payoff: Callable[[Floats, slice], Floats] | None = None


def simulate_sums(
    model: DailyModel,
    days: Days,
    index: WeatherIndex,
    wanted: Sequence[Sums],
    sampling: Sampling,
    start: State | None = None,
) -> list[Singles]:
    """One array of sums x paths for each of `wanted`. Antithetic paths are i and i + paths / 2."""
    sampling.require_room(days.size, sum(len(sums.weights) for sums in wanted))
    start = start or stationary_state(model, days[0] - 1)
    plan = _Plan(model, day_laws(model, days, start), days, start, index, wanted)
    signs = (1, -1) if sampling.antithetic else (1,)
    drawn = sampling.paths // len(signs)
    results = [np.zeros((len(sums.weights), len(signs), drawn), dtype=np.float32) for sums in wanted]
    blocks = -(-drawn // _BLOCK)
    edges = np.arange(blocks + 1) * drawn // blocks

    def run(block: int) -> None:
        stream = np.random.SFC64(np.random.SeedSequence(sampling.seed, spawn_key=(block,)))
        plan.run(stream, [result[:, :, edges[block] : edges[block + 1]] for result in results])

    with ThreadPoolExecutor(sampling.threads) as pool:
        list(pool.map(run, range(blocks)))
    return [result.reshape(len(result), -1) for result in results]


def simulate_days(
    model: ModelLike,
    first_day: Any,
    last_day: Any,
    paths: int = 1,
    seed: int = DEFAULT_SEED,
    observed: DailySeries | None = None,
) -> Floats:
    """The weather itself, as days x paths, in double precision. It holds every day, so it is for small jobs.

    Args:
        model: A `DailyModel` or its table. The result is in its unit.
        first_day, last_day: Both included.
        paths, seed: How many, and from which random numbers.
        observed: Recent weather, for a conditional start.
    """
    daily, days = as_model(model), period(first_day, last_day).days
    sampling = Sampling(paths, seed, "none")
    sampling.require_room(days.size, days.size)
    generator, form = np.random.default_rng(sampling.seed), system(daily)
    start = starting_state(daily, days[0], observed)
    state = start.mean[:, None] + _root(start.covariance) @ generator.normal(
        size=(form.fast.size, sampling.paths)
    )
    deviations, weights = np.sqrt(daily.innovation_variance(days)), daily.slow_weights(days)
    shocks, values = np.column_stack([form.fast, form.slow]), np.empty((days.size, sampling.paths))
    for day, mean in enumerate(daily.seasonal_mean(days)):
        draws = generator.standard_normal((shocks.shape[1], sampling.paths))
        draws[0] *= deviations[day]
        state = form.transition @ state + shocks @ draws
        values[day] = mean + state[0] + weights[day] @ state[-weights.shape[1] :]
    for some in np.array_split(values, 1 + values.size // _TABLE):
        some[:] = daily.transform.inverse(some)
    return values


@dataclass(frozen=True, eq=False)
class _Step:
    """`matrix` takes the rows (state, 1, shocks) to the rows (state, table positions)."""

    days: slice
    matrix: Floats
    twice_centre: Floats
    weights: list[tuple[np.ndarray, Floats]]
    """For each of the sums wanted, the rows that these days touch, and their weights."""


class _Plan:
    """What every block shares. The state here is the departure from its mean, which `laws.mean` holds."""

    def __init__(
        self,
        model: DailyModel,
        laws: DayLaws,
        days: Days,
        start: State,
        index: WeatherIndex,
        wanted: Sequence[Sums],
    ) -> None:
        self._payoffs = [sums.payoff for sums in wanted]
        self._root = _root(start.covariance)
        low, high = (laws.mean - _REACH * laws.sd).min(), (laws.mean + _REACH * laws.sd).max()
        cell = (high - low) / _TABLE
        self._table = _index_table(model, index, low, cell)
        size, self._steps = start.mean.size, []
        form, deviations = system(model), np.sqrt(model.innovation_variance(days))
        slow_weights = model.slow_weights(days)
        powers = np.array(list(accumulate([form.transition] * _STEP, np.matmul, initial=np.eye(size))))
        for first in range(0, days.size, _STEP):
            rows = slice(first, min(first + _STEP, days.size))
            matrix = _step_matrix(form, powers, deviations[rows], slow_weights[rows])
            matrix[size:, size] = laws.mean[rows] - low
            matrix[size:] /= cell
            touched = [np.flatnonzero(sums.weights[:, rows].any(axis=1)) for sums in wanted]
            weights = [(used, sums.weights[used, rows]) for used, sums in zip(touched, wanted, strict=True)]
            self._steps.append(_Step(rows, matrix, 2 * matrix[size:, size, None], weights))

    def run(self, stream: np.random.BitGenerator, results: list[Singles]) -> None:
        """Fill `results`, each sums x (1, or 2 if antithetic) x the block's paths."""
        _, copies, paths = results[0].shape
        width, size = -(-paths // _TILE) * _TILE, len(self._root)
        height, depth = self._steps[0].matrix.shape
        # One piece of memory, which the allocator keeps for the next block. It hands several back to the system.
        room = np.empty((depth + 3 * height - 2 * size, width))
        inputs, outputs, values, cells = np.split(room, np.cumsum([depth, height, height - size]))
        inputs[size], cells = 1, cells.view(np.int64)
        totals = [np.zeros((len(result), copies, width)) for result in results]
        _fill_normal(stream, inputs[:size])
        inputs[:size] = _product(self._root, inputs[:size])
        for step in self._steps:
            height, depth = step.matrix.shape
            _fill_normal(stream, inputs[size + 1 : depth])
            _product(step.matrix, inputs[:depth], outputs[:height])
            inputs[:size], positions = outputs[:size], outputs[size:height]
            for copy in range(copies):
                if copy:
                    np.subtract(step.twice_centre, positions, out=positions)
                cells[: len(positions)] = positions
                daily = self._table.take(cells[: len(positions)], mode="clip", out=values[: len(positions)])
                for total, payoff, (rows, weights) in zip(totals, self._payoffs, step.weights, strict=True):
                    total[rows, copy] += _product(
                        weights, daily if payoff is None else payoff(daily, step.days)
                    )
        for result, total in zip(results, totals, strict=True):
            result[...] = total[:, :, :paths]


def _product(matrix: Floats, block: Floats, out: Floats | None = None) -> Floats:
    """matrix @ block, in tiles so small that BLAS starts no threads of its own to compete with ours."""
    out = np.empty((len(matrix), block.shape[1])) if out is None else out
    tiles = (block.shape[1] // _TILE, _TILE)
    given, wanted = (each.reshape(len(each), *tiles).swapaxes(0, 1) for each in (block, out))
    np.matmul(matrix, given, out=wanted)
    return out


def _step_matrix(form: System, powers: Floats, deviations: Floats, slow_weights: Floats) -> Floats:
    """From the rows (state, 1, standard normals) to the rows (last day's state, each day's anomaly).

    `powers` are those of the transition, from 0 up.
    """
    size, (count, parts) = form.fast.size, slow_weights.shape
    powers, days = powers[: count + 1], np.arange(count)
    seen = np.zeros((count, size))
    seen[:, 0], seen[:, -parts:] = 1, slow_weights
    echoes, ages = powers[:-1] @ np.column_stack([form.fast, form.slow]), days[:, None] - days
    matrix = np.zeros((size + count, size + 1 + (1 + parts) * count))
    matrix[:size, :size], matrix[size:, :size] = powers[-1], (seen[:, None] @ powers[1:])[:, 0]
    matrix[:size, size + 1 :] = echoes[::-1].transpose(1, 2, 0).reshape(size, -1)
    by_day = (seen @ echoes)[ages, days[:, None]] * (ages >= 0)[:, :, None]  # Day seen x day of shock x part.
    matrix[size:, size + 1 :] = by_day.swapaxes(1, 2).reshape(count, -1)
    matrix[:, size + 1 : size + 1 + count] *= deviations
    if not form.slow.any():
        return matrix[:, : size + 1 + count]
    # One normal for each result has the same joint distribution as several for each day, at half the cost.
    shocks = matrix[:, size + 1 :]
    return np.hstack([matrix[:, : size + 1], _root(shocks @ shocks.T)])


def _index_table(model: DailyModel, index: WeatherIndex, low: float, cell: float) -> Floats:
    """The index at the middle of each cell; its mean over the cell where there is a knot, and maybe a jump."""

    def at(positions: np.ndarray) -> Floats:
        return index.daily(model.transform.inverse(low + cell * positions))

    table = at(np.arange(_TABLE) + 0.5)
    knots = np.asarray(index.knots, dtype=np.float64)
    knots = (
        model.transform.forward(knots if model.transform.power is None else knots[knots > 0]) - low
    ) / cell
    cells = knots[(knots >= 0) & (knots < _TABLE)].astype(np.intp)
    table[cells] = at(cells[:, None] + (np.arange(256) + 0.5) / 256).mean(axis=1)
    return table


def _fill_normal(stream: np.random.BitGenerator, out: Floats) -> None:
    """Standard normals by the Box-Muller transform, which vectorises; 31-bit uniforms reach 6.7 deviations."""
    first, second = out.reshape(2, -1)
    bits = stream.random_raw(first.size).view(np.int32)
    radius = np.abs(bits[: first.size], dtype=np.float32)
    radius += 0.25
    radius *= 2.0**-31
    np.log(radius, out=radius)
    radius *= -2
    np.sqrt(radius, out=radius)
    angles = np.multiply(bits[first.size :], np.pi * 2.0**-31, dtype=np.float32)
    for half, wave in ((first, np.cos), (second, np.sin)):
        half[:] = wave(angles) * radius


def _root(covariance: Floats) -> Floats:
    """The symmetric square root, which moves smoothly with the model, as sensitivities need."""
    values, vectors = np.linalg.eigh(covariance)
    # The root of an eigenvalue that is 0 but for rounding would be 1e-8, and differ between processors.
    return (vectors * np.sqrt(np.where(values > 1e-13 * values[-1], values, 0))) @ vectors.T
