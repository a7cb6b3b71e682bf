"""Several series stacked in one table: which rows belong to the one that is wanted."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from windcore import checks
from windcore.checks import Integers
from windcore.errors import InputError
from windcore.readers.columns.kinds import Column, bare_name
from windcore.readers.options import ChoiceError
from windcore.readers.spelling.shapes import Cells, Mask, as_cells, distinct, tidy
from windcore.readers.tables.body import Body

MAX_STATIONS = 100_000

_STATION = re.compile(
    r"(?:(?:wind |weather )?(?:stations?|stn|sta|site|turbine|wtg|mast|location|plant|farm|area|country|region|city"
    r"|estacion|stazione|standort|anlage|bidding zone)(?: ?(?:id|name|no|nr|number|code))?|staid|name|poste|ort"
    r"|num poste|nom usuel|numer sta|indicativo|stasjon|source id|src id|regionid"
    r"|price area|station abbr|navn)"
)
_KIND_OF_ROW = re.compile(r"report type|ob hour count|version num")
_MEANING = re.compile(
    r"(?:param(?:eter)?|variable|element)(?: ?(?:id|name|code))?|measure|quantity|series|sensor|channel"
    r"|(?:measure(?:ment)? )?units?(?: of measure(?:ment)?)?|uom|einheit|unite|unidad|enhet"
)
_PLACE = re.compile(r"lat|latitude|lon|long|longitude|height|level|id|zone|code")
_STATION_TITLE = re.compile(
    r"\W*(?:station|site|location|turbine|mast)(?:[ _]?(?:name|id|number))?\b"
    r"(?! (?:properties|info|details|data))[\s:=,;]*(.+)",
    re.I,
)
_NAME = re.compile(
    r"(?:station|site|location|plant|farm)(?: ?name)?|name|navn|nom usuel|nombre|city|ort|standort"
)
_NAME_TITLES = (
    r"^\W*(?:(?:station|site|location)(?:(?: long)?[ _,]?name)?"
    r"|observation_station,G) ?[:=,;\t]\s*(?!id\b)([^\W\d][^,;\t\n]+)",
    r"^#\s+USGS \d+ (.+)",
    r"\AStationsnamn;.*\n([^;]+)",
)


def names_series(column: Column) -> bool:
    """Whether the column says whose value a row holds, or of what."""
    name = bare_name(column.name)
    return bool(_STATION.fullmatch(name) or _KIND_OF_ROW.fullmatch(name)) or gives_meaning(column)


def gives_meaning(column: Column) -> bool:
    return bool(_MEANING.fullmatch(bare_name(column.name)))


def may_name_series(column: Column) -> bool:
    return bool(_PLACE.fullmatch(bare_name(column.name)))


def select_station(
    body: Body, keys: Sequence[Column], dated: Mask, seconds: Integers, asked: str | None
) -> tuple[Mask, str, int]:
    """The dated rows of one series, its name, and how many series there are."""
    if not keys and asked is None and len(body.blocks) == 1:
        return dated, _titled(body.blocks[0][1]), 1
    rows = np.flatnonzero(dated)
    labels, codes = _series(body, keys, rows, seconds[rows])
    checks.within_limit("stations in the file", codes.max() + 1, MAX_STATIONS)
    firsts = np.unique(codes, return_index=True)[1] if codes.any() else [0]
    parts = [[label[row].decode(errors="replace") for label in labels] for row in firsts]
    kinds = [
        at for at, key in enumerate(filter(names_series, keys)) if _KIND_OF_ROW.fullmatch(bare_name(key.name))
    ]
    varying = [at for at in range(len(labels)) if len({part[at] for part in parts}) > 1]
    shown = varying or [at for at in range(len(labels)) if at not in kinds]
    names = [" / ".join(part[at] for at in shown) or "(blank)" * bool(shown) for part in parts]
    if asked is None and len(names) == 1:
        return dated, names[0], 1
    if asked is None:
        raise ChoiceError("station", f"the table holds {len(names):,} stations or series", names)
    matches = [code for code, name in enumerate(names) if name == asked] or [
        code for code, part in enumerate(parts) if _key(asked) in map(_key, [names[code], *part])
    ]
    if not labels:
        raise InputError("the table names no station, so leave out --station")
    if len(matches) != 1:
        raise ChoiceError(
            "station", f"{'several series match' if matches else 'no station is named'} {asked!r}", names
        )
    chosen = np.zeros_like(dated)
    chosen[rows[codes == matches[0]]] = True
    return chosen, names[matches[0]], len(names)


def place_name(
    value: Column, keys: Sequence[Column], cells: Mapping[int, Cells], titles: Sequence[str]
) -> str:
    """The place that the rows name; else the column, less the words for what it holds; else the titles."""
    for key in keys:
        cell = cells[key.index][-1].decode(errors="replace")
        if (
            _NAME.fullmatch(bare_name(key.name))
            and re.search(r"[^\W\d]{3}", cell)
            and not re.search(r"\d{3}", cell)
        ):
            return cell
    if titled := next(
        filter(None, (re.search(form, "\n".join(titles), re.I | re.M) for form in _NAME_TITLES)), None
    ):
        return titled[1].strip()[:80]
    return value.place


def _series(
    body: Body, keys: Sequence[Column], rows: Integers, seconds: Integers
) -> tuple[list[Cells], Integers]:
    """The columns that name the series, and a code for each row's series.

    A column named like a station always tells series apart, except for a name beside a number, since stations
    are renamed. Any other key, and the tables of a file that repeats its header, do so only where stamps repeat.
    """
    named = [key for key in keys if names_series(key)]
    numbered = [key for key in named if not bare_name(key.name).endswith(("name", "nom usuel", "navn"))]
    telling = numbered if any(not gives_meaning(key) for key in numbered) else named
    labels = [body.cells[key.index][rows] for key in named]
    codes = np.zeros(rows.size, np.int64)
    for key in telling:
        codes = _split(codes, labels[named.index(key)])
    others = [_labelled(key, body.cells[key.index][rows]) for key in keys if key not in telling]
    starts, titles = zip(*body.blocks, strict=True)
    titled = as_cells([_titled(lines) for lines in titles])
    if len(starts) > 1 or (titled[0] and not labels):
        block = np.searchsorted(starts, body.lines[rows], side="right") - 1
        if (titled != b"").all():
            labels.append(titled[block] if len(starts) > 1 else np.broadcast_to(titled, rows.size))
            codes = _split(codes, labels[-1]) if len(starts) > 1 else codes
        if len(starts) > 1:
            others.append(np.array([f"table {number + 1}".encode() for number in range(len(starts))])[block])
    repeats = _repeats(codes, seconds) if others else 0
    for other in others:
        if repeats <= 0.2 * rows.size:
            break
        finer = _split(codes, other)
        if (
            codes.max() < finer.max() < 0.6 * rows.size
            and (fewer := _repeats(finer, seconds)) < 0.8 * repeats
        ):
            labels, codes, repeats = [*labels, other], finer, fewer
    return labels, codes


def _labelled(key: Column, cells: Cells) -> Cells:
    """A bare number does not say what it counts."""
    is_code = cells[0].isdigit() and not may_name_series(key) and not names_series(key)
    return np.strings.add(f"{key.name} ".encode(), cells) if is_code else cells


def _titled(titles: Sequence[str]) -> str:
    named = next((match[1] for line in titles if (match := _STATION_TITLE.match(line))), "")
    return re.sub(r"^(\d+),Site Timezone.*", r"\1", named)[:80]


def _key(name: str) -> str:
    """Case, a full stop and leading zeros do not make another station."""
    return checks.key(tidy(name)).rstrip(".").lstrip("0")


def _split(codes: Integers, label: Cells) -> Integers:
    """Codes that also tell apart the rows whose labels differ."""
    spellings = distinct(label)
    if not spellings.any():
        return codes
    if spellings.max() < MAX_STATIONS:
        examples = label[np.unique(spellings, return_index=True)[1]]
        spellings = pd.factorize(np.array([_key(example.decode()) for example in examples], object))[0][
            spellings
        ]
    return pd.factorize(codes * (spellings.max() + 1) + spellings)[0]


def _repeats(codes: Integers, seconds: Integers) -> int:
    steps = np.diff(seconds)
    if (steps > 0).all() or (steps < 0).all():
        return 0
    return int(pd.DataFrame({"code": codes, "seconds": seconds}).duplicated().sum())
