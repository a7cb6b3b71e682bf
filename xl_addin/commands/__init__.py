"""The ribbon's actions, written against a small workbook interface."""

from __future__ import annotations

from dataclasses import replace
from functools import cache

from windcore import checks
from windcore.files import keeping_replaced
from xl_addin.cells import date_system
from xl_addin.commands.command import Command, Outcome, Request
from xl_addin.discovery import declared_in
from xl_addin.interface import refuse_later_format

GROUPS = ("Workbook", "Price", "Share", "Help")
"""The ribbon's groups, from left to right."""


@cache
def all_commands() -> dict[str, Command]:
    """Every command by name, in the ribbon's order."""
    from xl_addin.commands.calibrate import calibrations
    from xl_addin.commands.new import new_commands

    commands = [*new_commands(), *calibrations(), *declared_in(__name__, Command)]
    return {command.name: command for command in sorted(commands, key=lambda each: GROUPS.index(each.group))}


def find_command(name: str) -> Command:
    return all_commands()[checks.choice("command", name, all_commands())]


def run_command(name: str, request: Request) -> Outcome:
    """What both a button and `windcore run` do."""
    command, workbook = find_command(name), request.open_workbook
    if command.changes_workbook:
        refuse_later_format(request.workbook)
    with date_system(workbook is not None and workbook.from_1904), keeping_replaced() as notes:
        outcome = command.run(request)
    return replace(outcome, message="\n".join([outcome.message, *notes]))
