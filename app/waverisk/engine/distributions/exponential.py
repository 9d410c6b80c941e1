"""Exponential: 1 − F = exp(−z), for values above the location."""

from dataclasses import dataclass

import numpy as np

from waverisk.engine.arrays import Floats, Numbers, floats
from waverisk.engine.distributions.base import UpperTailDistribution


@dataclass(frozen=True)
class Exponential(UpperTailDistribution):
    location: Numbers
    scale: Numbers

    def log_sf(self, x: Numbers) -> Floats:
        return -np.maximum((floats(x) - self.location) / self.scale, 0)

    def from_log_sf(self, log_probability: Numbers) -> Floats:
        return self.location - self.scale * floats(log_probability)

    def log_pdf(self, x: Numbers) -> Floats:
        return np.where(floats(x) < self.location, -np.inf, self.log_sf(x) - np.log(self.scale))
