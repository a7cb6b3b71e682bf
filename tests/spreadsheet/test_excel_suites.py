"""Workbooks saved by Excel: each formula equals Excel's stored value, or is named as not calculable."""

import random

import pytest

from xl_addin.headless.add_in import AddInCalls
from xl_addin.spreadsheet.calculation.run import Calculation
from xl_addin.spreadsheet.calculation.stored import Trust, is_near
from xl_addin.spreadsheet.xlsx.document import Document

SEARCHES = ("IRR(", "RATE(", "YIELD(")
"""Excel ends its search for a rate at about 1e-7."""


def one_at_a_time(path):
    """The silent differences when each formula reads Excel's own values, and the formulas that are named."""
    document = Document.load(path)
    found = Calculation(document, AddInCalls(), trust=Trust(excels=document.formulas(), holds_volatile=True))
    return list(found.disputed.values()), found.unchecked


def all_recalculated(path):
    found = Calculation(Document.load(path), AddInCalls(), trust=Trust(stored=False))

    def with_dependents(places):
        return places | found.resting_on(cell for each in places for cell in found.cells_of(each))

    named, volatile = found.unknown_errors.keys() & found.formulas, with_dependents(found.volatile)
    searched = with_dependents(
        {place for place, each in found.formulas.items() if any(name in each.text for name in SEARCHES)}
    )
    wrong = []
    for place in found.stored.keys() - named - volatile:
        excels, ours = found.stored[place].by_cell, found.cells_of(place)
        tolerance = (1e-6, 1e-4) if place in searched else (1e-9, 1e-14)
        wrong += [
            (cell, excels.get(cell), ours.get(cell))
            for cell in excels | ours
            if not is_near(ours.get(cell), excels.get(cell), *tolerance)
        ]
    return wrong, named


def differences(compare, paths):
    return {path.name: wrong[:5] for path in paths if (wrong := compare(path)[0])}


@pytest.fixture
def suites(shared_data):
    """Less the longest, which holds 40,000 calls of two functions that are not calculated."""
    paths = sorted((shared_data / "excel" / "functions").glob("*.xlsx"))
    assert len(paths) > 200
    return [path for path in paths if "ARABIC_ROMAN" not in path.name]


both_ways = pytest.mark.parametrize("compare", [one_at_a_time, all_recalculated])


@both_ways
def test_a_sample_of_the_suites_equals_excel(suites, compare):
    assert not differences(compare, random.Random(16).sample(suites, 25))


@pytest.mark.slow
@both_ways
def test_every_suite_equals_excel(suites, compare):
    assert not differences(compare, suites)


@both_ways
def test_what_financial_models_use_is_calculated_and_not_just_named(shared_data, suites, compare):
    common = (
        "_NPV",
        "_PMT",
        "_IPMT_PPMT",
        "_DB_DDB",
        "_SUMIFS",
        "_COUNTIFS",
        "_YEARFRAC",
        "_ROUND",
        "_NORM_DIST",
    )
    paths = [path for path in suites if path.stem.endswith(common)]
    assert len(paths) == len(common)
    for path in (shared_data / "excel" / "nrel_reopt_cash_flow.xlsx", *paths):
        wrong, named = compare(path)
        assert not wrong, path.name
        assert not named, path.name
