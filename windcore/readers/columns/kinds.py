"""What a column holds, going by its header and legend, and which column to read."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from windcore.readers.options import ChoiceError
from windcore.readers.spelling import units
from windcore.readers.spelling.date_spellings import unaccented
from windcore.readers.spelling.shapes import tidy

HEIGHTS_M = (2, 300)
"""The lowest and highest at which a wind record is taken to be measured."""

_STATISTICS = {
    "spread": r"st(?:d|dv|dev|ddev)\b|\b(?:sd|sigma|spread|ti)\b|deviation|abweichung|ecart type|turbulen"
    r"|dispersion|uncert|variance|\brange$|\brange m s",
    "maximum": r"\bmax|max\b|(?<!au)gust|\b(?:gst|mxspd|f?fx[xiy]?|peak|highest|hi|high|fastest|raf)\b"
    r"|bo(?:e|en|ee|een)\b|spitze|hochst|rafale|racha|raffica|rajada|stoot|vindkast|byvind|vindst[oø]d"
    r"|puuska|poryw|\b(?:maks|massim|mxgst|h[oø][yj]este|hogsta|hoogste|strongest)",
    "minimum": r"\bmin\b|\bminim|\blowest\b|\blull\b|\b(?:laveste|lagsta|laagste|niedrigste)",
}
_MINUTES = re.compile(r"(?<!\d)(?:1|2|5|10|15|30|60)[ -]?min(?![a-z])|\b(?:l|m3?|ft)/min\b", re.I)
_DIRECTION = re.compile(r"\b(?:w?dir|wd|dd|drct|bearing)\b|dire[ckz]|richt[ui]ng|r[ie]k?tning|winddir")
_SPEED = re.compile(
    r"speed|\b(?:w?spd|ws|wdsp|ff|vent|viento|vento|velmedia|ffx|fx[iy]|rafales?|racha)\b|\b[wv]ind|[wv]ind\b|vitesse|veloci|geschwindig|snelheid"
)
_COMPONENT = re.compile(
    r"component|eastward|northward|zonal|meridional|\bvert(?:ical)?\b|\b[xyz] wind"
    r"|^[uv] ?(?:10|100|wind|wnd)(?: m)?(?: m s)?$"
)
"""A lone V, or V80, is often the speed itself."""
_NOT_SPEED = re.compile(
    r"chill|power|energ|generat|output|produc|index|capacity|shore|rotor|window|temp\b|\brun\b|count|\b[uvw]\b"
    r"|starke|force|kracht|vector|\b(?:rpm|gen|shaft|gear\w*|yaw|pitch|fan|id|qc)\b|availab|curtail|shear"
)
_NAMED = {
    "flow": r"discharge|stream ?flow|\b(?:in|out)?flows?\b(?! (?:angle|incl|speed|dir))"
    r"|abfluss|durchfluss|zufluss|\bdebit|caudal|portata|vazao|vannf[oø]ring|vattenforing|afvoer",
    "price": r"pri[cx]|preis|prezzo|precio|prijs|\bpris\b",
    "depth": r"precip|\brain(?:fall)?\b|niederschlag|ned(?:b[oø]r|erbord)|neerslag|pluie|lluvia",
    "water speed": r"\b(?:water|stream|river|current|tidal)\b.*(?:speed|veloci)"
    r"|(?:speed|veloci).*\b(?:water|stream|river)\b",
}
"""What a name can say that rules out a wind speed, whatever unit seems to follow."""
_MEASURE = re.compile(
    r"|ms|m/?3/?s|m/s|mps|km/?h|mph|knots|kts?|cfs|\d+ ?m|at|of|mean|avg|average|daily|hourly|wind|(?:wind)?speed"
    r"|ws\d*m?|values?|(?:in|out)?flow|discharge|data",
    re.I,
)
_HEIGHT = re.compile(
    r"(?<![\d.])(?P<metres>\d{1,3}(?:\.\d+)?) ?(?:m|(?i:met(?:er|re)s?))(?![a-z/])"
    r"|(?<![\d.])(?P<feet>\d{1,3}) ?(?:ft|feet)(?![a-z/])|(?i:ws|wind)(?P<bare>\d{2,3})(?!\d| ?min)"
)


@dataclass(frozen=True)
class Column:
    index: int
    name: str
    description: str = ""
    """Further header rows, the legend's line, or what the provider documents."""
    told_unit: units.Unit | None = None
    """A unit from the titles, the cells or the user, which comes before any that the header spells."""
    told_quantity: str = ""
    told_height_m: float | None = None
    northward: int | None = None
    """For the speed made of two components, the index of v; `index` is then that of u."""

    @cached_property
    def unit(self) -> units.Unit | None:
        lone = units.stated_unit(self.description) if len(self.description) == 1 else None
        unit = self.told_unit or lone or units.find_unit(self.description) or units.find_unit(self.name)
        if unit is None or self.told_unit or self._named in ("", "water speed", unit.quantity):
            return unit
        fitting = units.find_unit(f"{self.description} {self.name}", self._named)
        return fitting or (None if unit.quantity == "speed" else unit)

    @cached_property
    def _named(self) -> str:
        text = words(f"{self.name} {self.description}")
        named = (quantity for quantity, pattern in _NAMED.items() if re.search(pattern, text))
        return "" if "wind" in text and "pri" not in text else next(named, "")

    @property
    def statistic(self) -> str:
        """One of mean, maximum, minimum and spread."""
        text = words(_MINUTES.sub(" ", f"{self.name} {self.description}"))
        return next((name for name, pattern in _STATISTICS.items() if re.search(pattern, text)), "mean")

    @property
    def quantity(self) -> str:
        """Such as speed, direction, temperature or price; empty if nothing says."""
        if self.told_quantity:
            return self.told_quantity
        text, unit = words(f"{self.name} {self.description}"), self.unit
        if self._named and (unit is None or self._named == "water speed"):
            return self._named
        if _COMPONENT.search(text) and (unit is None or unit.quantity == "speed"):
            return "component"
        if unit and unit.quantity == "speed":
            return "speed"
        if "temp" in text and (unit is None or unit.quantity == "direction"):
            return "temperature"
        if unit:
            return unit.quantity
        if _DIRECTION.search(text):
            return "direction"
        return (
            "speed" if (_SPEED.search(text) or "gust" in text.split()) and not _NOT_SPEED.search(text) else ""
        )

    @property
    def height_m(self) -> float | None:
        height = self.told_height_m or 0
        if match := _HEIGHT.search(self.name) or _HEIGHT.search(self.description):
            height = round(float(match["metres"] or match["bare"] or 0.3048 * int(match["feet"])), 2)
        return height if HEIGHTS_M[0] <= height <= HEIGHTS_M[1] and self.quantity == "speed" else None

    @property
    def place(self) -> str:
        """The name less the words for what it holds, as `Malin Head` of `malin_head_ms`; empty if that is no place."""
        name = " ".join(
            word for word in re.split(r"[\s_]+", before_bracket(self.name)) if not _MEASURE.fullmatch(word)
        )
        is_name = re.fullmatch(r"(?!column )[^\W\d][\w .'-]+", name) and not _HEIGHT.search(name)
        if (
            not is_name
            or Column(0, name).quantity
            or (self.description and not units.is_unit(self.description))
        ):
            return ""
        return name.title() if name.islower() else name


