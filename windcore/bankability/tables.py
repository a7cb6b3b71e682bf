"""The comparison as tables, a column for each case. A figure that a case does not have is None."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import pandas as pd

from windcore import checks
from windcore.bankability.choices import COMPARISONS, MEASURES
from windcore.bankability.comparison import Case, verdict
from windcore.checks import Floats

EXCEEDANCES = (0.99, 0.975, *(percent / 100 for percent in range(95, 0, -5)), 0.025, 0.01)


def comparison_table(cases: Sequence[Case], sizing: str = "both") -> pd.DataFrame:
    """Measure, then each case. A downside is the value reached in the lender's `confidence` of the scenarios.

    Args:
        cases: From `compare_hedges`.
        sizing: Every figure of a column is for one loan: the planned debt under "none", the most debt at one risk
            of a breach under "carried", the term sheet's under "sculpted". "both" gives the risks at the planned
            debt, then the debt and the gain under each of the other two, which are different loans.
    """
    sizing = checks.choice("sizing", sizing, COMPARISONS)
    columns = [
        _figures(case, cases[0]) if sizing == "both" else _one_loan(case, cases[0], sizing) for case in cases
    ]
    rows = [[measure, *(column[measure] for column in columns)] for measure in columns[0]]
    return pd.DataFrame(rows, columns=["Measure", *(case.name for case in cases)], dtype=object)


def _figures(case: Case, unhedged: Case) -> dict[str, float | str | None]:
    return {
        **_risks(case),
        **_sized(case, unhedged, "sculpted", "Debt sculpted at the P-level", "Target DSCR"),
        **_sized(case, unhedged, "carried", "Debt carried at the confidence", "Covenant"),
    }


def _one_loan(case: Case, unhedged: Case, sizing: str) -> dict[str, float | str | None]:
    capacity, geared = case.capacity(sizing), case.geared(sizing)
    judged = verdict(case, unhedged, sizing) if case.cover else None
    limit = "Covenant" if sizing == "carried" else "Target DSCR"
    return {
        "Senior debt": geared.lives.plan.funding.debt,
        "Debt limited by": ("Gearing cap" if capacity.capped else limit) if capacity else "As planned",
        **_risks(geared),
        "Net gain in equity NPV": judged.net_gain if judged else None,
        "Standard error of the gain": judged.standard_error if judged else None,
        "Verdict": judged.words if judged else None,
    }


def _risks(case: Case) -> dict[str, float | str | None]:
    cover, lives, has_debt = case.cover, case.lives, case.minimum_dscr is not None
    uncovered = max(lives.loan_years - (cover.years if cover else 0), 0)
    after_cover = lives.plan.timeline.elapsed > 12 * cover.years if cover and uncovered else None

    def median(values: Floats | None) -> float | None:
        return None if values is None else float(np.median(values))

    def downside(values: Floats | None) -> float | None:
        return None if values is None else case.lender.downside(values)

    return {
        "Commercial premium, points a year": cover.premium if cover else None,
        "Commercial premium, money a year": cover.yearly_premium if cover else None,
        "Expected cost, present value": cover.expected_cost if cover else None,
        "Equity IRR, median": median(case.equity_irr),
        "Equity IRR, downside": downside(case.equity_irr),
        "Equity NPV, mean": float(case.equity_npv.mean()),
        "Equity NPV, downside": downside(case.equity_npv),
        "Minimum DSCR, median": median(case.minimum_dscr),
        "Minimum DSCR, downside": downside(case.minimum_dscr),
        "Chance of a covenant breach": case.breach_chance if has_debt else None,
        "Standard error of that chance": lives.share_error(case.breach_chance) if has_debt else None,
        "Cover": _cover_words(cover.years, uncovered, has_debt) if cover else None,
        "Chance of a breach after it ends": (
            None if after_cover is None else float(case.breaches[:, after_cover].any(axis=1).mean())
        ),
    }


def _sized(case: Case, unhedged: Case, sizing: str, title: str, limit: str) -> dict[str, float | str | None]:
    capacity, base = case.capacity(sizing), unhedged.capacity(sizing)
    judged = verdict(case, unhedged, sizing) if case.cover else None
    figures = {
        "standard error": capacity.standard_error if capacity else None,
        "limited by": ("Gearing cap" if capacity.capped else limit) if capacity else None,
        "extra debt from the hedge": capacity.debt - base.debt if judged and capacity and base else None,
        "net gain in equity NPV": judged.net_gain if judged else None,
        "standard error of the gain": judged.standard_error if judged else None,
        "verdict": judged.words if judged else None,
    }
    return {
        title: capacity.debt if capacity else None,
        **{f"{sizing.capitalize()}: {name}": value for name, value in figures.items()},
    }


def _cover_words(years: int, uncovered: float, has_debt: bool) -> str:
    if uncovered:
        return f"Ends {uncovered:.3g} year{'s' * (uncovered != 1)} before the loan"
    return "Lasts as long as the loan" if has_debt else f"{years} year{'s' * (years > 1)}; there is no loan"


def law_table(cases: Sequence[Case], measure: str = "minimum_dscr") -> pd.DataFrame:
    """Exceeded with probability, then each case's value of one of `MEASURES` at that probability.

    Args:
        cases: From `compare_hedges`.
        measure: "equity_irr", "equity_npv" or "minimum_dscr".
    """
    measure = checks.choice("measure", measure, MEASURES)
    laws = [getattr(case, measure) for case in cases]
    columns = [
        [None] * len(EXCEEDANCES) if law is None else np.quantile(law, 1 - np.array(EXCEEDANCES))
        for law in laws
    ]
    rows = list(zip(EXCEEDANCES, *columns, strict=True))
    return pd.DataFrame(
        rows, columns=["Exceeded with probability", *(case.name for case in cases)], dtype=object
    )


def breach_table(cases: Sequence[Case]) -> pd.DataFrame:
    """Year, then each case's chance of having breached the covenant by the end of it, with the planned debt.

    Args:
        cases: From `compare_hedges`.
    """
    lives = cases[0].lives
    timeline = lives.plan.timeline
    shown = timeline.fractions > 0
    if lives.loan_years:
        shown &= np.append(0, timeline.elapsed[:-1]) < 12 * lives.loan_years
    shown &= np.append(np.diff(timeline.years * shown) != 0, True)
    chances = [np.logical_or.accumulate(case.breaches, axis=1).mean(axis=0)[shown] for case in cases]
    rows = list(zip(timeline.years[shown], *chances, strict=True))
    return pd.DataFrame(rows, columns=["Year", *(case.name for case in cases)])
