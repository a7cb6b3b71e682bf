"""What known providers document but their files do not say. Each is recognised by its content.

To add one, add a `Provider`. Its rows, dates and numbers are read by the general reader.
"""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from windcore.readers.columns import Column
from windcore.readers.layout import Layout


@dataclass(frozen=True)
class Provider:
    name: str
    names: tuple[str, ...] = ()
    """It is recognised if each of these patterns is the name of a column, in any order."""
    titles: str = r"(?!)"
    """A pattern that recognises it in the lines above the header."""
    defaults: tuple[str, ...] = ()
    """The columns to read unasked, best first."""
    legend: Mapping[str, str] = field(default_factory=dict)
    """What columns hold, for those that the file does not explain. Keys are patterns for whole names."""
    missing: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    """Missing-value codes, by a pattern for the column's name."""
    not_values: str = r"(?!)"
    zone: str | None = None
    date_order: str | None = None
    decimal: str | None = None
    note: str = ""

    def explain(self, column: Column) -> Column:
        known = [text for pattern, text in self.legend.items() if is_named(column, pattern)]
        if known and column.unit is None:
            return replace(column, description=f"{column.description} {known[0]}".strip())
        return column

    def codes(self, column: Column) -> list[str]:
        listed = (codes for pattern, codes in self.missing.items() if is_named(column, pattern))
        return list(next(listed, ()))


_TENTHS = {
    "FG|FH|FF": "mean wind speed (0.1 m/s)",
    "FHVEC": "vector mean wind speed (0.1 m/s)",
    "FHX|FXX?": "maximum wind speed (0.1 m/s)",
    "FHN": "minimum wind speed (0.1 m/s)",
    "TG|T": "mean temperature (0.1 °C)",
    "TX": "maximum temperature (0.1 °C)",
    "TN": "minimum temperature (0.1 °C)",
}

GENERAL = Provider("General table")
PROVIDERS = (
    Provider("KNMI", names=("STN", "YYYYMMDD"), defaults=("FG", "FH"), legend=_TENTHS, zone="UTC"),
    Provider(
        "ECA&D",
        names=("SOUID", "DATE"),
        titles=r"EUROPEAN CLIMATE ASSESSMENT",
        legend=_TENTHS,
        missing={".*": ("-9999",)},
        not_values="SOUID",
    ),
    Provider(
        "DWD",
        names=("STATIONS_ID", r"MESS_DATUM\w*"),
        defaults=("F", "FM", "FF_10", "FF"),
        legend={
            "F|FM|FF|FF_10": "mean wind speed (m/s)",
            r"FX(_\d+)?|FMX_10": "maximum wind speed (m/s)",
            "FNX_10": "minimum wind speed (m/s)",
            "D|DD|D[DX]_10": "wind direction (°)",
            "TMK|TT_TU|TT_10": "mean temperature (°C)",
            "TXK": "maximum temperature (°C)",
            "TNK|TGK": "minimum temperature (°C)",
        },
        missing={".*": ("-999",)},
        not_values=r"QN(_\w+)?|eor",
        zone="UTC",
    ),
    Provider(
        "NOAA GSOD",
        names=("WDSP", "MXSPD|GUST|FRSHTT|STATION"),
        defaults=("WDSP",),
        legend={
            "WDSP": "mean wind speed (knots)",
            "MXSPD|GUST": "maximum wind speed (knots)",
            "TEMP|DEWP|MAX|MIN": "temperature (°F)",
            "PRCP|SNDP": "depth (inches)",
        },
        missing={"WDSP|MXSPD|GUST|VISIB|SNDP": ("999.9",), "PRCP": ("99.99",), ".*": ("9999.9",)},
        not_values=r"\w+_ATTRIBUTES|FRSHTT",
        zone="UTC",
    ),
    Provider(
        "Met Éireann",
        names=("date", "ind", "wdsp"),
        defaults=("wdsp",),
        legend={"wdsp": "mean wind speed (knots)", "hm|hg": "highest wind speed (knots)"},
        not_values="ind|igmin",
        zone="UTC",
        date_order="dmy",
    ),
    Provider(
        "Meteostat",
        names=("wspd", "wpgt"),
        legend={"wspd": "mean wind speed (km/h)", "wpgt": "peak gust (km/h)"},
    ),
    Provider("Open-Meteo", titles=r"utc_offset_seconds", decimal="."),
    Provider(
        "Campbell TOA5",
        titles=r"\A\W*TOA5\b",
        missing={".*": ("INF", "-INF", "7999", "-7999", "6999", "-6999")},
        decimal=".",
        note="Stamps are kept as written; a Campbell logger stamps the end of each interval.",
    ),
    Provider("Windographer", titles=r"\bby Windographer\b", missing={".*": ("9999",)}),
    Provider(
        "ENTSO-E", names=(r"MTU(\b|_).*",), defaults=("Day-ahead Price",), date_order="dmy", decimal="."
    ),
    Provider(
        "SMARD",
        names=("Datum_von|Anfang", "Datum_bis|Ende", r".*MWh?\].*"),
        zone="Europe/Berlin",
        date_order="dmy",
        decimal=",",
    ),
    Provider("SMARD", names=("Start_date", "End_date", ".*resolutions"), zone="Europe/Berlin", decimal="."),
)


def recognise(layout: Layout) -> Provider:
    titles = "\n".join(layout.preamble)
    for provider in PROVIDERS:
        has_names = all(any(is_named(column, name) for column in layout.columns) for name in provider.names)
        if (provider.names and has_names) or re.search(provider.titles, titles, re.I):
            return (
                replace(provider, zone=_open_meteo_zone(layout))
                if provider.name == "Open-Meteo"
                else provider
            )
    return GENERAL


def is_named(column: Column, pattern: str) -> bool:
    """Case does not count, and a space is an underscore."""
    return bool(re.fullmatch(pattern, column.name.replace(" ", "_"), re.I))


def _open_meteo_zone(layout: Layout) -> str | None:
    """Its times keep one offset all year, whatever zone is named beside it."""
    found = re.findall(r"[,;\t|](-?\d{1,5})[,;\t|][A-Za-z]", "\n".join(layout.preamble))
    if len(set(found)) != 1:
        return None
    hours, minutes = divmod(abs(int(found[0])) // 60, 60)
    return f"UTC{'-' if found[0].startswith('-') else '+'}{hours:02}:{minutes:02}"
