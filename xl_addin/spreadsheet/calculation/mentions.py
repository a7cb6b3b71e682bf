"""What a formula that cannot be calculated may read."""

from __future__ import annotations

from xl_addin.spreadsheet.addresses import Area
from xl_addin.spreadsheet.calculation import ranges
from xl_addin.spreadsheet.calculation.evaluator import Evaluator, Mode, Scope
from xl_addin.spreadsheet.calculation.operators import OPERATORS
from xl_addin.spreadsheet.calculation.sweep import as_unknown
from xl_addin.spreadsheet.calculation.values import Areas, Unknown
from xl_addin.spreadsheet.formulas.tree import Call, Cells, Chain, Constant, Name, Node, TablePart, Unary
from xl_addin.spreadsheet.xlsx.document import NameKey

_POINTING = {"INDIRECT", "OFFSET", "ANCHORARRAY"}
"""They lead to cells that the formula does not name."""
_BLIND_TO_VALUES = {"ROW", "COLUMN", "ROWS", "COLUMNS", "SHEET", "ISFORMULA", "FORMULATEXT"}


def read_mentioned(evaluator: Evaluator, text: str, scope: Scope) -> bool:
    """Read every range in the formula and its names, in all branches. Returns whether those are all that it can."""
    tree, place = evaluator.calculation.tree, evaluator.place
    seen: set[NameKey] = set()
    is_complete = True
    waiting: list[tuple[Node | str, Scope]] = [(text, scope.as_array())]
    while waiting:
        node, scope = waiting.pop()
        try:
            with as_unknown():
                node = tree(node) if isinstance(node, str) else node
                waiting += [(part, scope) for part in _parts(node)]
                if isinstance(node, Name | Call):
                    home = ranges.home_of(
                        evaluator, node.prefix if isinstance(node, Name) else "", scope.home
                    )
                    if defined := evaluator.document.find_name(node.name, home):
                        if defined.key not in seen:
                            seen.add(defined.key)
                            inner = Scope(Mode.ARRAY, place.row - 1, place.column - 1, defined.sheet)
                            waiting.append((defined.text, inner))
                        continue
                if _is_reference(node):
                    value = evaluator.value(node, scope)
                    for area in value.areas if isinstance(value, Areas) else [value]:
                        if isinstance(area, Area):
                            evaluator.read(area, unknown_too=True)
        except Unknown:
            # A plain reference fails only if it leads to another workbook, where nothing here has changed.
            is_complete &= isinstance(node, Cells | Name | TablePart)
    return is_complete


def _is_reference(node: Node) -> bool:
    if isinstance(node, Call):
        return node.name in _POINTING
    if isinstance(node, Chain):
        return node.rest[0][0] not in OPERATORS
    return isinstance(node, Cells | Name | TablePart)


def _parts(node: Node) -> list[Node]:
    if isinstance(node, Chain):
        return [node.first, *(operand for _, operand in node.rest)]
    if not isinstance(node, Call):
        return [node.operand] if isinstance(node, Unary) else []
    asked = node.arguments[0] if node.name == "CELL" and node.arguments else None
    is_blind = node.name in _BLIND_TO_VALUES or (
        isinstance(asked, Constant) and str(asked.value).lower() not in ("contents", "type", "prefix")
    )
    return [each for each in node.arguments if not (is_blind and isinstance(each, Cells))]
