"""A formula as a tree, with Excel's order of operators."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass

from windcore.files import SHEET_COLUMNS, SHEET_ROWS
from xl_addin.spreadsheet.cell_values import Cell, CellError
from xl_addin.spreadsheet.formulas.corners import Corner, corners_of
from xl_addin.spreadsheet.formulas.tokens import FormulaError, Token, bare_name, tokens_of, unquoted
from xl_addin.spreadsheet.limits import MAX_NESTING


@dataclass(frozen=True, slots=True)
class Constant:
    """None is a skipped argument."""

    value: Cell


@dataclass(frozen=True, slots=True)
class Matrix:
    rows: tuple[tuple[Cell, ...], ...]


@dataclass(frozen=True, slots=True)
class Cells:
    prefix: str
    first: Corner
    last: Corner

    def bounds(self, down: int, across: int) -> tuple[int, int, int, int]:
        """Top, left, bottom and right, once the formula has moved that far."""
        (top, left), (bottom, right) = self.first.moved(down, across), self.last.moved(down, across)
        if not top:
            top, bottom = 1, SHEET_ROWS
        if not left:
            left, right = 1, SHEET_COLUMNS
        return min(top, bottom), min(left, right), max(top, bottom), max(left, right)


@dataclass(frozen=True, slots=True)
class Name:
    prefix: str
    name: str


@dataclass(frozen=True, slots=True)
class TablePart:
    prefix: str
    text: str


@dataclass(frozen=True, slots=True)
class Call:
    """`foreign` says that a prefix places the function outside Excel itself."""

    name: str
    arguments: tuple[Node, ...]
    foreign: bool = False


@dataclass(frozen=True, slots=True)
class Chain:
    """Operators of one rank, applied from the left. A flat list, so that a long sum is not a deep tree."""

    first: Node
    rest: tuple[tuple[str, Node], ...]


@dataclass(frozen=True, slots=True)
class Unary:
    """A minus, a percent sign, or "(" for brackets."""

    sign: str
    operand: Node


Node = Constant | Matrix | Cells | Name | TablePart | Call | Chain | Unary

SKIPPED = Constant(None)
_RANKS = {
    **dict.fromkeys(("=", "<>", "<", ">", "<=", ">="), 1),
    **{"&": 2, "+": 3, "-": 3, "*": 4, "/": 4, "^": 5, " ": 8, ":": 9},
}
_PERCENT_RANK, _MINUS_RANK = 6, 7
_END = Token("end", "", "")


def parse(text: str) -> Node:
    """The tree of a formula. A list of ranges, as in a print area, needs no brackets."""
    parser = _Parser(tokens_of(text.lstrip().removeprefix("=")))
    node = parser.union()
    parser.expect("")
    return node


def walk(node: Node) -> Iterator[Node]:
    waiting = [node]
    while waiting:
        node = waiting.pop()
        yield node
        if isinstance(node, Call):
            waiting += node.arguments
        elif isinstance(node, Chain):
            waiting += [node.first, *(operand for _, operand in node.rest)]
        elif isinstance(node, Unary):
            waiting.append(node.operand)


class _Parser:
    def __init__(self, tokens: list[Token]) -> None:
        self.waiting = [_END]
        for before, token, after in reversed(
            list(zip([_END, *tokens], tokens, [*tokens[1:], _END], strict=False))
        ):
            if token.kind != "space":
                self.waiting.append(token)
            elif _is_operand(before, ")") and before.kind != "call" and _is_operand(after, "("):
                self.waiting.append(Token("sign", "", " "))
        self.depth = 0

    def take(self, body: str) -> bool:
        if self.waiting[-1].body != body:
            return False
        self.waiting.pop()
        return True

    def expect(self, body: str) -> None:
        if not self.take(body):
            raise _unexpected(self.waiting[-1])

    def union(self) -> Node:
        first, rest = self.expression(), []
        while self.take(","):
            rest.append((",", self.expression()))
        return Chain(first, tuple(rest)) if rest else first

    def expression(self, least: int = 0) -> Node:
        node = self.operand()
        while True:
            sign = self.waiting[-1].body
            if sign == "%" and least <= _PERCENT_RANK:
                node = Unary(self.waiting.pop().body, node)
                continue
            rank = _RANKS.get(sign, -1)
            if rank < least:
                return node
            rest = []
            while _RANKS.get(self.waiting[-1].body) == rank:
                rest.append((self.waiting.pop().body, self.expression(rank + 1)))
            node = Chain(node, tuple(rest))

    def operand(self) -> Node:
        self.depth += 1
        if self.depth > MAX_NESTING:
            raise FormulaError(f"the formula is nested past the limit of {MAX_NESTING} levels")
        node = self._operand(self.waiting.pop())
        if self.take("#"):
            node = Call("ANCHORARRAY", (node,))
        self.depth -= 1
        return node

    def _operand(self, token: Token) -> Node:
        if token.prefix == "#REF!" and token.kind != "call":
            return Constant(CellError("#REF!"))
        if token.kind == "cells":
            corners = corners_of(token.body)
            return Cells(unquoted(token.prefix), corners[0], corners[-1])
        if token.kind == "call":
            foreign = bool(token.prefix) or token.body.lower().startswith("_xll.")
            return Call(bare_name(token.body), self._arguments(), foreign)
        if token.kind == "table":
            return TablePart(unquoted(token.prefix), token.body)
        if token.kind == "name" and (token.prefix or token.body.upper() not in ("TRUE", "FALSE")):
            return Name(unquoted(token.prefix), token.body)
        if token.body in ("-", "+", "@"):
            operand = self.expression(_MINUS_RANK)
            return {"-": Unary("-", operand), "+": operand, "@": Call("SINGLE", (operand,))}[token.body]
        if token.body == "(":
            node = self.union()
            self.expect(")")
            return Unary("(", node)
        return self._matrix() if token.body == "{" else Constant(_constant(token))

    def _arguments(self) -> tuple[Node, ...]:
        if self.take(")"):
            return ()
        arguments = []
        while True:
            arguments.append(SKIPPED if self.waiting[-1].body in (",", ")") else self.expression())
            if not self.take(","):
                self.expect(")")
                return tuple(arguments)

    def _matrix(self) -> Matrix:
        rows: list[list[Cell]] = [[]]
        while True:
            negative = self.take("-")
            token = self.waiting.pop()
            value = _constant(token)
            if negative and type(value) is not float:
                raise _unexpected(token)
            rows[-1].append(-value if negative and type(value) is float else value)
            if self.take(";"):
                rows.append([])
            elif not self.take(","):
                self.expect("}")
                if len(set(map(len, rows))) > 1:
                    raise FormulaError("the rows of an array in the formula are not equally long")
                return Matrix(tuple(map(tuple, rows)))


def _is_operand(token: Token, bracket: str) -> bool:
    return token.kind in ("cells", "name", "table", "call") or token.body == bracket


def _constant(token: Token) -> Cell:
    if token.kind == "number" and math.isfinite(float(token.body)):
        return float(token.body)
    if token.kind == "text":
        return token.body[1:-1].replace('""', '"')
    if token.kind == "error":
        return CellError(token.body.upper())
    if token.text.upper() in ("TRUE", "FALSE"):
        return token.body.upper() == "TRUE"
    raise _unexpected(token)


def _unexpected(token: Token) -> FormulaError:
    return FormulaError(
        f"the formula cannot be read at {token.text!r}" if token.body else "the formula stops short"
    )
