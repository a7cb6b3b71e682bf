"""The bank study: the finance template's hedges on more lives, with every law and the cheapest of each contract."""

from __future__ import annotations

from collections.abc import Mapping

from windcore import DEFAULT_SEED, checks
from windcore.bankability.comparison import GAINS
from workbooks import style
from workbooks.finance.hedge import CHEAPEST_FORMATS, COMPARISON_FORMATS
from workbooks.finance.inputs import TABLES
from xl_addin.cells import Cell, Grid
from xl_addin.commands.study import Figure, Report, Section, Study
from xl_addin.functions.bankability import comparison as bankability
from xl_addin.spreadsheet.reporting import Progress

FEWEST_PATHS = 10_000
_LAWS = (
    ("equity_irr", "Equity IRR", style.FINE_PERCENT),
    ("equity_npv", "Equity NPV", style.MONEY),
    ("minimum_dscr", "Minimum DSCR", style.MULTIPLE),
)


def _option(options: Grid, name: str) -> Cell:
    return next((row[1] for row in options if checks.key(str(row[0])) == name), None)


def _with_paths(options: Grid, paths: float) -> Grid:
    return [*(row for row in options if checks.key(str(row[0])) != "paths"), ["paths", paths]]


def _compute(inputs: Mapping[str, Grid], progress: Progress) -> Report:
    index, project = inputs["data_hedge_index"], [inputs[name] for name in TABLES.split(",")]
    given, seed = (_option(inputs["in_hedge_options"], name) for name in ("paths", "seed"))
    paths = max(FEWEST_PATHS, given if isinstance(given, float) else 0)
    arguments = (index, inputs["in_hedges"], *project, _with_paths(inputs["in_hedge_options"], paths))

    progress("comparing the hedges", 0.05)
    comparison = bankability.hedge_comparison(*arguments)
    names = list(map(str, comparison[0][1:]))
    breaches = Figure("line", "Chance of having breached the covenant", "Year", names, "Chance")
    sections = [
        Section(
            "Unhedged, and under each hedge",
            comparison,
            COMPARISON_FORMATS,
            f"From {paths:,.0f} simulated lives.",
        ),
        Section(
            "Breaches by year",
            bankability.hedge_breaches(*arguments),
            dict.fromkeys(names, style.PERCENT),
            figure=breaches,
        ),
    ]
    for measure, title, number_format in _LAWS:
        progress(f"finding the law of the {title}", 0.4)
        law = bankability.hedge_laws(measure, *arguments)
        formats = {str(law[0][0]): style.PERCENT, **dict.fromkeys(names, number_format)}
        sections.append(
            Section(
                f"The law of the {title}",
                law,
                formats,
                figure=Figure("curve", title, str(law[0][0]), names, title),
            )
        )

    for number, contract in enumerate(("put", "collar", "swap")):
        progress(f"searching for the cheapest {contract}", 0.5 + number / 6)
        header, (_, words), *figures = bankability.cheapest_hedge(
            index, contract, *project, _with_paths(inputs["in_hedge_search"], paths)
        )
        sections.append(Section(f"The cheapest {contract}", [header, *figures], CHEAPEST_FORMATS, str(words)))

    rows = {row[0]: row[2:] for row in comparison}
    sculpted, carried = (rows[f"{sizing}: verdict"].count(GAINS) for sizing in ("Sculpted", "Carried"))
    summary = (
        f"Hedges that bring more than they cost, out of {len(names) - 1}: {sculpted} with the debt sculpted at the "
        f"P-level, {carried} with the debt carried at the confidence."
    )
    return Report(summary, sections, DEFAULT_SEED if seed is None else int(float(str(seed))))


STUDY = Study(
    "bank",
    "Bank study",
    "Simulate the farm's life under each hedge, and find the cheapest that meets the covenant.",
    "finance",
    ["data_hedge_index", "in_hedges", "in_hedge_options", "in_hedge_search", *TABLES.split(",")],
    _compute,
)
