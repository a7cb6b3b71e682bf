"""Every real root of f(x) = Σ c_i exp(-t_i x), for many rows of coefficients at once.

With x = ln(1 + r), f is a present value and its roots are the internal rates of return. The method is the
proof of Descartes' rule of signs: for τ between two terms of opposite sign, the derivative of exp(τ x) f(x)
is a sum of the same kind with one change of sign fewer, and by Rolle's theorem its roots separate those of f.
Working up from the sum with a single change gives each root its own bracket, so none is missed.
"""

from __future__ import annotations

import numpy as np

from windcore import checks
from windcore.checks import Floats

MAX_SIGN_CHANGES = 500
MAX_WORK = 2_000_000
"""The most that one row's terms times its changes of sign may come to."""

_CELLS_AT_ONCE = 500_000
_CELLS_IN_CACHE = 50_000
_TINY = 1e-300
_EPSILON = float(np.finfo(np.float64).eps)


def exponential_roots(coefficients: Floats, times: Floats) -> Floats:
    """The roots of each row in rising order, padded with +inf. `times` must rise strictly."""
    signs = np.sign(coefficients)
    latest = np.maximum.accumulate(np.where(signs != 0, np.arange(times.size), 0), axis=1)
    changes = signs[:, 1:] * np.take_along_axis(signs, latest, axis=1)[:, :-1] < 0
    depth = int(changes.sum(axis=1).max())
    checks.within_limit("changes of sign in the cash flows", depth, MAX_SIGN_CHANGES)
    checks.within_limit("cash flows times their changes of sign", depth * times.size, MAX_WORK)
    roots = np.full((len(signs), max(depth, 1)), np.inf)
    rows = np.flatnonzero(changes.any(axis=1))
    step = max(1, _CELLS_AT_ONCE // (times.size * max(depth, 1)))
    for first in range(0, rows.size, step):
        some = rows[first : first + step]
        found = _roots(coefficients[some], changes[some], times - times[0])
        roots[some, : found.shape[1]] = found[:, :depth]
    return roots


def sole_positive_roots(coefficients: Floats, times: Floats) -> Floats:
    """The root above 0 of each row whose running sum turns from negative to positive once; NaN for any other row.

    Such a row has no second root above 0, by the rule of signs for running sums. `times` must not fall.
    """
    total = np.zeros(len(coefficients))
    repaid, once = total > 0, total == 0
    for column in coefficients.T:
        total += column
        once &= (total > 0) >= repaid
        repaid = total > 0
    rows, roots = np.flatnonzero(once & repaid), np.full(len(coefficients), np.nan)
    for some in np.array_split(rows, 1 + rows.size * times.size // _CELLS_IN_CACHE):
        roots[some] = _halley(coefficients.T.take(some, axis=1), times - times[0])
    return roots


def _halley(coefficients: Floats, times: Floats) -> Floats:
    """For terms x rows, from a usual rate of return. NaN where it does not settle above 0."""
    powers, x = (-times) ** np.arange(3)[:, None], np.full(coefficients.shape[1], 0.08)
    value, slope, bend = powers * np.exp(-0.08 * times) @ coefficients
    with np.errstate(all="ignore"):
        for _ in range(8):
            step = value / slope
            x = np.maximum(x - step / (1 - step * bend / (2 * slope)), 0)
            settled = np.abs(step) * times[-1] < 1e-5  # What is left is of the order of its cube.
            if (settled | (x == 0)).all():
                break
            terms = np.multiply.outer(-times, x)
            value, slope, bend = powers @ np.multiply(np.exp(terms, out=terms), coefficients, out=terms)
    return np.where(settled & (x > 1e-9), x, np.nan)


def _roots(coefficients: Floats, changes: np.ndarray, times: Floats) -> Floats:
    """Coefficients are held as signs and logarithms, which neither overflow nor carry the unit of money."""
    sizes = np.abs(coefficients)
    with np.errstate(divide="ignore"):
        logs = np.log(sizes / sizes.max(axis=1, keepdims=True))
    smallest = np.where(np.isfinite(logs), logs, 0).min(axis=1)
    bound = (np.log(times.size) + 1 - smallest) / np.diff(times).min()  # Past it, an end term outweighs all.

    rank = np.cumsum(changes, axis=1)
    levels = [(np.arange(len(logs)), logs, np.sign(coefficients))]
    for level in range(1, int(rank[:, -1].max())):
        rows, logs, signs = levels[-1]
        deeper = rank[rows, -1] > level
        change = (rank[rows[deeper]] == level).argmax(axis=1)
        factor = (times[change] + times[change + 1])[:, None] / 2 - times
        levels.append((rows[deeper], logs[deeper] + np.log(np.abs(factor)), signs[deeper] * np.sign(factor)))

    roots = np.empty((len(bound), 0))
    for rows, logs, signs in reversed(levels):
        found = _between(roots[rows], bound[rows, None], logs, signs, times)
        roots = np.full((len(bound), found.shape[1]), np.inf)
        roots[rows] = found
    return roots


def _between(turns: Floats, bound: Floats, logs: Floats, signs: Floats, times: Floats) -> Floats:
    """The roots of sums that cross zero at most once between consecutive `turns`."""
    nodes = np.hstack([-bound, np.minimum(turns, bound), bound])
    side, logs, signs = np.empty_like(nodes), np.asfortranarray(logs), np.asfortranarray(signs)
    for column, node in enumerate(nodes.T):
        gap, _, noise = _log_ratio(node, logs, signs, times)
        side[:, column] = np.where(np.abs(gap) <= noise, 0, np.sign(gap))
    roots = np.where(side[:, :-1] == 0, nodes[:, :-1], np.inf)  # The sum touches zero: a repeated root.
    row, left = np.nonzero(side[:, :-1] * side[:, 1:] < 0)
    rising = _rows(signs, row) * side[row, left + 1, None]
    roots[row, left] = _newton(nodes[row, left], nodes[row, left + 1], _rows(logs, row), rising, times)
    roots.sort(axis=1)
    return roots[:, : np.isfinite(roots).sum(axis=1).max()]


def _log_ratio(x: Floats, logs: Floats, signs: Floats, times: Floats) -> tuple[Floats, Floats, Floats]:
    """ln(positive terms / negative terms), which is nearly straight in x; its slope; its rounding error."""
    terms = np.multiply.outer(times, -x)  # Terms x rows, and in place: sums along short rows are slow.
    terms += logs.T
    largest = terms.max(axis=0)
    terms -= largest
    np.exp(terms.clip(-600, 0, out=terms), out=terms)
    gains = terms * (signs.T > 0)
    losses = np.subtract(terms, gains, out=terms)
    gain, loss = gains.sum(axis=0) + _TINY, losses.sum(axis=0) + _TINY
    gain_time, loss_time = times @ gains / gain, times @ losses / loss
    noise = 4 * _EPSILON * (2 + np.abs(largest) + np.abs(x) * np.minimum(gain_time, loss_time))
    return np.log(gain / loss), loss_time - gain_time, noise


def _newton(low: Floats, high: Floats, logs: Floats, signs: Floats, times: Floats) -> Floats:
    """Newton's method, bisecting whenever it leaves the bracket or stalls. Each sum is negative at `low`."""
    roots = np.empty_like(low)
    left = np.arange(low.size)
    x = np.where((low < 0) & (high > 0), 0.0, _middle(low, high))
    for attempt in range(200):
        if not left.size:
            break
        gap, slope, noise = _log_ratio(x, logs, signs, times)
        low, high = np.where(gap < 0, x, low), np.where(gap > 0, x, high)
        guess = x - gap / np.maximum(slope, 1e-100)
        inside = (guess > low) & (guess < high) & (attempt < 12 or attempt % 2 == 0)
        done = (np.abs(gap) <= noise) | (high - low <= 4 * _EPSILON * np.abs(x))
        roots[left] = np.where(inside, guess, x)
        x = np.where(inside, guess, _middle(low, high))
        if done.any():
            going = np.flatnonzero(~done)
            left, x, low, high, logs, signs = (
                _rows(each, going) for each in (left, x, low, high, logs, signs)
            )
    return roots


def _rows(table: np.ndarray, rows: np.ndarray) -> np.ndarray:
    """table[rows], with each column still in one piece."""
    return table.T.take(rows, axis=-1).T


def _middle(low: Floats, high: Floats) -> Floats:
    """The middle on a scale that is linear near zero and logarithmic far from it."""
    return np.sinh((np.arcsinh(low) + np.arcsinh(high)) / 2)
