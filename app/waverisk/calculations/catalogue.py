"""The calculations that can run long. Each gets a job twin and a place in `waverisk run`."""

from waverisk.calculations.chunked import AnyCalculation
from waverisk.calculations.reliability.design import DESIGN
from waverisk.calculations.reliability.monte_carlo import MONTE_CARLO

LONG_CALCULATIONS: tuple[AnyCalculation, ...] = (
    # One instance a line.
    MONTE_CARLO,
    DESIGN,
)
