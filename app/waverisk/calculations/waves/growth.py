"""Waves offshore: growth under wind, swell behind a gap, steepness, and storm exceedance."""

from typing import Literal

from waverisk.calculations.framework.base import Request, Result, example
from waverisk.calculations.inputs.coastal_quantities import (
    Depth,
    Height,
    Length,
    Period,
    Steepness,
    WindSpeed,
)
from waverisk.engine.coastal import linear_waves, young_verhagen
from waverisk.engine.coastal.swell import spread_height
from waverisk.engine.coastal.validity import outside_validity
from waverisk.engine.errors import InputError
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


class SwellRequest(Request):
    """Swell that enters a basin through a gap."""

    model_config = example(significant_height=12, gap_width=200_000, coast_length=4_800_000)

    significant_height: Height
    """In the gap, in m."""
    gap_width: Length
    """In m."""
    coast_length: Length
    """Over which the energy spreads, in m."""


class SwellResult(Result):
    kind: Literal["swell"]
    significant_height: float
    """The mean along the coast, in m. It is higher straight behind the gap."""


def spread_swell(request: SwellRequest) -> SwellResult:
    """The height of swell that has spread from a gap (Tsimopoulou 2010, eq. 2.2)."""
    if request.coast_length < request.gap_width:
        raise InputError("Swell spreads: coast_length cannot be below gap_width.", pointer="/coast_length")
    height = spread_height(request.significant_height, request.gap_width, request.coast_length)
    warnings = height_cautions(request.significant_height, "The swell in the gap")
    return SwellResult(kind="swell", warnings=warnings, significant_height=height)


class SteepnessRequest(Request):
    """Any two of height, period and steepness."""

    model_config = example(significant_height=10.43, steepness=0.043)

    significant_height: Height | None = None
    """In m."""
    period: Period | None = None
    """In s: the mean, peak or spectral period, whichever the steepness is built on."""
    steepness: Steepness | None = None
    """2πH/(gT²)."""


class SteepnessResult(Result):
    kind: Literal["steepness"]
    significant_height: float
    period: float
    steepness: float


def solve_steepness(request: SteepnessRequest) -> SteepnessResult:
    """Height, period or steepness, from the other two."""
    height, period, steepness = request.significant_height, request.period, request.steepness
    if height and steepness and not period:
        period = linear_waves.period_of(height, steepness)
    elif height and period and not steepness:
        steepness = linear_waves.steepness_of(height, period)
    elif period and steepness and not height:
        height = steepness * linear_waves.deep_wavelength(period)
    else:
        raise InputError("Give exactly two of significant_height, period and steepness.")
    warnings = outside_validity("real sea states", (linear_waves.SEA_STEEPNESS,), {"steepness": steepness})
    return SteepnessResult(
        kind="steepness", warnings=warnings, significant_height=height, period=period, steepness=steepness
    )
