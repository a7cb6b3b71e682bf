"""Expectations of a daily index, and of its shortfall or excess, by quadrature on each day's distribution.

The normal variable is cut into panels at every knot of the index and at the strike. Each panel is then free
of kinks and jumps, so that four Gauss-Legendre points give it to about eight digits.
"""

from __future__ import annotations

import numpy as np
import scipy

from windcore import checks
from windcore.checks import Floats
from windcore.weather.measuring.indexes import WeatherIndex
from windcore.weather.model.dynamics import DayLaws

MAX_PANELS = 3_000_000

_CUTS = (-8.5, -6.5, -5.0, -4.0, -3.0, -2.0, -1.0, 0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.5, 8.5)
_NODES = (0.06943184420297371, 0.33000947820757187, 0.6699905217924281, 0.9305681557970262)
_WEIGHTS = (0.17392742256872679, 0.3260725774312732, 0.3260725774312732, 0.17392742256872679)


class IndexLaws:
    """The distribution of each day's part in an index. `expected` is its mean, and `mean_value` the weather's."""

    def __init__(self, laws: DayLaws, index: WeatherIndex) -> None:
        self._laws = laws
        knots = np.asarray(index.knots, dtype=np.float64)
        if laws.transform.power is not None:
            highest = laws.transform.highest
            knots = np.r_[0.0, knots[(knots > 0) & (knots < highest)], highest]
        checks.within_limit("days times points of the curve", laws.mean.size * knots.size, MAX_PANELS)
        scores = (laws.transform.forward(knots) - laws.mean[:, None]) / laws.sd[:, None]
        cuts = np.broadcast_to(_CUTS, (laws.mean.size, len(_CUTS)))
        self._edges = np.sort(np.hstack([cuts, scores.clip(_CUTS[0], _CUTS[-1])]), axis=1)
        every_day = np.arange(laws.mean.size)[:, None]
        self._chance = np.diff(scipy.special.ndtr(self._edges), axis=1)
        values = self._conditional_mean(every_day, self._edges[:, :-1], self._edges[:, 1:])
        self._level = index.daily(values)
        self._slope = _slopes(index, knots)[np.searchsorted(knots, values)]
        self._values = values
        ends = self._weather(every_day, self._edges)
        self._left = self._level + self._slope * (ends[:, :-1] - values)
        self._right = self._level + self._slope * (ends[:, 1:] - values)
        self.expected: Floats = (self._chance * self._level).sum(axis=1)
        self.mean_value: Floats = (self._chance * values).sum(axis=1)

    def beyond(self, strikes: Floats, direction: int) -> Floats:
        """E max(direction (index - strike), 0) for each day: -1 for the shortfall, 1 for the excess."""
        level = strikes[:, None]
        payouts = self._chance * np.maximum(direction * (self._level - level), 0)
        crossed = day, panel = np.nonzero((self._left > level) != (self._right > level))
        slope, low, high = self._slope[crossed], self._edges[day, panel], self._edges[day, panel + 1]
        crossing = self._values[crossed] + (strikes[day] - self._level[crossed]) / slope
        if self._laws.transform.power is not None:
            crossing = np.maximum(crossing, 0)
        score = (self._laws.transform.forward(crossing) - self._laws.mean[day]) / self._laws.sd[day]
        pays_above, cut = direction * slope > 0, np.clip(score, low, high)
        low, high = np.where(pays_above, cut, low), np.where(pays_above, high, cut)
        chance = scipy.special.ndtr(high) - scipy.special.ndtr(low)
        payouts[crossed] = chance * np.abs(slope * (self._conditional_mean(day, low, high) - crossing))
        return payouts.sum(axis=1)

    def _weather(self, day: np.ndarray, scores: Floats) -> Floats:
        return self._laws.transform.inverse(self._laws.mean[day] + self._laws.sd[day] * scores)

    def _conditional_mean(self, day: np.ndarray, low: Floats, high: Floats) -> Floats:
        """The mean of the day's weather, given that its normal score lies from `low` to `high`."""
        width, total, mass = high - low, np.zeros(low.shape), np.zeros(low.shape)
        for node, weight in zip(_NODES, _WEIGHTS, strict=True):
            scores = low + node * width
            density = weight * np.exp(-0.5 * scores * scores)
            total += density * self._weather(day, scores)
            mass += density
        return total / mass


def _slopes(index: WeatherIndex, knots: Floats) -> Floats:
    """The index's slope below the first knot, between each two, and above the last."""
    edges = np.r_[knots[0] - 3, knots, knots[-1] + 3] if knots.size else np.array([0.0, 3.0])
    third = np.diff(edges) / 3
    rise = index.daily(edges[1:] - third) - index.daily(edges[:-1] + third)
    return np.divide(rise, third, out=np.zeros(third.size), where=third > 0)
