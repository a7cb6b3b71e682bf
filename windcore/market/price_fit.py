"""Fitting the hourly price model, and testing it on days that the fit did not see."""

from __future__ import annotations

import dataclasses
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from windcore import DEFAULT_SEED
from windcore.checks import Floats, Integers
from windcore.errors import InputError
from windcore.market import clock
from windcore.market.clock import LocalDays
from windcore.market.prices import DRIVERS, LAW_EDGES, PriceModel, carry_over, drivers, raw_prices
from windcore.market.regression import MAX_PERSISTENCE, least_squares, require_varying
from windcore.market.tables import Report
from windcore.records import year_of

MIN_DAYS = 330
MIN_DAYS_OF_A_KIND = 40
HELD_OUT_SHARE = 0.25
TRAILING_DAYS = 28
REPORT_PATHS = 10


@dataclass(frozen=True, eq=False)
class _History:
    """Consecutive hours, with NaN in their gaps."""

    days: LocalDays
    off: NDArray[np.bool_]
    price: Floats
    demand: Floats
    wind: Floats
    seasonal: bool

    def usable(self) -> NDArray[np.bool_]:
        return ~np.isnan(self.days.profiles(self.price + self.demand + self.wind)[:, 0])

    def drivers(self, mean_demand: float, mean_wind: float) -> Floats:
        demand = np.nan_to_num(self.days.means(self.demand) / mean_demand, nan=1)
        return drivers(self.days.dates, demand, self.days.means(self.wind) / mean_wind)


