"""Several series stacked in one table: which rows belong to the one that is wanted."""

from __future__ import annotations

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from windcore import checks
from windcore.readers.body import Body
from windcore.readers.columns import Column, bare_name
from windcore.readers.options import ChoiceError
from windcore.readers.shapes import Integers, Mask, distinct

MAX_STATIONS = 100_000

_STATION = re.compile(
    r"(?:(?:wind |weather )?(?:stations?|stn|sta|site|turbine|wtg|mast|location|plant|farm|area|country|region|city"
    r"|estacion|stazione|standort|anlage|bidding zone)(?: ?(?:id|name|no|nr|number|code))?|staid|name|poste|ort"
    r"|num poste|nom usuel|indicativo)"
)
_MEANING = re.compile(
    r"parameter|variable|element|measure|quantity|series|sensor|channel|units?|einheit|unite"
)
_PLACE = re.compile(r"lat|latitude|lon|long|longitude|height|level|id|zone|code")
_STATION_TITLE = re.compile(
    r"\W*(?:station|site|location|turbine|mast)(?:[ _]?(?:name|id))?\b[\s:=,;]*(.+)", re.I
)


def names_series(column: Column) -> bool:
    """Whether the column says whose value a row holds, or of what."""
    return bool(_STATION.fullmatch(bare_name(column.name))) or gives_meaning(column)


def gives_meaning(column: Column) -> bool:
    return bool(_MEANING.fullmatch(bare_name(column.name)))


def may_name_series(column: Column) -> bool:
    return bool(_PLACE.fullmatch(bare_name(column.name)))


def select_station(
    body: Body, keys: Sequence[Column], dated: Mask, seconds: Integers, asked: str | None
) -> tuple[Mask, str]:
    """The dated rows of one series, and its name.

    A column named like a station always tells series apart. Any other key, and the tables of a file that
    repeats its header, do so only where many stamps repeat.
    """
    rows = np.flatnonzero(dated)
    labels = [body.cells[key.index][rows] for key in keys if names_series(key)]
    starts, titles = zip(*body.blocks, strict=True)
    titled = [
        next((m[1].strip() for line in lines if (m := _STATION_TITLE.match(line))), "") for lines in titles
    ]
    block = np.searchsorted(starts, body.lines[rows], side="right") - 1 if len(starts) > 1 else None
    if block is not None and all(titled):
        labels.append(np.array([title[:80].encode(errors="replace") for title in titled])[block])
    codes = _combined(labels, rows.size)
    others = [body.cells[key.index][rows] for key in keys if not names_series(key)]
    if block is not None:
        others.append(np.strings.add(b"table ", (block + 1).astype(np.bytes_)))
    for other in others:
        repeats = _repeats(codes, seconds[rows])
        finer = _combined([*labels, other], rows.size) if repeats > 0.2 * rows.size else codes
        if codes.max() < finer.max() < 0.6 * rows.size and _repeats(finer, seconds[rows]) < 0.8 * repeats:
            labels, codes = [*labels, other], finer
    checks.within_limit("stations in the file", codes.max() + 1, MAX_STATIONS)
    firsts = np.unique(codes, return_index=True)[1] if codes.any() else [0]
    parts = [[label[row].decode(errors="replace") for label in labels] for row in firsts]
    varying = [at for at in range(len(labels)) if len({part[at] for part in parts}) > 1] or range(len(labels))
    names = [" / ".join(part[at] for at in varying) or "(blank)" * bool(labels) for part in parts]
    if not labels:
        names = [titled[0]]
    if asked is None and len(names) == 1:
        return dated, names[0]
    if asked is None:
        raise ChoiceError("station", f"the table holds {len(names):,} stations or series", names)
    matches = [code for code, name in enumerate(names) if name == asked] or [
        code for code, part in enumerate(parts) if _key(asked) in map(_key, [names[code], *part])
    ]
    if len(matches) != 1:
        problem = f"{'several series match' if matches else 'no station is named'} {asked!r}"
        raise ChoiceError(
            "station", problem if any(names) else f"{problem}: the table names none", filter(None, names)
        )
    chosen = np.zeros_like(dated)
    chosen[rows[codes == matches[0]]] = True
    return chosen, names[matches[0]]


def _key(name: str) -> str:
    return checks.key(name).lstrip("0")


def _combined(labels: Sequence[np.ndarray], size: int) -> Integers:
    codes = np.zeros(size, np.int64)
    for label in labels:
        if (further := distinct(label)).any():
            codes = pd.factorize(codes * (further.max() + 1) + further)[0]
    return codes


def _repeats(codes: Integers, seconds: Integers) -> int:
    steps = np.diff(seconds)
    if (steps > 0).all() or (steps < 0).all():
        return 0
    return int(pd.DataFrame({"code": codes, "seconds": seconds}).duplicated().sum())
