"""A distribution of storms widened by an independent error on each."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from waverisk.engine.arrays import Floats, Numbers, floats
from waverisk.engine.distributions.base import Distribution, UpperTailDistribution
from waverisk.engine.extremes.predictive.lifetime_maximum import SMALLEST_BIAS

SCORES = np.linspace(-3, 6, 13)  # the high side decides the tail
LOG_WEIGHTS = special.log_softmax(-(SCORES**2) / 2)
BISECTIONS = 22


@dataclass(frozen=True)
class WithError(UpperTailDistribution):
    """The true height is the recorded one times 1 + C·z, with z standard normal and C the `cov`.

    That is the direction in which Liu and Burcharth (1998) apply the error, and it can only raise a design
    height. It is exact for a hindcast without bias, and on the safe side for an instrument's noise.
    """

    recorded: Distribution
    cov: float

    @property
    def factors(self) -> Floats:
        return np.maximum(1 + self.cov * SCORES, SMALLEST_BIAS)

    def log_sf(self, x: Numbers) -> Floats:
        parts = zip(self.factors, np.exp(LOG_WEIGHTS), strict=True)
        with np.errstate(divide="ignore"):
            return floats(np.minimum(np.log(sum(w * self.recorded.sf(x / by) for by, w in parts)), 0))

    def log_pdf(self, x: Numbers) -> Floats:
        parts = zip(self.factors, LOG_WEIGHTS, strict=True)
        return floats(np.logaddexp.reduce([w + self.recorded.log_pdf(x / f) - np.log(f) for f, w in parts]))

    def from_log_sf(self, log_probability: Numbers) -> Floats:
        recorded = self.recorded.from_log_sf(log_probability)
        low, high = np.sort([recorded * self.factors[0], recorded * self.factors[-1]], axis=0)
        for _ in range(BISECTIONS):
            middle = (low + high) / 2
            too_low = self.log_sf(middle) > log_probability
            low, high = np.where(too_low, middle, low), np.where(too_low, high, middle)
        return floats((low + high) / 2)
