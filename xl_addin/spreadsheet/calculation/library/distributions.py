"""Probability distributions, by SciPy's special functions within the domains that Excel allows."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any

import numpy as np
import scipy

from xl_addin.spreadsheet.calculation.library.arguments import (
    known,
    need,
)


def _normal(score: float, is_cumulative: object) -> float:
    return (
        math.erfc(-score / math.sqrt(2)) / 2
        if is_cumulative
        else math.exp(-(score**2) / 2) / math.sqrt(math.tau)
    )


def _score(x: float, mean: float, deviation: float) -> float:
    return need(deviation > 0) and (x - mean) / deviation


def _normal_inverse(p: float, mean: float = 0.0, deviation: float = 1.0) -> float:
    return need(0 < p < 1 and deviation > 0) and mean + deviation * float(scipy.special.ndtri(p))


def _log_normal(x: float, mean: float, deviation: float, is_cumulative: object = True) -> float:
    return _normal(_score(math.log(x), mean, deviation), is_cumulative) / (
        1 if is_cumulative else x * deviation
    )


def _by_scipy(family: str, method: str, x: float, *shapes: float, **placing: float) -> float:
    """The edges of a domain, where Excel follows no one rule, and its far tails are left to Excel."""
    need(min(*shapes, placing.get("scale", 1)) > 0)
    low, name = placing.get("loc", 0), f"the {family} distribution"
    if method in ("ppf", "isf"):
        need(0 <= x <= 1)
        known(1e-12 < x < 1 - 1e-12, name, "at a probability of 0 or 1")
    elif family != "t":
        high = low + placing["scale"] if family == "beta" else math.inf
        need(low <= x <= high)
        known(method != "pdf" or low < x < high, name, "at the edge of its range")
    known(max(shapes) < 1e7, name, "with so large a parameter")
    with np.errstate(all="ignore"):
        result = float(getattr(getattr(scipy.stats, family), method)(x, *shapes, **placing))
    return known(math.isfinite(result), name) and result


def _kind(is_cumulative: object) -> str:
    return "cdf" if is_cumulative else "pdf"


def _t_tail(x: float, freedom: float, tails: float) -> float:
    return need(x >= 0 and tails in (1, 2) and freedom >= 1) and tails * float(
        scipy.special.stdtr(freedom, -x)
    )


def _t_two_tails(p: float, freedom: float) -> float:
    return need(p > 0) and known(p <= 1, "T.INV.2T", "above 1") and _by_scipy("t", "isf", p / 2, freedom)


def _weibull(x: float, shape: float, scale: float, is_cumulative: object) -> float:
    need(x >= 0 and min(shape, scale) > 0)
    power = (x / scale) ** shape
    if is_cumulative:
        return -math.expm1(-power)
    return known(x or shape > 1, "WEIBULL.DIST", "at 0") and x and shape / x * power * math.exp(-power)


def _binomial(successes: float, trials: float, p: float, is_cumulative: object) -> float:
    need(0 <= successes // 1 <= trials // 1 and 0 <= p <= 1)
    known(trials < 2**31, "BINOM.DIST", "for so many trials")
    binom = scipy.stats.binom
    return float((binom.cdf if is_cumulative else binom.pmf)(successes // 1, trials // 1, p))


def _poisson(events: float, mean: float, is_cumulative: object) -> float:
    need(min(events, mean) >= 0)
    poisson = scipy.stats.poisson
    return float((poisson.cdf if is_cumulative else poisson.pmf)(events // 1, mean))


FORMULAS: dict[str, Callable[..., Any]] = {
    "NORM.S.DIST": _normal,
    "NORMSDIST": lambda z: _normal(z, True),
    "PHI": lambda z: _normal(z, False),
    "GAUSS": lambda z: _normal(z, True) - 0.5,
    "STANDARDIZE": _score,
    "NORM.DIST": lambda x, mean, deviation, kind: (
        _normal(_score(x, mean, deviation), kind) / (1 if kind else deviation)
    ),
    "NORM.S.INV": _normal_inverse,
    "NORM.INV": _normal_inverse,
    "LOGNORM.DIST": _log_normal,
    "LOGNORMDIST": _log_normal,
    "LOGNORM.INV": lambda p, mean, deviation: math.exp(_normal_inverse(p, mean, deviation)),
    "CONFIDENCE.NORM": lambda p, deviation, n: (
        need(p < 1 and n >= 1) and -_normal_inverse(p / 2, 0, deviation) / n**0.5
    ),
    "CONFIDENCE.T": lambda p, deviation, n: (
        need(0 < p < 1 and deviation > 0 and n >= 1)
        and need(n > 1, "#DIV/0!")
        and _t_two_tails(p, n - 1) * deviation / n**0.5
    ),
    "T.DIST": lambda x, freedom, kind: (
        known(kind or freedom, "T.DIST") and _by_scipy("t", _kind(kind), x, freedom)
    ),
    "T.DIST.RT": lambda x, freedom: _by_scipy("t", "sf", x, freedom),
    "T.DIST.2T": lambda x, freedom: _t_tail(x, freedom, 2),
    "TDIST": _t_tail,
    "T.INV": lambda p, freedom: _by_scipy("t", "ppf", p, freedom),
    "T.INV.2T": _t_two_tails,
    "CHISQ.DIST": lambda x, freedom, kind: _by_scipy("chi2", _kind(kind), x, freedom),
    "CHISQ.DIST.RT": lambda x, freedom: _by_scipy("chi2", "sf", x, freedom),
    "CHISQ.INV": lambda p, freedom: _by_scipy("chi2", "ppf", p, freedom),
    "CHISQ.INV.RT": lambda p, freedom: _by_scipy("chi2", "isf", p, freedom),
    "F.DIST": lambda x, first, second, kind: _by_scipy("f", _kind(kind), x, first, second),
    "F.DIST.RT": lambda x, first, second: _by_scipy("f", "sf", x, first, second),
    "F.INV": lambda p, first, second: _by_scipy("f", "ppf", p, first, second),
    "F.INV.RT": lambda p, first, second: _by_scipy("f", "isf", p, first, second),
    "GAMMA.DIST": lambda x, shape, scale, kind: _by_scipy("gamma", _kind(kind), x, shape, scale=scale),
    "GAMMA.INV": lambda p, shape, scale: _by_scipy("gamma", "ppf", p, shape, scale=scale),
    "BETA.DIST": lambda x, a, b, kind, low=0.0, high=1.0: (
        known(high, "BETA.DIST") and _by_scipy("beta", _kind(kind), x, a, b, loc=low, scale=high - low)
    ),
    "BETA.INV": lambda p, a, b, low=0.0, high=1.0: (
        known(high, "BETA.INV") and _by_scipy("beta", "ppf", p, a, b, loc=low, scale=high - low)
    ),
    "WEIBULL.DIST": _weibull,
    "EXPON.DIST": lambda x, rate, kind: (
        need(x >= 0 and rate > 0) and (-math.expm1(-rate * x) if kind else rate * math.exp(-rate * x))
    ),
    "BINOM.DIST": _binomial,
    "POISSON.DIST": _poisson,
    "GAMMA": math.gamma,
    "GAMMALN": lambda x: (
        need(x > 0)
        and known(not 0 < abs(abs(x - 1.5) - 0.5) < 1e-6, "GAMMALN")
        and float(scipy.special.gammaln(x))
    ),
    "FISHER": lambda x: need(-1 < x < 1) and math.log((1 + x) / (1 - x)) / 2,
    "FISHERINV": math.tanh,
}
