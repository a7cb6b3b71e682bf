from .comparison import Case as Case, Verdict as Verdict, compare_hedges as compare_hedges, verdict as verdict
from .cover import Cover as Cover, Hedge as Hedge, Seller as Seller, buy_cover as buy_cover
from .debt import (
    Capacity as Capacity,
    Lender as Lender,
    carried_debt as carried_debt,
    sculpted_debt as sculpted_debt,
    with_debt as with_debt,
)
from .lives import Basis as Basis, Lives as Lives, simulate_lives as simulate_lives
from .search import Cheapest as Cheapest, cheapest_hedge as cheapest_hedge
from .tables import breach_table as breach_table, comparison_table as comparison_table, law_table as law_table
