"""The best releases and storage: over a finite horizon, or in the stationary cycle."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np

from windcore.checks import Floats
from windcore.errors import InputError, NoSolutionError
from windcore.hydro import merit_order, splitting
from windcore.hydro.demand import Tranche
from windcore.hydro.plant import Plant

SPLIT_FROM = 300
"""The periods in a horizon from which `splitting` is the faster optimiser."""

_ROUNDING = 1e-12
"""Amounts of water that differ by less than this share are the same."""


@dataclass(frozen=True)
class Schedule:
    """`release` is what is let out on purpose, through the turbines or not; `overflow` is what finds no room."""

    opening_storage: float
    release: Floats
    overflow: Floats
    storage: Floats


def horizon_schedule(
    plant: Plant,
    start: float,
    end: float,
    *,
    spill_freely: bool = False,
    limits: splitting.Limits | None = None,
) -> Schedule:
    """From one storage to another. Water that has no use and is not wanted at the end leaves last.

    With `spill_freely` it may leave at any date, and a long horizon is solved much faster; more so given
    the `limits` that a similar plant reached.
    """
    floor = np.append(plant.min_storage[:-1], end)
    _refuse_shortage(plant, start, floor, cycles=1)
    problem = merit_problem(plant, start, end)
    problem = replace(problem, floor=floor, ceiling=np.append(problem.ceiling[:-1], end))
    quick = splitting.allocate(problem, limits) if spill_freely and floor.size >= SPLIT_FROM else None
    return _tidy(plant, problem, start, *(quick or merit_order.allocate(problem)))


def cycle_schedule(plant: Plant, *, spill_freely: bool = False) -> Schedule:
    """The cycle that the infinite horizon settles into.

    Unless water is free all year, the cycle is empty at some date. A path that starts and ends with the least
    water possible never lies above the cycle, so over two years it is empty at that date in both, and is the
    cycle in between. If water is free all year, a path from a full reservoir joins the cycle within a year.
    `spill_freely` is as in `horizon_schedule`.
    """
    count = plant.periods_per_year
    start = float(least_storage(plant)[-1])
    ceiling = _ceiling_if_water_is_free(plant)
    problem = merit_problem(plant, start, start)
    problem = replace(problem, cycle_factors=(1.0, math.exp(-plant.rate * plant.demand.merit_power)))
    if ceiling is not None:
        problem = replace(problem, start=float(ceiling[-1]), ceiling=ceiling)
    is_quick = spill_freely and ceiling is None and 2 * count >= SPLIT_FROM
    quick = splitting.allocate(_unrolled(problem)) if is_quick else None
    extra, overflow, storage = quick or merit_order.allocate(problem)
    periods = np.arange(count)
    if ceiling is None:
        emptiest = (np.maximum(storage[:count], storage[count:]) - plant.min_storage).argmin()
        periods[: emptiest + 1] += count
    else:
        periods += count
        extra[count:] = plant.useful_release() - plant.min_release  # Exact, though the ceiling is rounded.
    return _tidy(plant, problem, None, extra[periods], overflow[periods], storage[periods])


def _unrolled(problem: merit_order.Problem) -> merit_order.Problem:
    """The cycles as one horizon, with a fixed end."""
    factors = problem.cycle_factors
    inflows, base, floor, ceiling = (
        np.tile(each, len(factors))
        for each in (problem.inflows, problem.base_release, problem.floor, problem.ceiling)
    )
    floor[-1] = ceiling[-1] = problem.end
    tranches = [
        Tranche(
            np.tile(each.size, len(factors)),
            *(np.outer(factors, merit).ravel() for merit in (each.first, each.fall)),
        )
        for each in problem.tranches
    ]
    return merit_order.Problem(inflows, base, tranches, floor, ceiling, problem.start, problem.end)


def least_storage(plant: Plant) -> Floats:
    """The least that each period can close with, if the minimums are to be kept year after year."""
    if plant.rate < 0:
        raise InputError(
            f"rate must be at least 0 for a year that repeats, not {plant.rate:g}: the surplus has no limit"
        )
    inflow, owed = plant.inflows.sum(), plant.min_release.sum()
    if owed > inflow * (1 + _ROUNDING):
        worst = int(np.cumsum(plant.min_release - plant.inflows).argmax())
        raise NoSolutionError(
            f"min_release takes {owed:.10g} a year and the inflows bring {inflow:.10g}, in energy, so the "
            f"reservoir runs dry; the shortfall peaks in {plant.period_name(worst)}"
        )
    if not owed and not np.ptp(plant.min_storage):
        return plant.min_storage
    _refuse_shortage(plant, float(plant.capacity[-1]), plant.min_storage, cycles=2)
    return np.minimum(storage_needed(plant, plant.min_release), plant.capacity)


def fullest_storage(plant: Plant, start: float, cycles: int = 1) -> Floats:
    """The most that each period can close with: only the minimum is released."""
    levels, storage = [], start
    net_inflows = (plant.inflows - plant.min_release).tolist()
    for net, capacity in zip(net_inflows * cycles, plant.capacity.tolist() * cycles, strict=True):
        storage = min(storage + net, capacity)
        levels.append(storage)
    return np.array(levels)


def merit_problem(plant: Plant, start: float, end: float, spare_water: float = 0.0) -> merit_order.Problem:
    """The plant as the optimiser sees it: merits in present value, and every limit finite.

    A limit that could never be reached, even with `spare_water` more, is brought down to one that cannot either.
    """
    plenty = 4 * (start + plant.inflows.sum() + spare_water + plant.min_storage.max()) or 1.0
    most = np.minimum(plant.useful_release(), plant.min_release + plenty)
    weights = plant.discount_factors() ** plant.demand.merit_power
    tranches = [
        Tranche(tranche.size, tranche.first * weights, tranche.fall * weights)
        for tranche in plant.demand.tranches(plant.min_release, most)
    ]
    ceiling = np.minimum(plant.capacity, plenty)
    return merit_order.Problem(
        plant.inflows, plant.min_release, tranches, plant.min_storage, ceiling, start, end
    )


def storage_needed(plant: Plant, release: Floats) -> Floats:
    """The least closing storage from which `release` can be kept up for ever, given enough water in a year."""
    base = plant.min_storage.min()
    floors, drafts = (plant.min_storage - base).tolist(), (release - plant.inflows).tolist()
    needs, carried = [], 0.0
    for floor, draft in zip(floors[::-1] * 2, drafts[::-1] * 2, strict=True):
        needs.append(max(floor, carried))
        carried = needs[-1] + draft
    return base + np.array(needs[: -len(floors) - 1 : -1])


def _ceiling_if_water_is_free(plant: Plant) -> Floats | None:
    """The level at which to spill, if every useful release can be made with water to spare.

    A reservoir with no limit would fill for ever, so it is held to the least size that loses nothing.
    """
    useful = plant.useful_release()
    if useful.max() > plant.inflows.sum() or useful.sum() * (1 + _ROUNDING) >= plant.inflows.sum():
        return None
    needed = storage_needed(plant, useful)
    if (needed > plant.capacity).any():
        return None
    return np.where(np.isinf(plant.capacity), needed.max(), plant.capacity)


def _refuse_shortage(plant: Plant, start: float, floor: Floats, cycles: int) -> None:
    slack = _ROUNDING * (plant.min_release.sum() + floor.max())
    lowest = np.tile(floor, cycles) - slack
    gained = np.tile(plant.inflows - plant.min_release, cycles).cumsum()
    if (
        gained + np.minimum.accumulate(np.minimum(np.tile(plant.capacity, cycles) - gained, start)) >= lowest
    ).all():
        return  # Running totals are quick, but round off too much to refuse by.
    fullest = fullest_storage(plant, start, cycles)
    short = fullest < lowest
    if short.any():
        position = int(short.argmax())
        period = position % floor.size
        needed = floor[period] / plant.storage_unit
        wanted = "minimum storage" if floor[period] == plant.min_storage[period] else "end storage"
        raise NoSolutionError(
            f"no policy is feasible: even releasing only the minimum, storage in {plant.period_name(period)} "
            f"falls {needed - fullest[position] / plant.storage_unit:.6g} short of the {wanted}, {needed:.6g}"
        )


def _tidy(
    plant: Plant,
    problem: merit_order.Problem,
    opening: float | None,
    extra: Floats,
    overflow: Floats,
    storage: Floats,
) -> Schedule:
    """Put on its limit whatever is within rounding of one, so that later tests for a limit can be exact."""
    low, high = plant.min_release, plant.useful_release()
    release = low + extra
    scale = release.max()
    finest = np.min([np.where(each.size > 0, each.size, np.inf) for each in problem.tranches], axis=0)
    noise = 1e-20 * problem.amount_range()[0]
    release = np.where(extra <= np.minimum(_ROUNDING * finest, _ROUNDING * scale + noise), low, release)
    release = np.where(release >= high * (1 - _ROUNDING), high, release)
    slack = _ROUNDING * max(np.ptp(storage), scale) + 1e-15 * storage.max() + noise
    to_floor, to_ceiling = storage - plant.min_storage, plant.capacity - storage
    nearest = np.where(to_floor <= to_ceiling, plant.min_storage, plant.capacity)
    storage = np.where(np.minimum(to_floor, to_ceiling) <= slack, nearest, storage)
    overflow = np.where(overflow <= _ROUNDING * scale + noise, 0.0, overflow)
    return Schedule(float(storage[-1]) if opening is None else opening, release, overflow, storage)
