"""New: a priced copy of a template."""

from __future__ import annotations

import shutil
from functools import partial
from pathlib import Path

from windcore import checks
from windcore.errors import InputError
from windcore.files import replacing
from workbooks import BUILT, TEMPLATES
from xl_addin.commands.command import Command, Outcome, Request


def copy_template(template: str, target: Path) -> None:
    source = BUILT / f"{checks.choice('template', template, TEMPLATES)}.xlsx"
    if target.suffix.lower() != ".xlsx":
        raise InputError(f"a template is an .xlsx workbook, so its name cannot be {target.name!r}")
    with replacing(target) as draft:
        shutil.copyfile(source, draft)


def _new(template: str, request: Request) -> Outcome:
    host = request.host
    target = host.target(f"Save the new {template} workbook as", Path(f"{template}.xlsx"))
    copy_template(template, target)
    opened = host.show(target)
    if opened is not None and host.has_functions:
        host.progress("Connecting the formulas to the add-in", 0.5)
        opened.repair()
    return Outcome(f"Wrote {target}.")


def new_commands() -> list[Command]:
    return [
        Command(
            f"new-{template}",
            title,
            f"Start from the {template} template, filled with sample data.",
            partial(_new, template),
            group="Workbook",
            icon="FileNew",
            menu="New",
        )
        for template, title in TEMPLATES.items()
    ]
