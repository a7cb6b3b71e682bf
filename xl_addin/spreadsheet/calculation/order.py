"""The order of calculation, found as Excel finds it: a formula that meets a cell not yet done waits for it.

Where a table will spill is not known beforehand. So a formula that reads blank cells first gives way to each table
that could spill into them. If one has been read too early all the same, `missed` says so and the pass is repeated.

Formulas that wait for one another are a circular block, found as by Tarjan (1972). Its cells are `open`: they can be
read, but are not final until the block is closed.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import count
from typing import Protocol

from xl_addin.spreadsheet.addresses import Area, Place
from xl_addin.spreadsheet.cell_index import CellIndex
from xl_addin.spreadsheet.xlsx.worksheet import Worksheet

_MOST_GUESSES = 300
"""Tables on one sheet that a formula gives way to. Past these, the repeated pass puts things right."""


class Work(Protocol):
    """`reads` are the ranges that each formula has used."""

    reads: dict[Place, tuple[Area, ...]]

    def calculate(self, place: Place) -> None: ...

    def assume(self, place: Place) -> None:
        """Give a first value to a formula that is needed for its own result."""

    def close(self, block: list[Place]) -> None:
        """Each formula of a circular block has been calculated once."""


class _Waiting(Exception):
    def __init__(self, order: Order, places: Iterable[Place], *, guess: bool) -> None:
        self.order = order
        self.places = places
        self.guess = guess


@dataclass
class _Step:
    """`reaches` is the lowest `number` of an open formula that it rests on; `members` is where its block starts."""

    place: Place
    number: int
    reaches: int
    members: int
    waits_for: Iterator[Place] = field(default_factory=lambda: iter(()))
    guess: bool = False


class Order:
    """`areas` are the cells that each formula is known to fill; `anchors` are the formulas that may spill.

    Any other cell is left to the `outer` order, if there is one.
    """

    def __init__(
        self,
        sheets: Mapping[str, Worksheet],
        areas: Mapping[Place, Area],
        anchors: Sequence[Place] = (),
        outer: Order | None = None,
    ) -> None:
        self.missed = False
        self.waiting = dict(areas)
        self.open = CellIndex()
        self._sheets, self._areas, self._outer = sheets, areas, outer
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
        self._counter = count()
        self._numbers: dict[Place, int] = {}
        self._members: list[Place] = []

    def run(self, work: Work, cells: Iterable[Place] | None = None) -> None:
        """Calculate every formula, or only what these cells need."""
        for cell in [*self._unspilled, *self.waiting] if cells is None else cells:
            if (start := self._owners.get(cell, cell)) in self.waiting:
                self._finish(start, work)

    def require(self, area: Area) -> None:
        """Return only if the area is up to date; otherwise the formula that asks is tried again later."""
        if self._outer:
            self._outer.require(area)
        if self._pending.first(area):
            owners = (self._owners.get(cell, cell) for cell in self._pending.within(area))
            raise _Waiting(self, owners, guess=False)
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
            raise _Waiting(self, guesses, guess=True)
        self._read[area.sheet].add(area)

    def spilled(self, area: Area) -> None:
        is_known = area.overlap(self._areas[area.corner]) == area
        if not is_known and any(map(area.meets, self._read[area.sheet])):
            self.missed = True

    def _can_start(self, anchor: Place) -> bool:
        return anchor not in self._active and self._held_up_by.get(anchor) not in self._active

    def _finish(self, start: Place, work: Work) -> None:
        steps: list[_Step] = []
        self._push(steps, start)
        while steps:
            step = steps[-1]
            needed = next(step.waits_for, None)
            if needed is None:
                try:
                    work.calculate(step.place)
                    if self._numbers:
                        self._join_block(steps, work)
                except _Waiting as waiting:
                    if waiting.order is not self:
                        raise
                    step.waits_for, step.guess = iter(waiting.places), waiting.guess
                else:
                    self._done(self._cut(steps, len(steps) - 1)[0])
            elif needed in self._active:
                self._break_loop(steps, needed, work)
            elif needed in self.waiting:
                self._push(steps, needed)

    def _push(self, steps: list[_Step], place: Place) -> None:
        self._active[place], number = len(steps), next(self._counter)
        steps.append(_Step(place, number, number, len(self._members)))

    def _break_loop(self, steps: list[_Step], needed: Place, work: Work) -> None:
        """A loop that holds a guess shows the guess to be wrong. Any other is a circular reference."""
        first = self._active[needed]
        for position in range(len(steps) - 2, first - 1, -1):
            if steps[position].guess:
                members, cut = steps[position + 1].members, self._cut(steps, position + 1)
                self._held_up_by[cut[0]] = needed
                for place in self._shut([*self._members[members:], *cut], members):
                    self.waiting[place] = self._areas[place]
                    for cell in self._cells(place):
                        self._pending.add(cell)
                return
        work.assume(needed)
        self._open(steps[first])

    def _join_block(self, steps: list[_Step], work: Work) -> None:
        """Leave the last formula open if it rests on an earlier one that is, or else close the block that it heads."""
        step = steps[-1]
        self._follow(step, work.reads[step.place])
        if step.reaches == step.number and step.place in self._numbers:
            block = [*self._members[step.members :], step.place]
            work.close(block)
            self._follow(step, (area for place in block for area in work.reads[place]))
            if step.reaches == step.number:
                self._shut(block, step.members)
        if step.reaches < step.number:
            self._open(step)
            self._members.append(step.place)
            steps[-2].reaches = min(steps[-2].reaches, step.reaches)

    def _follow(self, step: _Step, reads: Iterable[Area]) -> None:
        for area in reads:
            for cell in self.open.within(area):
                step.reaches = min(step.reaches, self._numbers[self._owners.get(cell, cell)])

    def _open(self, step: _Step) -> None:
        self._numbers[step.place] = step.number
        for cell in self._cells(step.place):
            self._pending.discard(cell)
            self.open.add(cell)

    def _shut(self, places: list[Place], members: int) -> list[Place]:
        """Returns those that were open."""
        del self._members[members:]
        opened = [place for place in places if self._numbers.pop(place, None) is not None]
        for place in opened:
            for cell in self._cells(place):
                self.open.discard(cell)
        return opened

    def _cells(self, place: Place) -> Iterable[Place]:
        if place not in self._owners:
            return (place,)
        return [cell for cell in self._areas[place].places() if self._owners.get(cell, cell) == place]

    def _cut(self, steps: list[_Step], position: int) -> list[Place]:
        places = [step.place for step in steps[position:]]
        del steps[position:]
        for place in places:
            del self._active[place]
        return places

    def _done(self, place: Place) -> None:
        del self.waiting[place]
        for cell in self._cells(place):
            self._pending.discard(cell)
        self._anchors[place.sheet].pop(place, None)
        self._unspilled.pop(place, None)
