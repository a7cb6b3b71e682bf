"""Power curves, from WAsP's .wtg files and from tables."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import chain, islice
from pathlib import Path
from xml.etree import ElementTree

import numpy as np

from windcore import checks
from windcore.checks import Floats
from windcore.errors import InputError
from windcore.readers.columns.kinds import before_bracket, words
from windcore.readers.files import is_workbook
from windcore.readers.layout.found import Row
from windcore.readers.layout.header import is_filler, padded
from windcore.readers.options import ChoiceError, ImportOptions
from windcore.readers.sources import decoding, xlsx
from windcore.readers.sources.splitting import SPLITTERS, QuoteError
from windcore.readers.spelling import numbers, units
from windcore.readers.spelling.shapes import as_cells, tidy
from windcore.wind.curves import STANDARD_AIR_DENSITY, PowerCurve, curve_from_power

MAX_BYTES = 5_000_000
MAX_ROWS = 20_000

_KILOWATTS = {"W": 1e-3, "kW": 1.0, "MW": 1e3}
_POWER_UNIT = re.compile(r"(?<![a-z])((?:[km][ _]?)?w|(?:kilo ?|mega ?)?watts?)(?![a-z/])", re.I)
_SPEED = re.compile(r"speed|\b(?:wind|ws|v|u|m s|vitesse|vent)\b|geschwindig|veloci")
_POWER = re.compile(r"power|output|leistung|puissance|potenc|\b(?:p|value|[km]?w)\b")
_NOT_POWER = re.compile(r"\b(?:c ?[pt]|coeff\w*|thrust|sound|noise|db ?a?|rpm|pitch|std|uncertainty|rated)\b")
_DENSITY = re.compile(r"(?<![\d.,])([01][.,]\d{1,3}) ?kg ?/? ?m|density\D{0,20}([01][.,]\d{1,3})", re.I)


@dataclass(frozen=True)
class ImportedCurve:
    """A turbine's curve in standard air, with the account of how it was read."""

    curve: PowerCurve
    name: str
    file: str
    notes: tuple[str, ...]

    def report(self) -> list[tuple[str, str]]:
        speeds = self.curve.speeds
        points = f"{speeds.size} from {speeds[0]:g} to {speeds[-1]:g} m/s, up to {self.curve.rated_kw:,g} kW"
        return [
            ("File", self.file),
            ("Turbine", self.name),
            ("Points", points),
            *(("Note", n) for n in self.notes),
        ]


@dataclass(frozen=True)
class _Points:
    """One curve as it is written."""

    name: str
    speeds: Sequence[str]
    powers: Sequence[str]
    lines: Sequence[int]
    speed_header: str = ""
    unit: str = ""
    air_density: float | None = None
    cut_out: float | None = None


def read_power_curve(
    file: Path | str, turbine: str | None = None, options: ImportOptions | None = None
) -> ImportedCurve | None:
    """The power curve in a file, or None if it holds none. A question left open raises a `ChoiceError`.

    Args:
        file: a WAsP .wtg file, or a table in text or .xlsx with speeds down a column or along a row.
        turbine: which of several curves to read, by its name.
        options: `unit` (W, kW or MW) where the file gives none; `column`, `sheet`, `decimal` and `encoding`.
    """
    path, options = Path(file), options or ImportOptions()
    found = _curves_in(path, options)
    if not found:
        return None
    try:
        return _converted(_choose(found, turbine or options.column), path, options)
    except ChoiceError as error:
        raise ChoiceError(error.option, f"{path.name}: {error.problem}", error.choices) from None
    except InputError as error:
        raise InputError(f"{path.name}: {error}") from None


def _curves_in(path: Path, options: ImportOptions) -> list[_Points]:
    if is_workbook(path):
        sheets = xlsx.first_rows(path, options.sheet, MAX_ROWS + 1)
        found = {name: curves for name, rows in sheets.items() if (curves := _tabled(rows))}
        if len(found) > 1:
            raise ChoiceError("sheet", "several sheets hold power curves", found)
        return next(iter(found.values()), [])
    with decoding.open_text(path, decoding.survey(path, options.encoding)) as stream:
        text = stream.read(MAX_BYTES + 1)
    if "<WindTurbineGenerator" in text[:2000]:
        checks.within_limit(f"bytes in {path.name}", len(text), MAX_BYTES)
        return _generators(text, path.name)
    lines = list(islice(text.splitlines(keepends=True), MAX_ROWS + 1))
    for splitter in SPLITTERS if len(text) <= MAX_BYTES else ():
        with suppress(QuoteError):
            if splitter.separator in text and (
                curves := _tabled(list(chain.from_iterable(splitter.split(lines))))
            ):
                return curves
    return []


