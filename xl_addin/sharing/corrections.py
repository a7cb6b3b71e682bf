"""The results that were corrected after a release, so that `verify` can say why one of its copies differs."""

from __future__ import annotations

from typing import NamedTuple

CORRECTED = "A corrected result"
"""Where `verify` files such a difference."""


class Correction(NamedTuple):
    """`release` gave the old result, through these worksheet functions. `what` is a clause, as users read it.

    With an `input`, it explains only a workbook that holds that text in a cell, and then through any function.
    """

    release: str
    functions: tuple[str, ...]
    what: str
    input: str = ""


CORRECTIONS: list[Correction] = [
    # docs/formats.md tells users of each.
    Correction(
        "0.1.0",
        (),
        "the curve 2023NREL_Bespoke_6MW_170 has its true speeds",
        input="2023NREL_Bespoke_6MW_170",
    ),
    Correction("0.1.0", (), "a daily model with an MA part is fitted to convergence", input="arma"),
    Correction(
        "0.1.0",
        (
            "FINANCE_MODEL",
            "FINANCE_TARGET_PRICE",
            "HEDGE_COMPARISON",
            "HEDGE_LAWS",
            "HEDGE_BREACHES",
            "CHEAPEST_HEDGE",
        ),
        "accrued debt service is held back, the DSCR covers all the interest due, and no output is sold twice",
    ),
    Correction("0.1.0", ("PREMIUM_BOOTSTRAP",), "the bootstrap now interpolates, within 0.01 points"),
    Correction("0.2.0", ("CHEAPEST_HEDGE",), "the search no longer passes over a slightly cheaper hedge"),
]
