"""Gamma: the density is proportional to z^(k − 1)·exp(−z), for a positive shape k, above the location."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy import special

from waverisk.engine.arrays import Floats, Numbers, floats
from waverisk.engine.distributions.base import TwoTailedDistribution
from waverisk.engine.distributions.score_table import ScoreTable


@dataclass(frozen=True)
class Gamma(TwoTailedDistribution):
    location: Numbers
    scale: Numbers
    shape: Numbers

    def tails(self, x: Floats) -> tuple[Floats, Floats]:
        z = np.maximum((x - self.location) / self.scale, 0)
        return floats(special.gammainc(self.shape, z)), floats(special.gammaincc(self.shape, z))

    def from_tails(self, below: Floats, above: Floats) -> Floats:
        below, above, shape = np.broadcast_arrays(below, above, self.shape)
        z, low = np.empty(np.shape(below)), below < 0.9  # scipy's upper inverse is slow in the body
        z[low] = special.gammaincinv(shape[low], below[low])
        z[~low] = special.gammainccinv(shape[~low], above[~low])
        return self.location + self.scale * z

    @property
    def table(self) -> ScoreTable | None:
        """None if the shape changes from point to point."""
        return None if np.ndim(self.shape) else _log_table(float(self.shape))

    def from_normal(self, u: Numbers) -> Floats:
        if not (table := self.table):
            return super().from_normal(u)
        return self.location + self.scale * np.exp(table(u))

    def log_pdf(self, x: Numbers) -> Floats:
        z = (floats(x) - self.location) / self.scale
        density = special.xlogy(self.shape - 1, np.abs(z)) - z - special.gammaln(self.shape)
        return np.where(z < 0, -np.inf, density - np.log(self.scale))

    def draw(self, rng: np.random.Generator, size: int | tuple[int, ...]) -> Floats:
        return self.location + rng.gamma(self.shape, self.scale, size)


@lru_cache(maxsize=512)
def _log_table(shape: float) -> ScoreTable:
    return ScoreTable(lambda u: np.log(Gamma(0, 1, shape).from_tails(special.ndtr(u), special.ndtr(-u))))
