"""Scrambled Sobol points in independent batches, with any run of them at hand.

They are the points of SciPy's `qmc.Sobol`, whose direction numbers they use. Its own scrambling takes a quarter of a
long term's price, and it does not promise to keep the points that saved prices rest on.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
import scipy

from windcore.checks import Floats

_BITS = 30
_WORTH = 1 << np.arange(_BITS - 1, -1, -1, dtype=np.int32)


class SobolPoints:
    """Up to `most` points in each batch, under a random triangular matrix and shift of their binary digits."""

    def __init__(self, dimensions: int, batches: int, most: int, seed: int) -> None:
        powers = 1 << np.arange(most.bit_length() - 1)
        plain = scipy.stats.qmc.Sobol(dimensions, scramble=False, bits=_BITS).random_base2(powers.size)
        directions = (plain[2 * powers - 1, :, None] * 2**_BITS).astype(np.int32)
        self._batches = []
        for parent in np.random.default_rng(seed).spawn(batches):
            (random,) = parent.spawn(1)
            shift = random.integers(2, size=(dimensions, _BITS), dtype=np.uint32) @ _WORTH[::-1]
            matrix = random.integers(2, size=(dimensions, _BITS, _BITS), dtype=np.uint32).view(np.int32)
            rows = np.einsum("dij,ij->di", matrix, np.tri(_BITS, k=-1, dtype=np.int32) * _WORTH) | _WORTH
            scrambled = (np.bitwise_count(directions & rows) & 1) @ _WORTH
            # One more digit puts each point in the middle of its step, so that none is 0.
            self._batches.append(((2 * shift + 1).astype(np.int32), 2 * scrambled))

    def runs(self, batch: int, first: int, count: int, step: int) -> Iterator[Floats]:
        """`count` points from `first` on, as dimensions x `step` at a time. `step`, a power of 2, divides both."""
        shift, directions = self._batches[batch]
        block = shift[:, None]
        for direction in directions[: step.bit_length() - 1]:
            block = np.hstack([block, block[:, ::-1] ^ direction[:, None]])
        for start in range(first, first + count, step):
            gray_code = start ^ (start >> 1)
            is_set = (gray_code >> np.arange(len(directions))) % 2 == 1
            yield (block ^ np.bitwise_xor.reduce(directions[is_set])[:, None]) * 2.0 ** -(_BITS + 1)
