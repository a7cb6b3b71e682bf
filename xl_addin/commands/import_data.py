"""Import data: read a user's file into the open workbook, asking whatever the file leaves open."""

from __future__ import annotations

import re
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from windcore.errors import InputError
from xl_addin.commands.command import Command, Host, Outcome, Request
from xl_addin.interface import Workbook, refuse_later_format

if TYPE_CHECKING:
    from windcore.readers import ChoiceError, ImportedCurve, ImportOptions
    from workbooks.records import Field
    from xl_addin.commands.record_columns import Job

SETTINGS = {
    "column": "The column or NetCDF variable to read: its name, or its number.",
    "station": "The station to read, where several are stacked.",
    "sheet": "The sheet to read, where several hold dated tables.",
    "unit": "The unit of the file's values, such as knots, km/h or '0.1 m/s'.",
    "date_order": "How to read 01/02/2024: dmy, mdy or ymd.",
    "decimal": "The decimal mark: point or comma.",
    "time_zone": "The file's clock, such as UTC, UTC+1 or Europe/Paris.",
    "encoding": "The text's encoding, such as cp1250.",
    "missing": "A further number or word that marks a missing value.",
    "latitude": "NetCDF: the site, in degrees north.",
    "longitude": "NetCDF: the site, in degrees east.",
    "level": "NetCDF: the pressure level, in hPa.",
    "average": "Average by hour, day or month, and keep the spread within each.",
    "min_coverage": "The share of a period that must hold values for its average to be kept; 0.8 if left out.",
}
"""One for each of `ImportOptions`: the flags of `windcore import`, and the questions of the ribbon."""

INTO = {
    "area": "The record to replace, where the workbook has several, such as wind, mast, river or market.",
    "height": "The wind's height above ground in metres; one for each column of a mast, or each farm.",
    "site": "The site's name, or each farm's; from the file if left out.",
    "turbine": "The turbine in a file of power curves. For a portfolio, each farm's: a built-in curve or a file.",
    "hub_height": "Portfolio: each farm's hub height in metres.",
    "revenue": "Portfolio: each farm's P50 revenue a year.",
    "add": "Portfolio: keep the farms already there (yes or no).",
}
"""The further flags of `windcore import --into`. One value serves every farm."""

_SETTINGS = {
    **SETTINGS,
    **INTO,
    "second_column": "The column for a mast's second speed, a reference's direction, a farm's output or the load.",
    "third_column": "The column for a mast's third speed, a farm's direction or a market's wind.",
    "fourth_column": "The column for the fourth of a record's values.",
    "fifth_column": "The column for the fifth of a record's values.",
    "companions": "Set to yes to read the folder's other NetCDF files too: other years, and the other component.",
}
_NUMBERS = ("latitude", "longitude", "level", "min_coverage")
_PROMPTS = {
    "latitude": "Latitude, in degrees north:",
    "longitude": "Longitude, in degrees east (west is negative):",
    "height": "Height in metres (several with spaces between them):",
    "hub_height": "Hub height in metres (one for all farms, or one each with spaces between them):",
}
_LISTED = 15


def _import(request: Request) -> Outcome:
    from windcore.readers import ChoiceError

    host, workbook = request.host, request.workbook
    paths = _with_companions(host, host.source("Choose the file to import"))
    answers = {name: [setting] for name in _SETTINGS if (setting := host.setting(name)) is not None}
    while True:
        try:
            return Outcome(_attempt(host, workbook, paths, answers))
        except ChoiceError as question:
            answer = _ask(host, question)
            if answer is None or answer in answers.get(question.option, []):
                raise InputError(
                    f"{question.problem}. Nothing was imported, since {question.option} was not "
                    f"set{question.offer(' to ')}"
                ) from None
            answers.setdefault(question.option, []).append(answer)


def import_into(workbook: Workbook, job: Job) -> str:
    """Put a file where it belongs in the workbook, all or nothing. Returns the report."""
    from windcore.readers.options import NoDatesError
    from xl_addin.commands.farm_indexes import import_farms
    from xl_addin.commands.own_curve import import_curve
    from xl_addin.commands.record_area import import_record

    refuse_later_format(workbook)
    is_portfolio = {"data_indexes", "in_farms"} <= workbook.names()
    if not is_portfolio and (job.hub_heights or job.revenues or job.add):
        raise InputError("hub heights, revenues and adding farms are for the portfolio template")
    try:
        return (import_farms if is_portfolio else import_record)(workbook, job)
    except NoDatesError as error:
        return import_curve(workbook, curve_instead(job, error))


