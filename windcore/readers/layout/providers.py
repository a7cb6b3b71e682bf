"""The known providers, each recognised by its content.

To add one, add a `Provider`. Its rows, dates and numbers are read by the general reader.
"""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import replace

from windcore.readers.layout.found import Layout
from windcore.readers.layout.provider import Provider, is_named


def _offset(pattern: str, units_an_hour: int = 1) -> Callable[[str], str | None]:
    """For times that keep one offset from UTC all year: the pattern's group, if the titles give only one."""

    def zone(titles: str) -> str | None:
        if len(found := set(re.findall(pattern, titles))) != 1:
            return None
        minutes = round(float(found.pop()) * 60 / units_an_hour)
        ahead = f"{'-' if minutes < 0 else '+'}{abs(minutes) // 60:02}:{abs(minutes) % 60:02}"
        return "UTC" + ahead * bool(minutes)

    return zone


def _isd_cell(cell: str) -> tuple[str, bool]:
    """Both `240,5,N,0051,5` and `-0011,5` end with a value and its quality code."""
    parts = cell.split(",")
    return (parts[-2], parts[-1] in ("2", "3", "6", "7")) if len(parts) > 1 else (cell, False)


_TENTHS = {
    "FG|FH|FF": "mean wind speed (0.1 m/s)",
    "FHVEC": "vector mean wind speed (0.1 m/s)",
    "FHX|FXX?": "maximum wind speed (0.1 m/s)",
    "FHN": "minimum wind speed (0.1 m/s)",
    "TG|T": "mean temperature (0.1 °C)",
    "TX": "maximum temperature (0.1 °C)",
    "TN": "minimum temperature (0.1 °C)",
}

_LCD = Provider(
    "NOAA LCD",
    names=("STATION", "REPORT_?TYPE", "HourlyWindSpeed"),
    defaults=("HourlyWindSpeed",),
    legend={"DailySustainedWindSpeed": "maximum"},
    unit_varies=r"\w+(Speed|Temperature)",
    zeros={r"\w+Precip\w*": ("T",)},
    packed=r"(Hourly|Daily)\w+(Speed|Temperature[FC]?)",
    unpack=lambda cell: (cell.removesuffix("s"), cell.endswith("s")),
    date_order="mdy",
)
"""The files that give temperatures in both °F and °C are always in mph. Later ones may be metric."""