def fit_prices(
    times: Any,
    prices: ArrayLike,
    demand: ArrayLike,
    wind: ArrayLike,
    zone: str,
    country: str,
    *,
    times_zone: str = "UTC",
    seasonal: bool = False,
) -> PriceModel:
    """Fit the model to about a year or more of hourly or finer prices, demand and national wind output.

    The method is Tankov's (2021). The report gives the day-ahead error on the last quarter of the days,
    refitted without them, beside that of the price a week before; and real against simulated capture rates
    and shares of negative hours.

    Args:
        times, times_zone: The start of each row, and the time zone of that clock.
        prices: Day-ahead prices per MWh.
        demand, wind: National load and wind output, each in any one unit.
        zone, country: The time zone of the market's days, and the ISO code for its public holidays.
        seasonal: Whether the yearly wave of the monthly price levels is simulated. Without it, a market
            whose supply rises with its winter demand gets too dear a winter, and too high a capture rate.
    """
    zone, country = clock.zone_name("zone", zone), clock.country_code(country)
    frame = pd.concat(
        [
            clock.hourly_means("prices", times, prices, times_zone),
            clock.hourly_means("demand", times, demand, times_zone, minimum=0),
            clock.hourly_means("wind", times, wind, times_zone, minimum=0),
        ],
        axis=1,
        join="inner",
    )
    _require_days(len(frame) // 23)
    for name in frame:
        require_varying(str(name), frame[name].to_numpy())
    hours = clock.every_hour("times", frame.index.to_numpy())
    days = clock.local_days(hours, zone)
    price, load, output = frame.reindex(hours).to_numpy().T
    history = _History(days, clock.days_off(days.dates, country), price, load, output, seasonal)
    usable = history.usable()
    _require_days(int(usable.sum()))
    model, levels = _fit(history, usable, zone, country)
    report = {
        "days": int(usable.sum()),
        **_held_out(history, usable, model),
        **_replay(history, usable, model, levels),
    }
    return dataclasses.replace(model, fit=report)


def _require_days(found: int) -> None:
    if found < MIN_DAYS:
        raise InputError(
            f"prices, demand and wind need at least {MIN_DAYS} whole days in common, found {found}"
        )


def _fit(history: _History, used: NDArray[np.bool_], zone: str, country: str) -> tuple[PriceModel, Floats]:
    """The model from the `used` days, and each day's price level."""
    days, off = history.days, history.off
    price, demand, wind = (days.means(x)[used] for x in (history.price, history.demand, history.wind))
    paired = used & np.concatenate([[False], used[:-1]])
    if min((paired & off).sum(), (paired & ~off).sum()) < MIN_DAYS_OF_A_KIND:
        raise InputError("prices: too few working days or days off come straight after another whole day")
    if price.mean() <= 0.5 * np.abs(price).mean():
        raise InputError(
            f"prices average {price.mean():g}: the model needs daily means that are mostly above 0"
        )
    for name, values in (("daily demand", demand), ("daily wind", wind)):
        require_varying(name, values)
    given = history.drivers(demand.mean(), wind.mean())
    levels = _monthly_levels(history, given, used)

    relative, gusts = days.profiles(history.price) / levels[:, None], _gusts(history, wind.mean())
    shape = relative - relative.mean(axis=1, keepdims=True)
    unusual = gusts[used] - gusts[used].mean(axis=0)
    within_day = float((unusual * shape[used]).sum() / max((unusual**2).sum(), 1e-6))
    shape -= within_day * gusts
    mean_shape = np.array([shape[used & (off == kind)].mean(axis=0) for kind in (0, 1)])
    components = np.array([_components(shape[used & (off == kind)] - mean_shape[kind]) for kind in (0, 1)])
    states = _states(relative - within_day * gusts, off, mean_shape, components)
    before = _day_before(states, off, components)

    coefficients, persistence, noise = np.zeros((2, 4, given.shape[1])), np.zeros((2, 4)), np.zeros((2, 4, 4))
    for kind in (0, 1):
        rows = paired & (off == kind)
        for state in range(4):
            solved = least_squares(np.column_stack([given[rows], before[rows, state]]), states[rows, state])
            persistence[kind, state] = np.clip(solved[-1], -MAX_PERSISTENCE, MAX_PERSISTENCE)
        remainder = states[rows] - persistence[kind] * before[rows]
        coefficients[kind] = least_squares(given[rows], remainder).T
        residuals = remainder - given[rows] @ coefficients[kind].T
        triangle = np.linalg.qr(residuals / np.sqrt(rows.sum() - given.shape[1] - 1)).R
        noise[kind] = triangle.T * np.where(np.diag(triangle) < 0, -1, 1) + 0.0

    recent = price[-365:].mean()
    model = PriceModel(
        zone,
        country,
        price_level=float(recent if recent > 0 else price.mean()),
        mean_demand=float(demand.mean()),
        mean_wind=float(wind.mean()),
        highest_demand=float(demand.max()),
        highest_wind=float(wind.max()),
        within_day_wind=within_day,
        coefficients=coefficients,
        persistence=persistence,
        noise=noise,
        mean_shape=mean_shape,
        components=components,
        law=np.zeros((2, 1)),
    )
    hours = used[days.day] & ~np.isnan(history.price)
    simulated = np.concatenate([path[hours] for path in _paths(history, model, DEFAULT_SEED)])
    law = np.array([_band_means(simulated), _band_means((history.price / levels[days.day])[hours])])
    return dataclasses.replace(model, law=law), levels


def _monthly_levels(history: _History, given: Floats, used: NDArray[np.bool_]) -> Floats:
    """Each day's level: its month's mean absolute price, less what the month's demand and wind explain.

    The level stands for fuel and carbon prices. It and the regression are fitted in turn, since dividing by
    the plain monthly mean would hide that a windy month is cheap.
    """
    months = history.days.dates.astype("datetime64[M]").astype(np.int64)
    present, counts = np.unique(months[used], return_counts=True)
    full = present[counts >= min(10, counts.max())]
    group = np.abs(months[:, None] - full).argmin(axis=1)
    price, sizes = history.days.means(history.price)[used], np.bincount(group[used])
    size = np.maximum(np.bincount(group[used], np.abs(price)) / sizes, 0.05 * np.abs(price).mean())
    design = np.column_stack([given[used, : DRIVERS.index("sin")], history.off[used]])
    levels = size
    for _ in range(10):
        explained = design @ least_squares(design, price / levels[group[used]])
        monthly = np.bincount(group[used], explained) / sizes
        levels = size / np.maximum(monthly / max(explained.mean(), 0.1), 0.25)
    return levels[group] / (_season_of(levels, full)[group] if history.seasonal else 1)


def _season_of(levels: Floats, months: Integers) -> Floats:
    """The yearly wave in monthly levels, shrunk as if one more year had shown none.

    It is fitted to the levels' changes, since fuel prices wander.
    """
    angle = 2 * np.pi / 12 * months
    waves = np.column_stack([np.sin(angle), np.cos(angle)])
    adjacent = np.diff(months) == 1
    steps = np.column_stack([np.diff(waves, axis=0), np.ones(months.size - 1)])[adjacent]
    wave = waves @ least_squares(steps, np.diff(np.log(levels))[adjacent])[:2]
    return np.exp(wave * months.size / (months.size + 12))


def _gusts(history: _History, mean_wind: float) -> Floats:
    """Days by 24 hours: the wind's departure from its daily mean."""
    profiles = history.days.profiles(history.wind) / mean_wind
    return profiles - profiles.mean(axis=1, keepdims=True)


def _components(shapes: Floats) -> Floats:
    """The first three principal components, each signed so that its largest hour is positive."""
    vectors = np.linalg.svd(shapes, full_matrices=False)[2][:3]
    return vectors * np.sign(vectors[np.arange(3), np.abs(vectors).argmax(axis=1)])[:, None]


def _states(relative: Floats, off: NDArray[np.bool_], mean_shape: Floats, components: Floats) -> Floats:
    kinds, means = off.astype(np.int64), relative.mean(axis=1, keepdims=True)
    return np.hstack(
        [means, np.einsum("jph,jh->jp", components[kinds], relative - means - mean_shape[kinds])]
    )


def _day_before(states: Floats, off: NDArray[np.bool_], components: Floats) -> Floats:
    carried = np.einsum("jab,jb->ja", carry_over(components, off), states[:-1])
    return np.vstack([np.full(4, np.nan), carried])


def _paths(history: _History, model: PriceModel, seed: int) -> list[Floats]:
    random = np.random.default_rng(seed)
    demand = np.nan_to_num(history.days.means(history.demand) / model.mean_demand, nan=1)
    wind = history.wind / model.mean_wind
    return [raw_prices(model, history.days, demand, wind, random) for _ in range(REPORT_PATHS)]


def _band_means(values: Floats) -> list[float]:
    cuts = np.round(np.array(LAW_EDGES[1:-1]) / 100 * values.size).astype(np.int64)
    return [float(band.mean()) for band in np.split(np.sort(values), cuts)]


def _held_out(history: _History, usable: NDArray[np.bool_], whole: PriceModel) -> Report:
    """Each day is forecast from its real demand and wind and from earlier prices only, its level included."""
    days, off, kinds = history.days, history.off, history.off.astype(np.int64)
    tested = usable & (np.cumsum(usable) > (1 - HELD_OUT_SHARE) * usable.sum())
    model = _fit(history, usable & ~tested, whole.zone, whole.country)[0]
    push = np.einsum(
        "jsd,jd->js", model.coefficients[kinds], history.drivers(model.mean_demand, model.mean_wind)
    )
    real = np.where(usable[:, None], days.profiles(history.price), np.nan)

    settled = np.where(usable, push[:, 0] + model.persistence[kinds, 0], np.nan)
    past = pd.DataFrame({"size": np.abs(real.mean(axis=1)), "explained": settled})
    past = past.rolling(TRAILING_DAYS, min_periods=1).mean().shift()
    levels = (
        (past["size"] / past["explained"].clip(lower=0.25)).clip(lower=0.05 * model.price_level).to_numpy()
    )

    relative = real / levels[:, None] - model.within_day_wind * _gusts(history, model.mean_wind)
    before = _day_before(_states(relative, off, model.mean_shape, model.components), off, model.components)
    raw = model.hourly(push + model.persistence[kinds] * before, off, days, history.wind / model.mean_wind)
    forecast = model.mapped(raw) * levels[days.day]
    naive = np.vstack([np.full((7, 24), np.nan), real[:-7]])[days.day, days.hour]
    hours = tested[days.day] & ~np.isnan(forecast + naive + history.price)
    if not hours.any():
        raise InputError("prices: the last quarter of the record has too many gaps to test the model on")
    report: Report = {"held_out_days": np.unique(days.day[hours]).size}
    for name, guess in (("held_out", forecast), ("naive", naive)):
        errors = (guess - history.price)[hours]
        report[f"{name}_mean_absolute_error"] = float(np.abs(errors).mean())
        report[f"{name}_root_mean_square_error"] = float(np.sqrt((errors**2).mean()))
    return report


def _replay(history: _History, usable: NDArray[np.bool_], model: PriceModel, levels: Floats) -> Report:
    """Simulate the record from its real demand, wind and monthly levels, and from no real daily price."""
    days = history.days
    known = usable[days.day] & ~np.isnan(history.price)
    simulated = model.mapped(np.array(_paths(history, model, DEFAULT_SEED + 1))) * levels[days.day]
    report = {
        "negative_share_real": float((history.price[known] < 0).mean()),
        "negative_share_simulated": float((simulated[:, known] < 0).mean()),
    }
    years = year_of(days.dates)[days.day]
    spans = {"": known} | {f"_{year}": known & (years == year) for year in np.unique(years)}
    for suffix, hours in spans.items():
        wind = history.wind[hours]
        pair = {"real": history.price[hours], "simulated": simulated[:, hours].mean(axis=0)}
        if hours.sum() >= 23 * MIN_DAYS and wind.sum() > 0 and min(p.mean() for p in pair.values()) > 0:
            for name, price in pair.items():
                report[f"capture_rate{suffix}_{name}"] = float(np.average(price, weights=wind) / price.mean())
    return report
