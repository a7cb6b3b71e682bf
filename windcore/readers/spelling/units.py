"""Units as files spell them, and their conversion.

Speeds become m/s, temperatures °C, flows m³/s and depths mm. Prices, power, energy and pressure stay in the
unit of the file, as the trades use them.
"""

from __future__ import annotations

import re
import unicodedata
from dataclasses import dataclass, replace

from windcore.checks import Floats
from windcore.wind.speeds import SPEED_FACTORS


@dataclass(frozen=True)
class Unit:
    """`value * factor + offset` turns a value in the unit `name` into one in the unit `target`."""

    name: str
    quantity: str
    target: str
    factor: float = 1.0
    offset: float = 0.0

    def convert(self, values: Floats) -> Floats:
        return values if (self.factor, self.offset) == (1, 0) else values * self.factor + self.offset


METRES_A_SECOND = Unit("m/s", "speed", "m/s")
SPEED_UNITS = (*SPEED_FACTORS, "0.1 m/s")
OFFERED = {
    "speed": SPEED_UNITS,
    "temperature": ("°C", "°F", "K"),
    "flow": ("m3/s", "cfs", "l/s", "ML/d"),
    "price": ("EUR/MWh", "USD/MWh", "GBP/MWh", "ct/kWh"),
    "power": ("MW", "kW", "GW", "MWh"),
}
"""The units that a question offers, by quantity."""
MEGAWATTS = {"k": 1e-3, "m": 1.0, "g": 1e3, "t": 1e6}
"""By the prefix of a power, or of an energy an hour."""

_PER = r"(?: ?/ ?|[ _]per[ _]| pro | par | an? )"
_INVERSE = r"(?:\*\*|\^)?[-−]1"
_SECOND = rf"(?:{_PER}(?:s|secs|se[ck]|seconde?s?|sekunde?)|[ .·*]?s{_INVERSE})"
_HOUR = rf"(?:{_PER}(?:hr?|u|t|hour|heure|stunde)|[ .·*]?h{_INVERSE})"
_METRE = r"(?:m|met(?:er|re)s?)"
_DEGREES = r"(?:° ?|(?-i:o ?(?=[CFK]))|(?<=[(\[])o(?=.[)\]])|deg(?:rees?)?[ _.]?)"
"""A letter o may stand for the sign, as in oF, but the word `of` is no unit."""
_CURRENCY = (
    r"(?:[€$£]|eur|euros?|usd|gbp|dkk|nok|sek|chf|pln|czk|aud|cad|nzd|brl|huf|ron|bgn|jpy|inr|zar|mxn|ct)"
)
_CENTS = r"(?:(?:euro?|us|€)?[ -]?(?:cents?|cts?)|[c¢]€?|[øö]re|rp\.?)"
_ANY_CURRENCY = (
    rf"(?:{_CENTS}|pence|(?-i:[A-Z]{{3}})(?<![KMG]WH)|p|(?:r|a|au|c|ca|nz|us)\$|dollars?"
    r"|kr\.?|rs\.?|zł|tl|yen|yuan|[¥₹₺])"
)
"""These are a currency only when a unit of energy follows."""
_CODES = {"€": "EUR", "euro": "EUR", "euros": "EUR", "£": "GBP", "pence": "p", "dollar": "$", "dollars": "$"}
_HUNDREDTHS = ("ct", "p")

_DAY = rf"(?:{_PER}(?:d|day)|[ .·*]?d{_INVERSE})"
_CUBIC_METRE = rf"(?:m(?:\*\*|\^)?3|(?:cubic|cu\.?)[ _]{_METRE}|{_METRE} cubes?|kubikmeter)"

