"""docs/methods/finance.md lists the differences of convention that these tests allow for."""

import numpy as np
import pytest

from benchmarks.finance import plain_project, single_owner
from windcore.finance import project_irr, run_model


def executed(*arguments):
    model = single_owner(*arguments)
    model.execute()
    return model.Outputs.export()


@pytest.mark.parametrize(("sculpted", "tax_rate"), [(False, 0.21), (True, 0)])
def test_a_plain_case_agrees_with_single_owner(sculpted, tax_rate):
    results = run_model(plain_project(sculpted=sculpted, tax_rate=tax_rate))
    lines, funding = {name: line[0] for name, line in results.lines.items()}, results.plan.funding
    theirs = executed(None if sculpted else funding.debt / funding.uses, tax_rate)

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

    flows = np.delete(results.equity_flows[0], 1)  # Year 0 has no month of operation.
    assert flows == pytest.approx(theirs["cf_project_return_aftertax"], abs=1)
    assert 100 * project_irr(flows) == pytest.approx(theirs["project_return_aftertax_irr"], abs=1e-4)
    assert 100 * results.equity_irr[0] == pytest.approx(theirs["project_return_aftertax_irr"], abs=0.015)
    before_tax = (results.dscr[0] + lines["tax"] / np.maximum(lines["debt_service"], 1)).compressed()
    assert before_tax == pytest.approx(theirs["cf_pretax_dscr"][1:19], abs=1e-6)
