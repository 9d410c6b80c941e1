"""Some of the names of plots and tables."""

from typing import Literal

Plots = Literal["sensitivities", "convergence", "exceedance_curves", "design_curve"]
Tables = Literal["design_points", "partial_factors"]