def _generators(text: str, file: str) -> list[_Points]:
    """WAsP gives a table, in watts, for each air density and mode."""
    if "<!DOCTYPE" in text or "<!ENTITY" in text:
        raise InputError(f"{file} declares XML entities, which no .wtg file needs")
    curves = []
    try:
        root = ElementTree.fromstring(text[text.index("<WindTurbineGenerator") :])
        for number, table in enumerate(root.iter("PerformanceTable"), 1):
            points, strategy = list(table.iter("DataPoint")), table.find("StartStopStrategy")
            speeds, powers = (
                [point.attrib[key] + "e0" * ("e" not in point.attrib[key].lower()) for point in points]
                for key in ("WindSpeed", "PowerOutput")
            )
            density = float(table.get("AirDensity", STANDARD_AIR_DENSITY))
            cut_out = None if strategy is None else float(strategy.get("HighSpeedCutOut", 0))
            name = root.get("Description", "Turbine") + f", table {number}" * (
                len(root.findall("PerformanceTable")) > 1
            )
            curves.append(_Points(name, speeds, powers, [1] * len(points), "m/s", "W", density, cut_out))
    except (ElementTree.ParseError, KeyError, ValueError) as error:
        raise InputError(f"{file} is a damaged .wtg file ({error})") from None
    if not curves:
        raise InputError(f"{file} is a .wtg file with no performance table")
    return curves


def _tabled(rows: list[Row]) -> list[_Points]:
    if len(rows) > MAX_ROWS or max(map(len, rows), default=0) > 500:
        return []
    width = max(map(len, rows), default=0)
    rows = [padded([tidy(cell) for cell in row], width) for row in rows]
    return list(_down_columns(rows)) or list(_along_rows(rows))


def _down_columns(rows: list[Row]) -> Iterator[_Points]:
    """A column of speeds, and one of power for each curve; or the curves one under another, beside their names."""
    for at, row in enumerate(rows[:100]):
        speed = next(
            (
                i
                for i, cell in enumerate(row)
                if _SPEED.search(words(cell)) and not _POWER.search(words(cell))
            ),
            None,
        )
        if speed is None:
            continue
        lines = [n for n in range(at + 1, len(rows)) if numbers.is_number(rows[n][speed])]
        if len(lines) < 3 or sum(not is_filler(between) for between in rows[at + 1 : lines[0]]) > 2:
            continue
        headers = [" ".join(filter(None, cells)) for cells in zip(*rows[at : lines[0]], strict=True)]
        titles, first = " ".join(chain(*rows[:at])), rows[lines[0]]
        names = next(
            (i for i, cell in enumerate(first) if not (numbers.is_number(cell) or numbers.is_gap(cell))), None
        )
        groups: dict[str, list[int]] = {}
        for n in lines:
            groups.setdefault("" if names is None else rows[n][names], []).append(n)
        others = [
            i
            for i, header in enumerate(headers)
            if header and i not in (speed, names) and not _NOT_POWER.search(words(header))
        ]
        powers = [i for i in others if _POWER.search(words(headers[i]))] or others * bool(
            _POWER.search(words(titles))
        )
        stray = [
            n for n in range(lines[0] - 1, lines[-1]) if n > at and not numbers.is_number(rows[n][speed])
        ]
        for name, group in groups.items():
            speeds = [rows[n][speed] for n in group]
            for i in powers if _are_speeds(speeds) else ():
                if bad := [n for n in stray if numbers.is_number(rows[n][i])]:
                    raise InputError(
                        f"line {bad[0] + 1} of the power curve: {rows[bad[0]][speed]!r} is not a speed"
                    )
                label = " ".join(filter(None, [name, headers[i] * (len(powers) > 1)]))
                unit, density = (
                    _unit_in(headers[i]) or _unit_in(titles),
                    _density_in(headers[i]) or _density_in(titles),
                )
                yield _Points(
                    label,
                    speeds,
                    [rows[n][i] for n in group],
                    [n + 1 for n in group],
                    headers[speed],
                    unit,
                    density,
                )
        return


def _along_rows(rows: list[Row]) -> Iterator[_Points]:
    """A row of speeds, and one of power for each curve. The Open Energy Database's are in watts."""
    for at, (label, *cells) in enumerate(rows[:100] if rows and rows[0] else ()):
        speeds = [cell for cell in cells if cell]
        if (_SPEED.search(words(label)) or "turbine" in label.lower()) and _are_speeds(speeds):
            known = "W" * (label == "turbine_type") or _unit_in(" ".join(chain(*rows[:at])))
            for line, (name, *powers) in enumerate(rows[at + 1 :], at + 2):
                if name and any(powers) and not _NOT_POWER.search(words(name)):
                    kept = [power for power, cell in zip(powers, cells, strict=True) if cell]
                    yield _Points(name, speeds, kept, [line] * len(kept), label, _unit_in(name) or known)
            return


