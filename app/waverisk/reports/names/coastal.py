"""Some of the names of plots and tables."""

from typing import Literal

Plots = Literal["design_curve"]
Tables = Literal["inputs"]
