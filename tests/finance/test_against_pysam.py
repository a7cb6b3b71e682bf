"""docs/methods/finance.md lists the differences of convention that these tests allow for."""

from dataclasses import replace

import numpy as np
import pytest

from benchmarks.finance import plain_project, single_owner
from windcore.finance import Construction, Energy, project_irr, run_model


def executed(*arguments, **values):
    model = single_owner(*arguments)
    for name, value in values.items():
        model.value(name, value)
    model.execute()
    return model.Outputs.export()


@pytest.mark.parametrize("building", [False, True])
@pytest.mark.parametrize(("sculpted", "tax_rate"), [(False, 0.21), (True, 0)])
def test_a_plain_case_agrees_with_single_owner(sculpted, tax_rate, building):
    """SAM takes the cost of financing the construction as an input, so it is worked out here for it.

    The budget is spent a year before commissioning, when the loan's share g of it and of a fee of 2% is drawn:
    interest = 5% x g x (budget + fee).
    """
    project, extra = plain_project(sculpted=sculpted, tax_rate=tax_rate), {}
    if building:
        loans = [replace(project.loans[0], arrangement_fee=0.02)]
        project = replace(
            project, loans=loans, construction=Construction(12), energy=Energy(degradation=0.005)
        )
    results = run_model(project)
    lines, funding = {name: line[0] for name, line in results.lines.items()}, results.plan.funding
    if building:
        fee = 0.02 * funding.debt
        cost = fee + 0.05 * funding.debt / funding.uses * (75e6 + fee)
        extra = {"degradation": [0.5], "construction_financing_cost": cost}
    theirs = executed(None if sculpted else funding.debt / funding.uses, tax_rate, **extra)

    assert funding.uses == pytest.approx(theirs["cost_installed"], abs=1)
    assert funding.debt == pytest.approx(theirs["size_of_debt"], abs=1)
    for ours, name in (
        (lines["sales"], "cf_total_revenue"),
        (lines["operating_costs"], "cf_operating_expenses"),
        (lines["interest_paid"], "cf_debt_payment_interest"),
        (lines["principal_paid"], "cf_debt_payment_principal"),
        (lines["debt_reserve"], "cf_reserve_debtservice"),
        (lines["cash_interest"], "cf_reserve_interest"),
        (-lines["tax"], "cf_fedtax"),
    ):
        assert ours == pytest.approx(theirs[name], abs=1), name

    flows = np.append(
        -funding.equity, results.equity_flows[0, -25:]
    )  # SAM puts in all the equity at commissioning.
    assert flows == pytest.approx(theirs["cf_project_return_aftertax"], abs=1)
    assert 100 * project_irr(flows) == pytest.approx(theirs["project_return_aftertax_irr"], abs=1e-4)
    if not building:
        assert 100 * results.equity_irr[0] == pytest.approx(theirs["project_return_aftertax_irr"], abs=0.015)
    before_tax = (results.dscr[0] + lines["tax"] / np.maximum(lines["debt_service"], 1)).compressed()
    assert before_tax == pytest.approx(theirs["cf_pretax_dscr"][1:19], abs=1e-6)
