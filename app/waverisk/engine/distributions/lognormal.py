"""Lognormal: ln x is normal, with mean `log_mean` and standard deviation `log_std`."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from waverisk.engine.arrays import Floats, Numbers, floats
from waverisk.engine.distributions.base import Distribution


@dataclass(frozen=True)
class Lognormal(Distribution):
    log_mean: Numbers
    log_std: Numbers

    @np.errstate(divide="ignore")
    def to_normal(self, x: Numbers) -> Floats:
        return floats((np.log(np.maximum(x, 0)) - self.log_mean) / self.log_std)

    @np.errstate(over="ignore")
    def from_normal(self, u: Numbers) -> Floats:
        return np.exp(self.log_mean + self.log_std * floats(u))

    def log_cdf(self, x: Numbers) -> Floats:
        return special.log_ndtr(self.to_normal(x))

    def log_sf(self, x: Numbers) -> Floats:
        return special.log_ndtr(-self.to_normal(x))

    def from_log_cdf(self, log_probability: Numbers) -> Floats:
        return self.from_normal(special.ndtri_exp(log_probability))

    def from_log_sf(self, log_probability: Numbers) -> Floats:
        return self.from_normal(-special.ndtri_exp(log_probability))

    def draw(self, rng: np.random.Generator, size: int | tuple[int, ...]) -> Floats:
        return self.from_normal(rng.standard_normal(size))

    @np.errstate(divide="ignore", invalid="ignore")
    def log_pdf(self, x: Numbers) -> Floats:
        density = -0.5 * self.to_normal(x) ** 2 - np.log(np.sqrt(2 * np.pi) * self.log_std * x)
        return np.where(floats(x) <= 0, -np.inf, density)
