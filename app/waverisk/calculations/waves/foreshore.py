"""Waves from offshore to the toe, and the heights of single waves there."""

from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from waverisk.calculations.framework.base import Model, Probability, Request, Result, example
from waverisk.calculations.inputs.coastal_quantities import (
    BedSlope,
    Coordinate,
    Depth,
    Height,
    Level,
    Period,
    refuse,
)
from waverisk.engine.arrays import Floats, floats
from waverisk.engine.coastal import battjes_groenendijk, battjes_janssen, goda, linear_waves
from waverisk.engine.coastal.battjes_groenendijk import ForeshoreHeights
from waverisk.engine.coastal.validity import ValidRange, outside_validity
from waverisk.engine.errors import InputError

EVEN_STATIONS = 21
SHALLOWEST = 0.01
DISTRIBUTION = "Battjes and Groenendijk's height distribution"
UNBROKEN = ValidRange("significant_height / depth", upper=0.8)
Method = Literal["battjes_janssen", "battjes_stive", "goda"]


class ProfilePoint(Request):
    distance: Coordinate
    """Shoreward, in m."""
    depth: Depth
    """Below the datum of `water_level`, in m."""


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
    profile: Annotated[list[ProfilePoint], Field(min_length=2, max_length=2000)]
    """From offshore to the toe; straight between points."""
    water_level: Level = 0
    """Tide and surge, added to every depth, in m."""
    method: Method = "battjes_janssen"
    """`battjes_janssen` follows SWAN; `battjes_stive` is another calibration of it; `goda` is a formula."""
    breaker_index: Annotated[float, Field(ge=0.3, le=1.5)] = battjes_janssen.SWAN_BREAKER_INDEX
    """The highest wave over the depth, for `battjes_janssen`."""
    bed_friction: Annotated[float, Field(ge=0, le=1)] = battjes_janssen.JONSWAP_FRICTION
    """JONSWAP coefficient, in m²/s³; not for `goda`."""


class ForeshoreStation(Model):
    """Lengths are in m."""

    distance: float
    depth: float
    """With the water level."""
    significant_height: float
    angle: float
    """From the shore normal, in degrees."""


class ToeWaves(ForeshoreStation):
    height_2_percent: float
    maximum_height: float | None
    """By `goda` only."""
    spectral_period: float
    """Tm−1,0, taken as the peak period over 1.1, in s."""
    bed_slope: float
    """The mean tangent over the last wavelength."""


class ForeshoreResult(Result):
    kind: Literal["foreshore"]
    method: Method
    toe: ToeWaves
    profile: list[ForeshoreStation]
    """At the points given, and at even steps between the ends."""


def transform_waves(request: ForeshoreRequest) -> ForeshoreResult:
    """Waves from offshore to the toe along a depth profile (Battjes and Janssen 1978, or Goda 1975)."""
    distances, depths = _stations(request)
    spectral_period = request.peak_period / battjes_janssen.PEAK_OVER_SPECTRAL_PERIOD
    period = spectral_period if request.method == "battjes_janssen" else request.peak_period
    cosines = linear_waves.refracted_cosines(request.angle, period, depths)
    slopes = _bed_slopes(distances, depths, period)
    slope = float(slopes[-1])
    offshore = {
        "steepness": linear_waves.steepness_of(request.significant_height, request.peak_period),
        UNBROKEN.variable: request.significant_height / depths[0],
    }
    warnings = outside_validity("waves at the first point", (linear_waves.SEA_STEEPNESS, UNBROKEN), offshore)
    maximum = None
    if request.method == "goda":
        refuse(request, ["breaker_index", "bed_friction"], "The goda method")
        unshoaled = request.significant_height / linear_waves.shoaling(period, depths[0])
        deep = unshoaled * np.sqrt(cosines[0] / cosines)
        heights = floats(
            [goda.significant_height(h0, period, h, m) for h0, h, m in zip(deep, depths, slopes, strict=True)]
        )
        maximum = goda.maximum_height(deep[-1], period, depths[-1], slope)
        warnings += outside_validity("Goda's formula", goda.RANGES, {"bed_slope": slope})
    else:
        heights = _balance(request, period, distances, depths)
        mean_slope = {"mean bed slope": (depths[0] - depths[-1]) / (distances[-1] - distances[0])}
        formula = "the energy balance, which has no wind input and is too low on flat shelves in a storm"
        warnings += outside_validity(formula, battjes_janssen.RANGES, mean_slope)
    warnings += outside_validity(DISTRIBUTION, battjes_groenendijk.RANGES, {"bed_slope": slope})
    angles = np.copysign(np.degrees(np.arccos(cosines)), request.angle)
    stations = [
        ForeshoreStation(distance=x, depth=h, significant_height=height, angle=angle)
        for x, h, height, angle in zip(distances, depths, heights, angles, strict=True)
    ]
    toe = ToeWaves(
        **dict(stations[-1]),
        height_2_percent=ForeshoreHeights(heights[-1], depths[-1], slope).exceeded_by(0.02),
        maximum_height=maximum,
        spectral_period=spectral_period,
        bed_slope=slope,
    )
    return ForeshoreResult(
        kind="foreshore", warnings=warnings, method=request.method, toe=toe, profile=stations
    )


