"""Calibrate: run one study, or all that apply, and write their sheets."""

from __future__ import annotations

import datetime as dt
from collections.abc import Sequence
from functools import partial

from windcore.errors import InputError, WindcoreError
from workbooks import TEMPLATES
from xl_addin.commands.command import Command, Outcome, Request
from xl_addin.commands.layout import lay_out
from xl_addin.commands.study import Study
from xl_addin.discovery import declared_in
from xl_addin.interface import Fill, Page


def all_studies() -> list[Study]:
    studies = declared_in("xl_addin.commands.studies", Study)
    return sorted(studies, key=lambda study: list(TEMPLATES).index(study.template))


def _run(studies: Sequence[Study], request: Request) -> Outcome:
    """Read and compute everything, and only then write."""
    changes: list[Page | Fill] = []
    summaries = []
    for number, study in enumerate(studies):

        def progress(doing: str, done: float, study: Study = study, number: int = number) -> None:
            request.host.progress(f"{study.sheet}: {doing}", (number + done) / (len(studies) + 0.2))

        progress("reading the inputs", 0)
        present = [name for name in study.optional if name in request.workbook.names()]
        inputs = {name: request.workbook.read(name) for name in (*study.inputs, *present)}
        # A study sees what those before it are about to write.
        inputs |= {
            each.name: each.cells for each in changes if isinstance(each, Fill) and each.name in inputs
        }
        try:
            completed = study.complete(inputs, request) if study.complete else {}
            report = study.compute(inputs | completed, progress)
        except WindcoreError as error:
            raise InputError(f"{study.sheet} stopped, and nothing was changed: {error}") from error
        inputs |= {fill.name: fill.cells for fill in report.fills if fill.name in inputs}
        changes += [*report.fills, lay_out(study, report, inputs, dt.datetime.now(dt.UTC))]
        summaries.append(f"{report.summary} See the sheet {study.sheet!r}.")
    request.host.progress("Writing the results", 0.9)
    request.workbook.write(changes)
    return Outcome("\n".join(summaries))


def _missing(study: Study, names: set[str]) -> list[str]:
    return [name for name in study.inputs if name.lower() not in names]


def _run_one(study: Study, request: Request) -> Outcome:
    if missing := _missing(study, request.workbook.names()):
        listed = ", ".join(missing[:5]) + (", ..." if len(missing) > 5 else "")
        raise InputError(
            f"{study.sheet} needs named ranges that this workbook lacks ({listed}); "
            f"start from the {study.template} template"
        )
    return _run([study], request)


def _run_all(request: Request) -> Outcome:
    names = request.workbook.names()
    studies = [study for study in all_studies() if not _missing(study, names)]
    if not studies:
        templates = ", ".join(dict.fromkeys(study.template for study in all_studies()))
        raise InputError(f"no calibration applies to this workbook; these templates have one: {templates}")
    return _run(studies, request)


def calibrations() -> list[Command]:
    command = partial(Command, group="Price", icon="ChartTrendline", menu="Calibrate", changes_workbook=True)
    return [
        command(
            "calibrate",
            "All that apply",
            "Run every calibration that this workbook has inputs for.",
            _run_all,
        ),
        *(
            command(f"calibrate-{each.name}", each.sheet, each.help, partial(_run_one, each))
            for each in all_studies()
        ),
    ]
