"""What a hedge does for the loan: the index law, a contract and the finance model, on the same simulated lives.

lives = simulate_lives(example_project(), fit_law(index))
comparison_table(compare_hedges(lives, [Hedge(put(100)), Hedge(swap(100), years=5)]))
"""

from windcore.bankability.comparison import Case, Verdict, compare_hedges, verdict
from windcore.bankability.cover import Cover, Hedge, Seller, buy_cover
from windcore.bankability.debt import Capacity, Lender, carried_debt, sculpted_debt, with_debt
from windcore.bankability.lives import Basis, Lives, simulate_lives
from windcore.bankability.search import Cheapest, cheapest_hedge
from windcore.bankability.tables import breach_table, comparison_table, law_table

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
