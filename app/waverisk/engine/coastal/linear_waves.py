"""Linear wave theory, and the ratios built on the deep-water wavelength. Lengths are in m, periods in s."""

import math

import numpy as np

from waverisk.engine.arrays import Floats, Numbers, floats
from waverisk.engine.coastal.validity import ValidRange
from waverisk.engine.errors import InputError

GRAVITY = 9.81
# For a JONSWAP spectrum. The mean period lies between Tp/1.28 (Tz) and Tp/1.2 (m0/m1); the longer is safer.
PEAK_OVER_SPECTRAL_PERIOD, PEAK_OVER_MEAN_PERIOD, PEAK_OVER_ZERO_CROSSING_PERIOD = 1.1, 1.2, 1.286
SEA_STEEPNESS = ValidRange("steepness", upper=0.07)


def deep_wavelength(period: float) -> float:
    """L0 = gT²/(2π)."""
    return GRAVITY * period**2 / (2 * math.pi)


def steepness_of(height: float, period: float) -> float:
    """s = 2πH/(gT²)."""
    return height / deep_wavelength(period)


def surf_similarity(height: float, period: float, cot_slope: float) -> float:
    """ξ = tanα/√s."""
    return 1 / (cot_slope * math.sqrt(steepness_of(height, period)))


def wave_number(period: Numbers, depth: Numbers) -> Floats:
    """The root of ω² = g·k·tanh(kh), in rad/m."""
    deep = 2 * np.pi * floats(depth) / (GRAVITY * period**2 / (2 * math.pi))
    kh = deep / np.sqrt(np.tanh(deep))  # within 5 %, from which four Newton steps reach the last bit
    for _ in range(4):
        tanh = np.tanh(kh)
        kh = kh - (kh * tanh - deep) / (tanh + kh * (1 - tanh**2))
    return floats(kh / depth)


def group_velocity(period: Numbers, depth: Numbers) -> Floats:
    """cg = c·(½ + kh/sinh 2kh), in m/s."""
    k = wave_number(period, depth)
    twice_kh = np.minimum(2 * k * depth, 700)
    return floats(np.pi / (period * k) * (1 + twice_kh / np.sinh(twice_kh)))


def shoaling(period: float, depth: Numbers) -> Floats:
    """The height at this depth over the height in deep water."""
    return np.sqrt(deep_wavelength(period) / (2 * period) / group_velocity(period, depth))


def refracted_cosines(angle: float, period: float, depths: Floats) -> Floats:
    """cosθ along parallel contours by Snell's law, from the angle to the shore normal at the first depth."""
    k = wave_number(period, depths)
    sines = math.sin(math.radians(angle)) * k[0] / k
    if np.abs(sines).max() >= 1:
        raise InputError(
            "The profile deepens so much that waves at this angle turn back to sea. "
            "Start the profile at its deepest point.",
            code="waves_turn_back",
            pointer="/profile",
        )
    return floats(np.sqrt(1 - sines**2))
