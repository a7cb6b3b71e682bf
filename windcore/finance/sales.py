"""What the output earns, by line of revenue (EMD 2013, 6.2.4). No MWh is sold twice."""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from typing import Any

import numpy as np

from windcore.checks import Floats
from windcore.errors import InputError
from windcore.finance.fields import each_period, padded, too_short
from windcore.finance.project import Project

LINES = {
    "fixed price": "fixed_price_sales",
    "contract for difference": "difference_sales",
    "merchant": "merchant_sales",
    "supplement": "supplements",
    None: "other_sales",
}
"""The line of the accounts for each kind of price."""
_COMPARABLE = 0.5
"""Of two rows with no kind, one that pays under this share of the other is surely a supplement."""


def sales_lines(project: Project, production: Floats) -> dict[str, Floats]:
    """Each of `LINES`, their sum in `sales`, the untaxed part of it in `exempt`, and production `credits`."""
    lines: dict[str, Any] = dict.fromkeys([*LINES.values(), "exempt", "credits"], np.zeros(1))
    for position, kind, share in shares_sold(project, production):
        earned = production * (share * _earned_per_mwh(project, position, np.atleast_2d(share).any(axis=0)))
        name = "credits" if kind == "credit" else LINES[kind]
        lines[name] = lines[name] + earned
        if not project.prices[position].taxable and kind != "credit":
            lines["exempt"] = lines["exempt"] + earned
    return lines | {"sales": sum((lines[name] for name in LINES.values()), np.zeros(production.shape[1]))}


def shares_sold(project: Project, production: Floats) -> Iterator[tuple[int, str | None, Floats]]:
    """Each row's position, its kind, and the share of each period's output that it is paid on."""
    kinds, unsold = price_kinds(project), np.ones(1)
    for position in sorted(range(len(kinds)), key=lambda position: kinds[position] == "merchant"):
        row, kind, share = project.prices[position], kinds[position], _share(project, position, production)
        if kind == "merchant":
            share = np.minimum(share, unsold)
        if kind in ("fixed price", "contract for difference", "merchant"):
            if (over := share > unsold + 1e-9).any():
                year = project.timeline.years[np.atleast_2d(over).any(axis=0).argmax()]
                problem = f"with the contracts above, it sells more than all the output in {year}"
                raise row.error("prices", position, f"{problem}. A payment on top of a price is a supplement")
            unsold = np.maximum(unsold - share, 0)
        yield position, kind, share


def price_kinds(project: Project) -> list[str | None]:
    """Each row's kind. Of two rivals with none, one that starts during the other and outlasts it takes over from it."""
    kinds = [row.kind for row in project.prices]
    for pair in rivals(project):
        for first, second in (pair, pair[::-1]):
            earlier, later = (np.flatnonzero(paid_share(project, position)) for position in (first, second))
            if kinds[second] is None and earlier[0] < later[0] and earlier[-1] < later[-1]:
                kinds[first], kinds[second] = kinds[first] or "fixed price", "merchant"
    return kinds


def rivals(project: Project) -> list[tuple[int, int]]:
    """The pairs of rows that look like two prices for the same output, one of them or both having no kind."""
    rows, found = project.prices, []
    sellers = [
        at for at, row in enumerate(rows) if row.kind not in ("supplement", "credit") and not row.hours
    ]
    if all(rows[at].kind for at in sellers):
        return []
    shares = {at: paid_share(project, at) for at in sellers}
    prices = {at: _price(project, at, shares[at] > 0) for at in sellers}
    for one, other in itertools.combinations(sellers, 2):
        both = shares[one] + shares[other] > 1 + 1e-9
        if both.any() and not (rows[one].kind and rows[other].kind):
            low, high = sorted(float(prices[at][both].mean()) for at in (one, other))
            if low > _COMPARABLE * high > 0:
                found.append((one, other))
    return found


def paid_share(project: Project, position: int) -> Floats:
    """The share of each period's output that a row is for, by its share, years and term."""
    row, timeline = project.prices[position], project.timeline
    last = timeline.year_count if row.last_year is None else row.last_year
    share = row.share * (
        (timeline.numbers >= row.first_year) & (timeline.numbers <= last) & (timeline.months > 0)
    )
    if row.starts_after or row.term:
        output, begin = project.energy.monthly(timeline), 12 * row.starts_after
        months, end = np.arange(output.size), begin + 12 * (row.term or project.life)
        inside = np.clip(np.minimum(months + 1, end) - np.maximum(months, begin), 0, 1)
        share = share * timeline.by_period(output * inside) / np.maximum(timeline.by_period(output), 1e-300)
    return share.astype(np.float64)


def mean_price(project: Project, position: int) -> float:
    """A row's price per MWh over the periods that it is for, or 0 if there are none."""
    paid = paid_share(project, position) > 0
    return float(_price(project, position, paid)[paid].sum() / max(paid.sum(), 1))


def _share(project: Project, position: int, production: Floats) -> Floats:
    row, share = project.prices[position], paid_share(project, position)
    if row.hours is None:
        return share
    left = row.hours * project.capacity_kw / 1000 - (np.cumsum(production, axis=-1) - production)
    return np.minimum(share, row.share * np.clip(left, 0, production) / np.maximum(production, 1e-300))


def _price(project: Project, position: int, paid: Any) -> Floats:
    row, timeline = project.prices[position], project.timeline
    if row.table is None:
        return (row.price or 0) * project.index(None if row.profile == "inflation" else row.growth)
    if len(row.table) <= (last := timeline.numbers[paid].max(initial=0)):
        raise row.error("prices", position, too_short(row.table, last + 1))
    return padded(row.table, timeline.year_count)[timeline.numbers]


def _rate(project: Project, position: int, name: str, default: float) -> Floats:
    row = project.prices[position]
    try:
        return each_period(
            name, default if getattr(row, name) is None else getattr(row, name), project.timeline.numbers
        )
    except InputError as error:
        raise row.error("prices", position, str(error)) from None


def _earned_per_mwh(project: Project, position: int, paid: Any) -> Floats:
    """Under a contract for difference at the strike K, with the share n of output made at negative prices:

    against each hour's price    K (1 - n), the farm earning nothing in those hours
    against a mean price R       M + (K - R) (1 - n), where M is the price captured
    """
    row, price = project.prices[position], _price(project, position, paid)
    if row.kind != "contract for difference":
        return price * _rate(project, position, "capture", 1)
    supported = 1 - _rate(project, position, "negative_share", 0)
    if row.reference in (None, "hourly"):
        return price * supported
    markets = [at for at, each in enumerate(project.prices) if each.kind == "merchant"]
    if not markets:
        raise row.error(
            "prices", position, f"the reference {row.reference!r} needs a merchant row for the market price"
        )
    in_force = np.argmax([paid_share(project, at) > 0 for at in markets], axis=0)  # The first, if none is.
    baseload, captured = np.zeros((2, in_force.size))
    for number, at in enumerate(markets):
        market = _price(project, at, paid & (in_force == number)) * (in_force == number)
        baseload, captured = baseload + market, captured + market * _rate(project, at, "capture", 1)
    return captured + (price - (baseload if row.reference == "baseload" else captured)) * supported
