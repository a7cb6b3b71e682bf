from .examples import example_project, example_tables
from .figures import KeyFigures, key_figures
from .model import Results, run_model
from .plan import Plan, plan_project
from .project import Financing, Owner, Project, Tax
from .reports import cover_table, finance_report, loan_table, schedule_table, yearly_table
from .returns import project_irr, project_irrs, project_npv
from .rows import BudgetLine, Cost, Depreciation, Insurance, Loan, Price, Provision
from .sensitivity import sensitivity_table, target_price
from .tables import project_from_tables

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
