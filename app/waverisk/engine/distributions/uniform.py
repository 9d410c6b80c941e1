"""Uniform between two bounds."""

from dataclasses import dataclass

import numpy as np

from waverisk.engine.arrays import Floats, Numbers, floats
from waverisk.engine.distributions.base import TwoTailedDistribution


@dataclass(frozen=True)
class Uniform(TwoTailedDistribution):
    lower: Numbers
    upper: Numbers

    def tails(self, x: Floats) -> tuple[Floats, Floats]:
        inside, width = np.clip(x, self.lower, self.upper), self.upper - self.lower
        return (inside - self.lower) / width, (self.upper - inside) / width

    def from_tails(self, below: Floats, above: Floats) -> Floats:
        return self.lower * above + self.upper * below

    def log_pdf(self, x: Numbers) -> Floats:
        outside = (floats(x) < self.lower) | (floats(x) > self.upper)
        return np.where(outside, -np.inf, -np.log(self.upper - self.lower))

    def draw(self, rng: np.random.Generator, size: int | tuple[int, ...]) -> Floats:
        return self.lower + (self.upper - self.lower) * rng.random(size)
