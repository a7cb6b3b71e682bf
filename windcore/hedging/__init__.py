"""Hedges on a yearly index. A price is a contract, a distribution of the index and a rule:

price(put(100), fit_law(index, "normal"), confidence_rule(0.65), years=3)
"""

import lazy_loader

# The public names are in __init__.pyi. A module loads when one of its names is first used.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
