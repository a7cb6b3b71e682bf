"""A formula as tokens, which joined together give its text back.

formualizer's tokenizer is not used because it cannot tell an add-in's prefix from a sheet's.
"""

from __future__ import annotations

import re
from typing import NamedTuple

from windcore.errors import WindcoreError
from xl_addin.spreadsheet.cell_values import ERROR_NUMBERS
from xl_addin.spreadsheet.limits import MAX_FORMULA_CHARACTERS


class FormulaError(WindcoreError):
    """The text is not a formula."""


class Token(NamedTuple):
    """`prefix` is a sheet's or a workbook's, with its `!`. A `call` includes its opening bracket."""

    kind: str
    prefix: str
    body: str

    @property
    def text(self) -> str:
        return self.prefix + self.body


_COLUMN = r"\$?(?:[A-W][A-Z]{2}|X[A-E][A-Z]|XF[A-D]|[A-Z]{1,2})"
_ROW = r"\$?0*+(?:10[0-3][0-9]{4}|104[0-7][0-9]{3}|1048[0-4][0-9]{2}|10485[0-6][0-9]|104857[0-6]|[1-9][0-9]{0,5})"
_CELL = _COLUMN + _ROW
_LETTER = r"[\w.\\?\u0080-\U0010ffff]"
_NAME = rf"(?![0-9.?]){_LETTER}++"
_END = rf"(?!{_LETTER}|[(\[!])"
_BRACKETED = r"(?:[^\[\]']|'.)"
_PREFIX = rf"'(?:[^']|'')++'!|(?!{_CELL}:)(?:\[[^\[\]]*+\]{_LETTER}*+|{_LETTER}++)(?::{_LETTER}++)?!|\#REF!(?=[\w$])"
_TOKEN = re.compile(
    rf"""(?P<text>"(?:[^"]|"")*+")
    |(?P<sign><=|>=|<>|[-+*/^&=<>%:@,;(){{}}])
    |(?P<space>[ \t\r\n]++)
    |(?P<prefix>{_PREFIX})?(?:
        (?P<cells>(?:{_CELL}(?::{_CELL})?|{_COLUMN}:{_COLUMN}|{_ROW}:{_ROW}){_END})
        |(?P<call>{_NAME}\()
        |(?P<error>{"|".join(map(re.escape, ERROR_NUMBERS))})
        |(?P<table>(?:{_NAME})?\[(?:{_BRACKETED}|\[{_BRACKETED}*+\])*+\])
        |(?P<name>{_NAME})
    )
    |(?P<number>(?:[0-9]++\.?[0-9]*+|\.[0-9]++)(?:E[-+]?[0-9]++)?)
    |(?P<spill>\#)""",
    re.VERBOSE | re.IGNORECASE | re.DOTALL,
)
_STORAGE_PREFIXES = re.compile(r"(?:_XLFN\.|_XLWS\.|_XLUDF\.|_XLL\.|_XLPM\.|_XLOP\.)*")


def tokens_of(text: str) -> list[Token]:
    if len(text) > MAX_FORMULA_CHARACTERS:
        raise FormulaError(f"the formula is past the limit of {MAX_FORMULA_CHARACTERS:,} characters")
    tokens, position = [], 0
    while position < len(text):
        match = _TOKEN.match(text, position)
        if match is None or match.lastgroup is None:
            raise FormulaError(f"the formula cannot be read from {text[position : position + 20]!r} on")
        tokens.append(Token(match.lastgroup, match["prefix"] or "", match[match.lastgroup]))
        position = match.end()
    return tokens


def bare_name(body: str) -> str:
    """A function's or a variable's name in capitals, less its bracket and the prefixes that Excel stores."""
    name = body.removesuffix("(").upper()
    if not name.startswith("_"):
        return name
    bare = _STORAGE_PREFIXES.sub("", name, count=1)
    return bare.rpartition(".")[2] if "_XLL." in name else bare


def unquoted(prefix: str) -> str:
    """What stands before the `!`, without its quotes."""
    name = prefix.removesuffix("!")
    return name[1:-1].replace("''", "'") if name.startswith("'") else name


def quoted(text: str) -> str:
    """Text as a formula holds it."""
    return '"' + text.replace('"', '""') + '"'
