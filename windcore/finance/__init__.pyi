from .alerts import finance_alerts as finance_alerts
from .cases import (
    break_even_table as break_even_table,
    case_table as case_table,
    run_case as run_case,
)
from .energy import Energy as Energy
from .examples import example_project as example_project, example_tables as example_tables
from .figures import KeyFigures as KeyFigures, key_figures as key_figures
from .model import Results as Results, run_model as run_model
from .plan import Plan as Plan, plan_project as plan_project
from .project import Project as Project
from .questions import Downside as Downside
from .reports import (
    cover_table as cover_table,
    finance_report as finance_report,
    loan_table as loan_table,
    p_level_table as p_level_table,
    schedule_table as schedule_table,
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
from .statements import period_table as period_table, yearly_table as yearly_table
from .tables import cases_from_table as cases_from_table, project_from_tables as project_from_tables
from .terms import (
    Construction as Construction,
    Financing as Financing,
    HedgeTerms as HedgeTerms,
    Owner as Owner,
    Tax as Tax,
)