def curve_instead(job: Job, no_dates: InputError) -> ImportedCurve:
    """The power curve in a file that has no dates."""
    from windcore.readers import read_power_curve

    options = replace(job.options, column=next(iter(job.columns), None))
    imported = read_power_curve(job.paths[0], next(iter(job.turbines), None), options)
    if imported is None:
        raise no_dates
    if len(job.paths) > 1:
        raise InputError(f"{imported.file} is a power curve: import it by itself")
    return imported


def _attempt(host: Host, workbook: Workbook, paths: list[Path], answers: dict[str, list[str]]) -> str:
    from xl_addin.commands.record_columns import Job

    def ask_column(setting: str, field: Field) -> str:
        if setting not in answers:
            question = f"Which column of the file holds the {field.header.lower()}? Leave empty for none:"
            answers[setting] = [(host.ask(setting, question) or "").strip()]
        return answers[setting][-1]

    def texts(name: str) -> list[str]:
        return [text.strip() for text in answers.get(name, [""])[-1].split(";") if text.strip()]

    def numbers(name: str) -> list[float]:
        parts = re.split(r"[;\s]+|,(?=\s|\d\d)", answers.get(name, [""])[-1])
        return [_number(name, text) for text in parts if text not in ("", "m")]

    host.progress(f"Reading {paths[0].name}", 0.1)
    job = Job(
        paths,
        _options(answers),
        texts("column"),
        next(iter(texts("area")), None),
        numbers("height"),
        texts("site"),
        texts("turbine"),
        numbers("hub_height"),
        [_number("revenue", re.sub(r"[ ,](?=\d{3})", "", text)) for text in texts("revenue")],
        _is_yes(answers["add"][-1]) if "add" in answers else None,
        ask_column,
    )
    return import_into(workbook, job)


def _is_yes(answer: str | None) -> bool:
    return (answer or "").strip().lower() in ("y", "yes")


def _ask(host: Host, question: ChoiceError) -> str | None:
    """The answer, given as itself or as its number in the list shown."""
    choices = question.choices[:_LISTED]
    is_numbered = not any(choice.isdigit() for choice in choices) and host.setting(question.option) is None
    lines = [f"{question.problem[:1].upper()}{question.problem[1:300]}.", ""]
    lines += [
        f"{f'{number}.' if is_numbered else '-'} {choice[:36]}" for number, choice in enumerate(choices, 1)
    ]
    if len(question.choices) > _LISTED:
        lines.append(f"... and {len(question.choices) - _LISTED:,} more")
    if choices:
        lines.append("Type a name, or its number in this list:" if is_numbered else "Type one of these:")
    else:
        lines.append(_PROMPTS.get(question.option, _SETTINGS[question.option]))
    answer = (host.ask(question.option, "\n".join(lines)) or "").strip()
    numbered = {str(number): choice for number, choice in enumerate(choices, 1) if is_numbered}
    return numbered.get(answer, answer) or None


def _options(answers: dict[str, list[str]]) -> ImportOptions:
    """The last answer to each question; but every mark for a missing value."""
    from windcore.readers import ImportOptions

    given: dict[str, Any] = {name: answers[name][-1] for name in SETTINGS if name in answers}
    for name in given.keys() & _NUMBERS:
        given[name] = _number(name, given[name])
    given["missing"] = tuple(answers.get("missing", ()))
    return ImportOptions(**given)


def _number(name: str, text: str) -> float:
    try:
        return float(text.replace(",", ".").replace("−", "-").removesuffix("m"))
    except ValueError:
        raise InputError(f"{name} must be a number, not {text!r}") from None


def _with_companions(host: Host, path: Path) -> list[Path]:
    """A dialog picks one file, but a reanalysis comes as a file for each year and each component."""
    if path.suffix.lower() not in (".nc", ".nc4") or not path.is_file():
        return [path]
    others = sorted(
        other for other in path.parent.iterdir() if other != path and _family(other) == _family(path)
    )
    if not others:
        return [path]
    listed = ", ".join(other.name for other in others[:4]) + ", ..." * (len(others) > 4)
    question = f"The folder has {len(others):,} more of this kind: {listed}\nRead them too? Type yes or no:"
    return [path, *others] if _is_yes(host.ask("companions", question)) else [path]


def _family(path: Path) -> str:
    """A file's name without its dates and its component."""
    name = re.sub(r"(?<![a-z])[uv](?=wnd|wind|\d|[_.-])|(?<=\d)[uv](?![a-z])", "u", path.name.lower())
    return re.sub(r"(?<!\d)(?:18|19|20)\d\d(?:[-_]?\d\d){0,2}(?!\d)", "", name)


IMPORT = Command(
    "import",
    "Import data",
    "Read a provider's file, a CSV or Excel table, or NetCDF into this workbook's record.",
    _import,
    "Workbook",
    icon="ImportTextFile",
    changes_workbook=True,
    settings=_SETTINGS,
)
