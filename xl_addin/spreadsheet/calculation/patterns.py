"""Formulas that are copies of one another, so that each is read only once."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

from xl_addin.spreadsheet.addresses import Place
from xl_addin.spreadsheet.formulas.rewriting import moved
from xl_addin.spreadsheet.xlsx.worksheet import Formula


class Pattern(NamedTuple):
    """A formula as it is written at `origin`."""

    text: str
    origin: Place


def patterns_of(formulas: Mapping[Place, Formula]) -> dict[Place, Pattern]:
    """Each formula's pattern: its neighbour's if it was filled down or across from there. They come row by row."""
    patterns: dict[Place, Pattern] = {}
    for place, formula in formulas.items():
        sheet, row, column = place
        text = formula.own_text
        neighbours = filter(
            None, map(patterns.get, (Place(sheet, row - 1, column), Place(sheet, row, column - 1)))
        )
        same = (
            each
            for each in neighbours
            if each.text.count("(") == text.count("(")
            if moved(each.text, row - each.origin.row, column - each.origin.column) == text
        )
        patterns[place] = next(same, None) or Pattern(text, place)
    return patterns
