"""The ways of writing a date and a time of day, as regular expressions with named parts."""

from __future__ import annotations

import functools
import re
import unicodedata

ZONE_HOURS = {
    "Z": 0, "UTC": 0, "UT": 0, "GMT": 0, "WET": 0, "WEST": 1, "BST": 1, "CET": 1, "MEZ": 1, "CEST": 2, "MESZ": 2,
    "EET": 2, "EEST": 3, "EST": -5, "EDT": -4, "CST": -6, "CDT": -5, "MST": -7, "MDT": -6, "PST": -8, "PDT": -7,
    "AKST": -9, "AKDT": -8, "HST": -10, "AEST": 10, "AEDT": 11, "JST": 9,
}  # fmt: skip

# English, German, French, Spanish, Italian, Portuguese, Dutch and the Scandinavian languages.
_MONTH_NAMES = [
    "january januar janner janvier enero gennaio janeiro januari",
    "february februar fevrier febrero febbraio fevereiro februari",
    "march marz maerz mrz mars marzo marco maart mrt marts",
    "april avril abril aprile",
    "may mai mayo maggio maio mei maj",
    "june juni juin junio giugno junho",
    "july juli juillet julio luglio julho",
    "august aout agosto augustus augusti",
    "september septembre septiembre settembre setembro",
    "october oktober octobre octubre ottobre outubro",
    "november novembre noviembre novembro",
    "december dezember decembre diciembre dicembre dezembro desember",
]

_WORD = r"[^\W\d_]{3,12}"
_YEAR = r"(?P<year>[0-9]{4})"
_ANY_YEAR = r"'?(?P<year>[0-9]{4}|[0-9]{2})"
_MONTH = r"(?P<month>[0-9]{1,2})"
_DAY = r"(?P<day>[0-9]{1,2})"
_NAMED = rf"(?P<name>{_WORD})\.?"
_ORDINAL = r"(?:st|nd|rd|th|er|\.)?"
_GAP = r"(?:\s*[-/.–‑]\s*|\s+)"
_CLOCK = (
    r"(?P<hour>[0-9]{1,2})(?:[:.h](?P<minute>[0-9]{1,2})(?:[:.](?P<second>[0-9]{1,2})(?:[.,](?P<tenth>[0-9])[0-9]*)?)?)?"
    r"\s*(?:(?P<half>[ap])\.?\s?m\.?|uhr|h)?"
)
_PACKED_CLOCK = r"(?P<hour>[0-9]{2})(?::?(?P<minute>[0-9]{2})(?::?(?P<second>[0-9]{2}))?)?"
_ZONE = (
    rf"(?:\s*\(?(?P<zone>{'|'.join(ZONE_HOURS)})\)?)?"
    r"(?:\s?(?P<sign>[-+−])(?P<zone_hour>[0-9]{1,2})(?::?(?P<zone_minute>[0-9]{2}))?)?(?:\s?\[[\w/]+\]|\s[A-Z]{3,4})?"
)
_UNTIL = r"(?:\s+(?:[-–]|to|bis)\s+[0-9].*)?"
_PACKED_DATE = rf"{_YEAR}(?P<month>[0-9]{{2}})(?P<day>[0-9]{{2}})"
_DATES = [
    rf"{_YEAR}{_GAP}{_MONTH}{_GAP}{_DAY}\.?",
    rf"{_YEAR}\s?[年년]\s?{_MONTH}\s?[月월]\s?{_DAY}\s?[日일]",
    rf"(?P<open_order>){_DAY}{_GAP}{_MONTH}{_GAP}{_ANY_YEAR}\.?",
    rf"{_DAY}{_ORDINAL}(?:{_GAP}|\s(?:de|of)\s)?{_NAMED}(?:,?{_GAP}|\sde\s)?{_ANY_YEAR}",
    rf"{_NAMED}{_GAP}{_DAY}{_ORDINAL}(?:,\s*|{_GAP}){_ANY_YEAR}",
    rf"{_YEAR}{_GAP}{_NAMED}{_GAP}{_DAY}",
    _PACKED_DATE,
]
_SPELLINGS = [
    *(
        rf"{date}(?:(?:[T_:]|,?\s+(?:at\s|à\s|um\s)?){_CLOCK}{_ZONE}|\s?(?:Z|UTC))?{_UNTIL}"
        for date in _DATES
    ),
    rf"{_PACKED_DATE}[T_:\s]?{_PACKED_CLOCK}{_ZONE}",
    rf"{_PACKED_DATE}(?:{_PACKED_CLOCK})?[.,]0+",
    rf"{_DATES[0]}[T_\s]{_PACKED_CLOCK}{_ZONE}",
    rf"{_NAMED}\s+{_DAY}\s+{_CLOCK}{_ZONE}\s+{_YEAR}",
    rf"{_YEAR}[-/M]{_MONTH}",
    rf"{_MONTH}[-/]{_YEAR}",
    rf"{_NAMED}{_GAP}{_ANY_YEAR}",
    rf"{_YEAR}{_GAP}{_NAMED}",
]


