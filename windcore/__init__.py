"""The engine: arrays and frames in, frozen dataclasses and frames out. It knows nothing of spreadsheets."""

__version__ = "0.2.1"

DEFAULT_SEED = 1
"""The seed of every simulation that is not given one."""
