"""What a reader should know of a case that computes, in words."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from windcore.finance.model import Results
from windcore.finance.sales import price_kinds, rivals, shares_sold
from windcore.finance.slips import slips


def finance_alerts(results: Results) -> list[str]:
    """A sentence for each thing that is wrong with the first scenario, with what to do about it.

    Args:
        results: The accounts, from `run_model`.
    """
    return [
        sentence[:255]
        for sentence in (*faults(results), *slips(results.plan), *_unsold(results), *_strains(results))
    ]


def _when(results: Results, line: np.ndarray) -> str:
    """The years in which a line is not nothing, or no text."""
    years = np.unique(results.plan.timeline.years[line[0] > 1e-9 * results.plan.funding.uses]).tolist()
    return f"{len(years)} years from {years[0]}" if len(years) > 3 else ", ".join(map(str, years))


def faults(results: Results) -> Iterator[str]:
    """The alerts that put the headline figures in doubt."""
    project, funding = results.plan.project, results.plan.funding
    kinds = price_kinds(project)
    for pair in rivals(project):
        one, other = (repr(project.prices[at].name) for at in pair)
        if all(kinds[at] for at in pair):
            yield f"{one} and {other} overlap, and are taken to share the output. Give each a kind to be sure."
        else:
            yield f"{one} and {other} are both paid on the same output. Give each a kind: a price, or a supplement."
    if years := _when(results, results.lines["unpaid_interest"]):
        yield f"Interest goes unpaid in {years}, and is added to the loan. Save for large costs, or borrow less."
    if (gearing := funding.debt / funding.uses) > (cap := project.financing.gearing_cap) + 1e-9:
        yield f"The senior debt is {gearing:.1%} of the funds raised, over the gearing cap of {cap:.1%}. Borrow less."


def _unsold(results: Results) -> Iterator[str]:
    project, sold = results.plan.project, np.zeros((1, 1))
    output = project.production()[None]
    markets = 0
    for position, kind, share in shares_sold(project, output):
        markets += kind == "merchant"
        if not (share * output).any() and (
            kind != "merchant" or markets > 1
        ):  # The first may be a reference.
            yield f"{project.prices[position].name!r} is paid on no output. Check its share, years and term."
        sold = sold + share * (kind not in ("supplement", "credit"))
    if years := _when(results, results.plan.funding.uses * (sold < 1 - 1e-6) * (output > 0)):
        yield f"Some output has no buyer in {years}, and earns no price. Add a merchant row, or raise a share."


def _strains(results: Results) -> Iterator[str]:
    funding, lines = results.plan.funding, results.lines
    if years := _when(results, funding.uses * results.breaches()):
        yield f"The DSCR is under the covenant of {funding.terms.covenant_dscr:.2f} in {years}. Borrow less."
    if years := _when(results, funding.uses * lines["locked_up"]):
        yield f"Cash is locked up in {years}: nothing is paid behind the senior loans. Check the lock-up DSCR."
    if years := _when(results, lines["junior_overdue"] + lines["shareholder_overdue"]):
        yield f"A junior or shareholder loan is overdue in {years}. Make it smaller or longer."
    if years := _when(results, lines["paid_in"] - lines["members_credit"] - np.minimum(lines["net_cash"], 0)):
        yield f"The project needs an overdraft or more equity from its owners in {years}. Add reserves, or borrow less."
    if lines["debt"][0, -1] + lines["junior_debt"][0, -1] > 1e-9 * funding.uses:
        yield "A loan is still owed at the end of the life, and is charged to the owners. Shorten it."
    asked = [each for each in funding.asked if each.loan.rank == "junior"]
    for wanted, given in zip(asked, funding.juniors, strict=True):
        if given.proceeds < wanted.proceeds * (1 - 1e-9):
            yield f"{wanted.loan.name!r} is cut to {given.proceeds:,.0f}, all that the senior loans leave to finance."
