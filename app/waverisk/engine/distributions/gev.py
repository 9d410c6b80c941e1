"""Generalized extreme value: F = exp(−(1 + ξz)^(−1/ξ)). A positive shape ξ is a heavy tail (Coles 2001)."""

from dataclasses import dataclass

import numpy as np

from waverisk.engine.arrays import Floats, Numbers, floats
from waverisk.engine.distributions.base import MaximumDistribution
from waverisk.engine.distributions.tail_shape import apply_shape, remove_shape


@dataclass(frozen=True)
class GEV(MaximumDistribution):
    location: Numbers
    scale: Numbers
    shape: Numbers

    def reduced(self, x: Numbers) -> Floats:
        return remove_shape((floats(x) - self.location) / self.scale, self.shape)

    def from_reduced(self, y: Numbers) -> Floats:
        return self.location + self.scale * apply_shape(y, self.shape)

    @np.errstate(over="ignore", invalid="ignore")
    def log_pdf(self, x: Numbers) -> Floats:
        y = self.reduced(x)
        return np.where(np.isinf(y), -np.inf, -(1 + self.shape) * y - np.exp(-y) - np.log(self.scale))
