"""One declaration for each command: the ribbon and `windcore run` are two views of the same list."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Protocol

from windcore.errors import InputError
from xl_addin.interface import Workbook
from xl_addin.spreadsheet.reporting import Problem


class Host(Protocol):
    """The person at the other end: dialogs in Excel, flags and the terminal on the command line."""

    @property
    def has_functions(self) -> bool:
        """Whether add-in formulas calculate here. In Excel for macOS they do not."""

    def progress(self, doing: str, done: float) -> None: ...

    def source(self, prompt: str) -> Path:
        """A file to read: a dialog, or `--source`."""

    def target(self, prompt: str, suggestion: Path) -> Path:
        """A file to write: a dialog, or `-o`."""

    def setting(self, name: str) -> str | None:
        """A choice made beforehand: `--set NAME=VALUE`, or the selected cell for "cell"."""

    def ask(self, name: str, question: str) -> str | None:
        """A typed answer; None if the user declines. The command line cannot ask, and gives `setting(name)`."""

    def confirm(self, question: str) -> bool:
        """Whether to go on. The command line cannot ask, and does."""

    def show(self, path: Path) -> Workbook | None:
        """Open a written workbook for the user, where there is a screen to open it on."""

    def browse(self, page: Path) -> None:
        """Open a web page, where there is a screen to open it on."""


class Cancelled(Exception):
    """The user closed a dialog. Nothing was changed, and nothing needs saying."""


@dataclass(frozen=True)
class Request:
    host: Host
    open_workbook: Workbook | None = None

    @property
    def workbook(self) -> Workbook:
        if self.open_workbook is None:
            raise InputError("this command works on a workbook, and none is open")
        return self.open_workbook


@dataclass(frozen=True)
class Outcome:
    """What the user is told. `problems` or `failed` make the exit status 1."""

    message: str
    problems: tuple[Problem, ...] = ()
    failed: bool = False


@dataclass(frozen=True, eq=False)
class Command:
    """`changes_workbook` says that `windcore run` must save the workbook afterwards.

    `icon` is one of Office's own image names. Commands with the same `menu` share a drop-down on the ribbon.
    `settings` are those it takes from `Host.setting` and `Host.ask`, each with its help.
    """

    name: str
    label: str
    help: str
    run: Callable[[Request], Outcome]
    group: str
    icon: str = ""
    menu: str | None = None
    changes_workbook: bool = False
    settings: Mapping[str, str] = field(default_factory=dict)
