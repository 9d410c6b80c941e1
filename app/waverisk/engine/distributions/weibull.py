"""Weibull: 1 − F = exp(−z^k), for a positive shape k and values above the location."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from waverisk.engine.arrays import Floats, Numbers, floats, power
from waverisk.engine.distributions.base import UpperTailDistribution
from waverisk.engine.powers import fixed_power


@dataclass(frozen=True)
class Weibull(UpperTailDistribution):
    location: Numbers
    scale: Numbers
    shape: Numbers

    @np.errstate(over="ignore")
    def log_sf(self, x: Numbers) -> Floats:
        return floats(-(np.maximum((floats(x) - self.location) / self.scale, 0) ** self.shape))

    @np.errstate(over="ignore")
    def from_log_sf(self, log_probability: Numbers) -> Floats:
        return floats(self.location + self.scale * power(-floats(log_probability), 1 / self.shape))

    def log_pdf(self, x: Numbers) -> Floats:
        z = (floats(x) - self.location) / self.scale
        density = np.log(self.shape / self.scale) + special.xlogy(self.shape - 1, np.abs(z)) + self.log_sf(x)
        return np.where(z < 0, -np.inf, density)

    @np.errstate(over="ignore")
    def draw(self, rng: np.random.Generator, size: int | tuple[int, ...]) -> Floats:
        return floats(
            self.location + self.scale * fixed_power(rng.standard_exponential(size), 1 / self.shape)
        )
