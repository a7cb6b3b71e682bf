"""Reading and rewriting formulas, with seeded fuzzing."""

import random

import pytest
from hypothesis import given, settings, strategies as st
from openpyxl.formula.translate import Translator

from xl_addin.headless.prefixes import calls_add_in, without_prefixes
from xl_addin.spreadsheet.formulas.rewriting import (
    canonical,
    links_in,
    moved,
    with_links_renumbered,
    with_plain_ranges,
)
from xl_addin.spreadsheet.formulas.tokens import FormulaError, tokens_of
from xl_addin.spreadsheet.formulas.tree import parse

PREFIXES = ["[1]!", "_xll.", "_xludf.", "windcore.xlam!", r"'C:\a (b)\O''Neil, [x].xlam'!"]
DECOYS = [
    *('"[1]!SCALED(A1#,"', '"say ""B2"")"', '"_xlfn.ANCHORARRAY(A1)"', "'[x](,''#'!$C$3", "'SCALED('!$A$1"),
    *(
        "1.5E+10",
        "{1,-2;3,4}",
        "#N/A",
        "TRUE",
        "rate_1",
        "SCALED_",
        "Sales[[#This Row],[A1]]",
        "Été!$A:$B",
        "XFE1",
    ),
]


def formulas(seed, leaf):
    """A formula as a list of pieces. `leaf` gives the pieces that a test varies, as tuples."""
    draw = random.Random(seed)

    def expression(depth):
        kind = draw.randrange(5) if depth else draw.randrange(2)
        if kind < 2:
            return leaf(draw) if kind else [draw.choice(DECOYS)]
        if kind == 2:
            return [*expression(depth - 1), draw.choice(["+", " & ", "<=", "*\n-"]), *expression(depth - 1)]
        skipped = draw.choice([",", ",,", ", "])
        return [
            draw.choice(["SUM(", "LOG10(", "_xll.THEIRS("]),
            *expression(depth - 1),
            skipped,
            *expression(depth - 1),
            ")",
        ]

    pieces = expression(4)
    return ["".join(piece if isinstance(piece, str) else piece[side] for piece in pieces) for side in (0, 1)]


def test_prefixes_go_and_nothing_else_does():
    def call(draw):
        before, after = draw.choice([("", ""), ("@", ""), ("_xlfn.SINGLE(", ")")])
        return [
            (f"{before}{draw.choice(PREFIXES)}Scaled(", "SCALED("),
            draw.choice(DECOYS),
            (f"){after}", ")"),
        ]

    for seed in range(300):
        stored, bare = formulas(seed, call)
        assert without_prefixes(stored) == bare and without_prefixes(f"={bare}") == f"={bare}"
        assert calls_add_in(stored) == (stored != bare)
        parse(stored)


def test_spills_become_ranges_and_nothing_else_changes():
    spills = ["_xlfn.ANCHORARRAY('a (b'!$B$5)", "B5#", "table_1#", "_xlfn.anchorarray(INDEX(A1:B2,1,1))"]
    ranges = {spill: f"X!A1:B{row}" for row, spill in enumerate(spills, start=2)}
    for seed in range(300):
        stored, plain = formulas(seed, lambda draw: [draw.choice(list(ranges.items()))])
        assert with_plain_ranges(stored, ranges.__getitem__) == plain


def test_a_formula_moves_as_openpyxl_moves_its_references():
    def reference(draw):
        cells = draw.choice(
            ["C3", "$C3", "C$3", "$C$3", "Z9:AA$10", "C:D", "$C:D", "3:$4", "Data!C3:D4", "'A 1'!C3"]
        )
        return [(cells, Translator(f"={cells}", "E5").translate_formula("G4")[1:])]

    for seed in range(300):
        here, there = formulas(seed, reference)
        assert moved(here, -1, 2) == there and moved(there, 1, -2) == here


def test_links_are_found_and_renumbered():
    links = [
        ("[2]Prices!A1", "[1]Prices!A1"),
        ("'[3]My prices'!A1", "'[2]My prices'!A1"),
        ("[2]!rate", "[1]!rate"),
    ]
    for seed in range(200):
        before, after = formulas(seed, lambda draw: [draw.choice(links)])
        assert with_links_renumbered(before, {2: 1, 3: 2}) == after
        assert links_in(before) == {number for number in (2, 3) if f"[{number}]" in before}


@settings(max_examples=400)
@given(
    st.lists(
        st.sampled_from([*"\"'![](){},;:#$@ -%.\\é0", "A1", "A", "SCALED(", "_xlfn.SINGLE(", "#REF!", "1E"])
    )
)
def test_any_text_is_read_or_refused_and_never_damaged(pieces):
    text = "".join(pieces)
    if "SCALED" not in text:
        assert without_prefixes(text) == text
    assert without_prefixes(without_prefixes(text)).count("SCALED") == text.count("SCALED")
    canonical(moved(text, 1, 1))
    try:
        assert "".join(token.text for token in tokens_of(text)) == text
        with_plain_ranges(text, str)
        parse(text)
    except FormulaError:
        pass


@pytest.mark.parametrize("piece", ["'", "[", "[[", "a.", '"', "a:", "['", "A1:"])
def test_hostile_text_is_refused(piece):
    with pytest.raises(FormulaError):
        parse(piece * (30_000 // len(piece)) + piece[0] + "(")


def test_spellings_of_one_formula_agree_and_of_two_do_not():
    assert canonical("if( 'Data'!$A:$A > 1.50 ,TRUE(), \"a\")") == canonical(
        'IF(Data!A1:A1048576>1.5,TRUE,"a")'
    )
    others = [
        "A1+1",
        "A2+1",
        "A1-1",
        "A1+1.0000001",
        "Data!A1+1",
        'A1&"a"',
        'A1&"A"',
        'A1&"TRUE()"',
        'A1&"TRUE"',
    ]
    assert len(set(map(canonical, others))) == len(others)