def words(text: str) -> str:
    """A name as lower-case words: `Spd80mNMax` is `spd 80 m n max`."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})", " ", text[:600])
    return " ".join(re.findall(r"\d+|[^\W\d_]+", unaccented(spaced)))


def bare_name(name: str) -> str:
    """A header's words without its bracketed unit and whatever follows that."""
    return words(before_bracket(name))


def choose_column(
    columns: Sequence[Column], candidates: Sequence[Column], asked: str | None, defaults: Sequence[str] = ()
) -> Column:
    """The column asked for; else the provider's; else the only mean wind speed; else the only candidate."""
    if asked is not None:
        return _find(columns, candidates, tidy(asked))
    for default in defaults:
        for column in candidates:
            if bare_name(column.name) == words(default):
                return column
    winds = [column for column in candidates if column.quantity == "speed"]
    measured = {c.height_m for c in winds if c.northward is None and c.statistic == "mean"}
    if measured:  # The file's own speed comes before that of its components, unless their heights differ.
        winds = [c for c in winds if c.northward is None or not {None, c.height_m} & measured]
    winds = winds or [column for column in candidates if column.quantity == "component"]
    means = [
        column
        for column in winds or candidates
        if column.statistic == "mean" and column.quantity not in ("direction", "component")
    ]
    if len(means) == 1:
        return means[0]
    if means:
        kind = "wind speeds" if winds else "values"
        raise ChoiceError("column", f"several columns hold {kind}", labels(means, columns))
    first = (winds or candidates)[0]
    kind = first.statistic if first.statistic != "mean" else first.quantity
    raise ChoiceError(
        "column",
        f"{first.name!r} is a {kind}, not a mean, so it is read only if it is asked for",
        labels([*winds, *(column for column in candidates if column not in winds)], columns),
    )


def _find(columns: Sequence[Column], candidates: Sequence[Column], asked: str) -> Column:
    numbered = re.fullmatch(r"([0-9]{1,5})(?::.*)?", asked)
    wanted = words(asked)
    for matches in (
        [column for column in columns if column.name == asked],
        [column for column in columns if column.name.casefold() == asked.casefold()],
        [column for column in columns if numbered and column.index + 1 == int(numbered[1])][:1],
        [column for column in columns if wanted and words(column.name) == wanted],
        [column for column in columns if wanted and bare_name(column.name) == wanted],
        [
            c
            for c in candidates
            if f" {wanted} " in f" {words(c.name)} "
            and c.statistic in ("mean", Column(0, asked).statistic)
            and c.quantity != "component"
        ],
    ):
        if len(matches) == 1:
            return matches[0]
        if matches:
            raise ChoiceError("column", f"several columns are named {asked!r}", labels(matches, columns))
    raise ChoiceError("column", f"no column is named {asked!r}", labels(candidates, columns))


def labels(offered: Sequence[Column], columns: Sequence[Column]) -> list[str]:
    """The shortest answers that `_find` takes: a name up to its unit, the whole name, or a number."""
    bare, whole = (
        Counter(bare_name(column.name) for column in columns),
        Counter(column.name for column in columns),
    )

    def label(column: Column) -> str:
        short = before_bracket(column.name).strip()
        if words(short) and bare[words(short)] == 1 and not short[0].isdigit():
            return short
        return column.name if whole[column.name] == 1 else f"{column.index + 1}: {column.name}"

    return [label(column) for column in offered]


def before_bracket(name: str) -> str:
    return re.split(r"(?<=.)[(\[]", name)[0]
