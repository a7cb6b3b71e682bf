"""What a calculated formula rests on."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from xl_addin.functions import all_functions
from xl_addin.spreadsheet.addresses import Area, Place
from xl_addin.spreadsheet.calculation.run import Calculation
from xl_addin.spreadsheet.cell_index import CellIndex
from xl_addin.spreadsheet.formulas.tokens import FormulaError
from xl_addin.spreadsheet.formulas.tree import Call, Cells, Name, TablePart, walk
from xl_addin.spreadsheet.xlsx.document import NameKey


def behind(calculation: Calculation, places: Iterable[Place]) -> set[Place]:
    """These formulas, and every formula whose result they used, however indirectly."""
    owners = {
        cell: place for place, formula in calculation.formulas.items() for cell in formula.area.places()
    }
    unseen = CellIndex(owners)
    found = set(places)
    waiting = list(found)
    while waiting:
        for area in calculation.reads.get(waiting.pop(), ()):
            for cell in unseen.within(area):
                unseen.discard(cell)
                if owners[cell] not in found:
                    found.add(owners[cell])
                    waiting.append(owners[cell])
    return found


def parts_of(
    calculation: Calculation, text: str, sheet: str | None
) -> Iterator[Call | Cells | Name | TablePart]:
    """The calls and references of a formula and of the names that it uses, in branches not taken too."""
    document = calculation.document
    seen: set[NameKey] = set()
    waiting = [(text, sheet)]
    while waiting:
        text, sheet = waiting.pop()
        try:
            nodes = walk(calculation.tree(text))
        except FormulaError:
            continue
        for node in nodes:
            if isinstance(node, Call | Cells | Name | TablePart):
                yield node
            if isinstance(node, Call | Name):
                named = document.sheet(node.prefix) if isinstance(node, Name) and node.prefix else None
                defined = document.find_name(node.name, named.name if named else sheet)
                if defined and defined.key not in seen:
                    seen.add(defined.key)
                    waiting.append((defined.text, defined.sheet))


def needs_add_in(calculation: Calculation, text: str, sheet: str | None) -> bool:
    return any(
        isinstance(part, Call) and part.name in all_functions() for part in parts_of(calculation, text, sheet)
    )


def needs_another_file(calculation: Calculation, text: str, sheet: str | None) -> bool:
    for part in parts_of(calculation, text, sheet):
        if isinstance(part, Call):
            if part.foreign and part.name not in all_functions():
                return True
        elif any(mark in part.prefix.removeprefix("[0]") for mark in "[\\/"):
            return True
    return False


def mentioned(calculation: Calculation, place: Place) -> Iterator[Area]:
    """The ranges that a formula read, or would read if other inputs sent it down another branch."""
    yield from calculation.reads.get(place, ())
    try:
        nodes = walk(calculation.tree(calculation.formulas[place].own_text))
    except FormulaError:
        return
    for node in nodes:
        if isinstance(node, Cells | Name | TablePart):
            value = calculation.value_of(node, place)
            if isinstance(value, Area):
                yield value