_SPELLINGS = [  # The first that matches is taken, so `cubic feet per second` comes before `feet per second`.
    (rf"{_CUBIC_METRE}{_SECOND}|m3_?s|cumecs?|cms", Unit("m³/s", "flow", "m³/s")),
    (rf"{_CUBIC_METRE}{_HOUR}", Unit("m³/h", "flow", "m³/s", 1 / 3600)),
    (rf"{_CUBIC_METRE}{_DAY}", Unit("m³/day", "flow", "m³/s", 1 / 86_400)),
    (rf"(?:ml|megalit(?:re|er)s?){_DAY}|mld", Unit("ML/day", "flow", "m³/s", 1000 / 86_400)),
    (
        rf"cfs|cusecs?|ft3_?s|(?:ft\^?3|(?:cubic|cu\.?)[ _](?:feet|foot|ft\.?)){_SECOND}",
        Unit("ft³/s", "flow", "m³/s", 0.3048**3),
    ),
    (rf"(?:gl|gigalit(?:re|er)s?){_DAY}", Unit("GL/day", "flow", "m³/s", 1e6 / 86_400)),
    (
        rf"(?:acre[ -]?f(?:ee|oo)?t|ac[ -]?ft|af){_DAY}",
        Unit("acre-ft/day", "flow", "m³/s", 43_560 * 0.3048**3 / 86_400),
    ),
    (r"kcfs", Unit("1000 ft³/s", "flow", "m³/s", 1000 * 0.3048**3)),
    (rf"(?:l|lit(?:re|er)s?){_SECOND}", Unit("l/s", "flow", "m³/s", 0.001)),
    (rf"k(?:ilo)?{_METRE}{_HOUR}|km_?hr?|km?ph|км/ч", Unit("km/h", "speed", "m/s", SPEED_FACTORS["km/h"])),
    (
        rf"knots?|kno[tp]en|knop|kts?|kn|s?knt|n(?:oe|œ)uds?|nudos|nodi|nós|(?:nmi|nautical[ _]miles?){_HOUR}",
        Unit("knots", "speed", "m/s", SPEED_FACTORS["knots"]),
    ),
    (rf"mph|mi(?:les?)?{_HOUR}", Unit("mph", "speed", "m/s", SPEED_FACTORS["mph"])),
    (rf"(?:ft|feet){_SECOND}|fps", Unit("ft/s", "speed", "m/s", 0.3048)),
    (rf"(?:cm|centi{_METRE}){_SECOND}", Unit("cm/s", "speed", "m/s", 0.01)),
    (rf"{_METRE}{_SECOND}|(?<!\d)m_?s|mps|м/с", METRES_A_SECOND),
    (r"beaufort|bft", Unit("Beaufort", "force", "Beaufort")),
    (rf"{_DEGREES}c|(?:{_DEGREES}|graden )?cel[sc]ius", Unit("°C", "temperature", "°C")),
    (rf"{_DEGREES}f|{_DEGREES}?fahrenheit", Unit("°F", "temperature", "°C", 5 / 9, -160 / 9)),
    (rf"{_DEGREES}k|kelvin", Unit("K", "temperature", "°C", 1, -273.15)),
    (rf"(?:{_CURRENCY}(?:{_PER}|_)?|{_ANY_CURRENCY}{_PER})[kmg]wh[re]?", Unit("", "price", "")),
    (_CURRENCY, Unit("", "price", "")),
    (r"[kmgt]wh", Unit("", "energy", "")),
    (r"[kmg]w", Unit("", "power", "")),
    (r"[hk]pa|pa|mbar|millibars?", Unit("", "pressure", "")),
    (r"inch(?:es)?", Unit("inches", "depth", "mm", 25.4)),
    (r"mm", Unit("mm", "depth", "mm")),
    (r"(?:10s|tens of) deg(?:rees?)?", Unit("tens of degrees", "direction", "°", 10)),
    (r"°|deg(?:rees?)?|grad", Unit("°", "direction", "°")),
    (r"%", Unit("%", "share", "%")),
]
_SCALES = {
    "0.1": 0.1,
    "0,1": 0.1,
    "1/10": 0.1,
    **dict.fromkeys(("tenths of", "zehntel", "dixièmes de", "décimas de", "decimi di", "tienden"), 0.1),
    "hundredths of": 0.01,
    "0.01": 0.01,
    "0,01": 0.01,
    "1/100": 0.01,
    **dict.fromkeys(("1000", "1,000", "1000s of", "'000", "thousand", "thousands of", "10^3", "1e3"), 1000),
    **dict.fromkeys(("million", "millions of", "mill.", "mio.", "mio", "10^6", "1e6"), 1e6),
}
_SCALE = "|".join(map(re.escape, _SCALES))
_PATTERNS = [
    (
        re.compile(
            rf"(?:(?<![\d.,])(?P<scale>{_SCALE}) ?|(?<![^\W\d_]))(?P<unit>{spelling})(?![^\W_])", re.I
        ),
        unit,
    )
    for spelling, unit in _SPELLINGS
]
_LETTERS = {"c": "°C", "f": "°F", "k": "kelvin"}
_RUN_ON = re.compile(r"(?<=[a-z]{2})(km?ph|km/?h|mph|mps|knots|kts|m/s)(?![a-z])", re.I)
_POWER_OF_TEN = re.compile("10([³⁶])")
_FORMER = re.compile(r"\b(?:converted|derived|calculated) from [^\s,;)]+", re.I)
_QUALIFIED = re.compile(
    r"\s?(?:[x×*] ?(?:1,?000|100|10\^?[36])(?![\d.]| ?m\b)|(?:/| per )?\s?(?:km\^?-?2|sq))", re.I
)
"""After a unit: a factor that may multiply or divide, or an area."""
_TIMES_TEN = re.compile(r"(?:[x×*]|(?<=[st]) ?/|(?<=kn)/) ?10(?![\d.]| ?m)|\btenths(?![\d.])", re.I)