def _are_speeds(cells: Sequence[str]) -> bool:
    with suppress(ValueError):
        steps = np.diff([float(re.sub(r"\s*[a-z/]+$", "", cell.replace(",", "."))) for cell in cells])
        return steps.size >= 2 and bool((steps >= 0).all() or (steps <= 0).all())
    return False


def _unit_in(text: str) -> str:
    """A unit that follows a figure, as in `V80 2 MW`, is the rating's and not the column's."""
    spelt = {match[1].lower() for match in _POWER_UNIT.finditer(re.sub(r"\d ?[kKmM]?[wW]", "", text))}
    return {"k": "kW", "m": "MW", "w": "W"}[spelt.pop()[0]] if len(spelt) == 1 else ""


def _density_in(text: str) -> float | None:
    found = {"".join(groups).replace(",", ".") for groups in _DENSITY.findall(text)}
    return float(found.pop()) if len(found) == 1 else None


def _choose(curves: list[_Points], asked: str | None) -> _Points:
    """The curve named; else the only one, or the only one for standard air."""
    names = [curve.name for curve in curves]
    if asked is None:
        standard = [curve for curve in curves if curve.air_density == STANDARD_AIR_DENSITY]
        matches = standard if len(standard) == 1 else curves
    else:
        key = words(asked)
        exact = [curve for curve in curves if key in (words(curve.name), words(before_bracket(curve.name)))]
        matches = exact or [
            curve for curve in curves if f" {key} " in f" {words(curve.name)} " or not curve.name
        ]
    if len(matches) != 1:
        problem = (
            f"it holds {len(curves)} power curves" if asked is None else f"no single curve is named {asked!r}"
        )
        raise ChoiceError("turbine", problem, [curve.name for curve in matches] or names)
    return matches[0]


def _converted(points: _Points, path: Path, options: ImportOptions) -> ImportedCurve:
    unit = _unit_in(options.unit) if options.unit else points.unit
    if not unit:
        raise ChoiceError("unit", "the power curve does not say in what unit its output is", _KILOWATTS)
    speeds = _numbers(points.speeds, points, "either", options)
    power = _numbers(
        points.powers, points, numbers.decimal_mark(points.speeds) or "either" * (unit == "MW"), options
    )
    speed_unit = units.find_unit(points.speed_header, "speed") or units.METRES_A_SECOND
    order = np.argsort(speeds, kind="stable")
    order = order[~np.isnan(power[order])]
    speeds, power = speed_unit.convert(speeds[order]), np.maximum(power[order], 0) * _KILOWATTS[unit]
    speeds[1:] += 0.01 * (np.diff(speeds) == 0)  # A cut-out drawn as two points at one speed.
    if power.size and not 0.5 <= power.max() <= 30_000:
        raise ChoiceError(
            "unit", f"in {unit}, the curve peaks at {power.max():,g} kW, as no turbine does", _KILOWATTS
        )
    if points.cut_out and speeds.size and speeds[-1] > points.cut_out:
        speeds, power = _up_to(points.cut_out, speeds, power)
    curve = curve_from_power(speeds, power)
    notes = [f"The output was converted from {unit}."] * (unit != "kW")
    if points.air_density not in (None, STANDARD_AIR_DENSITY):
        curve = replace(curve, air_density=points.air_density).at_air_density(STANDARD_AIR_DENSITY)
        notes.append(
            f"The curve was for air of {points.air_density:g} kg/m³, and is now for {STANDARD_AIR_DENSITY}."
        )
    if power.max() < 50:
        notes.append(f"WARNING: read in {unit}, this is a turbine of only {power.max():g} kW.")
    if power[-1] > 0 and speeds[-1] < (points.cut_out or 18) - 1:
        short_of = f"its cut-out of {points.cut_out:g} m/s" if points.cut_out else "any usual cut-out"
        notes.append(
            f"WARNING: the points stop at {speeds[-1]:g} m/s, short of {short_of}, and stronger winds will count as "
            "no output. Add the missing points."
        )
    return ImportedCurve(curve, points.name or path.stem, path.name, tuple(notes))


def _up_to(cut_out: float, speeds: Floats, power: Floats) -> tuple[Floats, Floats]:
    kept = np.append(speeds[speeds < cut_out], cut_out)
    return kept, np.interp(kept, speeds, power)


def _numbers(cells: Sequence[str], points: _Points, likely: str | None, options: ImportOptions) -> Floats:
    decimal = numbers.MARKS.get(options.decimal or "")
    lines = np.array(points.lines)
    return numbers.parse_numbers(
        as_cells(list(cells)), lines, decimal=decimal, likely=likely or None, missing=options.missing
    ).values
