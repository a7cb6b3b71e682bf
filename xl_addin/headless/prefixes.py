"""Calls of windcore's functions in a formula's text, whichever prefix Excel stored them with; names that hide them."""

from __future__ import annotations

from collections.abc import Iterable, Mapping

from xl_addin.functions import all_functions
from xl_addin.spreadsheet.formulas.tokens import FormulaError, Token, bare_name, tokens_of


def calls_add_in(formula: str) -> bool:
    return any(map(_is_ours, _tokens(formula)))


def without_prefixes(formula: str) -> str:
    """The formula with each add-in call by its bare name: no path, `[1]!`, `_xll.` or `_xludf.`, and no `@`."""
    tokens = _tokens(formula)
    pieces = [token.text for token in tokens]
    closing = _closing_brackets(tokens)
    for position, token in enumerate(tokens):
        if not _is_ours(token):
            continue
        pieces[position] = f"{bare_name(token.body)}("
        before, end = position - 1, closing.get(position, -2)
        while before >= 0 and (
            tokens[before].body == "@" or _wraps(tokens[before], closing.get(before), end)
        ):
            pieces[before] = ""
            if tokens[before].kind == "call":
                end += 1
                pieces[end] = ""
            before -= 1
    return "".join(pieces) or formula


def new_names(names: Iterable[str]) -> dict[str, str]:
    """A free name for each defined name that is also a function's, which Excel then cannot call. In lower case."""
    taken = {name.lower() for name in names}
    renamed = {}
    for name in sorted(name for name in taken if name.upper() in all_functions()):
        renamed[name] = f"{name}_range"
        while renamed[name] in taken:
            renamed[name] += "_"
    return renamed


def with_names_changed(formula: str, renamed: Mapping[str, str]) -> str:
    """Calls keep their names, and so do the names of other workbooks."""

    def changed(token: Token) -> str:
        is_ours = token.kind == "name" and "[" not in token.prefix.replace("[0]", "")
        return token.prefix + renamed.get(token.body.lower(), token.body) if is_ours else token.text

    return "".join(map(changed, _tokens(formula))) or formula


def _wraps(token: Token, its_end: int | None, inner_end: int) -> bool:
    """Whether the token opens the stored form of an `@` round just the call that ends at `inner_end`."""
    return token.kind == "call" and bare_name(token.body) == "SINGLE" and its_end == inner_end + 1


def _closing_brackets(tokens: list[Token]) -> dict[int, int]:
    opened, closing = [], {}
    for position, token in enumerate(tokens):
        if token.kind == "call" or token.body == "(":
            opened.append(position)
        elif token.body == ")" and opened:
            closing[opened.pop()] = position
    return closing


def _is_ours(token: Token) -> bool:
    return token.kind == "call" and bare_name(token.body) in all_functions()


def _tokens(formula: str) -> list[Token]:
    try:
        return tokens_of(formula)
    except FormulaError:
        return []