def _stations(request: ForeshoreRequest) -> tuple[Floats, Floats]:
    distances = floats([point.distance for point in request.profile])
    depths = floats([point.depth for point in request.profile]) + request.water_level
    if np.diff(distances).min() < 0.001:
        raise InputError("List the profile shoreward: each distance above the last.", pointer="/profile")
    if depths.min() < SHALLOWEST:
        raise InputError(
            "Part of the profile is dry at this water_level. End it in the water.",
            code="dry",
            pointer="/water_level",
        )
    even = np.linspace(distances[0], distances[-1], EVEN_STATIONS)
    apart = np.abs(even[:, None] - distances).min(axis=1) >= 0.001
    stations = np.union1d(distances, even[apart])
    return stations, floats(np.interp(stations, distances, depths))


def _bed_slopes(distances: Floats, depths: Floats, period: float) -> Floats:
    """Over the wavelength seaward of each point, so that a survey's ripples do not decide it."""
    starts = np.maximum(distances - 2 * np.pi / linear_waves.wave_number(period, depths), distances[0])
    slopes = (np.interp(starts, distances, depths) - depths)[1:] / (distances - starts)[1:]
    return floats(np.clip(np.append(slopes[0], slopes), 0, 1))


def _balance(request: ForeshoreRequest, period: float, distances: Floats, depths: Floats) -> Floats:
    index = request.breaker_index
    if stive := request.method == "battjes_stive":
        refuse(request, ["breaker_index"], "The battjes_stive method")
        index = battjes_janssen.stive_breaker_index(request.significant_height, period, depths[0])
    return battjes_janssen.significant_heights(
        request.significant_height,
        period,
        request.angle,
        distances,
        depths,
        breaker_index=index,
        friction=request.bed_friction,
        steepness_limited=stive,
    )


class ShallowHeightsRequest(Request):
    """A sea state on a shallow foreshore."""

    model_config = example(significant_height=3, depth=7, bed_slope=0.01)

    significant_height: Height
    """Hm0, in m."""
    depth: Depth
    """In m."""
    bed_slope: BedSlope
    """Tangent."""
    probabilities: list[Probability] = Field(default=[0.1, 0.01, 0.001], max_length=100)
    """Shares of the waves that exceed the heights wanted."""


class ShallowHeight(Model):
    probability: float
    height: float


class ShallowHeightsResult(Result):
    """Heights are in m."""

    kind: Literal["shallow_heights"]
    height_2_percent: float
    rms_height: float
    transition_height: float
    """Above it, breaking thins the tail."""
    heights: list[ShallowHeight]


def compute_shallow_heights(request: ShallowHeightsRequest) -> ShallowHeightsResult:
    """H2% and other single wave heights on a shallow foreshore (Battjes and Groenendijk 2000)."""
    waves = ForeshoreHeights(request.significant_height, request.depth, request.bed_slope)
    values = {"bed_slope": request.bed_slope, UNBROKEN.variable: request.significant_height / request.depth}
    return ShallowHeightsResult(
        kind="shallow_heights",
        warnings=outside_validity(DISTRIBUTION, (*battjes_groenendijk.RANGES, UNBROKEN), values),
        height_2_percent=waves.exceeded_by(0.02),
        rms_height=waves.rms,
        transition_height=waves.transition,
        heights=[ShallowHeight(probability=p, height=waves.exceeded_by(p)) for p in request.probabilities],
    )
