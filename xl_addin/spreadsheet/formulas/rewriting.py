"""Changing one thing in a formula's text, and leaving every other character as it is."""

from __future__ import annotations

import re
from collections.abc import Callable
from functools import lru_cache
from typing import Any

from xl_addin.spreadsheet.formulas.corners import corners_of
from xl_addin.spreadsheet.formulas.tokens import FormulaError, Token, bare_name, tokens_of, unquoted
from xl_addin.spreadsheet.formulas.tree import Cells

_LINK = re.compile(r"('?)\[([0-9]+)\]")


def moved(text: str, down: int, across: int) -> str:
    """The formula as it reads when copied that many rows and columns."""
    if not (down or across):
        return text
    return "".join([piece if type(piece) is str else piece.text(down, across) for piece in _pieces(text)])


@lru_cache(maxsize=1024)
def _pieces(text: str) -> list[Any]:
    """The formula as plain text and the corners that move."""
    try:
        tokens = tokens_of(text)
    except FormulaError:
        return [text]
    pieces: list[Any] = [""]
    for token in tokens:
        if token.kind != "cells":
            pieces[-1] += token.text
            continue
        for lead, corner in zip((token.prefix, ":"), corners_of(token.body), strict=False):
            pieces[-1] += lead
            pieces += [corner, ""]
    return pieces


def links_in(text: str) -> set[int]:
    """The numbers of the other workbooks that a formula refers to. 0 is the workbook itself."""
    if "[" not in text:
        return set()
    try:
        prefixes = [token.prefix for token in tokens_of(text)]
    except FormulaError:
        return {int(match[2]) for match in _LINK.finditer(text)} - {0}
    return {int(match[2]) for prefix in prefixes if (match := _LINK.match(prefix))} - {0}


def with_links_renumbered(text: str, numbers: dict[int, int]) -> str:
    def renumber(token: Token) -> str:
        match = _LINK.match(token.prefix)
        if match is None or int(match[2]) not in numbers:
            return token.text
        return f"{match[1]}[{numbers[int(match[2])]}]{token.text[match.end() :]}"

    return _rewritten(text, renumber)


def with_texts_changed(text: str, change: Callable[[str], str]) -> str:
    """The formula with each piece of text in quotes passed through `change`."""
    return _rewritten(
        text, lambda token: f'"{change(token.body[1:-1])}"' if token.kind == "text" else token.text
    )


def with_plain_ranges(text: str, range_of: Callable[[str], str]) -> str:
    """The formula with each `ANCHORARRAY(B5)` and `B5#` replaced by what `range_of` gives for its text."""
    if "#" not in text and "ANCHORARRAY" not in text.upper():
        return text
    try:
        tokens = tokens_of(text)
    except FormulaError:
        return text
    pieces: list[str] = []
    opened: list[tuple[int, bool]] = []
    start = 0  # Of the last whole operand, among the pieces.
    for token in tokens:
        pieces.append(token.text)
        is_spill = token.kind == "spill"
        if token.kind == "call" or token.body == "(":
            opened.append((len(pieces) - 1, bare_name(token.body) == "ANCHORARRAY"))
        elif token.body == ")" and opened:
            start, is_spill = opened.pop()
        elif token.kind not in ("spill", "space"):
            start = len(pieces) - 1
        if is_spill:
            pieces[start:] = [range_of("".join(pieces[start:]))]
    return "".join(pieces)


def with_spill_marks(text: str) -> str:
    """The formula with each `_xlfn.ANCHORARRAY(B5)` as Excel shows it: `B5#`."""

    def marked(spill: str) -> str:
        tokens = tokens_of(spill)
        return f"{tokens[1].text}#" if len(tokens) == 3 and tokens[1].kind in ("cells", "name") else spill

    return with_plain_ranges(text, marked)


def without_spill_marks(text: str) -> str:
    """The formula with each `B5#` as the file must store it."""
    return with_plain_ranges(
        text, lambda spill: f"_xlfn.ANCHORARRAY({spill[:-1]})" if spill.endswith("#") else spill
    )


def _rewritten(text: str, change: Callable[[Token], str]) -> str:
    """Text that is not a formula is left alone: calculating it names the fault."""
    try:
        return "".join(map(change, tokens_of(text)))
    except FormulaError:
        return text


def canonical(text: str) -> str:
    """One spelling for the ways in which Excel, LibreOffice and openpyxl store the same formula."""

    def spelled(token: Token) -> str:
        prefix = unquoted(token.prefix).removeprefix("[0]").upper()
        if token.kind == "cells":
            first, last = (corners_of(token.body) * 2)[:2]
            return f"{prefix}!{Cells(prefix, first, last).bounds(0, 0)}"
        if token.kind == "number":
            return f"{float(token.body):.15g}"
        if token.kind == "call":
            return f"{bare_name(token.body)}("
        if token.kind == "text":
            return token.body
        return "" if token.kind == "space" else prefix + "!" * bool(prefix) + token.body.upper()

    return re.sub(r'("[^"]*")|\b(TRUE|FALSE)\(\)', r"\1\2", _rewritten(text, spelled))
