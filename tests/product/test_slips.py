"""Every input of every template, left blank or typed 100 or 1,000 times too large or too small.

One template: pytest -m exhaustive tests/product/test_slips.py -k hedge
"""

import importlib
import random

import pytest

from tests.support.templates import fill, value
from workbooks import TEMPLATES
from workbooks.kit import Between, Book
from xl_addin.headless import FileWorkbook

each_template = pytest.mark.parametrize("template", TEMPLATES)
SLIPS = {"blank": None, "x100": 100, "/100": 0.01, "x1000": 1000, "/1000": 0.001}
HARMLESS = 0.02
"""A slip that passes in silence may move no headline result by more than this share."""


class Sweep:
    """A template with a name on the cells of each input, and the slips that its inputs' own tests miss."""

    def __init__(self, template, path):
        book = Book(template, path)
        importlib.import_module(f"workbooks.{template}").build(book)
        self.entries = {f"slip_{number}": entry for number, entry in enumerate(book.entries)}
        for name, entry in self.entries.items():
            book.define(name, entry.cells)
        book.close()
        assert book.omissions == []
        self.workbook = FileWorkbook(path)
        self.samples = {name: self.workbook.read(name) for name in self.entries}
        self.headlines = sorted(name for name in self.workbook.names() if name.startswith("out_"))
        self.sample_outcome = self._read()

    def cells(self, name, factor):
        """The input's cells after a slip. One that holds no number but 0 starts from the middle of its range."""
        entry, rows = self.entries[name], self.samples[name]
        header, rows = (
            rows[: bool(entry.in_use)],
            [list(row) for row in rows[bool(entry.in_use) :]] or [[None]],
        )
        if factor is None:
            rows[0][0] = None
            return header + rows
        if not any(isinstance(cell, float) and cell for row in rows for cell in row):
            middle = sum(entry.valid.usual) / 2 or entry.valid.usual[1] / 2
            rows[0][0] = float(round(middle)) if entry.valid.whole else middle
        return header + [[round(c * factor, 14) if isinstance(c, float) else c for c in row] for row in rows]

    def outcome(self, cells):
        """Whether anything fails, the sentences that fire, and the headline results."""
        fill(self.workbook, **(self.samples | cells))
        return self._read()

    def _read(self):
        has_failed = bool(self.workbook.recalculate()) or value(self.workbook, "check_master") == "FAILED"
        said = [sentence for (sentence,) in self.workbook.read("check_sentences") if sentence]
        return has_failed, said, {name: value(self.workbook, name) for name in self.headlines}

    def silent(self, slips):
        """An input's own test reads no other input, so one calculation tries a slip on all of them."""
        for slip in slips:
            factor = SLIPS[slip]
            cells = {
                name: self.cells(name, factor)
                for name, entry in self.entries.items()
                if _is_open_to(entry, factor)
            }
            # A blank in every column of a row would only empty it.
            batches = [list(cells)[::2], list(cells)[1::2]] if factor is None else [list(cells)]
            for batch in batches:
                _, said, _ = self.outcome({name: cells[name] for name in batch})
                titles = {name: self.entries[name].title for name in batch}
                yield from (
                    (name, slip) for name in batch if not any(s.startswith(titles[name]) for s in said)
                )

    def harm(self, name, slip):
        """What is wrong with the outcome of one slip, if anything."""
        entry, factor = self.entries[name], SLIPS[slip]
        has_failed, said, after = self.outcome({name: self.cells(name, factor)})
        if has_failed:
            return None
        start = self.cells(name, 1) if factor else self.samples[name]
        _, usual, before = self.sample_outcome if start == self.samples[name] else self.outcome({name: start})
        if any(part in sentence for sentence in set(said) - set(usual) for part in entry.label.split(": ")):
            return None
        moved = [
            f"{result} goes from {before[result]} to {after[result]}"
            for result in self.headlines
            if _has_moved(before[result], after[result])
        ]
        return f"{entry.title}, {slip}: no alert names it, and {moved[0]}" if moved else None


def _has_moved(before, after):
    return after != (pytest.approx(before, rel=HARMLESS, abs=1e-6) if isinstance(before, float) else before)


def _is_open_to(entry, factor):
    """Whether the slip is not one of the cases that the input declares plausible."""
    if factor is None:
        return not entry.blank
    return isinstance(entry.valid, Between) and not entry.valid.any_size


@pytest.mark.slow
@each_template
def test_a_seeded_slip_is_caught_or_harmless(template, tmp_path):
    sweep, draws = Sweep(template, tmp_path / "book.xlsx"), random.Random(template)
    silent = list(sweep.silent([draws.choice(list(SLIPS))]))
    assert not (silent and sweep.harm(*draws.choice(silent)))


@pytest.mark.exhaustive
@each_template
def test_every_slip_is_caught_or_harmless(template, tmp_path):
    sweep = Sweep(template, tmp_path / "book.xlsx")
    harms = [harm for slip in sweep.silent(SLIPS) if (harm := sweep.harm(*slip))]
    assert not harms, "\n".join(harms)
