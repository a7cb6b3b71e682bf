"""Numbers as people write them: any decimal and thousands mark, any minus sign, a unit in the cell."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from windcore.checks import Floats, Integers
from windcore.errors import InputError
from windcore.readers.options import ChoiceError
from windcore.readers.spelling import units
from windcore.readers.spelling.shapes import Cells, Shape, by_shape, quoted, tidy

MARKS = {"point": ".", "comma": ","}

GAP_WORDS = frozenset(
    {
        "",
        "na",
        "n/a",
        "n.a.",
        "nan",
        "-nan",
        "<na>",
        "null",
        "none",
        "nil",
        "missing",
        "no data",
        "nodata",
        "m",
    }
    | {"n/e", "nd", "n.d.", "n/d", "k.a.", "mq", "mm", "\\n"}
)

CALMS = ("calm", "calme", "calma", "windstille", "stille")
"""In a column of speeds, these are zeros: as gaps they would raise the mean."""

_LARGEST_FILL_VALUE = 3.5e38
_GROUPING = " '’_"
_NUMBER = re.compile(
    rf"""(?:'|=")?(?P<open>\()?(?P<sign>[-+−–])?\s?(?P<before>[€$£]|[A-Z]{{3}}\b)?\s?(?P<late_sign>[-−])?
    (?P<body>[0-9](?:[0-9.,{_GROUPING}]*[0-9])?\.?|[.,][0-9]+)(?P<exponent>[eE][-+]?[0-9]{{1,3}})?
    (?P<trailing_sign>-)?\s?(?P<after>[^\d\s.,()"][^()"]*)?(?(open)\))"?""",
    re.VERBOSE,
)
_LAYOUTS = {
    mark: re.compile(
        rf"(?:\d*|[1-9]\d{{0,2}}([{other}{_GROUPING}])(?:\d{{2,3}}\1)*\d{{3}})(?:{re.escape(mark)}\d*)?"
    )
    for mark, other in (".,", ",.")
}


@dataclass(frozen=True)
class Numbers:
    values: Floats
    """NaN for a gap."""
    unit: units.Unit | None
    """The unit written in the cells."""


def is_number(text: str) -> bool:
    return _match(text) is not None


def is_gap(text: str) -> bool:
    return text.casefold() in GAP_WORDS or not text.strip("-–—?.*/:_ ")


def decimal_mark(texts: Iterable[str]) -> str | None:
    """The decimal mark that these cells show, if those that show one agree."""
    matches = (match for text in texts if (match := _match(text)) and not match["exponent"])
    shown = {marks[0] for match in matches if len(marks := _possible_marks(match)) == 1}
    return shown.pop() if len(shown) == 1 else None


