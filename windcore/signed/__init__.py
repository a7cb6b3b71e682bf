"""A hedge after it is signed: its index on a fixed base, its settlement, its value in a book, and its delta."""

import lazy_loader

# The public names are in __init__.pyi. A module loads when one of its names is first used.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
