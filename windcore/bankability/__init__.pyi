from .comparison import Case, Verdict, compare_hedges, verdict
from .cover import Cover, Hedge, Seller, buy_cover
from .debt import Capacity, Lender, carried_debt, sculpted_debt, with_debt
from .lives import Basis, Lives, simulate_lives
from .search import Cheapest, cheapest_hedge
from .tables import breach_table, comparison_table, law_table

__all__ = [
    "Basis",
    "Capacity",
    "Case",
    "Cheapest",
    "Cover",
    "Hedge",
    "Lender",
    "Lives",
    "Seller",
    "Verdict",
    "breach_table",
    "buy_cover",
    "carried_debt",
    "cheapest_hedge",
    "compare_hedges",
    "comparison_table",
    "law_table",
    "sculpted_debt",
    "simulate_lives",
    "verdict",
    "with_debt",
]
