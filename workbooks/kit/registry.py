"""What the sheets of a template share: its formats, names, drop-down lists and checks."""

from __future__ import annotations

import datetime as dt
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import xlsxwriter

from workbooks import style
from workbooks.kit.spill import reference
from workbooks.kit.validation import Between, Valid, rule
from workbooks.style import Style

_CREATED = dt.datetime(2026, 1, 1)  # Fixed, so that a builder always writes the same bytes.
_INLINE_LIST_LIMIT = 255


class Registry:
    def __init__(self, template: str, path: Path) -> None:
        self.template = template
        defaults = {"font_name": style.FONT, "font_size": 10}
        self.workbook = xlsxwriter.Workbook(path, {"default_format_properties": defaults, "in_memory": True})
        self.workbook.set_properties({"title": f"windcore {template} template", "created": _CREATED})
        self._formats: dict[Style, Any] = {}
        self._names: dict[str, str] = {}
        self._checks: list[tuple[str, str, bool]] = []
        self._lists: list[Sequence[str]] = []

    def check(self, label: str, condition: str) -> None:
        """A native formula, without its `=`, that must be TRUE for the model to be trusted."""
        self._checks.append((label, condition, True))

    def alert(self, label: str, condition: str) -> None:
        """A condition that deserves a look when FALSE, but does not fail the master check."""
        self._checks.append((label, condition, False))

    def define(self, name: str, formula: str) -> None:
        if self._names.setdefault(name, formula) != formula:
            raise ValueError(f"the name {name} is defined twice")

    def format(self, look: Style) -> Any:
        if look not in self._formats:
            self._formats[look] = self.workbook.add_format(style.xlsxwriter_properties(look))
        return self._formats[look]

    def validate(self, worksheet: Any, area: tuple[int, int, int, int], valid: Valid, sample: Any) -> None:
        if valid is None or isinstance(valid, Between):
            validation = rule(valid, sample)
        elif len(",".join(valid)) <= _INLINE_LIST_LIMIT and not any("," in choice for choice in valid):
            validation = {"validate": "list", "source": list(valid)}
        else:
            self._lists.append(valid)
            column = len(self._lists)
            validation = {
                "validate": "list",
                "source": f"={reference('Lists', 3, column, 2 + len(valid), column)}",
            }
        if validation:
            worksheet.data_validation(*area, validation)
