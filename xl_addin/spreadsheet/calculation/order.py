"""The order of calculation, found as Excel finds it: a formula that meets a cell not yet done waits for it.

Where a table will spill is not known beforehand. So a formula that reads blank cells first gives way to each table
that could spill into them. If one has been read too early all the same, `missed` says so and the pass is repeated.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from xl_addin.spreadsheet.addresses import Area, Place
from xl_addin.spreadsheet.cell_index import CellIndex
from xl_addin.spreadsheet.xlsx.worksheet import Worksheet

_MOST_GUESSES = 300
"""Tables on one sheet that a formula gives way to. Past these, the repeated pass puts things right."""


class _Waiting(Exception):
    def __init__(self, places: Iterable[Place], *, guess: bool) -> None:
        self.places = places
        self.guess = guess


@dataclass
class _Step:
    place: Place
    waits_for: Iterator[Place] = field(default_factory=lambda: iter(()))
    guess: bool = False


class Order:
    """`areas` are the cells that each formula is known to fill; `anchors` are the formulas that may spill."""

    def __init__(
        self, sheets: Mapping[str, Worksheet], areas: Mapping[Place, Area], anchors: Sequence[Place]
    ) -> None:
        self.missed = False
        self.waiting = dict(areas)
        self._sheets = sheets
        self._owners = {
            cell: place for place, area in areas.items() if area.size > 1 for cell in area.places()
        }
        self._owners |= {place: place for place in areas if place in self._owners}
        self._pending = CellIndex([*areas, *self._owners])
        self._anchors: dict[str, dict[Place, None]] = {name: {} for name in sheets}
        for place in anchors:
            if len(self._anchors[place.sheet]) < _MOST_GUESSES:
                self._anchors[place.sheet][place] = None
        self._unspilled = dict.fromkeys(anchors)
        self._read: dict[str, set[Area]] = {name: set() for name in sheets}
        self._active: dict[Place, int] = {}
        self._held_up_by: dict[Place, Place] = {}

    def run(self, calculate: Callable[[Place], None], circular: Callable[[list[Place]], None]) -> None:
        for start in [*self._unspilled, *self.waiting]:
            if start in self.waiting:
                self._finish(start, calculate, circular)

    def require(self, area: Area) -> None:
        """Return only if the area is up to date; otherwise the formula that asks is tried again later."""
        if self._pending.first(area):
            raise _Waiting((self._owners.get(cell, cell) for cell in self._pending.within(area)), guess=False)
        if not self._unspilled or (
            area.size == 1 and self._sheets[area.sheet].get(area.top, area.left) is not None
        ):
            return
        guesses = [
            anchor
            for anchor in self._anchors[area.sheet]
            if anchor.row <= area.bottom and anchor.column <= area.right and self._can_start(anchor)
        ]
        if guesses:
            raise _Waiting(guesses, guess=True)
        self._read[area.sheet].add(area)

    def spilled(self, area: Area) -> None:
        if any(map(area.meets, self._read[area.sheet])):
            self.missed = True

    def _can_start(self, anchor: Place) -> bool:
        return anchor not in self._active and self._held_up_by.get(anchor) not in self._active

    def _finish(
        self, start: Place, calculate: Callable[[Place], None], circular: Callable[[list[Place]], None]
    ) -> None:
        steps = [_Step(start)]
        self._active = {start: 0}
        while steps:
            step = steps[-1]
            needed = next(step.waits_for, None)
            if needed is None:
                try:
                    calculate(step.place)
                except _Waiting as waiting:
                    step.waits_for, step.guess = iter(waiting.places), waiting.guess
                else:
                    self._done(self._cut(steps, len(steps) - 1))
            elif needed in self._active:
                self._break_loop(steps, needed, circular)
            elif needed in self.waiting:
                self._active[needed] = len(steps)
                steps.append(_Step(needed))

    def _break_loop(self, steps: list[_Step], needed: Place, circular: Callable[[list[Place]], None]) -> None:
        """A loop that holds a guess shows the guess to be wrong. Any other is a circular reference."""
        first = self._active[needed]
        for position in range(len(steps) - 2, first - 1, -1):
            if steps[position].guess:
                self._held_up_by[self._cut(steps, position + 1)[0]] = needed
                return
        loop = self._cut(steps, first)
        circular(loop)
        self._done(loop)

    def _cut(self, steps: list[_Step], position: int) -> list[Place]:
        places = [step.place for step in steps[position:]]
        del steps[position:]
        for place in places:
            del self._active[place]
        return places

    def _done(self, places: list[Place]) -> None:
        for place in places:
            for cell in self.waiting.pop(place).places():
                if self._owners.get(cell, cell) == place:
                    self._pending.discard(cell)
            self._anchors[place.sheet].pop(place, None)
            self._unspilled.pop(place, None)
