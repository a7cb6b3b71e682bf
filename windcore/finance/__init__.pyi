from .examples import example_project as example_project, example_tables as example_tables
from .figures import KeyFigures as KeyFigures, key_figures as key_figures
from .model import Results as Results, run_model as run_model
from .plan import Plan as Plan, plan_project as plan_project
from .project import Financing as Financing, Owner as Owner, Project as Project, Tax as Tax
from .reports import (
    cover_table as cover_table,
    finance_report as finance_report,
    loan_table as loan_table,
    schedule_table as schedule_table,
    yearly_table as yearly_table,
)
from .returns import project_irr as project_irr, project_irrs as project_irrs, project_npv as project_npv
from .rows import (
    BudgetLine as BudgetLine,
    Cost as Cost,
    Depreciation as Depreciation,
    Insurance as Insurance,
    Loan as Loan,
    Price as Price,
    Provision as Provision,
)
from .sensitivity import sensitivity_table as sensitivity_table, target_price as target_price
from .tables import project_from_tables as project_from_tables
