import pytest

from xl_addin.cells import to_cells
from xl_addin.commands.studies import bankability as study
from xl_addin.functions import all_samples
from xl_addin.functions.finance.project import FARM


def test_the_study_reports_the_comparison_the_distributions_and_the_cheapest_hedges(monkeypatch):
    monkeypatch.setattr(study, "FEWEST_PATHS", 300)
    samples = {sample.name: sample.make for sample in all_samples()}
    tables = [to_cells(samples[name]()) for name in FARM.split(", ")]
    options = [["Paths", 100.0], ["Seed", 7.0], ["Strikes", 92.0]]
    hedges = [["Contract", "Strike", "Years"], ["put", 92, None], ["swap", None, 3]]
    cells = [[[91], [100], [109]], hedges, options[:2], options, *tables]

    report = study.STUDY.compute(dict(zip(study.STUDY.inputs, cells, strict=True)), lambda *_: None)

    sections = {section.heading: section for section in report.sections}
    comparison = {row[0]: row[1:] for row in report.sections[0].table}
    assert report.seed == 7
    assert "out of 2: 1 at one risk of a breach, 0 on the term sheet" in report.summary
    assert "300 scenarios" in report.sections[0].note
    median = next(
        row[1:] for row in sections["The distribution of the Equity IRR, at one debt"].table if row[0] == 0.5
    )
    assert median == pytest.approx(comparison["Equity IRR, median"])
    assert sections["The cheapest put"].note.startswith("Put 92 on ")
    for section in report.sections:
        assert section.figure is None or {section.figure.x, *section.figure.y} <= set(section.table[0])
