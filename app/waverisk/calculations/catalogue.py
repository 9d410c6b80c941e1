"""The calculations that can run long. Each gets a job twin and a place in `waverisk run`."""

from waverisk.calculations.breakwater.comparison import COMPARISON
from waverisk.calculations.breakwater.reliability import BREAKWATER_RELIABILITY
from waverisk.calculations.design_height.index import DESIGN_HEIGHT
from waverisk.calculations.fits.index import FITTING
from waverisk.calculations.framework.chunked import AnyCalculation
from waverisk.calculations.reliability.design import DESIGN
from waverisk.calculations.reliability.monte_carlo import MONTE_CARLO
from waverisk.calculations.reliability.safety_factors import SAFETY_FACTORS
from waverisk.calculations.studies import STUDY

LONG_CALCULATIONS: tuple[AnyCalculation, ...] = (
    # One instance a line.
    STUDY,
    FITTING,
    DESIGN_HEIGHT,
    MONTE_CARLO,
    DESIGN,
    BREAKWATER_RELIABILITY,
    COMPARISON,
    SAFETY_FACTORS,
)
