"""Some of the names of plots and tables."""

from typing import Literal

Plots = Literal["design_curve", "cross_section", "risk_by_year", "armour_damage", "cost_by_mass"]
Tables = Literal[
    "inputs",
    "layers",
    "armour_methods",
    "design_storm",
    "deciding_storms",
    "ranges_left",
    "section_costs",
]
