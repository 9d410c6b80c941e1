"""A power-law wave load in one storm."""

from typing import Literal

from waverisk.calculations.framework.base import Result, example
from waverisk.calculations.inputs.sea_states import (
    LoadExceedance,
    PowerLawRequest,
    SeaStateRequest,
    WaveHeight,
)
from waverisk.engine.seastate.loads import height_at_load
from waverisk.engine.seastate.waves import WaveLaw


class StormLoadRequest(PowerLawRequest, SeaStateRequest):
    """A structure in one stationary sea state."""

    model_config = example(
        significant_height=10, waves=1000, design_height=18.68, exponent=2, load_ratios=[1, 1.4]
    )

    design_height: WaveHeight
    """The individual wave height that gives the design load, in metres."""


class StormLoadResult(Result):
    kind: Literal["sea_state_load"]
    distribution: WaveLaw
    """Of the wave heights in a sea state."""
    waves: float
    """The number of waves in a storm."""
    exceedances: list[LoadExceedance]
    """The probability that the largest load of the storm exceeds each ratio."""


def assess_storm_load(request: StormLoadRequest) -> StormLoadResult:
    """The probability that a power-law wave load is exceeded in one storm."""
    highest = request.highest_wave()
    heights = [
        height_at_load(request.design_height, ratio, request.exponent) for ratio in request.load_ratios
    ]
    return StormLoadResult(
        kind="sea_state_load",
        warnings=request.cautions(),
        distribution=request.distribution,
        waves=request.wave_count,
        exceedances=[
            LoadExceedance(load_ratio=ratio, height=height, probability=float(highest.sf(height)))
            for ratio, height in zip(request.load_ratios, heights, strict=True)
        ],
    )
