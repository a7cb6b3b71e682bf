"""Results remembered by their inputs: Excel repeats calls, and the Function Wizard calls at each keystroke."""

from __future__ import annotations

import hashlib
import io
import pickle
from collections import OrderedDict
from collections.abc import Sequence

from xl_addin.cells import CellError, Grid, date_system
from xl_addin.declaration import WorksheetFunction

LIMIT = 64_000_000
"""Bytes. Past it, the results that have gone longest unused are forgotten."""

_OVERHEAD = 200
"""Bytes that each result's key and its place in the dictionary take."""


class Memory:
    """Inputs are kept only as a digest, and results as bytes, so that their size is known."""

    def __init__(self, limit: int = LIMIT) -> None:
        self._limit, self._size = limit, 0
        self._results: OrderedDict[bytes, bytes] = OrderedDict()

    def evaluate(
        self, function: WorksheetFunction, grids: Sequence[Grid], from_1904: bool
    ) -> Grid | CellError:
        """A failure is not remembered, since its cause may pass, as a lack of memory does."""
        key = _digest((function.name, from_1904, grids))
        if key in self._results:
            self._results.move_to_end(key)
            return pickle.loads(self._results[key])
        with date_system(from_1904):
            result = function.evaluate(*grids)
        if not isinstance(result, CellError):
            self._results[key] = pickle.dumps(result)
            self._size += len(self._results[key]) + _OVERHEAD
            while self._size > self._limit:
                self._size -= len(self._results.popitem(last=False)[1]) + _OVERHEAD
        return result


def _digest(inputs: object) -> bytes:
    pickled = io.BytesIO()
    pickler = pickle.Pickler(pickled)
    pickler.fast = True  # Equal texts must give equal bytes, whether or not they are one object.
    pickler.dump(inputs)
    return hashlib.sha256(pickled.getbuffer()).digest()
