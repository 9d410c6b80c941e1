"""Generalized Pareto: 1 − F = (1 + ξz)^(−1/ξ) above the location. A positive shape ξ is a heavy tail."""

from dataclasses import dataclass

import numpy as np

from waverisk.engine.arrays import Floats, Numbers, floats
from waverisk.engine.distributions.base import UpperTailDistribution
from waverisk.engine.distributions.tail_shape import apply_shape, remove_shape


@dataclass(frozen=True)
class GeneralizedPareto(UpperTailDistribution):
    location: Numbers
    scale: Numbers
    shape: Numbers

    def log_sf(self, x: Numbers) -> Floats:
        return -remove_shape(np.maximum((floats(x) - self.location) / self.scale, 0), self.shape)

    def from_log_sf(self, log_probability: Numbers) -> Floats:
        return self.location + self.scale * apply_shape(-floats(log_probability), self.shape)

    @np.errstate(invalid="ignore")
    def log_pdf(self, x: Numbers) -> Floats:
        log_sf = self.log_sf(x)
        outside = (floats(x) < self.location) | np.isinf(log_sf)
        return np.where(outside, -np.inf, (1 + self.shape) * log_sf - np.log(self.scale))
