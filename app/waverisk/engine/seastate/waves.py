"""The height of one wave in a stationary sea state, and of the highest of N (MIT 1.010, eqs 1 and 2)."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy import optimize

from waverisk.engine.arrays import Floats, Numbers, floats
from waverisk.engine.coastal.linear_waves import GRAVITY
from waverisk.engine.distributions.base import MaximumDistribution
from waverisk.engine.distributions.gumbel import Gumbel
from waverisk.engine.distributions.weibull import Weibull
from waverisk.engine.errors import Caution

# The highest significant heights on record are about 20 m.
MAX_PLAUSIBLE_SEA_STATE = 25.0
# A single wave breaks at this steepness, so no sea state reaches it.
BREAKING_STEEPNESS = 1 / 7
CURVE_POINTS = 101
MAX_FILLED_SHARE = 0.01  # of the periods, which may be estimated without a warning

WaveLaw = Literal["rayleigh", "forristall"]

# Both are Weibull in H/Hs.
_SCALE_AND_SHAPE = {"rayleigh": (math.sqrt(0.5), 2.0), "forristall": (8.42 ** (1 / 2.126) / 4, 2.126)}
_GUMBEL = Gumbel(0.0, 1.0)


def one_wave(significant_height: Numbers, law: WaveLaw = "rayleigh") -> Weibull:
    """The height of one wave from trough to crest, in deep water and in the unit of Hs.

        rayleigh:    P(H > h) = exp(−2 (h/Hs)²)                MIT 1.010, application 12, eq. 1
        forristall:  P(H > h) = exp(−(4h/Hs)^2.126 / 8.42)     Forristall (1978), J. Geophys. Res. 83

    Forristall's constants are those of public implementations, and were not checked against the paper.
    """
    scale, shape = _SCALE_AND_SHAPE[law]
    return Weibull(0.0, scale * significant_height, shape)


@dataclass(frozen=True)
class HighestWave(MaximumDistribution):
    """The highest of N independent waves or crests, with distribution F^N (MIT 1.010, eq. 2).

    The power N shifts Gumbel's reduced variate by ln N.
    """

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

    def median(self) -> float:
        return float(self.from_log_sf(math.log(0.5)))

    def curve(self) -> Floats:
        """Rows of height, exceedance and density, leaving out a probability of 10⁻⁶ at each end."""
        heights = np.linspace(self.from_log_cdf(np.log(1e-6)), self.from_log_sf(np.log(1e-6)), CURVE_POINTS)
        return np.column_stack([heights, self.sf(heights), np.exp(self.log_pdf(heights))])

    def mean_and_std(self) -> tuple[float, float]:
        """By the trapezoid rule in Gumbel's reduced variate, which converges exponentially."""
        reduced = np.arange(-4.5, 45, 0.125)
        heights, weights = self.from_reduced(reduced), np.exp(_GUMBEL.log_pdf(reduced))
        mean = float(np.average(heights, weights=weights))
        return mean, math.sqrt(np.average((heights - mean) ** 2, weights=weights))


def wave_count(duration_hours: float, zero_crossing_period: float) -> float:
    return 3600 * duration_hours / zero_crossing_period


def steepness_of(significant_height: Numbers, zero_crossing_period: Numbers) -> Floats:
    """s = 2π Hs/(g T²): Hs over the deep-water length of a wave with that period, in metres and seconds."""
    return floats(2 * np.pi * significant_height / (GRAVITY * zero_crossing_period**2))


def period_at_steepness(significant_height: Numbers, steepness: float) -> Floats:
    """T = √(2πHs/(g·s)) in s, for a height in m and a deep-water steepness s."""
    return floats(np.sqrt(2 * np.pi * significant_height / (GRAVITY * steepness)))


def sea_state_cautions(significant_height: float, zero_crossing_period: float | None) -> list[Caution]:
    height, period = significant_height, zero_crossing_period
    cautions = height_cautions(height, "The sea state")
    if period and steepness_of(height, period) > BREAKING_STEEPNESS:
        message = f"No sea is as steep as Hs = {height:g} m with Tz = {period:g} s. Check both."
        cautions.append(Caution("implausible_steepness", message))
    return cautions


def height_cautions(significant_height: float, role: str) -> list[Caution]:
    if significant_height <= MAX_PLAUSIBLE_SEA_STATE:
        return []
    message = (
        f"{role} has a significant height of {significant_height:.4g} m, far above any that was ever "
        "measured. Check that heights are in metres, and the tail of any fitted distribution."
    )
    return [Caution("implausible_height", message)]
