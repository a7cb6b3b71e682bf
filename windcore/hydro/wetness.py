"""Classes of a period's inflow, from driest to wettest, and how one period's class leads to the next's."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from windcore.checks import Floats, Integers


@dataclass(frozen=True)
class Wetness:
    """A Markov chain on classes of equal frequency. Every array has a row per period.

    `inflows` are the record's, in rising order, and `spans[period, class]` the slice of them that a class draws
    from. `limits` are the highest inflows of all classes but the wettest. `onward[period, class]` holds the
    chances of the next period's classes. Equal inflows share a class; one left empty copies the next drier.
    """

    inflows: Floats
    limits: Floats
    spans: Integers
    onward: Floats

    def class_of(self, period: int, inflow: float) -> int:
        """The class, from 0 for the driest, of an inflow in a period counted from 0."""
        return int(self.limits[period].searchsorted(inflow))


def fit_wetness(flows: Floats, classes: int, follows: NDArray[np.bool_]) -> Wetness:
    """`flows` has a row per year; `follows` says of each row but the first whether it continues the one above."""
    years, count = flows.shape
    inflows = np.sort(flows.T)
    limits = inflows[:, -(-np.arange(1, classes) * years // classes) - 1]
    member = (flows[:, :, None] > limits).sum(axis=2)
    sizes = (member[:, :, None] == np.arange(classes)).sum(axis=0)
    ends = sizes.cumsum(axis=1)

    linked = np.ones(flows.shape, bool)
    linked[:, -1] = np.append(follows, False)
    periods, next_member = np.indices(flows.shape)[1], np.roll(member, -1)
    moves = np.zeros((count, classes, classes))
    np.add.at(moves, (periods[linked], member[linked], next_member[linked]), 1)
    moves = np.where(moves.any(axis=2, keepdims=True), moves, np.roll(sizes, -1, axis=0)[:, None])

    filled = np.arange(count)[:, None], np.maximum.accumulate(np.arange(classes) * (sizes > 0), axis=1)
    spans = np.stack([ends - sizes, ends], axis=2)
    return Wetness(inflows, limits, spans[filled], (moves / moves.sum(axis=2, keepdims=True))[filled])
