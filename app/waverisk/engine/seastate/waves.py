"""The height of one wave in a stationary sea state, and of the highest of N (MIT 1.010, eqs 1 and 2)."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy import optimize

from waverisk.engine.arrays import Floats, Numbers, floats
from waverisk.engine.distributions.base import MaximumDistribution
from waverisk.engine.distributions.gumbel import Gumbel
from waverisk.engine.distributions.weibull import Weibull
from waverisk.engine.errors import Caution

GRAVITY = 9.81
# The highest significant heights on record are about 20 m.
MAX_PLAUSIBLE_SEA_STATE = 25.0
# A single wave breaks at this steepness, so no sea state reaches it.
BREAKING_STEEPNESS = 1 / 7

WaveLaw = Literal["rayleigh", "forristall"]

# Both are Weibull in H/Hs: exp(−2 (H/Hs)²), and exp(−(4H/Hs)^2.126 / 8.42) (Forristall 1978).
_SCALE_AND_SHAPE = {"rayleigh": (math.sqrt(0.5), 2.0), "forristall": (8.42 ** (1 / 2.126) / 4, 2.126)}
_GUMBEL = Gumbel(0.0, 1.0)


def one_wave(significant_height: Numbers, law: WaveLaw = "rayleigh") -> Weibull:
    scale, shape = _SCALE_AND_SHAPE[law]
    return Weibull(0.0, scale * significant_height, shape)


@dataclass(frozen=True)
class HighestWave(MaximumDistribution):
    """The highest of independent waves. Taking F to the power N shifts Gumbel's variate by ln N."""

    wave: Weibull
    waves: float

    def reduced(self, x: Numbers) -> Floats:
        return _GUMBEL.from_log_sf(self.wave.log_sf(x)) - math.log(self.waves)

    def from_reduced(self, y: Numbers) -> Floats:
        return self.wave.from_log_sf(_GUMBEL.log_sf(y + math.log(self.waves)))

    def log_pdf(self, x: Numbers) -> Floats:
        others = (self.waves - 1) * self.wave.log_cdf(x) if self.waves > 1 else 0.0
        return floats(math.log(self.waves) + others + self.wave.log_pdf(x))

    def mode(self) -> float:
        """Exact, where the familiar Hs √(ln N / 2) is a little low."""

        def slope(z: float) -> float:
            # Of the log density, in z = −ln P(H > h) of one wave.
            return (1 - 1 / float(self.wave.shape)) / z - 1 + (self.waves - 1) / math.expm1(z)

        return float(self.wave.from_log_sf(-optimize.brentq(slope, 0.1, math.log(self.waves) + 2)))

    def mean_and_std(self) -> tuple[float, float]:
        reduced = np.arange(-4.5, 45, 0.125)
        heights, weights = self.from_reduced(reduced), np.exp(_GUMBEL.log_pdf(reduced))
        mean = float(np.average(heights, weights=weights))
        return mean, math.sqrt(np.average((heights - mean) ** 2, weights=weights))


def steepness_of(significant_height: Numbers, zero_crossing_period: Numbers) -> Floats:
    """Hs over the deep-water length of a wave with period Tz."""
    return floats(2 * np.pi * significant_height / (GRAVITY * zero_crossing_period**2))


def period_at_steepness(significant_height: Numbers, steepness: float) -> Floats:
    return floats(np.sqrt(2 * np.pi * significant_height / (GRAVITY * steepness)))


def height_cautions(significant_height: float, role: str) -> list[Caution]:
    if significant_height <= MAX_PLAUSIBLE_SEA_STATE:
        return []
    message = (
        f"{role} has a significant height of {significant_height:.4g} m, far above any that was ever "
        "measured. Check that heights are in metres, and the tail of any fitted distribution."
    )
    return [Caution("implausible_height", message)]