GENERAL = Provider("General table")
PROVIDERS = (
    Provider(
        "KNMI",
        names=("STN", "YYYYMMDD"),
        defaults=("FG", "FH"),
        legend=_TENTHS,
        zeros={"RHX?|SQ": ("-1",)},
        zone="UTC",
    ),
    Provider(
        "ECA&D",
        names=("SOUID", "DATE"),
        titles=r"EUROPEAN CLIMATE ASSESSMENT",
        legend=_TENTHS,
        missing={".*": ("-9999",)},
        flag_legend="0=valid 1=suspect 9=missing",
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
        packed="MAX|MIN|PRCP",
        unpack=lambda cell: (cell.rstrip("*ABCDEFGHI"), False),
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
        "Météo-France",
        names=("(NUM_)?POSTE|numer_sta", "AAAAMM(JJ(HH)?)?|DATE"),
        defaults=("FF", "FFM"),
        legend={
            "FFM?": "mean wind speed at 10 m (m/s)",
            "FF2M?": "mean wind speed at 2 m (m/s)",
            r"FX\w+|raf\w+": "maximum wind speed (m/s)",
            r"DD2?|DX\w+": "wind direction (°)",
            "TM": "mean temperature (°C)",
            "TX": "maximum temperature (°C)",
            "TN": "minimum temperature (°C)",
        },
        flag_name="Q{}",
        flag_legend="0=valid 1=valid 9=valid 2=doubtful",
        not_values=r"[QH]\w+|ALTI",
        note="Stamps are kept as written: UTC in mainland France, and perhaps local time overseas.",
    ),
    Provider(
        "Met Office MIDAS",
        names=("ob_(end_)?time", "met_domain_name", "src_id"),
        defaults=("mean_wind_speed", "wind_speed"),
        legend={"mean_wind_speed|max_gust_speed": "(knots)", "air_temperature": "(°C)"},
        unit_varies="wind_speed|q10mnt_mxgst_spd",
        not_values=r"\w+_([qj]|id|ind|[ce]time)",
        zone="UTC",
    ),
    Provider("SMHI", titles=r"\AStationsnamn;", height_in_titles=r"över marken\)\n.*;(\d+(?:\.\d+)?)\n"),
    Provider(
        "MET Norway",
        names=(r"Tid\(norsk_normaltid\)|Time\(norwegian_mean_time\)",),
        legend={
            r"(?!.*(retning|direction)).*[vw]ind.*": "(m/s)",
            "(Nedbør|Precipitation).*": "(mm)",
            ".*temperatur.*": "(°C)",
        },
        zeros={"(Nedbør|Precipitation).*": ("-1",)},
        zone="UTC+1",
        date_order="dmy",
    ),
    Provider(
        "GeoSphere Austria",
        names=("time", "station", "vv_mittel|ffam|ffx|tl_mittel|rr"),
        legend={
            "vv_mittel|ff|ffam": "mean wind speed (m/s)",
            "ffx": "maximum wind speed (m/s)",
            "ddx?": "wind direction (°)",
            "tl(_mittel)?": "mean temperature (°C)",
            "tlm(ax|in)": "temperature (°C)",
            "rr": "precipitation (mm)",
        },
        zeros={"rr|sh(neu)?(_manu)?": ("-1",)},
        not_values="substation",
    ),
    Provider(
        "NOAA ISD",
        names=("STATION", "REPORT_TYPE", "WND"),
        defaults=("WND",),
        legend={"WND": "mean wind speed (0.1 m/s)", "TMP|DEW": "temperature (0.1 °C)"},
        missing={"WND|TMP|DEW": ("9999",)},
        packed="WND|TMP|DEW",
        unpack=_isd_cell,
        not_values="(?!WND|TMP|DEW).*",
        zone="UTC",
    ),
    replace(
        _LCD, names=(*_LCD.names, "HourlyDryBulbTemperatureF"), legend={**_LCD.legend, r"\w+Speed": "(mph)"}
    ),
    _LCD,
    Provider(
        "Iowa Environmental Mesonet",
        names=("station", "valid", "sknt|sped|tmp[fc]|drct|p01[im]"),
        defaults=("sknt", "sped"),
        legend={
            "sknt": "mean wind speed (knots)",
            "sped": "mean wind speed (mph)",
            "gust|peak_wind_gust": "gust (knots)",
            "drct": "wind direction (°)",
            "tmpf|dwpf|feel": "temperature (°F)",
            "tmpc|dwpc": "temperature (°C)",
            "p01i": "precipitation (inches)",
            "p01m": "precipitation (mm)",
        },
        zeros={"p01[im]": ("T",)},
    ),
    Provider(
        "NOAA NDBC",
        titles=r"\A#YY +MM +DD",
        names=("YY(YY)?", "WDIR|WD|DIR", "WSPD(_m/s)?|SPD", "GST.*|GSP"),
        legend={"W?SPD": "mean wind speed (m/s)", "GST|GSP": "gust (m/s)"},
        missing={"W?SPD.*|GST.*|GSP": ("99.0",)},
        zone="UTC",
    ),
    Provider(
        "USGS",
        names=("agency_cd", "site_no"),
        legend={r"\w*00060(_\d+)?": "discharge (cfs)"},
        missing={".*": ("Eqp", "Ice", "Ssn", "Bkw", "Dis", "Rat", "Mnt", "Fld", "Dry", "Pr", "Tst")},
        zeros={".*": ("ZFl", "ZFL", "Zfl")},
        not_values=r"\w+_cd",
        decimal=".",
    ),
    Provider("GRDC", titles="GRDC STATION DATA FILE", decimal="."),
    Provider(
        "Water Survey of Canada",
        names=("ID", "PARAM", "Date", "Value", "SYM"),
        legend={"Value": "discharge (m3/s)"},
        only_rows=("PARAM", "1"),
        not_values="PARAM|SYM",
    ),
    Provider(
        "NOAA Tides and Currents", names=("Date_Time", "Speed", "Gust", "X", "R"), unit_varies="Speed|Gust"
    ),
    Provider(
        "ERA5",
        names=("valid_time", "latitude", "longitude"),
        legend={"[uv]100?n?": "(m/s)", "i?10fg|fg10": "gust (m/s)", "[td]2m|skt|sst": "temperature (kelvin)"},
        zone="UTC",
    ),
    Provider(
        "NREL NSRDB",
        names=("DHI", "DNI", "GHI", "Wind_Speed"),
        legend={"Wind_Speed": "(m/s)", "Temperature|Dew_Point": "(°C)"},
    ),
    Provider("NREL SAM", names=(r"Speed_\d+m", r"Pressure_\d+m", r"Direction_\d+m"), defaults=("Speed 80m",)),
    Provider(
        "windpowerlib",
        names=("variable_name", r"wind_speed_\d+m"),
        legend={"wind_speed.*": "(m/s)", "temperature.*": "(kelvin)"},
    ),
    Provider(
        "NOAA GHCN-Daily",
        names=("STATION", "DATE", r"AWND|WSF[125GIM]"),
        legend={"AWND": "mean wind speed", r"WSF\w": "fastest wind speed", "TAVG|TMAX|TMIN": "temperature"},
        unit_varies=r"AWND|WSF\w|TAVG|TMAX|TMIN",
        not_values=r"\w+_ATTRIBUTES",
    ),
    Provider(
        "NASA POWER",
        titles=r"^NASA/POWER",
        missing={".*": ("-999",)},
        zone_in_titles=lambda titles: "UTC" if re.search(r"^Dates.* in UTC", titles, re.M) else None,
        decimal=".",
    ),
    Provider(
        "Renewables.ninja",
        titles=r"^\W*Renewables\.ninja",
        legend={"wind_speed": "(m/s)", "electricity": "(kW)", "temperature": "(°C)"},
        zone_in_titles=lambda titles: "UTC" if re.search(r"\btime in UTC", titles, re.I) else None,
        height_in_titles=r'\bheight"*: *"*(\d+(?:\.\d+)?)',
        decimal=".",
    ),
    Provider(
        "Vortex",
        titles=r"\bHub-Height=",
        defaults=("M",),
        zone_in_titles=_offset(r"Timezone=([-+]?\d{1,2}(?:\.\d+)?)"),
        height_in_titles=r"Hub-Height=(\d+(?:\.\d+)?)",
        decimal=".",
    ),
    Provider(
        "NREL WIND Toolkit",
        titles=r"\ASiteID\W.*Data Timezone",
        zone_in_titles=_offset(r"Data Timezone[,;\t](-?\d{1,2}(?:\.\d+)?)"),
        decimal=".",
    ),
    Provider(
        "Meteostat",
        names=("wspd", "wpgt"),
        legend={"wspd": "mean wind speed (km/h)", "wpgt": "peak gust (km/h)"},
    ),
    Provider(
        "Open-Meteo",
        titles=r"utc_offset_seconds",
        zone_in_titles=_offset(r"[,;\t|](-?\d{1,5})[,;\t|][A-Za-z]", 3600),
        decimal=".",
    ),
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
    Provider(
        "Energinet",
        names=("(Hour|Time)UTC", "(Hour|Time)DK", "PriceArea"),
        legend={r"\w+PriceEUR": "(EUR/MWh)", r"\w+PriceDKK": "(DKK/MWh)"},
    ),
    Provider("Nord Pool", names=("SYS", "SE[1-4]?", "DK1"), legend={".*": "price"}, date_order="dmy"),
    Provider(
        "OMIE",
        titles=r"\AOM(IE|EL) - Mercado",
        defaults=("Precio marginal en el sistema español", "Precio marginal"),
        hours_from_one=True,
        date_order="dmy",
        decimal=",",
    ),
    Provider(
        "RTE éCO2mix",
        names=("P.rim.tre", "Nature", "Consommation"),
        legend={"(?!Taux|Date|Heures|Nature|P.rim).*": "(MW)"},
    ),
    Provider(
        "AEMO",
        names=("SETTLEMENTDATE", "REGION(ID)?"),
        defaults=("RRP",),
        legend={r"\w*R[RO]P": "price (AUD/MWh)", "TOTALDEMAND": "(MW)"},
        only_rows=("INTERVENTION", "0"),
        note="Stamps are kept as written: the end of each interval, in market time (UTC+10).",
    ),
)


def recognise(layout: Layout) -> Provider:
    titles = "\n".join(layout.preamble)
    for provider in PROVIDERS:
        has_names = all(any(is_named(column, name) for column in layout.columns) for name in provider.names)
        if (provider.names and has_names) or re.search(provider.titles, titles, re.I | re.M):
            return (
                replace(provider, zone=provider.zone_in_titles(titles))
                if provider.zone_in_titles
                else provider
            )
    return GENERAL
