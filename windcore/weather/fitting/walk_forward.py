"""The daily model out of sample: each year is priced from the years before it, and settled on what followed."""

from __future__ import annotations

import numpy as np
import pandas as pd

from windcore import DEFAULT_SEED, checks
from windcore.checks import Floats
from windcore.errors import InputError
from windcore.quantiles import ranked_quantile
from windcore.weather.fitting.calibration import fitted_model, with_drift
from windcore.weather.fitting.options import FitOptions
from windcore.weather.fitting.validation import BAND
from windcore.weather.fitting.variants import matched_model
from windcore.weather.measuring.days import Period, span, standard_periods
from windcore.weather.measuring.history import filled
from windcore.weather.measuring.indexes import WeatherIndex
from windcore.weather.measuring.series import DailySeries
from windcore.weather.model.parameters import DailyModel
from windcore.weather.model.simulation import Sampling, Sums, simulate_sums
from windcore.weather.model.slow import MIN_YEARS, period_means
from windcore.wind.periods import DEFAULT_COVERAGE

REFIT_YEARS = 6
KINDS = ("Months", "Winters", "Years")

_TESTED_YEARS, _FITTED_YEARS = 12, 10
_PATHS = 2_000


def walk_forward(
    series: DailySeries,
    options: FitOptions,
    index: WeatherIndex,
    first_test_year: int | None = None,
    weight: float = 1.0,
    seed: int = DEFAULT_SEED,
) -> pd.DataFrame:
    """Period | From | Tested | Below | Above | In the 80% band | Paid | Price | Paid over price, for each of `KINDS`.

    On each 1 January the model gives the 80% band of the index, and the price of a put at its expectation, for the
    year, its months and the winter from its December to February. Paid and Price are means, in the index's unit.
    The model is refitted every `REFIT_YEARS` years, and a drifting level every year.

    Args:
        series, options: As for `calibrate`.
        index: From `weather_index`.
        first_test_year: By default the last 12 years are tested, after 10 years or half of a short record.
        weight: As for `matched_model`.
        seed: Of the simulations.
    """
    years = (period_means(series.days, series.values, "Y").index + 1970).tolist()
    if len(years) <= MIN_YEARS:
        raise InputError(f"a back-test needs {MIN_YEARS + 1} full years, and the record has {len(years)}")
    if first_test_year is None:
        first_test_year = years[
            max(len(years) - _TESTED_YEARS, min(_FITTED_YEARS, len(years) // 2), MIN_YEARS)
        ]
    first = checks.whole("first_test_year", first_test_year, years[MIN_YEARS], years[-1])
    cases = []
    simulations: dict[object, Floats] = {}
    for count, year in enumerate(year for year in years if year >= first):
        known = series.between(series.days[0], np.datetime64(f"{year - 1}-12-31"))
        if count % REFIT_YEARS == 0:
            fitted = fitted_model(known, options)
        if count % REFIT_YEARS == 0 or fitted.drift:
            model = matched_model(with_drift(fitted, known) if fitted.drift else fitted, known, index, weight)
        cases += _settled(model, series, index, year, Sampling(_PATHS, seed, "antithetic", 1), simulations)
    if not cases:
        raise InputError(f"no month from {first} on has {DEFAULT_COVERAGE:.0%} of its days")
    groups = pd.DataFrame(cases, columns=["Period", "Below", "Above", "Paid", "Price"]).groupby("Period")
    table = groups[["Below", "Above"]].sum()
    table.insert(0, "Tested", groups.size())
    table.insert(0, "From", first)
    table["In the 80% band"] = 1 - (table["Below"] + table["Above"]) / table["Tested"]
    table[["Paid", "Price"]] = groups[["Paid", "Price"]].mean()
    table["Paid over price"] = table["Paid"] / table["Price"].where(table["Price"] > 0)
    return table.reset_index()


def _settled(
    model: DailyModel,
    series: DailySeries,
    index: WeatherIndex,
    year: int,
    sampling: Sampling,
    simulations: dict[object, Floats],
) -> list[tuple[str, bool, bool, float, float]]:
    """For each period that the record covers: its kind, whether it fell below or above the band, paid, and price."""
    *months, _, _, _, _, whole = standard_periods(year)
    periods = [*months, Period(months[-1].first, np.datetime64(f"{year + 1}-03-01") - 1), whole]
    every = span(periods)
    weights = np.zeros((len(periods), len(every)))
    for row, each in zip(weights, periods, strict=True):
        row[each.rows(every)] = index.share(len(each))
    # A level that stays gives the same paths in all years of one shape.
    shape = (model, tuple(map(len, periods)), year if model.trend else None)
    if shape not in simulations:
        (sums,) = simulate_sums(model, every.days, index, [Sums(weights)], sampling)
        simulations[shape] = np.sort(sums).astype(np.float64)
    simulated, daily = simulations[shape], index.of(series.on(every.days))
    completed = [filled(each.days, daily[each.rows(every)], DEFAULT_COVERAGE) for each in periods]
    real = np.array([days.sum() * index.share(days.size) for days in completed])
    (low, high), strikes = ranked_quantile(simulated, np.array(BAND)).T, simulated.mean(axis=1)
    paid, prices = np.maximum(strikes - real, 0), np.maximum(strikes[:, None] - simulated, 0).mean(axis=1)
    cases = zip([KINDS[0]] * 11 + list(KINDS), real < low, real > high, paid, prices, strict=True)
    return [case for case in cases if not np.isnan(case[3])]
