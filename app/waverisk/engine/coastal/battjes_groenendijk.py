"""Wave heights on a shallow foreshore: the composite Weibull of Battjes and Groenendijk (2000).

P(height > H) = exp(−(H/H1)²) up to the transition Htr, and exp(−(H/H2)^3.6) above it. Lengths are in m, and
the slope is a tangent. It agrees with breakwater 1.0, the Deltares Wave Toolbox 1.1.1, and a transcription of
the published table to 0.6 %; the constants were not checked against the paper.
"""

import math
from dataclasses import dataclass

from scipy import optimize, special

from waverisk.engine.coastal.validity import ValidRange, outside_validity
from waverisk.engine.errors import Caution

TITLE = "Battjes and Groenendijk's height distribution"
RANGES = (ValidRange("bed_slope", 1 / 250, 1 / 20),)
POSSIBLE_HEIGHT = ValidRange("significant_height / depth", upper=0.8)
UPPER_SHAPE = 3.6
RAYLEIGH_BEYOND = 2.75  # Htr/Hrms


@dataclass(frozen=True)
class ForeshoreHeights:
    significant_height: float  # Hm0
    depth: float
    slope: float

    @property
    def rms(self) -> float:
        """Hrms = (0.6725 + 0.2025·Hm0/h)·Hm0."""
        return (0.6725 + 0.2025 * self.significant_height / self.depth) * self.significant_height

    @property
    def transition(self) -> float:
        """Htr = (0.35 + 5.8·m)·h."""
        return (0.35 + 5.8 * self.slope) * self.depth

    def exceeded_by(self, share: float) -> float:
        """The height that this share of the waves exceeds; never more than Rayleigh's."""
        rayleigh = self.significant_height * math.sqrt(-math.log(share) / 2)
        if self.transition >= RAYLEIGH_BEYOND * self.rms:
            return rayleigh
        return min(rayleigh, self.rms * relative_height(self.transition / self.rms, share))

    def cautions(self) -> list[Caution]:
        values = {"bed_slope": self.slope, POSSIBLE_HEIGHT.variable: self.significant_height / self.depth}
        return outside_validity(TITLE, (*RANGES, POSSIBLE_HEIGHT), values)


def scales(transition: float) -> tuple[float, float]:
    """H1 and H2, such that the two parts join and the mean square is 1. All heights are over Hrms."""
    order = 1 + 2 / UPPER_SHAPE

    def excess_mean_square(log_x: float) -> float:
        x = math.exp(log_x)  # (Htr/H1)²
        above = special.gamma(order) * special.gammaincc(order, x) / x ** (2 / UPPER_SHAPE)
        return float(transition**2 * (special.gammainc(2, x) / x + above) - 1)

    x = math.exp(optimize.brentq(excess_mean_square, -200, 50))
    return transition / math.sqrt(x), transition / x ** (1 / UPPER_SHAPE)


def relative_height(transition: float, share: float) -> float:
    """The height that this share of the waves exceeds. Both heights are over Hrms."""
    lower_scale, upper_scale = scales(transition)
    height = lower_scale * math.sqrt(-math.log(share))
    return height if height <= transition else upper_scale * math.pow(-math.log(share), 1 / UPPER_SHAPE)
