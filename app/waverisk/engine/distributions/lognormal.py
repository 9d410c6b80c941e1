"""Lognormal: ln(x − location) is normal, with mean `log_mean` and standard deviation `log_std`."""

from dataclasses import dataclass

import numpy as np

from waverisk.engine.arrays import Floats, Numbers, floats
from waverisk.engine.distributions.normal import ScoreDistribution


@dataclass(frozen=True)
class Lognormal(ScoreDistribution):
    log_mean: Numbers
    log_std: Numbers
    location: Numbers = 0.0

    @np.errstate(divide="ignore")
    def to_normal(self, x: Numbers) -> Floats:
        return floats((np.log(np.maximum(floats(x) - self.location, 0)) - self.log_mean) / self.log_std)

    @np.errstate(over="ignore")
    def from_normal(self, u: Numbers) -> Floats:
        excess = np.exp(self.log_mean + self.log_std * floats(u))
        return excess + self.location if np.ndim(self.location) or self.location else excess

    @np.errstate(divide="ignore", invalid="ignore")
    def log_pdf(self, x: Numbers) -> Floats:
        excess = floats(x) - self.location
        density = -0.5 * self.to_normal(x) ** 2 - np.log(np.sqrt(2 * np.pi) * self.log_std * excess)
        return np.where(excess <= 0, -np.inf, density)
