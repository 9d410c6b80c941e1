"""Waves from offshore to the toe along a profile with parallel contours. Lengths are in m."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from waverisk.engine.arrays import Floats, floats
from waverisk.engine.coastal import battjes_groenendijk, battjes_janssen, goda, linear_waves
from waverisk.engine.coastal.battjes_groenendijk import ForeshoreHeights
from waverisk.engine.coastal.linear_waves import PEAK_OVER_MEAN_PERIOD, PEAK_OVER_SPECTRAL_PERIOD
from waverisk.engine.coastal.toe_sea import ToeSea
from waverisk.engine.coastal.validity import outside_validity
from waverisk.engine.errors import Caution, InputError

EVEN_STATIONS = 21
SHALLOWEST = 0.01
CLOSEST_POINTS = 0.001
Method = Literal["battjes_janssen", "battjes_stive", "goda"]


@dataclass(frozen=True)
class Transformation:
    """The arrays hold a value for each station."""

    distances: Floats
    depths: Floats
    heights: Floats
    angles: Floats
    toe: ToeSea
    maximum_height: float | None
    cautions: list[Caution]


def check_distances(distances: Floats) -> None:
    if np.diff(distances).min() < CLOSEST_POINTS:
        raise InputError("List the profile shoreward: each distance above the last.", pointer="/profile")


def transform(
    height: float,
    peak_period: float,
    angle: float,
    distances: Floats,
    depths: Floats,
    *,
    method: Method = "battjes_janssen",
    breaker_index: float = battjes_janssen.SWAN_BREAKER_INDEX,
    friction: float = battjes_janssen.JONSWAP_FRICTION,
) -> Transformation:
    """Hm0, Tp in s and the angle from the shore normal in degrees are those at the first point."""
    distances, depths = _stations(distances, depths)
    spectral_period = peak_period / PEAK_OVER_SPECTRAL_PERIOD
    period = spectral_period if method == "battjes_janssen" else peak_period
    cosines = linear_waves.refracted_cosines(angle, period, depths)
    slopes = _bed_slopes(distances, depths, period)
    slope, maximum = float(slopes[-1]), None
    offshore = {
        "steepness": linear_waves.steepness_of(height, peak_period),
        battjes_groenendijk.POSSIBLE_HEIGHT.variable: height / depths[0],
    }
    possible = (linear_waves.SEA_STEEPNESS, battjes_groenendijk.POSSIBLE_HEIGHT)
    cautions = outside_validity("waves at the first point", possible, offshore)
    if method == "goda":
        deep = height / linear_waves.shoaling(period, depths[0]) * np.sqrt(cosines[0] / cosines)
        heights = floats(
            [goda.significant_height(h0, period, h, m) for h0, h, m in zip(deep, depths, slopes, strict=True)]
        )
        maximum = goda.maximum_height(deep[-1], period, depths[-1], slope)
        cautions += outside_validity("Goda's formula", goda.RANGES, {"bed_slope": slope})
    else:
        if stive := method == "battjes_stive":
            breaker_index = battjes_janssen.stive_breaker_index(height, period, depths[0])
        heights = battjes_janssen.significant_heights(
            height,
            period,
            angle,
            distances,
            depths,
            breaker_index=breaker_index,
            friction=friction,
            steepness_limited=stive,
        )
        mean_slope = {"mean bed slope": (depths[0] - depths[-1]) / (distances[-1] - distances[0])}
        formula = "the energy balance, which has no wind input and is too low on flat shelves in a storm"
        cautions += outside_validity(formula, battjes_janssen.RANGES, mean_slope)
    cautions += outside_validity(battjes_groenendijk.TITLE, battjes_groenendijk.RANGES, {"bed_slope": slope})
    angles = floats(np.copysign(np.degrees(np.arccos(cosines)), angle))
    toe = ToeSea(
        significant_height=float(heights[-1]),
        height_2_percent=ForeshoreHeights(heights[-1], depths[-1], slope).exceeded_by(0.02),
        mean_period=peak_period / PEAK_OVER_MEAN_PERIOD,
        spectral_period=spectral_period,
        peak_period=peak_period,
        angle=float(angles[-1]),
        depth=float(depths[-1]),
        bed_slope=slope,
    )
    return Transformation(distances, depths, heights, angles, toe, maximum, cautions)


def _stations(distances: Floats, depths: Floats) -> tuple[Floats, Floats]:
    """The points given, and even steps between the ends."""
    check_distances(distances)
    if depths.min() < SHALLOWEST:
        raise InputError(
            "Part of the profile is dry at this water_level. End it in the water.",
            code="dry",
            pointer="/water_level",
        )
    even = np.linspace(distances[0], distances[-1], EVEN_STATIONS)
    apart = np.abs(even[:, None] - distances).min(axis=1) >= CLOSEST_POINTS
    stations = np.union1d(distances, even[apart])
    return stations, floats(np.interp(stations, distances, depths))


def _bed_slopes(distances: Floats, depths: Floats, period: float) -> Floats:
    """Over the wavelength seaward of each point, so that a survey's ripples do not decide it."""
    starts = np.maximum(distances - 2 * np.pi / linear_waves.wave_number(period, depths), distances[0])
    slopes = (np.interp(starts, distances, depths) - depths)[1:] / (distances - starts)[1:]
    return floats(np.clip(np.append(slopes[0], slopes), 0, 1))
