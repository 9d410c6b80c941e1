"""Some of the names of plots and tables."""

from typing import Literal

Plots = Literal[
    "record",
    "return_levels",
    "scatter_diagram",
    "wave_rose",
    "sectors",
    "months",
    "contours",
    "wind_contours",
    "water_levels",
    "waves_with_water_level",
]
Tables = Literal[
    "answer",
    "files",
    "left_out",
    "design_heights",
    "heights_and_periods",
    "design_sea_states",
    "wind_design_sea_states",
    "individual_waves",
    "highest_storms",
    "conditional_model",
    "tides",
    "wave_and_level_pairs",
]
