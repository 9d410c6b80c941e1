"""Some of the names of plots and tables."""

from typing import Literal

Plots = Literal["record"]
Tables = Literal["files"]
