"""Wave growth under a steady wind."""

from typing import Literal

from waverisk.calculations.framework.base import Request, Result, example
from waverisk.calculations.inputs.coastal_quantities import (
    Depth,
    Length,
    WindSpeed,
)
from waverisk.engine.coastal import (
    young_verhagen,
)
from waverisk.engine.seastate.waves import height_cautions


class GrowthRequest(Request):
    """A steady wind over a straight fetch of one depth."""

    model_config = example(wind_speed=25, fetch=50000, depth=10)

    wind_speed: WindSpeed
    """Sustained, at 10 m, in m/s."""
    fetch: Length
    """In m."""
    depth: Depth
    """In m."""


class GrowthResult(Result):
    kind: Literal["wave_growth"]
    significant_height: float
    """Hm0, in m."""
    peak_period: float
    """In s."""


def grow_waves(request: GrowthRequest) -> GrowthResult:
    """Waves from wind, fetch and depth (Young and Verhagen 1996; Breugem and Holthuijsen 2007)."""
    height, period = young_verhagen.grown_waves(request.wind_speed, request.fetch, request.depth)
    warnings = young_verhagen.growth_cautions(request.wind_speed) + height_cautions(height, "The grown sea")
    return GrowthResult(kind="wave_growth", warnings=warnings, significant_height=height, peak_period=period)
