"""Wave heights in the surf zone: Goda (1975).

`deep_height` is the equivalent (refracted) deep-water significant height and `slope` the bed's tangent.
"""

import math

from waverisk.engine.coastal.linear_waves import deep_wavelength, shoaling, steepness_of
from waverisk.engine.coastal.validity import ValidRange

RANGES = (ValidRange("bed_slope", 1 / 100, 1 / 10),)


def nonlinear_shoaling(deep_height: float, period: float, depth: float) -> float:
    excess = 0.0015 * (depth / deep_wavelength(period)) ** -2.87 * steepness_of(deep_height, period) ** 1.27
    return float(shoaling(period, depth) + excess)


def significant_height(deep_height: float, period: float, depth: float, slope: float) -> float:
    unbroken = nonlinear_shoaling(deep_height, period, depth) * deep_height
    if depth >= 0.2 * deep_wavelength(period):
        return unbroken
    at_shore, peak = _surf_terms(deep_height, period, slope)
    broken = 0.028 * at_shore + 0.52 * math.exp(4.2 * slope) * depth
    return min(broken, max(0.92, 0.32 * peak) * deep_height, unbroken)


def maximum_height(deep_height: float, period: float, depth: float, slope: float) -> float:
    """Hmax on a structure, whose breakers start five significant heights seaward."""
    unbroken = 1.8 * nonlinear_shoaling(deep_height, period, depth) * deep_height
    if depth >= 0.2 * deep_wavelength(period):
        return unbroken
    at_shore, peak = _surf_terms(deep_height, period, slope)
    seaward_depth = depth + 5 * slope * significant_height(deep_height, period, depth, slope)
    broken = 0.052 * at_shore + 0.63 * math.exp(3.8 * slope) * seaward_depth
    return min(broken, max(1.65, 0.53 * peak) * deep_height, unbroken)


def _surf_terms(deep_height: float, period: float, slope: float) -> tuple[float, float]:
    steepness = steepness_of(deep_height, period)
    at_shore = steepness**-0.38 * math.exp(20 * slope**1.5) * deep_height
    return at_shore, steepness**-0.29 * math.exp(2.4 * slope)
