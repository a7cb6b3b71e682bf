"""The bank study: the finance template's hedges at one debt and at one risk, and the cheapest of each contract."""

from __future__ import annotations

from collections.abc import Mapping

from windcore import DEFAULT_SEED, checks
from windcore.bankability.choices import AS_PLANNED
from windcore.bankability.comparison import GAINS, MAX_WORK
from windcore.bankability.tables import breach_table, comparison_table, law_table
from windcore.finance.project import MAX_LIFE
from windcore.finance.timeline import PERIODS
from workbooks import style
from workbooks.finance.hedge import COMPARISON_FORMATS, LABELS
from workbooks.finance.inputs import TABLES
from xl_addin.cells import Cell, Grid, to_cells
from xl_addin.commands.study import Figure, Report, Section, Study
from xl_addin.functions.bankability import comparison as bankability
from xl_addin.spreadsheet.reporting import Progress

FEWEST_PATHS = 10_000
CHEAPEST_FORMATS = {
    "Result": style.WORDS,
    "Covenant met": style.GENERAL,
    "Strike": style.ONE_PLACE,
    "Notional": "0%",
    "Commercial premium, points a year": style.TWO_PLACES,
    "Commercial premium, money a year": style.MONEY,
    "Expected cost, present value": style.MONEY,
    "Chance of a breach": style.PERCENT,
    "Chance of a breach, unhedged": style.PERCENT,
}
"""The rows of CHEAPEST_HEDGE, in order."""
_SIZINGS = {
    AS_PLANNED: ("At one debt", "Every case borrows the planned debt."),
    "carried": ("At one risk", "Each case borrows the most that leaves no breach at the stated confidence."),
    "sculpted": (
        "On the term sheet",
        "Each case borrows what the sizing tests allow, so both debt and risk differ.",
    ),
}
_DISTRIBUTIONS = (
    ("equity_irr", "Equity IRR", style.FINE_PERCENT),
    ("equity_npv", "Equity NPV", style.MONEY),
    ("minimum_dscr", "Minimum DSCR", style.MULTIPLE),
)


def _option(options: Grid, name: str) -> Cell:
    return next((row[1] for row in options if checks.key(str(row[0])) == name), None)


def _periods(settings: Grid) -> int:
    """The most that the model can have, which bounds the scenarios that fit the limits."""
    life = _option(settings, "life")
    step = PERIODS.get(str(_option(settings, "periods")).strip().lower(), 12)
    return (int(life) + 1 if isinstance(life, float) else MAX_LIFE) * 12 // step


def _compute(inputs: Mapping[str, Grid], progress: Progress) -> Report:
    index, project = inputs["data_hedge_index"], [inputs[name] for name in TABLES.split(",")]
    given, seed = (_option(inputs["in_hedge_options"], name) for name in ("paths", "seed"))
    most = MAX_WORK // (
        _periods(inputs["model_settings"]) * (1 + sum(any(row) for row in inputs["in_hedges"][1:]))
    )
    paths = max(min(FEWEST_PATHS, most), given if isinstance(given, float) else 0)
    # The first template had no such range, and its strikes are points.
    basis = _option(inputs.get("model_hedge_options", []), "strike_basis")

    def options(name: str, **changes: Cell) -> Grid:
        changes["paths"] = paths
        kept = (row for row in inputs[name] if checks.key(str(row[0])) not in changes)
        return [*kept, *([option, value] for option, value in changes.items())]

    progress("simulating the scenarios", 0)
    arguments = (index, inputs["in_hedges"], *project, options("in_hedge_options", strike_basis=basis))
    cases = bankability.hedge_breaches.apply(bankability.simulated_cases, *arguments)
    sections, gains = [], {}
    for number, (sizing, (title, note)) in enumerate(_SIZINGS.items()):
        progress(f"comparing the hedges {title.lower()}", number / 8)
        comparison = to_cells(comparison_table(cases, sizing), True)
        note = f"{note} From {paths:,.0f} scenarios."
        sections.append(Section(title, comparison, COMPARISON_FORMATS, note, labels=LABELS))
        gains[sizing] = comparison[-1].count(GAINS)
    names = list(map(str, comparison[0][1:]))
    breaches = Figure("line", "Chance of having breached the covenant", "Year", names, "Chance")
    by_year = to_cells(breach_table(cases))
    sections.append(
        Section(
            "Breaches by year, at one debt", by_year, dict.fromkeys(names, style.PERCENT), figure=breaches
        )
    )
    for measure, title, number_format in _DISTRIBUTIONS:
        progress(f"finding the distribution of the {title}", 0.4)
        law = to_cells(law_table(cases, measure), True)
        formats = {str(law[0][0]): style.PERCENT, **dict.fromkeys(names, number_format)}
        sections.append(
            Section(
                f"The distribution of the {title}, at one debt",
                law,
                formats,
                figure=Figure("curve", title, str(law[0][0]), names, title),
            )
        )

    for number, contract in enumerate(("put", "collar", "swap")):
        progress(f"searching for the cheapest {contract}", 0.5 + number / 6)
        header, (_, words), *figures = bankability.cheapest_hedge(
            index, contract, *project, options("in_hedge_search")
        )
        found = (row for row in figures if row[1] != "")
        sections.append(
            Section(f"The cheapest {contract}", [header, *found], CHEAPEST_FORMATS, str(words), labels=LABELS)
        )

    summary = (
        f"Hedges that bring more than they cost, out of {len(names) - 1}: {gains['carried']} at one risk of a breach, "
        f"{gains['sculpted']} on the term sheet."
    )
    return Report(summary, sections, DEFAULT_SEED if seed is None else int(float(str(seed))))


STUDY = Study(
    "bank",
    "Bank study",
    "Simulate the farm's life under each hedge, and find the cheapest that meets the covenant.",
    "finance",
    ["data_hedge_index", "in_hedges", "in_hedge_options", "in_hedge_search", *TABLES.split(",")],
    _compute,
    optional=["model_hedge_options"],
)
