"""Project finance: budget, loans, tax, statements and returns, for one case or many scenarios at once."""

from windcore.finance.examples import example_project, example_tables
from windcore.finance.figures import KeyFigures, key_figures
from windcore.finance.model import Results, run_model
from windcore.finance.plan import Plan, plan_project
from windcore.finance.project import Financing, Owner, Project, Tax
from windcore.finance.reports import cover_table, finance_report, loan_table, schedule_table, yearly_table
from windcore.finance.returns import project_irr, project_irrs, project_npv
from windcore.finance.rows import BudgetLine, Cost, Depreciation, Insurance, Loan, Price, Provision
from windcore.finance.sensitivity import sensitivity_table, target_price
from windcore.finance.tables import project_from_tables

__all__ = [
    "BudgetLine",
    "Cost",
    "Depreciation",
    "Financing",
    "Insurance",
    "KeyFigures",
    "Loan",
    "Owner",
    "Plan",
    "Price",
    "Project",
    "Provision",
    "Results",
    "Tax",
    "cover_table",
    "example_project",
    "example_tables",
    "finance_report",
    "key_figures",
    "loan_table",
    "plan_project",
    "project_from_tables",
    "project_irr",
    "project_irrs",
    "project_npv",
    "run_model",
    "schedule_table",
    "sensitivity_table",
    "target_price",
    "yearly_table",
]
