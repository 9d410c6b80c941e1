"""The heights of single waves on a shallow foreshore."""

from typing import Literal

from pydantic import Field

from waverisk.calculations.framework.base import Model, Probability, Result, example
from waverisk.calculations.inputs.coastal_quantities import (
    BedSlope,
    Depth,
)
from waverisk.calculations.inputs.toe_waves import AtToe
from waverisk.engine.coastal import (
    battjes_groenendijk,
)


class ShallowHeightsRequest(AtToe):
    """A sea state on a shallow foreshore."""

    model_config = example(significant_height=3, depth=7, bed_slope=0.01)

    depth: Depth | None = None
    """In m."""
    bed_slope: BedSlope | None = None
    """Tangent of the seabed."""
    probabilities: list[Probability] = Field(default=[0.1, 0.01, 0.001], max_length=100)
    """Shares of the waves that exceed the heights wanted."""


class ShallowHeight(Model):
    probability: float
    """The share of the waves that exceed the height."""
    height: float
    """In m."""


class ShallowHeightsResult(Result):
    """Heights are in m."""

    kind: Literal["shallow_heights"]
    height_2_percent: float
    """The height that 2 % of the waves exceed, in m."""
    rms_height: float
    """The root mean square of the heights, in m."""
    transition_height: float
    """Above it, breaking thins the tail. In m."""
    heights: list[ShallowHeight]
    """One for each share asked for."""


def compute_shallow_heights(request: ShallowHeightsRequest) -> ShallowHeightsResult:
    """H2% and other single wave heights on a shallow foreshore (Battjes and Groenendijk 2000)."""
    sea = request.sea("The distribution", "depth", "bed_slope")
    waves = battjes_groenendijk.ForeshoreHeights(
        sea.significant_height, sea.known("depth"), sea.known("bed_slope")
    )
    return ShallowHeightsResult(
        kind="shallow_heights",
        warnings=waves.cautions(),
        height_2_percent=waves.exceeded_by(0.02),
        rms_height=waves.rms,
        transition_height=waves.transition,
        heights=[ShallowHeight(probability=p, height=waves.exceeded_by(p)) for p in request.probabilities],
    )
