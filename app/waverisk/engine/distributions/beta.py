"""Beta: the density is proportional to (x − lower)^(α − 1)·(upper − x)^(β − 1) between the bounds."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy import special

from waverisk.engine.arrays import Floats, Numbers, floats
from waverisk.engine.distributions.base import TwoTailedDistribution
from waverisk.engine.distributions.score_table import ScoreTable
from waverisk.engine.distributions.uniform import Uniform


@dataclass(frozen=True)
class Beta(TwoTailedDistribution):
    alpha: Numbers
    beta: Numbers
    lower: Numbers = 0.0
    upper: Numbers = 1.0

    def tails(self, x: Floats) -> tuple[Floats, Floats]:
        left, right = Uniform(self.lower, self.upper).tails(x)
        below = floats(special.betainc(self.alpha, self.beta, left))
        return below, floats(special.betainc(self.beta, self.alpha, right))

    def from_tails(self, below: Floats, above: Floats) -> Floats:
        low = below < 0.5
        near, far = np.where(low, self.alpha, self.beta), np.where(low, self.beta, self.alpha)
        inset = (self.upper - self.lower) * _share(near, far, np.where(low, below, above))
        return np.where(low, self.lower + inset, self.upper - inset)

    @property
    def table(self) -> ScoreTable | None:
        """None if a shape changes from point to point."""
        return None if np.ndim(self.alpha + self.beta) else _logit_table(float(self.alpha), float(self.beta))

    def from_normal(self, u: Numbers) -> Floats:
        if not (table := self.table):
            return super().from_normal(u)
        logit = table(u)
        inset = (self.upper - self.lower) * special.expit(-np.abs(logit))
        return np.where(logit < 0, self.lower + inset, self.upper - inset)

    def log_pdf(self, x: Numbers) -> Floats:
        span = Uniform(self.lower, self.upper)
        left, right = span.tails(floats(x))
        density = special.xlogy(self.alpha - 1, left) + special.xlogy(self.beta - 1, right)
        flat = span.log_pdf(x)
        return floats(np.where(np.isinf(flat), 0, density) + flat - special.betaln(self.alpha, self.beta))

    def draw(self, rng: np.random.Generator, size: int | tuple[int, ...]) -> Floats:
        return self.lower + (self.upper - self.lower) * rng.beta(self.alpha, self.beta, size)


@lru_cache(maxsize=512)
def _logit_table(alpha: float, beta: float) -> ScoreTable:
    def logit(u: Floats) -> Floats:
        # Measured from the nearer bound, which under a strong skew need not be that of the smaller tail.
        below, above = special.ndtr(u), special.ndtr(-u)
        left = np.where(u < 0, _share(alpha, beta, below), special.betainccinv(alpha, beta, above))
        right = np.where(u > 0, _share(beta, alpha, above), special.betainccinv(beta, alpha, below))
        return floats(np.where(np.isnan(right) | (left < 0.5), special.logit(left), -special.logit(right)))

    return ScoreTable(logit)


@np.errstate(divide="ignore", over="ignore")
def _share(near: Numbers, far: Numbers, tail: Floats) -> Floats:
    """The share of the width that holds this tail. Where scipy gives up, the leading term is exact."""
    share = special.betaincinv(near, far, tail)
    leading = np.exp((np.log(tail * near) + special.betaln(near, far)) / near)
    return np.where(np.isnan(share) | (leading * (1 + far) < 1e-16), leading, share)
