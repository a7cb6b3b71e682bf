"""Columns of cells as byte arrays, grouped by shape.

A cell's shape is its text with every digit made 0. A million dates or numbers have only a few shapes, so a
regular expression reads one cell of each shape, and the digits of all the others are taken by position.
"""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from windcore import checks
from windcore.checks import Integers

Cells = NDArray[np.bytes_]
Mask = NDArray[np.bool_]

MAX_SHAPES = 20_000
MAX_CELL_BYTES = 96
"""Longer cells are cut. No date or number is so long."""

_ZEROED = bytes.maketrans(b"123456789", b"0" * 9)


@dataclass(frozen=True)
class Shape:
    example: str
    """The first cell of this shape."""
    rows: Integers
    characters: NDArray[np.uint8]
    """The bytes of the cells, one row each."""

    def positions(self, match: re.Match[str], group: str) -> range:
        """Where in `characters` a group lies that was matched in `example`."""
        first, last = (len(self.example[:end].encode()) for end in match.span(group))
        return range(first, last)

    def integers(self, match: re.Match[str], group: str) -> NDArray[np.int32]:
        """The value of a group of digits in each cell."""
        return self.digits(self.positions(match, group), np.int32)

    def digits(self, positions: Iterable[int], kind: type[np.integer]) -> NDArray:
        total = np.zeros(self.rows.size, kind)
        for position in positions:
            total *= 10
            total += self.characters[:, position] - ord("0")
        return total


def as_cells(texts: list[str]) -> Cells:
    """Texts as UTF-8, without the spaces around them."""
    width = max(map(len, texts), default=0)
    if width <= MAX_CELL_BYTES:
        try:
            return np.strings.strip(np.array(texts, dtype=f"S{width or 1}"))
        except UnicodeEncodeError:
            pass
    return np.array([_cut(text) for text in texts], dtype=np.bytes_)


def _cut(text: str) -> bytes:
    return tidy(text).encode(errors="replace")[:MAX_CELL_BYTES].decode(errors="ignore").encode()


def tidy(text: str) -> str:
    """Without padding or the invisible marks that copying leaves, and with one form for each digit and space."""
    if not text.isascii():
        text = unicodedata.normalize("NFKC", re.sub("[\ufeff\u200b\u200e\u200f]", "", text))
    return text.strip().strip("\0 ")


def quoted(cell: bytes) -> str:
    """A cell as a message shows it."""
    return repr(cell.decode(errors="replace")[:60])


def by_shape(cells: Cells) -> Iterator[Shape]:
    """The cells' shapes in order of first appearance."""
    if not cells.size:
        return
    characters = np.ascontiguousarray(cells).view(np.uint8).reshape(cells.size, -1)
    zeroed = cells.tobytes().translate(_ZEROED)
    if zeroed == zeroed[: cells.itemsize] * cells.size:
        yield Shape(cells[0].decode(), np.arange(cells.size), characters)
        return
    codes = distinct(np.frombuffer(zeroed, cells.dtype))
    del zeroed
    checks.within_limit("ways of writing a cell in one column", codes.max() + 1, MAX_SHAPES)
    order = np.argsort(codes.astype(np.uint16), kind="stable")
    for rows in np.split(order, np.cumsum(np.bincount(codes))[:-1]):
        yield Shape(cells[rows[0]].decode(), rows, characters.take(rows, axis=0))


def distinct(cells: Cells) -> Integers:
    """A code for each cell, equal for equal cells and counted from 0 in order of first appearance."""
    codes = np.zeros(cells.size, np.int64)
    if cells.size:
        words = cells.astype(f"S{-(-cells.itemsize // 8) * 8}").view(np.uint64).reshape(cells.size, -1)
        for word in words.T:
            if (word != word[0]).any():
                word_codes, values = pd.factorize(word)
                codes = pd.factorize(codes * values.size + word_codes)[0] if codes.any() else word_codes
    return codes
