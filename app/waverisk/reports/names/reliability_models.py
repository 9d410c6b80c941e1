"""Some of the names of plots and tables."""

from typing import Literal

Plots = Literal["convergence"]
Tables = Literal["variables", "formulas", "function_tables"]
