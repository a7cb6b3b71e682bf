"""One contract on many farms:

PortfolioHedge(fit_portfolio(indexes, weights), collar(99.5, 100.5)).quote.premium
"""

import lazy_loader

# The public names are in __init__.pyi. A module loads when one of its names is first used.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
