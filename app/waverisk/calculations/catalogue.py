"""The calculations that can run long. Each gets a job twin and a place in `waverisk run`."""

from waverisk.calculations.chunked import AnyCalculation

LONG_CALCULATIONS: tuple[AnyCalculation, ...] = (
    # One instance a line.
)
