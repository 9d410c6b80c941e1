"""Wave heights in the surf zone: Goda (1975).

`deep_height` is the equivalent (refracted) deep-water significant height and `slope` the bed's tangent.
Lengths are in m, and `period` is the significant period in s. Constants as in breakwater 1.0; not checked
against the paper, and the range of slopes is as recalled.
"""

import math

from waverisk.engine.coastal.linear_waves import deep_wavelength, shoaling, steepness_of
from waverisk.engine.coastal.validity import ValidRange

RANGES = (ValidRange("bed_slope", 1 / 100, 1 / 10),)


def nonlinear_shoaling(deep_height: float, period: float, depth: float) -> float:
    """Ks = √(cg,deep/cg) + 0.0015·(h/L0)^(−2.87)·(H0/L0)^1.27."""
    excess = 0.0015 * (depth / deep_wavelength(period)) ** -2.87 * steepness_of(deep_height, period) ** 1.27
    return float(shoaling(period, depth) + excess)


def significant_height(deep_height: float, period: float, depth: float, slope: float) -> float:
    """H1/3 = min(β0·H0 + β1·h, βmax·H0, Ks·H0), or Ks·H0 from h/L0 = 0.2."""
    unbroken = nonlinear_shoaling(deep_height, period, depth) * deep_height
    if depth >= 0.2 * deep_wavelength(period):
        return unbroken
    steepness = steepness_of(deep_height, period)
    beta_0 = 0.028 * steepness**-0.38 * math.exp(20 * slope**1.5)
    beta_1 = 0.52 * math.exp(4.2 * slope)
    beta_max = max(0.92, 0.32 * steepness**-0.29 * math.exp(2.4 * slope))
    return float(min(beta_0 * deep_height + beta_1 * depth, beta_max * deep_height, unbroken))


def maximum_height(deep_height: float, period: float, depth: float, slope: float) -> float:
    """Hmax = min(β0*·H0 + β1*·h, βmax*·H0, 1.8·Ks·H0), with h five significant heights seaward of the toe."""
    unbroken = 1.8 * nonlinear_shoaling(deep_height, period, depth) * deep_height
    if depth >= 0.2 * deep_wavelength(period):
        return unbroken
    steepness = steepness_of(deep_height, period)
    beta_0 = 0.052 * steepness**-0.38 * math.exp(20 * slope**1.5)
    beta_1 = 0.63 * math.exp(3.8 * slope)
    beta_max = max(1.65, 0.53 * steepness**-0.29 * math.exp(2.4 * slope))
    seaward_depth = depth + 5 * slope * significant_height(deep_height, period, depth, slope)
    return float(min(beta_0 * deep_height + beta_1 * seaward_depth, beta_max * deep_height, unbroken))
