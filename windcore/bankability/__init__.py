"""What a hedge does for the loan: the index law, a contract and the finance model, on the same simulated lives.

lives = simulate_lives(example_project(), fit_law(index))
comparison_table(compare_hedges(lives, [Hedge(put(100)), Hedge(swap(100), years=5)]))
"""

import lazy_loader

# The public names are in __init__.pyi. A module loads when one of its names is first used.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
