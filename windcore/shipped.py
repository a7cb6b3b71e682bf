"""Reading the data files that ship with windcore."""

from importlib import resources
from typing import Any

import pandas as pd


def read_sample(file_name: str, **read_csv_options: Any) -> pd.DataFrame:
    """One of the CSV files in `samples/data`."""
    with resources.as_file(resources.files("windcore") / "samples" / "data" / file_name) as path:
        return pd.read_csv(path, **read_csv_options)
