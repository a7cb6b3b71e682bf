"""Excel's functions. Each takes its arguments as `signatures` describes them.

One of the `VERSIONS` takes the evaluator first. One of the `FORMULAS` takes single values only, with 0 for one that is
skipped, and its ValueError is #NUM!.
"""

from __future__ import annotations

from xl_addin.spreadsheet.calculation.library import (
    aggregates,
    arithmetic,
    arrays,
    cash_flows,
    criteria,
    dates,
    distributions,
    information,
    loans,
    lookups,
    matrices,
    references,
    statistics,
    text,
)

_WITH_RANGES = (
    aggregates,
    arrays,
    cash_flows,
    criteria,
    dates,
    information,
    lookups,
    matrices,
    references,
    statistics,
    text,
)
VERSIONS = {name: each for module in _WITH_RANGES for name, each in module.VERSIONS.items()}
FORMULAS = arithmetic.FORMULAS | distributions.FORMULAS | loans.FORMULAS | text.FORMULAS
