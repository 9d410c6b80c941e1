"""Waves from offshore to the toe."""

from typing import Annotated, ClassVar, Literal

from pydantic import Field

from waverisk.calculations.framework.base import Model, Request, Result, example
from waverisk.calculations.inputs.coastal_quantities import (
    Height,
    Level,
    Period,
    refuse,
)
from waverisk.calculations.inputs.foreshore_profile import Profile, profile_arrays
from waverisk.engine.coastal import (
    battjes_janssen,
    foreshore,
)


class ForeshoreRequest(Request):
    """Waves at the first point of a profile with parallel contours."""

    model_config = example(
        significant_height=4,
        peak_period=10,
        profile=[{"distance": 0, "depth": 20}, {"distance": 1300, "depth": 7}],
    )

    significant_height: Height
    """Hm0, in m."""
    peak_period: Period
    """In s. Goda's formula takes it as the significant period."""
    angle: Annotated[float, Field(ge=-89, le=89)] = 0
    """From the shore normal, in degrees."""
    profile: Profile
    """From offshore to the toe; straight between points."""
    water_level: Level = 0
    """Tide and surge, added to every depth, in m."""
    method: foreshore.Method = "battjes_janssen"
    """`battjes_janssen` follows SWAN; `battjes_stive` is another calibration of it; `goda` is a formula."""
    breaker_index: Annotated[float, Field(ge=0.3, le=1.5)] = battjes_janssen.SWAN_BREAKER_INDEX
    """The highest wave over the depth, for `battjes_janssen`."""
    bed_friction: Annotated[float, Field(ge=0, le=1)] = battjes_janssen.JONSWAP_FRICTION
    """JONSWAP coefficient, in m²/s³; not for `goda`."""


class ForeshoreStation(Model):
    """Lengths are in m."""

    # The surf beat of a model of the foreshore can be higher than the depth.
    stands_for: ClassVar = {"depth": "surf_zone_depth"}

    distance: float
    """Shoreward, in m."""
    depth: float
    """With the water level, in m."""
    significant_height: float
    """Hm0, in m."""
    angle: float
    """From the shore normal, in degrees."""


class ToeWaves(ForeshoreStation):
    height_2_percent: float
    """The height that 2 % of the waves exceed, in m."""
    maximum_height: float | None
    """In m, by `goda` only."""
    spectral_period: float
    """Tm−1,0, taken as the peak period over 1.1, in s."""
    peak_period: float | None = None
    """As offshore, in s."""
    mean_period: float | None = None
    """Taken as the peak period over 1.2, in s."""
    bed_slope: float
    """The mean tangent over the last wavelength."""


class ForeshoreResult(Result):
    kind: Literal["foreshore"]
    method: foreshore.Method
    """As used."""
    toe: ToeWaves
    """The waves at the last point. Post it as `toe` to the breakwater routes."""
    profile: list[ForeshoreStation]
    """At the points given, and at even steps between the ends."""


def transform_waves(request: ForeshoreRequest) -> ForeshoreResult:
    """Waves from offshore to the toe along a depth profile (Battjes and Janssen 1978, or Goda 1975)."""
    unused = {"goda": ["breaker_index", "bed_friction"], "battjes_stive": ["breaker_index"]}
    refuse(request, unused.get(request.method, []), f"The {request.method} method")
    distances, depths = profile_arrays(request.profile)
    found = foreshore.transform(
        request.significant_height,
        request.peak_period,
        request.angle,
        distances,
        depths + request.water_level,
        method=request.method,
        breaker_index=request.breaker_index,
        friction=request.bed_friction,
    )
    stations = [
        ForeshoreStation(distance=x, depth=h, significant_height=height, angle=angle)
        for x, h, height, angle in zip(
            found.distances, found.depths, found.heights, found.angles, strict=True
        )
    ]
    toe = ToeWaves(**vars(found.toe), distance=distances[-1], maximum_height=found.maximum_height)
    return ForeshoreResult(
        kind="foreshore", warnings=found.cautions, method=request.method, toe=toe, profile=stations
    )
