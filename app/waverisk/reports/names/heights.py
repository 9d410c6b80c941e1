"""Some of the names of plots and tables."""

from typing import Literal

Plots = Literal["lifetime_probability", "return_levels", "record", "threshold_stability", "qq"]
Tables = Literal[
    "answer", "fit", "coverage", "dropped_rows", "return_level_table", "members", "sector_heights"
]
