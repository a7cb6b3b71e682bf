"""Speed and memory of options on the daily model: the published New York model, a V80, and one year.

The baseline is the plain way to price the daily put: draw 50,000 x 365 normals, then `scipy.signal.lfilter`,
`scipy.special.inv_boxcox` and `np.interp`. Ours prices the same number of paths, with no variance reduction,
from the model's table to the quantiles. The exact grid is the 12 months, 4 quarters and year, strikes included.
Time to equal error is time x standard error squared, the baseline's over ours. Times are the best of several.
"""

from __future__ import annotations

from functools import partial

import numpy as np
import scipy

from benchmarks.timing import best_time, peak_megabytes, report
from windcore import weather
from windcore.samples.new_york import new_york_model
from windcore.wind import power_curve

PATHS, TICK, RATE = 50_000, 1.13, 0.0243
FIRST, LAST = "2027-01-01", "2027-12-31"


def plain_way(strikes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each path's discounted daily-put payout, and its capacity factor."""
    model, days, curve = weather.as_model(new_york_model()), weather.period(FIRST, LAST).days, power_curve()
    shocks = np.random.default_rng(1).standard_normal((PATHS, 365))
    shocks *= np.sqrt(model.innovation_variance(days))
    transformed = scipy.signal.lfilter([1], [1, *(-value for value in model.ar)], shocks, axis=1)
    transformed += model.seasonal_mean(days)
    speeds = scipy.special.inv_boxcox(transformed, model.transform.power)
    factors = np.interp(speeds, curve.speeds, curve.power_kw / curve.rated_kw, left=0, right=0)
    return np.maximum(strikes - factors, 0) @ (TICK * 2400 * np.exp(-RATE * np.arange(1, 366) / 365)), factors


def main() -> None:
    table, valuation = new_york_model(), weather.Valuation(RATE)
    index = weather.weather_index("capacity factor")
    daily_put = weather.WeatherContract("put", index, tick=TICK, settlement="day")
    yearly_put = weather.WeatherContract("put", index, tick=TICK)

    def simulate(contract=daily_put, model=table, paths=PATHS, reduction="none"):
        sampling = weather.Sampling(paths, variance_reduction=reduction, threads=2)
        return weather.simulated_price(model, FIRST, LAST, contract, valuation, sampling)

    strikes = plain_way(np.zeros(365))[1].mean(axis=0)
    payouts = plain_way(strikes)[0]
    baseline = best_time(partial(plain_way, strikes), 4)

    ours = best_time(simulate, 25)
    detail = f"{ours * 1e3:.0f} ms against {baseline * 1e3:.0f} ms"
    detail += f"; prices {simulate().price:,.0f} and {payouts.mean():,.0f}"
    report("Daily put, 50,000 paths: times faster", baseline / ours, at_least=8, detail=detail)
    slow = best_time(partial(simulate, model={**table, "slow_sd": 0.08, "slow_half_life": 60}), 10)
    report(
        "The same with a slow component, which the baseline lacks",
        baseline / slow,
        detail=f"{slow * 1e3:.0f} ms",
    )
    for paths in (PATHS, 10 * PATHS):
        report(
            f"Extra memory at {paths:,} paths, MB",
            peak_megabytes(partial(simulate, paths=paths)),
            at_most=200,
        )

    exact = best_time(
        lambda: weather.exact_grid(table, weather.standard_periods(2027), daily_put, valuation), 100
    )
    report(
        "Exact 17-period grid: times faster", baseline / exact, at_least=100, detail=f"{exact * 1e3:.1f} ms"
    )

    for name, contract in (("Daily put", daily_put), ("Put on the year's index", yearly_put)):
        plain_error = simulate(contract).standard_error
        for reduction in ("control", "antithetic", "both"):
            work = partial(simulate, contract, reduction=reduction)
            error = work().standard_error
            gain = baseline * plain_error**2 / (best_time(work, 10) * error**2)
            detail = f"standard error {error:.2f} against {plain_error:.2f}"
            report(f"{name}, {reduction}: times faster to equal error", gain, detail=detail)


if __name__ == "__main__":
    main()
