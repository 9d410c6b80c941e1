"""Gumbel: F = exp(−exp(−z)), with z = (x − location)/scale."""

from dataclasses import dataclass

import numpy as np

from waverisk.engine.arrays import Floats, Numbers, floats
from waverisk.engine.distributions.base import MaximumDistribution


@dataclass(frozen=True)
class Gumbel(MaximumDistribution):
    location: Numbers
    scale: Numbers

    def reduced(self, x: Numbers) -> Floats:
        return (floats(x) - self.location) / self.scale

    def from_reduced(self, y: Numbers) -> Floats:
        return self.location + self.scale * floats(y)

    @np.errstate(over="ignore")
    def log_pdf(self, x: Numbers) -> Floats:
        y = self.reduced(x)
        return floats(-y - np.exp(-y) - np.log(self.scale))