@functools.cache
def _patterns() -> list[re.Pattern[str]]:
    weekday = r"(?:[^\W\d_]{2,12}\.?,?\s+)??"
    return [re.compile(rf"""(?:'|=")?{weekday}{spelling}"?""", re.I) for spelling in _SPELLINGS]


def match_date(text: str) -> re.Match[str] | None:
    """The parts of a date, with or without a time. Of a span such as `A - B`, those of its start."""
    if 6 <= len(text) <= 80:
        for pattern in _patterns():
            match = pattern.fullmatch(text)
            if match and ("name" not in pattern.groupindex or month_number(match["name"])):
                return match
    return None


def is_date(text: str) -> bool:
    """Whether a cell reads as a date even with no header to say so."""
    if not (match := match_date(text)):
        return False
    parts = match.groupdict()
    month, day = int(parts.get("month") or 1), int(parts.get("day") or 1)
    if "open_order" in parts:
        return min(month, day) in range(1, 13)
    return (
        (len(parts["year"]) == 2 or 1800 <= int(parts["year"]) < 2300) and 1 <= month <= 12 and 1 <= day <= 31
    )


def match_clock(text: str) -> re.Match[str] | None:
    """The parts of a time of day that could not be a plain number. Of a span, those of its start."""
    if (span := re.fullmatch(r"'?(?P<hour>[0-9]{1,2})\s?[-–]\s?([0-9]{1,2})", text)) and (
        int(span[2]) - int(span["hour"])
    ) % 24 == 1:
        return span
    if packed := re.fullmatch(rf"{_PACKED_CLOCK}(?=\s?(?:UTC|GMT|Z)){_ZONE}", text):
        return packed
    if len(text) > 60 or not re.search(r"[0-9](?::[0-9]|\s?[ap]\.?m|h|\s?uhr)", text, re.I):
        return None
    return re.fullmatch(rf"'?{_CLOCK}(?:\s?[-–]\s?[0-9]{{1,2}}[:h].*|{_ZONE})", text, re.I)


def month_number(name: str) -> int | None:
    """The month that a name, or its first three letters or more, can only be."""
    months = _months_by_prefix().get(unaccented(name).rstrip("."), set())
    return min(months) if len(months) == 1 else None


@functools.cache
def _months_by_prefix() -> dict[str, set[int]]:
    months: dict[str, set[int]] = {}
    for number, names in enumerate(_MONTH_NAMES, 1):
        for name in names.split():
            for length in range(3, len(name) + 1):
                months.setdefault(name[:length], set()).add(number)
    return months


def unaccented(text: str) -> str:
    """In lower case, without accents."""
    if text.isascii():
        return text.lower()
    return "".join(c for c in unicodedata.normalize("NFKD", text.casefold()) if not unicodedata.combining(c))