def parse_numbers(
    cells: Cells,
    lines: Integers,
    *,
    decimal: str | None = None,
    likely: str | None = None,
    missing: Iterable[str] = (),
) -> Numbers:
    """Read a column. `decimal` is the mark that the user named.

    A cell such as 1.234 follows the column's other cells; failing them, the `likely` mark; failing that, it is
    refused. A `likely` mark of "either" says that no value reaches a thousand.
    """
    missing = [tidy(word) for word in missing]
    matched = []
    for shape in by_shape(
        np.where(np.isin(cells, [word.encode() for word in missing]), b"", cells) if missing else cells
    ):
        if match := _match(shape.example):
            matched.append((shape, match, _marks_of(shape, match)))
        elif not is_gap(shape.example):
            raise ChoiceError(
                "missing",
                f"line {lines[shape.rows[0]]}: {quoted(cells[shape.rows[0]])} is not a number; correct it, or "
                "name it as a mark for a missing value",
                [shape.example],
            )
    shown = {marks for _, match, marks in matched if len(marks) == 1 and not match["exponent"]}
    if likely != "either" and any(re.fullmatch(r"[1-9]\d\d", match["body"]) for _, match, _ in matched):
        # Beside a bare 950, cells that all look like 1.234 may well be thousands, whatever other columns use.
        written_marks = {mark for _, match, _ in matched for mark in re.findall("[.,]", match["body"])}
        likely = None if likely in written_marks else likely
    values = np.full(cells.size, np.nan)
    for shape, match, marks in matched:
        where = f"line {lines[shape.rows[0]]}: {shape.example!r}"
        if decimal and decimal not in marks and not match["exponent"]:
            raise InputError(f"{where} is not a number with {decimal!r} as its decimal mark")
        if len(marks) > 1 and (written := re.search("[.,]", match["body"])):
            settled = decimal or (next(iter(shown)) if len(shown) == 1 else likely)
            if settled is None or (len(shown) > 1 and not decimal and likely != "either"):
                raise ChoiceError("decimal", f"{where} may have a decimal or a thousands mark", MARKS)
            marks = written[0] if likely == "either" and not decimal else settled
        values[shape.rows] = _values(shape, match, marks[0])
    codes = [float(word.replace(",", ".")) for word in missing if re.fullmatch(r"-?\d+([.,]\d+)?", word)]
    values[np.isin(values, codes)] = np.nan
    if (huge := np.abs(values) > _LARGEST_FILL_VALUE).any():
        raise InputError(f"line {lines[huge.argmax()]}: {quoted(cells[huge.argmax()])} is too large a number")
    return Numbers(values, _unit_in_cells(matched, lines))


def _match(text: str) -> re.Match[str] | None:
    match = _NUMBER.fullmatch(text) if len(text) < 80 else None
    if not match or not _possible_marks(match):
        return None
    if sum(bool(match[sign]) for sign in ("open", "sign", "late_sign", "trailing_sign")) > 1:
        return None
    return (
        match if all(units.is_unit(affix) for affix in (match["before"], match["after"]) if affix) else None
    )


def _possible_marks(match: re.Match[str]) -> str:
    if match["exponent"]:
        return "".join(mark for mark in ".," if re.fullmatch(rf"\d*[{mark}]?\d*", match["body"]))
    return "".join(mark for mark, layout in _LAYOUTS.items() if layout.fullmatch(match["body"]))


def _marks_of(shape: Shape, match: re.Match[str]) -> str:
    """As `_possible_marks`, but one 0.123 among cells like 1.234 shows that the mark is decimal."""
    marks, written = _possible_marks(match), re.search("[.,]", match["body"])
    leading = shape.characters[:, shape.positions(match, "body")[0]]
    return written[0] if len(marks) > 1 and written and (leading == ord("0")).any() else marks


def _values(shape: Shape, match: re.Match[str], mark: str) -> Floats:
    example = shape.example.encode()
    kept = [
        place for place in shape.positions(match, "body") if example[place] in f"0123456789{mark}".encode()
    ]
    if match["exponent"]:
        kept += shape.positions(match, "exponent")
    if match["exponent"] or len(kept) > 15:
        digits = np.ascontiguousarray(shape.characters[:, kept])
        digits[:, [example[place] == ord(",") for place in kept]] = ord(".")
        with np.errstate(all="ignore"):
            values = digits.view(f"S{len(kept)}").ravel().astype(np.float64)
    else:  # Both the integer and the power of ten are exact, so their ratio is correctly rounded.
        whole = shape.digits([place for place in kept if example[place] != ord(mark)], np.int64)
        values = whole / 10.0 ** sum(map(str.isdigit, match["body"].partition(mark)[2]))
    negative = (
        match["open"] or match["late_sign"] or match["trailing_sign"] or match["sign"] not in (None, "+")
    )
    return 0.0 - values if negative else values


def _unit_in_cells(matched: list[tuple[Shape, re.Match[str], str]], lines: Integers) -> units.Unit | None:
    found: units.Unit | None = None
    for shape, match, _ in matched:
        unit = units.find_unit(match["after"] or match["before"] or "")
        if found and unit and unit != found:
            raise InputError(
                f"line {lines[shape.rows[0]]}: {shape.example!r} is not in {found.name}, as earlier values are"
            )
        found = found or unit
    return found
