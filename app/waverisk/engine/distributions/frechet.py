"""Fréchet: F = exp(−z^(−k)), for a positive shape k and values above the location."""

from dataclasses import dataclass

import numpy as np

from waverisk.engine.arrays import Floats, Numbers, floats
from waverisk.engine.distributions.base import MaximumDistribution


@dataclass(frozen=True)
class Frechet(MaximumDistribution):
    location: Numbers
    scale: Numbers
    shape: Numbers

    @np.errstate(divide="ignore")
    def reduced(self, x: Numbers) -> Floats:
        return floats(self.shape * np.log(np.maximum((floats(x) - self.location) / self.scale, 0)))

    @np.errstate(over="ignore")
    def from_reduced(self, y: Numbers) -> Floats:
        return self.location + self.scale * np.exp(floats(y) / self.shape)

    @np.errstate(over="ignore", invalid="ignore")
    def log_pdf(self, x: Numbers) -> Floats:
        y = self.reduced(x)
        density = np.log(self.shape / self.scale) - (1 + 1 / self.shape) * y - np.exp(-y)
        return np.where(np.isinf(y), -np.inf, density)
