"""The rock on the rear slope of an overtopped mound."""

from typing import Literal

from waverisk.calculations.framework.base import Result, example
from waverisk.calculations.inputs.coastal_quantities import (
    CotSlope,
    Freeboard,
    Hours,
    Length,
    Period,
    Roughness,
    Waves,
    one_of,
)
from waverisk.calculations.inputs.stone import StoneOptions, StoneSize
from waverisk.calculations.inputs.toe_waves import AtToe
from waverisk.engine.breakwater import van_gent_pozueta


class RearSlopeRequest(StoneOptions, AtToe):
    """A mound under waves that overtop it. They are taken to come head-on, which errs on the safe side."""

    model_config = example(
        significant_height=4,
        spectral_period=9,
        cot_slope=2,
        cot_rear_slope=2,
        roughness=0.55,
        crest_roughness=0.55,
        freeboard=6.4,
        rear_freeboard=6.4,
        crest_width=6,
        waves=3000,
        damage=4,
    )

    spectral_period: Period | None = None
    """Tm−1,0, in s."""
    cot_slope: CotSlope
    """Of the seaward slope: 2 for 1:2."""
    cot_rear_slope: CotSlope
    """Of the rear slope."""
    roughness: Roughness
    """γf of the seaward slope. This formula was fitted with 0.55 for rock, and 1 for a smooth slope."""
    crest_roughness: Roughness
    """γf of the crest, on the same scale."""
    freeboard: Freeboard
    """The crest above still water on the seaward side, in m."""
    rear_freeboard: Freeboard
    """The crest above still water on the rear side, in m."""
    crest_width: Length
    """In m."""
    waves: Waves | None = None
    """The number of waves in the storm."""
    duration_hours: Hours | None = None
    """Of the storm, in place of `waves`."""


class RearSlopeResult(StoneSize, Result):
    kind: Literal["rear_slope"]
    run_up_1_percent: float
    """The run-up that 1 % of the waves exceed on an endless slope, in m above still water."""
    velocity: float
    """That 1 % of the waves exceed at the rear of the crest, in m/s."""


def design_rear_slope(request: RearSlopeRequest) -> RearSlopeResult:
    """The rock of the rear slope for a damage level, or the damage to a mass (Van Gent and Pozueta 2004)."""
    one_of(request, "waves", "duration_hours")
    rear = van_gent_pozueta.RearSlope(
        roughness=request.roughness,
        crest_roughness=request.crest_roughness,
        crest_width=request.crest_width,
        cot_rear_slope=request.cot_rear_slope,
    )
    design = van_gent_pozueta.design_rear_slope(
        rear,
        request.stone(),
        request.sea("The formula for the rear slope", "spectral_period"),
        cot_slope=request.cot_slope,
        freeboard=request.freeboard,
        rear_freeboard=request.rear_freeboard,
    )
    return RearSlopeResult(
        kind="rear_slope",
        warnings=design.cautions,
        run_up_1_percent=design.run_up,
        velocity=design.velocity,
        **vars(design.stone),
    )
