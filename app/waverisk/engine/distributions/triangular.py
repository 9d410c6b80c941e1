"""Triangular: the density rises from the lower bound to the mode, and falls to the upper bound."""

from dataclasses import dataclass

import numpy as np

from waverisk.engine.arrays import Floats, Numbers, floats
from waverisk.engine.distributions.base import TwoTailedDistribution


@dataclass(frozen=True)
class Triangular(TwoTailedDistribution):
    lower: Numbers
    mode: Numbers
    upper: Numbers

    @np.errstate(divide="ignore", invalid="ignore")
    def tails(self, x: Floats) -> tuple[Floats, Floats]:
        x = np.clip(x, self.lower, self.upper)
        rise, fall, width = self.mode - self.lower, self.upper - self.mode, self.upper - self.lower
        left, right = x - self.lower, self.upper - x
        # Each tail is written as a sum, so that it keeps its digits when the mode is at a bound.
        falling, rising = right / np.where(fall, fall, 1), left / np.where(rise, rise, 1)
        below = np.where(x < self.mode, left**2 / rise, rise + (x - self.mode) * (1 + falling))
        above = np.where(x > self.mode, right**2 / fall, fall + (self.mode - x) * (1 + rising))
        return np.minimum(below / width, 1), np.minimum(above / width, 1)

    def from_tails(self, below: Floats, above: Floats) -> Floats:
        rise, fall, width = self.mode - self.lower, self.upper - self.mode, self.upper - self.lower
        rising, falling = np.sqrt(below * (width * rise)), np.sqrt(above * (width * fall))
        x = np.where(rising < rise, self.lower + rising, self.upper - falling)
        # With the mode at a bound, these forms keep the digits next to that bound.
        if not np.all(rise):
            x = np.where(rise, x, self.lower + width * below / (1 + np.sqrt(above)))
        if not np.all(fall):
            x = np.where(fall, x, self.upper - width * above / (1 + np.sqrt(below)))
        return x

    @np.errstate(divide="ignore", invalid="ignore")
    def log_pdf(self, x: Numbers) -> Floats:
        rising = (floats(x) - self.lower) / (self.mode - self.lower)
        falling = (self.upper - floats(x)) / (self.upper - self.mode)
        return floats(np.log(np.maximum(np.fmin(rising, falling), 0) * 2 / (self.upper - self.lower)))

    def draw(self, rng: np.random.Generator, size: int | tuple[int, ...]) -> Floats:
        # A weighted mean of the smaller and the larger of two uniform numbers: no root and no branch.
        first, second = rng.random(size), rng.random(size)
        rise, fall = self.mode - self.lower, self.upper - self.mode
        return self.lower + rise * np.maximum(first, second) + fall * np.minimum(first, second)
