"""A set of cells that can say quickly which of them lie in a range."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator

from xl_addin.spreadsheet.addresses import Area, Place


class CellIndex:
    """Each column's rows are kept negated and sorted, so that removing them from the top down is cheap."""

    def __init__(self, places: Iterable[Place] = ()) -> None:
        self._sheets: dict[str, dict[int, list[int]]] = {}
        for sheet, row, column in set(places):
            self._sheets.setdefault(sheet, {}).setdefault(column, []).append(-row)
        for columns in self._sheets.values():
            for rows in columns.values():
                rows.sort()

    def add(self, place: Place) -> None:
        rows = self._sheets.setdefault(place.sheet, {}).setdefault(place.column, [])
        position = bisect_left(rows, -place.row)
        if position == len(rows) or rows[position] != -place.row:
            rows.insert(position, -place.row)

    def discard(self, place: Place) -> None:
        rows = self._sheets.get(place.sheet, {}).get(place.column, [])
        position = bisect_left(rows, -place.row)
        if position < len(rows) and rows[position] == -place.row:
            del rows[position]

    def within(self, area: Area) -> Iterator[Place]:
        """Column by column, from the top. Cells may be discarded meanwhile."""
        columns = self._sheets.get(area.sheet)
        if not columns:
            return
        numbers: Iterable[int] = range(area.left, area.right + 1)
        if area.right - area.left > len(columns):
            numbers = sorted(number for number in columns if area.left <= number <= area.right)
        for number in numbers:
            rows = columns.get(number)
            top = area.top
            while rows and (position := bisect_right(rows, -top)) and -rows[position - 1] <= area.bottom:
                top = 1 - rows[position - 1]
                yield Place(area.sheet, top - 1, number)

    def first(self, area: Area) -> Place | None:
        return next(self.within(area), None) if area.sheet in self._sheets else None
