"""The results that were corrected after a release, so that `verify` can say why one of its copies differs."""

from __future__ import annotations

from typing import NamedTuple

CORRECTED = "A corrected result"
"""Where `verify` files such a difference."""


class Correction(NamedTuple):
    """`release` gave the old result, through these worksheet functions. `what` is a clause, as users read it."""

    release: str
    functions: tuple[str, ...]
    what: str


CORRECTIONS: list[Correction] = [
    # docs/formats.md tells users of each.
]