def find_unit(text: str, quantity: str = "") -> Unit | None:
    """The unit that a header, a legend or a flag spells, if it spells one; of that quantity, if one is given.

    A lone C, F or K counts only in brackets or after an underscore, since `F` is also the name of a column.
    """
    text = _RUN_ON.sub(r" \1", unicodedata.normalize("NFKC", _POWER_OF_TEN.sub(r"10^\1", text[:400])))
    text = re.sub(r"\b(?:M|h)m(?=\^?3)", "million m", _FORMER.sub("", text))
    text = re.sub(r"(?<=[a-z]{3})(?=[A-Z]{2}|[CF]$)", " ", text)
    letter = re.search(r"[(\[]([cfk])[)\]]|t(?:emp|\d).*[ _]([cfk])$", text, re.I)
    if letter:
        text += " " + _LETTERS[(letter[1] or letter[2]).lower()]
    for pattern, unit in _PATTERNS:
        if quantity not in ("", unit.quantity) or not (match := pattern.search(text)):
            continue
        if _QUALIFIED.match(text, match.end()):
            return None
        if not unit.name:
            name = _as_the_trade_writes(match["unit"], unit.quantity)
            unit = replace(unit, name=name, target=name)
        scale = _SCALES[match["scale"].lower()] if match["scale"] else 0.1 if _TIMES_TEN.search(text) else 1
        if scale != 1:
            unit = replace(unit, name=f"{scale:.7g} {unit.name}", factor=unit.factor * scale)
        return unit
    return None


def _as_the_trade_writes(spelling: str, quantity: str) -> str:
    """`EUR/MWh` for `€ per mwh`, and `kW` for `KW`."""
    if quantity == "pressure":
        return spelling
    money, prefix, hours = re.fullmatch(
        rf"(.*?)(?:{_PER}|_)?(?:([kmgt])w(h?)[re]?)?", spelling.lower()
    ).groups()  # type: ignore[union-attr]
    money = "ct" if re.fullmatch(_CENTS, money) else money
    money = _CODES.get(money, money if money in _HUNDREDTHS else money.upper())
    return "/".join(filter(None, [money, prefix and f"{prefix.upper().replace('K', 'k')}W{hours}"]))


def per_megawatt_hour(price_unit: str) -> tuple[float, str]:
    """The factor to a price per MWh, and the currency's code; empty for a sign that several currencies share."""
    money, _, energy = price_unit.partition("/")
    factor = (0.01 if money in _HUNDREDTHS else 1) / MEGAWATTS[energy[:1].lower() or "m"]
    return factor, "GBP" if money == "p" else money * (len(money) == 3)


def is_unit(text: str) -> bool:
    """Whether the text is a unit and nothing else."""
    bare = unicodedata.normalize("NFKC", text[:400]).strip(" ()[]")
    return any(pattern.fullmatch(bare) for pattern, _ in _PATTERNS)


def stated_unit(text: str) -> Unit | None:
    """The unit of a text that is known to be one, so that a lone letter counts."""
    return find_unit(f"({text.strip()})")
