"""The numbers that providers write, with either sign, in place of a missing value."""

from __future__ import annotations

from windcore.checks import Floats

LOW_CODES = (99.0, 99.9, 99.99)
HIGH_CODES = (999.0, 999.9, 9999.0, 9999.9, 99999.0, 999999.0)
LOGGER_CODES = (999.99, 9999.99, 99999.9, 8888.0, 32767.0, 32768.0)
"""Rarer ones, which are looked for in files only."""


def stands_alone(highest: float, values: Floats) -> bool:
    """Whether no other value comes within a tenth of the highest. A real peak has neighbours; a code has none."""
    return not ((values > 0.9 * highest) & (values < highest)).any()
