"""The template workbooks: one builder each, the house style, and the built files."""

from __future__ import annotations

import importlib
from collections.abc import Collection
from pathlib import Path

from windcore.errors import InputError

FORMAT_VERSION = 2
"""Stamped on every template as the name `windcore_format`. A workbook with a later one is refused."""

TEMPLATES = {
    "deal": "A deal, from the wind record to the bank",
    "hedge": "Production index and hedge prices",
    "site": "Site calibration and basis risk",
    "options": "Daily weather model and options",
    "portfolio": "Portfolio of farms",
    "revenue": "Market revenue and subsidies",
    "hydro": "Hydro reservoir",
    "finance": "Project finance and bank case",
}

BUILT = Path(__file__).parent / "built"
"""The folder of the templates as shipped: built, then priced."""


def build(template: str, path: Path, reserved: Collection[str] = ()) -> None:
    """Write a template's formulas and inputs, refusing the `reserved` names. It holds no results until priced."""
    from workbooks.kit import Book

    book = Book(template, path, reserved)
    importlib.import_module(f"workbooks.{template}").build(book)
    book.close()


def check_format(stamp: object) -> None:
    """Refuse a workbook whose `windcore_format` is from a later release."""
    if isinstance(stamp, int | float) and stamp > FORMAT_VERSION:
        raise InputError(
            f"the workbook has format version {stamp:g}, and this release reads up to {FORMAT_VERSION}; "
            "upgrade windcore"
        )
