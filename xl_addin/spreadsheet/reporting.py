"""What a calculation tells its caller: how far it is, and the cells in error."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

Progress = Callable[[str, float], None]
"""Called with what is being done, and the share of the work that is behind."""

_NAMED, _LINES = 5, 25
_FOLLOWING = re.compile(r"because of .+?![A-Z]+[0-9]+: ")


@dataclass(frozen=True)
class Problem:
    """A cell that shows an error."""

    sheet: str
    address: str
    code: str
    reason: str

    def __str__(self) -> str:
        return f"{self.sheet}!{self.address} {self.code} {self.reason}"


def summarised(problems: Iterable[Problem]) -> list[str]:
    """A line for each problem; but a cause that more than three cells share is said once, with their count."""
    by_cause: dict[str, list[Problem]] = defaultdict(list)
    for problem in problems:
        by_cause[_FOLLOWING.sub("", problem.reason, count=1) or problem.code].append(problem)
    lines = []
    for first, *rest in by_cause.values():
        cells = listed([f"{each.sheet}!{each.address}" for each in rest])
        more = (
            map(str, rest) if len(rest) < 3 else [f"  and {len(rest):,} more cells for this reason: {cells}"]
        )
        lines += [str(first), *more]
    return lines


def listed(names: Sequence[str], between: str = ", ") -> str:
    return between.join(names[:_NAMED]) + f" and {len(names) - _NAMED:,} more" * (len(names) > _NAMED)


def first_lines(lines: Iterable[str], most: int = _LINES) -> list[str]:
    every = list(lines)
    return every[:most] + [f"... and {len(every) - most:,} more."] * (len(every) > most)
