"""The fast way through a text file: a run of regular lines is cut into columns by NumPy, with no row built."""

from __future__ import annotations

import csv
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from windcore.checks import Integers
from windcore.readers.spelling.shapes import MAX_CELL_BYTES, Cells, as_cells

_NEWLINE, _QUOTE = ord("\n"), ord('"')


@dataclass(frozen=True)
class PlainRows:
    """Whole lines with equally many cells, where quotes, if any, only wrap a cell."""

    separator: str
    characters: NDArray[np.uint8]
    """The lines as UTF-8, then enough zeros for the widest cell to be read from any start."""
    starts: Integers
    ends: Integers
    """Where each cell lies in `characters`, by row and column, its quotes left out."""

    def __len__(self) -> int:
        return self.starts.shape[0]

    def column(self, index: int) -> Cells:
        """What `as_cells` gives for the same column of `rows()`."""
        starts, ends = self.starts[:, index], self.ends[:, index]
        lengths = ends - starts
        width = max(int(lengths.max()), 1)
        if width <= MAX_CELL_BYTES:
            from_each_byte = np.ndarray(
                self.characters.size - width + 1, f"S{width}", self.characters, strides=(1,)
            )
            texts = from_each_byte[starts]
            cells = texts.view(np.uint8).reshape(-1, width)
            for place in range(lengths.min(), width):
                cells[:, place] *= lengths > place
            if cells.max() < 128:
                is_padded = min(cells[:, 0].min(), self.characters[ends - 1].min()) <= ord(" ")
                return np.strings.strip(texts) if is_padded else texts
        text = self.characters.tobytes()
        return as_cells(
            [text[start:end].decode() for start, end in zip(starts.tolist(), ends.tolist(), strict=True)]
        )

    def rows(self) -> list[list[str]]:
        lines = self.characters[:-MAX_CELL_BYTES].tobytes().decode().split("\n")[:-1]
        return list(csv.reader(lines, delimiter=self.separator, skipinitialspace=True))


def plain_rows(text: str, separator: str, width: int) -> PlainRows | None:
    """The lines of `text`, if every one is regular and has `width` cells."""
    if not text.endswith("\n"):
        return None
    characters = np.frombuffer(text.encode(errors="replace") + bytes(MAX_CELL_BYTES), np.uint8)
    is_newline = characters == _NEWLINE
    ends = np.flatnonzero(is_newline | (characters == ord(separator)))
    if ends.size != np.count_nonzero(is_newline) * width or not is_newline[ends[width - 1 :: width]].all():
        return None
    starts = np.concatenate([[0], ends[:-1] + 1])
    if (ends - starts).max() >= csv.field_size_limit():
        return None
    if quotes := np.count_nonzero(characters == _QUOTE):
        wrapped = (characters[starts] == _QUOTE) & (characters[ends - 1] == _QUOTE) & (ends - starts > 1)
        if 2 * np.count_nonzero(wrapped) != quotes:
            return None
        starts, ends = starts + wrapped, ends - wrapped
    return PlainRows(separator, characters, starts.reshape(-1, width), ends.reshape(-1, width))
