"""What a ribbon button runs: the command, with Excel's dialogs and status bar."""

from __future__ import annotations

import itertools
import webbrowser
from pathlib import Path
from typing import Any

import xlwings as xw

from windcore.errors import InputError
from xl_addin.commands import run_command
from xl_addin.commands.command import Cancelled, Outcome, Request
from xl_addin.excel import install
from xl_addin.excel.macros import reply_to
from xl_addin.excel.open_book import ExcelWorkbook
from xl_addin.failures import plain_message
from xl_addin.spreadsheet.reporting import first_lines, summarised

_LISTED = 8


class ExcelHost:
    def __init__(self, app: Any, *, on_windows: bool) -> None:
        self._app = app
        self.has_functions = on_windows

    def progress(self, doing: str, done: float) -> None:
        self._app.status_bar = f"windcore: {doing} ({done:.0%})"

    def source(self, prompt: str) -> Path:
        return self._chosen("WindcoreAskSource", prompt)

    def target(self, prompt: str, suggestion: Path) -> Path:
        """Never the name of an open workbook: Excel would go on showing that one in place of the new file."""
        taken = {book.name.casefold() for book in self._app.books}
        numbered = (suggestion.with_stem(f"{suggestion.stem} {number}") for number in itertools.count(2))
        free = next(
            each for each in itertools.chain([suggestion], numbered) if each.name.casefold() not in taken
        )
        target = self._chosen("WindcoreAskTarget", prompt, str(free), suggestion.suffix)
        if target.suffix.lower() != suggestion.suffix:
            target = target.with_name(target.name + suggestion.suffix)
        if target.name.casefold() in taken:
            raise InputError(f"a workbook named {target.name} is open; close it, or choose another name")
        # Excel's dialog only names a file; it does not ask before one is replaced.
        if target.exists() and self._app.alert(f"Replace {target.name}?", "windcore", "yes_no") != "yes":
            raise Cancelled
        return target

    def setting(self, name: str) -> str | None:
        if name != "cell" or (selection := self._app.selection) is None:
            return None
        return f"{selection.sheet.name}!{selection[0, 0].get_address(False, False)}"

    def ask(self, name: str, question: str) -> str | None:
        return reply_to(self._app, "WindcoreAskText", question[:1000]) or None

    def confirm(self, question: str) -> bool:
        return bool(self._app.alert(question, "windcore", "yes_no") == "yes")

    def show(self, path: Path) -> ExcelWorkbook:
        return ExcelWorkbook(self._app.books.open(path, update_links=False), on_windows=self.has_functions)

    def browse(self, page: Path) -> None:
        webbrowser.open(page.as_uri())

    def _chosen(self, macro: str, *arguments: str) -> Path:
        answer = reply_to(self._app, macro, *arguments)
        if not answer:
            raise Cancelled
        return Path(answer)


def press(name: str) -> None:
    """Run a command on the active workbook, and end with one plain message whatever happens."""
    book = xw.Book.caller()
    app, on_windows = book.app, install.system() == install.WINDOWS
    try:
        request = Request(ExcelHost(app, on_windows=on_windows), ExcelWorkbook(book, on_windows=on_windows))
        outcome = run_command(name, request)
    except Cancelled:
        return
    except Exception as error:
        message = plain_message(error)
        outcome = Outcome(message[:1].upper() + message[1:], failed=True)
    finally:
        app.status_bar = False
    lines = [outcome.message, *first_lines(summarised(outcome.problems), _LISTED)]
    app.alert("\n".join(lines), "windcore", mode="critical" if outcome.failed or outcome.problems else "info")
