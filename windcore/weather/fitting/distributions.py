"""Weibull, Rayleigh, gamma and log-normal distributions of wind speed, by maximum likelihood (Aydin, 2019, 4.2)."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd
import scipy
from numpy.typing import ArrayLike

from windcore import checks
from windcore.checks import Floats
from windcore.errors import InputError
from windcore.remembering import remembers_last
from windcore.wind.speeds import checked_speeds
from windcore.wind.weibull import fit_weibull


def speed_laws(speeds: ArrayLike, unit: str = "m/s") -> pd.DataFrame:
    """Law | Shape | Scale | Log-likelihood | AIC, the likeliest first. Calms and gaps are left out.

    Scales are in m/s. The log-normal's shape is the deviation of the logarithms and its scale their mean's
    exponential; the Rayleigh is given as the Weibull of shape 2.

    Args:
        speeds, unit: Wind speeds in m/s, km/h, knots or mph.
    """
    blowing = _blowing(speeds, unit)
    rows = []
    for name, law in _fit(blowing).items():
        likelihood = float(law.logpdf(blowing).sum())
        free = 1 if name == "Rayleigh" else 2
        rows.append((name, law.args[0], law.kwds["scale"], likelihood, 2 * free - 2 * likelihood))
    table = pd.DataFrame(rows, columns=["Law", "Shape", "Scale", "Log-likelihood", "AIC"])
    return table.sort_values("Log-likelihood", ascending=False, ignore_index=True)


def speed_quantiles(speeds: ArrayLike, points: int = 50, unit: str = "m/s") -> pd.DataFrame:
    """Probability | Observed, then each distribution's quantile in m/s: the data of a Q-Q plot.

    Args:
        speeds, unit: Wind speeds in m/s, km/h, knots or mph.
        points: How many quantiles.
    """
    blowing = _blowing(speeds, unit)
    count = checks.whole("points", points, 2, 10_000)
    levels = (np.arange(count) + 0.5) / count
    fitted = {name: law.ppf(levels) for name, law in _fit(blowing).items()}
    return pd.DataFrame({"Probability": levels, "Observed": np.quantile(blowing, levels), **fitted})


def _blowing(speeds: ArrayLike, unit: str) -> Floats:
    values = checked_speeds(speeds, unit)
    blowing = values[values > 0]
    if blowing.size < 10 or blowing.std() < 1e-3 * blowing.mean():
        raise InputError("speeds: a distribution can be fitted only to 10 or more speeds above 0 that vary")
    return blowing


@remembers_last
def _fit(blowing: Floats) -> dict[str, Any]:
    weibull, logs = fit_weibull(blowing), np.log(blowing)
    shape, _, scale = scipy.stats.gamma.fit(blowing, floc=0)
    return {
        "Weibull": scipy.stats.weibull_min(weibull.shape, scale=weibull.scale),
        "Rayleigh": scipy.stats.weibull_min(2.0, scale=np.sqrt(np.mean(blowing**2))),
        "Gamma": scipy.stats.gamma(shape, scale=scale),
        "Log-normal": scipy.stats.lognorm(logs.std(), scale=np.exp(logs.mean())),
    }
